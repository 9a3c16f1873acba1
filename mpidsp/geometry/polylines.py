"""Lines of several points: their lengths, their tips, and how their parts follow each other."""

from collections import defaultdict

import numpy as np

from ..arrays import Array, owners_of
from ..graph import Vertices
from ..graph.details import Lines
from .earth import great_circle_km, with_one_dateline

_MOST_PARTS = 500  # that are put in order


def chained(parts: list[Array]) -> list[Array]:
    """The parts as one line, if they follow each other in some order. Else as they are."""
    if len(parts) < 2:
        return parts

    def place(point: Array) -> tuple[float, ...]:
        return tuple(with_one_dateline(point))

    at = defaultdict(list)
    for number, part in enumerate(parts):
        at[place(part[0])].append((number, part))
        at[place(part[-1])].append((number, part[::-1]))
    loose = [point for point, leaving in at.items() if len(leaving) == 1]
    if len(loose) != 2 or any(len(leaving) > 2 for leaving in at.values()):
        return parts
    last, piece = at[loose[0]][0]
    pieces = [piece]
    while (point := place(piece[-1])) != loose[1]:
        last, piece = next(each for each in at[point] if each[0] != last)
        is_cut_at_dateline = piece[0, 0] != pieces[-1][-1, 0]
        pieces.append(piece if is_cut_at_dateline else piece[1:])
    return [np.concatenate(pieces)] if len(pieces) == len(parts) else parts


def in_order(parts: list[Array]) -> list[Array]:
    """Parts with gaps between them: from the loosest tip on, each turned to follow the last."""
    if not 1 < len(parts) <= _MOST_PARTS:
        return parts
    points = with_one_dateline(np.concatenate([part[[0, -1]] for part in parts])) @ [1, 1j]
    gaps, owner = np.abs(points[:, None] - points), np.arange(len(points)) // 2
    gaps[owner[:, None] == owner] = np.inf
    tip, ordered = int(gaps.min(axis=1).argmax()), []
    for _ in parts:
        ordered.append(parts[tip // 2][:: -1 if tip % 2 else 1])
        gaps[:, owner == tip // 2] = np.inf
        tip = int(gaps[tip ^ 1].argmin())
    return ordered


def segments(lines: Lines) -> tuple[Array, Array]:
    """The position of each straight piece's first point, and its line."""
    owner = owners_of(np.diff(lines.offsets))
    first = np.flatnonzero(owner[:-1] == owner[1:])
    return first, owner[first]


def tips(lines: Lines) -> tuple[Array, Array]:
    """The lines that are drawn, and the first and last point of each."""
    drawn = np.flatnonzero(np.diff(lines.offsets))
    return drawn, lines.points[
        np.column_stack([lines.offsets[drawn], lines.offsets[drawn + 1] - 1])
    ]


def lengths(lines: Lines, on_earth: bool) -> Array:
    """In km along great circles, or else in the unit of the coordinates."""
    first, owner = segments(lines)
    x, y = lines.points.T
    if on_earth:
        steps = great_circle_km(Vertices(len(x), x=x, y=y), first, first + 1)
    else:
        steps = np.hypot(x[first + 1] - x[first], y[first + 1] - y[first])
    return np.bincount(owner, steps, len(lines.offsets) - 1).astype(float)
