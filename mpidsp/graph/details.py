"""What planners know of links and demands beside their ends: ids, drawn routes, groups, volumes.

A link is known here by its edge number, the one that results use.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array, matches, offsets_of
from .measures import Limit, Measure, changed

JOINED = "|"
"""Stands between the ids of two opposite entries that are one link."""


class Lines(NamedTuple):
    """Drawn routes, end to end. Each runs from its edge's tail to its head, or is empty."""

    offsets: Array
    points: Array
    """(x, y) rows."""

    @classmethod
    def of(cls, lines: Iterable[Array | Sequence[Sequence[float]]]) -> Lines:
        arrays = [np.asarray(line, float).reshape(-1, 2) for line in lines]
        lengths = np.array([len(line) for line in arrays], np.int64)
        return cls(offsets_of(lengths), np.concatenate([np.empty((0, 2)), *arrays]))

    def line(self, edge: int) -> Array:
        return self.points[self.offsets[edge] : self.offsets[edge + 1]]


class Groups(NamedTuple):
    """Shared-risk groups: the sets of links and sites that one event takes out."""

    name: Sequence[str]
    edges: Array
    """Distinct (group, edge number) rows, sorted."""
    vertices: Array
    """The same for sites."""

    @classmethod
    def of(
        cls, edges: Iterable[tuple[str, int]], vertices: Iterable[tuple[str, int]] = ()
    ) -> Groups | None:
        """From (group's name, member) pairs. None if there are none."""
        numbers: dict[str, int] = {}
        tables = [
            distinct_rows([(numbers.setdefault(name, len(numbers)), m) for name, m in members])
            for members in (edges, vertices)
        ]
        return cls(list(numbers), *tables) if numbers else None


@dataclass(frozen=True, eq=False)
class Details:
    """Change one with `replace`, which carries the other fields along."""

    name: Sequence[str] | None = None
    """Each link's id in the file, which may be empty or repeated."""
    lines: Lines | None = None
    groups: Groups | None = None
    link: Array | None = None
    """Where two arcs of a directed list are one link: for each edge, the first of its link.

    Edges beyond its end are links of their own. `LinkTable` answers all questions about it.
    """
    measures: Mapping[str, Measure] = field(default_factory=dict)
    """By title, the columns of numbers that a limit may add up."""
    unread: Sequence[str] = ()
    """The titles of other columns, which become measures only if they are named when read."""
    texts: Sequence[str] = ()
    """Those of them that are known to hold no amounts."""

    def links(self, edges: Array) -> Array:
        """Each edge's entry in `link`."""
        if self.link is None:
            return edges
        return np.where(edges < len(self.link), self.link.take(edges, mode="clip"), edges)

    def take(self, edges: Array, turned: Array | None = None) -> Details:
        """For a new list of edges, each a copy of one of these, and `turned` round or not."""
        name, lines, groups = self.name, self.lines, self.groups
        if name is not None:
            name = [name[edge] for edge in edges.tolist()]
        if lines is not None:
            steps = np.ones(len(edges), int) if turned is None else np.where(turned, -1, 1)
            lines = Lines.of(lines.line(e)[::step] for e, step in zip(edges, steps, strict=True))
        if groups is not None:
            rows, copies = matches(groups.edges[:, 1], edges)
            members = np.column_stack([groups.edges[rows, 0], copies])
            groups = groups._replace(edges=distinct_rows(members))

        def taken(values: Array) -> Array:
            rows = values[edges]
            return rows if turned is None else np.where(turned[:, None], rows[:, ::-1], rows)

        link = first_arcs(self.links(edges))
        return replace(self.with_values(taken), name=name, lines=lines, groups=groups, link=link)

    def renumbered(self, numbers: Array) -> Details:
        """For the same edges, of which edge i now has the number `numbers[i]`. These ascend."""
        name, lines, groups, link = self.name, self.lines, self.groups, self.link
        size = int(numbers[-1]) + 1
        if name is not None:
            words = np.full(size, "", object)
            words[numbers[: len(name)]] = name
            name = words.tolist()
        if lines is not None:
            lengths = np.zeros(size, np.int64)
            lengths[numbers[: len(lines.offsets) - 1]] = np.diff(lines.offsets)
            lines = Lines(offsets_of(lengths), lines.points)
        if groups is not None:
            group, member = groups.edges.T
            groups = groups._replace(edges=np.column_stack([group, numbers[member]]))
        if link is not None:
            firsts, link = numbers[link], np.arange(size)
            link[numbers[: len(firsts)]] = firsts

        def spread(values: Array) -> Array:
            rows = np.full((size, 2), np.nan)
            rows[numbers[: len(values)]] = values[: len(numbers)]
            return rows

        return replace(self.with_values(spread), name=name, lines=lines, groups=groups, link=link)

    def merged(self, kept: Array, dropped: Array) -> Details:
        """Each `dropped` entry is the same link as a `kept` one, which gets its id and groups."""
        name, groups = self.name, self.groups
        if name is not None:
            name = list(name)
            for one, other in zip(kept.tolist(), dropped.tolist(), strict=True):
                name[one] = JOINED.join(dict.fromkeys(filter(None, (name[one], name[other]))))
        if groups is not None:
            members = groups.edges.copy()
            twin = np.arange(max(members[:, 1].max(initial=0), dropped.max(initial=0)) + 1)
            twin[dropped] = kept
            members[:, 1] = twin[members[:, 1]]
            groups = groups._replace(edges=distinct_rows(members))
        return replace(self, name=name, groups=groups, link=None)

    def paired(self, kept: Array, dropped: Array) -> Details:
        """`merged`, where each `dropped` entry is the way back of the `kept` one."""

        def both_ways(values: Array) -> Array:
            rows = values.copy()
            rows[kept, 1] = values[dropped, 0]
            return rows

        return self.merged(kept, dropped).with_values(both_ways)

    def with_values(self, change: Callable[[Array], Array]) -> Details:
        """With the same change to the values of every measure."""
        measures = changed(self.measures, lambda each: each._replace(values=change(each.values)))
        return replace(self, measures=measures)


class DemandDetails(NamedTuple):
    """One entry for each row of a graph's demands."""

    name: Sequence[str] | None = None
    volume: Array | None = None
    volume_name: str = "volume"
    limits: Mapping[Limit, Array] = {}
    """For each sum that some demand limits: every demand's value, which is inf if it has none."""

    def take(self, rows: list[int]) -> DemandDetails:
        """For some of the demands."""
        return DemandDetails(
            name=self.name and [self.name[row] for row in rows],
            volume=None if self.volume is None else self.volume[rows],
            volume_name=self.volume_name,
            limits={limit: values[rows] for limit, values in self.limits.items()},
        )


class Route(NamedTuple):
    vertices: list[int]
    edges: list[int]
    """One fewer than the vertices."""


class Service(NamedTuple):
    """A route in service, and the backup that it has now, if that is known."""

    name: str
    route: Route
    backup: Route | None = None


def first_arcs(links: Array) -> Array | None:
    """`Details.link`, from any numbers that are equal for the edges of one link."""
    _, first, same = np.unique(links, return_index=True, return_inverse=True)
    return first[same] if len(first) < len(links) else None


def distinct_rows(rows: Array | Sequence[tuple[int, int]]) -> Array:
    return np.unique(np.array(rows, np.int64).reshape(-1, 2), axis=0)
