"""A graph without some of its sites and links. What is left keeps its numbers."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .edges import Edges
from .graph import Graph
from .matrix import CostMatrix


class Exclusions(NamedTuple):
    vertices: Array
    edges: Array

    def applied(self, graph: Graph) -> Graph:
        """An excluded site stays a vertex, without any links."""
        stored, edges = graph.links, graph.link_table.with_twins(self.edges)
        is_out = np.zeros(graph.n, bool)
        is_out[self.vertices] = True
        if not isinstance(stored, Edges):
            tails, heads = graph.link_table.ends(edges)
            return replace(graph, links=_MatrixWithout(stored, is_out, tails, heads))

        def keeps(some: Edges) -> Array:
            return ~np.isin(some.ids(), edges) & ~is_out[some.tail] & ~is_out[some.head]

        return replace(graph, links=stored.where(keeps))


class _MatrixWithout(CostMatrix):
    def __init__(self, stored: CostMatrix, is_out: Array, tails: Array, heads: Array) -> None:
        # Signed integers keep all their digits, with a marker of their own for "no edge".
        is_integer = stored.dtype.kind == "i"
        dtype = np.dtype(np.int64 if is_integer else np.float64)
        super().__init__((stored.n, stored.n), dtype, -(2**63) if is_integer else None)
        self._stored, self._is_out, self._tails, self._heads = stored, is_out, tails, heads
        self.chunks, self.stamp = stored.chunks, stored.stamp

    def read(self, rows: slice, columns: slice) -> Array:
        stored = self._stored.read(rows, columns)
        is_there = self._stored.is_edge(stored) & ~self._is_out[rows, None] & ~self._is_out[columns]
        i, j = self._tails - rows.start, self._heads - columns.start
        inside = (i >= 0) & (i < len(stored)) & (j >= 0) & (j < stored.shape[1])
        is_there[i[inside], j[inside]] = False
        return np.where(is_there, stored.astype(self.dtype), self.no_edge or np.inf)

    def place(self, tail: int, head: int) -> str:
        return self._stored.place(tail, head)
