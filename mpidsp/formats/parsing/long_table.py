"""A table whose opening is text, and whose other rows are plain numbers that were read already.

The rules of every table find the header, the comments and the columns in the opening. Where they
ask for something that only the whole text could tell, they get `NotPlain`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NoReturn

import numpy as np

from ...arrays import Array
from .table import Table

WIDEST = 8
"""A table with more columns may be a matrix."""


class NotPlain(Exception):
    """The file has to be read whole. The message says why."""


@dataclass(frozen=True)
class LongTable(Table):
    """`text` ends with a line feed. Each further line is one row, and `rows` leaves them out."""

    rest: Sequence[Array] = ()
    """The columns of the further rows. Integers were in their shortest spelling."""

    @classmethod
    def of(cls, opening: Table, rest: Sequence[Array]) -> "LongTable":
        if "{" in opening.text:
            raise NotPlain("its rows may hold dictionaries")
        given = {field.name: getattr(opening, field.name) for field in fields(opening)}
        return cls(**given, rest=rest)

    def __len__(self) -> int:
        return super().__len__() + len(self.rest[0])

    def place(self, row: int) -> str:
        further = row - super().__len__()
        if further < 0:
            return super().place(row)
        line = self.text.count("\n") + 1 + further
        return f"line {line}"

    def words(self, column: int) -> list[str]:
        return [*super().words(column), *map(str, self._integers(column).tolist())]

    def numbers(self, column: int, what: str, advice: str = "") -> Array:
        further = self._further(column) if self._has_points else self._integers(column)
        return np.concatenate([super().numbers(column, what, advice), further])

    def integers(self, columns: Sequence[int]) -> Array | None:
        opening = super().integers(columns)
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
