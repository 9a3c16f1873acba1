"""Trees for a result that stores none, from the `stepping` engine. They are not to be trusted."""

from contextlib import ExitStack

import numpy as np

from ..checkpoint.journal import Journal
from ..engines import ENGINES
from ..graph import Graph
from ..parallel.team import Team
from ..paths.answers import Task
from ..paths.problem import Problem, Rows
from ..paths.question import Question
from ..paths.trees import Trees


class Witness:
    """Every rank makes the same calls, and holds only its share of the arcs."""

    def __init__(
        self, graph: Graph, question: Question, sources: list[int], team: Team, cleanup: ExitStack
    ) -> None:
        self._sources, self._team = np.array(sources, np.int32), team
        # Whole trees come with a source's only row, whichever sink that has.
        sinks = (self._sources + 1) % graph.n
        rows = Rows(self._sources, np.arange(len(sources) + 1), sinks, listed=True)
        problem = Problem(graph, question, rows)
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
