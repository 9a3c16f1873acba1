"""The graph without what a result says was avoided, by code that the solver does not use."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..graph import CostMatrix, Edges, Graph
from ..results.data import ResultData


def link_numbers(graph: Graph, edges: Array) -> Array:
    """A number that is the same for both directions of a link."""
    if graph.is_matrix and not graph.directed:
        tail, head = np.divmod(edges.astype(np.int64), graph.n)
        return np.minimum(tail, head) * graph.n + np.maximum(tail, head)
    numbers, first_arc = edges.astype(np.int64), graph.details.link
    if first_arc is not None:
        is_listed = (numbers >= 0) & (numbers < len(first_arc))
        numbers[is_listed] = first_arc[numbers[is_listed]]
    return numbers


class Outage:
    """What the result lists, and every member of the groups that it names."""

    def __init__(self, graph: Graph, result: ResultData) -> None:
        self._graph, self.is_site_out = graph, np.zeros(graph.n, bool)
        edges = np.empty(0, np.int64)
        if result.exclusions is not None:
            self.is_site_out[result.exclusions.vertices], edges = True, result.exclusions.edges
        if groups := result.details.groups:
            named = result.avoided_groups
            self.is_site_out[groups.vertices[np.isin(groups.vertices[:, 0], named), 1]] = True
            edges = np.append(edges, groups.edges[np.isin(groups.edges[:, 0], named), 1])
        self.links = np.unique(link_numbers(graph, edges))

    def is_out(self, edges: Array) -> Array:
        return np.isin(link_numbers(self._graph, edges), self.links)

    def breaks(self, vertices: list[int], edges: list[int]) -> bool:
        return bool(self.is_site_out[vertices].any() or self.is_out(np.array(edges)).any())


def without_avoided(graph: Graph, result: ResultData) -> Graph:
    if result.exclusions is None:
        return graph
    outage, stored = Outage(graph, result), graph.links
    if not isinstance(stored, Edges):
        return replace(graph, links=_MaskedMatrix(stored, outage))

    def keeps(edges: Edges) -> Array:
        is_out = outage.is_site_out[edges.tail] | outage.is_site_out[edges.head]
        return ~(is_out | outage.is_out(edges.ids()))

    return replace(graph, links=stored.where(keeps))


class _MaskedMatrix(CostMatrix):
    def __init__(self, stored: CostMatrix, outage: Outage) -> None:
        self._stored, self._outage = stored, outage
        self._absent = np.int64(-1) if stored.dtype.kind == "i" else np.float64(np.inf)
        super().__init__((stored.n, stored.n), self._absent.dtype, self._absent.item())
        self.chunks, self.stamp = stored.chunks, stored.stamp

    def read(self, rows: slice, columns: slice) -> Array:
        values, is_site_out = self._stored.read(rows, columns), self._outage.is_site_out
        tails, heads = np.ogrid[rows, columns]
        is_out = (
            is_site_out[tails] | is_site_out[heads] | self._outage.is_out(tails * self.n + heads)
        )
        is_absent = is_out | ~self._stored.is_edge(values)
        return np.where(is_absent, self._absent, values.astype(self.dtype))

    def place(self, tail: int, head: int) -> str:
        return self._stored.place(tail, head)
