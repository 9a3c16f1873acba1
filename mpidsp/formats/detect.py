"""The table of formats, and which of them a file is in: by its content, else by its name."""

import io
import os
import re
from importlib import import_module
from typing import NamedTuple

from ..errors import InputError, option
from ..graph import Graph
from .features.signatures import GEOPACKAGE, SHAPEFILE
from .parsing.options import ReadOptions
from .parsing.source import PathLike, Source


class Format(NamedTuple):
    """A format's reader is `read(source, options)` in its module."""

    module: str
    what: str
    options: tuple[str, ...]
    """Those that apply, besides the ones that always do."""
    suffixes: tuple[str, ...] = ()
    signature: str | None = None
    """A pattern for the start of the text."""

    def check(self, options: ReadOptions) -> None:
        has_layers_of_sites = (options.nodes or "").lower().endswith((".gpkg", ".zip"))
        for_sites = ["site_layer"] if has_layers_of_sites else []
        options.allow((*_ALWAYS, *self.options, *for_sites), self.what)
        if options.site_sheet is not None and options.nodes is None and "sheet" not in self.options:
            raise InputError(f"{option('site_sheet')} needs a workbook, given to {option('nodes')}")

    def read(self, source: Source, options: ReadOptions) -> Graph:
        self.check(options)
        return import_module(f".{self.module}", __package__).read(source, options)


_ALWAYS = (
    *("site_sheet", "measure", "other_measures"),
    *("format", "cost", "directed", "keep_both_ways", "groups", "corridor", "column"),
    *(
        "site_where",
        "alias",
        "group_separator",
        "merge_repeats",
        "merge_opposites",
        "groups_options",
    ),
)
MATRIX = ("no_edge", "transpose")
COLUMNS = ("tail_column", "head_column")
TABLE = ("header", "comments", "delimiter", "decimal", "encoding")
LINKS = ("where", "id_column", "skip_bad_rows")
_TEXT = ("encoding", "nodes", *LINKS)
_LAYERS = (*_TEXT, "layer")
_MAP = (*_LAYERS, "site_layer", "snap")
_EDGE_LIST = (*TABLE, *COLUMNS, *LINKS, "match_case", "nodes", "sheet")

_NOT_HDF5 = (".csv", ".tsv", ".txt", ".xml", ".gz", ".bz2", ".xz", ".png")
"""Suffixes of other files, though no format is chosen by them."""

_XML = r"(?=<)[\s\S]*?<(\w+:)?"
"""Leads up to the name of an element."""

