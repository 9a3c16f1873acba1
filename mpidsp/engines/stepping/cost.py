"""What the `stepping` engine holds and sends, and about how long it takes (docs/scaling.md).

The rounds of a search, its repeated labels and the pricings depend on the costs and the source.
They are fitted to two kinds of graph: grids, which are deep, and Kronecker graphs, which are not.
"""

import math

from ...estimate.cost import Cost, Sends, small_collectives
from ...estimate.workload import Workload
from ...graph.edges import PIECE
from .auxiliary import FEW
from .search import ARCS_PER_ROUND

# Seconds on one 2 GHz core, to the nearest round figure.
_READ_ARC, _SCAN_ARC, _SEARCH_VERTEX = 70e-9, 15e-9, 330e-9
_BUILD_AUXILIARY_ARC, _SEARCH_AUXILIARY_ARC = 90e-9, 120e-9
_TREE_VERTEX, _PRICE_VERTEX, _STORE_VERTEX = 70e-9, 30e-9, 100e-9
_ROUND, _ROUND_PART, _NEWS_ITEM = 100e-6, 1e-6, 10e-9

# Bytes. Every rank holds the labels and the trees; the rest of a vertex is only in its part.
_AUXILIARY_ARC, _SHARED_VERTEX, _OWN_VERTEX = 22, 115, 110
_LABEL, _NEWS, _ROUND_REPORT = 16, 20, 64

_LIKELY_PRICINGS = 3
_REPEATS_PER_ROUND = 400  # for each part, of the more that `Search` lets pass before it shrinks Δ


class SteppingCost:
    def __init__(self, work: Workload, ranks: int) -> None:
        self.work, self.ranks, self.n = work, ranks, work.n
        self.parts = ranks * work.threads
        self.places = 64 * self.parts * math.ceil(self.n * 33 / 32 / self.parts / 64)
        """About as many as `Placement` makes, which pads the parts to one width."""
        self.word = 4 if work.cost_bytes <= 4 and work.arcs < 2**32 else 8
        self.auxiliary_arcs = self.n * 1.85 * math.log2(1 + work.depth)
        self.pricings = _LIKELY_PRICINGS if work.arcs > (FEW + 1) * self.n else 0

    def memory(self) -> int:
        """Each part also has an index of all vertices, which may be the tails of its arcs."""
        arcs = 3 * self.word * self.work.arcs + _AUXILIARY_ARC * self.auxiliary_arcs
        divided = (arcs + _OWN_VERTEX * self.n) / self.ranks
        return int(divided + (_SHARED_VERTEX + self.work.threads) * self.n)

    def phases(self) -> dict[str, Cost]:
        first, second = self._likely_rounds()
        for_one_source = {
            "search": self._search(first),
            "tree": self._tree(),
            "auxiliary": self._auxiliary(),
            "second_search": self._second_search(second),
            "second_tree": self._second_tree(),
            "paths": self._agreements(1),
        }
        sources = self.work.sources
        return {"read": self._read()} | {p: c.times(sources) for p, c in for_one_source.items()}

    def _likely_rounds(self) -> tuple[int, int]:
        """A round ends where a path leaves its part, or when a part has scanned its budget."""
        first = self.work.arcs / self.parts / ARCS_PER_ROUND
        second = self.auxiliary_arcs / self.parts / ARCS_PER_ROUND
        if self.parts > 1:
            first += self.work.depth + 5
            second += self.work.depth / 4 + 8 * self.pricings
        return math.ceil(first) + 1, math.ceil(second) + 1

    def _read(self) -> Cost:
        """In a stage, each thread reads a piece of undirected edges, and sends their arcs away."""
        arcs, others = self.work.arcs, self.ranks - 1
        pieces = math.ceil(arcs / (2 * PIECE) / self.ranks)
        stages, own_arcs = math.ceil(pieces / self.work.threads), min(arcs, pieces * 2 * PIECE)
        routed = Sends(2 * others * stages, 4 * self.word * own_arcs * others / self.ranks, 2)
        working = Cost((routed,), own_arcs * _READ_ARC / max(1, min(pieces, self.work.threads)))
        survey = small_collectives(self.ranks, 12, 200, 300, lists=3)
        return Cost.total([survey, working, self._agreements(5 * stages)])

    def _search(self, rounds: int) -> Cost:
        seconds = self.work.arcs * _SCAN_ARC + self.n * _SEARCH_VERTEX
        steps = self._agreements(3), self._wanted(self.places), self._rounds(rounds, self.n)
        return Cost.total([*steps, self._divided(seconds)])

    def _tree(self) -> Cost:
        """All ranks get the labels and the parents, and each builds T."""
        gathering = self._gathered(2, (_LABEL + 4) * self.places)
        return Cost.total([self._agreements(3), gathering, Cost(serial=self.n * _TREE_VERTEX)])

    def _auxiliary(self) -> Cost:
        """G′ has two nodes for each vertex. A pricing needs the labels of all of them.

        All arcs are scanned for the cheapest, and in the first pricing.
        """
        nodes, scans = 2 * self.places, 2 if self.pricings else 1
        scanning = self._divided(scans * self.work.arcs * _SCAN_ARC)
        extending = Cost.total([self._agreements(4), self._wanted(nodes)])
        labels = self._gathered(1, _LABEL * nodes)._replace(serial=self.n * _PRICE_VERTEX)
        building = self._divided(self.auxiliary_arcs * _BUILD_AUXILIARY_ARC)
        pricing = Cost.total([labels, extending]).times(self.pricings)
        return Cost.total([self._agreements(4), scanning, extending, building, pricing])

    def _second_search(self, rounds: int) -> Cost:
        """In a shallow graph, few of the nodes are tails in another part."""
        passed_on = self.n / 5 if self.work.is_shallow else 2 * self.n
        searching = self._divided(self.auxiliary_arcs * _SEARCH_AUXILIARY_ARC)
        return Cost.total([self._rounds(rounds, passed_on), searching])

    def _second_tree(self) -> Cost:
        """All ranks get the parents in G′, and then the eight columns of the trees."""
        gathering = self._gathered(9, (8 + 40) * self.places)._replace(serial=self.n * _TREE_VERTEX)
        return Cost.total([self._agreements(27), gathering, self._divided(self.n * _STORE_VERTEX)])

    def _rounds(self, rounds: int, passed_on: float) -> Cost:
        """In each, the parts agree on errors, report their progress, and pass on their news."""
        news = passed_on if self.parts > 1 else 0.0
        if not self.work.is_shallow:
            news += min(4 * news, rounds * self.parts * _REPEATS_PER_ROUND)
        reports = self._gathered(1, _ROUND_REPORT * self.parts).times(rounds)
        repeated = Cost(serial=rounds * (_ROUND + self.parts * _ROUND_PART) + news * _NEWS_ITEM)
        passing = self._gathered(rounds, _NEWS * news)
        return Cost.total([self._agreements(rounds), reports, passing, repeated])

    def _wanted(self, nodes: int) -> Cost:
        return Cost((Sends(1, nodes / 8, self.ranks),))

    def _gathered(self, messages: int, size: float) -> Cost:
        return Cost((Sends(messages, size, self.ranks, only_gathers=True),))

    def _agreements(self, count: int) -> Cost:
        return small_collectives(self.ranks, count, 4 * count)

    def _divided(self, seconds: float) -> Cost:
        return Cost(shared=seconds / self.parts)
