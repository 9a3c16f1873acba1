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

    def part(self, sources: int | slice) -> Trees:
        """Of trees whose columns have a row for each source."""
        return Trees(*(column[sources] for column in self))


STORED_COLUMNS = Trees._fields[:-1]
"""Those that a compact result keeps. Tracing finds the bridges again."""
