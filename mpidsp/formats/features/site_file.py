"""A map that is given for its points alone."""

import re

from ...errors import InputError
from ..parsing import json_tree
from ..parsing.book import is_workbook
from ..parsing.options import ReadOptions
from ..parsing.source import Source
from . import gdal, geojson
from .chart import Map
from .signatures import is_gis


def read(source: Source, options: ReadOptions) -> Map | None:
    """None if the file is no map."""
    if is_gis(source):
        chart = gdal.sites_in(source, options.site_layer)
    elif not is_workbook(source) and re.match(r'\s*\{\s*"', source.text):
        options.refuse(["site_layer"], geojson.WITHOUT_LAYERS)
        chart = geojson.sites_in(json_tree.parse(source.text))
    else:
        return None
    if not chart.sites:
        raise InputError("the file has no points")
    return Map(
        sites=chart.sites,
        sites_file=source.path,
        roles=chart.roles,
        layers=[entry._replace(file=source.path) for entry in chart.layers],
        notes=chart.notes,
        warnings=[f"{source.path}: {text}" for text in source.warnings + chart.warnings],
    )
