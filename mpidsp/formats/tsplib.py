"""TSPLIB 95 (Reinelt): a matrix given outright or by coordinates, or the edges of an HCP."""

import re
from dataclasses import dataclass, field

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError
from ..graph import CostMatrix, Graph, Vertices, checks
from ..graph.account import Entry
from .building.assemble import Found, edge_graph, matrix_graph, numbered, vertices_of
from .building.stored_matrix import from_triangle, text_matrix, triangle_position
from .parsing import layers, numerals
from .parsing.numerals import line_at
from .parsing.options import ReadOptions
from .parsing.source import Source
from .tsplib_metrics import METRICS, MetricMatrix, degrees

_KEYWORD = re.compile(r"(?im)^[ \t]*(?:(\w+_SECTION|EOF)\b[ \t]*:?|([A-Z_]+)[ \t]*:(.*))")
_TRIANGLE = re.compile(r"(UPPER|LOWER)(_DIAG)?_(ROW|COL)")


@dataclass
class _Problem:
    text: str
    values: dict[str, str]
    sections: dict[str, tuple[int, int]]
    read: set[str] = field(default_factory=set)

    def unread(self) -> list[Entry]:
        return layers.passed_over(name for name in self.sections if name not in self.read)

    def word(self, keyword: str) -> str:
        """The first word of a keyword's value; empty if the keyword is absent."""
        return "".join(self.values.get(keyword, "").upper().split()[:1])

    def numbers(self, section: str, count: int | None = None) -> tuple[Array, checks.Place]:
        if section not in self.sections:
            raise InputError(f"{section} is missing; the file may be cut short")
        self.read.add(section)
        start, stop = self.sections[section]
        values, place = numerals.wrapped(self.text, start, stop, "an entry")
        if count is not None and len(values) != count:
            raise InputError(
                f"{line_at(self.text, start)}: {section} has {len(values):,} numbers, but "
                f"DIMENSION and the format call for {count:,}"
            )
        return values, place


def read(source: Source, options: ReadOptions) -> Graph:
    problem = _parse(source.text)
    if "DIMENSION" not in problem.values:
        raise InputError("DIMENSION is missing")
    n = numerals.whole_number(problem.values["DIMENSION"], "DIMENSION")
    limits.check_declared(n, len(source.text))
    metric = problem.word("EDGE_WEIGHT_TYPE")
    if "EDGE_DATA_SECTION" in problem.sections and metric not in METRICS:
        options.refuse(["no_edge", "transpose"], "a list of edges")
        tail, head, place = _edges(problem, n)
        found = Found(
            _vertices(problem, n), directed=False, on_earth=False, account=problem.unread()
        )
        return edge_graph(found, tail, head, {}, place, options)

    directed = problem.word("TYPE") not in ("TSP", "CVRP")
    matrix: CostMatrix
    if metric == "EXPLICIT":
        matrix, vertices, is_symmetric = _explicit(problem, n, options)
        found = Found(vertices, directed and not is_symmetric, on_earth=False)
    elif metric in METRICS:
        options.refuse(["no_edge", "transpose"], "costs from coordinates")
        points = _points(problem, "NODE_COORD_SECTION", n, 3 if metric.endswith("3D") else 2)
        x, y = degrees(points)[:, ::-1].T if metric == "GEO" else points.T[:2]
        matrix = MetricMatrix(points, metric)
        vertices = vertices_of(numbered(n), x=x.copy(), y=y.copy())
        found = Found(vertices, directed=False, on_earth=metric == "GEO")
        found.notes.append(f"every two vertices are linked, at TSPLIB's {metric} distance")
    else:
        known = ", ".join(["EXPLICIT", *METRICS])
        raise InputError(f"EDGE_WEIGHT_TYPE is {metric or 'missing'}, but must be one of {known}")
    found.account += problem.unread()
    return matrix_graph(found, matrix, options)


