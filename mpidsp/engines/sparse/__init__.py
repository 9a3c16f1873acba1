"""The `sparse` engine: each rank holds the network as lists of arcs, and solves its own sources."""

from contextlib import ExitStack

from ...checkpoint.journal import Journal
from ...estimate.cost import Cost, Machine, small_collectives
from ...estimate.workload import Workload
from ...paths.problem import Problem
from ..interface import Engine, Solver
from ..matrix.engines import has_quick_apsps
from .solver import SparseSolver

# docs/performance.md has the measurements behind these.
MANY_SOURCES, VERY_MANY_SOURCES = 4, 64
LISTED_ARCS = 2**25  # of a dense graph that `auto` lets every rank hold as a list
LISTING_COST = 16  # of one arc, in matrix entries that `frontier` handles for one source

_BYTES_PER_ARC, _WORKSPACE_PER_ARC, _BYTES_PER_VERTEX = 72, 32, 160
_SEARCH_ARC, _SEARCH_VERTEX, _ASSIGN_SOURCE = 60e-9, 600e-9, 10e-6  # seconds on one 2 GHz core
_FURTHER_PATH = 1 / 25  # of a whole search, for each further path to one sink


class SparseEngine(Engine):
    name, in_step = "sparse", False
    serves = frozenset({"k"})
    why_idle = "one rank solves one source"

    def claim(self, work: Workload) -> str | None:
        is_quick = has_quick_apsps(work)
        is_many = work.sources >= (VERY_MANY_SOURCES if is_quick else MANY_SOURCES)
        repays_listing = work.sources * work.n**2 >= LISTING_COST * work.arcs
        if is_many and (work.is_sparse or (repays_listing and work.arcs <= LISTED_ARCS)):
            return f"for {work.sources:,} sources, each of which would need an APSP"
        if work.is_sparse and not is_quick:
            return "the graph is sparse, and too large for a quick APSP"
        return None

    def workers(self, work: Workload, ranks: int) -> int:
        return ranks if self._is_by_sink(work) else max(1, min(ranks, work.sources))

    def _is_by_sink(self, work: Workload) -> bool:
        """Whether a source's sinks are worth sharing out. A large graph's pairs are not."""
        return work.k != 2 or work.paths == "full" or work.arcs < 2**20

    def memory(self, work: Workload, ranks: int) -> int:
        busy = min(work.threads, work.rows if self._is_by_sink(work) else work.sources)
        further = max(busy - 1, 0) * (_WORKSPACE_PER_ARC * work.arcs + _BYTES_PER_VERTEX * work.n)
        return _BYTES_PER_ARC * work.arcs + _BYTES_PER_VERTEX * work.n + further

    def phases(self, work: Workload, ranks: int, machine: Machine) -> dict[str, Cost]:
        """No part of the graph travels. A rank with any row of a source solves that source."""
        search = work.arcs * _SEARCH_ARC + work.n * _SEARCH_VERTEX
        further = 0 if work.k == 2 else work.rows * (work.k - 1) * search * _FURTHER_PATH
        most = -(-work.sources // (ranks * work.threads))
        trees = Cost(shared=most * search, serial=work.sources * _ASSIGN_SOURCE)
        return {
            "read": small_collectives(ranks, 8, 80, 25, lists=1),
            "trees": Cost.total([trees, small_collectives(ranks, 3, 180)]),
            "paths": Cost.total(
                [Cost(shared=further / ranks / work.threads), small_collectives(ranks, 1, 4)]
            ),
        }

    def start(self, problem: Problem, journal: Journal, cleanup: ExitStack) -> Solver:
        return SparseSolver(problem, journal.team.meter)
