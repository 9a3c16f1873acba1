"""The one failure analysis: the harm that each site, link and risk group does, worst first.

The harm is the rows that a part cuts off. A route in service is not rerouted, so there it is the
routes that the part hits. Both count only for the kinds of part that the question examines: links,
sites for vertex-disjoint paths, and groups with `srlg`. `losses.py` does the counting.

Failures are ranked by the volume of their harm, and then by its rows. Where the paths are followed,
sites and groups that do no such harm come after, by what they hit.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array, distinct
from ..results.data import ResultData
from ..results.demands import tidy
from ..results.records import Cut
from ..results.wording import failure_name
from ..text import printable
from .losses import LossCounter, Losses
from .parts import Parts


class Loss(NamedTuple):
    rows: int
    volume: float


class Failure(NamedTuple):
    part: int
    cut: Cut | None
    """None for a group."""
    group: str | None
    harm: Loss
    cut_off: Loss
    """For a group this is a lower bound, since not every row is searched for such groups."""
    hit: Loss
    """Nothing, unless the paths were followed."""

    def called(self, result: ResultData) -> str:
        if self.cut is None:
            return f"group {printable(self.group or '')}"
        return failure_name(result, self.cut)


class Failures:
    """The arrays have an entry for each part that cuts off or hits a row, worst first.

    `harm`, `cut_off` and `hit` each have a column of rows and one of volumes.
    """

    def __init__(
        self,
        result: ResultData,
        runs: Sequence[range],
        *,
        tree_vertices: float = math.inf,
        path_steps: float = 0,
    ) -> None:
        """The two budgets limit how much of a compact result's trees, and of the paths, is read."""
        self.parts = parts = Parts(result)
        counter, existing = LossCounter(result, parts), result.question.existing
        cut_off, hit = counter.cut_off(runs, tree_vertices), Losses.none()
        if existing or path_steps:
            hit = counter.hit(runs, math.inf if existing else path_steps)
        self._is_of_routes = existing
        self.stopped_at, self.followed = counter.stopped_at, counter.followed

        part = distinct(np.append(cut_off.part, hit.part))
        cut = np.empty((len(part), 3), np.int64)
        for losses in (hit, cut_off):
            cut[part.searchsorted(losses.part)] = losses.cut
        cuts_off, hits = _spread(cut_off, part), _spread(hit, part)
        harm = hits * parts.is_examined(part)[:, None] if existing else cuts_off
        is_harmful = harm[:, 0] > 0
        otherwise = np.where(is_harmful[:, None], 0, hits)
        links_first = np.where(parts.is_link(part), 0, np.where(parts.is_site(part), 2, 1))
        order = np.lexsort((part, links_first, *-otherwise.T, *-harm.T))

        self.part, self.cut = part[order], cut[order]
        self.harm, self.cut_off, self.hit = harm[order], cuts_off[order], hits[order]
        self.count = int(is_harmful.sum())
        """How many do harm. These come first."""

    def worst(self, most: int | None = None) -> Iterator[Failure]:
        """Those that do harm."""
        return map(self.__getitem__, range(self.count)[:most])

    def is_lower_bound(self, failure: Failure) -> bool:
        """Whether it may do more harm than was counted."""
        return failure.cut is None and not self._is_of_routes

    def listed(self) -> Array:
        """Their positions, and those of the other sites and groups that may cut a row off."""
        is_avoidable = self.parts.is_examined(self.part) & (self.cut[:, 0] >= 0)
        return np.flatnonzero((self.harm[:, 0] > 0) | (self.cut_off[:, 0] > 0) | ~is_avoidable)

    def __getitem__(self, position: int) -> Failure:
        part, cut = int(self.part[position]), Cut(*self.cut[position].tolist())
        is_group = cut.tail < 0
        return Failure(
            part=part,
            cut=None if is_group else cut,
            group=self.parts.group_names[part - self.parts.first_group] if is_group else None,
            harm=_loss(self.harm[position]),
            cut_off=_loss(self.cut_off[position]),
            hit=_loss(self.hit[position]),
        )


def _spread(losses: Losses, parts: Array) -> Array:
    """(rows, volume) for each of these parts."""
    table, places = np.zeros((len(parts), 2)), parts.searchsorted(losses.part)
    table[places, 0] = losses.rows
    if losses.volume.any():
        table[places, 1] = list(map(tidy, losses.volume.tolist()))
    return table


def _loss(entry: Array) -> Loss:
    return Loss(rows=int(entry[0]), volume=float(entry[1]))
