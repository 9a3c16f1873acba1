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
from ..building.rows import title_in
from ..parsing import headings
from ..parsing.attributes import Attributes
from ..parsing.book import Book, of_text
from ..parsing.dialect import IsHeader, table_of
from ..parsing.heading_row import HeadedTable, headed, is_value
from ..parsing.numerals import is_number
from ..parsing.options import ReadOptions
from ..parsing.roles import ROLES
from ..parsing.source import Source
from ..parsing.table import Table
from ..parsing.text_table import TextTable
from .stray_rows import explained, without_strays

_DIRECTION = re.compile(r"(?i)(undirected|directed|sym|asym)\b")
_DICTIONARY_ROW = re.compile(r"(#.*\n)*\S+ \S+ \{('.*)?\} *(\n|$)")
_SYNTAX = re.compile(r"^\W+$|[:;]$|[={}<>\[\]]|^\d+\.\d+$|\d:\d\d|\d{4}[-/]\d\d[-/]\d")


def read(source: Source, options: ReadOptions) -> Graph:
    book = book_in(source, options)
    return from_table(book.choose("links", options.sheet, header_test(options)), book, options)


def book_in(source: Source, options: ReadOptions) -> Book:
    is_header = header_test(options)
    book = of_text(table_of(source.text, options, is_header), options, is_header)
    return replace(book, path=source.path)


def header_test(options: ReadOptions) -> IsHeader:
    """Recognises a header by the columns that the user named, else by the usual names."""
    named = [name for name in (options.tail_column, options.head_column) if name]
    named = [name for name in named if not name.isdigit()]
    if named:
        return lambda fields: all(headings.find(name, fields) is not None for name in named)
    return lambda fields: headings.ends(fields) is not None


def from_table(table: Table, book: Book, options: ReadOptions) -> Graph:
    """`book` is the file that has the table."""
    options.refuse(["no_edge", "transpose"], "an edge list")
    if isinstance(table, TextTable) and _DICTIONARY_ROW.match(table.text):
        from .networkx_list import from_text

        return from_text(table.text, options)
    listing, ends = rows_of(table, options)
    table = listing.table
    with explained(listing):
        indices, vertex_names = names.from_columns(
            table, ends, options.match_case, listing.warnings
        )
    if not len(indices):
        fault = "; ".join(["the file has a header but no edges", *listing.warnings])
        raise InputError(fault, table.places.sheet)
    if options.header is not False and not (options.tail_column or headings.ends(listing.header)):
        _check_links(listing, indices, vertex_names, options)
    if listing.guessed is not None:
        _check_header(listing, ends, options)
    attributes, titles = listing.attributes("links"), listing.titles()
    roles = {attributes.header[c]: role for c, role in zip(ends, ("tail", "head"), strict=True)}
    titles = {title: c for title, c in titles.items() if title not in roles}
    if options.cost is not None and options.cost.isdigit() and options.cost not in titles:
        position = headings.column(options.cost, [], listing.width)
        wanted = next((title for title in titles if titles[title] == position), options.cost)
        options = replace(options, cost=wanted)
    columns = {
        title: partial(table.numbers, c, f"the cost ({title})")
        for title, c in titles.items()
        if not listing.header or listing.header[c] or title == options.cost  # an index is no cost
    }
    found = Found(
        vertices_of(vertex_names),
        directed=_declared_direction(listing),
        cost_names=None if listing.header else _unnamed(list(titles), attributes, options),
        words={title: words for title, words in attributes.words.items() if title not in roles},
        header=attributes.header,
        roles=roles,
        parse=table.parse,
        notes=table.notes,
        warnings=[*listing.warnings, *listing.about_marked("where", options.where)],
    )
    node_file.add(found, book, options)
    return edge_graph(found, indices[:, 0], indices[:, 1], columns, table.place, options)


def _unnamed(titles: list[str], attributes: Attributes, options: ReadOptions) -> list[str]:
    """Those that the user gave no role."""
    given = (name for role in ROLES["links"] for name in options.named(role) or ())
    named = {title_in(attributes, name) for name in given}
    return [title for title in titles if title not in named]


def rows_of(table: Table, options: ReadOptions) -> tuple[HeadedTable, tuple[int, int]]:
    """The rows of links or demands in a table, and the columns of their two ends."""
    listing = headed(table, options.header, header_test(options), options.skip_bad_rows)
    ends = _end_columns(listing, options)
    return without_strays(listing, ends, options), ends


def _check_header(listing: HeadedTable, ends: tuple[int, int], options: ReadOptions) -> None:
    """A header of unknown words could be a link with a word for its cost."""
    line, as_data = listing.table.at(listing.guessed or 0), option("header", False)
    is_numbered = all(is_number(word) for c in ends for word in listing.column(c))
    is_named = options.cost is not None and headings.find(options.cost, listing.header)
    others = (title for c, title in enumerate(listing.header) if c not in ends)
    is_sure = is_numbered or is_named or any(map(costs.is_known, others))
    if not is_sure and options.cost is None:
        advice = f"if it is a header, use {option('header', True)}, and if not, {as_data}"
        raise listing.doubt(
            "this may be a header, or a link with a word for its cost", advice, line
        )
    if is_sure and headings.ends(listing.header):
        return
    (listing.table.notes if is_sure else listing.warnings).append(
        f"{line} is the header ({as_data} makes it data)"
    )


