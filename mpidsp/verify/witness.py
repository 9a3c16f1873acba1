"""Trees for a result that stores none, from the `stepping` engine. They are not to be trusted."""

from contextlib import ExitStack

import numpy as np

from ..checkpoint.journal import Journal
from ..engines import ENGINES
from ..estimate.workload import Workload
from ..graph import Graph
from ..parallel.team import Team
from ..paths.answers import Task
from ..paths.problem import Problem, Rows
from ..paths.question import Question
from ..paths.trees import Trees


def witness_memory(graph: Graph, question: Question, team: Team) -> int:
    """The bytes that a `Witness` needs on each rank. This is a collective."""
    work = Workload.of(_problem(graph, question, [0]), "compact", team)
    return ENGINES["stepping"].memory(work, team.size)


class Witness:
    """Every rank makes the same calls, and holds only its share of the arcs."""

    def __init__(
        self, graph: Graph, question: Question, sources: list[int], team: Team, cleanup: ExitStack
    ) -> None:
        self._sources, self._team = np.array(sources, np.int32), team
        problem = _problem(graph, question, sources)
        self._solver = ENGINES["stepping"].start(problem, Journal(team), cleanup)
        self.scale = self._solver.survey.scale.factor

    def trees_of(self, source: int) -> Trees:
        row = int(self._sources.searchsorted(source))
        task = Task(range(row, row + 1), [slice(row, row + 1)], compact=True)
        answers = self._solver.solve(task)
        with self._team.together():
            (answer,) = answers
        assert answer.trees is not None
        return answer.trees


def _problem(graph: Graph, question: Question, sources: list[int]) -> Problem:
    """Whole trees come with a source's only row, whichever sink that has."""
    starts = np.array(sources, np.int32)
    rows = Rows(starts, np.arange(len(sources) + 1), (starts + 1) % graph.n, listed=True)
    return Problem(graph, question, rows)
