"""Each route in service is kept, and gets the best backup that it leaves room for."""

import math

import numpy as np

from ...arrays import Array
from ...graph.details import Route
from ...paths.answers import Answers
from .amending import Amendment
from .pairs import RiskSolver
from .search import Outcome


class BackupSolver(RiskSolver):
    def _improved(self, plain: Answers) -> Answers:
        audit, network = self._problem.audit, self._network
        assert audit is not None
        services = audit.services[plain.first_row : plain.first_row + len(plain.pairs.cost)]
        free = self._best_pairs(plain)
        with self._meter.interlude("backups"):
            kept = {
                row: self._with_backup(self._arcs(service.route), float(plain.pairs.cost[row]))
                for row, service in enumerate(services)
            }
            limits, unlimited = self._limits(plain), kept
            if search := self._limit_search:
                kept = {row: search.backup(each, limits[row]) for row, each in kept.items()}
        answers = self._amended(plain, kept)

        best_cost, best_proven = plain.pairs.cost.copy(), np.ones(len(services), bool)
        for row, pair in free.items():
            is_allowed = network.weights.allow(kept[row].paths, limits[row])
            best_cost[row] = min(pair, kept[row] if is_allowed else pair, key=self._merit).cost
            best_proven[row] = pair.outcome.is_proven
        given = [self._arcs(service.backup) for service in services]
        integers = np.array([0 if arcs is None else network.cost[arcs].sum() for arcs in given])
        is_given = np.array([arcs is not None for arcs in given])
        further = {
            "best_cost": best_cost,
            "given_backup_cost": network.scale.to_user(integers, is_given),
        }
        if self._problem.question.may_be_unproved:
            further["best_proven"] = best_proven
        if self._problem.question.limit:
            further["given_backup_sums"] = np.array(list(map(network.weights.sums, given)))
            costs = (a.costs[1] if len(a.costs) == 2 else math.inf for a in unlimited.values())
            further["unlimited_backup_cost"] = np.fromiter(costs, float)
        pairs = answers.pairs
        if pairs.shared is not None:
            pairs = pairs._replace(shared=np.array([self._shared(kept[row])[0] for row in kept]))
        return answers._replace(pairs=pairs, further={**answers.further, **further})

    def _arcs(self, route: Route | None) -> Array | None:
        """None if there is no such path, or if an outage breaks it."""
        assert self._problem.audit is not None
        if route is None or self._problem.audit.is_broken(route):
            return None
        return self._network.arcs_along(route)

    def _with_backup(self, route: Array | None, plain_cost: float) -> Amendment:
        if route is None:
            return Amendment.of(self._network, Outcome([], is_proven=True), paths=[], floor=0)
        outcome = self._risk_search.backup(route)
        # A route and its backup may have to share more than the plain pair, and then cost less.
        floor = 0 if self._problem.question.allow_shared else plain_cost
        return Amendment.of(self._network, outcome, outcome.paths or [route], floor)

    def _shared(self, amendment: Amendment) -> tuple[int, int]:
        """How many links and sites its paths share, and how many groups."""
        shared = self._network.shared(amendment.paths) if len(amendment.paths) == 2 else set()
        groups = sum(resource < self._network.groups for resource in shared)
        return len(shared) - groups, groups

    def _merit(self, amendment: Amendment) -> tuple[float, ...]:
        """Least for the best pair. Where the free search gave up, the route's may be better."""
        has_pair = len(amendment.paths) == 2
        return (*self._shared(amendment), amendment.cost) if has_pair else (math.inf,)
