"""GML, GraphML, node-link JSON, SNDlib and GNPy."""

import json

import networkx as nx
import pytest
import topohub

from mpidsp import read_graph
from tests.formats.helpers import edges, read, refused, said
from tests.formats.samples import GML, GNPY, GRAPHML, NODE_LINK, SNDLIB, SNDLIB_XML

DEGREE_KM = 111.194927


def test_gml_has_undeclared_parallel_links_and_repeated_labels(tmp_path):
    graph = read(tmp_path, GML)
    assert [edge[:2] for edge in edges(graph)] == [("5", "2"), ("5", "2"), ("9", "2")]
    assert graph.vertices.label == ["Köln", "AT&T [west]", "Köln"]
    assert (graph.directed, graph.cost_name) == (False, "geo")
    assert graph.links.cost[0] == pytest.approx(25.3, abs=0.1)


def test_without_all_coordinates_the_cost_is_hops(tmp_path):
    text = GML.replace("Longitude 7.1", "")
    graph = read(tmp_path, text)
    assert graph.cost_name == "hops"
    assert "1 of 3 vertices have no coordinates" in said(graph)
    assert "'AT&T [west]'" in refused(tmp_path, text, cost="geo")
    assert read(tmp_path, GML.replace("50.73", "5073")).cost_name == "hops"


def test_a_drawing_gives_no_distances(tmp_path):
    nodes = "node [id 0 graphics [x 10 y 20]] node [id 1 graphics [x 30 y 40]]"
    graph = read(tmp_path, f"graph [ {nodes} edge [source 0 target 1] ]")
    assert (graph.cost_name, graph.vertices.x.tolist()) == ("hops", [10, 30])


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("name", ["g.gml", "g.graphml", "links.json", "edges.json"])
def test_what_networkx_writes(tmp_path, kind, name):
    network, path = kind(), tmp_path / name
    network.add_weighted_edges_from([('é "x"', "a<b", 1e-7), ("a<b", "c", 3), ("a<b", "c", 0.1)])
    network.add_node("alone")
    if name.endswith("json"):
        path.write_text(json.dumps(nx.node_link_data(network, edges=path.stem)))
    else:
        (nx.write_gml if name == "g.gml" else nx.write_graphml)(network, path)
    graph = read_graph(path)
    shown, links = graph.vertices.display, graph.links
    found = zip(map(shown, links.tail), map(shown, links.head), links.cost, strict=True)
    assert list(found) == list(network.edges(data="weight"))
    assert (graph.n, graph.directed) == (4, network.is_directed())


def test_graphml_strings_defaults_and_late_nodes(tmp_path):
    graph = read(tmp_path, GRAPHML)
    assert edges(graph) == [("9000000000", "Köln", 1.5), ("Köln", "9000000000", 9)]
    assert (graph.directed, graph.vertices.x[0]) == (True, -122.2)


def test_graphml_mixed_nested_and_from_yed(tmp_path):
    graph = read(
        tmp_path,
        """<graphml xmlns:y="y"><graph edgedefault="directed">
        <node id="a"><data key="g"><y:Shape><y:NodeLabel>Ulm</y:NodeLabel></y:Shape></data>
          <graph><node id="a::b"/></graph></node>
        <edge source="a" target="a::b" directed="false"/><edge source="a" target="a"/>
        </graph></graphml>""",
    )
    assert edges(graph) == [("a", "a::b", 1), ("a", "a", 1), ("a::b", "a", 1)]
    assert graph.vertices.label == ["Ulm", ""]


@pytest.mark.parametrize("declaration", ['"far too long"', 'SYSTEM "other.txt"'])
def test_xml_entities_are_never_expanded(tmp_path, declaration):
    text = GRAPHML.replace("<graphml", f"<!DOCTYPE graphml [<!ENTITY e {declaration}>]><graphml")
    assert refused(tmp_path, text.replace("1.5", "&e;")).startswith("line 2: the XML entity 'e'")


def test_an_external_dtd_is_not_read(tmp_path):
    (tmp_path / "g.dtd").write_text('<!ENTITY e "1.5">')
    text = GRAPHML.replace("<graphml", f'<!DOCTYPE graphml SYSTEM "{tmp_path}/g.dtd"><graphml')
    assert len(read(tmp_path, text).links) == 2
    assert "entity 'e' is not expanded" in refused(tmp_path, text.replace("1.5", "&e;"))


def test_node_link(tmp_path):
    graph = read(tmp_path, NODE_LINK)
    assert edges(graph) == [("0", "1", 2.5), ("1", "2", 4)]
    assert (graph.vertices.index("köln"), graph.demands.tolist()) == (0, [[0, 2]])


@pytest.mark.parametrize(
    "document",
    [
        {
            "nodes": [{"name": "a"}, {"name": "b"}],
            "links": [{"source": 0, "target": 1, "value": 2}],
        },
        {"nodes": ["a", "b"], "edges": [{"from": "a", "to": "b", "cost": "2"}]},
        [{"source": "a", "target": "b", "weight": 2}],
        {
            "elements": {
                "nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}],
                "edges": [{"data": {"source": "a", "target": "b", "weight": 2}}],
            }
        },
    ],
)
def test_other_json_dialects(tmp_path, document):
    assert edges(read(tmp_path, json.dumps(document))) == [("a", "b", 2)]


