"""The numbers that a report holds, and the command's refusals. These need no browser."""

import shutil
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import mpidsp
from mpidsp.graph.details import Details, Groups
from mpidsp.report.page import document, network
from mpidsp.report.page.content import content
from tests.report.commands import EUROPE, change, command, solved

QUESTIONS = [
    {},
    {"disjoint": "vertex", "paths": "compact"},
    {"k": 1},
    {"k": 3},
    {"allow_shared": True},
    {"srlg": True},
    {"srlg": True, "allow_shared": True},
    {"hubs": [0, 1]},
    {"avoid": [3], "avoid_edge": "#2"},
]


@pytest.mark.parametrize("question", QUESTIONS, ids=str)
def test_failures_are_those_found_by_taking_each_part_out(question):
    random = np.random.default_rng(3)
    ends = np.array([*nx.gnm_random_graph(12, 17, seed=5).edges, (4, 12), (12, 13)])
    of_links = [(f"g{random.integers(4)}", edge) for edge in range(0, 19, 2)]
    of_sites = [("g0", 0), ("g1", 5), ("g2", 9)]
    graph = mpidsp.Graph.from_edges(*ends.T, random.integers(1, 9, 19), directed=False)
    graph = replace(graph, details=Details(groups=Groups.of(of_links, of_sites)))
    result = mpidsp.solve(graph, **question)
    words, arrays = content(graph, result, result.select())

    parts = {str(site): ({site}, set()) for site in range(14)}
    parts |= {f"{a} – {b}": (set(), {edge}) for edge, (a, b) in enumerate(ends)}
    for group, _ in of_links + of_sites:
        parts[group] = tuple({m for g, m in rows if g == group} for rows in (of_sites, of_links))
    hit, certain = Counter(), Counter()
    for name, (sites, links) in parts.items():
        for pair in (pair for pair in result if pair.found):
            lost = sites - {pair.sink} - (set() if "hubs" in question else {pair.source})
            paths = zip(pair.paths, pair.edges, strict=True)
            if not all(lost & set(path) or links & set(edges) for path, edges in paths):
                continue
            hit[name] += 1
            rest = nx.Graph([e for i, e in enumerate(ends.tolist()) if i not in links])
            rest.add_nodes_from(range(14))
            rest.remove_nodes_from(lost)
            starts = set(question.get("hubs", [pair.source])) - lost
            is_cut = not any(nx.has_path(rest, start, pair.sink) for start in starts)
            certain[name] += is_cut
    cut, more = (
        Counter(dict(zip(words["names"], arrays[column].tolist(), strict=True)))
        for column in ("cutOff", "unlessRerouted")
    )
    assert cut + more == hit and cut.total() > 0
    if "avoid" not in question:
        assert cut <= certain and all(cut[name] == certain[name] for name in parts if "–" in name)


def test_both_directions_of_a_matrix_are_one_link():
    costs = np.array([[0, 1, np.inf], [1, 0, 1], [np.inf, 1, 0]])
    graph = mpidsp.Graph.from_matrix(costs, directed=False)
    result = mpidsp.solve(graph, [0, 2])
    words, arrays = content(graph, result, result.select())
    worst = [(words["names"][part], arrays["cutOff"][part]) for part in arrays["ranked"]]
    assert sorted(worst) == [("0 – 1", 3), ("1", 0), ("1 – 2", 3)]


def test_a_sampled_map_keeps_the_links_of_the_paths(monkeypatch):
    monkeypatch.setattr(network, "_MOST_LINKS", 2)
    graph = mpidsp.read_graph(EUROPE)
    result = mpidsp.solve(graph, sinks=["Oslo"])
    words, arrays = content(graph, result, result.select())
    links = arrays["steps"] - words["firstLink"]
    drawn = {words["names"][site] for end in ("tail", "head") for site in arrays[end][links]}
    assert drawn == {name for names in result.pair("Oslo").names for name in names}
    assert len(arrays["tail"]) <= len(links) + 2 and "sample of 2" in words["mapNotes"][0]


def test_refusals_leave_every_file_as_it_was(tmp_path, monkeypatch):
    result, out = solved(tmp_path), tmp_path / "out.html"
    out.write_text("older")
    other = tmp_path / "other.gml"
    other.write_text(EUROPE.read_text().replace("Latitude 38.722", "Latitude 30"))
    disguised = shutil.copy(result, tmp_path / "result.html")

    def refusal(*arguments):
        before = {path: path.read_bytes() for path in tmp_path.iterdir()}
        status, printed = command("report", *arguments)
        assert status == 2 and before == {path: path.read_bytes() for path in tmp_path.iterdir()}
        return printed

    assert "must end in .html" in refusal(EUROPE, result, "-o", tmp_path / "out.png")
    assert "input" in refusal(EUROPE, disguised)
    assert "this is no result of" in refusal(other, result, "-o", out)
    change(result, "paths/edges", 999, at=1)
    assert "an edge that the graph does not have" in refusal(EUROPE, result, "-o", out)
    monkeypatch.setattr(document, "find_spec", lambda name: None)
    assert "the extra `report`" in refusal(EUROPE, result, "-o", out)
