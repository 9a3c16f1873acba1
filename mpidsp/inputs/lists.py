"""Tables and cells that list a graph's sites and links, as files of routes and of groups do."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import takewhile
from typing import Any, NamedTuple, TypeVar

from .. import limits
from ..errors import InputError, option
from ..formats.building.rows import BLANKS
from ..formats.parsing.heading_row import HeadedTable
from ..formats.parsing.table import field_at
from .side_file import SideFile

T = TypeVar("T")
IsKnown = Callable[[str], object]

_ARROW, _DASH = r"\s*(?:<?[-=]*>|[→↔])\s*", r"[-–—]+"
_MARKS = [
    re.compile(f"({mark})")
    for mark in (_ARROW, r"[;\n]", r"\|", ",", rf"\s+{_DASH}\s+", r"\s+", _DASH)
]
_MARKS_IN_A_NAME = 8

SITE_WORDS = "site|node|vertex|vertice|station|router|pop"

LONGEST_TITLE, MOST_TITLES = 80, 200
"""Characters and cells that are looked at to tell a header."""


class ListColumns:
    """The columns of a table in which a list may run on over several cells."""

    def __init__(self, found: HeadedTable, side: SideFile, is_known: IsKnown) -> None:
        limits.check_attributes(sum(map(bool, found.header)), side.table)
        self.rows = side.table_rows(found)
        self._header = found.header
        self.has_header, self.position = bool(found.header), found.titles()
        self._titles, self._is_known = list(self.position), is_known
        self._untitled = {t for t, c in self.position.items() if not field_at(found.header, c)}
        self._order = {title: i for i, title in enumerate(self._titles)}
        self._cells: dict[str, list[str]] = {}

    def free(self) -> list[str]:
        """Those that have no role yet. Below a header, each must have a title."""
        left_out = self._untitled if self.has_header else ()
        return [t for t in self._titles if not self.rows.roles(t) and t not in left_out]

    def heading(self, title: str) -> str:
        """As the file has it, where several columns may have the same."""
        return field_at(self._header, self.position[title]) or title

    def cells(self, title: str) -> list[str]:
        """Of all rows. A word such as n/a is empty, unless a site or link is called so."""
        if title not in self._cells:
            self._cells[title] = [
                "" if word and word.casefold() in BLANKS and not self._is_known(word) else word
                for word in self.rows.listed_words(title)
            ]
        return self._cells[title]

    def names_any(self, title: str) -> bool:
        return any(map(self._is_known, filter(None, self.cells(title))))

    def run_on(self, titles: Iterable[str], role: str) -> list[str]:
        """Use these columns, and those that follow each under no title or the same."""

        def continues(title: str) -> bool:
            if self.rows.roles(title):
                return False
            if title not in self._untitled:
                return self.heading(title) == self.heading(self._titles[self._order[title] - 1])
            return self.has_header or not all(self.cells(title)) or self.names_any(title)

        order, found = self._order, []
        for title in titles:
            after = (self._titles[i] for i in range(order.get(title, len(order)) + 1, len(order)))
            found += [self.rows.use(each, role) for each in (title, *takewhile(continues, after))]
        return found

    def called(self, title: str) -> str:
        """As an option names it."""
        return str(self.position[title] + 1) if title in self._untitled else title

    def may_have_header(self) -> bool:
        """Whether the first row is taken as data, but names no site or link."""
        first = (self.cells(title)[0] for title in self._titles[:MOST_TITLES])
        return not self.has_header and not any(map(self._is_known, first))


def filled_down(names: list[T]) -> list[T]:
    """A name may stand in the first of its rows only."""
    filled = names[:1]
    for name in names[1:]:
        filled.append(name or filled[-1])
    return filled


def is_list(thing: Any) -> bool:
    return isinstance(thing, Iterable) and not isinstance(thing, str | bytes | Mapping)


def split(text: str, is_known: IsKnown, separator: str | None, arrows: bool = True) -> list[str]:
    """The items in a cell, by the first mark that leaves only known ones.

    An item may itself hold the mark. If no mark will do, some of the items are unknown.
    """
    if not text or is_known(text):
        return [text] if text else []
    if separator and separator in text:
        return _joined(re.split(f"({re.escape(separator)})", text), is_known)[0]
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
                    f"{option('separator', parts[1])} takes the longest names"
                )
            if not unknown:
                return items
            best = best if any(map(is_known, best)) or (best and unknown == len(items)) else items
    return best or [text]


def separator_advice(word: str, is_known: IsKnown) -> str:
    """For an unknown item that may be a mark, or several items with a mark between them."""
    for mark in re.findall(r"[^\w\s]+", word)[:_MARKS_IN_A_NAME]:
        if word == mark or all(is_known(item.strip()) for item in word.split(mark)):
            return f"if {mark!r} stands between items, use {option('separator', mark)}"
    return ""


def _joined(parts: Sequence[str], is_known: IsKnown) -> tuple[list[str], int, bool]:
    """Words and marks in turn, as the items with the fewest unknown; their count; whether tied."""
    best = [_Ending(unknown=0, start=0, item="", is_tied=False)]
    for end in range(1, len(parts) // 2 + 2):
        found = []
        for start in range(max(0, end - _MARKS_IN_A_NAME), end):
            item = "".join(parts[2 * start : 2 * end - 1]).strip()
            is_unknown = bool(item) and not is_known(item)
            if start == end - 1 or (item and not is_unknown):
                before = best[start]
                found.append(_Ending(before.unknown + is_unknown, start, item, before.is_tied))
        least = min(found)
        rivals = sum(each.unknown == least.unknown for each in found)
        best.append(least._replace(is_tied=least.is_tied or rivals > 1))
    items, end = [], len(best) - 1
    while end:
        items.append(best[end].item)
        end = best[end].start
    return list(filter(None, reversed(items))), best[-1].unknown, best[-1].is_tied


class _Ending(NamedTuple):
    """The last item of the best split of some first words, and where it starts."""

    unknown: int
    start: int
    item: str
    is_tied: bool
