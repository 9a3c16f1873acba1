"""How a user may steer the reading of a graph file."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of `read_graph`. Each is also a command-line option, and all fit in JSON."""

    format: str | None = None
    """The file's format, where its name and content do not tell."""
    cost: str | None = None
    """The cost column or attribute; "hops"; or "geo" for great-circle km."""
    directed: bool | None = None
    """Overrides the file."""
    keep_both_ways: bool = False
    """Keep an undirected link that is listed both ways as two parallel links."""
    no_edge: float | None = None
    """The value that means "no edge" in a matrix, besides inf."""
    transpose: bool = False
    """A matrix has row = head, column = tail."""
    one_based: bool = False
    """Vertex ids in an HDF5 file start at 1."""
    dataset: str | None = None
    """The HDF5 dataset that holds the matrix, or the group that holds the edges."""
