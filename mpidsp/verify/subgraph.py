"""A few of a long list's edges, proved to answer for one source as the whole list would.

The referee searches just these edges. Every other is then held to its distances and to the
certificate (kernels/checks/certificate.hpp). If all pass, none of them shortens a path, gets round
a cut or makes a pair cheaper than the bound. So neither the choice of edges nor the bound is
trusted: a bad one fails the proof.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..graph import Edges, Graph
from .findings import Findings
from .network import ListNetwork
from .resolution import ABSENT
from .rows import StoredRows


class Subgraph(ListNetwork):
    """`extra` says by how much each vertex's pair is dearer than two of its shortest paths."""

    def __init__(
        self, graph: Graph, question: Mapping[str, Any], edges: Edges, extra: Array
    ) -> None:
        super().__init__(graph, question, replace(edges, index=None))
        self._edges, self._extra = edges, extra
        self._numbers = np.append(edges.ids(), -1)

    def certify(self, source: int) -> bool:
        """The proof for its own edges, which comes first."""
        return self.referee.certify(source, self._extra)

    def admits(self, piece: Edges) -> bool:
        """The proof for those of a piece's edges that it lacks."""
        is_unused = piece.tail == piece.head
        is_unused[rows_among(piece, self._edges.ids())] = True
        costs = [np.where(is_unused, ABSENT, way) for way in self.resolution.costs_of(piece)]
        if not self.referee.admits(piece.tail, piece.head, costs[0]):
            return False
        return self.directed or self.referee.admits(piece.head, piece.tail, costs[-1])

    def optimum(self, source: int, sinks: Array, costs: Array) -> tuple[Array, Array, Array]:
        """By the bound alone, since a flow could need edges that are not here."""
        found, repeats, least = self._best(source, sinks)
        return found, repeats, costs.sum(axis=1) - least

    def check_costs(self, rows: StoredRows, findings: Findings) -> None:
        """Holds one source's rows to the bound, without a look at their paths."""
        found, _, least = self._best(*rows.ends())
        cost = self.resolution.to_user(least, found == 2)
        rounding = np.where(least < 2**53, 0, 2.0**-50)  # a double holds no more digits
        findings.add(
            rows.numbers,
            ~((cost * (1 - rounding) <= rows.cost) & (rows.cost <= cost * (1 + rounding))),
            lambda i: f"cost is {rows.cost[i]}, but the best pair's is {cost[i]}",
        )

    def steps(self, tail: Array, head: Array, edge: Array) -> tuple[Array, Array]:
        costs, _ = super().steps(tail, head, self._edges.rows_of(edge))
        return costs, self.links(edge)

    def edge_numbers(self, tail: Array, head: Array, edge: Array) -> Array:
        return self._numbers[super().edge_numbers(tail, head, edge)]

    def _best(self, source: int, sinks: Array) -> tuple[Array, Array, Array]:
        """For each sink the most paths, their fewest repeats, and their least cost."""
        distance, cuts = self.referee.reach(source, sinks)
        is_reached = distance != ABSENT
        has_pair = is_reached & ((cuts == 0) | self.may_share)
        found = is_reached.astype(np.int64) + has_pair
        return found, cuts * has_pair, found * distance + self._extra[sinks] * has_pair


def rows_among(piece: Edges, numbers: Array) -> Array:
    """Where a piece has any of these numbers, which ascend."""
    own = piece.ids()
    if not len(own):
        return np.empty(0, np.int64)
    rows = piece.rows_of(
        numbers[numbers.searchsorted(own[0]) : numbers.searchsorted(own[-1], "right")]
    )
    return rows[rows >= 0]
