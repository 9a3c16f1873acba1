"""What an engine is given to do, and what it gives back. Costs are in the user's units."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..graph.details import Route
from .trees import Trees


class Task(NamedTuple):
    """Some sources to solve, and this rank's share of their rows."""

    sources: range
    """Positions in `Rows.sources`."""
    parts: list[slice]
    compact: bool
    """Whether the trees are wanted in place of the paths."""
    is_last: bool = False


class Pairs(NamedTuple):
    """One entry for each row."""

    source: Array
    sink: Array
    found: Array
    cost: Array
    shortest: Array
    shared: Array | None


class Paths(NamedTuple):
    """k paths for each row. Their vertices and edges stand end to end."""

    lengths: Array
    cost: Array
    vertices: Array
    edges: Array
    """The edge that reaches each vertex, and -1 at a path's start."""

    @classmethod
    def of(cls, routes: Sequence[Route | None], cost: Array) -> "Paths":
        """None stands for a path that is not there."""
        there = [route for route in routes if route]
        return cls(
            lengths=np.array([len(route.vertices) if route else 0 for route in routes], np.int64),
            cost=cost,
            vertices=np.array([v for route in there for v in route.vertices], np.int64),
            edges=np.array([e for route in there for e in (-1, *route.edges)], np.int64),
        )


class Cuts(NamedTuple):
    """A list of single points of failure for each row, end to end."""

    lengths: Array
    tail: Array
    head: Array
    edge: Array


class Risks(NamedTuple):
    """For each row, the groups that its paths share, or that stand in the way of a pair."""

    lengths: Array
    group: Array
    unavoidable: Array


class Answers(NamedTuple):
    """Consecutive rows, with either their paths and cuts or the trees of their sources."""

    first_row: int
    pairs: Pairs
    paths: Paths | None = None
    cuts: Cuts | None = None
    risks: Risks | None = None
    first_tree: int = 0
    trees: Trees | None = None
    """Each column has a row for each source. Or else it is a flat run of such rows' entries, and
    `first_tree` counts entries too."""
    further: Mapping[str, Array] = {}
    """The columns that only some questions have, by their names in `results/columns.py`."""
