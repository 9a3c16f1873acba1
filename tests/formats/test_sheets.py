"""Every sheet, table, column and odd row of a file is read or reported, and the advice works."""

import pickle
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from mpidsp import Graph, limits, open_result, read_graph, solve
from mpidsp.cli.main import main
from mpidsp.errors import InputError
from mpidsp.formats.building.rows import Rows
from mpidsp.formats.parsing.text_table import TextTable
from tests.formats.helpers import edges, put, read, refused, said
from tests.formats.test_workbooks import EDGES, HEADER, LINKS, book, ods, parts_of, zipped

FILES = Path(__file__).parents[1] / "files"
TEXT = "from,to,km\noak,elm,1.234\nelm,ash,20\nash,oak,0.125\n"
SITES = [["Kürzel", "Gebäude"], ["oak", "G1"], ["elm", "G1"], ["ash", "G2"]]


def account(graph, table):
    return {entry.name: entry for entry in graph.account if entry.table == table}


def roles(graph, table="sheets"):
    return {name: " ".join(entry.roles) for name, entry in account(graph, table).items()}


def test_an_error_knows_its_file_and_place(tmp_path):
    path = put(tmp_path, book(Plan=[*LINKS, ["fir", "oak", 1], ["oak", "", 1]]))
    with pytest.raises(InputError) as caught:
        read_graph(path)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.file, error.place) == (str(path), "sheet 'Plan', row 6")
        assert error.cause.startswith("the vertex in column 2 is empty: 'oak', '', '1'")
        assert str(error) == f"{path}: {error.place}: {error.cause}"


def test_words_like_a_place_are_never_changed(tmp_path):
    rows = [["from", "to", "line 2"], ["oak", "elm", "x"]]
    assert "line 2" in refused(tmp_path, book(Plan=rows), cost="nothing")
    with pytest.raises(InputError, match=r"^row 0: the cost \(line 2\) is 'x'"):
        Graph.from_frame(pd.DataFrame(rows[1:], columns=rows[0]), cost="line 2")


def test_every_sheet_is_in_the_account(tmp_path):
    sheets = {"Netz": LINKS, "Blank": [], "Tabelle3": SITES, "Traffic": LINKS, "Old": LINKS}
    graph = read(tmp_path, book(lambda sheet: sheet.hide(), **sheets), directed=False)
    assert roles(graph) == {
        "Netz": "links",
        "Blank": "empty",
        "Tabelle3": "sites",
        "Traffic": "",
        "Old (hidden)": "",
    }
    assert "sheet='Old'" in account(graph, "sheets")["Old (hidden)"].advice
    assert "demands=" in account(graph, "sheets")["Traffic"].advice
    assert "sheet 'Tabelle3' describes 3 of the 3 vertices" in graph.notes
    assert (roles(graph, "sites"), graph.warnings) == ({"Kürzel": "site-id", "Gebäude": ""}, ())


@pytest.mark.parametrize(
    ("links", "other"),
    [
        (LINKS, [["Hier", "Dort"], ["oak", "elm"], ["elm", "ash"], ["ash", "oak"]]),
        (LINKS, [["", "oak", "elm", "ash"], *([s, 1, 2, 3] for s in ("oak", "elm", "ash"))]),
        ([HEADER, [1, 2, 5], [2, 3, 5]], [["id", "name"], [1, "draft"], [2, "check"], [3, "ok"]]),
    ],
)
def test_not_every_sheet_that_names_sites_describes_them(tmp_path, links, other):
    assert roles(read(tmp_path, book(Links=links, Other=other))) == {"Links": "links", "Other": ""}


def test_demands_are_not_taken_for_the_links_in_silence(tmp_path):
    content = book(
        Trassen=[["Hier", "Dort", "km"], *EDGES], Bedarf=[["Von", "Nach"], ["oak", "elm"]]
    )
    assert "use sheet='Trassen'" in str(read(tmp_path, content).warnings)
    graph = read(tmp_path, content, sheet="Trassen", directed=False)
    assert (edges(graph), graph.warnings) == (EDGES, ())


