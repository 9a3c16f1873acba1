"""The one rule for a row's status, and the counts of rows by status."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..paths.question import Question


class Status(IntEnum):
    """Best first (docs/reading-results.md)."""

    PROTECTED = 0
    PROTECTED_TODAY = 1
    CAN_BE_PROTECTED = 2
    UNDECIDED = 3
    SHARING = 4
    TOO_FEW_PATHS = 5
    CANNOT_BE_PROTECTED = 6
    BEYOND_LIMITS = 7
    UNREACHABLE = 8
    BROKEN = 9

    @property
    def word(self) -> str:
        return self.name.lower().replace("_", " ")


_OF_PAIRS = (
    Status.PROTECTED,
    Status.SHARING,
    Status.TOO_FEW_PATHS,
    Status.UNREACHABLE,
    Status.UNDECIDED,
)
_OF_ROUTES = (
    Status.PROTECTED_TODAY,
    Status.CAN_BE_PROTECTED,
    Status.CANNOT_BE_PROTECTED,
    Status.UNDECIDED,
    Status.BROKEN,
)


def is_disjoint(columns: Mapping[str, Array], k: int) -> Array:
    """Which rows have k paths that share nothing that they should not."""
    shared = columns.get("pairs/shared", 0) + columns.get("pairs/shared_groups", 0)
    return (columns["pairs/found"] == k) & (shared == 0)


class Excess(NamedTuple):
    """For each of some routes in service, whether it is beyond a limit, and its present backup."""

    route: Array
    backup: Array

    @classmethod
    def of(cls, columns: Mapping[str, Array]) -> Excess:
        if "pairs/given_backup_sums" not in columns:
            return cls(*np.zeros((2, len(columns["pairs/found"])), bool))

        def is_beyond(sums: Array) -> Array:
            return np.count_nonzero(np.isfinite(sums) & (sums > columns["pairs/limit"]), axis=1) > 0

        route, backup = columns["pairs/sums"][:, 0], columns["pairs/given_backup_sums"]
        return cls(route=is_beyond(route), backup=is_beyond(backup))


@dataclass(frozen=True, eq=False)
class Grading:
    question: Question
    is_protected_today: Array | None
    """For every row of the result, if the routes in service came with backups. Limits aside."""
    own_limits: Array | None = None
    """For every row, if demands or routes may have lowered the question's."""

    @property
    def goal(self) -> str:
        """What a protected row has."""
        asked = self.question.limit
        if self.own_limits is None or (self.own_limits == [each.value for each in asked]).all():
            return str(self.question)
        # A limit without a value stands for the demands' own.
        return str(self.question._replace(limit=(*asked, asked[0]._replace(value=np.inf))))

    @property
    def statuses(self) -> tuple[Status, ...]:
        """Those that a row can have, in the order in which they are counted."""
        if not self.question.existing:
            return (*_OF_PAIRS, Status.BEYOND_LIMITS) if self.question.limit else _OF_PAIRS
        return _OF_ROUTES[1:] if self.is_protected_today is None else _OF_ROUTES

    @property
    def best(self) -> Status:
        """A row with any other status is listed as unprotected."""
        return self.statuses[0]

    def of(self, columns: Mapping[str, Array], rows: slice | Array) -> Array:
        """The status of each of some rows, from their `pairs/` columns. Later rules win."""
        found, k = columns["pairs/found"], self.question.k
        is_open = ~columns.get("pairs/proven", np.ones(len(found), bool))
        if self.question.existing:
            codes = np.full(len(found), Status.CANNOT_BE_PROTECTED, np.int8)
            codes[is_open] = Status.UNDECIDED
            codes[is_disjoint(columns, k)] = Status.CAN_BE_PROTECTED
            if self.is_protected_today is not None:
                is_protected = self.is_protected_today[rows] & ~Excess.of(columns).backup
                codes[is_protected] = Status.PROTECTED_TODAY
            codes[found == 0] = Status.BROKEN
        else:
            codes = np.full(len(found), Status.TOO_FEW_PATHS, np.int8)
            codes[is_open] = Status.UNDECIDED
            codes[found == k] = Status.SHARING
            codes[is_disjoint(columns, k)] = Status.PROTECTED
            codes[found == 0] = Status.UNREACHABLE
            if self.question.limit:
                is_beyond = (found == 0) & np.isfinite(columns["pairs/shortest"])
                codes[is_beyond] = Status.BEYOND_LIMITS
                codes[is_beyond & is_open] = Status.UNDECIDED
        return codes

    def count(self, columns: Mapping[str, Array], rows: slice | Array) -> Array:
        """How many of those rows have each status."""
        return np.bincount(self.of(columns, rows), minlength=len(Status))


@dataclass(frozen=True, eq=False)
class Tally:
    grading: Grading
    counts: Array
    """By status."""

    def __getitem__(self, status: Status) -> int:
        return int(self.counts[status])

    @property
    def rows(self) -> int:
        return int(self.counts.sum())

    def by_word(self) -> dict[str, int]:
        return {status.word: self[status] for status in self.grading.statuses}

    def describe(self) -> str:
        if self.grading.question.existing:
            return f"{self.of_routes()} (protected: {self.grading.goal})"
        pathless = [each for each in (Status.BEYOND_LIMITS, Status.UNREACHABLE) if self[each]]
        said = [f"{self[Status.PROTECTED]:,} with {self.grading.goal}"]
        if self.grading.question.allow_shared:
            said.append(f"{self[Status.SHARING]:,} with paths that share")
        said.append(f"{self[Status.TOO_FEW_PATHS] + sum(self[s] for s in pathless):,} without")
        if pathless:
            said[-1] += f" ({', '.join(f'{self[each]:,} {each.word}' for each in pathless)})"
        if undecided := self[Status.UNDECIDED]:
            said.append(f"{undecided:,} undecided (no pair found yet)")
        return ", ".join(said)

    def of_routes(self) -> str:
        """The counts with which every answer about routes in service opens."""
        said = [
            f"{self[Status.CAN_BE_PROTECTED]:,} can be protected",
            f"{self[Status.CANNOT_BE_PROTECTED]:,} cannot be",
        ]
        if Status.PROTECTED_TODAY in self.grading.statuses:
            said.insert(0, f"{self[Status.PROTECTED_TODAY]:,} protected today")
        if undecided := self[Status.UNDECIDED]:
            said.append(f"{undecided:,} undecided")
        if broken := self[Status.BROKEN]:
            said.append(f"{broken:,} broken by the outage")
        return ", ".join(said)
