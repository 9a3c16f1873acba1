"""In every format, a column of any name is reported, and the options can act on it.

Each sample is a triangle. The new column marks its first two links, or its first two sites.
"""

import json
import random

import h5py
import networkx as nx
import pandas as pd
import pytest

from mpidsp import Graph, read_graph
from tests.formats.helpers import put

SITES = ["1", "2", "3"]
LINKS = [("1", "2"), ("2", "3"), ("3", "1")]
PLACES = {"1": [7, 46], "2": [8, 46], "3": [8, 47]}
VALUES = ["oak", "oak", "elm"]
ALPHABETS = ["bcdfghjkqxz", "бвгджзлфцчшщ", "βγδζθλξπφψ", "甲乙丙丁戊己庚辛", "بتثجحخدذ", "åßçñøžő"]


def sites(extra):
    return list(zip(SITES, extra["sites"], strict=True))


def links(extra):
    return [(*ends, more) for ends, more in zip(LINKS, extra["links"], strict=True)]


def each(form, more):
    return "".join(form.format(*pair) for pair in more.items())


def link_frame(extra):
    return pd.DataFrame([{"from": u, "to": v, "km": 5, **more} for u, v, more in links(extra)])


def site_frame(extra):
    return pd.DataFrame([{"id": v, **more} for v, more in sites(extra)])


def with_site_file(folder, extra, source):
    return source, {"nodes": put(folder, site_frame(extra).to_csv(index=False), "nodes.csv")}


def csv(folder, extra):
    return with_site_file(folder, extra, link_frame(extra).to_csv(index=False))


def frame(folder, extra):
    return with_site_file(folder, extra, link_frame(extra))


def parquet(folder, extra):
    link_frame(extra).to_parquet(folder / "graph.parquet")
    return with_site_file(folder, extra, folder / "graph.parquet")


def workbook(folder, extra):
    with pd.ExcelWriter(folder / "graph.xlsx") as book:
        link_frame(extra).to_excel(book, sheet_name="Links", index=False)
        site_frame(extra).to_excel(book, sheet_name="Nodes", index=False)
    return folder / "graph.xlsx", {}


def tntp(folder, extra):
    table = link_frame(extra).to_csv(index=False, sep="\t")
    return with_site_file(folder, extra, f"<NUMBER OF NODES> 3\n<END OF METADATA>\n~\t{table}")


def hdf5(folder, extra):
    with h5py.File(folder / "graph.h5", "w") as file:
        file["edges/tail"], file["edges/head"] = [0, 1, 2], [1, 2, 0]
        file["vertices/name"] = SITES
        for group, rows in (("edges", extra["links"]), ("vertices", extra["sites"])):
            for name in rows[0]:
                file[f"{group}/{name}"] = [row[name] for row in rows]
    return folder / "graph.h5", {}


def networkx(_, extra):
    graph = nx.DiGraph()
    graph.add_nodes_from(sites(extra))
    graph.add_edges_from(links(extra))
    return graph, {}


def graphml(folder, extra):
    return "\n".join(nx.generate_graphml(networkx(folder, extra)[0])), {}


def pajek(folder, extra):
    return "\n".join(nx.generate_pajek(networkx(folder, extra)[0])), {}


def node_link(folder, extra):
    return nx.node_link_data(networkx(folder, extra)[0], edges="links"), {}


def netjson(_, extra):
    nodes = [{"id": v, "properties": more} for v, more in sites(extra)]
    listed = [{"source": u, "target": v, "properties": more} for u, v, more in links(extra)]
    return {"type": "NetworkGraph", "nodes": nodes, "links": listed}, {}


def gml(_, extra):
    parts = [f"node [ id {v}{each(' {} {}', more)} ]" for v, more in sites(extra)]
    parts += [f"edge [ source {u} target {v}{each(' {} {}', m)} ]" for u, v, m in links(extra)]
    return f"graph [ {' '.join(parts)} ]", {}


def lgf(_, extra):
    lines = ["@nodes", "label" + each(" {0}", extra["sites"][0])]
    lines += [v + each(" {1}", more) for v, more in sites(extra)]
    lines += ["@edges", "cost" + each(" {0}", extra["links"][0])]
    lines += [f"{u} {v} 5" + each(" {1}", more) for u, v, more in links(extra)]
    return "\n".join(lines), {}


def net2plan(_, extra):
    form = '<attribute key="{}" value="{}"/>'
    parts = [f'<node id="{v}" xCoord="0">{each(form, more)}</node>' for v, more in sites(extra)]
    parts += [
        f'<link id="1{u}" originNodeId="{u}" destinationNodeId="{v}">{each(form, more)}</link>'
        for u, v, more in links(extra)
    ]
    return f"<network>{''.join(parts)}</network>", {}


def children(more):
    return each("<{0}>{1}</{0}>", more)


def sndlib(_, extra):
    parts = [f'<node id="{v}">{children(more)}</node>' for v, more in sites(extra)]
    listed = [
        f"<link><source>{u}</source><target>{v}</target>{children(more)}</link>"
        for u, v, more in links(extra)
    ]
    inner = f"<nodes>{''.join(parts)}</nodes><links>{''.join(listed)}</links>"
    return f"<network><networkStructure>{inner}</networkStructure></network>", {}


