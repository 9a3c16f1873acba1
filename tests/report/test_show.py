"""The show command, and the counting behind it."""

import re
from collections import Counter

import pytest
from hypothesis import given, settings

import mpidsp
from mpidsp import Graph
from mpidsp.cli import show
from mpidsp.report import failures, losses, overview
from tests.cases import cases, variants
from tests.launching import python
from tests.report.commands import EUROPE, change, command, solved


def shown(*arguments):
    status, text = command("show", *arguments)
    assert status == 0, text
    return re.sub(" +", " ", text)


def test_the_tables(tmp_path):
    text = shown(solved(tmp_path, disjoint="vertex"))
    assert "sinks 25 with a vertex-disjoint pair, 4 without" in text
    assert "Helsinki 3,545.5 3,545.5 4,116.4 7,661.8 +16%" in text
    assert "Palermo 2,643.8 2,643.8 - - - too few paths only 1 path" in text
    assert text.partition("Worst cases")[2].splitlines()[2].startswith("Porto")
    assert "vertex London 2\n" in text and "edge Rome - Naples 2\n" in text
    assert text == shown(solved(tmp_path, disjoint="vertex", paths="compact"))


def test_one_sink(tmp_path):
    result = solved(tmp_path)
    text = shown(result, "--sink", "Helsinki")
    assert "Lisbon > Porto > Bordeaux" in text and "Lisbon > Seville > Madrid" in text
    why = "Every path must cross:\n edge Rome - Naples\n edge Naples - Palermo\n"
    assert shown(result, "--sink", "Palermo").endswith(why)
    assert shown(solved(tmp_path, allow_shared=True), "--sink", "Palermo").endswith(why)
    assert "some 2 edges together" in shown(solved(tmp_path, k=3), "--sink", "Oslo")
    assert "no path" in shown(solved(tmp_path, Graph.from_edges([1], [0])), "--sink", 1)


def test_what_is_left_out_is_said(tmp_path, monkeypatch):
    result = solved(tmp_path, all_pairs=True, paths="compact")
    assert "... and 820 more rows; see --source V" in shown(result)
    assert "... and 1 more; see --limit" in shown(result, "--limit", 1)
    assert "sinks 27 with" in shown(result, "--source", "Oslo")
    assert "rows 27 with" in shown(result, "--sink", "Oslo")
    monkeypatch.setattr(show, "_TREE_BUDGET", 30)
    assert "in the first 45 rows only" in shown(result)
    text = shown(result, "--all")
    assert "more" not in text and "edge Rome - Naples 112\n" in text


def test_control_characters_do_not_reach_the_terminal(tmp_path):
    graph = Graph.from_edges([0, 1], [1, 2], names=["a\x1b[2J", "b\x9b\n", "c\u202e"], labels="xxy")
    result = solved(tmp_path, graph)
    change(result, "graph", "\x1b]0;title\x07")
    texts = [command("show", result, *more)[1] for more in ([], ["--sink", "y"], ["--sink", "x"])]
    assert all(r"a\x1b[2J" in text and text.replace("\n", "").isprintable() for text in texts)


@pytest.mark.parametrize("costs", [[0, 0, 1], [1e-300, 1e-300, 1e-300], [1e300, 1, 1e300]])
def test_extreme_costs(tmp_path, costs):
    text = shown(solved(tmp_path, Graph.from_edges([0, 1, 0], [1, 2, 2], costs)))
    assert "nan" not in text and max(map(len, text.split())) < 20


def test_a_result_without_rows(tmp_path):
    assert "sinks 0 with" in shown(solved(tmp_path, Graph.from_edges([0], [0])))


@pytest.mark.parametrize("at", [(0, 0), (0, 18)])
def test_a_cycle_in_the_trees(tmp_path, at):
    result = solved(tmp_path, paths="compact")
    change(result, "trees/parent", 18, at)
    change(result, "trees/second_parent", 18, at)
    status, text = command("show", result, "--limit", 0)
    assert status == 2 and "/trees is damaged" in text


@settings(max_examples=100)
@given(case=cases(), options=variants("sparse"))
def test_counts_agree_with_the_rows(case, options):
    def part(cut):
        if cut.edge < 0:
            return "vertex", cut.tail
        return "edge", case.first_arc(case.link(cut.edge, cut.tail, cut.head))

    result = mpidsp.solve(case.graph(), **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mpidsp.results.runs.ROWS_AT_ONCE", 5)
        patch.setattr(losses, "_CUTS_AT_ONCE", 3)
        counted = list(failures.Failures(result, result.select()).worst())
        summary = overview.Overview(result, result.select()).tally.by_word()
        worst = overview.worst_rows(result, result.select())
    assert {part(each.cut): each.harm.rows for each in counted} == Counter(
        part(cut) for pair in result for cut in pair.cuts
    )
    assert summary["protected"] == sum(p.found == result.k and not p.shared for p in result)
    assert (sum(summary.values()), summary["unreachable"]) == (
        len(result),
        (result.found == 0).sum(),
    )
    assert summary["sharing"] == sum(p.found == result.k and p.shared > 0 for p in result)
    ratios = overview.stretch(result.cost, result.shortest, result.k)
    assert ratios[worst].tolist() == sorted(ratios[ratios > 1 + 1e-12], reverse=True)[:5]


def test_reading_a_result_does_not_start_mpi(tmp_path):
    result = str(solved(tmp_path))
    commands = ["show", result], ["export", result, result + ".csv"], ["plot", str(EUROPE), result]
    program = f"""
import sys
from mpidsp.cli.main import main
for arguments in {commands}:
    assert "matplotlib" not in sys.modules
    assert main(arguments) == 0
assert "mpi4py.MPI" not in sys.modules
"""
    run = python("-c", program)
    assert run.returncode == 0, run.stderr
