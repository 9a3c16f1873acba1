"""What the columns of a table of routes mean: a row for each route, or for each hop."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..formats.building.rows import BLANKS
from ..formats.parsing import headings
from .lists import Listing, Row, with_untitled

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
    r"(?:ids?|names?)?(?:list|sequence)?)?(?P<position>(?(path)(?<!path)(?<!route))\d+)?"
)
_NAME = re.compile(
    r"(service|circuit|demand|lightpath|connection|lsp|tunnel|trail|route|path)?"
    r"(id|name|ref|no|nr|number|label)?"
)
_SEQUENCE = re.compile(r"(hop)?(seq|sequence|order|step|position|pos|index|idx)?(no|nr|number)?")
_ROLE = re.compile(r"(route|path)?(role|type|kind|leg)?")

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


class Entry(NamedTuple):
    place: str
    name: str
    ways: list[Way]
    """The route, and perhaps its backup."""
    ends: Sequence[str] = ()


def is_header(cells: list[str]) -> bool:
    keys = [key for key in map(headings.key, cells) if len(key) > 1 and not key.isdigit()]
    titles = [key for key in keys if _TITLE.fullmatch(key) or _NAME.fullmatch(key)]
    return bool(titles) or (len(keys) > 1 and headings.ends(keys) is not None)


def entries(table: Listing, count: Callable[[str], int], warnings: list[str]) -> list[Entry]:
    """`count` says how many of the graph's sites or links a cell names."""
    if not table.header:
        return _without_header(table.rows, count, warnings)
    columns = _RouteColumns(table, count, warnings)
    listed = list(map(columns.entry, table.rows))
    if columns.are_hops(listed):
        return _from_hops(listed, table.rows, order=columns.order, role=columns.role)
    if not columns.slots:
        raise InputError(
            f"none of the columns ({headings.listing(table.header)}) holds routes; call it route, "
            "or links if it has link ids"
        )
    if "bestcost" in columns.keys:
        warnings.append(EXPORTED_AUDIT)
    if "found" in columns.keys:  # an export, in which a row may have no path
        return [entry for entry in listed if any(entry.ways[0])]
    return listed


class _RouteColumns:
    """Which columns hold the routes, their names and ends, and the order and role of hops."""

    def __init__(self, table: Listing, count: Callable[[str], int], warnings: list[str]) -> None:
        self._header, self._rows, self._count = table.header, table.rows, count
        self.keys = list(map(headings.key, table.header))
        self._titles = self._titled_like_routes()
        self._drop_those_without_routes(warnings)
        others = ["" if c in self._titles else title for c, title in enumerate(table.header)]
        self._ends = headings.ends(others) or ()
        self._name = self._other(_NAME, bool)
        self.order = self._other(_SEQUENCE, lambda cell: re.fullmatch(r"\d+(\.\d*)?", cell))
        self.role = self._other(
            _ROLE, lambda cell: re.match(f"{_FIRST}|{_SECOND}", cell.casefold())
        )
        self.slots = self._find_slots()
        """The columns for each (is it the backup?, field of `Way`)."""

    def entry(self, row: Row) -> Entry:
        ways: list[dict[str, list[str]]] = [{}, {}]
        for (is_backup, kind), columns in self.slots.items():
            cells = (row.cells[c] for c in columns)
            ways[is_backup][kind] = [
                w for w in cells if w.casefold() not in BLANKS or self._count(w)
            ]
        return Entry(
            place=row.place,
            name="" if self._name is None else row.cells[self._name],
            ways=[Way(**way) for way in ways],
            ends=[row.cells[c] for c in self._ends],
        )

    def are_hops(self, listed: list[Entry]) -> bool:
        """Whether each row has one step of a route, and rows of one name belong together."""
        if self._name is None or any(len(columns) > 1 for columns in self.slots.values()):
            return False
        words = (word for entry in listed for way in entry.ways for part in way for word in part)
        if any(self._count(word) > 1 for word in words):
            return False
        return self.order is not None or (bool(self.slots) and _repeat([e.name for e in listed]))

    def _titled_like_routes(self) -> dict[int, re.Match[str]]:
        keys = self.keys
        titles = {
            c: title for c, key in enumerate(keys) if key and (title := _TITLE.fullmatch(key))
        }
        titles = {
            c: title for c, title in titles.items() if not keys[c].isdigit() or len(titles) > 1
        }
        if "route" in keys and {"path", "path1"} & {*keys}:  # it holds names, which may be like A-B
            del titles[keys.index("route")]
        return titles

    def _drop_those_without_routes(self, warnings: list[str]) -> None:
        """`route` may hold names, `hops` a count, and `protection` a word such as 1+1."""
        for c, title in list(self._titles.items()):
            cells = [row.cells[c] for row in self._rows if row.cells[c].casefold() not in BLANKS]
            is_plain = title[0] in ("route", "path", "hop", "hops")
            is_backup = title["second"] or title["later"]
            if not cells or len(self._header) == 1 or not (is_plain or is_backup):
                continue
            is_count = is_plain and all(map(str.isdecimal, cells))
            if not is_count and any(map(self._count, cells)):
                continue
            if len(self._titles) > 1 or (
                is_plain and headings.ends(self._header) and _repeat(cells)
            ):
                del self._titles[c]
            if is_backup:
                warnings.append(
                    f"the column {self._header[c]!r} names no site or link, and is not used"
                )

    def _other(self, title: re.Pattern[str], fits: Callable[[str], object]) -> int | None:
        """The first column that holds no routes, has such a title, and whose cells all fit."""
        for c, key in enumerate(self.keys):
            is_titled = key and title.fullmatch(key) and c not in self._titles
            if is_titled and all(fits(row.cells[c]) for row in self._rows if row.cells[c]):
                return c
        return None

    def _find_slots(self) -> dict[tuple[bool, str], list[int]]:
        slots: dict[tuple[bool, str], list[int]] = {}
        for c, title in sorted(
            self._titles.items(), key=lambda item: int(item[1]["position"] or 0)
        ):
            is_backup = bool(title["second"] or title["later"] or title["which"] in ("2", "b"))
            kind = next((kind for kind in _KINDS if title[kind]), "items")
            slots.setdefault((is_backup, kind), []).extend(with_untitled(self._header, c))
        return slots


