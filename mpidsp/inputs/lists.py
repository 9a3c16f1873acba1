"""Tables and cells that list a graph's sites and links, as files of routes and of groups do."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..errors import InputError
from ..formats.building import names
from ..formats.detect import FORMATS, detect
from ..formats.parsing import cells, headings, json_tree
from ..formats.parsing.dialect import IsHeader, table_of
from ..formats.parsing.options import ReadOptions
from ..formats.parsing.source import Source
from ..graph.link_finder import LinkFinder

_ARROW, _DASH = r"\s*(?:<?[-=]*>|[→↔])\s*", r"[-–—]+"
_MARKS = [
    re.compile(f"({mark})")
    for mark in (_ARROW, r"[;\n]", r"\|", ",", rf"\s+{_DASH}\s+", r"\s+", _DASH)
]
_MARKS_IN_A_NAME = 8
_GUARD = re.compile(r"^'(?=\s*[-+=@\uff0d\uff0b\uff1d\uff20])")  # against a spreadsheet's formulas
_TITLE_ROWS = 10


class Row(NamedTuple):
    place: str
    cells: list[str]


class Listing(NamedTuple):
    header: list[str]
    """Empty if there is none. Otherwise it is as long as the rows, which are all of one length."""
    rows: list[Row]


def read(source: Source, sheet_names: str, is_header: IsHeader) -> Listing | Any:
    """A table, or else a JSON document. Of several sheets, the name must match a pattern."""
    kind = detect(source)
    if kind == "json" and (source.suffix == ".json" or "]\n[" not in source.text):
        return json_tree.parse(source.text)
    if kind == "workbook":
        return _sheet(source, sheet_names, is_header)
    if kind not in ("csv", "json", "metis"):
        raise InputError(f"this is {FORMATS[kind].what}; give a table, a workbook or JSON")
    source.warnings[:] = (warning for warning in source.warnings if "METIS" not in warning)
    table = replace(table_of(source.text, ReadOptions(), is_header), comment=r"%|#(?!\d)")
    rows = list(table.rows())
    if table.delimiter is None and rows:
        is_aligned = len({len(fields) for _, fields in rows}) == 1 and is_header(rows[0][1])
        if not is_aligned:  # each line is one cell
            rows = list(replace(table, delimiter="\x1f").rows())
    return listing((Row(f"line {number}", fields) for number, fields in rows), is_header)


def listing(rows: Iterable[Row], is_header: IsHeader) -> Listing:
    """Without empty rows and columns, and without a title above the header."""
    filled = [row for row in rows if any(row.cells)]
    top = next((i for i, row in enumerate(filled[:_TITLE_ROWS]) if is_header(row.cells)), None)
    if top and any(sum(map(bool, row.cells)) > 1 for row in filled[:top]):
        top = None
    used = sorted({c for row in filled[top:] for c, cell in enumerate(row.cells) if cell})
    body = [
        Row(place, [_GUARD.sub("", words[c]) if c < len(words) else "" for c in used])
        for place, words in filled[top:]
    ]
    return Listing([], body) if top is None else Listing(body[0].cells, body[1:])


def _sheet(source: Source, pattern: str, is_header: IsHeader) -> Listing:
    from ..formats.parsing.workbook_sheets import sheets_of

    sheets = sheets_of(source)
    sheets = [sheet for sheet in sheets if not sheet.hidden] or sheets
    sheets = [sheet for sheet in sheets if re.search(pattern, sheet.name.casefold())] or sheets
    sheets = [sheet for sheet in sheets if any(map(is_header, sheet.top))] or sheets
    if len(sheets) > 1:
        raise InputError(
            f"cannot tell which sheet is meant, of {headings.listing(repr(s.name) for s in sheets)}"
            f"; call just one {pattern.split('|')[0]}s"
        )
    rows = (
        Row(f"sheet {sheets[0].name!r}, row {number}", list(map(word, row)))
        for number, row in enumerate(sheets[0].rows, 1)
    )
    return listing(rows, is_header)


def word(value: Any) -> str:
    """A cell as text, in which lines stay apart."""
    return value.strip() if isinstance(value, str) else cells.word(value)


def split(text: str, is_known: Callable[[str], object], arrows: bool = True) -> list[str]:
    """The items in a cell, by the first mark that leaves only known ones.

    An item may itself hold the mark. If no mark will do, some of the items are unknown.
    """
    if not text or is_known(text):
        return [text] if text else []
    if text[0] + text[-1] in ("[]", "()", "{}") and not re.match(r"\([^(]*\).", text):
        text = re.sub(r"""(^|,)\s*(['"])(.*?)\2\s*(?=,|$)""", r"\1\3", text[1:-1])
    best: list[str] = []
    for mark in _MARKS[not arrows :]:
        parts = mark.split(text)
        if len(parts) > 1:
            items, unknown, is_ambiguous = _joined(parts, is_known)
            if not unknown and is_ambiguous:
                raise InputError(
                    f"{text!r} can be split in several ways, as names hold {parts[1]!r}; "
                    f"put {'>' if arrows else ';'} between them"
                )
            if not unknown:
                return items
            best = best if any(map(is_known, best)) or (best and unknown == len(items)) else items
    return best or [text]


def _joined(parts: Sequence[str], is_known: Callable[[str], object]) -> tuple[list[str], int, bool]:
    """Words and marks in turn, as the items with the fewest unknown; their count; whether tied."""
    ways: list[tuple[list[str], int, bool]] = [([], 0, False)]
    for end in range(1, len(parts) // 2 + 2):
        found = []
        for start in range(max(0, end - _MARKS_IN_A_NAME), end):
            item = "".join(parts[2 * start : 2 * end - 1]).strip()
            items, unknown, is_tied = ways[start]
            if item and is_known(item):
                found.append(([*items, item], unknown, is_tied))
            elif start == end - 1:
                found.append(([*items, item] if item else items, unknown + bool(item), is_tied))
        items, unknown, is_tied = min(found, key=lambda way: way[1])
        ways.append((items, unknown, is_tied or sum(way[1] == unknown for way in found) > 1))
    return ways[-1]


class Words(LinkFinder):
    """A graph's sites and links, as other files spell them. Asking is cheap; failing is not."""

    def sites(self, word: str) -> list[int]:
        """Those that go by this word, which may be as `Vertices.display` writes it."""
        vertices = self.graph.vertices
        found = vertices._matches(word) or vertices._matches(names.canonical(word))
        if not found and word.endswith(")"):
            ids = (word[mark.end() : -1] for mark in re.finditer(r" \(", word))
            found = [v for id in ids for v in vertices._matches(id) if vertices.display(v) == word]
        return found

    def site(self, word: str) -> int:
        found = self.sites(word)
        return found[0] if len(found) == 1 else self.graph.vertices.index(word)


def with_untitled(header: list[str], column: int) -> range:
    """A column, and those that follow it under no title."""
    return range(
        column, next((c for c in range(column + 1, len(header)) if header[c]), len(header))
    )
