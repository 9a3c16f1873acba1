"""Refuses ranks that hold different graphs or options, which would mix into a wrong result."""

import os
from collections.abc import Sequence
from dataclasses import replace

from ..arrays import Array
from ..checkpoint import TWINS
from ..graph import ArrayMatrix, Edges, Graph
from ..graph.exact import survey_graph
from ..graph.measures import Limit
from ..graph.stored_edges import StoredEdges
from ..parallel.agreement import different_file, first_to_differ, require_same
from ..parallel.team import Team
from ..storage import checksums
from .request import Request

_SAME_GRAPH = (
    "every rank must have the same graph. Usual causes are an order taken from a set, as in "
    "list(set(names)), since strings hash differently in each process (use sorted); random numbers "
    "without a seed; and a path that is a different file on each node"
)
SAME_CALL = (
    "the ranks solve one job together, so all must be given the same options. For a job of its own "
    "on each rank, set MPIDSP_ALONE=1, or pass comm=MPI.COMM_SELF"
)


def require_same_graph(team: Team, graph: Graph) -> None:
    require_same(team, lambda: _describe(graph), _SAME_GRAPH)
    links = graph.links
    if team.size > 1 and (
        isinstance(links, StoredEdges) or not isinstance(links, Edges | ArrayMatrix)
    ):
        stamp = f"{links.stamp or team.rank} {graph.read_options}"
        if isinstance(links, StoredEdges):  # its rows are compared as they stand, piece by piece
            graph = replace(graph, links=links.paired())
        if rank := first_to_differ(team, stamp, lambda: survey_graph(graph).fingerprint):
            raise different_file(team.bcast(graph.origin), rank)


def require_same_measures(team: Team, graph: Graph, limits: Sequence[Limit]) -> None:
    """Only those that the limits add up. Each rank has turned the limits into its own units."""
    if limits:
        measures = graph.details.measures
        used = [measures[limit.name].values for limit in limits if limit.name in measures]
        what = "the columns that the limits add up, or their units"
        require_same(team, lambda: {what: [list(map(str, limits)), digest(*used)]}, _SAME_GRAPH)


def require_same_options(team: Team, request: Request, output: str | None) -> None:
    """The sources and sinks are compared once they are rows, in which their order is lost."""
    names = "engine", "paths", "checkpoint_every", "threads"
    options = {name: getattr(request, name) for name in names} | request.question._asdict()
    options |= {
        "demands": request.rows_file is not None,
        "for reading the rows": request.rows_options,
        "checkpoint": request.checkpoint and os.path.abspath(request.checkpoint),
        "output": output and os.path.abspath(output),
    }
    described = {f"the option {name}": str(value) for name, value in options.items()}
    require_same(team, lambda: described, SAME_CALL)


def digest(*columns: Array | None) -> list[object]:
    return [None if c is None else (c.shape, c.dtype.str, checksums.of_dataset(c)) for c in columns]


def _describe(graph: Graph) -> dict[str, object]:
    vertices, links, groups = graph.vertices, graph.links, graph.details.groups
    if isinstance(links, StoredEdges):
        edges: list[object] = [links.file.count]
    elif isinstance(links, Edges):
        edges = digest(links.tail, links.head, links.cost, links.index, links.reverse)
    else:
        edges = [str(links.no_edge), digest(links.values) if isinstance(links, ArrayMatrix) else 0]
    return {
        "the number of vertices": graph.n,
        "the vertices' names or their order": [_text(vertices.name), _text(vertices.label)],
        "the transit flags": digest(vertices.transit),
        "the risk groups or their order": groups and [_text(groups.name), digest(*groups[1:])],
        TWINS: graph.link_table.digest(),
        "the direction": bool(graph.directed),
        "the edges, their costs or their order": edges,
    }


def _text(words: Sequence[str] | None) -> int:
    return checksums.crc32("\0".join(words or ()).encode(errors="surrogatepass"))
