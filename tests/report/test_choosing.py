"""`report` and `plot` find the graph, and choose rows as `show` and `export` do."""

import shutil

import pytest

import mpidsp
from tests.report.commands import EUROPE, command, solved


@pytest.mark.parametrize("name, suffix", [("report", ".html"), ("plot", ".png")])
def test_the_graph_is_found_or_may_be_given(tmp_path, name, suffix):
    result, other = solved(tmp_path), tmp_path / f"other{suffix}"
    assert command(name, result) == (0, f"wrote {result.with_suffix(suffix)}\n")
    assert command(name, EUROPE, "-o", other, result) == (0, f"wrote {other}\n")
    assert command(name) == (2, "mpidsp: error: the following arguments are required: RESULT\n")


@pytest.mark.parametrize("inputs, outputs", [(".", "."), ("data", "."), ("data", "out")])
def test_a_graph_is_found_after_both_have_moved(tmp_path, inputs, outputs):
    old, new = tmp_path / "old", tmp_path / "new"
    for folder in inputs, outputs:
        (old / folder).mkdir(parents=True, exist_ok=True)
    graph = old / inputs / "europe.gml"
    solved(old / outputs, shutil.copy(EUROPE, graph))
    shutil.copytree(old, new)
    graph.write_text(EUROPE.read_text().replace("Latitude 38.722", "Latitude 30"))
    assert command("report", new / outputs / "result.h5")[0] == 0
    status, printed = command("report", old / outputs / "result.h5")
    assert status == 2 and f"no result of {graph}" in printed and "GRAPH RESULT" in printed


def test_a_lost_graph_is_one_message_whose_advice_works(tmp_path):
    graph = shutil.copy(EUROPE, tmp_path / "europe.gml")
    result = solved(tmp_path, graph)
    renamed = graph.rename(tmp_path / "renamed.gml")
    status, printed = command("report", result)
    assert status == 2 and printed.count("\n") == 1
    assert f"neither at {graph} nor beside the result" in printed
    assert command("report", renamed, result)[0] == 0
    in_memory = solved(tmp_path, mpidsp.Graph.from_edges([0], [1], [1]))
    assert "its graph was not read from a file" in command("plot", in_memory)[1]


def test_four_commands_choose_rows_alike(tmp_path):
    demands = tmp_path / "demands.csv"
    demands.write_text("id,from,to\nnorth,Lisbon,Oslo\nsouth,Lisbon,Palermo\n")
    result = solved(tmp_path, demands=demands)
    outputs = {
        "show": [],
        "export": [tmp_path / "out.csv"],
        "report": [],
        "plot": ["-o", tmp_path / "out.svg"],
    }
    for name, output in outputs.items():
        choice = name, result, *output, "--source", "Lisbon", "--unprotected"
        assert command(*choice, "--sink", "Oslo", "--route", "north")[0] == 0
        assert "called 'west'" in command(*choice, "--route", "west")[1]
        assert command(*choice)[0] == 0
    picture = (tmp_path / "out.svg").read_text()
    assert "too few paths: 1" in picture and "protected: 1" not in picture
