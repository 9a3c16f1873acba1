"""Which sources need paths to which sinks, from a file of its own."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..formats import gnpy, json_graph, net2plan, node_link, sndlib, tntp
from ..formats.building import names
from ..formats.building.records import Demand, demand_details
from ..formats.detect import COLUMNS, FORMATS, TABLE, detect
from ..formats.hdf5.reader import stored_demands
from ..formats.parsing import headings
from ..formats.parsing.dialect import table_of
from ..formats.parsing.heading_row import Sheet, is_value
from ..formats.parsing.numerals import line_at
from ..formats.parsing.options import ReadOptions
from ..formats.parsing.source import PathLike, Source, about
from ..formats.tables import cost_table, sections
from ..formats.tables.edge_list import header_test, rows_of
from ..formats.tables.stray_rows import explained
from ..graph import Vertices
from ..graph.checks import Place
from ..graph.details import DemandDetails

_ID = re.compile(r"(demand|service|request|route|circuit|order)?(id|name|ref|no|nr|number)?")
_VOLUME = re.compile(
    r"(?i)volume|demand|traffic|bandwidth|capacity|flow|trips|rate|amount|value|erlang|\bbw\b"
    r"|[kmgt](bps|bit|b/s)"
)


class Listed(NamedTuple):
    codes: Array
    """(source, sink) rows of positions in `words`."""
    words: Sequence[str]
    place: Place
    details: DemandDetails


def read_demands(
    path: PathLike, vertices: Vertices, *, warnings: list[str] | None = None, **options: Any
) -> tuple[Array, DemandDetails]:
    """The (source, sink) rows of a file, as indices of `vertices`; and their ids and volumes.

    The file is a list of pairs or a square table with names, as text or in a workbook; SNDlib, TNTP
    trips, topohub JSON, GNPy requests, Net2Plan, or a graph file with /demands. The keywords are
    those of `read_graph` that concern tables and text.
    Doubts about the file, such as a row that was skipped, are added to `warnings`.
    """
    with about(path):
        chosen = ReadOptions.of(options)
        chosen.allow(
            (*TABLE, *COLUMNS, "one_based", "sheet", "id_column", "skip_bad_rows", "layer"),
            "a file of demands",
        )
        source = Source(path, chosen.encoding)
        kind = detect(source)
        if kind != "n2p":
            chosen.refuse(["layer"], FORMATS[kind].what)
        listed = _listed(source, kind, vertices, chosen)
        pairs = _pairs(listed, vertices, source.warnings, may_be_header=kind == "csv")
        if warnings is not None:
            warnings += (f"{source.path}: {warning}" for warning in source.warnings)
        return pairs, listed.details


def from_text(text: str, vertices: Vertices, options: ReadOptions) -> tuple[Array, DemandDetails]:
    """As `read_demands`, for the text of a table."""
    warnings: list[str] = []
    listed = _from_table(text, vertices, options, warnings)
    return _pairs(listed, vertices, warnings, may_be_header=False), listed.details


def _pairs(listed: Listed, vertices: Vertices, warnings: list[str], may_be_header: bool) -> Array:
    codes, words, place, _ = listed
    if not len(codes):
        raise InputError("the file has no demands")
    indices = np.zeros(len(words), np.int32)
    used, first_use = np.unique(codes, return_index=True)
    for position, code in sorted(zip(first_use.tolist(), used.tolist(), strict=True)):
        row, end = divmod(position, 2)
        try:
            indices[code] = _index(vertices, words[code], ("source", "sink")[end])
        except InputError as error:
            remarks = "".join(f" ({warning})" for warning in warnings)
            if position == 0 and may_be_header:
                remarks += "; if this line is a header, call its columns source and sink"
            raise InputError(f"{place(row)}: {error}{remarks}") from None
    return indices[codes]


def _index(vertices: Vertices, word: str, role: str) -> int:
    if not word:
        raise InputError(f"the {role} is empty")
    if names.is_whole_float(word):
        with suppress(InputError):
            return vertices.index(names.canonical(word))
    return vertices.index(word, role)


def _listed(source: Source, kind: str, vertices: Vertices, options: ReadOptions) -> Listed:
    if kind == "hdf5":
        return _from_graph_file(source, options)
    if kind == "tntp" or (kind == "csv" and tntp.is_trips(source.text[: 2**16])):
        if not tntp.is_trips(source.text):
            raise InputError("this TNTP file has no `Origin` lines; give the _trips file")
        return _coded(tntp.trips(source.text), lambda offset: line_at(source.text, offset))
    if kind == "sndlib":
        return _coded(sndlib.parse(source.text)[0].demands, "line {}".format)
    if kind == "n2p":
        return _coded(net2plan.demands(source.text, options.layer), "line {}".format)
    if kind == "json":
        document = json_graph.parse(source.text)
        requests = gnpy.requests_in(document, vertices)
        return _coded(node_link.collect(document)[0].demands if requests is None else requests, str)
    if FORMATS[kind].module == "workbook":
        from ..formats.workbook import sheet_text

        text = sheet_text(source, options)
        options = replace(options, sheet=None, delimiter=",")
    elif kind == "csv":
        text = source.text
    else:
        raise InputError(f"{FORMATS[kind].what} has no demands; list them as source,sink rows")
    return _from_table(text, vertices, options, source.warnings)


def _coded(demands: Sequence[Demand], place: Place) -> Listed:
    words: dict[str, int] = {}
    codes = [words.setdefault(word, len(words)) for demand in demands for word in demand[:2]]
    pairs = np.array(codes, np.int64).reshape(-1, 2)
    return Listed(pairs, list(words), lambda i: place(demands[i][2]), demand_details(demands))


def _from_graph_file(source: Source, options: ReadOptions) -> Listed:
    pairs, words, details = stored_demands(source, options.one_based)
    if pairs is None:
        raise InputError("the file has no /demands")
    if words is None:
        pairs, ids = names.from_integers(pairs)
        words = list(map(str, ids.tolist()))
    return Listed(pairs, words, "/demands[{}]".format, details)


def _from_table(text: str, vertices: Vertices, options: ReadOptions, warnings: list[str]) -> Listed:
    def is_vertex(word: str) -> bool:
        try:
            _index(vertices, word, "vertex")
        except InputError:
            return False
        return True

    table = table_of(text, options, header_test(options))
    layout = cost_table.layout_of(table, options.header)
    if layout.names_agree() and len(layout.top or ()) == len(layout.body):
        volumes, named = cost_table.entries(layout)
        np.fill_diagonal(volumes, 0)
        pairs = np.argwhere((volumes > 0) & (volumes < np.inf))
        details = DemandDetails(volume=volumes[tuple(pairs.T)])
        return Listed(pairs, named.name or (), lambda i: layout.body.place(pairs[i, 0]), details)
    table, _ = sections.chosen(table, options, header_test(options), sections.DEMANDS, warnings)
    sheet, ends = rows_of(table, options)
    if options.header is None and sheet.header:
        known = [is_vertex("".join(sheet.header[c : c + 1])) for c in ends]
        if all(known) if sheet.guessed is None else any(known):
            if len(sheet.header) == 2 or not header_test(options)(sheet.header):
                sheet, ends = rows_of(table, replace(options, header=False))
        elif sheet.guessed is not None and not header_test(options)(sheet.header):
            warnings.append(f"line {sheet.guessed} names no vertex, so it is taken as the header")
    warnings += sheet.warnings
    with explained(sheet):
        codes, words = sheet.table.coded(ends)
    return Listed(codes, words, sheet.table.place, _details(sheet, ends, options, warnings))


def _details(
    sheet: Sheet, ends: Sequence[int], options: ReadOptions, warnings: list[str]
) -> DemandDetails:
    """Ids and volumes, by their columns' titles. Without a header, a third column is the volume."""
    table = sheet.table
    titles = {c: title for c, title in enumerate(sheet.header) if title and c not in ends}
    if not sheet.header and len(sheet.filled) == 3:
        titles = {c: "volume" for c in sheet.filled if c not in ends}
    numeric = [c for c in titles if any(map(is_value, sheet.column(c)))]
    ids = [c for c in titles if _ID.fullmatch(headings.key(titles[c]) or "-")]
    ids = [c for c in ids if not (c in numeric and headings.key(titles[c]) == "demand")]
    if options.id_column is not None:
        ids = [headings.column(options.id_column, sheet.header, sheet.width)]
    details = DemandDetails(table.words(ids[0]) if ids else None)
    for c in (c for c in numeric if c not in ids and _VOLUME.search(titles[c])):
        words = [word or "nan" for word in table.words(c)]
        try:
            volume = table.parse(words, f"the volume ({titles[c]})", table.place)
        except InputError as error:
            warnings.append(f"{error}; so this column is not kept")
        else:
            return details._replace(volume=volume.astype(float), volume_name=titles[c])
    return details
