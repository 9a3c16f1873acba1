"""What the columns of a table of risk groups mean: a row for each group, or for each member."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ..errors import InputError
from ..formats.building import names
from ..formats.building.risk_groups import group_names, is_risk_like
from ..formats.building.rows import BLANKS, LINK_WORDS, gist
from ..formats.parsing import headings
from .lists import Listing, Row, with_untitled

Kinds = Callable[[str], list[str]]
"""What a word can stand for: a link, a site, or a link's ends."""

_KINDS = {
    "link": "|".join(sorted(LINK_WORDS)),
    "site": "site|node|vertex|vertice|station|router|pop",
    "": "member|element|resource|item",
}
_NAMES = ("id", "name", "label")


class Member(NamedTuple):
    place: str
    group: str
    given: Any
    """Text, which may list several; or a number, or a list of two ends."""
    kind: str = ""
    """`link` or `site`, where that is said."""


def kind_of(title: str) -> str | None:
    """Of a column that holds members."""
    key = headings.key(title)
    pattern = r"(member|affected)?({})s?(ids?|names?|list|no|nr|numbers?|index)?\d*"
    return next(
        (kind for kind, of in _KINDS.items() if re.fullmatch(pattern.format(of), key)), None
    )


def _holds_groups(title: str) -> bool:
    return is_risk_like(title) or bool(re.fullmatch(r"groups?(ids?|names?|no)?\d*", gist(title)))


def is_header(cells: list[str], kinds: Kinds) -> bool:
    titles = [cell for cell in cells if cell and not kinds(cell)]
    if len(titles) < 2 or (ends := headings.ends(titles)):
        return len(titles) > 2 and bool(ends)
    is_titled = any(kind_of(title) is not None and not title[-1].isdigit() for title in titles)
    is_numbered = any(kind_of(title) is not None for title in titles[1:])
    is_first = _holds_groups(titles[0]) and not re.search(r"\d", titles[0])
    is_first |= headings.key(titles[0]) in _NAMES
    has_plain = any(re.fullmatch(r"[^\W\d]+( [^\W\d]+)*", title) for title in titles[1:])
    return is_titled or (is_first and (is_numbered or (has_plain and len(titles) == len(cells))))


def members(table: Listing, kinds: Kinds, warnings: list[str]) -> Iterator[Member]:
    if not table.rows:
        return
    if not table.header:
        yield from _without_header(table.rows, kinds, warnings)
        return
    columns, groups = _GroupColumns(table, kinds), list[str]()
    for row in table.rows:
        own, given = columns.groups_in(row), columns.members_in(row)
        if own or columns.is_by_member:  # else the group's name stands in its first row only
            groups = own
        if given and not groups and not columns.is_by_member:
            raise InputError(f"{row.place}: the group has no name")
        for group in groups:
            yield from (Member(row.place, group, member, kind) for member, kind in given)


