"""Graph files in and out, one module per format. A module is imported when a file needs it.

The readers stand on building/, which stands on parsing/.
"""

import os

from ..errors import InputError
from ..graph import Graph
from .detect import FORMATS, binary_format
from .parsing.options import ReadOptions
from .parsing.source import PathLike, Source

__all__ = ["FORMATS", "ReadOptions", "reads_in_parts", "write_graph"]


def reads_in_parts(path: PathLike, format: str | None = None) -> bool:
    """Whether every process can open the file itself and read just its own share."""
    if format not in (None, "hdf5", "npy") or not os.path.isfile(path):
        return False
    try:
        source = Source(path)
        return source.is_plain and binary_format(source) is not None
    except (InputError, OSError):
        return False  # reading it will say why


def write_graph(graph: Graph, path: PathLike, largest_cost: int | None = None) -> None:
    """Write a graph file (HDF5), which appears whole or not at all.

    If a list's costs are integers up to `largest_cost`, they take 32 bits where that is enough.
    """
    from .hdf5.writer import write

    write(graph, path, largest_cost)
