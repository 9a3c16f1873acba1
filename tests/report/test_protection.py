"""Risk groups, proofs, hubs, exclusions and routes in service, as people read them."""

import csv
import json
from dataclasses import replace
from itertools import pairwise
from math import inf

import numpy as np
import pytest

import mpidsp
from mpidsp.graph.details import Details, Groups
from mpidsp.report.failures import Failures
from tests.launching import ROOT
from tests.report.commands import change, command, solved

pytestmark = pytest.mark.filterwarnings("ignore::mpidsp.InputWarning")

DUCTS = ROOT / "docs/examples/ducts.csv"


@pytest.fixture(scope="module")
def graph():
    graph = mpidsp.read_graph(DUCTS, directed=False)
    places = {"x": np.array([0.0, 1, 1, 1, 2, 2]), "y": np.array([0.0, 1, 0, -1, 0, 1])}
    return replace(graph, vertices=replace(graph.vertices, **places))


def shown(result, *options):
    status, text = command("show", result, *options)
    assert status == 0, text
    return " ".join(text.split())


def exported(result, *options):
    """The rows of the CSV, the JSON, and the properties of the GeoJSON's features."""
    paths = [result.with_suffix(ending) for ending in (".csv", ".json", ".geojson")]
    assert [command("export", result, path, *options)[0] for path in paths] == [0, 0, 0]
    table, whole, atlas = (path.read_text() for path in paths)
    features = [each["properties"] for each in json.loads(atlas)["features"]]
    return list(csv.DictReader(table.splitlines())), json.loads(whole), features


def drawn(result, *options):
    picture = result.with_suffix(".svg")
    status, text = command("plot", DUCTS, result, "-o", picture, *options)
    assert status == 0, text
    return picture.read_text()


def test_a_group_that_no_path_avoids(graph, tmp_path):
    result = solved(tmp_path, graph, srlg=True)
    assert "only 1 path; cannot avoid river" in shown(result)
    assert "failure sinks cut off group river at least 1" in shown(result)
    text = shown(result, "--sink", "F")
    assert "No path avoids these risk groups: river" in text and "No single" not in text
    (row,), whole, features = exported(result, "--sink", "F")
    assert (row["proven"], row["bound"], row["unavoidable_groups"]) == ("True", "", "river")
    assert whole["srlg"] and whole["pairs"][0]["unavoidable_groups"] == ["river"]
    assert features[-1] == {"kind": "group", "group": "river", "cuts_off": 1}
    assert "no path avoids: river" in drawn(result, "--sink", "F")


def test_groups_that_cannot_all_be_kept_apart(tmp_path):
    groups = Groups.of([("x", 0), ("x", 1), ("y", 1), ("y", 2), ("z", 2), ("z", 0)])
    graph = mpidsp.Graph.from_edges([0, 0, 0], [1, 1, 1], [1, 2, 3])
    result = solved(tmp_path, replace(graph, details=Details(groups=groups)), srlg=True)
    assert "any two paths share one of x, y, z" in shown(result)
    assert "keep all of these risk groups apart: x, y, z" in shown(result, "--sink", 1)


def test_sharing_names_the_groups(graph, tmp_path):
    text = shown(solved(tmp_path, graph, srlg=True, allow_shared=True), "--sink", "F")
    assert "the paths that share least" in text and "share these risk groups: river" in text


def test_what_is_not_proved_is_marked_everywhere(graph, tmp_path):
    result = solved(tmp_path, graph, sinks=["E", "F"], srlg=True)
    change(result, "pairs/proven", [False, False])
    change(result, "pairs/bound", [5.0, 6.0])
    change(result, "risks/offsets", [0, 0, 0])
    text = shown(result)
    assert "0 without, 1 undecided" in text and "not proved, lower bound 5" in text
    assert "no pair found, but one may exist; not proved, lower bound 6" in text
    routes = shown(result, "--sink", "E,F")
    assert "8 in all, not proved best (lower bound 5)" in routes and "at 6 or more" in routes
    assert "only 1" not in text + routes
    table, whole, features = exported(result)
    assert [(row["proven"], row["bound"]) for row in table] == [("False", "5.0"), ("False", "6.0")]
    marks = {(row["sink"], row["proven"], row["bound"]) for row in whole["pairs"] + features}
    assert marks == {("E", False, 5), ("F", False, 6)}
    picture = drawn(result)
    assert (
        "undecided: 1" in picture and "not proved: 2" in picture and "too few paths" not in picture
    )