class _GroupColumns:
    """Which columns name the groups, and which hold their members."""

    def __init__(self, table: Listing, kinds: Kinds) -> None:
        self._header, self._rows, self._kinds = table.header, table.rows, kinds
        self._ends = self._find_ends()
        rest = [c for c, title in enumerate(self._header) if title and c not in self._ends]
        self._members = {c: kind for c in rest if (kind := kind_of(self._header[c])) is not None}
        rest = [c for c in rest if c not in self._members]
        self._kind_columns = [c for c in rest if all(kind_of(row.cells[c]) for row in self._rows)]
        """These say `link` or `node` in each row."""
        rest = [c for c in rest if c not in self._kind_columns]
        self._groups = self._find_groups(rest)
        if not self._members:
            self._members = self._guess_members([c for c in rest if c not in self._groups])
        if not self._groups or not (self._members or self._ends):
            raise InputError(
                f"expected the columns group and links (or sites, or from and to), not "
                f"{headings.listing(self._header)}"
            )
        self.is_by_member = min([*self._members, *self._ends]) < self._groups[0]
        """Whether a row starts with a member, and then lists its groups."""

    def groups_in(self, row: Row) -> list[str]:
        found = []
        for c in self._groups:
            title = self._header[c]
            prefix = f"{title} " if len(self._groups) > 1 and not title[-1].isdigit() else ""
            for cell in self._cells(row, c):
                is_list = self.is_by_member or re.search("[;|]", cell) or title.endswith("s")
                listed = group_names(cell) if is_list else [names.canonical(cell)]
                found += [prefix + name for name in listed]
        return found

    def members_in(self, row: Row) -> list[tuple[Any, str]]:
        """Each with its kind, where that is said."""
        said = kind_of(row.cells[self._kind_columns[0]]) if self._kind_columns else None
        found: list[tuple[Any, str]] = [
            (word, kind or said or "")
            for c, kind in self._members.items()
            for word in self._cells(row, c)
        ]
        ends = [row.cells[c] for c in self._ends]
        if any(ends) and all(kind == "site" for _, kind in found):
            found.append((ends, "link"))
        return found

    def _find_ends(self) -> list[int]:
        """`link 1, link 2` and `site 1, site 2, site 3` are lists, and not a link's ends."""
        ends = list(headings.ends(self._header) or ())
        titles = [self._header[c] for c in ends]
        are_links = all(title[-1].isdigit() and kind_of(title) != "site" for title in titles)
        return [] if are_links or titles[0][:-1] + "3" in self._header else ends

    def _find_groups(self, among: list[int]) -> list[int]:
        """Of `Duct ID` and `Duct name`, the first is enough."""
        titles = self._header
        by_stem = {gist(titles[c], _NAMES): c for c in reversed(among) if _holds_groups(titles[c])}
        named = [c for c in among if headings.key(titles[c]) in _NAMES]
        return sorted(by_stem.values()) or named[:1] or among[:1]

    def _guess_members(self, among: list[int]) -> dict[int, str]:
        """Beside a link's ends, only a column of link ids holds members."""
        if not self._ends:
            return dict.fromkeys(among, "")
        return {
            c: "link"
            for c in among
            if headings.key(self._header[c]) in _NAMES
            and all("link" in self._kinds(row.cells[c]) for row in self._rows)
        }

    def _cells(self, row: Row, column: int) -> list[str]:
        cells = (row.cells[c] for c in with_untitled(self._header, column))
        return [word for word in cells if word.casefold() not in BLANKS or self._kinds(word)]


def _without_header(rows: list[Row], kinds: Kinds, warnings: list[str]) -> Iterator[Member]:
    """A group and its members, or else a link and its groups."""
    if all(parted := [_parted(row, kinds) for row in rows]):
        rows = [row for row in parted if row]
    rows = [Row(place, [cells[0], *filter(None, cells[1:])]) for place, cells in rows]
    if all(kinds(row.cells[0]) for row in rows):
        listed = [(row, name) for row in rows for c in row.cells[1:] for name in group_names(c)]
        if not any(kinds(name) for _, name in listed):
            yield from (Member(row.place, name, row.cells[0]) for row, name in listed)
            return
        warnings.append("there is no header, so the first column is taken as the groups' names")
    if all([*map(kinds, row.cells[1:])] == [["site"]] * 2 for row in rows):
        raise InputError(
            f"{rows[0].place}: these may be two sites or the ends of a link; add the header "
            "group,sites or group,from,to"
        )
    group = ""
    for place, (name, *cells) in rows:
        if not (group := names.canonical(name) or group) or not cells:
            raise InputError(f"{place}: expected a group's name and then its members")
        yield from (Member(place, group, cell) for cell in cells)


def _parted(row: Row, kinds: Kinds) -> Row | None:
    """Where the first cell holds a member after the name, as in `duct 1: L1, L2`."""
    text, *rest = row.cells
    found = re.fullmatch(r"(.+?)\s*[:=,]\s*(.+)", text)
    if found and (not rest or kinds(found[2])):
        return Row(row.place, [*found.groups(), *rest])
    found = re.fullmatch(r"(\S+)\s+(.+)", text)
    if found and (not rest or (kinds(found[2]) == ["link"] and not found[2].isdecimal())):
        return Row(row.place, [*found.groups(), *rest])
    return None
