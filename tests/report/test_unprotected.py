"""Keeping only the rows that are not protected."""

import json

import numpy as np
import pytest

import mpidsp
from mpidsp.report.failures import Failures
from mpidsp.report.overview import Overview
from mpidsp.results import runs as runs_module
from tests.report.commands import EUROPE, command, solved


@pytest.mark.parametrize(
    "options", [{}, {"paths": "compact"}, {"allow_shared": True}, {"k": 3}, {"disjoint": "vertex"}]
)
@pytest.mark.parametrize("sinks", [None, [1, 2, 3, 7, 11]])
def test_the_choice_is_that_of_looking_at_each_row(monkeypatch, options, sinks):
    monkeypatch.setattr(runs_module, "ROWS_AT_ONCE", 17)
    graph = mpidsp.Graph.from_edges(*np.random.default_rng(3).integers(0, 12, (2, 34)), n=12)
    result = mpidsp.solve(graph, all_pairs=True, **options)
    rows = [(row, pair) for row, pair in enumerate(result) if not sinks or pair.sink in sinks]
    wanted = {row: pair for row, pair in rows if pair.found < result.k or pair.shared}
    runs = result.select(sink=sinks, unprotected=True)
    assert [row for run in runs for row in run] == list(wanted) and 0 < len(wanted) < len(rows)
    assert [runs[i] for i in range(-len(runs), 0)] == list(runs) == runs[:]
    assert [pair for pair, _ in result.explained(runs)] == list(wanted.values())
    tally = Overview(result, runs).tally
    assert (tally.by_word()["protected"], tally.rows) == (0, len(wanted))
    cuts = [cut for pair in wanted.values() for cut in pair.cuts]
    counted = {each.cut: each.harm.rows for each in Failures(result, runs).worst()}
    assert counted == {cut: cuts.count(cut) for cut in cuts}


def test_show_counts_every_row_and_lists_the_unprotected(tmp_path):
    result = solved(tmp_path)
    status, text = command("show", result, "--unprotected", "--limit", 1)
    assert status == 0 and "27 with an edge-disjoint pair, 2 without" in text
    assert "\nNaples " in text and "and 1 more sink;" in text and "Porto" not in text
    status, text = command("show", result, "--unprotected", "--sink", "Porto,Naples")
    assert status == 0 and "Lisbon to Naples" in text and "Lisbon to Porto" not in text


def test_export_combines_it_with_sources(tmp_path):
    result, path = solved(tmp_path, EUROPE, ["Lisbon", "Palermo"]), tmp_path / "out.json"
    status, text = command("export", result, path, "--unprotected", "--source", "Lisbon")
    assert status == 0 and "wrote 2 unprotected rows" in text
    assert [row["sink"] for row in json.loads(path.read_text())["pairs"]] == ["Naples", "Palermo"]


def test_no_such_row_is_an_answer(tmp_path):
    result = solved(tmp_path, EUROPE, "Lisbon", ["Porto", "Paris"])
    for options in ([], ["--sink", "Porto"]):
        status, text = command("show", result, "--unprotected", *options)
        assert status == 0 and text.endswith("No sink is unprotected.\n")
    for ending in ("csv", "json", "geojson"):
        status, text = command("export", result, tmp_path / f"out.{ending}", "--unprotected")
        assert status == 0 and "wrote 0 unprotected rows" in text
    assert json.loads((tmp_path / "out.geojson").read_text())["features"] == []
