"""The passes that the ranks make over a stored list, each over its own share of the pieces."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from ..graph import Edges
from ..parallel.team import Team
from .resolution import Resolution
from .subgraph import Subgraph, rows_among


class Pieces:
    """Every rank makes the same calls, and gets the same answers."""

    def __init__(self, edges: Edges, team: Team) -> None:
        self._edges, self._team = edges, team

    def judge_resolution(self, scale: float, vertices: int) -> None:
        """Raises BadResolution."""
        mine, whole = Resolution(scale), Resolution(scale)
        with self._team.together():
            for piece in self._mine():
                mine.costs_of(piece)
                mine.add_up(piece)
        for part in self._team.allgather(mine):
            whole.absorb(part)
        whole.judge_list(vertices)

    def pick(self, numbers: Array) -> Edges:
        """The edges that have any of these numbers, which ascend."""
        with self._team.together():
            mine = [piece.only(rows_among(piece, numbers)) for piece in self._mine()]
        shares = self._team.allgather(mine)
        with self._team.together():
            parts = [part for share in shares for part in share]
            reverse = [part.reverse for part in parts if part.reverse is not None]
            return Edges(
                tail=np.concatenate([part.tail for part in parts]),
                head=np.concatenate([part.head for part in parts]),
                cost=np.concatenate([part.cost for part in parts]),
                index=np.concatenate([part.ids() for part in parts]),
                reverse=np.concatenate(reverse) if reverse else None,
            )

    def prove(self, subgraph: Subgraph, source: int) -> bool:
        """Whether it answers for the whole list."""
        with self._team.together():
            holds = subgraph.certify(source) and all(map(subgraph.admits, self._mine()))
        return not self._team.any(not holds)[0]

    def _mine(self) -> Iterator[Edges]:
        return map(self._edges.piece, self._team.share(self._edges.piece_count))
