"""Every variant of the problem as edge-disjoint paths in one directed network with integer costs.

- An undirected link is two opposite arcs.
- For vertex-disjoint paths, a vertex is an entry and an exit with one free arc between them.
- A non-transit vertex is an entry and an exit with no arc between them.
- Hubs are non-transit, and the first one's entry is the source, with a free arc to each one's exit.

A path runs from its source's exit to its sink's entry, so one network serves all sources.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..kernels import SPLIT_ARC, UNREACHED
from .edges import Edges
from .exact import Survey, piece_count, tiles_of_piece
from .graph import Graph
from .tiles import Tile, read_tiles


class Splitting(NamedTuple):
    """The network's vertices. They keep the graph's order, each exit right after its entry."""

    entry: Array
    exit: Array
    original: Array
    """The graph's vertex for each of the network's."""
    start: Array
    """Where the paths from each of the graph's vertices begin."""
    inner: Array
    """The tails and the heads of the free arcs."""

    @classmethod
    def of(
        cls, n: int, transit: Array | None, disjoint: str, hubs: Sequence[int] = ()
    ) -> Splitting:
        closed, homes = np.zeros(n, bool) if transit is None else ~transit, list(hubs)
        closed[homes] = True
        split = closed | (disjoint == "vertex")
        vertices = np.arange(n, dtype=np.int32)
        if not split.any():
            return cls(vertices, vertices, vertices, vertices, np.empty((2, 0), np.int32))
        exits = vertices + np.cumsum(split, dtype=np.int32)
        entries = exits - split
        start, passable = exits.copy(), split & ~closed
        start[homes[:1]] = entries[homes[:1]]
        tails = np.append(entries[passable], entries[homes[:1] * len(homes)])
        inner = np.array([tails, np.append(exits[passable], exits[homes])])
        return cls(entries, exits, np.repeat(vertices, 1 + split), start, inner)

    @property
    def size(self) -> int:
        return len(self.original)

    @property
    def changes_nothing(self) -> bool:
        return self.size == len(self.entry)


class Arcs(NamedTuple):
    tail: Array
    head: Array
    cost: Array
    edge: Array
    """The input edge, or SPLIT_ARC. For a matrix it is 0, as the ends tell the edge."""


def network_arcs(graph: Graph, splitting: Splitting, survey: Survey) -> tuple[Arcs, Survey]:
    """The whole network as a list, and the survey with any warning about rounding."""
    lists, survey = arc_lists(graph, splitting, survey)
    columns = zip(*lists, strict=True)
    return lists[0] if len(lists) == 1 else Arcs(*map(np.concatenate, columns)), survey


def arc_lists(graph: Graph, splitting: Splitting, survey: Survey) -> tuple[list[Arcs], Survey]:
    """The same in several parts, which spares a copy."""
    if isinstance(graph.links, Edges):
        lists, moved = _listed_arcs(graph.links, graph.directed, survey)
    else:
        everything = slice(0, graph.n)
        tiles = read_tiles(graph.links, graph.directed, everything, everything)
        lists, moved = _matrix_arcs(tiles, survey)
    return _split(lists, splitting, slice(None)), survey.after_rounding(moved)


def arcs_of_piece(
    graph: Graph, piece: int, splitting: Splitting, survey: Survey
) -> tuple[list[Arcs], float]:
    """With a share of the free arcs; and the largest part of itself by which a cost was rounded.

    A loop may be left in, to spare a copy.
    """
    if isinstance(graph.links, Edges):
        edges = graph.links.piece(piece)
        lists, moved = _listed_arcs(edges, graph.directed, survey, splitting.changes_nothing)
    else:
        lists, moved = _matrix_arcs(tiles_of_piece(graph.links, graph.directed, piece), survey)
    free, pieces = splitting.inner.shape[1], piece_count(graph)
    return _split(
        lists, splitting, slice(free * piece // pieces, free * (piece + 1) // pieces)
    ), moved


def _split(lists: list[Arcs], splitting: Splitting, free: slice) -> list[Arcs]:
    if splitting.changes_nothing:
        return lists
    tails, heads = splitting.inner[:, free]
    return [
        *(a._replace(tail=splitting.exit[a.tail], head=splitting.entry[a.head]) for a in lists),
        Arcs(tails, heads, np.zeros(len(tails), np.int64), np.full_like(tails, SPLIT_ARC)),
    ]


def _matrix_arcs(tiles: Iterable[Tile], survey: Survey) -> tuple[list[Arcs], float]:
    parts, moves = zip(*(_tile_arcs(tile, survey) for tile in tiles), strict=True)
    return list(parts), max(moves)


def _listed_arcs(
    edges: Edges, directed: bool, survey: Survey, with_loops: bool = False
) -> tuple[list[Arcs], float]:
    def usable(tail: Array, head: Array, cost: Array) -> tuple[Arcs, float]:
        """With integer costs, and without the entries that are no edge."""
        given, moved = cost, 0.0
        if cost.dtype != np.int64 or survey.scale.factor != 1:
            cost = np.empty(len(cost), np.int64)
            moved = survey.scale.to_integers(Tile.of_list(given), cost[None, :])
        arcs, is_usable = Arcs(tail, head, cost, edges.ids()), cost != UNREACHED
        if not with_loops:
            is_usable &= tail != head
        return arcs if is_usable.all() else Arcs(*(column[is_usable] for column in arcs)), moved

    arcs, moved = usable(edges.tail, edges.head, edges.cost)
    if directed:
        return [arcs], moved
    back, moved_back = arcs._replace(tail=arcs.head, head=arcs.tail), 0.0
    if edges.reverse is not None:
        back, moved_back = usable(edges.head, edges.tail, edges.reverse)
    return [arcs, back], max(moved, moved_back)


def _tile_arcs(tile: Tile, survey: Survey) -> tuple[Arcs, float]:
    cost = np.empty(tile.values.shape, np.int64)
    moved = survey.scale.to_integers(tile, cost)
    present = cost != UNREACHED
    tail, head = (ends.astype(np.int32) for ends in np.nonzero(present))
    tail += tile.rows.start
    head += tile.columns.start
    return Arcs(tail, head, cost[present], np.zeros_like(tail)), moved
