"""The datasets in which graph files and results keep links' and demands' details."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...graph import checks
from ...graph.details import DemandDetails, Details, Groups, Lines, distinct_rows, first_arcs
from ...graph.measures import Limit

GROUPS = ("links", "groups", "traffic")
"""The HDF5 groups that hold them."""


def datasets_of(details: Details, demands: DemandDetails) -> dict[str, Array]:
    """Only those that have something to say. An array of objects holds text."""
    texts = {"links/name": details.name, "traffic/name": demands.name}
    found: dict[str, Array] = {}
    if details.link is not None:
        found["links/first_arc"] = details.link
    if details.lines is not None:
        found |= {"links/offsets": details.lines.offsets, "links/points": details.lines.points}
    if (groups := details.groups) is not None:
        texts["groups/name"] = groups.name
        members = {"groups/edges": groups.edges, "groups/vertices": groups.vertices}
        found |= {name: rows for name, rows in members.items() if len(rows)}
    if demands.volume is not None:
        found["traffic/volume"] = np.asarray(demands.volume, np.float64)
        texts["traffic/volume_name"] = [demands.volume_name]
    if demands.limits:
        found["traffic/limit"] = np.column_stack(list(demands.limits.values()))
        texts["traffic/limit_name"] = [limit.name for limit in demands.limits]
        texts["traffic/limit_unit"] = [limit.unit for limit in demands.limits]
    return found | {name: np.array(w, object) for name, w in texts.items() if w is not None}


class Stored(NamedTuple):
    """Loads and checks them, through two functions that give a dataset, or None if it is absent."""

    words: Callable[[str], list[str] | None]
    numbers: Callable[[str], Array | None]
    first: int = 0
    """What positions count from."""

    def details(self, vertices: int, edges: int | None) -> Details:
        name, lines = self.words("links/name"), self._lines()
        if edges is not None:
            checks.same_length(edges, "edges", **{"/links/name": name})
            if lines is not None and len(lines.offsets) != edges + 1:
                raise InputError(
                    f"/links/offsets must have one entry more than the {edges:,} edges"
                )
        if (link := self.vector("links/first_arc")) is not None:
            checks.same_length(edges or len(link), "edges", **{"/links/first_arc": link})
            link = first_arcs(self.positions(link, "links/first_arc", "edge", len(link)))
        groups = self._groups(vertices, 2**62 if edges is None else edges)
        return Details(name=name, lines=lines, groups=groups, link=link)

    def demand_details(self, demands: int) -> DemandDetails:
        name, volume = self.words("traffic/name"), self.vector("traffic/volume")
        checks.same_length(demands, "demands", **{"/traffic/name": name, "/traffic/volume": volume})
        limits = self._demand_limits(demands)
        if volume is None:
            return DemandDetails(name, limits=limits)
        if (bad := (volume < 0) | np.isinf(volume)).any():
            at = int(bad.argmax())
            raise InputError(f"/traffic/volume[{at}] is {volume[at]:g}; write NaN if it is unknown")
        title = self.words("traffic/volume_name") or ["volume"]
        return DemandDetails(name, volume.astype(np.float64), title[0], limits)

    def _demand_limits(self, demands: int) -> dict[Limit, Array]:
        values, names = self.numbers("traffic/limit"), self.words("traffic/limit_name")
        if values is None and names is None:
            return {}
        if values is None or not names:
            raise InputError("/traffic has only one of limit and limit_name")
        if len(set(names)) < len(names):
            raise InputError("/traffic/limit_name repeats a name; they must differ")
        units = self.words("traffic/limit_unit") or [""] * len(names)
        checks.same_length(len(names), "limits", **{"/traffic/limit_unit": units})
        checks.numbers(values.reshape(-1), "/traffic/limit")
        values, shape = np.atleast_2d(values), (demands, len(names))
        if values.shape == shape[::-1] and (self.first or values.shape != shape):
            values = values.T
        if values.shape != shape:
            raise InputError(f"/traffic/limit must have shape {shape}, but has {values.shape}")
        if not (is_valid := (values >= 0).all(axis=1)).all():
            at = int(is_valid.argmin())
            raise InputError(f"/traffic/limit[{at}] is negative or NaN; write inf for no limit")
        columns = zip(names, units, values.astype(np.float64).T, strict=True)
        return {Limit(name, unit=unit): column for name, unit, column in columns}

    def vector(self, name: str) -> Array | None:
        values = self.numbers(name)
        if values is not None and sum(size != 1 for size in values.shape) > 1:
            raise InputError(f"/{name} must have one dimension, but has shape {values.shape}")
        return None if values is None else checks.numbers(values.reshape(-1), f"/{name}")

    def rows(self, name: str) -> Array | None:
        """Rows of two numbers. The languages that count from 1 store them by columns."""
        values = self.numbers(name)
        if values is None or not values.size:
            return None if values is None else np.empty((0, 2))
        if values.ndim != 2 or 2 not in values.shape or values.dtype.kind not in "iuf":
            raise InputError(f"/{name} must be rows of two numbers, but has shape {values.shape}")
        return values.T if values.shape[1] != 2 or (self.first and len(values) == 2) else values

    def positions(self, values: Array, name: str, what: str, count: int) -> Array:
        """Positions among `count` things, from 0."""
        last = count - 1 + self.first
        if (bad := (values < self.first) | (values > last) | (values != np.floor(values))).any():
            at = int(bad.argmax())
            raise InputError(
                f"/{name}[{at}]: the {what} is {values[at]}, not a whole number from {self.first} "
                f"to {last}"
            )
        return values.astype(np.int64) - self.first

    def _lines(self) -> Lines | None:
        offsets, points = self.vector("links/offsets"), self.rows("links/points")
        if offsets is None and points is None:
            return None
        if offsets is None or points is None:
            raise InputError("/links has only one of offsets and points")
        offsets = self.positions(offsets, "links/offsets", "offset", len(points) + 1)
        if not len(offsets) or offsets[0] or offsets[-1] < len(points) or any(np.diff(offsets) < 0):
            raise InputError("/links/offsets must ascend from the first point to past the last")
        if not (is_known := np.isfinite(points).all(axis=1)).all():
            raise InputError(f"/links/points[{is_known.argmin()}] is not a finite place")
        return Lines(offsets, points.astype(np.float64))

    def _groups(self, vertices: int, edges: int) -> Groups | None:
        names, tables = self.words("groups/name"), []
        if names is not None and len(set(names)) < len(names):
            raise InputError("/groups/name repeats a name; they must differ")
        for name, what, count in (("edges", "edge", edges), ("vertices", "vertex", vertices)):
            if (rows := self.rows(path := f"groups/{name}")) is None:
                rows = np.empty((0, 2))
            elif names is None:
                raise InputError(f"/{path} needs /groups/name, with a name for each group")
            if names:
                group = self.positions(rows[:, 0], path, "group", len(names))
                member = self.positions(rows[:, 1], path, what, count)
                tables.append(distinct_rows(np.column_stack([group, member])))
        return Groups(names, *tables) if names else None
