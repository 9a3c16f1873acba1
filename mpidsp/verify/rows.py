"""The checks that need no paths, and so can be afforded for every row of a huge result."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..arrays import Array, offsets_of
from ..text import counted
from .findings import Findings
from .network import Network
from .resolution import ABSENT


class StoredRows:
    """Consecutive rows as the result has them."""

    def __init__(self, first: int, columns: dict[str, Array]) -> None:
        self.columns = columns
        self.source, self.sink, self.found, self.cost, self.shortest = (
            columns[f"pairs/{name}"] for name in ("source", "sink", "found", "cost", "shortest")
        )
        self.shared = columns.get("pairs/shared", np.zeros_like(self.found))
        self.proven = columns.get("pairs/proven", np.ones_like(self.found)).astype(bool)
        self.limits = columns.get("pairs/limit", np.empty((len(self.sink), 0)))
        self.numbers = np.arange(first, first + len(self.sink))
        self._offsets: dict[str, Array] = {}

    @property
    def disjoint_pairs(self) -> int:
        return int(np.count_nonzero((self.found == 2) & (self.shared == 0)))

    def offsets(self, group: str) -> Array:
        """Where each list of a ragged group starts."""
        if group not in self._offsets:
            self._offsets[group] = offsets_of(self.columns[f"{group}/lengths"])
        return self._offsets[group]

    def part(self, rows: slice) -> StoredRows:
        """Some of them, by their numbers in the result."""
        inside = slice(rows.start - self.numbers[0], rows.stop - self.numbers[0])
        columns = {name: column[inside] for name, column in self.columns.items()}
        return StoredRows(rows.start, columns)

    def by_source(self) -> list[slice]:
        starts = self.numbers[np.diff(self.source, prepend=-1) != 0].tolist()
        return list(map(slice, starts, [*starts[1:], int(self.numbers[-1]) + 1]))

    def ends(self) -> tuple[int, Array]:
        """For the referee, where the rows have one source."""
        return int(self.source[0]), self.sink.astype(np.int32, copy=False)


def check_order(rows: StoredRows, before: StoredRows, network: Network, findings: Findings) -> bool:
    """Rows join two vertices and ascend, from the row `before` on. Returns whether they do."""
    source, sink, n = rows.source.astype(np.int64), rows.sink.astype(np.int64), network.n
    strange = (np.minimum(source, sink) < 0) | (np.maximum(source, sink) >= n)
    findings.add(rows.numbers, strange, lambda _: "it names a vertex that does not exist")
    findings.add(rows.numbers, source == sink, lambda _: "the sink is the source")
    previous = int(before.source[0]) * n + int(before.sink[0]) if len(before.sink) else -1
    rise = np.diff(source * n + sink, prepend=min(max(previous, -1), n * n))
    if network.existing:  # several routes may have the same ends
        rise += rise == 0
    elif network.sums:  # and so may demands, in the order of their limits
        limits = np.vstack([before.limits if len(before.sink) else rows.limits[:1], rows.limits])
        for column in limits.T:
            step = (column[1:] > column[:-1]).astype(int) - (column[1:] < column[:-1])
            rise = np.where(rise == 0, step, rise)
    if len(hubs := network.hubs):
        astray = (source != hubs[0]) | np.isin(sink, hubs)
        findings.add(rows.numbers, astray, lambda _: "it is not from the hubs to another vertex")
    findings.add(rows.numbers, rise == 0, lambda _: "it repeats the row before")
    findings.add(rows.numbers, rise < 0, lambda _: "it is out of order")
    return not (strange | (source == sink) | (rise <= 0)).any()


def check_columns(rows: StoredRows, network: Network, findings: Findings) -> None:
    """The columns agree with each other."""
    found, cost, shortest, k = rows.found, rows.cost, rows.shortest, network.k
    # A broken route's sink may be reached another way, and a path may be beyond the limits.
    may_be_reached = (found == 0) & (network.existing or bool(network.sums))
    fault = partial(findings.add, rows.numbers)
    fault((found < 0) | (found > k), lambda i: f"found is {found[i]}, and k is {k}")
    fault(_misfits(cost, found == k), lambda i: f"cost is {cost[i]}, and found is {found[i]}")
    fault(
        _misfits(shortest, found > 0) & ~may_be_reached,
        lambda i: f"shortest is {shortest[i]}, and found is {found[i]}",
    )


def check_reach(rows: StoredRows, network: Network, findings: Findings) -> None:
    """For one source: `shortest`, and all that the number of cuts tells of `found` and `shared`."""
    distance, cuts = network.referee.reach(*rows.ends())
    reached, k = distance != ABSENT, network.k
    shortest = network.resolution.to_user(distance, reached)
    findings.compare(rows.numbers, rows.shortest, shortest, "shortest is {}, but the graph's is {}")
    most = reached * (k if network.may_share else np.where(cuts > 0, 1, k))
    least = most if network.may_share else np.minimum(most, 2)  # Menger's theorem
    if network.existing or network.srlg or network.sums:  # they may leave room for only one path
        least = least if network.may_share else np.minimum(least, 1)
    if network.existing or network.sums:  # services.py and claims.py check a row without a path
        least = np.where(rows.found == 0, 0, least)
    findings.add(
        rows.numbers,
        (rows.found < least) | (rows.found > most),
        lambda i: (
            f"found is {rows.found[i]}, but the graph has "
            f"{'at least' if rows.found[i] < least[i] else 'only'} {counted(least[i], 'such path')}"
        ),
    )
    if network.may_share and k == 2 and not network.existing:
        check_shared(rows, cuts, findings)


def check_shared(rows: StoredRows, least: Array, findings: Findings) -> None:
    findings.compare(rows.numbers, rows.shared, least, "shared is {}, but the least possible is {}")


def _misfits(costs: Array, known: Array) -> Array:
    """A cost is finite where it is known, and inf elsewhere."""
    return ~np.where(known, (costs >= 0) & (costs < np.inf), costs == np.inf)
