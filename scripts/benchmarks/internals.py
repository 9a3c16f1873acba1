"""All that the benchmark uses of mpidsp beyond its command, its result file and `__all__`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mpidsp import kernels
from mpidsp.formats import write_graph
from mpidsp.graph import Edges, Graph
from mpidsp.graph.details import Groups
from mpidsp.graph.generators import generate
from mpidsp.graph.measures import Measure
from mpidsp.graph.network import Splitting
from mpidsp.kernels import instruction_set, narrowest, no_edge
from mpidsp.parallel.launch import library as mpi_library
from mpidsp.paths.question import Question
from mpidsp.paths.search import SparseSearch
from mpidsp.paths.tracing import Tracing
from mpidsp.results.schema import columns_of

from .bench import Array

__all__ = ["generate", "instruction_set", "mpi_library", "narrowest", "no_edge", "write_graph"]

UNCHECKED = """
import os
os.environ["OPENBLAS_NUM_THREADS"] = "1"
from zlib_ng import zlib_ng
zlib_ng.crc32 = lambda *_: 0
import mpidsp.storage.read_back as module
module.read_back = lambda *_: None
from mpidsp.__main__ import main
main()
"""
"""A program that is the command without checksums and without reading back."""


def instruction_sets() -> list[str]:
    return kernels.graphs.instruction_sets()


def multiply(variant: str, c: Array, a: Array, b: Array) -> None:
    kernels.dense(variant).multiply(c, a, b)


def edges(graph: Graph) -> tuple[Array, Array, Array]:
    """Tails, heads and costs as given. A matrix must be that of a complete graph."""
    if isinstance(graph.links, Edges):
        return graph.links.tail, graph.links.head, graph.links.cost
    tail, head = np.nonzero(~np.eye(graph.n, dtype=bool))
    return tail, head, cost_matrix(graph)[tail, head]


def grouped_arcs(graph: Graph) -> tuple[Array, ...]:
    """Each arc's tail, head, cost and link; and the risk groups as (group, link) rows."""
    assert isinstance(graph.links, Edges)
    (tail, head, cost), link = edges(graph), graph.link_table.link(graph.links.ids())
    if not graph.directed:
        back = cost if graph.links.reverse is None else graph.links.reverse
        tail, head, cost, link = (
            np.r_[tail, head],
            np.r_[head, tail],
            np.r_[cost, back],
            np.r_[link, link],
        )
    group, edge = graph.link_table.memberships.T
    members = np.unique(np.column_stack([group, graph.link_table.link(edge)]), axis=0)
    return tail, head, cost, link, members


def arc_delays(graph: Graph) -> Array:
    """In the order of `grouped_arcs`."""
    assert isinstance(graph.links, Edges)
    (measure,) = (each for name, each in graph.details.measures.items() if name.lower() == "delay")
    ahead, back = measure.values[graph.links.ids()].T
    return ahead if graph.directed else np.r_[ahead, back]


def with_delays(graph: Graph, delays: Array) -> Graph:
    """One for each edge number, the same both ways."""
    measures = {"delay": Measure(np.column_stack([delays, delays]).astype(float))}
    return replace(graph, details=replace(graph.details, measures=measures))


def with_groups(graph: Graph, groups: list[tuple[int, int]]) -> Graph:
    """Each group is given as positions in the list of edges."""
    assert isinstance(graph.links, Edges)
    numbers = graph.links.ids()
    members = [(str(group), int(numbers[edge])) for group, own in enumerate(groups) for edge in own]
    return replace(graph, details=replace(graph.details, groups=Groups.of(members)))


def cost_matrix(graph: Graph) -> Array:
    assert not isinstance(graph.links, Edges)
    return graph.links.read(slice(0, graph.n), slice(0, graph.n))


def apsp(costs: Array) -> Callable[[], Array]:
    """A function that gives all distances as `summa` finds them, its choice of lanes included."""
    from mpi4py import MPI

    from mpidsp.checkpoint.journal import Journal
    from mpidsp.engines.matrix.apsp.search import Roots
    from mpidsp.engines.matrix.apsp.summa import Summa
    from mpidsp.parallel.grid import Grid
    from mpidsp.parallel.team import Team

    team, n = Team(MPI.COMM_SELF), len(costs)
    matrix = Grid(team, (1, 1), n).matrix(narrowest(costs.max()))
    matrix.block[:] = costs
    np.fill_diagonal(matrix.block, no_edge(matrix.block.dtype))

    def distances() -> Array:
        search = Summa(matrix, Journal(team), "distances")
        search.forest(Roots.only(0, n))
        assert search._distances is not None
        return search._distances.block

    return distances


class SparseSolve:
    """The `sparse` engine on a network that is already in memory, for edge-disjoint pairs."""

    def __init__(self, graph: Graph, source: int) -> None:
        splitting = Splitting.of(graph.n, graph.vertices.transit, "edge")
        self._search = SparseSearch(graph, splitting)
        self._tracing = Tracing(splitting, self._search.survey.scale, Question(), False)
        self._source = source
        self._sinks = np.delete(np.arange(graph.n, dtype=np.int32), source)

    def forget(self) -> None:
        """The engine keeps the last source's trees, so solve another."""
        self._search.trees(self._sinks[:1])

    def costs(self) -> dict[str, Array]:
        """Both trees, and every sink's `pairs/cost` and `pairs/shortest`."""
        trees = self._search.trees(np.array([self._source]))
        return columns_of(pairs=self._tracing.pairs(trees, self._source, self._sinks))

    def paths(self) -> dict[str, Array]:
        """Both trees and all paths, a batch at a time; the costs are those of the traced paths."""
        trees, sinks, costs = self._search.trees(np.array([self._source])), self._sinks, []
        while len(sinks):
            costs.append(self._tracing.paths(trees, self._source, sinks).cost)
            sinks = sinks[len(costs[-1]) // 2 :]
        return {"pairs/cost": np.concatenate(costs).reshape(-1, 2).sum(axis=1)}
