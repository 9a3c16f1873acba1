"""OR-Tools' and NetworkX's min-cost flow of two units. Building their graphs is not timed."""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from time import perf_counter

import numpy as np

from ..bench import Array, Failure, cores, require
from .network import Network
from .sampling import Solved, Solver

_ORTOOLS = "ortools.graph.python.min_cost_flow"


def ortools(network: Network) -> Solver:
    flow = require(_ORTOOLS).SimpleMinCostFlow()
    flow.add_arcs_with_capacity_and_unit_cost(
        network.tail, network.head, np.ones_like(network.cost), network.cost
    )
    flow.set_node_supply(network.source, 2)

    def pair_cost(sink: int) -> float:
        flow.set_node_supply(sink, -2)
        status = flow.solve()
        flow.set_node_supply(sink, 0)
        if status not in (flow.OPTIMAL, flow.INFEASIBLE):
            raise Failure(f"OR-Tools ended with {status}")
        return flow.optimal_cost() if status == flow.OPTIMAL else math.inf

    return _sink_by_sink(pair_cost)


def ortools_on_all_cores(network: Network) -> Array:
    """Every sink's cost in the graph's units, to check answers rather than to be timed."""
    require(_ORTOOLS)
    shares = [network._replace(sinks=sinks) for sinks in np.array_split(network.sinks, cores())]
    with ProcessPoolExecutor(len(shares), get_context("spawn")) as pool:  # MPI may not be forked
        return np.concatenate(list(pool.map(_ortools_costs, shares))) / network.scale


def _ortools_costs(network: Network) -> Array:
    return ortools(network)(network.sinks).costs


def networkx(network: Network) -> Solver:
    nx = require("networkx")
    arcs = list(zip(*(column.tolist() for column in network[1:4]), strict=True))
    has_parallels = len({arc[:2] for arc in arcs}) < len(arcs)
    graph = nx.MultiDiGraph() if has_parallels else nx.DiGraph()
    graph.add_nodes_from(range(network.size))
    graph.add_weighted_edges_from(arcs, capacity=1)
    graph.nodes[network.source]["demand"] = -2

    def pair_cost(sink: int) -> float:
        graph.nodes[sink]["demand"] = 2
        try:
            return nx.min_cost_flow_cost(graph)
        except nx.NetworkXUnfeasible:
            return math.inf
        finally:
            graph.nodes[sink]["demand"] = 0

    return _sink_by_sink(pair_cost)


def _sink_by_sink(pair_cost: Callable[[int], float]) -> Solver:
    def solve(sinks: Array) -> Solved:
        started = perf_counter()
        costs = np.array([pair_cost(sink) for sink in sinks.tolist()], float)
        return Solved(0.0, perf_counter() - started, costs)

    return solve
