"""What a notebook shows of a result: the tally, the warnings, some rows and the worst failures."""

import math
from collections.abc import Sequence
from itertools import chain, islice

from ..markup import card, table
from ..results.result import Result
from ..results.wording import Amounts, cost_unit, counted, cut_name, remarks, role, starts
from .failures import count_failures
from .links import Links
from .overview import tally_rows

_ROWS, _FAILURES = 10, 5
_SEARCHED_UP_TO = 2**20  # rows, or vertices of trees; a cell's output must appear at once


def result_card(result: Result) -> str:
    runs = result.select()
    tally = tally_rows(result, runs)
    lines = [f"Cost: {cost_unit(result.attributes)}."]
    if "avoided" in result.attributes:
        lines.append(f"Solved without {result.attributes['avoided']}.")
    exposed = result.select(unprotected=True)
    rows = list(islice(chain.from_iterable(exposed), _ROWS))
    if rows:
        lines.append("The rows that are not protected come first.")
    rows += [row for row in range(min(len(result), _ROWS)) if row not in rows]
    title = f"{counted(len(result), 'row')}: {tally.describe(result.question)}"
    return card(title, lines, result.warnings, _rows(result, rows[:_ROWS]), _failures(result, runs))


def _rows(result: Result, rows: list[int]) -> str:
    amount, name, existing = Amounts(result), result.vertices.display, result.question.existing
    shown = sorted({0, result.k - 1})
    cells = (
        [
            *[protection.name or ""] * existing,
            ", ".join(map(name, starts(result, pair.source))),
            name(pair.sink),
            *(amount(pair.costs[j] if j < pair.found else math.inf) for j in shown),
            amount(pair.cost),
            "; ".join(remarks(result, pair, protection, amount)),
        ]
        for pair, protection in result.explained(range(row, row + 1) for row in rows)
    )
    ends = ["name"] * existing + ["hubs" if result.question.hubs else "source", "sink"]
    costs = [*(role(j, result) for j in shown), "total"]
    sides = "<" * len(ends) + ">" * len(costs) + "<"
    return table([*ends, *costs, ""], cells, sides, len(result) - len(rows))


def _failures(result: Result, runs: Sequence[range]) -> str:
    if len(result) > _SEARCHED_UP_TO:
        return ""
    failures, links = count_failures(result, runs, _SEARCHED_UP_TO), Links(result)
    cells = (
        [
            cut_name(result.vertices, cut, result.attributes["directed"], links.id(cut.edge)),
            "at least " * (failures.stopped_at is not None) + f"{rows:,}",
        ]
        for cut, rows in failures.listed(_FAILURES)
    )
    more = len(failures.rows) - _FAILURES
    return table(["single point of failure", "rows cut off"], cells, "<>", more)
