"""Matrix Market (Boisvert, Pozo and Remington, 1996). Entry (i, j) is an edge from i to j.

SciPy's reader is not used: it would be one more dependency, and it cannot name a bad value's line.
"""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError, option
from ..graph import Graph, checks
from .building.assemble import Found, check_count, edge_graph, matrix_graph, numbered, vertices_of
from .building.stored_matrix import from_triangle, text_matrix, triangle_position
from .parsing import numerals
from .parsing.options import ReadOptions
from .parsing.source import Source
from .parsing.text_table import TextTable

_BANNER = re.compile(
    r"\s*%%?\s?MatrixMarket\s+matrix\s+(coordinate|array)\s+"
    r"(real|double|integer|unsigned-integer|pattern|complex)\s+"
    r"(general|symmetric|skew-symmetric|hermitian)\b",
    re.IGNORECASE,
)


def read(source: Source, options: ReadOptions) -> Graph:
    options.refuse(["where", "id_column", "skip_bad_rows"], "a Matrix Market file")
    banner = _BANNER.match(source.text)
    if banner is None:
        raise InputError(
            "line 1: expected a line like `%%MatrixMarket matrix coordinate real general`"
        )
    storage, field, symmetry = map(str.lower, banner.groups())
    is_sparse = storage == "coordinate"
    needs_values = not is_sparse or options.cost not in ("hops", "geo")
    if needs_values and (field == "complex" or symmetry == "skew-symmetric"):
        kind = "complex" if field == "complex" else symmetry
        advice = f"; {option('cost', 'hops')} uses only where its entries are" if is_sparse else ""
        raise InputError(f"line 1: the values of a {kind} matrix cannot be costs{advice}")

    table = TextTable(source.text, comment="%")
    line, fields = next(table.rows(), (0, []))
    if len(fields) != 2 + is_sparse:
        sizes = "rows, columns and entries" if is_sparse else "rows and columns"
        raise InputError(f"line {line or 2}: expected the numbers of {sizes}")
    n, width, *declared = (numerals.whole_number(word, f"line {line}: a size") for word in fields)
    if n != width:
        raise InputError(f"line {line}: the matrix must be square, but is {n:,} by {width:,}")
    is_general = symmetry == "general"
    if not is_sparse:
        return _from_array(source.text, line, n, is_general, options)

    options.refuse(["no_edge"] if field == "pattern" else [], "a matrix without values")
    values_per_entry = {"pattern": 0, "complex": 2}.get(field, 1)
    table = replace(table, first_line=line + 1, width=2 + values_per_entry)
    limits.check_declared(n, len(table))
    ends = [
        checks.vertex_ids(table.numbers(c, what), n, what, table.place, first=1)
        for c, what in enumerate(("the row", "the column"))
    ]
    found = Found(vertices_of(numbered(n)), directed=is_general)
    found.warnings = check_count(declared[0], len(ends[0]), "entries", f"line {line}")
    tail, head = ends[::-1] if options.transpose else ends
    columns = {"given": partial(table.numbers, 2, "the value")} if values_per_entry == 1 else {}
    if options.no_edge is None or not columns:
        return edge_graph(found, tail, head, columns, table.place, options)
    values = columns["given"]()
    kept = np.flatnonzero(~_equals(values, options.no_edge))
    found.notes.append(f"{len(values) - len(kept):,} entries mean no edge, and are left out")
    costs = {"given": lambda: values[kept]}
    return edge_graph(found, tail[kept], head[kept], costs, lambda i: table.place(kept[i]), options)


def _equals(values: Array, marker: float) -> Array:
    return values == marker if marker == marker else values != values


def _from_array(text: str, size_line: int, n: int, is_general: bool, options: ReadOptions) -> Graph:
    """Values come column by column; a symmetric matrix has only those from the diagonal down."""
    text = re.sub(r"%.*", "", text)
    start = len(text) - len((text + "\n").split("\n", size_line)[-1]) + 1
    values, place_of = numerals.wrapped(text, min(start, len(text)), len(text), "the value")
    expected = n * n if is_general else n * (n + 1) // 2
    if len(values) != expected:
        raise InputError(
            f"line {size_line}: a matrix of this size has {expected:,} values, but the file has "
            f"{len(values):,}"
        )

    def place(row: int, column: int) -> str:
        if is_general:
            return place_of(column * n + row)
        return place_of(triangle_position(row, column, n, lower=False, diagonal=True))

    stored = values.reshape(n, n).T if is_general else from_triangle(values, n, False, True)
    vertices = vertices_of(numbered(n))
    matrix = text_matrix(stored, vertices, place, options)
    return matrix_graph(Found(vertices, directed=is_general), matrix, options)
