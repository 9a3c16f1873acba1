"""The report as a user meets it in Chromium, compared with the result that it shows."""

import csv
import re
from collections import Counter

import numpy as np
import pytest

import mpidsp
from mpidsp.report.page import content
from tests.launching import ROOT
from tests.report import browser
from tests.report.commands import EUROPE, change, command, solved

Keys = pytest.importorskip("selenium.webdriver").Keys

DUCTS = ROOT / "docs/examples/ducts.csv"


@pytest.fixture(scope="module")
def driver():
    with browser.start() as driver:
        yield driver


@pytest.fixture
def opened(driver, tmp_path):
    """Solves, reports and opens. No page may log an error or make a request."""
    pages = []

    def open_page(graph, *arguments, edit=lambda result: None, report=(), where=(), **options):
        reading = {"directed": False, "where": where} if graph.suffix == ".csv" else {}
        result = solved(tmp_path, mpidsp.read_graph(graph, **reading), *arguments, **options)
        edit(result)
        status, printed = command("report", graph, result, "-o", tmp_path / "out.html", *report)
        assert status == 0, printed
        pages.append(page := browser.Page(driver, tmp_path / "out.html"))
        page.printed, page.result = printed, result
        return page

    yield open_page
    assert [fault for page in pages for fault in page.faults()] == []


def test_limits_sums_and_reasons(opened):
    page = opened(ROOT / "tests/report/slow_links.csv", limit="delay=12")
    assert ["D", "no separate backup", "-", "5"] in page.table("rows")
    assert len(page.layer("beyond limits")) == 1
    assert "it may exceed the limits" in page.texts("#failures > .note")[-1]
    page.choose("rows", "E")
    assert "No route is within 12 ms; the quickest takes 14.2." in page.texts("#detail p")[0]
    page.choose("rows", "B")
    assert page.texts("#detail .path h3")[1].endswith("backup: cost 2, 2 links, 3 ms")
    page.choose("failures", "L4")
    assert "Nothing shows that one is within the limits" in page.texts(".reroute .note")[0]


