"""The drawing against the table, snapping, and the account of a map's layers and attributes."""

import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from mpidsp import read_graph, solve
from mpidsp.formats import write_graph
from tests.formats.helpers import edges, put, read, refusal, refused, said
from tests.formats.test_gis import DEGREE, collection, feature, km, network, write

FILES = Path(__file__).parent.parent / "files"
METRE = 0.001 / DEGREE


def point(x, y, **properties):
    return feature([x, y], "Point", **properties)


def cost(graph, source="oak", sink="elm", **options):
    return solve(graph, source=source, sinks=[sink], **options).pair(sink=sink).cost


def costs(graph, source):
    result = solve(graph, source=source, sinks=graph.vertices.name)
    pairs = (result.pair(sink=name) for name in graph.vertices.name if name != source)
    return {graph.vertices.id(pair.sink): pair.cost for pair in pairs}


def advised_snap(graph):
    return float(re.search(r"snap=([\d.]+) joins", said(graph))[1])


def roles(graph, table):
    return {entry.name: entry.roles for entry in graph.account if entry.table == table}


def test_a_line_that_stops_far_from_its_end():
    graph = read_graph(FILES / "far-end.geojson")
    (warning,) = graph.warnings
    assert "features[4] (oak - elm) stops 379 km from elm; avoid_edge='#1'" in warning
    with pytest.warns(match="stops 379 km"):
        assert cost(graph, avoid_edge="#1") == np.inf


@pytest.mark.parametrize("nodes", [None, "id,lon,lat\na,7,47\nb,8,47\nc,8,48\nd,9,47\n"])
@pytest.mark.parametrize(("tip", "warning"), [("8.0001 47", None), ("8 47.5", "L3 (b - d) stops")])
def test_lines_in_a_table_are_held_against_sites_or_each_other(tmp_path, nodes, tip, warning):
    rows = "L1,a,b,99,(8 47, 7 47)", "L2,b,c,150,(8.0002 47, 8 48)", f"L3,b,d,99,(9 47, {tip})"
    text = "id,from,to,km,wkt\n" + "".join(r.replace("(", '"LINESTRING(') + '"\n' for r in rows)
    graph = read(tmp_path, text, directed=False, nodes=nodes and put(tmp_path, nodes, "n.csv"))
    assert [warning in text for text in graph.warnings] == ([True] if warning else [])
    assert [graph.details.lines.line(edge)[-1, 0] for edge in range(3)] == [8, 8, 9]


@pytest.mark.parametrize(
    ("title", "scale", "is_length"),
    [("km", 1, True), ("Length (m)", 1000, True), ("distance", 1000, True), ("cost", 1, False)],
)
def test_a_link_shorter_than_the_distance_between_its_ends(tmp_path, title, scale, is_length):
    nodes = put(tmp_path, "id,lon,lat\na,7,47\nb,8,47\nc,8,48\n", "nodes.csv")
    for length, is_short in (8, is_length), (130, False):
        rows = f"L1,a,b,{80 * scale}\nL2,b,c,{120 * scale}\nL3,a,c,{length * scale}\n"
        graph = read(tmp_path, f"id,from,to,{title}\n{rows}", directed=False, nodes=nodes)
        found = [bool(re.search(r"L3 \(a - c\) has .* 134 km apart", w)) for w in graph.warnings]
        assert found == ([True] if is_short else [])


def test_parts_with_gaps_are_put_in_order(tmp_path):
    parts = [[[2.001, 0], [3, 0]], [[1, 0], [0, 0]], [[1.001, 0], [2, 0]]]
    line = feature(parts, "MultiLineString", u="a", v="b")
    graph = read(tmp_path, collection(point(0, 0, id="a"), point(3, 0, id="b"), line))
    assert (edges(graph), graph.warnings) == ([("a", "b", km(2.998))], ())


def test_an_end_beside_its_site():
    loose = read_graph(FILES / "near-end.gpkg")
    assert loose.n == 4
    for metres in 1, advised_snap(loose):
        graph = read_graph(FILES / "near-end.gpkg", snap=metres)
        assert (graph.n, graph.warnings) == (3, ())
        assert np.isfinite(list(costs(graph, "A").values())).tolist() == [True, True]
        assert "joins 1 end to a site" in said(graph) and "cables[1]" in said(graph)


