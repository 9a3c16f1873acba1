"""RFC 8345 topologies, in JSON or XML, with the additions of RFC 8346, RFC 8795 and OpenROADM."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

from ..errors import option
from ..graph import Graph
from . import one_way
from .building import costs
from .building.attributes import text
from .building.records import Records
from .ietf_model import ENDS, IDS, PORT, Element, Network, Underlay, network_name, supports
from .parsing import headings, layers, nested, xml_tree, yang
from .parsing.options import ReadOptions
from .parsing.source import Source
from .parsing.yang import Tree

_WRAPPERS = ("rpc-reply", "data", "config", "networks", "network-topology", "network", "topology")
_METRICS = ("te-default-metric", "te-igp-metric", "metric", "metric1", "te-delay-metric")
_UNITS = {"te-delay-metric": "µs"}
_LINK_ROLES = {
    "link-id": "id",
    "source-node": "tail",
    "dest-node": "head",
    "te-link-template": "template",
    **dict.fromkeys(("source-tp", "dest-tp", "opposite-link"), "opposite link"),
    **dict.fromkeys(("srlg", "supporting-link.network-ref", "supporting-link.link-ref"), "groups"),
}
_NODE_ROLES = {
    "node-id": "site-id",
    "srlg": "site-groups",
    "te-node-template": "template",
    PORT: "ports",
}
_PASSABLE = "not-overloaded"
_LAN_MARKS = ("is-multi-access-dr", "iso-pseudonode-id", "pseudonode")
_ADD_DROP = {"srg-number", "max-srgs", "current-srgs"}  # an SRG is an add/drop unit of one ROADM


def read(source: Source, options: ReadOptions) -> Graph:
    """The XML form."""
    root = xml_tree.parse(source.text, "source-node>")
    return from_networks(networks_in({root.tag: root.record()}), options)


def networks_in(document: Any, depth: int = 0) -> list[Tree]:
    """Each with the templates that stand beside it. A document of another kind has none."""
    found = []
    for tree in yang.trees(document) if depth < len(_WRAPPERS) else ():
        if depth and (tree.keys() & set(IDS) or tree.keys() >= {"node", "link"}):
            found.append(tree)
            continue
        inner = (network for key in _WRAPPERS for network in networks_in(tree.get(key), depth + 1))
        templates = yang.below(tree, "te", "templates")
        found += ({"templates": templates} | network if templates else network for network in inner)
    return found


def from_networks(trees: list[Tree], options: ReadOptions) -> Graph:
    notes: list[str] = []
    records = Records(str)
    records.roles, records.node_roles = _LINK_ROLES, _NODE_ROLES
    networks = [Network(tree) for tree in trees if tree.get("link")]
    names = [network.name for network in networks]
    network = networks[chosen := layers.choose(names, options.layer, notes)]
    linkless = (network_name(tree) for tree in trees if not tree.get("link"))
    records.layers = layers.entries(names, chosen) + layers.passed_over(linkless)

    nodes, listed = network.nodes(), network.links()
    site_groups = _add_nodes(records, nodes)
    if options.named("site-groups") is None and any(_ADD_DROP & {*n.attributes} for n in nodes):
        options = replace(options, column=(*options.column, "site-groups="))
    underlay = Underlay(networks)
    links = [_link(link, underlay) for link in listed if not _is_open_ended(link)]
    warnings = [
        *_about_links(listed),
        *_about_overload(nodes, options),
        *network.missing_templates(),
    ]
    notes += _about_lans(nodes)
    if any(map(supports, listed)):
        notes.append("links here rest on another network's; each link below is a risk group")
    if underlay.missing:
        warnings.append(
            f"links here rest on {len(underlay.missing):,} that are not in the file, such as "
            f"{min(underlay.missing)[1]!r}; those may share risks of their own"
        )
    metrics = _cost_names(links)
    return one_way.graph(
        records,
        links,
        options,
        site_groups,
        notes=notes,
        cost_names=metrics,
        units=_UNITS,
        warnings=warnings,
    )


def _add_nodes(records: Records, nodes: list[Element]) -> list[tuple[str, int]]:
    """Gives their groups."""
    members, has_overload = [], any(map(_is_overloaded, nodes))
    for number, node in enumerate(nodes):
        id = node.required("node-id")
        if has_overload:
            node.attributes[_PASSABLE] = "no" if _is_overloaded(node) else "yes"
        records.add_node(id, node.attributes, node.where)
        groups = [*node.groups, f"LAN {id}"] if _lan_mark(node) else node.groups
        members += [(group, number) for group in groups]
    return members


def _is_open_ended(link: Element) -> bool:
    return len(link.attributes.keys() & ENDS.keys()) == 1


def _link(link: Element, underlay: Underlay) -> one_way.Link:
    id = link.required("link-id")
    tail, head = map(link.required, ENDS)
    ports = list(map(link.word, ENDS.values()))
    couple: Hashable = frozenset(zip((tail, head), ports, strict=True)) if any(ports) else None
    if opposite := link.word("opposite-link"):
        couple = frozenset((id, opposite))
    groups = [*link.groups, *underlay.groups(link)]
    return one_way.Link(id, tail, head, link.attributes, link.where, groups, couple)


def _cost_names(links: list[one_way.Link]) -> list[str]:
    names = dict.fromkeys(name for link in links for name in link.attributes)
    own = (name for name in names if "." not in name and name != "SRLG-length")
    found = [name for name in _METRICS if name in names] or costs.cost_like(own)
    has_sections = links and all("SRLG-length" in link.attributes for link in links)
    return [*found, "SRLG-length"] if has_sections else found


def _lan_mark(node: Element) -> str | None:
    """The attribute that makes it a pseudonode, which stands for a LAN."""
    return next((mark for mark in _LAN_MARKS if node.word(mark).strip("0")), None)


def _about_links(links: list[Element]) -> Iterator[str]:
    if open_ended := list(filter(_is_open_ended, links)):
        yield (
            f"{len(open_ended):,} links have only one end and are left out, "
            f"such as {open_ended[0].required('link-id')!r}"
        )
    if any(name.startswith("underlay.") for link in links for name in link.attributes):
        yield "links here have an 'underlay', which is not followed; two may share a link there"
    members = {
        (link.word("source-node"), text(port))
        for link in links
        for port in nested.listed(link.attributes.get("bundled-link.src-tp-ref"))
    }
    for link in links:
        is_bundle = "bundled-link.src-tp-ref" in link.attributes
        if not is_bundle and (link.word("source-node"), link.word("source-tp")) in members:
            yield (
                f"a bundle can be the backup of its own member, such as {link.word('link-id')!r}; "
                f"{option('where', 'bundled-link.src-tp-ref=')} leaves the bundles out"
            )
            break


def _about_lans(nodes: list[Element]) -> Iterator[str]:
    if lans := list(filter(_lan_mark, nodes)):
        yield (
            f"by their {_lan_mark(lans[0])!r}, some nodes are LANs, which both paths may cross "
            f"({headings.listing(lan.word('node-id') for lan in lans)}); each is a risk group, so "
            f"{option('srlg', True)} prevents that, and so does {option('disjoint', 'vertex')}"
        )


def _is_overloaded(node: Element) -> bool:
    """Such a router asks not to be passed."""
    return bool(re.search(r"(?i)\boverload", node.word("flag")))


def _about_overload(nodes: list[Element], options: ReadOptions) -> Iterator[str]:
    names = [node.word("node-id") for node in nodes if _is_overloaded(node)]
    is_filtered = any(text.startswith("flag") for text in options.site_where)
    if names and options.named("site-transit") is None and not is_filtered:
        yield (
            f"paths may pass routers whose 'flag' is 'overload' ({headings.listing(names)}); "
            f"{option('column', f'site-transit={_PASSABLE}')} prevents that"
        )
