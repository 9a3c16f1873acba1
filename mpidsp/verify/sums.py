"""What a step adds to each limited sum, in integers of `verify`'s own.

A column of short decimals is held exactly. Any other is rounded, and not as the solver rounds it,
so its sums are compared within a tolerance.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..graph import Edges, Graph
from ..graph.measures import Limit
from .arcs import Arcs

_BEYOND_ANY_PATH = 2**62
_MOST_DECIMALS, _EXACT_BITS, _ROUNDED_BITS = 22, 51, 59


class Sum(NamedTuple):
    limit: Limit
    weigh: Callable[[Arcs], Array]
    scale: float
    """The integer that stands for 1."""
    slack: int = 0
    """How far rounding can move a path's integer sum."""

    @property
    def name(self) -> str:
        return repr(self.limit.name or "cost")

    def differs(self, claimed: Array, integers: Array, known: Array) -> Array:
        """Whether claims are not these sums; or not inf, where those are not `known`."""
        true = integers / self.scale
        if not self.slack:
            return claimed != np.where(known, true, np.inf)
        is_near = abs(claimed - true) <= self.slack / self.scale + true * 2.0**-50
        return ~np.where(known, is_near, claimed == np.inf)

    def cap(self, value: float) -> Cap:
        most = bisect_right(range(_BEYOND_ANY_PATH), value, key=lambda sum: sum / self.scale) - 1
        return Cap(self.weigh, most, self.slack + (most >> 50) if self.slack else 0)


class Cap(NamedTuple):
    """The largest integer sum that a path may have, give or take `doubt`."""

    weigh: Callable[[Arcs], Array]
    most: int
    doubt: int = 0


def cost_of(arcs: Arcs) -> Array:
    return arcs.cost


def lacking_column(graph: Graph, limits: tuple[Limit, ...]) -> str | None:
    """Why the graph cannot give one of the sums."""
    for name, _, unit in limits:
        if (measure := graph.details.measures.get(name)) is None:
            if name not in ("hops", "cost", graph.cost_name):
                return f"the result limits {name!r}, but the links have no such numbers"
        elif measure.fault:
            return f"the result limits {name!r}, but {measure.fault}"
        elif measure.unit != unit:
            return f"{name!r} has the unit {measure.unit!r}, but had {unit!r} in the result"
    return None


def sum_for(limit: Limit, graph: Graph, cost_scale: float) -> Sum:
    if limit.name in graph.details.measures:
        return _of_column(limit, graph)
    if limit.name == "hops":
        return Sum(limit, lambda arcs: (arcs.edge >= 0).astype(np.int64), 1.0)
    return Sum(limit, cost_of, cost_scale)


def _of_column(limit: Limit, graph: Graph) -> Sum:
    assert isinstance(graph.links, Edges)
    edges, column = graph.links.ids(), graph.details.measures[limit.name].values
    values = np.where(np.isfinite(column[edges]), column[edges], 0)
    scale, slack = _scale(values, graph.n)
    # One more edge, which adds nothing, stands for every wrong number.
    tails, integers = np.zeros(len(column) + 1, np.int64), np.zeros((len(column) + 1, 2), np.int64)
    tails[edges], integers[edges] = graph.links.tail, np.rint(values * scale)

    def weigh(arcs: Arcs) -> Array:
        edge = arcs.edge.astype(np.int64).clip(-1, len(column))
        return integers[edge, (tails[edge] != arcs.tail).astype(int)]

    return Sum(limit, weigh, scale, slack)


def _scale(values: Array, vertices: int) -> tuple[float, int]:
    """And the slack that it needs."""
    if not (largest := float(values.max(initial=0))):
        return 1.0, 0
    path_bits = math.log2(largest) + math.log2(vertices)
    for scale in (float(10**decimals) for decimals in range(_MOST_DECIMALS + 1)):
        if path_bits + math.log2(scale) > _EXACT_BITS:
            break
        if (np.rint(values * scale) / scale == values).all():
            return scale, 0
    return 2.0 ** min(math.floor(_ROUNDED_BITS - path_bits), 1023), 2 * vertices