def ietf_xml(_, extra):
    parts = [f"<node><node-id>{v}</node-id>{children(more)}</node>" for v, more in sites(extra)]
    parts += [
        f"<link><link-id>L{u}</link-id><source><source-node>{u}</source-node></source>"
        f"<destination><dest-node>{v}</dest-node></destination><te>{children(more)}</te></link>"
        for u, v, more in links(extra)
    ]
    return f"<network><network-id>n</network-id>{''.join(parts)}</network>", {}


def ietf_json(_, extra):
    nodes = [{"node-id": v, "module:te": more} for v, more in sites(extra)]
    listed = [
        {"link-id": u, "source": {"source-node": u}, "destination": {"dest-node": v}, "te": more}
        for u, v, more in links(extra)
    ]
    return {"networks": {"network": [{"network-id": "n", "node": nodes, "link": listed}]}}, {}


def gnpy(_, extra):
    elements = [{"uid": v, "type": "Roadm", "metadata": more} for v, more in sites(extra)]
    connections = []
    for u, v, more in links(extra):
        elements.append({"uid": u + v, "type": "Fiber", "params": {"length": 5, **more}})
        connections += [{"from_node": u, "to_node": u + v}, {"from_node": u + v, "to_node": v}]
    return {"elements": elements, "connections": connections}, {}


def point(v):
    return {"type": "Point", "coordinates": PLACES[v]}


def line(u, v):
    return {"type": "LineString", "coordinates": [PLACES[u], PLACES[v]]}


def features(extra):
    """The points, and the lines."""
    points = [(point(v), {"id": v, **more}) for v, more in sites(extra)]
    lines = [(line(u, v), {"from": u, "to": v, **more}) for u, v, more in links(extra)]
    return [
        [{"type": "Feature", "geometry": shape, "properties": more} for shape, more in layer]
        for layer in (points, lines)
    ]


def geojson(_, extra):
    points, lines = features(extra)
    return {"type": "FeatureCollection", "features": points + lines}, {}


def geopackage(folder, extra):
    raw = pytest.importorskip("pyogrio.raw")
    for name, layer in zip(("nodes", "spans"), features(extra), strict=True):
        text = json.dumps({"type": "FeatureCollection", "features": layer})
        about, _, shapes, columns = raw.read(put(folder, text, "layer.geojson"))
        kept = {key: about[key] for key in ("fields", "crs", "geometry_type")}
        raw.write(folder / "graph.gpkg", shapes, columns, layer=name, **kept)
    return folder / "graph.gpkg", {}


def ofds(_, extra):
    nodes = [{"id": v, "location": point(v), **more} for v, more in sites(extra)]
    spans = [{"start": u, "end": v, "route": line(u, v), **more} for u, v, more in links(extra)]
    return {"networks": [{"id": "n", "nodes": nodes, "spans": spans}]}, {}


FORMATS = [
    *(csv, frame, parquet, workbook, tntp, hdf5, networkx, graphml, pajek, node_link, netjson),
    *(gml, lgf, net2plan, sndlib, ietf_xml, ietf_json, gnpy, geojson, geopackage, ofds),
]


def reader(folder, write, table, name):
    extra = {"links": [{}] * 3, "sites": [{}] * 3} | {table: [{name: value} for value in VALUES]}
    source, given = write(folder, extra)
    if table == "links":
        given = {}
    if isinstance(source, pd.DataFrame):
        return lambda **options: Graph.from_frame(source, **given, **options)
    if isinstance(source, nx.Graph):
        return lambda **options: Graph.from_networkx(source, **options)
    if isinstance(source, str | dict):
        source = put(folder, source if isinstance(source, str) else json.dumps(source))
    return lambda **options: read_graph(source, **given, **options)


@pytest.mark.parametrize("table", ["links", "sites"])
@pytest.mark.parametrize("write", FORMATS)
def test_a_column_of_random_name(tmp_path_factory, write, table):
    chance = random.Random(f"{write.__name__} {table}")
    for alphabet in chance.sample(ALPHABETS, 2):
        name = "".join(chance.choices(alphabet, k=chance.randint(4, 12)))
        read = reader(tmp_path_factory.mktemp("any"), write, table, name)
        graph = read()
        (entry,) = (entry for entry in graph.account if entry.name == name)
        assert (entry.table, entry.roles, entry.values) == (table, (), (("oak", 2), ("elm", 1)))
        assert any(f"{name}: oak 2, elm 1" in note for note in graph.notes)

        if table == "links":
            chosen, grouped = read(where=f"{name}=oak"), read(column=f"groups={name}")
            size, members = (3, 2), grouped.details.groups.edges
        else:
            chosen, grouped = read(site_where=f"{name}=oak"), read(column=f"site-groups={name}")
            size, members = (2, 1), grouped.details.groups.vertices
        assert (chosen.n, len(chosen.links)) == size
        assert [grouped.details.groups.name[group] for group, _ in members] == VALUES
        assert not any(name in note for each in (chosen, grouped) for note in each.notes)
