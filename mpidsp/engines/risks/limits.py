"""Takes a row's answer without limits, and keeps it if it fits. Otherwise the row is searched."""

from __future__ import annotations

import math

import numpy as np

from ... import kernels
from ...arrays import Array
from ...parallel.heartbeat import beat
from ...paths.question import Question
from .amending import Amendment
from .network import RiskNetwork
from .search import Outcome, work_limit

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
        if not free.paths:
            return free
        caps = network.weights.caps(limits)
        lone = self._workspace.path(*ends, caps, _NONE, self._path_work, beat)
        if lone is None or not len(lone):
            return self._answer(free, Outcome(paths=[], is_proven=lone is not None), [])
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
        return self._answer(free, outcome, outcome.paths or [lone])

    def backup(self, free: Amendment, limits: Array) -> Amendment:
        """`free` has a route in service, and its best backup if limits do not count."""
        network = self._network
        if len(free.paths) < 2 or (network.weights.sums(free.paths[1]) <= limits).all():
            return free
        route, caps = free.paths[0], network.weights.caps(limits)
        ends = int(network.tail[route[0]]), int(network.head[route[-1]])
        lost = np.array(sorted(network.resources_on(route)), np.int32)
        path = self._workspace.path(*ends, caps, lost, self._path_work, beat)
        paths = [route, path] if path is not None and len(path) else []
        return self._answer(free, Outcome(paths, is_proven=path is not None), paths or [route])

    def _answer(self, free: Amendment, outcome: Outcome, paths: list[Array]) -> Amendment:
        return Amendment.of(self._network, outcome, paths, floor=free.bound)
