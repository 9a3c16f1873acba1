"""Which sources need paths to which sinks, from a file, a frame or Python."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, option
from ..formats.building import where
from ..formats.building.rows import BLANKS, Rows
from ..formats.parsing import headings, units
from ..formats.parsing.numerals import is_number, plain, shown
from ..graph import Vertices
from ..graph.details import DemandDetails
from . import frames
from .demand_formats import DemandFormats
from .demand_tables import Listed
from .own_limits import read_limits
from .side_file import SideFile
from .steering import DEMAND_COLUMNS, naming
from .words import LeftOut, SiteWords, advice_of

_LEFT_OUT = -1
_UNREAD = -2
_ANY_HUB = 2**31 - 1


def read_demands(
    given: Any, vertices: Vertices, side: SideFile | None = None, hubs: Array | None = None
) -> tuple[Array, DemandDetails]:
    """The (source, sink) rows, as indices of `vertices`; and their ids, volumes and limits.

    A file is a list of pairs or a square table with names, as text or in a workbook; SNDlib, TNTP
    trips, topohub JSON, GNPy requests, Net2Plan, or a graph file with /demands. `side` has the
    reading options. It gets the remarks, and the `rows`, which are in step with those returned.
    True stands for the demands of its graph. With `hubs`, the first of those is the source.
    """
    side = side or SideFile("demands")
    with side.reading(given) as source:
        _name_both_ways(side)
        sites = SiteWords(vertices, side.options)
        reader = DemandFormats(vertices, side, sites, has_hubs=hubs is not None)
        if source is not None:
            listed = reader.from_file(source)
            if not len(listed.rows):
                raise InputError("the file has no demands")
        elif frames.is_frame(given):
            listed = reader.from_table(given)
        else:
            listed = reader.from_graph() if given is True else reader.from_objects(given)
        where.apply(listed.rows, side.options.where)
        pairs = _pairs(listed, side, sites, has_hubs=hubs is not None)
        if hubs is not None:
            pairs = _from_hubs(pairs, hubs, listed, side, vertices)
        details = _details(listed)._replace(limits=read_limits(side, listed.limits))
        for title, words in side.own_words().items():
            side.own_columns[title] = listed.rows.of(np.array(words, object)).tolist()
        return pairs, details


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


def _pairs(listed: Listed, side: SideFile, sites: SiteWords, has_hubs: bool) -> Array:
    """Rows that name a site which was left out, or that are skipped, go out of use."""
    rows, codes = listed.rows, listed.rows.of(listed.codes)
    indices = np.zeros(len(listed.words), np.int32)
    used, first_use = np.unique(codes, return_index=True)
    for position, code in sorted(zip(first_use.tolist(), used.tolist(), strict=True)):
        row, end = divmod(position, 2)
        word, role = listed.words[code], "site" if has_hubs else ("source", "sink")[end]
        try:
            indices[code] = _ANY_HUB if has_hubs and not word else sites.find(word, role)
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


def _from_hubs(
    pairs: Array, hubs: Array, listed: Listed, side: SideFile, vertices: Vertices
) -> Array:
    """With the first hub as each one's source. One whose sink is a hub gets that for both ends."""
    rows, is_open = listed.rows, pairs == _ANY_HUB
    is_hub = is_open | np.isin(pairs, hubs)
    is_bad = is_open.all(axis=1) | ~is_hub.any(axis=1)
    if is_bad.any():
        row = int(is_bad.argmax())
        fault, advice = "the sink is empty", ""
        if not is_open[row].any():
            one, other = (repr(vertices.display(end)) for end in pairs[row].tolist())
            fault = f"neither {one} nor {other} is a hub, and {option('hubs')} needs one to be"
            if listed.has_columns:
                lone = naming(("demand-sink", "NAME"))
                advice = f"if one column has all the sinks, {lone} reads it alone"
        side.bad_row(fault, rows.place(row), advice)
        side.skipped += int(is_bad.sum()) - 1
    is_inward = is_hub[:, 1] & ~is_hub[:, 0] & ~is_open[:, 1]
    if is_inward.any() and side.graph is not None and side.graph.directed:
        side.warnings.append(
            "the graph is directed and paths start at the hubs, so a demand that goes to a hub is "
            f"solved the other way ({is_inward.sum():,} in all), as at "
            + rows.place(int(is_inward.argmax()))
        )
    rows.keep(~is_bad)
    sinks = np.where(is_inward | is_open[:, 1], pairs[:, 0], pairs[:, 1])[~is_bad]
    return np.column_stack([np.where(np.isin(sinks, hubs), sinks, hubs[0]), sinks])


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
