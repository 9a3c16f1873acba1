"""A map's file, and the second file that may hold its sites."""

from dataclasses import replace

import numpy as np

from ...errors import InputError, option
from ...graph import Graph, Vertices
from ..building import node_file, sites
from ..building.found import Found
from ..features import gdal, geojson, site_file
from ..features.chart import Feature, Map
from ..parsing.options import ReadOptions
from ..parsing.source import Source, about
from . import network


def read(source: Source, options: ReadOptions) -> Graph:
    """A GeoPackage or a shapefile. `site_layer` is for the file of sites, if that has layers."""
    other = _map_of_sites(options)
    site_layer = options.site_layer if other is None else ""
    return _graph(gdal.map_in(source, options.layer, site_layer), other, options)


def from_map(chart: Map, options: ReadOptions) -> Graph:
    """GeoJSON or OFDS."""
    if (other := _map_of_sites(options)) is None:
        options.refuse(["site_layer"], geojson.WITHOUT_LAYERS)
    return _graph(chart, other, options)


def _graph(chart: Map, other: Map | None, options: ReadOptions) -> Graph:
    """Where the lines name their ends, a table describes the sites as for any format."""
    if other is None and options.nodes is not None and not network.end_keys(chart.lines, options):
        other = _table_of_sites(options.nodes, options)
    if other is not None:
        chart.layers = [
            entry._replace(roles=()) if entry.roles == ("sites",) else entry
            for entry in chart.layers
        ]
        chart.sites, chart.sites_file = other.sites, other.sites_file
        chart.roles |= other.roles
        chart.layers += other.layers
        chart.notes += other.notes
        chart.warnings += other.warnings
        options = replace(options, nodes=None)
    geojson.keep_own_sites(chart)
    return network.graph(chart, options)


def _map_of_sites(options: ReadOptions) -> Map | None:
    if options.nodes is None:
        return None
    with about(options.nodes):
        return site_file.read(Source(options.nodes, options.encoding), options)


def _table_of_sites(path: str, options: ReadOptions) -> Map:
    said = Found(Vertices(0))
    with about(path):
        table = node_file.read(Source(path, options.encoding), options, lambda _: False, said)
        axes, points = sites.coordinates(sites.rows_of(table, options, [], []))
        if points is None:
            raise InputError(
                "the lines name no ends, so their sites need a longitude and a latitude; name "
                f"them with {option('column', 'site-x=NAME')} and {option('column', 'site-y=NAME')}"
            )
    columns = {title: words() for title, words in table.words.items()}
    features = [
        Feature(
            f"{path}: {table.place(row)}",
            {title: words[row] for title, words in columns.items()},
            [point[None]] if np.isfinite(point).all() else [],
        )
        for row, point in enumerate(points.T)
    ]
    return Map(
        sites=features,
        sites_file=path,
        roles=dict(zip(axes, ("site-x", "site-y"), strict=True)),
        layers=said.account,
        notes=said.notes,
        warnings=said.warnings,
    )
