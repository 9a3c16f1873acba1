"""What a user hands over: a graph with its risk groups, demands, and routes in service.

Each may be a file in one of the `formats`, a frame, or a Python object.
"""

import json
import os
from typing import Any

from ..errors import InputError, option
from ..formats import long_list
from ..formats.detect import format_of
from ..formats.parsing.options import ReadOptions, is_file
from ..formats.parsing.source import PathLike, Source, about
from ..parallel.launch import launched
from .graph import Graph

__all__ = ["Graph", "read_graph"]


def read_graph(path: PathLike, **options: Any) -> Graph:
    """Read a graph from a file in any supported format, which may be compressed.

    The keywords are the command's reading options. What was decided while reading is in the
    graph's `notes` and `warnings`. Bad input raises `InputError`.

    In one of several ranks, a long list of edges stays in its HDF5 file. `solve` then reads and
    checks each rank's share of it.
    """
    return read(path, options, in_pieces=launched()[0] > 1)


def read(path: PathLike, options: dict[str, Any], in_pieces: bool) -> Graph:
    with about(path):
        chosen = ReadOptions.of(options)
        source = Source(path, chosen.encoding, in_pieces)
        graph = long_list.read(source, chosen) or format_of(source, chosen.format).read(
            source, chosen
        )
        if graph.directed and chosen.keep_both_ways:
            keep, undirected = option("keep_both_ways", True), option("directed", False)
            raise InputError(f"{keep} applies to undirected graphs; add {undirected}")
    given = chosen.given()
    given.pop("other_measures", None)
    if chosen.groups:
        given["groups"] = [os.path.abspath(g) if is_file(g) else g for g in chosen.groups]
    if chosen.nodes is not None:
        given["nodes"] = os.path.abspath(chosen.nodes)
    return Graph.of(
        graph,
        origin=source.path,
        read_options=json.dumps(given),
        warnings=(*source.warnings, *graph.warnings),
    )._finished(chosen)
