"""Pajek networks: *Vertices, then *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix."""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError
from ..graph import Graph
from .building.assemble import numbered
from .building.names import tidy
from .building.records import Records
from .parsing import layers, numerals
from .parsing.numerals import shown, whole_number
from .parsing.options import ReadOptions
from .parsing.source import Source

_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OTHERS = ("partition", "vector", "permutation", "cluster", "hierarchy")  # of a project file

Row = tuple[int, list[str]]
"""A line's number and words."""


class _PajekSection(NamedTuple):
    kind: str
    heading: Row
    rows: list[Row]


def read(source: Source, options: ReadOptions) -> Graph:
    vertices, *sections = _sections(source.text)
    line, counts = vertices.heading
    n, *first_mode = (whole_number(w, f"line {line}: the count") for w in counts[:2] or [""])
    limits.check_declared(n, len(source.text))
    records = Records("line {}".format)
    names = _add_nodes(records, vertices.rows, n)

    notes: list[str] = []
    relations = {_relation(s): " ".join(s.heading[1][1:]) for s in sections if s.rows}
    titles = [title or relation for relation, title in relations.items()]
    relation = list(relations)[layers.choose(titles, options.layer, notes)]
    entries = [
        (section.kind, *entry)
        for section in sections
        if _relation(section) == relation
        for entry in _entries(section, n, min([n, *first_mode]) % max(n, 1))
    ]
    is_weighted = any(weight is not None for *_, weight in entries)
    for _, line, tail, head, weight in entries:
        ends = (names[_vertex(word, n, line)] for word in (tail, head))
        records.add_edge(
            next(ends), next(ends), {"weight": weight or "1"} if is_weighted else {}, line
        )
    two_way = np.array([kind.startswith("edges") for kind, *_ in entries], bool)
    return records.graph(options, two_way, directed=not two_way.all(), notes=notes)


def _sections(text: str) -> list[_PajekSection]:
    """*Vertices, and those that list links."""
    sections: list[_PajekSection] = []
    is_skipped = False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        words = [quoted or bare for quoted, bare in _TOKEN.findall(line.removeprefix("*"))]
        if line.startswith("*"):
            kind = "".join(words[:1]).lower()
            is_skipped = kind in _OTHERS or (is_skipped and kind != "network")
            if is_skipped or kind == "network":
                continue
            if kind not in (_LINKS if sections else ("vertices",)):
                raise InputError(
                    f"line {number}: {shown(line)} is out of place; one network is read, which "
                    "is *Vertices and then *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix"
                )
            sections.append(_PajekSection(kind, (number, words[1:]), []))
        elif words and sections and not is_skipped and not line.startswith(("%", "#")):
            sections[-1].rows.append((number, words))
    if not sections:
        raise InputError("there is no line *Vertices")
    return sections


def _relation(section: _PajekSection) -> str:
    """`*Arcs :2 "rail"` lists the arcs of relation 2."""
    first = "".join(section.heading[1][:1])
    return first[1:] if first.startswith(":") else ""


def _vertex(word: str, n: int, line: int) -> int:
    if not 1 <= (number := whole_number(word, f"line {line}: a vertex")) <= n:
        raise InputError(f"line {line}: there is no vertex {number}; they run from 1 to {n:,}")
    return number - 1


def _add_nodes(records: Records, rows: list[Row], n: int) -> list[str]:
    """Labels that are numbers, as NetworkX writes them, take the place of Pajek's numbers."""
    described: dict[int, list[str]] = {}
    for line, words in rows:
        if described.setdefault(_vertex(words[0], n, line), words) is not words:
            raise InputError(f"line {line}: a second vertex has the number {words[0]}")
    labels = [tidy("".join(described.get(v, [])[1:2])) for v in range(n)]
    names = labels if len(set(filter(str.isdigit, labels))) == n else numbered(n)
    for v, name in enumerate(names):
        records.add_node(name, {"label": labels[v]}, 0, described.get(v, [])[2:4])
    return names


def _entries(
    section: _PajekSection, n: int, split: int
) -> Iterator[tuple[int, str, str, str | None]]:
    """Line, tail, head and weight. A two-mode matrix leads from the first `split` to the rest."""
    if section.kind == "matrix":
        tails, heads = range(1, (split or n) + 1), range(split + 1, n + 1)
        cells = [(line, word) for line, words in section.rows for word in words]
        if len(cells) != len(tails) * len(heads):
            raise InputError(
                f"line {section.heading[0]}: the matrix has {len(cells):,} values, "
                f"not {len(tails):,} rows of {len(heads):,}"
            )
        for (line, word), (tail, head) in zip(cells, product(tails, heads), strict=True):
            if not re.fullmatch(r"[-+]?(0+\.?0*|\.0+)([eE][-+]?\d+)?", word):
                yield line, str(tail), str(head), word
        return
    for line, (first, *rest) in section.rows:
        if section.kind.endswith("list"):
            yield from ((line, first, other, None) for other in rest)
        elif not rest:
            raise InputError(f"line {line}: the link has only one end")
        else:  # drawing options, such as `c Blue`, may stand in place of the weight
            weight = rest[1] if len(rest) > 1 else None
            is_option = (
                weight and len(rest) > 2 and weight.isalpha() and not numerals.is_number(weight)
            )
            yield line, first, rest[0], None if is_option else weight
