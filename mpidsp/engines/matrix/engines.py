"""`summa`, `cannon` and `frontier`, which differ only in how they find distances."""

from contextlib import ExitStack

from ...checkpoint.journal import Journal
from ...errors import option
from ...estimate.cost import Cost, Machine
from ...estimate.workload import Workload
from ...parallel.distribution import grid_shape
from ...paths.problem import Problem
from ..interface import Engine, Solver
from . import cost
from .apsp.cannon import Cannon
from .apsp.frontier import Frontier
from .apsp.search import Search
from .apsp.summa import Summa, panel_width
from .blocks import distribute
from .pipeline import MatrixSolver

# docs/performance.md has the measurements behind these.
LARGE_DENSE = 4096  # vertices
QUICK_APSP_UPDATES = 2 * 1600**3  # with int32 costs, about half a second on one core

_LISTED_PER_ARC, _PER_VERTEX = 48, 300  # bytes


def has_quick_apsps(work: Workload) -> bool:
    """Whether `summa` would leave little for another engine to gain."""
    updates = (1 + work.sources) * work.n**3 * max(work.distance_bytes / 4, 1)
    return updates <= QUICK_APSP_UPDATES


class MatrixEngine(Engine):
    in_step = True
    search: type[Search]
    model: type[cost.MatrixCost]

    def grid(self, ranks: int) -> tuple[int, int]:
        return grid_shape(ranks)

    def workers(self, work: Workload, ranks: int) -> int:
        rows, columns = self.grid(ranks)
        return rows * columns

    def memory(self, work: Workload, ranks: int) -> int:
        rows, columns = self.grid(ranks)
        per_entry = work.cost_bytes + self.further_blocks(work) * work.distance_bytes
        blocks = int(-(-work.n // rows) * -(-work.n // columns) * per_entry)
        return blocks + work.listed * _LISTED_PER_ARC * work.arcs + _PER_VERTEX * work.n

    def further_blocks(self, work: Workload) -> float:
        """Beside G stand G′, its closure, and with several sources the closure of G."""
        return 1 + (1 + (work.sources > 1)) / (4 if work.is_split else 1)

    def phases(self, work: Workload, ranks: int, machine: Machine) -> dict[str, Cost]:
        return self.model(work, ranks, self.grid(ranks), machine).phases()

    def start(self, problem: Problem, journal: Journal, cleanup: ExitStack) -> Solver:
        blocks = distribute(problem, journal.team, self.grid(journal.team.size), cleanup)
        return MatrixSolver(problem, blocks, self.search, journal)


class SummaEngine(MatrixEngine):
    name, search, model = "summa", Summa, cost.SummaCost

    def memory(self, work: Workload, ranks: int) -> int:
        """On several ranks, the panels of two steps stand beside the blocks."""
        shape, n = self.grid(ranks), work.n // (1 + work.is_split)
        lengths = n // shape[0] * (ranks > 1) + n // shape[1] * (shape[0] > 1)
        in_panels = 2 * min(panel_width(n, shape, work.threads), n) * lengths * work.distance_bytes
        return super().memory(work, ranks) + in_panels

    def claim(self, work: Workload) -> str:
        return "the usual choice of auto"

    def advice(self, work: Workload) -> tuple[str, ...]:
        note = (
            f"{option('engine', 'frontier')} would be quicker: it finds only the distances needed"
        )
        return (note,) if work.n >= LARGE_DENSE else ()


class CannonEngine(MatrixEngine):
    name, search, model = "cannon", Cannon, cost.CannonCost
    why_idle = "cannon needs a square grid"

    def grid(self, ranks: int) -> tuple[int, int]:
        return grid_shape(ranks, square=True)


class FrontierEngine(MatrixEngine):
    name, search, model = "frontier", Frontier, cost.FrontierCost

    def claim(self, work: Workload) -> str | None:
        if work.sources > 1 and not has_quick_apsps(work):
            return f"for {work.sources:,} sources, each of which would need an APSP"
        return None

    def further_blocks(self, work: Workload) -> float:
        return 1
