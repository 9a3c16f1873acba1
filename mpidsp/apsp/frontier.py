"""The `frontier` engine: only the roots' distances, by (min, +) vector-matrix steps.

A step relaxes rows whose label has fallen. Taking only the nearest of them, as Δ-stepping does,
means that few rows are relaxed twice, so the work is about n². The price is one collective per
step, and at least as many steps as the tree is deep.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .. import kernels
from ..arrays import Array
from ..kernels import UNREACHED
from ..parallel.grid import BlockMatrix
from .search import Forest, Roots, Search, offers


class Frontier(Search):
    def forest(self, roots: Roots) -> Forest:
        name = f"{self.name}/labels from {roots.first}"
        labels = self.journal.recall_vectors(name, 2, self.grid.n)
        if labels is None:
            labels = first_labels(roots, self.grid.n)
        for settled in steps(self.costs, roots, Forest(*labels), max(64, self.grid.n // 32)):
            self.journal.note_vectors(name, labels)
            self.journal.tick(self.name, settled / self.grid.n)
        self.journal.forget(name)
        return Forest(*labels)


def first_labels(roots: Roots, n: int) -> Array:
    """The two rows of a forest that holds nothing but the first root."""
    labels = np.full((2, n), UNREACHED)
    labels[:, roots.first] = 0
    return labels


def steps(costs: BlockMatrix, roots: Roots, forest: Forest, width: int) -> Iterator[int]:
    """Lower the forest's labels in place, `width` rows at a time, until they are distances.

    Yields after each step how many vertices are, for now, settled.
    """
    group, distance = forest
    current = group[group != UNREACHED].max()
    active = group == current
    while active.any():
        rows = np.flatnonzero(active)
        if len(rows) > width:
            rows = rows[np.argsort(distance[rows], kind="stable")[:width]]
        active[rows] = False
        labels = np.full_like(distance, UNREACHED)
        labels[rows] = distance[rows]
        offered = offers(kernels.dense().relax, costs, labels)  # labels ⊗ costs
        fallen = (offered < distance) & (group >= current)
        distance[fallen], group[fallen] = offered[fallen], current
        active |= fallen
        reached = group != UNREACHED
        if not active.any():
            current += 1
            active = ~reached & (roots.parent >= 0) & reached[roots.parent]
            distance[active], group[active] = 0, current
        yield int(np.count_nonzero(reached & ~active))
