"""A search for shortest paths by all parts together, in rounds (kernels/stepping/search.hpp).

In a round, every part expands its vertices that lie within Δ of the nearest that waits anywhere.
The parts then tell each other the new labels. Δ needs no tuning: it doubles while little work is
wasted, and shrinks when many vertices have to be expanded again. It cannot change the result.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ... import kernels
from ...arrays import Array, offsets_of
from ...kernels.stepping_protocols import InArcs
from ...kernels.stepping_protocols import Search as PartSearch
from .parts import Parts

ARCS_PER_ROUND = 2**17  # for each part, which keeps the news short and lets signals through
_WASTE = 1 / 4  # the share of a round's expansions that may be repeats
_ROUND_TIME = 1024  # in expansions of one part; wasting fewer is cheaper than another round
BRIDGE = 2**64  # a label without its count of arcs is bridges × this + cost
BEYOND = 2**30 * BRIDGE  # every label


def label(bridges: int, cost: int) -> int:
    """A kernel's cost may have come through a signed number."""
    return bridges * BRIDGE + cost % BRIDGE


class _Round(NamedTuple):
    news: Array
    expanded: int
    repeated: int
    least: int
    """Of the labels that are still to be passed on or expanded."""
    furthest: int
    is_full: bool
    """Whether some part used up its budget."""


class Search:
    """`labels` has two words for each node. A rank holds only its own until it broadcasts them."""

    def __init__(
        self, parts: Parts, nodes: int, source: int, shift: int, report: Callable[[float], None]
    ) -> None:
        self._parts, self._nodes, self._report = parts, nodes, report
        self.labels = parts.new(2 * nodes, np.uint64)
        self.least = 0
        """No label will be lowered to less than this."""
        self._news, self._delta = np.empty(0, np.uint32), 1 if parts.count > 1 else BEYOND
        start = kernels.stepping().Search
        self._searches = parts.each(
            lambda own: start(self.labels, own.start, own.stop - own.start, source, shift),
            parts.slices(nodes),
        )

    def extend(self, arcs: Sequence[InArcs]) -> None:
        """Adds arcs to each of this rank's parts, also after a run."""
        wanted = self._wanted_elsewhere(arcs)
        self._parts.each(lambda search, own: search.extend(own, wanted), self._searches, arcs)
        self.least = 0

    def run(self, until: int = BEYOND, expansions: float = math.inf) -> None:
        """Until the labels below that one are final, or about so many nodes have been expanded."""
        expanded = 0
        while self.least < until and expanded < expansions:
            limit = min(self.least + self._delta, until - 1)
            done = self._advance(self._news, limit)
            if done.repeated > max(_WASTE * done.expanded, _ROUND_TIME * self._parts.count):
                self._delta = max(1, min(self._delta, done.furthest - self.least) // 2)
            elif not done.is_full:
                self._delta = min(2 * self._delta, BEYOND)
            self._news, self.least = done.news, done.least
            expanded += done.expanded - done.repeated
            self._report(expanded / self._nodes)

    def origins(self) -> tuple[Array, list[Array]]:
        """The tail of the arc that gave each node its label, and part by part those arcs' edges."""
        parts = self._parts
        tails = parts.new(self._nodes, np.int32)

        def fill(search: PartSearch, own: slice) -> Array:
            edges = np.empty(own.stop - own.start, np.int64)
            search.origins(tails[own], edges)
            return edges

        edges = parts.each(fill, self._searches, parts.slices(self._nodes))
        parts.broadcast(tails)
        return tails, edges

    def _wanted_elsewhere(self, arcs: Sequence[InArcs]) -> Array:
        """A bit for each node that is a tail in another part than its own."""
        wanted = np.zeros(self._nodes // 64, np.uint64)
        for each, own in zip(arcs, self._parts.slices(len(wanted)), strict=True):
            tails = each.tails()
            tails[own] = 0
            wanted |= tails
        return self._parts.team.allreduce(wanted, "bor")

    def _advance(self, news: Array, limit: int) -> _Round:
        team, (bridges, cost) = self._parts.team, divmod(limit, BRIDGE)
        done = self._parts.each(
            lambda search: search.advance(news, bridges, cost, ARCS_PER_ROUND), self._searches
        )
        mine = np.array([(len(words), *counts) for words, *counts in done], np.int64)
        table = np.empty((self._parts.count, mine.shape[1]), np.int64)
        table[self._parts.mine] = mine
        self._parts.broadcast(table)
        starts = offsets_of(table[:, 0])
        news = np.empty(starts[-1], np.uint32)
        for part, (words, *_) in zip(self._parts.mine, done, strict=True):
            news[starts[part] : starts[part + 1]] = words
        team.complete(news, starts[self._parts.firsts])
        _, expanded, repeated, full, *labels = table.T.tolist()
        least, furthest = min(zip(*labels[:2], strict=True)), max(zip(*labels[2:], strict=True))
        return _Round(
            news=news,
            expanded=sum(expanded),
            repeated=sum(repeated),
            is_full=any(full),
            least=label(*least),
            furthest=label(*furthest),
        )
