"""A graph as the flow solvers take it: arcs of capacity 1, in order of their tails."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import internals
from ..bench import Array
from ..inputs import Input

_DECIMAL_SCALES = [10**places for places in range(7)]


class Network(NamedTuple):
    size: int
    tail: Array
    head: Array
    cost: Array
    """Whole, unless the graph's costs have too many decimals."""
    scale: int
    """`cost` over the graph's."""
    source: int
    sinks: Array
    """In the order of a result's rows."""

    @classmethod
    def of(cls, given: Input, disjoint: str = "edge") -> Network:
        n, source = given.graph.n, given.source
        tail, head, cost = internals.edges(given.graph)
        if not given.graph.directed:
            tail, head, cost = np.r_[tail, head], np.r_[head, tail], np.r_[cost, cost]
        if (transit := given.graph.vertices.transit) is not None:
            usable = transit[tail] | (tail == source)
            tail, head, cost = tail[usable], head[usable], cost[usable]
        sinks = np.delete(np.arange(n), source)
        if disjoint == "vertex":  # v is entered at 2 v and left from 2 v + 1
            entries = 2 * np.arange(n)
            tail, head = np.r_[2 * tail + 1, entries], np.r_[2 * head, entries + 1]
            cost = np.r_[cost, np.zeros(n, cost.dtype)]
            n, source, sinks = 2 * n, 2 * source + 1, 2 * sinks
        order = np.argsort(tail, kind="stable")
        cost, scale = _whole(cost[order])
        tail, head = tail[order].astype(np.int32), head[order].astype(np.int32)
        return cls(n, tail, head, cost, scale, source, sinks)

    @property
    def is_whole(self) -> bool:
        return self.cost.dtype.kind == "i"


def _whole(cost: Array) -> tuple[Array, int]:
    for scale in _DECIMAL_SCALES:
        rounded = np.rint(cost * scale)
        if np.array_equal(rounded / scale, cost):
            return rounded.astype(np.int64), scale
    return cost, 1
