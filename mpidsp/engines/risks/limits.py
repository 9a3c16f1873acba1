"""Takes a row's answer without limits, and keeps it if it fits. Otherwise the row is searched."""

from __future__ import annotations

import math
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from ... import kernels
from ...arrays import Array
from ...parallel.heartbeat import beat
from ...paths.question import Question
from .amending import Amendment
from .network import RiskNetwork
from .search import Outcome, work_limit

if TYPE_CHECKING:
    from ...kernels.protocols import RiskWorkspace

_NONE = np.empty(0, np.int32)
_MORE_WORK = 4  # than the search for risks gets, which has an integer program to fall back on
_FAR = np.iinfo(np.int64).max


class LimitSearch:
    """Serves one thread. `limits` are a row's values of those of the question."""

    def __init__(self, network: RiskNetwork, question: Question) -> None:
        self._network, self._shortest_first = network, question.shortest_first
        self._workspace = kernels.risks().LimitWorkspace(network.kernel, network.weights_kernel)
        self._pair_work = work_limit(network, _MORE_WORK * question.effort)
        self._path_work = work_limit(network, max(question.effort, 1))
        self._least: tuple[int, Array] = -1, _NONE

    def least(self, source: int, sinks: Array) -> Array:
        """For each sink, the least that any path has of each sum."""
        network, factors = self._network, self._network.weights.factors
        if self._least[0] != source:
            start = int(network.start[source])
            sums = [self._workspace.least(start, j) for j in range(len(factors))]
            self._least = source, np.array(sums, np.int64).reshape(-1, len(network.original)).T
        integers = self._least[1][network.entry[sinks]]
        return np.where(integers == _FAR, np.inf, integers / factors)

    def pair(self, free: Amendment, source: int, sink: int, limits: Array) -> Amendment:
        """`free` is the row's answer if limits do not count and the least total is wanted."""
        network, ends = self._network, self._network.ends(source, sink)
        is_settled = free.outcome.is_proven and not self._shortest_first
        if not free.paths or (is_settled and network.weights.allow(free.paths, limits)):
            return free
        beat()
        caps = network.weights.caps(limits)
        lone = self._workspace.path(*ends, caps, _NONE, self._path_work, beat)
        if lone is None:
            paths = self._any_pair(free, ends, limits) or self._any_path(free, ends, limits)
            return self._answer(free, Outcome(paths=[], is_proven=False), paths)
        if not len(lone):
            return self._answer(free, Outcome(paths=[], is_proven=True), [])
        if len(free.paths) < 2 and free.outcome.is_proven:
            return self._answer(free, free.outcome, [lone])
        floor = network.cost_of(free.paths) if free.outcome.is_proven else free.outcome.bound
        known = (
            [path.astype(np.int32) for path in free.paths] if free.cost < math.inf else [_NONE] * 2
        )
        pair, is_proven, bound = self._workspace.solve(
            *ends, caps, self._shortest_first, known[0], known[1], floor, self._pair_work, beat
        )
        outcome = Outcome(
            paths=list(pair) if len(pair[0]) else [], is_proven=is_proven, bound=bound
        )
        if is_proven and not outcome.paths and (limits == np.inf).all():
            outcome = outcome._replace(reason=range(network.groups))  # nothing else is in the way
        if not is_proven and not outcome.paths:
            outcome = outcome._replace(paths=self._any_pair(free, ends, limits))
        return self._answer(free, outcome, outcome.paths or [lone])

    def backup(self, free: Amendment, limits: Array) -> Amendment:
        """`free` has a route in service, and its best backup if limits do not count."""
        network = self._network
        if len(free.paths) < 2 or network.weights.allow(free.paths[1:], limits):
            return free
        beat()
        route, caps = free.paths[0], network.weights.caps(limits)
        ends = int(network.tail[route[0]]), int(network.head[route[-1]])
        lost = np.array(sorted(network.resources_on(route)), np.int32)
        path = self._workspace.path(*ends, caps, lost, self._path_work, beat)
        paths = [route, path] if path is not None and len(path) else []
        return self._answer(free, Outcome(paths, is_proven=path is not None), paths or [route])

    @cached_property
    def _by_sum(self) -> list[RiskWorkspace]:
        """For each limit, a search that takes its sum for the cost."""
        columns = map(np.ascontiguousarray, self._network.weights.integers.T)
        return [kernels.risks().Workspace(self._network.kernel_with(each)) for each in columns]

    def _any_pair(self, free: Amendment, ends: tuple[int, int], limits: Array) -> list[Array]:
        """Once the work has run out: a pair that has little of one sum often fits."""
        if len(free.paths) < 2:
            return []
        lean = (w.solve(*ends, _NONE, False, self._path_work, True, beat)[0] for w in self._by_sum)
        for pair in chain([free.paths], lean):
            if len(pair[0]) and self._network.weights.allow(pair, limits):
                return sorted(pair, key=lambda path: self._network.cost[path].sum())
        return []

    def _any_path(self, free: Amendment, ends: tuple[int, int], limits: Array) -> list[Array]:
        """The same for one path. Under a single limit, this finds one if there is any."""
        lean = (workspace.path(*ends, _NONE, _NONE) for workspace in self._by_sum)
        paths = ([path] for path in chain(free.paths, lean))
        return next((each for each in paths if self._network.weights.allow(each, limits)), [])

    def _answer(self, free: Amendment, outcome: Outcome, paths: list[Array]) -> Amendment:
        return Amendment.of(self._network, outcome, paths, floor=free.bound)
