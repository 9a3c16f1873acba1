"""Finds a result's rows by source, sink, route and status."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

import numpy as np

from ..arrays import spans
from ..errors import InputError
from ..text import printable
from .data import ResultData
from .runs import Filtered

_SINKS_AT_ONCE = 2**22


def select(result: ResultData, source: object, sink: object, route: str | None) -> list[range]:
    runs = [range(len(result))]
    if source is not None:
        sources = _indices(result, source, "source")
        runs = list(dict.fromkeys(_rows_from(result, index) for index in sources))
    if sink is not None:
        runs = _with_sinks(result, runs, _indices(result, sink, "sink"))
    return runs if route is None else _with_name(result, runs, route)


def not_protected(result: ResultData, runs: Sequence[range]) -> Sequence[range]:
    grading = result.grading
    return Filtered(runs, lambda rows: grading.of(result.columns(rows), rows) != grading.best)


def index_of(result: ResultData, vertex: object, role: str) -> int:
    vertices = result.vertices
    try:
        return vertices.index(vertex, role)
    except InputError as error:
        raise result.refusal(printable(str(error))) from None


def rows_of(result: ResultData, source: object) -> range:
    if source is not None:
        return _rows_from(result, index_of(result, source, "source"))
    sources = result.datasets["pairs/source"]
    if len(result) and sources[0] != sources[len(result) - 1]:
        raise result.refusal("there are several sources; say which one")
    return range(len(result))


def row_of(result: ResultData, sink: object, source: object, route: str | None) -> int:
    if route is not None:
        found = [run.start for run in select(result, source, sink, route)]
    else:
        rows, index = rows_of(result, source), index_of(result, sink, "sink")
        sinks = result.datasets["pairs/sink"]
        first = bisect_left(sinks, index, rows.start, rows.stop)
        if not (found := list(range(first, bisect_right(sinks, index, first, rows.stop)))):
            name = result.vertices.display(index)
            raise result.refusal(f"{name!r} was not one of the source's sinks")
    if len(found) > 1:
        raise result.refusal(_several(result, found, route))
    return found[0]


def _several(result: ResultData, rows: list[int], route: str | None) -> str:
    every = "take all from `explained(select(...))`"
    advice = f"choose one by name with `route`, or {every}"
    if result.question.existing:
        names = ", ".join(repr(result.stored_service(row).name) for row in rows[:5])
        return f"{len(rows)} routes fit, such as {names}; {advice}"
    if route is not None:
        return f"demands called {route!r} have {len(rows)} rows; give the ends too, or {every}"
    fault = f"demands with these ends have different limits, and so {len(rows)} rows"
    demands = result.demands
    ids = [demands.of_row(row)[0].id for row in rows[:5]] if demands else []
    if names := ", ".join(repr(id) for id in ids if id):
        return f"{fault}, such as those of {names}; {advice}"
    return f"{fault}; {every}"


def _rows_from(result: ResultData, index: int) -> range:
    sources, hubs = result.datasets["pairs/source"], result.question.hubs
    index = hubs[0] if index in hubs else index
    rows = range(bisect_left(sources, index), bisect_left(sources, index + 1))
    if not rows:
        raise result.refusal(f"{result.vertices.display(index)!r} was not one of the sources")
    return rows


def _with_sinks(result: ResultData, runs: list[range], wanted: list[int]) -> list[range]:
    rows, seen = [], set()
    for part in (part for run in runs for part in spans(run.start, run.stop, _SINKS_AT_ONCE)):
        sinks = result.datasets["pairs/sink"][part]
        chosen = np.flatnonzero(np.isin(sinks, wanted))
        rows += (part.start + chosen).tolist()
        seen.update(sinks[chosen].tolist())
    if lacking := [index for index in wanted if index not in seen]:
        raise result.refusal(f"{result.vertices.display(lacking[0])!r} was not one of the sinks")
    return [range(row, row + 1) for row in rows]


def _with_name(result: ResultData, runs: list[range], route: str) -> list[range]:
    """A route in service goes by its name, and any other row by the ids of its demands."""
    if result.demands is None:
        what = "a route in service"
        named = [row for row, each in enumerate(result.audit.services) if each.name == str(route)]
    else:
        what, named = "that of a demand", result.demands.rows_named(str(route))
    if not (rows := [row for row in named if any(row in run for run in runs)]):
        raise result.refusal(f"none of these rows is {what} called {route!r}")
    return [range(row, row + 1) for row in rows]


def _indices(result: ResultData, chosen: object, role: str) -> list[int]:
    """Ascending. Each item of a list may itself be names with commas between them."""
    vertices, items = result.vertices, chosen if isinstance(chosen, list) else [chosen]
    try:
        indices = {index for item in items for index in vertices.indices(item, role)}
    except InputError as error:
        raise result.refusal(printable(str(error))) from None
    if not indices:
        raise result.refusal(f"the list of {role}s is empty")
    return sorted(indices)
