"""Ids, drawn routes, groups, demands and warnings, from the graph file to every answer."""

import csv
import json
import warnings

import h5py
import numpy as np
import pytest

import mpidsp
from mpidsp.report.courses import Courses
from mpidsp.report.failures import Failures
from mpidsp.report.positions import Places
from tests.report.commands import change, command, solved

pytestmark = pytest.mark.filterwarnings("ignore::mpidsp.InputWarning")

DOUBT = "when the file was converted: a doubt"
PLAN = {
    "vertices/name": ["a", "b", "c", "d, e"],
    "vertices/x": [0, 1, 2, 3],
    "vertices/y": [0, 1, 0, 0],
    "edges/tail": [0, 1, 1, 0, 2],
    "edges/head": [1, 0, 2, 2, 3],
    "edges/cost": [1, 5, 2, 4, 1],
    "edges/owner": ["us", "us", "us", "them", "us"],
    "links/name": ["ab", "ba", "bc", "ac", "cd"],
    "links/offsets": [0, 0, 0, 0, 3, 3],
    "links/points": [[0, 0], [0.5, -1], [2, 0]],
    "groups/name": ["duct", "hut"],
    "groups/edges": [[0, 1], [0, 3]],
    "groups/vertices": [[1, 1]],
    "demands": [[2, 0], [0, 3], [0, 3]],
    "traffic/name": ["D1", "=D2", "D3"],
    "traffic/volume": [10, 2.5, 40],
    "traffic/volume_name": "Gbps",
}


def write(path, datasets=PLAN, **attributes):
    with h5py.File(path, "w") as file:
        file.update({name: values for name, values in datasets.items() if values is not None})
        file.attrs.update(attributes)
    return path


@pytest.fixture
def plan(tmp_path):
    return write(tmp_path / "plan.h5", directed=True, warnings="a doubt")


@pytest.fixture(params=["full", "compact"])
def result(tmp_path, plan, request):
    graph = mpidsp.read_graph(plan, directed=False)
    return solved(tmp_path, graph, demands=True, paths=request.param)


def test_show(result):
    table = [line.split() for line in command("show", result)[1].splitlines()]
    assert ["edge", "cd", "(c", "-", "d,", "e)", "1", "42.5"] in table
    assert any(" ".join(line).endswith("42.5 =D2, D3 too few paths only 1 path") for line in table)
    status, text = command("show", result, "--sink", "a", "--sink", "d, e")
    assert status == 0 and text.count("a doubt") == 1
    assert "c > b > a\n  links: bc, ab|ba\n  risk groups: hut, duct\n" in text
    assert "The paths share these risk groups: duct" in text
    assert "demand  Gbps\n=D2      2.5\nD3        40\n" in text


def test_exports(result, tmp_path):
    for kind in ("csv", "json", "geojson"):
        status, text = command("export", result, tmp_path / f"out.{kind}")
        assert status == 0 and text.count(f"warning: {DOUBT}") == 1
    exposed, protected = csv.DictReader((tmp_path / "out.csv").read_text().splitlines())
    assert list(exposed)[14:16] == ["cuts", "path_1_links"]
    assert (exposed["cut_links"], exposed["demands"]) == ("cd", "'=D2; D3")
    assert (exposed["demand_volumes"], exposed["volume"]) == ("2.5; 40", "42.5")
    assert (protected["path_1_links"], protected["shared_groups"]) == ("ac", "duct")
    document = json.loads((tmp_path / "out.json").read_text())
    assert list(document)[-3:] == ["pairs", "volume_name", "warnings"]
    assert document["pairs"][1]["demands"] == [{"id": "D1", "volume": 10}]
    atlas = json.loads((tmp_path / "out.geojson").read_text())
    _, against_the_line, _, cut = atlas["features"]
    assert against_the_line["geometry"]["coordinates"] == [[2, 0], [0.5, -1], [0, 0]]
    assert cut["properties"]["link"] == "cd" and cut["properties"]["volume_cut_off"] == 42.5
    assert atlas["warnings"][0] == DOUBT