def test_site_sheet_chooses(tmp_path):
    later = [["Kürzel", "name"], *([site, site.upper() + "!"] for site, _ in SITES[1:])]
    sheets = {"Alt": SITES, "Neu": later}
    both = book(Links=LINKS, **sheets)
    assert "`site_sheet` chooses one" in said(read(tmp_path, both))
    assert read(tmp_path, both, site_sheet="neu").vertices.label[0] == "OAK!"
    path = put(tmp_path, both)
    assert roles(read_graph(path, nodes=path, site_sheet="Alt"))["Alt"] == "sites"
    nodes = put(tmp_path, book(Notes=[["hello"]], **sheets), "sites.xlsx")
    assert "with `site_sheet`" in refused(tmp_path, TEXT, nodes=nodes)
    graph = read(tmp_path, TEXT, nodes=nodes, site_sheet="Neu")
    assert (graph.vertices.label[0], roles(graph)["Neu"]) == ("OAK!", "sites")
    nodes = put(tmp_path, book(Kanten=LINKS, Neu=later), "sites.xlsx")
    assert roles(read(tmp_path, TEXT, nodes=nodes)) == {"Kanten": "", "Neu": "sites"}
    assert "one table" in refused(tmp_path, TEXT, site_sheet="Neu")


def test_sites_under_any_title():
    graph = read_graph(FILES / "site-code.xlsx")
    assert (graph.vertices.label, graph.vertices.x.tolist()) == (
        ["Alès", "Bize", "Cers"],
        [4, 3, 4],
    )


def test_several_tables_in_one_sheet(tmp_path):
    content = book(Plan=[*LINKS, [], ["Standorte"], *SITES], Notes=[["hello"]])
    for options in ({}, {"sheet": "Plan"}, {"sheet": "Plan: 1"}):
        graph = read(tmp_path, content, **options)
        assert edges(graph) == EDGES
        assert list(roles(graph).values()) == ["links", "sites", ""]


def test_a_further_table_needs_no_title_and_no_known_word(tmp_path):
    graph = read(tmp_path, TEXT + "\nKürzel,Breite,Höhe\noak,1,2\nelm,2,2\nash,1,3\n")
    assert (edges(graph), roles(graph)) == (EDGES, {"1 (line 1)": "links", "2 (line 6)": "sites"})


def test_columns_without_a_title_or_with_the_same(tmp_path):
    rows = [["from", "to", "", "km", "x", "x", ""]]
    rows += [[i, i + 1, "", 1, "a", "b", ""] for i in range(80)]
    rows[-1][2] = rows[-1][6] = "planned"
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    for content in (text, book(S=rows)):
        unused = [
            name for name, role in roles(read(tmp_path, content), "links").items() if not role
        ]
        assert unused == ["column 3", "x", "x (column 6)", "column 7"]
        assert len(read(tmp_path, content, where="column 7!=planned").links) == 79


def test_the_columns_of_gnpy_are_in_the_account(tmp_path):
    nodes = [["City", "State", "Region", "Type", "Hut"], *([c, "", "", "", "H"] for c in "ABC")]
    links = [["Node A", "Node Z", "Distance (km)", "Duct", "Distance (km)", "Duct"]]
    links += [["A", "B", 1, "d", "", "e"], ["B", "C", 1, "d"]]
    content = book(Nodes=nodes, Links=links, Eqpt=[["Node A", "Node Z"]])
    graph = read(tmp_path, content, column={"groups": "6", "site-groups": "Hut"})
    assert roles(graph) == {"Nodes": "sites", "Links": "links", "Eqpt": ""}
    assert list(roles(graph, "links").values()) == [
        "tail",
        "head",
        "cost",
        "",
        "reverse-cost",
        "groups",
    ]
    assert sorted(graph.details.groups.name) == ["H", "e"]


