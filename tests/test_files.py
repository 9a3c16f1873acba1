"""Planners' files in which something was once dropped, or one thing went by two names."""

import re
import shlex
import shutil
from math import inf

import pytest

import mpidsp
from mpidsp.cli.main import main
from tests.launching import ROOT
from tests.report.commands import change, command

OE, UA = "--source oak --sink elm", "--undirected --source A"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "tests/files", tmp_path / "files"))


def printed(line):
    status, text = command(*shlex.split(line))
    assert status == 0, text
    return text


def costs(line):
    """Of a result that `verify` accepts."""
    printed(f"{line} -o r.h5")
    assert "OK" in printed(f"verify {line.split()[0]} r.h5 --all")
    with mpidsp.open_result("r.h5") as result:
        return result.cost.tolist()


def advice(text, flag):
    """The first use of that option in a message, ready to paste."""
    return re.search(rf"{flag} ('[^']*'|[^\s,;)]+)", text)[0]


def write(name, text):
    with open(name, "w", encoding="utf-8") as file:
        file.write(text)


@pytest.mark.parametrize(
    "graph", ["pop-links.csv --undirected --nodes pop-nodes.csv", "pop.graphml"]
)
def test_sites_have_risk_groups(graph):
    assert costs(f"{graph} --srlg {OE}") == [12]
    printed(f"convert {graph} g.h5")
    assert costs(f"g.h5 --srlg {OE}") == [12]


@pytest.mark.parametrize(
    ("line", "said", "before", "after"),
    [
        (f"phase.csv {UA}", "Phase: Live 2, Planned 1", [3, 3], [inf, inf]),
        (f"maintenance.csv --undirected {OE}", "under_maintenance: false 4, true 1", [3], [7]),
    ],
)
def test_an_unused_column_is_shown_with_an_option_that_acts_on_it(line, said, before, after):
    text = printed(line)
    assert said in text and "warning" not in text
    assert costs(line) == before
    assert costs(f"{line} {advice(text, '--where')}") == after


def test_two_rows_with_one_id_and_the_same_ends_are_one_link():
    text = printed(f"same-id.csv {UA}")
    assert re.search("warning: .*'L1'", text) and costs(f"same-id.csv {UA}") == [inf]
    assert costs(f"same-id.csv {UA} --column id=") == [24.4]


def test_a_repeated_row_does_not_price_the_other_direction():
    write("g.csv", "id,from,to,km\nL1,A,B,5\nL1,B,A,1\nL1,B,A,1\nL2,A,B,3\nL2,B,A,3\n")
    assert costs(f"g.csv {UA}") == costs(f"g.csv {UA} --merge-repeats") == [8]


def test_a_misspelt_site_passes_the_filter_as_the_site_that_it_stands_for():
    write("g.csv", "from,to,km\nA,B,1\nA,Bee,2\n")
    write("n.csv", "id,Phase\nA,1\nB,1\n")
    assert costs(f"g.csv {UA} --nodes n.csv --site-where Phase=1 --alias site:Bee=B") == [3]


def test_a_column_of_groups_may_also_filter():
    assert costs(f"duct-tbc.csv {UA} --srlg --where duct!=D9") == [inf, inf]


@pytest.mark.parametrize("flag", ["", ",twoway"])
def test_a_few_opposite_rows_are_one_link_if_the_user_says_so(flag):
    rows = "A,B,1", "B,A,2", "B,C,1", "C,D,1", "D,E,1"
    write("g.csv", f"from,to,km{flag}\n" + "".join(f"{r}{flag and ',yes'}\n" for r in rows))
    line = f"g.csv {UA} --sink B"
    assert "--merge-opposites" in printed(line) and costs(line) == [3]
    line += " --merge-opposites"
    assert "warning" not in printed(line) and costs(line) == [inf]
    graph = mpidsp.Graph.from_edges([0, 1, 1], [1, 0, 2], directed=False, merge_opposites=True)
    assert len(graph.links) == 2 and not graph.warnings
    with pytest.raises(mpidsp.InputError, match="needs directed=False"):
        mpidsp.Graph.from_edges([0, 1], [1, 0], merge_opposites=True)


