"""Pajek networks: *Vertices, then *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix."""

import re
from collections.abc import Iterator, Sequence
from itertools import product, takewhile, zip_longest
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


class _Network(NamedTuple):
    name: str
    sections: list[_PajekSection]
    """*Vertices, and those that list links."""


class _Entry(NamedTuple):
    line: int
    tail: str
    head: str
    weight: str | None = None
    parameters: Sequence[str] = ()


def read(source: Source, options: ReadOptions) -> Graph:
    networks, others = _parts(_sections(source.text))
    choices = [
        (network, relation, f"{network.name} {title}".strip() if len(networks) > 1 else title)
        for network in networks
        for relation, title in _relations(network).items()
    ]
    titles = [title for *_, title in choices]
    network, relation, _ = choices[chosen := layers.choose(titles, options.layer, [])]
    vertices, *sections = network.sections
    line, counts = vertices.heading
    n, *first_mode = (whole_number(w, f"line {line}: the count") for w in counts[:2] or [""])
    limits.check_declared(n, len(source.text))

    records = Records("line {}".format)
    columns, unread = _columns(others, n)
    records.layers = layers.entries(titles, chosen) + layers.passed_over(unread)
    names = _add_nodes(records, vertices.rows, n, columns)
    entries = [
        (section.kind, entry)
        for section in sections
        if _relation(section) == relation
        for entry in _entries(section, n, min([n, *first_mode]) % max(n, 1))
    ]
    is_weighted = any(entry.weight is not None for _, entry in entries)
    for _, entry in entries:
        tail, head = (names[_vertex(word, n, entry.line)] for word in (entry.tail, entry.head))
        weight = {"weight": entry.weight or "1"} if is_weighted else {}
        records.add_edge(tail, head, _pairs(entry.parameters) | weight, entry.line)
    two_way = np.array([kind.startswith("edges") for kind, _ in entries], bool)
    costs = ["weight"] if is_weighted else []
    return records.graph(options, two_way, directed=not two_way.all(), cost_names=costs)


def _sections(text: str) -> list[_PajekSection]:
    sections: list[_PajekSection] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        words = [quoted or bare for quoted, bare in _TOKEN.findall(line.removeprefix("*"))]
        if line.startswith("*"):
            sections.append(_PajekSection("".join(words[:1]).lower(), (number, words[1:]), []))
        elif words and sections and not line.startswith(("%", "#")):
            sections[-1].rows.append((number, words))
    return sections


def _parts(sections: list[_PajekSection]) -> tuple[list[_Network], list[_PajekSection]]:
    """A project's networks; and its other parts, each with all the rows under it."""
    networks, others = [_Network("", [])], []
    is_in_network = True
    for section in sections:
        line, words = section.heading
        if section.kind == "network":
            networks.append(_Network(" ".join(words), []))
            is_in_network = True
        elif section.kind in _OTHERS:
            others.append(section)
            is_in_network = False
        elif not is_in_network:
            others[-1].rows.extend(section.rows)
        elif section.kind in (_LINKS if networks[-1].sections else ("vertices",)):
            networks[-1].sections.append(section)
        else:
            raise InputError(
                f"line {line}: {shown('*' + section.kind)} is out of place; a network is "
                "*Vertices and then *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix"
            )
    networks = [network for network in networks if network.sections]
    if not networks:
        raise InputError("there is no line *Vertices")
    return networks, others


def _columns(others: list[_PajekSection], n: int) -> tuple[dict[str, list[str]], list[str]]:
    """The partitions and vectors that have a value for each vertex, and the other parts' names."""
    columns, unread = {}, []
    for kind, (_, words), rows in others:
        title = " ".join(words) or kind
        if kind in ("partition", "vector") and len(rows) == n and title not in columns:
            columns[title] = [row[0] for _, row in rows]
        else:
            unread.append(" ".join([f"*{kind.title()}", *words]))
    return columns, unread


def _pairs(words: Sequence[str]) -> dict[str, str]:
    """Parameters such as `c Blue`. NetworkX writes all its attributes so."""
    return dict(zip_longest(words[::2], words[1::2], fillvalue=""))


def _relations(network: _Network) -> dict[str, str]:
    """The titles, by number."""
    filled = (section for section in network.sections[1:] if section.rows)
    return {_relation(s): " ".join(s.heading[1][1:]) or _relation(s) for s in filled}


def _relation(section: _PajekSection) -> str:
    """`*Arcs :2 "rail"` lists the arcs of relation 2."""
    first = "".join(section.heading[1][:1])
    return first[1:] if first.startswith(":") else ""


def _vertex(word: str, n: int, line: int) -> int:
    if not 1 <= (number := whole_number(word, f"line {line}: a vertex")) <= n:
        raise InputError(f"line {line}: there is no vertex {number}; they run from 1 to {n:,}")
    return number - 1


def _add_nodes(
    records: Records, rows: list[Row], n: int, columns: dict[str, list[str]]
) -> list[str]:
    """Labels that are numbers, as NetworkX writes them, take the place of Pajek's numbers."""
    described: dict[int, list[str]] = {}
    for line, words in rows:
        if described.setdefault(_vertex(words[0], n, line), words) is not words:
            raise InputError(f"line {line}: a second vertex has the number {words[0]}")
    labels = [tidy("".join(described.get(v, [])[1:2])) for v in range(n)]
    names = labels if len(set(filter(str.isdigit, labels))) == n else numbered(n)
    for v, name in enumerate(names):
        after = described.get(v, [])[2:]
        place = list(takewhile(numerals.is_number, after[:3]))
        after = after[len(place) :]
        shape = {"shape": after.pop(0)} if len(after) % 2 else {}
        values = {title: column[v] for title, column in columns.items()}
        records.add_node(name, shape | _pairs(after) | values | {"label": labels[v]}, 0, place)
    return names


def _entries(section: _PajekSection, n: int, split: int) -> Iterator[_Entry]:
    """A two-mode matrix leads from the first `split` to the rest."""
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
                yield _Entry(line, str(tail), str(head), word)
        return
    for line, (first, *rest) in section.rows:
        if section.kind.endswith("list"):
            yield from (_Entry(line, first, other) for other in rest)
        elif not rest:
            raise InputError(f"line {line}: the link has only one end")
        else:
            other, *after = rest
            is_parameter = (
                len(after) > 1 and after[0].isalpha() and not numerals.is_number(after[0])
            )
            weight = after.pop(0) if after and not is_parameter else None
            yield _Entry(line, first, other, weight, after)
