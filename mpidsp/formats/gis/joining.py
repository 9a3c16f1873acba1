"""Which vertex each end of a line is at: the one that it names, or else the one at its place."""

import numpy as np

from ...errors import InputError, option
from ...geometry import nearness, polylines
from ...geometry.nearness import Ground
from ...geometry.orientation import oriented
from ...graph.details import Lines
from ...graph.pairing import codes_of
from ..features.chart import Map
from . import snapping
from .ends import Link, Point, Spots


def joined(
    links: list[Link], places: dict[str, Point], ground: Ground, snap: float | None, found: Map
) -> list[Link]:
    """With all ends named, and routes that run from tail to head. Adds to `places`."""
    if snap is not None and not 0 <= snap < np.inf:
        raise InputError(f"{option('snap')} must be a distance in metres, not {snap}")
    drawn = [link for link in links if len(link.route)]
    if not drawn:
        return links
    located = _turn(drawn, places, ground)
    if not all(link.is_named for link in drawn):
        found.notes.append("lines that name no ends are joined where their end points meet")
    elif snap is None:
        places |= located | places
        return links
    if snap is not None:
        parts = iter(snapping.snapped(Spots(drawn, places, ground), snap, found.notes))
        links = [part for link in links for part in (next(parts) if len(link.route) else [link])]
        drawn = [link for link in links if len(link.route)]

    spots = Spots(drawn, places, ground)
    idle = _name_ends_by_sites(spots, {end for link in links for end in link.ends})
    found.warnings += snapping.misses(spots, snap)
    if idle:
        found.warnings.append(
            f"{len(idle):,} points are at the end of no line, such as {idle[0]!r}"
        )
    places |= located | places
    called = list(map(spots.called, range(len(spots.points))))
    for link, tips in zip(drawn, spots.of_tip.tolist(), strict=True):
        link.ends = [end or called[spot] for end, spot in zip(link.ends, tips, strict=True)]
    for spot in dict.fromkeys(spots.of_tip.ravel().tolist()):
        places.setdefault(called[spot], tuple(spots.points[spot]))
    return links


def _turn(drawn: list[Link], places: dict[str, Point], ground: Ground) -> dict[str, Point]:
    """Gives the places of the vertices that the lines name."""
    named = [link for link in drawn if any(link.ends)]
    if not named:
        return {}
    names = [end for link in named for end in link.ends]
    tips = polylines.tips(Lines.of(link.route for link in named))[1]
    known = np.array([places.get(name, (np.nan, np.nan)) for name in names])
    ends = codes_of(names)
    is_backward, known = oriented(ends.reshape(-1, 2), tips, known, ground)
    for line in np.flatnonzero(is_backward).tolist():
        named[line].route = named[line].route[::-1]
    return {name: (x, y) for name, (x, y) in zip(names, known[ends].tolist(), strict=True) if name}


def _name_ends_by_sites(spots: Spots, used: set[str]) -> list[str]:
    """A site without a line takes the nearest free end that is near. Gives the sites left over."""
    used = used | {spots.names[spot] for spot in np.flatnonzero(spots.tips).tolist()}
    idle = [site for site, name in enumerate(spots.sites) if name not in used]
    space = spots.ground.space(spots.points)
    sites, ends, _ = nearness.close(space[spots.of_site[idle]], space, spots.near)
    for site, spot in zip(sites.tolist(), ends.tolist(), strict=True):
        name = spots.sites[idle[site]]
        if name not in used and not spots.names[spot]:
            spots.names[spot] = name
            used.add(name)
    return [name for name in spots.sites if name not in used]
