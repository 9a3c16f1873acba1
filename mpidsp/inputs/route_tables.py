"""What the columns of a table of routes mean: a row for each route, or for each hop."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..formats.building.rows import BLANKS
from ..formats.parsing import headings
from .lists import Listing, Row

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
    header, rows = table
    if not header:
        return _without_header(rows, count, warnings)
    keys = list(map(headings.key, header))
    found = {c: m for c, key in enumerate(keys) if key and (m := _TITLE.fullmatch(key))}
    found = {c: m for c, m in found.items() if not keys[c].isdigit() or len(found) > 1}
    if "route" in keys and {"path", "path1"} & {*keys}:  # it holds names, which may be like A-B
        del found[keys.index("route")]

    def column(pattern: re.Pattern[str], test: Callable[[str], object] = bool) -> int | None:
        fit = (c for c, key in enumerate(keys) if key and pattern.fullmatch(key) and c not in found)
        return next((c for c in fit if all(test(r.cells[c]) for r in rows if r.cells[c])), None)

    for c, title in list(found.items()):  # `route` may hold names, and `hops` a count
        cells = [row.cells[c] for row in rows if row.cells[c].casefold() not in BLANKS]
        is_plain = title[0] in ("route", "path", "hop", "hops")
        is_other = (is_plain and all(map(str.isdecimal, cells))) or not any(map(count, cells))
        is_backup = title["second"] or title["later"]
        if is_other and (is_plain or is_backup) and len(header) > 1 and cells:
            if len(found) > 1 or (is_plain and headings.ends(header) and _repeat(cells)):
                del found[c]
            if is_backup:
                warnings.append(f"the column {header[c]!r} names no site or link, and is not used")
    ends = headings.ends(["" if c in found else title for c, title in enumerate(header)]) or ()
    name, order = column(_NAME), column(_SEQUENCE, lambda cell: re.fullmatch(r"\d+(\.\d*)?", cell))
    slots: dict[tuple[bool, str], list[int]] = {}
    for c, title in sorted(found.items(), key=lambda each: int(each[1]["position"] or 0)):
        is_second = bool(title["second"] or title["later"] or title["which"] in ("2", "b"))
        kind = next((kind for kind in _KINDS if title[kind]), "items")
        end = next((d for d in range(c + 1, len(keys)) if header[d]), len(keys))
        slots.setdefault((is_second, kind), []).extend(range(c, end))

    def entry(row: Row) -> Entry:
        ways: list[dict[str, list[str]]] = [{}, {}]
        for (is_second, kind), columns in slots.items():
            cells = (row.cells[c] for c in columns)
            ways[is_second][kind] = [w for w in cells if w.casefold() not in BLANKS or count(w)]
        called = "" if name is None else row.cells[name]
        return Entry(row.place, called, [Way(**way) for way in ways], [row.cells[c] for c in ends])

    listed = list(map(entry, rows))
    is_single = all(count(w) < 2 for e in listed for way in e.ways for part in way for w in part)
    is_single &= all(len(columns) == 1 for columns in slots.values())
    if is_single and name is not None and (order is not None or _repeat([e.name for e in listed])):
        role = column(_ROLE, lambda cell: re.match(f"{_FIRST}|{_SECOND}", cell.casefold()))
        if slots or order is not None:
            return _from_hops(listed, rows, order, role)
    if not slots:
        raise InputError(
            f"none of the columns ({headings.listing(header)}) holds routes; call it route, or "
            "links if it has link ids"
        )
    return [each for each in listed if "found" not in keys or any(each.ways[0])]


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
