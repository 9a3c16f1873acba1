"""Nested attributes, named ends, parts that are passed over, and input that is wide."""

import json
from pathlib import Path

import h5py
import pytest

from mpidsp import limits, read_graph, solve
from mpidsp.formats import gnpy, sndlib, write_graph
from tests.formats.helpers import edges, read, refused, said
from tests.formats.samples import (
    GML,
    GNPY,
    GRAPHML,
    LGF,
    METIS,
    N2P,
    NODE_LINK,
    PAJEK,
    SNDLIB,
    SNDLIB_XML,
    TSPLIB,
)

FILES = Path(__file__).parents[1] / "files"
OPENROADM = (FILES / "openroadm.xml").read_text()


def unused(graph, table):
    return [entry.name for entry in graph.account if entry.table == table and not entry.roles]


def with_links(*attributes):
    return json.dumps([{"source": "a", "target": "b", **each} for each in attributes])


def test_a_nested_attribute_goes_by_its_path(tmp_path):
    text = with_links(
        {"km": 1, "plan": {"cost": 5, "steps": [{"by": "x"}, {"by": "y"}]}},
        {"km": 2, "plan": {"cost": 7, "steps": [{"by": "z"}]}},
    )
    graph = read(tmp_path, text)
    assert (graph.cost_name, unused(graph, "links")) == ("km", ["plan.cost", "plan.steps.by"])
    assert edges(read(tmp_path, text, cost="plan.cost", where="plan.steps.by=z")) == [("a", "b", 7)]


def test_a_map_from_many_ids_stays_one_attribute(tmp_path):
    text = with_links({"load": dict.fromkeys(range(limits.ATTRIBUTES + 1), "x")})
    assert unused(read(tmp_path, text), "links") == ["load"]


@pytest.mark.parametrize(
    "column",
    [
        (),
        ("tail=ports.0.node", "head=ports.1.node"),
        ("tail=ports[0].node", "head=ports/1/node"),
        ("tail=ports.node", "head=ports.node"),
    ],
)
def test_ends_inside_ports(column):
    graph = read_graph(FILES / "port-ends.json", column=column)
    assert solve(graph, "oak", ["elm"]).pair("elm").cost == 12
    assert unused(graph, "links") == ["ports.id"]


def test_json_in_words_of_its_own(tmp_path):
    sites = [{"id": 1, "kod": "p"}, {"id": 2, "kod": "q"}]
    text = json.dumps({"orter": sites, "kablar": [{"hit": "p", "dit": "q", "km": 3}]})
    assert refused(tmp_path, text).endswith("`layer` can name the list of links: orter, kablar")
    options = {"layer": "kablar", "site_layer": "orter"}
    message = refused(tmp_path, text, **options, column="site-id=kod")
    assert "column='tail=hit' with column='head=dit'" in message
    assert "site-id=NAME" in refused(tmp_path, text, **options, column=["tail=hit", "head=dit"])
    graph = read(tmp_path, text, **options, column=["site-id=kod", "tail=hit", "head=dit"])
    assert edges(graph) == [("p", "q", 3)]


def test_lgf_arcs_with_a_cost_each_way_are_undirected():
    graph = read_graph(FILES / "two-costs.lgf")
    assert not graph.directed
    assert (graph.links.cost.tolist(), graph.links.reverse.tolist()) == ([1] * 3, [2] * 3)


def test_groups_of_graphml_nodes():
    result = solve(read_graph(FILES / "pop.graphml"), "oak", ["elm"], srlg=True)
    assert result.pair("elm").cost == 12


@pytest.mark.parametrize(
    ("text", "layer", "names"),
    [
        (N2P, None, ["IP", "layerCouplingDemand"]),
        (LGF + "caption toy\n@ducts east\n7 8\n", None, ["@ducts east", "@attributes caption"]),
        (PAJEK + "*Cluster core\n1\n", None, ["*Cluster core"]),
        (PAJEK + PAJEK.replace("toy", "plan"), "plan", ["toy"]),
        (SNDLIB, None, ["META", "ADMISSIBLE_PATHS"]),
        (SNDLIB_XML.replace("<demands>", "<meta/><demands>"), None, ["meta"]),
        (GRAPHML.replace("</graphml>", '<graph id="plan"/></graphml>'), "1", ["plan"]),
        (GML + 'graph [ label "plan" ]', "1", ["plan"]),
        (NODE_LINK.replace('"links"', '"ducts": [{"id": 1}], "links"'), None, ["ducts"]),
        (GNPY.replace('"connections"', '"ducts": [{"id": 1}], "connections"'), None, ["ducts"]),
        (TSPLIB.replace("EOF", "DEPOT_SECTION\n1\n-1\nEOF"), None, ["DEPOT_SECTION"]),
    ],
    ids=lambda value: str(value)[:12],
)
def test_what_is_passed_over_is_listed(tmp_path, text, layer, names):
    assert unused(read(tmp_path, text, layer=layer), "layers") == names


def test_values_of_vertices_in_pajek_and_metis(tmp_path):
    project = PAJEK + "*Partition region\n*Vertices 3\n1\n1\n2\n"
    assert edges(read(tmp_path, project, site_where="region=1")) == [("1", "2", 2.5)]
    assert unused(read(tmp_path, METIS), "sites") == ["weight 1", "weight 2"]
    assert edges(read(tmp_path, METIS, site_where="weight 1>=8")) == [("1", "2", 5)]


