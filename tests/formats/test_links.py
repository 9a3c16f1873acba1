"""What the columns and attributes of links mean, whatever the format."""

import csv
import io
import json
import random

import networkx as nx
import pytest

import mpidsp
from tests.formats.helpers import edges, read, refused, said
from tests.formats.samples import SNDLIB, SNDLIB_XML

TRIANGLE = ["oak,elm,50", "ash,oak,40", "ash,elm,20"]
STATUS = """Link ID,From,To,Length (km),Status,SRLG,Built
L1,Bern,Basel,95.5,in service,duct-7,2001-05-01
L2,Basel,Zurich,85.2,In Service,,2011-05-01
L3,Bern,Zurich,125.4,in service,duct-7,
L9,Geneva,Bern,160.0,decommissioned,,1990-01-01
L10,Geneva,Basel,tbd,planned,duct-9,2030-01-01
"""


def with_column(title, cells, rows=TRIANGLE):
    lines = (f'{row},"{cell}"\n' for row, cell in zip(rows, cells, strict=True))
    return f"from,to,km,{title}\n" + "".join(lines)


def with_costs(title, cells):
    return f"from,to,{title}\n" + "".join(f"s{i},s{i + 1},{c}\n" for i, c in enumerate(cells))


@pytest.fixture(params=["csv", "json"])
def links(request, tmp_path):
    """Reads a table as it is, or as the attributes of a JSON file."""

    def reader(text, **options):
        if request.param == "json":
            text = json.dumps({"links": list(csv.DictReader(io.StringIO(text)))})
        return read(tmp_path, text, f"links.{request.param}", **options)

    return reader


def pair_cost(graph, source, sink):
    (pair,) = mpidsp.solve(graph, source=source, sinks=[sink])
    return pair.cost if len(pair.paths) == 2 else None


def groups(graph):
    found = graph.details.groups
    return sorted((found.name[g], edge) for g, edge in found.edges.tolist()) if found else []


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("oneway", ["no", "yes", "-1"]),
        ("One-way (Y/N)", ["", "Y", "reverse"]),
        ("tags.oneway", ["B", "F", "T"]),
        ("ONEWAY", ["", "FT", "TF"]),
        ("DIR_TRAVEL", ["B", "FT", "TF"]),
        ("dir_flag", ["0", "1.0", "-1"]),
        ("Link direction", ["Two-way", "A to B", "B->A"]),
        ("Direction", ["<->", "->", "<-"]),
        ("Direction", ["duplex", "one way", "Z-A"]),
        ("is_bidirectional", ["TRUE", "false", "backward"]),
    ],
)
def test_direction_however_it_is_spelt(links, title, cells):
    graph = links(with_column(title, cells))
    arcs = [("oak", "elm", 50), ("ash", "oak", 40), ("elm", "ash", 20), ("elm", "oak", 50)]
    assert (graph.directed, edges(graph), graph.warnings) == (True, arcs, ())


@pytest.mark.parametrize(
    ("title", "cell"),
    [("spans/0/directed", "False"), ("Direction", "bidirectional"), ("Link Type", "two-way")],
)
def test_rows_that_all_say_two_way_are_links(links, title, cell):
    graph = links(with_column(title, [cell] * 3))
    assert (graph.directed, pair_cost(graph, "oak", "elm")) == (False, 110)


def test_an_unknown_direction_is_refused_unless_the_user_settles_it(tmp_path):
    text = with_column("Direction", ["1", "2", "1"])
    assert refused(tmp_path, text).startswith("line 3: 'Direction' is '2', which is no known")
    assert "column is not used" in read(tmp_path, text, directed=False).warnings[0]
    assert "line 2" in refused(tmp_path, with_column("oneway", ["N", "FT", "TF"]))
    assert len(read(tmp_path, with_column("Direction", ["NB", "east", "S"])).links) == 3


def test_two_way_rows_that_are_listed_both_ways_are_not_doubled(links):
    rows = ["a,b,5", "b,a,5.1", "b,c,2", "c,b,2", "c,d,1"]
    graph = links(with_column("oneway", ["no"] * 5, rows))
    assert (graph.directed, graph.links.reverse.tolist()) == (False, [5.1, 2, 1])
    mixed = with_column("oneway", ["no"] * 4 + ["yes"], rows)
    assert len(links(mixed).links) == 5
    assert len(links(mixed, directed=False).links) == 3