@pytest.mark.parametrize(
    ("name", "sink", "total"), [("branch", "elm", 121.698), ("overpass", "ash", 176.679)]
)
def test_the_middle_of_a_line(name, sink, total):
    path = FILES / f"{name}.geojson"
    for metres in 1, advised_snap(read_graph(path)):
        graph = read_graph(path, snap=metres)
        assert "splits 1 line in 1 place" in said(graph)
        assert cost(graph, sink=sink) == pytest.approx(total, abs=1e-3)


def test_crossing_lines_and_two_sites_are_not_joined(tmp_path):
    assert len(read_graph(FILES / "crossing.geojson", snap=50).links) == 2
    sites = point(0, 0, name="a"), point(2 * METRE, 0, name="b")
    lines = feature([[0.4 * METRE, 0], [0, 1]]), feature([[1.6 * METRE, 0], [1, 0]])
    graph = read(tmp_path, collection(*sites, *lines), snap=5)
    assert ([edge[0] for edge in edges(graph)], graph.warnings) == (["a", "b"], ())


def test_what_the_table_says_of_two_sites_stands():
    assert len(read_graph(FILES / "overlap.geojson", snap=5).links) == 3


def test_a_run_of_short_lines_does_not_collapse(tmp_path):
    lines = (feature([[x * METRE, 0], [(x + 0.4) * METRE, 0]]) for x in np.arange(0, 40, 0.5))
    assert read(tmp_path, collection(*lines), snap=1).n > 8


def test_the_parts_of_a_line_keep_its_attributes_and_share_its_cost(tmp_path):
    trunk = feature([[0, 0], [1, 0]], id="T", price="1.2 km", duct="D1", phase="live")
    spurs = [
        feature([[x, METRE], [x, 1]], id=f"S{x}", price="500 m", phase="plan") for x in (0.25, 0.5)
    ]
    path = put(tmp_path, collection(trunk, *spurs))
    graph = read_graph(path, snap=2)
    assert [cost for *_, cost in edges(graph)] == [0.3, 0.3, 0.6, 0.5, 0.5]
    assert graph.details.name == ["T", "T", "T", "S0.25", "S0.5"]
    assert (graph.details.groups.edges[:, 1].tolist(), graph.warnings) == ([0, 1, 2], ())
    assert len(read_graph(path, snap=2, where="id!=S0.5").links) == 3


def test_the_two_sides_of_a_ring_protect_each_other(tmp_path):
    ring = feature([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]], id="R", km=400)
    text = collection(point(0, 0, name="oak"), point(1, 0.5, name="elm"), ring)
    graph = read(tmp_path, text, snap=1)
    write_graph(graph, tmp_path / "ring.h5")
    for each in graph, read_graph(tmp_path / "ring.h5"):
        assert (cost(each), each.warnings) == (pytest.approx(400), ())
    assert cost(graph.with_groups({"cable": ["R"]}), srlg=True) == np.inf


def test_a_line_that_comes_back_to_itself(tmp_path):
    lasso = feature([[0, 0], [2, 0], [2, 1], [1, 1], [1, METRE]])
    path = put(tmp_path, collection(point(2, 1, name="elm"), lasso))
    assert cost(read_graph(path, snap=2), source="(1 0)") == pytest.approx(4 * DEGREE, 1e-3)


def test_coordinates_are_not_misspelt_names(tmp_path):
    assert read(tmp_path, collection(feature([[2, 1], [-2, -1]]))).warnings == ()


def test_points_describe_the_sites_of_a_table(tmp_path):
    links, nodes = put(tmp_path, "from,to\noak,ash\n"), put(tmp_path, collection(*SITES), "sites")
    graph = read_graph(links, directed=False, nodes=nodes, column="site-groups=halle")
    assert (edges(graph), graph.details.groups.name) == ([("oak", "ash", km(1))], ["H1", "H2"])
    links = put(tmp_path, "from,to\nA,B\n")
    graph = read_graph(links, directed=False, nodes=FILES / "site-code.gpkg", site_layer="sites")
    assert graph.vertices.label == ["Alès", "Bize"]
    assert roles(graph, "layers") == {"cables": (), "sites": ("sites",)}


def test_a_long_segment_is_straight_where_it_was_drawn(tmp_path):
    lines = [[0, 0], [90, 0]], [[40, 0.0005], [40, 9]]
    graph = read_graph(write(tmp_path / "a.gpkg", "spans", lines, id=["a", "b"]), snap=0.6)
    assert graph.details.name == ["a", "a", "b"]
    across = feature([[179, 60], [-179, 60]]), feature([[-179.5, 60 + METRE], [-179.5, 61]])
    assert len(read(tmp_path, collection(*across), snap=1.1).links) == 3


