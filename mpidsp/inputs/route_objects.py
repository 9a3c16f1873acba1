"""Routes from Python or JSON: lists, pairs of lists, records, or the rows of a result."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..errors import InputError
from ..formats.building.rows import Rows
from ..formats.parsing.cells import word
from ..formats.parsing.numerals import shown
from ..graph.account import Entry
from .lists import is_list
from .side_file import SideFile
from .steering import named_ends
from .written_routes import END_ROLES, EXPORTED_AUDIT, SLOTS, Slot, Way, WrittenService, no_routes

_USUAL = {"route-path": ("paths", "route", "path"), "route-backup": ("backup",)}
_OF_A_PATH = ("ids", "vertices", "links", "edges")


def services(given: Any, is_route: Callable[[Any], bool], side: SideFile) -> list[WrittenService]:
    """`is_route` tells a whole route from one of its sites or links."""
    given = _unwrapped(given, side)
    if not isinstance(given, Iterable) or hasattr(given, "paths"):
        raise InputError(f"expected a file or a list of routes, not a {type(given).__name__}")
    items = list(given.items() if isinstance(given, Mapping) else enumerate(given))
    places = [f"item {key!r}" for key, _ in items]
    records = [_record(item, is_route) for _, item in items]
    flat = list(map(_flat, records))
    rows = side.record_rows(flat, places.__getitem__, whole=set().union(*flat))
    if not records:
        return []
    slots, name = _slots(rows), rows.find("route-id", ["name"])
    names = rows.listed_words(rows.use(name, "route-id")) if name else [""] * len(rows)
    ends = list(map(rows.listed_words, named_ends(rows, END_ROLES, ())))
    found = []
    for row in side.filtered(rows):
        key = str(items[row][0]) if isinstance(given, Mapping) else ""
        if ways := _ways(records[row], slots, places[row]):
            own_ends = [column[row] for column in ends]
            found.append(WrittenService(places[row], [row], names[row] or key, ways, own_ends))
    return found


def _unwrapped(given: Any, side: SideFile) -> Any:
    """An export has its rows under one key, and says more under others."""
    if not isinstance(given, Mapping) or not is_list(given.get("pairs")):
        return given
    if given.get("existing") is True:
        side.warnings.append(EXPORTED_AUDIT)
    side.account += (Entry("routes", str(key), file=side.origin) for key in given if key != "pairs")
    return given["pairs"]


def _record(item: Any, is_route: Callable[[Any], bool]) -> dict[str, Any]:
    if hasattr(item, "paths"):
        paths = zip(item.names, item.edges, strict=True)
        return {"paths": [{"ids": names, "edges": edges} for names, edges in paths]}
    if isinstance(item, Mapping):
        return {str(key): value for key, value in item.items()}
    if not is_list(item):
        return {"route": item}
    item = list(item)
    first = item[0] if len(item) in (1, 2) else None
    is_pair = is_route(first)
    return dict(zip(("route", "backup"), item, strict=False)) if is_pair else {"route": item}


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """With what its paths say beside their sites and links, for the account."""
    flat = dict(record)
    for title, value in record.items():
        for path in value if isinstance(value, list) else [value]:
            if isinstance(path, Mapping):
                flat |= {f"{title}.{key}": path[key] for key in path if key not in _OF_A_PATH}
    return flat


def _slots(rows: Rows) -> dict[str, Slot]:
    """By title."""
    slots: dict[str, Slot] = {}
    for role, slot in SLOTS.items():
        titles = rows.named(role)
        if titles is None:
            titles = [title for title in _USUAL.get(role, ()) if title in rows.unnamed]
        slots |= {rows.use(title, role): slot for title in titles}
    if not slots:
        raise no_routes(rows)
    return slots


def _ways(record: dict[str, Any], slots: dict[str, Slot], place: str) -> list[Way]:
    """None for a row of a result that has no path."""
    if "paths" in slots and is_list(record.get("paths")):
        return [Way(**_parts(path, "items", place)) for path in record["paths"]][:2]
    ways: list[dict[str, list[str]]] = [{}, {}]
    for title, slot in slots.items():
        if title != "paths" and title in record:
            ways[slot.is_backup] = _parts(record[title], slot.kind, place) | ways[slot.is_backup]
    return [Way(**way) for way in ways]


def _parts(path: Any, kind: str, place: str) -> dict[str, list[str]]:
    """Fields of `Way`."""
    if not isinstance(path, Mapping):
        return {kind: _words(path, place)}
    return {
        "sites": _words(path.get("ids", path.get("vertices")), place),
        "links": _words(path.get("links"), place),
        "edges": _words(path.get("edges"), place),
    }


def _words(items: Any, place: str) -> list[str]:
    if items is None or isinstance(items, str):
        return [items] if items else []
    if not is_list(items):
        raise InputError(f"a route is a list of vertices, not {shown(items)}", place)
    return list(map(word, items))