def test_one_way_rows_pair_only_among_themselves(links):
    text = with_column("oneway", ["no", "yes", "yes"], ["a,b,5", "b,a,5", "a,b,7"])
    found = links(text, directed=False).links
    assert (found.cost.tolist(), found.reverse.tolist()) == ([5, 7], [5, 5])


@pytest.mark.parametrize("seed", range(5))
def test_a_street_network_as_osmnx_writes_it(tmp_path, seed):
    rng, network, streets = random.Random(seed), nx.MultiDiGraph(), []
    for u, v in nx.gnm_random_graph(8, 14, seed).edges:
        length, is_one_way = rng.randint(1, 99), rng.random() < 0.3
        streets.append((u, v, length))
        network.add_edge(u, v, length=length, oneway=str(is_one_way), reversed="False")
        if not is_one_way:
            network.add_edge(v, u, length=length + 1e-13, oneway="False", reversed="True")
    text = "\n".join(nx.generate_graphml(network))
    graph = read(tmp_path, text)
    assert (len(graph.links), graph.details.name) == (network.size(), None)
    found = edges(read(tmp_path, text, directed=False))
    assert sorted((*sorted((int(u), int(v))), round(c)) for u, v, c in found) == sorted(streets)


def test_an_undirected_file_keeps_its_links(tmp_path):
    network = nx.Graph([("a", "b", {"oneway": True}), ("b", "c", {"oneway": False})])
    graph = read(tmp_path, "\n".join(nx.generate_graphml(network)))
    assert not graph.directed
    assert "marked as one-way (1 of them)" in graph.warnings[0]


@pytest.mark.parametrize(
    "titles",
    [
        "cost,reverse_cost",
        "km,reverse_length",
        "Cost A-B,Cost B-A",
        "AB_time,BA_time",
        "km,km back",
    ],
)
def test_reverse_costs(links, titles):
    text = f"id,source,target,{titles}\n1,11,12,5,5\n2,13,11,4,6\n3,13,12,2,-1\n"
    assert pair_cost(links(text), "11", "12") == 13
    graph = links(text, directed=False)
    assert (graph.links.cost.tolist(), graph.links.reverse.tolist()) == ([5, 4, 2], [5, 6, 2])


def test_beside_a_reverse_cost_a_negative_cost_is_no_arc(links, tmp_path):
    text = "id,source,target,cost,reverse_cost\n1,11,12,5,5\n2,11,13,4,4\n3,13,12,-1,2\n"
    assert pair_cost(links(text), "12", "11") == 11
    assert pair_cost(links(text, cost="hops"), "11", "12") is None
    graph = links(text + "4,11,12,-1,-1\n")
    assert graph.links.ids().tolist() == [0, 1, 2, 4, 5]
    assert [graph.details.name[e] for e in graph.links.ids()] == list("12312")
    assert "line 5: the cost (reverse_cost) is missing; leave such rows out" in refused(
        tmp_path, text + "4,11,12,1,\n"
    )


@pytest.mark.parametrize(
    ("title", "cells", "values", "name"),
    [
        ("Span", ["95.5 km", "85km"], [95.5, 85], "Span (km)"),
        ("Length", ["800 m", "700 M", "2 miles", "12 km"], [0.8, 0.7, 3.218688, 12], "Length (km)"),
        ("Length (m)", ["800", "1.5 km"], [800, 1500], "Length (m)"),
        ("Latency", ["2 ms", "3 ms", "500 µs"], [2, 3, 0.5], "Latency (ms)"),
        ("Monthly cost", ['"$1,910.00"', "$12"], [1910, 12], "Monthly cost ($)"),
        ("Fee", ['"$1,910"', "USD 12"], [1910, 12], "Fee ($)"),
        ("Kabellänge", ["3", "4"], [3, 4], "Kabellänge"),
        ("FIBRELENGTH,wavelength", ["3,1550"], [3], "FIBRELENGTH"),
        ("km,reverse_cost", ["3,", "4,"], [3, 4], "km"),
        ("Fee (EUR)", ["3", "4"], [3, 4], "Fee (EUR)"),
        ("length,length_unit", ["800,m", "12,Kilometers"], [0.8, 12], "length (km)"),
        ("Distance,Unit", ["1,ft", "2,ft"], [1, 2], "Distance (ft)"),
        ("cost,length,unit", ["7,800,m", "9,12,km"], [7, 9], "cost"),
        ("Cost Centre,Cost code,GL cost,km", ["4711,1,2,3"], [3], "km"),
        ("Capacity,Year,Cost Center", ["100,2020,4711"], [1], "hops"),
    ],
)
def test_costs_as_people_type_them(links, title, cells, values, name):
    graph = links(with_costs(title, cells))
    assert (graph.links.cost.tolist(), graph.cost_name) == (values, name)


