"""Joins the ends of lines to the sites, ends and lines that they nearly meet.

Near spots merge, the nearest first. Then each vertex cuts the lines that pass near it. Lines that
only cross are never joined, and neither are two sites. The same search, with nothing changed, finds
the near misses to warn of, so the distance that a warning advises is one that joins them.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import option
from ...geometry import nearness
from ...geometry.nearness import Feet, Ground
from ...graph.details import Lines
from ...graph.pairing import codes_of
from ...text import counted
from .ends import Link, Spots

_WIDEST = 4  # times the reach: spots that merge lie this close, so that no chain of them collapses
_LOOP = 10  # times the reach: the least that a line must run to come back to its own end
_LOOSE_METRES = 5.0  # from a dead end, this is near on a map of any scale
_ALONG = 25  # times the reach: lines that cross or part at over 5° are not side by side for so long
_LEAST_ADVICE = 0.09
_EXAMPLES = 3


class Join(NamedTuple):
    gap: float
    spot: int
    other: int
    """A spot, or a line."""


class Joins(NamedTuple):
    root: Array
    """For each spot, the one that it merges into."""
    merges: list[Join]
    feet: Feet
    """One for each cut, nearest first."""


def snapped(spots: Spots, metres: float, notes: list[str]) -> list[list[Link]]:
    """Each link's parts, with their tips exactly at what they are joined to."""
    joins = _joins(spots, np.full(len(spots.points), metres, float))
    notes.append(f"{option('snap', metres)} {_summary(spots, joins)}")
    feet, points = joins.feet, spots.routes.points
    places, vertex = spots.points.copy(), joins.root[feet.point]
    on_line = spots.ground.between(points[feet.segment], points[feet.segment + 1], feet.share)
    for spot, nearest in zip(*np.unique(vertex, return_index=True), strict=True):
        if not spots.names[spot] and spots.ground.distance(places[spot], on_line[nearest]) > 1e-3:
            places[spot] = on_line[nearest]

    cuts = defaultdict(list)
    for i in np.lexsort((feet.share, feet.segment)).tolist():
        segment = feet.segment[i] - spots.routes.offsets[feet.line[i]]
        cuts[int(feet.line[i])].append((int(segment), places[vertex[i]]))
    targets = places[joins.root[spots.of_tip]]
    has_moved = (targets != spots.points[spots.of_tip]).any(axis=2)
    for line, end in np.argwhere(has_moved).tolist():
        if not spots.drawn[line].ends[end]:
            spots.drawn[line].route[-end] = targets[line, end]
    return [
        _parts(link, cuts[line]) if line in cuts else [link]
        for line, link in enumerate(spots.drawn)
    ]


def misses(spots: Spots, snap: float | None) -> Iterator[str]:
    """A warning of what nearly meets, but is not joined."""
    reach = np.full(len(spots.points), spots.near)
    if spots.ground.on_earth:
        reach[spots.tips < 2] = max(spots.near, _LOOSE_METRES)
    root, merges, feet = _joins(spots, reach)
    tried = -1.0 if snap is None else snap  # what is nearer was left apart on purpose
    joins = Joins(root, [join for join in merges if join.gap > tried], feet.only(feet.gap > tried))
    gaps = [join.gap for join in joins.merges] + joins.feet.gap.tolist()
    if not gaps:
        return
    kinds = {
        "ends nearly meet": len(joins.merges),
        "an end or a site lies on the middle of another line": len(joins.feet.gap),
    }
    places = ", and ".join(f"{what} in {counted(n, 'place')}" for what, n in kinds.items() if n)
    advice = option("snap", _rounded_up(max(*gaps, _LEAST_ADVICE)))
    yield f"{places}, without being joined ({_examples(spots, joins)}); {advice} joins them"


def side_by_side(links: list[Link], ground: Ground, snap: float) -> Iterator[str]:
    """A warning of lines that are the same as far as the drawing can tell, though not in points."""
    drawn = [link for link in links if len(link.route) and not link.is_left_out]
    if len(drawn) < 2:
        return
    pairs, lengths = nearness.side_by_side(Lines.of(link.route for link in drawn), snap, ground)
    unit = " m" if ground.on_earth else ""
    found: dict[tuple[int, ...], str] = {}
    for row in np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths > _ALONG * snap)]:
        one, other = (drawn[line] for line in sorted(pairs[row]))
        words = f"{one.where} and {other.where} for {lengths[row]:,.0f}{unit}"
        found.setdefault((one.feature, other.feature), words)
    if found:
        yield (
            f"lines run within {snap:g}{unit} of each other, so that one event can take out both "
            f"({len(found):,} in all): {'; '.join(list(found.values())[:_EXAMPLES])}; "
            f"{option('corridor', snap)} with {option('srlg', True)} keeps such links apart"
        )


def _joins(spots: Spots, reach: Array) -> Joins:
    """Two things are near if they are within the reach of either."""
    root, merges = _merged(spots, reach)
    return Joins(root, merges, _cuts(spots, root, reach))


