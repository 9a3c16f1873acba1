"""Pairs come from the two trees. Other numbers of paths come from a search for each sink."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...kernels import UNREACHED
from ...parallel.meter import Meter
from ...paths.answers import Answers, Pairs, Paths, Task
from ...paths.problem import Problem
from ...paths.reconstruction import reconstruct
from ...paths.search import SparseSearch
from ...paths.tracing import Tracing
from ...paths.trees import Trees
from ..interface import Solver

# A signal waits for a batch of sinks, each of whose k searches may reach every vertex.
_SINKS_PER_BATCH, _VERTICES_PER_BATCH = 256, 2**23


class SparseSolver(Solver):
    def __init__(self, problem: Problem, meter: Meter) -> None:
        self._problem, self._search, self._meter = problem, problem.search, meter
        self.survey = problem.search.survey

    def for_thread(self) -> SparseSolver:
        other = copy(self)
        other._search, other._meter = self._search.for_thread(), Meter()
        return other

    def solve(self, task: Task) -> Iterator[Answers]:
        problem, rows = self._problem, self._problem.rows
        tracing = problem.tracing
        if problem.question.k != 2:
            tracing = KPathTracing(**vars(tracing), search=self._search)
        self._meter.start("trees")
        # All of a source's sinks, so that its trees also serve its next task.
        sinks = (rows.sinks_of(index, rows.of_source(index)) for index in task.sources)
        sources = rows.sources[task.sources.start : task.sources.stop]
        trees = self._search.trees(sources, None if task.compact else list(sinks))
        self._meter.start("paths")
        return reconstruct(trees, tracing, rows, task)


@dataclass(frozen=True)
class KPathTracing(Tracing):
    """The trees still give each sink's shortest path and its cuts."""

    search: SparseSearch

    def routes(self, trees: Trees, source: int, sinks: Array) -> tuple[Pairs, Paths]:
        k = self.question.k
        most = min(_SINKS_PER_BATCH, max(1, _VERTICES_PER_BATCH // (k * self.splitting.size)))
        routes, repeats = self.search.k_paths(source, sinks[:most], self.question)
        costs = routes[1].reshape(-1, k)
        found = np.count_nonzero(costs != UNREACHED, axis=1)
        pairs = self.pairs(trees, source, sinks[: len(found)])
        return pairs._replace(
            found=found,
            cost=self.scale.to_user(costs.sum(axis=1, dtype=float), found == k),
            shared=None if pairs.shared is None else repeats,
        ), self.as_paths(routes)
