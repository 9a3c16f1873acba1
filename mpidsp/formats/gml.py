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

    def attributes(self) -> dict[str, Any]:
        """The plain values. Those of a repeated key form a list."""
        values: dict[str, list[str]] = {}
        for key, value in self.pairs:
            if isinstance(value, str) and value != _LIST_START:
                values.setdefault(key, []).append(value)
        return {key: found[0] if len(found) == 1 else found for key, found in values.items()}


def read(source: Source, options: ReadOptions) -> Graph:
    text = source.text
    graphs = _parse(text).lists("graph")
    if len(graphs) != 1:
        raise InputError(f"expected one `graph [ ... ]`, but the file has {len(graphs)}")
    records = Records(lambda offset: line_at(text, offset))

    def required(item: _List, attributes: dict[str, Any], key: str, what: str) -> str:
        spelling = (
            key if key in attributes else next((k for k in attributes if k.lower() == key), key)
        )
        value = attributes.pop(spelling, None)
        if not isinstance(value, str):
            raise InputError(f"{line_at(text, item.offset)}: the {what} must have one `{key}`")
        return value.strip()

    for node in graphs[0].lists("node"):
        attributes = node.attributes()
        drawn = next((graphics.attributes() for graphics in node.lists("graphics")), None)
        records.add_node(required(node, attributes, "id", "node"), attributes, node.offset, drawn)
    for edge in graphs[0].lists("edge"):
        attributes = edge.attributes()
        tail, head = (required(edge, attributes, end, "edge") for end in ("source", "target"))
        records.add_edge(tail, head, attributes, edge.offset)
    flags = [value for key, value in graphs[0].pairs if key.lower() == "directed"]
    flag = str(flags[-1]).lower() if flags else "0"
    if flag not in ("0", "1", "false", "true"):
        raise InputError(f"`directed` is {shown(flag)}, but must be 0 or 1")
    return records.graph(options, directed=flag in ("1", "true"))


def _parse(text: str) -> _List:
    stack = [_List(0)]
    key = None

    def fault(offset: int, cause: str) -> InputError:
        return InputError(f"{line_at(text, offset)}: {cause}")

    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None:
            if token == "]" and len(stack) > 1:
                stack.pop()
            elif _KEY.fullmatch(token):
                key = token
            else:
                advice = "check the quotes and brackets before it"
                raise fault(match.start(), f"expected a key, not {shown(token)}; {advice}")
            continue
        if token == "]":
            raise fault(match.start(), f"the key {shown(key)} has no value")
        if token == "[":
            if len(stack) > limits.NESTING:
                raise fault(match.start(), f"lists are nested more than {limits.NESTING} deep")
            inner = _List(match.start())
            stack[-1].pairs.append((key, inner))
            stack.append(inner)
        elif token[0] == '"':
            if len(token) < 2 or token[-1] != '"':
                raise fault(match.start(), "a quotation mark is opened but never closed")
            stack[-1].pairs.append((key, _ENTITY.sub(lambda e: html.unescape(e[0]), token[1:-1])))
        else:
            stack[-1].pairs.append((key, token))
        key = None
    if len(stack) > 1:
        raise fault(stack[-1].offset, "this [ is never closed; the file may be cut short")
    if key is not None:
        raise fault(len(text.rstrip()), f"the key {shown(key)} has no value")
    return stack[0]
