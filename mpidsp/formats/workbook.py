"""Excel and OpenDocument workbooks. The sheet of links is a table like any other."""

import os
from dataclasses import replace

from ..errors import InputError
from ..graph import Graph
from . import gnpy_workbook
from .parsing.book import Book, of_workbook
from .parsing.cells import CellTable
from .parsing.options import ReadOptions
from .parsing.source import Source
from .parsing.table import Table
from .parsing.workbook_cells import UNCALCULATED
from .parsing.workbook_sheets import ERROR
from .tables import csv_graph, edge_list


def read(source: Source, options: ReadOptions) -> Graph:
    if options.nodes and os.path.realpath(options.nodes) == os.path.realpath(source.path):
        options = replace(options, nodes=None)  # its sheet of sites is looked for anyway
    is_header = edge_list.header_test(options)
    book = of_workbook(source, options, is_header)
    links = book.sheet_for("links", options.sheet, is_header)
    if isinstance(links.table, CellTable):
        options.refuse(["delimiter", "comments"], "cells in several columns")
    try:
        if gnpy_workbook.is_links(links, book) and not options.tail_column:
            return gnpy_workbook.read(links, book, options)
        return _from_table(links.table, book, options)
    except InputError as error:
        if not any(UNCALCULATED in fields for _, fields in links.table.all_rows()):
            raise
        hint = f"{UNCALCULATED} is a formula with no stored value; open the workbook and save it"
        raise InputError(f"{error.cause} ({hint})", error.place, error.file) from None


def _from_table(table: Table, book: Book, options: ReadOptions) -> Graph:
    """An error in a cell gets a warning, and never names a vertex."""
    errors = [
        (number, column, word)
        for number, fields in table.all_rows()
        for column, word in enumerate(fields)
        if word.startswith(("#", "Err")) and ERROR.fullmatch(word)
    ]
    for number, column, word in errors[:1]:
        book.warnings.append(
            f"{table.at(number)}: column {column + 1} holds the error {word}, which is read as "
            f"text ({len(errors):,} such cells in all)"
        )
    return csv_graph.from_table(replace(table, errors={word for *_, word in errors}), book, options)
