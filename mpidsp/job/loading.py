"""Reads a graph file on behalf of all ranks."""

import os
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..formats import reads_in_parts, write_graph
from ..formats.parsing.options import is_file
from ..graph import ArrayMatrix, Edges, Graph
from ..inputs import read
from ..parallel.agreement import require_same_file, require_shared
from ..parallel.team import Team
from ..storage.atomic import is_there

_NO_MATRIX = ArrayMatrix(np.empty((0, 0)))


def load_graph(
    path: str, options: dict[str, Any], team: Team, scratch_folder: str, cleanup: ExitStack
) -> Graph:
    """Every rank opens a binary file itself. Rank 0 parses any other, and shares the graph.

    A matrix that it parsed is not sent but put in a scratch file, so that no rank keeps it whole.
    """
    is_there(path)  # for the sake of its second look
    if team.on_root(lambda: reads_in_parts(path, options.get("format"))):
        for file in team.on_root(lambda: list(filter(is_file, options.get("groups", ())))):
            require_same_file(team, file)
        with team.together(), team.meter.timing("io"):
            return read(path, options, in_pieces=True)
    require_same_file(team, path)

    def parse() -> tuple[Graph, str | None]:
        with team.meter.timing("io"):
            graph = read(path, options, in_pieces=False)
            if team.size == 1 or isinstance(graph.links, Edges):
                return graph, None
            scratch = os.path.join(scratch_folder, f".mpidsp-matrix-{os.urandom(6).hex()}.h5")
            write_graph(Graph.from_matrix(graph.links), scratch)
            cleanup.callback(_remove, scratch)
            return replace(graph, links=_NO_MATRIX), scratch

    graph, scratch = team.on_root(parse)
    if scratch is None:
        return graph
    require_shared(team, scratch, scratch_folder or os.curdir)
    with team.together(), team.meter.timing("io"):
        return replace(graph, links=read(scratch, {}, in_pieces=True).links)


def _remove(path: str) -> None:
    with suppress(OSError):
        os.unlink(path)
