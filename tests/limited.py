"""Brute force for limits and shortest first: a `RiskCase` whose links have further columns."""

import random
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain, combinations
from math import inf

import numpy as np

from mpidsp.graph.measures import Measure
from tests.brute_force import RiskCase

UNITS = {"delay_ms": "ms", "loss": ""}
VALUES = [
    (0, 1),
    (0, 0, 0, 5),
    range(10),
    range(1, 100),
    [Fraction(tenths, 10) for tenths in range(8)],  # as doubles, 0.1 + 0.2 is more than 0.3
    [Fraction(n, 1000) for n in range(0, 20_000, 7)],
    (1, 2, 10**12),
]


@dataclass
class LimitedCase(RiskCase):
    columns: dict = field(default_factory=dict)
    """Title: for each of `case.edges`, its value from tail to head, and back."""

    @classmethod
    def random(cls, seed, most=7, tables=0.4):
        plain, rng = RiskCase.random(seed, most, tables), random.Random(f"columns {seed}")
        case, columns = plain.case, {}
        for title in [] if case.as_matrix else [*UNITS][: rng.randint(1, 2)]:
            values = rng.choice(VALUES)
            if table := case.table:
                rows = [row | {title: rng.choice(values)} for row in table.rows]
                columns[title] = [(rows[row][title], None) for row in table.row]
                rows = [row | {title: f"{float(row[title]):.15g}"} for row in rows]
                case = replace(case, table=replace(table, rows=rows))
            else:
                columns[title] = [rng.choices(values, k=2) for _ in case.edges]
        return cls(case, plain.groups, columns)

    def graph(self):
        graph = super().graph()
        if self.case.table:
            return graph
        measures = {
            title: Measure(np.array(values, float), UNITS[title])
            for title, values in self.columns.items()
        }
        return replace(graph, details=replace(graph.details, measures=measures))

    def sum(self, path, name):
        """Exact, and then as the nearest double."""
        if name not in self.columns:
            return float(len(path[1]) if name == "hops" else self.cost(path))
        ways = (self.case.edges[e][0] != tail for tail, e in zip(*path, strict=False))
        return float(sum(self.columns[name][e][way] for e, way in zip(path[1], ways, strict=True)))

    def sums(self, path, limits):
        return [inf if path is None else self.sum(path, name) for name in limits]

    def is_within(self, path, limits):
        return all(self.sum(path, name) <= value for name, value in limits.items())

    def random_limits(self, rng, ends=None):
        """At or just beside the sums of some path, so that they bite."""
        names = [*self.columns, *self.columns, "cost", "hops"]
        paths = []
        for source, sink in [ends] if ends else combinations(range(self.case.n), 2):
            paths += self.paths([source], sink)
        limits = {}
        for name in rng.choices(names, k=rng.choice([1, 1, 2, 3])):
            value = self.sum(rng.choice(paths), name) if paths else 1.0
            limits[name] = max(round(value + rng.choice([0, 0, 0, 0, -0.01, 0.5]), 3), 0)
        return limits

    def pairs(self, paths, **options):
        """The valid ones, the cheaper path first."""
        has_hubs = bool(options.get("hubs"))
        parts = {path: self.parts(path, **options) for path in paths}
        for path in paths if has_hubs else ():
            parts[path].add(("site", path[0][0]))
            parts[path] |= {("group", g) for g in self.touched(path, True) if options.get("srlg")}
        ascending = sorted(paths, key=self.cost)
        return [(a, b) for a, b in combinations(ascending, 2) if parts[a].isdisjoint(parts[b])]

    def total(self, pair):
        return sum(map(self.cost, pair)) if pair else inf

    def least_total(self, paths, **options):
        return min(map(self.total, self.pairs(paths, **options)), default=inf)


def check_pair(limited, pair, why, limits, without=((), ()), **options):
    """A proved row is the best, and any other is honest. Returns every path, within or not."""
    paths = list(limited.paths(options.get("hubs") or [pair.source], pair.sink, without))
    within = [path for path in paths if limited.is_within(path, limits)]
    routes, pairs = limited.routes(pair), limited.pairs(within, **options)
    context = limited, pair, why, limits, options

    def merit(both):
        return [*map(limited.cost, both)] if options.get("shortest_first") else limited.total(both)

    best = min(pairs, key=merit, default=None)
    assert {*routes} <= {*within} and pair.found == len(routes), context
    assert pair.costs == [*map(limited.cost, routes)] == sorted(pair.costs), context
    assert pair.shortest == min(map(limited.cost, paths), default=inf), context
    assert pair.found < 2 or limited.pairs(routes, **options), context
    assert pair.cost == (limited.total(routes) if pair.found == 2 else inf), context
    plain = limited.least_total(paths, **options | {"srlg": False})
    assert bool(pair.cuts) == (bool(paths) and plain == inf), context
    if listed := why.unavoidable + why.conflicting:
        _check_reason(limited, paths, why, options)
    if limits:
        _check_explained(limited, routes, paths, why, limits)
    if not why.proven:
        assert min(plain, pair.cost) <= why.bound <= min(pair.cost, limited.total(best)), context
        return paths
    assert why.bound == pair.cost, context
    if best:
        assert pair.found == 2 and merit(routes) == merit(best), context
    else:
        assert pair.costs == sorted(map(limited.cost, within))[:1], context
    if pair.found == 1 and not pair.cuts and "effort" not in options:
        assert bool(listed) == (not limited.pairs(paths, **options)), context
    return paths