def _parse(text: str) -> _Problem:
    problem = _Problem(text, {}, {})
    matches = list(_KEYWORD.finditer(text))
    for match, stop in zip(matches, [*(m.start() for m in matches[1:]), len(text)], strict=False):
        if match[2]:
            problem.values[match[2].upper()] = match[3]
        elif match[1].upper() == "EOF":
            break
        else:
            problem.sections[match[1].upper()] = match.end(), stop
    return problem


def _explicit(problem: _Problem, n: int, options: ReadOptions) -> tuple[CostMatrix, Vertices, bool]:
    layout = problem.word("EDGE_WEIGHT_FORMAT")
    triangle = _TRIANGLE.fullmatch(layout)
    if triangle is None and layout != "FULL_MATRIX":
        raise InputError(
            f"EDGE_WEIGHT_FORMAT is {layout or 'missing'}, but must be FULL_MATRIX or a triangle "
            "such as UPPER_ROW or LOWER_DIAG_ROW"
        )
    # One triangle by columns is the other one by rows.
    lower, diagonal = layout.startswith("LOWER") == layout.endswith("ROW"), "DIAG" in layout
    skip = int(problem.word("TYPE") == "SOP")  # these repeat the dimension first
    count = n * (n + (1 if diagonal else -1)) // 2 if triangle else n * n
    values, place_of = problem.numbers("EDGE_WEIGHT_SECTION", skip + count)
    values = values[skip:]

    def place(row: int, column: int) -> str:
        if triangle:
            return place_of(skip + triangle_position(row, column, n, lower, diagonal))
        return place_of(skip + row * n + column)

    stored = from_triangle(values, n, lower, diagonal) if triangle else values.reshape(n, n)
    vertices = _vertices(problem, n)
    return text_matrix(stored, vertices, place, options), vertices, triangle is not None


def _vertices(problem: _Problem, n: int) -> Vertices:
    """With coordinates for plots, where there are some."""
    for section in ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"):
        if section in problem.sections:
            is_solid = section[0] == "N" and problem.word("NODE_COORD_TYPE") == "THREED_COORDS"
            x, y = _points(problem, section, n, 2 + is_solid).T[:2]
            return vertices_of(numbered(n), x=x.copy(), y=y.copy())
    return vertices_of(numbered(n))


def _points(problem: _Problem, section: str, n: int, axes: int) -> Array:
    values, place = problem.numbers(section, n * (axes + 1))
    rows = values.reshape(n, axes + 1)
    if (wild := ~(np.abs(values) < 1e15)).any():
        raise InputError(f"{place(int(wild.argmax()))}: a coordinate is not finite, or too large")
    order = checks.vertex_ids(rows[:, 0], n, "the node", lambda i: place(i * (axes + 1)), first=1)
    points = np.full((n, axes), np.nan)
    points[order] = rows[:, 1:]
    if (missing := np.isnan(points[:, 0])).any():
        raise InputError(f"{section} has no line for node {int(missing.argmax()) + 1}")
    return points


def _edges(problem: _Problem, n: int) -> tuple[Array, Array, checks.Place]:
    """Pairs, or each node with its neighbours and -1. A further -1 ends the section."""
    values, place = problem.numbers("EDGE_DATA_SECTION")
    if not len(values) or values[-1] != -1:
        raise InputError("EDGE_DATA_SECTION must end with -1; the file may be cut short")
    listed = np.flatnonzero(values != -1)
    ids = np.zeros(len(values), np.int32)
    ids[listed] = checks.vertex_ids(values[listed], n, "the node", lambda i: place(listed[i]), 1)
    if problem.word("EDGE_DATA_FORMAT") == "ADJ_LIST":
        is_start = (listed == 0) | (values[listed - 1] == -1)
        heads = listed[~is_start]
        tails = np.maximum.accumulate(np.where(is_start, listed, 0))[~is_start]
    elif len(listed) % 2:
        raise InputError(f"{place(listed[-1])}: the last edge has only one end")
    else:
        tails, heads = listed[::2], listed[1::2]
    return ids[tails], ids[heads], lambda i: place(heads[i])
