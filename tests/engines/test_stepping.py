"""The stepping engine where it differs from the others: pricing, parts, rounds and long numbers."""

import random
import signal

import h5py
import numpy as np
import pytest

import mpidsp
from mpidsp.engines.stepping import auxiliary, search
from mpidsp.inputs import read
from tests.cases import ladder, ring, scattered
from tests.oracle import Case, answer, check_result


def random_case(seed):
    """Dense enough to need pricing, with a tail of bridges and a source that has few links."""
    rng = random.Random(seed)
    n, costs = rng.randint(8, 26), rng.choice([(0, 1), (1,), (1, 2, 3), range(30), (1, 7, 2**45)])
    ends = [(rng.randrange(3, n), rng.randrange(3, n)) for _ in range(rng.choice([3, 6, 9]) * n)]
    ends += [(rng.randrange(3), rng.randrange(n)) for _ in range(rng.randint(3, 7))]
    ends += [(v, v + 1) for v in range(n - 1, n + 2)]
    closed = frozenset(rng.sample(range(n), rng.random() < 0.3))
    return Case(n + 3, [(*e, rng.choice(costs)) for e in ends], rng.random() < 0.5, closed)


@pytest.mark.parametrize(("few", "pricings"), [(3, 8), (1, 8), (1, 1), (1, 0)])
def test_pricing_finds_the_arcs_that_matter(few, pricings, monkeypatch):
    monkeypatch.setattr(auxiliary, "FEW", few)
    monkeypatch.setattr(auxiliary, "PRICINGS", pricings)
    monkeypatch.setattr(auxiliary, "NEAR", 1 / 4)
    monkeypatch.setattr(search, "ARCS_PER_ROUND", 9)
    for seed in range(100 * few + pricings, 100 * few + pricings + 12):
        case, options = random_case(seed), {"disjoint": ("edge", "vertex")[seed % 2]}
        options |= {"engine": "stepping", "allow_shared": seed % 3 > 0, "paths": "compact"}
        result = mpidsp.solve(case.graph(), threads=1, **options)
        check_result(case, result, **options)
        assert answer(mpidsp.solve(case.graph(), threads=2 + seed % 3, **options)) == answer(result)


def test_a_shortlist_is_dropped_when_its_floor_does_not_hold(monkeypatch):
    monkeypatch.setattr(auxiliary, "FEW", 1)
    monkeypatch.setattr(auxiliary.Auxiliary, "_price_near_source", lambda _: search.BEYOND)
    for seed in range(60):
        graph, options = random_case(seed).graph(), {"allow_shared": True, "paths": "compact"}
        ours, theirs = (mpidsp.solve(graph, engine=e, **options) for e in ("stepping", "sparse"))
        assert (ours.cost.tolist(), ours.shared.tolist()) == (
            theirs.cost.tolist(),
            theirs.shared.tolist(),
        )


@pytest.mark.parametrize("seed", [10, 15, 17])
def test_a_centre_that_is_reached_late_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    n, spokes = int(rng.integers(12, 60)), int(rng.integers(5, 20))
    tail = np.r_[0, np.zeros(spokes, int), rng.integers(1, n, 8 * n)]
    head = np.r_[1, rng.integers(1, n, spokes), rng.integers(1, n, 8 * n)]
    cost = np.r_[1, rng.integers(8, 12, spokes), rng.integers(1, 3, 8 * n)]
    graph = mpidsp.Graph.from_edges(tail, head, cost, n=n)
    one, two = (mpidsp.solve(graph, engine="stepping", threads=count) for count in (1, 2))
    assert answer(one) == answer(two)


@pytest.mark.parametrize("cost", [1, 2**30, 2**50, 2**58])
def test_costs_of_any_size_behind_a_bridge(cost):
    case = Case(4, [(0, 1, 0), (1, 2, 0), (2, 3, cost), (1, 3, 2 * cost)], directed=False)
    assert (
        mpidsp.solve(case.graph(), engine="stepping", allow_shared=True).shared.tolist() == [1] * 3
    )


