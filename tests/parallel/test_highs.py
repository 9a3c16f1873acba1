"""HiGHS takes one CPU, says nothing, and holds up no other thread. See also scripts/test_lowest."""

import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from mpidsp.parallel import heartbeat, highs


def split(rows, columns):
    """Choose columns that make half of each row's sum, which is hard for branch and bound."""
    matrix = np.random.default_rng(0).integers(0, 100, (rows, columns))
    half = matrix.sum(axis=1) // 2
    return np.ones(columns), Bounds(0, 1), [LinearConstraint(matrix, half, half)]


EASY, HARD = split(1, 16), split(4, 30)
# SciPy then warns about the wrapper, and not about the module that silences it.
wraps_milp = pytest.mark.filterwarnings("ignore:Unrecognized options")


def test_the_limit_on_nodes_is_no_proof():
    assert highs.minimise(*EASY, 1000).status == highs.OPTIMAL
    assert highs.minimise(*HARD, 1).status not in (highs.OPTIMAL, highs.INFEASIBLE)


def solve_on(threads):
    """HiGHS fails if this thread's pool already has another size."""
    objective, bounds, constraints = EASY
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return milp(objective, bounds=bounds, constraints=constraints, options={"threads": threads})


@wraps_milp
def test_the_pool_has_one_thread(monkeypatch):
    def with_a_pool_of_one(*arguments, options, **more):
        assert options["threads"] == 1  # which is also the default on two CPUs
        found = milp(*arguments, options=options, **more)
        assert solve_on(1).success and not solve_on(2).success
        return found

    monkeypatch.setattr(highs, "milp", with_a_pool_of_one)
    assert highs.minimise(*EASY, 1000).success


def test_the_callers_own_pool_is_left_alone():
    def program():
        return [solve_on(3).success, highs.minimise(*EASY, 1000).success, solve_on(3).success]

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(program).result() == [True] * 3


@pytest.mark.parametrize("action", ["always", "error"])
def test_no_thread_gives_a_warning(action):
    with warnings.catch_warnings(record=True) as given, ThreadPoolExecutor(3) as pool:
        warnings.simplefilter(action)
        assert all(pool.map(lambda _: highs.minimise(*EASY, 1000).success, range(6)))
    assert not given


@wraps_milp
def test_other_threads_run_while_highs_does(monkeypatch):
    """Python is told never to switch threads, so the caller beats only if HiGHS lets go."""
    beats, during, interval = [], [], sys.getswitchinterval()

    def profile(frame, event, function):
        if event in ("c_call", "c_return") and function.__name__ == "run":
            during.append(len(beats))

    def watched(*arguments, **options):
        sys.setprofile(profile)
        return milp(*arguments, **options)

    monkeypatch.setattr(highs, "milp", watched)
    sys.setswitchinterval(1000)
    try:
        with heartbeat.listening(lambda: beats.append(None)):
            highs.minimise(*HARD, 20)
    finally:
        sys.setswitchinterval(interval)
    started, ended = during
    assert ended > started


def test_a_caller_that_has_to_stop_does_not_wait(monkeypatch):
    may_end, ended = threading.Event(), []
    monkeypatch.setattr(highs, "milp", lambda *_, **__: ended.append(may_end.wait(60)))
    with heartbeat.listening(lambda: 1 / 0), pytest.raises(ZeroDivisionError):
        highs.minimise(*EASY, 1000)
    assert not ended
    may_end.set()
