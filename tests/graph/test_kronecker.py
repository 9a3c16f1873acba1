import h5py
import numpy as np
import pytest

from mpidsp import read_graph
from mpidsp.cli.main import main
from mpidsp.graph.generators import generate


@pytest.mark.parametrize("n", [1, 2, 3, 1025, 5000])
def test_any_number_of_vertices_gets_sixteen_edges_each(n):
    graph = generate("kronecker", n, max_cost=3).whole()
    edges = graph.links
    degrees = np.bincount(np.append(edges.tail, edges.head), minlength=n)
    assert (graph.n, len(degrees), len(edges), graph.directed) == (n, n, 16 * n, False)
    assert set(edges.cost) == {1, 2, 3}
    assert degrees.argmax() == graph.source


def test_the_quadrants_have_the_chances_of_graph500():
    graph = generate("kronecker", 2**13).whole()
    tail, head = graph.links.tail, graph.links.head
    for ends in tail, head:
        assert np.mean(ends == graph.source) == pytest.approx(0.76**13, rel=0.06)
    assert np.mean(tail == head) == pytest.approx(0.62**13, rel=0.2)
    assert np.mean(tail < 2**12) == pytest.approx(0.5, abs=0.1)  # unshuffled, it would be 0.76


def test_pieces_and_seeds_differ():
    edges = generate("kronecker", 2**13).links
    assert (edges.piece(0).cost != edges.piece(1).cost).any()
    assert (edges.piece(0).tail != generate("kronecker", 2**13, seed=1).links.piece(0).tail).any()


def test_edges_are_numbered_beyond_32_bits():
    file = generate("kronecker", 9).links.file
    file.highest_number = 2**32 + 1
    assert file.read(slice(2**32, 2**32 + 2)).index.tolist() == [2**32, 2**32 + 1]


@pytest.mark.parametrize(("max_cost", "width"), [(2**31 - 1, 4), (2**31, 8)])
def test_the_file_holds_every_edge_in_narrow_columns(tmp_path, max_cost, width):
    path = str(tmp_path / "g.h5")
    assert main(["generate", "kronecker", "5000", path, "--max-cost", str(max_cost)]) == 0
    with h5py.File(path) as file:
        assert [file[f"edges/{c}"].dtype.itemsize for c in ("tail", "cost")] == [4, width]
    found, made = read_graph(path), generate("kronecker", 5000, max_cost=max_cost)
    assert (found.source, found.warnings, found.links.index) == (made.source, (), None)
    for column in "tail", "head", "cost":
        assert np.array_equal(getattr(found.links, column), getattr(made.links, column))
