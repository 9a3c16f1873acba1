"""The columns that limits add up: in every format, both ways, with faults, and once converted."""

import json
import pickle

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mpidsp
from mpidsp import Graph, InputError, read_graph
from mpidsp.formats.building import measures
from mpidsp.inputs import limits
from tests import launching
from tests.formats import samples
from tests.formats.helpers import put, read, said
from tests.report.commands import command
from tests.verify.stored import in_pieces

# Three routes from A to B. Within 12 ms, the cheapest is no use.
ROUTES = "from,to,km,delay_ms\nA,B,1,20\nA,C,1,5\nC,B,1,5\nA,B,4,12\n"
FRAME = pd.DataFrame(
    [("A", "B", 1, 20), ("A", "C", 1, 5), ("C", "B", 1, 5), ("A", "B", 4, 12)],
    columns=["from", "to", "km", "delay_ms"],
)


def total(graph, limit, source="A", sink="B"):
    return mpidsp.solve(graph, source=source, sinks=[sink], limit=limit).cost.item()


def arcs(graph, name):
    """Each direction in use, with what it adds to that sum."""
    values = graph.details.measures[limits.unlimited(graph, name).name].values
    edges, site = graph.links, graph.vertices.id
    found = []
    for tail, head, edge in zip(edges.tail, edges.head, edges.ids(), strict=True):
        found.append((f"{site(tail)}{site(head)}", values[edge, 0]))
        if not graph.directed:
            found.append((f"{site(head)}{site(tail)}", values[edge, 1]))
    return sorted(found)


def converted(path, *options):
    copy = path.with_name(f"{path.stem}-copy.h5")
    status, printed = command("convert", path, copy, *options)
    assert status == 0, printed
    return copy


def refusal(graph, limit):
    with pytest.raises(InputError) as caught:
        mpidsp.solve(graph, limit=limit)
    return str(caught.value)


def network():
    return nx.from_pandas_edgelist(FRAME, "from", "to", True, nx.MultiGraph)


