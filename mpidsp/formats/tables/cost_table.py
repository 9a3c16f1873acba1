"""A square table of costs, with or without names along its top and side. Blank is no edge."""

from dataclasses import dataclass, replace

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, option
from ...graph import Graph, Vertices
from ..building import names, node_file
from ..building.assemble import Found, matrix_graph, vertices_of
from ..building.stored_matrix import text_matrix
from ..parsing.book import Book
from ..parsing.dialect import table_of
from ..parsing.heading_row import sample_of
from ..parsing.numerals import is_number, shown
from ..parsing.options import ReadOptions
from ..parsing.source import Source
from ..parsing.table import Row, Table, field_at
from ..parsing.text_table import TextTable

NO_EDGE = ("", "-", "–", "\u2014")
_SPELLINGS = {**dict.fromkeys(NO_EDGE, "inf"), "NA": "nan", "N/A": "nan", "#N/A": "nan"}


@dataclass(frozen=True)
class Square:
    """Where the numbers are."""

    body: Table
    sample: list[Row]
    """The body's first rows."""
    top: list[str] | None
    """The names of the columns."""
    margin: int
    """The first column of numbers."""
    has_side: bool
    """Whether the column before that has the names of the rows."""
    titles: list[int]
    """The lines that are skipped."""

    def names_agree(self) -> bool:
        """Whether most names down the side are also along the top, as only in a cost table."""
        if self.top is None or not self.has_side or not self.sample:
            return False
        side = [field_at(fields, self.margin - 1) for _, fields in self.sample]
        top = set(map(_folded, self.top))
        shared = sum(_folded(name) in top for name in set(side))
        spare = 0 if all(map(is_number, top)) else (len(side) - 1) // 2  # numbers agree by chance
        return shared > 1 and shared >= len(side) - spare


def read(source: Source, options: ReadOptions) -> Graph:
    table = table_of(source.text, options, lambda _: False)
    return from_layout(layout_of(table, options.header), Book.of(table), options)


def is_entry(word: str) -> bool:
    """Whether a field could be an entry of the matrix."""
    return word in _SPELLINGS or is_number(word)


def layout_of(table: Table, has_header: bool | None) -> Square:
    """How the table is arranged, supposing that it is a matrix."""
    rows = sample_of(table)
    start = next(i for i in range(len(rows)) if not _is_title(rows[i:], table))
    titles, rows = [line for line, _ in rows[:start]], rows[start:]
    indent = min(next((c for c, word in enumerate(row) if word), 0) for _, row in rows)
    first, *below = (fields[indent:] or [""] for _, fields in rows)
    whole = table.part(rows[0][0])
    if has_header is not False and below:
        body = table.part(rows[1][0])
        has_corner = not first[0] or max(map(len, below)) <= len(first)
        layout = Square(body, rows[1:], first[has_corner:], indent + 1, True, titles)
        is_named = has_header or not has_corner or not is_number(first[0])
        if is_named and all(first[1:]) and layout.names_agree():
            return layout
        if has_header or sum(not is_entry(word) for word in first) > 1 or _is_count(first, whole):
            if _has_side(below):
                return layout
            return Square(body, rows[1:], first, indent, False, titles)
    if _has_side([first, *below]):
        return Square(whole, rows, None, indent + 1, True, titles)
    # An empty first column may be that of a vertex which no edge enters.
    spare = max(len(fields) for _, fields in rows) - len(whole) if indent else 0
    return Square(whole, rows, None, max(0, min(indent, spare)), False, titles)


def _has_side(rows: list[list[str]]) -> bool:
    return 2 * sum(not is_entry(row[0]) for row in rows) > len(rows)


def _is_title(rows: list[Row], table: Table) -> bool:
    """One cell, or words of another count than the last row's, that name no row below."""
    words, *below = (list(filter(None, fields)) or [""] for _, fields in rows)
    if all(map(is_entry, words)) or not below:
        return False
    is_odd = len(words) != len(below[-1]) if table.is_spaced else len(words) == 1
    return is_odd and _folded(words[0]) not in {_folded(row[0]) for row in below}


