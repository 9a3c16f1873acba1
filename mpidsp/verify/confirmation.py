"""Holds a seeded sample of the rows that searches cannot decide to the integer program."""

from __future__ import annotations

import math

import numpy as np

from ..checkpoint.journal import Progress
from ..parallel.team import Team
from ..results.batches import batches
from ..results.data import ResultData
from ..text import counted
from .findings import Fault, Report
from .network import Network
from .risks import Row
from .rows import StoredRows

_SAMPLE_WITHIN, _LEAST_SAMPLE, _LARGEST_SAMPLE = 2**16, 4, 16  # arcs in all; rows


def confirm(
    mine: list[int],
    result: ResultData,
    network: Network,
    team: Team,
    sample: int | None,
    seed: int,
    progress: Progress | None,
) -> Report:
    """Every rank brings its open rows, and gets the report on its share of the sample."""
    rows = sorted(row for some in team.allgather(mine) for row in some)
    sample = sample or min(max(_SAMPLE_WITHIN // network.work, _LEAST_SAMPLE), _LARGEST_SAMPLE)
    chosen = np.random.default_rng(seed).permutation(rows)[:sample][team.rank :: team.size]
    report = Report(0, unsampled=len(mine) - len(chosen))
    with team.together():
        for done, row in enumerate(chosen.tolist(), 1):
            stored = StoredRows(row, next(batches(result, [range(row, row + 1)]))[1])
            report = Report.merge([report, _judge(stored, network)])
            if progress is not None:
                progress("integer programs", done / len(chosen))
    return report


def _judge(rows: StoredRows, network: Network) -> Report:
    from .program import Undecided

    row = Row(rows, 0, network)
    try:
        cause = _better(row)
        if network.existing and not cause:
            is_proven = bool(rows.columns.get("pairs/best_proven", [True])[0])
            cause = _other_best(row, float(rows.columns["pairs/best_cost"][0]), is_proven)
    except Undecided:
        return Report(0, undecided=1)
    return Report(0, (Fault(row.number, cause),), 1) if cause else Report(0, proved=1, confirmed=1)


def _better(row: Row) -> str | None:
    """What shows that the row's answer is not the best."""
    from .program import SLACK, Undecided, fewest_groups, is_possible, least_cost

    network, costs = row.network, row.costs()
    if network.existing and not len(row.groups):
        return None  # a search has settled it, or the route is broken
    choices = row.backups()[1] if network.existing else row.choices()
    if len(costs) < 2:
        if is_possible(choices.counting(row.groups)):
            return "it is said to have no pair, but the groups in /risks can be kept apart"
        return None
    choices = choices.counting(row.unavoidable, invert=True)
    allowance, claimed = len(row.groups) - len(row.unavoidable), sum(costs[-choices.paths :])
    spare = allowance and allowance - fewest_groups(choices)
    if spare > 0:
        return f"the paths share {counted(spare, 'group')} more than they must"
    if (excess := claimed - least_cost(choices, allowance, claimed)) > 0:
        return f"the paths cost {excess / network.resolution.scale:g} more than the best"
    if spare < 0 or excess < -SLACK * claimed:
        raise Undecided
    return None


def _other_best(row: Row, claimed: float, is_proven: bool) -> str | None:
    """A best pair that is not proved may cost more than the true one, or share more."""
    from .program import SLACK, fewest_groups, least_cost

    if not is_proven and (row.network.may_share or claimed == math.inf):
        return None
    choices, scale = row.choices(), row.network.resolution.scale
    allowance = fewest_groups(choices) if row.network.may_share else 0
    best = least_cost(choices, allowance, claimed * scale) / scale
    if math.isclose(best, claimed, rel_tol=SLACK) or (best < claimed and not is_proven):
        return None
    return f"best_cost is {claimed}, but the best pair costs {best if best < claimed else 'more'}"
