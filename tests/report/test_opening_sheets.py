"""The sheets of a workbook that people read."""

import re
import shutil
import subprocess
import zipfile

import pandas as pd
import pytest

import mpidsp
from mpidsp.report import opening_sheets, printed_sheet
from tests.report.commands import EUROPE, change, solved
from tests.report.test_workbook import DUCTS, exported, pick, star

OPENING = ["Verdict", "Exposed", "Worst failures", "Route list"]


def verdict_of(book):
    """The headline, and the texts under it by their label."""
    label, headline = book["Verdict"][0]
    items = {}
    for line in book["Verdict"]:
        items.setdefault(line[label], []).append(line[headline])
    return headline, items


def test_it_opens_with_the_verdict_and_what_is_exposed(tmp_path):
    book = exported(solved(tmp_path, avoid="Riga"), "--unprotected")
    assert list(book) == [*OPENING, "Summary", "Routes", "Failures"]
    headline, items = verdict_of(book)
    exposed = [row["sink"] for row in book["Routes"]]
    assert headline.startswith(f"{29 - len(exposed)} of 29 sites are protected")
    assert "Lisbon" in items["Question"][0] and "Riga" in items["Left out"][0]
    assert "do not list" in items["Left out"][1]
    why = dict(pick(book["Exposed"], "Site", "Why"))
    assert sorted(why) == sorted(exposed) and next(iter(why)) == "Riga"
    assert "Rome – Naples" in why["Naples"]


def test_a_circuit_comes_first_with_its_customer_and_both_backups(tmp_path):
    routes = pd.DataFrame(
        {
            "route": ["Lisbon > Porto > Madrid", "Lisbon > Porto"],
            "backup": ["Lisbon > Porto > Madrid", "Lisbon > Seville > Madrid > Porto"],
            "customer": ["=Bank", "007"],
            "name": ["C1", "C2"],
        }
    )
    book = exported(solved(tmp_path, existing=routes))
    assert list(book["Route list"][0])[:2] == ["Circuit", "customer"]
    assert pick(book["Route list"], "Circuit", "customer", "Route") == [
        ("C2", "007", "working route"),
        ("", "", "present backup"),
        ("C1", "=Bank", "working route"),
        ("", "", "present backup"),
        ("", "", "proposed backup"),
    ]
    assert pick(book["Exposed"], "Circuit", "Status") == [("C1", "can be protected")]
    broken = exported(solved(tmp_path, existing=routes[:1], avoid="Porto"))["Route list"][0]
    assert (broken["Route"], broken["Sites on the way"]) == ("broken route", routes["route"][0])


@pytest.mark.parametrize(
    "options",
    [
        {"k": 1},
        {"k": 3},
        {"paths": "compact", "disjoint": "vertex"},
        {"hubs": ["Rome", "Paris"]},
        {"limit": {"hops": 5}},
        {"allow_shared": True},
        {"shortest_first": True},
    ],
)
def test_it_agrees_with_the_sheets_for_programs(tmp_path, options):
    book = exported(solved(tmp_path, **options))
    exposed = {row["sink"] for row in book["Routes"] if row["status"] != "protected"}
    assert {row["Site"] for row in book["Exposed"] if "Site" in row} == exposed
    columns = [f"path_{j + 1}" for j in range(options.get("k", 2))]
    paths = [row[column] for row in book["Routes"] for column in columns if row[column]]
    assert [row["Sites on the way"] for row in book["Route list"] if row["Route"]] == paths
    harms = [row["Sites cut off"] for row in book["Worst failures"] if row.get("Sites cut off")]
    assert harms == [row["rows_cut_off"] for row in book["Failures"]]


def test_warnings_shared_groups_and_missing_proofs_are_shown(tmp_path):
    graph = mpidsp.read_graph(DUCTS, directed=False)
    book = exported(solved(tmp_path, graph))
    assert "risk group" in verdict_of(book)[1]["Warning"][0]
    assert book["Route list"][0]["Note"] == "shared risk: duct"
    assert "for 4 sites" in book["Worst failures"][0]["Note"]
    change(result := solved(tmp_path, graph, srlg=True), "pairs/proven", False, at=slice(None))
    book = exported(result)
    assert pick(book["Exposed"], "Site", "Status") == [("F", "undecided")]
    assert book["Route list"][0]["Note"] == "not proved to be the best"


@pytest.mark.parametrize(
    ("options", "answer"),
    [
        ({"k": 1}, "29 of 29 sites can be reached"),
        ({"existing": [["Lisbon", "Porto"]]}, "1 of 1 circuit can be protected"),
    ],
)
def test_without_backups_an_empty_list_claims_no_protection(tmp_path, options, answer):
    book = exported(solved(tmp_path, **options))
    assert book["Exposed"][-1]["Why"] == f"Nothing to list: {answer}."


def test_the_failures_say_what_they_count_and_assume(tmp_path):
    book = exported(solved(tmp_path, existing=[["Lisbon", "Porto"]], disjoint="vertex"))
    assert [row["If this fails"] for row in book["Worst failures"][1:]] == [
        "None was found.",
        "Only single failures of links or sites are counted.",
        "The counts assume that the proposed backups are in place.",
    ]
    worst = verdict_of(exported(solved(tmp_path)))[1]["Worst failure"][0]
    assert worst.endswith("2 sites. Only single failures of links are counted.")


def test_a_large_result_lists_the_worst_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(opening_sheets, "MOST_LISTED", 3)
    names, volumes = list("abcdefghij"), [5, 1, 2, 9, 3, 4, 8, 0, 6, 7]
    demands = pd.DataFrame({"source": "s", "sink": names, "volume": volumes})
    book = exported(solved(tmp_path, star(names), demands=demands))
    assert pick(book["Exposed"][:3], "To", "Volume") == [("d", 9), ("g", 8), ("j", 7)]
    for sheet in ("Exposed", "Route list"):
        assert len(book[sheet]) == 5 and "first 3 of 10" in book[sheet][-1]["From"]


@pytest.mark.parametrize(
    ("values", "look"),
    [([3, 0], "#,##0"), ([2.5, 100], "#,##0.0"), ([7661.84], "#,##0.0"), ([1e-9], "0.00E+00")],
)
def test_numbers_have_the_decimals_that_they_need(values, look):
    assert printed_sheet._number_style(values)["num_format"] == look


def test_wide_letters_get_more_room():
    assert list(map(printed_sheet._length, ["abcd", "ABCD", "東京都庁"])) == [4, 6, 8]


def test_the_opening_sheets_have_a_print_layout_and_no_formulas(tmp_path):
    exported(result := solved(tmp_path, star(["=1+1", "{=A1}"])))
    with zipfile.ZipFile(result.with_suffix(".xlsx")) as archive:
        assert archive.read("xl/workbook.xml").count(b"Print_Titles") == len(OPENING)
        for number in range(1, len(OPENING) + 1):
            xml = archive.read(f"xl/worksheets/sheet{number}.xml").decode()
            assert 'fitToPage="1"' in xml and "Page &amp;P" in xml and 'state="frozen"' in xml
            assert "<f>" not in xml and "<f " not in xml


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_only_the_opening_sheets_are_printed(tmp_path):
    exported(result := solved(tmp_path, EUROPE, "Lisbon", ["Porto", "Palermo"]))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "pdf", result.with_suffix(".xlsx")]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    pages = re.findall(rb"/Type\s*/Page\b", result.with_suffix(".pdf").read_bytes())
    assert len(pages) == len(OPENING)