def _check_reason(limited, paths, why, options):
    """The groups that are listed allow no pair even without limits."""
    kept = {name: limited.groups[name] for name in why.unavoidable + why.conflicting}
    assert not replace(limited, groups=kept).pairs(paths, **options), (limited, why, options)
    touched = (limited.touched(path, options.get("hubs")) for path in paths)
    assert {*why.unavoidable} <= set.intersection(*touched), (limited, why, options)


def _check_explained(limited, routes, paths, why, limits):
    def by_own_name(values):
        return {_own_name(name): value for name, value in values.items()}

    least = {name: min((limited.sum(path, name) for path in paths), default=inf) for name in limits}
    sums = [{name: limited.sum(path, name) for name in limits} for path in routes]
    context = limited, routes, why, limits
    assert by_own_name(why.limits) == {name: x for name, x in limits.items() if x < inf}, context
    assert by_own_name(why.least) == least and [*map(by_own_name, why.sums)] == sums, context


def lower(*limits):
    """Of several on one sum, the lowest holds."""
    return {name: min(each.get(name, inf) for each in limits) for name in chain(*limits)}


def row_limits(result, row):
    """By name, in the result's order."""
    if not result.question.limit:
        return {}
    names = (_own_name(limit.name) for limit in result.question.limit)
    return dict(zip(names, result.datasets["pairs/limit"][row].tolist(), strict=True))


def _own_name(name):
    return name if name in (*UNITS, "hops") else "cost"


def check_limited_rows(limited, result, without=((), ()), **options):
    """Every column of every row. With demands, the caller checks whose limits the rows have."""
    for row, (pair, why) in enumerate(result.explained(result.select())):
        limits = row_limits(result, row)
        assert "demands" in options or limits == options.get("limit", {}), (limits, options)
        paths = check_pair(limited, pair, why, limits, without, **options)
        _check_sums(limited, result, row, limited.routes(pair), paths)


def _check_sums(limited, result, row, routes, paths):
    if limits := row_limits(result, row):
        least = [min((limited.sum(path, name) for path in paths), default=inf) for name in limits]
        sums = [limited.sums(path, limits) for path in [*routes, None, None][:2]]
        assert result.datasets["pairs/least"][row].tolist() == least, (limited, row, limits)
        assert result.datasets["pairs/sums"][row].tolist() == sums, (limited, row, limits)


def check_backups(limited, result, services, without=((), ()), **options):
    """Every column of every row, for some `InService`."""
    by_name = {each.given["name"]: each for each in services}
    assert len(result) == len(services)
    for row, (pair, why) in enumerate(result.explained(result.select())):
        (route, present, given), context = by_name[why.name], (limited, pair, why, options)
        own = {title[4:]: value for title, value in given.items() if title.startswith("max_")}
        limits = lower(dict.fromkeys(row_limits(result, row), inf), own, options["limit"])
        paths = list(limited.paths([pair.source], pair.sink, without))
        within = [path for path in paths if limited.is_within(path, limits)]
        routes = limited.routes(pair)
        assert row_limits(result, row) == limits, context
        assert routes[:1] == ([route] if route in paths else []), context
        assert pair.shortest == min(map(limited.cost, paths), default=inf), context
        _check_sums(limited, result, row, routes, paths)

        best = limited.least_total(within, **options)
        assert why.best_cost == best if result.best_proven[row] else why.best_cost >= best, context
        present = present if present in paths else None
        sums = limited.sums(present, row_limits(result, row))
        assert result.datasets["pairs/given_backup_sums"][row].tolist() == sums, context
        apart = [p for p in paths if routes and p != route and limited.pairs([route, p], **options)]
        unlimited = min(map(limited.cost, apart), default=inf)
        assert result.datasets["pairs/unlimited_backup_cost"][row] == unlimited, context
        backups = [path for path in apart if path in within]
        assert (result.status[row] == "protected today") == (present in backups), context

        least = min((limited.total([route, backup]) for backup in backups), default=inf)
        assert {*routes[1:]} <= {*backups}, context
        assert pair.cost == (limited.total(routes) if pair.found == 2 else inf), context
        assert why.bound == pair.cost == least if why.proven else why.bound <= least, context
        assert not (apart and why.unavoidable + why.conflicting), context
