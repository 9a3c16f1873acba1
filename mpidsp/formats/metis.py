"""METIS and Chaco graphs: a header `n m [fmt [ncon]]`, then one line of neighbours per vertex.

The digits of fmt say whether a line starts with a size, whether `ncon` weights of the vertex
follow, and whether each neighbour is followed by the edge's weight.
"""

import re
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import Array, offsets_of
from ..errors import InputError
from ..graph import Graph
from .building import sites
from .building.assemble import Found, edge_graph, numbered, vertices_of
from .building.rows import Attributes
from .parsing import numerals
from .parsing.options import ReadOptions
from .parsing.source import Source

HEADER = re.compile(
    r"\s*(?:%.*\n\s*)*([0-9]{1,10})[ \t]+([0-9]{1,12})"
    r"(?:[ \t]+([01]{1,3})(?:[ \t]+([0-9]{1,4}))?)?[ \t]*\n"
)


class _Entries(NamedTuple):
    """The tail, head, weight and line are those of each listed neighbour."""

    n: int
    tail: Array
    head: Array
    weight: Array | None
    line: Array
    of_vertices: dict[str, Array]


def read(source: Source, options: ReadOptions) -> Graph:
    n, tail, head, weight, line, of_vertices = _entries(source.text)
    keep = np.flatnonzero((tail < head) | bool(options.directed))
    columns = {} if weight is None else {"weight": lambda: weight[keep]}
    found = Found(vertices_of(numbered(n)), directed=bool(options.directed))
    if of_vertices:
        words = {title: partial(_as_text, column) for title, column in of_vertices.items()}
        sites.describe(found, Attributes("sites", n, words, lambda v: f"vertex {v + 1}"), options)
    return edge_graph(
        found, tail[keep], head[keep], columns, lambda i: f"line {line[keep[i]]}", options
    )


def _as_text(column: Array) -> list[str]:
    return list(map(str, column.tolist()))


def fits(text: str) -> bool:
    """Whether the header's counts are right, and every edge is listed from both its ends."""
    header = HEADER.match(text)
    if header is None or not int(header[2]):
        return False
    surplus = text.count("\n", header.end()) + 1 - int(header[1])
    if not 0 <= surplus <= 100 + int(header[1]) * ("\n\n" in text or "\n%" in text):
        return False  # without parsing a large edge list
    try:
        _entries(text)
    except InputError:
        return False
    return True


def _entries(text: str) -> _Entries:
    header = HEADER.match(text)
    if header is None:
        raise InputError("expected METIS's header: the numbers of vertices and edges, then fmt")
    n, m = int(header[1]), int(header[2])
    has_size, has_weights, is_weighted = map(int, (header[3] or "").zfill(3))
    skipped, step = has_size + has_weights * max(int(header[4] or 1), 1), 1 + is_weighted
    lines, widths = _vertex_lines(text, header.end(), n)
    degree, odd = np.divmod(widths - skipped, step)
    if (wrong := (degree < 0) | (odd > 0)).any():
        raise InputError(f"line {lines[wrong.argmax()]}: a value is missing for fmt {header[3]}")
    if degree.sum() != 2 * m:
        raise InputError(
            f"the header declares {m:,} edges, each to be listed from both its ends, but the "
            f"lines list {degree.sum():,} neighbours"
        )
    bare = re.sub(r"(?m)^[ \t]*%.*", "", text)
    values = numerals.wrapped(bare, 0, len(bare), "a value")[0]
    values = values[len(values) - widths.sum() :]
    tail = np.repeat(np.arange(n), degree)
    at = offsets_of(widths)[tail] + skipped + step * (np.arange(2 * m) - offsets_of(degree)[tail])
    head, line = values[at], lines[tail]
    if (wrong := ~((head >= 1) & (head <= n) & (np.floor(head) == head))).any():
        i = wrong.argmax()
        raise InputError(f"line {line[i]}: the neighbour {head[i]} is not a vertex from 1 to {n:,}")
    head, weight = head.astype(np.int64) - 1, values[at + 1] if is_weighted else None
    _check_symmetry(tail, head, weight, line)
    titles = ["size"] if has_size else []
    titles += [f"weight {number + 1}" for number in range(skipped - has_size)]
    starts = offsets_of(widths)[:n]
    of_vertices = {title: values[starts + c] for c, title in enumerate(titles)}
    return _Entries(n, tail, head, weight, line, of_vertices)


def _vertex_lines(text: str, start: int, n: int) -> tuple[Array, Array]:
    """Their numbers and their counts of values. A blank line is a vertex, if one is needed."""
    rows = text[start:].split("\n")
    widths = np.array([-1 if row.lstrip()[:1] == "%" else len(row.split()) for row in rows])
    used = np.flatnonzero(widths > 0)
    if len(used) != n:
        used = np.flatnonzero(widths >= 0)
    if len(used) < n or widths[used[n:]].any():
        raise InputError(
            f"the header declares {n:,} vertices, each with a line of neighbours, but "
            f"{(widths > 0).sum():,} such lines follow"
        )
    return used[:n] + text.count("\n", 0, start) + 1, widths[used[:n]]


def _check_symmetry(tail: Array, head: Array, weight: Array | None, line: Array) -> None:
    weights = () if weight is None else (weight,)
    there, back = np.lexsort((*weights, head, tail)), np.lexsort((*weights, tail, head))
    rows, mirrored = (tail, head, *weights), (head, tail, *weights)
    differs = np.any([a[there] != b[back] for a, b in zip(rows, mirrored, strict=True)], axis=0)
    if differs.any():
        i, j = there[differs.argmax()], back[differs.argmax()]
        lone = i if [a[i] for a in rows] < [b[j] for b in mirrored] else j
        raise InputError(
            f"line {line[lone]}: vertex {tail[lone] + 1} lists {head[lone] + 1}, which does not "
            f"list it in turn{' with that weight' if weights else ''}"
        )
