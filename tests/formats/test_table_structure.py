"""Which rows of a text are the links: headers, titles, totals, several tables, other formats."""

import pytest

from mpidsp.graph import Vertices
from mpidsp.inputs.demands import read_demands
from tests.formats.helpers import edges, put, read, refused
from tests.formats.samples import SNDLIB

ROWS = "oak,elm,5\nelm,ash,2\nash,oak,4\n"
LINKS = [("oak", "elm", 5), ("elm", "ash", 2), ("ash", "oak", 4)]
HEADED = "from,to,km\n" + ROWS
NUMBERED = "".join(f"C{i},{row}\n" for i, row in enumerate(ROWS.splitlines()))
PORTS = "oak,p,elm,q,5\nelm,p,ash,q,2\nash,p,oak,q,4\n"
NODES = "name,lon,lat\noak,1,2\nelm,2,2\nash,1,3\n"


@pytest.mark.parametrize(
    "ends",
    [
        *("A End,Z End", "A Location,Z Location", "Near End,Far End", "A-site,B-site"),
        *("Local,Remote", "bus0,bus1", "Site A Name,Site B Name", "LocA,LocZ", "A CLLI,Z CLLI"),
        *("local_device,remote_device", "node_name,remote_node_name", "Standort A,Standort B"),
    ],
)
def test_names_of_the_two_ends(tmp_path, ends):
    assert edges(read(tmp_path, f"Circuit,{ends},km\n" + NUMBERED)) == LINKS


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("From,To,Length\n,,km\n" + ROWS, "Length (km)"),
        ("From,To,Length\n-,-,[km]\n" + ROWS, "Length (km)"),
        ("From,To,Length\nsite,site,(km)\n" + ROWS, "Length (km)"),
        ("Our net\n\nFrom,To,Cost\n,,€\n" + ROWS, "Cost (€)"),
        ("Link,,Cost\nFrom,To,EUR\n" + ROWS, "Cost (EUR)"),
        ("Site,,Length\nA,B,km\n" + ROWS, "Length (km)"),
        ("Ends,,Length\nFrom,To,\n" + ROWS, "Length"),
        ("A End,,Z End,,Length\nSite,Port,Site,Port,km\n" + PORTS, "Length (km)"),
        ("A,,Z,,Length\nSite,Port,Site,Port,km\n" + PORTS, "Length (km)"),
        (",,East,West\nFrom,To,Length,Length\n" + ROWS.replace("\n", ",9\n"), "East (Length)"),
    ],
)
def test_two_rows_of_headings(tmp_path, text, cost):
    graph = read(tmp_path, text)
    assert (edges(graph), graph.cost_name) == (LINKS, cost)


@pytest.mark.parametrize("total", ["Total,3 links,11", "Total,,11", ",Sum:,11", "GRAND TOTAL,-,11"])
def test_a_row_of_totals_is_skipped(tmp_path, total):
    graph = read(tmp_path, f"{HEADED}{total}\n")
    assert edges(graph) == LINKS
    assert "a row of totals is skipped: line 5" in graph.notes


def test_subtotals_and_a_site_called_total(tmp_path):
    assert edges(read(tmp_path, HEADED.replace("\nash", "\nSubtotal,,7\nash"))) == LINKS
    for rows in ("Total,oak,1\n", "oak,Total,1\nTotal,fir,1\n", "Total,oak,1\nTotal,fir,1\n"):
        assert len(edges(read(tmp_path, HEADED + rows))) == 3 + rows.count("\n")
    assert "may be a link" in str(read(tmp_path, HEADED + "Total,fir,11\n").warnings)


@pytest.mark.parametrize("cost", ["1O", "O1", "n/a", "ten", "?", ""])
@pytest.mark.parametrize("ends", ["X,Y", "oak,fir", "Site A,Site B"])
@pytest.mark.parametrize("form", ["{}\n" + ROWS, "Title\n{}\n" + ROWS, "from,to,km\n{}\n" + ROWS])
def test_a_mistyped_cost_never_makes_a_header(tmp_path, form, ends, cost):
    if ends == "Site A,Site B" and cost == "" and "from" not in form:
        return  # that is a header
    line = form.split("\n").index("{}") + 1
    assert refused(tmp_path, form.format(f"{ends},{cost}")).startswith(f"line {line}")


