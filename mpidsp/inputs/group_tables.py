"""What the columns of a table of risk groups mean: a row for each group, or for each member."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ..errors import InputError
from ..formats.building import names
from ..formats.building.link_details import group_names, is_risk_like
from ..formats.building.rows import BLANKS, LINK_WORDS, gist
from ..formats.parsing import headings
from .lists import Listing, Row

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
    header, rows = table
    if not rows:
        return
    if not header:
        yield from _without_header(rows, kinds, warnings)
        return
    ends = list(headings.ends(header) or ())
    if ends and all(header[c][-1].isdigit() and kind_of(header[c]) != "site" for c in ends):
        ends = []
    if ends and header[ends[0]][:-1] + "3" in header:  # site 1, site 2, site 3
        ends = []
    rest = [c for c, title in enumerate(header) if title and c not in ends]
    held = {c: kind for c in rest if (kind := kind_of(header[c])) is not None}
    rest = [c for c in rest if c not in held]
    said = [c for c in rest if all(kind_of(row.cells[c]) for row in rows)]  # link or node
    rest = [c for c in rest if c not in said]
    stems = {gist(header[c], _NAMES): c for c in reversed(rest) if _holds_groups(header[c])}
    named = sorted(stems.values()) or [c for c in rest if headings.key(header[c]) in _NAMES][:1]
    named = named or rest[:1]
    if not held:
        others = (c for c in rest if c not in named)
        ids = [c for c in others if not ends or headings.key(header[c]) in _NAMES]
        ids = [c for c in ids if not ends or all("link" in kinds(row.cells[c]) for row in rows)]
        held = dict.fromkeys(ids, "link" * bool(ends))
    if not named or not (held or ends):
        raise InputError(
            f"expected the columns group and links (or sites, or from and to), not "
            f"{headings.listing(header)}"
        )
    is_by_member = min([*held, *ends]) < named[0]

    def cells(row: Row, c: int) -> list[str]:
        """With those that follow under no title."""
        end = next((d for d in range(c + 1, len(header)) if header[d]), len(header))
        return [w for w in row.cells[c:end] if w.casefold() not in BLANKS or kinds(w)]

    groups: list[str] = []
    for row in rows:
        own = [
            f"{header[c]} {name}" if len(named) > 1 and not header[c][-1].isdigit() else name
            for c in named
            for cell in cells(row, c)
            for name in (
                group_names(cell)
                if is_by_member or re.search("[;|]", cell) or header[c].endswith("s")
                else [names.canonical(cell)]
            )
        ]
        groups = own if own or is_by_member else groups  # a name may stand in its first row only
        kind = kind_of(row.cells[said[0]]) if said else ""
        given: list[Any] = [(w, k or kind) for c, k in held.items() for w in cells(row, c)]
        if any(row.cells[c] for c in ends) and all(k == "site" for _, k in given):
            given.append(([row.cells[c] for c in ends], "link"))
        if given and not groups and not is_by_member:
            raise InputError(f"{row.place}: the group has no name")
        yield from (Member(row.place, group, *each) for group in groups for each in given)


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