FORMATS = {
    "hdf5": Format(
        "hdf5.reader",
        "an HDF5 file",
        (*MATRIX, "one_based", "dataset", *LINKS, *COLUMNS),
        (".h5", ".hdf5", ".hdf", ".mat"),
    ),
    "npy": Format("npy", "a .npy file", (*MATRIX, "one_based"), (".npy",)),
    "npz": Format("npz", "a .npz file", (*MATRIX, "one_based", "nodes"), (".npz",)),
    "parquet": Format(
        "parquet",
        "a Parquet file",
        (*COLUMNS, *LINKS, *MATRIX, "match_case", "nodes"),
        (".parquet",),
    ),
    "workbook": Format(
        "workbook",
        "a workbook",
        (*_EDGE_LIST, *MATRIX),
        (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    ),
    "gis": Format("gis.reader", "a GIS file", (*_MAP, *COLUMNS), (".gpkg", ".shp")),
    "mtx": Format(
        "matrix_market", "a Matrix Market file", (*MATRIX, *_TEXT), (".mtx",), r"%%? ?MatrixMarket"
    ),
    "graphml": Format("graphml", "a GraphML file", _LAYERS, (".graphml",), _XML + r"graphml[\s>]"),
    "sndlib": Format(
        "sndlib",
        "an SNDlib file",
        _TEXT,
        (),
        r"\?SNDlib|(?=<)[\s\S]*?<(\w+:)?networkStructure|(#.*\n\s*)*(META|NODES) *\( *\n",
    ),
    "n2p": Format(
        "net2plan",
        "a Net2Plan file",
        _LAYERS,
        (".n2p",),
        _XML + r"(physicalTopology|demandSet|(node|link)\s[^<>]*(xCoord|originNodeId)=)",
    ),
    "ietf": Format(
        "ietf", "an RFC 8345 topology", _LAYERS, (), _XML + r"(network|topology)-id[\s>]"
    ),
    "tntp": Format(
        "tntp", "a TNTP file", _TEXT, (".tntp",), r"(~.*\n\s*)*<(NUMBER OF|FIRST THRU|END OF) "
    ),
    "json": Format(
        "json_graph",
        "a JSON file",
        (*_MAP, *COLUMNS),
        (".json", ".geojson"),
        r'\{\s*["}]|\[\s*[\[{]',
    ),
    "gml": Format(
        "gml", "a GML file", _LAYERS, (".gml",), r"((#|Creator\b|Version\b).*\n\s*)*graph\s*\["
    ),
    "dimacs": Format(
        "dimacs",
        "a DIMACS file",
        _TEXT,
        (".gr", ".dimacs"),
        r"(c\b.*\n\s*)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+",
    ),
    "tsplib": Format(
        "tsplib",
        "a TSPLIB file",
        (*MATRIX, "encoding"),
        (".tsp", ".atsp", ".hcp"),
        r"(?=[A-Z_]+ *:)[\s\S]*?\n[ \t]*(EDGE_WEIGHT_TYPE|EDGE_DATA_FORMAT) *:",
    ),
    "lgf": Format(
        "lgf",
        "an LGF file",
        _LAYERS,
        (".lgf",),
        r"(#.*\n\s*)*@((red_|blue_)?nodes|attributes)\b[^,;\n]*\n",
    ),
    "pajek": Format(
        "pajek",
        "a Pajek file",
        _LAYERS,
        (".paj",),
        r"([%#].*\n\s*)*(\*network\b.*\n\s*(%.*\n\s*)*)?\*vertices\s+\d",
    ),
    "metis": Format("metis", "a METIS file", ("encoding", "nodes"), (".metis",)),
    "csv": Format("tables.csv_graph", "a table", (*_EDGE_LIST, *MATRIX)),
    "edges": Format("tables.edge_list", "an edge list", _EDGE_LIST),
    "matrix": Format("tables.cost_table", "a cost table", (*TABLE, *MATRIX, "nodes")),
}

_HDF5_MAGIC = b"\x89HDF\r\n\x1a\n"


def format_of(source: Source, name: str | None = None) -> Format:
    """The format called `name`, else the one that the file is in."""
    if name is not None and name not in FORMATS:
        raise InputError(f"unknown format {name!r}; the formats are {', '.join(FORMATS)}")
    return FORMATS[name or detect(source)]


def binary_format(source: Source) -> str | None:
    """HDF5 or .npy, by the magic number. In HDF5 a user block may come before it."""
    head = source.head
    if any(head.startswith(_HDF5_MAGIC, offset) for offset in (0, 512, 1024, 2048, 4096)):
        return "hdf5"
    return "npy" if head.startswith(b"\x93NUMPY") else None


def detect(source: Source) -> str:
    """The name of the file's format. Text that is nothing else is a table."""
    if binary := binary_format(source):
        return binary
    from . import unread

    if packed := _packed_format(source):
        return packed
    unread.refuse_binary(source)
    by_name = next((name for name in FORMATS if source.suffix in FORMATS[name].suffixes), None)
    if by_name in ("hdf5", "npy", "npz", "parquet", "gis"):
        return by_name
    start = source.text[: 2**16].lstrip()
    for name, candidate in FORMATS.items():
        if candidate.signature and re.match(candidate.signature, start, re.IGNORECASE):
            return name
    if by_name and by_name != "workbook" and not re.match("(?i)<!DOCTYPE html|<html", start):
        return by_name  # but many programs give a workbook's name to a table
    if _is_metis(source):
        return "metis"
    unread.refuse_text(source, start)
    return "csv"


def _packed_format(source: Source) -> str | None:
    """The other binary formats, by their magic numbers."""
    if GEOPACKAGE.match(source.head) or SHAPEFILE.match(source.head):
        return "gis"
    if source.head.startswith(b"PAR1\x15"):
        return "parquet"
    if source.head.startswith(b"PK\x03\x04"):
        return _zip_format(source)
    return "workbook" if source.head.startswith(b"\xd0\xcf\x11\xe0") else None


def _zip_format(source: Source) -> str:
    import zipfile

    if source.suffix == ".npz" or re.match(rb"(?s).{30}\w+\.npy", source.head):  # the first member
        return "npz"
    try:
        names = zipfile.ZipFile(io.BytesIO(source.content)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return "workbook"  # whose reader says what is wrong
    suffixes = {os.path.splitext(name)[1].lower() for name in names}
    if suffixes & set(FORMATS["gis"].suffixes):
        return "gis"
    if ".kml" in suffixes:
        raise InputError(
            "this is KMZ, which is not read; save its lines as GeoJSON or a GeoPackage"
        )
    return "workbook"


def _is_metis(source: Source) -> bool:
    """Edge lists are called .graph too, but their lines are all of one length."""
    from . import metis

    header = metis.HEADER.match(source.text)
    if header is None or metis.fits(source.text):
        return header is not None
    if source.suffix != ".graph":
        return False
    lines = source.text[header.end() : header.end() + 2**16].split("\n")[:-1]
    if len({len(line.split()) for line in lines if line[:1] not in "%#"}) > 1:
        return True
    source.warnings.append(
        "this is read as a table, since it does not fit METIS's format; "
        f"{option('format', 'metis')} says why not"
    )
    return False


def check_hdf5_name(path: PathLike, advice: str = "") -> None:
    """Refuse to put HDF5 under the name of another format, and perhaps over a file of it."""
    ending = os.path.splitext(path)[1].lower()
    others = (suffix for format in FORMATS.values() for suffix in format.suffixes)
    if ending in {*others, *_NOT_HDF5} - {".h5", ".hdf5", ".hdf"}:
        raise InputError(f"{path}: only HDF5 is written here; give a name that ends in .h5{advice}")
