"""GeoPackages and shapefiles, zipped or not, through pyogrio.

GDAL reads many other formats, and some of those point to further files or to URLs. So it is given
only copies, under names of our own, of files that begin as these two formats do.
"""

import io
import os
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from ... import limits
from ...errors import InputError
from ..detect import GEOPACKAGE, SHAPEFILE
from ..parsing import headings, layers
from ..parsing.source import Source
from .features import Map, library

_BESIDE = (".shx", ".dbf", ".prj", ".cpg")
_PURPOSE = "a GeoPackage or shapefile"


class Layer(NamedTuple):
    name: str
    path: Path
    position: int
    geometry: str


def map_in(source: Source, wanted: str | None, sites_only: bool = False) -> Map:
    """One layer of lines, with the layer of points if there is just one that could be the sites."""
    pyogrio, _ = (library(name, _PURPOSE) for name in ("pyogrio", "shapely"))
    found = Map()
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)  # which is how GDAL's warnings come
        try:
            listed = [
                Layer(name if path.suffix == ".gpkg" else stem, path, position, geometry)
                for stem, path in _copies(source, Path(folder))
                for position, (name, geometry) in enumerate(pyogrio.list_layers(path))
                if geometry and "Polygon" not in geometry
            ]
            for layer in _chosen(listed, wanted, sites_only, found.notes):
                _add(layer, found, source.encoding)
        except (InputError, MemoryError, OSError):
            raise
        except Exception as error:  # a damaged file brings errors of many kinds out of pyogrio
            cause = str(error).replace(folder + os.sep, "").split("; It might help")[0]
            raise InputError(f"the file is damaged or cut short ({cause[:300]})") from None
    remarks = (str(each.message) for each in caught if each.category is RuntimeWarning)
    found.warnings += [text.replace(folder + os.sep, "") for text in dict.fromkeys(remarks)][:3]
    return found


def _chosen(
    listed: list[Layer], wanted: str | None, sites_only: bool, notes: list[str]
) -> list[Layer]:
    points = [layer for layer in listed if "Point" in layer.geometry]
    lines = [layer for layer in listed if layer not in points]
    if len(points) > 1:
        names = [layer.name for layer in points]
        usual = headings.first_of(("nodes", "sites", "node", "site"), names)
        points = [layer for layer in points if layer.name == usual]
        notes.append(f"of the point layers {headings.listing(names)}, {usual or 'none'} is read")
    if sites_only or not lines:
        return points or lines[:1]
    return [lines[layers.choose([layer.name for layer in lines], wanted, notes)], *points]


def _add(layer: Layer, found: Map, encoding: str | None) -> None:
    import pyogrio.raw
    import shapely

    key = pyogrio.read_info(layer.path, layer=layer.position)["fid_column"]
    meta, ids, shapes, columns = pyogrio.raw.read(
        layer.path,
        layer=layer.position,
        encoding=encoding if layer.path.suffix == ".shp" else None,
        force_2d=True,
        return_fids=True,
        datetime_as_string=True,
    )
    table = dict(zip(meta["fields"], columns, strict=True)) | ({key: ids} if key else {})
    values = {title: list(map(_plain, column.tolist())) for title, column in table.items()}
    features = (
        {
            "geometry": None if shape is None else shape.__geo_interface__,
            "properties": {title: column[row] for title, column in values.items()},
        }
        for row, shape in enumerate(shapely.from_wkb(shapes))
    )
    found.add(features, layer.name, meta["crs"])
    if not meta["crs"]:
        found.warnings.append(
            f"{layer.name} names no coordinate system (a shapefile's is its .prj)"
        )


def _plain(value: Any) -> Any:
    """A column of integers comes as floats if it has a gap, which comes as NaN."""
    if isinstance(value, float):
        return None if value != value else int(value) if value.is_integer() else value
    return value


def _copies(source: Source, folder: Path) -> Iterator[tuple[str, Path]]:
    """Each data set's name, and its copy."""
    zipped = source.head.startswith(b"PK")
    for number, (stem, main, others) in enumerate(_zipped(source) if zipped else [_loose(source)]):
        if GEOPACKAGE.match(main):
            suffix = ".gpkg"
        elif SHAPEFILE.match(main):
            suffix = ".shp"
            if missing := [ending for ending in _BESIDE[:2] if ending not in others]:
                raise InputError(f"the shapefile needs {stem}{missing[0]} beside it")
        else:
            raise InputError(f"{stem} is neither a GeoPackage nor a shapefile")
        for ending, content in (others | {suffix: main}).items():
            (folder / f"{number}{ending}").write_bytes(content)
        yield stem, folder / f"{number}{suffix}"


def _loose(source: Source) -> tuple[str, bytes, dict[str, bytes]]:
    """SQLite keeps a GeoPackage's latest changes in a -wal file while an editor has it open."""
    stem = os.path.splitext(source.path)[0]
    endings = (".gpkg-wal",) if GEOPACKAGE.match(source.head) else _BESIDE
    paths = ((ending, stem + case) for ending in endings for case in (ending.upper(), ending))
    others = {ending: Source(path).content for ending, path in paths if os.path.isfile(path)}
    return os.path.basename(stem), source.content, others


def _zipped(source: Source) -> list[tuple[str, bytes, dict[str, bytes]]]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(source.content))
        members = {
            PurePosixPath(member.filename.lower()): member
            for member in archive.infolist()
            if member.filename.lower().endswith((".shp", ".gpkg", *_BESIDE))
            and "__MACOSX/" not in member.filename
        }
        size = sum(member.file_size for member in members.values())
        if size > min(limits.expanded(len(source.content)), limits.TEXT_BYTES):
            raise InputError(
                f"it expands to {size:,} bytes, which is over the limit; unpack it first"
            )
        limits.check_memory(4 * size, "parsing it")
        files = {path: archive.open(m).read(m.file_size) for path, m in members.items()}
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each method of compression has errors of its own
        raise InputError(f"the zip archive cannot be unpacked ({error})") from None
    return [
        (
            PurePosixPath(members[path].filename).stem,
            content,
            {
                end: files[path.with_suffix(end)]
                for end in _BESIDE
                if path.with_suffix(end) in files
            },
        )
        for path, content in files.items()
        if path.suffix in (".shp", ".gpkg")
    ]
