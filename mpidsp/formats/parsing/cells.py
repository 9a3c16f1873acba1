"""The cells of a sheet, a frame or a Parquet file as a table."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from .base_table import SAMPLE_ROWS, BaseTable, Places, Row
from .numerals import INTEGER
from .options import ReadOptions

_COMMA_NUMBER = re.compile(r"\d,\d")
_EITHER_MARK = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


@dataclass(frozen=True)
class CellTable(BaseTable):
    listed: Sequence[Row]

    @classmethod
    def of(cls, columns: Sequence[Sequence[Any]], decimal: str | None, **facts: Any) -> CellTable:
        """Rows count from 1. `decimal` is the mark of numbers that were typed as text."""
        texts = ({cell for cell in column if isinstance(cell, str)} for column in columns)
        if decimal is None and not any(any(map(_COMMA_NUMBER.search, each)) for each in texts):
            decimal = "."
        rows = zip(*(_words(column, decimal) for column in columns), strict=True)
        listed = [(number, list(row)) for number, row in enumerate(rows, 1) if any(row)]
        return cls(listed, decimal=decimal, **facts)

    def __len__(self) -> int:
        return len(self.listed)

    def all_rows(self) -> Iterator[Row]:
        return iter(self.listed)

    def last_rows(self) -> list[list[str]]:
        return [fields for _, fields in self.listed[-10 * SAMPLE_ROWS :]]

    def row(self, position: int) -> Row:
        return self.listed[position]

    def integers(self, columns: Sequence[int]) -> Array | None:
        words = [self.words(column) for column in columns]
        if not all(all(map(INTEGER.fullmatch, each)) for each in words):
            return None
        return np.column_stack([np.fromiter(map(int, each), np.int64, len(each)) for each in words])

    def part(self, first: int, stop: int | None = None) -> CellTable:
        rows = [row for row in self.listed if first <= row[0] and (stop is None or row[0] < stop)]
        return replace(self, listed=rows)

    def without(self, numbers: Collection[int]) -> CellTable:
        return replace(self, listed=[row for row in self.listed if row[0] not in numbers])

    def without_copies(self, number: int) -> CellTable:
        fields = next(fields for each, fields in self.listed if each == number)
        return replace(self, listed=[row for row in self.listed if row[1] != fields])


def of_records(
    titles: Sequence[str] | None,
    columns: Sequence[Sequence[Any]],
    labels: Sequence[Any],
    options: ReadOptions,
) -> CellTable:
    """The columns of a frame or a Parquet file, whose rows go by their `labels`."""
    above = 0 if titles is None else 1
    if titles is not None:
        columns = [[title, *column] for title, column in zip(titles, columns, strict=True)]

    def label(number: int) -> object:
        return labels[number - 1 - above] if number > above else "of titles"

    places = Places("row", label=label)
    return CellTable.of(columns, options.decimal, places=places, has_header=titles is not None)


def empty_records(table: CellTable, count: int, options: ReadOptions) -> list[str]:
    """Blank rows lay out a sheet, but among `count` records they are missing data."""
    last = count + bool(table.has_header)
    if len(table) == last:
        return []
    empty = sorted(set(range(1, last + 1)).difference(number for number, _ in table.listed))
    if not options.skip_bad_rows:
        fault = f"every value is missing; {option('skip_bad_rows', True)} leaves such rows out"
        raise InputError(fault, table.at(empty[0]))
    return [f"{table.at(*empty)}: every value is missing, so {len(empty):,} in all are skipped"]


def word(value: Any) -> str:
    """A cell as text, in which lines stay apart. A number reads back exactly."""
    if isinstance(value, float):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    if isinstance(value, list | set):
        return "|".join(map(word, value))
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    lines = (" ".join(line.split()) for line in str(value).replace("\0", " ").splitlines())
    return "\n".join(filter(None, lines))


def _words(column: Sequence[Any], decimal: str | None) -> list[str]:
    """A stored number takes the mark of those that were typed, so that one rule reads both."""
    kinds = set(map(type, column))
    if kinds <= {str, int}:  # names repeat
        spelt = {cell: word(cell) if type(cell) is str else str(cell) for cell in set(column)}
        return list(map(spelt.__getitem__, column))
    if decimal == ".":
        return list(map(word, column))
    return [_numeral(cell, decimal) if isinstance(cell, float) else word(cell) for cell in column]


def _numeral(number: float, decimal: str | None) -> str:
    text = word(number)
    if decimal is None and _EITHER_MARK.fullmatch(text):
        return text + "0"  # 1.2340 cannot be taken for thousands
    return text.replace(".", decimal or ".")
