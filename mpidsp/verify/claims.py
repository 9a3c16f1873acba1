"""The claims of rows with risk groups, limits or routes, as far as searches can decide them."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .choices import reached_without
from .findings import Findings
from .network import Network
from .resolution import ABSENT
from .risks import Row
from .rows import StoredRows

_ROUNDING = 2.0**-50  # of a cost that has more digits than a double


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
        _check_unlimited_backups(rows, network, findings)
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
        _check_unavoidable(row, reached, findings)
    if network.sums and not network.existing:
        has_open_path = (rows.found == 0) | ((rows.found == 1) & ~is_shortest)
        may_have_path = (rows.columns["pairs/least"] <= rows.limits).all(axis=1)
        is_open = (is_open | has_open_path) & may_have_path & (rows.shortest < np.inf)
    return [
        row for row in rows.numbers[is_open & rows.proven].tolist() if not findings.is_faulty(row)
    ]


def _check_bounds(rows: StoredRows, plain: _Plain, network: Network, findings: Findings) -> None:
    bound, cost, proven = rows.columns["pairs/bound"], rows.cost, rows.proven
    least = np.minimum(plain.cost - plain.slack, cost)
    if network.existing and network.may_share:  # sharing more than the plain pair may cost less
        least = np.zeros(len(cost))
    # With limits, the search for even one path may give up where there is no pair.
    is_open = (bound < np.inf) | ((rows.found == 0) & bool(network.sums))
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
    may_list = plain.exists & rows.proven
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


def _check_unlimited_backups(rows: StoredRows, network: Network, findings: Findings) -> None:
    if not network.sums:
        return
    costs = np.full(len(rows.found), ABSENT, np.int64)
    for i in np.flatnonzero(rows.found > 0).tolist():
        if not findings.is_faulty(int(rows.numbers[i])):
            costs[i] = Row(rows, i, network).backups()[1].shortest_apart()
    claimed = rows.columns["pairs/unlimited_backup_cost"]
    true = network.resolution.to_user(costs, costs != ABSENT)
    findings.compare(rows.numbers, claimed, true, "unlimited_backup_cost is {}, but should be {}")


def _check_unavoidable(row: Row, reached: Callable[[int], Array], findings: Findings) -> None:
    for group in row.unavoidable.tolist():
        if reached(group)[row.ends[1]]:
            name = row.network.group_names[group]
            findings.add_one(row.number, f"a path avoids the 'unavoidable' group {name!r}")


def _check_backup(row: Row, shared: int, is_proven: bool, findings: Findings) -> None:
    """All but the choice of the groups to share, where some must be, and what limits rule out."""
    fewest, choices = row.backups()
    if shared != fewest:
        findings.add_one(row.number, f"shared is {shared}, but the least possible is {fewest}")
    best, costs = choices.shortest_apart(), row.costs()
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
