"""Every rank holds all vertices and mostly all edges, so a graph that was solved may not fit."""

from ..errors import InputError
from ..graph import Edges, Graph
from ..graph.stored_edges import StoredEdges
from ..parallel.memory import allowance
from ..parallel.team import Team
from ..results.data import ResultData
from .witness import witness_memory

_PER_VERTEX, _PER_EDGE, _PER_ENTRY, _PER_ARC = 150, 48, 4, 100  # bytes, at the least
_SUBGRAPH_EDGES = 2  # for each vertex


def check_memory(graph: Graph, result: ResultData, team: Team) -> None:
    """Raise on every rank if some node cannot hold its ranks."""
    links, question, neighbours = graph.links, result.question, team.neighbours(team.size)
    needed = _PER_VERTEX * graph.n
    if isinstance(links, StoredEdges):
        held = min(len(links), _SUBGRAPH_EDGES * graph.n)
        if not result.is_compact:
            needed += witness_memory(graph, question, team)
    else:
        held = len(links) if isinstance(links, Edges) else graph.n**2
    needed += (_PER_ENTRY if graph.is_matrix else _PER_EDGE) * held
    if question.hubs or question.may_be_unproved or question.existing:
        needed += _PER_ARC * held
    with team.together():
        if needed > (limit := allowance(neighbours)).bytes:
            raise InputError(
                f"{graph.origin}: the graph will not fit in memory: verify needs at least "
                f"{needed / 1e6:,.0f} MB on each rank, but {limit.set_by} leaves "
                f"{max(limit.bytes, 0) / 1e6:,.0f} MB each for the {neighbours} on one node; "
                "use fewer ranks per node or more memory"
            )
