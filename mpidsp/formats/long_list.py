"""A long text that lists edges as plain numbers, read without ever holding the text.

Its opening is treated as a file of its own, and the other lines join it as columns of numbers. On
any doubt or fault the ordinary reader starts again, so both give the same graph and messages.
"""

import os
import re
from copy import copy

from .. import limits
from ..errors import InputError
from ..graph import Graph
from .detect import FORMATS, format_of
from .parsing.options import ReadOptions
from .parsing.source import Source

OPENING = 3 * 2**19  # bytes; two thirds of it is as far as any rule of tables looks ahead


def read(source: Source, options: ReadOptions) -> Graph | None:
    """None if this is no such list."""
    if not source.is_plain or b"\0" in source.head or os.path.getsize(source.path) < 2 * OPENING:
        return None
    if (
        options.encoding
        or options.sheet
        or options.site_sheet
        or options.skip_bad_rows
        or source.suffix == ".graph"
    ):
        return None
    from .parsing.long_table import NotPlain

    try:
        return _read(source, options)
    except (NotPlain, InputError) as doubt:
        if os.path.getsize(source.path) <= min(limits.TEXT_BYTES, limits.memory() // 4):
            return None
        if isinstance(doubt, InputError):
            raise
        raise InputError(
            f"a text this large is read only if it lists edges as plain numbers, but {doubt}"
        ) from None


def _read(source: Source, options: ReadOptions) -> Graph | None:
    from .parsing import plain_lines
    from .parsing.book import Book
    from .parsing.dialect import table_of
    from .parsing.long_table import LongTable, NotPlain
    from .tables import csv_graph, edge_list

    with open(source.path, "rb") as file:
        opening = copy(source)
        opening.content, opening.warnings = file.read(OPENING) + file.readline(OPENING), []
        if not opening.content.endswith(b"\n"):
            return None
        format = format_of(opening, options.format)
        if format not in (FORMATS["csv"], FORMATS["edges"]):
            return None
        format.check(options)
        table = table_of(opening.text, options, edge_list.header_test(options))
        if 3 * len(table.text) <= 2 * OPENING:
            raise NotPlain("its first lines hold much besides numbers")
        if "{" in table.text:
            raise NotPlain("its rows may hold dictionaries")
        lines = opening.text.count("\n")
        rest = plain_lines.columns_of(file, table.delimiter, lines + 1)
    whole = LongTable.of(table, rest, lines + 1)
    if _counts_lines(opening.text, len(whole) - 1):
        raise NotPlain("its first line may count the others, as in METIS")
    reader = csv_graph if format is FORMATS["csv"] else edge_list
    graph = reader.from_table(whole, Book.of(whole), options)
    source.warnings += opening.warnings
    return graph


def _counts_lines(text: str, rows: int) -> bool:
    """METIS and Inet are known by the numbers of vertices and edges that come before the rows."""
    counts = re.match(r"\s*(?:%.*\n\s*)*([0-9]{1,18})[ \t]+([0-9]{1,18})", text)
    return counts is not None and rows in (int(counts[1]), int(counts[1]) + int(counts[2]))
