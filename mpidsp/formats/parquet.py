"""A Parquet file, read by pyarrow. Its columns mean what they would in any table."""

import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..graph import Graph
from .parsing import cells
from .parsing.book import Book
from .parsing.long_table import WIDEST, LongTable, NotPlain, narrowed
from .parsing.options import ReadOptions
from .parsing.source import Source
from .tables import csv_graph, edge_list

PIECE = 2**16  # rows
_BYTES_PER_NUMBER, _BYTES_PER_CELL = 24, 100


def read(source: Source, options: ReadOptions) -> Graph:
    try:
        import pyarrow.parquet
    except ImportError:
        raise InputError("a Parquet file needs pyarrow: pip install 'mpidsp[parquet]'") from None
    options = replace(options, header=True)
    try:
        with open(source.path, "rb") if source.is_plain else io.BytesIO(source.content) as stream:
            file = pyarrow.parquet.ParquetFile(stream)
            if not file.metadata.num_rows or not _titles(file):
                raise InputError("the table is empty")
            with suppress(NotPlain):
                return _from_numbers(file, options)
            return _from_cells(file, options)
    except (pyarrow.ArrowException, OSError, UnicodeError, OverflowError) as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(f"this is no Parquet file, or it is damaged ({cause})") from None


def _from_numbers(file: Any, options: ReadOptions) -> Graph:
    """Only the first piece is spelt out."""
    if file.metadata.num_rows <= PIECE or not 2 <= len(_titles(file)) <= WIDEST:
        raise NotPlain("it is no long list")
    pieces = _pieces(file, _BYTES_PER_NUMBER)
    opening = next(pieces)
    for column in opening:
        _numbers(column)  # the first piece must be plain too
    parts = [list(map(_numbers, piece)) for piece in pieces]
    rest = [np.concatenate(column) for column in zip(*parts, strict=True)]
    del parts
    table = LongTable.of(_table(file, [opening], options), rest, len(opening[0]) + 2)
    return edge_list.from_table(table, Book.of(table), options)


def _from_cells(file: Any, options: ReadOptions) -> Graph:
    table = _table(file, list(_pieces(file, _BYTES_PER_CELL)), options)
    book = Book.of(table)
    book.warnings += cells.empty_records(table, file.metadata.num_rows, options)
    return csv_graph.from_book(book, options)


def _titles(file: Any) -> list[str]:
    """Without the index that pandas stores for a frame whose rows were chosen or sorted."""
    return [name for name in file.schema_arrow.names if not name.startswith("__index_level_")]


def _pieces(file: Any, bytes_per_cell: int) -> Iterator[list[Any]]:
    titles, rows = _titles(file), file.metadata.num_rows
    limits.check_memory(bytes_per_cell * rows * len(titles), f"its {rows:,} rows")
    for batch in file.iter_batches(PIECE, use_threads=False):
        named = zip(batch.schema.names, batch.columns, strict=True)
        yield [_widened(column) for name, column in named if name in titles]


def _widened(column: Any) -> Any:
    """A 32-bit float counts as its exact binary value, as in HDF5."""
    return column.cast("double") if str(column.type) == "float" else column


def _table(file: Any, pieces: list[list[Any]], options: ReadOptions) -> cells.CellTable:
    columns = []
    errors: set[str] = set()
    for position in range(len(_titles(file))):
        column = list(chain.from_iterable(piece[position].to_pylist() for piece in pieces))
        if not {bytes, list}.isdisjoint(map(type, column)):
            column = [_decoded(cell, errors) for cell in column]
        columns.append(column)
    table = cells.of_records(_titles(file), columns, range(1, file.metadata.num_rows + 1), options)
    return replace(table, errors=errors)


def _decoded(cell: Any, errors: set[str]) -> Any:
    """Some programs store text as bytes. Other bytes are escaped, and join the `errors`."""
    if isinstance(cell, list):
        return [_decoded(item, errors) for item in cell]
    try:
        return cell.decode() if isinstance(cell, bytes) else cell
    except UnicodeDecodeError:
        errors.add(escaped := cells.word(cell.decode(errors="backslashreplace")))
        return escaped


def _numbers(column: Any) -> Array:
    """Whole numbers become integers, as they would in text."""
    if column.null_count or not str(column.type).startswith(("int", "uint", "double")):
        raise NotPlain("a column holds more than numbers")
    values = column.to_numpy()
    if not (values.min() > -(2**53) and values.max() < 2**53):
        raise NotPlain("a number is missing or very large")
    integers = values.astype(np.int64)
    return narrowed(integers) if (integers == values).all() else values
