"""The integer program that confirms a row: unit flows within their caps, and an owner a group.

HiGHS works in floating point, so what it finds is added up again in integers.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from .. import kernels
from ..arrays import Array
from ..parallel import highs
from .choices import Choices
from .sums import Cap, cost_of

_NODES = 200
SLACK = 1e-9
"""The part of a cost that may be lost to floating point."""


class Undecided(Exception):
    """HiGHS reached its limit on nodes, missed known paths, or took some that may break a cap."""


def fewest_groups(choices: Choices) -> int:
    """That the paths must share. There must be paths."""
    solved = _solve(choices, None, priced=0)
    if solved is None:
        raise Undecided
    return round(solved.fun)


def least_cost(choices: Choices, allowance: int, at_most: float = np.inf) -> float:
    """Of paths that share up to `allowance` groups. Above `at_most`, it may be inf."""
    if choices.paths == 2 and at_most < np.inf:
        choices = choices.only(_corridor(choices, at_most))
    return _least(choices, allowance, choices.paths, at_most)


def least_first_cost(choices: Choices, at_most: int) -> float:
    """Of a path that has a backup. Above `at_most`, it is inf."""
    return _least(choices._replace(first_caps=(Cap(cost_of, at_most),)), 0, 1, at_most)


def is_possible(choices: Choices) -> bool:
    """Whether the paths can be within their caps and share no group."""
    return _least(choices, 0, 0, np.inf) < np.inf


def _least(choices: Choices, allowance: int, priced: int, claimed: float) -> float:
    """The cost of the first `priced` paths. Only those that are surely valid refute a claim."""
    solved = _solve(choices, allowance, priced)
    if solved is None:
        return np.inf
    arcs = choices.arcs
    used = (solved.x[: choices.paths * len(arcs.tail)] > 0.5).reshape(choices.paths, -1)
    cost = sum(sum(arcs.cost[path].tolist()) for path in used[:priced])
    for j, path in enumerate(used if cost < claimed else ()):
        for cap in choices.caps_on(j):
            if sum(cap.weigh(arcs)[path].tolist()) > cap.most - cap.doubt:
                raise Undecided
    return cost


def _solve(choices: Choices, allowance: int | None, priced: int) -> Any:
    """The least cost within the allowance, or without one the fewest groups. None if no paths.

    The variables are each path's arcs; for each group, whether the first path owns it; and whether
    it is shared. A lone path is a backup, and owns none.
    """
    arcs, paths, size = choices.arcs, choices.paths, choices.size
    m, every = len(arcs.tail), np.arange(len(arcs.tail))
    if not m:
        return None
    arc, group = choices.touches
    names, group = np.unique(group, return_inverse=True)
    g = len(names)
    first = np.arange(paths) * m
    owner, shared, width = paths * m + np.arange(g), paths * m + g + np.arange(g), paths * m + 2 * g

    def rows(low: Any, high: Any, height: int, terms: Iterable[tuple[Array, Array, Any]]) -> Any:
        parts = [(row, column, np.full(len(row), value)) for row, column, value in terms]
        row, column, value = map(np.concatenate, zip(*parts, strict=True))
        matrix = sparse.csr_array((value.astype(float), (row, column)), (height, width))
        return LinearConstraint(matrix, low, high)

    supply = np.zeros(size)
    supply[[choices.start, choices.sink]] = 1, -1
    constraints = [
        rows(supply, supply, size, [(arcs.tail, at + every, 1), (arcs.head, at + every, -1)])
        for at in first
    ]
    for part, is_limited in choices.parts:
        users = every[is_limited]
        row = np.unique(part[users], return_inverse=True)[1]
        constraints.append(rows(0, 1, len(row), [(row, at + users, 1) for at in first]))
    # A simple path enters a vertex once, so a group's arcs into one vertex share a constraint.
    keys, row = np.unique(group * size + arcs.head[arc], return_inverse=True)
    own, of = np.arange(len(keys)), keys // size
    terms = [(row, arc, 1), (own, owner[of], -1), (own, shared[of], -1)]
    constraints.append(rows(-np.inf, 0, len(keys), terms))
    if paths == 2:
        constraints.append(rows(-np.inf, 1, len(keys), [(row, m + arc, 1), (own, owner[of], 1)]))
    objective, most = np.zeros(width), np.ones(width)
    most[owner] = paths - 1
    for j, at in enumerate(first):
        for cap in choices.caps_on(j):
            is_within = choices.within(cap)
            most[at + every[~is_within]] = 0
            # The margin keeps HiGHS's tolerances from cutting off a path that just meets the cap.
            unit, ceiling = max(cap.most / 2**20, 1), (cap.most + cap.doubt) * (1 + SLACK) + 0.5
            weights = np.where(is_within, cap.weigh(arcs), 0) / unit
            constraints.append(rows(0, ceiling / unit, 1, [(0 * every, at + every, weights)]))
    if allowance is None:
        objective[shared] = 1
    else:
        constraints.append(rows(0, allowance, 1, [(np.zeros(g, int), shared, 1)]))
        objective[: priced * m] = np.tile(arcs.cost / max(arcs.cost.max() / 2**20, 1), priced)
    solved = highs.minimise(objective, Bounds(0, most), constraints, _NODES)
    if solved.status == highs.INFEASIBLE:
        return None
    if solved.status != highs.OPTIMAL:
        raise Undecided
    return solved


def _corridor(choices: Choices, at_most: float) -> Array:
    """The arcs that a pair of no more than that cost can use.

    For any potentials, a pair costs twice the sink's plus its reduced costs. The negative ones are
    bounded by taking them all, so the positive ones of each path must fit in what is left. Those
    of a least-cost flow leave the least.
    """
    tail, head, cost = choices.arcs.tail, choices.arcs.head, choices.arcs.cost.astype(float)
    size, start, sink = choices.size, choices.start, choices.sink

    def search(tail: Array, head: Array, weight: Array, origin: int) -> tuple[Array, Array]:
        """The distances, and the arc into each vertex."""
        tail, head = tail.astype(np.int32), head.astype(np.int32)
        return kernels.load("checks").weighted_tree(size, tail, head, weight.clip(0), origin)

    to, last = search(tail, head, cost, start)
    is_used, vertex = np.zeros(len(tail), bool), sink
    while vertex != start:
        is_used[last[vertex]], vertex = True, tail[last[vertex]]
    potential = np.minimum(to, to[np.isfinite(to)].max())
    reduced = cost + potential[tail] - potential[head]
    is_open = ~is_used | choices.is_cut
    ends = np.append(tail[is_open], head[is_used]), np.append(head[is_open], tail[is_used])
    second = search(*ends, np.append(reduced[is_open], np.zeros(is_used.sum())), start)[0]
    potential += np.minimum(second, second[sink])

    reduced = cost + potential[tail] - potential[head]
    least = 2 * potential[sink] + reduced.clip(max=0) @ (1 + choices.is_cut)
    extra = reduced.clip(0)
    detour = search(tail, head, extra, start)[0][tail] + search(head, tail, extra, sink)[0][head]
    return detour + extra <= at_most * (1 + SLACK) - least
