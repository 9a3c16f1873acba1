"""The plot command, and where it puts the vertices."""

import math
import sys

import numpy as np
import pytest
from matplotlib.image import imread

from mpidsp import Graph
from mpidsp.formats import write_graph
from mpidsp.report.backdrop import Backdrop
from mpidsp.report.positions import place
from tests.cases import ring
from tests.report.commands import EUROPE, command, solved

pytestmark = pytest.mark.filterwarnings("error")


def words_drawn(folder, graph, *arguments, **options):
    if isinstance(graph, Graph):
        write_graph(graph, graph := folder / "graph.h5")
    result = solved(folder, graph, **options)
    status, text = command("plot", graph, result, "-o", folder / "out.svg", *arguments)
    assert status == 0, text
    return (folder / "out.svg").read_text()


def test_both_paths_are_in_the_picture(tmp_path):
    assert command("plot", EUROPE, solved(tmp_path), "--sink", "Helsinki")[0] == 0
    pixels = (imread(tmp_path / "result.png")[..., :3] * 255).round()
    for colour in ((0x00, 0x72, 0xB2), (0xE6, 0x9F, 0x00)):
        assert (pixels == colour).all(axis=2).sum() > 2000


def test_overviews(tmp_path):
    svg = words_drawn(tmp_path, EUROPE, disjoint="vertex", paths="compact")
    assert all(words in svg for words in ("too few paths: 4", "2 bridges", "3 cut vertices"))
    svg = words_drawn(tmp_path, Graph.from_edges([0, 1], [1, 2], n=4), all_pairs=True)
    assert "From 4 sources" in svg and "unreachable at worst: 4" in svg
    assert "0 sinks: 0 with" in words_drawn(tmp_path, Graph.from_edges([0], [0]))


def test_names_are_plain_text(tmp_path):
    graph = Graph.from_edges([0, 1], [1, 2], names=[r"$\nonsense{$", "東京\x1b", "c"])
    svg = words_drawn(tmp_path, graph, "--sink", "c")
    assert r"$\nonsense{$ to c" in svg and "\x1b" not in svg and "layout" in svg


def test_refusals(tmp_path, monkeypatch):
    def refusal(*arguments):
        status, text = command("plot", *arguments)
        assert status == 2 and not list(tmp_path.glob("*.png"))
        return text

    other = solved(tmp_path, Graph.from_edges([0], [1]), name="other.h5")
    assert "no result of" in refusal(EUROPE, other)
    assert "must end in" in refusal(EUROPE, solved(tmp_path), "-o", tmp_path / "out.bmp")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "pip install matplotlib" in refusal(EUROPE, tmp_path / "result.h5")


def places(graph):
    return place(graph.vertices, graph.links.tail, graph.links.head)


@pytest.mark.parametrize("n", [40, 2000])
def test_a_ring_is_laid_out_as_one(n):
    xy = places(ring(n).graph()).xy
    radius = np.hypot(*(xy - xy.mean(axis=0)).T)
    assert radius.min() > 0.7 * radius.max()


@pytest.mark.parametrize("n", [1, 2, 30, 900])
def test_vertices_without_edges_have_places_of_their_own(n):
    xy = places(Graph.from_edges([0], [0], n=n)).xy
    assert np.isfinite(xy).all() and len(np.unique(xy, axis=0)) == n


def test_missing_coordinates_are_guessed_from_the_neighbours():
    x, y = [0, math.nan, 100, math.nan], [0, math.nan, 0, math.nan]
    xy, guessed, _ = places(Graph.from_edges([0, 1], [1, 2], x=x, y=y))
    assert guessed == 2 and xy[[0, 2]].tolist() == [[0, 0], [100, 0]]
    assert xy[1] == pytest.approx([50, 0], abs=2) and xy[3, 1] < 0


def test_a_network_across_the_pacific_stays_in_one_piece():
    xy = places(Graph.from_edges([0], [1], x=[139.5, -122.5], y=[35.7, 37.8])).xy
    assert xy[:, 0].tolist() == [139.5, 237.5]


def test_a_dense_graph_shows_its_cheapest_edges():
    matrix = np.random.default_rng(0).random((40, 40)) + np.eye(40)
    tail, head = np.nonzero(1 - np.eye(40))
    cheapest = {(v, w) for v in range(40) for w in np.argsort(matrix[v])[:3]}
    for graph in (Graph.from_matrix(matrix), Graph.from_edges(tail, head, matrix[tail, head])):
        tails, heads, note = Backdrop.of(graph, len(tail))
        assert set(zip(tails, heads, strict=True)) == cheapest and "3 cheapest" in note
