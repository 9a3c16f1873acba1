"""The claims of rows with risk groups, limits or routes, as far as searches can decide them."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from ..arrays import Array, offsets_of
from .choices import Choices, reached_without, touched
from .findings import Findings
from .network import Network
from .resolution import ABSENT
from .rows import StoredRows

_ROUNDING = 2.0**-50  # of a cost that has more digits than a double


class Row:
    """One row whose paths and cuts are known to be sound."""

    def __init__(self, rows: StoredRows, i: int, network: Network) -> None:
        def own(name: str, item: int = i) -> Array:
            offsets = rows.offsets(name.partition("/")[0])
            return rows.columns[name][offsets[item] : offsets[item + 1]]

        self.network, self.number = network, int(rows.numbers[i])
        self.ends = int(rows.source[i]), int(rows.sink[i])
        self.paths = [
            (own("paths/vertices", path), own("paths/edges", path)[1:])
            for path in range(2 * i, 2 * i + int(rows.found[i]))
        ]
        self._limits = rows.limits[i].tolist()
        self.cuts = np.array([own(f"cuts/{name}") for name in ("tail", "head", "edge")])
        self.groups = self.unavoidable = np.empty(0, int)
        if network.srlg:
            self.groups = own("risks/group")
            self.unavoidable = self.groups[own("risks/unavoidable").astype(bool)]

    def costs(self) -> list[int]:
        return [int(self.network.along(*path).cost.sum()) for path in self.paths]

    def choices(self) -> Choices:
        limits = zip(self.network.sums, self._limits, strict=True)
        caps = tuple(each.cap(value) for each, value in limits if value < np.inf)
        return Choices.of(self.network, *self.ends, self.cuts)._replace(caps=caps)

    def backups(self) -> tuple[int, Choices]:
        """The fewest links and sites that a backup shares with path 1, and those that do so."""
        network, choices, (vertices, edges) = self.network, self.choices(), self.paths[0]
        arcs, links, sites = choices.arcs, network.links(edges), vertices[1:-1]
        groups = touched(network, links, sites)[1]
        choices = choices.counting(groups)._replace(paths=1)
        repeats = np.isin(arcs.link, links).astype(np.int64)
        repeats += np.isin(arcs.head, sites) & network.vertices_fail
        if not network.may_share:
            return 0, choices.only(repeats == 0)
        fewest, is_tight = arcs.tight(choices.size, choices.start, repeats)
        return int(fewest[choices.sink]), choices.only(is_tight)


def check_groups(
    rows: StoredRows, links: Array, sites: Array, network: Network, findings: Findings
) -> None:
    """A pair shares just the groups that it lists. `links` and `sites` are by place on a path."""
    names, count = network.group_names, len(network.group_names)
    lengths, listed = rows.columns["risks/lengths"], rows.columns["risks/group"]
    row_of = np.arange(len(lengths)).repeat(lengths)
    is_known = (listed >= 0) & (listed < count)
    findings.add(rows.numbers[row_of], ~is_known, lambda _: "it lists a group that does not exist")
    places, groups = touched(network, links, sites)
    path = offsets_of(rows.columns["paths/lengths"]).searchsorted(places, "right") - 1
    keys = path // 2 * count + groups
    common = np.intersect1d(keys[path % 2 == 0], keys[path % 2 == 1])
    claimed = (row_of * count + listed)[is_known & (rows.found[row_of] == 2)]

    def fault(keys: Array, cause: str) -> None:
        row, group = np.divmod(keys, max(count, 1))
        everywhere = np.ones(len(row), bool)
        findings.add(rows.numbers[row], everywhere, lambda j: cause.format(repr(names[group[j]])))

    if not network.may_share:
        fault(common, "the paths share the group {}")
    fault(np.setdiff1d(common, claimed), "the paths share the group {}, which /risks does not list")
    fault(np.setdiff1d(claimed, common), "/risks lists the group {}, which the paths do not share")
    fault(claimed[1:][np.diff(claimed) <= 0], "/risks repeats the group {}, or has it out of order")
    if network.may_share:
        true = np.bincount(common // max(count, 1), minlength=len(lengths))
        cause = "shared_groups is {}, but the paths share {}"
        findings.compare(rows.numbers, rows.columns["pairs/shared_groups"], true, cause)


class _Plain(NamedTuple):
    """For some rows, the best disjoint pair without regard to groups and limits."""

    exists: Array
    cost: Array
    slack: Array
    """How far rounding may have moved `cost`."""
    is_matched: Array
    """Whether the row has a pair that costs as much."""

    @classmethod
    def of(cls, rows: StoredRows, path_costs: Array, network: Network) -> _Plain:
        most, _, excess = network.referee.optimum(*rows.ends(), path_costs)
        totals, to_user = path_costs.sum(axis=1, dtype=np.float64), network.resolution.to_user
        return cls(
            exists=most == 2,
            cost=to_user(totals - excess, most == 2),
            slack=to_user(totals + abs(excess), most >= 0) * _ROUNDING,
            is_matched=(rows.found == 2) & (excess == 0),
        )


def check_claims(
    rows: StoredRows, path_costs: Array, network: Network, findings: Findings
) -> list[int]:
    """For one source. Returns the proved rows that only the integer program can confirm."""
    plain = _Plain.of(rows, path_costs, network)
    listed = rows.columns["risks/lengths"] if network.srlg else np.zeros(len(rows.cost), int)
    if network.may_be_unproved:
        _check_bounds(rows, plain, network, findings)
    if network.existing:
        is_best = _check_best_costs(rows, plain, network, findings)
    else:
        _check_reasons(rows, plain, listed > 0, network, findings)
        is_best = plain.is_matched
    is_shortest = path_costs[:, 0] == network.referee.reach(*rows.ends())[0]
    if network.shortest_first:
        is_best = is_best & is_shortest

    reached = lru_cache(256)(partial(reached_without, network, rows.ends()[0]))
    is_open = plain.exists & ~(is_best & (listed == 0)) & network.may_be_unproved
    for i in np.flatnonzero((listed > 0) | network.existing).tolist():
        if findings.is_faulty(int(rows.numbers[i])) or (network.existing and not rows.found[i]):
            continue
        row = Row(rows, i, network)
        if network.existing:
            _check_backup(row, int(rows.shared[i]), bool(rows.proven[i]), findings)
        elif rows.found[i] < 2:
            is_open[i] &= not len(row.unavoidable)
        elif is_best[i]:
            is_open[i] &= len(row.unavoidable) < len(row.groups)
        for group in row.unavoidable.tolist():
            if reached(group)[row.ends[1]]:
                name = network.group_names[group]
                findings.add_one(row.number, f"a path avoids the 'unavoidable' group {name!r}")
    if network.sums and not network.existing:
        is_open |= (rows.found < 2) & ~((rows.found == 1) & is_shortest)
        is_open &= (rows.columns["pairs/least"] <= rows.limits).all(axis=1)
        is_open &= rows.shortest < np.inf
    return [
        row for row in rows.numbers[is_open & rows.proven].tolist() if not findings.is_faulty(row)
    ]


def _check_bounds(rows: StoredRows, plain: _Plain, network: Network, findings: Findings) -> None:
    bound, cost, proven = rows.columns["pairs/bound"], rows.cost, rows.proven
    least = np.minimum(plain.cost - plain.slack, cost)
    if network.existing and network.may_share:  # sharing more than the plain pair may cost less
        least = np.zeros(len(cost))
    # With limits, a row may be known to have no pair while its one path is not proved.
    is_open = (bound < np.inf) | bool(network.sums)
    findings.add(
        rows.numbers,
        ~np.where(proven, bound == cost, (least <= bound) & (bound <= cost) & is_open),
        lambda i: (
            f"bound is {bound[i]}, but it is {'' if proven[i] else 'not '}marked as proved, "
            f"cost is {cost[i]}, and the best plain pair costs {plain.cost[i]}"
        ),
    )


def _check_reasons(
    rows: StoredRows, plain: _Plain, is_listed: Array, network: Network, findings: Findings
) -> None:
    """Of rows without a pair. Limits may be the reason, and may leave only a longer path."""
    fault, has_no_pair = partial(findings.add, rows.numbers), rows.found < 2
    may_list = plain.exists & (rows.proven | bool(network.sums))
    cause = "/risks lists groups, but they are not why there is no pair"
    fault(has_no_pair & is_listed & ~may_list, lambda _: cause)
    if not network.sums:
        is_bare = has_no_pair & may_list & ~is_listed
        fault(is_bare, lambda _: "it is said to have no pair, but /risks gives no reason")
        is_long = (rows.found == 1) & (rows.columns["paths/cost"][::2] != rows.shortest)
        fault(is_long, lambda _: "its only path is not a shortest one")


def _check_best_costs(
    rows: StoredRows, plain: _Plain, network: Network, findings: Findings
) -> Array:
    """Returns where a route and its backup are themselves a best pair."""
    columns, best = rows.columns, rows.columns["pairs/best_cost"]
    ceiling = np.inf if network.may_be_unproved else plain.cost + plain.slack
    floor = plain.cost - plain.slack
    if network.may_share and "pairs/best_proven" in columns:
        floor = np.where(columns["pairs/best_proven"], floor, 0)
    findings.add(
        rows.numbers,
        ~((floor <= best) & (best <= ceiling)),
        lambda i: f"best_cost is {best[i]}, but the best disjoint pair costs {plain.cost[i]}",
    )
    is_best = plain.is_matched & (best == rows.cost)
    if network.sums:
        is_best &= (columns["pairs/sums"][:, 0] <= rows.limits).all(axis=1)
    return is_best


def _check_backup(row: Row, shared: int, is_proven: bool, findings: Findings) -> None:
    """All but the choice of the groups to share, where some must be, and what limits rule out."""
    fewest, choices = row.backups()
    if shared != fewest:
        findings.add_one(row.number, f"shared is {shared}, but the least possible is {fewest}")
    best, costs = choices.avoiding(choices.touches[1]).shortest(), row.costs()
    has_none = best == ABSENT and len(costs) < 2 and is_proven
    if has_none and choices.avoiding(row.groups).shortest() != ABSENT:
        findings.add_one(row.number, "a backup avoids the groups that are said to allow none")
    if best == ABSENT or not is_proven or (row.network.sums and not len(row.groups)):
        return
    if len(costs) < 2:
        findings.add_one(row.number, "it has no backup, but the graph has one")
    elif len(row.groups):
        findings.add_one(row.number, "the backup shares a group, but another shares none")
    elif costs[1] != best:
        excess = (costs[1] - best) / row.network.resolution.scale
        findings.add_one(row.number, f"the backup costs {excess:g} more than the best")