@pytest.mark.parametrize("latitude", [0, 65])
@pytest.mark.parametrize("has_points", [True, False])
def test_a_network_drawn_by_hand_gives_the_clean_answers(tmp_path, latitude, has_points):
    chance = np.random.default_rng(0)
    places = (np.argwhere(np.ones((10, 10))) + chance.uniform(0, 0.4, (100, 2))) / 50 + (
        7,
        latitude,
    )
    pairs = [
        (v, v + step) for step in (1, 10) for v in range(100 - step) if step == 10 or v % 10 < 9
    ]
    clean = places[np.array(pairs)[chance.random(len(pairs)) < 0.9]]
    angle, size = chance.uniform((0, 0), (7, 2), (len(clean), 2, 2)).transpose(2, 0, 1)
    size *= METRE * (chance.random(size.shape) < 0.1)
    east = np.cos(angle) / np.cos(np.radians(clean[..., 1]))
    drawn = clean + size[..., None] * np.stack([east, np.sin(angle)], axis=2)
    sites = [point(*places[v], name=f"s{v}") for v in range(100 if has_points else 1)]

    def graph(lines, **options):
        return read(tmp_path, collection(*sites, *map(feature, lines.tolist())), **options)

    right = graph(clean)
    expected = sorted(costs(right, "s0").values())
    assert (right.warnings, np.isfinite(expected).sum() > 80) == ((), True)
    for metres in 2 if has_points else 4, advised_snap(graph(drawn)):
        snapped = graph(drawn, snap=metres)
        assert snapped.warnings == ()
        error = 1e-9 if has_points else 0.02
        assert sorted(costs(snapped, "s0").values()) == pytest.approx(expected, abs=error)


@pytest.mark.parametrize("name", ["triangle.csv", "pop.graphml", "lan.json", "te-template.json"])
def test_snap_is_refused_for_what_is_no_map(name):
    assert "`snap` does not apply" in refusal(FILES / name, snap=1)


@pytest.mark.parametrize("metres", [-1, np.inf, np.nan])
def test_snap_is_a_distance(metres):
    assert "must be a distance" in refusal(FILES / "branch.geojson", snap=metres)


def test_a_line_cut_at_the_dateline_is_one_link():
    graph = read_graph(FILES / "dateline.geojson")
    assert (cost(graph), graph.n, graph.warnings) == (2000, 2, ())


def test_an_ofds_span_is_directed_only_if_it_says_so(tmp_path):
    graph = read_graph(FILES / "ofds-one-false.json")
    assert (costs(graph, "A"), graph.directed) == (dict.fromkeys("BCD", 400), False)
    text = (FILES / "ofds-one-false.json").read_text().replace("false", "true")
    assert len(read(tmp_path, text).links) == 7


@pytest.mark.parametrize(("others", "directed"), [({}, True), ({"network": {"id": "n"}}, False)])
def test_a_blank_under_directed_is_one_way_but_in_ofds(tmp_path, others, directed):
    text = collection(
        feature([[0, 0], [1, 0]], start="a", end="b", directed=False, **others),
        feature([[1, 0], [1, 1], [0, 0]], start="b", end="a", **others),
    )
    graph = read(tmp_path, text)
    assert (graph.directed, costs(graph, "a")["b"] == np.inf) == (directed, directed)


def test_a_line_that_is_left_out_does_not_join_two_that_cross(tmp_path):
    text = collection(
        point(0, 0, name="oak"),
        point(0.05, -0.05, name="elm"),
        feature([[0, 0], [0.1, 0]], phase="live"),
        feature([[0.05, -0.05], [0.05, 0.05]], phase="live"),
        feature([[0, 0], [0.05, -0.05]], phase="live"),
        feature([[0.05, 0], [0.1, 0.1]], phase="planned"),
    )
    assert cost(read(tmp_path, text, snap=2, where="line_km>=1")) < np.inf
    assert cost(read(tmp_path, text, snap=2, where=["phase=live", "line_km>=1"])) == np.inf
    assert not read(tmp_path, text, where="phase=live").warnings
    assert "matches none" in refused(tmp_path, text, snap=2, where="phase=old")


