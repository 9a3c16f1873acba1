"""A result as a workbook: the opening sheets for people, and then three for programs."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from ..graph.account import unused_notes
from ..results.wording import cost_unit
from ..storage.atomic import PathLike
from . import fields, spreadsheet
from .failures import Failure, Failures
from .opening_sheets import OpeningSheets
from .overview import Overview
from .rows import Row
from .sums import heading

_FIRST = ("source", "sink", "status", "remarks")


def write_workbook(
    path: PathLike, answer: Overview, overview: Overview, rows: Iterable[Row]
) -> None:
    """`rows` are those of the overview. `answer` also has any protected ones that it lacks."""
    result = overview.result
    by_name = {field.name: field for field in fields.flat(result)}
    by_name["remarks"] = fields.Field("remarks", lambda row: row.remarks)
    by_name |= {field.name: field for field in fields.own(result)}
    columns = {name: by_name[name] for name in (*_FIRST, *by_name)}
    follows_paths = bool(result.details.groups) or result.question.existing
    units = ["rows"] if overview.volume_name is None else ["rows", "volume"]
    losses = [f"{unit}_cut_off" for unit in units]
    if follows_paths:
        losses += [f"{unit}_losing_every_path" for unit in units]
    about_failures = ["kind", "name", "from", "to", "edge", *losses, "note"]
    with spreadsheet.new_book(path) as book:
        opening = OpeningSheets(book, answer, overview)
        summary = book.table("Summary", ["item", "value"], is_prose=True)
        routes, worst = book.table("Routes", list(columns)), book.table("Failures", about_failures)
        summary.add(["answer", answer.tally.describe()])
        for item in _summary(overview):
            summary.add(item)
        for row in rows:
            routes.add([column.cell(row) for column in columns.values()])
            opening.add(row)
        failures = Failures(result, overview.runs, path_steps=math.inf if follows_paths else 0)
        shown = []
        for position in failures.listed().tolist():
            failure = failures[position]
            if failure.harm.rows or failure.cut_off.rows or failure.group is not None:
                worst.add(list(map(_failure(overview, failure).get, about_failures)))
                shown.append(position)
        opening.finish(failures, shown)


def _summary(overview: Overview) -> Iterator[tuple[str, Any]]:
    result, tally = overview.result, overview.tally
    attributes, question = result.attributes, result.question
    yield "question", f"for each row, {result.grading.goal}"
    yield from (("warning", warning) for warning in result.warnings)
    yield from (("note", note) for note in unused_notes(result.account))
    yield "rows in the result", len(result)
    yield "rows in this workbook", tally.rows
    yield from tally.by_word().items()
    if tally.rows >= spreadsheet.MOST_ROWS:
        yield "note", "The routes do not fit in one sheet, and go on in Routes 2 and so forth."
    yield "graph", str(attributes.get("graph", ""))
    yield "vertices", attributes["vertices"]
    yield "directed", bool(attributes["directed"])
    yield "cost", cost_unit(attributes)
    if result.demands is not None and result.demands.volume is not None:
        yield "volume", result.demands.volume_name
    in_words = {
        "hubs": "; ".join(map(result.vertices.display, question.hubs)),
        "limit": "; ".join(_limits(overview)),
    }
    yield from ((name, in_words.get(name, value)) for name, value in question.options().items())
    yield from (
        (name, str(attributes[name])) for name in ("demands", "avoided") if attributes.get(name)
    )
    if question.disjoint == "edge":
        yield "note", "The paths may pass the same site, and failures of sites were not examined."
    if overview.failure_caveat:
        yield "note", overview.failure_caveat


def _limits(overview: Overview) -> Iterator[str]:
    for limit in overview.result.question.limit:
        if limit.value == math.inf:
            yield f"each demand's own {heading(limit)}"
        elif overview.has_own_limits:
            yield f"{limit}, or a demand's own if that is lower"
        else:
            yield str(limit)


def _failure(overview: Overview, failure: Failure) -> dict[str, Any]:
    result, cut = overview.result, failure.cut
    name = result.vertices.display
    cells: dict[str, Any] = {
        "rows_losing_every_path": failure.hit.rows,
        "volume_losing_every_path": fields.finite(failure.hit.volume),
    }
    if cut is None:
        cells |= {"kind": "group", "name": failure.group}
    elif cut.edge < 0:
        cells |= {"kind": "site", "name": name(cut.tail)}
    else:
        link = result.link_table.link_id(cut.edge) or f"#{cut.edge}"
        cells |= {"kind": "link", "name": link, "edge": cut.edge}
        cells |= {"from": name(cut.tail), "to": name(cut.head)}
    if not failure.cut_off.rows:
        return cells | {"note": "other routes may avoid it"}
    if cut is None and failure.cut_off.rows < failure.hit.rows:
        cells["note"] = "cuts off at least this much"
    volume = fields.finite(failure.cut_off.volume)
    return cells | {"rows_cut_off": failure.cut_off.rows, "volume_cut_off": volume}
