"""Draws the sites, links and groups whose failure cuts sinks off, each as large as its harm."""

from __future__ import annotations

from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..graph.links import LinkTable
from ..results.wording import volume_text
from ..text import counted
from .courses import Courses
from .failures import Failures
from .labels import shortened
from .marks import RED
from .overview import Overview
from .rows import Row

if TYPE_CHECKING:
    from .canvas import Canvas

_SHADE = "#f3c4c6"
_PLAIN = 0.06  # the size of one row's failures
_FULL_RANGE = 25  # the worst has size 1 if it does at least this many times the least harm
_STEPS, _LISTED = 50, 3


class Harm:
    """Sizes run from 0 to 1. `dot` is the size of a vertex, in points."""

    def __init__(self, canvas: Canvas, links: LinkTable, courses: Courses, dot: float) -> None:
        self._canvas, self._links, self._courses, self._dot = canvas, links, courses, dot
        self._words = ("bridge", "bridges"), ("cut vertex", "cut vertices")

    def of_row(self, row: Row) -> None:
        """They all do the same harm."""
        cuts = np.array(row.pair.cuts, np.int64).reshape(-1, 3)
        self._cuts(cuts, np.full(len(cuts), _PLAIN))
        self._groups("no path avoids", dict.fromkeys(row.protection.unavoidable, _PLAIN))
        self._groups(row.conflict, dict.fromkeys(row.protection.conflicting, _PLAIN))

    def of_rows(self, overview: Overview, failures: Failures) -> None:
        """The size shows the volume that is cut off, or else the number of rows."""
        if not failures.count:
            return
        if overview.result.question.existing:  # what hits a route need not cut the network
            self._words = ("weak link", "weak links"), ("weak site", "weak sites")
        rows, volume = failures.harm[: failures.count].T
        harm, what = rows, f"{overview.noun}s"
        if volume.any():
            harm, what = volume, f"traffic ({overview.volume_name})"
        root = np.sqrt(np.maximum(harm / harm[harm > 0].min(), 1)) - 1
        sizes = np.round(root / max(root.max(), _FULL_RANGE**0.5 - 1) * _STEPS) / _STEPS
        cuts = failures.cut[: failures.count]
        is_group, is_link = cuts[:, 0] < 0, cuts[:, 2] >= 0
        self._cuts(cuts[~is_group], sizes[~is_group])
        groups = {str(failures[j].group): sizes[j] for j in np.flatnonzero(is_group).tolist()}
        self._groups("groups that cut off", groups)

        worst = [
            f"{shortened(failure.called(overview.result), 60)} cuts off {volume_text(amount)}"
            + (" or more" if failures.is_lower_bound(failure) else "")
            for failure, amount in zip(failures.worst(_LISTED), harm, strict=False)
        ]
        kinds = (~is_group & ~is_link).any(), is_link.any(), is_group.any()
        samples = {
            volume_text(harm[j]): list(compress(self._marks(sizes[j]), kinds))
            for j in (harm.argmin(), np.abs(sizes - sizes.max() / 2).argmin(), harm.argmax())
        }
        title = f"A failure's size shows the {what} that it cuts off:"
        self._canvas.sizes(title, samples, f"Worst: {'; '.join(worst)}.")

    def _marks(self, size: float) -> tuple[dict[str, Any], ...]:
        """The styles of a site, a link and a group."""
        least = max(self._dot / 3, 0.6)
        ring = {"marker": "o", "markerfacecolor": "none", "markeredgecolor": RED}
        across = {"markersize": 1.7 * self._dot + 1 + 32 * size}
        site = ring | across | {"markeredgewidth": least / 2 + 2 * size}
        link = {"color": RED, "linewidth": least + 10 * size}
        return site, link, {"color": _SHADE, "linewidth": 3 * least + 2 + 16 * size}

    def _groups(self, title: str, sizes: dict[str, float]) -> None:
        """Shades their links and sites."""
        if not sizes or (groups := self._links.details.groups) is None:
            return
        label: str | None = f"{title}: {shortened(', '.join(sizes))}"
        for size in set(sizes.values()):
            wanted = np.array([sizes.get(group) == size for group in groups.name])
            edge, sites = (rows[wanted[rows[:, 0]], 1] for rows in (groups.edges, groups.vertices))
            tail, head = self._links.ends(edge)
            tail, head, edge = tail[tail >= 0], head[tail >= 0], edge[tail >= 0]
            width, pieces = (
                self._marks(size)[2]["linewidth"],
                self._courses.pieces(tail, head, edge),
            )
            self._canvas.lines(*pieces, _SHADE, width, label=label, zorder=0.5)
            label = None if len(edge) else label
            self._canvas.dots(sites, _SHADE, width + 2 * self._dot, label=label, zorder=0.5)
            label = None if len(sites) else label

    def _cuts(self, cuts: Array, sizes: Array) -> None:
        """(tail, head, edge) rows."""
        is_link = cuts[:, 2] >= 0
        label: str | None = counted(int(is_link.sum()), *self._words[0])
        if all(map(self._links.id, first := cuts[is_link, 2][:20].tolist())):
            label = f"{label}: {shortened(', '.join(self._links.called(first)))}"
        for size in np.unique(sizes[is_link]):
            pieces = self._courses.pieces(*cuts[is_link & (sizes == size)].T)
            width = self._marks(size)[1]["linewidth"]
            self._canvas.lines(*pieces, RED, width, label=label, zorder=2.5)
            label = None
        label = counted(int((~is_link).sum()), *self._words[1])
        for size in np.unique(sizes[~is_link]):
            ring, sites = self._marks(size)[0], cuts[~is_link & (sizes == size), 0]
            self._canvas.dots(sites, RED, ring.pop("markersize"), label=label, zorder=2.8, **ring)
            label = None