@pytest.mark.parametrize("mark", ["hidden", "struck"])
def test_a_hidden_or_struck_row_is_told(tmp_path, mark):
    parts = parts_of(
        book(lambda sheet: sheet.set_row(2, options={"hidden": mark == "hidden"}), S=LINKS)
    )
    free = parts_of(ods(LINKS))
    if mark == "struck":
        styles = parts["xl/styles.xml"].replace(b"</fonts>", b"<font><strike/></font></fonts>")
        parts["xl/styles.xml"] = styles.replace(b"</cellXfs>", b'<xf fontId="1"/></cellXfs>')
        number = styles.partition(b"<cellXfs")[2].count(b"<xf ")
        name = "xl/worksheets/sheet1.xml"
        parts[name] = parts[name].replace(b'r="B3"', b'r="B3" s="%d"' % number)
    rows = free["content.xml"].decode().split("<table:table-row>")
    spaces = "".join(f' xmlns:{n}="{n}"' for n in ("office", "table", "text", "style"))
    style = (
        '<style:style style:name="s"><style:t style:text-line-through-style="solid"/></style:style>'
    )
    rows[0] = rows[0].replace("content>", f"content{spaces}>{style}")
    opening = (
        '<table:table-row table:visibility="filter">' if mark == "hidden" else "<table:table-row>"
    )
    if mark == "struck":
        rows[3] = rows[3].replace("<table:table-cell", '<table:table-cell table:style-name="s"')
    xml = "<table:table-row>".join(rows[:3]) + opening + "<table:table-row>".join(rows[3:])
    for content in (zipped(parts), zipped(free | {"content.xml": xml})):
        [warning] = read(tmp_path, content, directed=False).warnings
        assert warning.startswith("sheet 'S', row 3") and f"where='{mark}=no'" in warning
        graph = read(tmp_path, content, directed=False, where=f"{mark}=no")
        assert (edges(graph), graph.warnings) == (EDGES[::2], ())


def test_a_cell_keeps_its_lines_apart(tmp_path):
    graph = read(tmp_path, book(S=[[*HEADER, "srlg"], ["old\noak", "elm", 1, "D 1\nD 2"]]))
    assert (graph.vertices.name[0], list(graph.details.groups.name)) == ("old oak", ["D 1", "D 2"])


def test_captions_above_the_titles(tmp_path):
    def merge(sheet):
        sheet.merge_range("A1:C1", "Details")
        sheet.merge_range("D1:E1", "Values")

    def merge_down(sheet):
        sheet.merge_range("A1:A2", "id")
        sheet.merge_range("B1:C1", "Ends")
        sheet.merge_range("D1:D2", "km")
        sheet.merge_range("E1:E2", "srlg")

    text = (FILES / "two-row-header.csv").read_text()
    rows = [[], *(line.split(",") for line in text.splitlines()[1:])]
    for content in (text, book(merge, S=rows), book(merge_down, S=rows)):
        graph = read(tmp_path, content, directed=False)
        assert (list(graph.details.name), graph.warnings) == (["L1", "L2", "L3"], ())
        assert (list(graph.details.groups.name), edges(graph)[0]) == (["d"], ("A", "B", 1))


def test_bars_in_a_cell_are_no_delimiter(tmp_path):
    text = (FILES / "bars-in-groups.csv").read_text()
    result = solve(read(tmp_path, text, directed=True), "v0")
    assert [result.pair(sink).cost for sink in ("v2", "v3")] == [198, 190]
    assert edges(read(tmp_path, text.partition("\n")[2], cost=3))[0] == ("v0", "v1", 24)


def test_a_footnote_is_reported_and_skipped():
    graph = read_graph(FILES / "footnote.csv", directed=False)
    assert (len(graph.links), graph.warnings) == (3, ())
    assert "line 6: '* lengths from OTDR'" in said(graph)


@pytest.mark.parametrize(
    "foot",
    [
        [["Quelle: Vermessung"]],
        [[], ["Yhteensä", "", 21.359]],
        [["", "", 21.359]],
        [["Zusammen", "", 21.36]],
        [["Total", "", 21.359], [], ["Prepared by", "J. Smith"], ["* measured"]],
        [[], ["Notes"], ["1", "estimated"], ["2", "to be checked"]],
    ],
)
def test_what_stands_below_a_table(tmp_path, foot):
    text = "".join(",".join(map(str, row)) + "\n" for row in [*LINKS, *foot])
    for content in (text, book(S=[*LINKS, *foot])):
        graph = read(tmp_path, content, directed=False)
        assert (edges(graph), graph.warnings) == (EDGES, ())
        assert "below the table is skipped" in said(graph)


@pytest.mark.parametrize("row", ["oak,,3", "\noak,,3", "\nfir,oak,", "fir,yew,"])
def test_an_unfinished_link_is_no_footnote(tmp_path, row):
    assert refused(tmp_path, f"{TEXT}{row}\n").startswith("line ")