def write_geojson(path):
    features = [
        {"type": "Feature", "properties": row, "geometry": None} for row in FRAME.to_dict("records")
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def write_hdf5(path, group="edges"):
    with h5py.File(path, "w") as file:
        file["edges/tail"], file["edges/head"] = [0, 0, 2, 0], [1, 2, 1, 1]
        file["vertices/name"], file["edges/cost"] = ["A", "B", "C"], FRAME["km"]
        file[f"{group}/delay_ms"] = FRAME["delay_ms"]
    return path


WRITERS = {
    "g.csv": lambda path: FRAME.to_csv(path, index=False),
    "g.xlsx": lambda path: FRAME.to_excel(path, index=False),
    "g.parquet": FRAME.to_parquet,
    "g.graphml": lambda path: nx.write_graphml(network(), path),
    "g.gml": lambda path: nx.write_gml(network(), path),
    "g.json": lambda path: path.write_text(json.dumps(nx.node_link_data(network(), edges="links"))),
    "g.geojson": write_geojson,
    "table.h5": write_hdf5,
    "by-hand.h5": lambda path: write_hdf5(path, "measures"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_and_its_copies(name, tmp_path):
    WRITERS[name](path := tmp_path / name)
    copy = converted(path)
    for each in (path, copy, converted(copy)):
        graph = read_graph(each)
        assert [total(graph, limit) for limit in ({"delay": 20}, "delay=12000us")] == [3, 6]


def test_objects():
    given = Graph.from_edges(
        [0, 0, 2, 0], [1, 2, 1, 1], FRAME["km"], names="ABC", measures=FRAME[["delay_ms"]]
    )
    for graph in (given, Graph.from_frame(FRAME), Graph.from_networkx(network())):
        assert total(graph, "delay=0.012s") == 6


@pytest.mark.parametrize(
    ("text", "name", "limit", "expected"),
    [
        (samples.IETF, "g.json", "delay=1ms", ("te-delay-metric", 1000, "µs")),
        (samples.GNPY, "g.json", "length=800m", ("length", 0.8, "km")),
        (samples.GNPY, "g.json", "cost=800m", ("length", 0.8, "km")),
        (samples.N2P, "g.n2p", "length=800m", ("lengthInKm", 0.8, "km")),
        (samples.N2P, "g.n2p", "geo=800m", ("geo", 0.8, "km")),
        (samples.OFDS, "g.json", "line_km=3", ("line_km", 3, "km")),
        (samples.TNTP, "g.tntp", "length=3", ("length", 3, "")),
        ("u,v,km,Latency (µs)\nA,B,1,2", "g.csv", "latency=12ms", ("Latency (µs)", 12000, "µs")),
        ("u,v,km,latency_ms\nA,B,1,2", "g.csv", "latency_s=1,5", ("latency_ms", 1500, "ms")),
        ("u,v,km,delay\nA,B,1,2 s", "g.csv", "delay<=12 ms", ("delay", 0.012, "s")),
        ("u,v,km,delay,delay_unit\nA,B,1,2,s", "g.csv", "delay=1min", ("delay", 60, "s")),
        ("u,v,km,min_delay\nA,B,1,2", "g.csv", "min_delay=2", ("min_delay", 2, "")),
        ("u,v,km,Loss (dB)\nA,B,1,2", "g.csv", "loss=20dB", ("Loss (dB)", 20, "")),
        ("u,v,km,loss\nA,B,1,2 dB", "g.csv", "loss=20dB", ("loss", 20, "db")),
        ("u,v,length\nA,B,1 km", "g.csv", "length=1,200.5m", ("length (km)", 1.2005, "km")),
        ("u,v,length\nA,B,1 km", "g.csv", "Cost=3", ("length (km)", 3, "km")),
        ("u,v,length\nA,B,1 km", "g.csv", "hops=3", ("hops", 3, "hops")),
    ],
)
def test_names_and_units(text, name, limit, expected, tmp_path):
    path = put(tmp_path, text, name)
    for graph in (read_graph(path), read_graph(converted(path))):
        assert limits.resolved(graph, limits.parsed(limit)) == (expected,)


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ("delay", "needs one NAME=VALUE"),
        ("delay>=3", "needs one NAME=VALUE"),
        ("delay=3,hops=2", "needs one NAME=VALUE"),
        *((f"delay={v}", "a number of 0 or more") for v in ("-1", "", "inf", "1,200", "2M", "x")),
        ({"delay": True}, "a number of 0 or more"),
        ("delay=3km", "given in km, but 'delay_ms' is in ms"),
        ("hops=3ms", "given in ms, but 'hops' is in hops"),
        ("jitter=3", "called 'jitter'; a limit can name delay_ms, km, cost, hops"),
    ],
    ids=str,
)
def test_mistaken_limits(limit, words, tmp_path):
    assert words in refusal(read(tmp_path, ROUTES, "g.csv"), limit)


def test_a_name_that_fits_two_columns_is_refused(tmp_path):
    graph = read(tmp_path, "u,v,km,delay (ms),delay (s)\nA,B,1,2,3", "g.csv")
    assert "can name delay (ms), delay (s)" in refusal(graph, "delay=1")


def test_the_least_delay_is_not_the_delay_in_minutes(tmp_path):
    graph = read(tmp_path, "u,v,km,delay_min,delay_max\nA,B,1,1,9", "g.csv")
    assert "can name delay_min, delay_max" in refusal(graph, "delay=5")
    assert limits.unlimited(graph, "Delay Min").name == "delay_min"
    graph = read(tmp_path, "u,v,km,time_min,speed_max\nA,B,1,1,9", "g.csv")
    assert limits.unlimited(graph, "time") == ("time_min", np.inf, "min")


def test_any_collection_of_limits_and_any_size(tmp_path):
    graph = read(tmp_path, ROUTES, "g.csv")
    given = {"delay=12", "hops=2"}, iter(["delay=12"]), "delay=1e308h"
    assert [total(graph, limit) for limit in given] == [6, 6, 3]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("u,v,km,x\nB,A,1,2\nA,B,1,3", ["--undirected"], {"AB": 3, "BA": 2}),
        ("u,v,km,x,oneway\nA,B,1,2,-1\nB,C,1,3,no", [], {"BA": 2, "BC": 3, "CB": 3}),
        (
            "u,v,km,x,reverse_x\nB,A,1,2,3\nB,C,1,4,",
            ["--undirected"],
            {"BA": 2, "AB": 3, "BC": 4, "CB": 4},
        ),
        (
            "u,v,cost,reverse_cost,x,reverse_x\nA,B,-1,1,,2\nB,C,1,-1,3,-1\nC,D,1,1,4,5",
            [],
            {"BA": 2, "BC": 3, "CD": 4, "DC": 5},
        ),
        ("u,v,km,x (ms),x back (s)\nA,B,1,2,3", ["--undirected"], {"AB": 2, "BA": 3000}),
        (
            "u,v,km,x,reverse_x\nA,B,1,2,3",
            ["--undirected", "--column=reverse-cost="],
            {"AB": 2, "BA": 2},
        ),
        ("id,u,v,km,x\nL,A,B,2,\nL,A,B,1,7", ["--undirected"], {"AB": 7, "BA": 7}),
        ("u,v,km,x,on\nA,B,1,tbd,no\nB,C,1,7,yes", ["--where=on=yes"], {"BC": 7}),
        ("u;v;km;x\nA;B;1;2,5", [], {"AB": 2.5}),
    ],
)
def test_each_direction_has_its_own_value(text, options, expected, tmp_path):
    copy = converted(put(tmp_path, text, "g.csv"), *options)
    assert arcs(read_graph(copy), "x") == sorted(expected.items())


