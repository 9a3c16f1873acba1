"""Opening a graph file, finding the graph in it, and listing what else it holds."""

import io
from collections.abc import Iterator
from dataclasses import replace

import h5py

from ...errors import InputError, option
from ...graph.account import Entry
from ...storage.reading import checked_object, open_hdf5
from ..parsing import headings, layers
from ..parsing.options import ReadOptions
from ..parsing.source import Source
from . import links, measures, values

FORMAT = "mpidsp-graph"
VERSION = 4
MATLAB = b"MATLAB 7.3"

_DETAILS = {
    *("links/name", "links/points", "links/offsets", "links/first_arc"),
    *(links.NUMBER, links.REVERSE, links.REVERSE_NUMBER),
    *("groups/name", "groups/edges", "groups/vertices"),
}
_ALWAYS_READ = {
    *("vertices", "sinks", "demands"),
    *("traffic/name", "traffic/volume", "traffic/volume_name"),
    *("traffic/limit", "traffic/limit_name", "traffic/limit_unit"),
}


def open_source(source: Source) -> h5py.File:
    return open_hdf5(source.path, None if source.is_plain else _Image(source))


class _Image(io.BytesIO):
    """Decompressed content. h5py takes the name of a file object from its `repr`."""

    def __init__(self, source: Source) -> None:
        super().__init__(source.content)
        self._path = source.path

    def __repr__(self) -> str:
        return self._path


def check_kind(file: h5py.File) -> None:
    kind = values.attribute(file, "format")
    if kind == "mpidsp-result":
        raise InputError("this is a result, not a graph; `mpidsp show` reads it")
    if isinstance(kind, str) and kind.startswith("mpidsp-") and kind != FORMAT:
        raise InputError(f"this is a file of the kind {kind!r}, not a graph")
    if kind == FORMAT or (kind is None and not isinstance(values.attribute(file, "version"), str)):
        version = values.integer_attribute(file, "version", 1, 2**31)
        if version is not None and version > VERSION:
            raise InputError(
                f"the graph file has version {version}, but this mpidsp reads up to version "
                f"{VERSION}; upgrade mpidsp"
            )


def locate(file: h5py.File, wanted: str | None, notes: list[str]) -> str:
    """The name of the matrix, or of the group with the edges."""
    if wanted is not None:
        if checked_object(file, wanted) is not None:
            return "/" + wanted.strip("/")
        missing = f"there is no dataset or group {wanted!r}"
    else:
        cost, edges = checked_object(file, "/cost"), checked_object(file, "/edges")
        if cost is not None and edges is not None:
            raise InputError(
                f"the file has both /cost and /edges; choose one with {option('dataset')}"
            )
        if edges is None and checked_object(file, "/tail") is not None:
            notes.append("the edges are /tail and /head")
            return "/"
        if cost is not None or edges is not None:
            return "/edges" if cost is None else "/cost"
        missing = "there is neither /cost nor /edges/tail and /edges/head"
    held = (
        headings.listing(f"/{name}" for name in file if not str(name).startswith("#")) or "nothing"
    )
    raise InputError(
        f"{missing}; the file holds {held}; name the matrix or group with {option('dataset')}"
    )


def as_matlab(holder: h5py.HLObject, options: ReadOptions, notes: list[str]) -> ReadOptions:
    """MATLAB stores columns first and counts from 1."""
    if options.transpose is None and isinstance(holder, h5py.Dataset):
        options = replace(options, transpose=True)
        undo = option("transpose", False)
        notes.append(f"a MATLAB file: A(i, j) is the edge from i to j ({undo} reverses it)")
    if options.one_based is None:
        options = replace(options, one_based=True)
        undo = option("one_based", False)
        notes.append(f"a MATLAB file: vertices count from 1 ({undo} counts from 0)")
    return options


def others(file: h5py.File, chosen: str) -> list[Entry]:
    """The account of what is neither part of the graph nor in the group of its edges."""
    read = {*_ALWAYS_READ, chosen.split("/")[1]}
    if chosen in ("/cost", "/edges", "/"):
        read |= _DETAILS
    if chosen in ("/edges", "/") and measures.paths_in(file):
        read.add(measures.GROUP)
    if chosen == "/":  # the list accounts for the root
        read |= set(map(str, file))
    return layers.passed_over(f"/{name}" for name in _names(file) if name not in read)


def _names(file: h5py.File) -> Iterator[str]:
    """MATLAB's own start with #."""
    for name in map(str, file):
        group = checked_object(file, name) if name in ("links", "groups", "traffic") else None
        if isinstance(group, h5py.Group):
            yield from (f"{name}/{inner}" for inner in group)
        elif not name.startswith("#"):
            yield name
