"""The links that the map draws, and where their points and the sites lie on it."""

import numpy as np

from ...arrays import Array, offsets_of
from ...graph import Edges, Graph
from ...graph.links import matrix_edge
from ...results.data import ResultData
from ...results.matching import as_solved
from ...text import counted
from ..backdrop import Backdrop
from ..courses import Courses
from ..parts import Parts
from ..positions import place

_MOST_LINKS, _MOST_BENDS = 60_000, 300_000


class Network:
    def __init__(self, graph: Graph, result: ResultData, parts: Parts) -> None:
        graph = as_solved(graph, result)
        backdrop = Backdrop.of(graph, int(result.attributes["edges"]))
        vertices = result.vertices if graph.vertices.x is None else graph.vertices
        self._places, self._lines = place(vertices, *backdrop[:2]), graph.details.lines
        self._bends = Courses(self._places, self._lines).bends
        self.links = np.unique(parts.links(_edge_numbers(graph, backdrop)))
        """Those that are drawn even if no path uses them."""
        self.notes = [f"{backdrop.note} So are those of the paths."] if backdrop.note else []
        if len(self.links) > _MOST_LINKS:
            self.links = np.random.default_rng(0).choice(self.links, _MOST_LINKS, replace=False)
            self.notes.append(f"The map has the paths' links, and a sample of {_MOST_LINKS:,}.")
        if (guessed := self._places.guessed) == graph.n:
            self.notes.append("There are no coordinates, so the map is a layout.")
        elif guessed:
            unplaced = counted(guessed, "site has", "sites have")
            self.notes.append(f"{unplaced} no coordinates, and a guessed place.")

    def geometry(self, sites: Array, tail: Array, head: Array, edge: Array) -> dict[str, Array]:
        """Link i runs through points `offsets[i]` to `offsets[i + 1]`, which follow the sites'."""
        xy, first, lengths = self._places.xy, np.zeros(len(edge), int), np.zeros(len(edge), int)
        if self._lines is not None and len(self._bends):
            first, lengths = self._lines.offsets[edge], np.diff(self._lines.offsets)[edge]
        stride = lengths.sum() // _MOST_BENDS + 1
        if stride > 1:
            self.notes.append(f"Drawn routes keep one point in {stride:,}.")
        counts = np.maximum(-(-lengths // stride), 2)
        offsets, link = offsets_of(counts), np.repeat(np.arange(len(edge)), counts)
        along = (np.arange(len(link)) - offsets[link]) / (counts[link] - 1)
        bend = len(xy) + first[link] + np.rint(along * (lengths[link] - 1)).astype(int)
        at = np.where(lengths[link] > 1, bend, np.where(along == 0, tail[link], head[link]))
        points = np.vstack([xy, self._bends])[np.append(sites, at)] * [1, self._places.aspect]
        points -= (points.min(axis=0) + points.max(axis=0)) / 2  # to spare the digits of a float32
        x, y = (points / (np.ptp(points) or 1)).T.astype(np.float32)
        return {"x": x, "y": y, "offsets": len(sites) + offsets}


def _edge_numbers(graph: Graph, backdrop: Backdrop) -> Array:
    def numbers(tail: Array, head: Array) -> Array:
        return matrix_edge(tail, head, graph.n)

    drawn, edges = numbers(backdrop.tail, backdrop.head), graph.links
    if not isinstance(edges, Edges):
        return drawn
    if not graph.directed:
        drawn = np.append(drawn, numbers(backdrop.head, backdrop.tail))
    return edges.ids()[np.isin(numbers(edges.tail, edges.head), drawn) & (edges.cost != np.inf)]
