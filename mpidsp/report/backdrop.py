"""The edges to draw behind a result: all of them, unless they would only blacken the picture."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array, offsets_of
from ..graph import CostMatrix, Edges, Graph
from ..graph.tiles import read_tiles
from ..results.batches import batches
from ..results.data import ResultData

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


def links_used(
    result: ResultData, runs: Sequence[range], budget: float = np.inf
) -> tuple[Edges, bool]:
    """The links along these rows' paths, at no cost, and whether all rows were read.

    `budget` limits the vertices of paths that are read.
    """
    known = np.empty((3, 0), np.int64)
    for _, columns in batches(result, runs):
        if budget <= 0:
            return _as_edges(known), False
        result.require_vertices(columns, "paths/vertices")
        vertex, edge = columns["paths/vertices"], columns["paths/edges"]
        is_step = np.ones(len(vertex) + 1, bool)
        is_step[offsets_of(columns["paths/lengths"])] = False
        at = np.flatnonzero(is_step)
        known = np.hstack([known, [vertex[at - 1], vertex[at], edge[at]]])
        known = known[:, np.unique(known[2], return_index=True)[1]]
        budget -= len(vertex) + result.is_compact * result.vertices.count
    return _as_edges(known), True


def _as_edges(rows: Array) -> Edges:
    return Edges(tail=rows[0], head=rows[1], cost=np.zeros(rows.shape[1]), index=rows[2])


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
    everything, tails, heads = slice(0, matrix.n), [], []
    least = np.full((matrix.n, most or 0), np.inf)
    nearest = np.zeros(least.shape, np.int64)
    for tile in read_tiles(matrix, directed, everything, everything):
        is_loop = np.eye(len(tile.values), tile.values.shape[1], tile.diagonal, dtype=bool)
        cost = np.where(is_loop | tile.is_absent(), np.inf, tile.values)
        if most is None:
            tail, head = np.nonzero(cost != np.inf)
            tails.append(tail + tile.rows.start)
            heads.append(head + tile.columns.start)
        else:
            _keep_cheapest(least[tile.rows], nearest[tile.rows], cost, tile.columns.start)
    if most is None:
        tail, head = np.concatenate(tails), np.concatenate(heads)
        order = np.argsort(tail, kind="stable")
        return tail[order], head[order]
    return np.nonzero(least != np.inf)[0], nearest[least != np.inf]


def _keep_cheapest(least: Array, nearest: Array, cost: Array, first_head: int) -> None:
    """Update each row's least costs, and their heads, with more columns. Earlier ones win ties."""
    rows, most = np.arange(len(cost)), least.shape[1]
    cost, earlier = np.hstack([least, cost]), nearest.copy()
    for place in range(most):
        best = cost.argmin(axis=1)
        least[:, place] = cost[rows, best]
        kept = earlier[rows, np.minimum(best, most - 1)]
        nearest[:, place] = np.where(best < most, kept, first_head + best - most)
        cost[rows, best] = np.inf