def test_an_empty_cost_column_is_not_passed_over_in_silence(links):
    graph = links(with_costs("Length", ["", ""]), directed=False)
    assert (graph.cost_name, "'Length' is empty" in graph.warnings[0]) == ("hops", True)


def test_units_beside_decimal_commas(tmp_path):
    graph = read(tmp_path, "Von;Nach;Kosten\nBonn;Köln;1.234,50 €\nKöln;Ulm;7 €\n")
    assert graph.links.cost.tolist() == [1234.5, 7]


@pytest.mark.parametrize(
    ("title", "cells", "message"),
    [
        ("Loss", ["3", "4"], "numbers in 'Loss'; use cost='Loss'"),
        ("Cost per km", ["3", "4"], "numbers in 'Cost per km'"),
        ("Air,Road", ["3 km,4 km"], "numbers in 'Air', 'Road'"),
        ("Cost", ["$3", "$4", "€4"], "line 4: the cost (Cost) is '€4', which cannot be converted"),
        ("Cost", ["3", "5M"], "line 3: the cost (Cost) is '5M', which is not a number"),
        ("km", ["3", "1O"], "line 3: the cost (km) is '1O', which is not a number"),
        ("Length", ["3 km", "4 m", "5"], "line 4: the cost (Length) is '5', with no unit"),
    ],
)
def test_doubtful_costs_are_refused(tmp_path, title, cells, message):
    assert message in refused(tmp_path, with_costs(title, cells))


def test_bad_costs_can_be_skipped(links):
    graph = links(with_costs("km", ["3", "1O", "", "-2", "1.2.3", "4 km"]), skip_bad_rows=True)
    assert (graph.links.cost.tolist(), graph.links.ids().tolist(), graph.n) == ([3, 4], [0, 5], 7)
    assert "left out (4 of them)" in graph.warnings[0]


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        (" status = IN  service", [0, 1, 2]),
        ("Status!=planned", [0, 1, 2, 3]),
        (["Length<=100", "Status!=planned"], [0, 1]),
        (["Length>=125400 m", "Status!=planned"], [2, 3]),
        (["Link ID=L1", "link id=L9"], [0, 3]),
        ("Length=160", [3]),
        ("Built<=2001-05-01", [0, 3]),
    ],
)
def test_where_comes_before_the_costs(links, where, kept):
    graph = links(STATUS, where=where)
    assert (graph.links.ids().tolist(), graph.n) == (kept, 4)
    assert groups(graph) == [("duct-7", edge) for edge in kept if edge in (0, 2)]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("State=up", "no column 'State' for `where`; it can name Link ID"),
        ("Status=live", "matches none of the links; 'Status' has 'in service'"),
        ("Status", "needs NAME=VALUE"),
        ("Length<=100", "line 6: 'Length (km)' is 'tbd'"),
        ("Length<=far", "needs a plain number"),
    ],
)
def test_a_filter_that_cannot_work_says_what_there_is(tmp_path, where, message):
    assert message in refused(tmp_path, STATUS, where=where)


@pytest.mark.parametrize("options", [{"where": "a=b"}, {"id_column": "id"}])
@pytest.mark.parametrize("text", ["p sp 2 1\na 1 2 3\n", "0,1\n1,0\n", "from,to\na,b\n"])
def test_files_without_columns_refuse_what_needs_them(tmp_path, text, options):
    assert f"`{next(iter(options))}`" in refused(tmp_path, text, **options)


