import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from mpidsp import Graph
from mpidsp.errors import InputError
from mpidsp.inputs.demands import read_demands
from tests.formats.helpers import edges, said

LINKS = {
    "from": ["oak", "#2", 'a, "b"'],
    "to": ["#2", 'a, "b"', "oak"],
    "km": [1.234, 2.0, 0.1 + 0.2],
}
EDGES = list(zip(*LINKS.values(), strict=True))
either = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])


@either
def test_links_keep_their_names_numbers_and_ids(frame):
    graph = Graph.from_frame(frame({"link_id": ["x", "y", "z"]} | LINKS), directed=False)
    assert (edges(graph), graph.directed, graph.cost_name) == (EDGES, False, "km")
    assert list(graph.details.name) == ["x", "y", "z"]


@either
def test_columns_can_be_named(frame):
    links = frame({"toll": [5, 6], "p": [7, 8], "q": [8, 9]})
    graph = Graph.from_frame(links, tail_column="q", head_column="p", cost="toll")
    assert edges(graph) == [("8", "7", 5), ("9", "8", 6)]


@either
@pytest.mark.parametrize("missing", [["from"], ["to"], ["km"], list(LINKS)])
@pytest.mark.parametrize("row", [0, 2])
def test_a_missing_value_names_its_row(frame, missing, row):
    links = {title: list(values) for title, values in LINKS.items()}
    for title in missing:
        links[title][row] = None
    with pytest.raises(InputError, match=f"row {row}"):
        Graph.from_frame(frame(links))
    graph = Graph.from_frame(frame(links), skip_bad_rows=True)
    assert edges(graph) == EDGES[:row] + EDGES[row + 1 :]
    assert f"row {row}" in said(graph)


def test_the_index_of_pandas():
    links = pd.DataFrame(LINKS)
    assert edges(Graph.from_frame(links.set_index(["from", "to"]))) == EDGES
    assert edges(Graph.from_frame(links.iloc[[2, 0]])) == [EDGES[2], EDGES[0]]
    assert edges(Graph.from_frame(pd.DataFrame(EDGES[:2]))) == EDGES[:2]
    links = links.set_axis([10, 20, 30]).convert_dtypes()
    links.loc[20, "km"] = pd.NA
    with pytest.raises(InputError, match="row 20"):
        Graph.from_frame(links)


def test_single_precision_means_its_shortest_decimal():
    links = pd.DataFrame({"u": [1], "v": [2], "cost": np.float32([0.1])})
    assert edges(Graph.from_frame(links)) == [("1", "2", 0.1)]


@pytest.mark.parametrize("make", [Graph.from_frame, Graph.from_matrix])
def test_a_square_is_matched_by_name(make):
    costs = {"elm": [1.0, 0, 6], "ash": [2, 4, 0.0], "oak": [0, 3, np.inf]}
    side = ["oak", "elm", "ash"]
    right = [("oak", "elm", 1), ("oak", "ash", 2), ("elm", "oak", 3), ("elm", "ash", 4)]
    for frame in (pd.DataFrame(costs, side), pl.DataFrame({"site": side} | costs, strict=False)):
        assert edges(make(frame)) == [*right, ("ash", "elm", 6)]


def test_squares_without_matching_names():
    values = [[0, 1], [2, 0]]
    assert Graph.from_matrix(pd.DataFrame(values)).vertices.name is None
    assert edges(Graph.from_matrix(pd.DataFrame(values, columns=["a", "b"])))[0] == ("a", "b", 1)
    with pytest.raises(InputError, match="the row 'c' has no column"):
        Graph.from_matrix(pd.DataFrame(values, ["a", "c"], ["a", "b"]))
    with pytest.raises(InputError, match="'a' twice"):
        Graph.from_matrix(pd.DataFrame(values, ["a", "a"], ["a", "b"]))
    with pytest.raises(InputError, match="DataFrame, not a list"):
        Graph.from_frame(values)


@either
def test_demands(frame):
    vertices = Graph.from_frame(frame(LINKS)).vertices
    demands = {"id": ["d1", "d2"], "source": ["oak", "#2"], "sink": ["#2", "oak"], "Gbps": [10, 40]}
    pairs, details = read_demands(frame(demands), vertices)
    assert pairs.tolist() == [[0, 1], [1, 0]]
    assert (list(details.name), details.volume.tolist()) == (["d1", "d2"], [10, 40])
    with pytest.raises(InputError, match=r"^the demands: row 1: unknown sink 'fir'"):
        read_demands(frame(demands | {"sink": ["#2", "fir"]}), vertices)


def test_networkx_keeps_details_and_pairs_opposite_edges():
    class Line:  # as Shapely's prints itself
        def __str__(self):
            return "LINESTRING (0 0, 1 2, 3 3)"

    network = nx.DiGraph()
    network.add_edge("a", "b", length=1, id="ab", srlg=["duct", "bridge"], geometry=Line())
    network.add_edge("b", "a", length=2, id="ba")
    network.add_edge("b", "c", length=3, id="bc", srlg="duct")
    graph = Graph.from_networkx(network)
    assert list(graph.details.name) == ["ab", "ba", "bc"]
    assert sorted(graph.details.groups.name) == ["bridge", "duct"]
    assert graph.details.lines.line(0).tolist() == [[0, 0], [1, 2], [3, 3]]
    graph = Graph.from_networkx(network, directed=False)
    assert edges(graph) == [("a", "b", 1), ("b", "c", 3)]
    assert graph.links.reverse.tolist() == [2, 3]


def test_a_tuple_may_name_a_site():
    links = nx.to_pandas_edgelist(nx.grid_2d_graph(1, 3)).assign(srlg=[("a", "b"), ("b",)])
    graph = Graph.from_frame(links)
    assert list(graph.vertices.name) == ["(0, 0)", "(0, 1)", "(0, 2)"]
    assert list(graph.details.groups.name) == ["a", "b"]
    assert read_demands(links[["source", "target"]], graph.vertices)[0].tolist() == [[0, 1], [1, 2]]
