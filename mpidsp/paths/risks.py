"""The risk groups that a path touches, for many paths at once and for one.

A path touches the groups of its links, and of the sites that it passes. Its own ends do not count,
unless it starts at a hub.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, distinct, distinct_pairs, matches, owners_of
from ..graph.links import LinkTable
from .answers import Paths
from .question import Question


def passed_sites(paths: Paths, question: Question) -> Array:
    """`paths.vertices`, with -1 in place of the ends that do not count."""
    is_reached = paths.edges >= 0
    is_left = np.roll(is_reached, -1)
    return np.where(is_left if question.hubs else is_left & is_reached, paths.vertices, -1)


def in_several(groups: list[list[str]]) -> list[str]:
    """Of each path's groups, those that several paths touch."""
    if not any(groups):
        return []
    met = Counter(group for own in groups for group in own)
    return [group for group, paths in met.items() if paths > 1]


@dataclass(frozen=True, eq=False)
class GroupFinder:
    links: LinkTable
    question: Question

    @property
    def names(self) -> Sequence[str]:
        groups = self.links.details.groups
        return groups.name if groups else ()

    def at(self, edges: Array, sites: Array) -> tuple[Array, Array]:
        """Each (position, group) such that the group has that position's edge or site."""
        on_links, of_links = self.links.groups_of(edges)
        group, site = self._of_sites.T
        at_sites, rows = matches(sites, site, is_sorted=True)
        return np.append(on_links, at_sites), np.append(of_links, group[rows])

    def touched(self, paths: Paths) -> tuple[Array, Array]:
        """Each distinct (path, group), ascending."""
        places, groups = self.at(paths.edges, passed_sites(paths, self.question))
        return distinct_pairs(owners_of(paths.lengths)[places], groups)

    def shared(self, paths: Paths) -> tuple[Array, Array]:
        """Each (row, group), ascending, such that several of the row's paths touch the group."""
        path, group = self.touched(paths)
        count = max(len(self.names), 1)
        keys = np.sort(path // self.question.k * count + group)
        return np.divmod(distinct(keys[1:][np.diff(keys) == 0]), count)

    def along(self, path: list[int], edges: list[int]) -> list[str]:
        """The names of one path's groups, in the order met."""
        if not self.names:
            return []
        met: list[str] = []
        for step, edge in enumerate(edges):
            if step or self.question.hubs:
                met += self._names_by_site.get(path[step], ())
            met += self._names_by_edge.get(edge, ())
        return list(dict.fromkeys(met))

    def of_cuts(self, cuts: Iterable[tuple[int, int, int]]) -> list[str]:
        """The names of the groups that have one of these links or sites."""
        met: list[str] = []
        for site, _, edge in cuts:
            met += (
                self._names_by_site.get(site, ()) if edge < 0 else self._names_by_edge.get(edge, ())
            )
        return list(dict.fromkeys(met))

    @cached_property
    def _of_sites(self) -> Array:
        """(group, site) rows, by site."""
        groups = self.links.details.groups
        rows = groups.vertices if groups else np.empty((0, 2), np.int64)
        return rows[np.argsort(rows[:, 1], kind="stable")]

    @cached_property
    def _names_by_edge(self) -> dict[int, list[str]]:
        return self._by_member(self.links.memberships)

    @cached_property
    def _names_by_site(self) -> dict[int, list[str]]:
        return self._by_member(self._of_sites)

    def _by_member(self, rows: Array) -> dict[int, list[str]]:
        found: dict[int, list[str]] = {}
        for group, member in rows.tolist():
            found.setdefault(member, []).append(self.names[group])
        return found
