"""What the columns of a table of routes mean: a row for each route, or for each hop."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..errors import InputError, option
from ..formats.building.rows import Rows
from ..formats.parsing import headings
from ..formats.parsing.numerals import shown
from .lists import LONGEST_TITLE, MOST_TITLES, ListColumns, filled_down
from .side_file import SideFile, named_ends, naming

Count = Callable[[str], int]
"""How many of the graph's sites or links a cell names."""

_FIRST = r"working|work|primary|main|active|current|existing"
_SECOND = r"backup|protection|protect|protecting|secondary|standby|spare|alternate|alternative"
_KINDS = {
    "links": r"(link|span|segment|fibre|fiber|arc|cable|section)s?",
    "edges": r"edges?",
    "sites": r"(node|site|station|router|pop|roadm)s?|vertex|vertices|city|cities|v|n",
    "via": r"via",
}
_TITLE = re.compile(
    rf"(?:{_FIRST}|(?P<second>{_SECOND}))?(?:(?P<path>route|path|routing)s?(?P<which>[12ab])??)?"
    rf"(?:{_FIRST}|(?P<later>{_SECOND}))?(?P<hop>hops?)?"
    rf"(?:(?:{'|'.join(f'(?P<{kind}>{words})' for kind, words in _KINDS.items())})"
    r"(?:ids?|names?)?(?:list|sequence)?)?(?P<position>(?(path)(?<!path)(?<!route))\d{1,9})?"
)
_NAME = re.compile(
    r"(service|circuit|demand|lightpath|connection|lsp|tunnel|trail|route|path)?"
    r"(id|name|ref|no|nr|number|label)?"
)
_SEQUENCE = re.compile(r"(hop)?(seq|sequence|order|step|position|pos|index|idx)?(no|nr|number)?")
_ROLE = re.compile(r"(route|path)?(role|type|kind|leg)?")

_HOP_NUMBER = re.compile(r"\d+(\.\d*)?")


class Slot(NamedTuple):
    """What a column holds."""

    is_backup: bool
    kind: str
    """A field of `Way`."""

    @property
    def role(self) -> str:
        kind = {"edges": "links", "via": "sites" if self.is_backup else "via"}.get(self.kind)
        return next(role for role, slot in SLOTS.items() if slot == (self[0], kind or self.kind))


SLOTS = {
    "route-path": Slot(False, "items"),
    "route-sites": Slot(False, "sites"),
    "route-links": Slot(False, "links"),
    "route-via": Slot(False, "via"),
    "route-backup": Slot(True, "items"),
    "route-backup-sites": Slot(True, "sites"),
    "route-backup-links": Slot(True, "links"),
}
END_ROLES = ("route-source", "route-sink")

EXPORTED_AUDIT = (
    "this is an export of routes in service, so the backups that it proposes are taken as today's, "
    "and any route that it found broken is left out"
)


class Way(NamedTuple):
    """A route as it is written. Each list has cells, which may hold one item or many."""

    items: Sequence[str] = ()
    """Sites or links."""
    sites: Sequence[str] = ()
    links: Sequence[str] = ()
    edges: Sequence[str] = ()
    via: Sequence[str] = ()
    """The sites between the ends."""
    places: Sequence[str] = ()
    """Of each item, where it has a row of its own."""


class WrittenService(NamedTuple):
    place: str
    name: str
    ways: list[Way]
    """The route, and perhaps its backup."""
    ends: Sequence[str] = ()
    advice: str = ""
    """What may be wrong with the reading, if it names no route of the graph."""


def is_header(cells: list[str], count: Count) -> bool:
    """Sites may be called n1 and n2, as columns are. Counting is slow, so it comes last."""
    short = [cell for cell in cells[:MOST_TITLES] if len(cell) <= LONGEST_TITLE]
    if not _has_titles(short):
        return False
    titles = [cell for cell in short if not count(cell)]
    is_name = len(titles) == 1 < len(cells) and (titles[0][-1:].isdigit() or len(cells) > 2)
    return _has_titles(titles) and not is_name


def _has_titles(cells: list[str]) -> bool:
    keys = [key for key in map(headings.key, cells) if len(key) > 1 and not key.isdigit()]
    if any(_TITLE.fullmatch(key) or _NAME.fullmatch(key) for key in keys):
        return True
    return len(keys) > 1 and headings.ends(keys) is not None


