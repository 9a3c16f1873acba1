"""From the lines and sites of a map to a graph."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...geometry import polylines
from ...geometry.earth import are_degrees
from ...geometry.nearness import Ground
from ...graph import Edges, Graph, Vertices
from ...graph.account import Entry
from ...graph.details import Details, Lines
from ...graph.pairing import codes_of, is_most, stated_twins
from ...text import counted
from ..building import costs, where
from ..building.assemble import edge_graph
from ..building.attributes import words_of
from ..building.found import Found
from ..building.link_details import Parts
from ..building.repeats import with_ids_once
from ..building.rows import Rows
from ..features.chart import Feature, Map, titles_of
from ..node_link import name_of
from ..parsing import headings, numerals
from ..parsing.attributes import Attributes
from ..parsing.options import ReadOptions
from .ends import Link, Point, name_at
from .joining import joined
from .points import Sites
from .snapping import side_by_side

_NOT_ENDS = re.compile(r"km|meas|mile|dist|left|right|add?r|elev|level|depth|year|^(fro?m|to)[mz]$")
_WAYS = re.compile(r"oneway|^dir|dire[ck]t|^rev")
_GIS_LENGTH = re.compile(r"shape(st)?le(n|ng|ngth)")  # in the coordinates' unit, even in degrees
_NO_ROUTE = np.empty((0, 2))


def graph(chart: Map, options: ReadOptions) -> Graph:
    keys = end_keys(chart.lines, options)
    _keep_links(chart, keys)
    links, gaps = _links(chart, keys)
    if options.where:
        _mark_left_out(links, chart, options)
    sites = Sites(chart, keys, {end for link in links for end in link.ends} - {""}, options)
    places = sites.places()
    ground = _ground(chart, places)
    links = joined(links, places, ground, options.snap, chart)
    if options.snap and options.corridor is None:
        chart.warnings += side_by_side(links, ground, options.snap)

    found = Found(
        Vertices(0),
        on_earth=ground.on_earth,
        roles=chart.roles | dict(zip(keys, ("tail", "head"), strict=False)),
        account=chart.layers,
        units={"fibreLength": "km"},
        parse=numerals.plain,
        is_free_form=True,
        notes=chart.notes,
        warnings=chart.warnings,
    )
    names = list(dict.fromkeys([*sites.by_name, *(end for link in links for end in link.ends)]))
    sites.describe(found, names, places)
    index = {name: vertex for vertex, name in enumerate(names)}
    tail, head = np.array([index[end] for link in links for end in link.ends]).reshape(-1, 2).T
    if options.snap is not None and sites.by_name:
        others = {name: at for name, at in places.items() if name not in sites.by_name}
        _without_junctions(found, links, others, index)

    whole, lengths = np.array([link.feature for link in links]), _lengths(links, places, ground)
    for feature, pieces in gaps.items():  # which do not count
        own = slice(*whole.searchsorted([feature, feature + 1]))
        drawn = polylines.lengths(Lines.of(pieces), ground.on_earth).sum()
        lengths[own] *= drawn / (lengths[own].sum() or 1)
    _add_costs(found, chart.lines, np.bincount(whole, lengths), options)
    course = _add_columns(found, chart.lines, links)
    own_options = _with_direction(found, Edges(tail, head, lengths), course, options)

    def place(row: int) -> str:
        return links[row].where

    def numbers(title: str) -> Array:
        return numerals.plain(found.words[title](), f"the cost ({title})", place)

    columns = {title: partial(numbers, title) for title in found.words if title not in keys}
    made = edge_graph(
        found, tail, head, columns, place, own_options, parts=Parts.of(whole, lengths)
    )
    if own_options.keep_both_ways and not options.keep_both_ways:
        return with_ids_once(made, made.directed)  # whichever way round they were drawn
    return made


def end_keys(lines: list[Feature], options: ReadOptions) -> list[str]:
    """The two properties that name a line's ends, or none. `from_km` and `to_km` do not."""
    titles = titles_of(lines, "lines")
    wanted = [name for name in (options.tail_column, options.head_column) if name is not None]
    if len(wanted) == 1:
        raise InputError(f"give both {option('tail_column')} and {option('head_column')}")
    if wanted:
        return [titles[headings.column(name, titles, len(titles))] for name in wanted]
    titles = [title for title in titles if not _NOT_ENDS.search(headings.key(title))]
    return [titles[position] for position in headings.ends(titles) or ()]


def _keep_links(chart: Map, keys: list[str]) -> None:
    """A feature without a geometry is a link if it has the properties for ends."""
    lines = [each for each in chart.lines if each.parts or (keys and {*keys} <= {*each.properties})]
    if bare := len(chart.lines) - len(lines):
        ends = f"{option('tail_column', 'NAME')} {option('head_column', 'NAME')}"
        counts = (("no geometry", bare),)
        chart.layers.append(Entry("layers", "other features", values=counts, advice=ends))
    if not lines:
        advice = f"; give the file of lines, and this one as {option('nodes')}"
        raise InputError("the file has no lines" + (advice if chart.sites else ""))
    chart.lines = lines