def test_a_link_above_the_header_is_no_title(tmp_path):
    for row in ("X,Y,1O", "X,Y,10", "oak,ash,", "oak,Y,ten"):
        for gap in ", ":
            text = f"{row}\n{HEADED}".replace(",", gap)
            assert "line 1: the row is like a link" in refused(tmp_path, text)
    assert "line 1 is skipped" in str(read(tmp_path, "X,Y\n" + HEADED).warnings)
    assert "line 1 and any like it" in str(read(tmp_path, "#1,oak,3\n" + ROWS).warnings)


def test_a_heading_may_be_a_year(tmp_path):
    assert edges(read(tmp_path, "From,To,km,2030\n" + ROWS.replace("\n", ",9\n"))) == LINKS


def test_an_id_is_not_taken_for_an_end(tmp_path):
    assert "cannot tell which columns" in refused(tmp_path, "Link ID,Z End,km\n" + ROWS)


def test_an_unknown_header_is_settled_by_an_option(tmp_path):
    text = "Hier,Dort,Zahl\n" + ROWS
    assert "header=True" in refused(tmp_path, text)
    assert edges(read(tmp_path, text, cost="Zahl")) == LINKS
    assert "line 1 is the header" in str(read(tmp_path, text, cost="hops").warnings)


OTHER_FORMATS = {
    "router map": "".join(
        f"{i} @T{i},+ZZ bb\t(2) -> <2> <3>  =r{i}.example r0\n" for i in (1, 2, 3)
    ),
    "nodes, then links": "3 3\n0\t3\t900\n1\t700\t20\n2\t40\t60\n0\t1\t5\n1\t2\t6\n2\t0\t7\n",
    "YAML": "network:\n  links:\n    - {source: oak, target: elm, cost: 50}\n"
    "    - {source: elm, target: ash, cost: 20}\n    - {source: ash, target: oak, cost: 40}\n",
    "flat YAML": "oak: 1\nelm: 2\n",
    "neighbours in a ring": "4 4\n2 4\n1 3\n2 4\n3 1\n",
    "neighbours": "4 4\n2 3\n1 3\n1 2 4\n3\n",
    "neighbours with commas": "oak,elm,ash\nelm,ash\nash,oak,elm\nfir,oak,ash\n",
    "LGF": "@nodes\nlabel\n1\n2\n@arcs\n  label length\n1 2 0 35\n2 1 1 45\n",
    "Pajek": '*Vertices 3\n1 "oak"\n2 "elm"\n3 "ash"\n*Edges\n1 2 50\n2 3 20\n3 1 40\n',
    "names, then links": "1 oak\n2 elm\n3 ash\n#\n1 2\n2 3\n3 1\n",
    "places, then links": "1 0.5 0.5\n2 1.5 1.5\n3 2.5 2.5\n\n1 2 5\n2 3 1\n3 1 1\n",
    "nodes": "name,lon,lat\noak,1.5,2\nelm,2.5,2\nash,1.5,3\nfir,1,1\n",
    "log": "2020-01-01 10:00:01 200\n2020-01-01 10:00:02 404\n",
    "INI": "[links]\noak = 1\nelm = 2\n",
    "settings": "oak = 1\nelm = 2\n",
    "DOT": "graph g {\na -- b\nb -- c\n}\n",
    "coordinates": "oak 1.5 2.5\nelm 3.5 4.5\nash 5.5 6.5\n",
}


@pytest.mark.parametrize("kind", OTHER_FORMATS)
def test_another_format_is_no_edge_list(tmp_path, kind):
    message = refused(tmp_path, OTHER_FORMATS[kind], format="csv")
    assert "understood as:\n  " in message
    assert "skip_bad_rows" not in message


def test_names_that_hold_the_other_delimiter(tmp_path):
    names = {"oak": "Oak,+A1", "elm": "Elm,+B2", "ash": "Ash,+C3"}
    links = [(names[u], names[v], cost) for u, v, cost in LINKS]
    assert edges(read(tmp_path, "".join(f"{u} {v} {c}\n" for u, v, c in links))) == links
    assert read(tmp_path, "Site 1,Site 2\nSite 2,Site 3\nSite 3,Site 1\n").n == 3


