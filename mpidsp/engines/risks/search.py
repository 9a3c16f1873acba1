"""The best risk-disjoint pair for one row, or the best backup for one route, with its proof."""

from __future__ import annotations

import heapq
from collections.abc import Collection
from itertools import count
from typing import NamedTuple

import numpy as np

from ... import kernels
from ...arrays import Array
from ...parallel.heartbeat import beat
from ...paths.question import Question
from .network import RiskNetwork

# What one row may take at an effort of 1.
_ARC_SCANS, _SCANS_PER_ARC = 2_000_000, 400
_PROGRAM_NODES, _PROGRAM_SIZE, _BACKUP_NODES = 1000, 2**18, 2000
_LARGEST_REASON = 64  # groups; a larger set is not worth making minimal


class Outcome(NamedTuple):
    paths: list[Array]
    """Each path's arcs. Empty if no pair was found."""
    is_proven: bool
    bound: int = 0
    """The two paths of the truly best answer cost at least this much."""
    unavoidable: Collection[int] = ()
    """The groups that every path touches."""
    reason: Collection[int] = ()
    """Where there is no pair: groups that cannot all be kept apart."""


class _Value(NamedTuple):
    """What two paths share, and what they cost. The least is the best."""

    links: int
    groups: int
    cost: int


class _Attempt(NamedTuple):
    """What the kernel's branch and bound found within its limit."""

    paths: list[Array]
    is_finished: bool
    is_sharing_settled: bool
    """Whether the best pair is known to share no fewer groups than `paths` do."""
    bound: int
    unavoidable: list[int]
    branched: list[int]
    """The groups on which its proof relied."""

    def obstacles(self) -> set[int]:
        """If it finished without a pair, these groups alone allow none."""
        return set(self.unavoidable or self.branched)


class _BackupNode(NamedTuple):
    """The backups that avoid the `lost` groups and may share the `paid` ones.

    The search takes the lowest bound first, then the node that has lost most, then the oldest.
    """

    bound: _Value
    minus_lost: int
    number: int
    lost: set[int]
    paid: set[int]
    path: Array
    """The best of them, if the other groups are ignored."""
    undecided: set[int]
    """The route's other groups that this path touches."""


def work_limit(network: RiskNetwork, effort: float) -> int:
    return int(effort * (_ARC_SCANS + _SCANS_PER_ARC * len(network.tail)))