def _links(chart: Map, keys: list[str]) -> tuple[list[Link], dict[int, list[Array]]]:
    """The links; and by feature, the pieces of those whose line has gaps."""
    links: list[Link] = []
    gaps, split = {}, []
    for feature, (place, properties, parts) in enumerate(chart.lines):
        values = [properties.get(key) for key in keys] or [None, None]
        ends = ["" if value in (None, "") else name_of(value, place) for value in values]
        parts = polylines.chained(parts)
        if not parts and not all(ends):
            raise InputError(f"{place}: the link has neither a line nor the ids of both its ends")
        if len(parts) > 1 and all(ends):
            gaps[feature] = polylines.in_order(parts)
            parts = [np.concatenate(gaps[feature])]
        elif len(parts) > 1:
            split.append(place)
            ends = ["", ""]
        links += (
            Link(feature, place, list(ends), part, all(ends)) for part in parts or [_NO_ROUTE]
        )
    if split:
        chart.notes.append(
            f"{len(split):,} features have parts that do not form one line, such as {split[0]}; "
            "each part is a link, with the feature's id and its share of the cost"
        )
    return links, gaps


def _mark_left_out(links: list[Link], chart: Map, options: ReadOptions) -> None:
    """By the properties that the file has. The filter proper comes later, and has the messages."""
    words = words_of([line.properties for line in chart.lines], "lines", chart.roles)
    rows = Rows(Attributes("links", len(chart.lines), words, str), options, [], [])
    for_file = (t for t in options.where if headings.find(where.condition(t, "where").title, words))
    with suppress(InputError):
        where.apply(rows, list(for_file))
    kept = set(rows.positions(np.arange(len(rows))).tolist())
    for link in links:
        link.is_left_out = link.feature not in kept


def _without_junctions(
    found: Found, links: list[Link], places: dict[str, Point], index: dict[str, int]
) -> None:
    """A place without a name, at which lines meet, is no default sink. A dead end may be a site."""
    lines_at = Counter(end for link in links for end in link.ends)
    junctions = [
        index[name] for name, at in places.items() if lines_at[name] > 1 and name == name_at(at)
    ]
    if 0 < len(junctions) < len(index):
        found.sinks = np.delete(np.arange(len(index), dtype=np.int32), junctions)
        found.notes.append(
            f"lines meet without a site in {counted(len(junctions), 'place')}; those are no sinks "
            "unless they are asked for"
        )


def _ground(chart: Map, places: dict[str, Point]) -> Ground:
    parts = [part for feature in chart.lines for part in feature.parts]
    if are_degrees(np.concatenate([np.reshape(list(places.values()), (-1, 2)), *parts])):
        return Ground(True, chart.projection)
    chart.warnings.append(
        "the coordinates are not longitudes and latitudes, and no known system is named for "
        "them, so lengths along lines are in their unit"
    )
    return Ground(False)


def _lengths(links: list[Link], places: dict[str, Point], ground: Ground) -> Array:
    """A link without a line runs straight. Its length is NaN if an end has no place."""
    routes = Lines.of(
        link.route if len(link.route) else [places.get(end, (np.nan,) * 2) for end in link.ends]
        for link in links
    )
    return polylines.lengths(routes, ground.on_earth)


def _add_costs(found: Found, lines: list[Feature], lengths: Array, options: ReadOptions) -> None:
    """Each feature's length becomes a property, and fills any gap in OFDS's `fibreLength`."""
    rows = [line.properties for line in lines]
    filled = dict.fromkeys(key for row in rows for key, value in row.items() if value is not None)
    found.cost_names = costs.cost_like(
        title
        for title in filled
        if title not in found.roles and not _GIS_LENGTH.fullmatch(headings.key(title))
    )
    title = "line_km" if found.on_earth else "line_length"
    if title in filled or np.isnan(lengths).any():
        return
    if not found.cost_names and options.cost is None:
        found.notes.append("no cost is given, so each link costs the length of its line")
    found.cost_names.append(title)
    found.roles[title] = "measured on the line"
    for row, length in zip(rows, lengths.round(6).tolist(), strict=True):
        row[title] = length
    gaps = [row for row in rows if row.get("fibreLength") is None]
    if found.on_earth and 0 < len(gaps) < len(rows):
        found.notes.append(
            f"{len(gaps):,} spans have no fibreLength, so it is measured along their lines"
        )
        for row in gaps:
            row["fibreLength"] = row[title]


def _add_columns(found: Found, lines: list[Feature], links: list[Link]) -> Array:
    """Gives a number for each link that is the same for one route, whichever way it runs."""
    rows = [lines[link.feature].properties for link in links]
    words: dict[str, Callable[[], Sequence[str]]] = {**words_of(rows, "lines", found.roles)}
    course = codes_of(min(link.route.tobytes(), link.route[::-1].tobytes()) for link in links)
    routes = Lines.of(link.route for link in links)
    if len(routes.points):
        found.details = Details(lines=routes)
    if len(routes.points) and "geometry" not in words:  # it tells apart rows that are alike
        drawn = np.where(np.diff(routes.offsets), course, -1)
        words["geometry"] = lambda: [f"line {n}" if n >= 0 else "" for n in drawn.tolist()]
        found.roles["geometry"] = "line"
    found.words = words
    found.roles = {title: role for title, role in found.roles.items() if title in words}
    return course


def _with_direction(found: Found, edges: Edges, course: Array, options: ReadOptions) -> ReadOptions:
    """Most lines may be there a second time, turned round, as in a directed street network."""
    twins = stated_twins(edges, Details(link=course))
    is_both_ways = is_most(len(twins.up) + len(twins.down), len(edges))
    has_ways = any(_WAYS.search(headings.key(title)) for title in found.words if "." not in title)
    found.directed = is_both_ways and not has_ways
    if is_both_ways and not options.keep_both_ways:
        found.details = replace(found.details, link=course)
    options = replace(options, tail_column=None, head_column=None)
    if found.directed:
        return replace(options, directed=bool(options.directed))
    lines = found.details.lines
    if not has_ways and lines is not None and np.diff(lines.offsets).all():
        return replace(options, keep_both_ways=True)  # two routes are two links
    return options