def test_a_cost_that_is_not_chosen(tmp_path):
    path = put(tmp_path, "u,v,km,reverse_cost\nA,B,2,3", "g.csv")
    for each in (path, converted(path, "--undirected")):
        assert arcs(read_graph(each, cost="hops", directed=False), "km") == [("AB", 2), ("BA", 3)]


def test_a_column_called_hops_is_not_the_count(tmp_path):
    graph = read(tmp_path, "u,v,hops\nA,B,3\nA,B,2\nA,B,9", "g.csv", cost="hops")
    assert [total(graph, limit) for limit in ("cost=3", "hops=2")] == [5, np.inf]


def test_a_split_line_shares_its_measures(tmp_path):
    parts = [[[0, 0], [1, 0]], [[5, 0], [8, 0]]]
    line = {"type": "MultiLineString", "coordinates": parts}
    feature = {"type": "Feature", "properties": {"cost": 4, "delay": 8}, "geometry": line}
    text = json.dumps({"type": "FeatureCollection", "features": [feature]})
    graph = read(tmp_path, text, "g.geojson")
    assert graph.details.measures["delay"].values.tolist() == [[2, 2], [6, 6]]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("", "is missing"),
        ("-2", "is -2, which is negative"),
        ("inf", "is inf, which is not finite"),
        ("1O", "is '1O', which is not a number"),
    ],
)
def test_a_fault_waits_for_a_limit(cell, cause, tmp_path):
    path = put(tmp_path, f"{ROUTES}A,B,0,{cell}\nC,C,1,\nB,C,inf,\n", "g.csv")
    graph, copy = read_graph(path), converted(path)
    assert cause not in said(graph)
    assert total(graph, "hops=1") == 1
    fault = f"line 6: 'delay_ms' {cause}, so a limit cannot add up 'delay_ms'; "
    advice = "skip_bad_rows=True leaves such rows out, with measure='delay_ms'"
    assert refusal(graph, "delay=12") == f"{path}: {fault}{advice}"
    assert refusal(read_graph(copy), "delay=12") == f"{copy}: in g.csv, {fault}{advice}"
    assert total(read_graph(path, skip_bad_rows=True), "hops=1") == 1
    for each in (path, copy):
        assert total(read_graph(each, skip_bad_rows=True, measure="delay_ms"), "delay=12") == 6


def test_verify_leaves_out_the_same_rows(tmp_path):
    path, result = put(tmp_path, f"{ROUTES}A,B,0,\n", "g.csv"), tmp_path / "r.h5"
    status, printed = command("solve", path, "--limit=delay=12ms", "--skip-bad-rows", "-o", result)
    assert status == 0
    assert "rows whose 'delay_ms' cannot be read are left out (1 of them)" in printed
    assert command("verify", path, result)[0] == 0


