"""Routes in service as they are today: what their backups share, and what an outage breaks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..graph.details import Route, Service
from ..graph.exclusions import Exclusions
from ..text import few
from .risks import GroupFinder, in_several


class Overlap(NamedTuple):
    """What a backup has in common with its route."""

    edges: list[int]
    """The backup's."""
    sites: list[int]
    groups: list[str]


class Breaks(NamedTuple):
    """The sites and edges of one path that are out of service."""

    sites: list[int]
    edges: list[int]


@dataclass(frozen=True, eq=False)
class Audit:
    services: Sequence[Service]
    groups: GroupFinder
    outage: Exclusions | None

    @cached_property
    def has_backups(self) -> bool:
        return any(service.backup for service in self.services)

    @cached_property
    def is_protected(self) -> Array | None:
        """For each route, whether it and its backup are a pair that is disjoint as asked.

        None if no route has a backup, since nothing is then known of today's protection.
        """
        return np.array(list(map(self._is_protected, self.services))) if self.has_backups else None

    def overlap(self, route: Route, backup: Route) -> Overlap:
        taken = set(self.groups.links.with_twins(route.edges).tolist())
        passed = set(route.vertices[1:-1])
        return Overlap(
            edges=[edge for edge in backup.edges if edge in taken],
            sites=[site for site in backup.vertices if site in passed],
            groups=in_several([self.groups.along(*route), self.groups.along(*backup)]),
        )

    def breaks(self, route: Route) -> Breaks:
        sites, edges = self._out_of_service
        return Breaks(
            sites=[site for site in route.vertices if site in sites],
            edges=[edge for edge in route.edges if edge in edges],
        )

    def is_broken(self, route: Route | None) -> bool:
        return route is not None and self.outage is not None and any(self.breaks(route))

    def working(self, service: Service, is_backup_beyond_limits: bool = False) -> list[Route]:
        """Those of a route and its backup that can carry traffic."""
        paths = service.route, None if is_backup_beyond_limits else service.backup
        return [path for path in paths if path and not self.is_broken(path)]

    def notes(self) -> Iterator[str]:
        for kind, broken in (
            ("routes", [each for each in self.services if self.is_broken(each.route)]),
            ("present backups", [each for each in self.services if self.is_broken(each.backup)]),
        ):
            if broken:
                note = f"the outage breaks {len(broken):,} of the {kind}"
                names = few([service.name for service in broken if service.name])
                yield f"{note}: {names}" if names else note

    def warnings(self) -> Iterator[str]:
        overlaps = [self.overlap(s.route, s.backup) for s in self.services if s.backup]
        counts = {
            "a link": sum(bool(overlap.edges) for overlap in overlaps),
            "a risk group": sum(bool(overlap.groups) for overlap in overlaps),
        }
        if said := [f"{count:,} share {what}" for what, count in counts.items() if count]:
            routes = f"the {len(overlaps):,} routes that have a backup"
            yield f"of {routes}, {' and '.join(said)} with it"

    def _is_protected(self, service: Service) -> bool:
        if len(paths := self.working(service)) < 2:
            return False
        question, shared = self.groups.question, self.overlap(*paths)
        shares_a_site = question.disjoint == "vertex" and shared.sites
        return not (shared.edges or shares_a_site or (question.srlg and shared.groups))

    @cached_property
    def _out_of_service(self) -> tuple[set[int], set[int]]:
        if self.outage is None:
            return set(), set()
        edges = self.groups.links.with_twins(self.outage.edges)
        return set(self.outage.vertices.tolist()), set(edges.tolist())
