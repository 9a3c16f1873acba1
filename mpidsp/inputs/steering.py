"""How a user steers the reading of a side file: the spelling of its options, and named ends."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields

from ..errors import InputError, on_command_line, option, rerouting
from ..formats.building.rows import Rows
from ..formats.parsing.options import ReadOptions

_KEYWORDS = {"demands": "demands", "routes": "existing", "groups": "groups"}
DEMAND_COLUMNS = {
    "tail_column": "demand-source",
    "head_column": "demand-sink",
    "id_column": "demand-id",
}
"""The options of a list of links that name the same columns as these roles."""


def rerouted(table: str, label: str, name: str, value: object) -> tuple[str, object]:
    """A reading option as it is given for a side file, and not for the graph."""
    if name in DEMAND_COLUMNS and table == "demands":
        name, value = "column", f"{DEMAND_COLUMNS[name]}={value or 'NAME'}"
    is_shared = name == "column" and not label
    if is_shared or name not in {field.name for field in fields(ReadOptions)}:
        return name, value
    keyword, value = _KEYWORDS[table], "..." if value is None else value
    prefix = f"{label}:" if label else ""
    if not on_command_line.get():
        return f"{keyword}_options", {prefix + name: value}
    if isinstance(value, bool):
        value = "yes" if value else "no"
    return f"{keyword}_option", f"{prefix}{name.replace('_', '-')}={value}"


@contextmanager
def spelt_for(spelling: Callable[[str, object], tuple[str, object]] | None) -> Iterator[None]:
    """Meanwhile, messages give reading options in this spelling; with None, in the graph's."""
    earlier = rerouting.set(spelling)
    try:
        yield
    finally:
        rerouting.reset(earlier)


def naming(*columns: tuple[str, str]) -> str:
    """The options that give each (role, name)."""
    texts = [f"{role}={name}" for role, name in columns]
    if on_command_line.get() or len(texts) == 1:
        return " ".join(option("column", text) for text in texts)
    return option("column", texts)


def named_ends(rows: Rows, both: Sequence[str], usual: Sequence[str]) -> list[str]:
    """The titles of two ends: as the user named them, else the usual ones, which may be none."""
    named = [rows.named(role) for role in both]
    if [] in named or (named == [None, None] and not usual):
        return []
    if None in named and not usual:
        raise InputError(f"name both ends, with {naming(*((role, 'NAME') for role in both))}")
    titles = [own[0] if own else usual[end] for end, own in enumerate(named)]
    return list(map(rows.use, titles, both))
