"""Which vertex each end of a line is at: the one that it names, or else the one at its place."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...geometry import polylines
from ...graph.details import Lines

_NEAR = 0.01  # of the median line's length
_NEAR_KM = 0.1  # at most
_SAME = 1e-4  # of what is near: a centimetre at most, which allows for rounding

Point = tuple[float, float]


@dataclass
class Link:
    where: str
    ends: list[str]
    """Empty strings, until they are joined, where the file names none."""
    route: Array


def name_at(point: Array | Point) -> str:
    return f"({point[0]:.10g} {point[1]:.10g})"


def join(links: list[Link], places: dict[str, Point], on_earth: bool) -> list[str]:
    """Name all ends, turn routes to run from tail to head, and add to `places`. Gives warnings."""
    drawn = [link for link in links if len(link.route)]
    if not drawn:
        return []
    _turn(drawn, places)
    routes = Lines.of(link.route for link in drawn)
    scale = polylines.km_per_degree(routes.points) if on_earth else np.ones(2)
    near = _NEAR * float(np.median(polylines.lengths(routes, on_earth)))
    near = min(near, _NEAR_KM) if on_earth else near
    tips = np.concatenate([link.route[[0, -1]] for link in drawn])
    if on_earth:
        tips[tips[:, 0] == -180, 0] = 180
    names = [end for link in drawn for end in link.ends]
    unnamed = np.flatnonzero([not name for name in names])

    warnings = []
    if len(unnamed):
        spot = polylines.clusters(tips * scale, near * _SAME).tolist()
        called = {spot[tip]: name for tip, name in enumerate(names) if name}
        spots, sites = sorted(set(spot)), list(places)
        located = np.reshape(list(places.values()), (-1, 2))
        idle = set(sites) - set(names)
        for site, at in zip(
            *polylines.close(located * scale, tips[spots] * scale, near), strict=True
        ):
            if sites[site] in idle and spots[at] not in called:
                called[spots[at]] = sites[site]
                idle.remove(sites[site])
        for tip in unnamed.tolist():
            names[tip] = called.get(spot[tip]) or name_at(tips[spot[tip]])
            drawn[tip // 2].ends[tip % 2] = names[tip]
        loose = list({names[tip]: tip for tip in unnamed.tolist()}.values())
        flat = Lines(routes.offsets, routes.points * scale)
        warnings += _misses(drawn, names, loose, tips * scale, flat, near)
        if idle:
            first = next(site for site in sites if site in idle)
            warnings.append(f"{len(idle):,} points are at the end of no line, such as {first!r}")
    for name, point in zip(names, tips.tolist(), strict=True):
        places.setdefault(name, tuple(point))
    return warnings


def _turn(drawn: list[Link], places: dict[str, Point]) -> None:
    """A vertex that has no point is taken to be where most of its lines have an end."""
    votes: dict[str, Counter[Point]] = defaultdict(Counter)
    for link in drawn:
        for end in filter(None, link.ends):
            votes[end].update(map(tuple, link.route[[0, -1]].tolist()))
    known = dict(places)
    for name, counts in votes.items():
        (point, most), *others = counts.most_common(2)
        if all(count < most for _, count in others):
            known.setdefault(name, point)
    for link in drawn:
        gaps = [
            np.hypot(*(link.route[[0, -1]] - known[end]).T)[::step]
            for end, step in zip(link.ends, (1, -1), strict=True)
            if end in known
        ]
        if sum(gap[1] - gap[0] for gap in gaps) < 0:
            link.route = link.route[::-1]


def _misses(
    drawn: list[Link], names: list[str], loose: list[int], tips: Array, routes: Lines, near: float
) -> list[str]:
    """Ends that are close to a line which they are not joined to."""
    neighbours = {(a, b) for link in drawn for a in link.ends for b in link.ends}
    gaps, middles = {}, {}
    for point, line in zip(*polylines.on_lines(tips[loose], routes, near), strict=True):
        name, link = names[loose[point]], drawn[line]
        if name in link.ends:
            continue
        distance = np.hypot(*(tips[2 * line : 2 * line + 2] - tips[loose[point]]).T)
        other = link.ends[distance.argmin()]
        if distance.min() <= near and (name, other) not in neighbours:
            gaps[frozenset((name, other))] = f"{name} and {other}"
        elif distance.min() > near:
            middles[name] = f"{name} on {link.where}"
    kinds = (
        (gaps, "ends nearly meet but are not joined", "snap them together if they are one site"),
        (middles, "a line ends on the middle of another", "split the other there to join them"),
    )
    return [
        f"{what} in {len(found):,} places, such as {next(iter(found.values()))}; {advice}"
        for found, what, advice in kinds
        if found
    ]


def courses(links: list[Link]) -> list[bytes]:
    """For each line, what it has in common with the same line turned round. Empty if not drawn."""
    return [min(link.route.tobytes(), link.route[::-1].tobytes()) for link in links]


def repeats(links: list[Link], both_ways: bool) -> list[str]:
    """A warning, since two links along one route are no backup for each other."""
    first: dict[bytes, Link] = {}
    pairs = []
    for link, course in zip(links, courses(links), strict=True):
        key = link.route.tobytes() if both_ways else course
        if key and (other := first.setdefault(key, link)) is not link:
            pairs.append(f"{other.where} and {link.where}")
    if not pairs:
        return []
    return [
        f"lines follow exactly the same route in {len(pairs):,} cases, such as {pairs[0]}; "
        "a path and its backup may then lie side by side"
    ]
