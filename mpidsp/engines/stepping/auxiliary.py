"""Steps 3 to 5: the distances in G′, which is built only from the arcs that matter.

G′ starts with each head's cheapest non-tree arcs. After a search, all others are priced, and those
that would lower a label join it, until there are none (kernels/stepping/choice.hpp). Which arcs
join depends only on final labels, so not on how the vertices are divided.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ... import kernels
from ...arrays import Array
from ...kernels.stepping_protocols import Choice, Tree
from .network import Network
from .parts import Parts
from .search import BEYOND, BRIDGE, Search, label

FEW = 3  # arcs that join for one head at a time: all that a grid has
PRICINGS = 8  # after so many, G′ takes every arc that could ever matter
NEAR = 1 / 64  # of the vertices


class FirstTree(NamedTuple):
    source: int
    """Its place."""
    tree: Tree
    edges: list[Array]
    """For each of this rank's parts, the edges into its vertices."""
    mean_depth: float


class Auxiliary:
    def __init__(
        self, first: FirstTree, network: Network, parts: Parts, report: Callable[[float], None]
    ) -> None:
        self._first, self._arcs, self._parts = first, network.arcs, parts
        choose = kernels.stepping().Choice
        self.choices = parts.each(
            lambda own, edges: choose(first.tree, own.start, edges, network.shift, FEW),
            parts.slices(parts.places),
            first.edges,
        )
        self._search = Search(parts, 2 * parts.places, 2 * first.source, network.shift, report)

    def solve(self) -> Search:
        parts, choices = self._parts, self.choices
        are_left = parts.each(lambda choice, arcs: choice.take_cheapest(arcs), choices, self._arcs)
        self._extend()
        if parts.team.any(any(are_left))[0]:
            self._centre = self._first.tree.centroid()
            self._least = parts.new(2 * parts.places, np.uint64)
            self._least[:] = 0
            is_central = self._centre == self._first.source
            self._price_everywhere(0 if is_central else self._price_near_source())
            self._drop_shortlists()
        self._run()
        return self._search

    def _price_near_source(self) -> int:
        """Nearly all labels include the cost of a second way out of the source's neighbourhood.

        Each cheaper way would lower them all, so that cost is settled first, with little work.
        Returns it.
        """
        near = max(1, int(NEAR * self._parts.placement.vertices))
        for _ in range(2 * PRICINGS):
            cap = BEYOND
            while self._search.least < cap:
                self._run(cap, expansions=near)
                self._find_least()
                cap = label(*self._first.tree.cutting_off(near, self._centre, self._least))
            if not self._add(lambda choice: choice.take_below, cap):
                return cap
        return 0

    def _price_everywhere(self, floor: int) -> None:
        for _ in range(PRICINGS):
            self._run()
            if self._find_least() < floor:
                self._drop_shortlists()
            if not self._add(lambda choice: choice.take_improving, floor):
                return
        self._run()
        self._parts.broadcast(labels := self._search.labels)
        self._parts.each(
            lambda choice, arcs: choice.take_possible(arcs, labels), self.choices, self._arcs
        )
        self._extend()

    def _find_least(self) -> int:
        """Returns the lowest entry that has changed."""
        self._parts.broadcast(labels := self._search.labels)
        return label(*self._first.tree.least_towards(self._centre, labels, self._least))

    def _drop_shortlists(self) -> None:
        for choice in self.choices:
            choice.drop_shortlist()

    def _add(self, taking: Callable[[Choice], Callable[..., None]], bound: int) -> bool:
        terms = self._search.labels, self._least, self._centre, *divmod(bound, BRIDGE)
        self._parts.each(
            lambda choice, arcs: taking(choice)(arcs, *terms), self.choices, self._arcs
        )
        return self._extend()

    def _extend(self) -> bool:
        """G′, by the arcs that were taken last. Returns whether there were any."""
        added = self._parts.each(lambda choice: choice.auxiliary_arcs(), self.choices)
        (has_any,) = self._parts.team.any(any(map(len, added)))
        if has_any:
            self._search.extend(added)
        return has_any

    def _run(self, until: int = BEYOND, expansions: float = float("inf")) -> None:
        with self._parts.team.meter.interlude("second_search"):
            self._search.run(until, expansions)
