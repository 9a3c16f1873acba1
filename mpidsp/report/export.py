"""A result as CSV, JSON, GeoJSON or a workbook. It is streamed, and appears whole or not at all."""

import csv
import json
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TextIO

from ..errors import InputError
from ..results.data import ResultData
from ..results.inputs import input_files
from ..results.selection import not_protected
from ..results.status import Tally
from ..storage.atomic import PathLike, check_output, replacing, writing
from . import fields
from .geojson import FeatureMaker
from .overview import Overview
from .rows import Row, described

FORMATS = ("csv", "json", "geojson", "xlsx")

_DESCRIBED = ("graph", "k", "disjoint", "allow_shared", "directed", "cost_name")
_FORMULA = re.compile(r"[\t\r\n]|\s*[-+=@\uff0d\uff0b\uff1d\uff20]")  # also in their wide forms
_NEGATIVE_ID = re.compile(r"-[0-9]+")


def export(
    result: ResultData,
    path: PathLike,
    runs: Sequence[range] | None = None,
    progress: Callable[[str, float], None] | None = None,
    unprotected: bool = False,
) -> tuple[Tally, int]:
    """Write some runs of rows, or all, in the format that the file's ending names.

    With `unprotected`, only such rows are written. Returns the tally of all, and how many were.
    """
    kind = os.path.splitext(path)[1].lower().lstrip(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: the name must end in .csv, .json, .geojson or .xlsx")
    check_output(path, result.path, *input_files(result.attributes, result.path))
    chosen = Overview(result, [range(len(result))] if runs is None else runs)
    overview = Overview(result, not_protected(result, chosen.runs)) if unprotected else chosen
    maker = FeatureMaker(result) if kind == "geojson" else None
    rows = _rows(overview, progress)
    if kind == "xlsx":
        from .workbook import write_workbook

        write_workbook(path, chosen, overview, rows)
        return chosen.tally, overview.tally.rows
    counts, closing = {"counts": chosen.tally.by_word()}, _closing_members(result)
    with (
        replacing(path) as partial,
        writing(path),
        open(partial, "w", encoding="utf-8", errors="replace", newline="") as file,
    ):
        if maker is not None:
            features = maker.features(rows, overview)
            _write_json(file, {"type": "FeatureCollection"} | counts, "features", features, closing)
        elif kind == "json":
            about = {name: _json_attribute(result, name) for name in _DESCRIBED}
            _write_json(file, counts | about, "pairs", _json_rows(result, rows), closing)
        else:
            _write_csv(file, [*fields.flat(result), *fields.own(result)], rows)
    return chosen.tally, overview.tally.rows


def _rows(overview: Overview, progress: Callable[[str, float], None] | None) -> Iterator[Row]:
    for done, row in enumerate(described(overview.result, overview.runs)):
        if progress is not None and done % 256 == 0:
            progress("rows", done / overview.tally.rows)
        yield row


def _closing_members(result: ResultData) -> dict[str, Any]:
    question = result.question
    members: dict[str, Any] = {n: True for n in ("srlg", "existing") if getattr(question, n)}
    if question.hubs:
        members["hubs"] = list(map(result.vertices.display, question.hubs))
    if "avoided" in result.attributes:
        members["avoided"] = str(result.attributes["avoided"])
    if result.demands is not None and result.demands.volume is not None:
        members["volume_name"] = result.demands.volume_name
    if question.limit:
        members["limits"] = json.loads(question.options()["limit"])
    if question.shortest_first:
        members["shortest_first"] = True
    return members | ({"warnings": result.warnings} if result.warnings else {})


def _write_json(
    file: TextIO, members: dict[str, Any], name: str, items: Iterable[Any], closing: dict[str, Any]
) -> None:
    """An object with some members, then a list with an item on each line, and then the rest."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode
    file.write(encode(members | {name: []}).removesuffix("]}"))
    for position, item in enumerate(items):
        file.write((",\n" if position else "\n") + encode(item))
    file.write(f"\n], {encode(closing)[1:]}\n" if closing else "\n]}\n")


def _json_attribute(result: ResultData, name: str) -> Any:
    value = result.attributes.get(name)
    return value if isinstance(value, int | str) else None


def _json_rows(result: ResultData, rows: Iterable[Row]) -> Iterator[dict[str, Any]]:
    leading, trailing = fields.leading(result), fields.trailing(result)
    for row in rows:
        pair = row.pair
        paths = [
            {
                "cost": fields.finite(pair.costs[j]),
                "vertices": pair.names[j],
                "ids": list(map(result.vertices.id, pair.paths[j])),
                "edges": pair.edges[j],
                **fields.path_fields(row, j),
            }
            for j in range(pair.found)
        ]
        cuts = [fields.cut_fields(result, c) | fields.link_field(result, c) for c in pair.cuts]
        yield {
            **fields.values(leading, row),
            "paths": paths,
            "cuts": cuts,
            **fields.demand_fields(row),
            **fields.values(trailing, row),
        }


def _write_csv(file: TextIO, columns: list[fields.Field], rows: Iterable[Row]) -> None:
    # All text is quoted, so that a spreadsheet set to split at semicolons does not split a name.
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(_inert(column.name) for column in columns)
    for row in rows:
        writer.writerow([_inert(column.cell(row)) for column in columns])


def _inert(cell: Any) -> Any:
    """A spreadsheet runs a cell that looks like a formula, unless an apostrophe comes first."""
    is_formula = isinstance(cell, str) and _FORMULA.match(cell) and not _NEGATIVE_ID.fullmatch(cell)
    return f"'{cell}" if is_formula else cell
