"""Right results pass, and the referee agrees with an independent min-cost flow."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mpidsp
from mpidsp.verify import verify_result
from mpidsp.verify.network import Network
from tests.cases import cases, ladder, ring, scattered, variants
from tests.oracle import flow


@pytest.mark.parametrize("engine", ["summa", "cannon", "frontier", "sparse"])
@settings(max_examples=60)
@given(data=st.data())
def test_every_engine_and_variant(engine, data):
    graph, options = data.draw(cases()).graph(), data.draw(variants(engine))
    result = mpidsp.solve(graph, **options)
    report = verify_result(graph, result)
    assert report.faults == () and report.proved == len(result)


LARGER = {
    "ring": ring(150),
    "ladder": ladder(140, (0, 1, 2)),
    "bridges": scattered(130, 170, range(1, 9), directed=False),
    "one-way bridges": scattered(130, 330, range(1, 9), closed=frozenset(range(0, 130, 9))),
    "free links": scattered(100, 220, (0, 0, 1), directed=False),
    "matrix of several tiles": scattered(300, 700, (1, 2**40), as_matrix=True, directed=False),
}


@pytest.mark.parametrize("name", LARGER)
def test_larger_graphs(name):
    graph = LARGER[name].graph()
    for k, disjoint, shared in [
        (2, "edge", False),
        (2, "vertex", True),
        (4, "vertex", False),
        (3, "edge", True),
    ]:
        options = {"k": k, "disjoint": disjoint, "allow_shared": shared, "engine": "sparse"}
        assert verify_result(graph, mpidsp.solve(graph, [0, 5, 77], **options)).faults == ()


@pytest.mark.parametrize("disjoint", ["edge", "vertex"])
@pytest.mark.parametrize("name", LARGER)
def test_the_certificate_holds_for_the_true_costs_and_for_none_higher(name, disjoint):
    graph = LARGER[name].graph()
    result = mpidsp.solve(graph, 5, disjoint=disjoint, paths="compact", engine="sparse")
    extra = result.trees_of(5).second_distance[result.splitting.entry]
    referee = Network.of(graph, result.attributes).referee
    paired = result.sink[result.found == 2]
    assert len(paired) > 0
    for sink in paired:
        assert not referee.certify(5, extra + (np.arange(graph.n) == sink))
    assert referee.certify(5, extra)


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int16, np.uint64, np.float16, np.float32])
def test_matrices_of_any_type(dtype):
    values = np.random.default_rng(0).integers(0, 40, (9, 9)) / 7
    graph = mpidsp.Graph.from_matrix(values.astype(dtype), no_edge=0)
    assert verify_result(graph, mpidsp.solve(graph)).faults == ()


@pytest.mark.parametrize(
    "costs",
    [
        [2**57 + 1, 3, 2**57],
        [2**62 + 1, 3, 5],
        [1e300, 1e-300, 1],
        [5e-324, 0, 1e-320],
        [1, np.inf, 0.5],
    ],
)
def test_extreme_costs(costs):
    graph = mpidsp.Graph.from_edges([0, 1, 0], [1, 2, 2], costs)
    for options in ({}, {"k": 20, "allow_shared": True}):
        assert verify_result(graph, mpidsp.solve(graph, **options)).faults == ()


@settings(max_examples=60)
@given(cases(), st.sampled_from(["edge", "vertex"]), st.integers(1, 4), st.booleans())
def test_the_referee_against_a_flow_solver(case, disjoint, k, shared):
    case.unit, case.table = 1, None
    case.edges = [(a, b, cost % 1000) for a, b, cost in case.edges]
    question = {"k": k, "disjoint": disjoint, "allow_shared": shared, "cost_scale": 1.0}
    sinks = np.arange(1, case.n, dtype=np.int32)
    referee = Network.of(case.graph(), question).referee
    found, repeats, excess = referee.optimum(0, sinks, np.zeros((len(sinks), k), np.int64))
    expected = [flow(case, 0, sink, k, disjoint, shared) for sink in sinks.tolist()]
    assert list(zip(found, repeats, -excess, strict=True)) == expected
