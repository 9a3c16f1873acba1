"""Workbooks, read back by another library than the one that wrote them."""

import csv
import gc
import os
import resource
import sys
import tempfile
import zipfile
from contextlib import nullcontext

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import mpidsp
from mpidsp.report import spreadsheet
from tests.launching import ROOT
from tests.report.commands import EUROPE, change, command, solved

DUCTS = ROOT / "docs/examples/ducts.csv"


def exported(result, *options):
    """Each sheet's rows, as dictionaries."""
    path = result.with_suffix(".xlsx")
    status, text = command("export", result, path, *options)
    assert status == 0, text
    book = CalamineWorkbook.from_path(path)
    tables = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    return {
        name: [dict(zip(heading, row, strict=True)) for row in rows]
        for name, (heading, *rows) in tables.items()
    }


def pick(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


@pytest.mark.parametrize("options", [{"paths": "compact"}, {"k": 3}, {"hubs": ["Rome", "Paris"]}])
def test_the_routes_are_those_of_the_csv_with_numbers_as_numbers(tmp_path, options):
    result = solved(tmp_path, **options)
    routes = exported(result)["Routes"]
    command("export", result, tmp_path / "out.csv")
    with open(tmp_path / "out.csv", newline="") as file:
        lines = list(csv.DictReader(file, quoting=csv.QUOTE_NONNUMERIC))
    assert len(lines) > 20 and isinstance(routes[0]["shortest"], float)
    for route, line in zip(routes, lines, strict=True):
        for name, cell in line.items():
            assert route[name] == (cell if isinstance(cell, str) else float(f"{cell:.16g}"))
        assert (route["status"] == "protected") == (line["found"] == options.get("k", 2))


def test_failures_of_links_and_sites_are_ranked_by_traffic(tmp_path):
    demands = pd.DataFrame(
        {"source": "Lisbon", "sink": ["Naples", "Palermo", "Porto"], "volume": [1.5, 10, 99]}
    )
    failures = exported(solved(tmp_path, demands=demands, disjoint="vertex"))["Failures"]
    found = pick(failures, "kind", "from", "to", "rows_cut_off", "volume_cut_off")
    assert set(found[:2]) == {("link", "Rome", "Naples", 2, 11.5), ("site", "", "", 2, 11.5)}
    assert set(found[2:]) == {("link", "Naples", "Palermo", 1, 10), ("site", "", "", 1, 10)}
    assert [row["name"] for row in failures if row["kind"] == "site"] == ["Rome", "Naples"]


def test_groups_that_cut_off_are_told_from_those_that_only_these_routes_share(tmp_path):
    graph = mpidsp.read_graph(DUCTS, directed=False)
    columns = "name", "rows_cut_off", "rows_losing_every_path"
    plain = exported(solved(tmp_path, graph))
    assert pick(plain["Failures"], *columns) == [("duct", "", 4), ("river", "", 1)]
    assert "risk group" in dict(pick(plain["Summary"], "item", "value"))["warning"]
    assert plain["Routes"][0]["remarks"] == "shares risk duct"
    apart = exported(solved(tmp_path, graph, srlg=True), "--unprotected")
    assert ("river", 1, 1) in pick(apart["Failures"], *columns)
    assert pick(apart["Routes"], "sink", "status") == [("F", "too few paths")]
    summary = dict(pick(apart["Summary"], "item", "value"))
    assert (summary["rows in the result"], summary["rows in this workbook"]) == (5, 1)
    assert summary["srlg"] is True


def test_a_row_without_a_proof_is_undecided(tmp_path):
    result = solved(tmp_path, mpidsp.read_graph(DUCTS, directed=False), srlg=True)
    change(result, "pairs/proven", False, at=4)
    (row,) = exported(result, "--unprotected")["Routes"]
    assert (row["status"], row["proven"]) == ("undecided", False) and "may exist" in row["remarks"]


def star(names):
    n = len(names)
    return mpidsp.Graph.from_edges([0] * n, range(1, n + 1), names=["s", *names], link_ids=names)


def test_text_stays_text(tmp_path):
    names = ["=1+1", "{=A1}", "007", "1e3", "https://example.org", "</script>", "<r>x</r>", " a "]
    names += ["'q", "TRUE", "a\nb", "a\rb", "\x01", "_x0041_", "東京😀", "A&B"]
    result = solved(tmp_path, star(names))
    book = exported(result)
    assert pick(book["Routes"], "sink", "path_1_links") == list(zip(names, names, strict=True))
    assert sorted(row["name"] for row in book["Failures"]) == sorted(names)
    with zipfile.ZipFile(result.with_suffix(".xlsx")) as archive:
        xml = archive.read("xl/worksheets/sheet6.xml").decode()
    assert "<f" not in xml and "<hyperlink" not in xml
    assert 'state="frozen"' in xml and '<autoFilter ref="A1:' in xml and "customWidth" in xml


@pytest.mark.parametrize("name", ["ab" * 20000, "😀" * 16384], ids=["plain", "two units each"])
def test_a_text_too_long_for_a_cell_goes_on_in_another_sheet(tmp_path, name):
    book = exported(solved(tmp_path, star(["x" * 32767, name])))
    fitting, long = (row["sink"] for row in book["Routes"])
    assert fitting == "x" * 32767 and "see the sheet Long texts" in long
    parts = pick(book["Long texts"], "sheet", "row", "column", "text")
    assert "".join(text for *place, text in parts if place == ["Routes", 3, "sink"]) == name


def test_rows_beyond_a_sheet_go_on_in_the_next(tmp_path, monkeypatch):
    result = solved(tmp_path)
    whole = exported(result)["Routes"]
    monkeypatch.setattr(spreadsheet, "MOST_ROWS", 21)
    book = exported(result)
    assert len(book["Routes"]) == 20 and book["Routes"] + book["Routes 2"] == whole
    assert any("Routes 2" in str(row["value"]) for row in book["Summary"])


def test_no_rows_make_a_workbook_with_headings(tmp_path):
    book = exported(solved(tmp_path, EUROPE, "Lisbon", "Porto"), "--unprotected")
    assert book["Routes"] == book["Failures"] == []


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("fault", ["damage", "no library", "sheets", "packing", "output"])
def test_a_failed_export_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, fault):
    result, path = solved(tmp_path, EUROPE, None, None if fault == "sheets" else "Rome"), "old.xlsx"
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / path).write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    if fault == "damage":
        change(result, "paths/vertices", 999, at=1)
    elif fault == "no library":
        monkeypatch.setitem(sys.modules, "xlsxwriter", None)
    elif fault == "output":
        monkeypatch.setattr(spreadsheet, "replacing", lambda path: nullcontext("/dev/full"))
    else:
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, limits[1]))
    try:
        status, text = command("export", result, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    gc.collect()
    causes = {"damage": "is damaged", "no library": "mpidsp[workbooks]", "output": "No space left"}
    assert status and causes.get(fault, "TMPDIR") in text and text.count("\n") == 1
    assert sorted(os.listdir()) == [path, "result.h5"] and (tmp_path / path).read_text() == "old"
