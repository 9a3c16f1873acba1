"""Reads some rows of a plain list of edges, with the checks that the whole list would get."""

import math
import zlib
from typing import Any, NamedTuple

import h5py
import numpy as np

from ...arrays import Array, spans
from ...errors import InputError
from ...graph import Edges, Vertices, checks, edges, pairing
from ...graph.doubts import Doubts, Repeats
from ...graph.stored_edges import EdgeFile
from ...storage.reading import checked_dataset, checked_object, open_hdf5, reading
from ..building import costs, doubts, repeats, spelling
from ..building.assemble import gives_meaning
from ..parsing.options import ReadOptions
from ..parsing.source import Source, about
from . import values
from .links import NUMBER, REVERSE, REVERSE_NUMBER

_COST = "/edges/cost"
_COLUMNS = {
    "tail": "/edges/tail",
    "head": "/edges/head",
    "cost": _COST,
    "index": f"/{NUMBER}",
    "reverse": f"/{REVERSE}",
    "reverse_index": f"/{REVERSE_NUMBER}",
}
_PLAIN_OPTIONS = {"format", "directed", "keep_both_ways", "one_based", "nodes", "encoding", "cost"}


class Layout(NamedTuple):
    """Where a plain list has its columns."""

    cost_name: str
    paths: dict[str, str]
    """By the fields of `Edges`."""
    others: list[str] | None
    """If it is a table, the columns that only tell its rows apart."""


def plain_layout(
    file: h5py.File, options: ReadOptions, cost_name: str, further: list[str]
) -> Layout | None:
    """Of a list that is worth reading in pieces, and needs nothing else for each edge.

    None also for one that is malformed, since reading it whole says what is wrong.
    """
    if options.given().keys() - _PLAIN_OPTIONS or checked_object(file, "/groups") is not None:
        return None
    links: Any = checked_object(file, "/links")
    if links is not None and not (
        isinstance(links, h5py.Group) and {f"/links/{n}" for n in links} <= {*_COLUMNS.values()}
    ):
        return None
    paths = {
        name: path for name, path in _COLUMNS.items() if checked_object(file, path) is not None
    }
    is_one_way = options.directed or values.flag_attribute(file, "directed") is not False
    if is_one_way and paths.keys() & {"reverse", "reverse_index"}:
        return None
    titles = ({cost_name: _COST} if "cost" in paths else {}) | {t: f"/edges/{t}" for t in further}
    wanted = cost_name if options.cost in (None, "cost") else options.cost
    assert wanted is not None
    try:
        title = costs.named(wanted, titles, Vertices(1))
        chosen = {"cost": titles[title]} if title in titles else {}
        others = [path for other, path in titles.items() if other != title]
        numbers = [_dataset(file, path) for path in (*paths.values(), *chosen.values())]
        columns = numbers + [_dataset(file, path) for path in others]
    except InputError:
        return None
    if not {"tail", "head"} <= paths.keys() or not (count := numbers[0].size):
        return None
    is_plain = (
        (chosen or "cost" not in paths)
        and all(column.dtype.kind in "iuf" for column in numbers)
        and all(c.dtype.kind in "biuf" or h5py.check_string_dtype(c.dtype) for c in columns)
        and all(column.size == count in column.shape for column in columns)
    )
    if not is_plain or (count <= edges.PIECE and not _has_high_numbers(file, options)):
        return None
    if further and gives_meaning(titles, title):
        return None
    if title != cost_name:
        paths.pop("reverse", None)
    return Layout(title, paths | chosen, others if further else None)


