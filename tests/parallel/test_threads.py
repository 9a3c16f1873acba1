"""Threads never oversubscribe a node, and change no result."""

import os
import shlex
import signal
import threading

import pytest

import mpidsp
from mpidsp.job.output import Output
from mpidsp.parallel.binding import Launched, launched_here, usable_cpus
from mpidsp.parallel.threads import Allotment, allotment, shares
from tests import launching
from tests.brute_force import RiskCase
from tests.cases import ladder, scattered
from tests.oracle import answer


def rank(cpus, node="a", limit=99, processes=1, spread_over=(), quota=float("inf")):
    return Allotment(
        node, frozenset(cpus), limit, Launched(processes, frozenset(spread_over)), quota
    )


@pytest.mark.parametrize(
    ("ranks", "counts"),
    [
        ([rank(range(8))], [8]),
        ([rank(range(8))] * 3, [2, 2, 2]),
        ([rank(range(2))] * 5, [1] * 5),
        ([rank(range(6)), rank([6, 7]), rank(range(8), "b")], [6, 2, 8]),
        ([rank(range(8), limit=3)], [3]),
        ([rank(range(8), processes=4)], [2]),
        ([rank(range(8), processes=4, spread_over=range(8))], [2]),
        ([rank(range(8), processes=4, spread_over=range(32))], [8]),
        ([rank(range(8), processes=3, spread_over=range(16))], [4]),
        ([rank(range(8), processes=4, spread_over=range(32))] * 2, [4, 4]),
        ([rank(range(64), quota=4.5)] * 2, [2, 2]),
    ],
)
def test_shares(ranks, counts):
    assert shares(ranks) == counts


def test_the_least_limit_counts(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "4,2")
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "3")
    assert allotment("a").limit == 3


@pytest.fixture
def task(monkeypatch):
    """The allotment of a task of `srun -c 8`, on nodes with 8, 8 and 4 tasks."""
    for name in [name for name in os.environ if name.startswith(("SLURM_", "OMP", "MPI_LOCAL"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("SLURM_STEP_TASKS_PER_NODE", "8(x2),4")
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "8")

    def make(node, cpus, masks=()):
        monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(cpus), raising=False)
        monkeypatch.setenv("SLURM_NODEID", str(node))
        monkeypatch.setenv("SLURM_CPU_BIND_TYPE", "mask_cpu:" if masks else "none")
        monkeypatch.setenv("SLURM_CPU_BIND_LIST", ",".join(f"0x{mask:X}" for mask in masks))
        return allotment(f"node{node}")._replace(quota=float("inf"))

    return make


def test_each_node_has_its_own_count_of_tasks(task):
    assert [task(node, [0]).launched.processes for node in (0, 1, 2, "", 3)] == [8, 8, 4, 8, 8]
    ranks = [
        task(node, range(8 * place, 8 * place + 8))
        for node, tasks in enumerate([8, 8, 4])
        for place in range(tasks)
    ]
    assert shares(ranks) == [8] * 20


@pytest.mark.parametrize(
    ("cpus", "masks", "threads"),
    [
        (range(8, 16), [0xFF, 0xFF00, 0xFF0000, 0xFF000000], 8),
        (range(8), [0xFF, 0xFF00, 0xFF, 0xFF00], 4),
        (range(16), [0xFFFF], 4),
        (range(16), [], 4),
    ],
)
def test_a_task_that_is_alone_divides_only_the_cpus_that_it_shares(task, cpus, masks, threads):
    assert shares([task(2, cpus, masks)]) == [threads]


def test_mpirun_counts_before_the_srun_that_started_it(task, monkeypatch):
    monkeypatch.setenv("MPI_LOCALNRANKS", "2")
    assert launched_here().processes == 2


@pytest.mark.skipif(len(usable_cpus()) < 2, reason="needs two CPUs")
def test_a_bound_rank_knows_the_cpus_of_its_mpirun():
    """The shell between them is bound too, and `true` keeps it there."""
    program = "from mpidsp.parallel.binding import *; print(len(launched_here().cpus))"
    script = f'taskset -pc {min(usable_cpus())} $$ >/dev/null; "$0" -c {shlex.quote(program)}; true'
    run = launching.python(under=[*launching.launcher(1), "sh", "-c", script])
    assert run.stdout.split() == [str(len(usable_cpus()))], run.stderr


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (scattered(400, 3000, range(99)), {"engine": "summa", "disjoint": "vertex"}),
        (scattered(300, 900, (0, 1)), {"engine": "cannon", "paths": "compact"}),
        (ladder(60, (1, 2)), {"engine": "sparse", "all_pairs": True, "paths": "compact"}),
        (ladder(60, (1, 2)), {"engine": "sparse", "source": [0, 9], "k": 3}),
        (RiskCase.random(1, 12), {"srlg": True, "all_pairs": True, "allow_shared": True}),
    ],
)
def test_any_thread_count_gives_the_same_rows(graph, options):
    one, three = (mpidsp.solve(graph.graph(), threads=count, **options) for count in (1, 3))
    assert answer(one) == answer(three) and three.attributes["threads"] == 3


def test_a_failing_thread_fails_the_solve_and_none_is_left(monkeypatch):
    monkeypatch.setattr(Output, "add", lambda *_: 1 / 0)
    before = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        mpidsp.solve(ladder(40).graph(), all_pairs=True, engine="sparse", threads=2)
    assert threading.active_count() <= before


def test_threads_stop_for_a_checkpoint(tmp_path, monkeypatch):
    graph, add, asked = ladder(60, (1, 2)).graph(), Output.add, threading.Event()
    options = {"all_pairs": True, "engine": "sparse", "threads": 2, "checkpoint": tmp_path}

    def held(*arguments):
        add(*arguments)
        asked.wait(0.02)

    with monkeypatch.context() as patch, pytest.raises(mpidsp.Stopped):
        patch.setattr(Output, "add", held)
        mpidsp.solve(graph, progress=lambda *_: signal.raise_signal(signal.SIGUSR1), **options)
    resumed = mpidsp.solve(graph, **options)
    assert answer(resumed) == answer(mpidsp.solve(graph, all_pairs=True, engine="sparse"))