def table_file(path, *rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def test_the_answer_the_tables_and_a_sinks_routes(opened):
    page = opened(EUROPE)
    with mpidsp.open_result(page.result) as result:
        pairs = {pair.names[0][-1]: pair for pair in result}
    assert page.texts("#title, h1") == [
        "europe.gml, from Lisbon",
        "27 of 29 sites are protected, and 2 are exposed",
    ]
    on_every_path = Counter(
        site for pair in pairs.values() for site in set(pair.names[0][1:-1]) & set(pair.names[-1])
    )
    first, second, *sites = page.table("failures")
    assert (first, second) == (
        ["Rome – Naples", "link", "2", "0"],
        ["Naples – Palermo", "link", "1", "0"],
    )
    assert [int(row[3]) for row in sites] == sorted(on_every_path.values(), reverse=True)[:4]
    assert all(row[1:] == ["site", "unknown", str(on_every_path[row[0]])] for row in sites)
    page.find("#failures select").send_keys("link")
    assert [row[0] for row in page.table("failures")] == ["Rome – Naples", "Naples – Palermo"]

    for _ in "up", "down":
        page.find("#rows th:last-child button").click()
    first = page.table("rows")
    page.find("#rows nav button:last-child").click()
    costs = sorted((pair.cost for pair in pairs.values() if pair.found == 2), reverse=True)
    assert [row[-1] for row in first + page.table("rows")] == [
        *(f"{cost:,.1f}" for cost in costs),
        *"--",
    ]

    whole = page.view()
    page.choose("rows", "dúbl")
    dublin = pairs["Dublin"]
    assert page.texts(".path > p") == [" > ".join(names) for names in dublin.names]
    for heading, cost in zip(page.texts(".path h3"), dublin.costs, strict=True):
        assert f"cost {cost:,.1f}," in heading
    assert page.texts(".risk button") == ["site Bordeaux", "site Paris", "site London"]
    assert page.view()["unit"] < whole["unit"]
    for layer, names in zip(("path0", "path1"), dublin.names, strict=True):
        assert list(dict.fromkeys(page.layer(layer))) == [page.place(name)[0] for name in names]

    page.search("rows", "")
    page.find("#unprotected").click()
    assert [row[0] for row in page.table("rows")] == ["Naples", "Palermo"]
    page.choose("rows", "Palermo")
    assert page.texts(".risk button") == ["link Rome – Naples", "link Naples – Palermo"]


def test_the_map_by_mouse_and_by_keys(opened):
    page = opened(EUROPE)
    with mpidsp.open_result(page.result) as result:
        rows = {pair.names[0][-1]: [" ".join(names) for names in pair.names] for pair in result}
    whole, box = page.view(), page.find("#map")
    page.click_map(*np.mean([page.place("Porto"), page.place("Madrid")], axis=0))
    assert page.texts("#detail h2") == ["If link Porto – Madrid fails"]
    hits = {
        sink: ["Porto Madrid" in path or "Madrid Porto" in path for path in paths]
        for sink, paths in rows.items()
    }
    for kind, wanted in (("reroute", [1]), ("fallback", [1, 0]), ("weakened", [0, 1])):
        assert page.texts(f".{kind} button") == [s for s in hits if hits[s] == wanted] != []
    page.click_map(*page.place("Warsaw"))
    assert page.texts("#detail h2") == ["Lisbon to Warsaw: protected"]

    page.find("#zoom-all").click()
    assert page.view() == pytest.approx(whole)
    page.find("#zoom-in").click()
    assert page.view()["unit"] == pytest.approx(whole["unit"] / 2)
    page.pointer().drag_and_drop_by_offset(box, 80, 0).perform()
    assert page.view()["x"] < whole["x"] and "Warsaw" in page.texts("#detail h2")[0]
    page.scroll_map(-200)
    page.wait(lambda: page.view()["unit"] < whole["unit"] / 2.1)

    page.find("#zoom-in").send_keys(Keys.SHIFT, Keys.TAB)
    assert page.driver.switch_to.active_element == box
    assert box.value_of_css_property("outline-style") == "solid"
    box.send_keys("0", Keys.ARROW_RIGHT, Keys.ARROW_UP, "-", Keys.ENTER)
    x, y = (whole[axis] + 60 * whole["unit"] for axis in "xy")
    assert page.view() != pytest.approx(whole)
    nearest = min(rows, key=lambda site: np.hypot(*np.subtract(page.place(site), (x, y))))
    assert page.texts("#detail h2") == [f"Lisbon to {nearest}: protected"]
    box.send_keys(Keys.ESCAPE)
    assert page.layer("path0") == [] and len(page.layer("too few paths")) == 2


def test_groups_traffic_and_warnings(opened, tmp_path):
    rows = [("id", "from", "to", "Gbps"), ("d1", "A", "E", 10), ("d2", "A", "F", 2.5)]
    rows += [("d3", "B", "F", 400), ("d4", "A", "C", 1), ("d5", "A", "D", 7)]
    page = opened(DUCTS, demands=table_file(tmp_path / "demands.csv", *rows))
    with mpidsp.open_result(page.result) as result:
        assert page.texts("#warnings li") == result.warnings != []
    assert page.table("failures") == [
        ["river", "risk group", "unknown", "unknown", "402.5", "2"],
        ["duct", "risk group", "unknown", "unknown", "13.5", "3"],
    ]
    page.choose("failures", "duct")
    assert page.texts(".reroute h3") == ["Down until rerouted: 3 (Gbps 13.5)"]
    assert page.texts(".reroute button") == ["d1: A to E", "d2: A to F", "d4: A to C"]
    page.choose("rows", "d3")
    assert page.texts("#detail h2, .risk button") == ["d3: B to F: protected", "risk group river"]


def test_no_pair_found_is_not_no_pair(opened):
    def doubt(result):
        change(result, "pairs/proven", [True, False])
        change(result, "pairs/bound", [8.0, 6.0])
        change(result, "risks/offsets", [0, 0, 0])

    page = opened(DUCTS, "A", sinks=["E", "F"], srlg=True, edit=doubt)
    assert page.texts("h1") == ["1 of 2 sites is protected, and 1 is undecided"]
    page.choose("rows", "F")
    assert page.texts("#detail h2") == ["A to F: undecided"]
    assert "but one may exist" in page.texts("#detail")[0]


def test_routes_in_service_with_the_same_ends(opened, tmp_path):
    rows = [("name", "route", "backup"), ("gold", "A > C > E", "A > B > E"), ("tin", "A > D > E")]
    routes = table_file(tmp_path / "routes.csv", *rows[:2], (*rows[2], ""))
    page = opened(DUCTS, existing=routes, srlg=True, avoid_edge="L7")
    assert page.texts("h1") == ["0 of 2 circuits are protected today, and 2 can be protected"]
    page.choose("failures", "duct")
    assert page.texts(".cut button") == ["gold: A to E"]
    page.click_map(*page.place("E"))
    assert page.texts(".own button") == ["gold: A to E", "tin: A to E"]
    page.find(".own button").click()
    assert page.texts(".path > p") == ["A > C > E", "A > D > E", "A > B > E"]
    assert page.texts(".risk *:is(h3, button)")[-1] == "risk group duct"


def test_names_stay_text_and_links_follow_their_routes(opened, tmp_path):
    names = ["</script><img src=x onerror=alert(1)>", "=1+1", "$$x^2$$ $script <!--"]
    places = dict(zip(names, ["0 0", "4 0", "2 -2"], strict=True))
    rows = [
        (f"<b>{i}", a, b, 1, f"<i>{names[0]}", f"LINESTRING ({places[a]}, {bend}{places[b]})")
        for i, (a, b, bend) in enumerate(
            zip(names, np.roll(names, -1), ["1 2, 3 2, ", "", ""], strict=True)
        )
    ]
    heading = "id", "from", "to", "km", "srlg", "WKT"
    graph = table_file(tmp_path / "<img src=y>.csv", heading, *rows)
    page = opened(graph, names[0], edit=lambda result: change(result, "warnings", names[0]))
    assert page.texts("#warnings li") == [names[0]]
    assert [row[0] for row in page.table("rows")] == names[1:]
    assert set(page.layer("label", "text")) == {names[0][:28] + "…", *names[1:]}
    page.choose("rows", "=1+1")
    assert page.texts(".path > p")[0] == " > ".join(names[:2])
    x = np.array(page.layer("path0"))
    assert (x - x[0]) / np.ptp(x) == pytest.approx([0, 0.25, 0.75, 1], abs=1e-5)
    page.choose("failures", "<i>")
    assert page.texts("#detail h2") == [f"If risk group <i>{names[0]} fails"]
    assert page.texts("img, b, i") == [] and len(page.texts("script")) == 3


def test_a_larger_result_says_what_it_leaves_out(opened, monkeypatch):
    monkeypatch.setattr(content, "_MOST_ROWS", 5)
    monkeypatch.setattr(content, "_MOST_FOLLOWED", 600)
    page = opened(EUROPE, ["Lisbon", "Oslo"], paths="compact")
    assert page.texts("h1") == ["54 of 58 connections are protected, and 4 are exposed"]
    assert len(page.table("rows")) == 5 and len(page.table("exposed")) == 4
    assert page.table("failures")[0][:3] == ["Rome – Naples", "link", "4"]
    for text in page.texts("#left-out")[0], page.printed:
        assert "only 5 of 58 connections" in text and "--source or --sink" in text


def test_the_policy_refuses_a_request_and_the_test_would_see_it(opened, tmp_path):
    page = opened(DUCTS, "A", report=("--sink", "E"))
    assert page.texts("h1") == ["1 of 1 site is protected"] and page.faults() == []
    page.run("new Image().src = arguments[0]", (tmp_path / "beside.png").as_uri())
    page.wait(lambda: any("Content Security Policy" in fault for fault in page.faults()))
    page.faults()


def test_the_page_keeps_the_account(opened, tmp_path):
    rows = [("a", "b", "<b>Live"), ("b", "c", "<b>Live"), ("a", "c", "Planned")]
    page = opened(table_file(tmp_path / "g.csv", ("from", "to", "Phase"), *rows))
    assert page.texts("#reading summary") == ["How the input was read (unused: Phase)"]
    assert page.texts("#reading td")[-3:] == ["Phase", "unused", "<b>Live 2, Planned 1"]


def test_the_page_opens_with_the_verdict_the_filter_and_the_exposed_sites(opened, tmp_path):
    rows = [("a", "b", "Live"), ("b", "c", "Live"), ("a", "c", "Live"), ("c", "d", "Live")]
    graph = table_file(tmp_path / "g.csv", ("from", "to", "Phase"), *rows, ("a", "d", "Planned"))
    doubts = "\n".join(f"doubt {number}" for number in range(40))
    page = opened(graph, where="Phase=Live", edit=lambda result: change(result, "warnings", doubts))
    assert page.texts("h1, #question, #left-out li, #alert") == [
        "2 of 3 sites are protected, and 1 is exposed",
        "A site is protected if it has two routes from a that share no link. "
        "They may pass through the same site.",
        "Only links where Phase is “Live” are included.",
        "Before you rely on this answer, read the 40 warnings below.",
    ]
    assert page.table("exposed") == [["d", "Every route depends on link c – d."]]
    assert page.find("#exposed").rect["y"] < 300 and page.find("#warnings li").is_displayed()
    assert not re.search("sink|vertex|edge|disjoint|path|\\brows?\\b", page.find("body").text)


def test_unprotected_lists_only_the_exposed_and_counts_all(opened):
    page = opened(EUROPE, report=["--unprotected"])
    assert page.texts("h1") == ["27 of 29 sites are protected, and 2 are exposed"]
    assert [row[0] for row in page.table("rows")] == ["Naples", "Palermo"]
    assert page.layer("protected") == [] and "are counted" in page.texts("#left-out li")[0]


@pytest.mark.parametrize("size", [(1400, 900), (1000, 450), (390, 800)], ids=str)
def test_nothing_overflows_overlaps_or_breaks_inside_a_word(opened, tmp_path, size):
    sites = ["Aschaffenburg", "Donauwörth-Nord", "Oberpfaffenhofen", "PoP-016", "Wolfratshausen"]
    ends = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4)]
    links = [(f"Kabel-{a}{b}", sites[a], sites[b], 1234.5, f"Düker{b % 2}") for a, b in ends]
    graph = table_file(tmp_path / "g.csv", ("id", "from", "to", "km", "srlg"), *links)
    rows = [(f"Auftrag-{i}", sites[i % 2], sites[i], 400) for i in (2, 3, 4)]
    demands = table_file(tmp_path / "d.csv", ("id", "from", "to", "Gbps"), *rows)
    page = opened(graph, demands=demands, srlg=True)
    with page.sized(*size):
        page.find("#reading summary").click()
        for table in "exposed", "failures":
            assert page.layout_faults() == []
            page.find(f"#{table} tbody button").click()
        assert page.layout_faults() == []
        page.run("document.querySelector('h1').style.cssText = 'width: 3em; margin-left: 100vw'")
        assert {"the page scrolls sideways", "broken: protected,"} <= {*page.layout_faults()}


