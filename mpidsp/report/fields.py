"""The fields that exports give a row, for programs to read (docs/reading-results.md).

`leading` and `trailing` are in every format. Between them, JSON nests a row's paths, cuts and
demands, and a flat table has the fields of `_flattened`. Sums and limits come last: nested by name
in JSON, and in a flat table as the numbers of `limit_cells`. The user's `own` columns follow all.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple

from ..results.columns import COLUMNS
from ..results.data import ResultData
from ..results.records import Cut, Pair, PresentBackup
from ..results.wording import starts
from .rows import Row

_ALONG = " > ".join
_OTHER_NAMES = (
    *("remarks", "paths", "demands", "volume", "kind", "path", "path_cost", "vertices"),
    *("unplaced", "links", "groups", "hub", "sums"),
)
"""What a workbook, JSON or GeoJSON gives a row beside its fields."""


class Field(NamedTuple):
    name: str
    value: Callable[[Row], Any]
    join: Callable[[list[Any]], str] = "; ".join
    """Makes one cell of a value that is a list."""

    def cell(self, row: Row) -> Any:
        value = self.value(row)
        return self.join(value) if type(value) is list else value


class Cell(NamedTuple):
    """One of the numbers that a row has in a dataset of several dimensions."""

    name: str
    dataset: str
    place: tuple[int, ...]


def values(fields: list[Field], row: Row) -> dict[str, Any]:
    return {field.name: field.value(row) for field in fields}


def leading(result: ResultData) -> list[Field]:
    name, id = result.vertices.display, result.vertices.id
    return [
        Field("source", lambda row: source_text(result, row.pair.source, name)),
        Field("sink", lambda row: name(row.pair.sink)),
        Field("source_id", lambda row: source_text(result, row.pair.source, id)),
        Field("sink_id", lambda row: id(row.pair.sink)),
        Field("found", lambda row: row.pair.found),
        Field("cost", lambda row: finite(row.pair.cost)),
        Field("shortest", lambda row: finite(row.pair.shortest)),
        Field("shared", lambda row: row.pair.shared),
    ]


def trailing(result: ResultData) -> list[Field]:
    return [*_trailing(result), *own(result)]


def _trailing(result: ResultData) -> list[Field]:
    fields = [*_of_question(result), *_further(result)]
    if result.question.limit:
        fields.append(Field("limits", lambda row: _by_limit(row.protection.limits)))
        fields.append(Field("least", lambda row: _by_limit(row.protection.least)))
        if result.audit.has_backups:
            fields.append(Field("present_backup_sums", lambda row: _by_limit(row.present_sums)))
    return [*fields, *_against_limits(result)]


def flat(result: ResultData) -> list[Field]:
    """Of CSV files, workbooks and frames. New ones go last, so the others keep their places."""
    fields = [*leading(result), *_flattened(result), *_of_question(result)]
    if "avoided" in result.attributes:
        fields.append(Field("avoided", lambda row: result.attributes["avoided"]))
    fields += [*_further(result), *map(_of_cell, limit_cells(result)), *_against_limits(result)]
    return list({field.name: field for field in fields}.values())


def own(result: ResultData) -> Iterator[Field]:
    """The user's own columns. A title that any format has, in any case, gets own_ in front."""
    columns = result.own_columns

    def of(title: str) -> Callable[[Row], str]:
        return lambda row: columns.text(title, row.number)

    ours = (*flat(result), *_trailing(result))
    taken = {*_OTHER_NAMES, *(field.name.casefold() for field in ours)}
    for title in columns.cells:
        name = title
        while name.casefold() in taken:
            name = f"own_{name}"
        taken.add(name.casefold())
        yield Field(name, of(title))


def limit_cells(result: ResultData) -> Iterator[Cell]:
    for j, (name, _, _) in enumerate(result.question.limit):
        yield Cell(f"limit_{name}", "pairs/limit", (j,))
        yield Cell(f"least_{name}", "pairs/least", (j,))
        yield Cell(f"path_1_sum_{name}", "pairs/sums", (0, j))
        yield Cell(f"path_2_sum_{name}", "pairs/sums", (1, j))
        if result.audit.has_backups:
            yield Cell(f"present_backup_sum_{name}", "pairs/given_backup_sums", (j,))


def source_text(result: ResultData, source: int, word: Callable[[int], str]) -> str:
    """Where paths start at hubs, all of those stand for the source."""
    return "; ".join(map(word, starts(result, source)))


def cut_fields(result: ResultData, cut: Cut) -> dict[str, Any]:
    name = result.vertices.display
    if cut.edge < 0:
        return {"vertex": name(cut.tail)}
    return {"tail": name(cut.tail), "head": name(cut.head), "edge": cut.edge}


def link_field(result: ResultData, cut: Cut) -> dict[str, Any]:
    """Like the next two, this is empty unless the result has such details."""
    links = result.link_table
    return {"link": links.called([cut.edge])[0]} if links.has_ids and cut.edge >= 0 else {}


def demand_fields(row: Row) -> dict[str, Any]:
    if (demands := row.result.demands) is None:
        return {}
    listed = {"demands": [demand._asdict() for demand in row.demands]}
    return listed if demands.volume is None else listed | {"volume": row.volume}