def _merged(spots: Spots, reach: Array) -> tuple[Array, list[Join]]:
    """Kruskal's algorithm. A set's root is its named spot, or else the one with the most lines."""
    space, n, names = spots.ground.space(spots.points), len(spots.points), spots.names
    one, other, gap = nearness.close(space, space, reach.max())
    is_one_line = np.isin(one * n + other, np.sort(spots.of_tip) @ [n, 1])
    is_near = (one < other) & ~is_one_line & (gap <= np.maximum(reach[one], reach[other]))
    root, low, high, merges = np.arange(n), space.copy(), space.copy(), []
    members: dict[int, list[int]] = {}
    for join in map(Join, gap[is_near].tolist(), one[is_near].tolist(), other[is_near].tolist()):
        a, b = sorted(
            root[[join.spot, join.other]], key=lambda s: (not names[s], -spots.tips[s], s)
        )
        if a == b or names[b]:
            continue
        box = np.minimum(low[a], low[b]), np.maximum(high[a], high[b])
        if (box[1] - box[0]).max() <= _WIDEST * reach.max():
            moved = members.pop(b, [b])
            members.setdefault(a, [a]).extend(moved)
            root[moved], (low[a], high[a]) = a, box
            merges.append(join)
    return root, merges


def _cuts(spots: Spots, root: Array, reach: Array) -> Feet:
    """A line is not cut at its own ends. What the file says of two sites' links is not changed."""
    feet = nearness.on_lines(spots.points, spots.routes, reach.max(), spots.ground)
    vertex = codes_of(spots.names)[root]
    listed = {end for link in spots.drawn if link.is_named for end in link.ends}
    is_listed = np.array([name in listed for name in spots.names])[root[feet.point]]
    is_named = np.array([link.is_named for link in spots.drawn])[feet.line]
    feet = feet.only((feet.gap <= reach[feet.point]) & ~(is_listed & is_named))
    feet = feet.only(_remains(spots, root)[feet.point])
    feet = feet.only(_is_inside(spots, feet, vertex, reach[feet.point, None]))
    nearest = np.unique(vertex[feet.point] * len(spots.drawn) + feet.line, return_index=True)[1]
    return feet.only(np.sort(nearest))


def _remains(spots: Spots, root: Array) -> Array:
    """Whether each spot's vertex has a site, or a line that is kept.

    Any other would go, and leave the lines that it has cut joined to each other.
    """
    is_kept = np.array([not link.is_left_out for link in spots.drawn])
    return np.isin(root, root[np.append(spots.of_site, spots.of_tip[is_kept])])


def _is_inside(spots: Spots, feet: Feet, vertex: Array, reach: Array) -> Array:
    """Whether each foot is away from both of its line's tips."""
    routes, ends = spots.routes, spots.of_tip[feet.line]
    steps = spots.ground.distance(routes.points[:-1], routes.points[1:])
    run = np.append(0, np.cumsum(steps))
    at = run[feet.segment] + feet.share * steps[feet.segment]
    tips = np.column_stack([routes.offsets[feet.line], routes.offsets[feet.line + 1] - 1])
    has_looped = np.abs(run[tips] - at[:, None]) > _LOOP * reach + spots.near
    is_apart = spots.ground.distance(spots.points[ends], spots.points[feet.point, None]) > reach
    is_clear = np.where(vertex[ends] == vertex[feet.point, None], has_looped, is_apart)
    return is_clear[:, 0] & is_clear[:, 1]


def _parts(link: Link, cuts: list[tuple[int, Array]]) -> list[Link]:
    """From the segment and the place of each cut, in order."""
    stops = [(0, link.route[0]), *cuts, (len(link.route) - 2, link.route[-1])]
    parts = []
    for (first, start), (last, end) in pairwise(stops):
        route = np.vstack([start, link.route[first + 1 : last + 1], end])
        route = route[np.append(True, np.diff(route, axis=0).any(axis=1))]
        if len(route) > 1:
            parts.append(replace(link, ends=["", ""], route=route))
    if not parts:
        return [link]
    parts[0].ends[0], parts[-1].ends[1] = link.ends
    return parts


def _summary(spots: Spots, joins: Joins) -> str:
    moved = np.flatnonzero(joins.root != np.arange(len(joins.root)))
    at_sites = sum(int(spots.tips[spot]) for spot in moved if spots.names[joins.root[spot]])
    at_ends, cuts = int(spots.tips[moved].sum()) - at_sites, len(joins.feet.gap)
    lines = counted(len(set(joins.feet.line.tolist())), "line")
    done = {
        f"joins {counted(at_sites, 'end')} to a site": at_sites,
        f"joins {counted(at_ends, 'end')} to another": at_ends,
        f"splits {lines} in {counted(cuts, 'place')}": cuts,
    }
    said = ", and ".join(text for text, count in done.items() if count)
    return f"{said} ({_examples(spots, joins)})" if said else "finds nothing to join"


def _examples(spots: Spots, joins: Joins) -> str:
    """The widest gaps."""
    line_at = np.full(len(spots.points), -1)
    line_at[spots.of_tip] = np.arange(len(spots.drawn))[:, None]

    def called(spot: int) -> str:
        return spots.names[spot] or f"{spots.drawn[line_at[spot]].where} at {spots.called(spot)}"

    feet = joins.feet.only(np.arange(len(joins.feet.gap))[-_EXAMPLES:])
    found = [(gap, called(a), called(b)) for gap, a, b in joins.merges[-_EXAMPLES:]]
    found += (
        (gap, called(spot), spots.drawn[line].where)
        for gap, spot, line in zip(feet.gap, feet.point, feet.line, strict=True)
    )
    unit = " m" if spots.ground.on_earth else ""
    words = [f"{a} is {round(gap, 2):g}{unit} from {b}" for gap, a, b in sorted(found)[::-1]]
    more = ["..."] if len(joins.merges) + len(joins.feet.gap) > _EXAMPLES else []
    return "; ".join(words[:_EXAMPLES] + more)


def _rounded_up(value: float) -> float:
    """To one digit, with a little to spare."""
    value *= 1.01
    step = 10 ** math.floor(math.log10(value))
    return round(math.ceil(value / step) * step, 9)
