"""The graph's account together with those of the files that are read after it."""

import os
from collections.abc import Iterable

from ..graph.account import Entry


def joined_account(origin: str, entries: Iterable[Entry]) -> tuple[Entry, ...]:
    """Each sheet is listed once, with all its roles.

    One workbook may hold the links and the demands. `origin` is the graph's file.
    """
    joined: dict[object, Entry] = {}
    for number, entry in enumerate(entries):
        is_sheet = entry.table == "sheets"
        key = (os.path.realpath(entry.file or origin), entry.name) if is_sheet else number
        first = joined.setdefault(key, entry)
        if first is not entry and entry.roles:
            joined[key] = first._replace(roles=(*first.roles, *entry.roles), advice="")
    return tuple(joined.values())


def open_warnings(warnings: Iterable[str], account: Iterable[Entry]) -> list[str]:
    """Without those about a sheet that has since found a role."""
    settled = {entry.doubt for entry in account if entry.roles}
    return [warning for warning in warnings if warning not in settled]
