"""DIMACS graphs: shortest paths (p sp), flows (p max, p min) and undirected edges (p edge)."""

import re
from functools import partial

import numpy as np

from .. import limits
from ..errors import InputError, option
from ..graph import Graph, checks
from .building import costs
from .building.assemble import Found, check_count, edge_graph, numbered, vertices_of
from .parsing import layers
from .parsing.numerals import line_at, shown, whole_number
from .parsing.options import ReadOptions
from .parsing.source import Source
from .parsing.text_table import TextTable

_VALUES = {"max": ["capacity"], "min": ["lower", "capacity", "cost"]}


def read(source: Source, options: ReadOptions) -> Graph:
    options.refuse(["skip_bad_rows"], "a DIMACS file")
    text = "\n" + source.text
    problems = list(re.finditer(r"\n[ \t]*[pP][ \t](.*)", text))
    if len(problems) != 1:
        raise InputError(f"expected one line `p sp VERTICES ARCS`, but there are {len(problems)}")
    where, fields = line_at(source.text, problems[0].start()), problems[0][1].lower().split()
    if fields[:1] == ["aux"]:
        raise InputError(f"{where}: this file has no arcs; give coordinates with {option('nodes')}")
    if len(fields) != 3:
        raise InputError(f"{where}: expected `p sp VERTICES ARCS`, not {shown(problems[0][0][1:])}")
    kind = fields[0]
    n, declared = (whole_number(word, f"{where}: each count") for word in fields[1:])

    sign = "e" if re.search(r"\n[ \t]*[eE]\s", text) else "a"
    if stray := re.search(rf"(?i)\n(?![^\S\n]*(?:c|[{sign}pn]\s|\n|$)).*", text):
        raise InputError(
            f"{line_at(source.text, stray.start())}: expected `{sign} TAIL HEAD COST` or a comment "
            f"that starts with c, not {shown(stray[0][1:])}"
        )
    table = TextTable(source.text, comment="[cpnCPN]")
    width = len(next(table.rows(), (0, []))[1])
    table = TextTable(source.text, comment=table.comment, width=width)
    limits.check_declared(n, len(table))
    tail, head = (
        checks.vertex_ids(table.numbers(c, what), n, what, table.place, first=1)
        for c, what in ((1, "the tail"), (2, "the head"))
    )
    known = _VALUES.get(kind, ["given"] if width > 3 else [])
    titles = [*known, *(f"column {c + 1}" for c in range(3 + len(known), width))]
    columns = {
        title: partial(table.numbers, c, "the cost") for c, title in enumerate(titles, start=3)
    }
    found = Found(vertices_of(numbered(n)), directed=sign == "a" and kind not in ("edge", "col"))
    if titles != ["given"] or options.where:
        found.words = {title: partial(table.words, c) for c, title in enumerate(titles, start=3)}
        found.cost_names, found.is_free_form = costs.cost_like(known), True
    if sign == "a" or declared != 2 * len(tail):  # colouring files often count each edge twice
        found.warnings = check_count(declared, len(tail), "edges", where)
    if kind == "max":
        _add_terminals(found, source.text)
    elif kind != "sp" and re.search(r"\n[ \t]*[nN]\s", text):
        found.account += layers.passed_over(["the lines that start with n"])
    return edge_graph(found, tail, head, columns, table.place, options)


def _add_terminals(found: Found, text: str) -> None:
    """A maximum-flow problem names its source and its sink."""
    for line in re.finditer(r"(?im)^[ \t]*n[ \t]+(\d{1,10})[ \t]+([st])\b", text):
        vertex = int(line[1]) - 1
        if not 0 <= vertex < found.vertices.count:
            raise InputError(f"{line_at(text, line.start())}: there is no vertex {line[1]}")
        if line[2].lower() == "s":
            found.source = vertex
        else:
            found.sinks = np.array([vertex], np.int32)
