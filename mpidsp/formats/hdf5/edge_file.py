"""Reads some rows of a plain list of edges, with the checks that the whole list would get."""

import math
from typing import Any

import h5py
import numpy as np

from ...arrays import Array, spans
from ...errors import InputError
from ...graph import Edges, checks, edges
from ...graph.stored_edges import EdgeFile
from ...storage.reading import checked_dataset, checked_object, open_hdf5, reading
from ..parsing.options import ReadOptions
from ..parsing.source import Source, about
from . import values
from .links import NUMBER, REVERSE, REVERSE_NUMBER

_COLUMNS = {
    "tail": "/edges/tail",
    "head": "/edges/head",
    "cost": "/edges/cost",
    "index": f"/{NUMBER}",
    "reverse": f"/{REVERSE}",
    "reverse_index": f"/{REVERSE_NUMBER}",
}
_PLAIN_OPTIONS = {"format", "directed", "keep_both_ways", "one_based", "nodes", "encoding", "cost"}


def plain_columns(file: h5py.File, options: ReadOptions) -> dict[str, h5py.Dataset] | None:
    """The columns of a list that is worth reading in pieces, and needs nothing else for each edge.

    None also for one that is malformed, since reading it whole says what is wrong.
    """
    if options.given().keys() - _PLAIN_OPTIONS or options.cost not in (None, "cost"):
        return None
    if checked_object(file, "/groups") is not None:
        return None
    for group in "/edges", "/links":
        holder: Any = checked_object(file, group)
        if holder is not None and not (
            isinstance(holder, h5py.Group)
            and {f"{group}/{n}" for n in holder} <= {*_COLUMNS.values()}
        ):
            return None
    columns = _datasets(file)
    if not {"tail", "head"} <= columns.keys() or (count := columns["tail"].size) <= edges.PIECE:
        return None
    is_plain = all(c.dtype.kind in "iuf" and c.size == count in c.shape for c in columns.values())
    is_one_way = options.directed or values.flag_attribute(file, "directed") is not False
    return (
        columns
        if is_plain and not (is_one_way and columns.keys() & {"reverse", "reverse_index"})
        else None
    )


class Hdf5Edges(EdgeFile):
    """It keeps its file open, and a pickled copy opens it again."""

    def __init__(
        self, source: Source, vertices: int | None, first: int, file: h5py.File | None = None
    ) -> None:
        self._source, self.vertices, self._first = source, vertices, first
        self._columns = columns = _datasets(file or open_hdf5(source.path))
        self.path, self.stamp, self.count = source.path, source.stamp, columns["tail"].size
        chunk = max(math.prod(column.chunks or ()) for column in columns.values())
        self.piece_size = -(-edges.PIECE // chunk) * chunk  # a chunk is decompressed whole
        self.is_numbered, self.highest_number = "index" in columns, self.count - 1
        if self.is_numbered:
            last = slice(self.count - 1, self.count)
            self.highest_number = int(self._numbers("index", last)[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return Hdf5Edges, (self._source, self.vertices, self._first)

    def range_of_vertices(self) -> tuple[int, int]:
        """The lowest and the highest, which takes a pass over all the ends."""
        pieces = spans(0, self.count, self.piece_size)
        ends = (self._ends(end, rows) for rows in pieces for end in ("tail", "head"))
        lowest, highest = zip(*((int(ids.min()), int(ids.max())) for ids in ends), strict=True)
        return min(lowest), max(highest)

    def read(self, rows: slice) -> Edges:
        with about(self.path):
            tail, head = self._ends("tail", rows), self._ends("head", rows)
            cost, reverse = self._costs("cost", rows), self._costs("reverse", rows)
            if cost is None:
                cost = np.ones(len(tail), np.int64)
            if reverse is not None:
                common = np.result_type(cost, reverse)
                cost, reverse = cost.astype(common), reverse.astype(common)
            return Edges(
                tail=tail,
                head=head,
                cost=cost,
                index=self._index(rows),
                reverse=reverse,
                reverse_index=self._reverse_index(rows),
            )

    def _stored(self, name: str, rows: slice) -> Array:
        column = self._columns[name]
        with reading(self.path, _COLUMNS[name]):
            return column[tuple(rows if size > 1 else 0 for size in column.shape)]

    def _ends(self, name: str, rows: slice) -> Array:
        ids = self._stored(name, rows)
        return values.vertex_ids(ids, _COLUMNS[name], self.vertices, self._first, rows.start)

    def _costs(self, name: str, rows: slice) -> Array | None:
        if name not in self._columns:
            return None
        stored = self._stored(name, rows)
        return checks.costs(stored, lambda row: f"{_COLUMNS[name]}[{rows.start + row}]")

    def _index(self, rows: slice) -> Array:
        dtype = edges.number_type(self.highest_number)
        if not self.is_numbered:
            return np.arange(rows.start, rows.stop, dtype=dtype)
        numbers = self._numbers("index", slice(rows.start, min(rows.stop + 1, self.count)))
        if (np.diff(numbers) <= 0).any() or numbers[-1] > self.highest_number:
            raise InputError(f"/{NUMBER} must ascend")
        return numbers[: rows.stop - rows.start].astype(dtype)

    def _reverse_index(self, rows: slice) -> Array | None:
        if "reverse_index" not in self._columns:
            return None
        return self._numbers("reverse_index", rows, may_lack=True)

    def _numbers(self, name: str, rows: slice, may_lack: bool = False) -> Array:
        stored = self._stored(name, rows)
        is_lacking = (stored < self._first) & may_lack
        is_fit = (stored >= self._first) & (stored < 2**53) & (stored == np.floor(stored))
        if (bad := ~(is_fit | is_lacking)).any():
            place = f"{_COLUMNS[name]}[{rows.start + bad.argmax()}]"
            raise InputError(f"{place}: the number is {stored[bad][0]}, which no edge can have")
        return np.where(is_lacking, -1, stored.astype(np.int64) - self._first)


def _datasets(file: h5py.File) -> dict[str, h5py.Dataset]:
    found = {name: checked_dataset(file, path) for name, path in _COLUMNS.items()}
    return {name: dataset for name, dataset in found.items() if dataset is not None}