def _repeat(words: list[str]) -> bool:
    return len(set(words)) < len(words) and any(words)


def _from_hops(
    hops: list[Entry], rows: list[Row], order: int | None, role: int | None
) -> list[Entry]:
    services: dict[str, list[dict[float, Entry]]] = {}
    name = ""
    for number, (hop, row) in enumerate(zip(hops, rows, strict=True)):
        name = hop.name or name  # it may stand in the first row only
        if order is not None and not row.cells[order]:
            raise InputError(f"{hop.place}: the hop has no number")
        position = number if order is None else float(row.cells[order])
        is_second = role is not None and bool(re.match(_SECOND, row.cells[role].casefold()))
        both = services.setdefault(name, [{}, {}])
        parts = [(both[is_second], hop)]
        if any(hop.ways[1]):
            parts = [*parts[: any(hop.ways[0])], (both[1], hop._replace(ways=hop.ways[1:]))]
        for own, part in parts:
            if own.setdefault(position, part) is not part:
                raise InputError(
                    f"{hop.place}: {name!r} has a hop {position:g} already, at "
                    f"{own[position].place}; a column `role` can say working or backup"
                )
    found = []
    for name, both in services.items():
        ordered = [[own[position] for position in sorted(own)] for own in both]
        first = (ordered[0] or ordered[1])[0]
        is_constant = len({tuple(hop.ends) for hop in ordered[0] if any(hop.ends)}) == 1
        ways = [_joined(own, is_constant) for own in ordered]
        found.append(Entry(first.place, name, ways, first.ends if is_constant else ()))
    return found


def _joined(hops: list[Entry], ends_are_the_routes: bool) -> Way:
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
                f"{hop.place}: the hop {' > '.join(hop.ends)} does not start at {sites[-1]}, "
                "where the one before ends"
            )
        sites.append(hop.ends[hop.ends[0] == sites[-1]])
    return way._replace(sites=sites, places=[hops[0].place, *way.places])


def _without_header(
    rows: list[Row], count: Callable[[str], int], warnings: list[str]
) -> list[Entry]:
    """Perhaps a name; then one item in each cell, or a whole route in each of one or two."""
    is_named = len(rows[0].cells) > 1 and not any(count(row.cells[0]) for row in rows)
    is_whole = any(count(cell) > 1 for row in rows for cell in row.cells[is_named:])
    if is_named and not is_whole:
        warnings.append("the first column has no site or link, so it is taken as the routes' names")
    found = []
    for place, cells in rows:
        filled = list(filter(None, cells[is_named:]))
        if is_whole and len(filled) > 2:
            raise InputError(f"{place}: there are more than two routes; add a row of column names")
        ways = [Way([cell]) for cell in filled] if is_whole and filled else [Way(filled)]
        found.append(Entry(place, cells[0] if is_named else "", ways))
    return found
