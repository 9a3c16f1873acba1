"""The lines of a text as a table.

`all_rows` defines what a table holds, with each row's line. Where every row is regular, NumPy's
compiled reader gives the same columns several times sooner; on any doubt the rows decide.
"""

from __future__ import annotations

import csv
import re
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from heapq import merge
from itertools import chain, count, islice
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError
from . import numerals
from .table import SAMPLE_ROWS, SHORT_ROWS, Places, Row, Table, field_at

NO_COMMENT = "(?!)"
"""A pattern that no line starts with."""

_FIELD_CHARACTERS = 2**24  # the csv module's own limit is too low for a road's geometry
_NARROW = 4  # columns of numbers that are worth keeping, though some may not be asked for
_BATCH_CELLS = 2**22  # that are read as words in one pass
_NEAR_END = 2**14  # characters
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')


@dataclass(frozen=True)
class TextTable(Table):
    """The lines of `text` from `first_line` on, without comments and blank rows."""

    text: str
    delimiter: str | None = None
    """None for runs of white space."""
    first_line: int = 1
    comment: str = "[#%]"
    """A pattern for the start of a line that is no row."""
    has_named_parts: bool = False
    """Whether lines such as [PIPES] divide the text."""
    _batch: dict[int, list[str]] = field(default_factory=dict, init=False, compare=False)

    def __len__(self) -> int:
        if '"' in self._body and self._load({}) is None:
            return sum(1 for _ in self.rows())
        return self._line_count

    @property
    def mark(self) -> str | None:
        return self.delimiter

    @property
    def is_spaced(self) -> bool:
        return self.delimiter is None

    def all_rows(self) -> Iterator[Row]:
        skipped = re.compile(self._skipped).fullmatch
        above = re.match(rf"(?:.*\n){{{self.first_line - 1}}}", self.text)
        numbered = enumerate(_lines(self.text, above.end()) if above else (), self.first_line)
        lines = ((number, line) for number, line in numbered if not skipped(line))
        return split(lines, self.delimiter, self.places)

    def last_rows(self) -> list[list[str]]:
        start = max(self._body.rfind("\n", 0, -_NEAR_END), 0)
        lines = self._body[start:].split("\n")[1:]
        return [fields_of(line, self.delimiter) for line in lines]

    def part(self, first: int, stop: int | None = None) -> TextTable:
        text = self.text if stop is None else "\n".join(self.text.split("\n", stop)[: stop - 1])
        return replace(self, text=text, first_line=first)

    def without(self, numbers: Collection[int]) -> TextTable:
        lines, starts = self.text.split("\n"), [number for number, _ in self.all_rows()]
        for start, stop in zip(starts, [*starts[1:], len(lines) + 1], strict=False):
            if start in numbers:
                lines[start - 1 : stop - 1] = [""] * (stop - start)
        return replace(self, text="\n".join(lines))

    def without_copies(self, number: int) -> TextTable:
        line = re.escape(next(islice(_lines(self.text), number - 1, None)).strip())
        return replace(self, comment=rf"{self.comment}|{line}[^\S\n]*(?![^\n])")

    def comments(self) -> Iterator[tuple[int, str]]:
        line, offset = 1, 0
        signs = [sign for sign in "#%" if sign in self.text and re.match(self.comment, sign)]
        searches = (re.finditer(rf"{sign}(?<![^\n]{sign}).*", self.text) for sign in signs)
        for found in merge(*searches, key=re.Match.start):
            line, offset = line + self.text.count("\n", offset, found.start()), found.start()
            yield line, found[0]

    def place(self, position: int) -> str:
        lines = self.text.count("\n") + (not self.text.endswith("\n"))
        if self.first_line + self._line_count == lines + 1 and '"' not in self._body:
            return self.at(self.first_line + position)
        return super().place(position)

    def words(self, column: int) -> list[str]:
        """A pass costs much the same for any number of columns, so it takes the neighbours too."""
        if column not in self._batch:
            rows = self._line_count
            size = _BATCH_CELLS // rows if 0 < rows <= SHORT_ROWS else 1
            first = column - column % size
            columns = range(first, max(column + 1, min(first + size, self.width or 0)))
            self._batch.clear()
            self._batch.update(zip(columns, self._words(columns), strict=True))
        return self._batch[column]

    def _words(self, columns: range) -> list[list[str]]:
        if (loaded := self._load(dict.fromkeys(columns, object))) is not None:
            return [list(map(str.strip, loaded[f"f{c}"].tolist())) for c in columns]
        rows = [fields[columns.start : columns.stop] for _, fields in self.rows()]
        return [[field_at(row, c) for row in rows] for c in range(len(columns))]

    def numbers(self, column: int, what: str, advice: str = "") -> Array:
        dtypes = (np.int64, np.float64) if self.has_points else (np.int64,)
        for dtype in dtypes if column not in self._batch else ():
            loaded = self._load({column: dtype})
            if loaded is not None and not self._overflows(loaded[f"f{column}"]):
                return np.ascontiguousarray(loaded[f"f{column}"])
        return super().numbers(column, what, advice)

    def block(self, columns: range) -> Array | None:
        loaded = self._load(dict.fromkeys(columns, np.float64)) if self.has_points else None
        if loaded is None:
            return None
        values = np.column_stack([loaded[f"f{column}"] for column in columns])
        return None if self._overflows(values) else values

    def integers(self, columns: Sequence[int]) -> Array | None:
        loaded = self._load(dict.fromkeys(columns, np.int64))
        if loaded is None:
            return None
        gap = rf'[\s"{re.escape(self.delimiter or "")}]'
        for sign, rest in (("0", r"\d"), ("+", ""), ("-", "0")):
            starts = f"{re.escape(sign)}(?<={gap}.)"
            if sign in self._body and re.search(starts + rest, self._body):
                return None
        return np.column_stack([loaded[f"f{column}"] for column in columns])

    def coded(self, columns: Sequence[int]) -> tuple[Array, list[str]]:
        codes: dict[str, int] = defaultdict(count().__next__)
        loaded = self._load(dict.fromkeys(columns, np.int64), codes.__getitem__)
        if loaded is None:
            return super().coded(columns)
        coded = np.column_stack([loaded[f"f{column}"] for column in columns])
        return coded, list(map(str.strip, codes))

    def _overflows(self, values: Array) -> bool:
        return bool(np.isinf(values).any() and re.search(r"\d{309}|[eE]\+?\d{3}", self._body))

    @property
    def _skipped(self) -> str:
        """A pattern for a whole line that is blank or a comment."""
        empty_fields = rf'|{re.escape(self.delimiter)}|""' if self.delimiter else ""
        if self.delimiter and self.delimiter.isspace():
            empty_fields = '|""'
        # Looking for a digit first rules out most lines at once.
        return rf"(?![0-9])(?:[^\S\n]*(?:{self.comment}).*|(?:[^\S\n]{empty_fields})*)"

    @cached_property
    def _body(self) -> str:
        """The rows' lines, each after a line feed."""
        lines = self.text.split("\n", self.first_line - 1)
        body = "\n" + lines[-1] if len(lines) == self.first_line else ""
        return re.sub(rf"\n(?:{self._skipped})(?![^\n])", "", body)

    @cached_property
    def _line_count(self) -> int:
        return self._body.count("\n")

    @cached_property
    def _narrow(self) -> Any:
        """All numbers of a narrow table in one pass, if they are like those of its first rows."""
        sample = [fields for _, fields in islice(self.rows(), SAMPLE_ROWS)]
        dtypes: dict[int, Any] = {}
        for column, words in enumerate(zip(*sample, strict=False)):
            if all(map(str.isdecimal, words)):
                dtypes[column] = np.int64
            elif all(word.replace(".", "", 1).isdecimal() for word in words):
                dtypes[column] = np.float64
        return self._load_anew(dtypes, None) if 1 < len(dtypes) <= _NARROW else None

    def _load(self, dtypes: dict[int, Any], converter: Any = None) -> Any:
        """The chosen columns as fields "f0", "f1" and so on, or None if the table is irregular."""
        narrow = self._narrow if dtypes and converter is None else None
        if narrow is not None and all(
            c < len(narrow.dtype) and narrow.dtype[c] == dtype for c, dtype in dtypes.items()
        ):
            return narrow
        return self._load_anew(dtypes, converter)

    def _load_anew(self, dtypes: dict[int, Any], converter: Any) -> Any:
        body, rows = self._body, self._line_count
        if not rows or ('"' in body and not self._has_plain_quotes):
            return None
        first = fields_of(next(_lines(body, 1)), self.delimiter)
        width = len(first) if self.width is None else self.width
        if max(dtypes, default=0) >= len(first) or (len(first) < width and not self.delimiter):
            return None
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error")  # older NumPy only warns as it cuts 1.5 to 1
                loaded = np.loadtxt(
                    _lines(body, 1),
                    [(f"f{column}", dtypes.get(column, "U1")) for column in range(len(first))],
                    comments=None,
                    delimiter=self.delimiter,
                    converters=converter and dict.fromkeys(dtypes, converter),
                    quotechar='"',
                    encoding=None,
                    ndmin=1,
                )
        except (ValueError, Warning):
            return None
        spills = any((loaded[f"f{column}"] != "").any() for column in range(width, len(first)))
        return None if spills or len(loaded) != rows else loaded

    @cached_property
    def _has_plain_quotes(self) -> bool:
        """Whether quotes only ever enclose whole fields on one line, which all readers agree on."""
        if self.delimiter is None:
            return False
        gap = re.escape(self.delimiter) + r"\n"
        return '"' not in re.sub(rf'"(?<=[{gap}]")[^"\n]*"(?![^{gap}])', "", self._body)


