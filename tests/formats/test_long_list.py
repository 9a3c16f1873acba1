"""A list that is read in pieces gives just what the ordinary reader gives."""

import random

import pytest

from mpidsp import limits, read_graph
from mpidsp.errors import InputError
from mpidsp.formats import ReadOptions, Source, long_list
from mpidsp.formats.parsing import plain_lines
from tests.formats.helpers import edges, put, refusal

OPENINGS = [
    ("from,to,cost\n", "{},{},{}\n"),
    ("\ufeffkm;u;v\r\n", "{2};{0};{1}\r\n"),
    ("# Undirected graph\n# FromNodeId\tToNodeId\n", "{}\t{}\n"),
    ("", "{} {}  {}.25\n"),
    ("A title\nfrom,to,cost,lanes\n", "{},{},{}e-02,2\n"),
]
ODD = ["", "#", "07", "-1", "1.5", "1.0", "x", "1,5", "9" * 19, "1e+999", "1 2", "\n", "\r", "2\n3"]


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(long_list, "OPENING", 1000)
    monkeypatch.setattr(plain_lines, "PIECE", 500)
    monkeypatch.setattr("mpidsp.formats.building.rows.SHORT_ROWS", 100)


def rows_of(chance):
    n = chance.choice([12, 10**4, 10**12])
    return [[chance.randrange(n), chance.randrange(n), chance.randrange(9)] for _ in range(500)]


def outcome(path, options):
    try:
        graph = read_graph(path, **options)
    except InputError as error:
        return str(error)
    return repr((graph, edges(graph), graph.vertices.name, graph.notes, graph.warnings))


@pytest.mark.parametrize(("opening", "row"), OPENINGS)
def test_both_readers_agree(tmp_path, monkeypatch, opening, row):
    chance = random.Random(opening)
    for odd in [None] * 6 + ODD:
        rows = rows_of(chance)
        rows[-1][0] = rows[0][1]
        if odd is not None:
            chance.choice(rows)[chance.randrange(3)] = odd
        text = opening + "".join(row.format(*fields) for fields in rows)
        path = put(tmp_path, chance.choice([text, text.rstrip(), text + "\n\n"]))
        options = chance.choice([{}, {"directed": False}, {"cost": "hops"}, {"format": "edges"}])
        if odd is None and "lanes" not in opening:
            assert long_list.read(Source(path), ReadOptions(**options)) is not None
        in_pieces = outcome(path, options)
        with monkeypatch.context() as patch:
            patch.setattr(long_list, "OPENING", 2**30)
            assert in_pieces == outcome(path, options)


def test_only_plain_text_may_pass_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TEXT_BYTES", 100)
    text = "".join(f"{i},{i + 1},5\n" for i in range(500))
    assert len(read_graph(put(tmp_path, text)).links) == 500
    assert "to 501 are not all plain numbers" in refusal(put(tmp_path, text + "1,2,x\n"))


def test_metis_is_not_taken_for_a_list(tmp_path):
    ring = "".join(f"{(i - 1) % 500 + 1} {(i + 1) % 500 + 1}\n" for i in range(500))
    assert not read_graph(put(tmp_path, "500 500\n" + ring)).directed
