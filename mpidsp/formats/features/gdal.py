"""GeoPackages and shapefiles, zipped or not, through pyogrio.

GDAL reads many other formats, and some of those point to further files or to URLs. So it is given
only copies, under names of our own, of files that begin as these two formats do.
"""

import io
import os
import re
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from ... import limits
from ...errors import InputError, option
from ...graph.account import Entry
from ..parsing import headings, layers
from ..parsing.source import Source
from .chart import Map, library
from .signatures import GEOPACKAGE, SHAPEFILE

_BESIDE = (".shx", ".dbf", ".prj", ".cpg")
_PURPOSE = "a GeoPackage or shapefile"
_SITE_LAYERS = ("nodes", "sites", "node", "site")
_EXAMPLES = 5
_EXACT = 2**53  # integers below it are the same as floats


class Layer(NamedTuple):
    name: str
    path: Path
    position: int
    geometry: str
    """Empty for a table."""

    @property
    def may_have_lines(self) -> bool:
        return bool(self.geometry) and not re.search("Point|Polygon", self.geometry)


def map_in(source: Source, wanted: str | None, site_layer: str | None) -> Map:
    """One layer of lines, and the layer of sites. An empty `site_layer` says that there is none."""
    chart = Map()
    with _layers_in(source, chart) as listed:
        of_lines = [layer for layer in listed if layer.may_have_lines]
        names = [layer.name for layer in of_lines]
        lines = of_lines[layers.choose(names, wanted, chart.notes)] if of_lines else None
        sites = _site_layer(listed, site_layer)
        _read(chart, listed, lines, sites, source.encoding)
    points = [option("site_layer", layer.name) for layer in listed if "Point" in layer.geometry]
    if points and sites is None and site_layer is None:
        chart.warnings.append(
            "no layer of points is read, so what they say of the sites is unknown; choose with "
            + " or ".join(points[:_EXAMPLES])
        )
    return chart


def sites_in(source: Source, site_layer: str | None) -> Map:
    """Of a file that is given for its points alone."""
    chart = Map()
    with _layers_in(source, chart) as listed:
        sites = _site_layer(listed, site_layer) or (listed[0] if len(listed) == 1 else None)
        if sites is None:
            names = headings.listing(layer.name for layer in listed)
            raise InputError(f"choose the layer of the sites with {option('site_layer')}: {names}")
        _read(chart, listed, None, sites, source.encoding)
    return chart


@contextmanager
def _layers_in(source: Source, chart: Map) -> Iterator[list[Layer]]:
    """They can be read within the block, which turns GDAL's errors and warnings into ours."""
    pyogrio, _ = (library(name, _PURPOSE) for name in ("pyogrio", "shapely"))
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)  # which is how GDAL's warnings come
        try:
            yield [
                Layer(name if path.suffix == ".gpkg" else stem, path, position, geometry or "")
                for stem, path in _copies(source, Path(folder), chart.notes)
                for position, (name, geometry) in enumerate(pyogrio.list_layers(path))
            ]
        except (InputError, MemoryError, OSError):
            raise
        except Exception as error:  # a damaged file brings errors of many kinds out of pyogrio
            cause = str(error).replace(folder + os.sep, "").split("; It might help")[0]
            raise InputError(f"the file is damaged or cut short ({cause[:300]})") from None
    remarks = (str(each.message) for each in caught if each.category is RuntimeWarning)
    chart.warnings += [text.replace(folder + os.sep, "") for text in dict.fromkeys(remarks)][:3]


def _site_layer(listed: list[Layer], wanted: str | None) -> Layer | None:
    """The one that is named; else the only layer of points, or the one with a usual name."""
    if wanted == "":
        return None
    if wanted is None:
        points = {layer.name: layer for layer in listed if "Point" in layer.geometry}
        name = next(iter(points)) if len(points) == 1 else headings.first_of(_SITE_LAYERS, points)
        return points.get(name or "")
    by_name = {layer.name: layer for layer in listed if "Line" not in layer.geometry}
    if (name := headings.find(wanted, by_name)) is None:
        there = f"it can be {headings.listing(by_name)}" if by_name else "all layers hold lines"
        raise InputError(f"there is no layer {wanted!r} for {option('site_layer')}; {there}")
    return by_name[name]


