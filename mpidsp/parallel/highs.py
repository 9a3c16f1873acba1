"""Calls HiGHS through SciPy, on one CPU, while the caller stays awake to signals.

Each program gets a new thread, for two reasons. SciPy has no way to interrupt HiGHS, so a caller
that has to stop leaves that thread to run out. And HiGHS sizes a pool at a thread's first call,
and fails any later call there that asks for another size, which the user's own code may do.
"""

import warnings
from collections.abc import Sequence
from concurrent.futures import Future
from threading import Lock, Thread

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp

from ..arrays import Array
from . import heartbeat

OPTIMAL, INFEASIBLE = 0, 2
"""The values of a result's `status` that are proofs."""

_filters_lock = Lock()
_own_filter: list[object] = []


def minimise(
    objective: Array, bounds: Bounds, constraints: Sequence[LinearConstraint], nodes: int
) -> OptimizeResult:
    """What `milp` finds in integers, within a limit on the nodes of its branch and bound."""
    result: Future[OptimizeResult] = Future()

    def work() -> None:
        try:
            _allow_threads_option()
            found = milp(
                objective,
                integrality=np.ones(len(objective)),
                bounds=bounds,
                constraints=constraints,
                options={"node_limit": nodes, "mip_rel_gap": 0, "threads": 1},
            )
            result.set_result(found)
        except Exception as error:
            result.set_exception(error)

    # A daemon that came back from HiGHS while Python was exiting would abort the process.
    Thread(target=work, name="HiGHS", daemon=False).start()
    return heartbeat.wait_for(result)


def _allow_threads_option() -> None:
    """Silence SciPy's warning that it passes on an option which it does not know.

    All threads share the filters, so `catch_warnings` would not do. Adding a filter again takes it
    away for a moment, so that is done only when it is no longer the first.
    """
    with _filters_lock:
        if not _own_filter or warnings.filters[:1] != _own_filter:
            warnings.filterwarnings("ignore", "Unrecognized options", RuntimeWarning, __name__)
            _own_filter[:] = warnings.filters[:1]
