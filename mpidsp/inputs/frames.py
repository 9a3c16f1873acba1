"""pandas and Polars frames of links, of costs and of demands. Neither library is imported."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..formats.parsing import cells
from ..formats.parsing.book import Book
from ..formats.parsing.numerals import shown
from ..formats.parsing.options import ReadOptions
from ..formats.tables import csv_graph
from ..graph import Graph

_NOT_FOR_FRAMES = ("format", "one_based", "dataset", "sheet", "layer", "delimiter", "comments")


def is_frame(thing: Any) -> bool:
    return any(kind.__name__ == "DataFrame" for kind in type(thing).__mro__)


def graph_of(frame: Any, options: ReadOptions) -> Graph:
    """A frame of links, or a square one of costs, under the rules of a table."""
    if not is_frame(frame):
        raise InputError(f"expected a pandas or Polars DataFrame, not a {type(frame).__name__}")
    options.refuse(_NOT_FOR_FRAMES, "a frame")
    book = book_of(frame, options)
    table = book.sheets[0].table
    book.warnings += cells.empty_records(table, len(frame), options)
    return csv_graph.from_book(book, options)


def book_of(frame: Any, options: ReadOptions, joiner: str | None = None) -> Book:
    """A frame as a table. `joiner` goes between the items of a cell that is a list or a tuple.

    Without it, a tuple stays whole, since it may be a site's name, as in NetworkX's grids.
    """
    if not len(frame):
        raise InputError("the frame has no rows")
    labels: Any = getattr(frame, "index", range(len(frame)))
    if hasattr(frame, "index"):  # it may hold ids, a link's ends, or the names of a square's rows
        if len(labels) == frame.shape[1] and set(map(str, labels)) == set(map(str, frame.columns)):
            frame = frame.reset_index(names="", allow_duplicates=True)
        elif any(name is not None and name not in frame.columns for name in labels.names):
            frame = frame.reset_index(allow_duplicates=True)
    titles, series = _columns(frame)
    if not titles:
        raise InputError("the frame has no columns")
    columns = [_joined(_values(each), joiner) for each in series]
    return Book.of(
        cells.of_records(None if _is_count(titles) else titles, columns, labels, options)
    )


def _joined(values: list[Any], joiner: str | None) -> list[Any]:
    kinds = set(map(type, values))
    whole = (str, bytes, Mapping) if joiner else (str, bytes, Mapping, tuple)
    lists = {k for k in kinds if issubclass(k, Iterable) and not issubclass(k, whole)}
    if not lists:
        return values
    return [(joiner or "|").join(map(cells.word, v)) if type(v) in lists else v for v in values]


def matrix_of(frame: Any) -> tuple[Array, list[str] | None]:
    """A square frame's values, with the columns in the order of the rows; and the names."""
    top, columns = _columns(frame)
    side = list(map(cells.word, getattr(frame, "index", range(len(frame)))))
    if len(top) == len(side) + 1:  # the first column names the rows
        side, top, columns = list(map(cells.word, columns[0])), top[1:], columns[1:]
    if len(top) != len(side):
        raise InputError(f"the cost matrix must be square, but has shape {frame.shape}")
    names = next((each for each in (side, top) if not _is_count(each)), None)
    if set(side) == set(top) and len(set(top)) == len(top):
        by_name = dict(zip(top, columns, strict=True))
        columns = [by_name[name] for name in side]
    elif not (_is_count(side) or _is_count(top)):
        if set(side).isdisjoint(top):
            names = None
        elif stray := next((name for name in side if name not in top), None):
            raise InputError(f"the row {shown(stray)} has no column of that name")
    if names is not None and len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f"the cost matrix has the name {shown(twice)} twice")
    return np.array([np.asarray(column) for column in columns]).T.copy(), names


def _is_count(names: list[str]) -> bool:
    """Whether these are the names that a frame has when it was given none."""
    return all(name.removeprefix("column_") == str(i) for i, name in enumerate(names))


def _columns(frame: Any) -> tuple[list[str], list[Any]]:
    is_pandas = hasattr(type(frame), "iloc")
    series = [column for _, column in frame.items()] if is_pandas else frame.get_columns()
    return list(map(cells.word, frame.columns)), series


def _values(series: Any) -> list[Any]:
    if str(series.dtype).lower() == "float32":  # its 0.1 means 0.1
        return [None if not cells.word(v) else float(str(np.float32(v))) for v in series.to_list()]
    return series.to_list()