class Hdf5Edges(EdgeFile):
    """It keeps its file open, and a pickled copy opens it again."""

    def __init__(
        self,
        source: Source,
        layout: Layout,
        vertices: int | None,
        first: int,
        file: h5py.File | None = None,
    ) -> None:
        self._source, self.layout, self.vertices, self._first = source, layout, vertices, first
        self._paths = layout.paths | {path: path for path in layout.others or ()}
        file = file or open_hdf5(source.path)
        self._columns = columns = {name: _dataset(file, path) for name, path in self._paths.items()}
        self.path, self.stamp, self.count = source.path, source.stamp, columns["tail"].size
        chunk = max(math.prod(column.chunks or ()) for column in columns.values())
        self.piece_size = -(-edges.PIECE // chunk) * chunk  # a chunk is decompressed whole
        self.is_numbered, self.highest_number = "index" in columns, self.count - 1
        if self.is_numbered:
            last = slice(self.count - 1, self.count)
            self.highest_number = int(self._numbers("index", last)[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return Hdf5Edges, (self._source, self.layout, self.vertices, self._first)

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

    def digests(self, rows: slice) -> tuple[Array, Array]:
        """As for `Doubts`."""
        some = self.read(rows)
        digests = pairing.mixed(some.tail.astype(np.int64) << 32 | some.head)
        with about(self.path):
            others = (self._stored(path, rows) for path in self.layout.others or ())
            for column in some.cost + 0, *others:  # a cost of -0 is 0
                digests = pairing.mixed(digests + _bits(column))
        is_used = (some.tail != some.head) & (some.cost != np.inf)
        positions = np.arange(rows.start, rows.stop, dtype=edges.number_type(self.count))
        return positions[is_used], digests[is_used].view(np.int64)

    def _stored(self, name: str, rows: slice) -> Array:
        column = self._columns[name]
        with reading(self.path, self._paths[name]):
            return column[tuple(rows if size > 1 else slice(1) for size in column.shape)].ravel()

    def _ends(self, name: str, rows: slice) -> Array:
        ids = self._stored(name, rows)
        return values.vertex_ids(ids, self._paths[name], self.vertices, self._first, rows.start)

    def _costs(self, name: str, rows: slice) -> Array | None:
        if name not in self._columns:
            return None
        stored = self._stored(name, rows)
        return checks.costs(stored, lambda row: f"{self._paths[name]}[{rows.start + row}]")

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
            place = f"{self._paths[name]}[{rows.start + bad.argmax()}]"
            raise InputError(f"{place}: the number is {stored[bad][0]}, which no edge can have")
        return np.where(is_lacking, -1, stored.astype(np.int64) - self._first)


class TableDoubts(Doubts):
    def __init__(self, file: Hdf5Edges, vertices: Vertices, is_silent: bool) -> None:
        self._file, self._vertices, self.is_silent = file, vertices, is_silent

    def digests(self, rows: slice) -> tuple[Array, Array]:
        return self._file.digests(rows)

    def remarks(self, repeated: Repeats, has_opposites: bool) -> tuple[list[str], list[str]]:
        column = self._file.layout.paths.get("cost", _COST)
        warnings = [
            *repeats.about_repeats(repeated, lambda row: f"{column}[{row}]"),
            *spelling.doubts("site", self._vertices.name or ()),
        ]
        if not self.is_silent:
            return [], warnings
        if has_opposites:
            return [doubts.undeclared_note()], warnings
        return [], [*warnings, doubts.one_way_warning()]


def _has_high_numbers(file: h5py.File, options: ReadOptions) -> bool:
    """Too high for a list in memory."""
    numbers = values.vector(file, f"/{NUMBER}")
    return numbers is not None and numbers[-1].item() - bool(options.one_based) >= checks.MAX_EDGES


def _dataset(file: h5py.File, path: str) -> h5py.Dataset:
    if (dataset := checked_dataset(file, path)) is None:
        raise InputError(f"{path} is gone; the file was replaced")
    return dataset


def _bits(column: Array) -> Array:
    """64 for each number or string."""
    if column.dtype.kind not in "biuf":
        return np.fromiter(map(zlib.crc32, column.tolist()), np.uint64, len(column))
    return column.astype(np.float64 if column.dtype.kind == "f" else np.int64).view(np.uint64)
