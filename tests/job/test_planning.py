"""Which rows, which engine, which form of paths, and who does what."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpidsp
from mpidsp import InputError
from mpidsp.estimate.workload import Workload
from mpidsp.job import plan
from mpidsp.job.plan import choose_engine
from mpidsp.job.request import Request
from mpidsp.job.selection import select_rows
from mpidsp.job.tasks import assign, remaining
from mpidsp.parallel.memory import Allowance
from tests.cases import ring
from tests.oracle import Case

RING = ring(5).graph()


@pytest.mark.parametrize(
    ("options", "rows"),
    [
        ({}, [(0, 1), (0, 2), (0, 3), (0, 4)]),
        ({"source": "3,1,3", "sinks": [4, 1]}, [(1, 4), (3, 1), (3, 4)]),
        ({"all_pairs": True, "sinks": 2}, [(0, 2), (1, 2), (3, 2), (4, 2)]),
        ({"demands": [(4, 0), (2, 2), (1, 3), (4, 0), (1, 0)]}, [(1, 0), (1, 3), (4, 0)]),
        ({"demands": []}, []),
    ],
)
@pytest.mark.parametrize("paths", ["full", "compact"])
@pytest.mark.parametrize("engine", ["summa", "sparse"])
def test_rows(options, rows, paths, engine, tmp_path):
    with mpidsp.solve(
        RING, engine=engine, paths=paths, output=tmp_path / "r.h5", **options
    ) as result:
        assert [(pair.source, pair.sink, pair.cost) for pair in result] == [(*r, 5) for r in rows]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 3, "engine": "cannon"}, "k=3 needs engine='sparse'"),
        ({"k": 3, "paths": "compact"}, "needs paths='full'"),
        ({"k": 0}, "from 1 to"),
        ({"k": 2.5}, "whole number"),
        ({"engine": "fast"}, "one of auto, summa"),
        ({"all_pairs": True, "source": 1}, "drop it or `source`"),
        ({"demands": [(0, 1)], "sinks": 1}, "lists its own rows"),
        ({"demands": True}, "no demands of its own"),
        ({"demands": [1, 2]}, r"\(source, sink\) pairs"),
        ({"source": 5}, "unknown source '5'; the vertices are numbered 0 to 4"),
        ({"sinks": []}, "list of sinks is empty"),
        ({"source": 2, "sinks": 2}, "is also the source"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        mpidsp.solve(RING, **options)


@pytest.mark.parametrize(
    ("size", "arcs", "sources", "engine"),
    [
        (850, 2600, 1, "summa"),
        (50, 176, 3, "summa"),
        (3815, 10**4, 1, "sparse"),
        (10**6, 4 * 10**6, 1, "sparse"),
        (850, 2600, 850, "sparse"),
        (2048, 2048**2, 100, "sparse"),
        (8192, 8192**2, 1, "summa"),
        (30000, 30000**2, 100, "frontier"),
        (4096, 4096**2, 2, "frontier"),
        (4096, 4096**2, 8, "frontier"),
        (4096, 4096**2 // 8, 8, "sparse"),
        (500, 500**2, 8, "summa"),
    ],
)
def test_auto(size, arcs, sources, engine):
    work = Workload(size, arcs, True, 4, 4, sources, rows=sources, depth=8)
    assert choose_engine(Request(), work)[0].name == engine


@pytest.mark.parametrize("engine", ["summa", "sparse"])
def test_paths_become_compact_only_where_they_would_be_huge(engine, monkeypatch):
    graph = ring(200).graph()
    assert not mpidsp.solve(graph, engine=engine).is_compact
    monkeypatch.setattr(plan, "HUGE_PATHS", 10**5)
    result = mpidsp.solve(graph, engine=engine)
    assert result.is_compact and "only the trees are stored" in result.attributes["notes"]
    assert not mpidsp.solve(graph, engine=engine, paths="full").is_compact
    assert not mpidsp.solve(graph, sinks=7, engine=engine).is_compact


@given(st.integers(1, 9), st.floats(0.25, 99), st.sets(st.integers(0, 37)))
def test_tasks_cover_the_rows_that_are_left_once(ranks, row_cost, done):
    rows, *_ = select_rows(ring(20).graph(), Request(all_pairs=True), [])
    left = remaining(rows.total, [(10 * i, 10 * i + 10) for i in done])
    tasks = [task for own in assign(rows, left, ranks, 20, row_cost) for task in own]
    covered = sorted(row for task in tasks for row in range(task.start, task.stop))
    assert covered == [row for row in range(380) if row // 10 not in done]


def test_one_heavy_source_is_spread_over_the_ranks():
    demands = [(0, sink) for sink in range(1, 900)] + [(source, 0) for source in range(1, 9)]
    rows, *_ = select_rows(ring(900).graph(), Request(demands=demands), [])
    assignments = assign(rows, remaining(rows.total, []), 4, 900, 500)
    loads = [sum(task.stop - task.start for task in own) for own in assignments]
    assert max(loads) < 1.1 * np.mean(loads)


def test_long_backups_behind_short_routes_count_as_huge(monkeypatch):
    monkeypatch.setattr(plan, "HUGE_PATHS", 10**5)
    hub = [(0, 1, 1), (0, 2, 3), *((1, v, 1) for v in range(2, 300))]
    case = Case(300, hub + [(v, v + 1, 1) for v in range(2, 299)])
    assert mpidsp.solve(case.graph()).is_compact


def test_a_result_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr("mpidsp.results.targets.allowance", lambda _: Allowance(10**6, "the job"))
    with pytest.raises(InputError, match=r"the job leaves 1\.0 MB; pass `output`"):
        mpidsp.solve(ring(1000).graph(), all_pairs=True)


def test_numpy_scalars_and_iterators_serve_as_arguments():
    graph = mpidsp.Graph.from_edges([0, 0, 0], [1, 1, 1], names=map(str, "78"))
    result = mpidsp.solve(graph, np.array(7), iter([np.int64(8)]), k=np.uint8(3))
    assert result.cost.tolist() == [3]
