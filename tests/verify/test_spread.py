"""Pairs are checked against a list that stays in its file, as well as against one in memory."""

import math
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import mpidsp
from mpidsp.errors import RunError
from mpidsp.graph import Edges
from mpidsp.graph.exact import survey_graph
from mpidsp.graph.stored_edges import EdgeFile, StoredEdges
from mpidsp.parallel.memory import Allowance
from mpidsp.results.matching import match
from mpidsp.verify import coverage, memory, verify_result
from mpidsp.verify.witness import Witness
from tests.cases import cases, scattered, variants
from tests.verify.stored import in_pieces, never_whole, write_list
from tests.verify.test_faults import BEST, EDGES, SECOND, THIRD, altered, cause, network, with_paths


class ListInMemory(EdgeFile):
    """Stands for a file, which would take longer to write than to check."""

    path, piece_size, stamp = "list", 3, "list"

    def __init__(self, edges):
        self._edges, self.count = edges, len(edges)
        self.is_numbered, self.highest_number = edges.is_numbered, edges.highest_number

    def read(self, rows):
        return self._edges.only(rows)


def stored(graph):
    """A list whose links have ids never stays in its file."""
    links = StoredEdges(ListInMemory(graph.links), is_unpaired=False, pair=None)
    return replace(graph, links=links, details=replace(graph.details, name=None))


def check(graph, result, **options):
    with never_whole():
        return verify_result(stored(graph), result, **options)


def fault(graph, result, **options):
    with never_whole():
        return cause(stored(graph), result, **options)


def passed_off(result, graph):
    """The result of another graph, with this one's fingerprint."""
    return altered(result, fingerprint=survey_graph(graph).fingerprint, edges=len(graph.links))


@settings(max_examples=80)
@given(data=st.data())
def test_right_results_pass(data):
    engine = data.draw(st.sampled_from(["frontier", "sparse", "stepping"]))
    graph, options = data.draw(cases()).graph(), data.draw(variants("stepping"))
    assume(isinstance(graph.links, Edges) and len(graph.links))
    if graph.n > 3 and data.draw(st.booleans()):
        options |= {"hubs": [0, 1], "all_pairs": False}
    if graph.n > 3 and data.draw(st.booleans()):
        options |= {"avoid": [2], "avoid_edge": [int(graph.links.ids()[0])]}
    result = mpidsp.solve(graph, **options | {"engine": engine})
    report = check(graph, result)
    assert report.faults == () and report.proved == report.rows == len(result)


@settings(max_examples=80)
@given(data=st.data())
def test_a_result_that_overlooked_an_edge_passes_only_if_it_is_right(data):
    case = replace(data.draw(cases(most=6)), as_matrix=False, table=None, unit=1)
    assume(len(case.edges) > 1)
    case.edges = [(a, b, cost % 7) for a, b, cost in case.edges]
    graph, options = case.graph(), data.draw(variants("stepping")) | {"engine": "sparse"}
    if graph.n > 2 and data.draw(st.booleans()):
        options |= {"hubs": [0, 1], "all_pairs": False}
    fewer = replace(graph, links=graph.links.only(slice(1, None)))
    result = passed_off(mpidsp.solve(fewer, **options), graph)
    is_right = verify_result(graph, result).ok
    assert check(graph, result).ok == is_right


@pytest.mark.parametrize(
    ("edge", "options", "words"),
    [
        ((0, 4, 1), {}, "shortest is 2.0, but the graph's is 1.0"),
        ((4, 6, 1), {}, "shortest is inf, but the graph's is 3.0"),
        ((0, 4, 3), {}, "cost is 6.0, but the best pair's is 5.0"),
        ((3, 5, 99), {}, "found is 1, but the graph has at least 2"),
        ((3, 5, 99), {"allow_shared": True}, "shared is 1, but the least possible is 0"),
        ((4, 5, 9), {"disjoint": "vertex"}, "it lists 2 cuts, but the graph has 1"),
    ],
)
def test_an_overlooked_edge(edge, options, words):
    graph = network([*EDGES, edge])
    full, compact = (
        passed_off(mpidsp.solve(network(), 0, [4, 5, 6], paths=paths, **options), graph)
        for paths in ("full", "compact")
    )
    assert words in fault(graph, full)
    assert "/trees is wrong for source 0" in fault(graph, compact, sample=1)


@pytest.mark.parametrize("disjoint", ["edge", "vertex"])
def test_a_cheaper_pair_behind_a_bridge(disjoint):
    edges = [(0, 1, 1), (1, 2, 1), (1, 2, 5), (1, 2, 3)]
    options = {"disjoint": disjoint, "allow_shared": True, "paths": "compact"}
    result = passed_off(mpidsp.solve(network(edges[:3]), 0, **options), network(edges))
    assert "/trees is wrong" in fault(network(edges), result, sample=1)