def test_the_advice_for_epanet_works(tmp_path, capsys):
    text = (FILES / "pipes.inp").read_text()
    real = "[TITLE]\nA town, in 2020; draft\n\n" + text.replace("0\tOpen\t;\n p2", ";old\n p2")
    real = real.replace("[END]", "[PUMPS]\n u1 oak ash HEAD 1\n\n[VALVES]\n;ID Node1 Node2\n[END]")
    for content in (text, real, re.sub(r";.*", "", real)):
        command = [str(put(tmp_path, content, "town.inp")), "--undirected", "--source", "oak"]
        command += ["--sink", "elm", "-o", str(tmp_path / "result.h5")]
        assert main(command) == 2
        advice = shlex.split(capsys.readouterr().err.partition(" use ")[2])
        assert main(command + advice) == 0
        with open_result(tmp_path / "result.h5") as result:
            assert result.pair("elm").cost == 110


def test_an_id_may_come_first_without_a_header():
    ends = {"tail_column": 2, "head_column": 3, "cost": 4}
    for options in ({}, ends):
        graph = read_graph(FILES / "id-first.csv", directed=True, id_column=1, **options)
        assert (list(graph.details.name), edges(graph)[4]) == (list("01234"), ("1", "2", 1))


def test_one_named_end_leaves_the_other_to_its_title(tmp_path):
    text = TEXT.replace("from", "qliat")
    assert edges(read(tmp_path, text, tail_column="qliat")) == EDGES
    assert "with `head_column`" in refused(tmp_path, text.replace("to,", "x,"), tail_column="qliat")


@pytest.mark.parametrize(
    ("text", "advice", "options", "count"),
    [
        (TEXT + "#7,oak,1\n", "comments=False", {"comments": False}, 4),
        ("id,from,to\n#1,a,b\n#2,b,c\n", "comments=False", {"comments": False}, 2),
        ("#1,#2\n#2,#3\n", "comments=False", {"comments": False}, 2),
        ("oak,fir,3\n" + TEXT, "skip_bad_rows=True", {"skip_bad_rows": True}, 3),
        (TEXT + "Total,oak,1\n", "alias='site:total='", {"alias": "site:total="}, 3),
        ("a,b\nA,c\nc,b\n", "alias='site:A=a'", {"alias": "site:A=a"}, 3),
        ("3 3\n0 3 9\n1 7 2\n2 4 6\n0 1 5\n1 2 6\n2 0 7\n", "format='edges'", None, 6),
    ],
)
def test_the_advised_option_works(tmp_path, text, advice, options, count):
    try:
        message = said(read(tmp_path, text))
    except InputError as error:
        message = str(error)
    assert advice in message
    assert (
        len(
            read(
                tmp_path,
                text,
                **options or {"format": "edges", "header": False, "skip_bad_rows": True},
            ).links
        )
        == count
    )


def wide(columns):
    rows = [HEADER + [f"c{c}" for c in range(columns - 3)]]
    rows += [[f"s{i}", f"s{i + 1}", "1"] + [str(i % 2)] * (columns - 3) for i in range(20)]
    return "".join(",".join(row) + "\n" for row in rows)


def test_a_wide_table_takes_few_passes_or_is_refused(tmp_path, monkeypatch):
    assert "at most 2,000 are read" in refused(tmp_path, wide(limits.ATTRIBUTES + 1))
    passes, anew = [], TextTable._load_anew
    monkeypatch.setattr(TextTable, "_load_anew", lambda *given: passes.append(1) or anew(*given))
    assert len(account(read(tmp_path, wide(300)), "links")) == 300
    assert len(passes) < 10


def test_too_many_tables_are_refused(tmp_path):
    text = "".join(f"part {i}\n{TEXT}\n" for i in range(201))
    assert "201 tables, but at most 200" in refused(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,capacity\noak,elm,5\nelm,ash,5\n\nash,fir,\nfir,oak,\n",
        "from,to,kind\nC,D,x\nD,A,y\n\nA,B,z\nB,C,w\n",
    ],
)
def test_links_without_numbers_after_a_blank_row_are_no_further_table(tmp_path, text):
    assert len(read(tmp_path, text).links) == 4


def test_links_without_a_cost_after_a_blank_row_are_refused(tmp_path):
    assert "cost (km) is missing" in refused(tmp_path, TEXT + "\noak,fir,\nfir,elm,\n")


