"""Lines on a map: GeoJSON, the Open Fibre Data Standard, GeoPackages and shapefiles."""

import json
import math
import random
import sys
import zipfile
from contextlib import suppress

import numpy as np
import pytest

from mpidsp import limits, read_graph
from mpidsp.errors import InputError
from mpidsp.geometry import nearness
from mpidsp.graph.details import Lines
from tests.formats.helpers import edges, put, read, refusal, refused, said
from tests.formats.samples import GEOJSON, OFDS

DEGREE = 6371 * math.pi / 180


def feature(coordinates, kind="LineString", **properties):
    shape = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": shape, "properties": properties}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def km(degrees):
    return pytest.approx(degrees * DEGREE, abs=1e-5)


def test_lines_are_joined_at_their_ends_and_measured(tmp_path, monkeypatch):
    for name in ("pyogrio", "pyproj", "shapely"):
        monkeypatch.setitem(sys.modules, name, None)
    graph = read(tmp_path, GEOJSON)
    assert edges(graph) == [("Köln", "(1 0)", km(1)), ("(1 2)", "(1 0)", km(2))]
    assert (graph.directed, graph.warnings, graph.details.name) == (False, (), ["east", "north"])
    assert graph.details.lines.line(1).tolist() == [[1, 2], [1, 1], [1, 0]]
    assert "mpidsp[gis]" in refused(tmp_path, b"SQLite format 3\0" + bytes(52) + b"GPKG")


def test_ofds(tmp_path):
    graph = read(tmp_path, OFDS)
    assert edges(graph) == [("b", "u", 120.5), ("k", "b", km(1))]
    assert (graph.details.name, graph.vertices.label) == (["bu", "kb"], ["Köln", "", ""])
    assert graph.details.lines.line(1).tolist() == [[0, 0], [1, 0]]
    assert graph.vertices.y.tolist() == [0, 0, 1]


def test_ids_join_lines_wherever_they_are_drawn(tmp_path):
    text = collection(
        feature([[0, 0], [1, 0]], start={"id": "a", "name": "Ulm"}, end={"id": "b"}, km=5),
        feature([[5, 0], [6, 0]], start={"id": "b"}, end={"id": "c"}, km=6),
        feature([[6, 0], [7, 0]], km=7, from_km=0, to_km=7),
    )
    graph = read(tmp_path, text)
    assert edges(graph) == [("a", "b", 5), ("b", "c", 6), ("c", "(7 0)", 7)]
    assert graph.vertices.label[0] == "Ulm"


@pytest.mark.parametrize(
    ("start", "count", "warning"),
    [
        ([1 + 1e-12, 0], 3, None),
        ([1.0001, 0], 4, "nearly meet"),
        ([0.5, 0], 4, "middle of another"),
        ([1.1, 0], 4, None),
    ],
)
def test_ends_that_miss(tmp_path, start, count, warning):
    graph = read(tmp_path, collection(feature([[0, 0], [1, 0]]), feature([start, [1, 1]])))
    assert graph.n == count
    assert [warning in text for text in graph.warnings] == [True] * bool(warning)


def test_two_routes_are_two_links_but_one_route_both_ways_is_one(tmp_path):
    there, around, spur = [[0, 0], [1, 0]], [[1, 0], [1, 1], [0, 0]], [[1, 0], [2, 0]]
    graph = read(tmp_path, collection(feature(there), feature(around)), cost="hops")
    assert (len(graph.links), graph.warnings) == (2, ())
    graph = read(tmp_path, collection(feature(there), feature(there[::-1]), feature(spur)))
    assert (len(graph.links), graph.directed, graph.warnings) == (2, False, ())
    assert "identical rows" in said(read(tmp_path, collection(feature(there), feature(there))))


def test_one_way_lines(tmp_path):
    lines = feature([[0, 0], [1, 0]], oneway="yes"), feature([[1, 0], [2, 0]], oneway="no")
    ends = [edge[:2] for edge in edges(read(tmp_path, collection(*lines)))]
    assert ends == [("(0 0)", "(1 0)"), ("(1 0)", "(2 0)"), ("(2 0)", "(1 0)")]


def test_parts_that_do_not_follow_each_other(tmp_path):
    parts = [[[0, 0], [1, 0]], [[2, 0], [4, 0]]]
    graph = read(tmp_path, collection(feature(parts, "MultiLineString")))
    assert [cost for *_, cost in edges(graph)] == [km(1), km(2)]
    assert "do not form one line" in said(graph)
    named = collection(feature(parts, "MultiLineString", u="a", v="b"))
    assert edges(read(tmp_path, named)) == [("a", "b", km(3))]


@pytest.mark.parametrize(
    "sites",
    [
        "name,lon,lat\na,0,0\nb,1.00001,0\n",
        collection(feature([0, 0], "Point", name="a"), feature([1.00001, 0], "Point", name="b")),
    ],
)
def test_sites_from_a_second_file(tmp_path, sites):
    nodes = put(tmp_path, sites, "sites")
    graph = read(tmp_path, collection(feature([[0, 0], [1, 0]])), nodes=nodes)
    assert edges(graph) == [("a", "b", km(1))]