def services(columns: ListColumns, count: Count, side: SideFile) -> list[WrittenService]:
    layout, rows = _Layout(columns, count), columns.rows
    listed = list(map(layout.service, range(len(rows))))
    if layout.are_hops(listed):
        return list(_from_hops(listed, layout, side))
    if not layout.slots:
        raise no_routes(rows, filter(columns.names_any, columns.free()))
    listed = [listed[row] for row in side.filtered(rows)]
    if headings.first_of(["bestcost"], rows.titles):
        side.warnings.append(EXPORTED_AUDIT)
    if headings.first_of(["found"], rows.titles):  # an export, in which a row may have no path
        return [service for service in listed if any(service.ways[0])]
    return listed


def no_routes(rows: Rows, likely: Iterable[str] = ()) -> InputError:
    how = naming(("route-path", next(iter(likely), "NAME")))
    return InputError(
        f"none of the columns ({headings.listing(rows.titles)}) is known to hold routes; "
        f"name it, as in {how}"
    )


class _Layout:
    """Which columns hold the routes, their names and ends, and the order and role of hops."""

    def __init__(self, columns: ListColumns, count: Count) -> None:
        self._columns, self._count, self.rows = columns, count, columns.rows
        self._role_words = {k.casefold(): v for k, v in self.rows.options.aliases("role").items()}
        named = {
            slot: titles
            for role, slot in SLOTS.items()
            if (titles := self.rows.named(role)) is not None
        }
        if columns.has_header:
            slots = self._by_titles(named) | named
            self._use(slots)
            self._name = self._single("route-id", _NAME, bool)
        else:
            self._name = self._first_as_names()
            slots = named if any(named.values()) else self._by_cells(named)
            self._use(slots)
        free = columns.free() if columns.has_header else []
        self._ends = named_ends(self.rows, END_ROLES, [free[c] for c in headings.ends(free) or ()])
        self.order = self._single("route-order", _SEQUENCE, _HOP_NUMBER.fullmatch, use=False)
        self.role = self._single("route-role", _ROLE, self._is_role, use=False)
        self.slots = {slot: self._run_on(slot, titles) for slot, titles in slots.items() if titles}
        self._advice = "" if any(named.values()) else self._doubt(slots)

    def service(self, row: int) -> WrittenService:
        ways: list[dict[str, list[str]]] = [{}, {}]
        for slot, titles in self.slots.items():
            cells = (self._columns.cells(title)[row] for title in titles)
            ways[slot.is_backup][slot.kind] = list(filter(None, cells))
        return WrittenService(
            place=self.rows.listed_place(row),
            name=self.cell(self._name, row),
            ways=[Way(**way) for way in ways],
            ends=[self.cell(title, row) for title in self._ends],
            advice=self._advice if row == 0 else "",
        )

    def cell(self, title: str | None, row: int) -> str:
        return "" if title is None else self.rows.listed_words(title)[row]

    def are_hops(self, listed: list[WrittenService]) -> bool:
        """Whether each row has one step of a route, and rows of one name belong together."""
        if self.rows.named("route-order") or self.rows.named("route-role"):
            if self._name is None:
                raise InputError(
                    f"hops need their route's name; use {naming(('route-id', 'NAME'))}"
                )
            return True
        if self._name is None or any(len(titles) > 1 for titles in self.slots.values()):
            return False
        words = (word for each in listed for way in each.ways for part in way for word in part)
        if any(self._count(word) > 1 for word in words):
            return False
        return self.order is not None or (bool(self.slots) and _repeat([e.name for e in listed]))

    def is_backup(self, row: int) -> bool:
        word = self.cell(self.role, row)
        if word and not self._is_role(word):
            raise InputError(
                f"the role {shown(word)} is neither working nor backup; say which, as in "
                + option("alias", f"role:{word[:60]}=backup"),
                self.rows.listed_place(row),
            )
        return bool(re.match(_SECOND, self._role_word(word)))

    def _doubt(self, slots: dict[Slot, list[str]]) -> str:
        """For a first row that cannot be read."""
        columns = self._columns
        if columns.may_have_header():
            likely = next(filter(columns.names_any, columns.position), None)
            how = likely and naming(("route-path", columns.cells(likely)[0]))
            return f"if this is a header, use {how or option('header', True)}"
        titles = [title for each in slots.values() for title in each]
        if odd := next(
            (t for t in titles if any(columns.cells(t)) and not columns.names_any(t)), ""
        ):
            return f"if {odd!r} is no part of the routes, use {naming(('route-path', 'NAME'))}"
        return ""

    def _role_word(self, cell: str) -> str:
        return self._role_words.get(cell.casefold(), cell).casefold()

    def _is_role(self, cell: str) -> bool:
        return bool(re.match(f"{_FIRST}|{_SECOND}", self._role_word(cell)))

    def _use(self, slots: dict[Slot, list[str]]) -> None:
        for slot, titles in slots.items():
            for title in titles:
                self.rows.use(title, slot.role)

    def _run_on(self, slot: Slot, titles: list[str]) -> list[str]:
        if not self._columns.has_header and self._has_whole_routes(titles):
            return titles
        return self._columns.run_on(titles, slot.role)

    def _has_whole_routes(self, titles: list[str]) -> bool:
        return any(self._count(cell) > 1 for t in titles for cell in self._columns.cells(t) if cell)

    def _single(
        self, role: str, usual: re.Pattern[str], fits: Callable[[str], object], use: bool = True
    ) -> str | None:
        """The column that the user named, else the first with such a title whose cells all fit."""
        if (named := self.rows.named(role)) is not None:
            return next(iter(named), None)
        for title in self._columns.free():
            is_titled = usual.fullmatch(headings.key(title) or "-")
            if is_titled and all(map(fits, filter(None, self.rows.listed_words(title)))):
                return self.rows.use(title, role) if use else title
        return None

    def _by_titles(self, named: dict[Slot, list[str]]) -> dict[Slot, list[str]]:
        """A column that the user named as a whole route or backup leaves no part of it to guess."""
        keys = {t: headings.key(self._columns.heading(t)) for t in self._columns.free()}
        matches = {t: m for t, key in keys.items() if key and (m := _TITLE.fullmatch(key))}
        if len(matches) == 1:
            matches = {title: m for title, m in matches.items() if not keys[title].isdigit()}
        if {"path", "path1"} & {*keys.values()}:  # then `route` holds names, which may be like A-B
            matches = {title: m for title, m in matches.items() if keys[title] != "route"}
        for title, match in list(matches.items()):
            if self._is_misnomer(title, match, has_others=len(matches) > 1 or any(named.values())):
                del matches[title]
        slots: dict[Slot, list[str]] = {}
        for title, match in sorted(matches.items(), key=lambda item: int(item[1]["position"] or 0)):
            is_backup = bool(match["second"] or match["later"] or match["which"] in ("2", "b"))
            slot = Slot(is_backup, next((kind for kind in _KINDS if match[kind]), "items"))
            if not named.get(Slot(is_backup, "items")) and SLOTS[slot.role] not in named:
                slots.setdefault(slot, []).append(title)
        return slots

    def _is_misnomer(self, title: str, match: re.Match[str], has_others: bool) -> bool:
        """`route` may hold names, `hops` a count, and `protection` a word such as 1+1."""
        cells = list(filter(None, self._columns.cells(title)))
        is_plain = match[0] in ("route", "path", "hop", "hops")
        is_backup = match["second"] or match["later"]
        if not cells or len(self.rows.titles) == 1 or not (is_plain or is_backup):
            return False
        is_count = is_plain and all(map(str.isdecimal, cells))
        if not is_count and self._columns.names_any(title):
            return False
        if is_backup and self.rows.named("route-backup") is None:
            self.rows.warnings.append(
                f"the column {title!r} names no site or link, and is not used "
                f"({naming(('route-backup', ''))} confirms that)"
            )
        return has_others or bool(is_plain and headings.ends(self.rows.titles) and _repeat(cells))

    def _first_as_names(self) -> str | None:
        """Without a header, a first column that has no site or link."""
        if (named := self.rows.named("route-id")) is not None:
            return next(iter(named), None)
        first, *others = self._columns.position
        if not others or self.rows.roles(first) or self._columns.names_any(first):
            return None
        if not self._has_whole_routes(others) and not self.rows.options.column:
            self.rows.warnings.append(
                "the first column has no site or link, so it is taken as the routes' names "
                f"({naming(('route-id', self._columns.called(first)))} confirms that)"
            )
        return self.rows.use(first, "route-id")

    def _by_cells(self, named: dict[Slot, list[str]]) -> dict[Slot, list[str]]:
        """Without a header: one item in each cell, or a whole route in each of one or two."""
        free = self._columns.free()
        route, backup = SLOTS["route-path"], SLOTS["route-backup"]
        if not self._has_whole_routes(free):
            return {route: free}
        if len(free) > 2 and backup not in named:
            raise InputError(
                "there is no header, and more than two columns may hold routes; name them with "
                + naming(("route-path", "NUMBER"), ("route-backup", "NUMBER"))
            )
        return {route: free[:1], backup: free[1:]} | named


