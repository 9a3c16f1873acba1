"""What became of each column, attribute, sheet and layer of the input: its roles, or none."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

ORIGINAL = "the original"
"""What a converted graph calls the input that it was made from."""

_WITH_VALUES, _BY_NAME = 8, 20  # columns of one table in a note
_MANY = 1000  # values, more than any entry has
_LONGEST = 40  # characters of a name or value


class Entry(NamedTuple):
    table: str
    """links, sites, demands, routes or groups for a column; else sheets or layers."""
    name: str
    roles: tuple[str, ...] = ()
    values: tuple[tuple[str, int], ...] = ()
    """Of an unused column that has few: each with its number of rows, the most frequent first."""
    advice: str = ""
    """An option that would act on it."""
    file: str = ""
    """Empty for the graph's own."""
    doubt: str = ""
    """One of the graph's warnings, which holds only as long as this has no role."""

    @property
    def heading(self) -> str:
        """What it is one of."""
        kind = self.table if self.table in ("sheets", "layers") else f"columns of {self.table}"
        return f"{kind} in {self.file}" if self.file else kind

    @property
    def role(self) -> str:
        return ", ".join(self.roles) or "unused"

    @property
    def tally(self) -> str:
        return ", ".join(f"{_apart(value)} {rows:,}" for value, rows in self.values)


def by_heading(account: Iterable[Entry]) -> dict[str, list[Entry]]:
    tables: dict[str, list[Entry]] = {}
    for entry in account:
        tables.setdefault(entry.heading, []).append(entry)
    return tables


def unused_notes(account: Iterable[Entry]) -> Iterator[str]:
    """A line for each table. The columns that split its rows into the fewest kinds come first."""
    for heading, entries in by_heading(entry for entry in account if not entry.roles).items():
        entries.sort(key=_interest)
        counted = [entry for entry in entries[:_WITH_VALUES] if _interest(entry) < _MANY]
        others = [_short(entry.name) for entry in entries[len(counted) :]]
        if (more := len(others) - _BY_NAME) > 1:
            others[_BY_NAME:] = [f"and {more:,} more, which `mpidsp check` lists"]
        listed = "; ".join([*(f"{_short(e.name)}: {e.tally}" for e in counted), *others])
        advice = next((f" (to act on one: {e.advice})" for e in entries if e.advice), "")
        yield f"unused {heading}: {listed}{advice}"


def other_notes(notes: Iterable[str], account: Iterable[Entry]) -> tuple[str, ...]:
    """Without those that `unused_notes` made of this account."""
    of_account = set(unused_notes(account))
    return tuple(note for note in notes if note not in of_account)


def _interest(entry: Entry) -> int:
    """Lower is more likely to matter: a few values, then just one, then many, then none."""
    if not entry.values:
        return _MANY
    if len(entry.values) > 1:
        return len(entry.values)
    return _MANY - 1 if entry.values[0][0] else _MANY + 1


def to_json(account: Sequence[Entry]) -> str:
    return json.dumps([entry._asdict() for entry in account])


def from_json(text: str) -> tuple[Entry, ...]:
    """Raises ValueError if it is damaged."""
    try:
        return tuple(
            Entry(
                **{key: str(each[key]) for key in ("table", "name", "advice", "file")},
                doubt=str(each.get("doubt", "")),
                roles=tuple(map(str, each["roles"])),
                values=tuple((str(value), int(rows)) for value, rows in each["values"]),
            )
            for each in json.loads(text)
        )
    except (TypeError, KeyError, OverflowError, RecursionError) as error:
        raise ValueError(error) from None


def _apart(value: str) -> str:
    """Quoted where it would run into its count, or into the next value."""
    value = _short(value)
    return repr(value) if re.search(r"(^|\s)[-+.\d]+$|[,;]", value) else value or "(empty)"


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST else text[: _LONGEST - 3] + "..."
