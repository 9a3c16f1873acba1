"""Limits where the work, the fronts or the digits run out."""

import numpy as np
import pytest

import mpidsp
from mpidsp import kernels
from mpidsp.engines.risks import limits

NONE = np.empty(0, np.int32)


def ladder(steps):
    """Each step is slow or dear by its own power of two, so no path beats another."""
    tail, power = np.repeat(np.arange(steps), 2), np.repeat(2 ** np.arange(steps), 2)
    is_slow = np.arange(2 * steps) % 2
    return tail, tail + 1, power * (1 - is_slow), power * is_slow


def workspace(tail, head, cost, delay):
    module, arcs = kernels.risks(), np.arange(len(tail), dtype=np.int32)
    ends = tail.astype(np.int32), head.astype(np.int32)
    network = module.Network(int(head.max()) + 1, 0, len(arcs), *ends, cost, arcs, arcs)
    return module.LimitWorkspace(network, module.Weights(1, len(arcs), delay))


def test_fronts_that_are_cut_short_still_give_the_cheapest_path():
    *_, cost, delay = arcs = ladder(23)
    search, total = workspace(*arcs), 2**23 - 1
    for cap in 0, 5, 1000, total - 77:
        path = search.path(0, 23, np.array([cap]), NONE, 10**8, lambda: None)
        assert (cost[path].sum(), delay[path].sum()) == (total - cap, cap)


def test_an_interrupted_search_leaves_no_trace():
    def interrupt():
        raise KeyboardInterrupt

    *_, delay = arcs = ladder(23)
    search, question = workspace(*arcs), (0, 23, np.array([5]), NONE, 10**8)
    with pytest.raises(KeyboardInterrupt):
        search.path(*question, interrupt)
    assert delay[search.path(*question, lambda: None)].sum() == 5
    assert search.path(*question[:-1], 3, lambda: None) is None


def three_ways(delay):
    """From 0 to 4, at costs of 2, 4 and 6."""
    ends, measures = ([0, 1, 0, 2, 0, 3], [1, 4, 2, 4, 3, 4]), {"delay": delay}
    return mpidsp.Graph.from_edges(*ends, [1, 1, 2, 2, 3, 3], directed=False, measures=measures)


@pytest.mark.parametrize(("most", "costs"), [(4, [4, 6]), (2, [6])])
def test_a_row_without_work_keeps_the_quickest_paths(monkeypatch, most, costs):
    monkeypatch.setattr(limits, "work_limit", lambda *_: 2)
    router = mpidsp.Router(three_ways([9, 9, 2, 2, 1, 1]), limit={"delay": most})
    pair, why = router.explained(0, 4)
    assert (pair.costs, why.proven) == (costs, False)


def test_a_plain_pair_that_fits_needs_no_work(monkeypatch):
    monkeypatch.setattr(limits, "work_limit", lambda *_: 0)
    pair, why = mpidsp.Router(three_ways([1] * 6), limit={"delay": 2}).explained(0, 4)
    assert (pair.costs, why.proven) == ([2, 4], True)


def test_a_huge_value_that_rounds_the_others_away_is_warned_of():
    graph, asked = three_ways([9, 9, 2, 2, 1, 1e30]), {"limit": {"delay": 5}}
    assert "'delay' span too wide" in str(mpidsp.solve(graph, 0, 4, **asked).warnings)
    with pytest.warns(mpidsp.InputWarning, match="'delay' span too wide"):
        mpidsp.Router(graph).pair(0, 4, **asked)
    result = mpidsp.solve(graph, 0, 4, avoid_edge=5, **asked)
    assert result.pair(4).costs == [4] and "too wide" not in str(result.warnings)


def test_a_backup_that_was_not_found_in_time_is_not_proved_missing(monkeypatch):
    graph = three_ways([1, 1, 9, 9, 1, 1])
    asked = {"existing": [{"path": [0, 1, 4]}], "limit": {"delay": 2}}
    assert mpidsp.solve(graph, **asked).pair(4).costs == [2, 6]
    monkeypatch.setattr(limits, "work_limit", lambda *_: 0)
    result = mpidsp.solve(graph, **asked)
    assert (result.found[0], result.proven[0]) == (1, False)
