"""The sentences that a planner reads in the page and the workbook."""

import pytest

import mpidsp
from mpidsp.report import plain_words
from mpidsp.report.overview import Overview
from mpidsp.report.rows import described
from tests.launching import ROOT
from tests.report.commands import command

DUCTS = ROOT / "docs/examples/ducts.csv"


def said(graph, *arguments, **options):
    """The verdict, the question, and why the last row is exposed."""
    result = mpidsp.solve(graph, *arguments, **options)
    overview = Overview(result, result.select())
    *_, row = described(result, overview.runs)
    why = " ".join(plain_words.why_exposed(row))
    return plain_words.verdict(overview), plain_words.meaning_of_protected(overview), why


@pytest.mark.parametrize(
    "options, why",
    [
        ({}, ""),
        ({"srlg": True}, "Every route depends on risk group river."),
        ({"k": 4}, "The network has only 2 separate routes to it."),
        ({"avoid": ["F"]}, "The site itself is out of service."),
        ({"limit": "hops=1"}, "No route is within 1 hop; the least is 2."),
        (
            {"srlg": True, "allow_shared": True},
            "Every route depends on risk group river. Its routes share risk group river.",
        ),
    ],
)
def test_why_a_site_is_exposed(options, why):
    graph = mpidsp.read_graph(DUCTS, directed=False)
    verdict, _, found = said(graph, "A", sinks=["F"], **options)
    exposed = "0 of 1 site is protected, and 1 is exposed"
    assert (verdict, found) == (exposed if why else "1 of 1 site is protected", why)


def test_groups_of_which_any_two_routes_share_one():
    graph = mpidsp.Graph.from_edges([0, 0, 0], [1, 1, 1], [1, 1, 1], directed=False)
    graph = graph.with_groups({"x": [0, 1], "y": [1, 2], "z": [0, 2]})
    _, question, why = said(graph, srlg=True, disjoint="vertex")
    assert question.endswith("two routes from 0 that share no link, site or risk group.")
    assert why == "Any two separate routes would share at least one of the risk groups x, y, z."


def test_filters_are_told_also_after_a_conversion(tmp_path):
    links, sites, demands = (tmp_path / f"{name}.csv" for name in ("links", "sites", "demands"))
    links.write_text("from,to,km,Phase\na,b,1,Live\nb,c,1,Built\na,c,1,Planned\nc,d,1,Live\n")
    sites.write_text("id,Kind\na,core\nb,core\nc,core\nd,shop\n")
    demands.write_text("from,to,Tier\na,b,1\na,c,2\n")
    where = "--where", "Phase=Live", "--where", "km<=5", "--where", "Phase=Built"
    site_where = "--nodes", sites, "--site-where", "Kind!=shop"
    assert command("convert", links, tmp_path / "g.h5", *where, *site_where)[0] == 0
    rows = {"demands": demands, "demands_options": {"where": "Tier=1"}}
    result = mpidsp.solve(mpidsp.read_graph(tmp_path / "g.h5"), avoid=["c"], **rows)
    assert command("convert", links, tmp_path / "g.h5", "--where", "Phase=Live")[0] == 0
    assert plain_words.left_out(result) == [
        "Only links where Phase is “Live” or “Built” and km is at most “5” are included.",
        "Only sites where Kind is not “shop” are included.",
        "Only demands where Tier is “1” are included.",
        "Taken out of service for this study: sites c.",
    ]
