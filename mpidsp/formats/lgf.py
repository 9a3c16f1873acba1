"""LEMON's graph format, and the section `@srlgs` that studies of regional failures add to it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..graph import Graph
from ..graph.details import Details, Groups
from .building.records import Records
from .parsing import headings, layers
from .parsing.numerals import shown
from .parsing.options import ReadOptions
from .parsing.source import Source

_TOKEN = re.compile(r'"((?:[^"\\]|\\.)*)"|(\S+)')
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
        for line, _, node in _rows(section, 0):
            if "label" not in node:
                raise InputError(f"line {line}: the nodes have no column `label`")
            position = headings.first_of(("coords", "coordinates", "pos"), node)
            drawn = node.pop(position) if position else None
            records.add_node(node.pop("label"), node, line, drawn)

    notes: list[str] = []
    lists = [section for section in sections if section.kind in ("arcs", "edges")]
    chosen = lists[layers.choose([section.name for section in lists], options.layer, notes)]
    labels = []
    for line, (tail, head), edge in _rows(chosen, 2):
        labels.append(edge.pop("label", ""))
        records.add_edge(tail, head, edge, line)
    details = Details(
        name=labels if any(labels) else None, groups=Groups.of(_members(sections, labels))
    )
    directed: bool | None = chosen.kind == "arcs"
    if not directed and any(title.startswith("+") for _, row in chosen.rows[:1] for title in row):
        directed, options = None, replace(options, directed=bool(options.directed))  # ends in order
    ends = _terminals(sections, records.index)
    return records.graph(options, directed=directed, details=details, notes=notes, **ends)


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


def _terminals(sections: list[_LgfSection], index: dict[str, int]) -> dict[str, Any]:
    rows = (words for s in sections if s.kind == "attributes" for _, words in s.rows)
    nodes = {words[0]: index[words[1]] for words in rows if len(words) == 2 and words[1] in index}
    sinks = np.array([nodes["target"]], np.int32) if "target" in nodes else None
    return {"source": nodes.get("source"), "sinks": sinks}
