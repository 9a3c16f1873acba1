"""The `cannon` engine: D = min(D, D ⊗ D) with Cannon's shifts, until nothing changes.

This is the paper's method: at most log n squarings of n³ work each, on a square grid. A squaring
goes slab by slab over the inner index, so that only thin slabs travel and no copy of a block is
kept. Later slabs then see what earlier ones improved, which can only save squarings.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .. import kernels
from ..arrays import Array, spans
from ..parallel.grid import BlockMatrix
from .closure import Closure

SLAB = 256
_FINISHED = -1


class Cannon(Closure):
    def close(self, matrix: BlockMatrix, step: int) -> Iterator[tuple[int, float]]:
        # A step is the number of inner indices covered so far, over all squarings.
        grid = matrix.grid
        side = grid.shape[0]
        lengths = [len(grid.row_axis.indices(part)) for part in range(side)]
        most = grid.n * (math.ceil(math.log2(grid.n)) + 1)
        while step != _FINISHED:
            squarings, covered = divmod(step, grid.n)
            changed = covered > 0  # in the part before the checkpoint, for all we know
            for slab in spans(covered * lengths[0] // grid.n, lengths[0], SLAB):
                if grid.active:
                    changed |= _multiply_slab(matrix, slab, lengths)
                step = squarings * grid.n + slab.stop * grid.n // lengths[0]
                if slab.stop == lengths[0] and not grid.team.any(changed)[0]:
                    step = _FINISHED
                yield step, 1.0 if step == _FINISHED else min(step / most, 0.99)


def _multiply_slab(matrix: BlockMatrix, slab: slice, lengths: list[int]) -> bool:
    """Rank (i, j) multiplies its slab of D[i, k] by that of D[k, j], for k = i + j, i + j + 1, …"""
    grid, block = matrix
    side, multiply = len(lengths), kernels.dense().multiply

    def shift(a: Array, b: Array, left: int, up: int, k: int) -> tuple[Array, Array, list]:
        width, requests = len(range(lengths[k % side])[slab]), []
        if left:
            sent, a = a, np.empty((len(block), width), block.dtype)
            to, source = (grid.column - left) % side, (grid.column + left) % side
            requests += grid.along_row.begin(sent, to, a, source)
        if up:
            sent, b = b, np.empty((width, block.shape[1]), block.dtype)
            to, source = (grid.row - up) % side, (grid.row + up) % side
            requests += grid.along_column.begin(sent, to, b, source)
        return a, b, requests

    k, changed = grid.row + grid.column, False
    a, b, requests = shift(block[:, slab].copy(), block[slab].copy(), grid.row, grid.column, k)
    for turn in range(1, side + 1):
        grid.team.finish(requests)
        operands = a, b
        if turn < side:  # the next slabs travel while these are multiplied
            a, b, requests = shift(a, b, 1, 1, k + turn)
        changed |= multiply(block, *operands)
    return changed
