"""Files that a release wrote still open, whole. The files in stored/ are never written again."""

import shutil
from math import inf

import pytest

import mpidsp
from mpidsp.verify import verify_result
from tests.launching import ROOT
from tests.oracle import answer

STORED = ROOT / "tests/stored"


@pytest.fixture
def graph():
    return mpidsp.read_graph(STORED / "graph-1.h5")


def ducts():
    return mpidsp.read_graph(ROOT / "docs/examples/ducts.csv", directed=False)


def test_graph_version_1(graph):
    assert list(graph.vertices.name) == ["Genève", "Bern", "Basel", "Zürich", "Chur"]
    assert graph.links.tail.tolist() == [0, 1, 2, 0, 1, 3]
    assert graph.links.head.tolist() == [1, 2, 3, 2, 3, 4]
    assert graph.links.cost.tolist() == [1.5, 1, 1.25, 3, 4, 2]
    assert not graph.directed and graph.cost_name == "km"


def test_graph_version_2():
    graph = mpidsp.read_graph(STORED / "graph-2.h5")
    assert graph.links.ids().tolist() == [0, 2, 3, 4]
    assert graph.links.reverse.tolist() == [5, 2, 4, 1]
    assert [graph.details.name[edge] for edge in (0, 2, 3, 4)] == ["ab|ba", "bc", "ac", "cd"]
    assert graph.details.lines.line(3).tolist() == [[0, 0], [0.5, -1], [2, 0]]
    assert graph.details.groups.edges.tolist() == [[0, 0], [0, 3]]
    assert graph.demand_details.volume.tolist() == [10, 2.5, 40]
    assert graph.warnings[0] == "a doubt"
    with pytest.warns(mpidsp.InputWarning):
        there, back = (mpidsp.solve(graph, *ends).cost[0] for ends in ("ac", "ca"))
    assert (there, back) == (1 + 2 + 4, 5 + 2 + 4)


@pytest.mark.parametrize("name", ["graph-1-two-way.h5", "graph-3.h5"])
def test_graphs_with_a_two_way_link(name):
    graph = mpidsp.read_graph(STORED / name)
    assert graph.links.ids().tolist() == [1, 2, 3, 4, 5, 6]
    assert graph.link_table.twin([1, 2, 6]).tolist() == [1, 6, 2]
    result = mpidsp.solve(graph, existing=[["S", "A", "B", "T"]])
    assert result.status.tolist() == ["cannot be protected"] and result.best_cost == 4


def test_graph_version_4_with_limits_of_demands():
    result = mpidsp.solve(mpidsp.read_graph(STORED / "graph-4.h5"), demands=True)
    assert [limit.name for limit in result.question.limit] == ["latency_ms", "hops"]
    assert result.limit.tolist() == [[5.5, inf], [10, 2], [inf, inf]]
    assert [result.pair(route=name).cost for name in ("bulk", "gold", "rush")] == [3, 7, inf]


@pytest.mark.parametrize(("form", "rows"), [("full", 4), ("compact", 20)])
def test_result_version_1(graph, form, rows):
    with mpidsp.open_result(STORED / f"result-1-{form}.h5") as result:
        assert result.attributes["paths"] == form
        assert result.cost[:4].tolist() == [5.5, 5.5, 9.75, inf]
        pair = result.pair("Zürich", "Genève")
        assert pair.names == [["Genève", "Basel", "Zürich"], ["Genève", "Bern", "Zürich"]]
        assert result.pair("Chur", "Genève").cuts[-1].edge == 5
        report = verify_result(graph, result, all_rows=True)
        assert report.ok and report.proved == rows


def test_result_version_2_with_hubs():
    with mpidsp.open_result(STORED / "result-2-hubs.h5") as result:
        assert result.attributes["version"] == 2 and result.question.hubs == (1, 3)
        assert result.exclusions.edges.tolist() == [4]
        assert result.pair("E").names == [["B", "E"], ["D", "E"]]
        assert result.proven.all() and result.bound.tolist() == [4, 8, 4, inf]
        assert result.protection("F").unavoidable == ["river"]


