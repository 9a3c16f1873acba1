"""A JSON file, which its keys show to be a map, a topology of some kind, or nodes and links."""

from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..graph import Graph
from . import gnpy, ietf, node_link
from .detect import COLUMNS
from .features import geojson
from .gis.reader import from_map
from .parsing import layers
from .parsing.json_tree import parse
from .parsing.options import ReadOptions
from .parsing.source import Source


def read(source: Source, options: ReadOptions) -> Graph:
    document = parse(source.text)
    if (found := geojson.map_in(document, options.layer)) is not None:
        return from_map(found, options)
    options.refuse(["snap"], "JSON other than GeoJSON")
    top = document if isinstance(document, dict) else {}
    if top.get("type") in ("NetworkGraph", "NetworkCollection"):
        return _netjson(top, options)
    if top.get("type") == "Topology" and "arcs" in top:
        raise InputError("this is TopoJSON, which is not read; save its lines as GeoJSON")
    if networks := ietf.networks_in(top):
        options.refuse([*COLUMNS, "site_layer"], "an RFC 8345 topology")
        return ietf.from_networks(networks, options)
    if (topology := gnpy.topology_in(document)) is not None:
        options.refuse([*COLUMNS, "site_layer", "layer"], "a GNPy topology")
        return gnpy.from_topology(topology, options)
    records, notes, directed = node_link.collect(document, options)
    return records.graph(options, directed=directed, notes=notes)


def _netjson(top: dict[str, Any], options: ReadOptions) -> Graph:
    """Links are two-way. One that is listed again, turned round, gives the cost of the way back."""
    members = top["collection"] if isinstance(top.get("collection"), list) else [top]
    graphs = [each for each in members if isinstance(each, dict) and "links" in each]
    names = [str(each.get("label") or each.get("topology_id") or "") for each in graphs]
    chosen = layers.choose(names, options.layer, [])
    records, notes, _ = node_link.collect(graphs[chosen], replace(options, layer=None))
    others = layers.passed_over(entry.name for entry in records.layers)
    records.layers = layers.entries(names, chosen) + others
    options = replace(options, directed=bool(options.directed))
    return records.graph(options, directed=True, notes=notes)
