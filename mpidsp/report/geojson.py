"""A result's paths and single points of failure as GeoJSON features (RFC 7946)."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, option
from ..graph.details import Lines
from ..results.data import ResultData
from . import fields
from .failures import Failure, Failures
from .overview import Overview
from .rows import Row

Feature = dict[str, Any]
Line = list[list[float]]


class FeatureMaker:
    """Raises InputError unless the places of the result's vertices are on the Earth."""

    def __init__(self, result: ResultData) -> None:
        self._result, vertices = result, result.vertices
        x, y = vertices.x, vertices.y
        start = f"{result.path or 'the result'}: GeoJSON needs longitudes and latitudes, but"
        if x is None or y is None or (np.isnan(x) | np.isnan(y)).all():
            raise InputError(
                f"{start} the graph had no coordinates; export to .csv or .json, or solve again "
                f"with {option('nodes', 'FILE')}"
            )
        self._is_placed = ~(np.isnan(x) | np.isnan(y))
        places, lines = np.stack([x, y], axis=1), result.details.lines
        advice = "export to .csv or .json, or use `plot`"
        if (outside := self._is_placed & _is_outside(places)).any():
            v = int(outside.argmax())
            raise InputError(
                f"{start} {vertices.display(v)!r} is at ({x[v]:g}, {y[v]:g}); {advice}"
            )
        if not vertices.on_earth:
            raise InputError(f"{start} the graph's coordinates are those of a plane; {advice}")
        if lines is not None and (outside := _is_outside(lines.points)).any():
            across, up = lines.points[outside.argmax()]
            raise InputError(f"{start} a drawn route passes ({across:g}, {up:g}); {advice}")
        self._places = _within_180(places)
        self._lines = lines and lines._replace(points=_within_180(lines.points))

    def features(self, rows: Iterable[Row], overview: Overview) -> Iterator[Feature]:
        leading, trailing = fields.leading(self._result), fields.trailing(self._result)
        for row in rows:
            pair, first = row.pair, fields.values(leading, row)
            rest = fields.demand_fields(row) | fields.values(trailing, row)
            if not pair.paths:
                yield self._feature([pair.sink], [], {"kind": row.status.word} | first, rest)
            for j, cost in enumerate(pair.costs):
                own = {"path": j + 1, "path_cost": fields.finite(cost), "vertices": pair.names[j]}
                properties, further = {"kind": "path"} | first | own, fields.path_fields(row, j)
                yield self._feature(pair.paths[j], pair.edges[j], properties, further | rest)
            if now := row.protection.present:
                yield self._feature(now.path, now.edges, {"kind": "present_backup"} | first, rest)
        failures = Failures(self._result, overview.runs)
        for position in np.flatnonzero(failures.harm[:, 0] + failures.cut_off[:, 0]).tolist():
            yield self._failure(failures[position], has_volume=overview.volume_name is not None)

    def _failure(self, failure: Failure, has_volume: bool) -> Feature:
        cut, rows = failure.cut, {"cuts_off": failure.cut_off.rows}
        volume = {"volume_cut_off": failure.cut_off.volume} if has_volume else {}
        if self._result.question.existing:
            rows["rows_losing_every_path"] = failure.hit.rows
        if cut is None:
            properties = {"kind": "group", "group": failure.group} | rows | volume
            return {"type": "Feature", "geometry": None, "properties": properties}
        return self._feature(
            vertices=cut.ends,
            edges=[] if cut.edge < 0 else [cut.edge],
            properties={"kind": "cut"} | fields.cut_fields(self._result, cut) | rows,
            further=fields.link_field(self._result, cut) | volume,
        )

    def _feature(
        self, vertices: list[int], edges: list[int], properties: Feature, further: Feature
    ) -> Feature:
        """A point or a line. Vertices without coordinates are passed over, and counted."""
        indices = np.array(vertices)
        places = self._places[indices[self._is_placed[indices]]]
        unplaced = {"unplaced": len(vertices) - len(places)}
        if edges and self._lines is not None:
            places = _along(self._lines, self._places[indices], edges)
        geometry: dict[str, Any] | None = None
        if len(places) == len(vertices) == 1:
            geometry = {"type": "Point", "coordinates": places[0].tolist()}
        elif len(places) > 1:
            crosses = np.abs(np.diff(places[:, 0])).max() > 180
            lines = cut_at_antimeridian(places.tolist()) if crosses else [places.tolist()]
            geometry = {"type": "MultiLineString", "coordinates": lines}
            if len(lines) == 1:
                geometry = {"type": "LineString", "coordinates": lines[0]}
        properties = properties | unplaced | further
        return {"type": "Feature", "geometry": geometry, "properties": properties}


def _along(lines: Lines, places: Array, edges: list[int]) -> Array:
    """A path's places, with each edge's drawn route between them, in the direction of travel."""
    parts = [places[:1]]
    for step, edge in enumerate(edges):
        ends = places[step : step + 2]
        if edge < len(lines.offsets) - 1 and len(line := lines.line(edge)):
            is_turned = _apart(line[[-1, 0]], ends) < _apart(line[[0, -1]], ends)
            parts.append(line[::-1] if is_turned else line)
        parts.append(ends[1:])
    points = np.concatenate(parts)
    points = points[~np.isnan(points).any(axis=1)]
    moves = np.diff(points, axis=0, prepend=np.nan).any(axis=1)
    return points[moves] if moves.sum() > 1 else points


def _apart(these: Array, those: Array) -> float:
    return float(np.nansum(np.hypot(*((these - those + 180) % 360 - 180).T)))


def _is_outside(places: Array) -> Array:
    x, y = places.T
    return (x < -180) | (x > 360) | (np.abs(y) > 90)


def _within_180(places: Array) -> Array:
    x, y = places.T
    return np.stack([np.where(x > 180, np.round(x - 360, 10), x), y], axis=1)


def cut_at_antimeridian(line: Line) -> list[Line]:
    """Each step goes the short way round, and no part crosses longitude 180."""
    parts = [[line[0]]]
    for (x, y), (next_x, next_y) in pairwise(line):
        if abs(next_x - x) > 180:
            side = 180.0 if x > 0 else -180.0
            width = next_x + 2 * side - x
            crossing = y + (next_y - y) * (side - x) / width if width else y
            parts[-1].append([side, crossing])
            parts.append([[-side, crossing]])
        parts[-1].append([next_x, next_y])
    # A vertex right on the line leaves a part that goes nowhere.
    return [part for part in parts if any(place != part[0] for place in part)] or parts[:1]