def _repeat(words: list[str]) -> bool:
    return len(set(words)) < len(words) and any(words)


def _from_hops(
    hops: list[WrittenService], layout: _Layout, side: SideFile
) -> Iterator[WrittenService]:
    for title, role in ((layout.order, "route-order"), (layout.role, "route-role")):
        if title is not None:
            layout.rows.use(title, role)
    names = filled_down([hop.name for hop in hops])
    continues = [False, *(above == own for above, own in pairwise(names))]
    by_name: dict[str, list[tuple[int, bool]]] = {}
    for row in side.filtered(layout.rows, continues):
        by_name.setdefault(names[row], []).append((row, layout.is_backup(row)))
    for name, rows in by_name.items():
        try:
            working, backup = _in_order(name, rows, hops, layout)
            first = (working or backup)[0]
            is_constant = len({tuple(hop.ends) for hop in working if any(hop.ends)}) == 1
            ways = [_joined(each, is_constant) for each in (working, backup)]
        except InputError as error:
            side.bad_row(error.cause, error.place)
        else:
            yield first._replace(name=name, ways=ways, ends=first.ends if is_constant else ())


def _in_order(
    name: str, rows: list[tuple[int, bool]], hops: list[WrittenService], layout: _Layout
) -> list[list[WrittenService]]:
    """The hops of a route, and those of its backup. A row may have one of each."""
    both: list[dict[float, WrittenService]] = [{}, {}]
    for row, is_backup in rows:
        hop, number = hops[row], layout.cell(layout.order, row) if layout.order else str(row)
        if not _HOP_NUMBER.fullmatch(number):
            in_order = naming(("route-order", ""))
            raise InputError(f"the hop has no number; {in_order} takes the rows' order", hop.place)
        parts = [(both[is_backup], hop)] if any(hop.ways[0]) or not any(hop.ways[1]) else []
        if any(hop.ways[1]):
            parts.append((both[1], hop._replace(ways=hop.ways[1:])))
        for own, part in parts:
            if (earlier := own.setdefault(float(number), part)) is not part:
                raise InputError(
                    f"{name!r} has a hop {float(number):g} already, at {earlier.place}; if a "
                    f"column says working or backup, use {naming(('route-role', 'NAME'))}",
                    hop.place,
                )
    return [[own[number] for number in sorted(own)] for own in both]


def _joined(hops: list[WrittenService], ends_are_the_routes: bool) -> Way:
    """One way from its hops, whose ends may be their own."""
    parts = [[word for hop in hops for word in hop.ways[0][i]] for i in range(len(Way._fields))]
    way = Way(*parts)._replace(places=[hop.place for hop in hops])
    is_own = not ends_are_the_routes or (len(hops) == 1 and not way.sites)
    if not (hops and is_own and all(hops[0].ends) and hops[0].ends):
        return way
    sites = list(hops[0].ends)
    if len(hops) > 1 and sites[1] not in hops[1].ends and way.links:
        sites.reverse()  # these are the links' ends, in any order
    for hop in hops[1:]:
        if sites[-1] not in hop.ends[: 2 if way.links else 1]:
            raise InputError(
                f"the hop {' > '.join(hop.ends)} does not start at {sites[-1]}, "
                "where the one before ends",
                hop.place,
            )
        sites.append(hop.ends[hop.ends[0] == sites[-1]])
    return way._replace(sites=sites, places=[hops[0].place, *way.places])
