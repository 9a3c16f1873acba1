"""The resolution at which a result says it made costs integers, and whether it was entitled to.

Optimal at a coarse resolution means little: at a scale of 0.001, most costs are 0 and any pair is
best. So it must hold every cost exactly, or be about as fine as 64 bits allow.
"""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array
from ..errors import MpidspError
from ..graph import Edges

ABSENT = -1
"""The integer cost of what is no edge, and the distance of what cannot be reached."""

_COARSEST_BITS, _FINEST_BITS = 59, 61.5  # of the bound on a path's integer cost


class BadResolution(MpidspError):
    """It is coarser than need be, or so fine that paths overflow."""


class Resolution:
    def __init__(self, scale: float) -> None:
        self.scale = scale
        self._is_exact, self._largest = True, 0.0
        self._sums: list[tuple[float, float]] = []  # a largest cost, and a sum in units of it

    def to_integers(self, values: Array, present: Array) -> Array:
        """Some of the graph's costs as integers, and ABSENT where they are not `present`."""
        values = np.where(present, values, values.dtype.type(0))
        self._largest = max(self._largest, float(values.max(initial=0)))
        self._require_room(1)
        is_integer = values.dtype.kind != "f"
        if not is_integer or self.scale != 1:
            given = values.astype(np.float64, copy=False)
            values = np.rint(given * self.scale)
            keeps_digits = not is_integer or self._largest < 2**53
            self._is_exact &= keeps_digits and bool((values / self.scale == given).all())
        return np.where(present, values.astype(np.int64, copy=False), ABSENT)

    def costs_of(self, edges: Edges) -> list[Array]:
        """From tail to head, and then back if that may differ."""
        return [self.to_integers(way, way != np.inf) for way in _ways(edges)]

    def add_up(self, edges: Edges) -> None:
        """Note what some of a list's edges can add to a path."""
        dearer = np.max([np.where(way == np.inf, 0, way) for way in _ways(edges)], axis=0)
        if largest := dearer.max(initial=0):
            self._sums.append((float(largest), float((dearer / largest).sum())))

    def absorb(self, other: Resolution) -> None:
        """Take in what another has seen."""
        self._is_exact &= other._is_exact
        self._largest = max(self._largest, other._largest)
        self._sums += other._sums

    def judge_list(self, vertices: int) -> None:
        """Once all of its edges have been seen and added up."""
        total = math.fsum(largest / self._largest * times for largest, times in self._sums)
        self.judge(min(vertices, max(1, math.ceil(total))))

    def judge(self, path_edges: float) -> None:
        """Once all costs have been seen. No path costs more than `path_edges` times the largest."""
        self._require_room(path_edges)
        if self._is_exact or self.scale == 2.0**1023:
            return
        if self._bits(path_edges) < _COARSEST_BITS:
            raise BadResolution(
                f"cost_scale is {self.scale:g}, which rounds the graph's costs more than need be"
            )

    def to_user(self, integers: Array, known: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.where(known, integers / self.scale, np.inf)

    def _bits(self, path_edges: float) -> float:
        return math.log2(self._largest) + math.log2(self.scale) + math.log2(path_edges)

    def _require_room(self, path_edges: float) -> None:
        if self._largest and self._bits(path_edges) > _FINEST_BITS:
            raise BadResolution(
                f"cost_scale is {self.scale:g}, at which the graph's paths overflow 64 bits"
            )


def _ways(edges: Edges) -> list[Array]:
    return [edges.cost] if edges.reverse is None else [edges.cost, edges.reverse]
