"""Net2Plan, RFC 8345, NetJSON, LGF, METIS and Pajek; and formats that are known but not read."""

import json

import networkx as nx
import pytest

from mpidsp.formats import net2plan
from tests.formats.helpers import edges, read, refused
from tests.formats.samples import IETF, IETF_XML, LGF, METIS, N2P, NETJSON, NODE_LINK, PAJEK


def ids(graph):
    return [graph.details.name[edge] for edge in graph.links.ids()]


def groups(graph):
    """Each group's links and sites, by their ids."""
    details, found = graph.details, {}
    for group, edge in details.groups.edges:
        found.setdefault(details.groups.name[group], []).append(details.name[edge])
    for group, vertex in details.groups.vertices:
        found.setdefault(details.groups.name[group], []).append(graph.vertices.id(vertex))
    return found


def test_net2plan_keeps_its_own_couples_groups_and_demands(tmp_path):
    graph = read(tmp_path, N2P)
    assert (edges(graph), graph.directed) == ([("Köln", "Bonn", 30)] * 2, False)
    assert ids(graph) == ["4|7", "5|6"]
    assert groups(graph) == {"11": ["4|7", "Bonn"]}
    assert graph.demands.tolist() == [[1, 0]]
    assert (graph.demand_details.name, graph.demand_details.volume.tolist()) == (["8"], [2.5])
    assert net2plan.demands(N2P) == [("Bonn", "Köln", 10, "8", "2.5", {})]


def test_net2plan_layers(tmp_path):
    graph = read(tmp_path, N2P, layer="ip")
    assert (edges(graph), graph.directed) == ([("Bonn", "Köln", 31)], True)
    assert "lower layer" in graph.warnings[0]
    assert "can be WDM, IP" in refused(tmp_path, N2P, layer="OTN")
    assert "several layers" in refused(tmp_path, N2P.replace("true", "false"))
    down = N2P.replace('id="4"', 'id="4" isUp="false"')
    assert "where='isUp!=false'" in read(tmp_path, down).warnings[0]
    assert "4" not in ids(read(tmp_path, down, where="isUp!=false"))


def test_a_direction_that_is_left_out_does_not_come_back(tmp_path):
    text = N2P.replace("<link ", '<link use="yes" ').replace('yes" id="7', 'no" id="7')
    graph = read(tmp_path, text, where="use=yes")
    assert (graph.directed, sorted(ids(graph))) == (True, ["4", "5", "6"])


def test_net2plan_version_1_counts_positions(tmp_path):
    graph = read(
        tmp_path,
        """<network><physicalTopology><node name="a"/><node name="b"/>
        <link originNodeId="1" destinationNodeId="0" linkLengthInKm="4"/></physicalTopology>
        <demandSet><demandEntry ingressNodeId="0" egressNodeId="1" offeredTrafficInErlangs="3"/>
        </demandSet>
        <srgInfo><srg><linkEntry id="0"/><nodeEntry id="1"/></srg></srgInfo></network>""",
    )
    assert (edges(graph), groups(graph)) == ([("b", "a", 4)], {"0": ["0", "b"]})
    assert graph.demand_details.volume.tolist() == [3]


def test_net2plan_version_3_numbers_links_by_layer(tmp_path):
    link = '<link id="0" originNodeId="0" destinationNodeId="1" lengthInKm="4"/>'
    text = f"""<network version="3"><node id="0" name="a"/><node id="1" name="a"/>
        <layer id="0">{link}</layer><layer id="1">{link}</layer>
        <srg id="5"><link layerId="1" linkId="0"/></srg></network>"""
    assert read(tmp_path, text, layer="1").details.groups is None
    graph = read(tmp_path, text, layer="2")
    assert (edges(graph), groups(graph)) == ([("0", "1", 4)], {"5": ["0"]})


def test_rfc_8345(tmp_path):
    graph = read(tmp_path, IETF)
    assert (edges(graph), graph.directed) == ([("Köln", "Bonn", 7)], False)
    assert groups(graph) == {"40": ["kb|bk"], "41": ["kb|bk"]}
    assert edges(read(tmp_path, IETF, cost="te-delay-metric"))[0][2] == 150
    graph = read(tmp_path, IETF_XML)
    assert (edges(graph), graph.directed) == ([("Köln", "Bonn", 7)], True)
    assert groups(graph) == {"40": ["kb"]}


def test_rfc_8345_with_several_networks(tmp_path):
    document = json.loads(IETF)
    networks = document["ietf-network:networks"]["network"]
    networks.append(json.loads(json.dumps(networks[0]).replace("7", "9")) | {"network-id": "ip"})
    text = json.dumps({"ietf-restconf:data": document})
    assert refused(tmp_path, text).endswith("optical, ip")
    assert edges(read(tmp_path, text, layer="ip")) == [("Köln", "Bonn", 9)]


def test_netjson_is_two_way_and_a_link_listed_twice_is_one(tmp_path):
    graph = read(tmp_path, NETJSON)
    assert (edges(graph), graph.directed) == ([("Köln", "Bonn", 1.5), ("Bonn", "Ulm", 2)], False)


def test_topohub_keeps_its_volumes(tmp_path):
    assert read(tmp_path, NODE_LINK).demand_details.volume.tolist() == [5]


