"""DIMACS, TNTP, Matrix Market and TSPLIB."""

import math

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from mpidsp import read_graph
from tests.formats.helpers import edges, put, read, refused, whole
from tests.formats.samples import DIMACS, MTX, MTX_ARRAY, TNTP, TSPLIB


def test_dimacs_keeps_parallel_arcs_and_lone_vertices(tmp_path):
    graph = read(tmp_path, DIMACS)
    assert edges(graph) == [("1", "2", 5), ("1", "2", 7), ("2", "3", 0)]
    assert (graph.n, graph.directed, graph.cost_name) == (4, True, "given")


def test_other_dimacs_problems(tmp_path):
    graph = read(tmp_path, "p edge 3 4\ne 1 2\ne 2 3\n")
    assert (edges(graph), graph.directed) == ([("1", "2", 1), ("2", "3", 1)], False)
    graph = read(tmp_path, "p max 3 1\nn 2 s\nn 3 t\na 2 3 40\n")
    assert (graph.source, graph.sinks.tolist(), graph.cost_name) == (1, [2], "hops")
    assert edges(read(tmp_path, "p min 2 1\nn 1 5\na 1 2 0 40 7\n")) == [("1", "2", 7)]


def test_dimacs_coordinates(tmp_path):
    nodes = put(tmp_path, "p aux sp co 2\nv 1 -73500000 41000000\nv 2 0 0\n", "toy.co")
    vertices = read(tmp_path, DIMACS, nodes=nodes).vertices
    assert (vertices.x[0], vertices.y[0]) == (-73.5, 41)


TNTP_EDGES = [("1", "2", 0.5), ("2", "3", 1.25), ("3", "1", 4)]


def test_tntp_zones_and_columns(tmp_path):
    graph = read(tmp_path, TNTP)
    assert edges(graph) == TNTP_EDGES
    assert graph.vertices.transit.tolist() == [False, True, True, True]
    assert read(tmp_path, TNTP, cost="free flow time").links.cost.tolist() == [0, 2, math.inf]
    nodes = put(tmp_path, "Node\tX\tY\t;\n1\t5\t6\t;\n2\t7\t8\t;\n", "toy_node.tntp")
    assert read(tmp_path, TNTP, nodes=nodes).vertices.y[:2].tolist() == [6, 8]


@pytest.mark.parametrize(
    "text",
    [
        "1 2 9 0.5\n2 3 9 1.25\n3 1 9 4\n",
        "1\t2\t9\t0.5;\n2\t3\t9\t\t1.25;\n3\t1\t9\t4;\n",
        "~ Init node \tTerm node \tLength (ft) \t;\n1 2 0.5 ;\n2 3 1.25 ;\n3 1 4 ;\n",
        "from to length\n1 2 0.5\n2 3 1.25\n3 1 4\n",
        "~  Init node  Term node  Capacity  Length\n 1  2  9  0.5\n 2  3  9  1.25\n 3  1  9  4\n",
    ],
)
def test_tntp_without_some_of_its_parts(tmp_path, text):
    assert edges(read(tmp_path, text, "toy_net.tntp", cost="length")) == TNTP_EDGES


def test_tntp_ids_beyond_the_count(tmp_path):
    graph = read(tmp_path, "<NUMBER OF NODES> 2\n<END OF METADATA>\n75674 2146237932000 1 2 ;\n")
    assert graph.vertices.name == ["75674", "2146237932000"]


def test_matrix_market(tmp_path):
    assert edges(read(tmp_path, MTX)) == [("1", "2", 0.5), ("2", "3", 0), ("3", "1", 20)]
    assert edges(read(tmp_path, MTX, no_edge=0, transpose=True)) == [
        ("2", "1", 0.5),
        ("1", "3", 20),
    ]
    assert edges(read(tmp_path, MTX_ARRAY)) == [("1", "2", 7), ("2", "1", 5)]
    graph = read(tmp_path, "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n3 1\n")
    assert (edges(graph), graph.directed, graph.cost_name) == ([("3", "1", 1)], False, "hops")
    assert len(read(tmp_path, MTX.replace(".5", "-1"), cost="hops").links) == 3


@pytest.mark.parametrize("symmetric", [False, True])
def test_matrix_market_agrees_with_scipy(tmp_path, symmetric):
    values = np.random.default_rng(1).integers(1, 99, (5, 5)) / 4
    values = values + values.T if symmetric else values
    scipy.io.mmwrite(tmp_path / "dense.mtx", values)
    scipy.io.mmwrite(tmp_path / "sparse.mtx", scipy.sparse.coo_array(values))
    dense, sparse = read_graph(tmp_path / "dense.mtx"), read_graph(tmp_path / "sparse.mtx")
    assert np.array_equal(whole(dense), values)
    assert np.array_equal(values[sparse.links.tail, sparse.links.head], sparse.links.cost)
    assert len(sparse.links) == (15 if symmetric else 25)
    assert dense.directed == sparse.directed == (not symmetric)


