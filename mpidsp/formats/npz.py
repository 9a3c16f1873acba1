"""A sparse matrix from `scipy.sparse.save_npz`. Entry (i, j) is an edge from i to j."""

import io
import warnings
import zipfile
from typing import Any

import numpy as np
import scipy.sparse

from .. import limits
from ..errors import InputError
from ..graph import Graph, Vertices
from .building.assemble import Found, edge_graph, numbered
from .parsing.options import ReadOptions
from .parsing.source import Source


def read(source: Source, options: ReadOptions) -> Graph:
    entries = _entries(source)
    n, rows, columns, values = entries.shape[0], entries.row, entries.col, entries.data
    found = Found(Vertices(n, numbered(n) if options.one_based else None), directed=True)
    if options.no_edge is not None:
        is_nan = options.no_edge != options.no_edge
        kept = values == values if is_nan else values != options.no_edge
        found.notes.append(f"{np.count_nonzero(~kept):,} entries mean no edge, and are left out")
        rows, columns, values = rows[kept], columns[kept], values[kept]
    if values.dtype.kind not in "biuf":
        raise InputError(f"values of type {values.dtype} cannot be costs")

    def place(entry: int) -> str:
        first = 1 if options.one_based else 0
        return f"row {rows[entry] + first}, column {columns[entry] + first}"

    tail, head = (columns, rows) if options.transpose else (rows, columns)
    return edge_graph(found, tail, head, {"given": lambda: values}, place, options)


def _entries(source: Source) -> Any:
    """As a square COO matrix. Nothing is unpickled."""
    try:
        with (
            open(source.path, "rb") if source.is_plain else io.BytesIO(source.content) as file,
            warnings.catch_warnings(),
        ):
            warnings.simplefilter("ignore")  # SciPy remarks on the types of the indices
            _check_archive(zipfile.ZipFile(file), file.seek(0, io.SEEK_END))
            file.seek(0)
            matrix = scipy.sparse.load_npz(file)
            if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
                raise InputError(f"the matrix must be square, but has shape {matrix.shape}")
            limits.check_declared(matrix.shape[0], matrix.data.size)
            if matrix.format in ("csr", "csc", "bsr"):
                matrix.check_format(full_check=True)  # converting trusts the indices
            entries = matrix.tocoo()
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib, NumPy and SciPy each have their own
        cause = str(error)[:200]
        raise InputError(f"this is no .npz file from SciPy, or it is damaged ({cause})") from None
    if matrix.format == "bsr":  # its blocks are padded with zeros that nobody stored
        entries.eliminate_zeros()
    return entries


def _check_archive(archive: zipfile.ZipFile, stored: int) -> None:
    if "format.npy" not in archive.namelist():
        raise InputError(
            "this .npz file holds no sparse matrix; save one with scipy.sparse.save_npz, or a "
            "dense one with numpy.save"
        )
    size = sum(member.file_size for member in archive.infolist())
    if size > limits.expanded(stored):
        raise InputError(
            f"it expands to more than {limits.EXPANSION} times its size, which is the limit; "
            "if it is a real graph, save it with compressed=False"
        )
    limits.check_memory(4 * size, "reading it")
