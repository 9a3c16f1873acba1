"""Graphs from SciPy and NetworkX objects. Neither library is imported."""

from __future__ import annotations

from typing import Any

from ..errors import InputError
from .model import Graph


def from_scipy(matrix: Any, **options: Any) -> Graph:
    """Entries that a COO matrix repeats stay parallel edges; they are not summed."""
    if not hasattr(matrix, "tocoo"):
        kind = type(matrix).__name__
        raise InputError(f"expected a SciPy sparse matrix, not a {kind}; see Graph.from_matrix")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the cost matrix must be square, but has shape {matrix.shape}")
    entries = matrix.tocoo(copy=True)
    tail, head, cost = entries.row, entries.col, entries.data
    if matrix.format == "bsr":  # its blocks are padded with zeros that nobody stored
        tail, head, cost = (column[entries.data != 0] for column in (tail, head, cost))

    def place(i: int) -> str:
        return f"row {tail[i]}, column {head[i]}"

    return Graph.from_edges(tail, head, cost, n=matrix.shape[0], place=place, **options)


def from_networkx(
    graph: Any, cost: str | None, directed: bool | None, keep_both_ways: bool
) -> Graph:
    """Attributes mean what they would in a GraphML file of the same graph."""
    from ..formats.options import ReadOptions
    from ..formats.records import Records

    if not all(hasattr(graph, name) for name in ("is_directed", "nodes", "edges")):
        raise InputError(f"expected a NetworkX graph, not a {type(graph).__name__}")
    options = ReadOptions.of({"cost": cost, "directed": directed, "keep_both_ways": keep_both_ways})
    records = Records(lambda item: f"{item[0]} {item[1]!r}")
    names = {}
    for node, attributes in graph.nodes(data=True):
        names[node] = str(node)
        records.add_node(names[node], attributes, ("node", node))
    for tail, head, attributes in graph.edges(data=True):
        records.add_edge(names[tail], names[head], attributes, ("edge", (tail, head)))
    return records.graph(options, directed=graph.is_directed())
