"""How the binary formats of maps are recognised, without importing their reader."""

import io
import re

from ..parsing.source import Source

GEOPACKAGE = re.compile(rb"SQLite format 3\0.{52}GP", re.DOTALL)
SHAPEFILE = re.compile(rb"\0\0\x27\x0a.{24}\xe8\x03\0\0", re.DOTALL)


def is_gis(source: Source) -> bool:
    """Whether it begins as a GeoPackage or shapefile does, or is a zip archive that lists one."""
    if not source.head.startswith(b"PK\x03\x04"):
        return bool(GEOPACKAGE.match(source.head) or SHAPEFILE.match(source.head))
    import zipfile

    try:
        names = zipfile.ZipFile(io.BytesIO(source.content)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False
    return any(name.lower().endswith((".gpkg", ".shp")) for name in names)
