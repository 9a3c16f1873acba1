"""The network in which every arc uses some resources: its risk groups, and its link."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ... import kernels
from ...arrays import Array, distinct_pairs, matches, owners_of
from ...graph.details import Route
from ...graph.exact import Survey
from ...graph.links import matrix_edge
from ...graph.network import Arcs, network_arcs
from ...kernels import SPLIT_ARC
from ...paths.answers import Paths
from ...paths.problem import Problem
from ...paths.risks import GroupFinder
from ...paths.sums import Weights


class RiskNetwork:
    """It never changes, so threads may share it. Resources below `groups` are groups."""

    def __init__(self, problem: Problem, survey: Survey) -> None:
        graph, splitting = problem.graph, problem.splitting
        links = graph.link_table
        if not problem.question.srlg:
            links = replace(links, details=replace(links.details, groups=None))
        self.finder, self.scale = GroupFinder(links, problem.question), survey.scale
        self.groups = len(self.finder.names)
        arcs = network_arcs(graph, splitting, survey)[0]

        # A site in a group is split, if it is not yet. It has an inner arc for each path.
        is_site = np.zeros(graph.n, bool)
        if links.details.groups:
            is_site[links.details.groups.vertices[:, 1]] = True
        sites = np.flatnonzero(is_site & (splitting.entry == splitting.exit))
        new_exits, moved = splitting.size + np.arange(len(sites)), np.arange(splitting.size)
        moved[splitting.entry[sites]] = new_exits
        inner = Arcs(
            tail=splitting.entry[sites],
            head=new_exits,
            cost=np.zeros_like(sites),
            edge=np.full_like(sites, SPLIT_ARC),
        )
        lists = arcs._replace(tail=moved[arcs.tail]), inner, inner
        self.tail, self.head, self.cost, edge = (
            np.concatenate(column).astype(np.int64) for column in zip(*lists, strict=True)
        )
        self.start, self._exit = moved[splitting.start], moved[splitting.exit]
        self.entry, self.original = splitting.entry, np.append(splitting.original, sites)
        is_link, tails, heads = (
            edge != SPLIT_ARC,
            self.original[self.tail],
            self.original[self.head],
        )
        if graph.is_matrix:
            edge = np.where(is_link, matrix_edge(tails, heads, graph.n), SPLIT_ARC)
        self.edge = edge
        self._inner = np.full(len(self.original), -1)
        self._inner[self.head[~is_link]] = np.flatnonzero(~is_link)

        own_link = np.where(is_link, links.link(edge), -1 - np.arange(len(edge)))
        distinct_links, numbers = np.unique(own_link, return_inverse=True)
        self.link, self.resources = self.groups + numbers, self.groups + len(distinct_links)
        in_groups, groups = self.finder.at(edge, sites=np.where(is_link, -1, heads))
        user, used = np.append(in_groups, np.arange(len(edge))), np.append(groups, self.link)
        self.user, self.used = distinct_pairs(user, used)

        self.kernel = self.kernel_with(self.cost)
        self.weights = Weights.of(graph, problem.question.limit, tails, edge, self.cost, self.scale)
        by_sum = self.weights.integers.T
        self.weights_kernel = kernels.risks().Weights(len(by_sum), len(edge), by_sum.ravel())
        self._by_edge = np.lexsort((self.tail, self.edge))
        self._edges = self.edge[self._by_edge]

    def kernel_with(self, cost: Array) -> object:
        tail, head, user, used = (
            column.astype(np.int32) for column in (self.tail, self.head, self.user, self.used)
        )
        return kernels.risks().Network(
            len(self.original), self.groups, self.resources, tail, head, cost, user, used
        )

    def arc(self, tail: int, edge: int) -> int:
        """By which an edge leaves a vertex of the graph; for edge -1, the one that passes it."""
        if edge < 0:
            return int(self._inner[self._exit[tail]])
        return int(self.arcs(np.array([tail]), np.array([edge]))[0])

    def arcs(self, tails: Array, edges: Array) -> Array:
        """The same for many edges, none of which is -1."""
        places = self._edges.searchsorted(edges)
        first, second = self._by_edge[places], self._by_edge.take(places + 1, mode="clip")
        return np.where(self.original[self.tail[first]] == tails, first, second)

    def ends(self, source: int, sink: int) -> tuple[int, int]:
        return int(self.start[source]), int(self.entry[sink])

    def cost_of(self, paths: Sequence[Array]) -> int:
        return sum(int(self.cost[path].sum()) for path in paths)

    def sums(self, paths: Paths) -> Array:
        """For each path, its limited sums in the user's units; inf where there is no path."""
        steps = np.flatnonzero(paths.edges >= 0)
        added = self.weights.integers[self.arcs(paths.vertices[steps - 1], paths.edges[steps])]
        sums = np.zeros((len(paths.lengths), added.shape[1]), np.int64)
        np.add.at(sums, owners_of(paths.lengths)[steps], added)
        return np.where(paths.lengths[:, None] > 0, sums / self.weights.factors, np.inf)

    def arcs_along(self, route: Route) -> Array:
        """With the inner arc of each site that it passes, where the site has one."""
        tails = np.array(route.vertices[:-1])
        inner, links = self._inner[self._exit[tails]], self.arcs(tails, np.array(route.edges))
        steps = np.column_stack([inner, links]).ravel()[1:]
        return steps[steps >= 0]

    def route(self, arcs: Array) -> tuple[Array, Array]:
        """The vertices, and beside each the edge that reaches it."""
        steps = arcs[self.edge[arcs] >= 0]
        vertices = self.original[np.append(self.tail[steps[0]], self.head[steps])]
        return vertices, np.append(-1, self.edge[steps])

    def resources_on(self, arcs: Array) -> set[int]:
        return set(self.used[matches(arcs, self.user, is_sorted=True)[1]].tolist())

    def shared(self, paths: Sequence[Array]) -> set[int]:
        return self.resources_on(paths[0]) & self.resources_on(paths[1])