class RiskSearch:
    """Serves one thread. Its limits count work, so every rank and machine gets the same rows."""

    def __init__(self, network: RiskNetwork, question: Question) -> None:
        self._network = network
        self._effort, self._may_share = question.effort, question.allow_shared
        self._workspace = kernels.risks().Workspace(network.kernel)
        self._limit = work_limit(network, question.effort)
        self._groups = frozenset(range(network.groups))

    def pair(self, source: int, sink: int, cuts: Collection[int]) -> Outcome:
        """`cuts` are the arcs that every path uses. The row must have a plain pair."""
        network, ends = self._network, self._network.ends(source, sink)
        exempt = set(network.link[list(cuts)].tolist())
        attempt = self._attempt(ends, exempt, may_share=self._may_share, any_pair=False)
        exempt.update(attempt.unavoidable)
        outcome = Outcome(
            paths=attempt.paths,
            is_proven=attempt.is_finished,
            bound=attempt.bound,
            unavoidable=attempt.unavoidable,
        )
        if not outcome.is_proven:
            is_narrow = attempt.paths and attempt.is_sharing_settled
            arcs = self._workspace.corridor() if is_narrow else np.arange(len(network.tail))
            levels: list[Collection[int]] = [self._groups] if self._may_share else []
            outcome = self._ask_highs(outcome, ends, arcs, exempt=exempt, levels=levels)
        if outcome.paths or not outcome.is_proven:
            return outcome
        reason = attempt.unavoidable or self._reason(ends, exempt, set(attempt.branched))
        return outcome._replace(reason=reason)

    def shortest(self, source: int, sink: int) -> Array:
        return self._path(self._network.ends(source, sink))

    def backup(self, route: Array) -> Outcome:
        """With sharing: fewest links and sites in common, then fewest groups, then least cost.

        A group that the backup would share is either lost to it or paid for.
        """
        network = self._network
        ends = int(network.tail[route[0]]), int(network.head[route[-1]])
        used = network.resources_on(route)
        links, groups = used - self._groups, used & self._groups
        heap: list[_BackupNode] = []
        numbers = count()

        def add_node(lost: set[int], paid: set[int]) -> None:
            path = self._path(ends, lost=lost, dear=links)
            if not len(path):
                return
            met = network.resources_on(path)
            cost = self._network.cost_of([route, path])
            node = _BackupNode(
                bound=_Value(links=len(met & links), groups=len(paid), cost=cost),
                minus_lost=-len(lost),
                number=next(numbers),
                lost=lost,
                paid=paid,
                path=path,
                undecided=(met & groups) - paid,
            )
            heapq.heappush(heap, node)

        add_node(lost=set() if self._may_share else used, paid=set())
        if not heap:
            return self._blocked(ends, links, groups)
        # The best backup shares the fewest links, and the first node has the cheapest of those.
        bound, best = heap[0].bound.cost, [route, heap[0].path]
        for _ in range(max(1, int(self._effort * _BACKUP_NODES))):
            node = heapq.heappop(heap)
            if not node.undecided:
                return Outcome(paths=[route, node.path], is_proven=True, bound=node.bound.cost)
            best = min(best, [route, node.path], key=self._value)
            group = min(node.undecided)
            add_node(lost=node.lost | {group}, paid=node.paid)
            add_node(lost=node.lost, paid=node.paid | {group})
        outcome, arcs = Outcome(best, is_proven=False, bound=bound), np.arange(len(network.tail))
        return self._ask_highs(outcome, ends, arcs, exempt=(), levels=[links, groups], route=route)

    def _blocked(self, ends: tuple[int, int], links: set[int], groups: set[int]) -> Outcome:
        """The route's groups that leave no backup, less each that is not needed for that."""

        def is_cut(lost: set[int]) -> bool:
            return not len(self._path(ends, lost=lost))

        for group in sorted(groups):
            if is_cut(links | (groups - {group})):
                groups = groups - {group}
        unavoidable = [group for group in groups if is_cut({group})]
        return Outcome(paths=[], is_proven=True, unavoidable=unavoidable, reason=sorted(groups))

    def _ask_highs(
        self,
        outcome: Outcome,
        ends: tuple[int, int],
        arcs: Array,
        *,
        exempt: Collection[int],
        levels: list[Collection[int]],
        route: Array | None = None,
    ) -> Outcome:
        """Try to prove or improve an open outcome, with an integer program on those arcs."""
        value = self._value(outcome.paths, exempt) if outcome.paths else None
        if self._is_too_hard(arcs, shared_groups=value.groups if value else 0):
            return outcome
        from .program import solve_program

        nodes = max(1, int(self._effort * _PROGRAM_NODES))
        solution = solve_program(self._network, ends, arcs, exempt, levels, nodes, route)
        if not solution.paths:  # HiGHS cannot prove that there is no pair if one is known
            return outcome._replace(is_proven=solution.is_proven and not outcome.paths)
        if value is None or self._value(solution.paths, exempt) < value:
            outcome = outcome._replace(paths=solution.paths)
        return outcome._replace(is_proven=solution.is_proven)

    def _is_too_hard(self, arcs: Array, shared_groups: int) -> bool:
        """Whether so many groups lie on each arc, or are shared, that HiGHS would fail.

        A limit on its nodes would not do: on such a program, one node can take seconds.
        """
        uses = int(np.count_nonzero(np.isin(self._network.user, arcs)))
        size = uses * (uses / len(arcs)) ** 2
        return size > self._effort * _PROGRAM_SIZE * 0.25**shared_groups

    def _reason(self, ends: tuple[int, int], exempt: set[int], groups: set[int]) -> list[int]:
        """Add groups until they allow no pair, and then drop each that is not needed for that."""

        def keeping_apart(kept: set[int]) -> _Attempt:
            free = exempt | (self._groups - kept)
            return self._attempt(ends, free, may_share=False, any_pair=True)

        while (attempt := keeping_apart(groups)).paths:
            groups = groups | (self._network.shared(attempt.paths) & self._groups)
        if not attempt.is_finished:
            return sorted(self._groups)  # HiGHS has shown it for all of them together
        groups = attempt.obstacles()
        if len(groups) > _LARGEST_REASON:
            return sorted(groups)
        for group in sorted(groups):
            if group in groups:
                attempt = keeping_apart(groups - {group})
                if attempt.is_finished and not attempt.paths:
                    groups = attempt.obstacles()
        return sorted(groups)

    def _attempt(
        self, ends: tuple[int, int], exempt: set[int], *, may_share: bool, any_pair: bool
    ) -> _Attempt:
        beat()
        pair, best, bound, unavoidable, branched = self._workspace.solve(
            *ends, _array(exempt), may_share, self._limit, any_pair, beat
        )
        (best_groups, _), (fewest_groups, least_cost) = best, bound
        is_sharing_settled = not may_share or fewest_groups == best_groups
        return _Attempt(
            paths=list(pair) if len(pair[0]) else [],
            is_finished=best == bound,
            is_sharing_settled=is_sharing_settled,
            # The cost bounds only pairs with the fewest groups. One with more may be cheaper.
            bound=least_cost if is_sharing_settled else 0,
            unavoidable=unavoidable.tolist(),
            branched=branched.tolist(),
        )

    def _path(
        self, ends: tuple[int, int], lost: Collection[int] = (), dear: Collection[int] = ()
    ) -> Array:
        beat()
        return self._workspace.path(*ends, _array(lost), _array(dear))

    def _value(self, paths: list[Array], exempt: Collection[int] = ()) -> _Value:
        shared = self._network.shared(paths).difference(exempt)
        groups = len(shared & self._groups)
        return _Value(links=len(shared) - groups, groups=groups, cost=self._network.cost_of(paths))


def _array(resources: Collection[int]) -> Array:
    return np.fromiter(resources, np.int32, len(resources))
