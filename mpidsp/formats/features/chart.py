"""GeoJSON's features as lines and sites, with coordinates in degrees where that is possible."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from itertools import chain
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...geometry.earth import are_degrees
from ...geometry.nearness import Projection
from ...graph.account import Entry
from ..parsing import headings
from ..parsing.numerals import shown

_LARGEST = 1e12  # of a coordinate


class Feature(NamedTuple):
    where: str
    properties: dict[str, Any]
    parts: list[Array]
    """The (x, y) rows of each piece of a line, or of a site's one point. It may have none."""


@dataclass
class Map:
    lines: list[Feature] = field(default_factory=list)
    """With the features that have no geometry, since those may name two ends."""
    sites: list[Feature] = field(default_factory=list)
    projection: Projection | None = None
    """Of the lines."""
    roles: dict[str, str] = field(default_factory=dict)
    """By name, the properties that the reader has made or acted on."""
    sites_file: str = ""
    """Empty if the sites are in the file of the lines."""
    layers: list[Entry] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(
        self, features: Iterable[Any], name: str, crs: str | None = None, of_sites: bool = False
    ) -> None:
        """Sort features by their geometry. In a layer `of_sites`, one without is a site."""
        added: list[Array] = []
        others: Counter[str] = Counter()
        for position, feature in enumerate(features):
            where = f"{name}[{position}]"
            properties = _properties(feature, where)
            parts = list(_parts(feature.get("geometry"), where))
            pieces = [part for part in parts if len(part) > 1]
            if feature.get("geometry") and not parts and _has_area(feature["geometry"]):
                others[feature["geometry"]["type"]] += 1
            elif pieces or not (parts or of_sites):
                self.lines.append(Feature(where, properties, pieces))
            else:
                self.sites.append(Feature(where, properties, parts[:1]))
            added += parts
        if others:
            self.layers.append(Entry("layers", f"areas in {name}", values=tuple(others.items())))
        if crs and added:
            projection = to_degrees(added, crs)
            self.projection = self.projection if of_sites else projection


def titles_of(features: list[Feature], holders: str) -> list[str]:
    """The names of their properties."""
    titles = list(dict.fromkeys(chain.from_iterable(each.properties for each in features)))
    limits.check_attributes(len(titles), holders, len(features))
    return titles


def library(name: str, purpose: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError:
        raise InputError(f"{purpose} needs {name}: pip install 'mpidsp[gis]'") from None


def site(where: str, properties: dict[str, Any], key: str = "location") -> Feature:
    """From an OFDS node, which has its geometry among its properties."""
    others = {title: value for title, value in properties.items() if title != key}
    return Feature(where, others, [part[:1] for part in _parts(properties.get(key), where)][:1])


def to_degrees(parts: list[Array], crs: str) -> Projection | None:
    """Change coordinates to longitude and latitude, in place. Those of a local grid stay."""
    if crs.upper().endswith(("CRS84", ":4326")):
        return None
    pyproj = library("pyproj", "a file with a coordinate system of its own")
    try:
        system = pyproj.CRS(crs)
        if system.geodetic_crs is None:
            return None
        transformer = pyproj.Transformer.from_crs(system, "OGC:CRS84", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"the coordinate system {crs[:60]!r} is not known") from None

    def transformed(direction: str, points: Array) -> Array:
        return np.column_stack(transformer.transform(*points.T.tolist(), direction=direction))

    points = transformed("FORWARD", np.concatenate(parts))
    if not are_degrees(points):
        raise InputError(f"some coordinates lie outside the file's system, {system.name}")
    start = 0
    for part in parts:
        part[:] = points[start : start + len(part)]
        start += len(part)
    if not system.is_projected:
        return None
    return Projection(partial(transformed, "INVERSE"), partial(transformed, "FORWARD"))


def _properties(feature: Any, where: str) -> dict[str, Any]:
    properties = feature.get("properties") or {} if isinstance(feature, dict) else None
    if not isinstance(properties, dict):
        raise InputError(f"{where}: expected a feature with `geometry` and `properties`")
    if "id" in feature and not any(headings.key(title) == "id" for title in properties):
        return properties | {"id": feature["id"]}
    return properties


def _has_area(geometry: dict[str, Any]) -> bool:
    """For a geometry without points or lines, which may also be empty."""
    return "Polygon" in str(geometry.get("type")) or bool(geometry.get("geometries"))


def _parts(geometry: Any, where: str) -> Iterator[Array]:
    is_collection = isinstance(geometry, dict) and isinstance(geometry.get("geometries"), list)
    for each in geometry["geometries"] if is_collection else [geometry]:
        shape: dict[str, Any] = each if isinstance(each, dict) else {}
        kind, given = str(shape.get("type")), shape.get("coordinates", [])
        if kind not in ("Point", "MultiPoint", "LineString", "MultiLineString"):
            if each and kind not in ("Polygon", "MultiPolygon", "GeometryCollection"):
                raise InputError(f"{where}: {shown(kind)} is not a type of geometry")
            continue
        if given in ([], ()):
            continue
        try:
            members: Any = given if kind.startswith("Multi") else [given]
            rows: Any = [[member] if kind.endswith("Point") else member for member in members]
            parts = [np.array([point[:2] for point in row], float) for row in rows if len(row)]
            if not all(p.shape[1:] == (2,) and (np.abs(p) < _LARGEST).all() for p in parts):
                raise ValueError
        except (TypeError, ValueError, OverflowError, KeyError):
            raise InputError(
                f"{where}: the {kind}'s coordinates are not pairs of numbers"
            ) from None
        if kind.endswith("LineString") and any(len(part) < 2 for part in parts):
            raise InputError(f"{where}: the line has only one point")
        yield from parts
