"""The tables that people read. `show` prints every column; a notebook and the page have fewer."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..graph.measures import Limit
from ..results.columns import COLUMNS
from ..results.wording import name, role, volume_text
from ..text import counted, few, printable
from .failures import Failure, Failures
from .overview import Overview
from .rows import Row
from .sums import heading, limit_numeral

_MOST_PATHS = 6
_BRIEF = "name", "sink", "source", "status", "first path", "last path", "total", "volume"


class TableColumn(NamedTuple):
    title: str
    text: Callable[[Row], str]
    number: Callable[[Row], float | None] | None = None
    """What a column of numbers sorts by."""

    @property
    def side(self) -> str:
        return "<" if self.number is None else ">"


def table_columns(overview: Overview) -> dict[str, TableColumn]:
    result, found = overview.result, dict[str, TableColumn]()
    k, vertices, has_backups = result.k, result.vertices, result.audit.has_backups

    def add_text(title: str, text: Callable[[Row], str]) -> None:
        found[title] = TableColumn(title, text)

    if result.question.existing:
        add_text("name", lambda row: printable(row.protection.name or ""))
    if overview.has_sources:
        add_text("source", lambda row: name(vertices, row.pair.source))
    add_text("sink", lambda row: name(vertices, row.pair.sink))
    found["shortest"] = _cost("shortest", lambda row: row.pair.shortest)
    for j in range(k) if k <= _MOST_PATHS else (0, k - 1):
        key = {k - 1: "last path", 0: "first path"}.get(j, f"path {j}")
        found[key] = _path_cost(role(j, result), j)
    found["total"] = _cost("total", lambda row: row.pair.cost)
    found["detour"] = TableColumn(
        "detour",
        text=lambda row: detour(row.path_cost(k - 1), row.pair.shortest),
        number=lambda row: row.path_cost(k - 1) - row.pair.shortest,
    )
    for column in COLUMNS:
        if column.title and column.dataset in result.datasets:
            found[column.name] = _stored_cost(column.title, column.name)
    if has_backups:
        found["present pair"] = _cost("present pair", lambda row: row.present_cost)
    found |= _of_limits(overview)
    if overview.volume_name is not None:
        found["volume"] = TableColumn(
            overview.volume_name, lambda row: volume_text(row.volume), lambda row: row.volume
        )
    if result.question.hubs:
        add_text("hubs", lambda row: few([names[0] for names in row.pair.names]))
    if has_backups:
        add_text("present pair shares", _overlap)
    if result.demands and result.demands.name is not None:
        add_text("demands", lambda row: few([demand.id for demand in row.demands if demand.id]))
    add_text("status", lambda row: row.status.word)
    found["remarks"] = TableColumn("", lambda row: "; ".join(row.remarks))
    return found


def brief_columns(overview: Overview, *more: str) -> dict[str, TableColumn]:
    """For where there is less room. With limits, the paths' sums take the place of their costs."""
    columns = table_columns(overview)
    if overview.result.question.limit:
        del columns["first path"], columns["last path"]
    keys = *_BRIEF, *_of_limits(overview), *more
    return {key: columns[key] for key in keys if key in columns}


def failure_table(
    overview: Overview, failures: Failures, most: int
) -> tuple[list[str], Iterator[list[str]], str]:
    """The headings, the lines of the worst failures, and the side to which each column keeps."""
    result, has_volume = overview.result, overview.volume_name is not None
    lost = [f"{overview.noun}s", overview.volume_name] if has_volume else [f"{overview.noun}s"]

    def line(failure: Failure) -> list[str]:
        is_partial = failures.stopped_at is not None or failures.is_lower_bound(failure)
        least, (rows, volume) = "at least " if is_partial else "", failure.harm
        cells = [failure.called(result), f"{least}{rows:,}"]
        return [*cells, f"{least}{volume_text(volume)}"] if has_volume else cells

    headings = ["failure", *(f"{what} cut off" for what in lost)]
    return headings, map(line, failures.worst(most)), "<" + ">" * len(lost)


def detour(cost: float, shortest: float) -> str:
    if not math.isfinite(cost):
        return "-"
    if shortest == 0:
        return "+0%" if cost == 0 else "+inf"
    return f"{cost / shortest - 1:+,.0%}"


def _cost(title: str, cost: Callable[[Row], float]) -> TableColumn:
    return TableColumn(title, text=lambda row: row.amount(cost(row)), number=cost)


def _path_cost(title: str, path: int) -> TableColumn:
    return _cost(title, lambda row: row.path_cost(path))


def _stored_cost(title: str, column: str) -> TableColumn:
    return _cost(title, lambda row: row.value(column))


def _of_limits(overview: Overview) -> dict[str, TableColumn]:
    found = {}
    for limit in overview.result.question.limit:
        found[f"sums of {limit.name}"] = _sums(limit)
        if overview.has_own_limits:
            found[f"limit on {limit.name}"] = _own_limit(limit)
    return found


def _sums(limit: Limit) -> TableColumn:
    """Such as 9.5 / 12, for a row's two paths. It sorts by the larger."""

    def sums(row: Row) -> list[float]:
        return [of_path[limit.name] for of_path in row.protection.sums]

    return TableColumn(
        heading(limit),
        text=lambda row: " / ".join(row.sums.numeral(limit, each) for each in sums(row)) or "-",
        number=lambda row: max(sums(row), default=None),
    )


def _own_limit(limit: Limit) -> TableColumn:
    def value(row: Row) -> float | None:
        return row.protection.limits.get(limit.name)

    return TableColumn(f"max {printable(limit.name)}", lambda row: limit_numeral(value(row)), value)


def _overlap(row: Row) -> str:
    if (now := row.protection.present) is None:
        return "-"
    counts = {
        "link": len(now.shared_edges),
        "site": len(now.shared_sites),
        "group": len(now.shared_groups),
    }
    return ", ".join(counted(count, kind) for kind, count in counts.items() if count) or "nothing"