def test_the_advice_works_for_the_limits_of_demands(tmp_path):
    path = put(tmp_path, f"{ROUTES}A,B,0,\n", "g.csv")
    demands = put(tmp_path, "from,to,max_delay\nA,B,12ms\n", "d.csv")
    solve = "solve", path, "--demands", demands, "-o", tmp_path / "r.h5"
    assert "--skip-bad-rows leaves such rows out, with --measure delay_ms" in command(*solve)[1]
    assert command(*solve, "--skip-bad-rows", "--measure", "delay_ms")[0] == 0
    assert mpidsp.open_result(tmp_path / "r.h5").cost.tolist() == [6]


def test_check_lists_them(tmp_path):
    printed = command("check", put(tmp_path, "u,v,km,x,y\nA,B,1,2,-3", "g.csv"))[1]
    assert "can add up: x, km, cost, hops\n  not y: line 2: 'y' is -3, which is negative" in printed


def test_units_that_do_not_convert_are_a_fault(tmp_path):
    graph = read(tmp_path, "u,v,km,x\nA,B,1,2 ms\nB,C,1,2 ms\nC,A,1,3 km", "g.csv")
    assert "line 2: 'x' is '2 ms', which cannot be converted to km" in refusal(graph, "x=1")


@pytest.mark.filterwarnings("error")
def test_a_number_that_overflows_in_its_unit_is_a_fault(tmp_path):
    graph = read(tmp_path, "u,v,km,x_ns\nA,B,1,2\nB,C,1,1e305 h", "g.csv")
    assert "line 3: 'x_ns' is inf, which is not finite" in refusal(graph, "x=1")


def test_only_a_limit_brings_a_column_into_the_notes(tmp_path):
    graph = read(tmp_path, "u;v;km;x;y\nA;B;1;2,5;1", "g.csv")
    assert "comma" not in said(graph)
    result = mpidsp.solve(graph, limit="x=3")
    assert {entry.name: entry.role for entry in result.account}["x"] == "limit"
    assert "'x' is read with a decimal comma" in result.notes
    assert any(note.startswith("unused columns of links: y: '1' 1 (") for note in result.notes)


def test_a_large_table_keeps_only_what_is_named(tmp_path, monkeypatch):
    for module in ("building", "hdf5"):
        monkeypatch.setattr(f"mpidsp.formats.{module}.measures.UNASKED_ROWS", 3)
    path, result = put(tmp_path, ROUTES, "g.csv"), tmp_path / "r.h5"
    for each in (path, converted(path)):
        assert refusal(read_graph(each), "delay=12").endswith("with measure='delay_ms'")
        assert total(read_graph(each, measure="delay_ms"), "delay=12") == 6
        assert command("solve", each, "--sink=B", "--limit=delay=12ms", "-o", result)[0] == 0
        assert mpidsp.open_result(result).cost.tolist() == [6]
        assert command("verify", each, result)[0] == 0
        with h5py.File(result) as file:
            assert "measures" not in file


def test_the_commands_read_a_large_table_again_for_the_demands(tmp_path, monkeypatch):
    for module in ("building", "hdf5"):
        monkeypatch.setattr(f"mpidsp.formats.{module}.measures.UNASKED_ROWS", 3)
    path, result = put(tmp_path, ROUTES, "g.csv"), tmp_path / "r.h5"
    demands = put(tmp_path, "from,to,max_delay\nA,B,12ms\n", "d.csv")
    for each in (path, converted(path)):
        assert command("check", each, "--demands", demands)[0] == 0
        assert command("solve", each, "--demands", demands, "--dry-run")[0] == 0
        assert command("solve", each, "--demands", demands, "-o", result)[0] == 0
        assert mpidsp.open_result(result).cost.tolist() == [6]
        assert command("verify", each, result)[0] == 0
        with pytest.raises(InputError, match="read the graph with measure='delay_ms'"):
            mpidsp.solve(read_graph(each), demands=demands)


def test_ranks_read_again_together_and_quietly(tmp_path):
    rows = "".join(f"{i},{i + 1},1,2\n" for i in range(measures.UNASKED_ROWS + 1))
    path, result = put(tmp_path, f"from,to,km,delay\n{rows}", "g.csv"), tmp_path / "r.h5"
    demands = put(tmp_path, "from,to,max_delay\n0,1,2\n0,2,2\n", "d.csv")
    line = path, "--directed", "--demands", demands, "-o", result
    done = launching.python("-m", "mpidsp", *map(str, line), ranks=2)
    assert (done.returncode, done.stderr) == (0, "")
    assert mpidsp.open_result(result).found.tolist() == [1, 0]


