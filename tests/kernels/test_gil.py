"""Other threads run during every long call, or the watchdog would give up a healthy node."""

import sys
import threading
from functools import partial

import numpy as np
import pytest

from mpidsp import kernels
from mpidsp.paths.trees import Trees

N, SIDE = 4000, 300
TRIES = 20_000

# A ring, with an arc each way. Every array has its kernel's type, since NumPy's casts let go too.
EVERY = np.arange(N, dtype=np.int32)
TAIL, HEAD = np.append(EVERY, np.roll(EVERY, -1)), np.append(np.roll(EVERY, -1), EVERY)
ARCS, COST, NONE = np.arange(2 * N, dtype=np.int32), np.ones(2 * N, np.int64), EVERY[:0]


def lets_others_run(call):
    """Python is told never to switch threads, so the other runs only if the call lets go."""
    go, seen, interval = threading.Event(), [], sys.getswitchinterval()
    other = threading.Thread(target=lambda: seen.append(go.wait()))
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(TRIES):
            call()
            if seen:
                return True
        return False
    finally:
        sys.setswitchinterval(interval)
        other.join()


def checks():
    module, sinks = kernels.load("checks"), EVERY[1:50]
    make = partial(module.ListReferee, TAIL, HEAD, COST, True, np.ones(N, bool), False, False)
    referee, weights = make(), np.ones(2 * N)
    return {
        "ListReferee": make,
        "reach": partial(referee.reach, 0, EVERY),
        "cuts": partial(referee.cuts, 0, EVERY),
        "certify": partial(referee.certify, 0, COST[:N]),
        "optimum": partial(referee.optimum, 0, sinks[:2], np.ones((2, 2), np.int64)),
        "count_repeats": partial(module.count_repeats, np.array([0, 2 * N]), COST),
        "weighted_tree": partial(module.weighted_tree, N, TAIL, HEAD, weights, 0),
    }


def graphs():
    module, parent, trees = kernels.graphs, EVERY - 1, Trees.empty(N)
    make = partial(module.Network, N, TAIL, HEAD, COST, ARCS)
    workspace = module.Workspace(make())
    workspace.trees(EVERY[:1], trees, NONE, np.zeros(2, np.int64))
    return {
        "Network": make,
        "mean_depth": partial(workspace.mean_depth, 0),
        "bridges": partial(module.bridges, trees, N, 0, EVERY[1:50]),
        "breadth_first": partial(module.breadth_first, N, TAIL, HEAD, EVERY[:1]),
        "preorder": partial(module.preorder, parent, 0),
        "sum_to_root": partial(module.sum_to_root, parent, COST[:N]),
    }


def risks():
    module = kernels.risks()
    make = partial(module.Network, N, 0, 2 * N, TAIL, HEAD, COST, ARCS, ARCS)
    workspace = module.Workspace(make())
    solve = partial(workspace.solve, 0, N // 2, NONE, False, 10**6, False, lambda: None)
    solve()
    within, caps = module.LimitWorkspace(make(), module.Weights(1, 2 * N, COST)), COST[:1] * N
    ends, work = (0, N // 2, caps), (10**7, lambda: None)
    return {
        "least": partial(within.least, 0, 0),
        "path within": partial(within.path, *ends, NONE, *work),
        "solve within": partial(within.solve, *ends, False, NONE, NONE, 0, *work),
        "Network": make,
        "solve": solve,
        "corridor": workspace.corridor,
        "path": partial(workspace.path, 0, N // 2, NONE, NONE),
    }


def dense():
    module = kernels.dense()
    costs, out = np.ones((2, SIDE, SIDE), np.int32)
    rows, labels, best = np.arange(SIDE), *np.zeros((2, SIDE), np.int64)
    return {
        "close_tile": partial(module.close_tile, out[:40, :40]),
        "convert": partial(module.convert, costs, out),
        "relax": partial(module.relax, costs, rows, labels, best),
        "tight_edges": partial(module.tight_edges, costs, labels, labels, labels, labels, 9),
        "survey": partial(module.survey, costs, 0, None, 0, SIDE),
    }


@pytest.mark.parametrize("calls", [checks, graphs, risks, dense])
def test_kernels_let_other_threads_run(calls):
    assert [name for name, call in calls().items() if not lets_others_run(call)] == []


def test_a_call_that_holds_the_lock_is_noticed():
    assert not lets_others_run(partial(sum, range(100)))
