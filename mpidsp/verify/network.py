"""The graph in integer costs: what a step of a path costs, and a referee that knows the answers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from .. import kernels
from ..arrays import Array
from ..graph import CostMatrix, Edges, Graph
from ..graph.details import Groups
from ..graph.matrix import cut
from ..paths.question import Question
from .arcs import Arcs, HubReferee
from .exclusions import link_numbers
from .resolution import ABSENT, Resolution
from .sums import sum_for

_NO_GROUPS = Groups([], *np.empty((2, 0, 2), np.int64))


class Referee(Protocol):
    """It keeps its work on the latest source."""

    def reach(self, source: int, sinks: Array, /) -> tuple[Array, Array]:
        """Each sink's distance or ABSENT, and how many cuts it has."""

    def cuts(self, source: int, sinks: Array, /) -> tuple[Array, Array, Array]:
        """Their tails, heads and edges, sink after sink, in order from the source."""

    def certify(self, source: int, extra: Array, /) -> bool:
        """Whether no pair to any t costs under 2 d(t) + extra[t]. If so, `optimum` uses that."""

    def admits(self, tail: Array, head: Array, cost: Array, /) -> bool:
        """Whether the latest distances, cuts and certificate would hold with these arcs added."""

    def optimum(self, source: int, sinks: Array, costs: Array, /) -> tuple[Array, Array, Array]:
        """Given k path costs a sink: the most paths, their fewest repeats, and the excess cost."""


class Network(ABC):
    referee: Referee

    def __init__(self, graph: Graph, question: Mapping[str, Any]) -> None:
        self.vertices, self.n, self.directed = graph.vertices, graph.n, bool(graph.directed)
        transit = graph.vertices.transit
        self.transit = np.ones(graph.n, bool) if transit is None else np.array(transit, bool)
        self.k, self.resolution = int(question["k"]), Resolution(float(question["cost_scale"]))
        self.vertices_fail = question["disjoint"] == "vertex"
        self.may_share = bool(question["allow_shared"])
        asked = Question.of(question)
        self.srlg, self.existing, self.hubs = asked.srlg, asked.existing, np.array(asked.hubs, int)
        self.transit[self.hubs] = False
        self._graph = graph
        self.may_be_unproved = asked.may_be_unproved
        self.shortest_first = asked.shortest_first
        self.sums = [sum_for(limit, graph, self.resolution.scale) for limit in asked.limit]
        self._groups = (self.srlg and graph.details.groups) or _NO_GROUPS
        self.group_names = self._groups.name
        self._rules = self.directed, self.transit, self.vertices_fail, self.may_share

    @staticmethod
    def of(graph: Graph, question: Mapping[str, Any]) -> Network:
        """For the attributes of a result. Raises BadResolution."""
        if not isinstance(graph.links, Edges):
            return _MatrixNetwork(graph, question, graph.links)
        network = ListNetwork(graph, question, graph.links)
        network.resolution.add_up(graph.links)
        network.resolution.judge_list(graph.n)
        return network

    def optimum(self, source: int, sinks: Array, costs: Array) -> tuple[Array, Array, Array]:
        """See `Referee.optimum`."""
        return self.referee.optimum(source, sinks, costs)

    def _appoint(self, referee: Referee) -> None:
        """It serves unless there are hubs."""
        self.referee = referee
        if len(self.hubs):
            self.referee = HubReferee(self.arcs, self.hubs, *self._rules[1:])

    @cached_property
    def arcs(self) -> Arcs:
        """Where vertices may fail, a hub is itself the limit, so its arcs must be none."""
        tail, head, cost, edge = self._listed()
        arcs = Arcs(tail, head, cost, edge, self.links(edge))
        return arcs.with_hubs(self.hubs, self.n, self.k + 1 if self.vertices_fail else 1)

    def arcs_from(self, source: int) -> tuple[Arcs, int]:
        """Those that its paths may use, and where they start, which may be the super-source."""
        arcs, start = self.arcs, self.n if len(self.hubs) else source
        may_leave = np.append(self.transit, True)
        may_leave[[start, *self.hubs]] = True
        return arcs.only(may_leave[arcs.tail] & (arcs.head != start)), start

    def along(self, vertices: Array, edges: Array) -> Arcs:
        """The steps of a path."""
        cost, link = self.steps(vertices[:-1], vertices[1:], edges)
        return Arcs(vertices[:-1], vertices[1:], cost, edges, link)

    @cached_property
    def members(self) -> tuple[Array, Array]:
        """The risk groups, as (group, link) rows and (group, site) rows."""
        group, edge = self._groups.edges.T
        return np.column_stack([group, self.links(edge)]), self._groups.vertices

    def links(self, edges: Array) -> Array:
        """A number that is the same for both directions of a link."""
        return link_numbers(self._graph, edges)

    @abstractmethod
    def _listed(self) -> tuple[Array, ...]:
        """Every arc's tail, head, cost and edge."""

    @property
    @abstractmethod
    def work(self) -> int:
        """About the time of a search through all of it, in arcs of a list."""

    @abstractmethod
    def steps(self, tail: Array, head: Array, edge: Array) -> tuple[Array, Array]:
        """Each step's cost, ABSENT if `edge` does not lead that way; and its link's number."""

    @abstractmethod
    def edge_numbers(self, tail: Array, head: Array, edge: Array) -> Array:
        """What a result calls the referee's edges."""


