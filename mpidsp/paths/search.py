"""Searches in a network that one process holds whole, as lists of arcs.

Pairs come from Suurballe and Tarjan's algorithm, in O(m log n) time and O(n + m) memory for all
the sinks of a source. Other numbers of paths come from successive shortest paths, sink by sink.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from itertools import chain
from typing import NamedTuple

import numpy as np

from .. import kernels
from ..arrays import Array, offsets_of
from ..errors import InputError, option
from ..graph import Graph
from ..graph.exact import survey_graph
from ..graph.network import Splitting, arc_lists
from ..kernels.protocols import Routes
from .narrowing import NarrowNetworks, NarrowSearch
from .question import Question
from .tracing import PATH_BUDGET, Tracing
from .trees import Trees

_MOST_ARCS = 2**31 - 1
_FEW_SINKS = 1 / 256  # of the vertices; more would leave little of the search to skip


class _Search(NamedTuple):
    """The arguments of `Workspace.trees`. A source without sinks is solved for all."""

    sources: Array
    sinks: Array
    starts: Array

    def covers(self, other: _Search) -> bool:
        if not len(self.sinks):
            return np.array_equal(self.sources, other.sources)
        return all(map(np.array_equal, self, other))


class SparseSearch:
    def __init__(self, graph: Graph, splitting: Splitting) -> None:
        lists, self.survey = arc_lists(graph, splitting, survey_graph(graph))
        if (count := sum(len(arcs.tail) for arcs in lists)) > _MOST_ARCS:
            raise InputError(
                f"{graph.origin}: the sparse engine takes up to {_MOST_ARCS:,} arcs, but this "
                f"graph has {count:,}; use {option('engine', 'stepping')}"
            )
        self._splitting = splitting
        self.network = kernels.graphs.Network(splitting.size, *chain(*lists))
        self._workspace = kernels.graphs.Workspace(self.network)
        self._narrow_networks = NarrowNetworks(self.network, splitting.size, count)
        self._narrow = NarrowSearch(self._narrow_networks)
        self._solved: tuple[_Search, Trees] | None = None

    def for_thread(self) -> SparseSearch:
        """Another search in the same network."""
        other = copy(self)
        other._workspace, other._solved = kernels.graphs.Workspace(self.network), None
        other._narrow = NarrowSearch(self._narrow_networks)
        return other

    def mean_depth(self, source: int) -> float:
        """The mean number of arcs on the source's shortest paths."""
        return self._workspace.mean_depth(self._splitting.start[source])

    def mean_length(self, source: int, sinks: Array, question: Question) -> float:
        """The mean number of vertices on the paths of some pairs."""
        tracing = Tracing(self._splitting, self.survey.scale, question, from_matrix=False)
        return tracing.mean_length(self.trees(np.array([source])), source, sinks)

    def trees(self, sources: Array, sinks: Sequence[Array] | None = None) -> Trees:
        """The sources' trees, end to end. Given each source's sinks, they may serve only those.

        The last answer is kept, as a source's rows may come in several tasks.
        """
        entry, start, size = self._splitting.entry, self._splitting.start, self._splitting.size
        every = np.empty(0, np.int32)
        sinks = [every] * len(sources) if sinks is None else sinks
        few = [own if len(own) <= _FEW_SINKS * size else every for own in sinks]
        starts = offsets_of(np.array([len(own) for own in few]))
        search = _Search(start[sources], entry[np.concatenate(few)], starts)
        if self._solved is None or not self._solved[0].covers(search):
            self._solved = None
            trees = Trees.empty(len(sources) * size)
            if self._narrow_networks.widths:
                self._solve_narrowly(search, trees)
            else:
                self._workspace.trees(search.sources, trees, search.sinks, search.starts)
            self._solved = search, trees
        return self._solved[1]

    def _solve_narrowly(self, search: _Search, trees: Trees) -> None:
        """Only a source that its narrow networks fail is solved in the whole one."""
        size = self._splitting.size
        for index, source in enumerate(search.sources):
            own = trees.part(slice(index * size, (index + 1) * size))
            if not self._narrow.solve(source, own):
                sources, starts = (
                    search.sources[index : index + 1],
                    search.starts[index : index + 2],
                )
                self._workspace.trees(sources, own, search.sinks, starts)

    def k_paths(self, source: int, sinks: Array, question: Question) -> tuple[Routes, Array]:
        """Up to k paths for the first sinks, and how many uses of arcs are repeats."""
        entry, _, original, start, _ = self._splitting
        return self._workspace.k_paths(
            original, start[source], entry[sinks], question.k, question.allow_shared, PATH_BUDGET
        )
