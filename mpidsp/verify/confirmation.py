"""Holds a seeded sample of the rows that searches cannot decide to the integer program."""

from __future__ import annotations

import math

import numpy as np

from ..checkpoint.journal import Progress
from ..parallel.team import Team
from ..results.batches import batches
from ..results.data import ResultData
from ..text import counted
from .choices import Choices
from .findings import Fault, Report
from .network import Network
from .risks import Row
from .rows import StoredRows
from .sums import Cap, cost_of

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
    network = row.network
    if network.existing and not (row.paths and (len(row.groups) or network.sums)):
        return None  # a search has settled it, or the route is broken
    choices = row.backups()[1] if network.existing else row.choices()
    if len(row.paths) == 2:
        return _better_first(row, choices) or _better_pair(row, choices)
    cause = None if network.existing else _better_alone(row, choices.alone())
    return cause or _missed_pair(row, choices)


def _better_alone(row: Row, choices: Choices) -> str | None:
    from .program import is_possible, least_cost

    if not row.paths:
        return (
            "it is said to have no path, but one is within the limits"
            if is_possible(choices)
            else None
        )
    if (claimed := row.costs()[0]) == choices.shortest():
        return None
    return _dearer("its only path costs", claimed, least_cost(choices, 0, claimed), row)


def _missed_pair(row: Row, choices: Choices) -> str | None:
    """Groups that are given as the reason must allow no pair even without the limits."""
    from .program import is_possible

    if row.cuts.size or len(row.unavoidable):
        return None
    if len(row.groups):
        if is_possible(choices.counting(row.groups)._replace(caps=())):
            return "it is said to have no pair, but the groups in /risks can be kept apart"
    elif row.paths and is_possible(choices):
        return "it is said to have no pair, but one is within the limits"
    return None


def _better_first(row: Row, choices: Choices) -> str | None:
    from .program import least_first_cost

    if not row.network.shortest_first or (claimed := row.costs()[0]) == choices.shortest():
        return None
    return _dearer("the working path costs", claimed, least_first_cost(choices, claimed), row)


def _better_pair(row: Row, choices: Choices) -> str | None:
    from .program import Undecided, fewest_groups, least_cost

    costs, subject = row.costs(), "the paths cost"
    if row.network.shortest_first:
        choices, subject = (
            choices._replace(first_caps=(Cap(cost_of, costs[0]),)),
            "the backup costs",
        )
    choices = choices.counting(row.unavoidable, invert=True)
    allowance, claimed = len(row.groups) - len(row.unavoidable), sum(costs[-choices.paths :])
    spare = allowance and allowance - fewest_groups(choices)
    if spare > 0:
        return f"the paths share {counted(spare, 'group')} more than they must"
    cause = _dearer(subject, claimed, least_cost(choices, allowance, claimed), row)
    if spare < 0 and not cause:
        raise Undecided
    return cause


def _dearer(subject: str, claimed: int, least: float, row: Row) -> str | None:
    """If the program's least is much more than a cost that the row shows, it is not trusted."""
    from .program import SLACK, Undecided

    if (excess := claimed - least) > 0:
        return f"{subject} {excess / row.network.resolution.scale:g} more than the best"
    if excess < -SLACK * claimed:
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
