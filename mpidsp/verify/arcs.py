"""Any graph as a list of arcs, in which hubs hang from one more vertex, the super-source."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .. import kernels
from ..arrays import Array
from .resolution import ABSENT


class Arcs(NamedTuple):
    tail: Array
    head: Array
    cost: Array
    edge: Array
    link: Array
    """The same for both directions. Both numbers are -1 for an arc from the super-source."""

    def only(self, chosen: Array) -> Arcs:
        return Arcs(*(column[chosen] for column in self))

    def with_hubs(self, hubs: Array, top: int, copies: int) -> Arcs:
        """Only the super-source `top` leads to a hub, by `copies` free arcs."""
        heads = hubs.repeat(copies)
        zeros = np.zeros(len(heads), np.int64)
        more = zeros + top, heads, zeros, zeros - 1, zeros - 1
        return Arcs(*map(np.append, self.only(~np.isin(self.head, hubs)), more))

    def referee(self, size: int, transit: Array | None, *rules: bool) -> Any:
        ends = (end.astype(np.int32) for end in (self.tail, self.head))
        transit = np.ones(size, bool) if transit is None else transit
        cost = self.cost.astype(np.int64)
        return kernels.load("checks").ListReferee(*ends, cost, True, transit, *rules)

    def distances(self, size: int, source: int) -> Array:
        """To every vertex, or ABSENT."""
        everywhere = np.arange(size, dtype=np.int32)
        return self.referee(size, None, False, False).reach(source, everywhere)[0]

    def tight(self, size: int, source: int, weight: Array) -> tuple[Array, Array]:
        """The distances by `weight`, and which arcs lie on the paths that have them."""
        to = self._replace(cost=weight).distances(size, source)
        return to, (to[self.tail] != ABSENT) & (to[self.tail] + weight == to[self.head])


class HubReferee:
    """Answers from the super-source, whichever hub stands for it."""

    def __init__(self, arcs: Arcs, hubs: Array, transit: Array, *rules: bool) -> None:
        self._edge, self._top = arcs.edge, len(transit)
        self._free = np.append(hubs, self._top)
        transit = np.append(transit, True)
        transit[hubs] = True
        self._referee = arcs.referee(len(transit), transit, *rules)

    def reach(self, _: int, sinks: Array) -> tuple[Array, Array]:
        return self._referee.reach(self._top, sinks)

    def cuts(self, _: int, sinks: Array) -> tuple[Array, Array, Array]:
        tail, head, arc = self._referee.cuts(self._top, sinks)
        return np.where(tail == self._top, head, tail), head, np.where(arc < 0, -1, self._edge[arc])

    def certify(self, _: int, extra: Array) -> bool:
        extra = np.append(extra, 0)
        extra[self._free] = 0
        return self._referee.certify(self._top, extra)

    def admits(self, tail: Array, head: Array, cost: Array) -> bool:
        return self._referee.admits(tail, head, np.where(np.isin(head, self._free), ABSENT, cost))

    def optimum(self, _: int, sinks: Array, costs: Array) -> tuple[Array, Array, Array]:
        return self._referee.optimum(self._top, sinks, costs)
