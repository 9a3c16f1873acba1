import argparse

import pytest

from mpidsp import read_graph
from mpidsp.cli import convert
from mpidsp.cli.input_options import add_input_options, input_options
from mpidsp.errors import InputError
from tests.formats.helpers import edges, put
from tests.formats.samples import CSV, CSV_EDGES, SNDLIB


def run(*words):
    parser = argparse.ArgumentParser()
    convert.add_arguments(parser)
    return convert.run(parser.parse_args(list(map(str, words))))


def test_only_the_given_options_become_keywords():
    parser = argparse.ArgumentParser()
    add_input_options(parser)
    assert input_options(parser.parse_args([])) == {}
    words = ["--undirected", "--no-edge", str(2**63 - 1), "--one-based", "--no-header"]
    assert input_options(parser.parse_args(words)) == {
        "directed": False,
        "no_edge": 2**63 - 1,
        "one_based": True,
        "header": False,
    }


def test_the_summary_says_what_was_decided(tmp_path, capsys):
    assert run(put(tmp_path, SNDLIB), tmp_path / "out.h5") == 0
    summary = capsys.readouterr().out
    assert "3 vertices, 2 edges, undirected, cost: geo (great-circle km), 1 demands" in summary
    assert "note: 'routing_cost' is 0 on every edge" in summary
    run(put(tmp_path, CSV), tmp_path / "out.h5")
    assert edges(read_graph(tmp_path / "out.h5")) == CSV_EDGES


def test_a_matrix_of_zeros_gets_a_warning(tmp_path, capsys):
    path = put(tmp_path, "0 1 0\n0 0 1\n1 0 0\n")
    run(path, tmp_path / "out.h5")
    assert "no_edge=0" in capsys.readouterr().err
    run(path, tmp_path / "out.h5", "--no-edge", "0")
    printed = capsys.readouterr()
    assert ("3 edges in a matrix" in printed.out, printed.err) == (True, "")


@pytest.mark.parametrize(
    ("text", "output", "message"),
    [
        (CSV, "graph.txt", "also an input"),
        (CSV, "out.gml", "only HDF5"),
        (CSV + "a,b,-1\n", "out.h5", "negative"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, text, output, message):
    path = put(tmp_path, text)
    with pytest.raises(InputError, match=message):
        run(path, tmp_path / output)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == text.encode()
