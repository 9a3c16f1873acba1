"""Formats that are recognised only to be refused, so that none of them passes for a table."""

import re

from ..errors import InputError, on_command_line, option
from .parsing.source import Source

_AS_TABLE = "save its links as a table with the columns from, to and cost"
_AS_GRAPHML = "save it as GraphML"
_AS_MAP = "save its lines as GeoJSON or a GeoPackage, for example with QGIS or ogr2ogr"
_XML = r"(?=<)[\s\S]*?<(\w+:)?"

_BINARY = {
    b"MATLAB 5.0": "a MAT-file older than v7.3; in MATLAB, use save(file, 'cost', '-v7.3')",
    b"ARROW1\x00": "an Arrow or Feather file; save the table as CSV or Parquet",
    b"SQLite format 3\x00": f"an SQLite database, and no GeoPackage; {_AS_TABLE}",
    b"fgb\x03": f"a FlatGeobuf file; {_AS_MAP}",
    b"%PDF-": f"a PDF document; {_AS_TABLE}",
    b"\x89PNG": "a picture",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; decompress it first",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"version https://git-lfs": "a Git LFS pointer; fetch the real file with `git lfs pull`",
}

_TEXT = (  # what it is, the advice, a pattern for its start, and its suffixes
    ("a web page", "download the raw file", r"<!DOCTYPE html|<html", ()),
    ("GEXF", _AS_GRAPHML, _XML + r"gexf[\s>]", ()),
    ("KML", _AS_MAP, _XML + r"kml[\s>]", ()),
    ("GPX", _AS_MAP, _XML + r"gpx[\s>]", ()),
    ("OpenStreetMap's XML", "build the street network with OSMnx", _XML + r"osm[\s>]", ()),
    (
        "XML of an unknown kind",
        "it is neither GraphML nor from SNDlib, Net2Plan or RFC 8345",
        r"<\?xml|<!--|<[a-z][\w:.-]*(\s[^<>]*)?>[\s\S]*?</[a-z]",
        (".xml",),
    ),
    (
        "YAML",
        _AS_TABLE,
        r"(#.*\n\s*)*(%YAML|(---\s*\n(- )?|- )[\w-]+:\s|(([\w-]+:|-)( .*)?\n\s*){0,200}?"
        r"[\w-]+: *(\n\s*(- +[\[{]|(- +| )[\w-]+:\s)|\[[\[{]|\{))",
        (".yaml", ".yml"),
    ),
    (
        "Graphviz's DOT",
        _AS_TABLE,
        r'((//|#|/?\*).*\n\s*)*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{',
        (".dot", ".gv"),
    ),
    (
        "a Rocketfuel router map",
        "give the network's weights.intra if it has one",
        r"(#.*\n\s*)*-?\d+ +@.{1,200}\(\d+\).{0,20}->",
        (".cch",),
    ),
    ("a BRITE topology", _AS_TABLE, r"Topology: *\( *\d+ Nodes", ()),
    ("a REPETITA topology", _AS_TABLE, r"NODES \d+\s*\nlabel ", ()),
    ("a LEDA graph", _AS_TABLE, r"(#.*\n\s*)*LEDA\.GRAPH", ()),
    ("a SteinLib file", _AS_TABLE, r"33D32945|SECTION (Comment|Graph)\s*\n", ()),
    ("UCINET's DL", "save it in Pajek's format", r"dl[\s,]+n[rcm]? *=", ()),
    ("a GDF file", _AS_GRAPHML, r"nodedef>", ()),
    ("a Tulip file", _AS_GRAPHML, r'\(tlp\s+"', ()),
    ("a MATPOWER case", _AS_TABLE, r"(%.*\n\s*)*function +mpc\b", ()),
    ("AMPL data", _AS_TABLE, r"(#.*\n\s*)*(data;|(set|param)\b[^\n,]{0,200}:=)", ()),
    ("graph6 or sparse6", _AS_TABLE, r">>(di)?(graph|sparse)6<<", (".g6", ".s6")),
    ("a list of neighbours", _AS_TABLE, None, (".adjlist",)),
    ("Trivial Graph Format", _AS_GRAPHML, None, (".tgf",)),
)


def refuse_binary(source: Source) -> None:
    for magic, what in _BINARY.items():
        if source.head.startswith(magic):
            raise InputError(f"this is {what}")
    if source.head[257:262] == b"ustar":
        raise InputError("this is a tar archive; unpack it first")
    if source.suffix in (".dbf", ".prj"):
        raise InputError("this is one part of a shapefile; give the .shp beside it")


def refuse_text(source: Source, start: str) -> None:
    """`start` is the beginning of its text."""
    for what, advice, pattern, suffixes in _TEXT:
        if source.suffix in suffixes or (pattern and re.match(pattern, start, re.IGNORECASE)):
            raise InputError(f"this is {what}, which is not read; {advice}")
    if re.search(r"(?im)^[ \t]*\[JUNCTIONS\]", start):
        _refuse_epanet()
    if counts := re.match(r"([0-9]{1,9})[ \t]+([0-9]{1,9})[ \t]*\n\s*[01][ \t]", start):
        _refuse_inet(source.text, int(counts[1]), int(counts[2]))


def _refuse_epanet() -> None:
    """The order of a pipe's fields is fixed, but the comment that names them is optional."""
    given = {"format": "edges", "sheet": "PIPES"}
    given |= {"id_column": "1", "tail_column": "2", "head_column": "3", "cost": "4"}
    gap = " " if on_command_line.get() else ", "
    raise InputError(
        "this is an EPANET network, which is not read as a whole; to read just its pipes, without "
        f"pumps and valves, use {gap.join(option(*each) for each in given.items())}"
    )


def _refuse_inet(text: str, n: int, m: int) -> None:
    """Its first line has the counts, and its next n lines are the nodes, in order."""
    if n > 1 and m and text.strip().count("\n") == n + m:
        firsts = ["".join(line.split()[:1]) for line in text.strip().split("\n", n + 1)[1:-1]]
        if any(firsts == list(map(str, range(base, base + n))) for base in (0, 1)):
            raise InputError(
                f"this lists {n:,} nodes and then {m:,} links, as Inet does, which is not read; "
                f"if all lines but the first are links after all, use {option('format', 'edges')}, "
                f"{option('header', False)} and {option('skip_bad_rows', True)}"
            )
