"""RFC 8345's nodes and links, with what they inherit from templates, ports and lower links."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from .. import limits
from ..errors import InputError
from .building.attributes import text
from .node_link import name_of
from .parsing import headings, nested, yang
from .parsing.yang import Leaves, Tree

IDS = ("network-id", "topology-id")  # the second is in the drafts that OpenDaylight follows
ENDS = {"source-node": "source-tp", "dest-node": "dest-tp"}
PORT = "termination-point"
_PARTS = (
    *("port", "tunnel-termination-point", "information-source-entry", "underlay", "statistics"),
    *("supporting-node", "supporting-link", "bundled-link", "component-link", "te-nsrlgs", "ila"),
    "connectivity-matrices",
)
_SRLG = re.compile(r"(?i)(te-)?(srlg|shared-risk(-link)?-group)s?([-_]?(id|value)s?)?")
_FUTURE = "future-SRLGs"
_LOWEST_PRIORITY = 2**16


LinkName = tuple[str, str]
"""Its network's id, and its own."""


class Element(NamedTuple):
    attributes: dict[str, Any]
    groups: list[str]
    where: str

    def word(self, name: str) -> str:
        return text(self.attributes.get(name)).strip()

    def required(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"{self.where}: there is no `{name}`")
        return name_of(self.attributes[name], self.where)


class Inheritance:
    """Counts what is passed on, since a small file could pass much to each of many."""

    def __init__(self) -> None:
        self._count = 0

    def add(self, values: Iterable[Any]) -> None:
        """What one link or node inherits."""
        count = sum(len(value) if isinstance(value, list) else 1 for value in values)
        self._count += max(0, count - limits.PER_LINK)
        if self._count > limits.INHERITED:
            raise InputError(
                f"templates, ports and supporting links pass on more than {limits.INHERITED:,} "
                f"values beyond {limits.PER_LINK} for each link or node, which is the limit"
            )


class Templates:
    """Those of RFC 8795, for nodes or for links."""

    def __init__(self, network: Tree, kind: str) -> None:
        self.kind, self.reference = kind, f"te-{kind}-template"
        self.inheritance = Inheritance()
        self.unknown: dict[str, None] = {}
        self._known: dict[str, tuple[int, Leaves]] = {}
        for template in yang.below(network, "templates", f"{kind}-template"):
            priority = text(template.get("priority"))
            rank = int(priority) if re.fullmatch("[0-9]{1,5}", priority) else _LOWEST_PRIORITY
            inner = {key: part for key, part in template.items() if isinstance(part, dict)}
            self._known[text(template.get("name"))] = rank, yang.leaves({"te": inner})

    def of(self, own: Leaves) -> list[Leaves]:
        """Those that an element refers to, the highest priority first."""
        lists = (nested.listed(own[path]) for path in own if path[-1] == self.reference)
        names = dict.fromkeys(text(name) for each in lists for name in each)
        self.unknown |= {name: None for name in names if name not in self._known}
        found = [self._known[name] for name in names if name in self._known]
        self.inheritance.add(value for _, values in found for value in values.values())
        return [values for _, values in sorted(found, key=lambda template: template[0])]


def element(tree: Tree, templates: Templates, where: str) -> Element:
    """Its own values come before its templates', but it has the risk groups of them all."""
    own = yang.leaves(tree)
    values: Leaves = {}
    groups: list[str] = []
    for source in (own, *templates.of(own)):
        for path, value in source.items():
            if not _is_srlg(path):
                values.setdefault(path, value)
            elif _FUTURE in path:
                values[(_FUTURE,)] = [*values.get((_FUTURE,), ()), *nested.listed(value)]
            else:
                groups += (name_of(group, where) for group in nested.listed(value))
    limits.check_attributes(len(values), f"{templates.kind}s")
    attributes = yang.by_short_names(values, _PARTS)
    if groups:
        attributes["srlg"] = groups
    if isinstance(sections := attributes.get("SRLG-length"), list):  # they follow each other
        with suppress(TypeError, ValueError, OverflowError):
            attributes["SRLG-length"] = math.fsum(map(float, sections))
    return Element(attributes, groups, where)


@lru_cache(maxsize=limits.ATTRIBUTES)
def _is_srlg(path: tuple[str, ...]) -> bool:
    """As RFC 8795's te-srlgs/value, OpenROADM's SRLG-Id and OpenDaylight's srlg-value."""
    name = path[-2] if len(path) > 1 and path[-1] in ("value", "id") else path[-1]
    return bool(_SRLG.fullmatch(name))


def network_name(network: Tree) -> str:
    return text(network.get(IDS[0], network.get(IDS[1])))


class Network:
    def __init__(self, tree: Tree) -> None:
        self.name, self._tree = network_name(tree), tree
        self._templates = {kind: Templates(tree, kind) for kind in ("node", "link")}

    def nodes(self) -> list[Element]:
        """Of its ports, a node keeps only the ids."""
        found = []
        for position, node in enumerate(yang.below(self._tree, "node")):
            if ports := yang.below(node, PORT):
                node[PORT] = [text(port.get("tp-id")) for port in ports]
            found.append(element(node, self._templates["node"], f"node[{position}]"))
        return found

    def links(self) -> list[Element]:
        """A link has the attributes of its two ports, too."""
        ports = {
            (text(node.get("node-id")), text(port.pop("tp-id", None))): port
            for node in yang.below(self._tree, "node")
            for port in yang.below(node, PORT)
        }
        found = []
        for position, link in enumerate(yang.below(self._tree, "link")):
            ends = [*yang.below(link, "source"), *yang.below(link, "destination")]
            keys = ((text(end.get(n)), text(end.get(tp))) for end in ends for n, tp in ENDS.items())
            if own := [ports[key] for key in keys if key in ports]:
                link["port"] = own
                self._templates["link"].inheritance.add(value for _, value in nested.leaves(own))
            found.append(element(link, self._templates["link"], f"link[{position}]"))
        return found

    def missing_templates(self) -> Iterator[str]:
        for kind, templates in self._templates.items():
            if templates.unknown:
                yield (
                    f"{kind}s refer to templates that are not in the file, so any risk groups in "
                    f"those are unknown: {headings.listing(templates.unknown)}"
                )


class Underlay:
    """The links that others may rest on. A network is read when a link first refers to it."""

    def __init__(self, networks: list[Network]) -> None:
        self._unread = {network.name: network for network in networks}
        self._links: dict[LinkName, tuple[list[str], list[LinkName]]] = {}
        """The groups of each, and the links that it rests on."""
        self._inheritance = Inheritance()
        self.missing: set[LinkName] = set()

    def groups(self, link: Element) -> list[str]:
        """Each link below this one, at any depth, is a group, and passes on its own."""
        groups, seen, pending = [], set(), supports(link)
        for name, id in pending:
            if (name, id) in seen:
                continue
            seen.add((name, id))
            groups.append(f"link {id} of {name}" if name else f"link {id}")
            if network := self._unread.pop(name, None):
                for each in network.links():
                    self._links[name, each.word("link-id")] = each.groups, supports(each)
            if lower := self._links.get((name, id)):
                own, further = lower
                groups += own
                pending += further
            else:
                self.missing.add((name, id))
        self._inheritance.add([groups, pending])
        return groups


def supports(link: Element) -> list[LinkName]:
    if "supporting-link.link-ref" not in link.attributes:
        return []
    networks, ids = (
        list(map(text, nested.listed(link.attributes.get(f"supporting-link.{key}-ref"))))
        for key in ("network", "link")
    )
    return list(zip(networks if len(networks) == len(ids) else [""] * len(ids), ids, strict=True))
