"""Net2Plan's .n2p, versions 1 to 6: nodes, layers of links and demands, and risk groups.

Version 1 has no layers, and an element's id is its position. Up to version 3, each layer numbers
its links anew. From version 5, a group lists its members in attributes and not as children.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from ..graph import Graph
from ..graph.account import Entry
from . import one_way
from .building.names import tidy
from .building.records import Demand, Records
from .parsing import layers, xml_tree
from .parsing.numerals import shown
from .parsing.options import ReadOptions
from .parsing.source import Source
from .parsing.xml_tree import Element

_LENGTHS = ("lengthInKm", "linkLengthInKm")
_ENDS = ("originNodeId", "destinationNodeId")
_COUPLES = ("bidirectionalPairId", "bidirectionalCouple")
_DEMAND_ENDS = ("ingressNodeId", "egressNodeId")
_MARKS = (_ENDS[0], _DEMAND_ENDS[0])
_VOLUMES = ("offeredTraffic", "offeredTrafficInErlangs")
_READ = ("layer", "node", "link", "demand", "srg", "physicalTopology", "demandSet", "srgInfo")


def read(source: Source, options: ReadOptions) -> Graph:
    root = xml_tree.parse(source.text, *_MARKS)
    notes: list[str] = []
    records = Records("line {}".format)
    layer, records.layers = _layer(root, "link", options.layer, notes)
    parts = (
        p.tag for holder in (root, layer) for p in holder.children if p.children or p.attributes
    )
    records.layers += layers.passed_over(tag for tag in parts if tag not in _READ)
    nodes, links = _by_id(root, "node"), _by_id(layer, "link")
    names = _names(nodes)
    for id, node in nodes.items():
        records.add_node(names[id], _attributes(node), node.line)
    records.node_roles = {"id": "site-id"}
    records.roles = {"id": "id", **dict(zip(_ENDS, ("tail", "head"), strict=True))}
    records.roles |= dict.fromkeys(_COUPLES, "opposite link")
    records.demands = _demands(layer, names)

    groups = _groups(root, layer, nodes)
    listed = []
    for id, link in links.items():
        tail, head = (_node(link, end, names) for end in _ENDS)
        values = _attributes(link)
        couple = frozenset({id, *(values[key] for key in _COUPLES if key in values)} - {"-1"})
        listed.append(one_way.Link(id, tail, head, values, link.line, groups["link", id], couple))
    site_groups = [(group, v) for v, id in enumerate(nodes) for group in groups["node", id]]
    costs = [name for name in _LENGTHS if name in listed[0].attributes]
    warnings = list(_doubts(root, layer, links))
    return one_way.graph(
        records, listed, options, site_groups, notes=notes, cost_names=costs, warnings=warnings
    )


def demands(text: str, layer: str | None = None) -> list[Demand]:
    """Those of a design, or of a traffic matrix, which has no links."""
    root = xml_tree.parse(text, *_MARKS)
    if not any(root.within("demand", "demandEntry")):
        return []
    return _demands(_layer(root, "demand", layer, [])[0], _names(_by_id(root, "node")))


def _layer(
    root: Element, having: str, wanted: str | None, notes: list[str]
) -> tuple[Element, list[Entry]]:
    """With the account of the choice."""
    filled = [layer for layer in root.all("layer") or [root] if _by_id(layer, having)]
    marks = [layer.attributes.get("isDefaultLayer") for layer in filled]
    names = [layer.attributes.get("name", "") for layer in filled]
    default = marks.index("true") if "true" in marks else None
    chosen = layers.choose(names, wanted, notes, default)
    return filled[chosen], layers.entries(names, chosen)


def _by_id(parent: Element, tag: str) -> dict[str, Element]:
    found: dict[str, Element] = {}
    holders = [parent, *parent.all("physicalTopology"), *parent.all("demandSet")]
    for holder in (*holders, *parent.all("srgInfo")):
        for element in holder.all(tag) + holder.all(f"{tag}Entry"):
            id = element.required("id") if holder is parent else str(len(found))
            if found.setdefault(id, element) is not element:
                raise InputError(f"line {element.line}: a second {tag} has the id {shown(id)}")
    return found


def _names(nodes: dict[str, Element]) -> dict[str, str]:
    """Net2Plan's ids change from file to file, so names stand for them where names are unique."""
    names = {id: tidy(node.attributes.get("name", "")) for id, node in nodes.items()}
    return names if len(set(names.values()) - {""}) == len(nodes) else {id: id for id in nodes}


def _attributes(element: Element) -> dict[str, Any]:
    """Net2Plan's own, and the user's."""
    found: dict[str, Any] = {k: v for k, v in element.record().items() if k != "attribute"}
    for pair in element.all("attribute"):
        key = pair.attributes.get("key", "")
        is_taken = key in element.attributes
        found[f"{key} (attribute)" if is_taken else key] = pair.attributes.get("value", "")
    return found


def _node(element: Element, end: str, names: dict[str, str]) -> str:
    if (id := element.required(end)) not in names:
        raise InputError(f"line {element.line}: {end} is {shown(id)}, but no node has that id")
    return names[id]


def _demands(layer: Element, names: dict[str, str]) -> list[Demand]:
    found: list[Demand] = []
    for id, demand in _by_id(layer, "demand").items():
        source, sink = (_node(demand, end, names) for end in _DEMAND_ENDS)
        values = _attributes(demand)
        volume = next((values[key] for key in _VOLUMES if key in values), None)
        others = {k: v for k, v in values.items() if k not in ("id", *_DEMAND_ENDS, *_VOLUMES)}
        found.append(Demand(source, sink, demand.line, id, volume, others))
    return found


def _groups(
    root: Element, layer: Element, nodes: dict[str, Element]
) -> dict[tuple[str, str], list[str]]:
    """Those of each ("link", id) and ("node", id)."""
    groups = defaultdict(list)
    links = {id for other in root.all("layer") or [root] for id in _by_id(other, "link")}
    for group, srg in _by_id(root, "srg").items():
        for kind, id in _members(srg, layer):
            if id not in (links if kind == "link" else nodes):
                raise InputError(f"line {srg.line}: the group's {kind} {shown(id)} does not exist")
            groups[kind, id].append(group)
    return groups


def _members(srg: Element, layer: Element) -> Iterator[tuple[str, str]]:
    own = layer.attributes.get("id")
    for kind in ("node", "link"):
        yield from ((kind, id) for id in srg.attributes.get(f"{kind}s", "").split())
        for member in srg.all(kind) + srg.all(f"{kind}Entry"):
            if member.attributes.get("layerId", own) == own:
                yield kind, member.attributes.get("linkId") or member.required("id")


def _doubts(root: Element, layer: Element, links: dict[str, Element]) -> Iterator[str]:
    own = layer.attributes.get("id")
    couplings = (child.attributes for child in root.children if "Coupling" in child.tag)
    if any(
        c.get("upperLayerLinkId") in links and c.get("upperLayerId", own) == own for c in couplings
    ):
        yield "this layer's links run over a lower layer, where two of them may share a fibre"
