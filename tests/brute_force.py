"""Every pair of simple paths in a small multigraph with risk groups, hubs and exclusions."""

import random
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement, pairwise
from typing import NamedTuple

from mpidsp.graph.details import Details, Groups
from tests.oracle import Case
from tests.tables import as_table


@dataclass
class RiskCase:
    case: Case
    groups: dict
    """Name: (positions in `case.edges`, vertices)."""

    @classmethod
    def random(cls, seed, most=7, tables=0.4):
        rng = random.Random(seed)
        n, costs = rng.randint(3, most), rng.choice([(0, 1), (1,), (1, 2), range(20), (1, 10**12)])
        directed, as_matrix = rng.random() < 0.5, rng.random() < 0.2
        count = rng.randint(n, (3 if directed else 2) * n)
        ends = [(rng.randrange(n), rng.randrange(n)) for _ in range(count)]
        if seed % 2:  # a ladder with a few further links, where pairs abound and groups bite
            n = max(n, most - 1)
            ends = [(v, v + step) for step in (1, 2) for v in range(n - step)] + ends[:2]
            ends += [(b, a) for a, b in ends if directed and rng.random() < 0.5]
        if as_matrix:
            ends = list({(e if directed else frozenset(e)): e for e in ends}.values())
        closed = frozenset(rng.sample(range(n), rng.random() < 0.2))
        case = Case(
            n, [(*e, rng.choice(costs)) for e in ends], directed, closed, as_matrix=as_matrix
        )
        if rng.random() < tables:
            case = as_table(replace(case, edges=case.edges[: 2 * n]), rng)
        count = len(case.edges)
        groups = {
            f"g{g}": (
                rng.sample(range(count), min(count, rng.choice([1, 2, 2, 2, 3, 4]))),
                rng.sample(range(n), rng.random() < 0.2),
            )
            for g in range(rng.randint(1, most + 2))
        }
        return cls(case, groups)

    def number(self, position):
        if self.case.table:
            return f"#{self.case.table.row[position]}"
        a, b, _ = self.case.edges[position]
        return a * self.case.n + b if self.case.as_matrix else position

    def links(self, positions):
        return set(map(self.case.first_arc, positions))

    def graph(self):
        if self.case.table and len(self.groups) % 2:
            return self.case.table.graph(self.case, self.groups)
        if self.case.table:
            return self.case.graph().with_groups(
                {
                    name: {"links": list(map(self.number, links)), "sites": sites}
                    for name, (links, sites) in self.groups.items()
                }
            )
        edges = [(g, self.number(e)) for g, (links, _) in self.groups.items() for e in links]
        sites = [(g, v) for g, (_, vertices) in self.groups.items() for v in vertices]
        return replace(self.case.graph(), details=Details(groups=Groups.of(edges, sites)))

    def paths(self, starts, sink, without=((), ())):
        """Each as (vertices, positions of edges). No path passes through one of the `starts`."""
        case, (sites, links) = self.case, without
        gone = self.links(links)
        arcs = [
            (a, b, e) for e, (a, b, _) in enumerate(case.edges) if case.first_arc(e) not in gone
        ]
        arcs += [] if case.directed else [(b, a, e) for a, b, e in arcs]
        stack = [((start,), ()) for start in starts if start not in sites]
        while stack:
            vertices, edges = stack.pop()
            if vertices[-1] == sink:
                yield vertices, edges
            elif not edges or vertices[-1] not in case.closed:
                stack += [
                    ((*vertices, b), (*edges, e))
                    for a, b, e in arcs
                    if a == vertices[-1] and b not in (*vertices, *starts, *sites)
                ]

    def touched(self, path, hubs=False):
        vertices, edges = {*path[0][not hubs : -1]}, self.links(path[1])
        return {
            g
            for g, (links, sites) in self.groups.items()
            if edges & self.links(links) or vertices & {*sites}
        }

    def parts(self, path, disjoint="edge", srlg=False, **_):
        """What two paths may not have in common."""
        found = {("link", link) for link in self.links(path[1])}
        found |= {("site", site) for site in path[0][1:-1] if disjoint == "vertex"}
        return found | {("group", group) for group in self.touched(path) if srlg}

    def value(self, one, other, disjoint="edge", srlg=False, hubs=None, kept=None, **_):
        """(shared edges and vertices, shared groups, cost)."""
        parts = len(self.links(one[1]) & self.links(other[1])) + (
            bool(hubs) and one[0][0] == other[0][0]
        )
        parts += len({*one[0][1:-1]} & {*other[0][1:-1]}) * (disjoint == "vertex")
        groups = self.touched(one, hubs) & self.touched(other, hubs) & {*(kept or self.groups)}
        return parts, len(groups) * srlg, self.cost(one) + self.cost(other)

    def cost(self, path):
        return sum(self.case.edges[e][2] for e in path[1])

    def best(self, pairs, allow_shared=False, **options):
        values = (self.value(*pair, **options) for pair in pairs)
        return min((v for v in values if allow_shared or v[:2] == (0, 0)), default=None)

    def routes(self, pair):
        """A result's paths, in the form of `paths`."""
        return [
            (
                tuple(path),
                tuple(
                    self.case.link(e, *step) for e, step in zip(edges, pairwise(path), strict=True)
                ),
            )
            for path, edges in zip(pair.paths, pair.edges, strict=True)
        ]


