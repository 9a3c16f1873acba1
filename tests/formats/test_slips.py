"""Slips in a planner's table that could give a false backup are told, and the advice works."""

from tests.formats.helpers import put, read, said

RING = "from,to,km\nPassau,Regensburg,1\nRegensburg,Hof,1\nHof,Passau,1\n"


def test_a_site_that_its_table_lacks(tmp_path):
    options = {"nodes": put(tmp_path, "name,hut\nPassau,a\nRegensburg,b\nHof,c\n", "n.csv")}
    options["directed"] = False
    graph = read(tmp_path, RING + "Hof,Ulm,1\n", **options)
    assert "but not 'Ulm'" in said(graph) and not graph.warnings
    text = RING + "Regensbrug,Hof,2\n"
    [warning] = read(tmp_path, text, **options).warnings
    assert "alias='site:Regensbrug=Regensburg'" in warning
    graph = read(tmp_path, text, alias="site:Regensbrug=Regensburg", **options)
    assert (graph.n, graph.warnings) == (3, ())


def test_a_transit_column_that_bars_no_site(tmp_path):
    nodes = put(tmp_path, "name,closed\nPassau,x\nRegensburg,\nHof,\n", "n.csv")
    options = {"nodes": nodes, "column": "site-transit=closed", "directed": False}
    [warning] = read(tmp_path, RING, **options).warnings
    for alias, transit in (("transit:x=no", [0, 1, 1]), ("transit:=no", [1, 0, 0])):
        graph = read(tmp_path, RING, alias=alias, **options)
        assert f"alias={alias!r}" in warning
        assert (graph.vertices.transit.tolist(), graph.warnings) == (transit, ())


def test_a_row_that_is_entered_again_under_the_next_number(tmp_path):
    text = "No.,from,to,km\n1,oak,elm,5\n2,elm,ash,5\n3,oak,elm,5\n"
    assert "line 4 repeats line 2" in read(tmp_path, text, directed=False).warnings[0]
    assert len(read(tmp_path, text, directed=False, merge_repeats=True).links) == 2
    graph = read(tmp_path, text.replace("No.", "id"), directed=False, merge_repeats=True)
    assert (len(graph.links), graph.warnings) == (3, ())
    assert "finds no rows that are identical" in said(graph)


def test_a_doubled_letter_in_a_group(tmp_path):
    text = "from,to,km,duct\nHale,Halle,1,Tunel A\nHalle,Ulm,1,{}\n"
    [warning] = read(tmp_path, text.format("Tunnel A"), directed=False).warnings
    assert "'Tunel A' and 'Tunnel A'" in warning
    assert not read(tmp_path, text.format("Tunel AA"), directed=False).warnings


def test_a_numbered_group_of_sites_beside_two_columns_of_links(tmp_path):
    text = "from,to,km,srlg,duct\noak,elm,1,7,8\nelm,ash,1,8,9\n"
    options = {"nodes": put(tmp_path, "name,srlg\nash,7\n", "n.csv"), "directed": False}
    [warning] = read(tmp_path, text, **options).warnings
    assert "alias='group:srlg 7=7'" in warning
    graph = read(tmp_path, text, alias="group:srlg 7=7", **options)
    assert sorted(graph.details.groups.name) == ["7", "duct 8", "duct 9", "srlg 8"]
    assert not graph.warnings


def test_a_transit_column_that_bars_most_sites(tmp_path):
    nodes = put(tmp_path, "name,closed\nPassau,yes\nRegensburg,no\nHof,no\n", "n.csv")
    options = {"nodes": nodes, "column": "site-transit=closed", "directed": False}
    [warning] = read(tmp_path, RING, **options).warnings
    turned = ["transit:yes=no", "transit:no=yes"]
    for aliases, transit in ((turned, [0, 1, 1]), (["transit:no=no"], [1, 0, 0])):
        graph = read(tmp_path, RING, alias=aliases, **options)
        assert all(f"alias={alias!r}" in warning for alias in aliases)
        assert (graph.vertices.transit.tolist(), graph.warnings) == (transit, ())


def test_a_site_that_its_table_spells_otherwise(tmp_path):
    nodes = put(tmp_path, "name,srlg\nPassau,a\nRegensbg.,b\nHof,b\n", "n.csv")
    [warning] = read(tmp_path, RING, nodes=nodes, directed=False).warnings
    assert "alias='site:Regensbg.=Regensburg'" in warning
    graph = read(tmp_path, RING, nodes=nodes, directed=False, alias="site:Regensbg.=Regensburg")
    assert (len(graph.details.groups.vertices), graph.warnings) == (3, ())
