"""LEMON's graph format, and the section `@srlgs` that studies of regional failures add to it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError
from ..graph import Graph
from ..graph.details import Details, Groups
from .building.records import Records
from .parsing import headings, layers
from .parsing.numerals import shown
from .parsing.options import ReadOptions
from .parsing.source import Source

_TOKEN = re.compile(r'"((?:[^"\\]|\\.)*)"|(\S+)')
_LINKS = ("arcs", "edges")
_POSITIONS = ("coords", "coordinates", "pos")
_NODES = ("nodes", "red_nodes", "blue_nodes")


class _LgfSection(NamedTuple):
    kind: str
    name: str
    rows: list[tuple[int, list[str]]]
    """Each line's number and words."""


def read(source: Source, options: ReadOptions) -> Graph:
    sections = _sections(source.text)
    records = Records("line {}".format)
    for section in (section for section in sections if section.kind in _NODES):
        _add_nodes(records, section)

    notes: list[str] = []
    lists = [section for section in sections if section.kind in _LINKS]
    names = [section.name for section in lists]
    chosen = lists[position := layers.choose(names, options.layer, notes)]
    others = (s for s in sections if s.kind not in (*_NODES, *_LINKS, "srlgs", "attributes"))
    records.layers = layers.entries(names, position)
    records.layers += layers.passed_over(f"@{s.kind} {s.name}".strip() for s in others)
    records.roles = {"label": "id"}
    labels = []
    for line, (tail, head), edge in _rows(chosen, 2):
        labels.append(edge.get("label", ""))
        records.add_edge(tail, head, edge, line)
    details = Details(
        name=labels if any(labels) else None, groups=Groups.of(_members(sections, labels))
    )
    directed: bool | None = chosen.kind == "arcs"
    if _has_two_way_maps(chosen):  # undirected, but the order of the ends counts
        directed, options = None, replace(options, directed=bool(options.directed))
    ends = _terminals(sections, records)
    return records.graph(options, directed=directed, details=details, notes=notes, **ends)


def _add_nodes(records: Records, section: _LgfSection) -> None:
    for line, _, node in _rows(section, 0):
        if "label" not in node:
            raise InputError(f"line {line}: the nodes have no column `label`")
        position = next((key for key in node if key.lower() in _POSITIONS), None)
        drawn = node.pop(position) if position else None
        records.add_node(node.pop("label"), node, line, drawn)


def _has_two_way_maps(section: _LgfSection) -> bool:
    """`+cost` with `-cost` gives each direction of an undirected edge a value, even in @arcs."""
    header = {title for _, row in section.rows[:1] for title in row}
    return any(title[:1] == "+" and f"-{title[1:]}" in header for title in header)


def _sections(text: str) -> list[_LgfSection]:
    sections: list[_LgfSection] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        tokens = _TOKEN.findall(line.removeprefix("@"))
        words = [bare or re.sub(r"""\\(["'\\])""", r"\1", quoted) for quoted, bare in tokens]
        if line.startswith("@"):
            sections.append(_LgfSection("".join(words[:1]).lower(), " ".join(words[1:]), []))
        elif sections:
            sections[-1].rows.append((number, words))
        else:
            raise InputError(f"line {number}: expected a section, such as @nodes")
    return sections


def _rows(section: _LgfSection, ends: int) -> Iterator[tuple[int, list[str], dict[str, str]]]:
    """The first row names the columns after the ends. `-cost` is for an edge's way back."""
    header = section.rows[0][1] if section.rows else []
    titles = [re.sub("^-", "reverse_", title).removeprefix("+") for title in header if title != "-"]
    limits.check_attributes(len(titles), "links" if ends else "sites")
    for line, words in section.rows[1:]:
        if len(words) != ends + len(titles):
            expected = headings.listing([*["a node"] * ends, *titles])
            raise InputError(
                f"line {line}: there are {len(words)} values, but by the header on line "
                f"{section.rows[0][0]} they should be: {expected}"
            )
        yield line, words[:ends], dict(zip(titles, words[ends:], strict=True))


def _members(sections: list[_LgfSection], labels: list[str]) -> Iterator[tuple[str, int]]:
    """Each row is a group, which is called by its number from 1."""
    edges: dict[str, list[int]] = {}
    for edge, label in enumerate(labels):
        edges.setdefault(label, []).append(edge)
    rows = (row for section in sections if section.kind == "srlgs" for row in section.rows)
    for group, (line, words) in enumerate(rows, 1):
        for word in words:
            if word not in edges:
                raise InputError(f"line {line}: the group has {shown(word)}, which labels no edge")
            yield from ((str(group), edge) for edge in edges[word])


def _terminals(sections: list[_LgfSection], records: Records) -> dict[str, Any]:
    """The source and the sinks. Any other attribute of the graph goes into the account."""
    nodes, others = {}, []
    for key, *values in (row for s in sections if s.kind == "attributes" for _, row in s.rows):
        if key in ("source", "target") and len(values) == 1 and values[0] in records.index:
            nodes[key] = records.index[values[0]]
        else:
            others.append(f"@attributes {key}")
    records.layers += layers.passed_over(others)
    sinks = np.array([nodes["target"]], np.int32) if "target" in nodes else None
    return {"source": nodes.get("source"), "sinks": sinks}
