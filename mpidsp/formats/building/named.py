"""Refuses an option that names a column which none of the input's tables has."""

from collections.abc import Sequence

from ...errors import InputError, option
from ...graph.account import ORIGINAL, Entry
from ..parsing import headings, roles
from ..parsing.options import ReadOptions
from . import where


def check_named(options: ReadOptions, account: Sequence[Entry], origin: str) -> None:
    """Several tables may describe the sites or the groups, so this waits until all are read."""
    asked = [
        (roles.table_of(role), role, name, option("column", f"{role}=NAME"))
        for role, name in roles.columns(options.column)
        if name
    ]
    asked += (
        ("sites", "filter", where.condition(text, "site_where").title, option("site_where"))
        for text in options.site_where
    )
    entries = [entry for entry in account if entry.file != ORIGINAL]
    for table, role, name, asker in asked:
        if table in ("demands", "routes"):
            raise InputError(f"the role {role} is of the {table}; give it to `solve`", file=origin)
        if is_used(role, name, entries):
            continue
        tables = (table, "groups") if role in roles.SITE_IN_GROUP else (table,)
        titles = [entry.name for entry in entries if entry.table in tables]
        there = f"it can name {headings.listing(titles, 30)}" if titles else _without_table(table)
        raise InputError(f"there is no column {name!r} for {asker}; {there}", file=origin)
    if options.groups_options and not options.groups:
        raise InputError(f"options for reading groups need a file; name it with {option('groups')}")


def is_used(role: str, name: str, account: Sequence[Entry]) -> bool:
    """Whether the column that a user named has been given this role."""
    used = [entry.name for entry in account if role in entry.roles and entry.file != ORIGINAL]
    return bool(used and (name.isdecimal() or headings.find(name, used)))


def _without_table(table: str) -> str:
    if table == "links":
        return "the links have none"
    giver = option("nodes" if table == "sites" else "groups")
    return f"the {table} have none, unless {giver} gives a table of them"
