"""From the lines and sites of a map to a graph."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...geometry import polylines
from ...graph import Edges, Graph
from ...graph.details import Details, Lines
from ...graph.pairing import codes_of, is_most, stated_twins
from ..building import costs
from ..building.records import Records
from ..node_link import name_of
from ..parsing import headings
from ..parsing.numerals import shown
from ..parsing.options import ReadOptions
from .features import Feature, Map, are_degrees, site
from .geojson import network_of
from .joining import Link, Point, courses, join, name_at, repeats

_SITE_IDS = ("id", "nodeid", "siteid", "osmid", "code", "name", "label", "site", "node", "city")
_NOT_ENDS = re.compile(r"km|meas|mile|dist|left|right|add?r|elev|level|depth|year|^(fro?m|to)[mz]$")
_WAYS = re.compile(r"oneway|^dir|dire[ck]t|^rev")
_GIS_LENGTH = re.compile(r"shape(st)?le(n|ng|ngth)")  # in the coordinates' unit, even in degrees


def graph(found: Map, options: ReadOptions) -> Graph:
    if not found.lines:
        advice = (
            f"; give the file of lines, and this one as {option('nodes')}" if found.sites else ""
        )
        raise InputError(f"the file has no lines{advice}")
    parts = [part for feature in (*found.lines, *found.sites) for part in feature.parts]
    on_earth = are_degrees(np.concatenate([np.empty((0, 2)), *parts]))
    if not on_earth:
        found.warnings.append(
            "the coordinates are not longitudes and latitudes, and no known system is named for "
            "them, so lengths along lines are in their unit"
        )
    keys = end_keys(found.lines, options)
    links, rows, pieces = _links(found, keys)
    sites = _sites(found, keys, {end for link in links for end in link.ends} - {""})
    places: dict[str, Point] = {n: tuple(s.parts[0][0]) for n, s in sites.items() if s.parts}
    if any("" in link.ends for link in links):
        found.notes.append("lines that name no ends are joined where their end points meet")
    found.warnings += join(links, places, on_earth)

    records = Records(str)
    for name in dict.fromkeys([*sites, *(end for link in links for end in link.ends)]):
        given = sites[name].properties if name in sites else {}
        x, y = places.get(name, (None, None))
        label = given.get(headings.first_of(headings.LABEL, given) or "")
        node = {"label": label, "longitude": x, "latitude": y}
        records.add_node(name, node | {key: given[key] for key in given.keys() & {"transit"}}, name)

    titles = dict.fromkeys(key for row in rows for key, value in row.items() if value is not None)
    cost_names = costs.cost_like(t for t in titles if not _GIS_LENGTH.fullmatch(headings.key(t)))
    for link, drawn in zip(links, pieces, strict=True):
        if not drawn and all(end in places for end in link.ends):
            drawn.append(np.array([places[end] for end in link.ends]))
    if all(pieces):
        if not cost_names and options.cost is None:
            found.notes.append("no cost is given, so each link costs the length of its line")
        cost_names.append("line_km" if on_earth else "line_length")
        _measure(rows, pieces, cost_names[-1], on_earth, found.notes)
    for link, row in zip(links, rows, strict=True):
        records.add_edge(link.ends[0], link.ends[1], row, link.where)
    routes = Lines.of(link.route for link in links)

    same_course = codes_of(courses(links))
    both_ways = _is_drawn_both_ways(links, same_course, records.index)
    found.warnings += repeats(links, both_ways)
    has_ways = any(_WAYS.search(headings.key(title)) for title in titles)
    if both_ways and not has_ways:
        options = replace(options, directed=bool(options.directed))
    elif not has_ways and all(len(link.route) for link in links):
        options = replace(options, keep_both_ways=True)  # two routes are two links
    return records.graph(
        replace(options, tail_column=None, head_column=None),
        directed=both_ways and not has_ways,
        on_earth=on_earth,
        cost_names=cost_names,
        details=Details(
            lines=routes if len(routes.points) else None,
            link=same_course if both_ways and not options.keep_both_ways else None,
        ),
        notes=found.notes,
        warnings=found.warnings,
    )


def _is_drawn_both_ways(links: list[Link], same_course: Array, index: dict[str, int]) -> bool:
    """Whether most lines are there a second time, turned round, as in a directed street network."""
    tail, head = np.array([[index[end] for end in link.ends] for link in links]).reshape(-1, 2).T
    twins = stated_twins(Edges(tail, head, np.ones(len(links))), Details(link=same_course))
    return is_most(len(twins.up) + len(twins.down), len(links))


def end_keys(lines: list[Feature], options: ReadOptions) -> list[str]:
    """The two properties that name a line's ends, or none. `from_km` and `to_km` do not."""
    titles = list(dict.fromkeys(key for line in lines for key in line.properties))
    wanted = [name for name in (options.tail_column, options.head_column) if name is not None]
    if len(wanted) == 1:
        raise InputError(f"give both {option('tail_column')} and {option('head_column')}")
    if wanted:
        return [titles[headings.column(name, titles, len(titles))] for name in wanted]
    titles = [title for title in titles if not _NOT_ENDS.search(headings.key(title))]
    return [titles[position] for position in headings.ends(titles) or ()]