def test_tuples_as_json_ids(tmp_path):
    document = nx.node_link_data(nx.grid_2d_graph(1, 2), edges="links")
    assert edges(read(tmp_path, json.dumps(document))) == [("(0, 0)", "(0, 1)", 1)]


def test_great_circles_agree_with_topohub(tmp_path):
    text = json.dumps(topohub.get("sndlib/germany50"))
    given, geo = read(tmp_path, text), read(tmp_path, text, cost="geo")
    assert (given.n, len(given.links), given.cost_name) == (50, 88, "dist")
    assert geo.links.cost == pytest.approx(given.links.cost, rel=1e-3)


@pytest.mark.parametrize("text", [SNDLIB, SNDLIB_XML])
def test_sndlib(tmp_path, text):
    graph = read(tmp_path, text)
    assert edges(graph) == [("Köln", "B", DEGREE_KM), ("B", "C", DEGREE_KM)]
    assert (graph.directed, graph.demands.tolist()) == (False, [[2, 0]])
    assert read(tmp_path, text, cost="setupCost").links.cost.tolist() == [15, 16]


def test_sndlib_routing_costs_and_pixels(tmp_path):
    graph = read(tmp_path, SNDLIB.replace("0.00 15.00", "3.00 15.00"))
    assert (graph.cost_name, graph.links.cost.tolist()) == ("routing_cost", [3, 0])
    assert read(tmp_path, SNDLIB_XML.replace("geographical", "pixel")).cost_name == "hops"


def test_gnpy_lines_become_links(tmp_path):
    for text in (GNPY, f'{{"gnpy-network-topology:topology": {GNPY}}}'):
        graph = read(tmp_path, text)
        assert (edges(graph), graph.directed) == ([("roadm A", "roadm B", 0.3)], False)
        assert graph.vertices.label == ["Köln", "B"]


def test_gnpy_lines_that_do_not_pair_up(tmp_path):
    graph = read(tmp_path, GNPY.replace("0.3", "0.4"))
    assert (graph.directed, *graph.links.cost, *graph.links.reverse) == (False, 0.3, 0.4)
    graph = read(tmp_path, GNPY.replace(', {"from_node": "ba", "to_node": "roadm A"}', ""))
    assert "ends at 'ba'" in graph.warnings[0]
    assert read(tmp_path, GNPY.replace('B", "type": "Roadm', 'B", "type": "Transceiver')).n == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GML.replace("source 9", "source 8"), "line 9: the edge ends at '8', but no node"),
        (GML.replace("id 9", "id 2"), "line 6: a second node has the id '2'"),
        (GML.replace("source 9", ""), "line 9: the edge must have one `source`"),
        (GML.replace('id "e1"', "weight 2"), "line 8: the cost (weight) is missing"),
        (GML[:-3], "line 2: this [ is never closed"),
        (GML.replace('"e1"', '"e1'), "line 7: a quotation mark"),
        ("graph [" + "a [" * 1000, "nested more than 100 deep"),
        (GRAPHML[:-12], "cut short"),
        (GRAPHML.replace("1.5", "[1, 2]"), "line 7: the cost (length) is '[1, 2]'"),
        (GRAPHML.replace('<node id="Köln"/>', "<hyperedge/>"), "line 9: a hyperedge"),
        (GRAPHML.replace("</graphml>", "<graph/></graphml>"), "choose with `layer`: 1, 2"),
        ("<graphml>" + "<a>" * 1000, "nested more than 100 deep"),
        (NODE_LINK[:-3], "cut short"),
        (NODE_LINK.replace("2.5", "true"), "links[0]: the cost (dist) is 'True'"),
        (NODE_LINK.replace('"target": 2', '"target": 3'), "links[1]: the edge ends at '3'"),
        ('{"type": "FeatureCollection"}', "the file has no lines"),
        ("[" * 100_000, "nested too deeply"),
        (SNDLIB.split("  L2")[0], "line 11: LINKS is never closed"),
        (SNDLIB.replace("( C Köln )", "( C D )"), "line 16: the demand ends at 'D'"),
        (SNDLIB.replace("type: network", "type: model"), "an SNDlib model file"),
        (GNPY.replace('"to_node": "ab2"', '"to_node": "ab1"'), "'ab1' is on more than one line"),
        (GNPY.replace('"m"', '"ft"'), "the fibre 'ab2': length_units is 'ft'"),
        (
            GNPY.replace('"uid": "amp"', '"uid": "a"'),
            "connections[3]: no element has the uid 'amp'",
        ),
    ],
    ids=lambda value: value[:40],
)
def test_faults(tmp_path, text, message):
    assert message in refused(tmp_path, text)


def test_json_escapes_that_are_no_characters(tmp_path):
    graph = read(tmp_path, NODE_LINK.replace("Köln", r"a\u0000\ud800b\udc00\ud83d\ude00\\u0000"))
    assert graph.vertices.label[0] == "a b \U0001f600\\u0000"
