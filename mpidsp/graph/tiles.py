"""Stored costs, a cache-sized tile at a time, in a type that the kernels take."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array, spans
from . import checks
from .matrix import CostMatrix


class Fault(NamedTuple):
    """A bad entry. The one that stands first is reported, whichever rank finds it."""

    position: int
    message: str


class Tile(NamedTuple):
    values: Array
    marker: float | None
    """Besides inf, the value that is no edge."""
    rows: slice
    columns: slice
    order: int
    """The length of a row of the whole input."""
    diagonal: int
    place: Callable[[int, int], str]
    fault: Fault | None = None

    @classmethod
    def of_list(cls, values: Array, first: int = 0) -> Tile:
        """A list of checked values, as one row without a diagonal."""
        columns = slice(first, first + len(values))
        return cls(values[None, :], None, slice(0, 1), columns, 0, -1, "item {1}".format)

    @property
    def first(self) -> int:
        return self.rows.start * self.order + self.columns.start

    def find_fault(self) -> Fault | None:
        """The first negative or NaN cost."""
        bad = ~(self.values >= 0) & (self.values != self.marker)
        return self.fault_at(
            bad, lambda i, j, place: str(checks.bad_cost(self.values[i, j], place))
        )

    def fault_at(self, bad: Array, describe: Callable[[int, int, str], str]) -> Fault | None:
        """The first entry off the diagonal that is `bad`."""
        bad = bad & ~np.eye(len(bad), bad.shape[1], self.diagonal, dtype=bool)
        if not bad.any():
            return None
        i, j = divmod(int(bad.argmax()), bad.shape[1])
        place = self.place(self.rows.start + i, self.columns.start + j)
        return Fault(self.first + i * self.order + j, describe(i, j, place))


def read_tiles(matrix: CostMatrix, directed: bool, rows: slice, columns: slice) -> Iterator[Tile]:
    """The tiles that cover one rectangle. An undirected graph's come out symmetric."""
    height, width = matrix.tile_shape(columns.stop - columns.start, mirrored=not directed)
    for some_rows in spans(rows.start, rows.stop, height):
        for some_columns in spans(columns.start, columns.stop, width):
            tile = _read(matrix, some_rows, some_columns)
            yield tile if directed else _either_way(tile, _read(matrix, some_columns, some_rows))


def _read(matrix: CostMatrix, rows: slice, columns: slice) -> Tile:
    stored, marker = matrix.read(rows, columns), matrix.no_edge
    kind, size = stored.dtype.kind, stored.dtype.itemsize
    dtype: type[np.generic]
    if kind == "f" or (kind == "u" and size == 8):
        present = matrix.is_edge(stored) if marker is not None or kind == "u" else None
        if present is not None and kind == "u" and stored.max(initial=0, where=present) < 2**63:
            stored, marker, dtype = np.where(present, stored.astype(np.int64), -1), -1, np.int64
        else:
            stored = stored if present is None else np.where(present, stored, np.inf)
            marker, dtype = None, np.float64
    else:
        dtype = np.int32 if np.can_cast(stored.dtype, np.int32) else np.int64
        marker = _whole_marker(marker, np.iinfo(dtype))
    if stored.dtype != dtype or stored.strides[1] != stored.itemsize or not stored.flags.aligned:
        stored = np.array(stored, dtype, order="C")
    return Tile(stored, marker, rows, columns, matrix.n, rows.start - columns.start, matrix.place)


def _whole_marker(marker: float | None, limits: np.iinfo) -> int | None:
    if marker is None or not limits.min <= marker <= float(limits.max) or marker != int(marker):
        return None
    return min(int(marker), limits.max)  # the largest int64 rounds up when written as a float


def _either_way(tile: Tile, mirror: Tile) -> Tile:
    """Each link's cost from whichever side of the diagonal gives it."""
    here, there = tile.values, mirror.values.T
    given, given_there = (
        (values >= 0) & (values != np.inf) & (values != marker)
        for values, marker in ((here, tile.marker), (there, mirror.marker))
    )
    lopsided = tile.fault_at(
        given & given_there & (here != there),
        lambda i, j, place: (
            f"{place}: the cost is {here[i, j]:g} one way and {there[i, j]:g} the other, but the "
            "graph is undirected; make the matrix symmetric or triangular, or pass --directed"
        ),
    )
    values = np.ascontiguousarray(np.where(given, here, np.where(given_there, there, -1)))
    fault = min(filter(None, (tile.find_fault(), lopsided)), default=None)
    return tile._replace(values=values, marker=-1, fault=fault)