LARGE = {
    "random": lambda: scattered(3000, 40_000, range(1, 256), directed=False),
    "ties": lambda: scattered(3000, 30_000, (0, 1, 1, 1)),
    "bridges": lambda: scattered(5000, 6000, range(9), directed=False),
    "ladder": lambda: ladder(4000, (0, 1, 5)),
    "ring": lambda: ring(3000),
    "wheel": lambda: Case(
        3000, [(0, v, 900) for v in range(1, 3000)] + ring(3000).edges, directed=False
    ),
}


@pytest.mark.parametrize("name", LARGE)
def test_large_graphs_cost_the_same_as_on_sparse_and_on_any_threads(name, monkeypatch):
    monkeypatch.setattr(search, "ARCS_PER_ROUND", 3000)
    graph = LARGE[name]().graph()
    options = {"source": 7, "paths": "compact", "allow_shared": True}
    expected = mpidsp.solve(graph, engine="sparse", **options)
    one, many = (mpidsp.solve(graph, engine="stepping", threads=t, **options) for t in (1, 5))
    assert answer(one) == answer(many)
    for column in "cost", "shortest", "shared":
        assert np.array_equal(getattr(one, column), getattr(expected, column))
    assert mpidsp.verify_result(graph, one, sample=8).ok


@pytest.mark.parametrize("paths", ["full", "compact"])
def test_edge_numbers_beyond_32_bits(paths, tmp_path, monkeypatch):
    monkeypatch.setattr("mpidsp.graph.edges.PIECE", 16)
    case, first = random_case(5), 5 * 2**40
    options = {"engine": "stepping", "paths": paths, "disjoint": "vertex", "allow_shared": True}
    mpidsp.formats.write_graph(case.graph(), tmp_path / "g.h5")
    with h5py.File(tmp_path / "g.h5", "r+") as file:
        file["links/number"] = first + np.arange(len(case.edges))
    graph = read(tmp_path / "g.h5", {}, in_pieces=True)
    mpidsp.solve(graph, output=tmp_path / "r.h5", **options).close()
    with mpidsp.open_result(tmp_path / "r.h5") as result:
        assert result.attributes["version"] == (4 if paths == "compact" else 1)
        for pair, plain in zip(result, mpidsp.solve(case.graph(), **options), strict=True):
            assert pair.edges == [[first + edge for edge in path] for path in plain.edges]
            assert [c.edge % first for c in pair.cuts] == [c.edge % first for c in plain.cuts]
    with pytest.raises(mpidsp.InputError, match=r"one process can hold.*stepping"):
        mpidsp.solve(graph, engine="sparse")


@pytest.mark.parametrize(("count", "paths"), [(1, None), (2, [[2**29 - 1], [2**29]])])
def test_auto_takes_it_for_a_short_list_with_high_numbers(count, paths, tmp_path):
    with h5py.File(tmp_path / "g.h5", "w") as file:
        file["edges/tail"], file["edges/head"] = [0] * count, [1] * count
        file["links/number"] = 2**29 - np.arange(count)[::-1]
    graph = read(tmp_path / "g.h5", {}, in_pieces=True)
    result = mpidsp.solve(graph)
    assert result.attributes["engine"] == "stepping" and mpidsp.verify_result(graph, result).ok
    assert paths in (None, sorted(result.pair(1).edges))


@pytest.mark.parametrize("paths", ["full", "compact"])
def test_a_stopped_run_resumes_between_sources(paths, tmp_path):
    graph = ladder(40, (1, 2, 3)).graph()
    options = {"source": [0, 9, 20], "engine": "stepping", "paths": paths}

    def stop(activity, fraction):
        if fraction > 0:
            signal.raise_signal(signal.SIGUSR1)

    with pytest.raises(mpidsp.Stopped):
        mpidsp.solve(graph, checkpoint=tmp_path, progress=stop, **options)
    assert list(tmp_path.glob("rows-*"))
    resumed = mpidsp.solve(graph, checkpoint=tmp_path, threads=3, **options)
    assert answer(resumed) == answer(mpidsp.solve(graph, **options))
