"""The `Result` that users hold. Its methods hand the work on to `results/` and `report/`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np

from .arrays import Array
from .errors import InputWarning
from .graph import Graph
from .results import records, saving, selection
from .results.batches import batches
from .results.columns import COLUMNS, Column
from .results.data import ResultData
from .results.opening import open_as
from .results.records import Protection
from .results.schema import Columns
from .results.status import Status
from .results.unpacking import explained_in, pairs_in
from .results.wording import Amounts
from .storage.atomic import PathLike
from .text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Pair(records.Pair):
    """The same tuple, which also remembers for a notebook what its result says of the row."""

    title: str | None = None
    warnings: Sequence[str] = ()
    _sums: Sequence[str] = ()

    def _repr_html_(self) -> str:
        return records.pair_card(self, self.title, self.warnings, self._sums)

    def __reduce__(self) -> tuple[Any, ...]:
        return records.Pair, tuple(self)


class Result(ResultData):
    """One row per (source, sink), ordered by source and then by sink.

    Get one from `solve` or `open_result`. Each column, such as `cost`, is an attribute that reads
    all of it, whereas the methods take bounded memory.
    """

    if TYPE_CHECKING:

        def __getattr__(self, column: str) -> Array: ...

    def __repr__(self) -> str:
        return f"<Result: {len(self)} rows, k = {self.k}, {self.question.disjoint}-disjoint>"

    def __iter__(self) -> Iterator[records.Pair]:
        return self.rows()

    @cached_property
    def status(self) -> Array:
        """Each row's status in words, such as "protected"."""
        rows, words = slice(0, len(self)), np.array([status.word for status in Status], object)
        return words[self.grading.of(self.columns(rows), rows)]

    def pair(
        self, sink: object = None, source: object = None, route: str | None = None
    ) -> records.Pair:
        """The row of a sink, given by id or label. A result with several sources needs `source`.

        A route in service or a demand may be given by its name instead, as `route`. It must be if
        another row has its ends.
        """
        from .report.rows import described

        number = self.row_of(sink, source, route)
        row = next(described(self, [range(number, number + 1)], self._amounts))
        pair = Pair(*row.pair)
        pair.title, pair.warnings = f"{row.ends}: {row.verdict}", [*row.excesses, *self.warnings]
        pair._sums = list(map(row.sums.of, row.protection.sums))
        if shared := ", ".join(row.protection.shared_groups):
            pair.warnings = [f"these paths share the risk groups {shared}", *pair.warnings]
        return pair

    def protection(
        self, sink: object = None, source: object = None, route: str | None = None
    ) -> Protection:
        """What that row says beyond its `Pair`: proof, groups, sums, and the route in service."""
        row = self.row_of(sink, source, route)
        return next(self.explained([range(row, row + 1)]))[1]

    def explained(
        self, runs: Iterable[range] | None = None
    ) -> Iterator[tuple[records.Pair, Protection]]:
        """Both records of the rows that `select` gave, or of all rows."""
        for run in self.select() if runs is None else runs:
            for rows, columns in batches(self, [range(run.start, min(run.stop, len(self)))]):
                yield from explained_in(self, rows, columns)

    def rows(self, start: int = 0, stop: int | None = None) -> Iterator[records.Pair]:
        """Some consecutive rows with their paths."""
        for columns in self.batches(start, stop):
            yield from pairs_in(self, columns)

    def batches(self, start: int = 0, stop: int | None = None) -> Iterator[Columns]:
        """The same as columns, a few rows at a time, whether the result is full or compact.

        Each batch has every `pairs/`, `paths/` and `cuts/` dataset, with `lengths` for `offsets`.
        """
        stop = len(self) if stop is None else min(stop, len(self))
        return (columns for _, columns in batches(self, [range(start, stop)]))

    def select(
        self,
        source: object = None,
        sink: object = None,
        route: str | None = None,
        *,
        unprotected: bool = False,
    ) -> Sequence[range]:
        """The runs of rows with these sources and sinks. Either may be left open, or be a list.

        `route` keeps only the routes in service or demands that have this name. `unprotected` keeps
        only the rows that are not protected, of which there may be none. Routes that came with
        backups must be protected today, and other routes must be able to be.
        """
        runs = selection.select(self, source, sink, route)
        return selection.not_protected(self, runs) if unprotected else runs

    def index_of(self, vertex: object, role: str = "vertex") -> int:
        """The index of a vertex that is given by id or label."""
        return selection.index_of(self, vertex, role)

    def rows_of(self, source: object = None) -> range:
        """The rows of a source, or of the only source."""
        return selection.rows_of(self, source)

    def row_of(self, sink: object, source: object = None, route: str | None = None) -> int:
        """The number of a (source, sink) row, or of a route in service or a demand by its name."""
        return selection.row_of(self, sink, source, route)

    def save(self, path: PathLike) -> None:
        """Write the result file. This is no collective: any rank may call it, or all."""
        saving.save(self, path)

    def to_pandas(self, runs: Sequence[range] | None = None, *, paths: bool = True) -> DataFrame:
        """The rows that `select` gave, or all, by name. The index has their numbers.

        `paths=False` leaves out the routes and all other lists, and is far quicker.
        """
        from .report.frame import frame

        return frame(self, self.select() if runs is None else runs, paths)

    def plot(
        self,
        sink: object = None,
        source: object = None,
        route: str | None = None,
        *,
        graph: Graph | None = None,
        crop: bool = False,
        unprotected: bool = False,
    ) -> Figure:
        """A matplotlib figure of one row's paths, or an overview of several rows.

        With the `graph` that was solved, all its links are drawn, and not only those of the
        result's paths. `crop` fits the picture to the chosen rows' routes.
        """
        from .report.plot import figure
        from .results.matching import match

        if graph is not None:
            Graph.require(graph, "plot")
            graph, difference = match(graph, self)
            if difference is not None:
                raise self.refusal(f"this is no result of {graph.origin}: {difference}")
        return figure(graph, self, self.select(source, sink, route), crop, unprotected)

    def _repr_html_(self) -> str:
        from .report.notebook import result_card

        return result_card(self)

    @cached_property
    def _amounts(self) -> Amounts:
        return Amounts(self)


class NoSuchColumn(AttributeError, KeyError):
    """It is a KeyError too, for the programs that catch one."""


def _add_attribute(column: Column) -> None:
    def read(result: Result) -> Array:
        if column.dataset in result.datasets:
            return result.datasets[column.dataset][:]
        if column.name == "shared":
            return np.zeros(len(result), np.int32)
        raise NoSuchColumn(f"this result has no column {column.name!r}. {column.meaning}")

    read.__doc__ = column.meaning
    attribute = cached_property(read)
    attribute.__set_name__(Result, column.name)
    setattr(Result, column.name, attribute)


for _column in COLUMNS:
    _add_attribute(_column)


def open_result(path: PathLike) -> Result:
    """Open a result file. Rows are read when asked for, so its size does not matter.

    Each warning of its solve is issued again, as an `InputWarning`.
    """
    return with_warnings_issued(open_quietly(path))


def open_quietly(path: PathLike) -> Result:
    """For a caller that tells of the result's warnings itself."""
    return open_as(Result, path)


def with_warnings_issued(result: Result) -> Result:
    """For a public function to return. The warnings point at the line that called it."""
    try:
        for warning in result.warnings:
            warn(printable(warning), InputWarning, stacklevel=3)
    except InputWarning:  # a filter has made it an error
        result.close()
        raise
    return result
