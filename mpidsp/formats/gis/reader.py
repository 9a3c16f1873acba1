"""A map's file, and the second file that may hold its sites."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...graph import Graph
from ..building import node_file, sites
from ..detect import detect
from ..parsing import json_tree
from ..parsing.options import ReadOptions
from ..parsing.source import Source, about
from . import gdal, geojson, network
from .features import Feature, Map


def read(source: Source, options: ReadOptions) -> Graph:
    """A GeoPackage or a shapefile."""
    return from_map(gdal.map_in(source, options.layer), options)


def from_map(found: Map, options: ReadOptions) -> Graph:
    if options.nodes is None:
        return network.graph(found, options)
    with about(options.nodes):
        source = Source(options.nodes, options.encoding)
        kind = detect(source)
        if kind == "gis":
            other = gdal.map_in(source, None, sites_only=True)
        elif kind == "json":
            other = geojson.map_in(json_tree.parse(source.text), None) or Map()
        elif network.end_keys(found.lines, options):
            other = None  # a table describes named vertices here as for any format
        else:
            other = Map(sites=_table_of_sites(source, options))
        if other is not None and not other.sites:
            raise InputError("the file has no points")
    if other is not None:
        found.sites = other.sites
        found.warnings += (f"{options.nodes}: {text}" for text in source.warnings + other.warnings)
        options = replace(options, nodes=None)
    return network.graph(found, options)


def _table_of_sites(source: Source, options: ReadOptions) -> list[Feature]:
    table = node_file.parse(node_file.text_of(source), options, lambda _: False)
    axes, points = sites.coordinates(sites.rows_of(table, options, [], []))
    if points is None:
        raise InputError("the lines name no ends, so their sites need a longitude and a latitude")
    columns = {title: words() for title, words in table.words.items() if title not in axes}
    return [
        Feature(
            table.place(row), {t: words[row] for t, words in columns.items()}, [points.T[[row]]]
        )
        for row in np.flatnonzero(np.isfinite(points[0])).tolist()
    ]
