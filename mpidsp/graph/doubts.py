"""What a table is checked for that no single piece of it can tell."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array

_EXAMPLES = 3
_SIEVE = 2**24  # flags, by a digest's last bits


class Repeats(NamedTuple):
    """The rows that are identical to an earlier one."""

    total: int
    examples: list[tuple[int, int]]
    """The first few, each with the last row before it that it repeats."""

    @classmethod
    def of(cls, rows: Array, kind: Array) -> "Repeats":
        """The rows of one kind stand side by side, and ascend."""
        copies = np.flatnonzero(kind[1:] == kind[:-1]) + 1
        shown = copies[np.argsort(rows[copies])[:_EXAMPLES]]
        return cls(len(copies), [(int(rows[i]), int(rows[i - 1])) for i in shown])

    @classmethod
    def among(cls, rows: Array, digests: Array) -> "Repeats":
        """From ascending rows. Most are sieved out first, since sorting values alone is quicker."""
        ordered, is_suspect = np.sort(digests), np.zeros(_SIEVE, bool)
        is_suspect[ordered[1:][ordered[1:] == ordered[:-1]] % _SIEVE] = True
        del ordered
        suspects = np.flatnonzero(is_suspect[digests % _SIEVE])
        suspects = suspects[np.argsort(digests[suspects], kind="stable")]
        return cls.of(rows[suspects], digests[suspects])

    @classmethod
    def merge(cls, parts: Sequence["Repeats"]) -> "Repeats":
        examples = sorted(example for part in parts for example in part.examples)
        return cls(sum(part.total for part in parts), examples[:_EXAMPLES])


class Doubts(ABC):
    """The checks that a stored list with further columns has yet to get."""

    is_silent: bool
    """Whether nobody has said which way the rows run, so that opposite rows are the only hint."""

    @abstractmethod
    def digests(self, rows: slice) -> tuple[Array, Array]:
        """Those of some rows that a path can use, and a 64-bit hash of all that each one says."""

    @abstractmethod
    def remarks(self, repeated: Repeats, has_opposites: bool) -> tuple[list[str], list[str]]:
        """The notes and the warnings. `has_opposites` matters only if the list `is_silent`."""
