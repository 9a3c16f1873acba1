"""The demands behind a result's rows, where they have ids or volumes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isnan
from typing import NamedTuple

import numpy as np

from ..arrays import Array, matches

NO_ROW = -1


class Demand(NamedTuple):
    id: str | None
    volume: float | None


@dataclass(frozen=True, eq=False)
class Demands:
    """In the order in which they were given. Several may fall on one row."""

    pairs: Array
    """(source, sink) rows of indices."""
    row: Array
    """The row that answers each, or -1 if its sink is its source."""
    name: Sequence[str] | None
    volume: Array | None
    """NaN where unknown."""
    volume_name: str

    def of_row(self, row: int) -> list[Demand]:
        """The demands that a row answers."""
        order, rows = self._by_row
        first, end = rows.searchsorted([row, row + 1])
        return list(map(self._demand, order[first:end].tolist()))

    def between(self, source: int, sink: int) -> list[Demand]:
        """The demands with these ends. Those with different limits have different rows."""
        order, keys = self._by_ends
        first, end = keys.searchsorted([source << 32 | sink, (source << 32 | sink) + 1])
        return list(map(self._demand, order[first:end].tolist()))

    def rows_named(self, name: str) -> list[int]:
        """The rows of the demands that have this id, ascending."""
        named = [position for position, own in enumerate(self.name or ()) if own and own == name]
        return sorted({*self.row[named].tolist()} - {NO_ROW})

    def volumes_of(self, rows: Array, unknown: float = 0) -> Array:
        """The known volume of each of some rows, or `unknown` where none of it is."""
        if self.volume is None:
            return np.full(len(rows), float(unknown))
        order, own_rows = self._by_row
        asked, places = matches(rows, own_rows, is_sorted=True)
        volume = self.volume[order[places]]
        sums = np.bincount(asked, np.nan_to_num(volume), len(rows))
        return np.where(np.bincount(asked, ~np.isnan(volume), len(rows)), sums, unknown)

    def _demand(self, position: int) -> Demand:
        name = None if self.name is None else self.name[position] or None
        volume = np.nan if self.volume is None else float(self.volume[position])
        return Demand(name, None if isnan(volume) else volume)

    @cached_property
    def _by_row(self) -> tuple[Array, Array]:
        return _sorted(self.row)

    @cached_property
    def _by_ends(self) -> tuple[Array, Array]:
        return _sorted(_keys(self.pairs))


def rows_of_demands(pairs: Array, limits: Array | None = None) -> Array:
    """Each demand's row. Rows ascend by their ends and then by their limits, and none repeats."""
    has_row = pairs[:, 0] != pairs[:, 1]
    columns = [_keys(pairs)[has_row], *(() if limits is None else limits[has_row].T)]
    order = np.lexsort(columns[::-1])
    is_new = np.zeros(len(order), bool)
    for column in (column[order] for column in columns):
        is_new[1:] |= column[1:] != column[:-1]
    row = np.full(len(pairs), NO_ROW)
    row[np.flatnonzero(has_row)[order]] = is_new.cumsum()
    return row


def _keys(pairs: Array) -> Array:
    return pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1]


def _sorted(keys: Array) -> tuple[Array, Array]:
    order = np.argsort(keys, kind="stable")
    return order, keys[order]


def total(demands: list[Demand]) -> float | None:
    """The sum of the volumes that are known, if any is."""
    known = [demand.volume for demand in demands if demand.volume is not None]
    return tidy(sum(known)) if known else None


def tidy(volume: float) -> float:
    """A sum without the noise of binary fractions, whatever order it was added in."""
    return float(f"{volume:.12g}")
