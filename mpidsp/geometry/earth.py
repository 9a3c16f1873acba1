"""Longitudes and latitudes: whether coordinates are such, and the distances between them."""

import numpy as np

from ..arrays import Array
from ..graph import Vertices

EARTH_RADIUS_KM = 6371.0


def are_degrees(points: Array) -> bool:
    return bool((np.abs(points) <= (360, 90)).all())


def with_one_dateline(points: Array) -> Array:
    """With 180° in place of -180°, so that equal places have equal coordinates."""
    return np.where(points == (-180, np.nan), 180.0, points)


def in_space(points: Array) -> Array:
    """Metres from the earth's centre, along three axes."""
    x, y = np.radians(points[..., 0]), np.radians(points[..., 1])
    axes = np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)
    return 1000 * EARTH_RADIUS_KM * np.stack(axes, axis=-1)


def arc_km(metres: float) -> float:
    """The way over the ground between two points that are so far apart in space."""
    return 2 * EARTH_RADIUS_KM * float(np.arcsin(min(metres / (2000 * EARTH_RADIUS_KM), 1)))


def why_not_geographic(vertices: Vertices) -> str | None:
    """What keeps the coordinates from giving distances, if anything."""
    x, y = vertices.x, vertices.y
    if x is None or y is None:
        return "the vertices have no coordinates"
    missing = np.isnan(x) | np.isnan(y)
    if missing.any():
        first = vertices.display(int(missing.argmax()))
        return f"{missing.sum():,} of {len(x):,} vertices have no coordinates, such as {first!r}"
    outside = (x < -180) | (x > 360) | (np.abs(y) > 90)
    if outside.any():
        v = int(outside.argmax())
        return f"({x[v]:g}, {y[v]:g}) at {vertices.display(v)!r} is no longitude and latitude"
    return None


def great_circle_km(vertices: Vertices, tail: Array, head: Array) -> Array:
    """The haversine distance, rounded to the millimetre so that machines agree on it."""
    assert vertices.x is not None and vertices.y is not None
    x, y = np.radians(vertices.x), np.radians(vertices.y)
    north, east = (np.sin(np.abs(angle[head] - angle[tail]) / 2) ** 2 for angle in (y, x))
    haversine = north + np.cos(y[tail]) * np.cos(y[head]) * east
    return np.round(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1))), 6)