@pytest.mark.parametrize("most", [99, 3])
def test_lines_that_run_within_the_snap_of_each_other(tmp_path, monkeypatch, most):
    monkeypatch.setattr("mpidsp.geometry.nearness._MOST_SEGMENTS", most)
    text = collection(
        point(0, 0, name="oak"),
        point(0.02, 0, name="elm"),
        feature([[0, 0], [0.01, 0], [0.02, 0]]),
        feature([[0, METRE], [0.007, 1.5 * METRE], [0.02, METRE]]),
        feature([[0.005, -0.01], [0.006, 0.01]]),
    )
    (warning,) = read(tmp_path, text, snap=2).warnings
    assert "(1 in all): features[2] and features[3] for 2,224 m; corridor=2 with" in warning
    graph = read(tmp_path, text, snap=2, corridor=2)
    assert (cost(graph, srlg=True), graph.warnings) == (np.inf, ())


def test_a_junction_is_no_default_sink(tmp_path):
    lines = feature([[0, 0], [0.1, 0]]), feature([[0.05, METRE], [0.05, 0.1]])
    text = collection(point(0, 0, name="oak"), point(0.1, 0, name="elm"), *lines)
    graph = read(tmp_path, text, snap=2)
    assert [graph.vertices.id(pair.sink) for pair in solve(graph, "oak")] == ["elm", "(0.05 0.1)"]
    assert read(tmp_path, collection(*lines), snap=2).sinks is None


def test_sites_are_named_by_any_attribute_that_tells_them_apart():
    graph = read_graph(FILES / "site-code.gpkg")
    assert (graph.vertices.name, graph.vertices.label) == ([*"ABC"], ["Alès", "Bize", "Cers"])
    assert (graph.warnings, "unused" in said(graph)) == ((), False)
    graph = read_graph(FILES / "site-code.gpkg", column="site-id=site_name")
    assert graph.vertices.name == ["Alès", "Bize", "Cers"]
    assert "site_code" in refusal(FILES / "site-code.gpkg", column="site-id=clli")


def test_one_id_and_the_same_ends_are_one_link_whichever_way_they_are_drawn(tmp_path):
    there, around = [[0, 0], [1, 0]], [[1, 0], [1, 1], [0, 0]]
    path = put(tmp_path, collection(feature(there, id="L1"), feature(around, id="L1")))
    graph = read_graph(path)
    assert (len(graph.links), "column='id='" in graph.warnings[0]) == (1, True)
    assert len(read_graph(path, column="id=").links) == 2


def test_rows_that_differ_only_in_their_lines_are_not_repeats(tmp_path):
    lines = (feature([[0, 0], [1, y], [2, 0]], km=400) for y in (1, -1))
    graph = read(tmp_path, collection(*lines), merge_repeats=True)
    assert (len(graph.links), graph.warnings) == (2, ())


SITES = (
    point(0, 0, kürzel="oak", halle="H1", durch="ja", stand="live"),
    point(1, 0, kürzel="ash", halle="H2", durch="nein", stand="live"),
    point(1, 1, kürzel="fir", halle="H2", durch="ja", stand="plan"),
)
LINES = tuple(map(feature, ([[0, 0], [1, 0]], [[1, 0], [1, 1]], [[0, 0], [0, 1]])))
TABLE = "kürzel,halle,durch,stand,lon,lat\noak,H1,ja,live,0,0\nash,H2,nein,live,1,0\n"


@pytest.mark.parametrize("other", [None, collection(*SITES), TABLE + "fir,H2,ja,plan,1,1\n"])
def test_the_attributes_of_points(tmp_path, other):
    path = put(tmp_path, collection(*LINES, *(() if other else SITES)))
    nodes = other and put(tmp_path, other, "sites")
    graph = read_graph(path, nodes=nodes)
    assert "stand: live 2, plan 1" in said(graph)
    assert (roles(graph, "sites")["kürzel"], graph.warnings) == (("site-id",), ())
    column = {"site-groups": "halle", "site-transit": "durch", "site-name": "halle"}
    graph = read_graph(path, nodes=nodes, column=column, site_where="stand=live")
    assert graph.vertices.name == ["oak", "ash", "(0 1)"]
    assert graph.vertices.label == ["H1", "H2", ""]
    assert graph.vertices.transit.tolist() == [True, False, True]
    assert graph.details.groups.vertices.tolist() == [[0, 0], [1, 1]]
    assert (len(graph.links), "unused" in said(graph)) == (2, False)


