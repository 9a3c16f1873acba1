"""Several tables in one text or sheet, one below the other: where each begins."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from . import headings
from .dialect import BRACKETED, IsHeader
from .heading_row import is_value, may_be_names
from .table import Table, trimmed
from .text_table import TextTable

_OF_SITES = {*headings.X, *headings.Y, *headings.LABEL, "id", "city", ""}
_LEADING = 3  # columns, among which a link's ends usually are


class Section(NamedTuple):
    line: int
    """Of its title, or else of its header."""
    title: str
    header: list[str]


class _Opening(NamedTuple):
    """A row of words that comes first, or after a gap or a title, and so may be a header."""

    section: Section
    is_after_gap: bool
    breaks_pattern: bool
    """Whether all rows above have numbers, and the next row has them in other columns."""


def sections_of(table: Table, is_header: IsHeader) -> list[Section]:
    if isinstance(table, TextTable) and table.has_named_parts:
        return [Section(number, title, []) for number, title in _bracketed(table)]
    if isinstance(table, TextTable) and not _has_gap(table):
        return []
    sections: list[Section] = []
    openings = list(_openings(table))
    in_rows = _words_in_rows(table, openings)
    for opening in openings:
        above, header = sections[-1].header if sections else [], opening.section.header
        is_row = len(header) <= len(above) and _names_sites(header, in_rows)
        if not is_row and _starts_table(opening, above, is_header):
            sections.append(opening.section)
    if sections and sections[0].line > _first_value(table):
        return []  # rows without a header come first, and must not be lost
    return sections


def _words_in_rows(table: Table, openings: list[_Opening]) -> set[str]:
    """A link after a blank row may be all words, but unlike headings, its sites come again."""
    if len(openings) < 2:
        return set()
    headers = {tuple(opening.section.header) for opening in openings}
    rows = (trimmed(fields) for _, fields in table.rows())
    data = (row for row in rows if len(row) > 1 and tuple(row) not in headers)
    return {word for row in data for word in row[:_LEADING]} - {""}


def _names_sites(header: list[str], in_rows: set[str]) -> bool:
    """Read as a link. But `site,X,Y` is a header, even if a site is called X."""
    if _site_headings(header[:1]) and header[0] not in in_rows:
        return False
    ends = [header[c] for c in headings.ends(header) or ()] or header[:_LEADING]
    return not in_rows.isdisjoint(ends)


def _bracketed(table: TextTable) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(table.text.split("\n"), 1):
        if found := BRACKETED.match(line):
            yield number, found[1]


def _has_gap(table: TextTable) -> bool:
    """Whether any line but the first is blank, a comment or one cell."""
    gap = re.escape(table.delimiter or " \t") + '"'
    return bool(re.search(rf"\n(?:[#%]|[{gap}]*(?:[^{gap}\n]+[{gap}]*)?\n)", table.text))


def _openings(table: Table) -> Iterator[_Opening]:
    title: Section | None = None
    last_line, is_after_gap = -1, True
    patterns: set[tuple[int, ...]] = set()
    for (line, fields), (_, below) in pairwise(chain(table.rows(), [(0, [])])):
        words = list(filter(None, fields))
        is_after_gap, last_line = line > last_line + 1 or title is not None, line
        if len(words) == 1:
            title, is_titled_apart = Section(line, words[0], []), is_after_gap
            continue
        pattern = _pattern(fields)
        if is_after_gap and not pattern:
            section = (title or Section(line, "", []))._replace(header=trimmed(fields))
            is_new = bool(patterns) and () not in patterns and _pattern(below) not in patterns
            yield _Opening(
                section, not title or is_titled_apart, is_new and len(trimmed(below)) > 1
            )
            patterns = set()
        elif pattern or patterns:
            patterns.add(pattern)
        title = None


def _pattern(fields: list[str]) -> tuple[int, ...]:
    return tuple(c for c, word in enumerate(fields[:20]) if word and is_value(word))


def _starts_table(opening: _Opening, above: list[str], is_header: IsHeader) -> bool:
    _, title, header = opening.section
    if not title and header == above:  # as where files were joined
        return False
    is_unlike = opening.breaks_pattern or (title and len(header) != len(above))
    if above and opening.is_after_gap and is_unlike:
        return True
    if above and len(header) == 2 and may_be_names(header):
        return False
    return is_header(header) or _site_headings(header) >= (1 if title else 2)


def _site_headings(header: list[str]) -> int:
    keys = filter(None, map(headings.key, header))
    return sum(key.removeprefix("node").removeprefix("site") in _OF_SITES for key in keys)


def _first_value(table: Table) -> float:
    """The first line that is like a link with a cost."""
    lines = (line for line, fields in table.rows() if any(map(is_value, filter(None, fields[2:]))))
    return next(lines, float("inf"))
