"""A large list of edges that stays in its file, so that each rank can read just its own pieces."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from dataclasses import fields, replace
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np

from .. import limits
from ..arrays import Array, offsets_of
from ..errors import InputError, option
from . import checks, pairing
from .details import Details
from .doubts import Doubts
from .edges import Edges

Filter = Callable[[Edges], Array]
"""Says which of some edges to keep."""


class EdgeFile(ABC):
    path: str
    count: int
    piece_size: int
    is_numbered: bool
    """Whether it gives its edges other numbers than their positions."""
    highest_number: int
    stamp: str | None
    """Equal stamps mean equal content."""

    @abstractmethod
    def read(self, rows: slice) -> Edges:
        """Some rows, checked, and with their numbers in `index`."""


class StoredEdges(Edges):
    """Asking for a column reads the whole list. So does `len`, until `job/shares.py` has counted.

    An undirected list `is_unpaired` until it is known which of its rows are one link. `pair` is
    then as for `pairing.find_twins`.
    """

    __setattr__ = object.__setattr__

    def __init__(
        self, file: EdgeFile, is_unpaired: bool, pair: bool | None, doubts: Doubts | None = None
    ) -> None:
        self.file, self.is_unpaired, self.pair, self.doubts = file, is_unpaired, pair, doubts
        self.stamp = file.stamp
        self._filters: tuple[Filter, ...] = ()
        self._starts: Array | None = None

    def __repr__(self) -> str:
        return f"<the edges in {self.file.path}>"

    def __len__(self) -> int:
        if not self.is_settled:
            return len(self.whole.edges)
        return self.file.count if self._starts is None else int(self._starts[-1])

    @property
    def is_numbered(self) -> bool:
        return self.file.is_numbered or bool(self._filters)

    @property
    def is_settled(self) -> bool:
        """Whether the pieces are the list, and it is known how long each is."""
        return not self.is_unpaired and (self._starts is not None or not self._filters)

    @property
    def highest_number(self) -> int:
        return self.file.highest_number

    @property
    def piece_count(self) -> int:
        return -(-self.file.count // self.file.piece_size)

    def piece(self, number: int) -> Edges:
        edges = self.file.read(self.rows_of_piece(number))
        for keeps in self._filters:
            edges = edges.only(keeps(edges))
        return edges

    def rows_of_piece(self, number: int) -> slice:
        """In the file."""
        start = number * self.file.piece_size
        return slice(start, min(start + self.file.piece_size, self.file.count))

    def start_of(self, piece: int) -> int:
        return piece * self.file.piece_size if self._starts is None else int(self._starts[piece])

    def where(self, keeps: Filter) -> Edges:
        if self.is_unpaired:
            return self.whole.edges.where(keeps)
        return self._changed(_filters=(*self._filters, keeps), _starts=None)

    def paired(self) -> StoredEdges:
        return self._changed(is_unpaired=False)

    def as_listed(self) -> StoredEdges:
        """With the rows that were left out."""
        return self._changed(_filters=(), _starts=None)

    def examined(self) -> StoredEdges:
        return self._changed(doubts=None)

    def counted(self, lengths: Array) -> StoredEdges:
        """Given how many edges each piece has."""
        return self._changed(_starts=offsets_of(lengths))

    @cached_property
    def whole(self) -> pairing.Merged:
        """In memory, and paired."""
        if self.highest_number >= checks.MAX_EDGES:
            raise InputError(
                f"{self.file.path}: one process can hold edges with numbers below "
                f"{checks.MAX_EDGES:,}; solve for pairs with {option('engine', 'stepping')}"
            )
        limits.check_memory(32 * self.file.count, f"{self.file.path}: the whole list of edges")
        pieces = map(self.piece, range(self.piece_count))
        edges = joined([p if self.is_numbered else replace(p, index=None) for p in pieces])
        if not self.is_unpaired:
            return pairing.Merged(edges, Details())
        return pairing.merged(edges, Details(), pairing.find_twins(edges, Details(), self.pair))

    def _changed(self, **changes: Any) -> StoredEdges:
        other = copy(self)
        vars(other).pop("whole", None)
        vars(other).update(changes)
        return other


for _field in fields(Edges):
    setattr(StoredEdges, _field.name, property(attrgetter(f"whole.edges.{_field.name}")))


def joined(pieces: list[Edges]) -> Edges:
    columns = {
        field.name: [getattr(piece, field.name) for piece in pieces] for field in fields(Edges)
    }
    return Edges(**{name: np.concatenate(c) for name, c in columns.items() if c[0] is not None})
