"""Writing the graph file (docs/graph-file.md). Edges pass through a piece or a slab at a time."""

import os

import numpy as np

from ...graph import CostMatrix, Edges, Graph, Vertices, account
from ...graph.edges import number_type
from ...graph.stored_edges import StoredEdges
from ...storage.staged import StagedFile
from ...text import printable
from ..parsing.source import PathLike
from . import measures
from .details import datasets_of
from .links import NUMBER, REVERSE, REVERSE_NUMBER
from .opening import FORMAT

_SLAB_ENTRIES = 2**21
_VERSIONS = {"/": 1, REVERSE: 2, "links/first_arc": 3, "traffic/limit": 4}
"""The first version whose readers act on a dataset that it would be wrong to miss."""
_EDGE_COLUMNS = {
    "tail": "edges/tail",
    "head": "edges/head",
    "cost": "edges/cost",
    "index": NUMBER,
    "reverse": REVERSE,
    "reverse_index": REVERSE_NUMBER,
}


def write(graph: Graph, path: PathLike, largest_cost: int | None) -> None:
    if isinstance(graph.links, StoredEdges) and (graph.links.is_unpaired or graph.links.doubts):
        graph = graph.whole()
    with StagedFile(path) as out:
        _write_attributes(out, graph)
        for name, indices in (("sinks", graph.sinks), ("demands", graph.demands)):
            if indices is not None:
                out.store(name, np.asarray(indices, np.int32))
        _write_vertices(out, graph.vertices)
        details = graph.details
        if isinstance(graph.links, Edges):
            _write_edges(out, graph.links, graph.directed, largest_cost)
            is_stored = isinstance(graph.links, StoredEdges)  # such a list has no details
            if not is_stored and graph.links.index is not None:
                details = details.take(graph.links.index)
            measures.write(out, details.measures, os.path.basename(graph.origin))
        else:
            _write_matrix(out, graph.links)
        for name, values in datasets_of(details, graph.demand_details).items():
            out.store(name, values)
        out.h5.attrs["version"] = max(v for name, v in _VERSIONS.items() if name in out.h5)


def _write_attributes(out: StagedFile, graph: Graph) -> None:
    attributes = out.h5.attrs
    attributes.update(
        format=FORMAT, vertices=graph.n, directed=graph.directed, cost_name=graph.cost_name
    )
    if graph.source is not None:
        attributes["source"] = graph.source
    if graph.warnings:
        attributes["warnings"] = "\n".join(map(printable, graph.warnings))
    if graph.account:
        attributes["account"] = account.to_json(graph.account)
    if graph.read_options != "{}":
        attributes["read_options"] = graph.read_options


def _write_vertices(out: StagedFile, vertices: Vertices) -> None:
    for name, words in (("name", vertices.name), ("label", vertices.label)):
        if words is not None:
            out.store_text(f"vertices/{name}", words)
    for name, column in (("x", vertices.x), ("y", vertices.y), ("transit", vertices.transit)):
        if column is not None:
            out.store(f"vertices/{name}", column)
    if not vertices.on_earth:
        out.h5.attrs["on_earth"] = False


def _write_edges(out: StagedFile, edges: Edges, directed: bool, largest_cost: int | None) -> None:
    first = edges.piece(0)
    columns = {name: getattr(first, name) for name in _EDGE_COLUMNS}
    types = {name: column.dtype for name, column in columns.items() if column is not None}
    if not edges.is_numbered:
        del types["index"]
    if largest_cost is not None:
        types["cost"] = number_type(largest_cost)
    extents = {name: out.reserve(_EDGE_COLUMNS[name], (len(edges),), types[name]) for name in types}
    row = 0
    for piece in map(edges.piece, range(edges.piece_count)):
        for name, extent in extents.items():
            out.write(extent, row, getattr(piece, name))
        row += len(piece)
    if not directed:  # whatever was to be merged has been
        out.h5.attrs["keep_both_ways"] = True


def _write_matrix(out: StagedFile, matrix: CostMatrix) -> None:
    n = matrix.n
    extent = out.reserve("cost", (n, n), matrix.dtype)
    if matrix.no_edge is not None:
        out.h5["cost"].attrs["no_edge"] = matrix.no_edge
    flat = extent._replace(shape=(n * n,))
    for rows, columns in matrix.slabs(slice(0, n), slice(0, n), _SLAB_ENTRIES):
        values = matrix.read(rows, columns)
        runs = values.reshape(1, -1) if values.shape[1] == n else values
        for row, run in enumerate(runs, rows.start):
            out.write(flat, row * n + columns.start, run)
