"""Rows with limits or shortest first, as people and programs read them."""

from dataclasses import replace
from math import inf

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import mpidsp
from mpidsp.report.page.content import content
from tests.launching import ROOT
from tests.report.commands import change, command, solved
from tests.report.test_protection import exported, shown
from tests.report.test_workbook import exported as workbook

pytestmark = pytest.mark.filterwarnings("ignore::mpidsp.InputWarning")

DELAY = "Delay (ms)"
ROUTES = [
    {"name": "gold", "route": list("ABD"), "backup": list("ACD")},
    {"name": "silver", "route": list("ACD"), "backup": list("ABD")},
    {"name": "bronze", "route": list("AB"), "backup": list("ACDB")},
]


@pytest.fixture(scope="module")
def graph():
    graph = mpidsp.read_graph(ROOT / "tests/report/slow_links.csv", directed=False, cost="km")
    places = {"x": np.arange(10.0), "y": np.arange(10.0) ** 2 % 7}
    return replace(graph, vertices=replace(graph.vertices, **places))


def caption(result, *row, **options):
    with mpidsp.open_result(result) as opened:
        texts = opened.plot(*row, **options).findobj(Text)
    return " ".join(" ".join(each.get_text() for each in texts).split())


@pytest.mark.parametrize(
    ("limit", "sink", "reason"),
    [
        ("delay=12", "E", "no path is within 12 ms; the quickest takes 14.2"),
        ("km=2", "E", "no path is within 2 km; the shortest is 3"),
        ("hops=1", "E", "no path is within 1 hop; the least is 3"),
        (["delay=12", "km=10"], "G", "no path meets all limits together"),
        ("delay=12", "D", "no two disjoint paths are within 12 ms"),
        ("delay=12", "F", None),
        ("delay=12", "I", None),
    ],
)
def test_every_output_gives_the_reason(graph, tmp_path, limit, sink, reason):
    result = solved(tmp_path, graph, sinks=sink, limit=limit)
    (row,), whole, features = exported(result)
    assert (row["reason"] or None) == whole["pairs"][0]["reason"] == features[0]["reason"] == reason
    with mpidsp.open_result(result) as opened:
        why = content(graph, opened, opened.select())[0]["rows"][0]["why"]
        cards = opened._repr_html_(), opened.pair(sink)._repr_html_()
    on_page = why.replace("separate", "disjoint").replace("route", "path")
    for text in (shown(result), shown(result, "--sink", sink), caption(result), *cards, on_page):
        assert "together do" not in text
        assert reason[1:] in text if reason else "is within" not in text


def test_a_limit_is_told_from_a_cut_and_a_group(graph, tmp_path):
    result = solved(tmp_path, graph, limit="delay=12", srlg=True)
    text = shown(result)
    assert "7 without (1 beyond limits, 2 unreachable)" in text
    assert "D 2 2 - - - 5 too few paths no two disjoint paths in no common group are within" in text
    assert "F 2 2 - - - 3 too few paths only 1 path G" in text
    assert "H 2 2 - - - 2 too few paths only 1 path; cannot avoid river" in text
    assert "edge L7 (C - F) 1" in text and "L6" not in text and "may exceed the limits" in text
    assert "beyond limits: 1" in caption(result)


def test_only_questions_with_limits_count_their_status(graph, tmp_path):
    _, whole, _ = exported(solved(tmp_path, graph, shortest_first=True))
    assert whole["shortest_first"] and "beyond limits" not in whole["counts"]
    assert list(whole["pairs"][0])[-3:] == ["proven", "bound", "status"]


def test_sums_and_limits(graph, tmp_path):
    result = solved(tmp_path, graph, sinks=["B", "E"], limit={"delay": 12, "hops": 4})
    assert "+100% 1 / 3 1 / 2 protected" in shown(result)
    assert "A > C > B sums: 3 ms, 2 hops" in shown(result, "--sink", "B")
    assert "backup: 2 (3 ms, 2 hops)" in caption(result, "B")
    table, whole, features = exported(result)
    names = [f"{stem}_{DELAY}" for stem in ("limit", "least", "path_1_sum", "path_2_sum")]
    assert [[row[name] for name in names] for row in table] == [
        ["12.0", "1.0", "1.0", "3.0"],
        ["12.0", "14.2", "", ""],
    ]
    assert list(table[0])[-10:-5] == ["status", *names]
    assert whole["limits"][0] == {"name": DELAY, "value": 12, "unit": "ms"}
    assert whole["pairs"][0]["paths"][1]["sums"] == features[1]["sums"] == {DELAY: 3, "hops": 2}
    assert (features[2]["kind"], features[2]["least"][DELAY]) == ("beyond limits", 14.2)
    book = workbook(result)
    (limits,) = (line["value"] for line in book["Summary"] if line["item"] == "limit")
    assert limits.startswith("12 ms of Delay") and limits.endswith("; 4 hops")
    assert book["Routes"][0][names[3]] == 3
    with mpidsp.open_result(result) as opened:
        assert opened.protection("B").sums == [{DELAY: 1, "hops": 1}, {DELAY: 3, "hops": 2}]
        assert "3 ms, 2 hops" in opened.pair("B")._repr_html_()
        assert "No path leads" not in list(opened)[1]._repr_html_()
        for paths in (False, True):
            assert opened.to_pandas(paths=paths)[names[3]].tolist() == [3, inf]


