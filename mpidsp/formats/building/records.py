"""Nodes and edges with free-form attributes, as GML, GraphML, JSON and NetworkX have them."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain
from numbers import Integral, Real
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...graph import Graph
from ...graph.details import DemandDetails
from ..parsing import headings, numerals
from ..parsing.options import ReadOptions
from . import names, rows, sites
from .assemble import Found, edge_graph, vertices_of

Attributes = Mapping[Any, Any]
Demand = tuple[str, str, Any, str | None, Any]
"""Its source and sink, where it stands, and its id and volume, or None for either."""

_POSITIONS = ("pos", "position", "coordinates", "coords")


class Records:
    """Collects a graph in file order. `place` words the `where` that each record comes with."""

    def __init__(self, place: Callable[[Any], str], declares_vertices: bool = True) -> None:
        self.place = place
        self.declares_vertices = declares_vertices
        self.index: dict[str, int] = {}
        self.demands: list[Demand] = []
        self.node_roles: dict[str, str] = {}
        """As `Found.roles`, for the nodes' attributes."""
        self._nodes: list[Attributes] = []
        self._drawn: list[Any] = []
        self._ends: list[str] = []
        self._edges: list[Attributes] = []
        self._wheres: list[Any] = []

    @property
    def edge_count(self) -> int:
        return len(self._edges)

    def add_node(self, name: str, attributes: Attributes, where: Any, drawn: Any = None) -> None:
        """`drawn` is its (x, y) in a drawing, which serves for plots if it has no other place."""
        if name in self.index:
            raise InputError(
                f"{self.place(where)}: a second node has the id {numerals.shown(name)}"
            )
        self.index[name] = len(self._nodes)
        self._nodes.append(attributes)
        self._drawn.append(drawn)

    def add_edge(self, tail: str, head: str, attributes: Attributes, where: Any) -> None:
        self._ends += (tail, head)
        self._edges.append(attributes)
        self._wheres.append(where)

    def graph(self, options: ReadOptions, two_way: Array | None = None, **facts: Any) -> Graph:
        """`facts` are fields of `Found`."""
        found = Found(vertices_of([]), is_free_form=True, **facts)
        if self.declares_vertices:
            ends = self._indices(self._ends, self._edge_place, "edge")
            self._describe(found, options)
        else:
            words = {word: code for code, word in enumerate(dict.fromkeys(self._ends))}
            codes = np.array([words[word] for word in self._ends], np.int64).reshape(-1, 2)
            ends, vertex_names = names.from_words(codes, list(words), True, [])
            found.vertices = vertices_of(vertex_names)
        if self.demands:
            pairs = [name for demand in self.demands for name in demand[:2]]
            found.demands = self._indices(pairs, lambda i: self.place(self.demands[i][2]), "demand")
            found.demand_details = demand_details(self.demands)
        columns = {str(name): partial(self._column, name) for name in _names(self._edges)}
        found.words = {
            str(name): partial(_words, self._edges, name) for name in _names(self._edges)
        }
        found.parse = found.parse or numerals.plain
        return edge_graph(
            found, ends[:, 0], ends[:, 1], columns, self._edge_place, options, two_way
        )

    def _edge_place(self, edge: int) -> str:
        return self.place(self._wheres[edge])

    def _indices(self, ends: list[str], place: Callable[[int], str], what: str) -> Array:
        indices = np.array([self.index.get(name, -1) for name in ends], np.int32)
        if len(indices) and indices.min() < 0:
            i = int(indices.argmin())
            raise InputError(
                f"{place(i // 2)}: the {what} ends at {numerals.shown(ends[i])}, but no node has "
                "that id"
            )
        return indices.reshape(-1, 2)

    def _column(self, name: Any) -> Array:
        return numerals.plain(_words(self._edges, name), f"the cost ({name})", self._edge_place)

    def _describe(self, found: Found, options: ReadOptions) -> None:
        """Without columns for x and y, a node lies at its position, or else where it is drawn."""
        words = {str(name): partial(_words, self._nodes, name) for name in _names(self._nodes)}
        roles = {title: role for title, role in self.node_roles.items() if title in words}
        has_axes = all(headings.first_of(keys, words) for keys in (headings.X, headings.Y))
        points, is_drawn = self._drawn, True
        if not has_axes and (position := headings.first_of(_POSITIONS, words)):
            points, is_drawn = [node.get(position) for node in self._nodes], False
            roles[position] = "site-x and site-y"
        x, y = np.array([_point(point) for point in points]).reshape(-1, 2).T.copy()
        found.vertices = vertices_of(list(self.index), x=x, y=y)
        ids = list(self.index)
        attributes = rows.Attributes(
            "sites", len(ids), words, lambda v: f"node {numerals.shown(ids[v])}", roles=roles
        )
        x_title = sites.describe(found, attributes, options)
        axes = [axis for axis in (found.vertices.x, found.vertices.y) if axis is not None]
        is_named = x_title is not None and headings.key(x_title).startswith("l")
        is_layout = not is_named and not (np.abs(axes) > 1).any()
        if is_layout or (is_drawn and x_title is None):
            found.on_earth = False


def demand_details(demands: Sequence[Demand]) -> DemandDetails:
    """The demands' ids and volumes. A volume that is no number is unknown."""
    ids = [str(name or "") for demand in demands for name in demand[3:4]]
    volumes = np.array([_point((volume, 0))[0] for demand in demands for volume in demand[4:]])
    return DemandDetails(ids if any(ids) else None, None if np.isnan(volumes).all() else volumes)


def _names(records: Iterable[Attributes]) -> list[Any]:
    return list(dict.fromkeys(chain.from_iterable(records)))


def _words(records: Iterable[Attributes], name: Any) -> list[str]:
    return [_numeral(attributes.get(name)) for attributes in records]


def _numeral(value: object) -> str:
    """A value as text that gives the same number back, if it is one."""
    if isinstance(value, str):
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(value) if abs(int(value)) < 10**400 else "1e999"
    if isinstance(value, float) or (
        isinstance(value, Real) and not isinstance(value, bool | np.floating)
    ):
        return repr(float(value))
    return "" if value is None else str(value)


def _point(point: Any) -> tuple[float, float]:
    """Coordinates serve mostly for plots, so those that are no numbers count as unknown."""
    try:
        if isinstance(point, str):
            point = point.strip("()[]! ").replace(",", " ").split()
        elif isinstance(point, Mapping):
            point = point["x"], point["y"]
        x, y = float(point[0]), float(point[1])
    except (TypeError, ValueError, LookupError, OverflowError):
        return math.nan, math.nan
    return (x, y) if math.isfinite(x) and math.isfinite(y) else (math.nan, math.nan)
