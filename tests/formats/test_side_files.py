"""Demands, routes and groups account for every column, and the options that they advise work."""

import json
import random
import re
import shlex
import shutil
import string

import pytest

import mpidsp
from mpidsp.cli.main import main
from mpidsp.errors import InputError
from mpidsp.graph import account
from tests import launching
from tests.checkpoint.test_checkpoint import stop_after
from tests.formats.samples import SNDLIB
from tests.formats.test_groups import members
from tests.formats.test_workbooks import book
from tests.launching import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::mpidsp.errors.InputWarning")

LINKS = "id,from,to,km\nL1,A,B,1\nL2,B,C,1\nL3,A,D,2\nL4,D,C,2\nL5,A,C,9\n"
NET = "net.csv --undirected"
OPTION = re.compile(r"--(?:column|\w+-option|alias|group-separator) (?:'[^']*'|[^\s,;)]+)")


class Command:
    """Solves in a folder with the cases, and keeps what was said."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, line, status=0):
        ended = main([*shlex.split(line), "-o", "out.h5"])
        self.said = "".join(self._capsys.readouterr())
        assert ended == status, self.said
        if status:
            return self.said
        with mpidsp.open_result("out.h5") as result:
            self.account = account.from_json(result.attributes.get("account", "[]"))
            self.demands = result.demands
            return [pair.cost for pair in result]

    def advice(self, line):
        """The options that its refusal names."""
        return OPTION.findall(self(line, status=2))


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "tests/files", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    write("net.csv", LINKS)
    return Command(capsys)


def write(name, content):
    with open(name, "wb") as file:
        file.write(content if isinstance(content, bytes) else content.encode())
    return name


def unused(entries, table):
    return {entry.name: entry for entry in entries if entry.table == table and not entry.roles}


def test_unused_columns_of_demands_are_named(solve):
    assert solve("latency-cap.csv --undirected --demands capped-demand.csv")
    assert "via: fir 1" in solve.said
    assert unused(solve.account, "demands")["via"].file == "capped-demand.csv"


def test_a_missing_volume_costs_only_its_own(solve):
    solve("triangle.csv --undirected --demands demand-na.csv")
    assert [solve.demands.between(0, sink) for sink in (1, 2)] == [[("D1", None)], [("D2", 10)]]
    assert "warning" not in solve.said
    write("d.csv", "from,to,Gbps\nA,B,lots\nA,C,2.5\n")
    solve(f"{NET} --demands d.csv")
    assert "such as 'lots' at line 2" in solve.said
    assert solve.demands.volume[1] == 2.5
    for cells, known in (("10G 100G", [10, 100]), ("10 100M", [10]), ("10 100Gbps", [10, 100])):
        write("d.csv", "from,to,Gbps\nA,B,{}\nA,C,{}\n".format(*cells.split()))
        solve(f"{NET} --demands d.csv")
        assert [volume for volume in solve.demands.volume if volume > 0] == known


def test_a_volume_that_no_result_can_hold_is_unknown(solve):
    solve(f"{NET} --demands " + write("d.csv", "from,to,Gbps\nA,B,-1\nA,C,2\nA,D,inf\n"))
    assert "unknown (2 in all), as at line 2" in solve.said
    assert [solve.demands.between(0, sink)[0][1] for sink in (1, 2, 3)] == [None, 2, None]


@pytest.mark.parametrize("header", ["", "group,link\n"])
def test_only_an_empty_cell_continues_the_group_above(solve, header):
    graph = mpidsp.read_graph("net.csv", groups=write("g.csv", f"{header}g,L1\n,L2\nn/a,L3\n"))
    assert members(graph) == {"g": [0, 1], "n/a": [2]}
    assert any("'n/a'" in warning for warning in graph.warnings)


def test_without_a_header_a_row_has_one_group(solve):
    graph = mpidsp.read_graph("net.csv", groups=write("g.csv", "M1;n,L1,L2\nM2,L3,L4\n"))
    assert members(graph) == {"M1;n": [0, 1], "M2": [2, 3]}


ID_FIRST = "id-first.csv --directed --tail-column 2 --head-column 3 --cost 4"


def test_ids_of_demands_are_not_taken_for_sources(solve):
    line = f"{ID_FIRST} --demands id-first-demand.csv"
    advice = solve.advice(line)
    assert solve(f"{line} {advice[0]} {advice[1]}") == [18]
    assert solve.demands is None
    assert solve(f"{line} {advice[0]} {advice[1]} --column demand-id=1") == [18]
    assert solve.demands.name == ["1", "2"]
    assert len(solve(f"{line} {advice[2]} {advice[3]}")) == 2
    assert "warning" not in solve.said


def test_sources_that_follow_each_other_need_not_count_the_rows(solve):
    assert len(solve(f"{ID_FIRST} --demands " + write("d.csv", "2,1,3\n3,0,1\n"))) == 2
    assert "so rows go from the first to the second" in solve.said


@pytest.mark.parametrize("ids", ["", "--id-column 1"])
def test_numbered_groups(solve, ids):
    line = f"{ID_FIRST} {ids} --source 0 --sink 3 --srlg --groups numbered-groups.csv"
    as_links, as_sites, *_ = (each for each in solve.advice(line) if "group-id" not in each)
    assert solve(f"{line} {as_links}") == [float("inf")]
    assert solve(f"{line} {as_sites}") == [18]


def test_a_table_of_sites_and_their_groups(solve):
    line = "pop-links.csv --undirected --srlg --groups pops.csv --source oak --sink elm"
    advice = solve.advice(line)
    assert solve(f"{line} {advice[0]} {advice[1]}") == [12]
    assert solve(f"{line} --column site-id=switch --column site-groups=pop") == [12]
    assert solve(f"{line} --column site-id=1 --column site-groups=2") == [12]


@pytest.mark.parametrize(
    ("flag", "content", "options", "costs"),
    [
        ("--demands", "hier,dort\nA,C\n", 1, [6]),
        ("--demands", "D7,A,C\nD8,A,B\n", 2, [6, 6]),
        ("--demands", "from,to\nA,C\nA,Z\n", slice(1, 2), [6]),
        ("--demands", book(a=[["from", "to"], "AC"], b=[["from", "to"], "AB"]), ["b"], [6]),
        ("--existing", "Kunde;Weg\ns;A>B>C\n", slice(1, 2), [6]),
        ("--existing", "Kunde;Weg;Ersatz;Phase\ns;A>B>C;L5;x\n", 1, [6]),
        ("--existing", "name,Weg\ns,A>B>C\n", 1, [6]),
        ("--existing", "route\nA/B/C\n", 1, [6]),
        ("--existing", "route\nA>B>C\nA>Cee\n", slice(-1, None), [6]),
        (
            "--existing",
            "name,seq,link,Art\ns,1,L5,working\ns,1,L1,backup\ns,2,L2,backup\n",
            ["Art"],
            [11],
        ),
        ("--existing", '[{"Weg": ["A", "B", "C"]}]', ["Weg"], [6]),
        ("--groups", "Gruppe;Strecken\ng;L1 L3\n", 1, [11]),
        ("--groups", "group,links\ng,L1+L3\n", 1, [11]),
        ("--groups", "g,B,D\n", 1, [11]),
        ("--groups", "group,links\ng,L1\ng,L3\ng,L77\n", slice(1, 2), [11]),
        (
            "--groups",
            book(a=[["group", "links"], ["g", "L1"]], b=[["group", "links"], ["g", "L1;L3"]]),
            ["b"],
            [11],
        ),
    ],
    ids=lambda value: repr(value)[:40] if isinstance(value, str) else "",
)
def test_the_advice_of_a_refusal_works(solve, flag, content, options, costs):
    """`options` says which of those advised to take, or what to put in the first."""
    name = write("side.xlsx" if isinstance(content, bytes) else "side.txt", content)
    line = f"{NET} {flag} {name}" + (" --srlg --source A --sink C" if flag == "--groups" else "")
    advice = solve.advice(line)
    if isinstance(options, list):
        advice = [re.sub(r"NAME|\.\.\.", options[0], advice[0])]
    else:
        advice = advice[:options] if isinstance(options, int) else advice[options]
    assert solve(" ".join([line, *advice])) == costs


def test_the_ends_and_ids_under_unknown_titles_are_pointed_out(solve):
    write("d.csv", "Auftrag,Kunde,Hier,Dort,Gbps\nB-1,x,A,C,10\nB-2,x,A,B,20\n")
    line = f"{NET} --demands d.csv"
    line = " ".join([line, *solve.advice(line)])
    assert solve(line) == [6, 6]
    (advice,) = (each for each in OPTION.findall(solve.said) if "demand-id" in each)
    solve(f"{line} {advice}")
    assert solve.demands.name == ["B-1", "B-2"] and "names the demands" not in solve.said


def test_advice_in_python_names_the_keyword_of_that_file(solve):
    graph = mpidsp.read_graph("net.csv", directed=False)
    with pytest.raises(InputError, match=r"use demands_options=\{'header': True\}"):
        mpidsp.solve(graph, demands=write("d.csv", "hier,dort\nA,C\n"))
    assert len(mpidsp.solve(graph, demands="d.csv", demands_options={"header": True})) == 1
    with pytest.raises(InputError, match=r"use column=\['demand-source=2', 'demand-sink=3'\]"):
        mpidsp.solve(graph, demands=write("d.csv", "D1,A,C\n"))
    with pytest.raises(InputError, match=r"groups_options=\{'header': True\}"):
        mpidsp.read_graph("net.csv", groups=write("g.csv", "Gruppe;Strecken\ng;L1\n"))
    graph = mpidsp.read_graph("net.csv", groups="g.csv", groups_options={"header": True})
    assert members(graph) == {"g": [0]}
    graph = graph.with_groups(
        write("h.csv", "a,b,c\nB,h,x\n"), column=["site-id=a", "site-groups=b"]
    )
    assert members(graph)["h"] == ["B"]
    assert [note for note in graph.notes if "of groups" in note] == [graph.notes[0]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--column demand-id=x", "options for reading demands need a file"),
        ("--demands d.csv --column route-id=x", "options for reading routes need a file"),
        ("--demands d.csv --column demand-volume=x", "no column 'x' .* it can name from, to"),
        (
            "--demands d.csv --demands-option column=route-id=1",
            "options for reading routes|no role",
        ),
        ("--demands d.csv --demands-option snap=1", "the names are sheet, header"),
        ("--demands d.csv --demands-option header=maybe", "needs yes or no"),
        ("--demands d.csv --demands-option sheet", "needs NAME=VALUE"),
        ("--column group-id=x", "the groups have none, unless --groups"),
        ("--groups g.csv --column group-links=x", "no column 'x' .* it can name group, link"),
        ("--groups g.csv --column site-groups=x", "no column 'x' .* it can name group, link"),
        ("--groups-option header=yes", "options for reading groups need a file"),
        ("--groups g.csv --groups-option h.csv:header=yes", "no file of groups h.csv"),
    ],
)
def test_an_option_that_cannot_act_is_refused(solve, options, message):
    write("d.csv", "from,to\nA,C\n"), write("g.csv", "group,link\ng,L1\n")
    assert re.search(message, solve(f"{NET} {options}", status=2))


@pytest.mark.parametrize(
    ("flag", "content"),
    [
        ("--demands", "from,to,Phase\nA,C,Live\nA,C,Live\nB,D,Planned\n"),
        ("--existing", "route,Phase\nA>B>C,Live\nB>A>D,Planned\n"),
        ("--existing", "name,hop,site,Phase\ns,1,A,Live\n,2,B,\n,3,C,\nt,1,B,Planned\n,2,A,\n"),
        ("--existing", '[{"route": "A>B>C", "Phase": "Live"}, {"route": "B>A", "Phase": "Off"}]'),
    ],
)
def test_rows_are_filtered_and_verify_sees_the_same(solve, flag, content):
    line = f"{NET} {flag} {write('side.txt', content)}"
    assert len(solve(line)) == 2
    assert f"{flag}-option" in solve.said
    assert solve(f"{line} {flag}-option where=Phase=Live") == [6]
    assert main(["verify", "net.csv", "out.h5"]) == 0


def test_each_file_of_groups_has_its_own_options(solve):
    write("g.csv", "group,link,Phase\ng,L1,Live\n,L3,\nh,L2,Old\n,L5,\n")
    write("h.csv", "x,y\nk,L4\n")
    line = f"{NET} --source A --sink C --srlg --groups g.csv --groups h.csv"
    advice = solve.advice(line)[0]
    assert solve(f"{line} {advice}") == [13]
    assert solve(f"{line} {advice} --groups-option g.csv:where=Phase=Live") == [11]
    assert main(["verify", "net.csv", "out.h5"]) == 0
    assert solve(f"{line} --column group-links=y --groups-option g.csv:where=Phase=Live") == [11]


def test_all_ranks_see_the_rows_that_the_options_give(solve, tmp_path):
    write("r.csv", "Weg,Phase\nA>B>C,Live\nB>A>D,Planned\n")
    line = f"{NET} --existing r.csv --column route-path=Weg --checkpoint saved"
    words = shlex.split(f"{line} --existing-option where=Phase=Live -o out.h5")
    run = launching.mpidsp(*words, ranks=2, cwd=tmp_path)
    assert "keeps 1 of the 2 rows" in run.stdout
    assert main(["verify", "net.csv", "out.h5"]) == 0


@pytest.mark.parametrize("keyword", ["demands", "existing"])
def test_a_checkpoint_resumes_only_with_the_same_rows(solve, keyword):
    write("r.csv", "from,to,via,Phase\nA,C,B,Live\nB,D,A,Live\nA,C,D,Old\n")
    graph = mpidsp.read_graph("net.csv", directed=False)
    live, old = (
        {keyword: "r.csv", f"{keyword}_options": {"where": f"Phase={phase}"}}
        for phase in ("Live", "Old")
    )
    stop_after(1, graph, "saved", **live)
    with pytest.raises(InputError, match=r"differs in: .*the sources and sinks"):
        mpidsp.solve(graph, checkpoint="saved", **old)
    result = mpidsp.solve(graph, checkpoint="saved", **live)
    assert result.cost.tolist() == [6, 6]
    assert "resumed from" in result.attributes["notes"]


def test_sheets_of_one_workbook_are_listed_once(solve):
    links = [line.split(",") for line in LINKS.split()]
    sheets = {"Links": links, "Demands": [["from", "to"], "AC"], "Notes": [["x"]]}
    write("plan.xlsx", book(**sheets, Ducts=[["duct", "links"], ["g", "L1;L3"]]))
    assert solve("plan.xlsx --undirected --srlg --groups plan.xlsx --demands plan.xlsx") == [11]
    roles = [(e.name, e.roles) for e in solve.account if e.table == "sheets"]
    assert dict(roles) == {
        "Links": ("links",),
        "Demands": ("demands",),
        "Notes": (),
        "Ducts": ("groups",),
    }
    assert len(roles) == 4
    assert re.findall(r"unused sheets.*?: (\w+)", solve.said) == ["Notes"]


@pytest.mark.parametrize(("flag", "sheet"), [("--demands", "Bedarf"), ("--existing", "Wege")])
def test_the_sheet_of_links_is_not_taken_for_another_table(solve, flag, sheet):
    links = [line.split(",") for line in LINKS.split()]
    write("plan.xlsx", book(Strecken=links, Bedarf=["AC"], Wege=[["A>B>C"]]))
    line = f"plan.xlsx --undirected {flag} plan.xlsx"
    advice = solve.advice(line)[0]
    assert "'Bedarf', 'Wege'" in solve.said
    assert solve(f"{line} {advice.replace('NAME', sheet)}") == [6]


@pytest.mark.parametrize("flag", ["demands", "existing", "groups"])
def test_a_sheet_that_serves_as_a_side_file_is_no_rival_of_the_links(solve, flag):
    links = [line.split(",")[:3] for line in LINKS.split()]
    rows = ["gBD" if flag == "groups" else "AC"]
    write("plan.xlsx", book(Eins=links, Zwei=rows, Drei=["AD"]))
    line = "plan.xlsx --undirected"
    solve(f"{line} --source A")
    assert re.findall(r"'(\w+)' also has two sites", solve.said) == ["Zwei", "Drei"]
    line += " --source A --column group-sites=2" if flag == "groups" else ""
    solve(f"{line} --{flag} plan.xlsx --{flag}-option sheet=Zwei")
    assert re.findall(r"'(\w+)' also has two sites", solve.said) == ["Drei"]


@pytest.mark.parametrize("how", ["--nodes sites.csv --site-where up=yes", "--alias site:B="])
def test_sites_that_were_left_out_take_their_rows_along(solve, how):
    write("sites.csv", "id,up\nA,yes\nB,no\nC,yes\nD,yes\n")
    write("d.csv", "id,from,to\nD1,A,B\nD2,A,C\n")
    assert solve(f"{NET} {how} --demands d.csv") == [13]
    assert solve.demands.name == ["D2"]
    assert "1 of the 2 demands are left out with their sites" in solve.said

    write("r.csv", "route,backup\nA>B>C,\nL1 L2,\nA>D>C,A>B>C\n")
    assert solve(f"{NET} {how} --existing r.csv") == [13]
    assert re.search(r"warning: .*a route .* not judged \(2 in all\), as at line 2", solve.said)
    assert re.search("warning: .*a present backup .* not judged .* line 4", solve.said)
    assert main(["convert", *f"{NET} copy.h5 {how}".split()]) == 0
    assert main(["verify", "net.csv", "out.h5"]) == main(["verify", "copy.h5", "out.h5"]) == 0
    write("r.csv", "route\nA>Z\n")
    assert main(["verify", "net.csv", "out.h5"]) == 1

    write("g.csv", "group,members\ng,B;L1;A-B;L3\nh,L5\n")
    assert solve(f"{NET} {how} --groups g.csv --srlg --source A --sink C") == [13]
    assert "3 of the members are left out" in solve.said


def test_a_link_that_lost_its_id_does_not_slip_out_of_its_group(solve):
    line = f"{NET} --alias link:L1= --source A --sink C --srlg --groups g.csv"
    write("g.csv", "group,link\ng,L1\ng,L3\n")
    assert solve(f"{line} {solve.advice(line)[0].replace('NAME', '#0')}") == [11]


def test_other_demands_replace_those_of_a_converted_graph_in_the_account(solve):
    write("d.csv", "from,to,Phase\nA,C,Live\n")
    assert main(f"convert {NET} net.h5 --demands d.csv".split()) == 0
    solve("net.h5 --demands " + write("e.csv", "from,to\nA,B\n"))
    assert [entry.name for entry in solve.account if entry.table == "demands"] == ["from", "to"]


def test_aliases_reach_every_side_file(solve):
    write("d.csv", "from,to\nA,Cee\n")
    advice = solve.advice(f"{NET} --demands d.csv")[0].replace("NAME", "C")
    assert solve(f"{NET} --demands d.csv {advice}") == [6]
    write("r.csv", "route\nL1 L2\n")
    assert solve(f"{NET} --existing r.csv --alias link:L1=first") == [6]
    write("r.csv", "route\nA > B > C\n")
    assert solve(f"{NET} --existing r.csv --alias site:B=C") == [5]
    write("r.csv", "name,Nr,link,Art\ns,1,L5,Arbeit\ns,1,L1,Ersatz\ns,2,L2,Ersatz\n")
    line = f"{NET} --existing r.csv --column route-role=Art --column route-order=Nr"
    assert "role:Arbeit=backup" in solve.advice(line)[0]
    assert solve(f"{line} --alias role:Arbeit=working --alias role:Ersatz=backup") == [11]


@pytest.mark.parametrize(
    ("names", "doubt"),
    [(("GC-01", "GC01"), "differ only in punctuation"), (("D1", "D1 / D2"), "holds the name")],
)
def test_names_in_a_file_of_groups_are_checked(solve, names, doubt):
    write("g.csv", "group,link\n{},L1\n{},L3\n".format(*names))
    line = f"{NET} --source A --sink C --srlg --groups g.csv"
    assert solve(line) == [6]
    warning = next(each for each in solve.said.splitlines() if doubt in each)
    for advice in OPTION.findall(warning):
        assert solve(f"{line} {advice}") == [11]


def test_attributes_of_other_formats_and_of_objects(solve):
    solve(f"{write('net.txt', SNDLIB)} --demands net.txt")
    assert "max_path_length" in unused(solve.account, "demands")
    request = {"request-id": "7", "source": "A", "destination": "C", "bidirectional": True}
    write("d.json", json.dumps({"path-request": [request], "synchronization": []}))
    solve(f"{NET} --demands d.json")
    assert unused(solve.account, "demands").keys() == {"bidirectional", "synchronization"}

    write("g.json", '{"g": {"links": ["L1"], "owner": "x", "Knoten": ["D"]}}')
    line = f"{NET} --source A --sink C --srlg --groups g.json"
    assert solve(line) == [6]
    assert unused(solve.account, "groups").keys() == {"owner", "Knoten"}
    warning = next(each for each in solve.said.splitlines() if "not read as members" in each)
    assert solve(f"{line} {OPTION.findall(warning)[0]}") == [11]


def table(header, rows):
    return "".join(",".join(row) + "\n" for row in [header, *rows])


SAMPLES = [
    (
        "demands",
        "demand-id:id demand-source:from demand-sink:to demand-volume:Gbps",
        "D1,A,C,10 D2,B,D,4",
    ),
    ("existing", "route-id:name route-path:route route-backup:backup", "s,A>B>C,L5 t,L3,"),
    ("existing", "route-source:from route-sink:to route-via:via", "A,C,B C,A,D"),
    (
        "existing",
        "route-id:name route-order:seq route-links:link route-role:role",
        "s,2,L2,working s,1,L1,working s,1,L5,backup",
    ),
    ("groups", "group-id:group group-links:links group-sites:sites", "g,L1;L3, h,L5,B"),
    ("groups", "group-tail:from group-head:to group-id:srlg", "A,B,g;h A,D,g"),
    ("groups", "group-id:group group-kind:type group-members:member", "g,link,L1 g,node,D"),
]


def outcome(keyword, given, column=None):
    """The rows, and the columns that were not used."""
    if keyword == "groups":
        graph = mpidsp.read_graph("net.csv", directed=False, groups=given, column=column)
        return members(graph), unused(graph.account, "groups"), "\n".join(graph.notes)
    graph = mpidsp.read_graph("net.csv", directed=False)
    result = mpidsp.solve(graph, **{keyword: given}, column=column)
    entries = account.from_json(result.attributes["account"])
    solved = [name for name in result.datasets if not name.startswith(("timings", "traffic/own_"))]
    asked = {name: result.datasets[name].tolist() for name in solved}
    subject = "routes" if keyword == "existing" else keyword
    return repr(asked), unused(entries, subject), result.attributes["notes"]


@pytest.mark.parametrize("form", ["text", "frame"])
@pytest.mark.parametrize(("keyword", "columns", "cells"), SAMPLES)
def test_any_column_is_reported_and_any_title_can_have_a_role(solve, form, keyword, columns, cells):
    def given(header, rows):
        if form == "frame":
            return pytest.importorskip("pandas").DataFrame(rows, columns=header)
        return write("side.csv", table(header, rows))

    def word():
        return "".join(chance.choices(string.ascii_letters + "äßłж語", k=chance.randint(5, 9)))

    chance = random.Random(columns)
    roles, header = zip(*(each.split(":") for each in columns.split()), strict=True)
    rows = [row.split(",") for row in cells.split()]
    expected, others, _ = outcome(keyword, given(header, rows))
    assert not others
    for _ in range(3):
        title, value, at = word(), word(), chance.randint(0, len(header))
        wider = [[*row[:at], value, *row[at:]] for row in rows]
        found, others, notes = outcome(keyword, given([*header[:at], title, *header[at:]], wider))
        assert found == expected
        assert {name: entry.values for name, entry in others.items()} == {
            title: ((value, len(rows)),)
        }
        assert f"{title}: {value} {len(rows)}" in notes

        titles = [
            own if role == "demand-volume" else word()
            for role, own in zip(roles, header, strict=True)
        ]
        order = chance.sample(range(len(titles)), len(titles))
        mixed = [[row[c] for c in order] for row in [titles, *rows]]
        column = dict(zip(roles, titles, strict=True))
        assert outcome(keyword, given(mixed[0], mixed[1:]), column)[:2] == (expected, {})