def test_plot(plan, tmp_path):
    graph = mpidsp.read_graph(plan, directed=False)
    result = solved(tmp_path, graph, demands=True)
    status, text = command("plot", plan, result, "--sink", "a", "-o", tmp_path / "p.svg")
    picture = (tmp_path / "p.svg").read_text()
    assert status == 0 and text.count(f"warning: {DOUBT}") == 1
    assert f"Warning: {DOUBT}" in picture and "via bc, ab|ba" in picture
    courses = Courses(Places(np.c_[graph.vertices.x, graph.vertices.y], 0), graph.details.lines)
    pieces = np.hstack(courses.pieces(*np.array([[0, 2], [2, 3], [3, 4]])))
    assert pieces.tolist() == [[2, 0, 3, 0], [0, 0, 0.5, -1], [0.5, -1, 2, 0]]


def test_letters_without_a_font_are_warned_of(tmp_path):
    unassigned, bold_a = "\u0378", "\U0001d400"  # only matplotlib's other fonts have the second
    graph = write(tmp_path / "g.h5", PLAN | {"vertices/label": [unassigned, bold_a, "é", ""]})
    text = command("plot", graph, solved(tmp_path, graph))[1]
    assert "no installed font has the letters \u0378, so" in text


def test_the_volume_cut_off_is_that_of_the_rows_cut_off(tmp_path):
    random = np.random.default_rng(5)
    tail = np.append(random.integers(0, np.arange(1, 40)), [3, 9, 20])
    head = np.append(np.arange(1, 40), [30, 12, 38])
    demands, volume = random.integers(0, 40, (300, 2)), random.integers(1, 99, 300) / 10
    datasets = {"edges/tail": tail, "edges/head": head, "demands": demands}
    path = write(tmp_path / "g.h5", datasets | {"traffic/volume": volume}, directed=False)
    for paths in ("full", "compact"):
        result = mpidsp.solve(mpidsp.read_graph(path), demands=True, paths=paths)
        expected = {}
        for (source, sink), amount in zip(demands, volume, strict=True):
            for cut in result.pair(sink, source).cuts if source != sink else ():
                expected[cut.edge] = expected.get(cut.edge, 0) + amount
        failures = Failures(result, result.select()).worst()
        assert {each.cut.edge: each.harm.volume for each in failures} == pytest.approx(expected)


def test_a_result_and_the_converted_copy_verify_both_ways(plan, tmp_path):
    copy, again, result = (tmp_path / name for name in ("copy.h5", "again.h5", "r.h5"))
    assert f"warning: {DOUBT}" in command("convert", plan, copy, "--undirected")[1]
    command("convert", copy, again)
    for solved_from in ([plan, "--undirected"], [copy]):
        first, second = command(*solved_from, "-q", "-o", result)[1].splitlines()
        assert first == f"mpidsp: warning: {DOUBT}" and "2 pairs share a risk group" in second
        assert [command("verify", graph, result)[0] for graph in (plan, copy, again)] == [0] * 3
    change(result, "links/name", b"xx", 3)
    assert "edge 3 is 'ac', but 'xx'" in command("verify", copy, result)[1]
    command(copy, "-o", result)
    change(result, "links/points", 7, 1)
    assert "checksum is wrong for /links/points" in command("verify", copy, result)[1]


def test_only_costs_the_other_way_need_version_2(plan, tmp_path):
    for options, version in (([], 1), (["--undirected"], 2)):
        command("convert", plan, tmp_path / "copy.h5", *options)
        with h5py.File(tmp_path / "copy.h5") as file:
            assert file.attrs["version"] == version


def test_groups_of_a_matrix_hold_for_both_directions(tmp_path):
    datasets = {"cost": np.ones((3, 3)), "groups/name": ["duct"], "groups/edges": [[0, 1], [0, 6]]}
    command("convert", write(tmp_path / "m.h5", datasets, directed=False), tmp_path / "copy.h5")
    result = solved(tmp_path, tmp_path / "copy.h5")
    assert "share these risk groups: duct" in command("show", result, "--sink", 1)[1]


