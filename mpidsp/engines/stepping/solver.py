"""Step 6, and what a result needs of the trees."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Array, spans
from ...checkpoint.journal import Journal
from ...graph.edges import number_type
from ...paths.answers import Answers, Task
from ...paths.problem import Problem
from ...paths.question import Question
from ...paths.reconstruction import ROWS_PER_BATCH, reconstruct
from ...paths.tracing import Tracing
from ...paths.trees import Trees
from ..interface import Solver
from .auxiliary import FirstTree
from .network import Network
from .parts import Parts
from .pipeline import Pipeline


class SteppingSolver(Solver):
    """It keeps the last source's trees, since measuring the paths comes before solving."""

    def __init__(self, problem: Problem, journal: Journal) -> None:
        self._problem, self._meter = problem, journal.team.meter
        parts = Parts(problem.splitting.size, journal.team)
        network = Network(problem, parts)
        self.survey, self._pipeline = network.survey, Pipeline(network, parts, journal)
        self._tracing = Tracing(
            splitting=problem.splitting,
            scale=self.survey.scale,
            question=problem.question,
            from_matrix=problem.graph.is_matrix,
        )
        self._source = -1
        self._solved: FirstTree | Trees | None = None
        self._mean_depth = 0.0

    @property
    def gauge(self) -> "SteppingSolver":
        return self

    def mean_depth(self, source: int) -> float:
        self._start(source)
        return self._mean_depth

    def mean_length(self, source: int, sinks: Array, question: Question) -> float:
        return self._tracing.mean_length(self._trees(source), source, sinks)

    def solve(self, task: Task) -> Iterator[Answers]:
        rows = self._problem.rows
        trees = self._trees(int(rows.sources[task.sources[0]]))
        self._meter.start("paths")
        return (
            self._compact(trees, task)
            if task.compact
            else reconstruct(trees, self._tracing, rows, task)
        )

    def _start(self, source: int) -> None:
        if source != self._source:
            self._source, self._solved = source, None
            self._solved = self._pipeline.first_tree(int(self._problem.splitting.start[source]))
            self._mean_depth = self._solved.mean_depth

    def _trees(self, source: int) -> Trees:
        self._start(source)
        if isinstance(self._solved, FirstTree):
            graph = self._problem.graph
            self._solved = self._pipeline.trees(self._solved, number_type(graph.highest_number))
            for edges in (self._solved.edge, self._solved.second_edge) if graph.is_matrix else ():
                np.minimum(edges, 0, out=edges)
        assert self._solved is not None
        return self._solved

    def _compact(self, trees: Trees, task: Task) -> Iterator[Answers]:
        """Some share of the source's rows takes the same share of its trees along."""
        rows, index, size = self._problem.rows, task.sources[0], len(trees.parent)
        own = rows.of_source(index)
        for part in task.parts:
            for batch in spans(part.start, part.stop, ROWS_PER_BATCH):
                first, end = (
                    (row - own.start) * size // (own.stop - own.start)
                    for row in (batch.start, batch.stop)
                )
                yield Answers(
                    first_row=batch.start,
                    pairs=self._tracing.pairs(
                        trees, rows.sources[index], rows.sinks_of(index, batch)
                    ),
                    first_tree=index * size + first,
                    trees=trees.part(slice(first, end)),
                )
