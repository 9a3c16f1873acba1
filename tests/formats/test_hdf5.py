"""The graph file and .npy."""

import gzip
import io
import pickle

import h5py
import numpy as np
import pytest

from mpidsp import read_graph
from mpidsp.errors import InputError
from mpidsp.formats import reads_in_parts, write_graph
from mpidsp.graph import ArrayMatrix, Graph
from tests.formats.helpers import edges, put, refusal, refused, said, whole

VALUES = np.arange(25.0).reshape(5, 5)
LIST = {"edges/tail": [0, 1], "edges/head": [1, 2]}


def h5(folder, datasets, **attributes):
    path = folder / "graph.h5"
    with h5py.File(path, "w") as file:
        for name, values in datasets.items():
            file[name] = values
        file.attrs.update(attributes)
    return path


def matlab(folder, variables):
    """As save -v7.3 lays it out."""
    path = folder / "graph.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in variables.items():
            file[name] = np.atleast_2d(values).astype(float).T
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    return path


def stored(folder, kind):
    if kind == "chunked":
        with h5py.File(folder / "graph.h5", "w") as file:
            file.create_dataset("cost", data=VALUES, chunks=(2, 2), compression="gzip")
        return folder / "graph.h5"
    values = VALUES.astype(">i2") if "big-endian" in kind else VALUES
    if "npy" in kind:
        np.save(path := folder / "graph.npy", np.asfortranarray(values) if "F" in kind else values)
    else:
        path = h5(folder, {"cost": values})
    return (
        put(folder, gzip.compress(path.read_bytes()), path.name + ".gz") if "gz" in kind else path
    )


@pytest.mark.parametrize("transpose", [False, True])
@pytest.mark.parametrize(
    "kind", ["h5", "h5 big-endian", "h5 gz", "chunked", "npy", "npy F", "npy big-endian", "npy gz"]
)
def test_any_rectangle_of_a_stored_matrix(tmp_path, kind, transpose):
    path = stored(tmp_path, kind)
    matrix = pickle.loads(pickle.dumps(read_graph(path, transpose=transpose))).links
    expected = VALUES.T if transpose else VALUES
    spans = [slice(0, 5), slice(1, 3), slice(4, 5), slice(2, 2), slice(3, None)]
    for rows in spans:
        for columns in spans:
            block = matrix.read(rows, columns)
            assert np.array_equal(block, expected[rows, columns])
            assert block.dtype == matrix.dtype
            assert block.dtype.isnative
    assert reads_in_parts(path) == ("gz" not in kind)


def test_a_rectangle_reads_only_its_own_bytes(tmp_path):
    def bytes_read():
        try:
            with open("/proc/self/io") as file:
                return int(file.readline().split()[1])
        except OSError:
            pytest.skip("this system does not count the bytes that a process reads")

    values = np.ones((400, 400))
    np.save(tmp_path / "graph.npy", values)
    for path in (h5(tmp_path, {"cost": values}), tmp_path / "graph.npy"):
        matrix = read_graph(path).links
        before = bytes_read()
        block = matrix.read(slice(100, 200), slice(100, 200))
        assert block.nbytes <= bytes_read() - before < 1.1 * block.nbytes


def test_the_least_that_is_valid(tmp_path):
    graph = read_graph(h5(tmp_path, LIST))
    assert edges(graph) == [("0", "1", 1), ("1", "2", 1)]
    assert (graph.directed, graph.source, graph.cost_name) == (True, None, "hops")


def test_everything_optional(tmp_path):
    columns = {
        "edges/cost": [2.5, np.inf],
        "edges/delay": [7, 8],
        "vertices/name": [b"a", "é".encode(), b"c", b"d"],
        "vertices/x": [0, 1, 2, 3],
        "vertices/y": [0, 0, 0, 0],
        "vertices/transit": [1, 0, 1, 1],
        "sinks": [2, 3],
        "demands": [[0, 2]],
    }
    path = h5(tmp_path, LIST | columns, directed="False", source=1, vertices=4.0, version=1)
    write_graph(read_graph(path), tmp_path / "copy.h5")
    for graph in map(read_graph, (path, tmp_path / "copy.h5")):
        assert edges(graph) == [("a", "é", 2.5), ("é", "c", np.inf)]
        assert (graph.directed, graph.source, graph.sinks.tolist()) == (False, 1, [2, 3])
        assert graph.vertices.transit.tolist() == [True, False, True, True]
        assert graph.demands.tolist() == [[0, 2]]
    assert read_graph(path, cost="hops").links.cost.tolist() == [1, np.inf]
    assert read_graph(path, cost="geo").links.cost.tolist() == [111.194927, np.inf]
    assert read_graph(path, cost="delay").links.cost.tolist() == [7, 8]