def test_columns_serve_where(plan):
    for where, kept in (("owner=us", [0, 1, 2, 4]), ("cost<=2", [0, 2, 4])):
        assert mpidsp.read_graph(plan, where=where).links.ids().tolist() == kept


def test_demands_from_a_frame(plan):
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"source": ["a", "b"], "sink": ["c", "c"]})
    result = mpidsp.solve(mpidsp.read_graph(plan), demands=frame)
    assert (result.source.tolist(), result.sink.tolist()) == ([0, 1], [2, 2])


def test_drawn_routes_place_vertices_without_coordinates(tmp_path):
    graph = write(tmp_path / "g.h5", PLAN | {"vertices/x": None, "vertices/y": None})
    assert command("export", solved(tmp_path, graph, "a", "c"), tmp_path / "r.geojson")[0] == 0
    backup = json.loads((tmp_path / "r.geojson").read_text())["features"][1]
    assert backup["geometry"]["coordinates"] == PLAN["links/points"]


def test_a_drawing_is_no_map(tmp_path):
    command("convert", write(tmp_path / "g.h5", on_earth=False), tmp_path / "copy.h5")
    result = solved(tmp_path, tmp_path / "copy.h5")
    status, text = command("export", result, tmp_path / "out.geojson")
    assert status == 2 and "those of a plane" in text


def test_python_warns_at_the_callers_line(plan, tmp_path):
    graph = mpidsp.read_graph(plan, directed=False)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        mpidsp.solve(graph).save(tmp_path / "saved.h5")
        mpidsp.solve(graph, output=tmp_path / "r.h5").close()
        with mpidsp.open_result(tmp_path / "saved.h5") as saved:
            assert saved.details.name[3] == "ac" and saved.demands is None
        command("show", tmp_path / "r.h5")
    told = [(w.category, str(w.message), w.filename) for w in caught]
    assert told == [(mpidsp.InputWarning, doubt, __file__) for doubt in saved.warnings] * 3
    assert saved.warnings[0] == DOUBT


def test_repeated_sources_and_sinks_add_up(plan, tmp_path):
    result, out = tmp_path / "r.h5", tmp_path / "out.json"
    rows = ["--source", "a", "--source", "b", "--sink", "d, e,b", "--sinks", "c"]
    command(plan, "--undirected", "-o", result, *rows)
    command("export", result, out, *rows[:4], "--sink", "d, e", "--sink", "b")
    pairs = [(row["source"], row["sink"]) for row in json.loads(out.read_text())["pairs"]]
    assert pairs == [("a", "b"), ("a", "d, e"), ("b", "d, e")]
    assert "'a' was not one of the sinks" in command("show", result, "--sink", "c,a")[1]


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("links/name", ["x"], "/links/name has 1 entries, but there are 5 edges"),
        ("links/offsets", [0, 3], "one entry more than the 5 edges"),
        ("links/offsets", [0, 2, 1, 3, 3, 3], "must ascend"),
        ("links/points", None, "only one of offsets and points"),
        ("links/points", [[0, 0], [np.nan, 1], [2, 0]], r"points\[1\] is not a finite"),
        ("links/number", [0, 1, 1, 2, 3], "/links/number must ascend"),
        ("links/reverse_cost", [1, 1, -1, 1, 1], r"reverse_cost\[2\]: the cost is -1"),
        ("groups/name", None, "needs /groups/name"),
        ("groups/edges", [[0, 5]], r"/groups/edges\[0\]: the edge is 5"),
        ("groups/vertices", [[0.5, 1]], "the group is 0.5"),
        ("groups/vertices", [1, 1, 1], "rows of two numbers"),
        ("traffic/volume", [1, 2], "2 entries, but there are 3 demands"),
        ("traffic/volume", [1, -2, 3], r"volume\[1\] is -2"),
    ],
)
def test_bad_details_are_refused(tmp_path, name, values, words):
    with pytest.raises(mpidsp.InputError, match=words):
        mpidsp.read_graph(write(tmp_path / "g.h5", PLAN | {name: values}))