@pytest.mark.parametrize(
    ("paths", "changes", "words"),
    [
        ([BEST, THIRD], {}, "cost is 8.0, but the best pair's is 6.0"),
        ([BEST, THIRD], {"pairs_cost": [6]}, "the paths add up to 8.0"),
        ([BEST, BEST], {"pairs_cost": [6]}, "they must be disjoint"),
        ([BEST, ([0, 2, 4], [2, 5])], {"pairs_cost": [6]}, "by edge 5, which does not lead there"),
        ([BEST, SECOND], {"paths_edges": [-1, 0, 1, -1, 2, 99]}, "does not lead there"),
        ([BEST, SECOND], {"paths_offsets": [0, 7, 6]}, "/paths/offsets is damaged"),
        ([BEST, SECOND], {"pairs_source": [7]}, "a vertex that does not exist"),
        ([BEST, SECOND], {"pairs_cost": [math.nan]}, "cost is nan"),
        ([BEST, SECOND], {"cost_scale": 0.25, "cost_resolution": 4.0}, "more than need be"),
        ([BEST, SECOND], {"cost_scale": 2.0**61, "cost_resolution": 2.0**-61}, "overflow"),
    ],
)
def test_wrong_rows(paths, changes, words):
    result = with_paths(mpidsp.solve(network(), 0, 4), *paths, **changes)
    assert words in fault(network(), result)


@pytest.mark.parametrize(
    "column", ["parent", "edge", "distance", "second_tail", "second_edge", "second_distance"]
)
@pytest.mark.parametrize("change", [-1, 1, 99])
def test_wrong_trees(column, change):
    result = mpidsp.solve(network(), 0, paths="compact")
    result.datasets[f"trees/{column}"][0, 4] += change
    assert not check(network(), altered(result)).ok


def test_a_path_through_what_was_avoided():
    result = with_paths(mpidsp.solve(network(), 0, 4, avoid=[2]), BEST, SECOND, pairs_cost=[8])
    assert "does not lead there" in fault(network(), result)


def test_rows_that_are_not_from_the_hubs():
    result = altered(mpidsp.solve(network(), sinks=4, hubs=[0, 1]), pairs_source=[2])
    assert "not from the hubs" in fault(network(), result)


def test_the_witness_is_not_trusted(monkeypatch):
    """It errs just as the result does."""
    graph = network([*EDGES, (0, 4, 3)])
    trees = mpidsp.solve(network(), 0, paths="compact").trees_of(0)
    monkeypatch.setattr(Witness, "trees_of", lambda *_: trees)
    with pytest.raises(RunError, match="trees for it are wrong"):
        check(graph, passed_off(mpidsp.solve(network(), 0), graph))


def test_sources_outside_the_sample_are_not_counted(monkeypatch):
    monkeypatch.setattr(coverage, "_SOURCES_WITHIN", 1)
    result = mpidsp.solve(network(), all_pairs=True)
    report = check(network(), result, sample=1)
    assert report.ok and (report.rows, report.measured, report.walked) == (42, 6, 6)
    assert report.proved == 1


def test_the_memory_check_counts_the_witness(monkeypatch):
    graph = scattered(50, 2000, range(1, 9), directed=False).graph()
    full, compact = (mpidsp.solve(graph, 0, paths=paths) for paths in ("full", "compact"))
    monkeypatch.setattr(ListInMemory, "piece_size", 2000)
    monkeypatch.setattr(memory, "allowance", lambda ranks: Allowance(12 * 4000, "the limit"))
    assert check(graph, compact).ok
    with pytest.raises(mpidsp.InputError, match="will not fit in memory"):
        check(graph, full)


def test_what_needs_the_whole_list():
    assert verify_result(stored(network()), mpidsp.solve(network(), 0, k=3)).ok
    finer = altered(mpidsp.solve(network(), 0), cost_scale=10.0, cost_resolution=0.1)
    assert verify_result(stored(network()), finer).ok


@pytest.mark.parametrize("reversed_links", [0, 25, 30])
@pytest.mark.parametrize("engine", ["sparse", "stepping"])
def test_a_file_whose_rows_are_yet_to_be_paired(tmp_path, reversed_links, engine):
    case = scattered(20, 40, range(1, 9), directed=False)
    case.edges = case.edges[:30] + [(b, a, cost) for a, b, cost in case.edges[:reversed_links]]
    path = write_list(tmp_path / "list.h5", case.graph())
    assert in_pieces(path).links.is_unpaired
    for solved in mpidsp.read_graph(path), in_pieces(path, 16):
        result = mpidsp.solve(solved, 0, engine=engine)
        assert match(in_pieces(path), result).difference is None
        assert verify_result(in_pieces(path, 16), result).ok
    case.edges = [(a, b, cost + 1) for a, b, cost in case.edges]
    path = write_list(tmp_path / "dearer.h5", case.graph())
    assert "the fingerprints differ" in match(in_pieces(path), result).difference
    assert "the fingerprints differ" in cause(in_pieces(path), result)
