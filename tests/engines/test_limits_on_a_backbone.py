"""Limits and shortest first on a real backbone with random delays, against HiGHS."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import mpidsp
from mpidsp.graph.measures import Measure
from tests.job.test_real_networks import backbone


def best_costs(arcs, source, sink, most, groups=(), shortest_first=False, seconds=60):
    """Of the best pair's paths: (total, first), or (inf, inf). None if HiGHS runs out of time.

    `arcs` has the rows tail, head, link, cost and delay, and each group is a list of arcs. The
    variables are the arcs of each path, and for each group whether it is the first path's.
    """
    tail, head, link, cost, delay = arcs
    m, size = len(tail), max(tail.max(), head.max()) + 1

    def picking(columns, width):
        rows = np.arange(len(columns))
        return sparse.csr_array((np.ones(len(rows)), (rows, columns)), (len(rows), width))

    flow, links = (picking(tail, size) - picking(head, size)).T, picking(link, link.max() + 1).T
    supply, slowness = np.zeros(size), sparse.csr_array(delay[None, :])
    supply[[source, sink]] = 1, -1
    members = picking([arc for group in groups for arc in group], m)
    owners = picking([g for g, group in enumerate(groups) for _ in group], len(groups))
    blocks = [
        ([flow, None, None], supply, supply),
        ([None, flow, None], supply, supply),
        ([links, links, None], 0, 1),
        ([slowness, None, None], 0, most),
        ([None, slowness, None], 0, most),
        ([members, None, -owners], -1, 0),
        ([None, members, owners], 0, 1),
    ]
    heights = [next(part for part in row if part is not None).shape[0] for row, _, _ in blocks]
    low, high = (
        np.concatenate([np.full(h, block[j]) for h, block in zip(heights, blocks, strict=True)])
        for j in (1, 2)
    )
    constraints = [LinearConstraint(sparse.bmat([row for row, _, _ in blocks]), low, high)]
    first, second = (np.concatenate([a * cost, b * cost, [0] * len(groups)]) for a, b in np.eye(2))
    for objective in (first, second) if shortest_first else (first + second,):
        options = {"mip_rel_gap": 0, "time_limit": seconds}
        found = milp(
            objective, integrality=1, bounds=Bounds(0, 1), constraints=constraints, options=options
        )
        if found.status != 0:
            return (inf, inf) if found.status == 2 else None
        constraints.append(LinearConstraint(objective, 0, round(found.fun) + 0.5))
    costs = [round(each @ found.x.round()) for each in (first, second)]
    return sum(costs), min(costs)


def with_delays(case, seed):
    """The graph, and its arcs. Each direction has a delay of its own."""
    tail, head, cost = np.array(case.edges).T
    delay = np.random.default_rng(seed).integers(1, 100, (len(cost), 2))
    graph, link = mpidsp.Graph.from_edges(tail, head, cost, directed=False), np.arange(len(cost))
    details = replace(graph.details, measures={"delay": Measure(delay.astype(float))})
    arcs = np.hstack([[tail, head, link, cost, delay[:, 0]], [head, tail, link, cost, delay[:, 1]]])
    return replace(graph, details=details), arcs


def median_limit(graph, source, name):
    """Of the plain pairs' slower path."""
    slower = mpidsp.solve(graph, source, limit={name: 10**9}).datasets["pairs/sums"].max(axis=1)
    return float(np.median(slower[slower < inf]))


@pytest.mark.parametrize("shortest_first", [False, True])
def test_highs_agrees(shortest_first):
    graph, arcs = with_delays(backbone("sndlib/germany50"), seed=1)
    most = median_limit(graph, 0, "delay")
    result = mpidsp.solve(graph, 0, limit={"delay": most}, shortest_first=shortest_first)
    assert result.proven.all()
    changed = result.sink[result.cost != mpidsp.solve(graph, 0).cost]
    pairs = [result.pair(int(sink)) for sink in changed[::3]]
    assert {1, 2} <= {pair.found for pair in pairs}
    for pair in pairs:
        total, first = best_costs(arcs, 0, pair.sink, most, shortest_first=shortest_first)
        assert pair.cost == total
        assert not shortest_first or pair.found < 2 or pair.costs[0] == first
