"""An independent answer for any variant: OR-Tools' min-cost flow, and checks on the paths."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from mpidsp import Graph


@dataclass
class Case:
    """A graph in plain Python, with integer costs that stand for cost × unit."""

    n: int
    edges: list
    directed: bool = True
    closed: frozenset = frozenset()
    unit: Fraction = Fraction(1)
    as_matrix: bool = False
    table: object = None
    """If it is read from a `tables.Table`, in which two of its edges may be one link."""

    def first_arc(self, position):
        """The same for both arcs of a link."""
        return self.table.first_arc[position] if self.table else position

    def graph(self):
        if self.table:
            return self.table.graph(self)
        transit = [v not in self.closed for v in range(self.n)] if self.closed else None
        costs = [c if self.unit == 1 else float(c * self.unit) for _, _, c in self.edges]
        if self.as_matrix:
            matrix = np.full((self.n, self.n), np.inf)
            for (a, b, _), cost in zip(self.edges, costs, strict=True):
                matrix[a, b] = cost
            return Graph.from_matrix(matrix, directed=self.directed, transit=transit)
        tail, head = ([edge[end] for edge in self.edges] for end in (0, 1))
        return Graph.from_edges(
            tail,
            head,
            costs,
            n=self.n,
            directed=self.directed,
            keep_both_ways=True,
            transit=transit,
        )

    def link(self, edge, a, b):
        """The position in `edges` of what a result calls `edge`, which must lead from a to b."""
        if self.table:
            return self.table.arc(self, edge, a, b)
        ends = {(a, b)} if self.directed else {(a, b), (b, a)}
        if self.as_matrix:
            assert edge == a * self.n + b
            edge = next(i for i, (u, v, _) in enumerate(self.edges) if (u, v) in ends)
        assert edge >= 0 and self.edges[edge][:2] in ends
        return edge


def flow(case, source, sink, units, disjoint="edge", allow_shared=False):
    """(paths found, repeated uses, integer cost) of a least-cost flow of at most `units`."""
    penalty = units * sum(cost for _, _, cost in case.edges) + 1
    arcs = []  # vertex v is entered at 2 v and left at 2 v + 1

    def add(tail, head, cost):
        arcs.append((tail, head, 1, cost))
        if allow_shared:
            arcs.append((tail, head, units, cost + penalty))

    for v in range(case.n):
        if v not in case.closed:
            if disjoint == "vertex":
                add(2 * v, 2 * v + 1, 0)
            else:
                arcs.append((2 * v, 2 * v + 1, units, 0))
    for a, b, cost in case.edges:
        if a != b:
            add(2 * a + 1, 2 * b, cost)
            if not case.directed:
                add(2 * b + 1, 2 * a, cost)
    solve = _or_tools if penalty * (case.n + 1) ** 2 < 2**56 else _network_simplex
    found, total = solve(arcs, 2 * source + 1, 2 * sink, units)
    return (found, *divmod(total, penalty))


def _or_tools(arcs, source, sink, units):
    solver = SimpleMinCostFlow()
    if arcs:
        solver.add_arcs_with_capacity_and_unit_cost(*np.array(arcs).T)
    solver.set_node_supply(source, units)
    solver.set_node_supply(sink, -units)
    assert solver.solve_max_flow_with_min_cost() == solver.OPTIMAL
    return solver.maximum_flow(), solver.optimal_cost()


def _network_simplex(arcs, source, sink, units):
    """For costs beyond OR-Tools' range: NetworkX computes in Python's integers."""
    import networkx as nx

    unmet = units * sum(arc[3] for arc in arcs) + 1
    network = nx.MultiDiGraph()
    network.add_node(source, demand=-units)
    network.add_node(sink, demand=units)
    for tail, head, capacity, cost in [*arcs, (source, sink, units, unmet)]:
        network.add_edge(tail, head, capacity=capacity, weight=cost)
    missing, total = divmod(nx.network_simplex(network)[0], unmet)
    return units - missing, total


def check_result(case, result, disjoint="edge", k=2, allow_shared=False, **_):
    """Every row is optimal, and its paths and cuts are what it says."""
    assert len(result) or case.n == 1, "no rows, so nothing would be checked"
    slack = 0.0
    if case.unit != 1:  # each cost may have been rounded to the resolution
        slack = k * case.n * result.attributes["cost_resolution"] * _was_rounded(result)

    def is_cost(reported, whole):
        return math.isclose(reported, whole * case.unit, rel_tol=1e-15 * case.n, abs_tol=slack)

    for pair in result:
        ends = pair.source, pair.sink
        found, repeats, total = flow(case, *ends, k, disjoint, allow_shared)
        assert (pair.found, pair.shared) == (found, repeats), pair
        assert is_cost(pair.cost, total) if found == k else pair.cost == math.inf, pair
        shortest = flow(case, *ends, 1)[2]
        assert is_cost(pair.shortest, shortest) if found else pair.shortest == math.inf, pair

        uses, costs = Counter(), []
        assert len(pair.paths) == found
        for path, edges in zip(pair.paths, pair.edges, strict=True):
            assert (path[0], path[-1]) == ends and len(set(path)) == len(path), pair
            assert not case.closed & set(path[1:-1]), pair
            links = [case.link(e, *step) for e, step in zip(edges, pairwise(path), strict=True)]
            uses.update(("edge", case.first_arc(link)) for link in links)
            uses.update(("vertex", v) for v in path[1:-1] if disjoint == "vertex")
            costs.append(sum(case.edges[link][2] for link in links))
        assert sum(uses.values()) - len(uses) == repeats, pair
        assert all(map(is_cost, pair.costs, costs)) and pair.costs == sorted(pair.costs), pair
        assert abs(sum(costs) - total) * case.unit <= slack, pair

        named = [
            ("vertex", cut.tail)
            if cut.edge < 0
            else ("edge", case.first_arc(case.link(cut.edge, *cut[:2])))
            for cut in pair.cuts
        ]
        on_all = [part for part, count in uses.items() if count == found]
        assert sorted(named) == sorted(p for p in on_all if not _avoidable(case, *ends, p)), pair


def _avoidable(case, source, sink, part):
    """Whether some path does without an ("edge", index) or a ("vertex", index)."""
    neighbours = defaultdict(list)
    for index, (a, b, _) in enumerate(case.edges):
        if part != ("edge", case.first_arc(index)):
            neighbours[a].append(b)
            neighbours[b].extend([] if case.directed else [a])
    seen, stack = {source}, [source]
    while stack:
        for v in set(neighbours[stack.pop()]) - seen:
            seen.add(v)
            stack.extend([] if v in case.closed or part == ("vertex", v) else [v])
    return sink in seen


def _was_rounded(result):
    scale = result.attributes["cost_scale"]
    return scale != 1 and math.frexp(scale)[0] == 0.5


def answer(result):
    """Everything in a result that must not depend on how it was run."""
    groups = ("pairs", "paths", "cuts", "risks", "trees")
    return {
        name: dataset[:].tolist()
        for name, dataset in result.datasets.items()
        if name.startswith(groups)
    }
