"""What `verify` found, and the collection of faults on the way there."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Array

LISTED = 10


class Fault(NamedTuple):
    """Something that is wrong with a result."""

    row: int | None
    """None for a fault of the result as a whole."""
    cause: str
    """What is wrong, in words."""


class Report(NamedTuple):
    """What `verify_result` found. It is the same on any number of ranks."""

    rows: int
    """How many rows the result has."""
    faults: tuple[Fault, ...] = ()
    """The first few, one for each row."""
    faulty_rows: int = 0
    """How many rows have a fault."""
    measured: int = 0
    """Rows whose `shortest`, and whether they have a pair, were found anew."""
    bounded: int = 0
    """Rows for which a certificate shows that no pair is cheaper."""
    walked: int = 0
    """Rows whose paths were followed through the graph."""
    proved: int = 0
    """Rows that had every check, optimality included."""
    confirmed: int = 0
    """Those of them that needed the integer program."""
    undecided: int = 0
    """Rows that the integer program could not settle within its limit."""
    unsampled: int = 0
    """Rows that needed it, but were not in its sample."""
    unproved: int = 0
    """Rows that the result itself does not claim to have proved."""

    @property
    def ok(self) -> bool:
        """Whether no fault was found."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.ok

    @classmethod
    def merge(cls, parts: Iterable[Report]) -> Report:
        """Of reports on different rows."""
        rows, faults, *counts = zip(cls(0), *parts, strict=True)
        first = tuple(sorted(fault for some in faults for fault in some)[:LISTED])
        return cls(sum(rows), first, *map(sum, counts))


class Findings:
    """The faults in a block of rows. Of a row's, the first is kept: the rest may follow from it."""

    def __init__(self, block: slice) -> None:
        self._start = block.start
        self._is_faulty = np.zeros(block.stop - block.start, bool)
        self._faults: list[Fault] = []

    def add(self, rows: Array, bad: Array, describe: Callable[[int], str]) -> None:
        """Where `bad[i]` holds, row `rows[i]` has the fault `describe(i)`."""
        if not bad.any():
            return
        items = np.flatnonzero(bad & ~self._is_faulty[rows - self._start])
        fresh, firsts = np.unique(rows[items], return_index=True)
        self._is_faulty[fresh - self._start] = True
        found = (Fault(int(rows[i]), describe(i)) for i in items[firsts[:LISTED]].tolist())
        self._faults = sorted([*self._faults, *found])[:LISTED]

    def compare(self, rows: Array, claimed: Array, true: Array, cause: str) -> None:
        """Where the two differ, the row has the fault `cause`, filled in with both."""
        self.add(rows, claimed != true, lambda i: cause.format(claimed[i], true[i]))

    def add_one(self, row: int, cause: str) -> None:
        self.add(np.array([row]), np.array([True]), lambda _: cause)

    def is_faulty(self, row: int) -> bool:
        return bool(self._is_faulty[row - self._start])

    def report(self, *checked: int) -> Report:
        """`checked` are the report's counts, from `measured` on."""
        rows, faulty = len(self._is_faulty), int(self._is_faulty.sum())
        return Report(rows, tuple(self._faults), faulty, *checked)
