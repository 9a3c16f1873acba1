"""Numbered rows of fields that know their own place, be they lines of text or cells."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, islice, takewhile
from typing import NamedTuple, TypeVar

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...graph.checks import Place
from . import headings, numerals

Row = tuple[int, list[str]]
"""The number of a row, or of the line on which it starts; and its fields without outer spaces."""

SAMPLE_ROWS = 50
SHORT_ROWS = 250_000
"""In a longer table, reading a column that nobody asked for would slow a solve."""

Same = TypeVar("Same", bound="Table")


class Places(NamedTuple):
    """What the user calls the rows of a table."""

    unit: str = "line"
    sheet: str = ""
    """Such as "sheet 'Links'"."""
    label: Callable[[int], object] = int
    """For a row's number."""

    def at(self, *numbers: int) -> str:
        """Such as "line 7" or "sheet 'Links', rows 7, 9"."""
        unit = self.unit if len(numbers) == 1 else f"{self.unit}s"
        rows = f"{unit} {headings.listing((str(self.label(n)) for n in numbers[:6]), 5)}"
        return f"{self.sheet}, {rows}" if self.sheet else rows


class BadRow(InputError):
    """A row has a missing end or the wrong shape, and the others can be read without it."""


@dataclass(frozen=True, kw_only=True)
class Table(ABC):
    """Blank rows and comments are no rows. Positions count the others from 0."""

    width: int | None = None
    """If set, a row with more fields is refused, and so is one with fewer if `is_spaced`."""
    decimal: str | None = "."
    """None to work it out."""
    places: Places = field(default_factory=Places)
    has_header: bool | None = None
    """Known of a frame or a Parquet file, which has no titles or footnotes either."""
    marked: Mapping[str, Collection[int]] = field(default_factory=dict)
    """The numbers of a sheet's rows that are "hidden" or "struck"."""
    errors: Collection[str] = ()
    """Words that stand for an unreadable cell, such as #REF! in a sheet. None is a vertex."""
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def all_rows(self) -> Iterator[Row]:
        """Whatever their width."""

    @abstractmethod
    def last_rows(self) -> list[list[str]]:
        """The fields of a few rows at the end, found without reading the others."""

    @abstractmethod
    def part(self: Same, first: int, stop: int | None = None) -> Same:
        """The rows with these numbers."""

    @abstractmethod
    def without(self: Same, numbers: Collection[int]) -> Same:
        """The other rows, which keep their numbers."""

    @abstractmethod
    def without_copies(self: Same, number: int) -> Same:
        """Without a row and all that are like it."""

    @property
    def mark(self) -> str | None:
        """What separates the fields, if one character does."""
        return None

    @property
    def is_spaced(self) -> bool:
        """Whether white space separates the fields, so that none can be empty."""
        return False

    @property
    def has_points(self) -> bool:
        """Whether a point in a number is certain to be the decimal mark."""
        return self.decimal == "." or (self.decimal is None and self.mark != ";")

    def comments(self) -> Iterator[tuple[int, str]]:
        """The lines of a text that start with # or %, each after its number."""
        return iter(())

    def comments_above(self, number: int) -> list[str]:
        """Each without its sign."""
        above = takewhile(lambda comment: comment[0] < number, self.comments())
        return [text.lstrip("#% \t") for _, text in above]

    def rows(self) -> Iterator[Row]:
        for number, fields in self.all_rows():
            if self.width is not None and len(fields) != self.width and not self.fits(fields):
                fault = f"{len(fields)} fields, but {self.width} are expected"
                if len(fields) > self.width and self.mark:
                    fault += f" (a name or number that contains {self.mark!r} needs quotes)"
                raise BadRow(f"{fault}: {shown_row(fields)}", self.at(number))
            yield number, fields

    def fits(self, fields: list[str]) -> bool:
        """Whether a row has the table's width, but for empty fields at its end."""
        width = self.width or len(fields)
        return not any(fields[width:]) and (not self.is_spaced or len(fields) >= width)

    def at(self, *numbers: int) -> str:
        """Where the rows with these numbers stand."""
        return self.places.at(*numbers)

    def row(self, position: int) -> Row:
        """This may read up to it, so it is for messages only."""
        return next(islice(self.all_rows(), position, None))

    def place(self, position: int) -> str:
        return self.at(self.row(position)[0])

    def words(self, column: int) -> list[str]:
        """A column's fields; empty where a row ends before it."""
        return [fields[column] if column < len(fields) else "" for _, fields in self.rows()]

    def numbers(self, column: int, what: str, advice: str = "") -> Array:
        """A column as int64 if it holds only integers, else as float64."""
        return self.parse(self.words(column), what, self.place, advice)

    def parse(self, words: Sequence[str], what: str, place: Place, advice: str = "") -> Array:
        """Some of this table's fields as numbers."""
        note = self.notes.append
        return numerals.local(words, what, place, self.decimal, self.mark, note, advice)

    def block(self, columns: range) -> Array | None:
        """Many columns as one array of floats, if there is a quick way to them."""
        return None

    def integers(self, columns: Sequence[int]) -> Array | None:
        """Some columns side by side, if there is a quick way to them as plainly spelt integers."""
        return None

    def coded(self, columns: Sequence[int]) -> tuple[Array, list[str]]:
        """Some columns side by side, as positions in a list of words, which may repeat."""
        codes: dict[str, int] = defaultdict(count().__next__)
        coded = np.fromiter(map(codes.__getitem__, self._row_by_row(columns)), np.int64)
        return coded.reshape(-1, len(columns)), list(codes)

    def _row_by_row(self, columns: Sequence[int]) -> Iterator[str]:
        return (row[c] if c < len(row) else "" for _, row in self.rows() for c in columns)


def trimmed(fields: list[str]) -> list[str]:
    """Without the empty fields at the end."""
    return fields[: next((i + 1 for i in reversed(range(len(fields))) if fields[i]), 0)]


def field_at(fields: list[str], column: int) -> str:
    return fields[column] if column < len(fields) else ""


def shown_row(fields: list[str]) -> str:
    return headings.listing(map(repr, trimmed(fields)), 8)