def test_a_graph_does_not_change_with_the_object_that_it_came_from():
    frame = FRAME.assign(delay_ms=[f"{each} ms" for each in FRAME["delay_ms"]])
    links = nx.from_pandas_edgelist(frame, "from", "to", True, nx.MultiGraph)
    graphs = Graph.from_frame(frame), Graph.from_networkx(links)
    frame.loc[:, "delay_ms"] = "1"
    nx.set_edge_attributes(links, 1, "delay_ms")
    assert [total(graph, "delay=12") for graph in graphs] == [6, 6]


def test_a_column_is_parsed_only_for_its_limit(tmp_path, monkeypatch):
    parsed, quantities = [], measures._quantities
    monkeypatch.setattr(measures, "_quantities", lambda *a: parsed.append(a[1]) or quantities(*a))
    path = put(tmp_path, "u,v,km,x,y\nA,B,1,2 ms,3\nB,A,1,4 ms,5", "g.csv")
    graph = read_graph(path, directed=False)
    path.unlink()
    mpidsp.solve(graph, demands=[("A", "B")], limit="hops=1")
    assert parsed == []
    assert mpidsp.solve(graph, all_pairs=True, limit="x=3ms").found.tolist() == [1, 0]
    assert parsed == ["x"]
    assert arcs(pickle.loads(pickle.dumps(graph)), "y") == [("AB", 3), ("BA", 5)]


def test_a_wide_table_keeps_the_likeliest_columns(tmp_path, monkeypatch):
    monkeypatch.setattr(measures, "_UNASKED_COLUMNS", 2)
    details = read(tmp_path, "u,v,km,a,b,delay,note\nA,B,1,2,3,4,new", "g.csv").details
    assert (list(details.measures), details.unread) == (["a", "delay"], ["b", "note"])


def test_a_converted_long_list_stays_in_its_file(tmp_path):
    graph = in_pieces(converted(put(tmp_path, ROUTES, "g.csv")))
    assert refusal(graph, "delay=12").endswith("with measure='delay_ms'")


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        ([1, 2], "/measures/x has shape (2,), not (4,) or (4, 2)"),
        (["a"] * 4, "/measures/x must hold numbers, not text"),
        ([[1, 1], [1, -1], [1, 1], [1, 1]], "/measures/x[1]: 'x' is -1, which is negative"),
        (h5py.SoftLink("/nowhere"), "/measures/x"),
    ],
)
def test_a_bad_dataset_matters_only_to_its_limit(values, fault, tmp_path):
    with h5py.File(path := write_hdf5(tmp_path / "g.h5", "measures"), "a") as file:
        file["measures/x"] = values
    assert total(read_graph(path), "delay=12") == 6
    assert refusal(read_graph(path), "x=1").startswith(f"{path}: {fault}")


def test_titles_that_hdf5_cannot_have_as_names(tmp_path):
    copy = converted(put(tmp_path, "from,to,km,a/b,a_b\nA,B,1,2,3", "g.csv"))
    found = read_graph(copy).details.measures
    assert {title: each.values[0, 0] for title, each in found.items()} == {
        "a/b": 2,
        "a_b": 3,
    }


def test_given_columns():
    def graph(column):
        return Graph.from_edges([1, 1], [0, 2], directed=False, measures={"x": column})

    assert arcs(graph([(1, 2), (3, 4)]), "x") == [("01", 2), ("10", 1), ("12", 3), ("21", 4)]
    assert "edge 1: 'x' is missing" in refusal(graph([1, None]), "x=1")
    for column, words in ([1], r"has shape \(1,\)"), (["a", "b"], "must hold numbers"):
        with pytest.raises(InputError, match=words):
            graph(column)


def test_a_matrix_has_only_cost_and_hops(tmp_path):
    status, printed = command("solve", put(tmp_path, samples.TABLE, "g.csv"), "--limit=delay=1")
    assert (status, printed.endswith("a limit can name cost, hops\n")) == (2, True)