def test_a_short_heading_below_a_remark_is_no_unit(tmp_path):
    graph = read(tmp_path, "Backbone,,,Draft\nfrom,to,km,SRG\noak,elm,1,d\nelm,ash,2,d\n")
    assert list(graph.details.groups.name) == ["d"]


def test_headings_that_are_merged_down_are_no_link(tmp_path):
    def merge(sheet):
        sheet.merge_range("A1:A2", "Nr.")
        sheet.merge_range("B1:C1", "Standort")
        sheet.merge_range("D1:E1", "Kabel")
        sheet.merge_range("F1:F2", "Phase")

    rows = [[], ["", "von", "nach", "Länge", "Fasern", ""]]
    rows += [[n, *edge, 48, "alt"] for n, edge in enumerate(EDGES, 1)]
    graph = read(tmp_path, book(merge, S=[["Nr."], *rows[1:]]), directed=False)
    assert (edges(graph), graph.warnings) == (EDGES, ())
    assert "sheet 'S', rows 1, 2 are the header" in graph.notes


@pytest.mark.parametrize(
    ("other", "is_warned"),
    [
        ([["site", "device"], *SITES[1:], ["oak", "spare"]], False),
        ([["site", "srlg"], *SITES[1:], ["oak", "G3"]], True),
        ([["Q", "Z", "Gbit/s"], ["oak", "elm", 10]], False),
        ([["Q", "Z", "Länge"], ["oak", "elm", 10]], True),
    ],
)
def test_another_sheet_is_warned_of_only_if_it_may_matter(tmp_path, other, is_warned):
    graph = read(tmp_path, book(Trassen=LINKS, Weitere=other), directed=False)
    assert (bool(graph.warnings), roles(graph)["Weitere"]) == (is_warned, "")


def test_spacing_columns_take_one_pass(tmp_path, monkeypatch):
    passes, all_rows = [], TextTable.all_rows
    monkeypatch.setattr(TextTable, "all_rows", lambda table: passes.append(1) or all_rows(table))
    graph = read(tmp_path, re.sub(r",(?=[^,]*\n)", "," * 200, TEXT))
    assert edges(graph) == EDGES and len(passes) < 50


def test_a_column_of_units_is_read_once(tmp_path, monkeypatch):
    calls, coded = [], Rows.coded
    monkeypatch.setattr(Rows, "coded", lambda *given: calls.append(1) or coded(*given))
    text = f"from,to,{'length,Unit,' * 40}km\noak,elm,{'0,x,' * 40}1\n"
    assert edges(read(tmp_path, text)) == [("oak", "elm", 1)] and len(calls) < 400


@pytest.mark.parametrize(
    ("row", "options"),
    [("x,B,1", {}), ("-1,B,1", {}), ("1,up,1", {}), ("1,B,many", {"where": "ducts>=1"})],
)
def test_a_bad_cell_has_its_place_as_data(tmp_path, row, options):
    with pytest.raises(InputError) as caught:
        read(tmp_path, f"from,to,km,dir,ducts\noak,elm,1,B,1\nelm,ash,{row}\n", **options)
    assert caught.value.place == "line 3" and "line 3" not in caught.value.cause


def test_a_total_in_other_words_is_known_by_its_sum(tmp_path):
    text = "from,to,length\noak,elm,5 km\nelm,ash,7 km\nTotal général,,{} km\n"
    assert not read(tmp_path, text.format(12), directed=False).warnings
    assert "may be a link" in read(tmp_path, text.format(3), directed=False).warnings[0]


def test_a_site_may_be_called_like_a_heading_of_the_sites_below(tmp_path):
    graph = read(tmp_path, "from,to,km\nA,B,1\nB,Y,2\n\nsite,X,Y\nA,1,5\nB,2,1\nY,3,0\n")
    assert (len(graph.links), graph.vertices.x.tolist()) == (2, [1, 2, 3])


def test_other_cities_are_not_the_nodes_of_gnpy(tmp_path):
    links = [["Node A", "Node Z", "Distance (km)", "Fiber type", "lineic att"], ["A", "B", 1]]
    sheets = {"Contacts": [["Name", "City"], ["Jo", "A"]], "Villes": [["City"], "B", "A"]}
    graph = read(tmp_path, book(Links=links, **sheets))
    assert roles(graph) == {"Links": "links", "Contacts": "", "Villes": "sites"}