def test_every_layer_is_in_the_account(tmp_path):
    path = network(tmp_path / "a.gpkg", tmp_path / "a.gpkg")
    write(path, "huts", [[0, 0], [3, 4], [3, 9]], hut=["h1", "h2", "h3"])
    with closing(sqlite3.connect(path)) as database:
        database.executescript("create table notes (fid integer primary key, remark text)")
        database.execute(
            "insert into gpkg_contents (table_name, data_type) values ('notes', 'attributes')"
        )
        database.commit()
    graph = read_graph(path)
    assert roles(graph, "layers") == {
        "sites": ("sites",),
        "spans": ("links",),
        "huts": (),
        "notes": (),
    }
    assert "unused layers: huts; notes (to act on one: site_layer='huts')" in graph.notes
    assert read_graph(path, site_layer="huts").vertices.name == ["h1", "h2", "h3"]
    lines = write(tmp_path / "b.gpkg", "spans", [[[0, 0], [3, 4]]], id=["s"])
    assert edges(read_graph(lines, nodes=path, site_layer="huts"))[0][:2] == ("h1", "h2")
    assert "it can be sites, huts, notes" in refusal(path, site_layer="poles")
    assert "does not apply" in refusal(FILES / "branch.geojson", site_layer="huts")


def test_a_warning_if_no_layer_of_points_stands_out(tmp_path):
    path = write(tmp_path / "a.gpkg", "spans", [[[0, 0], [3, 4]]], id=["s"])
    write(path, "noeuds", [[0, 0], [3, 4]], nom=["a", "b"])
    write(path, "chambres", [[1, 1]], nom=["c"])
    (warning,) = read_graph(path).warnings
    assert warning.endswith("site_layer='noeuds' or site_layer='chambres'")
    assert read_graph(path, site_layer="noeuds").vertices.name == ["a", "b"]
    assert not read_graph(path, site_layer="").warnings


def test_features_that_are_passed_over_are_in_the_account(tmp_path):
    area = feature([[[0, 0], [1, 0], [1, 1], [0, 0]]], "Polygon")
    bare = {"type": "Feature", "geometry": None, "properties": {"hier": "a", "dort": "b"}}
    path = put(tmp_path, collection(area, bare, feature([[0, 0], [1, 0]], hier="a", dort="b")))
    assert "areas in features: Polygon 1; other features: no geometry 1" in said(read_graph(path))
    graph = read_graph(path, tail_column="hier", head_column="dort")
    assert [edge[:2] for edge in edges(graph)] == [("a", "b")] * 2
    assert [title for title, has in roles(graph, "links").items() if not has] == []


def test_a_shapefile_without_its_code_page(tmp_path):
    path = network(tmp_path / "spans.shp", tmp_path / "sites.shp")
    (tmp_path / "sites.cpg").unlink()
    options, table = {"nodes": tmp_path / "sites.shp"}, tmp_path / "sites.dbf"
    assert read_graph(path, **options).vertices.name[0] == "Köln"
    table.write_bytes(table.read_bytes().replace("Köln".encode(), "Köln ".encode("latin-1")))
    graph = read_graph(path, **options)
    assert (graph.vertices.name[0], "read as Latin-1" in said(graph)) == ("Köln", True)
    assert read_graph(path, encoding="cp1251", **options).vertices.name[0] == "Kцln"


@pytest.mark.parametrize("system", [0, -1])
def test_a_geopackage_without_a_coordinate_system(tmp_path, system):
    path = network(tmp_path / "a.gpkg", tmp_path / "a.gpkg")
    with closing(sqlite3.connect(path)) as database:
        for table in "gpkg_contents", "gpkg_geometry_columns":
            database.execute(f"update {table} set srs_id = {system}")
        database.commit()
    graph = read_graph(path)
    assert edges(graph) == [("Köln", "Bonn", 7000), ("Bonn", "Ulm", 5000)]
    assert "in their unit" in said(graph)


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp"])
def test_large_ids_in_a_column_with_a_gap(tmp_path, name):
    import pyogrio.raw
    import shapely

    lines = shapely.to_wkb(shapely.linestrings([[[x, 0], [x + 1, 0]] for x in range(3)]))
    ids, gaps = [2**53 + np.arange(3)], [np.array([False, False, True])]
    path = str(tmp_path / name)
    pyogrio.raw.write(path, lines, ids, ["id"], gaps, geometry_type="LineString", crs="EPSG:4326")
    assert read_graph(path).details.name == [str(2**53), str(2**53 + 1), ""]


@pytest.mark.parametrize("kind", ["lines", "sites"])
def test_too_many_different_properties(tmp_path, kind):
    shape = feature([[0, 0], [1, 0]]) if kind == "lines" else point(0, 0)
    wide = [shape | {"properties": {f"p{number}": 1}} for number in range(4000)]
    text = json.dumps({"type": "FeatureCollection", "features": [*wide, LINES[0]]})
    assert f"the {kind} have 4,000 different attribute names" in refused(tmp_path, text)
