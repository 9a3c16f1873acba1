"""What every engine produces, and all that is needed to build any pair: T, T′ and p."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Array


class Trees(NamedTuple):
    """One entry for each vertex of the network; several sources' trees may stand end to end.

    `parent` is -1 at the source and where a vertex cannot be reached, and the other columns mean
    nothing there. Behind a bridge, T′ is that of the graph in which tree edges may be used twice
    at a penalty that outweighs every path; the penalties are counted apart, in `bridges`.
    """

    parent: Array
    """In T."""
    edge: Array
    """From the parent."""
    distance: Array
    """d, in integer costs."""
    second_parent: Array
    """q, the parent in T′."""
    second_tail: Array
    """p, the tail of the edge of G behind T′'s edge."""
    second_edge: Array
    """From p."""
    second_distance: Array
    """d′. The pair costs 2 d + d′."""
    bridges: Array
    """How many arcs every path to the vertex must use. A disjoint pair exists where it is 0."""

    @classmethod
    def empty(cls, size: int) -> Trees:
        return cls(*(np.empty(size, cls.dtype(column)) for column in cls._fields))

    @staticmethod
    def dtype(column: str, of_edges: type[np.integer] = np.int32) -> type[np.integer]:
        if column.endswith("edge"):
            return of_edges
        return np.int64 if column.endswith("distance") else np.int32

    def for_kernels(self) -> Trees:
        """They take 32-bit edge numbers. In place of longer ones, v's edges are 2 v and 2 v + 1."""
        if self.edge.dtype == np.int32:
            return self
        first = 2 * np.arange(len(self.edge), dtype=np.int32)
        second = first + (self.second_edge != self.edge)
        return self._replace(
            edge=np.where(self.edge < 0, np.int32(-1), first),
            second_edge=np.where(self.second_edge < 0, np.int32(-1), second),
        )

    def edges_from_kernels(self, edges: Array) -> Array:
        if self.edge.dtype == np.int32:
            return edges
        vertex, is_second = np.divmod(edges, 2)
        return np.select(
            [edges < 0, is_second > 0], [-1, self.second_edge[vertex]], self.edge[vertex]
        )

    def part(self, sources: int | slice) -> Trees:
        """Some rows of each column, where it has one for each source; or else some entries."""
        return Trees(*(column[sources] for column in self))


STORED_COLUMNS = Trees._fields[:-1]
"""Those that a compact result keeps. Tracing finds the bridges again."""
