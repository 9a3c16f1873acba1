"""Which sources need paths to which sinks, from a file, a frame or Python."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, option
from ..formats import gnpy, json_graph, net2plan, node_link, sndlib, tntp
from ..formats.building import names, where
from ..formats.building.records import Demand
from ..formats.building.rows import BLANKS, Rows
from ..formats.detect import FORMATS
from ..formats.hdf5.reader import stored_demands
from ..formats.parsing import headings, units
from ..formats.parsing.numerals import is_number, line_at, plain, shown
from ..formats.parsing.source import Source
from ..graph import Vertices
from ..graph.account import Entry
from ..graph.checks import Place
from ..graph.details import DemandDetails
from . import demand_tables, frames
from .demand_tables import Listed
from .side_file import SideFile
from .steering import DEMAND_COLUMNS, named_ends, naming
from .words import LeftOut, SiteWords, advice_of

_LEFT_OUT = -1
_UNREAD = -2


def read_demands(
    given: Any, vertices: Vertices, side: SideFile | None = None
) -> tuple[Array, DemandDetails]:
    """The (source, sink) rows, as indices of `vertices`; and their ids and volumes.

    A file is a list of pairs or a square table with names, as text or in a workbook; SNDlib, TNTP
    trips, topohub JSON, GNPy requests, Net2Plan, or a graph file with /demands. `side` has the
    reading options. It gets the remarks, and the `rows`, which are in step with those returned.
    """
    side = side or SideFile("demands")
    with side.reading(given) as source:
        _name_both_ways(side)
        sites = SiteWords(vertices, side.options)
        if source is not None:
            listed = _from_file(source, side, vertices, sites)
            if not len(listed.rows):
                raise InputError("the file has no demands")
        elif frames.is_frame(given):
            listed = demand_tables.read(given, side, sites)
        else:
            listed = _from_objects(given, side)
        where.apply(listed.rows, side.options.where)
        return _pairs(listed, side, sites), _details(listed)


def _name_both_ways(side: SideFile) -> None:
    """A role is also the option by which the rules of a list of links know that column."""
    options = side.options
    for name, role in DEMAND_COLUMNS.items():
        own, by_role = getattr(options, name), options.named(role)
        if own is not None and by_role not in (None, [own]):
            raise InputError(f"two columns are named as the {role}")
        if own is not None:
            options = replace(options, column=(*options.column, f"{role}={own}"))
        elif by_role:
            both: dict[str, Any] = {name: by_role[0]}
            options = replace(options, **both)
    side.options = options


def _pairs(listed: Listed, side: SideFile, sites: SiteWords) -> Array:
    """Rows that name a site which was left out, or that are skipped, go out of use."""
    rows, codes = listed.rows, listed.rows.of(listed.codes)
    indices = np.zeros(len(listed.words), np.int32)
    used, first_use = np.unique(codes, return_index=True)
    for position, code in sorted(zip(first_use.tolist(), used.tolist(), strict=True)):
        row, end = divmod(position, 2)
        try:
            indices[code] = sites.find(listed.words[code], ("source", "sink")[end])
        except LeftOut:
            indices[code] = _LEFT_OUT
        except InputError as error:
            indices[code] = _UNREAD
            if not side.skipped:  # only the first is shown, and finding its place takes a while
                side.bad_row(str(error), rows.place(row), listed.advice(row) or advice_of(error))
    pairs = indices[codes]
    least = pairs.min(axis=1, initial=0)
    side.skipped = int((least == _UNREAD).sum())
    side.note_left_out(int((least == _LEFT_OUT).sum()), f"{len(pairs):,} demands")
    if len(pairs) and (least < 0).all():
        raise InputError("no demand has both its ends in the graph as it was read")
    rows.keep(least == 0)
    return pairs[least == 0]


def _details(listed: Listed) -> DemandDetails:
    rows, details = listed.rows, DemandDetails()
    if listed.id is not None:
        ids = rows.of(np.array(rows.listed_words(rows.use(listed.id, "demand-id")), object))
        details = DemandDetails(ids.tolist() if ids.any() else None)
    for title in listed.volumes:
        try:
            volume = _volumes(rows, title)
        except InputError as error:
            if rows.named("demand-volume"):
                raise
            rows.notes.append(f"{error}; so this column is not kept")
            continue
        rows.use(title, "demand-volume")
        if (is_odd := (volume < 0) | np.isinf(volume)).any():
            volume[is_odd] = np.nan
            rows.notes.append(
                f"a negative or infinite volume is unknown ({is_odd.sum():,} in all), as at "
                + rows.place(int(is_odd.argmax()))
            )
        if not np.isnan(volume).all():
            return details._replace(
                volume=volume, volume_name=title if listed.has_header else "volume"
            )
    return details


def _volumes(rows: Rows, title: str) -> Array:
    """A cell that is no number is an unknown volume. It may have a unit if all have the same."""
    if title in rows.columns:
        with suppress(InputError):
            return rows.of(rows.columns[title]()).astype(float)
    codes, words = rows.coded(title)
    parts = [(word, "") if is_number(word) else units.split(word) for word in words]
    used = {part[1].casefold() for part in parts if part}
    usual = used if len(used) == 1 else {"", *headings.words(title)}
    numerals = [part[0] if part and part[1].casefold() in usual else "nan" for part in parts]

    def place(code: int) -> str:
        return rows.place(int((codes == code).argmax()))

    values = (rows.attributes.parse or plain)(numerals, f"the volume ({title})", place)
    is_odd = np.isnan(values) & [word.casefold() not in BLANKS for word in words]
    if is_odd.any():
        rows.notes.append(
            f"a volume that is no plain number is unknown ({is_odd[codes].sum():,} in all), such "
            f"as {shown(words[is_odd.argmax()])} at {place(int(is_odd.argmax()))}"
        )
    return values.astype(float)[codes]


def _from_file(source: Source, side: SideFile, vertices: Vertices, sites: SiteWords) -> Listed:
    kind = side.format()
    if kind == "csv" and tntp.is_trips(source.text[: 2**16]):
        kind = "tntp"
    what = FORMATS[kind].what
    if kind != "n2p":
        side.options.refuse(["layer"], what)
    if kind in ("csv", "workbook"):
        return demand_tables.read(source, side, sites)
    if kind == "hdf5":
        return _from_graph_file(source, side)
    if kind == "tntp":
        if not tntp.is_trips(source.text):
            raise InputError("this TNTP file has no `Origin` lines; give the _trips file")
        return _from_format(tntp.trips(source.text), lambda at: line_at(source.text, at), side)
    if kind == "sndlib":
        return _from_format(sndlib.parse(source.text)[0].demands, "line {}".format, side)
    if kind == "n2p":
        demands = net2plan.demands(source.text, side.options.layer)
        return _from_format(demands, "line {}".format, side)
    if kind == "json":
        return _from_json(json_graph.parse(source.text), side, vertices)
    raise InputError(f"{what} has no demands; if it is a table, use {option('format', 'csv')}")


def _from_json(document: Any, side: SideFile, vertices: Vertices) -> Listed:
    if isinstance(document, list):
        return _from_objects(document, side)
    requests = gnpy.requests_in(document, vertices)
    if requests is None:
        return _from_format(node_link.collect(document)[0].demands, str, side)
    if "synchronization" in document:  # it says which requests are to be disjoint from each other
        side.account.append(Entry("demands", "synchronization", file=side.origin))
    return _from_format(requests, str, side)


def _from_format(demands: Sequence[Demand], place: Place, side: SideFile) -> Listed:
    """The format says what the ends, ids and volumes are."""
    records = [
        {"source": each.source, "sink": each.sink}
        | ({} if each.id is None else {"id": each.id})
        | ({} if each.volume is None else {"volume": each.volume})
        for each in demands
    ]
    for record, demand in zip(records, demands, strict=True):
        record |= {name: value for name, value in demand.others.items() if name not in record}
    rows = side.record_rows(records, lambda row: place(demands[row].where))
    return _from_records(rows, ("source", "sink"), {"id", "volume"})


def _from_objects(given: Any, side: SideFile) -> Listed:
    """Pairs, or mappings with the columns of a table."""
    items = list(given) if isinstance(given, Iterable) else [given]
    place = "item {}".format
    if items and all(isinstance(item, Mapping) for item in items):
        rows = side.record_rows(items, place)
        ends = [rows.titles[c] for c in headings.ends(rows.titles) or ()]
        return _from_records(rows, ends, set(rows.titles))
    codes: dict[str, int] = {}
    try:
        coded = [codes.setdefault(str(end), len(codes)) for s, t in items for end in (s, t)]
    except (TypeError, ValueError):
        raise InputError("demands must be a file, a frame, True, or (source, sink) pairs") from None
    pairs = np.array(coded, np.int64).reshape(-1, 2)
    return demand_tables.of_codes(pairs, list(codes), DemandDetails(), place, side)


def _from_records(rows: Rows, usual_ends: Sequence[str], candidates: set[str]) -> Listed:
    """Only the `candidates` are taken for ids or volumes unasked."""
    if not len(rows):
        return Listed(rows, np.empty((0, 2), np.int64), [])
    both = "demand-source", "demand-sink"
    ends = list(map(rows.listed_words, named_ends(rows, both, usual_ends)))
    if not ends:
        how = naming(*((role, "NAME") for role in both))
        raise InputError(
            f"cannot tell which of {headings.listing(rows.titles)} are the ends; use {how}"
        )
    words = list(dict.fromkeys((*ends[0], *ends[1])))
    code = {word: position for position, word in enumerate(words)}
    codes = np.array([[code[word] for word in column] for column in ends], np.int64).T
    samples = {title: rows.listed_words(title) for title in rows.titles if title in candidates}
    return Listed(rows, codes, words, *demand_tables.id_and_volumes(rows, samples))


def _from_graph_file(source: Source, side: SideFile) -> Listed:
    pairs, words, details = stored_demands(source, side.options.one_based)
    if pairs is None:
        raise InputError("the file has no /demands")
    if words is None:
        pairs, ids = names.from_integers(pairs)
        words = list(map(str, ids.tolist()))
    return demand_tables.of_codes(pairs, words, details, "/demands[{}]".format, side)
