"""Which edges are one link, and each link's arcs, ends, id and risk groups.

An edge is what results count: a row of a list, or an entry of a matrix. A link is what one cut
takes out. Most links are one edge. Two edges are one link, and are called twins, if they are

- the two entries of an undirected matrix that mirror each other, or
- the two directions of a two-way link in a directed list. `pairing.py` finds those.

A link goes by the lower of its edges' numbers. Nothing here is stored for a list without twins, and
only `ends` and `between` look at the edges, of which they may be given any part.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, distinct, distinct_pairs, matches
from .details import JOINED, Details
from .edges import Edges
from .matrix import CostMatrix


def matrix_edge(tail: Any, head: Any, n: int) -> Any:
    """The edge number of an entry of a matrix, or of several."""
    return np.asarray(tail, np.int64) * n + head


@dataclass(frozen=True, eq=False)
class LinkTable:
    """A negative edge number stands for no edge, and is passed through."""

    n: int
    directed: bool
    is_matrix: bool
    details: Details
    edges: Edges | CostMatrix | None
    """None for a result, which does not hold its graph."""

    @property
    def has_twins(self) -> bool:
        return self._is_mirrored or self.details.link is not None

    @property
    def has_ids(self) -> bool:
        return self.details.name is not None

    def digest(self) -> int:
        """Tells apart graphs that differ only in their twins."""
        first = self.details.link
        if first is None:
            return 0
        seconds = np.flatnonzero(first != np.arange(len(first)))
        return zlib.crc32(np.append(seconds, first[seconds]).astype("<i8").tobytes())

    def twin(self, edges: ArrayLike) -> Array:
        """The other edge of each edge's link; or the same one, if the link has no other."""
        edges = np.asarray(edges, np.int64)
        if self._is_mirrored:
            tail, head = np.divmod(edges, self.n)
            return np.where(edges < 0, edges, matrix_edge(head, tail, self.n))
        if self.details.link is None:
            return edges
        is_listed = (edges >= 0) & (edges < len(self._twins))
        return np.where(is_listed, self._twins.take(edges, mode="clip"), edges)

    def link(self, edges: ArrayLike) -> Array:
        """A number for each edge that is the same for twins."""
        return np.minimum(edges, self.twin(edges)) if self.has_twins else np.asarray(edges)

    def with_twins(self, edges: ArrayLike) -> Array:
        """All edges of these edges' links, ascending."""
        return distinct(np.append(self.twin(edges), np.asarray(edges, np.int64)))

    def is_two_way(self, edge: int) -> bool:
        return not self.directed or bool(self.twin(edge) != edge)

    def ends(self, edges: ArrayLike) -> tuple[Array, Array]:
        """Each edge's tail and head, or -1 where there is no edge of that number."""
        edges = np.asarray(edges, np.int64)
        if self.is_matrix:
            tail, head = np.divmod(edges, self.n)
            is_there = (edges >= 0) & (tail < self.n)
            return np.where(is_there, tail, -1), np.where(is_there, head, -1)
        assert isinstance(self.edges, Edges)
        rows = self.edges.rows_of(edges)
        tail, head, is_there = np.full_like(edges, -1), np.full_like(edges, -1), rows >= 0
        tail[is_there] = self.edges.tail[rows[is_there]]
        head[is_there] = self.edges.head[rows[is_there]]
        return tail, head

    def arcs(self, edges: ArrayLike) -> Iterator[tuple[int, int, int]]:
        """The (tail, head, edge) of each direction of these edges' links."""
        edges = self.with_twins(edges)
        tails, heads = self.ends(edges)
        for tail, head, edge in zip(tails.tolist(), heads.tolist(), edges.tolist(), strict=True):
            if tail >= 0:
                yield tail, head, edge
                if not self.directed and not self.is_matrix:
                    yield head, tail, edge

    def between(self, tail: int, head: int) -> list[int]:
        """The edges that lead from one vertex to another, cheapest first."""
        if tail == head:
            return []
        if isinstance(self.edges, CostMatrix):
            is_there = self.edges.has(tail, head)
            is_there = is_there or (not self.directed and self.edges.has(head, tail))
            return [int(matrix_edge(tail, head, self.n))] if is_there else []
        assert self.edges is not None
        found = self.edges.leading(tail, head)
        if not self.directed:
            found += self.edges.leading(head, tail, backwards=True)
        return [edge for cost, edge in sorted(found) if cost != np.inf]

    def id(self, edge: int) -> str | None:
        """What the file calls an edge, if it gave it an id."""
        names = self.details.name
        return (names[edge] or None) if names is not None and 0 <= edge < len(names) else None

    def link_id(self, edge: int) -> str | None:
        """The same for its whole link, whose two directions may have ids of their own."""
        ids = map(self.id, self.with_twins(edge).tolist()) if self.has_ids else ()
        return JOINED.join(dict.fromkeys(filter(None, ids))) or None

    def called(self, edges: Iterable[int]) -> list[str]:
        """An edge without an id goes by its number."""
        return [self.id(edge) or f"#{edge}" for edge in edges]

    def groups_of(self, edges: Array) -> tuple[Array, Array]:
        """Each (position in `edges`, risk group) such that the group has that edge's link."""
        group, member = self.memberships.T
        places, rows = matches(edges, member, is_sorted=True)
        return places, group[rows]

    @cached_property
    def memberships(self) -> Array:
        """Distinct (group, edge) rows, by edge. A group that has an edge also has its twin."""
        if self.details.groups is None:
            return np.empty((0, 2), np.int64)
        group, edge = self.details.groups.edges.T
        edge, group = distinct_pairs(np.append(edge, self.twin(edge)), np.tile(group, 2))
        return np.column_stack([group, edge])

    @property
    def _is_mirrored(self) -> bool:
        return self.is_matrix and not self.directed

    @cached_property
    def _twins(self) -> Array:
        first = self.details.link
        assert first is not None
        twins = first.astype(np.int64)
        seconds = np.flatnonzero(first != np.arange(len(first)))
        twins[first[seconds]] = seconds
        return twins
