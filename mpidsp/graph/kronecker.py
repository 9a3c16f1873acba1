"""The edges of Graph500's Kronecker graph, any piece of which can be drawn without the rest.

An edge is an entry of the adjacency matrix. It is found by choosing one of the matrix's quadrants,
then a quadrant of that, and so on. The vertices are then shuffled, so that a vertex's number says
nothing of its degree. Graph500 has 2ᵏ vertices; for any other number, the matrix is that of the
next power of two, and an edge that falls outside the vertices is drawn again.
"""

import numpy as np

from ..arrays import Array
from .edges import PIECE, Edges, number_type
from .stored_edges import EdgeFile

EDGE_FACTOR = 16
_A, _B, _C = 57, 19, 19  # percent for the upper left, upper right and lower left quadrants


class KroneckerEdges(EdgeFile):
    """Each piece has a random stream of its own."""

    def __init__(self, n: int, seed: int, max_cost: int) -> None:
        self._n, self._seed, self._max_cost = n, seed, max_cost
        self.path, self.stamp = "a Kronecker graph", f"kronecker {n} {seed} {max_cost}"
        self.count, self.piece_size = EDGE_FACTOR * n, PIECE
        self.is_numbered, self.highest_number = False, self.count - 1
        self._shuffled = np.arange(n, dtype=np.int32)
        np.random.default_rng((seed, 0)).shuffle(self._shuffled)

    @property
    def hub(self) -> int:
        """The vertex that is likeliest to be an end of any edge."""
        return int(self._shuffled[0])

    def read(self, rows: slice) -> Edges:
        """The rows must be one piece."""
        random = np.random.default_rng((self._seed, 1 + rows.start // self.piece_size))
        count = rows.stop - rows.start
        ends = np.empty((2, 0), np.int32)
        while missing := count - ends.shape[1]:
            drawn = _entries(random, missing, levels=(self._n - 1).bit_length())
            ends = np.hstack([ends, drawn.compress(drawn.max(axis=0) < self._n, axis=1)])
        tail, head = self._shuffled[ends]
        return Edges(
            tail=tail,
            head=head,
            cost=random.integers(1, self._max_cost, count, endpoint=True),
            index=np.arange(rows.start, rows.stop, dtype=number_type(self.highest_number)),
        )


def _entries(random: np.random.Generator, count: int, levels: int) -> Array:
    """The rows and the columns of random entries in a matrix that is 2 ** `levels` wide."""
    entries = np.zeros((2, count), np.int32)
    for _ in range(levels):
        percent = random.integers(0, 100, count, np.uint16)
        is_lower = percent >= _A + _B
        is_right = ((percent >= _A) & ~is_lower) | (percent >= _A + _B + _C)
        entries <<= 1
        entries[0] |= is_lower
        entries[1] |= is_right
    return entries
