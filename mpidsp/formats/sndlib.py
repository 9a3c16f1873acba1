"""SNDlib networks with their demands, in the native format or in XML.

A network file does not say whether links are directed; its separate model file does. They are
taken as undirected. Of a link's several costs, only the routing cost is that of using it.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, count
from typing import Any

from ..errors import InputError
from ..graph import Graph
from .building.records import Demand, Records
from .parsing import layers, nested
from .parsing.numerals import is_number, shown
from .parsing.options import ReadOptions
from .parsing.source import Source

_LINK_FIELDS = ("capacity", "capacity_cost", "routing_cost", "setup_cost")
_DEMAND_FIELDS = ("routing_unit", "demand_value", "max_path_length")
_XML_FIELDS = {
    "preInstalledModule.capacity": "capacity",
    "preInstalledModule.cost": "capacity_cost",
    "routingCost": "routing_cost",
    "setupCost": "setup_cost",
    "additionalModules.addModule.capacity": "module_capacity",
    "additionalModules.addModule.cost": "module_cost",
}
_XML_SECTIONS = ("networkStructure", "nodes", "links", "demands")
_AXES = {"x": "longitude", "y": "latitude"}
_SECTION = re.compile(r"([A-Za-z_]+)\s*\(\s*(\))?")
_NODE = re.compile(r"([^\s()]+)\s*(?:\(\s*(?:([^\s(),]+)[\s,]+([^\s(),]+)\s*)?\))?")
_PAIR = re.compile(r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)([^(]*)(.*)")


def read(source: Source, options: ReadOptions) -> Graph:
    records, on_earth = parse(source.text)
    records.roles = {"source": "tail", "target": "head"}
    cost_names = ["routing_cost"] if records.edge_count else []
    return records.graph(options, directed=False, on_earth=on_earth, cost_names=cost_names)


def parse(text: str) -> tuple[Records, bool]:
    """The nodes, links and demands; and whether the coordinates may be geographic."""
    return _from_xml(text) if text.lstrip().startswith("<") else (_from_native(text), True)


def _from_xml(text: str) -> tuple[Records, bool]:
    from .parsing.xml_tree import parse as parse_xml

    root, records = parse_xml(text, "<source>"), Records("line {}".format)
    for node in root.within("node"):
        place = {_AXES[axis.tag]: axis.text for axis in node.within(*_AXES)}
        others = _without(node.record(), "coordinates", *_AXES)
        records.add_node(node.required("id"), place | others, node.line)
    for link in root.within("link"):
        given = {_XML_FIELDS.get(k, k): v for k, v in nested.flat(link.record()).items() if v}
        fields = dict.fromkeys(_LINK_FIELDS, "0") | given
        records.add_edge(link.required("source"), link.required("target"), fields, link.line)
    for demand in root.within("demand"):
        ends = demand.required("source"), demand.required("target")
        name, volume = demand.attributes.get("id"), demand.child_text("demandValue")
        others = nested.flat(_without(demand.record(), "source", "target", "id", "demandValue"))
        records.demands.append(Demand(*ends, demand.line, name, volume, others))
    parts = (part for holder in (root, *root.all("networkStructure")) for part in holder.children)
    records.layers = layers.passed_over(part.tag for part in parts if part.tag not in _XML_SECTIONS)
    kinds = [nodes.attributes.get("coordinatesType") for nodes in root.within("nodes")]
    return records, "pixel" not in kinds


def _from_native(text: str) -> Records:
    kind = re.match(r"\s*\?SNDlib[^\n]*type: *(\w+)", text, re.IGNORECASE)
    if kind and kind[1].lower() != "network":
        raise InputError(f"this is an SNDlib {kind[1]} file; the network file has the links")
    records = Records("line {}".format)
    others = []
    for section, number, line in _entries(text):
        if section == "NODES":
            node = _NODE.fullmatch(line)
            if not node or not all(is_number(axis) for axis in node.groups()[1:] if axis):
                raise InputError(f"line {number}: expected `node ( x y )`, not {shown(line)}")
            records.add_node(node[1], {"longitude": node[2], "latitude": node[3]}, number)
        elif section in ("LINKS", "DEMANDS"):
            _add_pair(records, section, number, line)
        else:
            others.append(section)
    records.layers = layers.passed_over(others)
    return records


def _add_pair(records: Records, section: str, number: int, line: str) -> None:
    pair = _PAIR.fullmatch(line)
    if not pair:
        raise InputError(f"line {number}: expected `id ( node node ) ...`: {shown(line)}")
    id, tail, head, values, bracketed = pair.groups()
    if section == "DEMANDS":
        fields = _named(_DEMAND_FIELDS, (values + bracketed).split())
        volume = fields.pop("demand_value", "")
        records.demands.append(Demand(tail, head, number, id, volume, fields))
        return
    inside, _, after = bracketed[1:].partition(")")
    words = (values.split() or ["0"] * len(_LINK_FIELDS)) + after.split()
    fields = dict.fromkeys(_LINK_FIELDS) | _named(_LINK_FIELDS, words)
    if modules := inside.split():
        fields |= {"module_capacity": modules[::2], "module_cost": modules[1::2]}
    records.add_edge(tail, head, fields | {"id": id}, number)


def _named(titles: Sequence[str], words: list[str]) -> dict[str, Any]:
    further = (f"field {number}" for number in count(len(titles) + 1))
    return dict(zip(chain(titles, further), words, strict=False))


def _without(record: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in record.items() if key not in keys}


def _entries(text: str) -> Iterator[tuple[str, int, str]]:
    """Each line inside a section, after the section's name and the line's number."""
    section, opened, depth = "", 0, 0
    for number, whole in enumerate(text.split("\n"), 1):
        line = re.sub(r"(?<!\S)#.*", "", whole).strip()
        if not line or line.startswith("?"):
            continue
        if not depth:
            start = _SECTION.fullmatch(line)
            if not start:
                raise InputError(f"line {number}: expected a section like `NODES (`: {shown(line)}")
            section, opened, depth = start[1].upper(), number, 0 if start[2] else 1
        elif line == ")":
            depth -= 1
        else:
            if section == "ADMISSIBLE_PATHS":
                depth = max(0, depth + line.count("(") - line.count(")"))
            yield section, number, line
    if depth:
        raise InputError(f"line {opened}: {section} is never closed; the file may be cut short")
