"""What the two APSP engines share: the choice of integer width, and reading the closure.

The closure is computed in the narrowest type that looks sufficient. A distance that reaches the
type's "no edge" is lost, but all below it are exact. So a loss among the distances that are asked
for shows afterwards, as an edge out of the reached vertices, and the closure is then redone wider.
"""

from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import numpy as np

from .... import kernels
from ....checkpoint.journal import Piece
from ....kernels import COST_TYPES, UNREACHED, narrowest, no_edge
from ....parallel.grid import BlockMatrix, Grid
from . import halving
from .frontier import first_labels, steps
from .search import Forest, Roots, Search, offers

_PROBE_STEPS = 8


class Closure(Search):
    """Computes all distances once, and answers any number of questions from them."""

    _distances: BlockMatrix | None = None

    @cached_property
    def _closure_grid(self) -> Grid:
        return self.grid.halved() if self.grid.in_pairs else self.grid

    @abstractmethod
    def close(self, matrix: BlockMatrix, step: int) -> Iterator[tuple[int, float]]:
        """Turn costs into distances in place, going on from `step`.

        Yields the step to resume from, which holds on any grid, and the fraction done.
        """

    def forest(self, roots: Roots) -> Forest:
        if self._distances is None:
            self._distances = self._resume() or self._compute(self._likely_type(roots))
        while True:
            if self.grid.in_pairs:
                forest = halving.read_forest(self._distances, self.costs, roots)
            else:
                forest = _read(self._distances, roots)
            dtype = self._distances.block.dtype
            if dtype == COST_TYPES[-1] or not self._has_lost_distances(forest, dtype):
                return forest
            self.release()
            self._distances = self._compute(COST_TYPES[COST_TYPES.index(dtype) + 1])

    def release(self) -> None:
        self._distances = None
        super().release()

    def _likely_type(self, roots: Roots) -> np.dtype:
        """Relax a few rows to see how large distances get. A wrong guess costs only time."""
        n = self.grid.n
        labels = first_labels(roots, n)
        children = int(np.count_nonzero(roots.parent >= 0))  # NumPy's integers would overflow below
        wanted = children + 1 if children else n
        largest, reached, taken = 0, 1, 0
        for _ in islice(steps(self.costs, roots, labels, max(32, n // 32)), _PROBE_STEPS):
            known = labels[1, labels[1] != UNREACHED]
            largest, reached, taken = int(known.max()), len(known), taken + 1
            if reached == wanted and narrowest(largest) == COST_TYPES[0]:
                break
        if taken == _PROBE_STEPS and narrowest(largest * wanted / reached) != COST_TYPES[0]:
            largest = max(largest, no_edge(COST_TYPES[0]))
        return narrowest(largest)

    def _compute(self, dtype: np.dtype) -> BlockMatrix:
        grid = self._closure_grid
        matrix = grid.matrix(dtype)
        if grid.in_pairs:
            halving.between_entries(self.costs, matrix)
        else:
            kernels.dense().convert(self.costs.block, matrix.block)
        matrix.block[grid.locate(grid.rows, grid.rows)[1]] = 0
        return self._finish(matrix, 0)

    def _resume(self) -> BlockMatrix | None:
        grid = self._closure_grid
        saved = self.journal.recall(self._saved_as, grid.rows, grid.columns)
        return saved and self._finish(BlockMatrix(grid, saved.values), saved.step)

    def _finish(self, matrix: BlockMatrix, first_step: int) -> BlockMatrix:
        for step, fraction in self.close(matrix, first_step):
            piece = Piece(step, matrix.grid.rows, matrix.grid.columns, matrix.block)
            self.journal.note(self._saved_as, piece)
            self.journal.tick(self.name, fraction)
        return matrix

    @property
    def _saved_as(self) -> str:
        return f"{self.name}/closure" + (" of the entries" if self.grid.in_pairs else "")

    def _has_lost_distances(self, forest: Forest, dtype: np.dtype) -> bool:
        if forest.distance.max(initial=0, where=forest.group != UNREACHED) >= no_edge(dtype):
            return True
        if not forest.group.any():
            return False
        entering = offers(kernels.dense().least_label, self.costs, forest.group)
        return bool((entering < forest.group).any())


def _read(distances: BlockMatrix, roots: Roots) -> Forest:
    """Each vertex's root is the first candidate that has a distance to it."""
    n = distances.grid.n
    vertices = np.arange(n)
    distance = distances.entries(np.full(n, roots.first), vertices)
    missing = distance == no_edge(distances.block.dtype)
    distance[missing] = UNREACHED
    group = np.where(missing, UNREACHED, 0)
    candidates = np.flatnonzero(roots.priority != UNREACHED)
    if missing[candidates].any():
        group = offers(kernels.dense().least_label, distances, roots.priority)
        later = np.flatnonzero(missing & (group != UNREACHED))
        by_priority = candidates[np.argsort(roots.priority[candidates])]
        distance[later] = distances.entries(by_priority[group[later]], later)
    return Forest(group, distance)
