"""Follows the claimed paths through the graph: real, simple, disjoint, and adding up."""

import numpy as np

from .. import kernels
from ..arrays import Array, offsets_of
from ..results.wording import name
from .arcs import Arcs
from .findings import Findings
from .limits import check_sums
from .network import Network
from .resolution import ABSENT
from .risks import check_groups
from .rows import StoredRows


def check_paths(rows: StoredRows, network: Network, findings: Findings) -> Array:
    """Returns the paths' integer costs, k to a row, with 0 for one that is not there."""
    walk = _Walk(rows, network, findings)
    walk.check_ends()
    steps = walk.check_steps()
    walk.check_sharing(steps.link)
    costs = walk.check_costs(steps.cost)
    if network.sums:
        check_sums(rows, steps, network, findings)
    return costs


class _Walk:
    """Arrays have an entry per row, per path, or per place on a path."""

    def __init__(self, rows: StoredRows, network: Network, findings: Findings) -> None:
        self._rows, self._network, self._findings = rows, network, findings
        lengths = rows.columns["paths/lengths"]
        self._offsets = offsets_of(lengths)
        self._is_there = lengths > 0
        self._first = self._offsets[:-1][self._is_there]
        self._last = self._offsets[1:][self._is_there] - 1
        # A vertex that does not exist is a fault, and is replaced so that the other rows go on.
        self._vertices = rows.columns["paths/vertices"].clip(0, network.n - 1)
        self._row_of_path = rows.numbers.repeat(network.k)

    def check_ends(self) -> None:
        rows, k, vertices = self._rows, self._network.k, self._vertices
        expected = np.arange(k) < rows.found[:, None]
        self._of_paths(self._is_there & ~expected.ravel(), "is there, but found does not count it")
        self._of_paths(~self._is_there & expected.ravel(), "is missing")
        self._at_places(
            vertices != rows.columns["paths/vertices"], "has a vertex that does not exist"
        )
        source, sink = (ends.repeat(k)[self._is_there] for ends in (rows.source, rows.sink))
        hubs, first = self._network.hubs, vertices[self._first]
        for is_astray, cause in (
            (~np.isin(first, hubs), "does not start at a hub")
            if len(hubs)
            else (first != source, "does not start at the source"),
            (vertices[self._last] != sink, "does not end at the sink"),
        ):
            strays = self._is_there.copy()
            strays[self._is_there] = is_astray
            self._of_paths(strays, cause)
        self._of_paths(_count_repeats(self._offsets, vertices) > 0, "visits a vertex twice")

    def check_steps(self) -> Arcs:
        """Returns the step to each place."""
        network, vertices, edges = self._network, self._vertices, self._rows.columns["paths/edges"]
        tails = np.roll(vertices, 1)
        costs, links = network.steps(tails, vertices, edges)
        costs[self._first], links[self._first] = np.where(edges[self._first] == -1, 0, ABSENT), -1
        self._at_places(
            costs == ABSENT, "reaches {vertex} by edge {edge}, which does not lead there"
        )
        if not network.transit.all():
            closed = ~network.transit[vertices]
            closed[self._first] = closed[self._last] = False
            is_hub = np.isin(vertices, network.hubs)
            self._at_places(closed & is_hub, "passes {vertex}, which is a hub")
            self._at_places(closed, "passes {vertex}, which is a non-transit vertex")
        return Arcs(tails, vertices, costs, edges, links)

    def check_sharing(self, links: Array) -> None:
        rows, network = self._rows, self._network
        of_rows = self._offsets[:: network.k].copy()
        repeats = _count_repeats(of_rows, links)
        has_hubs = len(network.hubs) > 0
        if network.vertices_fail or has_hubs or network.srlg:
            sites = self._vertices.astype(np.int64)
            sites[self._last] = -1
            if not has_hubs:
                sites[self._first] = -1
            failing = sites if network.vertices_fail else np.where(links < 0, sites, -1)
            repeats += _count_repeats(of_rows, failing)
        claim = "shared is {0}" if network.may_share else "they must be disjoint"
        parts = "edges and hubs" if has_hubs else "edges"
        if network.vertices_fail:
            parts = "edges and vertices"
        cause = f"the paths share {{1}} of their {parts}, but {claim}"
        self._findings.compare(rows.numbers, rows.shared, repeats, cause)
        if network.srlg:
            check_groups(rows, links, sites, network, self._findings)

    def check_costs(self, step_costs: Array) -> Array:
        rows, k, to_user = self._rows, self._network.k, self._network.resolution.to_user
        costs = np.diff(offsets_of(step_costs)[self._offsets])  # right even if the sums wrap round
        claimed, actual = rows.columns["paths/cost"], to_user(costs, self._is_there)
        self._findings.add(
            self._row_of_path,
            claimed != actual,
            lambda j: f"path {j % k + 1} is said to cost {claimed[j]}, but costs {actual[j]}",
        )
        cheaper = self._is_there & (np.diff(costs, prepend=0) < 0)
        cheaper[::k] = False
        self._of_paths(cheaper & (not self._network.existing), "is cheaper than the one before it")

        costs = costs.reshape(-1, k)
        sums = costs.sum(axis=1, dtype=np.float64)
        total = to_user(sums, rows.found == k)
        rounding = np.where(sums < 2**53, 0, k * 2.0**-51)  # a double holds no more digits
        self._findings.add(
            rows.numbers,
            ~((total * (1 - rounding) <= rows.cost) & (rows.cost <= total * (1 + rounding))),
            lambda i: f"cost is {rows.cost[i]}, but the paths add up to {total[i]}",
        )
        return costs

    def _of_paths(self, bad: Array, cause: str) -> None:
        k = self._network.k
        self._findings.add(self._row_of_path, bad, lambda j: f"path {j % k + 1} {cause}")

    def _at_places(self, bad: Array, cause: str) -> None:
        if not bad.any():
            return
        path = np.arange(len(self._is_there)).repeat(np.diff(self._offsets))

        def describe(place: int) -> str:
            vertex = name(self._network.vertices, int(self._vertices[place]))
            edge = self._rows.columns["paths/edges"][place]
            number = path[place] % self._network.k + 1
            return f"path {number} {cause.format(vertex=vertex, edge=edge)}"

        self._findings.add(self._row_of_path[path], bad, describe)


def _count_repeats(offsets: Array, values: Array) -> Array:
    return kernels.load("checks").count_repeats(offsets, values.astype(np.int64, copy=False))
