"""What one row says: its paths, and beyond them its proof, its groups and its route in service."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from ..arrays import Array
from ..paths.question import Question
from ..paths.risks import GroupFinder, in_several
from ..text import counted

_NO_SUMS: Mapping[str, float] = MappingProxyType({})


class Cut(NamedTuple):
    """An edge that every path must cross; or such a vertex, with tail = head and edge = -1."""

    tail: int
    """The index of the vertex where it starts."""
    head: int
    """The index of the vertex where it ends."""
    edge: int
    """The edge's number."""

    @property
    def ends(self) -> list[int]:
        """The one vertex, or the edge's two."""
        return [self.tail] if self.edge < 0 else [self.tail, self.head]


class Pair(NamedTuple):
    """One row of a result. Its lists have an entry for each path found, cheapest first.

    A route in service comes before its backup, whatever it costs. With hubs, `source` is the first
    hub, and each path starts at its own.
    """

    source: int
    """The source's index."""
    sink: int
    """The sink's index."""
    found: int
    """How many paths there are, from 0 to k."""
    cost: float
    """Of all k paths together; inf if fewer were found."""
    shortest: float
    """The cost of a shortest path, which need not be one of the k."""
    shared: int
    """How many edges and vertices the paths share; 0 without `allow_shared`."""
    paths: list[list[int]]
    """Vertex indices, from the source to the sink."""
    names: list[list[str]]
    """The same vertices, as `Vertices.display` calls them."""
    edges: list[list[int]]
    """The input edges along each path: one fewer than it has vertices."""
    costs: list[float]
    """Of each path."""
    cuts: list[Cut]
    """The single points of failure, in order from the source."""

    def _repr_html_(self) -> str:
        return pair_card(self)


class _PresentBackup(NamedTuple):
    path: list[int]
    """Its vertices, as indices."""
    names: list[str]
    """The same vertices, by name."""
    edges: list[int]
    """The numbers of its edges."""
    cost: float
    """Its cost; inf if an outage breaks it."""
    shared_edges: list[int]
    """Of this path: those on a link that the route uses too, in either direction."""
    shared_sites: list[str]
    """The sites that both pass between their two ends."""
    shared_groups: list[str]
    """The risk groups that both touch."""


class PresentBackup(_PresentBackup):
    """The backup that a route in service has now, and what the two have in common.

    Programs unpack and compare these tuples, so what is new stands beside the tuple's fields.
    """

    sums: Mapping[str, float] = _NO_SUMS
    """By the name of each of the question's limits; inf if an outage breaks it."""


class _Protection(NamedTuple):
    proven: bool
    """That no pair is better, or that there is none. If not, a row without a pair may have one."""
    bound: float
    """A lower bound on the best pair's cost; the row's cost where it is proven."""
    groups: list[list[str]]
    """The risk groups of each path, in the order met."""
    shared_groups: list[str]
    """Those that several paths touch."""
    unavoidable: list[str]
    """With `srlg`: groups that no path avoids. A row that has cuts may have more than these."""
    conflicting: list[str]
    """Or else, as the reason for no pair: groups that cannot all be kept apart."""
    name: str | None = None
    """Of the route in service. This and the next two are None without `existing`."""
    present: PresentBackup | None = None
    """The backup that the file of routes gave, if it gave one."""
    best_cost: float | None = None
    """Of the best pair found if both paths are free; inf if none was found."""


class Protection(_Protection):
    """Goes with a row's `Pair`. Groups are given by name. The sums are no part of the tuple."""

    limits: Mapping[str, float] = _NO_SUMS
    """By name, the limits that this row has, in the units of `Question.limit`."""
    sums: Sequence[Mapping[str, float]] = ()
    """With limits, for each path found: its sum for each limit of the question, by name."""
    least: Mapping[str, float] = _NO_SUMS
    """The least that any path has of each of those sums, taken by itself; inf if there is none."""

    @classmethod
    def of(cls, pair: Pair, finder: GroupFinder) -> Protection:
        """All that the paths themselves tell, for a row that is proved."""
        groups = list(map(finder.along, pair.paths, pair.edges))
        return cls(
            proven=True,
            bound=pair.cost,
            groups=groups,
            shared_groups=in_several(groups),
            unavoidable=finder.of_cuts(pair.cuts) if finder.question.srlg else [],
            conflicting=[],
        )

    def with_reasons(self, unavoidable: list[str], blocking: list[str]) -> Protection:
        """Adds the groups that a search found no path to avoid, and those that allow no pair."""
        return self._replace(
            unavoidable=list(dict.fromkeys(unavoidable + self.unavoidable)),
            conflicting=[group for group in blocking if group not in unavoidable],
        )

    def with_sums(
        self, question: Question, limits: Array, sums: Iterable[Array], least: Array
    ) -> Protection:
        """Each array has a value for each limit of the question. `sums` has the paths found."""
        other = self._replace()
        other.limits = {name: x for name, x in by_limit(question, limits).items() if x < math.inf}
        other.sums = [by_limit(question, of_path) for of_path in sums]
        other.least = by_limit(question, least)
        return other


def by_limit(question: Question, values: Array) -> dict[str, float]:
    return {limit.name: float(x) for limit, x in zip(question.limit, values, strict=True)}


def pair_card(
    pair: Pair, title: str | None = None, warnings: Iterable[str] = (), sums: Sequence[str] = ()
) -> str:
    """What a notebook shows. `sums` has words for each path's, if there are limits."""
    from ..markup import card, table

    if title is None and pair.found:
        total = "too few found" if pair.cost == math.inf else f"{pair.cost:,.7g} in all"
        title = f"{counted(pair.found, 'path')} to {pair.names[0][-1]}: {total}"
    elif title is None:
        title = "No path leads to this sink" if pair.shortest == math.inf else "No path qualifies"
    lines = []
    if pair.cuts and pair.found:
        name = dict(zip(pair.paths[0], pair.names[0], strict=True))
        cuts = (" - ".join(name.get(vertex, "?") for vertex in cut.ends) for cut in pair.cuts)
        lines.append(f"Every path must cross: {'; '.join(cuts)}")
    if pair.shared:
        lines.append(f"Links or sites that the paths share: {pair.shared:,}")
    rows = (
        [str(j + 1), f"{cost:,.7g}", f"{len(names) - 1:,}", " > ".join(names), *sums[j : j + 1]]
        for j, (cost, names) in enumerate(zip(pair.costs, pair.names, strict=True))
    )
    heading, sides = ["path", "cost", "links", "route"], ">>><"
    if sums:
        heading, sides = [*heading, "sums"], f"{sides}<"
    return card(title, lines, warnings, table(heading, rows, sides))