def test_a_circuits_own_columns_are_shown_and_searched(opened, tmp_path):
    rows = [("gold", "A > C > E", "A > B > E", "<b>Acme"), ("tin", "A > D > E", "", "")]
    routes = table_file(tmp_path / "routes.csv", ("name", "route", "backup", "Customer"), *rows)
    page = opened(DUCTS, existing=routes, srlg=True)
    assert page.texts("#exposed td .note") == ["Customer: <b>Acme", ""]
    assert [row[-1] for row in page.table("rows")] == ["<b>Acme", ""]
    page.choose("rows", "acme")
    assert page.texts(".own-columns, .why") == [
        "Customer: <b>Acme",
        "Its present backup shares risk group duct with the working route. "
        "A separate backup is available.",
    ]


@pytest.mark.parametrize("disjoint, count", [("edge", "unknown"), ("vertex", "1")])
def test_what_a_site_cuts_off_is_counted_only_if_it_was_examined(opened, tmp_path, disjoint, count):
    graph = table_file(tmp_path / "g.csv", ("from", "to"), *map(tuple, ["ab", "bc", "ac", "cd"]))
    failures = [row[:3] for row in opened(graph, disjoint=disjoint).table("failures")]
    assert failures == [["c – d", "link", "1"], ["c", "site", count]]


def test_a_site_with_one_route_is_not_called_protected(opened):
    page = opened(DUCTS, "A", k=1)
    assert {row[1] for row in page.table("rows")} == {"reached"}
    assert "protected" not in page.find("body").text.lower()