def test_a_graph_without_groups_names_its_unused_columns():
    assert "one of the unused columns (Phase)" in printed(f"phase.csv {UA} --srlg")


def test_opposite_rows_with_different_ids_bring_a_warning():
    line = "two-carriers.csv --undirected --source Oak --sink Elm"
    assert re.search("warning: .*'C-101' and 'C-102'.*--keep-both-ways", printed(line))
    assert costs(f"{line} --keep-both-ways") == [840]


@pytest.mark.parametrize(
    ("name", "doubt", "flag", "before", "after"),
    [
        ("duct-slash.csv", "'D1 / D2'", "--group-separator", 3, inf),
        ("duct-spelling.csv", "'GC-01' and 'GC01'", "--alias", 3, inf),
        ("duct-tbc.csv", "'TBC'", "--alias", inf, 3),
    ],
)
def test_the_names_of_groups_are_checked(name, doubt, flag, before, after):
    line = f"{name} {UA} --srlg"
    text = printed(line)
    assert re.search(f"warning: .*{doubt}", text) and costs(line) == [before] * 2
    line += f" {advice(text, flag)}"
    assert "warning" not in printed(line) and costs(line) == [after] * 2


@pytest.mark.parametrize(
    ("one", "other", "flag"),
    [
        ("D1", "D1\u3001D2", "--group-separator"),
        ("D1", "D2\uff0cD1", "--group-separator"),
        ("D1", "D1 * D2", "--group-separator"),
        ("D1", "D1-D3", "--group-separator"),
        ("D1", "D1 (shared)", "--alias"),
        ("7", "007", "--alias"),
        ("Brücke", "Bruecke", "--alias"),
        ("Brücke", "Brucke", "--alias"),
        ("C1", "\u04211", "--alias"),
    ],
)
def test_other_ways_to_misspell_a_group(one, other, flag):
    write("g.csv", f"from,to,duct\nA,B,{one}\nA,C,{other}\nB,C,D3\n")
    line = f"g.csv {UA} --srlg --sink B"
    assert costs(line) == [3] and costs(f"{line} {advice(printed(line), flag)}") == [inf]


def test_names_that_are_merely_alike_are_quiet():
    names = ["1", "2", "1-2", "1.05", "1.5", "D1", "D10", "D1-north", "duct-7", "duct-70", "7"]
    write("g.csv", "from,to,duct\n" + "".join(f"A,v{i},{name}\n" for i, name in enumerate(names)))
    assert "warning" not in printed("check g.csv --undirected")


def test_the_ids_of_links_are_checked():
    write("g.csv", "id,from,to,km\nL-1,A,B,1\nL1,A,B,2\n")
    text = printed(f"g.csv {UA}")
    assert re.search("warning: .*'L-1' and 'L1'", text)
    assert costs(f"g.csv {UA} {advice(text, '--alias')}") == [inf]


def test_sites_have_a_filter_and_a_transit_flag():
    write("n.csv", "Ort,Phase,Durchgang\noak,1,ja\nelm,1,ja\nfir,1,ja\nash1,2,ja\nash2,1,nein\n")
    line = f"pop-links.csv --undirected --nodes n.csv {OE}"
    assert "Phase: '1' 4, '2' 1; Durchgang: ja 4, nein 1" in printed(line) and costs(line) == [4]
    assert costs(f"{line} --site-where Phase=1") == [12]
    assert costs(f"{line} --column site-transit=Durchgang") == [12]
    assert costs(f"{line} --column site-transit=3 --site-where Phase=1") == [inf]
    text = printed("check pop-links.csv --nodes n.csv --column site-transit=3")
    assert "Sites not for transit, 1: ash2" in text
    status, text = command(*f"{line} --site-where Phase=1 --sink ash1".split())
    assert status == 2 and "'ash1' is left out" in text


