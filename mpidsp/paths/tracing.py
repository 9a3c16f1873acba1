"""From a source's trees to its sinks' costs, paths and single points of failure."""

from dataclasses import dataclass

import numpy as np

from .. import kernels
from ..arrays import Array
from ..graph.exact import Scale
from ..graph.links import matrix_edge
from ..graph.network import Splitting
from ..kernels import SPLIT_ARC
from ..kernels.protocols import Routes
from .answers import Cuts, Pairs, Paths
from .question import Question
from .trees import Trees

PATH_BUDGET = 2**20  # path vertices traced at a time


@dataclass(frozen=True)
class Tracing:
    """Takes sources and sinks as the graph's vertices, and answers in the user's terms."""

    splitting: Splitting
    scale: Scale
    question: Question
    from_matrix: bool

    def pairs(self, trees: Trees, source: int, sinks: Array) -> Pairs:
        """What is known of the pairs without tracing them."""
        at, may_share = self.splitting.entry.take(sinks), self.question.allow_shared
        distance, bridges = trees.distance.take(at), trees.bridges.take(at)
        reached = distance != kernels.UNREACHED
        paired = reached if may_share else reached & (bridges == 0)
        return Pairs(
            np.full_like(sinks, source),
            sinks,
            reached.view(np.int8) + paired.view(np.int8),
            self.scale.to_user(2 * distance + trees.second_distance.take(at), paired),
            self.scale.to_user(distance, reached),
            bridges * reached if may_share else None,
        )

    def paths(self, trees: Trees, source: int, sinks: Array) -> Paths:
        """The pairs of the first sinks: of one at least, and of as many as fit the budget."""
        return self.as_paths(self._trace(trees, source, sinks, PATH_BUDGET))

    def mean_length(self, trees: Trees, source: int, sinks: Array) -> float:
        """The mean number of vertices on the paths of some pairs."""
        return self._trace(trees, source, sinks, 4 * PATH_BUDGET)[0].mean()

    def _trace(self, trees: Trees, source: int, sinks: Array, budget: int) -> Routes:
        entry, _, original, start, _ = self.splitting
        ends, may_share = (start[source], entry[sinks]), self.question.allow_shared
        routes = kernels.graphs.trace(trees.for_kernels(), original, *ends, may_share, budget)
        return *routes[:3], trees.edges_from_kernels(routes[3])

    def routes(self, trees: Trees, source: int, sinks: Array) -> tuple[Pairs, Paths]:
        """Both, for the first sinks."""
        paths = self.paths(trees, source, sinks)
        return self.pairs(trees, source, sinks[: len(paths.cost) // 2]), paths

    def as_paths(self, routes: Routes) -> Paths:
        lengths, costs, vertices, edges = routes
        if self.from_matrix:
            edges = np.where(edges < 0, -1, self._matrix_edges(np.roll(vertices, 1), vertices))
        return Paths(lengths, self.scale.to_user(costs), vertices, edges)

    def cuts(self, trees: Trees, source: int, sinks: Array) -> Cuts:
        """The edges and vertices that every path to each sink crosses, from the source on."""
        entry, _, original, start, _ = self.splitting
        lengths, heads = kernels.graphs.bridges(
            trees.for_kernels(), len(original), start[source], entry[sinks]
        )
        return Cuts(lengths, *self.bridges(trees, heads))

    def bridges(self, trees: Trees, heads: Array) -> tuple[Array, Array, Array]:
        """The tail, head and edge by which a result lists the tree arcs into these vertices."""
        original = self.splitting.original
        tail, head, edge = original[trees.parent[heads]], original[heads], trees.edge[heads]
        tail = np.where(edge == SPLIT_ARC, head, tail)
        if self.from_matrix:
            edge = np.where(edge == SPLIT_ARC, -1, self._matrix_edges(tail, head))
        return tail, head, edge

    def _matrix_edges(self, tails: Array, heads: Array) -> Array:
        return matrix_edge(tails, heads, len(self.splitting.entry))
