"""A table of sites, a TNTP node file or a DIMACS .co, with its rows matched to the vertices."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...graph import Vertices
from ...graph.checks import Place
from ..parsing import headings
from ..parsing.dialect import table_of
from ..parsing.heading_row import sheet_of
from ..parsing.numerals import is_number, shown
from ..parsing.options import ReadOptions
from ..parsing.source import Source, about
from ..parsing.table import Table
from . import names, sites
from .found import Found
from .rows import Attributes, title_in

IDS = ("nodeid", "id", "siteid", "node", "vertex", "osmid", "site", "code", "name", "city")
"""The usual titles of the column that the links call the sites by."""


class Beside(NamedTuple):
    """A table of nodes in the file of the links."""

    name: str
    text: str


def add_file(found: Found, path: str, options: ReadOptions) -> None:
    with about(path):
        source, x = Source(path, options.encoding), found.vertices.x
        _describe(found, Beside(path, text_of(source)), options)
    found.on_earth = found.on_earth or found.vertices.x is not x
    found.warnings += (f"{path}: {warning}" for warning in source.warnings)


def add(found: Found, beside: Beside | None, options: ReadOptions) -> None:
    """Use a table that nobody asked for. One that cannot serve is left out, and said so."""
    if beside is None or options.nodes is not None:
        return
    is_wanted = options.cost == "geo" or options.site_where or "site-" in "".join(options.column)
    try:
        with about(beside.name):
            _describe(found, beside, options)
    except InputError as error:
        if is_wanted:
            raise
        found.warnings.append(f"{error}; so this {beside.name.split()[0]} is not used")


def text_of(source: Source) -> str:
    """A file's text, or a workbook's sheet of nodes as text."""
    if not source.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return source.text
    from ..parsing.workbook_sheets import nodes_among, sheets_of

    sheets = sheets_of(source)
    sheet = sheets[0] if len(sheets) == 1 else nodes_among(sheets)
    if sheet is None:
        listed = headings.listing(repr(sheet.name) for sheet in sheets)
        raise InputError(f"cannot tell which of {listed} has the nodes; call that sheet Nodes")
    return sheet.text()


def parse(text: str, options: ReadOptions, is_site: Callable[[str], bool]) -> Attributes:
    """The columns of a table of sites. `is_site` helps to tell a header of unknown words."""
    if re.search(r"(?m)^p aux sp co", text[: 2**16]):
        table = Table(text, comment="[cp]", width=4)

        def in_degrees(words: Sequence[str], what: str, place: Place) -> Array:
            return table.parse(words, what, place) / 1e6

        return replace(_attributes(table, {"id": 1, "x": 2, "y": 3}), parse=in_degrees)
    text = re.sub(r"(?m)(?<=[ \t]);[ \t]*$", "", text)  # TNTP ends its rows so

    def is_header(fields: list[str]) -> bool:
        words = list(filter(None, fields))
        is_data = any(is_number(word) or is_site(word) for word in words)
        return len(words) > 1 and (not is_data or headings.first_of(IDS, words) is not None)

    sheet = sheet_of(table_of(text, ReadOptions(), is_header), None, is_header)
    titles = sheet.titles()
    is_plain = all(is_number(word) for c in sheet.filled[1:] for word in sheet.column(c) if word)
    if not sheet.header and len(titles) == 3 and is_plain and not options.named("site-groups"):
        titles = dict(zip(("id", "x", "y"), sheet.filled, strict=True))
    return _attributes(sheet.table, titles)


def id_title(attributes: Attributes, options: ReadOptions, is_site: Callable[[str], bool]) -> str:
    """The column that the user named, else the one that names the most sites."""
    for name in options.named("site-id") or ():
        if title := title_in(attributes, name):
            return title
        there = headings.listing(attributes.words, 30)
        asker = option("column", "site-id=NAME")
        raise InputError(f"there is no column {name!r} for {asker}; it can name {there}")
    usual = [title for key in IDS if (title := headings.first_of([key], attributes.words))]

    def matches(title: str) -> int:
        return sum(map(is_site, set(attributes.words[title]())))

    if usual and 2 * matches(usual[0]) > attributes.count:
        return usual[0]
    return max([*usual, *attributes.words], key=matches)


def _attributes(table: Table, titles: dict[str, int]) -> Attributes:
    words = {title: partial(table.words, column) for title, column in titles.items()}
    header = headings.by_position(titles)
    return Attributes("sites", len(table), words, table.place, parse=table.parse, header=header)


def _describe(found: Found, beside: Beside, options: ReadOptions) -> None:
    vertex_of = _finder(found.vertices)

    def is_site(word: str) -> bool:
        return vertex_of(word) >= 0

    listed = parse(beside.text, options, is_site)
    title = id_title(listed, options, is_site)
    row_of = np.full(found.vertices.count, -1)
    for row, word in enumerate(listed.words[title]()):
        if (vertex := vertex_of(word)) >= 0:
            if row_of[vertex] >= 0:
                raise InputError(f"{listed.place(row)}: a second row has the id {shown(word)}")
            row_of[vertex] = row
    known = int((row_of >= 0).sum())
    if not known:
        raise InputError("none of its ids is a vertex of the graph")

    def by_vertex(title: str) -> list[str]:
        words = [*listed.words[title](), ""]
        return [words[row] for row in row_of.tolist()]

    attributes = replace(
        listed,
        count=len(row_of),
        words={each: partial(by_vertex, each) for each in listed.words},
        place=lambda vertex: listed.place(max(int(row_of[vertex]), 0)),
        roles={title: "site-id"},
        file=beside.name,
    )
    sites.describe(found, attributes, options)
    note = f"{beside.name} describes {known:,} of the {len(row_of):,} vertices"
    if listed.count > known:
        note += f"; {listed.count - known:,} of its rows are for no vertex of the graph"
    found.notes.append(note)


def _finder(vertices: Vertices) -> Callable[[str], int]:
    """Gives the vertex with an id, or -1."""
    exact = {vertices.id(v): v for v in range(vertices.count)}
    folded = {name.casefold(): v for name, v in exact.items()}

    def vertex(word: str) -> int:
        word = word if word in exact else names.canonical(word)
        return exact[word] if word in exact else folded.get(word.casefold(), -1)

    return vertex
