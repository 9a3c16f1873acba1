"""RFC 8345 topologies, in JSON or XML, with the metrics and SRLGs of RFC 8346 and RFC 8795."""

from typing import Any

from .. import limits
from ..errors import InputError
from ..graph import Graph
from . import one_way
from .building.records import Records
from .node_link import name_of
from .parsing import layers, xml_tree
from .parsing.options import ReadOptions
from .parsing.source import Source

_WRAPPERS = ("rpc-reply", "data", "config", "networks", "network-topology", "network", "topology")
_IDS = ("network-id", "topology-id")  # the second is in the drafts that OpenDaylight follows
_METRICS = ("te-default-metric", "te-igp-metric", "metric", "metric1", "te-delay-metric")
_OTHERS = ("termination-point", "tunnel-termination-point", "information-source-entry", "underlay")
"""Parts of a node or link that describe something else."""

Tree = dict[str, Any]


def read(source: Source, options: ReadOptions) -> Graph:
    """The XML form."""
    root = xml_tree.parse(source.text)
    return from_networks(networks_in({root.tag: _from_xml(root)}), options)


def networks_in(document: Any, depth: int = 0) -> list[Tree]:
    """The networks in a document, which has none if it is of another kind."""
    found = []
    for tree in _trees(document) if depth < len(_WRAPPERS) else ():
        if depth and (tree.keys() & set(_IDS) or tree.keys() >= {"node", "link"}):
            found.append(tree)
        else:
            found += [n for key in _WRAPPERS for n in networks_in(tree.get(key), depth + 1)]
    return found


def from_networks(networks: list[Tree], options: ReadOptions) -> Graph:
    notes: list[str] = []
    networks = [network for network in networks if network.get("link")]
    names = [str(network.get(_IDS[0], network.get(_IDS[1], ""))) for network in networks]
    network = networks[layers.choose(names, options.layer, notes)]
    records = Records(str)
    for position, node in enumerate(_trees(network.get("node"))):
        where = f"node[{position}]"
        records.add_node(_required(node, "node-id", where), _leaves(node), where)

    links, warnings, open_ended = [], [], []
    listed = _trees(network["link"])
    for position, link in enumerate(listed):
        where, values = f"link[{position}]", _leaves(link)
        id = _required(values, "link-id", where)
        if ("source-node" in values) != ("dest-node" in values):
            open_ended.append(id)
            continue
        tail, head = (_required(values, key, where) for key in ("source-node", "dest-node"))
        ports = [str(values.pop(key, "")) for key in ("source-tp", "dest-tp")]
        couple = frozenset(zip((tail, head), ports, strict=True)) if any(ports) else None
        groups = [name_of(group, where) for group in values.pop("te-srlgs", ())]
        del values["source-node"], values["dest-node"]
        links.append(one_way.Link(id, tail, head, values, where, groups, couple))
    if open_ended:
        warnings.append(
            f"{len(open_ended):,} links have only one end and are left out, "
            f"such as {open_ended[0]!r}"
        )
    if any("supporting-link" in link for link in listed):
        warnings.append("links here rest on another network's, where two of them may share a link")
    metrics = [name for name in _METRICS if any(name in link.attributes for link in links)]
    return one_way.graph(
        records, links, options, notes=notes, cost_names=metrics or None, warnings=warnings
    )


def _listed(value: Any) -> list[Any]:
    """XML does not tell a list of one from its item."""
    return value if isinstance(value, list) else [] if value in (None, "") else [value]


def _trees(value: Any) -> list[Tree]:
    """The objects in a value, with keys that have lost their module's prefix."""
    items = (item for item in _listed(value) if isinstance(item, dict))
    return [{key.rpartition(":")[2]: part for key, part in item.items()} for item in items]


def _leaves(tree: Tree, depth: int = 0) -> Tree:
    """The plain values at any depth, by their own names. The outermost of one name counts."""
    if depth > limits.NESTING:
        raise InputError(f"objects are nested more than {limits.NESTING} deep")
    leaves = {key: value for key, value in tree.items() if not isinstance(value, dict | list)}
    leaves.pop("te-srlgs", None)
    for key, value in tree.items():
        if key == "te-srlgs":
            leaves[key] = [group for part in _trees(value) for group in _listed(part.get("value"))]
        elif isinstance(value, dict) and key not in _OTHERS:
            leaves = _leaves(_trees(value)[0], depth + 1) | leaves
    return leaves


def _required(tree: Tree, key: str, where: str) -> str:
    if key not in tree:
        raise InputError(f"{where}: there is no `{key}`")
    return name_of(tree[key], where)


def _from_xml(element: xml_tree.Element) -> Any:
    tree: Tree = {}
    for child in element.children:
        tree.setdefault(child.tag, []).append(_from_xml(child))
    return {tag: all[0] if len(all) == 1 else all for tag, all in tree.items()} or element.text
