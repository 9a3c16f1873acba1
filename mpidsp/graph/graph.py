"""The graph as the user gave it: validated, in the user's units, and not yet transformed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import InputError
from . import checks, pairing
from .account import Entry
from .details import DemandDetails, Details
from .doubts import Repeats
from .edges import Edges
from .links import LinkTable
from .matrix import ArrayMatrix, CostMatrix
from .measures import given_measures
from .stored_edges import StoredEdges
from .vertices import Vertices

if TYPE_CHECKING:
    from typing_extensions import Self


class Listed(NamedTuple):
    """The edges as a file lists them, before any were left out or paired."""

    tail: Array
    head: Array
    kept: Array | None
    """The positions of those in use, unless all are."""
    titles: list[str]
    """Of their columns."""


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A directed or undirected multigraph with non-negative costs.

    Users get the subclass in `inputs/graph.py`, which can also be made from other libraries'.
    """

    vertices: Vertices
    """As in a result: `index(name)` and `display(index)` translate names and indices."""
    links: Edges | CostMatrix
    directed: bool = True
    """Whether edges are one-way."""
    source: int | None = None
    """The default source, as an index."""
    sinks: Array | None = None
    """The default sinks, as indices."""
    demands: Array | None = None
    """(source, sink) rows of indices that came with the file."""
    demand_details: DemandDetails = field(default_factory=DemandDetails)
    details: Details = field(default_factory=Details)
    """The links' ids, drawn routes and risk groups, by edge number."""
    cost_name: str = "given"
    """What the cost is, such as the name of its column."""
    origin: str = "the graph"
    """What messages call the graph: its file's path, if it has one."""
    read_options: str = "{}"
    """The keywords of `read_graph` that give this graph again, as JSON."""
    notes: tuple[str, ...] = ()
    """What was decided while reading."""
    warnings: tuple[str, ...] = ()
    """Doubts about the input, which could make an answer wrong."""
    account: tuple[Entry, ...] = ()
    """Each column, sheet and layer of the input, with its roles or as unused."""
    listed: Listed | None = None
    """Kept where groups may name an edge that the graph lacks."""

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self.vertices.count

    @property
    def is_matrix(self) -> bool:
        return isinstance(self.links, CostMatrix)

    @property
    def highest_number(self) -> int:
        """Of the edges as the trees have them. In a matrix the ends tell the edge."""
        return self.links.highest_number if isinstance(self.links, Edges) else 0

    def whole(self) -> Self:
        """With all of its edges in memory, if they were left in their file."""
        if not isinstance(self.links, StoredEdges):
            return self
        graph, (edges, _, notes, warnings) = self, self.links.whole
        if doubts := self.links.doubts:
            repeats = Repeats.among(*doubts.digests(slice(0, self.links.file.count)))
            has_opposites = doubts.is_silent and pairing.Opposites.of(edges.tail, edges.head).up > 0
            graph = self.with_remarks(*doubts.remarks(repeats, has_opposites))
        return replace(graph.with_remarks(notes, warnings), links=edges)

    def with_remarks(self, notes: Iterable[str], warnings: Iterable[str]) -> Self:
        """After those that it has."""
        return replace(self, notes=(*self.notes, *notes), warnings=(*self.warnings, *warnings))

    @cached_property
    def link_table(self) -> LinkTable:
        """Says which edges are one link, and gives a link's arcs, ends, id and groups."""
        return LinkTable(self.n, bool(self.directed), self.is_matrix, self.details, self.links)

    def __repr__(self) -> str:
        if isinstance(self.links, StoredEdges):
            links = f"{self.links.file.count} edges in a file"
        else:
            links = f"{len(self.links)} edges" if isinstance(self.links, Edges) else "a cost matrix"
        kind = "directed" if self.directed else "undirected"
        return f"<Graph: {self.n} vertices, {links}, {kind}, cost {self.cost_name}>"

    @staticmethod
    def require(given: object, by: str) -> None:
        """Refuse anything else as the argument of a public function."""
        if not isinstance(given, Graph):
            raise InputError(
                f"{by} takes a Graph, not a {type(given).__name__}; make one with "
                "read_graph, or Graph.from_edges, from_matrix, from_scipy or from_networkx"
            )

    @classmethod
    def from_edges(
        cls,
        tail: ArrayLike,
        head: ArrayLike,
        cost: ArrayLike | None = None,
        *,
        n: int | None = None,
        directed: bool = True,
        keep_both_ways: bool = False,
        place: checks.Place = "edge {}".format,
        link_ids: Iterable[object] | None = None,
        measures: Mapping[str, ArrayLike] | None = None,
        **columns: Any,
    ) -> Self:
        """A graph from 0-based edge ends; without `cost`, every edge costs 1.

        `columns` may be `names`, `labels`, `x`, `y` and `transit`, with one entry per vertex.
        `n` defaults to their length, else to the highest index plus one. An undirected list
        that has every link both ways keeps each once, unless `keep_both_ways` is set.
        `place` words an edge's position for error messages. `link_ids` has an id for each edge.
        `measures` has further columns by title, with a number or a pair (there, back) per edge.
        """
        columns = {k: list(v) if isinstance(v, Iterator) else v for k, v in columns.items()}
        if n is None:
            n = next((len(column) for column in columns.values() if column is not None), None)
        tails = checks.vertex_ids(tail, n, "the tail", place)
        heads = checks.vertex_ids(head, n, "the head", place)
        if len(tails) > checks.MAX_EDGES:
            raise InputError(f"{len(tails):,} edges are more than the limit, {checks.MAX_EDGES:,}")
        costs = np.ones(len(tails), np.int64) if cost is None else checks.costs(cost, place)
        ids = None if link_ids is None else ["" if id is None else str(id) for id in link_ids]
        checks.same_length(len(tails), "tails", head=heads, cost=costs, link_ids=ids)
        if n is None:
            n = int(max(tails.max(initial=-1), heads.max(initial=-1))) + 1
        edges = Edges(tails, heads, costs)
        graph = cls(
            _vertices(n, **columns),
            edges,
            details=Details(name=ids, measures=given_measures(measures, edges, place)),
            cost_name="hops" if cost is None else "given",
        )
        return graph.with_direction(directed, keep_both_ways)

    @classmethod
    def from_matrix(
        cls,
        cost: ArrayLike | CostMatrix,
        *,
        no_edge: float | None = None,
        directed: bool = True,
        **columns: Any,
    ) -> Self:
        """A graph from a square matrix, row = tail. `inf` and `no_edge` are no edge; 0 is one.

        An undirected matrix is symmetric, or gives each link on one side of the diagonal only.
        Masked entries are no edge. `columns` are as for `from_edges`.
        """
        if isinstance(cost, CostMatrix):
            matrix = cost
        elif hasattr(cost, "tocoo"):
            raise InputError("this is a sparse matrix; use Graph.from_scipy")
        else:
            try:
                values = np.asarray(checks.unmasked(cost))
            except ValueError:
                raise InputError("the cost matrix has rows of different lengths") from None
            matrix = ArrayMatrix(values, no_edge)
        return cls(_vertices(matrix.n, **columns), matrix, directed)

    def with_direction(
        self, directed: bool, keep_both_ways: bool = False, pair: bool | None = False
    ) -> Self:
        """The same edges, as one-way arcs or as undirected links. `find_twins` explains `pair`."""
        if isinstance(self.links, StoredEdges):
            return self.whole().with_direction(directed, keep_both_ways, pair)
        edges, details = self.links, self.details
        if not isinstance(edges, Edges) or not (directed or self.directed):
            return replace(self, directed=directed)
        if directed:
            details = pairing.joined(edges, details, pairing.stated_twins(edges, details))
            edges = replace(edges, reverse=None, reverse_index=None)
            return replace(self, links=edges, details=details, directed=True)
        return self.as_undirected(keep_both_ways, pair)

    def as_undirected(
        self, keep_both_ways: bool, pair: bool | None, among: Array | None = None
    ) -> Self:
        """For a list. With `keep_both_ways`, only arcs that are one link already become one."""
        edges = self.links
        assert isinstance(edges, Edges)
        if keep_both_ways:
            twins = pairing.stated_twins(edges, Details(link=self.details.link))
        else:
            twins = pairing.find_twins(edges, self.details, pair, among)
        merged = pairing.merged(edges, self.details, twins)
        doubts = pairing.differing_ids(edges, self.details, twins) if pair is None else ()
        return replace(
            self,
            links=merged.edges,
            details=merged.details,
            directed=False,
            notes=(*self.notes, *merged.notes),
            warnings=(*self.warnings, *merged.warnings, *doubts),
        )


def _vertices(
    n: int,
    names: Iterable[object] | None = None,
    labels: Iterable[object] | None = None,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    transit: ArrayLike | None = None,
) -> Vertices:
    if not 0 < n <= checks.MAX_VERTICES:
        raise InputError(f"a graph has 1 to {checks.MAX_VERTICES:,} vertices, but this has {n:,}")
    if (x is None) != (y is None):
        raise InputError("the vertices have only one of the coordinates x and y")
    name, label = (None if words is None else list(map(str, words)) for words in (names, labels))
    xs, ys, passable = (
        None if column is None else checks.numbers(column, what).astype(dtype)
        for column, what, dtype in ((x, "x", float), (y, "y", float), (transit, "transit", bool))
    )
    checks.same_length(n, "vertices", name=name, label=label, x=xs, y=ys, transit=passable)
    return Vertices(n, name, label, xs, ys, passable)