def test_other_costs_for_a_matrix(tmp_path):
    path = h5(tmp_path, {"cost": [[0, 5], [-1, 0]], "vertices/x": [0, 1], "vertices/y": [0, 0]})
    with h5py.File(path, "a") as file:
        file["cost"].attrs["no_edge"] = -1
    assert edges(read_graph(path)) == [("0", "1", 5)]
    assert edges(read_graph(path, cost="hops")) == [("0", "1", 1)]
    assert edges(read_graph(path, cost="geo")) == [("0", "1", 111.194927)]
    assert "no cost called 'km'" in refusal(path, cost="km")


def test_a_matlab_matrix_is_the_right_way_round(tmp_path):
    path = matlab(tmp_path, {"A": [[0, 5], [np.inf, 0]]})
    assert "the file holds /A" in refusal(path)
    for options in ({}, {"transpose": True, "one_based": True}):
        graph = read_graph(path, dataset="A", **options)
        assert edges(graph) == [("1", "2", 5)]
        assert graph.links.place(0, 1) == "/A(1, 2)"
    assert "MATLAB" in said(read_graph(path, dataset="A"))
    assert edges(read_graph(path, dataset="A", transpose=False, one_based=False)) == [("1", "0", 5)]
    assert reads_in_parts(path)


def test_matlab_edges_and_sparse_matrices(tmp_path):
    path = matlab(tmp_path, {"tail": [1, 2], "head": [[2], [3]], "cost": [4, 5], "sinks": 3})
    graph = read_graph(path)
    assert (edges(graph), graph.sinks.tolist()) == ([("1", "2", 4), ("2", "3", 5)], [2])
    with h5py.File(path, "a") as file:
        file.update({"S/jc": [0, 0, 1, 2], "S/ir": [0, 1], "S/data": [4.0, 5.0]})
        file["S"].attrs["MATLAB_sparse"] = np.uint64(3)
    assert edges(read_graph(path, dataset="S")) == edges(graph)


def test_ids_from_one(tmp_path):
    ends = {"edges/tail": [[1.0, 2.0]], "edges/head": [[2], [3]]}
    path = h5(tmp_path, ends, source=3)
    assert "one_based=True" in read_graph(path).warnings[0]
    graph = read_graph(path, one_based=True)
    assert (graph.vertices.name, graph.source) == (["1", "2", "3"], 2)
    assert "use one_based=True" in refusal(h5(tmp_path, ends, vertices=3))
    assert "use one_based=False" in refusal(h5(tmp_path, LIST), one_based=True)


@pytest.mark.parametrize(
    ("datasets", "attributes", "message"),
    [
        ({}, {}, "neither /cost nor /edges"),
        (LIST | {"cost": VALUES}, {}, "both /cost and /edges"),
        ({"cost": np.ones((2, 3))}, {}, "/cost: the cost matrix must be square"),
        ({"cost": np.ones((0, 0))}, {}, "empty"),
        ({"cost": [[1j]]}, {}, "real numbers"),
        ({"cost": VALUES}, {"vertices": 4}, "'vertices' is 4, but the matrix has 5"),
        ({"cost": VALUES}, {"no_edge": "none"}, "'no_edge' is 'none'"),
        ({"cost": h5py.Empty("f8")}, {}, "no shape"),
        ({"cost": h5py.SoftLink("/cost")}, {}, "circle of links"),
        ({"cost": h5py.ExternalLink("other.h5", "/cost")}, {}, "/cost is a link to another file"),
        (
            {"far": h5py.ExternalLink("other.h5", "/"), "cost": h5py.SoftLink("far/cost")},
            {},
            "/cost is a link to another file",
        ),
        ({"edges/tail": [0]}, {}, "/edges/head is missing"),
        (LIST | {"edges/head": [1, 1.5]}, {}, "/edges/head[1]: the vertex is 1.5"),
        (LIST | {"edges/head": [1, 2**40]}, {}, "/edges/head[1]: the vertex is 1099511627776"),
        (LIST | {"edges/head": [1]}, {}, "/edges/head has 1 entries"),
        (LIST | {"edges/head": [b"a", b"b"]}, {}, "must hold numbers, not text"),
        (LIST | {"edges/cost": [1, -2]}, {}, "/edges/cost[1]: the cost is -2"),
        (LIST | {"edges/cost": VALUES}, {}, "must have one dimension"),
        (LIST | {"vertices/name": [b"a", b"b", b"a"]}, {}, "/vertices/name[2] repeats 'a'"),
        (LIST | {"vertices/name": [b"a", b"\xff", b"c"]}, {}, "/vertices/name[1] is not UTF-8"),
        (LIST | {"vertices/x": [1, 2, 3]}, {}, "only one of the coordinates"),
        (LIST | {"sinks": [3]}, {}, "/sinks[0]: the vertex is 3, outside 0 to 2"),
        (LIST | {"demands": [0, 1, 2]}, {}, "/demands must be"),
        (LIST, {"source": 3}, "'source' is 3"),
        (LIST, {"source": [0, 1]}, "single number"),
        (LIST, {"directed": "perhaps"}, "'directed' is 'perhaps'"),
        (LIST, {"format": "mpidsp-graph", "version": 5}, "upgrade"),
        (LIST, {"format": "mpidsp-result"}, "a result, not a graph"),
    ],
)
def test_faults(tmp_path, datasets, attributes, message):
    assert message in refusal(h5(tmp_path, datasets, **attributes))


