"""What the columns of a table of risk groups mean: a row for each group, or for each member."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any, NamedTuple

from ..errors import InputError, option
from ..formats.building import names
from ..formats.building.risk_groups import group_names, is_risk_like
from ..formats.building.rows import Rows, gist
from ..formats.parsing import headings
from ..formats.parsing.cells import RaggedTable
from ..formats.parsing.heading_row import HeadedTable
from ..formats.parsing.headings import LINK_WORDS
from ..formats.parsing.numerals import shown
from ..formats.parsing.roles import SITE_IN_GROUP
from ..formats.parsing.table import trimmed
from .lists import LONGEST_TITLE, MOST_TITLES, SITE_WORDS, IsKnown, ListColumns, filled_down
from .side_file import SideFile
from .steering import named_ends, naming

Kinds = Callable[[str], list[str]]
"""What a word can stand for: a link, a site, or a link's ends."""

_KINDS = {
    "link": "|".join(sorted(LINK_WORDS)),
    "site": SITE_WORDS,
    "": "member|element|resource|item",
}
_NAMES = ("id", "name", "label")
_END_ROLES = ("group-tail", "group-head")

MEMBER_ROLES = {"link": "group-links", "site": "group-sites", "": "group-members"}
"""By the kind of member."""


class Mention(NamedTuple):
    """A cell that puts something in a group."""

    place: str
    group: str
    given: Any
    """Text, which may list several; or a number, or a list of two ends."""
    kind: str = ""
    """`link` or `site`, where that is said."""
    prefix: str = ""
    """As `Member.column`."""


class Mentions(NamedTuple):
    listed: list[Mention]
    columns: Sequence[str] = ()
    """What an option calls those that have members of no stated kind."""
    advice: str = ""
    """What may be wrong with the reading, if the first member is unknown."""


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
    cells = cells[:MOST_TITLES]
    titles = [cell for cell in cells if 0 < len(cell) <= LONGEST_TITLE and not kinds(cell)]
    if len(titles) < 2 or (ends := headings.ends(titles)):
        return len(titles) > 2 and bool(ends)
    is_titled = any(kind_of(title) is not None and not title[-1].isdigit() for title in titles)
    is_numbered = any(kind_of(title) is not None for title in titles[1:])
    is_first = _holds_groups(titles[0]) and not re.search(r"\d", titles[0])
    is_first |= headings.key(titles[0]) in _NAMES
    has_plain = any(re.fullmatch(r"[^\W\d]+( [^\W\d]+)*", title) for title in titles[1:])
    return is_titled or (is_first and (is_numbered or (has_plain and len(titles) == len(cells))))


def named(rows: Rows, role: str) -> list[str] | None:
    """As `Rows.named`. A table of sites and their groups also has the roles of any such table."""
    found = [
        rows.named(each) for each in (role, *(k for k, v in SITE_IN_GROUP.items() if v == role))
    ]
    given = [titles for titles in found if titles is not None]
    return [title for titles in given for title in titles] if given else None


def titled_members(rows: Rows, free: Mapping[str, str]) -> dict[str, str]:
    """The kind of each column of members. `free` has the headings of those that may be guessed."""
    found: dict[str, str] = {}
    for kind, role in MEMBER_ROLES.items():
        titles = named(rows, role)
        if titles is None:
            titles = [rows.use(title, role) for title in free if kind_of(free[title]) == kind]
        found |= dict.fromkeys(titles, kind)
    return {title: found[title] for title in rows.titles if title in found}


def no_members(rows: Rows) -> InputError:
    return InputError(
        f"cannot tell which of the columns ({headings.listing(rows.titles)}) have the groups and "
        f"their members; name them with {naming(('group-id', 'NAME'), ('group-members', 'NAME'))}"
    )


def mentions(found: HeadedTable, kinds: Kinds, names_any: IsKnown, side: SideFile) -> Mentions:
    """`names_any` says whether a cell lists any of the graph's sites or links."""
    columns = ListColumns(
        found if found.header else _with_names_apart(found, kinds), side, names_any
    )
    if not len(columns.rows):
        return Mentions([])
    layout = _Layout(columns, kinds)
    return Mentions(list(_mentions(layout, side)), layout.unstated, layout.advice())


