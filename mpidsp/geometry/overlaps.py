"""Links that are drawn over the same points, and the pairs of paths that use two of them.

Two links overlap along a stretch if their lines have two consecutive points in common. Paths that
may share no site may share no single point either, unless both lines end there. Only drawn points
are compared, which takes a sort. `corridor.py` finds the lines that merely come close.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, distinct, distinct_pairs, matches, owners_of
from ..graph import Edges, Graph, pairing
from ..graph.details import Lines
from .earth import with_one_dateline

_DECIMALS = 8  # a millimetre, in degrees


@dataclass(frozen=True, eq=False)
class Overlaps:
    """A spot is a stretch or a point that several links run over. The arrays list its links."""

    graph: Graph
    link: Array
    """Ascending."""
    spot: Array
    ends_there: Array

    @classmethod
    def of(cls, graph: Graph, disjoint: str) -> Overlaps | None:
        """None if no two links overlap."""
        if graph.details.lines is None or graph.is_matrix:
            return None
        edge, point, is_end = _drawn_points(graph, graph.details.lines)
        link = graph.link_table.link(edge)
        steps = np.flatnonzero((edge[:-1] == edge[1:]) & (point[:-1] != point[1:]))
        low, high = np.sort([point[steps], point[steps + 1]], axis=0)
        spot, member = len(point) + _codes(low * len(point) + high), 2 * link[steps]
        if disjoint == "vertex":
            spot, member = np.append(spot, point), np.append(member, 2 * link + is_end)
        member, spot = _shared(spot, member)
        return cls(graph, member // 2, spot, member % 2 == 1) if len(spot) else None

    def in_rows(self, edges: Array, path: Array, k: int) -> tuple[Array, Array]:
        """The rows whose paths overlap, and pairs of links at which they do, ascending.

        `path` numbers the path of each edge, with k paths to a row. A link that several paths take
        is passed over, since the row reports it as shared.
        """
        links = self.graph.link_table.link(edges)
        steps, members = matches(links, self.link, is_sorted=True)
        path, link, spot = path[steps], self.link[members], self.spot[members]
        use = _codes(path // k * (self.link[-1] + 1) + link)
        is_own = np.bincount(use[_first_of_each(use * k + path % k)])[use] == 1
        path, link, members = path[is_own], link[is_own], members[is_own]
        meeting = path // k * (self.spot.max() + 1) + spot[is_own]
        one, other = _clashes(meeting, path, self.ends_there[members])
        return distinct(path[one] // k), _pairs(link[one], link[other])

    def in_paths(self, paths: list[list[int]]) -> Array:
        """The same pairs of links for one row, given each path's edges."""
        if sum(not self._edges.isdisjoint(edges) for edges in paths) < 2:
            return np.empty((0, 2), np.int64)
        path = owners_of(np.array(list(map(len, paths))))
        return self.in_rows(np.concatenate(paths).astype(np.int64), path, len(paths))[1]

    def pairs(self) -> Array:
        """Pairs of links that overlap, ascending. Every link that overlaps another is in one."""
        one, other = _clashes(self.spot, self.link, self.ends_there)
        return _pairs(self.link[one], self.link[other])

    def called(self, pair: Array) -> str:
        """Two links, each by its id or number and its ends."""
        links, name = self.graph.link_table, self.graph.vertices.display
        named = zip(links.called(pair.tolist()), *links.ends(pair), strict=True)
        return " and ".join(f"{word} ({name(tail)} - {name(head)})" for word, tail, head in named)

    @cached_property
    def _edges(self) -> frozenset[int]:
        return frozenset(self.graph.link_table.with_twins(self.link).tolist())


def _drawn_points(graph: Graph, lines: Lines) -> tuple[Array, Array, Array]:
    """For each point of an edge in use: the edge, a number for the place, and if it ends there."""
    edge = owners_of(np.diff(lines.offsets))
    place = _codes(with_one_dateline(lines.points).round(_DECIMALS) @ [1, 1j])
    is_end = (place == place[lines.offsets[edge]]) | (place == place[lines.offsets[edge + 1] - 1])
    assert isinstance(graph.links, Edges)
    is_used = np.isin(edge, graph.links.ids()[graph.links.tail != graph.links.head])
    return edge[is_used], _codes(place[is_used]), is_end[is_used]


def _shared(spot: Array, member: Array) -> tuple[Array, Array]:
    """(member, spot), ascending, for the spots at which links clash: one for each set of members.

    A member is twice its link, plus 1 if the link ends at the spot.
    """
    spot, member = distinct_pairs(spot, member)
    one, _ = _clashes(spot, member // 2, member % 2)
    is_kept = np.isin(spot, spot[one])
    spot, member = _codes(spot[is_kept]), member[is_kept]
    digests = np.zeros(spot.max(initial=-1) + 1, np.uint64)
    np.add.at(digests, spot, pairing.mixed(member + 1))
    is_kept = np.isin(spot, _first_of_each(digests))
    return distinct_pairs(member[is_kept], spot[is_kept])


def _clashes(spot: Array, owner: Array, ends_there: Array) -> tuple[Array, Array]:
    """Positions of the first to pass through each spot, and of those with another owner there."""
    order = np.lexsort((ends_there, spot))
    first = order[spot[order].searchsorted(spot[order])]
    clash = (ends_there[first] == 0) & (owner[first] != owner[order])
    return first[clash], order[clash]


def _pairs(one: Array, other: Array) -> Array:
    return np.column_stack(distinct_pairs(np.minimum(one, other), np.maximum(one, other)))


def _codes(values: Array) -> Array:
    return np.unique(values, return_inverse=True)[1]


def _first_of_each(values: Array) -> Array:
    return np.unique(values, return_index=True)[1]
