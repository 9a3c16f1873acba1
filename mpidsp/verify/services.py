"""A result's routes in service are those that it was given, and are judged rightly."""

import numpy as np

from ..graph import Graph
from ..graph.details import Route
from ..results.data import ResultData
from ..results.status import Status
from ..text import printable
from .choices import touched
from .exclusions import Outage
from .findings import Findings
from .given import GivenRows
from .limits import other_sums
from .network import Network
from .resolution import ABSENT
from .rows import StoredRows


class ServiceChecks:
    """`graph` is the whole one, in which the routes ran before any outage."""

    def __init__(
        self, graph: Graph, result: ResultData, network: Network, given: GivenRows
    ) -> None:
        self._result, self._network, self._outage = result, network, Outage(graph, result)
        self._given, self._path = given.services, given.path

    def check(self, rows: StoredRows, findings: Findings) -> None:
        statuses = self._result.grading.of(rows.columns, rows.numbers)
        for i, number in enumerate(rows.numbers.tolist()):
            if not findings.is_faulty(number) and (cause := self._fault(rows, i, statuses[i])):
                findings.add_one(number, printable(cause))

    def _fault(self, rows: StoredRows, i: int, status: int) -> str | None:
        number = int(rows.numbers[i])
        _, route, backup = stored = self._result.stored_service(number)
        if self._given and (given := self._given[number]) != stored:
            return (
                f"its route, name or present backup is not that of {given.name!r} in {self._path}"
            )
        if rows.found[i] == 0 and not self._outage.breaks(*route):
            return "it has no route, though nothing that was avoided breaks it"
        if backup is not None and self._outage.breaks(*backup):
            backup = None
        cost, steps = np.inf, None
        if backup is not None:
            steps, ends = (
                self._network.along(*map(np.array, backup)),
                (rows.source[i], rows.sink[i]),
            )
            if ABSENT in steps.cost or (backup.vertices[0], backup.vertices[-1]) != ends:
                return "its present backup is no path from source to sink"
            cost = steps.cost.sum() / self._network.resolution.scale
        if (claimed := rows.columns["pairs/given_backup_cost"][i]) != cost:
            return f"given_backup_cost is {claimed}, but should be {cost}"
        is_protected = rows.found[i] > 0 and backup is not None and self._are_apart(route, backup)
        if self._network.sums:
            sums = rows.columns["pairs/given_backup_sums"][i]
            if cause := other_sums(sums, steps, self._network):
                return cause
            is_protected &= bool((sums <= rows.limits[i]).all())
        if is_protected != (status == Status.PROTECTED_TODAY):
            truth = "is" if is_protected else "is not"
            return f"its status is {Status(status).word!r}, but it {truth} protected today"
        return None

    def _are_apart(self, route: Route, backup: Route) -> bool:
        network, used = self._network, []
        for vertices, edges in (route, backup):
            links, sites = network.links(np.array(edges)), np.array(vertices[1:-1], np.int64)
            parts = {("link", link) for link in links.tolist()}
            parts |= {("group", group) for group in touched(network, links, sites)[1].tolist()}
            if network.vertices_fail:
                parts |= {("site", site) for site in sites.tolist()}
            used.append(parts)
        return used[0].isdisjoint(used[1])
