"""Lengths of lines, and which points are close to which points and lines."""

from collections import defaultdict
from itertools import product

import numpy as np

from .. import limits
from ..arrays import Array, offsets_of
from ..graph import Vertices
from ..graph.details import Lines
from .earth import EARTH_RADIUS_KM, great_circle_km


def chained(parts: list[Array]) -> list[Array]:
    """The parts as one line, if they follow each other in some order. Else as they are."""
    at = defaultdict(list)
    for number, part in enumerate(parts if len(parts) > 1 else ()):
        at[tuple(part[0])].append((number, part))
        at[tuple(part[-1])].append((number, part[::-1]))
    loose = [point for point, leaving in at.items() if len(leaving) == 1]
    if len(loose) != 2 or any(len(leaving) > 2 for leaving in at.values()):
        return parts
    point, last, pieces = loose[0], -1, [np.array(loose[:1])]
    while point != loose[1]:
        last, piece = next(each for each in at[point] if each[0] != last)
        pieces.append(piece[1:])
        point = tuple(piece[-1])
    return [np.concatenate(pieces)] if len(pieces) > len(parts) else parts


def _segments(lines: Lines) -> tuple[Array, Array]:
    """The position of each straight piece's first point, and its line."""
    owner = np.repeat(np.arange(len(lines.offsets) - 1), np.diff(lines.offsets))
    first = np.flatnonzero(owner[:-1] == owner[1:])
    return first, owner[first]


def lengths(lines: Lines, on_earth: bool) -> Array:
    """In km along great circles, or else in the unit of the coordinates."""
    first, owner = _segments(lines)
    x, y = lines.points.T
    if on_earth:
        steps = great_circle_km(Vertices(len(x), x=x, y=y), first, first + 1)
    else:
        steps = np.hypot(x[first + 1] - x[first], y[first + 1] - y[first])
    return np.bincount(owner, steps, len(lines.offsets) - 1)


def km_per_degree(points: Array) -> Array:
    """East and north, in the middle of the points. That is exact enough to tell what is near."""
    return np.radians(EARTH_RADIUS_KM) * np.array([np.cos(np.radians(points[:, 1].mean())), 1])


def close(points: Array, others: Array, reach: float) -> tuple[Array, Array]:
    """The positions of all pairs that are within reach, nearest first. A grid finds them."""
    side = max(reach, 1e-9 * np.abs(np.concatenate([points, others])).max(initial=1))
    cells, other_cells = ((each // side).astype(np.int64) @ [2**32, 1] for each in (points, others))
    order = np.argsort(other_cells)
    around = cells[:, None] + [x * 2**32 + y for x, y in product((-1, 0, 1), repeat=2)]
    start, stop = (np.searchsorted(other_cells[order], around.ravel() + past) for past in (0, 1))
    limits.check_memory(100 * int((stop - start).sum()), "finding where the lines meet")
    cell, within = _spread(stop - start)
    one, other = cell // 9, order[start[cell] + within]
    distance = np.hypot(*(points[one] - others[other]).T)
    kept = np.flatnonzero(distance <= reach)
    kept = kept[np.argsort(distance[kept], kind="stable")]
    return one[kept], other[kept]


def clusters(points: Array, reach: float) -> Array:
    """For each point, the first one that it is joined to by steps within reach."""
    distinct, first, inverse = np.unique(points, axis=0, return_index=True, return_inverse=True)
    one, other = close(distinct, distinct, reach)
    while (first[one] > first[other]).any():
        np.minimum.at(first, one, first[other])
    return first[inverse.ravel()]


def on_lines(points: Array, lines: Lines, reach: float) -> tuple[Array, Array]:
    """The positions of each point and line that are within reach, perhaps more than once."""
    first, owner = _segments(lines)
    start, step = lines.points[first], lines.points[first + 1] - lines.points[first]
    size = np.hypot(*step.T)
    spacing = max(size.mean(), reach, 1e-12)
    pieces = np.ceil(size / spacing).astype(np.int64)
    segment, piece = _spread(pieces)
    middles = start[segment] + step[segment] * ((piece + 0.5) / pieces[segment])[:, None]
    point, near = close(points, middles, spacing / 2 + reach)
    segment = segment[near]
    offset, step, size = points[point] - start[segment], step[segment], size[segment, None]
    along = (offset * (step / size)).sum(axis=1, keepdims=True).clip(0, size)
    kept = np.hypot(*(offset - along * (step / size)).T) <= reach
    return point[kept], owner[segment[kept]]


def _spread(counts: Array) -> tuple[Array, Array]:
    """(i, j) for every j below counts[i]."""
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(len(index)) - offsets_of(counts)[index]