class ListNetwork(Network):
    def __init__(self, graph: Graph, question: Mapping[str, Any], edges: Edges) -> None:
        super().__init__(graph, question)
        costs = self.resolution.costs_of(edges)

        # An edge stands at its number. One more, which is absent, stands for every wrong number.
        numbers = edges.ids()
        size = int(numbers.max(initial=-1)) + 2
        self._ends = np.zeros((2, size), np.int32)
        self._costs = np.full((len(costs), size), ABSENT, np.int64)
        self._ends[:, numbers] = edges.tail, edges.head
        self._costs[:, numbers] = np.where(edges.tail == edges.head, ABSENT, costs)
        self._arcs = len(edges) * (1 if self.directed else 2)
        # Where the directions differ, the referee gets two arcs. No best flow needs both.
        ends = self._ends if len(costs) == 1 else np.hstack([self._ends, self._ends[::-1]])
        rules = self.directed or len(costs) == 2, *self._rules[1:]
        self._appoint(kernels.load("checks").ListReferee(*ends, self._costs.ravel(), *rules))

    @property
    def work(self) -> int:
        return self.n + self._arcs

    def steps(self, tail: Array, head: Array, edge: Array) -> tuple[Array, Array]:
        edge = edge.astype(np.int64, copy=False).clip(-1, self._ends.shape[1] - 1)
        start, end = self._ends.take(edge, axis=1)
        cost = np.where((start == tail) & (end == head), self._costs[0].take(edge), ABSENT)
        if not self.directed:
            cost = np.where((start == head) & (end == tail), self._costs[-1].take(edge), cost)
        return cost, self.links(edge)

    def _listed(self) -> tuple[Array, ...]:
        edge = np.arange(self._ends.shape[1])
        ways = [(*self._ends, self._costs[0], edge), (*self._ends[::-1], self._costs[-1], edge)]
        columns = np.hstack(ways[: 2 - self.directed])
        return tuple(columns[:, columns[2] != ABSENT])

    def edge_numbers(self, tail: Array, head: Array, edge: Array) -> Array:
        return np.where(edge < 0, -1, edge % self._ends.shape[1])


class _MatrixNetwork(Network):
    def __init__(self, graph: Graph, question: Mapping[str, Any], matrix: CostMatrix) -> None:
        super().__init__(graph, question)
        n = self.n
        by_head: Array = np.empty((n, n), np.int32)
        tiling = slice(0, n), slice(0, n), (256, 2048)
        for (rows, columns), stored in matrix.read_parts(*tiling):
            values = np.asarray(stored)
            is_loop = np.eye(len(values), values.shape[1], rows.start - columns.start, dtype=bool)
            costs = self.resolution.to_integers(values, matrix.is_edge(values) & ~is_loop)
            if costs.max() > np.iinfo(by_head.dtype).max:
                by_head = by_head.astype(np.int64)
            by_head[columns, rows] = costs.T
        self.resolution.judge(n)
        for rows, columns in () if self.directed else cut(*tiling):  # one side may give a link
            by_head[rows, columns] = np.maximum(by_head[rows, columns], by_head[columns, rows].T)
        self._by_head, checks = by_head, kernels.load("checks")
        make = checks.WideMatrixReferee if by_head.itemsize == 8 else checks.NarrowMatrixReferee
        self._appoint(make(by_head, *self._rules))

    @property
    def work(self) -> int:
        return self.n + self.n**2 // 4

    def steps(self, tail: Array, head: Array, edge: Array) -> tuple[Array, Array]:
        forwards, backwards = self._number(tail, head), self._number(head, tail)
        cost = np.where(edge == forwards, self._by_head.take(backwards), ABSENT).astype(np.int64)
        return cost, forwards if self.directed else np.minimum(forwards, backwards)

    def edge_numbers(self, tail: Array, head: Array, edge: Array) -> Array:
        return np.where(edge < 0, -1, self._number(tail, head))

    def _listed(self) -> tuple[Array, ...]:
        head, tail = np.nonzero(self._by_head != ABSENT)
        return tail, head, self._by_head[head, tail], self._number(tail, head)

    def _number(self, tail: Array, head: Array) -> Array:
        return tail.astype(np.int64) * self.n + head
