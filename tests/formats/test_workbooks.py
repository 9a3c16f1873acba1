import datetime
import io
import json
import random
import zipfile

import pytest
import xlsxwriter

from mpidsp import limits, read_graph
from mpidsp.errors import InputError
from mpidsp.formats.parsing import workbook_sheets
from mpidsp.inputs.demands import read_demands
from tests.formats.helpers import edges, put, read, refused, said

HEADER = ["From", "To", "km"]
EDGES = [("oak", "elm", 1.234), ("elm", "ash", 20), ("ash", "oak", 0.125)]
LINKS = [HEADER, *EDGES]


def book(change=None, **sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd"}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for r, row in enumerate(rows):
                sheet.write_row(r, 0, row)
        if change:
            change(sheet)
    return content.getvalue()


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return content.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def ods(rows):
    def cell(value):
        kind = 'office:value-type="string"'
        if not isinstance(value, str):
            kind = f'office:value-type="float" office:value="{value}"'
        elif value.startswith("#"):
            kind = 'office:value-type="float" office:value="0" calcext:value-type="error"'
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    table = "".join(f"<table:table-row>{''.join(map(cell, r))}</table:table-row>" for r in rows)
    body = f'<table:table table:name="S">{table}</table:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{body}</office:document-content>",
        }
    )


def test_a_sheet_is_a_table(tmp_path):
    graph = read(tmp_path, book(Empty=[], Plan=[["Backbone, 2026"], [], *LINKS]), "a.xlsx")
    assert edges(graph) == EDGES
    assert edges(read(tmp_path, ods(LINKS), "a.ods")) == EDGES
    assert edges(read(tmp_path, book(S=[["From;To;km"], ["a;b;1,5"]]))) == [("a", "b", 1.5)]
    square = [["", "b", "a"], ["a", 1.5, 0], ["b", 0, 2]]
    assert edges(read(tmp_path, book(S=square))) == [("a", "b", 1.5), ("b", "a", 2)]


def test_numbers_never_take_the_mark_of_text(tmp_path):
    content = book(S=[HEADER, ["a", "b", "12,5"], ["b", "c", 1.234]])
    assert "decimal mark" in refused(tmp_path, content)
    assert edges(read(tmp_path, content, decimal=",")) == [("a", "b", 12.5), ("b", "c", 1.234)]


def test_the_choice_of_sheet(tmp_path):
    other = [HEADER, ["a", "b", 1]]
    assert edges(read(tmp_path, book(Notes=[["hello"]], Demands=other, Plan=LINKS))) == EDGES
    assert edges(read(tmp_path, book(lambda s: s.hide(), Plan=LINKS, Links=other))) == EDGES
    two = book(North=LINKS, South=other)
    assert "choose one of 'North', 'South' with `sheet`" in refused(tmp_path, two)
    assert edges(read(tmp_path, two, sheet="south")) == [("a", "b", 1)]
    assert "the sheets are 'North', 'South'" in refused(tmp_path, two, sheet="East")


def test_sheets_of_nodes_and_demands(tmp_path):
    nodes = [["id", "name", "lon", "lat"], [1, "Oak", 10, 0], [2, "Elm", 11, 0]]
    content = book(Sites=nodes, Links=[["u", "v"], [1, 2]], Demands=[["from", "to"], [2, 1]])
    graph = read(tmp_path, content, "a.xlsx")
    assert (edges(graph), graph.vertices.label) == ([("1", "2", 111.194927)], ["Oak", "Elm"])
    assert "sheet 'Sites' describes 2" in said(graph)
    assert read_demands(tmp_path / "a.xlsx", graph.vertices)[0].tolist() == [[1, 0]]
    graph = read(tmp_path, book(Sites=[["whatever"], ["else"]], Links=LINKS))
    assert edges(graph) == EDGES
    assert "so no sheet of sites is used" in said(graph)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda s: s.write("C3", datetime.date(2026, 5, 1)), "2026-05-01"),
        (lambda s: s.write_formula("C3", "=1/0", value="#DIV/0!"), "#DIV/0!"),
        (lambda s: s.write_formula("C3", "=10+10"), "a formula with no stored value"),
        (lambda s: s.write_formula("C3", "=10+10", value=""), "a formula with no stored value"),
        (lambda s: s.write_formula("B3", "=NA()", value="#N/A"), "#N/A"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, change, cause):
    content = book(change, Plan=LINKS)
    message = refused(tmp_path, content)
    assert message.startswith("sheet 'Plan', row 3")
    assert cause in message
    assert edges(read(tmp_path, content, skip_bad_rows=True)) == EDGES[::2]


