"""A map's points as a table of sites, for links that name their ends."""

from ..features import site_file
from ..parsing.attributes import Attributes
from ..parsing.options import ReadOptions
from ..parsing.source import Source
from .attributes import words_of
from .found import Found

_AXES = "longitude", "latitude"


def read(source: Source, options: ReadOptions, found: Found) -> Attributes | None:
    """None if the file is no map. The points' places become two more columns."""
    if (chart := site_file.read(source, options)) is None:
        return None
    found.account += chart.layers
    found.notes += chart.notes
    found.warnings += chart.warnings
    points = chart.sites
    rows = [
        point.properties | dict(zip(_AXES, point.parts[0][0].tolist(), strict=True))
        if point.parts
        else point.properties
        for point in points
    ]
    return Attributes(
        table="sites",
        count=len(rows),
        words=words_of(rows, "sites"),
        place=lambda row: points[row].where,
        file=source.path,
    )