def test_single_quotes(tmp_path):
    text = "from,to,km,shape\n" + ROWS.replace("\n", ",'LINESTRING(0 0,1 0)'\n")
    assert edges(read(tmp_path, text)) == LINKS
    text = "'St John''s' 'L'Aquila' 1\n'L'Aquila' Ulm 2\n"
    assert read(tmp_path, text).vertices.name == ["St John's", "L'Aquila", "Ulm"]
    text = "'s-Hertogenbosch,'t Zand,1\n't Zand,\"a, 'b', c\",2\n"
    assert read(tmp_path, text).vertices.name == ["'s-Hertogenbosch", "'t Zand", "a, 'b', c"]


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADED}\n{NODES}",
        f"{NODES}\n{HEADED}",
        f"NODES\n{NODES}LINKS\n{HEADED}",
        f"[links],,\n{HEADED},,\n[demands],,\nfrom,to,Gbps\noak,ash,10\n",
        f"LINKS\n{HEADED}\nSETTINGS\nkey,setting\nspeed,3\n".replace(",", "\t"),
    ],
)
def test_the_links_are_one_of_several_tables(tmp_path, text):
    graph = read(tmp_path, text)
    assert edges(graph) == LINKS
    roles = [entry.roles for entry in graph.account if entry.table == "sheets"]
    assert (len(roles), roles.count(("links",))) == (2, 1)


def test_sheet_chooses_among_tables_of_links(tmp_path):
    text = f"North\n{HEADED}\nSouth\nfrom,to,km\nfir,yew,1\n"
    assert "'North' (line 1), 'South' (line 7) with `sheet`" in refused(tmp_path, text)
    assert edges(read(tmp_path, text, sheet="north")) == LINKS
    assert edges(read(tmp_path, text, sheet=2)) == [("fir", "yew", 1)]
    assert edges(read(tmp_path, f"{HEADED}\nfrom,to,km\nfir,yew,1\n"))[3] == ("fir", "yew", 1)
    assert "line 6" in refused(tmp_path, f"{HEADED}\nsite,fir,far\nfir,yew,1\n")


def test_bad_rows_are_skipped_on_request_and_counted(tmp_path):
    text = HEADED.replace("\nash", '\nash,,1\noak,elm,"a\nb",4\nash')
    assert "skip_bad_rows=True" in refused(tmp_path, text)
    graph = read(tmp_path, text, skip_bad_rows=True)
    assert edges(graph) == LINKS
    assert "2 rows are skipped for a missing end or the wrong shape: lines 4, 5" in graph.warnings
    assert "too many" in refused(tmp_path, "from,to\na,b\nc\nd\n", skip_bad_rows=True)


@pytest.mark.parametrize(
    ("text", "ids", "volumes", "title"),
    [
        ("Demand ID,A End,Z End,Gbps\nD1,A,C,10\nD2,A,C,100\n", ["D1", "D2"], [10, 100], "Gbps"),
        ("from;to;demand\nA;C;2,5\nC;A;1\nTotal;;3,5\n", None, [2.5, 1], "demand"),
        ("from,to,priority\nA,C,2\n", None, None, "volume"),
        ("A C 7\n", None, [7], "volume"),
        (",A,C\nA,0,3\nC,4,0\n", None, [3, 4], "volume"),
        (f"Links\n{HEADED}\nDemands\nfrom,to,Gbps\nA,C,10\n", None, [10], "Gbps"),
    ],
)
def test_demands_keep_their_ids_and_volumes(tmp_path, text, ids, volumes, title):
    _, details = read_demands(put(tmp_path, text, "demands.csv"), Vertices(2, ["A", "C"]))
    assert (details.name, details.volume_name) == (ids, title)
    assert volumes == (None if details.volume is None else details.volume.tolist())


def test_demands_beside_a_network_keep_theirs(tmp_path):
    graph = read(tmp_path, SNDLIB)
    _, details = read_demands(put(tmp_path, SNDLIB, "demands.txt"), graph.vertices)
    assert details.name == graph.demand_details.name
    assert details.volume.tolist() == graph.demand_details.volume.tolist()
