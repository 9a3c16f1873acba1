"""Small inputs on which features once disagreed about a link, a status or a failure."""

import json
import pickle
import shutil
import signal
import warnings
from dataclasses import replace
from math import inf

import h5py
import numpy as np
import pytest

import mpidsp
from mpidsp.graph.details import Details
from tests.launching import ROOT
from tests.report.commands import change, command


@pytest.fixture(autouse=True)
def answers(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "tests/answers", tmp_path / "answers"))


def printed(line):
    status, text = command(*line.split())
    assert status == 0, text
    return " ".join(text.split())


def solved(graph, options=""):
    """The result, which `verify` accepts."""
    printed(f"{graph} {options} -o r.h5")
    assert "OK" in printed(f"verify {graph} r.h5 --all")
    return mpidsp.open_result("r.h5")


def test_a_converted_copy_keeps_a_two_way_link_one():
    printed("convert where.csv where.h5 --where status=live")
    with h5py.File("where.h5") as file:
        assert file.attrs["version"] == 3 and file["links/first_arc"][:].tolist() == [*range(5), 1]
    for graph in "where.h5", "where.csv --where status=live":
        with solved(graph, "--existing route.csv") as result:
            assert result.status.tolist() == ["cannot be protected"] and result.cost[0] == inf


@pytest.mark.parametrize("keeps_ids", [True, False])
def test_a_link_that_is_listed_both_ways_is_not_its_own_backup(keeps_ids, tmp_path):
    lines = (tmp_path / "answers/both-ways.csv").read_text().splitlines()
    with open("links.csv", "w") as file:
        file.writelines((line if keeps_ids else line.split(",", 1)[1]) + "\n" for line in lines)
    with solved("links.csv", "--existing route.csv") as result:
        assert result.found.tolist() == [1] and result.best_cost[0] == 4


def test_verify_sees_a_backup_on_the_routes_own_link():
    graph = mpidsp.read_graph("both-ways.csv")
    careless = replace(graph, details=replace(graph.details, link=None))
    result = mpidsp.solve(careless, existing="route.csv")
    assert result.found.tolist() == [2]
    assert "share 1 of their edges" in mpidsp.verify_result(graph, result).faults[0].cause


def test_ids_come_before_costs():
    with solved("crossed-ids.csv --undirected", "--source A --srlg") as result:
        assert result.cost.tolist() == [3] and result.proven.all()


def test_routes_are_judged_as_they_are_today():
    with solved("triangle.csv --undirected", "--existing today.csv") as result:
        assert result.status.tolist() == ["can be protected"] * 2
    text = printed("show r.h5 --unprotected")
    assert "routes 0 protected today, 2 can be protected, 0 cannot be" in text
    assert "same B" in text and "none C" in text


def test_routes_without_backups_are_never_called_protected():
    with solved("effort.csv --directed", "--existing effort-route.csv") as result:
        assert result.status.tolist() == ["can be protected"]
    text = printed("show r.h5 --unprotected")
    assert "routes 1 can be protected, 0 cannot be" in text and "Every route can be" in text


def test_both_directions_of_a_bridge_are_one_failure():
    solved("bridge.csv", "--demands bridge-demands.csv").close()
    assert printed("show r.h5").endswith(
        "failure: 1 failure rows cut off Gbps cut off edge b (A - B) 2 12"
    )


def test_the_best_pair_is_no_worse_than_the_rows_own():
    options = "--srlg --existing effort-route.csv --effort 1e-9"
    with solved("effort.csv --directed", options) as result:
        assert result.cost.tolist() == result.best_cost.tolist() == [3]
        assert result.proven.all() and not result.best_proven.any()


def test_the_bound_of_a_backup_that_shares_is_a_bound():
    options = "--srlg --allow-shared --existing route.csv"
    with solved("bound.csv --directed", f"{options} --effort 0.001") as result:
        assert not result.proven[0] and 3 <= result.bound[0] <= 7 < result.cost[0]
    with solved("bound.csv --directed", options) as result:
        assert result.proven[0] and result.cost[0] == 7


