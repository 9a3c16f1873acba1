"""RFC 8345 with the additions of RFC 8795, OpenROADM and OpenDaylight."""

import json
from math import inf
from pathlib import Path

import pytest

from mpidsp import limits, read_graph, solve
from tests.formats.helpers import edges, read, refused, said
from tests.formats.test_planning_formats import groups, ids

FILES = Path(__file__).parents[1] / "files"


def total(name, source, sink, srlg=False, **options):
    return solve(read_graph(FILES / name, **options), source, [sink], srlg=srlg).pair(sink).cost


def link(id, tail="a", head="b", ports=("", ""), **attributes):
    source = {"source-node": tail, "source-tp": ports[0]}
    destination = {"dest-node": head, "dest-tp": ports[1]}
    return {"link-id": id, "source": source, "destination": destination, **attributes}


def network(links, id="top", a=None):
    nodes = [{"node-id": "a", **(a or {})}, {"node-id": "b"}]
    return {"network-id": id, "node": nodes, "link": links}


def document(*networks, **templates):
    te = {"templates": {f"{kind}-template": each for kind, each in templates.items()}}
    return json.dumps({"ietf-network:networks": {"network": networks, "ietf-te-topology:te": te}})


def te(**attributes):
    return {"te-link-attributes": {f"te-{k.replace('_', '-')}": v for k, v in attributes.items()}}


@pytest.mark.parametrize("name", ["openroadm.xml", "te-template.json"])
def test_groups_in_sections_and_in_templates(name):
    assert total(name, "A", "D", srlg=True) == 11
    graph = read_graph(FILES / name)
    assert not graph.warnings
    assert all(entry.roles for entry in graph.account)


def test_a_node_that_is_down():
    assert "site_where='oper-status!=down'" in read_graph(FILES / "te-node-down.json").warnings[0]
    assert total("te-node-down.json", "oak", "elm") == 4
    assert total("te-node-down.json", "oak", "elm", site_where="oper-status!=down") == inf


def test_an_overloaded_router():
    advice = "site-transit=not-overloaded"
    (warning,) = read_graph(FILES / "overload.json").warnings
    assert "'flag'" in warning
    assert advice in warning
    assert not read_graph(FILES / "overload.json", column=advice).warnings
    assert total("overload.json", "oak", "elm", column=advice) == 12
    assert total("overload.json", "oak", "elm", site_where="flag!=overload") == 12


def test_a_lan_is_a_risk_group():
    graph = read_graph(FILES / "lan.json")
    assert "'iso-pseudonode-id'" in said(graph)
    assert groups(graph) == {"LAN lan": ["lan"]}
    assert total("lan.json", "oak", "elm", srlg=True) == inf


def test_own_values_come_first_and_then_templates_by_priority(tmp_path):
    templates = [
        {"name": "low", "priority": 9, **te(default_metric=3, srlgs={"value": [1]})},
        {"name": "high", "priority": 0, **te(default_metric=5)},
    ]
    links = [
        link("x", te={"te-link-template": ["low", "high"]}),
        link("y", te={"te-link-template": ["low"], **te(default_metric=7, srlgs={"value": [2]})}),
    ]
    graph = read(tmp_path, document(network(links), link=templates))
    assert [cost for *_, cost in edges(graph)] == [5, 7]
    assert groups(graph) == {"1": ["x", "y"], "2": ["y"]}
    graph = read(tmp_path, document(network(links), link=templates[:1]))
    assert graph.warnings[0].endswith("are unknown: high")


def test_a_node_takes_its_templates_status(tmp_path):
    templates = [{"name": "shut", "te-node-attributes": {"admin-status": "down"}}]
    top = network([link("x")], a={"te": {"te-node-template": ["shut"]}})
    assert "admin-status!=down" in read(tmp_path, document(top, node=templates)).warnings[0]


def test_a_link_takes_its_ports_status(tmp_path):
    ports = [{"tp-id": "1", "te": {"oper-status": "down"}}, {"tp-id": "2"}]
    links = [link("x", ports=("1", "1")), link("y", ports=("2", "2"))]
    text = document(network(links, a={"termination-point": ports}))
    assert "where='port.oper-status!=down'" in read(tmp_path, text).warnings[0]
    assert ids(read(tmp_path, text, where="port.oper-status!=down")) == ["y"]


def test_a_link_takes_the_groups_of_those_below(tmp_path):
    def on(id):
        return {"supporting-link": [{"network-ref": "fibre", "link-ref": id}]}

    lower = network([link(id, te=te(srlgs={"value": [7]})) for id in "pq"], "fibre")
    upper = network([link("x", **on("p")), link("y", **on("q"))])
    graph = read(tmp_path, document(lower, upper), layer="top")
    assert groups(graph) == {"link p of fibre": ["x"], "7": ["x", "y"], "link q of fibre": ["y"]}
    assert not graph.warnings
    assert "unused layers: fibre (to act on one: layer='fibre')" in graph.notes
    assert "not in the file" in read(tmp_path, document(upper)).warnings[0]


def test_a_bundle_beside_its_member(tmp_path):
    members = {"bundled-links": {"bundled-link": [{"sequence": 1, "src-tp-ref": "1"}]}}
    text = document(network([link("x", ports=("1", "1")), link("all", te=members)]))
    assert "where='bundled-link.src-tp-ref='" in said(read(tmp_path, text))
    assert ids(read(tmp_path, text, where="bundled-link.src-tp-ref=")) == ["x"]


def test_openroadm(tmp_path):
    def line(id, opposite, ends, *srlgs):
        sections = [{"SRLG-Id": srlg, "SRLG-length": 10} for srlg in srlgs]
        future = [{"start-date": "2030-01-01", "SRLG-Id": [99]}]
        span = {"span": {"link-concatenation": sections, "future-SRLGs": future}}
        amplified = {"amplified-link": {"amplified-link": [{"section-element": span}]}}
        return link(id, *ends, **{"opposite-link": opposite, "OMS-attributes": amplified})

    links = [line("w", "z", "ab", 1, 2), line("x", "y", "ab", 3)]
    links += [line("y", "x", "ba", 3), line("z", "w", "ba", 2, 1)]
    text = document(network(links, a={"srg-attributes": {"srg-number": 1}}))
    graph = read(tmp_path, text)
    assert edges(graph) == [("a", "b", 20), ("a", "b", 10)]
    assert groups(graph) == {"1": ["w|z"], "2": ["w|z"], "3": ["x|y"]}
    (warning,) = graph.warnings
    assert "groups='future-SRLGs'" in warning
    assert groups(read(tmp_path, text, groups=["own", "future-SRLGs"]))["99"] == ["w|z", "x|y"]


def test_opendaylights_groups_and_groups_that_are_not_shared(tmp_path):
    ted = {"srlg": {"srlg-values": [{"srlg-value": 4}, {"srlg-value": 5}]}}
    text = document(network([link("x", ted=ted, te=te(nsrlgs={"id": [6]}))]))
    assert groups(read(tmp_path, text)) == {"4": ["x"], "5": ["x"]}


def test_inheritance_has_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "INHERITED", 20)
    below = [{"network-ref": "top", "link-ref": str(i + 1)} for i in range(9)]
    links = [link(str(i), **{"supporting-link": [each]}) for i, each in enumerate(below)]
    assert read(tmp_path, document(network(links))).details.groups
    monkeypatch.setattr(limits, "PER_LINK", 2)
    assert "more than 20 values" in refused(tmp_path, document(network(links)))
