"""Refuses an option that names a column which none of the input's tables has."""

from collections.abc import Sequence

from ...errors import InputError, option
from ...graph.account import ORIGINAL, Entry
from ..parsing import headings, roles
from ..parsing.options import ReadOptions
from . import where


def check_named(options: ReadOptions, account: Sequence[Entry], origin: str) -> None:
    """Several tables may describe the sites, so this is known only once all have been read."""
    asked = [
        (table, role, name, option("column", f"{role}=NAME"))
        for role, name in roles.columns(options.column)
        for table in ("links", "sites")
        if name and role in roles.ROLES[table]
    ]
    asked += (
        ("sites", "filter", where.condition(text, "site_where").title, option("site_where"))
        for text in options.site_where
    )
    entries = [entry for entry in account if entry.file != ORIGINAL]
    for table, role, name, asker in asked:
        used = [entry.name for entry in entries if role in entry.roles]
        if used and (name.isdecimal() or headings.find(name, used)):
            continue
        there = f"it can name {headings.listing((e.name for e in entries if e.table == table), 30)}"
        if not any(entry.table == table for entry in entries):
            there = f"the {table} have none"
            there += f", unless {option('nodes')} gives a table of them" * (table == "sites")
        raise InputError(f"{origin}: there is no column {name!r} for {asker}; {there}")
