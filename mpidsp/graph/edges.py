"""A list of edges."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array

PIECE = 2**16
"""A long list is worked through in pieces of so many edges, which fit the cache."""


def number_type(highest: int) -> type[np.integer]:
    return np.int32 if highest < 2**31 else np.int64


@dataclass(frozen=True, eq=False)
class Edges:
    """Parallel edges are distinct. Loops and infinite costs may occur, and are never used."""

    tail: Array
    head: Array
    cost: Array
    """int64 or float64, in the user's units."""
    index: Array | None = None
    """Each edge's position in the input, ascending, where some edges were dropped."""
    reverse: Array | None = None
    """Of undirected links whose directions differ: the cost from head to tail."""
    reverse_index: Array | None = None
    """Of undirected links that were listed both ways: the other entry's position, or else -1."""

    def __len__(self) -> int:
        return len(self.tail)

    @property
    def dearer_cost(self) -> Array:
        """Of each link's two directions, leaving aside one that is no edge."""
        if self.reverse is None:
            return self.cost
        return np.maximum(*(np.where(way == np.inf, 0, way) for way in (self.cost, self.reverse)))

    @property
    def is_numbered(self) -> bool:
        """Whether the edges' numbers may differ from their positions."""
        return self.index is not None

    @property
    def highest_number(self) -> int:
        return len(self) - 1 if self.index is None else int(self.index.max(initial=-1))

    @property
    def piece_count(self) -> int:
        return max(1, -(-len(self) // PIECE))

    def piece(self, number: int) -> Edges:
        """With their numbers in `index`."""
        rows = slice(number * PIECE, min((number + 1) * PIECE, len(self)))
        columns = {field.name: getattr(self, field.name) for field in fields(self)}
        own = {name: column[rows] for name, column in columns.items() if column is not None}
        return Edges(**{"index": np.arange(rows.start, rows.stop, dtype=np.int32)} | own)

    def start_of(self, piece: int) -> int:
        """How many edges the earlier pieces have."""
        return piece * PIECE

    def where(self, keeps: Callable[[Edges], Array]) -> Edges:
        """`only`, by a rule that looks at each edge by itself."""
        return self.only(keeps(self))

    def only(self, keep: Array) -> Edges:
        """Some of them, under the numbers that they have now."""
        columns = {field.name: getattr(self, field.name) for field in fields(self)}
        columns["index"] = self.ids()
        return Edges(**{name: c[keep] for name, c in columns.items() if c is not None})

    def ids(self) -> Array:
        """The numbers by which results refer to the edges."""
        return np.arange(len(self), dtype=np.int32) if self.index is None else self.index

    def rows_of(self, numbers: ArrayLike) -> Array:
        """Where the edges with these numbers stand in the columns, or -1."""
        numbers = np.asarray(numbers)
        if self.index is None or not len(self):
            return np.where((numbers >= 0) & (numbers < len(self)), numbers, -1)
        # Numbers of another type would make NumPy convert the whole index.
        rows = self.index.searchsorted(numbers.astype(self.index.dtype))
        return np.where(self.index.take(rows, mode="clip") == numbers, rows, -1)

    def has(self, number: int) -> bool:
        return bool(self.rows_of(number) >= 0)

    def merged_into(self, number: int) -> int | None:
        """The edge whose way back is the entry of the input that has this number."""
        if self.reverse_index is None:
            return None
        order, numbers = self._by_reverse_index
        place = numbers.searchsorted(number)
        if place == len(numbers) or numbers[place] != number:
            return None
        return self._number(order[place])

    def leading(self, tail: int, head: int, backwards: bool = False) -> list[tuple[float, int]]:
        """The cost and number of each edge from `tail` to `head`; or the cost of its way back."""
        order, keys = self._by_ends
        first, end = keys.searchsorted([tail << 32 | head, (tail << 32 | head) + 1])
        cost = self.reverse if backwards and self.reverse is not None else self.cost
        return [(cost[row].item(), self._number(row)) for row in order[first:end]]

    def _number(self, row: int) -> int:
        return int(row if self.index is None else self.index[row])

    @cached_property
    def _by_ends(self) -> tuple[Array, Array]:
        return _sorted(self.tail.astype(np.int64) << 32 | self.head)

    @cached_property
    def _by_reverse_index(self) -> tuple[Array, Array]:
        assert self.reverse_index is not None
        return _sorted(self.reverse_index.astype(np.int64))


def _sorted(keys: Array) -> tuple[Array, Array]:
    order = np.argsort(keys, kind="stable")
    return order, keys[order]
