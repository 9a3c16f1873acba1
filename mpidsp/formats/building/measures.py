"""The links' columns of numbers that a limit may add up, besides the cost.

A column that nobody named never fails a reading or adds a remark to it. What is wrong with one
waits in its `Measure` until a limit uses it, and a table's text is not even parsed before then.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...geometry.earth import great_circle_km, why_not_geographic
from ...graph import Edges
from ...graph.details import Details
from ...graph.measures import Deferred, Measure, first_fault, lacks_value, shared, usable
from ..parsing import units
from ..parsing.options import ReadOptions
from ..parsing.units import Quantities
from . import costs, direction
from .direction import BACKWARD, FORWARD, Ways
from .rows import BLANKS, LinkRows

UNASKED_ROWS, _UNASKED_COLUMNS, _UNASKED_CELLS = 50_000, 32, 250_000
"""Beyond these, reading columns that nobody named would slow a solve."""
_SAMPLE = 20  # filled cells that show whether a column holds numbers
_OF_NUMBERS = {"cost", "reverse-cost", "filter", "measured on the line"}
"""The roles that a measure may have too."""


def asked_for(titles: list[str], options: ReadOptions) -> list[str]:
    """Those that the option `measure` names."""
    known = dict.fromkeys((*titles, "cost", "hops"))
    found = (units.find(name, known) for name in options.measure)
    return [title for title in dict.fromkeys(found) if title and title in titles]


class Measures:
    """Reads them from the rows that are in use, which `edges` and `said` describe."""

    def __init__(self, rows: LinkRows, cost_title: str) -> None:
        found = rows.found
        self.rows, self.given = rows, found.details.measures
        # Even as the cost, a column is a measure if its title lacks its unit or suggests a count.
        self.always = [*self.given, *(title for title in found.units if title in rows.columns)]
        if "hops" in rows.titles and "hops" in rows.columns and not found.is_stored:
            self.always.append("hops")
        others = [title for title in rows.columns if title not in (cost_title, "hops")]
        if cost_title != "geo" and found.on_earth and not why_not_geographic(found.vertices):
            others.append("geo")
        self.titles = list(dict.fromkeys((*self.always, *others)))
        asked = asked_for([*self.titles, cost_title], rows.options)
        self.asked = [title for title in asked if title in self.titles]

    def usable(self, edges: Edges, said: Ways | None) -> Array:
        """The rows to keep where bad rows are skipped: those in which the named ones are good."""
        keep = np.ones(len(self.rows), bool)
        for title in self.asked:
            measure = self._read(title, edges, said)
            bad = lacks_value(self.rows.of(measure.values), edges)
            if bad.any() and (keep & ~bad).any():
                self.rows.warnings.append(
                    f"rows whose {title!r} cannot be read are left out ({bad.sum():,} of them), "
                    f"such as {measure.fault}"
                )
                keep &= ~bad
        return keep

    def added(self, edges: Edges, said: Ways | None, share: Array | None) -> Details:
        """The file's details with them. `share` is that of each part of a split line."""
        rows, details = self.rows, self.rows.found.details

        def read(title: str) -> Measure:
            measure = self._read(title, edges, said)
            if share is None or title not in rows.columns:
                return measure
            return measure._replace(values=shared(measure.values, share[:, None]))

        unasked = set(self._unasked())
        wanted = {*self.asked, *self.always, *unasked}
        kept = [title for title in self.titles if title in wanted]
        # Only text that is already in memory can wait: the file is closed once the graph is made.
        may_wait = rows.counts_values and rows.attributes.parse is not None
        measures: Mapping[str, Measure] = Deferred(kept, read)
        if not may_wait or not unasked:
            measures = dict(measures)
        unread = [title for title in self.titles if title not in wanted]
        seen = rows.titles if rows.counts_values else ()
        texts = [title for title in unread if title in seen and not self._is_numeric(title)]
        return replace(details, measures=measures, unread=[*details.unread, *unread], texts=texts)

    def _unasked(self) -> Iterable[str]:
        """As many columns of numbers as are cheap to read, the likeliest first."""
        rows, count = self.rows, self.rows.attributes.count
        is_small = count <= UNASKED_ROWS and rows.counts_values
        if count and rows.options.other_measures:
            titles = [title for title in self.titles if is_small or title in rows.columns]
            return filter(self._is_numeric, titles)
        if not count or not is_small or rows.options.other_measures is False:
            return ()
        most, titles = min(_UNASKED_CELLS // count, _UNASKED_COLUMNS), self.titles
        if len(titles) > most:
            titles = list(dict.fromkeys((*costs.cost_like(titles), *titles)))
        return islice(filter(self._is_numeric, titles), most)

    def _is_numeric(self, title: str) -> bool:
        rows = self.rows
        if not _OF_NUMBERS.issuperset(rows.roles(title)) or title in self._reverses.values():
            return False
        if title not in rows.titles:  # a dataset without text is not even a column
            return title not in rows.found.datasets
        if not rows.counts_values:  # the text of a long table is slow to read, or was never kept
            with _set_aside(rows.notes), suppress(InputError):
                rows.columns[title]()
                return True
        filled = (word for word in rows.listed_words(title) if word.casefold() not in BLANKS)
        return any(map(_is_quantity, islice(filled, _SAMPLE)))

    def _read(self, title: str, edges: Edges, said: Ways | None) -> Measure:
        """By position in the file."""
        rows = self.rows
        if title in self.given:
            return _checked(self.given[title], title, rows, edges)
        values = np.full((rows.attributes.count, 2), np.nan)
        in_use = slice(None) if rows.kept is None else rows.kept
        if title not in rows.columns:
            values[in_use] = great_circle_km(rows.found.vertices, rows.tail, rows.head)[:, None]
            return Measure(values)
        titles = [title, self._reverses[title]] if title in self._reverses else [title]
        with _set_aside(rows.notes) as notes, np.errstate(over="ignore"):
            try:
                columns = [_quantities(rows, each) for each in titles]
                values[in_use], fault = _both_ways(rows, titles, columns, edges, said)
                unit = columns[0].unit.name if columns[0].unit else ""
            except InputError as error:
                fault, unit = ": ".join(filter(None, (error.place, error.cause))), ""
        if not unit and (unit := rows.found.units.get(title, "")):
            notes.append(f"{title!r} is taken to be in {unit}, as is usual in this format")
        titles += filter(None, map(rows.unit_column, titles.copy()))
        return Measure(values, unit, fault, columns=tuple(titles), notes=tuple(notes))

    @cached_property
    def _reverses(self) -> dict[str, str]:
        rows = self.rows
        if rows.named("reverse-cost") == [] or not direction.is_oriented(rows):
            return {}
        titles = [title for title in rows.unnamed if title in rows.columns]
        forward, backward = direction.by_stem(titles)
        pairs = {forward[stem]: back for stem, back in backward.items() if stem in forward}
        return direction.reverse_columns(titles, None) | pairs if backward else {}


@contextmanager
def _set_aside(notes: list[str]) -> Iterator[list[str]]:
    """Moves the notes that are added meanwhile to a list of their own."""
    before = len(notes)
    added: list[str] = []
    yield added
    added += notes[before:]
    del notes[before:]


def _checked(measure: Measure, title: str, rows: LinkRows, edges: Edges) -> Measure:
    """One that the file has ready made, perhaps with a fault in a row that is now left out."""
    fault = ""
    if found := first_fault(rows.of(measure.values), edges):
        fault = measure.fault or _fault(rows, title, found[0], found[2])
    return measure._replace(values=usable(measure.values), fault=fault)


def _fault(rows: LinkRows, title: str, row: int, cause: str) -> str:
    dataset = rows.found.datasets.get(title)
    place = f"{dataset}[{rows.positions(np.array(row))}]" if dataset else rows.place(row)
    return f"{place}: {title!r} {cause}"


def _is_quantity(cell: str) -> bool:
    """Such as 12, $12, 12 ms or 3 dB, but not L12."""
    cell = cell.strip()
    return units.is_amount(cell) or (cell[:1].isdigit() and units.split(cell) is not None)


def _quantities(rows: LinkRows, title: str) -> Quantities:
    """An unknown unit, such as dB, counts only if no cell can be read without it."""
    found = rows.amounts(title)
    if found.faults is not None and (found.faults != "").all():
        other = rows.amounts(title, any_unit=True)
        if other.unit is not None:
            return other
    return found


def _both_ways(
    rows: LinkRows, titles: list[str], columns: list[Quantities], edges: Edges, said: Ways | None
) -> tuple[Array, str]:
    """The values of the rows in use, and the first fault. A last column is for the way back."""
    ahead, back = columns[0], columns[-1]
    numbers = np.empty((len(rows), 2))
    numbers[:, 0], numbers[:, 1] = ahead.values, units.alike(titles, ahead, back)
    for way, column in enumerate((ahead, back)):
        if column.faults is not None:
            numbers[column.faults != "", way] = np.nan
    is_back = np.zeros((len(rows), 2), bool)  # whether a direction takes the last column's number
    is_back[:, 1] = True if back.faults is None else back.faults != "is missing"
    if said is not None:  # a one-way row has one number, even if it is later made two-way
        is_back[said.ways == FORWARD] = False
        is_back[said.ways == BACKWARD, 0] = is_back[said.ways == BACKWARD, 1]
    numbers = np.where(is_back, numbers[:, 1:], numbers[:, :1])
    if (found := first_fault(numbers, edges)) is None:
        return usable(numbers), ""
    row, way, cause = found
    title, faults = (titles[-1], back.faults) if is_back[row, way] else (titles[0], ahead.faults)
    if faults is not None and faults[row]:
        cause = faults[row]
    return usable(numbers), _fault(rows, title, row, cause)
