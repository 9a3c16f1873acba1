"""The plain integer program for risk groups and limits, sink by sink, in SciPy's HiGHS."""

from __future__ import annotations

from time import process_time
from typing import Any

import numpy as np

from .. import internals
from ..bench import Array, Failure, require
from ..inputs import Input
from .network import Network
from .sampling import Solved, Solver

_SECONDS = 60  # for one sink with a limit


def highs(given: Input, network: Network, limit: float | None = None) -> Solver:
    """Two unit flows that share no link, and for each group a binary: which of them owns it.

    `limit` bounds each flow's delay. It gives CPU seconds, and counts only the solves.
    """
    sparse, optimize = require("scipy.sparse"), require("scipy.optimize")
    tail, head, cost, link, members = internals.grouped_arcs(given.graph)
    cost, arcs = np.rint(cost * network.scale) if network.is_whole else cost, np.arange(len(tail))

    def marks(rows: Array, columns: Array, *shape: int) -> Any:
        return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)

    leaving, entering = (marks(end, arcs, network.size, len(arcs)) for end in (tail, head))
    flow, links = leaving - entering, marks(link, arcs, link.max() + 1, len(arcs))
    group, arc = (
        np.array([(g, a) for g, own in members for a in np.flatnonzero(link == own)], int)
        .reshape(-1, 2)
        .T
    )
    each, groups = np.arange(len(arc)), group.max(initial=0) + 1
    uses, owner = (
        marks(each, arc, len(arc), len(arcs)),
        marks(each, group, len(arc), groups),
    )
    flows = [[flow, None, None], [None, flow, None]]
    matrix = sparse.bmat([*flows, [links, links, None], [uses, None, -owner], [None, uses, owner]])
    limits = np.r_[np.ones(link.max() + 1), np.zeros(len(arc)), np.ones(len(arc))]
    objective = np.r_[cost, cost, np.zeros(groups)]
    options: dict[str, float] = {"mip_rel_gap": 0}
    if limit is not None:
        delay = sparse.csr_array(internals.arc_delays(given.graph)[None, :])
        sums = sparse.hstack([sparse.block_diag([delay, delay]), sparse.csr_array((2, groups))])
        matrix, limits = sparse.vstack([matrix, sums]), np.r_[limits, limit, limit]
        options["time_limit"] = _SECONDS

    def solve(sinks: Array) -> Solved:
        costs, started = [], process_time()
        for sink in sinks:
            supply = np.zeros(network.size)
            supply[[network.source, sink]] = 1, -1
            low, high = np.r_[supply, supply, limits - np.inf], np.r_[supply, supply, limits]
            solved = optimize.milp(
                objective,
                integrality=1,
                bounds=(0, 1),
                constraints=optimize.LinearConstraint(matrix, low, high),
                options=options,
            )
            if solved.status not in (0, 1, 2):  # optimal, stopped, infeasible
                raise Failure(f"HiGHS, for sink {sink}: {solved.message}")
            without = np.inf if solved.status == 2 else np.nan
            costs.append(without if solved.status else objective @ np.rint(solved.x))
        return Solved(0, process_time() - started, np.array(costs))

    return solve
