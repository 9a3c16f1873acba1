"""What is said of some chosen rows as a whole. It is found in bounded memory."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..results.batches import pair_columns
from ..results.data import ResultData
from ..results.status import Status, Tally
from ..results.wording import starts
from ..text import printable


@dataclass(frozen=True, eq=False)
class Overview:
    result: ResultData
    runs: Sequence[range]

    @cached_property
    def tally(self) -> Tally:
        grading, counts = self.result.grading, np.zeros(len(Status), np.int64)
        for rows, columns in pair_columns(self.result, self.runs):
            counts += grading.count(columns, rows)
        return Tally(grading, counts)

    @property
    def has_sources(self) -> bool:
        """Whether the rows have several."""
        return len(self._end_sources) > 1

    @property
    def origin(self) -> tuple[int, ...]:
        """Where the paths start, if that is the same for all rows."""
        return starts(self.result, *self._end_sources) if len(self._end_sources) == 1 else ()

    @property
    def noun(self) -> str:
        """What to call a row."""
        if self.result.question.existing:
            return "route"
        return "row" if self.has_sources or self.has_own_limits else "sink"

    @cached_property
    def has_own_limits(self) -> bool:
        """Whether a row has limits of its demand's. Several rows may then have the same ends."""
        asked = [limit.value for limit in self.result.question.limit]
        parts = pair_columns(self.result, self.runs if asked else [])
        return any((columns["pairs/limit"] != asked).any() for _, columns in parts)

    @property
    def failure_caveat(self) -> str | None:
        return self.failure_caveat_for(self.noun, "path")

    def failure_caveat_for(self, noun: str, path: str) -> str | None:
        """What the count of the rows that a failure cuts off does not show."""
        question, tally = self.result.question, self.tally
        is_settled = tally.rows == tally[Status.PROTECTED] + tally[Status.UNREACHABLE]
        if not question.limit or question.existing or is_settled:
            return None
        return (
            f"Failures count only for {noun}s that have a {path}. "
            "Where there is a way round one, it may exceed the limits."
        )

    @property
    def volume_name(self) -> str | None:
        """None unless the demands have volumes."""
        demands = self.result.demands
        return printable(demands.volume_name) if demands and demands.volume is not None else None

    @cached_property
    def _end_sources(self) -> set[int]:
        """Those of the first row and the last."""
        if not self.runs or not self.runs[0]:
            return set()
        sources = self.result.datasets["pairs/source"]
        ends = np.array([sources[self.runs[0].start], sources[self.runs[-1].stop - 1]])
        self.result.require_vertices({"pairs/source": ends}, "pairs/source")
        return set(ends.tolist())


def worst_rows(result: ResultData, runs: Sequence[range], most: int = 5) -> list[int]:
    """The rows whose k paths cost most for their shortest path, worst first."""
    rows, ratios = np.empty(0, np.int64), np.empty(0)
    for numbers, columns in pair_columns(result, runs):
        ratio = stretch(columns["pairs/cost"], columns["pairs/shortest"], result.k)
        worse = np.flatnonzero(ratio > (ratios[-1] if len(ratios) == most else 1 + 1e-12))
        rows, ratios = np.append(rows, numbers[worse]), np.append(ratios, ratio[worse])
        order = np.argsort(-ratios, kind="stable")[:most]
        rows, ratios = rows[order], ratios[order]
    return rows.tolist()


def stretch(cost: Array, shortest: Array, k: int) -> Array:
    """The mean cost of k paths over that of the shortest; NaN where there are fewer."""
    with np.errstate(all="ignore"):
        ratio = np.where(cost == 0, 1, cost / k / shortest)
    return np.where(np.isfinite(cost), ratio, np.nan)
