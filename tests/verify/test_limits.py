"""Results with limits or shortest first: sound ones, and faults."""

from dataclasses import replace
from math import inf, pi

import numpy as np
import pytest

import mpidsp
from mpidsp.cli.main import main
from mpidsp.graph.measures import Measure
from mpidsp.verify import verify_result
from tests.engines.test_limits import solve_and_check, solve_demands, solve_routes
from tests.verify.test_risks import cause, fan, posing, solved, with_answers

DELAY = {"limit": {"delay": 5}}
ROUTE = {"existing": [[0, 1, 5]]}


def delayed(*delays, unit=""):
    """The four ways of `fan` cost 2, 3, 4 and 5, and take this long."""
    values = np.array([*delays, 0, 0, 0, 0], float)[:, None].repeat(2, axis=1)
    graph = fan()
    return replace(graph, details=replace(graph.details, measures={"delay": Measure(values, unit)}))


def test_sound_results_pass(tmp_path):
    confirmed = 0
    for seed in range(16):
        effort = {"effort": 1e-6} if seed % 4 == 3 else {}
        cases = (
            solve_and_check(seed, 6, **effort),
            solve_routes(seed),
            solve_demands(seed, tmp_path),
        )
        for graph, result in filter(None, cases):
            report = verify_result(graph, result, all_rows=True)
            assert report.ok and report.proved + report.unproved == report.rows, (seed, report)
            confirmed += report.confirmed
    assert confirmed > 30


@pytest.mark.parametrize(
    ("answered", "true", "options", "words"),
    [
        ((1, 2, 1, 1), (1, 3, 1, 1), DELAY, "path 2 is said to have 2.0 of 'delay', but has 3.0"),
        ((2, 2, 2, 2), (2, 2, 2, 1), DELAY, "least sum of 'delay' is said to be 2.0, but is 1.0"),
        ((9, 1, 1, 1), (1, 1, 1, 1), DELAY, "the paths cost 2 more than the best"),
        ((1, 9, 9, 9), (1, 9, 9, 5), DELAY, "no pair, but one is within the limits"),
        ((9, 9, 1, 9), (9, 1, 1, 9), DELAY, "its only path costs 1 more than the best"),
        ((9, 9, 9, 1), (9, 9, 5, 1), {"limit": {"delay": 5, "cost": 4}}, "no path, but one is"),
        ((1, 9, 1, 1), (1, 1, 1, 1), DELAY | ROUTE, "the paths cost 1 more than the best"),
        ((1, 9, 9, 9), (1, 9, 9, 1), DELAY | ROUTE, "no pair, but one is within the limits"),
        ((9, 1, 9, 1), (9, 1, 1, 1), DELAY | ROUTE, "is 8.0, but the best pair costs 7.0"),
        ((9, 1, 9, 9), (9, 1, 9, 1), DELAY | ROUTE, "is inf, but the best pair costs 8.0"),
    ],
)
def test_the_answer_for_other_delays_is_a_fault(answered, true, options, words):
    result = solved(delayed(*answered), **options)
    assert verify_result(delayed(*answered), result).ok
    assert words in cause(delayed(*true), result)


def test_a_path_over_its_limit_is_a_fault():
    graph = delayed(1, 6, 1, 1)
    result = with_answers(solved(graph, **DELAY), solved(graph, limit={"delay": 6}))
    assert "its limit on 'delay' is 6.0, but the question's is 5.0" in cause(graph, result)
    result.datasets["pairs/limit"][0] = 5
    assert "path 2 has 6.0 of 'delay', but its limit is 5.0" in cause(graph, result)


def test_a_graph_without_the_column_is_another_graph():
    result = solved(delayed(1, 1, 1, 1, unit="ms"), **DELAY)
    assert "limits 'delay', but the links have no such numbers" in cause(fan(), result)
    assert "has the unit 's', but had 'ms'" in cause(delayed(1, 1, 1, 1, unit="s"), result)


@pytest.mark.parametrize(
    ("answered", "true", "words"),
    [
        ([(1, 2, 3, 4)], [(1, 2, 3)], "a path avoids the 'unavoidable' group"),
        ([(1, 2)], [(3, 4)], "the backup costs 1 more than the best"),
        ([(1, 2), (1, 3, 4)], [(1, 2), (1, 3)], "the working path costs 1 more than the best"),
    ],
)
def test_shortest_first_for_other_groups_is_a_fault(answered, true, words):
    options, costs = {"srlg": True, "shortest_first": True}, (1, 2, 3, 9)
    result, graph = solved(fan(*answered, costs=costs), **options), fan(*true, costs=costs)
    assert words in cause(graph, posing(result, graph, **options))


