"""GAP's `sssp`, and Graph500's reference. Each searches a Kronecker graph of its own making."""

from __future__ import annotations

import re
from pathlib import Path

from ..bench import Failure, Unavailable
from ..processes import execute, python

NOTE = "it finds one shortest path to each vertex, and neither its reading nor building is counted"


def gap(program: Path | None, scale: int) -> list[float]:
    """The seconds of each search, from several sources, on one thread."""
    if program is None:
        raise Unavailable("it needs `--gap`, the program sssp of github.com/sbeamer/gapbs")
    return _times(r"Trial Time:\s*(\S+)", program, "-g", scale, "-d", 2, "-n", 8)


def reference(program: Path | None, scale: int) -> list[float]:
    """The same on one rank."""
    if program is None:
        raise Unavailable(
            "it needs `--graph500`, the program graph500_reference_bfs_sssp of "
            "github.com/graph500/graph500"
        )
    settings = "env", "SKIP_BFS=1", "SKIP_VALIDATION=1"
    return _times(r"Time for SSSP \d+ is (\S+)", *settings, *python(1)[:-1], program, scale)


def _times(pattern: str, *command: object) -> list[float]:
    if not (found := re.findall(pattern, execute(*command, with_errors=True)[1])):
        raise Failure(f"{command[0]} printed no times")
    return list(map(float, found))