def _mentions(layout: "_Layout", side: SideFile) -> Iterator[Mention]:
    own = list(map(layout.groups_in, range(len(layout.rows))))
    groups, continues = own, []
    if not layout.is_by_member:  # a group's name may stand in its first row only
        groups = filled_down(own)
        continues = [not each for each in own]
    cells = layout.member_cells()
    for row in side.filtered(layout.rows, continues):
        place, members = layout.rows.listed_place(row), layout.members_in(row, cells[row])
        if members and not groups[row] and not layout.is_by_member:
            side.bad_row("the group has no name", place)
        elif not members and not layout.has_header:
            side.bad_row("expected a group's name and then its members", place)
        for prefix, name in groups[row]:
            yield from (Mention(place, name, given, kind, prefix) for given, kind in members)


class _Layout:
    """Which columns name the groups, and which hold their members."""

    def __init__(self, columns: ListColumns, kinds: Kinds) -> None:
        self._columns, self._kinds, self.rows = columns, kinds, columns.rows
        self.has_header = columns.has_header
        self._kind_words = {k.casefold(): v for k, v in self.rows.options.aliases("kind").items()}
        groups = named(self.rows, "group-id") or []
        for role in MEMBER_ROLES.values():
            named(self.rows, role)  # so that they are not free
        self._ends = self._find_ends()
        members = titled_members(self.rows, {t: columns.heading(t) for t in self._titled()})
        self._kind = self._find_kind()
        if not self.has_header and not (groups or members or self._ends):
            groups, members = self._by_cells()
        groups = [self.rows.use(title, "group-id") for title in groups or self._find_groups()]
        members = members or self._guess_members()
        if not groups or not (members or self._ends):
            raise no_members(self.rows)
        for title, kind in members.items():
            self.rows.use(title, MEMBER_ROLES[kind])
        position = {title: c for c, title in enumerate(self.rows.titles)}
        self.is_by_member = (
            min(map(position.__getitem__, [*members, *self._ends])) < position[groups[0]]
        )
        """Whether a row starts with a member, and then lists its groups."""
        self._first = groups[0], next(iter(members), "")
        unstated = [columns.called(title) for title, kind in members.items() if not kind]
        self.unstated = unstated if self.has_header else unstated[:1]  # the others follow it
        self._members = {
            each: kind
            for title, kind in members.items()
            for each in columns.run_on([title], MEMBER_ROLES[kind])
        }
        runs_on = self.has_header or self.is_by_member
        is_prefixed = len(set(map(columns.heading, groups))) > 1
        self._groups = {
            each: columns.heading(title) if is_prefixed and not title[-1].isdigit() else ""
            for title in groups
            for each in (columns.run_on([title], "group-id") if runs_on else [title])
        }
        """With what starts the names of each column's groups."""

    def groups_in(self, row: int) -> list[tuple[str, str]]:
        """Each one's prefix and name."""
        found, separator = [], self.rows.options.group_separator
        for title, prefix in self._groups.items():
            cell = self.rows.listed_words(title)[row]
            is_list = self.has_header and (re.search("[;|]", cell) or title.endswith("s"))
            if self.is_by_member or is_list or (separator and separator in cell):
                found += [(prefix, name) for name in group_names(cell, separator)]
            elif cell:
                found.append((prefix, names.canonical(cell)))
        return found

    def member_cells(self) -> list[list[tuple[str, str]]]:
        """Each row's, with the kinds of their columns. One long row leaves most cells empty."""
        found: list[list[tuple[str, str]]] = [[] for _ in range(len(self.rows))]
        for title, kind in self._members.items():
            cells = self._columns.cells(title)
            for own, cell in compress(zip(found, cells, strict=True), cells):
                own.append((cell, kind))
        return found

    def members_in(self, row: int, cells: list[tuple[str, str]]) -> list[tuple[Any, str]]:
        """Each with its kind, where that is said."""
        said = self._said_kind(row)
        found: list[tuple[Any, str]] = [(cell, kind or said) for cell, kind in cells]
        ends = [self.rows.listed_words(title)[row] for title in self._ends]
        if any(ends) and all(kind == "site" for _, kind in found):
            found.append((ends, "link"))
        return found

    def advice(self) -> str:
        columns, (group, member) = self._columns, self._first
        if columns.may_have_header():
            return f"if this is a header, use {option('header', True)}"
        if not member or columns.names_any(member):
            return ""
        others = [title for title in (group, *columns.free()) if columns.names_any(title)]
        if not others:
            return f"if {member!r} has no members, use {naming(('group-members', 'NAME'))}"
        first = next(filter(self._kinds, columns.cells(others[0])), "")
        role = "group-sites" if self._kinds(first) == ["site"] else "group-members"
        named_by = member if others[0] == group else group
        return f"if {others[0]!r} has the members and {named_by!r} their groups, use " + naming(
            (role, columns.called(others[0])), ("group-id", columns.called(named_by))
        )

    def _titled(self) -> list[str]:
        return self._columns.free() if self.has_header else []

    def _find_ends(self) -> list[str]:
        """`link 1, link 2` and `site 1, site 2, site 3` are lists, and not a link's ends."""
        free = self._titled()
        usual = [free[c] for c in headings.ends(list(map(self._columns.heading, free))) or ()]
        are_links = all(title[-1].isdigit() and kind_of(title) != "site" for title in usual)
        is_list = are_links or usual[0][:-1] + "3" in free
        return named_ends(self.rows, _END_ROLES, [] if is_list else usual)

    def _find_kind(self) -> str | None:
        """The column that says `link` or `node` in each row."""
        if (titles := self.rows.named("group-kind")) is None:
            words = self.rows.listed_words
            titles = [t for t in self._titled() if all(map(self._kind_of, set(words(t))))]
        return self.rows.use(titles[0], "group-kind") if titles else None

    def _kind_of(self, cell: str) -> str | None:
        return kind_of(self._kind_words.get(cell.casefold(), cell))

    def _said_kind(self, row: int) -> str:
        cell = self.rows.listed_words(self._kind)[row] if self._kind else ""
        if cell and self._kind_of(cell) is None:
            raise InputError(
                f"the kind {shown(cell)} is neither link nor site; say which, as in "
                + option("alias", f"kind:{cell[:60]}=site"),
                self.rows.listed_place(row),
            )
        return (cell and self._kind_of(cell)) or ""

    def _find_groups(self) -> list[str]:
        """Of `Duct ID` and `Duct name`, the first is enough."""
        free = self._columns.free()
        by_stem = {gist(title, _NAMES): title for title in reversed(free) if _holds_groups(title)}
        called = [title for title in free if headings.key(title) in _NAMES]
        chosen = set(map(self._columns.heading, by_stem.values()))
        return [t for t in free if self._columns.heading(t) in chosen] or called[:1] or free[:1]

    def _guess_members(self) -> dict[str, str]:
        """Beside a link's ends, only a column of link ids holds members."""
        free = self._columns.free()
        if self._ends:
            ids = (title for title in free if headings.key(title) in _NAMES)
            words = self.rows.listed_words
            return {t: "link" for t in ids if all("link" in self._kinds(w) for w in words(t))}
        if named(self.rows, "group-members") is not None:
            return {}
        return dict.fromkeys(list(filter(self._columns.names_any, free)) or free[:1], "")

    def _by_cells(self) -> tuple[list[str], dict[str, str]]:
        """Without a header: a group and its members, or else a link and its groups."""
        columns, kinds = self._columns, self._kinds
        first, *rest = columns.free() or [""]
        if not rest:
            raise no_members(self.rows)
        one, other = columns.called(first), columns.called(rest[0])
        if all(map(kinds, columns.cells(first))):
            cells = (cell for title in rest for cell in columns.cells(title))
            if not any(kinds(name) for cell in cells for name in group_names(cell)):
                return rest, {first: ""}
            self.rows.warnings.append(
                "there is no header, so the first column is taken as the groups' names "
                f"({naming(('group-id', one))} confirms that)"
            )
        if len(rest) == 2 and all(kinds(c) == ["site"] for t in rest for c in columns.cells(t)):
            ends = zip(_END_ROLES, map(columns.called, rest), strict=True)
            raise InputError(
                f"these may be two sites or the ends of a link; use "
                f"{naming(('group-sites', other))}, or else {naming(*ends)}",
                self.rows.listed_place(0),
            )
        return [first], dict.fromkeys(rest, "")


def _with_names_apart(found: HeadedTable, kinds: Kinds) -> HeadedTable:
    """Where each first cell holds a member after the name, as in `duct 1: L1, L2`."""
    rows, margin = [], next((c for c in range(found.width) if any(found.column(c))), 0)
    for number, cells in found.table.rows():
        if (parted := _parted(trimmed(cells[margin:]), kinds)) is None:
            return found
        rows.append((number, cells[:margin] + parted))
    table = RaggedTable(rows, places=found.table.places, marked=found.table.marked)
    return replace(found, table=table, width=found.width + 1, sample=rows)


def _parted(cells: list[str], kinds: Kinds) -> list[str] | None:
    text, *rest = cells or [""]
    found = re.fullmatch(r"([^:=,]+)[:=,]\s*(.+)", text)
    if found and (not rest or kinds(found[2])):
        return [found[1].rstrip(), found[2], *rest]
    found = re.fullmatch(r"(\S+)\s+(.+)", text)
    if found and (not rest or (kinds(found[2]) == ["link"] and not found[2].isdecimal())):
        return [*found.groups(), *rest]
    return None