def test_an_error_in_opendocument_is_no_zero(tmp_path):
    assert "#REF!" in refused(tmp_path, ods([*LINKS, ["oak", "fir", "#REF!"]]), "a.ods")


def test_formulas_and_merged_cells(tmp_path):
    def change(sheet):
        sheet.merge_range("A1:C1", "Backbone")
        sheet.merge_range("A3:A4", "oak")
        sheet.write_formula("C4", "=1+1", value=2)

    graph = read(tmp_path, book(change, S=[[], HEADER, ["", "elm", 1], ["", "ash"]]))
    assert edges(graph) == [("oak", "elm", 1), ("oak", "ash", 2)]


def test_workbooks_that_cannot_be_read(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ALWAYS_EXPANDED", 2**24)
    good = book(S=LINKS)
    locked = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le")
    for content, cause in [
        (good[:-300], "cut short"),
        (book(S=[]), "every sheet"),
        (locked, "password"),
        (zipped(parts_of(good) | {"xl/padding": bytes(2**24)}), "expands to more than"),
        (book(lambda s: s.write("XFD1048576", 1), S=LINKS), "stray cell"),
        (book(lambda s: s.write("E220000", 1), S=LINKS), "row 220,000"),
        (book(lambda s: s.write("CA1000000", 1), S=LINKS), "GiB of memory"),
    ]:
        assert cause in refused(tmp_path, content, "a.xlsx")
    monkeypatch.setattr(workbook_sheets, "find_spec", lambda _: None)
    assert "mpidsp[workbooks]" in refused(tmp_path, good, "a.xlsx")


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_workbook_is_read_or_refused(tmp_path, seed):
    chance = random.Random(seed)
    parts = parts_of(ods(LINKS) if seed % 3 == 0 else book(S=LINKS))
    name = chance.choice([n for n in parts if n.endswith(("sheet1.xml", "gs.xml", "content.xml"))])
    data = bytearray(parts[name])
    at = chance.randrange(len(data) // 2, len(data))
    data[at : at + chance.randrange(3)] = chance.choice([b"", b"99999999", b"<", b"\xff", b"ZZ"])
    path = put(tmp_path, zipped(parts | {name: bytes(data)}), "a.xlsx")
    try:
        assert 1 <= len(read_graph(path).links) <= len(LINKS)
    except InputError as error:
        assert str(error).startswith(f"{path}: ")


def test_gnpy_workbook(tmp_path):
    nodes = [["City", "Latitude", "Longitude", "Type"], *([c, 1, 2, "ROADM"] for c in "ABC")]
    links = [
        ["title"],
        ["", "", "east cable (from a to z)", "", "west (from z to a"],
        ["Node A", "Node Z", "Distance (km)", "Cable id", "Distance (km)", "Cable id"],
        ["A", "B", 10, "F1", 12],
        ["B", "C", "", "F2"],
    ]
    service = [["route id", "Source", "Destination", "path bandwidth"], [0, "C", "A", 100]]
    content = book(Nodes=nodes, Links=links, Eqpt=[["Node A", "Node Z"]], Service=service)
    graph = read(tmp_path, content)
    assert (edges(graph), graph.directed) == ([("A", "B", 10), ("B", "C", 80)], False)
    assert (graph.links.reverse.tolist(), graph.details.name[:2]) == ([12, 80], ["F1", "F2"])
    assert "row 5: the distance is empty" in graph.warnings[0]
    assert (graph.demands.tolist(), graph.demand_details.name) == ([[2, 0]], ["0"])
    assert ("B", "A", 12) in edges(read(tmp_path, content, directed=True))
    parallel = [*links[:3], ["A", "B", 10, "F1", 20], ["A", "B", 20, "F2", 10]]
    graph = read(tmp_path, book(Links=parallel))
    assert (graph.links.reverse.tolist(), graph.details.name[:2]) == ([20, 10], ["F1", "F2"])
    others = [["B", "C", 1], ["C", "D", 1], ["D", "A", 1]]
    for west in (5, 6):  # a row from Z to A is a second link
        again = book(Links=[*links[:3], ["A", "B", 5, "", west], ["B", "A", 5], *others])
        assert edges(read(tmp_path, again))[:2] == [("A", "B", 5), ("B", "A", 5)]
    stray = book(Nodes=nodes, Links=[*links, ["A", "D", 1]])
    assert refused(tmp_path, stray).startswith("sheet 'Links', row 6: the edge ends at 'D'")


def gnpy(lines, prefix="", local=()):
    """Fibres as (from, to, km), and `local` connections without one."""
    sites = dict.fromkeys(end for line in [*lines, *local] for end in line[:2])
    kinds = {site: "Transceiver" if site.startswith("trx") else "Roadm" for site in sites}
    elements = [{"uid": site, "type": prefix + kind} for site, kind in kinds.items()]
    joined = list(local)
    for i, (tail, head, km) in enumerate(lines):
        elements.append(
            {"uid": f"f{i}", "type": prefix + "Fiber", prefix + "params": {"length": km}}
        )
        joined += [(tail, f"f{i}"), (f"f{i}", head)]
    connections = [{"from_node": tail, "to_node": head} for tail, head in joined]
    topology = {"elements": elements, "connections": connections}
    return json.dumps({prefix + "topology": topology} if prefix else topology)


@pytest.mark.parametrize("prefix", ["", "gnpy-network-topology:"])
def test_gnpy_lines_pair_up_link_by_link(tmp_path, prefix):
    lines = [("A", "B", 5), ("B", "A", 6), ("B", "C", 7), ("C", "B", 7)]
    graph = read(tmp_path, gnpy(lines, prefix))
    assert (edges(graph), graph.links.reverse.tolist()) == ([lines[0], lines[2]], [6, 7])
    assert graph.details.name[::2] == ["f0|f1", "f2|f3"]
    odd = gnpy([*lines, ("C", "A", 1)], prefix)
    assert read(tmp_path, odd).directed
    assert edges(read(tmp_path, odd, directed=False)) == [lines[0], lines[2], ("C", "A", 1)]


def test_a_transceiver_is_never_transit(tmp_path):
    local = [("trx A", "A"), ("A", "trx A"), ("trx B", "B"), ("B", "trx B")]
    vertices = read(tmp_path, gnpy([("trx B", "A", 1), ("A", "trx B", 1)], local=local)).vertices
    transit = dict(zip(vertices.name, vertices.transit.tolist(), strict=True))
    assert transit == {"trx B": False, "A": True, "B": True}


def test_gnpy_requests(tmp_path):
    vertices = read(tmp_path, gnpy([("roadm A", "trx B", 1), ("roadm B", "roadm A", 1)])).vertices
    request = {"request-id": 0, "source": "trx A", "destination": "trx B"}
    request["path-constraints"] = {"te-bandwidth": {"path_bandwidth": 1e11}}
    text = json.dumps({"gnpy-path-computation:services": {"path-request": [request]}})
    pairs, details = read_demands(put(tmp_path, text, "requests.json"), vertices)
    assert (pairs.tolist(), details.name, details.volume.tolist()) == ([[0, 1]], ["0"], [1e11])