class InService(NamedTuple):
    route: tuple
    backup: tuple | None
    given: dict
    """As `solve` takes it."""


def random_routes(risky, rng, with_backups=True):
    def spelt(path):
        return path and {
            "ids": path[0],
            "links": [f"#{risky.number(e)}".replace("##", "#") for e in path[1]],
        }

    found = []
    for number in range(6):
        source, sink = rng.sample(range(risky.case.n), 2)
        if paths := list(risky.paths([source], sink)):
            route, backup = rng.choice(paths), rng.choice([*paths, None]) if with_backups else None
            given = {"name": f"r{number}", "route": spelt(route), "backup": spelt(backup)}
            found.append(InService(route, backup, given))
    return found


def check_rows(risky, result, without=((), ()), **options):
    """Every proved row is the best, every other is honest, and each reason holds."""
    names, hubs = result.details.groups.name, options.get("hubs")
    for row, pair in enumerate(result):
        paths = list(risky.paths(hubs or [pair.source], pair.sink, without))
        pairs, routes = list(combinations_with_replacement(paths, 2)), risky.routes(pair)
        best, context = risky.best(pairs, **options), (risky, pair, options)
        assert {*routes} <= {*paths} and pair.costs == sorted(map(risky.cost, routes)), context
        assert pair.shortest == min(map(risky.cost, paths), default=float("inf")), context
        mine = risky.best([routes], **options) if pair.found == 2 else None
        assert (mine is None) == (pair.found < 2) and pair.cost == (mine or [float("inf")])[-1], (
            context
        )
        assert pair.found != 1 or pair.costs == [pair.shortest], context
        if options.get("srlg") and not result.proven[row]:
            assert pair.found and (best is None or result.bound[row] <= best[2]), context
            continue
        assert mine == best and (pair.found > 0) == bool(paths), context
        assert pair.shared == (best or [0])[0], context
        if not options.get("srlg"):
            continue
        assert result.bound[row] == pair.cost, context
        own = slice(*result.datasets["risks/offsets"][row : row + 2])
        listed = [names[group] for group in result.datasets["risks/group"][own]]
        everywhere = set.intersection(*(risky.touched(p, hubs) for p in paths)) if paths else set()
        assert [g in everywhere for g in listed] == [*result.datasets["risks/unavoidable"][own]], (
            context
        )
        if options.get("allow_shared"):
            assert len(listed) == result.shared_groups[row] == (best or [0, 0])[1], context
        elif best is None and risky.best(pairs, **options | {"srlg": False}):
            assert listed and risky.best(pairs, kept=listed, **options) is None, context
        else:
            assert not listed, context
