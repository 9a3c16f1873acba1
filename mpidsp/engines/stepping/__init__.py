"""The `stepping` engine: one source at a time, with the arcs spread over all ranks and threads.

`pipeline.py` has the steps. Every rank holds the trees, and only its own share of the arcs.
"""

from contextlib import ExitStack

from ...checkpoint.journal import Journal
from ...estimate.cost import Cost, Machine
from ...estimate.workload import Workload
from ...graph.checks import MAX_EDGES
from ...paths.problem import Problem
from ..interface import Engine, Solver

# On one core it overtakes `sparse` at about Graph500's scale 16, and never on roads or grids.
MANY_ARCS, HIGH_DEGREE = 2**21, 12
MANY_SOURCES = 16  # which `sparse` can give to a core each
TOO_MANY_TO_COPY = 2**26  # arcs, which `sparse` would keep on every rank


class SteppingEngine(Engine):
    name, in_step, spreads_lists = "stepping", True, True

    def claim(self, work: Workload) -> str | None:
        if work.highest_number >= MAX_EDGES:
            return "the edges' numbers are too high for any other"
        if not work.is_sparse:
            return None
        if work.arcs >= TOO_MANY_TO_COPY:
            return "the graph is sparse, and too large for a copy on every rank"
        if work.arcs >= max(MANY_ARCS, HIGH_DEGREE * work.n) and work.sources < MANY_SOURCES:
            return "the graph is large and sparse, and most of its arcs cannot matter"
        return None

    def workers(self, work: Workload, ranks: int) -> int:
        return ranks

    def memory(self, work: Workload, ranks: int) -> int:
        from .cost import SteppingCost

        return SteppingCost(work, ranks).memory()

    def phases(self, work: Workload, ranks: int, machine: Machine) -> dict[str, Cost]:
        from .cost import SteppingCost

        return SteppingCost(work, ranks).phases()

    def start(self, problem: Problem, journal: Journal, cleanup: ExitStack) -> Solver:
        from .solver import SteppingSolver

        return SteppingSolver(problem, journal)
