"""The engines `risks` and `backups`, which start from the pairs of `sparse` (docs/risks.md)."""

from contextlib import ExitStack

from ...checkpoint.journal import Journal
from ...estimate.cost import Cost, Machine
from ...estimate.workload import Workload
from ...paths.problem import Problem
from ..interface import Solver
from ..sparse import SparseEngine

_SEARCHES_PER_ROW, _SEARCH_ARC = 3, 50e-9  # on backbones with ducts; seconds on one 2 GHz core
_BYTES_PER_ARC, _BYTES_PER_VERTEX = 150, 150


class RiskEngine(SparseEngine):
    name = "risks"
    needs = serves = frozenset({"srlg", "limit", "shortest_first"})

    def workers(self, work: Workload, ranks: int) -> int:
        return ranks

    def memory(self, work: Workload, ranks: int) -> int:
        return super().memory(work, ranks) + _BYTES_PER_ARC * work.arcs + _BYTES_PER_VERTEX * work.n

    def row_cost(self, work: Workload) -> float:
        """A row counts as half a tree, so that each task has few rows.

        The sinks that need a long search lie close together, and short tasks spread them out.
        """
        return work.n / 2

    def phases(self, work: Workload, ranks: int, machine: Machine) -> dict[str, Cost]:
        seconds = work.rows * _SEARCHES_PER_ROW * work.arcs * _SEARCH_ARC / ranks
        return super().phases(work, ranks, machine) | {self.name: Cost(shared=seconds)}

    def start(self, problem: Problem, journal: Journal, cleanup: ExitStack) -> Solver:
        from .pairs import RiskSolver

        return RiskSolver(problem, journal.team.meter)


class BackupEngine(RiskEngine):
    name = "backups"
    needs, serves = frozenset({"existing"}), frozenset({"existing", "srlg", "limit"})

    def start(self, problem: Problem, journal: Journal, cleanup: ExitStack) -> Solver:
        from .backups import BackupSolver

        return BackupSolver(problem, journal.team.meter)
