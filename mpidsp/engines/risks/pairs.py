"""A plain pair that shares no group is the answer. Only the other rows are searched."""

from collections.abc import Iterator

from ...arrays import distinct, offsets_of, spans
from ...parallel.meter import Meter
from ...paths.answers import Answers, Task
from ...paths.problem import Problem
from ..sparse.solver import SparseSolver
from .amending import Amendment, amended, best_pair
from .network import RiskNetwork
from .search import RiskSearch

_ROWS_PER_BATCH = 128


class RiskSolver(SparseSolver):
    def __init__(self, problem: Problem, meter: Meter) -> None:
        super().__init__(problem, meter)
        self._network = RiskNetwork(problem, self.survey)
        self._risk_search = RiskSearch(self._network, problem.question)

    def for_thread(self) -> SparseSolver:
        other = super().for_thread()
        assert isinstance(other, RiskSolver)
        other._risk_search = RiskSearch(self._network, self._problem.question)
        return other

    def solve(self, task: Task) -> Iterator[Answers]:
        parts = [piece for p in task.parts for piece in spans(p.start, p.stop, _ROWS_PER_BATCH)]
        return map(self._improved, super().solve(task._replace(parts=parts)))

    def _improved(self, plain: Answers) -> Answers:
        return amended(plain, self._kept_apart(plain), self._network)

    def _kept_apart(self, plain: Answers) -> dict[int, Amendment]:
        """For each row whose plain pair shares a group."""
        pairs, paths, cuts = plain.pairs, plain.paths, plain.cuts
        assert paths is not None and cuts is not None
        starts, found = offsets_of(cuts.lengths), {}
        with self._meter.interlude("risks"):
            for row in distinct(self._network.finder.shared(paths)[0]).tolist():
                own = slice(*starts[row : row + 2])
                found[row] = best_pair(
                    self._network,
                    self._risk_search,
                    ends=(pairs.source[row], pairs.sink[row]),
                    cuts=zip(cuts.tail[own], cuts.edge[own], strict=True),
                    plain_cost=float(pairs.cost[row]),
                )
        return found
