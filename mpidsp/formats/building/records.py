"""Nodes and edges with free-form attributes, as GML, GraphML, JSON and NetworkX have them."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import chain
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...graph import Graph
from ...graph.account import Entry
from ...graph.details import DemandDetails
from ..parsing import headings, numerals
from ..parsing.options import ReadOptions
from . import costs, names, rows, sites
from .assemble import Found, edge_graph, vertices_of
from .attributes import Record, words_of
from .found import Columns


class Demand(NamedTuple):
    source: str
    sink: str
    where: Any
    id: str | None = None
    volume: Any = None
    others: Record = MappingProxyType({})
    """Its further attributes."""


_POSITIONS = ("pos", "position", "coordinates", "coords")


class Records:
    """Collects a graph in file order. `place` words the `where` that each record comes with."""

    def __init__(self, place: Callable[[Any], str], declares_vertices: bool = True) -> None:
        self.place = place
        self.declares_vertices = declares_vertices
        self.index: dict[str, int] = {}
        self.demands: list[Demand] = []
        self.roles: dict[str, str] = {}
        self.node_roles: dict[str, str] = {}
        """By name, the attributes of edges and of nodes that the reader has acted on."""
        self.layers: list[Entry] = []
        """The account of the file's other parts."""
        self._nodes: list[Record] = []
        self._drawn: list[Any] = []
        self._ends: list[str] = []
        self._edges: list[Record] = []
        self._wheres: list[Any] = []

    @property
    def edge_count(self) -> int:
        return len(self._edges)

    def add_node(self, name: str, attributes: Record, where: Any, drawn: Any = None) -> None:
        """`drawn` is its (x, y) in a drawing, which serves for plots if it has no other place."""
        if name in self.index:
            raise InputError(f"a second node has the id {numerals.shown(name)}", self.place(where))
        self.index[name] = len(self._nodes)
        self._nodes.append(attributes)
        self._drawn.append(drawn)

    def add_edge(self, tail: str, head: str, attributes: Record, where: Any) -> None:
        self._ends += (tail, head)
        self._edges.append(attributes)
        self._wheres.append(where)

    def graph(self, options: ReadOptions, two_way: Array | None = None, **facts: Any) -> Graph:
        """`facts` are fields of `Found`."""
        found = Found(vertices_of([]), is_free_form=True, **facts)
        found.account = [*found.account, *self.layers]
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
            found.demands = self._indices(
                pairs, lambda i: self.place(self.demands[i].where), "demand"
            )
            found.demand_details = demand_details(self.demands)
        columns = self._add_columns(found, options)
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
                f"the {what} ends at {numerals.shown(ends[i])}, but no node has that id",
                place(i // 2),
            )
        return indices.reshape(-1, 2)

    def _add_columns(self, found: Found, options: ReadOptions) -> Columns:
        """Gives those that may be costs. A nested one is never the cost by its name alone."""
        words = found.words = words_of(self._edges, "links", {*self.roles, *found.roles})
        overruled = [role for role in ("id", "groups") if options.named(role) is not None]
        found.roles = found.roles | {
            title: role
            for title, role in self.roles.items()
            if title in words and role not in overruled
        }

        def column(title: str) -> Array:
            return numerals.plain(words[title](), f"the cost ({title})", self._edge_place)

        titles = [title for title in words if title not in self.roles]
        outer = _names(self._edges)
        if found.cost_names is None and not outer.issuperset(titles):
            found.cost_names = costs.cost_like(title for title in titles if title in outer)
        return {title: partial(column, title) for title in titles}

    def _describe(self, found: Found, options: ReadOptions) -> None:
        """Without columns for x and y, a node lies at its position, or else where it is drawn."""
        ids = list(self.index)
        position = headings.first_of(_POSITIONS, sorted(_names(self._nodes)))
        words = words_of(self._nodes, "sites", {*self.node_roles, position or ""})
        roles = {title: role for title, role in self.node_roles.items() if title in words}
        has_axes = all(headings.first_of(keys, words) for keys in (headings.X, headings.Y))
        points, is_drawn = self._drawn, True
        if "id" in words and "id" not in roles and words["id"]() == ids:
            roles["id"] = "site-id"
        if position and not has_axes:
            points, is_drawn = [node.get(position) for node in self._nodes], False
            roles[position] = "site-x and site-y"
        x, y = np.array([_point(point) for point in points]).reshape(-1, 2).T.copy()
        found.vertices = vertices_of(ids, x=x, y=y)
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
    ids = [str(demand.id or "") for demand in demands]
    volumes = np.array([_point((demand.volume, 0))[0] for demand in demands])
    return DemandDetails(ids if any(ids) else None, None if np.isnan(volumes).all() else volumes)


def _names(records: Sequence[Record]) -> set[str]:
    return set(map(str, set(chain.from_iterable(records))))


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
