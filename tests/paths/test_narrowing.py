"""On a dense graph, `sparse` first tries each head's cheapest arcs."""

import random

import numpy as np
import pytest

import mpidsp
from mpidsp.paths import narrowing
from tests.oracle import Case, check_result


@pytest.fixture
def proofs(monkeypatch):
    """Whether each narrow network that was tried was enough."""
    outcomes, proves = [], narrowing.NarrowNetwork.proves

    def record(narrow, trees):
        outcomes.append(proves(narrow, trees))
        return outcomes[-1]

    monkeypatch.setattr(narrowing.NarrowNetwork, "proves", record)
    return outcomes


def clique_with_a_tail(costs):
    """No narrow network serves the vertices from 30 on, which lie behind bridges."""
    rng = random.Random(0)
    ends = [(a, b) for a in range(30) for b in range(a)] + [(0, 30), (30, 31)]
    return Case(32, [(*each, rng.choice(costs)) for each in ends], directed=False)


@pytest.mark.parametrize("disjoint", ["edge", "vertex"])
@pytest.mark.parametrize("costs", [range(12), range(1, 1000)], ids=str)
def test_rows_are_exact_whatever_else_is_asked(costs, disjoint, proofs, monkeypatch):
    monkeypatch.setattr(narrowing, "WIDTHS", (8, 14))
    monkeypatch.setattr(narrowing, "LEAST_GAIN", 0)
    monkeypatch.setattr("mpidsp.paths.search._FEW_SINKS", 1)
    case, sources = clique_with_a_tail(costs), [0, 1, 2, 3, 31]
    graph, options = case.graph(), {"engine": "sparse", "disjoint": disjoint, "allow_shared": True}
    result = mpidsp.solve(graph, sources, threads=2, **options)
    assert set(proofs) == {False, True}
    check_result(case, result, **options)
    for source in sources:
        alone = mpidsp.solve(graph, source, 9, threads=1, **options)
        assert list(alone) == [result.pair(9, source)]


def test_random_costs_need_only_the_narrowest_network(proofs):
    graph = mpidsp.Graph.from_matrix(np.random.default_rng(0).integers(1, 10**4, (400, 400)))
    sparse, frontier = (mpidsp.solve(graph, range(4), engine=e) for e in ("sparse", "frontier"))
    assert proofs == [True] * 4
    assert sparse.cost.tolist() == frontier.cost.tolist()
