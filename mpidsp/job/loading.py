"""Reads a graph file on behalf of all ranks."""

import os
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

from ..formats import reads_in_parts, write_graph
from ..formats.parsing.options import is_file
from ..graph import Edges, Graph, Vertices
from ..inputs import read
from ..parallel.agreement import require_same_file
from ..parallel.team import Team
from ..storage.atomic import is_there

LONG_LIST = 2**20  # edges


def load_graph(
    path: str, options: dict[str, Any], team: Team, scratch_folder: str, cleanup: ExitStack
) -> Graph:
    """Every rank opens a binary file itself. Rank 0 parses any other, and shares the graph.

    A matrix or a long list that it parsed is not sent but put in a scratch file, so that no rank
    keeps it whole.
    """
    is_there(path)  # for the sake of its second look
    if team.on_root(lambda: reads_in_parts(path, options.get("format"))):
        for file in team.on_root(lambda: list(filter(is_file, options.get("groups", ())))):
            require_same_file(team, file)
        with team.together(), team.meter.timing("io"):
            return read(path, options, in_pieces=True)
    require_same_file(team, path)

    def parse() -> Graph:
        with team.meter.timing("io"):
            graph = read(path, options, in_pieces=False)
            if team.size == 1 or not _is_worth_a_file(graph):
                return graph
            scratch = os.path.join(scratch_folder, f".mpidsp-matrix-{os.urandom(6).hex()}.h5")
            write_graph(Graph(Vertices(graph.n), graph.links, graph.directed), scratch)
            cleanup.callback(_remove, scratch)
            return replace(graph, links=read(scratch, {}, in_pieces=True).links)

    return team.on_root(parse)


def _is_worth_a_file(graph: Graph) -> bool:
    """A list with ids, drawn routes or groups is held whole along with those."""
    if not isinstance(graph.links, Edges):
        return True
    return len(graph.links) > LONG_LIST and all(v is None for v in vars(graph.details).values())


def _remove(path: str) -> None:
    with suppress(OSError):
        os.unlink(path)
