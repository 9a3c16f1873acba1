"""Risk groups as `verify` sees them, and what the paths of one row may choose from."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Array, matches
from .arcs import Arcs
from .network import Network
from .resolution import ABSENT
from .sums import Cap


def touched(network: Network, links: Array, sites: Array) -> tuple[Array, Array]:
    """Each place and group such that the group has the place's link or site; -1 is neither."""
    places, groups = [], []
    for met, members in zip((links, sites), network.members, strict=True):
        place, member = matches(met, members[:, 1])
        places.append(place)
        groups.append(members[member, 0])
    return np.concatenate(places), np.concatenate(groups)


def reached_without(network: Network, source: int, group: int) -> Array:
    """Which vertices have a path that avoids a group. They may be in it themselves."""
    arcs, start = network.arcs_from(source)
    links, sites = (members[members[:, 0] == group, 1] for members in network.members)
    arcs = arcs.only(~np.isin(arcs.tail, sites[sites != start]) & ~np.isin(arcs.link, links))
    return arcs.distances(network.n + 1, start) != ABSENT


class Choices(NamedTuple):
    """For both paths of a pair, or for one path. An arc stands for its link and its head."""

    arcs: Arcs
    size: int
    start: int
    sink: int
    touches: Array
    """A row of arcs, and one of the groups that count against them."""
    is_cut: Array
    """Whether both paths may use an arc."""
    is_alone: Array
    """Whether only one path may pass an arc's head."""
    paths: int = 2
    caps: tuple[Cap, ...] = ()
    """On each path."""
    first_caps: tuple[Cap, ...] = ()
    """On the first path only."""

    @classmethod
    def of(cls, network: Network, source: int, sink: int, cuts: Array) -> Choices:
        """`cuts` has a row each of tails, heads and edges."""
        arcs, start = network.arcs_from(source)
        arcs = arcs.only(arcs.tail != sink)
        sites = np.where(arcs.head == sink, -1, arcs.head)
        is_link = cuts[2] >= 0
        at_cut = np.isin(sites, cuts[1, ~is_link])
        is_cut = np.isin(arcs.link, network.links(cuts[2, is_link])) | (arcs.link < 0) & at_cut
        is_alone = (network.vertices_fail | (arcs.link < 0)) & (sites >= 0) & ~at_cut
        touches = np.unique(touched(network, arcs.link, sites), axis=1)
        return cls(arcs, network.n + 1, start, sink, touches, is_cut, is_alone)

    @property
    def parts(self) -> list[tuple[Array, Array]]:
        """Each arc's link and its head, with whether that serves one path only."""
        links = self.arcs.link, (self.arcs.link >= 0) & ~self.is_cut
        return [links, (self.arcs.head, self.is_alone)] if self.paths == 2 else []

    def only(self, kept: Array) -> Choices:
        arc, group = self.touches[:, kept[self.touches[0]]]
        return self._replace(
            arcs=self.arcs.only(kept),
            touches=np.array([kept.cumsum()[arc] - 1, group]),
            is_cut=self.is_cut[kept],
            is_alone=self.is_alone[kept],
        )

    def counting(self, groups: Array, invert: bool = False) -> Choices:
        """With only these groups, or all but them."""
        chosen = np.isin(self.touches[1], groups, invert=invert)
        return self._replace(touches=self.touches[:, chosen])

    def avoiding(self, groups: Array) -> Choices:
        kept = np.ones(len(self.is_cut), bool)
        kept[self.counting(groups).touches[0]] = False
        return self.only(kept)

    def alone(self) -> Choices:
        """For a path that needs no backup."""
        return self._replace(paths=1, touches=self.touches[:, :0])

    def caps_on(self, path: int) -> tuple[Cap, ...]:
        return self.caps + self.first_caps if path == 0 else self.caps

    def within(self, cap: Cap) -> Array:
        """Which arcs lie on some walk that may be within it."""
        arcs = self.arcs._replace(cost=cap.weigh(self.arcs))
        backwards = arcs._replace(tail=arcs.head, head=arcs.tail)
        before = arcs.distances(self.size, self.start)[arcs.tail]
        after = backwards.distances(self.size, self.sink)[arcs.head]
        is_joined = (before != ABSENT) & (after != ABSENT)
        return is_joined & (before + arcs.cost <= cap.most + cap.doubt - after)

    def shortest(self) -> int:
        """The least cost of one path, or ABSENT."""
        return int(self.arcs.distances(self.size, self.start)[self.sink])

    def shortest_apart(self) -> int:
        """The same for one that touches no group which counts."""
        return self.avoiding(self.touches[1]).shortest()