def test_coordinates_that_are_not_degrees(tmp_path):
    line = feature([[0, 0], [6378137 * math.pi / 180, 0]])
    mercator = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    assert edges(read(tmp_path, collection(line, crs=mercator))) == [("(0 0)", "(1 0)", km(1))]
    graph = read(tmp_path, collection(feature([[0, 0], [300, 400]])))
    assert (edges(graph)[0][2], graph.vertices.on_earth) == (500, False)
    assert "in their unit" in graph.warnings[0]


def write(path, layer, shapes, **columns):
    """In UTM zone 32, from points given in km from a place on its middle meridian."""
    import pyogrio.raw
    import shapely

    shapes = [np.array(shape) * 1000 + [500_000, 5_300_000] for shape in shapes]
    kind = "Point" if shapes[0].ndim == 1 else "LineString"
    wkb = shapely.to_wkb([getattr(shapely, kind)(shape) for shape in shapes])
    values = [np.array(column, object) for column in columns.values()]
    pyogrio.raw.write(
        str(path), wkb, values, list(columns), layer=layer, geometry_type=kind, crs="EPSG:32632"
    )
    return path


def network(lines, sites):
    write(sites, "sites", [[0, 0], [3, 4], [3, 9]], name=["Köln", "Bonn", "Ulm"])
    return write(lines, "spans", [[[0, 0], [3, 0], [3, 4]], [[3, 4], [3, 9]]], id=["s1", "s2"])


EXPECTED = [("Köln", "Bonn", pytest.approx(7, 0.003)), ("Bonn", "Ulm", pytest.approx(5, 0.003))]


def zipped(folder):
    with zipfile.ZipFile(folder / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in folder.glob("s*.*"):
            archive.write(path, f"data/{path.name}")
    return folder / "all.zip"


def test_a_geopackage_of_layers_in_a_projected_system(tmp_path):
    path = network(tmp_path / "a.gpkg", tmp_path / "a.gpkg")
    graph = read_graph(path)
    assert (edges(graph), graph.details.name, graph.warnings) == (EXPECTED, ["s1", "s2"], ())
    assert graph.vertices.x[0] == pytest.approx(9)
    write(path, "roads", [[[0, 0], [1, 1]]], id=["r"])
    assert "several layers" in refusal(path)
    assert edges(read_graph(path, layer="spans")) == EXPECTED


def test_a_shapefile_loose_or_zipped(tmp_path, monkeypatch):
    path = network(tmp_path / "spans.shp", tmp_path / "sites.shp")
    assert edges(read_graph(path, nodes=tmp_path / "sites.shp")) == EXPECTED
    assert edges(read_graph(zipped(tmp_path))) == EXPECTED
    (tmp_path / "spans.prj").unlink()
    assert [cost for *_, cost in edges(read_graph(path))] == [7000, 5000]
    (tmp_path / "spans.dbf").unlink()
    assert "needs spans.dbf" in refusal(path)
    monkeypatch.setattr(limits, "expanded", lambda stored: 100)
    assert "over the limit" in refusal(tmp_path / "all.zip")


def test_gdal_is_given_no_other_format(tmp_path):
    lines = put(tmp_path, GEOJSON, "lines.geojson")
    pointer = f"""<OGRVRTDataSource><OGRVRTLayer name="lines">
        <SrcDataSource>{lines}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"""
    for name in ("spans.gpkg", "spans.shp"):
        assert "neither a GeoPackage nor" in refused(tmp_path, pointer, name)
    assert "neither a GeoPackage nor" in refusal(zipped(tmp_path))


def test_damaged_binary_files(tmp_path):
    package = network(tmp_path / "a.gpkg", tmp_path / "a.gpkg")
    shapes = network(tmp_path / "spans.shp", tmp_path / "sites.shp")
    parts = [(shapes, shapes.with_suffix(end)) for end in (".shp", ".shx", ".dbf", ".prj")]
    chance = random.Random(0)
    for main, part in [(package, package), (zipped(tmp_path),) * 2, *parts]:
        whole = part.read_bytes()
        for _ in range(4):
            content = bytearray(whole[: chance.choice([None, None, chance.randrange(len(whole))])])
            for _ in range(len(content) // 100):
                content[chance.randrange(len(content))] = chance.randrange(256)
            part.write_bytes(content)
            with suppress(InputError):
                assert all(0 <= cost < math.inf for *_, cost in edges(read_graph(main)))
        part.write_bytes(whole)


def test_the_tree_finds_what_shapely_finds():
    import shapely

    chance = np.random.default_rng(0)
    lines = [chance.normal(size=(3, 2)) * size for size in chance.choice([0.3, 1, 30], 40)]
    points = chance.normal(size=(200, 2))
    distances = shapely.distance(shapely.points(points)[:, None], shapely.linestrings(lines))
    feet = nearness.on_lines(points, Lines.of(lines), 0.05, nearness.Ground(on_earth=False))
    found = np.column_stack([feet.point, feet.line])
    assert np.unique(found, axis=0).tolist() == np.argwhere(distances <= 0.05).tolist() != []