def test_lgf(tmp_path):
    graph = read(tmp_path, LGF)
    assert (edges(graph), graph.directed) == ([("1", "2", 35), ("2", "3", 4.5)], False)
    assert (graph.vertices.label[1], graph.source) == ("New York", 1)
    assert groups(graph) == {"1": ["8"], "2": ["7", "8"]}
    assert read(tmp_path, LGF.replace("@edges", "@arcs")).directed
    bare = "@nodes\nlabel coords\na (2,3)\nb (4,5)\n@edges\nlabel\na b 7\n"
    assert edges(read(tmp_path, bare)) == [("a", "b", 1)]
    assert refused(tmp_path, LGF.replace("7 8", "7 9")).startswith("line 13: the group has '9'")


def test_lgf_with_a_cost_for_each_direction(tmp_path):
    graph = read(tmp_path, "@nodes\nlabel\na\nb\n@edges\n+cost -cost\na b 7 9\n")
    assert (edges(graph), graph.links.reverse.tolist()) == ([("a", "b", 7)], [9])


@pytest.mark.parametrize("fmt", ["0", "1", "10", "011", "100", "111"])
def test_metis(tmp_path, fmt):
    known = nx.gnm_random_graph(9, 7, seed=1)
    assert nx.number_of_isolates(known)
    size, weight, edge_weight = map(int, fmt.zfill(3))
    lines = [
        [5] * (size + weight) + [x for v in known[u] for x in (v + 1, u * v + 1)[: 1 + edge_weight]]
        for u in known
    ]
    text = f"9 7 {fmt}\n" + "".join(" ".join(map(str, line)) + "\n" for line in lines)
    expected = [(str(u + 1), str(v + 1), u * v * edge_weight + 1) for u, v in known.edges]
    assert sorted(edges(read(tmp_path, text))) == sorted(expected)


def test_metis_must_fit_exactly(tmp_path):
    assert edges(read(tmp_path, METIS)) == [("1", "2", 5), ("2", "3", 4)]
    uneven = METIS.replace("2 4", "2 6")
    assert refused(tmp_path, uneven, "a.graph").startswith("line 5: vertex 2 lists 3")
    graph = read(tmp_path, "3 3\n2 3\n1 3\n1 4\n", "a.graph")
    assert len(edges(graph)) == 4
    assert "does not fit METIS" in graph.warnings[0]


def test_pajek(tmp_path):
    graph = read(tmp_path, PAJEK)
    assert edges(graph) == [("1", "2", 2.5), ("2", "3", 1), ("3", "1", 1), ("3", "2", 1)]
    assert (graph.directed, graph.vertices.label) == (True, ["Köln", "New York", ""])
    assert edges(read(tmp_path, "*Vertices 2\n*Matrix\n0 0.0\n4 0\n")) == [("2", "1", 4)]
    assert edges(read(tmp_path, "*Vertices 3 1\n*Matrix\n0 4\n")) == [("1", "3", 4)]
    project = "*Vertices 2\n*Edgeslist\n1 2\n*Partition p\n*Vertices 2\n1\n1\n"
    assert not read(tmp_path, project).directed
    relations = '*Vertices 2\n*Edges :1 "road"\n1 2 3\n*Edges :2 "rail"\n1 2 4\n'
    assert edges(read(tmp_path, relations, layer="rail")) == [("1", "2", 4)]
    assert "'1O'" in refused(tmp_path, PAJEK.replace("2.5", "1O"))


def test_pajek_as_networkx_writes_it(tmp_path):
    known = nx.DiGraph([(0, 2, {"weight": 3}), (2, 1, {"weight": 0.5})])
    graph = read(tmp_path, "\n".join(nx.generate_pajek(known)))
    assert edges(graph) == [("0", "2", 3), ("2", "1", 0.5)]


@pytest.mark.parametrize(
    ("text", "what"),
    [
        ("name: toy\nlinks:\n  - {from: a, to: b}\n", "YAML"),
        ("---\n- from: a\n  to: b\n- from: b\n  to: c\n", "YAML"),
        ("// toy\ndigraph G {\na -> b\n}\n", "DOT"),
        ('<?xml version="1.0"?>\n<gexf version="1.3"></gexf>', "GEXF"),
        ("<kml><Document/></kml>", "KML"),
        ("<plan>\n<a b='1'/>\n</plan>", "XML"),
        ("1 @Town,+ZZ bb\t(1) -> <2>  =r1.example r0\n", "Rocketfuel"),
        ("3 2\n0\t3\t900\n1\t700\t20\n2\t40\t60\n0\t1\t5\n1\t2\t6\n", "Inet"),
        ('{"type": "Topology", "arcs": []}', "TopoJSON"),
    ],
)
def test_other_formats_never_pass_for_a_table(tmp_path, text, what):
    assert what in refused(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "Links:\na b 1\nb c 2\n",
        "<a> <b> 1\n<b> <c> 2\n",
        "graph b 1\nb c 2\n",
        "Unit: [km]\n\nfrom,to,km\na,b,1\nb,c,2\n",
    ],
)
def test_tables_do_not_pass_for_other_formats(tmp_path, text):
    assert [cost for *_, cost in edges(read(tmp_path, text))] == [1, 2]
