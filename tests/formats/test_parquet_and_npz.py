import io
import random
import sys

import h5py
import numpy as np
import pytest
import scipy.sparse

from mpidsp.formats import parquet
from tests.formats.helpers import edges, put, read, refused, said
from tests.formats.test_fuzz import check

MATRIX = scipy.sparse.coo_array(([1.5, 2, 3], ([0, 1, 2], [1, 2, 0])), shape=(4, 4))
LINKS = {"from": ["Köln", "Bonn"], "to": ["Bonn", "Ulm"], "km": [0.1, 2]}


def npz(matrix=MATRIX):
    scipy.sparse.save_npz(file := io.BytesIO(), matrix)
    return file.getvalue()


def table(columns=LINKS):
    pyarrow = pytest.importorskip("pyarrow")
    pytest.importorskip("pyarrow.parquet").write_table(pyarrow.table(columns), file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("layout", ["coo", "csr", "csc", "bsr", "dia"])
def test_every_sparse_layout(tmp_path, layout):
    graph = read(tmp_path, npz(MATRIX.asformat(layout)))
    assert (graph.n, sorted(edges(graph))) == (4, [("0", "1", 1.5), ("1", "2", 2), ("2", "0", 3)])


def test_options_of_a_sparse_matrix(tmp_path):
    graph = read(tmp_path, npz(), transpose=True, one_based=True, no_edge=2)
    assert edges(graph) == [("2", "1", 1.5), ("1", "3", 3)]
    assert len(read(tmp_path, npz(MATRIX + MATRIX.T), directed=False).links) == 3


def test_bad_archives(tmp_path):
    assert "row 0, column 1: the cost is -1.5" in refused(tmp_path, npz(-MATRIX))
    assert "must be square" in refused(tmp_path, npz(MATRIX.tocsr()[:2]))
    assert "damaged" in refused(tmp_path, npz()[:-9])
    np.savez(file := io.BytesIO(), cost=np.ones((2, 2)))
    assert "no sparse matrix" in refused(tmp_path, file.getvalue())


def test_a_parquet_table(tmp_path):
    assert edges(read(tmp_path, table())) == [("Köln", "Bonn", 0.1), ("Bonn", "Ulm", 2)]
    assert "row 2: the cost (km) is missing" in refused(tmp_path, table(LINKS | {"km": [1, None]}))
    assert "damaged" in refused(tmp_path, table()[:-9])


def test_text_that_is_stored_as_bytes(tmp_path):
    columns = LINKS | {"from": ["Köln".encode(), b"Bonn"], "srlg": [[b"a", b"b"], [b"b"]]}
    graph = read(tmp_path, table(columns))
    assert edges(graph) == [("Köln", "Bonn", 0.1), ("Bonn", "Ulm", 2)]
    assert list(graph.details.groups.name) == ["a", "b"]
    columns["from"][1] = b"K\xf6ln"
    assert "row 2: the vertex in column 1 is unreadable" in refused(tmp_path, table(columns))


def test_32_bit_costs_are_the_same_in_every_format(tmp_path):
    columns = {"tail": [0, 1], "head": [1, 2], "cost": np.float32([0.1, 2])}
    with h5py.File(image := io.BytesIO(), "w") as file:
        file.update({f"edges/{name}": column for name, column in columns.items()})
    matrix = scipy.sparse.coo_array((columns["cost"], ([0, 1], [1, 2])), shape=(3, 3))
    for content in image.getvalue(), npz(matrix), table(columns):
        assert read(tmp_path, content).links.cost.tolist() == [13421773 / 2**27, 2]


def test_parquet_in_pieces(tmp_path, monkeypatch):
    tail, head, cost = np.random.default_rng(0).integers(0, 9, (3, 300))
    columns = {"from": tail, "to": head.astype(float), "cost": np.float32(cost / 10)}
    whole = read(tmp_path, table(columns))
    monkeypatch.setattr(parquet, "PIECE", 64)
    monkeypatch.delattr(parquet, "_from_cells")
    graph = read(tmp_path, table(columns))
    assert (edges(graph), said(graph)) == (edges(whole), said(whole))
    columns["cost"][199] = -1
    assert "row 200: the cost is -1" in refused(tmp_path, table(columns))


def test_parquet_names_its_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    assert "mpidsp[parquet]" in refused(tmp_path, b"PAR1\x15")


@pytest.mark.parametrize("sample", [npz, table])
def test_damaged_bytes(tmp_path, sample):
    chance, content = random.Random(0), sample()
    for _ in range(150):
        damaged = bytearray(content)
        damaged[chance.randrange(len(content))] = chance.randrange(256)
        check(put(tmp_path, bytes(damaged)), {})