def test_every_role_of_links_can_be_named():
    write("g.csv", "λ,β,ξ,δ,ε,ζ,η\nL1,A,B,1,5,↔,x\nL2,A,C,1,5,↔,x\nL3,C,B,1,5,↔,\nL4,A,B,7,5,→,\n")
    roles = "id", "tail", "head", "cost", "reverse-cost", "direction", "groups"
    for names in "λβξδεζη", "1234567":
        named = " ".join(f"--column {r}={name}" for r, name in zip(roles, names, strict=True))
        assert costs(f"g.csv {named} --source A --sink B --srlg") == [8]
        assert costs(f"g.csv {named} --source B --sink A") == [15]
        with mpidsp.open_result("r.h5") as result:
            assert [entry.roles for entry in result.account] == [(role,) for role in roles]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--column colour=km", "the roles are tail, head"),
        ("--column groups=duct", "no column 'duct'"),
        ("--column site-groups=km", "the sites have none"),
        ("--site-where Phase=Live", "no column 'Phase' for --site-where"),
        ("--column id=1 --id-column km", "name different columns"),
        ("--alias site:Z=A", "'Z'"),
        ("--alias A=B", "KIND:OLD=NEW"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(options, cause):
    status, text = command("check", "phase.csv", *options.split())
    assert status == 2 and cause in text


def test_check_gives_the_whole_account_and_writes_nothing(tmp_path):
    write("g.csv", "id,from,to,km,Phase,Owner\nL1,A,B,1,1,us\nL2,B,C,1,2,us\nL3,C,D,1,1,them\n")
    before = set(tmp_path.rglob("*"))
    text = " ".join(printed("check g.csv --undirected --where Phase=1").split())
    assert "id id from tail to head km cost Phase filter Owner unused us 1, them 1" in text
    assert "Rows left out, 1 of 3: L2 (B - C)" in text
    assert "Connected parts: 2 2 sites: A, B 2 sites: C, D" in text
    assert text.endswith("No doubts were raised.") and set(tmp_path.rglob("*")) == before
    assert "warning: 'TBC'" in printed("check duct-tbc.csv --undirected")


@pytest.mark.parametrize("line", ["check latency-cap.csv", "convert latency-cap.csv g.h5"])
def test_the_account_takes_in_the_demands(line):
    assert "via" in printed(f"{line} --undirected --demands capped-demand.csv")


def test_an_unknown_source_comes_with_the_doubts_about_the_reading():
    status, text = command("duct-tbc.csv", "--undirected", "--source", "Z")
    assert status == 2 and re.search(r"unknown source 'Z'.*\s+warning: 'TBC'", text)


def test_the_help_shows_a_percent_sign(capsys):
    with pytest.raises(SystemExit):
        main(["check", "--help"])
    assert "start with # or % are comments" in " ".join(capsys.readouterr().out.split())


def test_check_finds_the_parts_of_a_matrix():
    write("m.csv", ",a,b,c\na,0,1,inf\nb,1,0,inf\nc,inf,inf,0\n")
    assert "Connected parts: 2\n  2 sites: a, b\n  1 site: c" in printed("check m.csv")


def test_the_result_and_the_workbook_keep_the_account():
    from python_calamine import CalamineWorkbook

    printed("convert phase.csv g.h5 --undirected")
    for graph in "g.h5", "phase.csv --undirected":
        printed(f"{graph} -o r.h5")
        with mpidsp.open_result("r.h5") as result:
            (unused,) = (entry for entry in result.account if not entry.roles)
        assert (unused.name, unused.values) == ("Phase", (("Live", 2), ("Planned", 1)))
    printed("export r.h5 r.xlsx")
    summary = CalamineWorkbook.from_path("r.xlsx").get_sheet_by_name("Summary").to_python()
    assert "Phase: Live 2, Planned 1" in str(summary)
    change("r.h5", "account", "[1]")
    assert "'account' is damaged" in command("export", "r.h5", "r.xlsx")[1]
