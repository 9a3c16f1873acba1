"""A result's routes in service are those that it was given, and are judged rightly."""

import json
import os
from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..formats.parsing.options import ReadOptions
from ..graph import Graph
from ..graph.details import Route, Service
from ..results.data import ResultData
from ..results.inputs import recorded_options
from ..results.status import Status
from ..text import printable
from .choices import touched
from .exclusions import Outage, without_avoided
from .findings import Fault, Findings
from .limits import other_sums
from .network import Network
from .resolution import ABSENT
from .rows import StoredRows


class ServiceChecks:
    """`graph` is the whole one, in which the routes ran before any outage."""

    def __init__(self, graph: Graph, result: ResultData, network: Network) -> None:
        self._result, self._network, self._outage = result, network, Outage(graph, result)
        self._path = str(result.attributes.get("demands", ""))
        self._given: Sequence[Service] = ()
        self.faults: tuple[Fault, ...] = ()
        """Of the result as a whole."""
        if os.path.isfile(self._path):
            # Before version 3, routes were looked up in what the exclusions left.
            is_early = result.attributes["version"] < 3
            self._read_given(without_avoided(graph, result) if is_early else graph)
        own, solved = json.loads(graph.read_options), recorded_options(result.attributes, "") or {}
        if any(solved.get(name) and not own.get(name) for name in ("where", "site_where", "alias")):
            self.faults = ()  # a converted copy has forgotten the names that those took out

    def check(self, rows: StoredRows, findings: Findings) -> None:
        statuses = self._result.grading.of(rows.columns, rows.numbers)
        for i, number in enumerate(rows.numbers.tolist()):
            if not findings.is_faulty(number) and (cause := self._fault(rows, i, statuses[i])):
                findings.add_one(number, printable(cause))

    def _read_given(self, graph: Graph) -> None:
        from ..inputs.routes import read_routes
        from ..inputs.side_file import SideFile

        try:
            side = SideFile("routes", self._options())
            given = read_routes(self._path, graph, side)
        except InputError as error:
            self.faults = (Fault(None, printable(f"the routes can no longer be read: {error}")),)
            return
        if len(given) != len(self._result):
            cause = f"there are {len(self._result)} rows, but {len(given)} routes in {self._path}"
            self.faults = (Fault(None, printable(cause)),)
            return
        self._given = sorted(given, key=lambda s: (s.route.vertices[0], s.route.vertices[-1]))

    def _options(self) -> ReadOptions:
        try:
            keywords = dict(json.loads(str(self._result.attributes.get("demands_options", "{}"))))
        except (ValueError, TypeError, RecursionError):
            raise InputError("the attribute 'demands_options' is damaged") from None
        return ReadOptions.of(keywords)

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
