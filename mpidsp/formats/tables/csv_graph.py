"""A table that may be a list of edges or a square matrix of costs: which of the two it is."""

from dataclasses import replace

from ...errors import InputError, option
from ...graph import Graph
from ..building import names
from ..parsing.book import Book
from ..parsing.options import ReadOptions
from ..parsing.source import Source
from ..parsing.table import Table, field_at
from . import cost_table, edge_list
from .cost_table import Square

_LIST_COLUMNS = 3  # tail, head and cost
_WIDEST_LIST = 8  # a wider table of numbers without a header is no edge list
_PLACEHOLDERS = (*cost_table.NO_EDGE, "x", "na", "nan", "inf", "infinity", "∞")


def read(source: Source, options: ReadOptions) -> Graph:
    return from_book(edge_list.book_in(source, options), options)


def from_book(book: Book, options: ReadOptions) -> Graph:
    table = book.choose("links", options.sheet, edge_list.header_test(options))
    return from_table(table, book, options)


def from_table(table: Table, book: Book, options: ReadOptions) -> Graph:
    """`book` is the file that has the table."""
    if options.tail_column or options.head_column:
        return edge_list.from_table(table, book, options)
    layout = cost_table.layout_of(
        table, table.has_header if options.header is None else options.header
    )
    is_matrix = _is_matrix(layout, options)
    if is_matrix:
        options.refuse(["match_case", "where", "id_column", "skip_bad_rows"], "a cost table")
        return cost_table.from_layout(layout, book, options)
    graph = edge_list.from_table(table, book, options)
    if is_matrix is None:
        as_matrix = option("format", "matrix")
        doubt = f"the table is square, but is read as a list of edges; else use {as_matrix}"
        graph = replace(graph, warnings=(*graph.warnings, doubt))
    return graph


def _is_matrix(layout: Square, options: ReadOptions) -> bool | None:
    """None for a small square of numbers that is more likely a list."""
    rows, top = [fields[layout.margin :] for _, fields in layout.sample], layout.top
    width = len(top) if top else max(map(len, rows))
    words = [word for row in rows for word in row[:100]]
    is_numeric = 4 * sum(map(cost_table.is_entry, words)) >= 3 * len(words)
    if layout.names_agree():
        return is_numeric or width == len(layout.body)
    is_enumerated = top and top[0].lower() in ("a", "0", "1")  # vertices a, b, c
    is_listed = top and not is_enumerated and edge_list.header_test(options)(top)
    if not is_numeric or width < 2 or is_listed:
        return False
    diagonal = {field_at(row, i).lower() for i, row in enumerate(rows[:width])}
    is_blank = all(word in _PLACEHOLDERS or not word.strip("0.,e+") for word in diagonal)
    if width > _WIDEST_LIST and (top is None or is_blank):
        return True
    if len(rows) != width or len(layout.body) != width:  # one row off is refused as a matrix
        return is_blank and abs(len(rows) - width) == 1 and min(width, len(rows)) > _LIST_COLUMNS
    if is_blank or options.no_edge is not None or options.transpose is not None:
        return True
    return _is_square_a_matrix(layout, rows)


def _is_square_a_matrix(layout: Square, rows: list[list[str]]) -> bool | None:
    """For one whose diagonal tells nothing."""
    width = len(rows)
    if layout.has_side:
        return width > 2 and all(cost_table.is_entry(word) for row in rows for word in row)
    if not all(names.canonical(word).isdigit() for row in rows for word in [*row, "", ""][:2]):
        return True
    if width <= _LIST_COLUMNS:
        return None if layout.top is None else False
    raise InputError(
        f"these {width} rows of {width} numbers could be a cost matrix or a list of edges; "
        f"use {option('format', 'matrix')} or {option('format', 'edges')}"
    )