def _is_count(first: list[str], table: Table) -> bool:
    """pandas numbers the columns of a plain array."""
    counts = ([str(i + origin) for i in range(len(first))] for origin in (0, 1))
    return first in counts and len(table) == len(first) + 1


def from_layout(layout: Square, book: Book, options: ReadOptions) -> Graph:
    values, vertices = entries(layout)
    body = layout.body

    def place(row: int, column: int) -> str:
        return f"{body.place(row)}, the cost from {vertices.id(row)!r} to {vertices.id(column)!r}"

    notes = [f"{body.at(line)} is skipped as a title" for line in layout.titles]
    start = "column to row" if options.transpose else "row to column"
    notes += [f"this is a square table of costs from {start}", *body.notes]
    matrix = text_matrix(values, vertices, place, options)
    found = Found(vertices, notes=notes)
    node_file.add(found, book, options)
    return matrix_graph(found, matrix, options)


def entries(layout: Square) -> tuple[Array, Vertices]:
    """The values, with the columns in the order of the rows, and the vertices."""
    n, margin = len(layout.body), layout.margin
    width = len(layout.top) if layout.top else max(len(row) for _, row in layout.sample) - margin
    if width > n or (width < n and (layout.top or layout.body.is_spaced)):
        as_list = f"{option('tail_column')} and {option('head_column')}"
        if isinstance(layout.body, TextTable) and not layout.body.places.sheet:
            as_list = option("format", "edges")
        raise InputError(
            f"a cost table must be square, but this has {n:,} rows and {width:,} columns of costs; "
            f"if it is a list of edges, use {as_list}",
            layout.body.places.sheet,
        )
    limits.check_memory(16 * n * n, f"a table of {n:,} rows", "list the edges instead")
    body = replace(layout.body, width=margin + n)
    side = _distinct(body.words(margin - 1), "row") if layout.has_side else None
    top = None if layout.top is None else _distinct(layout.top, "column")
    order = list(range(n)) if side is None or top is None else _order(side, top, body)
    values = body.block(range(margin, margin + n))
    if values is None:
        values = _irregular(body, margin, order)
    if order != sorted(order):
        values = values[:, order]
    named = side or top
    return values, Vertices(n) if named is None else vertices_of(named)


def _order(side: list[str], top: list[str], body: Table) -> list[int]:
    """The column that has each row's name."""
    spelling = str if set(side) == set(top) else _folded
    unused = {spelling(name): c for c, name in enumerate(top)}
    order = []
    for row, name in enumerate(side):
        if spelling(name) not in unused:
            raise InputError(f"the row {shown(name)} has no column of that name", body.place(row))
        order.append(unused.pop(spelling(name)))
    return order


def _irregular(body: Table, margin: int, diagonal: list[int]) -> Array:
    """Entries that include blanks, dashes or decimal commas, or only a lower triangle."""
    n = len(diagonal)
    words: list[str] = []
    is_triangle = len(next(body.rows())[1]) <= margin + 1
    for row, (line, fields) in enumerate(body.rows()):
        cells = fields[margin : margin + n]
        if len(cells) < (row if is_triangle else n):
            raise InputError(f"{len(cells):,} costs, but there are {n:,} rows", body.at(line))
        cells += [""] * (n - len(cells))
        if cells[diagonal[row]].lower() == "x":
            cells[diagonal[row]] = ""
        words += map(_SPELLINGS.get, cells, cells)

    def place(position: int) -> str:
        return f"{body.place(position // n)}, column {margin + position % n + 1}"

    advice = "; only an empty cell, a dash or inf stands for no edge"
    return body.parse(words, "the cost", place, advice).astype(np.float64).reshape(n, n)


def _distinct(words: list[str], what: str) -> list[str]:
    tidied = [names.tidy(word) for word in words]
    seen = set()
    for position, name in enumerate(tidied, 1):
        if not name or name in seen:
            fault = f"repeats the name {shown(name)}" if name else "has no name"
            raise InputError(f"{what} {position} of the cost table {fault}")
        seen.add(name)
    return tidied


def _folded(name: str) -> str:
    return names.tidy(name).casefold()
