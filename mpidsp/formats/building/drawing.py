"""Holds the drawing against the table: each link's line and length against its ends' places."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Array
from ...errors import option
from ...geometry import polylines
from ...geometry.earth import arc_km, are_degrees, great_circle_km
from ...geometry.nearness import Ground
from ...geometry.orientation import oriented
from ...graph import Edges, Vertices
from ...graph.details import Lines
from ..parsing import units
from .rows import LinkRows, measures

_FAR = 0.1  # of the distance between a link's ends, but within these metres:
_FAR_METRES = 100, 25_000
_SHORT = 0.5  # of that distance
_SLACK_KM, _COARSE_SLACK_KM = 0.1, 2.0  # the second is for degrees with two decimals
_USUAL_DETOUR = 0.9, 3.0  # a length over the distance, by which its unit is recognised
_USUAL_UNITS = ("km", "m", "mi", "ft")
_EXAMPLES = 3


def fitted(lines: Lines, ends: Array, vertices: Vertices) -> tuple[Array, Array]:
    """The lines that run from head to tail, and where the vertices lie, as the lines have it."""
    drawn, tips = polylines.tips(lines)
    on_earth, places = are_degrees(lines.points), np.full((vertices.count, 2), np.nan)
    if vertices.x is not None and vertices.y is not None:
        given = np.column_stack([vertices.x, vertices.y])
        is_known = np.isfinite(given).all(axis=1)
        if are_degrees(given[is_known]) == on_earth:  # else they are in another system
            places[is_known] = given[is_known]
    has_sites = (ends[drawn] >= 0).all(axis=1)
    drawn, tips = drawn[has_sites], tips[has_sites]
    is_backward, places = oriented(ends[drawn], tips, places, Ground(on_earth))
    return drawn[is_backward], places


def doubts(rows: LinkRows, edges: Edges, cost_title: str) -> Iterator[str]:
    far = np.empty(0, np.int64)
    if (lines := rows.found.details.lines) is not None:
        far, remarks = _far_ends(rows, lines)
        yield from _warning(rows, "lines stop far from a site that they name as their end", remarks)
    remarks = _short_links(rows, edges.cost, cost_title, far)
    yield from _warning(
        rows, "links are much shorter than the distance between their ends", remarks
    )


def _far_ends(rows: LinkRows, lines: Lines) -> tuple[Array, dict[int, str]]:
    """The rows, the worst first, and what is wrong with each."""
    vertices, ends = rows.found.vertices, np.column_stack(rows.listed_ends)
    ground = Ground(are_degrees(lines.points))
    drawn, tips = polylines.tips(lines)
    is_used = np.isin(drawn, rows.positions(np.arange(len(rows))))
    drawn, tips = drawn[is_used], tips[is_used]
    places = fitted(lines, ends, vertices)[1][ends[drawn]]
    ahead, back = (ground.distance(each, places) for each in (tips, tips[:, ::-1]))
    gaps = np.where((back.sum(axis=1) < ahead.sum(axis=1))[:, None], back, ahead)
    gap, end = gaps.max(axis=1), ends[drawn, gaps.argmax(axis=1)]
    allowed = np.clip(_FAR * ground.distance(places[:, 0], places[:, 1]), *_FAR_METRES)
    far = np.flatnonzero(gap > allowed)
    far = far[np.argsort(-gap[far], kind="stable")]
    found = drawn[far] if rows.kept is None else rows.kept.searchsorted(drawn[far])
    sizes = [f"{_figure(arc_km(g))} km" if ground.on_earth else _figure(g) for g in gap[far]]
    return found, {
        row: f"stops {size} from {vertices.display(vertex)}"
        for row, size, vertex in zip(found.tolist(), sizes, end[far].tolist(), strict=True)
    }


def _short_links(rows: LinkRows, cost: Array, title: str, known: Array) -> dict[int, str]:
    """The same, for a cost that is a length. Rows that are `known` to be wrong are passed over."""
    vertices = rows.found.vertices
    if vertices.x is None or vertices.y is None or not rows.found.on_earth:
        return {}
    places = np.nan_to_num(np.column_stack([vertices.x, vertices.y]))
    if title not in rows.columns or not are_degrees(places) or not (choices := _units(rows, title)):
        return {}
    distance = great_circle_km(vertices, rows.tail, rows.head)
    slack = _COARSE_SLACK_KM if (places == places.round(2)).all() else _SLACK_KM
    apart = np.flatnonzero((distance > slack) & (cost < np.inf))
    if not len(apart):
        return {}
    # Where most links are short, it is the unit or the coordinates that are not what they seem.
    typical = np.sort(cost[apart] / distance[apart])[len(apart) // 2]
    least, most = _USUAL_DETOUR if len(choices) > 1 else (_SHORT, np.inf)
    unit = next((u for u in choices if least <= typical * _in_km(u) <= most), None)
    if unit is None:
        return {}
    share = (cost[apart] * _in_km(unit) + slack) / distance[apart]
    order = np.argsort(share, kind="stable")
    short = apart[order][share[order] < _SHORT]
    return {
        row: f"has {title} {_figure(cost[row])}, but its ends are {_figure(distance[row])} km apart"
        for row in short[~np.isin(short, known)].tolist()
    }


def _units(rows: LinkRows, title: str) -> list[units.Unit]:
    """Those that a column of lengths may be in. Any other column has none."""
    if (unit := rows.quantities(title).unit) is not None:
        return [unit] if unit.kind == "length" else []
    return list(filter(None, map(units.named, _USUAL_UNITS))) if "length" in measures(title) else []


def _in_km(unit: units.Unit) -> float:
    return unit.size / 10**9


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _warning(rows: LinkRows, what: str, remarks: dict[int, str]) -> Iterator[str]:
    if not remarks:
        return
    names, display = rows.found.details.name, rows.found.vertices.display
    worst = list(remarks)[:_EXAMPLES]
    ids = [names[row] if names else "" for row in rows.positions(np.array(worst)).tolist()]
    examples = "; ".join(
        f"{id or rows.place(row)} ({display(rows.tail[row])} - {display(rows.head[row])}) "
        + remarks[row]
        for row, id in zip(worst, ids, strict=True)
    )
    way_out = option("avoid_edge", ids[0] or f"#{rows.positions(np.array(worst))[0]}")
    yield (
        f"{what}, so they may not lead there ({len(remarks):,} in all): {examples}; "
        f"{way_out} solves without one"
    )