@pytest.mark.parametrize(("outage", "part"), [("--avoid-edge L1", "L1"), ("--avoid B", "B")])
def test_an_outage_that_breaks_a_route_is_a_finding(outage, part):
    summary = printed(f"triangle.csv --undirected --existing today.csv {outage} -o r.h5")
    assert "the outage breaks 1 of the routes: same" in summary and "1 broken" in summary
    with solved("triangle.csv --undirected", f"--existing today.csv {outage}") as result:
        assert result.status.tolist() == ["broken", "cannot be protected"]
        assert result.pair(route="same").paths == []
    assert f"the outage breaks the route at {part}" in printed("show r.h5 --route same")


def test_an_outage_may_take_the_source_of_every_route():
    with solved("triangle.csv --undirected", "--existing today.csv --avoid A") as result:
        assert result.status.tolist() == ["broken"] * 2


def test_a_route_that_nothing_breaks_must_be_in_its_row():
    graph = mpidsp.read_graph("triangle.csv", directed=False)
    result = mpidsp.solve(graph, existing=[["A", "B"]], avoid_edge="L1")
    result.datasets["existing/broken_edges"][1] = 2
    assert "nothing that was avoided" in mpidsp.verify_result(graph, result).faults[0].cause


def test_a_number_is_an_id_first_and_else_an_edge_number():
    graph = mpidsp.read_graph("numeric-ids.csv", directed=False)
    router = mpidsp.Router(graph)
    assert router.pair("A", "C").edges == [[2], [0, 1]]
    with pytest.warns(mpidsp.InputWarning, match="2 is taken for the link whose id") as caught:
        assert router.pair("A", "C", avoid_edge=[2]).edges == [[2]]
    assert caught[0].filename == __file__
    with pytest.warns(mpidsp.InputWarning, match="2 is taken for the link whose id"):
        assert mpidsp.solve(graph, avoid_edge=2).exclusions.edges.tolist() == [1]
    with pytest.warns(mpidsp.InputWarning, match="no link has the id '0', so edge number 0"):
        assert router.pair("A", "B", avoid_edge="0").edges == [[2, 1]]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert router.pair("A", "B", avoid_edge=0).edges == [[2, 1]]
        assert router.pair("A", "C", avoid_edge="#2").edges == [[0, 1]]
        assert router.pair("A", "C", avoid_edge="2").edges == [[2]]


@pytest.mark.parametrize("saved_with_twins", [True, False])
def test_a_checkpoint_follows_which_arcs_are_one_link(saved_with_twins):
    plain = mpidsp.Graph.from_edges([0, 1], [1, 0])
    twins = replace(plain, details=Details(link=np.array([0, 0])))
    first, second = (twins, plain) if saved_with_twins else (plain, twins)
    options = {"all_pairs": True, "checkpoint": "saved", "engine": "summa"}
    with pytest.raises(mpidsp.Stopped):
        mpidsp.solve(first, progress=lambda *_: signal.raise_signal(signal.SIGUSR1), **options)
    with pytest.raises(mpidsp.InputError, match="differs in: which arcs are one link"):
        mpidsp.solve(second, **options)
    assert "resumed" in mpidsp.solve(first, **options).attributes["notes"]


def test_an_older_checkpoint_of_routes_over_two_way_links_starts_again(tmp_path):
    graph = mpidsp.read_graph("both-ways.csv")
    options = {"existing": [[*"SABT"]] * 300, "checkpoint": "saved", "threads": 1}
    with pytest.raises(mpidsp.Stopped):
        mpidsp.solve(graph, progress=lambda *_: signal.raise_signal(signal.SIGUSR1), **options)
    index = json.loads((path := tmp_path / "answers/saved/checkpoint.json").read_text())
    del index["job"]["which arcs are one link"]
    path.write_text(json.dumps(index))
    assert "resumed" not in mpidsp.solve(graph, **options).attributes["notes"]


