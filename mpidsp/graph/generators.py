"""Seeded random graphs for trials and benchmarks."""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..errors import InputError, option
from .checks import MAX_VERTICES
from .graph import Graph
from .kronecker import KroneckerEdges
from .matrix import CostMatrix
from .stored_edges import StoredEdges
from .vertices import Vertices


class RandomMatrix(CostMatrix):
    """Each row has a random stream of its own, so any part can be made without the rest."""

    def __init__(self, n: int, seed: int, max_cost: int) -> None:
        super().__init__((n, n), np.dtype(np.int32 if max_cost < 2**31 else np.int64), None)
        self._seed, self._max_cost = seed, max_cost
        self.stamp = f"random {seed} {max_cost}"

    def read(self, rows: slice, columns: slice) -> Array:
        return np.stack([self._row(row)[columns] for row in range(*rows.indices(self.n))])

    def _row(self, row: int) -> Array:
        random = np.random.default_rng((self._seed, row))
        costs = random.integers(1, self._max_cost, self.n, self.dtype, endpoint=True)
        costs[row] = 0
        return costs


def dense(n: int, seed: int, max_cost: int) -> Graph:
    """A complete directed graph with uniform costs."""
    return Graph.from_matrix(RandomMatrix(n, seed, max_cost))


def grid(n: int, seed: int, max_cost: int) -> Graph:
    """A square undirected lattice with uniform costs; its last row may be short."""
    return _lattice(n, math.isqrt(n - 1) + 1, seed, max_cost)


def ladder(n: int, seed: int, max_cost: int) -> Graph:
    """An undirected lattice two vertices wide, whose trees are as deep as can be."""
    return _lattice(n, 2, seed, max_cost)


def geometric(n: int, seed: int, max_cost: int) -> Graph:
    """Random points, each linked to all within a distance that gives about eight neighbours.

    A link costs its length, in units that make that distance `max_cost`.
    """
    radius = min(math.sqrt(8 / (math.pi * n)), 1.0)
    x, y = np.random.default_rng(seed).random((2, n))
    side = int(1 / radius) + 3  # cells one radius wide, with an empty border
    cell = (y / radius + 1).astype(np.int64) * side + (x / radius + 1).astype(np.int64)
    order = np.argsort(cell, kind="stable")
    x, y, cell = x[order], y[order], cell[order]
    parts = []
    for first, last in (
        (np.arange(1, n + 1), np.searchsorted(cell, cell + 2)),
        (np.searchsorted(cell, cell + side - 1), np.searchsorted(cell, cell + side + 2)),
    ):
        counts = last - first
        tail = np.repeat(np.arange(n), counts)
        head = np.arange(len(tail)) + np.repeat(first - np.cumsum(counts) + counts, counts)
        length = np.hypot(x[tail] - x[head], y[tail] - y[head]) / radius
        parts.append([column[length <= 1] for column in (tail, head, length)])
    tail, head, length = map(np.concatenate, zip(*parts, strict=True))
    cost = np.ceil(length * max_cost).astype(np.int64)
    graph = Graph.from_edges(tail, head, cost, x=x, y=y, directed=False)
    return replace(graph, source=int(np.hypot(x - 0.5, y - 0.5).argmin()))


def kronecker(n: int, seed: int, max_cost: int) -> Graph:
    """Graph500's undirected graph, with its loops and parallel edges. The source is its hub."""
    edges = KroneckerEdges(n, seed, max_cost)
    links = StoredEdges(edges, is_unpaired=False, pair=False)
    return Graph(Vertices(n), links, directed=False, source=edges.hub)


def _lattice(n: int, width: int, seed: int, max_cost: int) -> Graph:
    vertex = np.arange(n, dtype=np.int32)
    y, x = np.divmod(vertex, width)
    exists = np.stack([(x + 1 < width) & (vertex + 1 < n), vertex + width < n], axis=1)
    tail = np.stack([vertex, vertex], axis=1)[exists]
    head = np.stack([vertex + 1, vertex + width], axis=1)[exists]
    cost = np.random.default_rng(seed).integers(1, max_cost, len(tail), endpoint=True)
    return Graph.from_edges(tail, head, cost, x=x, y=y, directed=False)


KINDS = {
    "dense": dense,
    "geometric": geometric,
    "grid": grid,
    "kronecker": kronecker,
    "ladder": ladder,
}


def generate(kind: str, n: int, seed: int = 0, max_cost: int = 9999) -> Graph:
    """A graph of `n` vertices with integer costs from 1 to `max_cost`."""
    if not 1 <= n <= MAX_VERTICES:
        raise InputError(f"N must be from 1 to {MAX_VERTICES:,}, not {n:,}")
    if seed < 0:
        raise InputError(f"{option('seed')} must not be negative, but is {seed}")
    if not 1 <= max_cost <= 2**53:
        raise InputError(f"{option('max_cost')} must be from 1 to 2^53, not {max_cost}")
    return KINDS[kind](n, seed, max_cost)
