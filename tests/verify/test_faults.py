"""Each way of being wrong is caught, and named for what it is."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import mpidsp
from mpidsp import Graph, Result
from mpidsp.verify import Report, coverage, verify_result
from tests.cases import cases, scattered, variants

# From 0 to 4: 0-1-4 and 0-2-4 are best, 0-3-4 is dearer, and 1-2 joins the first two.
# 5 hangs on a bridge, and nothing reaches 6.
EDGES = [(0, 1, 1), (1, 4, 1), (0, 2, 2), (2, 4, 2), (0, 3, 3), (3, 4, 3), (1, 2, 1), (4, 5, 1)]


def network(edges=EDGES, **more):
    return Graph.from_edges(*zip(*edges, strict=True), **{"n": 7, "directed": False} | more)


def altered(result, **changes):
    """A copy, with datasets (`pairs_cost`) or attributes replaced."""
    datasets = {name: np.array(values[:]) for name, values in result.datasets.items()}
    attributes = dict(result.attributes)
    for name, value in changes.items():
        if (path := name.replace("_", "/", 1)) in datasets:
            datasets[path] = np.array(value, datasets[path].dtype)
        else:
            assert name in attributes
            attributes[name] = value
    return Result(datasets, attributes)


def with_paths(result, *paths, **changes):
    """A result of one row, given other (vertices, edges) and the columns that go with them."""
    costs = [sum(EDGES[edge][2] for edge in edges) for _, edges in paths]
    missing = result.k - len(paths)
    columns = {
        "paths_offsets": np.cumsum([0, *(len(path) for path, _ in paths), *[0] * missing]),
        "paths_vertices": [vertex for path, _ in paths for vertex in path],
        "paths_edges": [edge for _, edges in paths for edge in (-1, *edges)],
        "paths_cost": costs + [math.inf] * missing,
        "pairs_found": [len(paths)],
        "pairs_cost": [math.inf if missing else sum(costs)],
    }
    return altered(result, **columns | changes)


def cause(graph, result, **options):
    report = verify_result(graph, result, **options)
    assert not report.ok and not report
    return report.faults[0].cause


BEST, SECOND, THIRD = ([0, 1, 4], [0, 1]), ([0, 2, 4], [2, 3]), ([0, 3, 4], [4, 5])


@pytest.mark.parametrize(
    ("paths", "changes", "words"),
    [
        ([BEST, THIRD], {}, "0 to 4: the paths cost 2 more than the best"),
        ([SECOND, BEST], {}, "path 2 is cheaper than the one before"),
        ([BEST], {}, "found is 1, but the graph has at least 2"),
        ([], {"pairs_shortest": [math.inf]}, "shortest is inf, but the graph's is 2.0"),
        ([BEST, BEST], {}, "share 2 of their edges, but they must be disjoint"),
        ([([0, 1, 2, 4], [0, 6, 3]), ([0, 2, 1, 4], [2, 6, 1])], {}, "share 1 of their edges"),
        ([BEST, ([0, 2, 4], [2, 5])], {}, "reaches 4 by edge 5, which does not lead there"),
        ([BEST, ([0, 2, 4, 5, 4], [2, 3, 7, 7])], {}, "path 2 visits a vertex twice"),
        ([BEST, ([2, 4], [3])], {}, "path 2 does not start at the source"),
        ([BEST, ([0, 2], [2])], {}, "path 2 does not end at the sink"),
        ([BEST, ([0, 9, 4], [2, 3])], {}, "path 2 has a vertex that does not exist"),
        ([BEST], {"pairs_found": [2], "pairs_cost": [6]}, "path 2 is missing"),
        ([BEST, SECOND], {"paths_edges": [-1, 0, 1, -1, 2, 2**40]}, "does not lead there"),
        ([BEST, SECOND], {"paths_cost": [3, 3]}, "path 1 is said to cost 3.0, but costs 2.0"),
        ([BEST, SECOND], {"pairs_cost": [np.nextafter(6, 7)]}, "the paths add up to 6.0"),
        ([BEST, SECOND], {"pairs_cost": [math.nan]}, "cost is nan, and found is 2"),
        ([BEST, SECOND], {"pairs_found": [3]}, "found is 3, and k is 2"),
        ([BEST, SECOND], {"paths_offsets": [0, 7, 6]}, "/paths/offsets is damaged"),
    ],
)
def test_wrong_paths(paths, changes, words):
    result = mpidsp.solve(network(), 0, 4)
    assert verify_result(network(), with_paths(result, BEST, SECOND)).ok
    assert words in cause(network(), with_paths(result, *paths, **changes))


def test_one_of_three_paths_is_withheld():
    result = with_paths(mpidsp.solve(network(), 0, 4, k=3), BEST, SECOND)
    assert "found is 2, but the graph has 3 such paths" in cause(network(), result)


def test_direction_and_transit_are_honoured():
    detour = [0, 2, 1, 4], [2, 6, 1]
    graph = network(directed=True)
    result = with_paths(mpidsp.solve(graph, 0, 4), detour, THIRD)
    assert "reaches 1 by edge 6" in cause(graph, result)
    graph = network(transit=[v != 2 for v in range(7)])
    result = with_paths(mpidsp.solve(graph, 0, 4), BEST, SECOND)
    assert "passes 2, which is a non-transit vertex" in cause(graph, result)


def test_a_shared_vertex():
    graph = network([(0, 1, 1), (0, 1, 1), (1, 2, 1), (1, 2, 1), (0, 2, 9)])
    result = altered(mpidsp.solve(graph, 0, 2), disjoint="vertex")
    assert "share 1 of their edges and vertices" in cause(graph, result)


def test_an_undirected_matrix_has_one_link_for_two_entries():
    matrix = np.full((7, 7), np.inf)
    for tail, head, cost in EDGES:
        matrix[tail, head] = cost
    graph = Graph.from_matrix(matrix, directed=False)
    crossing = ([0, 1, 2, 4], [0, 6, 3]), ([0, 2, 1, 4], [2, 6, 1])
    numbers = [-1, 1, 9, 18, -1, 2, 15, 11]
    result = with_paths(mpidsp.solve(graph, 0, 4), *crossing, paths_edges=numbers)
    assert "share 1 of their edges" in cause(graph, result)


@pytest.mark.parametrize(("k", "least"), [(2, 1), (3, 2)])
def test_sharing_more_than_need_be(k, least):
    result = mpidsp.solve(network(), 0, 5, k=k, allow_shared=True)
    paths = [([0, 1, 4, 5], [0, 1, 7])] * k
    honest = with_paths(result, *paths, pairs_shared=[3 * (k - 1)])
    assert f"the least possible is {least}" in cause(network(), honest)
    assert f"but shared is {least}" in cause(network(), with_paths(result, *paths))


def test_wrong_cuts():
    result = mpidsp.solve(network(), 0, 5)
    none = altered(result, cuts_offsets=[0, 0])
    assert "lists 0 cuts, but the graph has 1" in cause(network(), none)
    other = altered(result, cuts_tail=[1], cuts_head=[4], cuts_edge=[1])
    assert "(1, 4, 1) in place of (4, 5, 7), edge 4 - 5" in cause(network(), other)


@pytest.mark.parametrize(
    ("sinks", "words"),
    [([2, 1], "out of order"), ([1, 1], "repeats"), ([0, 1], "is the source"), ([1, 7], "exist")],
)
def test_wrong_rows(sinks, words):
    result = altered(mpidsp.solve(network(), 0, [1, 2]), pairs_sink=sinks)
    assert words in cause(network(), result)


def test_order_is_checked_between_blocks():
    graph = scattered(100, 300, [1]).graph()
    result = mpidsp.solve(graph)
    second = coverage.blocks(slice(0, len(result)))[1].start
    result.datasets["pairs/sink"][second] -= 1
    assert verify_result(graph, result).faults[0].row == second


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (network(n=8), "8 vertices"),
        (network(directed=True), "directed edges"),
        (network(EDGES[:-1]), "7 edges"),
        (network([*EDGES[:-1], (4, 5, 2)]), "fingerprints differ"),
        (network(transit=[v != 6 for v in range(7)]), "fingerprints differ"),
        (network(names="abcdefX"), "vertex 6 is 'X', but 'g' in the result"),
    ],
)
def test_another_graph(other, words):
    assert words in cause(other, mpidsp.solve(network(names="abcdefg")))


def test_a_coarse_resolution_cannot_hide_a_wrong_answer():
    """At this scale every cost is 0, and the dear pair as good as any."""
    zeros = {"paths_cost": [0, 0], "pairs_cost": [0], "pairs_shortest": [0]}
    result = with_paths(mpidsp.solve(network(), 0, 4), BEST, THIRD, **zeros)
    assert "rounds the graph's costs" in cause(
        network(), altered(result, cost_scale=0.125, cost_resolution=8.0)
    )
    assert "overflow" in cause(network(), altered(result, cost_scale=1e300, cost_resolution=1e-300))
    assert "cost_resolution is 0.5" in cause(network(), altered(result, cost_resolution=0.5))


def test_one_step_of_the_resolution_is_seen_beyond_the_digits_of_a_double():
    graph = network([(0, 1, 2**57), (0, 1, 2**57), (0, 1, 2**57 + 1)], n=2)
    result = altered(mpidsp.solve(graph), paths_edges=[-1, 0, -1, 2])
    assert "cost 1 more than the best" in cause(graph, result)


@settings(max_examples=150)
@given(case=cases(), options=variants("sparse"), random=st.randoms(use_true_random=True))
def test_any_changed_value_is_a_fault_or_changes_no_cost(case, options, random):
    graph = case.graph()
    right = mpidsp.solve(graph, **options)
    result, groups = altered(right), ("pairs", "paths", "cuts", "trees")
    names = [n for n, d in result.datasets.items() if n.startswith(groups) and d.size]
    assume(len(right))
    name = random.choice([n for n in names if n not in ("pairs/source", "pairs/sink")])
    values = result.datasets[name].reshape(-1)
    values[random.randrange(len(values))] = random.choice([-2, -1, 0, 1, 2, 3, 100])
    if verify_result(graph, result).ok:
        for got, wanted in zip(result, right, strict=True):
            assert (got[:6], got.cuts) == (wanted[:6], wanted.cuts)
            assert sum(got.costs) == pytest.approx(sum(wanted.costs))


@pytest.mark.parametrize("paths", ["full", "compact"])
def test_rows_outside_the_sample_get_the_cheap_checks(paths):
    graph = scattered(60, 200, range(1, 9), directed=False).graph()
    right = mpidsp.solve(graph, all_pairs=True, paths=paths)
    report = verify_result(graph, right, sample=5)
    walked = len(right) if paths == "full" else 5
    bounded = (right.found == 2).sum() if paths == "compact" else 0
    assert report == Report(len(right), (), 0, len(right), bounded, walked, 5)
    row = int(np.flatnonzero(right.found == 2)[1000])
    for name in ("pairs/cost", "pairs/shortest", "pairs/found"):
        result = altered(right)
        result.datasets[name][row] -= 1
        assert [fault.row for fault in verify_result(graph, result, sample=5).faults] == [row]


def test_trees_that_are_consistent_but_not_best_are_caught_outside_the_sample():
    right = mpidsp.solve(network(), paths="compact")
    dearer = network([*EDGES[:6], (1, 2, 50), EDGES[7]])  # the same shortest paths
    wrong = altered(
        mpidsp.solve(dearer, paths="compact"), fingerprint=right.attributes["fingerprint"]
    )
    for seed in range(6):
        assert "second_distance is not least" in cause(network(), wrong, sample=1, seed=seed)


def test_a_large_result_is_sampled_by_its_seed(monkeypatch):
    monkeypatch.setattr(coverage, "_ALL_ROWS_WITHIN", 0)
    monkeypatch.setattr(coverage, "_SOURCES_WITHIN", 0)
    graph = scattered(60, 200, range(1, 9), directed=False).graph()
    result = mpidsp.solve(graph, all_pairs=True, paths="compact")
    report = verify_result(graph, result)
    assert report.ok and report.proved == 32 < report.measured < len(result)
    assert verify_result(graph, result, all_rows=True).proved == len(result)
    result.datasets["trees/edge"][:] = 0
    first, again, other = (verify_result(graph, result, seed=seed) for seed in (0, 0, 1))
    assert first == again != other and len(first.faults) == 10 < first.faulty_rows