@pytest.mark.parametrize("kind", ["unwritten", "partly written", "huge", "external", "virtual"])
def test_data_that_is_not_in_the_file(tmp_path, kind):
    with h5py.File(path := tmp_path / "graph.h5", "w") as file:
        if kind == "virtual":
            layout = h5py.VirtualLayout((4, 4), "f8")
            layout[:] = h5py.VirtualSource("other.h5", "cost", (4, 4))
            file.create_virtual_dataset("cost", layout)
        elif kind == "external":
            file.create_dataset("cost", (4, 4), "f8", external=[("other.bin", 0, 128)])
        elif kind == "partly written":
            file.create_dataset("cost", (4, 4), "f8", chunks=(2, 4))[:2] = 1
        else:
            file.create_dataset("cost", (4, 4) if kind == "unwritten" else (10**8, 10**8), "f8")
    assert ("other files" if kind in ("external", "virtual") else "never written") in refusal(path)


def test_what_cannot_fit_in_memory(tmp_path, monkeypatch):
    monkeypatch.setattr("mpidsp.limits.memory", lambda: 2**30)
    assert "would need 29.8 GiB" in refusal(h5(tmp_path, LIST, vertices=5 * 10**8))


def test_damaged_files(tmp_path):
    content = h5(tmp_path, {"cost": VALUES}).read_bytes()
    assert "cut short" in refused(tmp_path, content[:-9], "cut.h5")
    assert "not an HDF5 file" in refused(tmp_path, "a,b\n", "text.h5")
    np.save(buffer := io.BytesIO(), VALUES)
    assert "cut short" in refused(tmp_path, buffer.getvalue()[:-9], "cut.npy")
    assert "not a .npy file" in refused(tmp_path, "a,b\n", "text.npy")
    np.save(tmp_path / "objects.npy", VALUES.astype(object))
    assert "real numbers" in refusal(tmp_path / "objects.npy")


def test_a_fault_found_while_solving_names_the_file(tmp_path):
    path = stored(tmp_path, "chunked")
    with h5py.File(path) as file:
        offset = file["cost"].id.get_chunk_info(0).byte_offset
    with open(path, "r+b") as file:
        file.seek(offset)
        file.write(b"damage")
    with pytest.raises(InputError, match=r"graph\.h5: /cost is damaged"):
        whole(read_graph(path))
    graph = read_graph(path := stored(tmp_path, "npy"))
    path.write_bytes(b"")
    with pytest.raises(InputError, match=r"graph\.npy: the file was cut short"):
        whole(graph)


def test_a_matrix_is_written_in_slabs_and_keeps_its_type(tmp_path, monkeypatch):
    class Watched(ArrayMatrix):
        def read(self, rows, columns):
            assert rows.stop - rows.start <= 2
            return super().read(rows, columns)

    monkeypatch.setattr("mpidsp.formats.hdf5.writer._SLAB_ENTRIES", 10)
    matrix = Watched(VALUES.astype(np.uint8), no_edge=7)
    write_graph(Graph.from_matrix(matrix), tmp_path / "graph.h5")
    graph = read_graph(tmp_path / "graph.h5")
    assert np.array_equal(whole(graph), VALUES)
    assert (graph.links.dtype, graph.links.no_edge) == (np.uint8, 7)


@pytest.mark.parametrize("keep", [False, True])
def test_links_listed_both_ways_read_back_the_same(tmp_path, keep):
    graph = Graph.from_edges([1, 0], [0, 1], directed=False, keep_both_ways=keep)
    write_graph(graph, tmp_path / "graph.h5")
    again = read_graph(tmp_path / "graph.h5")
    assert edges(again) == edges(graph)
    assert again.links.ids().tolist() == graph.links.ids().tolist()


def test_no_edges_and_a_very_long_name(tmp_path, monkeypatch):
    monkeypatch.setattr("mpidsp.storage.staged._PADDING", 0)
    names = ["é" * 1000, *"abcdefgh"]
    write_graph(Graph.from_edges([], [], names=names), tmp_path / "graph.h5")
    graph = read_graph(tmp_path / "graph.h5")
    assert (graph.vertices.name, len(graph.links)) == (names, 0)