def _links(found: Map, keys: list[str]) -> tuple[list[Link], list[dict[str, Any]], list[list[Any]]]:
    """The links, their other properties, and the pieces of line that make up each."""
    links, rows, pieces, split = [], [], [], []
    for where, properties, parts in found.lines:
        values = [properties.get(key) for key in keys] or [None, None]
        ends = ["" if value in (None, "") else name_of(value, where) for value in values]
        parts = polylines.chained(parts)
        if not parts and not all(ends):
            raise InputError(f"{where}: the link has neither a line nor the ids of both its ends")
        if len(parts) > 1 and not all(ends):
            split.append(where)
            ends = ["", ""]
        for group in [parts] if all(ends) else [[part] for part in parts]:
            links.append(Link(where, list(ends), np.concatenate([np.empty((0, 2)), *group])))
            rows.append({key: value for key, value in properties.items() if key not in keys})
            pieces.append(group)
    if split:
        found.warnings.append(
            f"{len(split):,} features have parts that do not form one line, such as {split[0]}; "
            "each part is a link, with the id and any cost of its whole feature"
        )
    return links, rows, pieces


def _sites(found: Map, keys: list[str], ends: set[str]) -> dict[str, Feature]:
    """By the property that the lines call them by, or else by one that tells them apart."""
    network = network_of(found.lines[0])
    points = [point for point in found.sites if not network or network_of(point) in ("", network)]
    titles = list(dict.fromkeys(title for point in points for title in point.properties))
    usual = [title for key in _SITE_IDS if (title := headings.first_of([key], titles))]

    def names(title: str) -> list[str]:
        values = (point.properties.get(title) for point in points)
        return [
            name_of(v, "") if isinstance(v, str | int) and str(v).strip() else "" for v in values
        ]

    def merit(title: str) -> tuple[int, bool]:
        distinct = set(names(title)) - {""}
        return len(distinct & ends), len(distinct) == len(points)

    best = max([*usual, *titles] if ends else usual, key=merit, default=None)
    matches, is_unique = merit(best) if best is not None else (0, False)
    sites: dict[str, Feature] = {}
    called = names(best) if best is not None and (matches or is_unique) else [""] * len(points)
    for name, point in zip(called, points, strict=True):
        if name in sites:
            raise InputError(f"{point.where}: a second point has the id {shown(name)}")
        if name or point.parts:
            sites[name or name_at(point.parts[0][0])] = point
    for line in found.lines:  # OFDS's GeoJSON has a copy of the node in place of its id
        for end in (line.properties.get(key) for key in keys):
            if isinstance(end, dict) and (name := name_of(end, line.where)) not in sites:
                sites[name] = site(line.where, end, end.get("location"))
    if points and (unknown := sorted(ends - sites.keys())):
        found.warnings.append(
            f"{len(unknown):,} ends of lines name no point, such as {unknown[0]!r}"
        )
    return sites


def _measure(
    rows: list[dict[str, Any]],
    pieces: list[list[Any]],
    title: str,
    on_earth: bool,
    notes: list[str],
) -> None:
    """Add the lengths to the rows. They also fill the gaps in OFDS's `fibreLength`, which is km."""
    owner = np.repeat(np.arange(len(rows)), [len(group) for group in pieces])
    sizes = polylines.lengths(Lines.of(piece for group in pieces for piece in group), on_earth)
    for row, length in zip(rows, np.bincount(owner, sizes).round(6).tolist(), strict=True):
        row[title] = length
    gaps = [row for row in rows if row.get("fibreLength") is None]
    if on_earth and 0 < len(gaps) < len(rows):
        notes.append(
            f"{len(gaps):,} spans have no fibreLength, so it is measured along their lines"
        )
        for row in gaps:
            row["fibreLength"] = row[title]
