"""A plain pair that shares no group and fits the limits is the answer. Other rows are searched."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...arrays import Array, distinct, offsets_of, spans
from ...parallel.meter import Meter
from ...paths.answers import Answers, Task
from ...paths.problem import Problem
from ..sparse.solver import SparseSolver
from .amending import Amendment, amended, best_pair
from .limits import LimitSearch
from .network import RiskNetwork
from .search import RiskSearch

_ROWS_PER_BATCH = 128
_EXACT = 2**50  # below this, integer costs that differ also differ in the user's units


class RiskSolver(SparseSolver):
    def __init__(self, problem: Problem, meter: Meter) -> None:
        super().__init__(problem, meter)
        self._network = RiskNetwork(problem, self.survey)
        warnings = self.survey.warnings + self._network.weights.warnings
        self.survey = self.survey._replace(warnings=warnings)
        self._start_searches()

    def for_thread(self) -> SparseSolver:
        other = super().for_thread()
        assert isinstance(other, RiskSolver)
        other._start_searches()
        return other

    def _start_searches(self) -> None:
        question = self._problem.question
        self._risk_search = RiskSearch(self._network, question)
        self._limit_search = LimitSearch(self._network, question) if question.has_limits else None

    def solve(self, task: Task) -> Iterator[Answers]:
        parts = [piece for p in task.parts for piece in spans(p.start, p.stop, _ROWS_PER_BATCH)]
        return map(self._improved, super().solve(task._replace(parts=parts)))

    def _improved(self, plain: Answers) -> Answers:
        return self._amended(plain, self._best_pairs(plain))

    def _amended(self, plain: Answers, amendments: dict[int, Amendment]) -> Answers:
        answers = amended(plain, amendments, self._network)
        if not self._problem.question.limit:
            return answers
        further = {"limit": self._limits(plain), "least": self._least(plain)}
        return answers._replace(further={**answers.further, **further, "sums": self._sums(answers)})

    def _best_pairs(self, plain: Answers) -> dict[int, Amendment]:
        """For the rows whose plain pair may not be the answer."""
        if self._limit_search is None:
            return self._kept_apart(plain, np.ones(len(plain.pairs.sink), bool))
        pairs, limits = plain.pairs, self._limits(plain)
        may_have_path: Array = np.asarray((self._least(plain) <= limits).all(axis=1))
        found = self._kept_apart(plain, may_have_path)
        with self._meter.interlude("limits"):
            for row in sorted({*found, *np.flatnonzero(~self._fits(plain)).tolist()}):
                free = found.get(row) or self._as_it_is(plain, row)
                ends = pairs.source[row], pairs.sink[row]
                found[row] = self._limit_search.pair(free, *ends, limits[row])
        return found

    def _kept_apart(self, plain: Answers, is_wanted: Array) -> dict[int, Amendment]:
        """For each wanted row whose plain pair shares a group."""
        pairs, paths, cuts = plain.pairs, plain.paths, plain.cuts
        assert paths is not None and cuts is not None
        if not self._problem.question.srlg:
            return {}
        starts, found = offsets_of(cuts.lengths), {}
        with self._meter.interlude("risks"):
            sharing = distinct(self._network.finder.shared(paths)[0])
            for row in sharing[is_wanted[sharing]].tolist():
                own = slice(*starts[row : row + 2])
                found[row] = best_pair(
                    self._network,
                    self._risk_search,
                    ends=(pairs.source[row], pairs.sink[row]),
                    cuts=zip(cuts.tail[own], cuts.edge[own], strict=True),
                    plain_cost=float(pairs.cost[row]),
                )
        return found

    def _fits(self, plain: Answers) -> Array:
        """Which rows' plain answers meet all that is asked, groups aside."""
        assert plain.paths is not None
        pairs, sums, limits = plain.pairs, self._sums(plain), self._limits(plain)
        fits = ((sums <= limits[:, None]) | (sums == np.inf)).all(axis=(1, 2))
        if self._problem.question.shortest_first:
            is_exact = pairs.shortest * self._network.scale.factor < _EXACT
            fits &= (plain.paths.cost[::2] == pairs.shortest) & is_exact
        return fits

    def _as_it_is(self, plain: Answers, row: int) -> Amendment:
        paths = plain.paths
        assert paths is not None
        ends = offsets_of(paths.lengths)[2 * row : 2 * row + int(plain.pairs.found[row]) + 1]
        routes = [(paths.vertices[a:b], paths.edges[a + 1 : b]) for a, b in pairwise(ends.tolist())]
        return Amendment.plain(self._network, routes)

    def _limits(self, answers: Answers) -> Array:
        first = answers.first_row
        return self._problem.limits_of(slice(first, first + len(answers.pairs.sink)))

    def _least(self, answers: Answers) -> Array:
        """The rows of one batch have one source."""
        assert self._limit_search is not None
        return self._limit_search.least(int(answers.pairs.source[0]), answers.pairs.sink)

    def _sums(self, answers: Answers) -> Array:
        assert answers.paths is not None
        shape = len(answers.pairs.sink), 2, len(self._problem.question.limit)
        return self._network.sums(answers.paths).reshape(shape)