def _check_links(
    listing: HeadedTable, ends: Array, vertices: list[str], options: ReadOptions
) -> None:
    """Where no header names the ends, only its rows show that a text is a list of links."""
    is_tail = np.zeros(len(vertices), bool)
    is_tail[ends[:, 0]] = True
    is_odd = len(vertices) == 2 * len(ends) > 4 or any(map(_SYNTAX.search, vertices[:100]))
    if is_odd and not is_tail[ends[:, 1]].any():
        fault = "this is not like a list of links, since no row starts where another ends"
        raise listing.doubt(fault, f"if two columns do hold their ends, use {_end_options()}")
    if listing.header:
        return
    if len(ends) > 2 and (preamble := _preamble(listing, ends, vertices)):
        raise listing.doubt(preamble, f"if every row is a link, use {option('header', False)}")
    third = [word for c in _free(listing, options)[2:3] for word in listing.column(c)]
    if options.cost is None and third and 2 * sum(map(is_value, third)) <= len(third):
        raise listing.doubt(
            "there is no header, and the third column does not hold costs",
            f"if the rows are split wrongly, use {option('delimiter')}; if they start with a "
            f"link's two ends, use {option('cost')}; else use {_end_options()}",
        )


def _preamble(listing: HeadedTable, ends: Array, vertices: list[str]) -> str | None:
    """What other formats put before their links, in rows of the same shape."""
    (a, one), (b, two), last = ([vertices[v] for v in ends[row]] for row in (0, 1, -1))
    is_counting = a + b in ("01", "12") and one != two and "".join(last).isdecimal()
    if is_counting and not any(map(str.isdecimal, (one, two))):
        return "the first rows may list the vertices, with their names or coordinates"
    (line, first), rows = listing.sample[0], len(ends) - 1
    if listing.table.is_spaced and "".join(first + vertices).isdecimal():
        n, m = float(a), float(one)
        counts_links = float(first[-1]) == rows and (len(first) == 2 or n == m)
        counts_lists = n == rows and 2 * m == n * len(first)
        if (counts_links or counts_lists) and float(vertices[ends[1:].max()]) <= n:
            return f"{listing.table.at(line)} may count the vertices and links, as in METIS"
    return None


def _end_columns(listing: HeadedTable, options: ReadOptions) -> tuple[int, int]:
    """The columns of the tail and the head. A choice that is not plain gets a note."""
    header, notes = listing.header, listing.table.notes
    usable = _free(listing, options) or list(range(listing.width))
    if len(usable) < 2 and not header:
        advice = f"if some mark separates them, name it with {option('delimiter')}"
        place = listing.table.at(listing.sample[0][0]) if listing.sample else ""
        raise listing.doubt("expected two vertices", advice, place)
    usual = headings.ends(header)
    if options.tail_column is not None or options.head_column is not None:
        return _named_ends(listing, options)
    if usual is not None:
        if len(header) > 3:
            notes.append(f"rows go from {header[usual[0]]!r} to {header[usual[1]]!r}")
        return usual
    if not header:
        notes.append(
            f"there is no header, so rows go from column {usable[0] + 1} to column {usable[1] + 1}"
        )
        return usable[0], usable[1]
    return _leading_columns(listing, [c for c in usable if header[c]])


def _named_ends(listing: HeadedTable, options: ReadOptions) -> tuple[int, int]:
    """An end that the user leaves open is found by its usual title."""
    ends = [
        None if name is None else headings.column(name, listing.header, listing.width)
        for name in (options.tail_column, options.head_column)
    ]
    tail, head = (
        headings.lone_end(listing.header, side, ends[1 - side]) if end is None else end
        for side, end in enumerate(ends)
    )
    if tail is None or head is None:
        missing = option("tail_column" if tail is None else "head_column")
        raise listing.doubt(
            "cannot tell which column holds the other end", f"name it with {missing}"
        )
    if tail == head:
        raise InputError(f"{_end_options()} must name two different columns")
    if None in ends:
        listing.table.notes.append(
            f"rows go from {listing.header[tail]!r} to {listing.header[head]!r}"
        )
    return tail, head


def _free(listing: HeadedTable, options: ReadOptions) -> list[int]:
    """The columns in use, but for one that the user calls the id."""
    name = options.id_column or ""
    title = headings.find(name, listing.header) if name else None
    number = name if title is None else str(listing.header.index(title) + 1)
    return [c for c in listing.filled if str(c + 1) != number]


def _leading_columns(listing: HeadedTable, named: list[int]) -> tuple[int, int]:
    """The first two, under a header of unknown words."""
    header, notes = listing.header, listing.table.notes
    leading = [header[c] for c in named[:2]]
    is_doubtful = costs.cost_like(leading) or sum(map(_is_id, leading)) == 1
    rest = [header[c] for c in named[2:3]]
    if len(named) < 2 or is_doubtful or (len(named) > 3 and not costs.cost_like(rest)):
        fault = "cannot tell which columns hold the two vertices"
        raise listing.doubt(fault, f"name them with {_end_options()}")
    notes.append(f"rows go from {leading[0]!r} to {leading[1]!r}, the first two columns")
    return named[0], named[1]


def _is_id(title: str) -> bool:
    return not {"id", "nr", "no", "link", "circuit", "span"}.isdisjoint(headings.words(title))


def _end_options() -> str:
    return f"{option('tail_column')} and {option('head_column')}"


def _declared_direction(listing: HeadedTable) -> bool | None:
    """SNAP and KONECT say in an opening comment."""
    comments = listing.table.comments_above(listing.sample[0][0])
    said = next(filter(None, map(_DIRECTION.match, comments)), None)
    return said[1].lower() in ("directed", "asym") if said else None