def test_link_ids(links, tmp_path):
    for title in ("Link ID", "LINKID", "Circuit", "spans/0/id", "No."):
        assert links(with_column(title, "xyz")).details.name == list("xyz")
    for title in ("Owner ID", "PeerID", "Key"):
        assert links(with_column(title, "xyz")).details.name is None
    assert links(with_column("id", "xxx")).details.name is None
    assert links(with_column("Key", "xyz"), id_column="key").details.name == list("xyz")
    for text in (SNDLIB, SNDLIB_XML):
        graph = read(tmp_path, text)
        assert all(name and name in text for name in graph.details.name)
        assert graph.demand_details.name == ["D1"]
    assert read(tmp_path, SNDLIB).demand_details.volume.tolist() == [19]


def test_both_arcs_of_a_link_have_its_id_route_and_groups(links):
    graph = links(
        "id,from,to,oneway,geometry,srlg\n"
        'p,a,b,no,"LINESTRING (1 0, 0.5 2, 0 0)",x\n'
        'q,b,c,-1,"LINESTRING Z (1 0 9, 1 1 9)",\n'
    )
    assert graph.details.name == ["p", "q", "p"]
    assert [graph.details.lines.line(edge).tolist() for edge in range(3)] == [
        [[0, 0], [0.5, 2], [1, 0]],
        [[1, 1], [1, 0]],
        [[1, 0], [0.5, 2], [0, 0]],
    ]
    assert groups(graph) == [("x", 0), ("x", 2)]


@pytest.mark.parametrize("cell", ["0|3", "0;3", "0, 3", "0 3", "[0, 3]", "['0', '3']", "0|3|3.0"])
@pytest.mark.parametrize("title", ["SRLGs", "Duct ID", "Shared risk link group"])
def test_risk_groups(links, title, cell):
    graph = links(with_column(title, [cell, "-", "3"]), directed=False)
    assert groups(graph) == [("0", 0), ("3", 0), ("3", 2)]
    assert not graph.warnings


def test_counts_and_ratings_are_no_groups(links):
    assert links(with_column("SRLGNum", "112")).details.groups is None
    assert links(with_column("Risk", ["low", "High", "low"])).details.groups is None


def test_identical_rows_are_named(tmp_path):
    rows = [*TRIANGLE, "oak,elm,50"]
    (warning,) = read(tmp_path, with_column("owner", "xxxx", rows), directed=False).warnings
    assert "line 5 repeats line 2" in warning
    assert not read(tmp_path, with_column("owner", "xxxy", rows), directed=False).warnings


@pytest.mark.parametrize(
    ("one", "other", "is_doubtful"),
    [
        ("St Gallen", "St. Gallen", True),
        ("NewYork", "New-York", True),
        ("POP1", "\uff30\uff2f\uff30\uff11", True),
        ("Zürich", "Zurich", True),
        ("10.1.11", "10.11.1", False),
        ("-1", "1", False),
        ("かき", "かぎ", False),
    ],
)
def test_names_that_are_nearly_alike(links, one, other, is_doubtful):
    graph = links(f"from,to\n{one},hub\nhub,{other}\n", directed=False)
    assert (f"{one!r} and {other!r}" in said(graph)) == is_doubtful


@pytest.mark.parametrize(
    ("title", "cells", "is_doubtful"),
    [
        ("Status", ["live", "live", "planned"], True),
        ("Link status", ["planned"] * 3, True),
        ("Active", ["yes", "no", "yes"], True),
        ("Status", ["In service", "in service", "in service"], False),
        ("State", ["TX", "OH", "TX"], False),
    ],
)
def test_a_status_that_is_not_used(links, title, cells, is_doubtful):
    text = with_column(title, cells)
    assert bool(links(text, directed=False).warnings) == is_doubtful
    assert not links(text, directed=False, where=f"{title}={cells[0]}").warnings


def test_a_one_way_reading_is_doubted_if_no_row_has_a_reverse(links):
    text = "from,to,km\n" + "\n".join(TRIANGLE)
    assert "no row has a reverse" in links(text).warnings[0]
    assert not links(text, directed=True).warnings
    assert not links(text + "\nelm,oak,50").warnings


@pytest.mark.parametrize(("metric", "on_earth"), [("EUC_2D", False), ("GEO", True)])
def test_only_geographic_tsplib_coordinates_are_on_earth(tmp_path, metric, on_earth):
    text = (
        f"TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1 5 6\n2 7 8\n"
    )
    assert read(tmp_path, text, "a.tsp").vertices.on_earth == on_earth
