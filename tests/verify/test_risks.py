"""Results with risk groups, hubs, exclusions and routes in service: sound ones, and faults."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import mpidsp
from mpidsp.cli.main import main
from mpidsp.formats import write_graph
from mpidsp.graph import avoidable
from mpidsp.graph.avoidable import Avoidable
from mpidsp.graph.details import Details, Groups
from mpidsp.graph.exclusions import Exclusions
from mpidsp.graph.links import LinkTable
from mpidsp.verify import program, verify_result

pytestmark = pytest.mark.filterwarnings("ignore:.*share a risk group")


def grouped(graph, edges, sites=()):
    return replace(graph, details=Details(groups=Groups.of(edges, sites)))


def fan(*groups, costs=(1, 2, 3, 4)):
    """Four ways from 0 to 5. Way w passes vertex w, and starts with edge w - 1."""
    graph = mpidsp.Graph.from_edges(
        [0, 0, 0, 0, 1, 2, 3, 4], [1, 2, 3, 4, 5, 5, 5, 5], [*costs, 1, 1, 1, 1], directed=False
    )
    return grouped(graph, [(f"g{g}", way - 1) for g, ways in enumerate(groups) for way in ways])


def solved(graph, **options):
    ends = {} if {"hubs", "existing"} & {*options} else {"source": 0, "sinks": [5]}
    return mpidsp.solve(graph, **ends, **options)


def posing(result, graph, **options):
    """The answers of `result`, passed off as those for other groups."""
    for name, dataset in solved(graph, **options).datasets.items():
        if name.startswith("groups/"):
            result.datasets[name] = dataset
    vars(result).pop("details", None)
    return result


def cause(graph, result):
    report = verify_result(graph, result, all_rows=True)
    assert not report.ok
    return report.faults[0].cause


def random_graph(rng, is_matrix):
    n, directed = 7, bool(rng.integers(2))
    if is_matrix:
        costs = np.where(rng.random((n, n)) < 0.4, rng.integers(0, 9, (n, n)), np.inf)
        costs = costs if directed else np.minimum(costs, costs.T)
        graph = mpidsp.Graph.from_matrix(costs, directed=directed)
        edges = np.flatnonzero(np.isfinite(costs))
    else:
        m = 22 if directed else 13
        costs = rng.integers(0, 9, m) * rng.choice([1, np.pi])
        transit = rng.random(n) < 0.9
        ends = rng.integers(n, size=(2, m))
        graph = mpidsp.Graph.from_edges(*ends, costs, n=n, directed=directed, transit=transit)
        edges = np.arange(m)
    members = [(f"g{g}", int(e)) for g in range(4) for e in rng.choice(edges, 3)]
    sites = [("g0", int(rng.integers(n))), ("g1", int(rng.integers(n)))]
    return grouped(graph, members, sites)


@pytest.mark.parametrize(
    ("disjoint", "allow_shared", "is_matrix"), [*product(["edge", "vertex"], *[[False, True]] * 2)]
)
def test_sound_results_pass(disjoint, allow_shared, is_matrix):
    rng, confirmed = np.random.default_rng(0), 0
    for _ in range(2):
        graph = random_graph(rng, is_matrix)
        routes = [path for pair in mpidsp.solve(graph, source=0) for path in pair.paths]
        cases = [
            {"source": 0, "srlg": True},
            {"source": 0, "srlg": True, "avoid": [3]},
            {"hubs": [1, 4], "srlg": True},
            {"hubs": [1, 4], "paths": "compact"},
            {"hubs": [0, 2, 5], "k": 3},
            *({"existing": routes, "srlg": srlg} for srlg in (False, True) if routes),
        ]
        for options in cases:
            result = mpidsp.solve(graph, disjoint=disjoint, allow_shared=allow_shared, **options)
            report = verify_result(graph, result, all_rows=True)
            assert report.ok and report.proved == report.rows, (options, report)
            confirmed += report.confirmed
    assert confirmed


def test_a_site_that_both_paths_of_the_plain_pair_pass():
    graph = mpidsp.Graph.from_edges([0, 0, 1, 1, 0], [1, 1, 2, 2, 2], [1, 1, 1, 1, 9])
    graph = grouped(graph, [], [("g", 1)])
    result = mpidsp.solve(graph, source=0, srlg=True)
    assert verify_result(graph, result).ok and result.pair(2).cost == 11


def test_a_group_may_hold_a_link_and_the_site_at_its_end():
    graph = grouped(fan(), [("g", 0), ("g", 1)], [("g", 1)])
    assert verify_result(graph, solved(graph, srlg=True, disjoint="vertex")).confirmed == 1


TRIANGLE = (1, 2, 4), (2, 3, 4), (1, 3)
"""No two ways are apart, and no group has them all."""


@pytest.mark.parametrize(
    ("answered", "true", "options", "words"),
    [
        ([(3, 4)], [(1, 2)], {}, "the paths share the group 'g0'"),
        ([(1, 2)], [(3, 4)], {}, "the paths cost 1 more than the best"),
        ([(1, 2, 3)], [(1, 2)], {}, "the paths cost 1 more than the best"),
        ([(1, 2, 3, 4)], [(1, 2, 3)], {}, "a path avoids the 'unavoidable' group 'g0'"),
        (TRIANGLE, [*TRIANGLE[:2], (1, 4)], {}, "can be kept apart"),
        ([(3, 4)], [(1, 2)], {"allow_shared": True}, "which /risks does not list"),
        ([(1, 2, 3, 4)], [(3, 4)], {"allow_shared": True}, "which the paths do not share"),
        (TRIANGLE, [*TRIANGLE[:2], (1, 4)], {"allow_shared": True}, "1 group more than they must"),
        ([(1, 2)], [(3, 4)], {"existing": [[0, 1, 5]]}, "the backup costs 1 more than the best"),
        ([(1, 2, 3, 4)], [(1, 2)], {"existing": [[0, 1, 5]]}, "no backup, but the graph has one"),
        ([(1, 2)], [(2, 3)], {"existing": [[0, 4, 5]]}, "is 6.0, but the best pair costs 5.0"),
    ],
)
def test_the_answer_for_other_groups_is_a_fault(answered, true, options, words):
    result, graph = solved(fan(*answered), srlg=True, **options), fan(*true)
    assert "has other members" in cause(graph, result)
    assert words in cause(graph, posing(result, graph, srlg=True, **options))


@pytest.mark.parametrize(
    ("options", "changes", "words"),
    [
        ({"srlg": True}, {"pairs/bound": 5}, "bound is 5.0"),
        ({"srlg": True}, {"pairs/bound": 4, "pairs/proven": 0}, "bound is 4.0"),
        ({"srlg": True}, {"pairs/bound": 7, "pairs/proven": 0}, "bound is 7.0"),
        ({"srlg": True, "allow_shared": True}, {"pairs/shared_groups": 1}, "shared_groups is 1"),
        ({"hubs": [1, 2]}, {"paths/vertices": 3}, "does not start at a hub"),
        ({"hubs": [1, 2]}, {"pairs/shortest": 0}, "shortest is 0.0"),
        ({"existing": [[0, 4, 5]] * 2}, {"pairs/best_cost": 6}, "best_cost is 6.0"),
        ({"existing": [[0, 4, 5]] * 2}, {"pairs/given_backup_cost": 2}, "given_backup_cost is 2"),
        ({"existing": [[0, 4, 5]] * 2}, {"asked/sinks": 4}, "not asked for"),
    ],
)
def test_a_changed_value_is_a_fault(options, changes, words):
    graph = fan((1, 2))
    result = solved(graph, **options)
    assert verify_result(graph, result).ok
    for name, value in changes.items():
        result.datasets[name][0] = value
    assert words in cause(graph, result)


def with_answers(result, other):
    for name, dataset in other.datasets.items():
        if name.startswith(("pairs/", "paths/", "cuts/")):
            result.datasets[name] = dataset.copy()
    return result


def test_paths_from_one_hub_or_through_a_hub_are_faults():
    graph, options = fan(), {"sinks": [5], "paths": "full"}
    plain = mpidsp.solve(graph, source=0, **options)
    for hubs, words in ([0, 4], "share 1 of their edges and hubs"), ([0, 1], "which is a hub"):
        result = with_answers(mpidsp.solve(graph, hubs=hubs, **options), plain)
        result.datasets["pairs/shortest"][0] = 1
        assert words in cause(graph, result)


@pytest.mark.parametrize("avoided", [{"avoid": [2]}, {"avoid_group": ["g0"]}])
def test_a_path_through_what_is_avoided_is_a_fault(avoided):
    graph = fan((2, 4))
    result = with_answers(solved(graph, paths="full", **avoided), solved(graph, paths="full"))
    assert "does not lead there" in cause(graph, result)


@pytest.mark.parametrize("name", ["vertices", "edges"])
@pytest.mark.parametrize("value", [[-1], [99], [0.5], [[1, 2], [3, 4]], ["a"]])
def test_damaged_exclusions_are_a_fault(name, value):
    graph = fan((2, 4))
    result = solved(graph, avoid=[3], avoid_edge=[1, 3])
    result.datasets[f"avoided/{name}"] = np.array(value)
    vars(result).pop("exclusions", None)
    assert "avoid" in cause(graph, result)


@pytest.mark.parametrize("is_matrix", [False, True])
@pytest.mark.parametrize("fault", ["sites stay", "one arc stays", "a group's links stay"])
def test_a_fault_in_the_solvers_exclusions_is_found(fault, is_matrix, monkeypatch):
    ends, costs = ([0, 1, 0, 2, 2, 1], [1, 0, 2, 0, 1, 2]), np.ones((3, 3))
    graph = mpidsp.Graph.from_edges(*ends, link_ids="aabbcc")
    graph = mpidsp.Graph.from_matrix(costs, directed=False) if is_matrix else graph
    graph = graph.with_groups({"duct": ["#2"]})
    avoided = {"avoid": [2]} if fault == "sites stay" else {"avoid_edge": "#1"}
    if fault == "a group's links stay":
        avoided = {"avoid_group": "duct"}
    assert verify_result(graph, mpidsp.solve(graph, all_pairs=True, **avoided)).ok

    applied = Exclusions.applied
    if fault == "sites stay":
        monkeypatch.setattr(
            Exclusions, "applied", lambda it, of: applied(it._replace(vertices=[]), of)
        )
    elif fault == "one arc stays":
        monkeypatch.setattr(LinkTable, "with_twins", lambda _, edges: np.asarray(edges))
    else:
        monkeypatch.setattr(Avoidable, "_group", lambda *_: avoidable._Group(0, [], []))
    assert not verify_result(graph, mpidsp.solve(graph, all_pairs=True, **avoided)).ok


def test_routes_are_held_to_their_file(tmp_path):
    graph, routes = fan(), tmp_path / "routes.txt"
    routes.write_text("0 4 5\n")
    result = solved(graph, existing=routes)
    assert verify_result(graph, result).ok
    for text, words in ("0 3 5\n", "is not that of"), ("0 4 5\n0 3 5\n", "but 2 routes"):
        routes.write_text(text)
        assert words in cause(graph, result)
    routes.unlink()
    assert verify_result(graph, result).ok


def test_many_routes_with_the_same_ends():
    graph = fan()
    assert verify_result(graph, solved(graph, existing=[[0, 4, 5]] * 130)).proved == 130


def test_a_present_backup_is_followed(tmp_path):
    graph, routes = fan(), tmp_path / "routes.csv"
    routes.write_text("name,route,backup\nring,0>4>5,0>3>5\n")
    result = solved(graph, existing=routes)
    assert verify_result(graph, result).ok and result.datasets["pairs/given_backup_cost"][0] == 4
    routes.unlink()
    result.datasets["existing/edges"][1] = 0
    assert "its present backup is no path" in cause(graph, result)


@pytest.mark.parametrize(("backup", "words"), [(2, "1 more than the best"), (4, "least possible")])
def test_a_worse_backup_is_a_fault(backup, words):
    graph, options = fan(), {"existing": [[0, 4, 5]], "allow_shared": True}
    others = sorted({1, 2, 3} - {backup})
    result = with_answers(solved(graph, **options), solved(graph, avoid=others, **options))
    right = solved(graph, **options).datasets
    for name in ("pairs/shortest", "pairs/best_cost", "cuts/offsets"):
        result.datasets[name] = right[name]
    assert words in cause(graph, result)


def test_the_report_counts_what_was_not_confirmed(tmp_path, capsys, monkeypatch):
    def give_up(*_):
        raise program.Undecided

    def printed():
        result.save(tmp_path / "r.h5")
        assert main(["verify", str(tmp_path / "g.h5"), str(tmp_path / "r.h5")]) == 0
        return capsys.readouterr().out

    write_graph(graph := fan((1, 2)), tmp_path / "g.h5")
    result = solved(graph, srlg=True)
    assert "confirmed 1 row, could not decide 0" in printed()
    monkeypatch.setattr(program, "least_cost", give_up)
    assert "confirmed 0 rows, could not decide 1" in (out := printed()) and "correct" not in out
    result.datasets["pairs/proven"][0], result.datasets["pairs/bound"][0] = 0, 5.5
    assert "marks 1 as unproved" in (out := printed()) and "correct" not in out