def test_rounding_never_hides_that_a_limit_is_exceeded(graph, tmp_path):
    result = solved(tmp_path, graph, sinks="E", limit="delay=14")
    change(result, "pairs/least", [[14.00000123]])
    assert "no path is within 14 ms; the quickest takes 14.000001 " in shown(result)


def test_demands_with_the_same_ends_and_their_own_limits(graph, tmp_path):
    rows = [("fast", "A", "E", 7, 12), ("slow", "A", "E", 5, 15), ("any", "A", "E", 1, None)]
    demands = pd.DataFrame(rows, columns=["id", "source", "sink", "volume", "max_delay"])
    result = solved(tmp_path, graph, demands=demands)
    text = shown(result)
    assert "- 12 7 fast beyond limits" in text and "14.2 15 5 slow too few" in text
    assert "rows cut off volume cut off edge L6 (D - E) 2 6" in text
    text = shown(result, "--sink", "E")
    assert text.count("A to E:") == 3 and "This row has no limit." in text
    assert shown(result, "--route", "slow").count("A to E:") == 1
    assert {"item": "limit", "value": f"each demand's own {DELAY}"} in workbook(result)["Summary"]


@pytest.mark.parametrize(
    ("own", "words"), [(12, " and its demand's limits, 1 without"), (15, ", 0 without")]
)
def test_the_tally_tells_of_a_lower_limit_of_a_demand(tmp_path, own, words):
    """D has a pair within 14 ms."""
    (demands := tmp_path / "d.csv").write_text(f"source,sink,max_delay\nA,D,{own}\n")
    links, result = ROOT / "tests/report/slow_links.csv", tmp_path / "r.h5"
    options = "--undirected", "--cost", "km", "--limit", "delay=14", "--demands", demands
    for text in (command(links, *options, "-o", result)[1], shown(result)):
        assert f"within 14 ms of Delay{words}" in text


def test_hubs_with_volumes(graph, tmp_path):
    demands = pd.DataFrame({"sink": ["E", "F"], "volume": [7, 5], "max_delay": [12, 12]})
    text = shown(solved(tmp_path, graph, hubs=["B", "C"], demands=demands))
    assert "7 beyond limits no path is within 12 ms; the quickest takes 13.2" in text
    assert "edge L7 (C - F) 1 5" in text and "L6" not in text


def test_routes_and_present_backups_beyond_a_limit(graph, tmp_path):
    result = solved(tmp_path, graph, existing=ROUTES, limit="delay=12")
    text = shown(result)
    assert "1 route in service exceeds a limit" in text and "2 present backups exceed" in text
    assert "no backup is within 12 ms; its present backup exceeds 12 ms with 13.5" in text
    assert "protected today the route exceeds 12 ms with 13.5" in text
    assert "edge L1 (A - B) 2 edge L4 (B - D) 1" in text
    assert "with a backup within 12 ms, 5 in all" in shown(result, "--route", "silver")
    assert "its present backup exceeds 12 ms with 17.5" in caption(result, route="bronze")
    table, whole, _ = exported(result)
    assert [(row["status"], row["route_exceeds"], row["present_exceeds"]) for row in table] == [
        ("can be protected", "", DELAY),
        ("cannot be protected", "", DELAY),
        ("protected today", DELAY, ""),
    ]
    assert table[0][f"present_backup_sum_{DELAY}"] == "17.5"
    assert whole["pairs"][0]["present_backup_sums"] == {DELAY: 17.5}


def test_what_is_open_with_limits(graph, tmp_path):
    result = solved(tmp_path, graph, sinks=list("DFG"), limit=["delay=12", "km=10"])
    change(result, "pairs/proven", [False, True, False])
    change(result, "pairs/bound", [5, inf, 21])
    with mpidsp.open_result(result) as opened:
        assert opened.status.tolist() == ["undecided", "too few paths", "undecided"]
    text = shown(result, "--sink", "D,F,G")
    assert "D: no pair found within 12 ms and 10 km, but one may exist, at 5 or more" in text
    assert "F: only 1 path, not an edge-disjoint pair A shortest" in text
    assert "G: no path found within 12 ms and 10 km, but one may exist A shortest" in text


def test_the_bound_of_shortest_first_is_on_the_true_answer_alone(graph, tmp_path):
    result = solved(tmp_path, graph, sinks=["B", "H"], shortest_first=True, srlg=True)
    assert "shortest first, 3 in all" in shown(result, "--sink", "B")
    change(result, "pairs/proven", [False, False])
    change(result, "pairs/bound", [3.0, 4.0])
    text = shown(result) + shown(result, "--sink", "B,H")
    assert "3 in all, not proved shortest first (the true answer totals 3 or more)" in text
    assert "one may exist (the true answer totals 4 or more)" in text
    assert "lower bound" not in text
