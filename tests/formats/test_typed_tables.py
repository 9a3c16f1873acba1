"""Tables in other languages and from other programs, and the nodes and demands beside them."""

import pytest
import xlsxwriter

from mpidsp.graph import Vertices
from mpidsp.inputs.demands import read_demands
from tests.formats.helpers import edges, put, read, refused, said

LINKS = [("oak", "elm", 50), ("elm", "ash", 20), ("ash", "oak", 40)]
NODES = [("name", "lon", "lat"), ("oak", 10, 0), ("elm", 11, 0), ("ash", 10, 1)]
ENDS = "from,to\noak,elm\nelm,ash\nash,oak\n"


@pytest.mark.parametrize(
    ("header", "row", "foot", "directed"),
    [
        ("Strecke;Von;Bis;Länge;Richtung", "S;{};{};{};beidseitig", "Summe;;;110;", False),
        ("N°;Origine;Extrémité;Longueur;Sens", "1;{};{};{};double sens", "", False),
        ("Origen,Destino,Longitud,Bidireccional", "{},{},{},Sí", "", False),
        ("Hier;Dort;Costo", "{};{};€ {},00", "", True),
        ("Von;Nach;Preis", "{};{};CHF {}.-", "", True),
        ("Od;Do;Koszt", "{};{};{} PLN", "Razem;;110", True),
        ("始点,終点,距離", "{},{},{}", "合計,,110", True),
        ("From,To,Loss (dB/km),Span (km)", "{},{},0.2,{}", "", True),
        (" source | target | cost\n----+----+---", " {} | {} | {}", "(3 rows)", True),
    ],
)
def test_as_people_save_them(tmp_path, header, row, foot, directed):
    graph = read(tmp_path, "\n".join([header, *(row.format(*link) for link in LINKS), foot]))
    assert (edges(graph), graph.directed) == (LINKS, directed)


def test_totals_of_numbered_ends_are_no_link(tmp_path):
    text = "id,from,to,km\n1,11,12,5\n2,12,13,4\n"
    assert read(tmp_path, text + "Total,23,25,9\n").n == 3
    assert len(edges(read(tmp_path, text + "Total,13,11,9\n"))) == 3


def test_an_unknown_end_brings_a_warning(tmp_path):
    assert "'TBD' is read as one site" in str(read(tmp_path, ENDS + "oak,TBD\n").warnings)


def test_a_table_of_nodes_beside_the_links(tmp_path):
    text = "Sites\n" + "".join("{},{},{}\n".format(*row) for row in NODES) + "\nLinks\n" + ENDS
    assert edges(read(tmp_path, text))[0] == ("oak", "elm", 111.194927)
    broken = text.replace("11", "east")
    assert "line 4: a coordinate is 'east'" in str(read(tmp_path, broken).warnings)
    assert "line 4: a coordinate is 'east'" in refused(tmp_path, broken, cost="geo")


def test_nodes_in_a_workbook_of_their_own(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "sites.xlsx") as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(NODES):
            sheet.write_row(r, 0, row)
    graph = read(tmp_path, ENDS, nodes=tmp_path / "sites.xlsx")
    assert edges(graph)[0] == ("oak", "elm", 111.194927)
    assert "describes 3 of the 3" in said(graph)


def test_demands_of_net2plan(tmp_path):
    text = (
        '<network version="5"><node id="1" name="A" xCoord="0"/><node id="2" name="C"/><layer>'
        '<demand id="7" ingressNodeId="2" egressNodeId="1" offeredTraffic="2.5"/></layer></network>'
    )
    pairs, details = read_demands(put(tmp_path, text, "plan.n2p"), Vertices(2, ["A", "C"]))
    assert (pairs.tolist(), details.name, details.volume.tolist()) == ([[1, 0]], ["7"], [2.5])