def test_hubs_and_exclusions(graph, tmp_path):
    result = solved(tmp_path, graph, hubs=["B", "D"], avoid="C")
    text = shown(result, "--source", "B,D")
    assert (
        "hubs B, D avoided sites C" in text
        and "- unreachable avoided" in text
        and "source" not in text
    )
    text = shown(result, "--sink", "E")
    assert "hubs B, D to E" in text and "backup from hub D" in text and "without sites C" in text
    (row,), whole, features = exported(result, "--sink", "E")
    assert (row["source"], row["path_2_hub"], row["avoided"]) == ("B; D", "D", "sites C")
    assert whole["hubs"] == [feature["hub"] for feature in features] == ["B", "D"]
    picture = drawn(result, "--sink", "E")
    assert "B or D to E" in picture and "Solved without sites C" in picture


def test_routes_in_service(graph, tmp_path):
    routes = tmp_path / "routes.csv"
    routes.write_text("name,route,backup\ngold,A > D > E,\n=tin,A > C > E,A > B > F > C > E\n")
    result = solved(tmp_path, graph, existing=routes, srlg=True)
    assert "=tin E 2 3 6 9 +200% 8 10 1 link, 1 site, 1 group" in shown(result)
    text = shown(result, "--sink", "E")
    assert "gold, A to E" in text and "route: cost 6" in text and "backup: cost 2" in text
    assert "shared links: L5 shared sites: C shared risk groups: duct" in text
    assert "the best pair found costs 8" in text
    assert "gold" not in shown(result, "--route", "=tin")
    table, whole, features = exported(result)
    assert [(row["name"], row["present_shared_links"]) for row in table] == [
        ("gold", ""),
        ("'=tin", "L5"),
    ]
    assert whole["pairs"][1]["present_backup"] == [*"ABFCE"]
    kinds = [feature["kind"] for feature in features]
    assert kinds[:5] == ["path"] * 4 + ["present_backup"] and {*kinds[5:]} <= {"cut", "group"}
    assert all(feature["rows_losing_every_path"] for feature in features[5:])
    assert "present backup: 7" in drawn(result, "--route", "=tin")
    with mpidsp.open_result(result) as opened:
        assert opened.pair(route="gold").costs == [6, 2]
        with pytest.raises(mpidsp.InputError, match="2 routes fit, such as 'gold', '=tin'"):
            opened.pair("E")
        with pytest.raises(mpidsp.InputError, match="called 'lead'"):
            opened.protection(route="lead")


@pytest.mark.parametrize("seed", range(8))
def test_names_agree_with_the_engine_and_with_failing_each_group(seed):
    rng, n, m = np.random.default_rng(seed), 8, 14
    tail, head = rng.integers(n, size=(2, m))
    links, sites = ([(f"g{rng.integers(4)}", rng.integers(s)) for _ in range(4)] for s in (m, n))
    graph = mpidsp.Graph.from_edges(tail, head, rng.integers(1, 9, m), n=n, directed=False)
    graph = replace(graph, details=Details(groups=Groups.of(links, sites)))
    start = {"hubs": [0, 1]} if seed % 2 else {"source": 0}
    result = mpidsp.solve(graph, srlg=True, allow_shared=True, **start)
    listed, counts = result.group_names(result.datasets["risks/group"]), {}
    offsets = pairwise(result.datasets["risks/offsets"])
    for (pair, protection), (first, end) in zip(result.explained(), offsets, strict=True):
        assert sorted(protection.shared_groups) == sorted(listed[first:end])
        for group in protection.unavoidable:
            counts[group] = counts.get(group, 0) + 1
            if all((group, site) not in sites for site in (0, 1, pair.sink)):
                without = mpidsp.solve(graph, sinks=pair.sink, avoid_group=group, **start)
                assert without.shortest[0] == inf
    failures = Failures(result, result.select()).worst()
    assert {each.group: each.harm.rows for each in failures if each.group} == counts


def test_a_damaged_group_is_reported(graph, tmp_path):
    result = solved(tmp_path, graph, srlg=True)
    change(result, "risks/group", 9, at=0)
    status, text = command("show", result)
    assert status == 2 and "/risks/group is damaged" in text