def tsp(metric, rest, n=3):
    return (
        f"NAME : t\nTYPE : TSP (remark)\nDIMENSION : {n}\nEDGE_WEIGHT_TYPE : {metric}\n{rest}\nEOF"
    )


def test_tsplib_rows_wrap_anywhere(tmp_path):
    graph = read(tmp_path, TSPLIB)
    assert graph.directed
    assert [cost for *_, cost in edges(graph)] == [1, 2, 3, 0, 5, 6]


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_tsplib_triangles(tmp_path, layout, numbers):
    text = tsp("EXPLICIT", f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}", 4)
    graph = read(tmp_path, text)
    assert whole(graph).tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert not graph.directed
    assert refused(tmp_path, text.replace(" 5 ", "\n-5\n")).startswith("line 8: the cost is -5")


@pytest.mark.parametrize(
    ("metric", "point", "distance"),
    [
        ("EUC_2D", "1.5 2", 3),
        ("CEIL_2D", "1 1", 2),
        ("MAN_2D", "3 4", 7),
        ("MAX_2D", "3 4", 4),
        ("ATT", "30 40", 16),
        ("GEO", "0 1.30", 167),
        ("EUC_3D", "2 3 6", 7),
    ],
)
def test_tsplib_metrics(tmp_path, metric, point, distance):
    origin = " 0" * len(point.split())
    graph = read(tmp_path, tsp(metric, f"NODE_COORD_SECTION\n2 {point}\n1{origin}", 2))
    assert edges(graph) == [("1", "2", distance), ("2", "1", distance)]


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [("EDGE_LIST", "1 2\n1 3\n2 3\n-1"), ("ADJ_LIST", "1 2 3 -1\n2 3 -1\n-1")],
)
def test_tsplib_edges(tmp_path, layout, numbers):
    text = f"TYPE: HCP\nDIMENSION: 3\nEDGE_DATA_FORMAT: {layout}\nEDGE_DATA_SECTION\n{numbers}\n"
    assert edges(read(tmp_path, text)) == [("1", "2", 1), ("1", "3", 1), ("2", "3", 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DIMACS.replace("a 2 3 0\n", ""), "line 2 declares 3 edges, but the file lists 2"),
        (DIMACS.replace("a 2 3", "a 2 5"), "line 6: the head is 5, outside 1 to 4"),
        (DIMACS.replace("a 2 3 0", "a 2 3"), "line 6: 3 fields, but 4 are expected"),
        (DIMACS.replace("a 2 3", "x 2 3"), "line 6: expected `a TAIL HEAD COST`"),
        (DIMACS.replace("sp 4", "sp 400000000"), "400,000,000 vertices are declared"),
        (TNTP.replace("LINKS> 3", "LINKS> 4"), "declares 4 links, but the file lists 3"),
        (TNTP.replace("1.25", ""), "line 9: the cost (length) is missing"),
        (TNTP.replace("\t2\t3", "\t2.5\t3"), "line 9: the tail is 2.5"),
        ("<NUMBER OF ZONES> 2\nOrigin 1\n2 : 5;\n", "give it to `demands`"),
        (MTX.replace(".5", "-.5"), "line 4: the cost is -0.5, which is negative"),
        (MTX.replace("3 3 3", "3 4 3"), "line 3: the matrix must be square"),
        (MTX.replace("3 3 3", "3 3 4"), "cut short"),
        (MTX.replace("real", "complex"), "complex matrix cannot be costs"),
        (MTX_ARRAY.replace("7", "-7"), "line 6: the cost is -7"),
        (MTX_ARRAY.replace("2 2", "99999 99999"), "9,999,800,001 values, but the file has 4"),
        (TSPLIB.replace("5 6 ", ""), "has 7 numbers, but DIMENSION and the format call for 9"),
        (TSPLIB.replace("5 6", "5 six"), "line 9: an entry is 'six'"),
        (TSPLIB.replace("EXPLICIT", "XRAY1"), "EDGE_WEIGHT_TYPE is XRAY1"),
        (tsp("ATT", "NODE_COORD_SECTION\n1 0 0\n1 0 0", 2), "no line for node 2"),
    ],
)
def test_faults(tmp_path, text, message):
    assert message in refused(tmp_path, text)
