"""What one row may choose from, and the risk groups that its paths share."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, offsets_of
from .choices import Choices, touched
from .findings import Findings
from .network import Network
from .rows import StoredRows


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