def test_result_version_2_with_routes_in_service():
    with mpidsp.open_result(STORED / "result-2-existing.h5") as result:
        ((pair, protection),) = result.explained()
        assert pair.names == [["A", "C", "E"], ["A", "D", "E"]] and pair.cost == 9
        assert (protection.name, protection.best_cost) == ("gold", 8) and len(protection) == 9
        assert protection.present == ([0, 1, 4], ["A", "B", "E"], [0, 3], 2, [], [], ["duct"])
        assert result.status.tolist() == ["can be protected"]
        assert result.service(0) == ("gold", ([0, 1, 4], [0, 3]))
        assert verify_result(ducts(), result).ok


def test_result_version_3():
    with pytest.warns(mpidsp.InputWarning, match="1 share a risk group"):
        result = mpidsp.open_result(STORED / "result-3-outage.h5")
    with result:
        assert result.attributes["version"] == 3 and result.best_proven.all()
        assert result.status.tolist() == ["can be protected", "protected today", "broken"]
        assert result.best_cost.tolist() == [8, 8, inf]
        assert result.to_pandas().broken_at.tolist() == [[], [], ["L7"]]
        assert verify_result(ducts(), result).ok


def test_result_version_4():
    with mpidsp.open_result(STORED / "result-4.h5") as result:
        assert result.attributes["version"] == 4 and result.cost.tolist() == [inf, inf, 6, inf]
        assert result.pair(3).edges == [[2**40, 2**40 + 2], [2**40 + 1, 2**40 + 3]]
        assert result.pair(4).cuts == [(3, 4, 2**40 + 4)]


def test_result_version_5():
    graph = mpidsp.read_graph(ROOT / "tests/report/slow_links.csv", directed=False, cost="km")
    with mpidsp.open_result(STORED / "result-5.h5") as result:
        assert result.attributes["version"] == 5 and result.question.shortest_first
        assert result.question.limit == (("Delay (ms)", 12, "ms"), ("km", 10, "km"))
        assert result.status.tolist() == ["protected", "too few paths", *["beyond limits"] * 2]
        assert result.sums[:2].tolist() == [[[1, 1], [3, 2]], [[5, 2], [inf, inf]]]
        assert result.protection("E").least == {"Delay (ms)": 14.2, "km": 3}
        assert verify_result(graph, result).ok


def test_checkpoint_version_1(graph, tmp_path):
    """It holds the closure of G and the first source's rows."""
    options = {"source": ["Genève", "Chur"], "engine": "summa"}
    folder = shutil.copytree(STORED / "checkpoint-1", tmp_path / "saved")
    resumed = mpidsp.solve(graph, checkpoint=folder, **options)
    assert "resumed from" in resumed.attributes["notes"]
    assert answer(resumed) == answer(mpidsp.solve(graph, **options))


def test_checkpoint_version_1_keeps_its_engine_and_its_paths(graph, tmp_path, monkeypatch):
    monkeypatch.setattr("mpidsp.engines.matrix.engines.QUICK_APSP_UPDATES", 0)
    monkeypatch.setattr("mpidsp.job.plan.HUGE_PATHS", 0)
    monkeypatch.setattr("mpidsp.job.plan.BYTES_PER_TREE_VERTEX", 0)
    folder = shutil.copytree(STORED / "checkpoint-1", tmp_path / "saved")
    sources = ["Genève", "Chur"]
    resumed, anew = (mpidsp.solve(graph, sources, checkpoint=at) for at in (folder, None))
    assert "resumed from" in resumed.attributes["notes"]
    assert (resumed.attributes["engine"], resumed.is_compact) == ("summa", False)
    assert (anew.attributes["engine"], anew.is_compact) == ("frontier", True)


def test_checkpoint_version_1_with_routes(tmp_path):
    """It holds the first row, without the column `best_proven`."""
    options = {"existing": [["A", "C", "E"], ["B", "E", "D"], ["D", "A", "C"]], "srlg": True}
    folder = shutil.copytree(STORED / "checkpoint-1-routes", tmp_path / "saved")
    resumed, anew = (mpidsp.solve(ducts(), checkpoint=at, **options) for at in (folder, None))
    assert list(resumed.explained()) == list(anew.explained())
    assert resumed.best_proven.tolist() == [False, True, True] and anew.best_proven.all()
