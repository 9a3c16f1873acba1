"""GML (Himsolt, 1997), as the Topology Zoo, NetworkX, igraph, Gephi and yEd write it.

NetworkX's reader is not used, since it refuses parallel links that a file does not declare.
"""

from __future__ import annotations

import html
import re
from dataclasses import dataclass, field
from typing import Any

from .. import limits
from ..errors import InputError
from ..graph import Graph
from .building.records import Records
from .parsing import layers, nested
from .parsing.numerals import line_at, shown
from .parsing.options import ReadOptions
from .parsing.source import Source

_TOKEN = re.compile(r'"[^"]*"?|[\[\]]|#.*|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.:-]*|_\w*")
_ENTITY = re.compile(r"&#?\w{1,32};")
_LIST_START = "_networkx_list_start"


@dataclass
class _List:
    """Key and value pairs between brackets. A key may repeat."""

    offset: int
    pairs: list[tuple[str, Any]] = field(default_factory=list)

    def lists(self, key: str) -> list[_List]:
        return [v for k, v in self.pairs if isinstance(v, _List) and k.lower() == key]

    def value(self, key: str, default: str = "") -> Any:
        """The last one."""
        return next((v for k, v in reversed(self.pairs) if k.lower() == key), default)

    def attributes(self) -> dict[str, Any]:
        """The values of a repeated key form a list."""
        return nested.gathered(
            (key, value if isinstance(value, str) else value.attributes())
            for key, value in self.pairs
            if value != _LIST_START
        )


def read(source: Source, options: ReadOptions) -> Graph:
    text = source.text
    records = Records(lambda offset: line_at(text, offset))
    graphs = _parse(text).lists("graph")
    if not graphs:
        raise InputError("expected `graph [ ... ]`, but the file has none")
    names = [str(graph.value("label") or graph.value("name")) for graph in graphs]
    graph = graphs[chosen := layers.choose(names, options.layer, [])]
    parts = (key for key, value in graph.pairs if isinstance(value, _List))
    records.layers = layers.entries(names, chosen)
    records.layers += layers.passed_over(k for k in parts if k.lower() not in ("node", "edge"))

    def required(item: _List, attributes: dict[str, Any], key: str, what: str) -> str:
        spelling = (
            key if key in attributes else next((k for k in attributes if k.lower() == key), key)
        )
        value = attributes.pop(spelling, None)
        if not isinstance(value, str):
            raise InputError(f"{line_at(text, item.offset)}: the {what} must have one `{key}`")
        attributes[key] = value
        return value.strip()

    records.roles = {"source": "tail", "target": "head"}
    records.node_roles = {"id": "site-id", "graphics": "drawing"}
    for node in graph.lists("node"):
        attributes = node.attributes()
        drawn = next((graphics.attributes() for graphics in node.lists("graphics")), None)
        records.add_node(required(node, attributes, "id", "node"), attributes, node.offset, drawn)
    for edge in graph.lists("edge"):
        attributes = edge.attributes()
        tail, head = (required(edge, attributes, end, "edge") for end in ("source", "target"))
        records.add_edge(tail, head, attributes, edge.offset)
    flag = str(graph.value("directed", "0")).lower()
    if flag not in ("0", "1", "false", "true"):
        raise InputError(f"`directed` is {shown(flag)}, but must be 0 or 1")
    return records.graph(options, directed=flag in ("1", "true"))


def _parse(text: str) -> _List:
    stack = [_List(0)]
    tokens = (match for match in _TOKEN.finditer(text) if match[0][0] != "#")

    def fault(offset: int, cause: str) -> InputError:
        return InputError(f"{line_at(text, offset)}: {cause}")

    for key in tokens:
        if key[0] == "]" and len(stack) > 1:
            stack.pop()
            continue
        if not _KEY.fullmatch(key[0]):
            advice = "check the quotes and brackets before it"
            raise fault(key.start(), f"expected a key, not {shown(key[0])}; {advice}")
        value = next(tokens, None)
        if value is None and len(stack) > 1:
            break
        if value is None or value[0] == "]":
            raise fault((value or key).start(), f"the key {shown(key[0])} has no value")
        if value[0] == "[":
            if len(stack) > limits.NESTING:
                raise fault(value.start(), f"lists are nested more than {limits.NESTING} deep")
            stack[-1].pairs.append((key[0], inner := _List(value.start())))
            stack.append(inner)
        else:
            stack[-1].pairs.append((key[0], _unquoted(value)))
    if len(stack) > 1:
        raise fault(stack[-1].offset, "this [ is never closed; the file may be cut short")
    return stack[0]


def _unquoted(match: re.Match[str]) -> str:
    token = match[0]
    if token[0] != '"':
        return token
    if len(token) < 2 or token[-1] != '"':
        place = line_at(match.string, match.start())
        raise InputError(f"{place}: a quotation mark is opened but never closed")
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