def test_the_second_row_of_a_merged_link_keeps_its_number():
    printed("convert crossed-ids.csv copy.h5 --undirected")
    for graph in mpidsp.read_graph("crossed-ids.csv", directed=False), mpidsp.read_graph("copy.h5"):
        assert mpidsp.solve(graph, avoid_edge="#1").pair("B").edges == [[2]]
        assert graph.with_groups({"duct": ["#3"]}).details.groups.edges.tolist() == [[0, 2]]


@pytest.mark.parametrize("link", ["b", "#2", "#6", "A>B", "B>A"])
def test_an_avoided_link_is_gone_in_both_directions(link):
    graph = mpidsp.read_graph("where.csv", where="status=live")
    for ends in "AB", "BA":
        assert mpidsp.solve(graph, *ends).found == 1
        assert mpidsp.solve(graph, *ends, avoid_edge=link).found == 0
        assert mpidsp.Router(graph).pair(*ends, avoid_edge=link).found == 0


def test_a_street_is_one_link_when_one_of_its_two_lines_is_left_out(tmp_path):
    places = {"S": [0, 0], "A": [1, 1], "B": [1, -1], "T": [2, 0]}
    rows = [("AT", "yes", "y")]
    for ends in "SA", "AB", "BT", "SB":
        rows += [(ends[::-1], "no", "n"), (ends, "no", "y")]
    features = [
        {
            "type": "Feature",
            "properties": {"from": a, "to": b, "cost": 1, "oneway": oneway, "keep": keep},
            "geometry": {"type": "LineString", "coordinates": [places[a], places[b]]},
        }
        for (a, b), oneway, keep in rows
    ]
    path = tmp_path / "map.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    graph = mpidsp.read_graph(path, where="keep=y", cost="cost")
    with pytest.warns(mpidsp.InputWarning, match="1 share a link"):
        result = mpidsp.solve(graph, existing=[{"route": [*"SABT"], "backup": [*"SBAT"]}])
    assert result.status.tolist() == ["cannot be protected"]
    assert mpidsp.solve(graph, "B", "A", avoid_edge="A>B").pair("A").names == [["B", "S", "A"]]


@pytest.mark.parametrize("ending", ["csv", "json"])
def test_proposed_backups_are_not_taken_for_todays_unsaid(ending):
    solved("triangle.csv --undirected", "--existing today.csv").close()
    printed(f"export r.h5 audit.{ending}")
    assert "taken as today's" in printed(f"triangle.csv --undirected --existing audit.{ending}")


def test_a_router_can_be_pickled():
    graph = mpidsp.read_graph("effort.csv", directed=True)
    router = mpidsp.Router(graph, srlg=True, avoid_edge=iter(["a"]))
    assert router.pair("S", "T").edges == [[1], [2]]
    assert pickle.loads(pickle.dumps(router)).explained("S", "T") == router.explained("S", "T")


def test_a_column_that_a_result_lacks_is_no_attribute():
    graph = mpidsp.read_graph("effort.csv", directed=True)
    assert hasattr(mpidsp.solve(graph, srlg=True), "proven")
    result = mpidsp.solve(graph)
    assert not hasattr(result, "proven")
    with pytest.raises(KeyError, match="no column 'bound'"):
        _ = result.bound


@pytest.mark.parametrize("first_arcs", [[0, 0, 2, 3, 4, 5], [0, 1, 2, 3, 1, 1], [0, 1, 9, 3, 4, 1]])
def test_arcs_that_cannot_be_one_link_are_refused(first_arcs):
    printed("convert where.csv where.h5 --where status=live")
    change("where.h5", "links/first_arc", first_arcs)
    with pytest.raises(mpidsp.InputError, match=r"where.h5: /links/first_arc\[\d\]"):
        mpidsp.read_graph("where.h5")
