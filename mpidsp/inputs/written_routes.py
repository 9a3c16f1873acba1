"""Routes in service as a file has them, before their words are looked up in the graph."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..formats.building.rows import Rows
from ..formats.parsing import headings
from .steering import naming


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
    rows: Sequence[int]
    """Its positions in the file: one, or one for each hop."""
    name: str
    ways: list[Way]
    """The route, and perhaps its backup."""
    ends: Sequence[str] = ()
    advice: str = ""
    """What may be wrong with the reading, if it names no route of the graph."""


def no_routes(rows: Rows, likely: Iterable[str] = ()) -> InputError:
    how = naming(("route-path", next(iter(likely), "NAME")))
    return InputError(
        f"none of the columns ({headings.listing(rows.titles)}) is known to hold routes; "
        f"name it, as in {how}"
    )
