"""Which points of a map are near which points and lines, in metres on the ground."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .. import limits
from ..arrays import Array, distinct_pairs, offsets_of, owners_of
from ..graph.details import Lines
from .earth import in_space
from .polylines import segments

_STRAIGHT = 1000.0  # metres over which a drawn line is within centimetres of its chord
_MOST_PIECES = 10**6  # beyond one for each segment
_MOST_SEGMENTS = 10**5  # of more, an even sample is held against the other lines


class Projection(NamedTuple):
    """Between degrees and the plane in which a map was drawn."""

    to_plane: Callable[[Array], Array]
    to_degrees: Callable[[Array], Array]


class Ground(NamedTuple):
    """What coordinates mean. Those that are not on the earth are taken as metres."""

    on_earth: bool
    projection: Projection | None = None

    def space(self, points: Array) -> Array:
        """Coordinates in which the straight distance is that on the ground, if it is short."""
        return in_space(points) if self.on_earth else points

    def distance(self, one: Array, other: Array) -> Array:
        return np.linalg.norm(self.space(one) - self.space(other), axis=-1)

    def between(self, start: Array, end: Array, share: Array) -> Array:
        """Points on segments, which are straight where they were drawn."""
        if self.projection:
            start, end = self.projection.to_plane(start), self.projection.to_plane(end)
            return self.projection.to_degrees(start + (end - start) * share[:, None])
        step = end - start
        if self.on_earth:
            step[:, 0] -= 360 * np.round(step[:, 0] / 360)
        points = start + step * share[:, None]
        if self.on_earth:
            points[points[:, 0] < -180, 0] += 360
        return points


class Feet(NamedTuple):
    """Where points are nearest to lines. A point and a line may be there several times."""

    point: Array
    line: Array
    segment: Array
    """The position of its start among the points of all lines."""
    share: Array
    """Of that segment."""
    gap: Array

    def only(self, rows: Array) -> "Feet":
        return Feet._make(column[rows] for column in self)


def close(points: Array, others: Array, reach: float) -> tuple[Array, Array, Array]:
    """For points in space: the positions of all pairs within reach, and the gaps. Nearest first."""
    from scipy.spatial import KDTree

    one, other = (KDTree(each, balanced_tree=False) for each in (points, others))
    if len(points) * len(others) > _MOST_PIECES:
        limits.check_memory(
            300 * int(one.count_neighbors(other, reach)),
            f"finding what lies within {reach:,.0f} m of each line's end",
            "choose a smaller distance or fewer lines",
        )
    pairs = one.sparse_distance_matrix(other, reach, output_type="ndarray")
    pairs = pairs[np.lexsort((pairs["j"], pairs["i"], pairs["v"]))]
    return pairs["i"], pairs["j"], pairs["v"]


def clusters(points: Array, reach: float) -> Array:
    """For each point in space, the first one that it is joined to by steps within reach."""
    distinct, first, inverse = np.unique(points, axis=0, return_index=True, return_inverse=True)
    one, other, _ = close(distinct, distinct, reach)
    while (first[one] > first[other]).any():
        np.minimum.at(first, one, first[other])
    return first[inverse.ravel()]


def side_by_side(lines: Lines, reach: float, ground: Ground) -> tuple[Array, Array]:
    """Pairs of lines, and how far one runs along the other.

    A segment does so if its start, its middle and its end are all within reach of the other line.
    """
    first, owner = segments(lines)
    every = -(-len(first) // _MOST_SEGMENTS)
    first, owner = first[::every], owner[::every]
    start, end, n = lines.points[first], lines.points[first + 1], len(lines.offsets) - 1
    middle = ground.between(start, end, np.full(len(first), 0.5))
    feet = on_lines(np.stack([start, middle, end], axis=1).reshape(-1, 2), lines, reach, ground)
    point, line = distinct_pairs(feet.point, feet.line)
    found, hits = np.unique(point // 3 * n + line, return_counts=True)
    segment, other = np.divmod(found[hits == 3], n)
    is_other = owner[segment] != other
    segment, other = segment[is_other], other[is_other]
    pairs, pair = np.unique(owner[segment] * n + other, return_inverse=True)
    lengths = every * np.bincount(pair, ground.distance(start[segment], end[segment]))
    return np.column_stack(np.divmod(pairs, n)), lengths


def on_lines(points: Array, lines: Lines, reach: float, ground: Ground) -> Feet:
    """Those within reach, nearest first. Segments are cut into short pieces, found in a tree."""
    first, owner = segments(lines)
    size = ground.distance(lines.points[first], lines.points[first + 1])
    spacing = max(min(max(size.mean(), reach), _STRAIGHT), size.sum() / _MOST_PIECES, 1e-12)
    pieces = np.ceil(size / spacing).astype(np.int64).clip(min=1)
    segment = owners_of(pieces + 1)
    share = (np.arange(len(segment)) - offsets_of(pieces + 1)[segment]) / pieces[segment]
    start = first[segment]
    knots = ground.space(ground.between(lines.points[start], lines.points[start + 1], share))
    piece = np.flatnonzero(share < 1)
    step = knots[piece + 1] - knots[piece]
    length = np.linalg.norm(step, axis=1)

    spaced = ground.space(points)
    point, near, _ = close(spaced, knots[piece] + step / 2, length.max() / 2 + reach)
    piece, step = piece[near], step[near]
    offset = spaced[point] - knots[piece]
    along = ((offset * step).sum(axis=1) / (length[near] ** 2).clip(min=1e-300)).clip(0, 1)
    gap = np.linalg.norm(offset - along[:, None] * step, axis=1)
    share = (share[piece] + along / pieces[segment[piece]]).clip(max=1)
    kept = np.flatnonzero(gap <= reach)
    feet = Feet(point, owner[segment[piece]], start[piece], share, gap)
    return feet.only(kept[np.argsort(gap[kept], kind="stable")])