def test_the_cheapest_pair_is_not_shortest_first():
    graph = mpidsp.Graph.from_edges([0, 1, 2, 0, 1, 0], [1, 2, 5, 2, 5, 5], [1, 1, 1, 3, 3, 9])
    result = solved(graph, shortest_first=True)
    assert result.pair(5).costs == [3, 9] and verify_result(graph, result).confirmed == 1
    with_answers(result, solved(graph, paths="full")).datasets["pairs/bound"][0] = 8
    assert "the working path costs 1 more than the best" in cause(graph, result)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pairs/bound": 6}, "bound is 6.0"),
        ({"pairs/bound": 4, "pairs/proven": 0}, "bound is 4.0"),
        ({"pairs/sums": np.nan}, "said to have nan"),
        ({"pairs/limit": np.nan}, "its limit on 'delay' is nan"),
        ({"pairs/least": inf}, "said to be inf"),
        ({"paths/edges": 99}, "does not lead there"),
    ],
)
def test_a_changed_value_is_a_fault(changes, words):
    result = solved(graph := delayed(9, 1, 1, 1), **DELAY)
    for name, value in changes.items():
        result.datasets[name][0] = value
    assert words in cause(graph, result)


def test_an_unproved_row_cannot_rule_out_a_pair():
    result = solved(delayed(1, 9, 9, 9), **DELAY)
    result.datasets["pairs/proven"][0] = False
    assert result.status[0] == "undecided"
    assert "bound is inf" in cause(delayed(1, 9, 9, 5), result)


def test_a_present_backup_is_held_to_the_limits():
    graph, routes = delayed(1, 6, 1, 1), [{"route": [0, 1, 5], "backup": [0, 2, 5]}]
    result = solved(graph, existing=routes, **DELAY)
    assert verify_result(graph, result).ok and result.status[0] == "can be protected"
    result.datasets["pairs/given_backup_sums"][0] = 5
    assert "present backup is said to have 5.0 of 'delay', but has 6.0" in cause(graph, result)
    result.datasets["pairs/unlimited_backup_cost"][0] = 4
    assert "unlimited_backup_cost is 4.0, but should be 3.0" in cause(graph, result)


def test_a_column_that_must_be_rounded():
    """Where a path meets the limit to the last digit, rounding could tell either way."""
    graph, limit = delayed(9, pi / 3, pi / 7, pi), {"limit": {"delay": pi}}
    result = solved(graph, **limit)
    assert verify_result(graph, result).confirmed == 1
    assert "said to have" in cause(delayed(9, pi / 3 + 1e-12, pi / 7, pi), result)
    report = verify_result(delayed(pi, pi / 3, pi / 7, pi), result)
    assert report.ok and report.undecided == 1


def test_a_pair_just_beyond_a_huge_limit_is_no_fault():
    graph = delayed(10**13 + 1, 1, 1, 1)
    assert verify_result(graph, solved(graph, limit={"delay": 10**13})).ok


@pytest.mark.parametrize("option", ["demands", "existing"])
def test_own_limits_are_held_to_their_file(option, tmp_path):
    graph, file = delayed(9, 1, 1, 1), tmp_path / "rows.csv"
    head, ends = ("source,sink", "0,5") if option == "demands" else ("route", "0>2>5")
    file.write_text(f"{head},max_delay\n{ends},5\n{ends},\n")
    result = mpidsp.solve(graph, **{option: file}, limit={"delay": 20})
    assert verify_result(graph, result).proved == 2
    file.write_text(f"{head},max_delay\n{ends},4\n{ends},\n")
    assert "rows.csv" in cause(graph, result)
    file.unlink()
    assert verify_result(graph, result).ok
    result.datasets["pairs/limit"][1] = 21
    assert "the question's is 20.0" in cause(graph, result)
    if option == "demands":
        result.datasets["pairs/limit"][1] = 5
        assert "repeats the row before" in cause(graph, result)


@pytest.mark.parametrize(
    ("rows", "words"),
    [([1, 0, 2], "each demand of"), ([2, 1, 2], "other ends"), ([-1, 1, 2], "or none")],
)
def test_a_demand_must_have_its_own_row(rows, words, tmp_path):
    graph, file = delayed(9, 1, 1, 1), tmp_path / "rows.csv"
    file.write_text("id,source,sink,max_delay\na,0,4,5\nb,0,4,6\nc,0,5,5\nd,5,5,1\n")
    result = mpidsp.solve(graph, demands=file)
    assert verify_result(graph, result).ok
    result.datasets["traffic/row"][:3] = rows
    del result.demands
    assert words in cause(graph, result)


def test_the_command(tmp_path, capsys):
    links, out = tmp_path / "links.csv", str(tmp_path / "r.h5")
    rows = "from,to,km,delay_ms\nA,B,1,9\nA,B,2,{}\nA,B,3,1.5\n"
    links.write_text(rows.format(2))
    assert main([str(links), "--undirected", "--limit", "delay=5ms", "-o", out, "-q"]) == 0
    assert main(["verify", str(links), out]) == 0
    said = capsys.readouterr().out
    assert "cuts and sums true" in said and "confirmed 1 row" in said
    assert main(["convert", str(links), copy := str(tmp_path / "g.h5"), "--undirected"]) == 0
    assert main(["verify", copy, out]) == 0
    links.write_text(rows.format(3))
    assert main(["verify", str(links), out]) == 1
    assert "is said to have 2.0 of 'delay_ms', but has 3.0" in capsys.readouterr().out
