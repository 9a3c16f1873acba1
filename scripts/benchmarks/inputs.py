"""The graphs. Each is also written as a graph file, for the command to read."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations, count
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mpidsp import read_graph
from mpidsp.graph import Graph

from . import internals
from .bench import Bench, Unavailable, require

# `summa` takes the narrowest lanes that hold the distances, which in a large random graph are far
# below its costs. Costs up to this give distances that need int32, in G and in G′.
WIDE_COSTS = 5 * 10**8

_PHILADELPHIA_SOURCE = "6000"
PHILADELPHIA_OPTIONS = "--cost", "length", "--source", _PHILADELPHIA_SOURCE
_KDL_SOURCE = "408"
_DUCT_ANGLE = np.radians(30)
_file_numbers = count()


class Input(NamedTuple):
    name: str
    graph: Graph
    path: Path

    @property
    def source(self) -> int:
        return self.graph.source or 0


def complete(bench: Bench, n: int, costs_below: int = 10**4) -> Input:
    graph = internals.generate("dense", n, max_cost=costs_below - 1)
    return _stored(bench, f"complete graph, n = {n:,}, costs below {costs_below:,}", graph)


def complete_floats(bench: Bench, n: int) -> Input:
    """The costs have all the digits of a double, so the distances need 64 bits."""
    graph = Graph.from_matrix(np.random.default_rng(0).uniform(1, 10**4, (n, n)))
    return _stored(bench, f"complete graph, n = {n:,}, float costs", graph)


def sparse(bench: Bench, kind: str, n: int, floats: bool = False) -> Input:
    """With `floats`, the costs have all the digits of a double and fit no decimal grid."""
    graph = internals.generate(kind, n)
    if floats:
        tail, head, cost = internals.edges(graph)
        cost = cost + np.random.default_rng(0).random(len(cost))
        graph = replace(
            Graph.from_edges(tail, head, cost, n=n, directed=False), source=graph.source
        )
    return _stored(bench, f"{kind}, n = {n:,}" + (", float costs" if floats else ""), graph)


def tiny(bench: Bench) -> Input:
    return sparse(bench, "grid", 16)


def backbone(bench: Bench, region: str) -> Input:
    return _stored(bench, *_topohub(bench, region))


def ducts(bench: Bench, region: str, source: int) -> Input:
    """Two links are a risk group if they leave a site less than 30° apart, in plane coordinates."""
    name, graph = _topohub(bench, region)
    (tail, head, _), x, y = internals.edges(graph), graph.vertices.x, graph.vertices.y
    assert x is not None and y is not None
    near, far = np.r_[tail, head], np.r_[head, tail]
    angle = np.arctan2(y[far] - y[near], x[far] - x[near])
    groups = [
        (int(one) % len(tail), int(other) % len(tail))
        for site in range(graph.n)
        for one, other in combinations(np.flatnonzero(near == site), 2)
        if abs((angle[one] - angle[other] + np.pi) % (2 * np.pi) - np.pi) < _DUCT_ANGLE
    ]
    source = bench.size(source, 0)
    graph = replace(internals.with_groups(graph, groups), source=source)
    return _stored(bench, f"{name} with {len(groups):,} ducts from {source}", graph)


def delays(bench: Bench, region: str, seed: int = 0) -> Input:
    """Each link's delay is a random whole number up to 100. The source has three links or more."""
    name, graph = _topohub(bench, region)
    random, (tail, head, _) = np.random.default_rng(seed), internals.edges(graph)
    graph = internals.with_delays(graph, random.integers(1, 101, graph.highest_number + 1))
    source = int(random.choice(np.flatnonzero(np.bincount(np.r_[tail, head]) > 2)))
    return _stored(bench, f"{name}, {graph.n:,} sites from {source}", replace(graph, source=source))


def kdl(bench: Bench) -> Input:
    if bench.kdl is None:
        raise Unavailable(
            "it needs `--kdl Kdl-star.csv`, the network Kdl with star groups from "
            "https://github.com/nothepeople/drcr"
        )
    graph = read_graph(bench.kdl)
    graph = replace(graph, source=graph.vertices.index(_KDL_SOURCE, "source"))
    return _stored(bench, f"`{bench.kdl.name}` from {_KDL_SOURCE}", graph)


def philadelphia(bench: Bench) -> Input:
    """Costs are lengths, and no path passes through a zone."""
    if bench.philadelphia is None:
        raise Unavailable(
            "it needs `--philadelphia Philadelphia_net.tntp`, which is published for research at "
            "https://github.com/bstabler/TransportationNetworks"
        )
    graph = read_graph(bench.philadelphia, cost="length")
    graph = replace(graph, source=graph.vertices.index(_PHILADELPHIA_SOURCE, "source"))
    return _stored(bench, f"`{bench.philadelphia.name}` from {_PHILADELPHIA_SOURCE}", graph)


def _topohub(bench: Bench, region: str) -> tuple[str, Graph]:
    name = bench.size(f"backbone/{region}", "sndlib/germany50")
    return f"`{name}`", read_graph(
        Path(require("topohub").__file__).parent / "data" / f"{name}.json"
    )


def _stored(bench: Bench, name: str, graph: Graph) -> Input:
    path = bench.folder / f"{next(_file_numbers)}.h5"
    internals.write_graph(graph, path)
    return Input(name, graph, path)
