"""The cells of a sheet, a frame or a Parquet file as a table."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, compress
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from .numerals import INTEGER
from .options import ReadOptions
from .table import Places, Row, Table

_LAST_ROWS = 500
_NO_INTEGER = re.compile(rf"(?m)^(?!(?:{INTEGER.pattern})$)")
_COMMA_NUMBER = re.compile(r"\d,\d")
_EITHER_MARK = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


@dataclass(frozen=True)
class RaggedTable(Table):
    """Rows that may differ in length."""

    listed: Sequence[Row]

    def __len__(self) -> int:
        return len(self.listed)

    def all_rows(self) -> Iterator[Row]:
        return iter(self.listed)

    def last_rows(self) -> list[list[str]]:
        return [fields for _, fields in self.listed[-_LAST_ROWS:]]

    def row(self, position: int) -> Row:
        return self.listed[position]

    def part(self, first: int, stop: int | None = None) -> RaggedTable:
        rows = [row for row in self.listed if first <= row[0] and (stop is None or row[0] < stop)]
        return replace(self, listed=rows)

    def without(self, numbers: Collection[int]) -> RaggedTable:
        return replace(self, listed=[row for row in self.listed if row[0] not in numbers])

    def without_copies(self, number: int) -> RaggedTable:
        fields = next(fields for each, fields in self.listed if each == number)
        return replace(self, listed=[row for row in self.listed if row[1] != fields])


@dataclass(frozen=True)
class CellTable(Table):
    """A rectangle of cells. It is kept by column, which is twice as fast for a long frame."""

    row_numbers: Sequence[int]
    columns: Sequence[list[str]]

    @classmethod
    def of(cls, columns: Sequence[Sequence[Any]], decimal: str | None, **facts: Any) -> CellTable:
        """Rows count from 1. `decimal` is the mark of numbers that were typed as text."""
        texts = ("\n".join([cell for cell in each if isinstance(cell, str)]) for each in columns)
        if decimal is None and not any(map(_COMMA_NUMBER.search, texts)):
            decimal = "."
        words = [_words(column, decimal) for column in columns]
        is_filled = list(map(any, zip(*words, strict=True)))
        return cls(range(1, len(is_filled) + 1), words, decimal=decimal, **facts)._only(is_filled)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def all_rows(self) -> Iterator[Row]:
        return zip(self.row_numbers, map(list, zip(*self.columns, strict=True)), strict=True)

    def last_rows(self) -> list[list[str]]:
        return [self.row(position)[1] for position in range(len(self))[-_LAST_ROWS:]]

    def row(self, position: int) -> Row:
        return self.row_numbers[position], [column[position] for column in self.columns]

    def words(self, column: int) -> list[str]:
        is_plain = column < len(self.columns) and not self._spills
        return self.columns[column] if is_plain else super().words(column)

    def integers(self, columns: Sequence[int]) -> Array | None:
        found = []
        for words in map(self.words, columns):
            text = "\n".join(words)
            if text.count("\n") >= len(words) or _NO_INTEGER.search(text):
                return None
            found.append(np.fromstring(text, np.int64, sep="\n"))
        return np.column_stack(found)

    def part(self, first: int, stop: int | None = None) -> CellTable:
        start = bisect_left(self.row_numbers, first)
        rows = slice(start, None if stop is None else bisect_left(self.row_numbers, stop))
        columns = [column[rows] for column in self.columns]
        return replace(self, row_numbers=self.row_numbers[rows], columns=columns)

    def without(self, numbers: Collection[int]) -> CellTable:
        return self._only([number not in numbers for number in self.row_numbers])

    def without_copies(self, number: int) -> CellTable:
        fields = tuple(self.row(self.row_numbers.index(number))[1])
        return self._only([row != fields for row in zip(*self.columns, strict=True)])

    def _row_by_row(self, columns: Sequence[int]) -> Iterator[str]:
        return chain.from_iterable(zip(*map(self.words, columns), strict=True))

    def _only(self, is_kept: list[bool]) -> CellTable:
        columns = [list(compress(column, is_kept)) for column in self.columns]
        return replace(self, row_numbers=list(compress(self.row_numbers, is_kept)), columns=columns)

    @cached_property
    def _spills(self) -> bool:
        return self.width is not None and any(map(any, self.columns[self.width :]))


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


def empty_records(table: Table, count: int, options: ReadOptions) -> list[str]:
    """Blank rows lay out a sheet, but among `count` records they are missing data."""
    last = count + bool(table.has_header)
    if len(table) == last:
        return []
    empty = sorted(set(range(1, last + 1)).difference(number for number, _ in table.all_rows()))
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
    text = str(value).replace("\0", " ")
    if text.isprintable():
        return " ".join(text.split())
    lines = (" ".join(line.split()) for line in text.splitlines())
    return "\n".join(filter(None, lines))


def _words(column: Sequence[Any], decimal: str | None) -> list[str]:
    """A stored number takes the mark of those that were typed, so that one rule reads both."""
    kinds = set(map(type, column))
    if kinds == {int}:
        return list(map(str, column))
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