def test_dimacs_rows_can_be_chosen_and_merged(tmp_path):
    text = "p min 2 3\na 1 2 0 10 3\na 1 2 0 40 4\na 1 2 0 40 4\n"
    assert unused(read(tmp_path, text), "links") == ["lower", "capacity"]
    assert edges(read(tmp_path, text, where="capacity>=20", merge_repeats=True)) == [("1", "2", 4)]


def test_hyperedges_can_be_left_out(tmp_path):
    text = GRAPHML.replace("</graph>", "<hyperedge/></graph>")
    assert "skip_bad_rows=True" in refused(tmp_path, text)
    assert "hyperedges are left out" in said(read(tmp_path, text, skip_bad_rows=True))


def test_demands_keep_their_other_attributes():
    (demand,) = sndlib.parse(SNDLIB)[0].demands
    assert demand.others == {"routing_unit": "1", "max_path_length": "UNLIMITED"}
    bandwidth = {"te-bandwidth": {"path_bandwidth": 5, "trx_type": "V"}}
    request = {"source": "a", "destination": "b", "path-constraints": bandwidth}
    (demand,) = gnpy.requests_in({"path-request": [request]})
    assert (demand.volume, demand.others) == (5, {"trx_type": "V"})


def test_every_dataset_of_a_graph_file_has_a_role_or_is_listed(tmp_path):
    with h5py.File(path := tmp_path / "graph.h5", "w") as file:
        file["edges/a"], file["edges/b"], file["edges/tag"] = [0, 1], [1, 2], ["p", "q"]
        file["edges/notes"], file["links/owner"], file["plan"] = [1, 2, 3], [1, 2], [1]
        file["vertices/kod"], file["vertices/relay"] = ["u", "v", "w"], [1, 0, 1]
    column = ["tail=a", "head=b", "id=tag", "site-id=kod", "site-transit=relay"]
    graph = read_graph(path, column=column)
    assert edges(graph) == [("u", "v", 1), ("v", "w", 1)]
    assert (graph.details.name, graph.vertices.transit.tolist()) == (["p", "q"], [1, 0, 1])
    assert [entry.name for entry in graph.account if not entry.roles] == [
        *("/edges/notes", "/links/owner", "/plan")
    ]


def test_rows_left_out_of_a_converted_file_keep_their_numbers(tmp_path):
    text = "from,to,km\na,b,1\nb,c,2\nc,d,3\nd,a,4\n"
    write_graph(read(tmp_path, text, where="km>=2"), path := tmp_path / "graph.h5")
    tail, _, kept, _ = read_graph(path, where="km!=3").listed
    assert (tail[1:].tolist(), kept.tolist()) == ([1, 2, 3], [0, 1, 3])


WIDE = range(limits.ATTRIBUTES + 1)


@pytest.mark.parametrize(
    "text",
    [
        with_links(*({f"p{i}": 1} for i in WIDE)),
        with_links(*({f"p{i % 50}": {f"q{i}": 1}} for i in WIDE)),
        GML.replace("id 9", "id 9" + "".join(f" p{i} 1" for i in WIDE)),
        GRAPHML.replace('id="0"/>', "".join(f'p{i}="1" ' for i in WIDE) + "/>"),
    ],
    ids=["json", "nested", "gml", "graphml"],
)
def test_too_many_attribute_names(tmp_path, text):
    assert refused(tmp_path, text).endswith("different attribute names, but the limit is 2,000")


def test_many_rare_attributes_as_in_openstreetmap(tmp_path):
    limits.check_attributes(700, "lines", 200_000)
    rare = ({"km": i, f"tag{i}x": i} for i in range(limits.ALWAYS_ATTRIBUTES + 9))
    graph = read(tmp_path, with_links(*rare), where="tag7x=7")
    assert edges(graph) == [("a", "b", 7)] and "tag205x" in unused(graph, "links")


@pytest.mark.parametrize("text", [N2P, GRAPHML, SNDLIB_XML], ids=["n2p", "graphml", "sndlib"])
def test_too_much_xml(tmp_path, text):
    padded = text + "<a/>" * (limits.XML_ELEMENTS + 10_000)
    assert "elements, but the limit is 1,00" in refused(tmp_path, padded)


@pytest.mark.parametrize(
    "text", [N2P, GRAPHML, SNDLIB_XML, OPENROADM], ids=["n2p", "graphml", "sndlib", "ietf"]
)
def test_ordinary_xml_of_any_size_is_within_the_limit(tmp_path, monkeypatch, text):
    monkeypatch.setattr(limits, "XML_ELEMENTS", 0)
    assert len(read(tmp_path, text).links)


def test_lists_as_groups_and_in_conditions(tmp_path):
    text = with_links({"srlgs": [{"id": 7}, {"id": 8}], "tags": ["old", "aerial"]}, {"tags": []})
    assert read(tmp_path, text).details.groups.name == ["7", "8"]
    assert read(tmp_path, text, where="tags!=aerial").links.ids().tolist() == [1]


def test_an_unused_dataset_need_not_be_utf_8(tmp_path):
    with h5py.File(tmp_path / "g.h5", "w") as file:
        file["edges/tail"], file["edges/head"] = [0, 0], [1, 1]
        file["edges/remark"] = file["vertices/town"] = ["Köln".encode("latin-1"), b"Ulm"]
    graph = read_graph(tmp_path / "g.h5")
    assert (unused(graph, "links"), unused(graph, "sites")) == (["remark"], ["town"])
