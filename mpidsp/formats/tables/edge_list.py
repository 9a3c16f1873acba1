"""Edge lists: CSV, TSV or white space, as from spreadsheets, SNAP, KONECT, GMNS and Gephi."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...graph import Graph
from ..building import costs, names, node_file
from ..building.assemble import Found, edge_graph, vertices_of
from ..parsing import headings
from ..parsing.dialect import IsHeader, table_of
from ..parsing.heading_row import Sheet, is_value, sheet_of
from ..parsing.numerals import is_number
from ..parsing.options import ReadOptions
from ..parsing.source import Source
from ..parsing.table import Table
from . import sections
from .stray_rows import explained, without_strays

_DIRECTION = re.compile(r"(?im)^[#%] *(undirected|directed|sym|asym)\b")
_DICTIONARY_ROW = re.compile(r"(#.*\n)*\S+ \S+ \{('.*)?\} *(\n|$)")
_SYNTAX = re.compile(r"^\W+$|[:;]$|[={}<>\[\]]|^\d+\.\d+$|\d:\d\d|\d{4}[-/]\d\d[-/]\d")


def read(source: Source, options: ReadOptions) -> Graph:
    return from_table(table_of(source.text, options, header_test(options)), options)


def header_test(options: ReadOptions) -> IsHeader:
    """Recognises a header by the columns that the user named, else by the usual names."""
    named = [name for name in (options.tail_column, options.head_column) if name]
    named = [name for name in named if not name.isdigit()]
    if named:
        return lambda fields: all(headings.find(name, fields) is not None for name in named)
    return lambda fields: headings.ends(fields) is not None


def from_table(table: Table, options: ReadOptions, nodes: node_file.Beside | None = None) -> Graph:
    options.refuse(["no_edge", "transpose"], "an edge list")
    if _DICTIONARY_ROW.match(table.text):
        from .networkx_list import from_text

        return from_text(table.text, options)
    warnings: list[str] = []
    table, beside = sections.chosen(table, options, header_test(options), sections.LINKS, warnings)
    sheet, ends = rows_of(table, options)
    table = sheet.table
    warnings += sheet.warnings
    with explained(sheet):
        indices, vertex_names = names.from_columns(table, ends, options.match_case, warnings)
    if not len(indices):
        raise InputError("the file has a header but no edges")
    if options.header is not False and not (options.tail_column or headings.ends(sheet.header)):
        _check_links(sheet, indices, vertex_names, options)
    if sheet.guessed is not None:
        _check_header(sheet, ends, options, warnings)
    header = headings.by_position(sheet.titles())
    titles = {title: c for c, title in enumerate(header) if title and c not in ends}
    if options.cost is not None and options.cost.isdigit() and options.cost not in titles:
        position = headings.column(options.cost, [], sheet.width)
        wanted = next((title for title in titles if titles[title] == position), options.cost)
        options = replace(options, cost=wanted)
    columns = {t: partial(table.numbers, c, f"the cost ({t})") for t, c in titles.items()}
    if sheet.header:  # a column without a heading, such as a frame's index, is not a cost unasked
        columns = {t: columns[t] for t, c in titles.items() if sheet.header[c] or t == options.cost}
    found = Found(
        vertices_of(vertex_names),
        directed=_declared_direction(table),
        cost_names=None if sheet.header else list(titles),
        words={title: partial(table.words, c) for title, c in titles.items()},
        header=header,
        roles={header[c]: role for c, role in zip(ends, ("tail", "head"), strict=True)},
        parse=table.parse,
        notes=table.notes,
        warnings=warnings,
    )
    node_file.add(found, nodes or beside, options)
    return edge_graph(found, indices[:, 0], indices[:, 1], columns, table.place, options)


def rows_of(table: Table, options: ReadOptions) -> tuple[Sheet, tuple[int, int]]:
    """The rows of links or demands in a table, and the columns of their two ends."""
    sheet = sheet_of(table, options.header, header_test(options))
    ends = _end_columns(sheet, options)
    return without_strays(sheet, ends, options), ends


def _check_header(
    sheet: Sheet, ends: tuple[int, int], options: ReadOptions, warnings: list[str]
) -> None:
    """A header of unknown words could be a link with a word for its cost."""
    line, as_data = f"line {sheet.guessed}", option("header", False)
    is_numbered = all(is_number(word) for c in ends for word in sheet.column(c))
    is_named = options.cost is not None and headings.find(options.cost, sheet.header)
    others = (title for c, title in enumerate(sheet.header) if c not in ends)
    is_sure = is_numbered or is_named or any(map(costs.is_known, others))
    if not is_sure and options.cost is None:
        fault = f"{line} may be a header, or a link with a word for its cost"
        raise sheet.doubt(fault, f"correct it, or if it is a header use {option('header', True)}")
    if is_sure and headings.ends(sheet.header):
        return
    (sheet.table.notes if is_sure else warnings).append(
        f"{line} is the header ({as_data} makes it data)"
    )


def _check_links(sheet: Sheet, ends: Array, vertices: list[str], options: ReadOptions) -> None:
    """Where no header names the ends, only its rows show that a text is a list of links."""
    is_tail = np.zeros(len(vertices), bool)
    is_tail[ends[:, 0]] = True
    is_odd = len(vertices) == 2 * len(ends) > 4 or any(map(_SYNTAX.search, vertices[:100]))
    if is_odd and not is_tail[ends[:, 1]].any():
        fault = "this is not like a list of links, since no row starts where another ends"
        raise sheet.doubt(fault, f"if two columns do hold their ends, use {_end_options()}")
    if sheet.header:
        return
    if len(ends) > 2 and (preamble := _preamble(sheet, ends, vertices)):
        raise sheet.doubt(preamble, f"if every row is a link, use {option('header', False)}")
    third = [word for c in sheet.filled[2:3] for word in sheet.column(c)]
    if options.cost is None and third and 2 * sum(map(is_value, third)) <= len(third):
        raise sheet.doubt(
            "there is no header, and the third column does not hold costs",
            f"if the rows are split wrongly, use {option('delimiter')}; if they start with a "
            f"link's two ends, use {option('cost')}; else use {_end_options()}",
        )


def _preamble(sheet: Sheet, ends: Array, vertices: list[str]) -> str | None:
    """What other formats put before their links, in rows of the same shape."""
    (a, one), (b, two), last = ([vertices[v] for v in ends[row]] for row in (0, 1, -1))
    is_counting = a + b in ("01", "12") and one != two and "".join(last).isdecimal()
    if is_counting and not any(map(str.isdecimal, (one, two))):
        return "the first rows may list the vertices, with their names or coordinates"
    (line, first), rows = sheet.sample[0], len(ends) - 1
    if sheet.table.delimiter is None and "".join(first + vertices).isdecimal():
        n, m = float(a), float(one)
        counts_links = float(first[-1]) == rows and (len(first) == 2 or n == m)
        counts_lists = n == rows and 2 * m == n * len(first)
        if (counts_links or counts_lists) and float(vertices[ends[1:].max()]) <= n:
            return f"line {line} may count the vertices and links, as in METIS"
    return None


def _end_columns(sheet: Sheet, options: ReadOptions) -> tuple[int, int]:
    """The columns of the tail and the head. A choice that is not plain gets a note."""
    header, notes = sheet.header, sheet.table.notes
    usable = sheet.filled or list(range(sheet.width))
    if len(usable) < 2 and not header:
        fault = f"line {sheet.table.first_line}: expected two vertices"
        raise sheet.doubt(fault, f"if some mark separates them, name it with {option('delimiter')}")
    usual = headings.ends(header)
    wanted = options.tail_column, options.head_column
    if wanted != (None, None):
        tail, head = (
            default if name is None else headings.column(name, header, sheet.width)
            for name, default in zip(wanted, usual or (-1, -1), strict=True)
        )
        if tail == head or min(tail, head) < 0:
            raise InputError(f"{_end_options()} must name two different columns")
        return tail, head
    if usual is not None:
        if len(header) > 3:
            notes.append(f"rows go from {header[usual[0]]!r} to {header[usual[1]]!r}")
        return usual
    if not header:
        notes.append(
            f"there is no header, so rows go from column {usable[0] + 1} to column {usable[1] + 1}"
        )
        return usable[0], usable[1]
    named = [c for c in usable if header[c]]
    leading = [header[c] for c in named[:2]]
    is_doubtful = costs.cost_like(leading) or sum(map(_is_id, leading)) == 1
    rest = [header[c] for c in named[2:3]]
    if len(named) < 2 or is_doubtful or (len(named) > 3 and not costs.cost_like(rest)):
        fault = "cannot tell which columns hold the two vertices"
        raise sheet.doubt(fault, f"name them with {_end_options()}")
    notes.append(f"rows go from {leading[0]!r} to {leading[1]!r}, the first two columns")
    return named[0], named[1]


def _is_id(title: str) -> bool:
    return not {"id", "nr", "no", "link", "circuit", "span"}.isdisjoint(headings.words(title))


def _end_options() -> str:
    return f"{option('tail_column')} and {option('head_column')}"


def _declared_direction(table: Table) -> bool | None:
    """SNAP and KONECT say in an opening comment."""
    opening = "\n".join(table.text[: 2**14].split("\n")[: table.first_line - 1])
    said = _DIRECTION.search(opening)
    return said[1].lower() in ("directed", "asym") if said else None