def _read(
    chart: Map, listed: list[Layer], lines: Layer | None, sites: Layer | None, encoding: str | None
) -> None:
    """Add the two layers, and an entry for each of all."""
    for layer in listed:
        if layer in (lines, sites):
            chart.layers.append(
                Entry("layers", layer.name, ("links" if layer == lines else "sites",))
            )
        else:
            asker = "layer" if layer.may_have_lines and lines else "site_layer"
            chart.layers.append(Entry("layers", layer.name, advice=option(asker, layer.name)))
    for layer in dict.fromkeys(filter(None, (lines, sites))):
        _add(layer, chart, encoding, of_sites=layer != lines)


def _add(layer: Layer, chart: Map, encoding: str | None, of_sites: bool) -> None:
    import pyogrio.raw
    import shapely

    info = pyogrio.read_info(layer.path, layer=layer.position)
    limits.check_attributes(len(info["fields"]), f"features of {layer.name}", info["features"])
    meta, ids, wkb, columns = pyogrio.raw.read(
        layer.path,
        layer=layer.position,
        encoding=encoding if layer.path.suffix == ".shp" else None,
        force_2d=True,
        return_fids=True,
        datetime_as_string=True,
    )
    values = {}
    for title, kind, column in zip(meta["fields"], meta["dtypes"], columns, strict=True):
        is_rounded = kind == "int64" and column.dtype.kind == "f" and (abs(column) >= _EXACT).any()
        values[title] = (
            _exactly(layer, title, ids) if is_rounded else list(map(_plain, column.tolist()))
        )
    if key := info["fid_column"]:
        values[key], chart.roles[key] = ids.tolist(), "row number"
    shapes = [None] * len(ids) if wkb is None else shapely.from_wkb(wkb)
    if of_sites and "Polygon" in layer.geometry:
        shapes = shapely.point_on_surface(shapes)
    features = (
        {
            "geometry": None if shape is None else shape.__geo_interface__,
            "properties": {title: column[row] for title, column in values.items()},
        }
        for row, shape in enumerate(shapes)
    )
    # A GeoPackage's systems 0 and -1 say that there is none.
    crs = None if re.match(r'\w+\["Undefined', meta["crs"] or "") else meta["crs"]
    chart.add(features, layer.name, crs, of_sites)
    if not crs and layer.geometry:
        chart.warnings.append(
            f"{layer.name} names no coordinate system (a shapefile's is its .prj)"
        )


def _plain(value: Any) -> Any:
    """A column of integers comes as floats if it has a gap, which comes as NaN."""
    if isinstance(value, float):
        return None if value != value else int(value) if value.is_integer() else value
    return value


def _exactly(layer: Layer, title: str, ids: Any) -> list[int | None]:
    """Such a column again, without its gaps, so that it comes as integers."""
    import pyogrio.raw

    quoted = title.replace('"', '""')
    _, filled, _, (column,) = pyogrio.raw.read(
        layer.path,
        layer=layer.position,
        columns=[title],
        where=f'"{quoted}" IS NOT NULL',
        read_geometry=False,
        return_fids=True,
    )
    return list(map(dict(zip(filled.tolist(), column.tolist(), strict=True)).get, ids.tolist()))


def _with_encoding(stem: str, table: bytes, notes: list[str]) -> dict[str, bytes]:
    """For a .dbf without a .cpg. Byte 29 may name a code page, but is often left at a default."""
    start = int.from_bytes(table[8:10], "little")
    if table[start:].isascii():
        return {}
    text = table[start:].decode("utf-8", "surrogateescape")
    text, broken = re.subn("[\udc80-\udcff]", " ", text)  # as where a field's end cuts a character
    if len(re.findall(r"[^\0-\x7f]", text)) > broken:
        return {".cpg": b"UTF-8", ".dbf": table[:start] + text.encode()}
    if table[29:30] in (b"\0", b"\x57"):
        notes.append(
            f"{stem} has no .cpg, so it is read as Latin-1; {option('encoding')} names another"
        )
    return {}


def _copies(source: Source, folder: Path, notes: list[str]) -> Iterator[tuple[str, Path]]:
    """Each data set's name, and its copy."""
    zipped = source.head.startswith(b"PK")
    for number, (stem, main, others) in enumerate(_zipped(source) if zipped else [_loose(source)]):
        if GEOPACKAGE.match(main):
            suffix = ".gpkg"
        elif SHAPEFILE.match(main):
            suffix = ".shp"
            if missing := [ending for ending in _BESIDE[:2] if ending not in others]:
                raise InputError(f"the shapefile needs {stem}{missing[0]} beside it")
            if ".cpg" not in others and source.encoding is None:
                others = others | _with_encoding(stem, others[".dbf"], notes)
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
