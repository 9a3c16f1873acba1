"""The ends of a map's lines, and the spots at which they and the sites lie."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...geometry import nearness, polylines
from ...geometry.nearness import Ground
from ...graph.details import Lines

_NEAR = 0.01  # of the median line's length
_NEAR_METRES = 100.0  # at most
_SAME = 1e-4  # of what is near: a centimetre at most, which allows for rounding

Point = tuple[float, float]


@dataclass
class Link:
    """A feature's line, or a part of it."""

    feature: int
    where: str
    ends: list[str]
    """Empty strings, until they are joined, where the file names none."""
    route: Array
    is_named: bool
    """Whether the file names both ends."""
    is_left_out: bool = False
    """Whether the option `where` is going to drop it."""


def name_at(point: Array | Point) -> str:
    return f"({point[0]:.10g} {point[1]:.10g})"


class Spots:
    """The distinct places of the tips of drawn links and of the sites, as they are now."""

    def __init__(self, drawn: list[Link], places: dict[str, Point], ground: Ground) -> None:
        self.drawn, self.ground = drawn, ground
        self.routes = Lines.of(link.route for link in drawn)
        length = float(np.median(polylines.lengths(self.routes, ground.on_earth)))
        self.near = min(_NEAR * 1000 * length, _NEAR_METRES) if ground.on_earth else _NEAR * length
        """The distance at which two things may have been meant to meet."""
        sites = np.reshape(list(places.values()), (-1, 2))
        points = np.concatenate([sites, polylines.tips(self.routes)[1].reshape(-1, 2)])
        first = nearness.clusters(ground.space(points), self.near * _SAME)
        first, spot = np.unique(first, return_inverse=True)
        self.points = points[first]
        self.of_site, self.of_tip = spot[: len(sites)], spot[len(sites) :].reshape(-1, 2)
        self.tips = np.bincount(self.of_tip.ravel(), minlength=len(first))
        """How many lines end at each."""
        self.sites = list(places)

    @cached_property
    def names(self) -> list[str]:
        """What a line that ends there calls it, or else a site that lies there."""
        names = [""] * len(self.points)
        for spot, name in zip(self.of_site[::-1].tolist(), self.sites[::-1], strict=True):
            names[spot] = name
        for link, spots in zip(self.drawn, self.of_tip.tolist(), strict=True):
            for spot, name in zip(spots, link.ends, strict=True):
                names[spot] = name or names[spot]
        return names

    def called(self, spot: int) -> str:
        return self.names[spot] or name_at(self.points[spot])
