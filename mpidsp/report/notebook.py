"""What a notebook shows of a result: the tally, the warnings, some rows and the worst failures."""

from itertools import chain, islice

from ..markup import card, table
from ..results.data import ResultData
from ..results.selection import not_protected
from ..results.wording import cost_unit
from ..text import counted
from .failures import Failures
from .overview import Overview
from .rows import described
from .table import brief_columns, failure_table

_ROWS, _FAILURES = 10, 5
_SEARCHED_UP_TO = 2**20  # rows, or vertices of trees; a cell's output must appear at once


def result_card(result: ResultData) -> str:
    overview = Overview(result, [range(len(result))])
    lines = [f"Cost: {cost_unit(result.attributes)}."]
    if overview.origin:
        lines.insert(0, f"From {', '.join(map(result.vertices.display, overview.origin))}.")
    if "avoided" in result.attributes:
        lines.append(f"Solved without {result.attributes['avoided']}.")
    if overview.failure_caveat:
        lines.append(overview.failure_caveat)
    rows = list(islice(chain.from_iterable(not_protected(result, overview.runs)), _ROWS))
    if rows:
        lines.append("The rows that are not protected come first.")
    rows += [row for row in range(min(len(result), _ROWS)) if row not in rows]
    title = f"{counted(len(result), overview.noun)}: {overview.tally.describe()}"
    return card(title, lines, result.warnings, _rows(overview, rows[:_ROWS]), _failures(overview))


def _rows(overview: Overview, numbers: list[int]) -> str:
    columns = brief_columns(overview, "remarks").values()
    rows = described(overview.result, (range(number, number + 1) for number in numbers))
    return table(
        heading=[column.title for column in columns],
        rows=([column.text(row) for column in columns] for row in rows),
        sides="".join(column.side for column in columns),
        more=len(overview.result) - len(numbers),
    )


def _failures(overview: Overview) -> str:
    if len(overview.result) > _SEARCHED_UP_TO:
        return ""
    failures = Failures(overview.result, overview.runs, tree_vertices=_SEARCHED_UP_TO)
    heading, rows, sides = failure_table(overview, failures, _FAILURES)
    return table(heading, rows, sides, more=failures.count - _FAILURES)