def path_fields(row: Row, path: int) -> dict[str, Any]:
    result, found = row.result, dict[str, Any]()
    if result.link_table.has_ids:
        found["links"] = result.link_table.called(row.pair.edges[path])
    if result.details.groups:
        found["groups"] = row.protection.groups[path]
    if result.question.hubs:
        found["hub"] = row.pair.names[path][0]
    if result.question.limit:
        found["sums"] = _by_limit(row.path_sums(path))
    return found


def finite(value: Any) -> Any:
    """JSON has no infinity, and a spreadsheet would take it for text."""
    return value if math.isfinite(value) else None


def _flattened(result: ResultData) -> Iterator[Field]:
    links, demands, name = result.link_table, result.demands, result.vertices.display

    def per_path(suffix: str, value: Callable[[Row, int], Any], **join: Any) -> list[Field]:
        def of(j: int) -> Callable[[Row], Any]:
            return lambda row: value(row, j) if j < row.pair.found else None

        return [Field(f"path_{j + 1}{suffix}", of(j), **join) for j in range(result.k)]

    costs = per_path("_cost", lambda row, j: finite(row.pair.costs[j]))
    sites = per_path("", lambda row, j: row.pair.names[j], join=_ALONG)
    edges = per_path("_edges", lambda row, j: row.pair.edges[j], join=_spaced)
    yield from chain.from_iterable(zip(costs, sites, edges, strict=True))
    yield Field("cuts", lambda row: [_ALONG(map(name, cut.ends)) for cut in row.pair.cuts])
    if links.has_ids:
        yield from per_path("_links", lambda row, j: links.called(row.pair.edges[j]))
        yield Field("cut_links", lambda row: links.called(_cut_edges(row.pair)))
    if result.details.groups:
        yield from per_path("_groups", lambda row, j: row.protection.groups[j])
        yield Field("shared_groups", lambda row: row.protection.shared_groups)
    if demands and demands.name is not None:
        yield Field("demands", lambda row: [demand.id for demand in row.demands], _with_gaps)
    if demands and demands.volume is not None:
        yield Field("demand_volumes", lambda row: [d.volume for d in row.demands], _with_gaps)
        yield Field("volume", lambda row: row.volume)
    if result.question.hubs:
        yield from per_path("_hub", lambda row, j: row.pair.names[j][0])


def _of_question(result: ResultData) -> Iterator[Field]:
    question, links = result.question, result.link_table

    def of_present(name: str, value: Callable[[PresentBackup], Any], **join: Any) -> Field:
        return Field(name, lambda row: (now := row.protection.present) and value(now), **join)

    if question.may_be_unproved:
        yield from map(_of_column, ("proven", "bound"))
    if question.srlg:
        yield Field("shared_groups", lambda row: row.protection.shared_groups)
        yield Field("unavoidable_groups", lambda row: row.protection.unavoidable)
        yield Field("conflicting_groups", lambda row: row.protection.conflicting)
    if question.existing:
        yield Field("name", lambda row: row.protection.name)
        yield _of_column("best_cost")
    if result.audit.has_backups:
        yield of_present("present_backup", lambda now: now.names, join=_ALONG)
        yield of_present("present_backup_cost", lambda now: finite(now.cost))
        yield of_present("present_shared_links", lambda now: links.called(now.shared_edges))
        yield of_present("present_shared_sites", lambda now: now.shared_sites)
        yield of_present("present_shared_groups", lambda now: now.shared_groups)


def _further(result: ResultData) -> Iterator[Field]:
    """The status, what an outage breaks, and every column that has no place before these."""
    yield Field("status", lambda row: row.status.word)
    if result.question.existing and result.exclusions is not None:
        yield Field("broken_at", lambda row: row.broken_by("route"))
        yield Field("present_broken_at", lambda row: row.broken_by("backup"))
    placed = {field.name for field in (*leading(result), *_of_question(result))}
    for column in COLUMNS:
        if column.is_exported and column.name not in placed and column.dataset in result.datasets:
            yield _of_column(column.name)


def _against_limits(result: ResultData) -> Iterator[Field]:
    def exceeded(row: Row, sums: Mapping[str, float]) -> list[str]:
        return [limit.name for limit in row.sums.exceeded(sums)]

    if not result.question.limit:
        return
    yield Field("reason", lambda row: row.limit_reason)
    if result.question.existing:
        yield Field("route_exceeds", lambda row: exceeded(row, row.path_sums(0)))
    if result.audit.has_backups:
        yield Field("present_exceeds", lambda row: exceeded(row, row.present_sums))


def _by_limit(values: Mapping[str, float]) -> dict[str, float | None]:
    return {name: finite(value) for name, value in values.items()}


def _of_cell(cell: Cell) -> Field:
    return Field(cell.name, lambda row: finite(row.batch[cell.dataset][row.place].item(cell.place)))


def _of_column(name: str) -> Field:
    return Field(name, lambda row: finite(row.value(name)))


def _cut_edges(pair: Pair) -> list[int]:
    return [cut.edge for cut in pair.cuts if cut.edge >= 0]


def _spaced(numbers: list[int]) -> str:
    return " ".join(map(str, numbers))


def _with_gaps(items: list[str | float | None]) -> str:
    """An id or a volume that is not known keeps its place in the list."""
    words = (str(item).removesuffix(".0") if type(item) is float else item or "" for item in items)
    return "; ".join(map(str, words))
