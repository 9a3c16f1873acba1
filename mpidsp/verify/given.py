"""Holds a result to its file of routes, or of demands with limits, if that is still there."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..formats.parsing.options import ReadOptions
from ..graph import Graph
from ..graph.details import Service
from ..graph.measures import Limit
from ..results.data import ResultData
from ..results.inputs import recorded_options
from ..text import printable
from .exclusions import without_avoided
from .findings import Fault

if TYPE_CHECKING:
    from ..inputs.side_file import SideFile


class GivenRows:
    """`graph` is the whole one, in which the routes ran before any outage."""

    def __init__(self, graph: Graph, result: ResultData) -> None:
        self._result, self.path = result, str(result.attributes.get("demands", ""))
        self.services: Sequence[Service] = ()
        """One for each row, or none if they cannot be had."""
        self.faults: tuple[Fault, ...] = ()
        """Of the result as a whole."""
        question = result.question
        if not (question.existing or question.limit) or not os.path.isfile(self.path):
            return
        what = "routes" if question.existing else "demands"
        try:
            cause = self._other_routes(graph) if question.existing else self._other_demands(graph)
        except InputError as error:
            cause = f"the {what} can no longer be read: {error}"
        if cause and not self._has_forgotten_names(graph):
            self.faults = (Fault(None, printable(cause)),)

    def _has_forgotten_names(self, graph: Graph) -> bool:
        """A converted copy lacks the names that some options took out."""
        own, solved = json.loads(graph.read_options), recorded_options(self._result.attributes, "")
        options = "where", "site_where", "alias"
        return any(solved and solved.get(name) and not own.get(name) for name in options)

    def _other_routes(self, graph: Graph) -> str | None:
        from ..inputs.routes import read_routes

        if self._result.attributes["version"] < 3:  # routes were looked up in what was left
            graph = without_avoided(graph, self._result)
        given = read_routes(self.path, graph, side := self._side("routes", graph))
        if len(given) != len(self._result):
            return f"there are {len(self._result)} rows, but {len(given)} routes in {self.path}"
        ends = [(each.route.vertices[0], each.route.vertices[-1]) for each in given]
        order = sorted(range(len(given)), key=ends.__getitem__)
        self.services = [given[position] for position in order]
        if not self._result.question.limit:
            return None
        return self._other_rows(self._with_limits(np.array(ends), side.limits)[order])

    def _other_demands(self, graph: Graph) -> str | None:
        from ..inputs.demands import read_demands

        hubs = np.array(self._result.question.hubs) if self._result.question.hubs else None
        ends, details = read_demands(self.path, graph.vertices, self._side("demands", graph), hubs)
        has_row = ends[:, 0] != ends[:, 1]
        own = {limit: values[has_row] for limit, values in details.limits.items()}
        asked, row = np.unique(self._with_limits(ends[has_row], own), axis=0, return_inverse=True)
        if len(asked) != len(self._result):
            return f"there are {len(self._result)} rows, but {self.path} asks for {len(asked)}"
        if cause := self._other_rows(asked):
            return cause
        stored = self._result.demands
        if stored is not None and not np.array_equal(stored.row[stored.row >= 0], row.ravel()):
            return f"/traffic/row does not give each demand of {self.path} its own row"
        return None

    def _with_limits(self, ends: Array, own: Mapping[Limit, Array]) -> Array:
        """Each one's ends, and then the lower of its own limits and the question's."""
        by_name = {limit.name: values for limit, values in own.items() if (values < np.inf).any()}
        columns = [
            np.minimum(by_name.pop(limit.name, np.full(len(ends), np.inf)), limit.value)
            for limit in self._result.question.limit
        ]
        if by_name:
            raise InputError(f"{self.path} limits {min(by_name)!r}, but the result does not")
        return np.column_stack([ends, *columns])

    def _other_rows(self, asked: Array) -> str | None:
        names = "pairs/source", "pairs/sink", "pairs/limit"
        differs = np.column_stack([self._result.datasets[name][:] for name in names]) != asked
        if not differs.any():
            return None
        row = differs.any(axis=1).argmax()
        return f"row {row} has other ends or limits than {self.path} asks for"

    def _side(self, table: str, graph: Graph) -> SideFile:
        from ..inputs.side_file import SideFile

        try:
            keywords = dict(json.loads(str(self._result.attributes.get("demands_options", "{}"))))
        except (ValueError, TypeError, RecursionError):
            raise InputError("the attribute 'demands_options' is damaged") from None
        return SideFile(table, ReadOptions.of(keywords), graph)
