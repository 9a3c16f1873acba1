"""A long search holds up neither progress nor a request to stop."""

import random
import signal
import threading
import time

import pytest

import mpidsp
from mpidsp.engines.risks.search import RiskSearch
from mpidsp.engines.sparse import solver
from mpidsp.parallel import heartbeat
from tests.brute_force import RiskCase
from tests.cases import ladder
from tests.oracle import Case, answer

SHARING = {"srlg": True, "allow_shared": True}


def tangle(side):
    """A grid in which every link lies in many groups."""
    rng, n = random.Random(0), side * side
    ends = [(v, v + 1) for v in range(n) if (v + 1) % side]
    ends += [(v, v + side) for v in range(n - side)]
    case = Case(n, [(a, b, rng.randint(1, 9)) for a, b in ends], directed=False)
    groups = {f"g{g}": (rng.sample(range(len(ends)), side), []) for g in range(2 * n)}
    return RiskCase(case, groups).graph()


def beat_for_ever(never_ended):
    """Stands in for a search. So that no test hangs, it does give up in the end, and says so."""
    for _ in range(30_000):
        heartbeat.beat()
        time.sleep(0.001)
    never_ended.append(True)
    raise TimeoutError


def test_the_kernel_can_be_left_in_the_middle_of_a_row_and_used_again():
    graph, beats = tangle(10), []

    def stop_at_the_third():
        beats.append(None)
        if len(beats) == 3:
            raise InterruptedError

    router, fresh = (mpidsp.Router(graph, effort=3, **SHARING) for _ in range(2))
    with heartbeat.listening(stop_at_the_third), pytest.raises(InterruptedError):
        router.pair(0, 99)
    assert router.pair(0, 22) == fresh.pair(0, 22)


def test_a_search_for_a_backup_beats_at_every_node(monkeypatch):
    beats, backup = [], RiskSearch.backup

    def counted(search, route):
        with heartbeat.listening(lambda: beats.append(None)):
            return backup(search, route)

    monkeypatch.setattr(RiskSearch, "backup", counted)
    route = [*range(9), *range(9, 100, 10)]
    assert not mpidsp.solve(tangle(10), existing=[route], effort=0.01, **SHARING).proven[0]
    assert len(beats) >= 20


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("number", "error"), [(signal.SIGINT, KeyboardInterrupt), (signal.SIGUSR1, mpidsp.Stopped)]
)
def test_a_row_that_never_ends_is_abandoned(threads, number, error, tmp_path, monkeypatch):
    graph, pair = tangle(3), RiskSearch.pair
    options = {"all_pairs": True, "threads": threads, "checkpoint": tmp_path, **SHARING}
    is_stuck, reports, never_ended = threading.Event(), [], []

    def endless_from_source_4(search, source, *more):
        if source == 4:
            is_stuck.set()
            beat_for_ever(never_ended)
        return pair(search, source, *more)

    def progress(activity, fraction):
        if is_stuck.is_set():
            reports.append(fraction)
            if len(reports) == 3:
                signal.raise_signal(number)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's `&` ignores it
    try:
        with monkeypatch.context() as patch, pytest.raises(error):
            patch.setattr(RiskSearch, "pair", endless_from_source_4)
            mpidsp.solve(graph, progress=progress, **options)
    finally:
        signal.signal(signal.SIGINT, before)
    assert not never_ended
    resumed = mpidsp.solve(graph, **options)
    assert answer(resumed) == answer(mpidsp.solve(graph, all_pairs=True, **SHARING))


def test_a_thread_that_fails_ends_another_in_the_middle_of_a_row(monkeypatch):
    both_started, never_ended = threading.Barrier(2, timeout=60), []

    def fail_in_the_second(*_):
        if both_started.wait():
            raise ZeroDivisionError
        beat_for_ever(never_ended)

    monkeypatch.setattr(RiskSearch, "pair", fail_in_the_second)
    with pytest.raises(ZeroDivisionError):
        mpidsp.solve(tangle(3), all_pairs=True, threads=2, **SHARING)
    assert not never_ended


def test_a_larger_graph_has_fewer_sinks_in_a_batch_of_k_paths(monkeypatch):
    graph, sizes, routes = ladder(600, (1, 2)).graph(), [], solver.KPathTracing.routes
    whole = answer(mpidsp.solve(graph, k=3))

    def counted(*arguments):
        pairs, paths = routes(*arguments)
        sizes.append(len(pairs.sink))
        return pairs, paths

    monkeypatch.setattr(solver.KPathTracing, "routes", counted)
    monkeypatch.setattr(solver, "_VERTICES_PER_BATCH", 2 * 3 * graph.n)
    assert answer(mpidsp.solve(graph, k=3)) == whole and max(sizes) == 2
