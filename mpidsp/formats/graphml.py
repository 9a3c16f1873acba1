"""GraphML, as the Topology Zoo, OSMnx, NetworkX, igraph, Gephi and yEd write it."""

from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError, option
from ..graph import Graph
from .building.records import Records
from .parsing import layers, nested, xml_tree
from .parsing.numerals import shown
from .parsing.options import ReadOptions
from .parsing.source import Source
from .parsing.xml_tree import Element

_STRUCTURE = {"node": {"id"}, "edge": {"source", "target", "directed"}}
_DEFAULT_CELLS = 10  # a key's default is copied to every element, and costs as many empty cells
_IS_DIRECTED = {
    **dict.fromkeys(("directed", "true", "1"), True),
    **dict.fromkeys(("undirected", "false", "0"), False),
}


def read(source: Source, options: ReadOptions) -> Graph:
    root = xml_tree.parse(source.text, "source=")
    graphs = root.all("graph")
    if root.tag != "graphml" or not graphs:
        raise InputError(f"expected a <graph> in <graphml>, but <{root.tag}> has {len(graphs)}")
    names = [graph.attributes.get("id", "") for graph in graphs]
    graph = graphs[chosen := layers.choose(names, options.layer, [])]
    reader = _Reader(root, options.skip_bad_rows)
    reader.records.layers = layers.entries(names, chosen)
    directed = _direction(graph, "edgedefault", None)
    reader.add(graph, directed)
    two_way = None
    if any(kind is not directed for kind in reader.directed):
        two_way = np.array([kind is False for kind in reader.directed])
    warnings = []
    if lines := reader.hyperedges:
        warnings.append(f"hyperedges are left out ({len(lines):,} of them), as on line {lines[0]}")
    return reader.records.graph(options, two_way, directed=directed, warnings=warnings)


class _Reader:
    def __init__(self, root: Element, skips_hyperedges: bool) -> None:
        self.records = Records("line {}".format)
        self.directed: list[bool | None] = []
        self.hyperedges: list[int] = []
        self._skips_hyperedges = skips_hyperedges
        self._names: dict[tuple[str, str], str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        for key in root.all("key"):
            id = key.required("id")
            name = key.attributes.get("attr.name") or key.attributes.get("yfiles.type", id)
            for kind, defaults in self._defaults.items():
                if key.attributes.get("for", "all") in (kind, "all"):
                    self._names[kind, id] = name
                    if default := key.child_text("default"):
                        defaults[name] = default
        for kind, holders in (("node", "sites"), ("edge", "links")):
            count = sum(1 for _ in root.within(kind)) if self._defaults[kind] else 0
            limits.check_attributes(len(self._defaults[kind]), holders, _DEFAULT_CELLS * count)

    def add(self, graph: Element, directed: bool | None, parent: str = "") -> None:
        """The nodes and edges of a graph, and of the graphs inside them."""
        for item in graph.children:
            if item.tag == "hyperedge":
                self._skip(item)
            elif item.tag == "node":
                self._add_node(item, parent)
            elif item.tag == "edge":
                ends = item.required("source"), item.required("target")
                self.records.add_edge(*ends, self._attributes(item), item.line)
                self.directed.append(_direction(item, "directed", directed))
            for inner in item.all("graph"):
                inner_directed = _direction(inner, "edgedefault", directed)
                self.add(inner, inner_directed, item.attributes.get("id", ""))

    def _skip(self, hyperedge: Element) -> None:
        if not self._skips_hyperedges:
            raise InputError(
                f"line {hyperedge.line}: a hyperedge has no two ends; leave those out with "
                + option("skip_bad_rows", True)
            )
        self.hyperedges.append(hyperedge.line)

    def _add_node(self, node: Element, parent: str) -> None:
        attributes = self._attributes(node)
        if parent:
            attributes.setdefault("parent", parent)
        shapes = (part for data in node.all("data") for part in data.within("Geometry"))  # yEd
        drawn = next((shape.attributes for shape in shapes), None)
        self.records.add_node(node.required("id"), attributes, node.line, drawn)

    def _attributes(self, item: Element) -> dict[str, Any]:
        """Its data, and all else in it that is not the graph's structure."""
        found: dict[str, Any] = dict(self._defaults[item.tag])
        others = [pair for pair in item.attributes.items() if pair[0] not in _STRUCTURE[item.tag]]
        for child in item.children:
            if child.tag == "data" and (child.text or child.children):
                key = child.required("key")
                self._add_data(found, self._names.get((item.tag, key), key), child)
            elif child.tag not in ("data", "graph"):
                others.append((child.tag, child.text or child.attributes.get("name", "")))
        for name, value in nested.gathered(others).items() if others else ():
            found[f"xml.{name}" if name in found else name] = value
        return found

    @staticmethod
    def _add_data(found: dict[str, Any], name: str, data: Element) -> None:
        """Of yEd's drawing, only the label says anything about the network."""
        if data.text:
            found[name] = data.text
        elif label := next((p.text for p in data.within("NodeLabel", "EdgeLabel") if p.text), ""):
            found.setdefault("label", label)
        elif not name.endswith("graphics"):
            found[name] = {key: value for key, value in data.record().items() if key != "key"}


def _direction(element: Element, name: str, default: bool | None) -> bool | None:
    word = element.attributes.get(name)
    if word is None:
        return default
    if word.strip().lower() not in _IS_DIRECTED:
        choices = "directed or undirected" if name == "edgedefault" else "true or false"
        raise InputError(f"line {element.line}: {name} is {shown(word)}, but must be {choices}")
    return _IS_DIRECTED[word.strip().lower()]
