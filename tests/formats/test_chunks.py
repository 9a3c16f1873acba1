"""A chunked matrix gives what a plain one does, and each pass reads each chunk about once."""

import h5py
import numpy as np
import pytest

import mpidsp
from mpidsp import read_graph
from mpidsp.formats import write_graph
from mpidsp.formats.hdf5.matrix import Hdf5Matrix
from mpidsp.graph import Graph
from mpidsp.graph.exact import survey_graph
from mpidsp.graph.tiles import read_runs, read_tiles, tiles_of_runs
from mpidsp.report.backdrop import Backdrop
from mpidsp.verify.network import Network
from tests.formats.helpers import whole

N = 60
ALL = slice(0, N)
SHAPES = [(N, 8), (8, N), (N, 1), (1, N), (7, 7), (4, 7), (N, N)]
every_shape = pytest.mark.parametrize("chunks", SHAPES, ids=str)
either_way = pytest.mark.parametrize("transpose", [False, True])
QUESTION = {"k": 2, "cost_scale": 1, "disjoint": "edge", "allow_shared": False}


def costs(directed):
    """With many ties. An undirected link stands on either side of the diagonal, or on both."""
    random = np.random.default_rng(0)
    values = random.integers(1, 4, (N, N)).astype(float)
    values = values if directed else np.minimum(values, values.T)
    return np.where(random.random((N, N)) < 0.5, values, np.inf)


@pytest.fixture(autouse=True)
def small_slabs(monkeypatch):
    for name, value in {"_SLAB_ENTRIES": 200, "_SLAB_WIDTH": 4, "_SQUARE_SIDE": 8}.items():
        monkeypatch.setattr(f"mpidsp.graph.matrix.{name}", value)
    monkeypatch.setattr("mpidsp.formats.hdf5.writer._SLAB_ENTRIES", 200)


class Counted:
    """A graph in a file, and how often each entry's chunk would be decompressed with no cache."""

    def __init__(self, folder, monkeypatch, chunks, transpose, directed):
        values, read = costs(directed), Hdf5Matrix.read_stored
        with h5py.File(folder / "g.h5", "w") as file:
            stored = values.T if transpose else values
            file.create_dataset("cost", data=stored, chunks=chunks, compression="gzip")
        self.graph = read_graph(folder / "g.h5", transpose=transpose, directed=directed)
        self.plain = Graph.from_matrix(values, directed=directed)
        self._counts, self.largest = np.zeros((N, N), int), 0

        def counting(matrix, rows, columns):
            touched = (
                slice(span[0] // size * size, (span[-1] // size + 1) * size)
                for span, size in zip((rows, columns), chunks, strict=True)
            )
            if matrix is self.graph.links:
                self._counts[tuple(touched)] += 1
                self.largest = max(self.largest, len(rows) * len(columns))
            return read(matrix, rows, columns)

        monkeypatch.setattr(Hdf5Matrix, "read_stored", counting)
        self._transpose = transpose

    def take(self):
        counts, self._counts = self._counts, np.zeros((N, N), int)
        return counts.T if self._transpose else counts


@every_shape
@either_way
def test_each_pass_reads_each_chunk_once(tmp_path, monkeypatch, chunks, transpose):
    file = Counted(tmp_path, monkeypatch, chunks, transpose, directed=True)
    for one_pass in (
        survey_graph,
        lambda graph: write_graph(graph, tmp_path / "copy.h5"),
        lambda graph: Network.of(graph, QUESTION),
        lambda graph: Backdrop.of(graph, N * N),
    ):
        one_pass(file.graph)
        assert (file.take() == 1).all()
    assert file.largest <= max(4 * N, np.prod(chunks))
    assert np.array_equal(whole(read_graph(tmp_path / "copy.h5")), whole(file.plain))


@every_shape
@either_way
def test_a_block_reads_only_the_chunks_that_touch_it(tmp_path, monkeypatch, chunks, transpose):
    file = Counted(tmp_path, monkeypatch, chunks, transpose, directed=True)
    block = slice(13, 40), slice(31, 53)
    file.graph.links.read(*block)
    touched = file.take()
    list(read_tiles(file.graph.links, True, *block))
    assert np.array_equal(file.take(), touched)


@every_shape
@pytest.mark.parametrize("block", [(ALL, ALL), (ALL, slice(30, N)), (slice(5, 9), slice(9, 9))])
def test_an_undirected_matrix_is_read_in_squares(tmp_path, monkeypatch, chunks, block):
    file = Counted(tmp_path, monkeypatch, chunks, False, directed=False)
    found, expected = np.zeros((2, N, N))
    for total, graph in ((found, file.graph), (expected, file.plain)):
        for tile in read_tiles(graph.links, False, *block):
            total[tile.rows, tile.columns] += tile.values
    assert np.array_equal(found, expected)
    height, width = chunks
    assert file.take().mean() <= (1 if height == width else 6 if N in chunks else 1.5) * (
        1 if block[0] == block[1] else 2
    )
    assert file.largest <= max(N * N / 16, height * width)


@every_shape
def test_a_block_that_is_one_square_is_read_once(tmp_path, monkeypatch, chunks):
    monkeypatch.setattr("mpidsp.graph.matrix._SQUARE_SIDE", N)
    monkeypatch.setattr("mpidsp.graph.matrix._SLAB_ENTRIES", N * N * 4)
    file = Counted(tmp_path, monkeypatch, chunks, False, directed=False)
    survey_graph(file.graph)
    assert (file.take() == 1).all()


@every_shape
@pytest.mark.parametrize("directed", [True, False])
def test_ranks_share_the_chunks_of_the_sampled_rows(tmp_path, monkeypatch, chunks, directed):
    file = Counted(tmp_path, monkeypatch, chunks, True, directed)
    matrix, rows = file.graph.links, range(0, N, 8)
    runs = [run for rank in range(3) for run in read_runs(matrix, directed, rows, rank, 3)]
    assert file.take().max() == 1
    found = {tile.rows.start: tile.values[0] for tile in tiles_of_runs(matrix, directed, runs)}
    (expected,) = read_tiles(file.plain.links, directed, ALL, ALL)
    assert sorted(found) == list(rows)
    assert all(np.array_equal(found[row], expected.values[row]) for row in rows)


@pytest.mark.parametrize("chunks", [(N, 8), (1, N), (4, 7)], ids=str)
@pytest.mark.parametrize("directed", [True, False])
def test_no_answer_depends_on_the_chunks(tmp_path, monkeypatch, chunks, directed):
    file = Counted(tmp_path, monkeypatch, chunks, False, directed)
    assert survey_graph(file.graph) == survey_graph(file.plain)
    for edges in (1, N * N):
        ours, plain = (Backdrop.of(graph, edges) for graph in (file.graph, file.plain))
        assert np.array_equal(ours[:2], plain[:2])
    for engine, passes in (("summa", 1), ("sparse", 2)):
        file.take()
        ours, plain = (mpidsp.solve(graph, engine=engine) for graph in (file.graph, file.plain))
        assert [pair.paths for pair in ours] == [pair.paths for pair in plain]
        assert not directed or file.take().max() == passes + 1  # one more for the sampled rows
