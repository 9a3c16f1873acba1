"""The limits that demands and routes in service bring along, in columns such as max_latency_ms."""

import os
import re
from collections.abc import Iterable, Iterator

import numpy as np

from ..arrays import Array
from ..errors import InputError, NotKept
from ..formats.building.rows import BLANKS, Rows
from ..formats.parsing import headings, units
from ..formats.parsing.numerals import plain, shown
from ..formats.parsing.roles import LIMIT_ROLES
from ..graph import Graph
from ..graph.measures import Limit
from .limits import choices, converted, title_of, unlimited
from .side_file import SideFile
from .steering import naming, spelt_for

_MAX = re.compile(r"(?i)[\W_]*max(imum)?[\s_.:/-]*")
_NO_LIMIT = {*BLANKS, "unlimited"} - {"#n/a"}  # a spreadsheet's failed lookup may hide a limit


def read_limits(side: SideFile, titles: Iterable[str]) -> dict[Limit, Array]:
    """For each sum that is limited, the value of each row in use, which is inf if it has none.

    Only the `titles` are taken for limits unasked. Of two columns for one sum, the lower holds.
    """
    found: dict[Limit, Array] = {}
    if side.graph is None or side.rows is None:
        return found
    for column in _columns(side, side.rows, titles):
        if column.is_empty() or (limit := column.limit_in(side.graph)) is None:
            continue
        values = column.values(limit)
        if np.isfinite(values).any():
            found[limit] = np.minimum(values, found.get(limit, values))
    return found


def is_limit(title: str) -> bool:
    """Whether a title is meant for a limit, whatever sums the graph has."""
    return headings.words(title)[:1] in (["max"], ["maximum"])


def _columns(side: SideFile, rows: Rows, titles: Iterable[str]) -> Iterator["_LimitColumn"]:
    for title, name in side.limit_columns:
        if name != "":
            yield _LimitColumn(rows, title, name)
    if "" in side.limit_texts:
        return
    named = dict(side.limit_columns)
    usual = [title for title in titles if _MAX.match(title) and title not in named]
    of_units = set(map(rows.unit_column, usual))
    for title in usual:
        if title not in of_units and set(rows.roles(title)) <= {"filter"}:
            yield _LimitColumn(rows, title, None)


class _LimitColumn:
    """`named_sum` is the sum that the user said it limits. Without that, its title tells."""

    def __init__(self, rows: Rows, title: str, named_sum: str | None) -> None:
        self._rows, self._title, self._named_sum = rows, title, named_sum
        self._role = LIMIT_ROLES[rows.table]
        prefix = _MAX.match(title)
        self._name = named_sum or title[prefix.end() if prefix else 0 :]
        self._leaving = f"{self._naming('')} leaves the column unused"

    def is_empty(self) -> bool:
        return all(word.casefold() in _NO_LIMIT for word in self._rows.coded(self._title)[1])

    def limit_in(self, graph: Graph) -> Limit | None:
        summed, file = title_of(graph, self._name) or "", self._rows.attributes.file
        try:
            with spelt_for(None):  # the options that it advises are the graph's
                limit = None if summed in graph.details.texts else unlimited(graph, self._name)
        except InputError as error:
            cause = f"{self._title!r} is a limit, but {error}; {self._leaving}"
            if summed in graph.details.unread and all(map(os.path.isfile, (graph.origin, file))):
                refusal = NotKept(cause, file=file)
                refusal.title = summed
                raise refusal from None
            raise InputError(cause) from None
        if limit is not None:
            self._rows.use(self._title, self._role)
            return limit
        sums = headings.listing(choices(graph), 30)
        fault = f"the links have no numbers called {self._name!r}"
        advice = f"{self._naming('SUM')} says which of {sums} it limits"
        if self._rows.roles(self._title)[:1] == (self._role,):  # the user named it
            raise InputError(f"{self._title!r} is to be a limit, but {fault}; {advice}")
        if is_limit(self._title):
            self._rows.warnings.append(
                f"the column {self._title!r} is not applied as a limit, since {fault}; {advice}, "
                f"and {self._naming('')} confirms that it is none"
            )
        return None

    def values(self, limit: Limit) -> Array:
        """In the limit's unit."""
        rows, title = self._rows, self._title
        codes, words = rows.coded(title)
        unit_title = rows.unit_column(title)
        unit_codes, unit_words = (
            rows.coded(rows.use(unit_title, "limit-unit")) if unit_title else (0, [""])
        )
        kinds, first, codes = np.unique(codes * len(unit_words) + unit_codes, True, True)
        in_title = units.in_title(title) or units.in_title(self._name)
        numerals, cell_units = [], []
        for kind, row in zip(kinds.tolist(), first.tolist(), strict=True):
            word, beside = words[kind // len(unit_words)], unit_words[kind % len(unit_words)]
            parts = ("inf", "") if word.casefold() in _NO_LIMIT else units.split(word)
            if parts is None or parts[1] == "M":  # which may be millions or metres
                raise self._refusal(row, "which is not a number")
            numerals.append(parts[0])
            cell_units.append(parts[1] or beside or (in_title.name if in_title else ""))
        parse = rows.attributes.parse or plain
        numbers = parse(numerals, f"the limit ({title})", lambda kind: rows.place(first[kind]))
        values = np.full(len(kinds), np.inf)
        for kind in np.flatnonzero(numbers != np.inf).tolist():
            number, unit, row = float(numbers[kind]), cell_units[kind], int(first[kind])
            if unit and not limit.unit and unit.casefold() not in headings.words(limit.name):
                limit = self._assuming(limit, in_title.name if in_title else unit, row)
            values[kind] = self._checked(number, unit, limit, row)
        return values[codes]

    def _checked(self, number: float, unit: str, limit: Limit, row: int) -> float:
        if number < 0:
            raise self._refusal(row, "but must be 0 or more, or empty for no limit")
        try:
            return abs(converted(number, unit, limit))  # -0 is 0
        except InputError:
            fault = f"which is no amount in {limit.unit}, the unit of {limit.name!r}"
            raise self._refusal(row, fault) from None

    def _assuming(self, limit: Limit, unit: str, row: int) -> Limit:
        """A sum of no known unit is taken to be in that of its limits."""
        if not self._named_sum:
            if not units.named(unit) and unit.casefold() not in headings.words(self._title):
                raise self._refusal(row, "which is not a number")
            self._rows.warnings.append(
                f"{limit.name!r} has no known unit, so it is taken to be in {unit}, as the limits "
                f"in {self._title!r} are ({self._naming(limit.name)} confirms that)"
            )
        return limit._replace(unit=unit)

    def _refusal(self, row: int, fault: str) -> InputError:
        codes, words = self._rows.coded(self._title)
        cause = f"the limit ({self._title}) is {shown(words[codes[row]])}, {fault}"
        return InputError(f"{cause}; {self._leaving}", self._rows.place(row))

    def _naming(self, name: str) -> str:
        return naming((self._role, f"{self._title}:{name}"))
