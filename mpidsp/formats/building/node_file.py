"""A table of sites, a TNTP node file or a DIMACS .co, with its rows matched to the vertices."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cache, partial
from itertools import takewhile

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...graph import Vertices
from ...graph.checks import Place
from ..parsing import headings
from ..parsing.book import SUBJECTS, Book, Sheet, is_named_for, is_workbook, of_text, of_workbook
from ..parsing.dialect import IsHeader, table_of
from ..parsing.heading_row import HeadedTable, headed
from ..parsing.numerals import is_number, shown
from ..parsing.options import ReadOptions
from ..parsing.source import Source, about
from ..parsing.table import Table
from ..parsing.text_table import TextTable
from . import names, point_table, sites
from .found import Found
from .risk_groups import is_risk_like
from .rows import Attributes, measures, title_in

IDS = ("nodeid", "id", "siteid", "node", "vertex", "osmid", "site", "code", "name", "city")
"""The usual titles of the column that the links call the sites by."""

_FEW = 10  # sites that a table lacks; more are no slips
_LIKENESS = 0.85

IsSite = Callable[[str], bool]


def add_file(found: Found, path: str, options: ReadOptions) -> None:
    x = found.vertices.x
    with about(path):
        source = Source(path, options.encoding)
        listed = point_table.read(source, options, found)
        listed = listed or read(source, options, _site_test(found.vertices), found)
        _describe(found, listed, options)
    found.on_earth = found.on_earth or found.vertices.x is not x


def read(source: Source, options: ReadOptions, is_site: IsSite, found: Found) -> Attributes:
    """The columns of a file of sites. What else there is to say of the file goes to `found`."""
    is_header, own = (
        _header_test(is_site),
        ReadOptions(site_sheet=options.site_sheet, comments=options.comments),
    )
    if is_workbook(source):
        book = of_workbook(source, own, lambda _: False)
    elif re.search(r"(?m)^p aux sp co", source.text[: 2**16]):
        return _from_dimacs(source)
    else:
        text = re.sub(r"(?m)(?<=[ \t]);[ \t]*$", "", source.text)  # TNTP ends its rows so
        table = table_of(text, own, is_header)
        book = Book.of(table) if own.site_sheet is None else of_text(table, own, is_header)
    if own.site_sheet is None and len(book.unused) > 1:
        likely = _likely_sheets(book, options, is_site, found.vertices.count)
        own = replace(own, site_sheet=likely[0].name if len(likely) == 1 else None)
    sheet = book.sheet_for("sites", own.site_sheet, is_header, "site_sheet")
    listed, notes, warnings = _columns(sheet.table, options, is_site)
    found.notes += (f"{source.path}: {note}" for note in notes)
    found.warnings += (f"{source.path}: {w}" for w in (*source.warnings, *book.warnings, *warnings))
    found.account += book.account(source.path, "site_sheet")
    return replace(listed, file=source.path)


def add(found: Found, book: Book, options: ReadOptions) -> None:
    """Use the table of sites that stands beside the links, and account for all of the book."""
    if options.nodes is None and options.site_sheet is not None:
        is_header = _header_test(_site_test(found.vertices))
        sheet = book.sheet_for("sites", options.site_sheet, is_header, "site_sheet")
        _add_sheet(found, sheet, book.noun, options)
    elif options.nodes is None and len(book.sheets) > 1:
        _add_unasked(found, book, options)
    doubts = _tell_choice(found, book, options) if len(book.sheets) > 1 and book.unused else {}
    found.warnings += (*doubts.values(), *book.warnings)
    found.account += (e._replace(doubt=doubts.get(e.name, "")) for e in book.own_account())


def _tell_choice(found: Found, book: Book, options: ReadOptions) -> dict[str, str]:
    """Gives a warning for each other sheet that may have the links, by its name.

    Demands under usual headings look more like links than do links under unusual ones.
    """
    links = next(sheet for sheet in book.sheets if "links" in sheet.roles)
    choice = f"the links are those of {book.noun} {links.name!r}"
    is_guess = options.sheet is None and not options.tail_column and not links.is_called("links")
    is_site, doubts = _site_test(found.vertices), {}
    for sheet in book.unused if is_guess and not book.warnings else ():
        is_rival = not sheet.hidden and not sheet.is_called(*SUBJECTS)
        is_rival = is_rival and (_has_lengths(sheet) or not _has_lengths(links))
        if is_rival and _pairs_sites(sheet, is_site):
            doubts[sheet.name] = (
                f"{choice}, but {sheet.name!r} also has two sites in a row; if it has the links, "
                f"use {option('sheet', sheet.name)}, and if not, {option('sheet', links.name)}"
            )
    found.notes.append(choice)
    return doubts


def _has_lengths(sheet: Sheet) -> bool:
    """Going by its headings."""
    return any(
        "length" in measures(word) or "km" in headings.words(word) for word in _headings(sheet)
    )


def _bears_on_backups(sheet: Sheet) -> bool:
    return any(is_risk_like(word) or headings.key(word) == "transit" for word in _headings(sheet))


def _headings(sheet: Sheet) -> list[str]:
    """The words above its first row that has a number."""
    rows = takewhile(lambda row: not any(map(is_number, row)), sheet.top)
    return [word for row in rows for word in row if word]


def _pairs_sites(sheet: Sheet, is_site: IsSite) -> bool:
    """Whether some of its first rows name two sites. Numbers could agree by chance."""
    named = ({w.casefold() for w in row if is_site(w) and not is_number(w)} for row in sheet.top)
    return any(len(sites) == 2 for sites in named)


def _add_unasked(found: Found, book: Book, options: ReadOptions) -> None:
    """A table that cannot serve is left out, and said so."""
    likely = _likely_sheets(book, options, _site_test(found.vertices), found.vertices.count)
    is_wanted = options.cost == "geo" or options.site_where or "site-" in "".join(options.column)
    try:
        if len(likely) > 1:
            raise InputError(
                f"the {book.noun}s {headings.listing(repr(sheet.name) for sheet in likely)} each "
                f"list the sites, and {option('site_sheet')} chooses one"
            )
        for sheet in likely:
            _add_sheet(found, sheet, book.noun, options)
            sheet.roles.append("sites")
    except InputError as error:
        if is_wanted:
            raise
        matters = any(sheet.is_called("sites") or _bears_on_backups(sheet) for sheet in likely)
        said = found.warnings if matters else found.notes
        said.append(f"{error}; so no {book.noun} of sites is used")


def _add_sheet(found: Found, sheet: Sheet, noun: str, options: ReadOptions) -> None:
    listed, notes, warnings = _columns(sheet.table, options, _site_test(found.vertices))
    _describe(found, replace(listed, file=f"{noun} {sheet.name!r}"), options)
    found.notes += list(notes)
    found.warnings += warnings


def _likely_sheets(book: Book, options: ReadOptions, is_site: IsSite, count: int) -> list[Sheet]:
    """Those that list most of the `count` sites, or else those that are named for sites."""
    sheets = [sheet for sheet in book.unused if not sheet.hidden]
    named = [sheet for sheet in sheets if sheet.is_called("sites")]
    listing = [sheet for sheet in sheets if _lists_sites(sheet, options, cache(is_site), count)]
    return [sheet for sheet in listing if sheet in named] or listing or named


def _lists_sites(sheet: Sheet, options: ReadOptions, is_site: IsSite, count: int) -> bool:
    """Whether a column names most sites, and the table is not one of links or of demands."""
    try:
        listed = _columns(replace(sheet.table, notes=[]), options, is_site)[0]
        known = {title: list(filter(is_site, words())) for title, words in listed.words.items()}
    except InputError:
        return False
    ids = [title for title, words in known.items() if 2 * len(set(words)) > count]
    has_places = all(headings.first_of(axis, known) for axis in (headings.X, headings.Y))
    if not ids or sheet.is_called("sites") or has_places:
        return bool(ids)
    is_square = any(sum(is_site(w) and not is_number(w) for w in set(row)) > 2 for row in sheet.top)
    if is_square or headings.ends(listed.header) or sheet.is_called("links", "demands", "routes"):
        return False
    if all(is_number(word) for title in ids for word in known[title]):  # it may just count the rows
        return any(is_named_for(title, "sites") for title in ids)
    columns = (words for words in known.values() if 4 * len(words) > listed.count)
    return len({"\n".join(words).casefold() for words in columns}) == 1


def _header_test(is_site: IsSite) -> IsHeader:
    """`is_site` helps to tell a header of unknown words."""

    def is_header(fields: list[str]) -> bool:
        words = list(filter(None, fields))
        is_data = any(is_number(word) or is_site(word) for word in words)
        return len(words) > 1 and (not is_data or headings.first_of(IDS, words) is not None)

    return is_header


def _columns(
    table: Table, options: ReadOptions, is_site: IsSite
) -> tuple[Attributes, list[str], list[str]]:
    """With notes and warnings."""
    found = headed(table, None, _header_test(is_site), options.skip_bad_rows)
    if not found.header and len(found.filled) == 3 and not options.named("site-groups"):
        found = _as_places(found)
    warnings = [*found.warnings, *found.about_marked("site_where", options.site_where)]
    return found.attributes("sites"), table.notes, warnings


def _as_places(found: HeadedTable) -> HeadedTable:
    """Three columns without a header are id, x and y, if the last two hold numbers."""
    if not all(is_number(word) for c in found.filled[1:] for word in found.column(c) if word):
        return found
    titles = dict(zip(found.filled, ("id", "x", "y"), strict=True))
    return replace(found, header=[titles.get(c, "") for c in range(found.width)])


def _from_dimacs(source: Source) -> Attributes:
    table = TextTable(source.text, comment="[cp]", width=4)

    def in_degrees(words: Sequence[str], what: str, place: Place) -> Array:
        return table.parse(words, what, place) / 1e6

    words = {title: partial(table.words, c) for c, title in enumerate(("id", "x", "y"), 1)}
    header = ["", *words]
    return Attributes(
        "sites", len(table), words, table.place, parse=in_degrees, header=header, file=source.path
    )


def id_title(attributes: Attributes, options: ReadOptions, is_site: IsSite) -> str:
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


def _describe(found: Found, listed: Attributes, options: ReadOptions) -> None:
    vertex_of = _finder(found.vertices)
    title = id_title(listed, options, lambda word: vertex_of(word) >= 0)
    row_of = np.full(found.vertices.count, -1)
    ids = listed.words[title]()
    for old, new in options.aliases("site").items():
        if vertex_of(old) < 0 and old in ids:
            ids = [new if word == old else word for word in ids]
            found.respelt.add(old)
    for row, word in enumerate(ids):
        if (vertex := vertex_of(word)) >= 0:
            if row_of[vertex] >= 0:
                raise InputError(f"a second row has the id {shown(word)}", listed.place(row))
            row_of[vertex] = row
    known = int((row_of >= 0).sum())
    if not known:
        raise InputError(f"no id in {title!r} of {listed.file} is a vertex of the graph")

    def by_vertex(title: str) -> list[str]:
        words = [*listed.words[title](), ""]
        return [words[row] for row in row_of.tolist()]

    attributes = replace(
        listed,
        count=len(row_of),
        words={each: partial(by_vertex, each) for each in listed.words},
        place=lambda vertex: listed.place(max(int(row_of[vertex]), 0)),
        roles={title: "site-id"},
    )
    sites.describe(found, attributes, options)
    note = f"{listed.file} describes {known:,} of the {len(row_of):,} vertices"
    lacking = [found.vertices.id(v) for v in np.flatnonzero(row_of < 0)[: _FEW + 1].tolist()]
    if 0 < len(lacking) <= _FEW:
        note += f", but not {headings.listing(map(repr, lacking))}"
        aliased = {vertex_of(old) for old in options.aliases("site")}
        lacking = [name for name in lacking if vertex_of(name) not in aliased]
        found.warnings += _misspelt(found, lacking, ids, vertex_of, listed.file)
    if listed.count > known:
        note += f"; {listed.count - known:,} of its rows are for no vertex of the graph"
    found.notes.append(note)


def _misspelt(
    found: Found, lacking: list[str], ids: Sequence[str], vertex_of: Callable[[str], int], file: str
) -> Iterator[str]:
    """Sites that the table lacks, though it has almost their name, be that a vertex's or not."""
    is_acted_on = found.site_groups or found.vertices.transit is not None
    is_acted_on = is_acted_on or found.kept_sites is not None
    spare = [word for word in ids if is_acted_on and vertex_of(word) < 0]
    for name in lacking:
        if re.search(r"\d|\b\w\b", name):  # Site 12 is not Site 13
            continue
        alike = get_close_matches(name, spare, 1) or get_close_matches(name, ids, 1, _LIKENESS)
        for other in (word for word in alike if word in spare or vertex_of(word) >= 0):
            old, new = (other, name) if other in spare else (name, other)
            yield (
                f"{name!r} is not in {file}, but {other!r} is; if they are one site, use "
                + option("alias", f"site:{old}={new}")
            )


def _site_test(vertices: Vertices) -> IsSite:
    vertex_of = _finder(vertices)
    return lambda word: vertex_of(word) >= 0


def _finder(vertices: Vertices) -> Callable[[str], int]:
    """Gives the vertex with an id, or -1."""
    exact = {vertices.id(v): v for v in range(vertices.count)}
    folded = {name.casefold(): v for name, v in exact.items()}

    def vertex(word: str) -> int:
        word = word if word in exact else names.canonical(word)
        return exact[word] if word in exact else folded.get(word.casefold(), -1)

    return vertex
