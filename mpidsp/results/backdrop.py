"""The edges to draw behind a result: all of them, unless they would only blacken the picture."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Array, spans
from ..graph import CostMatrix, Edges, Graph
from ..graph.tiles import read_tiles

_ALWAYS_DRAWN, _DENSE_ABOVE, _CHEAPEST = 500, 8, 3  # edges; edges per vertex; edges per vertex


class Backdrop(NamedTuple):
    tail: Array
    head: Array
    note: str | None = None
    """What was left out."""

    @classmethod
    def of(cls, graph: Graph, edges: int) -> Backdrop:
        """For a graph with that many edges."""
        most = _CHEAPEST if edges > max(_ALWAYS_DRAWN, _DENSE_ABOVE * graph.n) else None
        if isinstance(graph.links, Edges):
            tail, head = _of_list(graph.links, graph.directed, most)
        else:
            tail, head = _of_matrix(graph.links, graph.directed, most)
        note = f"Of {edges:,} edges, only each vertex's {most} cheapest are drawn."
        return cls(tail, head, note if most else None)


def _of_list(edges: Edges, directed: bool, most: int | None) -> tuple[Array, Array]:
    usable = (edges.tail != edges.head) & (edges.cost != np.inf)
    tail, head, cost = edges.tail[usable], edges.head[usable], edges.cost[usable]
    if most is None:
        return tail, head
    if not directed:
        tail, head, cost = np.append(tail, head), np.append(head, tail), np.append(cost, cost)
    order = np.lexsort((cost, tail))
    tail, head = tail[order], head[order]
    kept = np.arange(len(tail)) - tail.searchsorted(tail) < most
    return tail[kept], head[kept]


def _of_matrix(matrix: CostMatrix, directed: bool, most: int | None) -> tuple[Array, Array]:
    n, tails, heads = matrix.n, [], []
    for rows in spans(0, n, 2**21 // n):
        cost = np.empty((rows.stop - rows.start, n))
        for tile in read_tiles(matrix, directed, rows, slice(0, n)):
            within = slice(tile.rows.start - rows.start, tile.rows.stop - rows.start)
            cost[within, tile.columns] = np.where(tile.values == tile.marker, np.inf, tile.values)
        np.fill_diagonal(cost[:, rows], np.inf)
        kept = cost != np.inf
        if most is not None:
            np.put_along_axis(kept, np.argpartition(cost, most, axis=1)[:, most:], False, axis=1)
        tail, head = np.nonzero(kept)
        tails.append(tail + rows.start)
        heads.append(head)
    return np.concatenate(tails), np.concatenate(heads)