def fields_of(line: str, delimiter: str | None) -> list[str]:
    """Of a line on its own."""
    try:
        return next(split([(0, line)], delimiter, Places()))[1]
    except InputError:  # the quote closes on a later line, or under another delimiter
        return line.split(delimiter)


def split(lines: Iterable[tuple[int, str]], delimiter: str | None, places: Places) -> Iterator[Row]:
    """Numbered lines as rows. A delimited field in quotes may run over several lines."""
    if delimiter is None:
        for number, line in lines:
            if '"' in line:
                yield number, [bare or quoted.strip() for quoted, bare in _WORD.findall(line)]
            else:
                yield number, line.split()
        return
    pending: list[int] = []

    def feed() -> Iterator[str]:
        for number, line in lines:
            pending.append(number)
            yield line + "\n"
        if pending:
            raise InputError("a quotation mark is opened but never closed", places.at(pending[0]))

    csv.field_size_limit(max(csv.field_size_limit(), _FIELD_CHARACTERS))
    try:
        for fields in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True):
            yield pending[0], list(map(str.strip, fields))
            pending.clear()
    except csv.Error:
        fault = "a field is too long; is a quote left open?"
        raise InputError(fault, places.at(pending[0])) from None


def _lines(text: str, start: int = 0) -> Iterator[str]:
    parts = numerals.blocks(text, start, len(text))
    return chain.from_iterable(block.split("\n") for block in parts)
