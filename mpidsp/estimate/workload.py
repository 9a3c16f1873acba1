"""The size of a job, from which engines work out what it will cost them."""

from __future__ import annotations

import math
from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import Array
from ..graph import CostMatrix, Edges
from ..graph.exact import Survey
from ..graph.tiles import Tile, read_runs, tiles_of_runs
from ..kernels import narrowest
from ..parallel.team import Team
from ..paths.problem import Problem
from ..paths.question import Question

SPARSE_DENSITY = 1 / 16
BYTES_PER_PATH_VERTEX, BYTES_PER_TREE_VERTEX = 12, 36
_SAMPLED_ROWS, _SAMPLED_SINKS, _SAMPLED_EDGES = 8, 32, 2**16
_DENSE_DEPTH = 8.0
_SHALLOW_DEGREE = 16  # from which a list is taken for a small world, and not for a map


class Workload(NamedTuple):
    """Of the network, with its vertices split. A matrix is judged from a few of its rows."""

    n: int
    arcs: int
    listed: bool
    """Whether the input is an edge list."""
    cost_bytes: int
    distance_bytes: int
    sources: int
    rows: int
    depth: float
    """About how many vertices a path has."""
    k: int = 2
    paths: str = "auto"
    input_bytes: float = 0
    output_bytes: float = 0
    rounds: tuple[int, int] | None = None
    """Cannon's squarings or the frontier's steps, in G and in G′, where they are known."""
    is_split: bool = False
    """Whether every vertex is, so that an APSP has half as many rows as the network."""
    threads: int = 1
    highest_number: int = 0
    """Of the listed edges."""

    @classmethod
    def of(cls, problem: Problem, paths: str, team: Team) -> Workload:
        graph, links, rows = problem.graph, problem.graph.links, problem.rows
        if isinstance(links, Edges):
            survey = team.on_root(lambda: Survey.of(Tile.of_list(_first_costs(links))))
            arcs = len(links) * (1 if graph.directed else 2)
            depth = likely_depth(graph.n, arcs)
        else:
            survey, arcs = _sample_rows(links, graph.directed, team)
            depth = min(_DENSE_DEPTH, graph.n)
        largest = survey._replace(path_edges=graph.n).largest_integer
        hops = 1 if arcs > SPARSE_DENSITY * graph.n**2 else math.isqrt(graph.n)
        cost, distance = (narrowest(bound).itemsize for bound in (largest, largest * hops))
        n, arcs = problem.splitting.size, arcs + problem.splitting.inner.shape[1]
        listed, k = not graph.is_matrix, problem.question.k
        work = cls(n, arcs, listed, cost, distance, len(rows.sources), rows.total, depth, k, paths)
        is_split = problem.question.disjoint == "vertex"
        return work._replace(is_split=is_split, highest_number=graph.highest_number)

    @property
    def is_sparse(self) -> bool:
        return self.arcs <= SPARSE_DENSITY * self.n**2

    @property
    def is_shallow(self) -> bool:
        return self.arcs >= _SHALLOW_DEGREE * self.n

    @property
    def compact(self) -> bool:
        return self.paths == "compact"

    @property
    def path_bytes(self) -> float:
        """What full paths would take."""
        return self.rows * self.k * self.depth * BYTES_PER_PATH_VERTEX


class Gauge(Protocol):
    def mean_depth(self, source: int) -> float:
        """The mean number of arcs on the source's shortest paths."""

    def mean_length(self, source: int, sinks: Array, question: Question) -> float:
        """The mean number of vertices on the paths of some pairs."""


def likely_depth(n: int, arcs: int) -> float:
    """How many vertices a path in a list of edges may have, before any has been measured."""
    return 1 + math.log(n) / 2 if arcs >= _SHALLOW_DEGREE * n else math.sqrt(n)


def measure_depth(problem: Problem, search: Gauge, work: Workload, enough: float) -> Workload:
    """From a few sources' shortest paths and, unless those show `enough` bytes, some real pairs."""
    rows, last = problem.rows, work.sources - 1
    arcs, index = max((search.mean_depth(rows.sources[i]), i) for i in {0, work.sources // 2, last})
    work = work._replace(depth=1 + arcs * problem.graph.n / work.n)
    if work.compact or work.path_bytes > enough:
        return work
    sinks = rows.sinks_of(index, rows.of_source(index))
    sinks = sinks[:: -(-len(sinks) // _SAMPLED_SINKS)]
    length = search.mean_length(rows.sources[index], sinks, problem.question)
    return work._replace(depth=max(work.depth, length))


def _first_costs(edges: Edges) -> Array:
    """The same ones however the list is cut into pieces."""
    costs = np.empty(0, np.int64)
    for piece in range(edges.piece_count):
        if len(costs) < _SAMPLED_EDGES:
            costs = np.append(costs, edges.piece(piece).cost)
    return costs[:_SAMPLED_EDGES]


def _sample_rows(matrix: CostMatrix, directed: bool, team: Team) -> tuple[Survey, int]:
    """The survey of a few rows, and how many arcs they suggest."""
    vertices = range(0, matrix.n, -(-matrix.n // _SAMPLED_ROWS))
    with team.together():
        mine = list(read_runs(matrix, directed, vertices, team.rank, team.size))
    runs = [run for share in team.gather(mine) for run in share]
    survey = team.on_root(
        lambda: Survey.merge(map(Survey.of, tiles_of_runs(matrix, directed, runs)))
    )
    return survey, survey.edges * matrix.n // len(vertices)
