"""A table that has an opening, and further rows of plain numbers that were read already.

The rules of every table find the header, the comments and the columns in the opening. Where they
ask for something that only the whole file could tell, they get `NotPlain`.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from ...arrays import Array
from .table import Row, Table

WIDEST = 8
"""A table with more columns may be a matrix."""


class NotPlain(Exception):
    """The file has to be read whole. The message says why."""


@dataclass(frozen=True)
class LongTable(Table):
    """`all_rows` gives only those of the opening."""

    opening: Table
    rest: Sequence[Array]
    """The columns of the further rows. Integers were in their shortest spelling."""
    first_further: int
    """The number of the first of them."""

    @classmethod
    def of(cls, opening: Table, rest: Sequence[Array], first_further: int) -> LongTable:
        facts = ("decimal", "places", "has_header", "notes")
        return cls(opening, rest, first_further, **{name: getattr(opening, name) for name in facts})

    def __len__(self) -> int:
        return len(self._opening) + len(self.rest[0])

    @cached_property
    def _opening(self) -> Table:
        return replace(self.opening, width=self.width)

    @property
    def mark(self) -> str | None:
        return self.opening.mark

    @property
    def is_spaced(self) -> bool:
        return self.opening.is_spaced

    def all_rows(self) -> Iterator[Row]:
        return self.opening.all_rows()

    def last_rows(self) -> list[list[str]]:
        return [[str(column[-1]) for column in self.rest]]

    def comments(self) -> Iterator[tuple[int, str]]:
        return self.opening.comments()

    def part(self, first: int, stop: int | None = None) -> LongTable:
        return replace(self, opening=self.opening.part(first, stop))

    def without(self, numbers: Collection[int]) -> NoReturn:
        raise NotPlain("some of its rows are no links")

    def without_copies(self, number: int) -> LongTable:
        return replace(self, opening=self.opening.without_copies(number))

    def place(self, position: int) -> str:
        further = position - len(self._opening)
        return (
            self._opening.place(position) if further < 0 else self.at(self.first_further + further)
        )

    def words(self, column: int) -> list[str]:
        return [*self._opening.words(column), *map(str, self._integers(column).tolist())]

    def numbers(self, column: int, what: str, advice: str = "") -> Array:
        further = self._further(column) if self.has_points else self._integers(column)
        return np.concatenate([self._opening.numbers(column, what, advice), further])

    def integers(self, columns: Sequence[int]) -> Array | None:
        opening = self._opening.integers(columns)
        if opening is None:
            return None
        whole = np.empty((len(self), len(columns)), np.int64, order="F")
        whole[: len(opening)] = opening
        for position, column in enumerate(columns):
            whole[len(opening) :, position] = self._integers(column)
        return whole

    def parse(self, *_: Any, **__: Any) -> NoReturn:
        raise NotPlain("its first rows hold more than plain numbers")

    def coded(self, columns: Sequence[int]) -> NoReturn:
        raise NotPlain("its vertices are not all plain integers")

    def block(self, columns: range) -> NoReturn:
        raise NotPlain("it is like a matrix")

    def _further(self, column: int) -> Array:
        if self.width != len(self.rest):
            raise NotPlain("its rows differ in length")
        return self.rest[column]

    def _integers(self, column: int) -> Array:
        if self._further(column).dtype.kind != "i":
            raise NotPlain(f"column {column + 1} does not hold integers")
        return self.rest[column]


def narrowed(values: Array) -> Array:
    """Integers in 32 bits, if they fit."""
    fits = values.dtype.kind == "i" and values.min() >= 0 and values.max() < 2**31
    return values.astype(np.int32 if fits else values.dtype)
