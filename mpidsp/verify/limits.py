"""The columns of a result with limits: each row's limits, its paths' sums and the least sums."""

from functools import partial

import numpy as np

from ..arrays import Array, offsets_of
from .arcs import Arcs
from .findings import Findings
from .network import Network
from .resolution import ABSENT
from .rows import StoredRows
from .sums import Sum


def check_limits(rows: StoredRows, network: Network, findings: Findings, has_own: bool) -> None:
    """Rows have the question's limits, or lower ones if they may have their own."""
    for j, each in enumerate(network.sums):
        own, asked = rows.limits[:, j], each.limit.value
        is_right = (own >= 0) & (own <= asked) if has_own else own == asked
        cause = "its limit on {0} is {1}, but the question's is {2}"
        findings.add(rows.numbers, ~is_right, partial(_said, cause, each, own, asked))


def check_least(rows: StoredRows, network: Network, findings: Findings) -> None:
    """For one source."""
    source, sinks = rows.ends()
    for j, each in enumerate(network.sums):
        arcs, start = network.arcs_from(source)
        least = arcs._replace(cost=each.weigh(arcs)).distances(network.n + 1, start)[sinks]
        claimed, true = rows.columns["pairs/least"][:, j], _in_units(each, least, least != ABSENT)
        cause = "the least sum of {0} is said to be {1}, but is {2}"
        is_wrong = each.differs(claimed, least, least != ABSENT)
        findings.add(rows.numbers, is_wrong, partial(_said, cause, each, claimed, true))


def check_sums(rows: StoredRows, steps: Arcs, network: Network, findings: Findings) -> None:
    """`steps` lead to each place on the paths. Only a route in service may break a limit."""
    offsets = rows.offsets("paths")
    is_there = (np.diff(offsets) > 0).reshape(-1, 2)
    for j, each in enumerate(network.sums):
        integers = np.diff(offsets_of(each.weigh(steps))[offsets]).reshape(-1, 2)
        for path in range(2):
            claimed, known = rows.columns["pairs/sums"][:, path, j], is_there[:, path]
            true, limit = _in_units(each, integers[:, path], known), rows.limits[:, j]
            cause = f"path {path + 1} is said to have {{1}} of {{0}}, but has {{2}}"
            is_wrong = each.differs(claimed, integers[:, path], known)
            findings.add(rows.numbers, is_wrong, partial(_said, cause, each, claimed, true))
            if path > 0 or not network.existing:
                cause = f"path {path + 1} has {{1}} of {{0}}, but its limit is {{2}}"
                is_over = known & (claimed > limit)
                findings.add(rows.numbers, is_over, partial(_said, cause, each, claimed, limit))


def other_sums(claimed: Array, backup: Arcs | None, network: Network) -> str | None:
    """What is wrong with the sums of a route's present backup."""
    for each, value in zip(network.sums, claimed, strict=True):
        known = np.array(backup is not None)
        integer = np.array(0 if backup is None else each.weigh(backup).sum())
        if each.differs(value, integer, known):
            true = _in_units(each, integer, known)
            return f"its present backup is said to have {value} of {each.name}, but has {true}"
    return None


def _in_units(each: Sum, integers: Array, known: Array) -> Array:
    return np.where(known, integers / each.scale, np.inf)


def _said(cause: str, each: Sum, claimed: Array, true: Array | float, i: int) -> str:
    return cause.format(each.name, claimed[i], np.broadcast_to(true, claimed.shape)[i])
