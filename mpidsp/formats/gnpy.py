"""GNPy topologies, in which fibres and amplifiers are elements like the sites that they join.

A vertex is a ROADM, or a transceiver that is not just part of one; no path passes through a
transceiver. An edge is the chain of elements from one vertex to the next, and is as long as its
fibres. Each direction has its own chain.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from ..errors import InputError
from ..graph import Graph, Vertices
from .building.records import Demand, Records
from .parsing import layers, nested, numerals, yang
from .parsing.numerals import shown
from .parsing.options import ReadOptions

_KM = {"km": 1.0, "m": 1e-3}
_SITES = ("roadm", "transceiver")
_HOLDERS = ("metadata", "location", "params", "operational", "path-constraints", "te-bandwidth")
"""Left out of the attributes' paths."""
_REQUEST = ("request-id", "source", "destination", "src-tp-id", "dst-tp-id", "path_bandwidth")

Element = dict[str, Any]


class _Chain(NamedTuple):
    tail: str
    head: str
    fibres: list[str]
    parts: list[str]
    """The fibres, amplifiers and splices."""


def topology_in(document: Any) -> dict[str, Any] | None:
    """The topology, bare or in the wrappers of the YANG model."""
    return _holder(document, "elements", "connections")


def requests_in(document: Any, vertices: Vertices | None = None) -> list[Demand] | None:
    """The service requests, if the document has them, with their bandwidths in bit/s."""
    holder = _holder(document, "path-request")
    if holder is None:
        return None
    demands: list[Demand] = []
    requests = _objects(holder["path-request"], "path-request", "source", "destination")
    for where, request, ends in requests:
        source, sink = (_site_of(end, vertices) for end in ends)
        volume = _part(request, "path-constraints", "te-bandwidth").get("path_bandwidth")
        others = {key: value for key, value in _attributes(request).items() if key not in _REQUEST}
        id = str(request.get("request-id", "")) or None
        demands.append(Demand(source, sink, where, id, volume, others))
    return demands


def from_topology(topology: dict[str, Any], options: ReadOptions) -> Graph:
    elements = _elements(topology["elements"])
    following = _following(topology["connections"], elements)
    dead_ends: list[str] = []
    chains = list(_chains(elements, following, dead_ends))
    local = _local_transceivers(elements, chains)

    records = Records(lambda uid: f"the element {shown(uid)}")
    for uid, element in elements.items():
        if _type(element) in _SITES and uid not in local:
            records.add_node(uid, _site(uid, element), uid)
    lines = [chain for chain in chains if local.isdisjoint(chain[:2])]
    for line in lines:
        records.add_edge(line.tail, line.head, _line(line, elements), (*line.fibres, line.tail)[0])
    records.node_roles = {"uid": "site-id", "type": "site-transit", "city": "site-name"}
    records.layers = layers.passed_over(
        key
        for key, part in topology.items()
        if key not in ("elements", "connections") and nested.is_nested(part)
    )

    notes = ["an edge is the line from one site to the next, and its length is its fibres' in km"]
    if options.directed is None:
        ends = [(line.tail, line.head) for line in lines]
        is_paired = Counter(ends) == Counter(pair[::-1] for pair in ends)
        options = replace(options, directed=not is_paired)
        if not is_paired:
            notes.append("not every line has a return line, so edges are one-way")
    warnings = []
    if dead_ends:
        warnings.append(
            f"lines that reach no site are left out ({len(dead_ends):,} of them), such as the one "
            f"that ends at {shown(dead_ends[0])}"
        )
    return records.graph(
        options,
        directed=True,
        cost_names=["length"] if lines else [],
        units={"length": "km"},
        notes=notes,
        warnings=warnings,
    )


def _holder(document: Any, *keys: str, depth: int = 2) -> dict[str, Any] | None:
    """The object that has these keys, at the top or under keys that name a YANG module."""
    if not isinstance(document, dict):
        return None
    if set(keys) <= (bare := _bare(document)).keys():
        return bare
    wrapped = (value for key, value in document.items() if depth and ":" in key)
    return next(filter(None, (_holder(value, *keys, depth=depth - 1) for value in wrapped)), None)


def _bare(element: Element) -> Element:
    return {yang.bare(key): value for key, value in element.items()}


def _term(value: object) -> str:
    return yang.bare(str(value)).strip().lower()


def _type(element: Element) -> str:
    return _term(element.get("type"))


def _local_transceivers(elements: dict[str, Element], chains: list[_Chain]) -> set[str]:
    """Those that are joined to one ROADM, without a fibre, and to nothing else."""
    joined: dict[str, set[str | None]] = defaultdict(set)
    for tail, head, fibres, _ in chains:
        for end, other in ((tail, head), (head, tail)):
            if _type(elements[end]) == "transceiver":
                joined[end].add(other if not fibres and _type(elements[other]) == "roadm" else None)
    return {uid for uid, roadms in joined.items() if len(roadms) == 1 and None not in roadms}


def _site_of(uid: str, vertices: Vertices | None) -> str:
    """A request names transceivers, and GNPy calls the one at "roadm X" "trx X"."""
    site = re.sub(r"(?i)^(trx|transceiver)[ _-]+", "", uid)
    if vertices is None:
        return site
    for name in (uid, "roadm" + uid.removeprefix("trx"), site):
        with suppress(InputError):
            vertices.index(name)
            return name
    return uid


def _part(element: Element, *path: str) -> dict[str, Any]:
    for key in path:
        element = _bare(element[key]) if isinstance(element.get(key), dict) else {}
    return element


def _objects(items: Any, name: str, *keys: str) -> Iterator[tuple[str, Element, list[str]]]:
    """Each object of a list, after its place and before the ids that it must have."""
    if not isinstance(items, list):
        raise InputError(f"`{name}` must be a list")
    for position, item in enumerate(items):
        where = f"{name}[{position}]"
        item = _bare(item) if isinstance(item, dict) else {}
        for key in keys:
            if not isinstance(item.get(key), str | int):
                raise InputError(f"{where}: `{key}` is missing")
        yield where, item, [str(item[key]).strip() for key in keys]


def _elements(items: Any) -> dict[str, Element]:
    elements: dict[str, Element] = {}
    for where, element, (uid, _) in _objects(items, "elements", "uid", "type"):
        if elements.setdefault(uid, element) != element:
            raise InputError(f"{where}: a second element has the uid {shown(uid)}")
    return elements


def _following(items: Any, elements: dict[str, Element]) -> dict[str, dict[str, None]]:
    """The elements that each one feeds, in order. As in GNPy, a repeated connection counts once."""
    following: dict[str, dict[str, None]] = {uid: {} for uid in elements}
    for where, _, (start, end) in _objects(items, "connections", "from_node", "to_node"):
        for uid in (start, end):
            if uid not in elements:
                raise InputError(f"{where}: no element has the uid {shown(uid)}")
        following[start][end] = None
    return following


def _chains(
    elements: dict[str, Element], following: dict[str, dict[str, None]], dead_ends: list[str]
) -> Iterator[_Chain]:
    passed: set[str] = set()
    for site in (uid for uid, element in elements.items() if _type(element) in _SITES):
        for uid in following[site]:
            parts = []
            while _type(elements[uid]) not in _SITES:
                if uid in passed or len(following[uid]) > 1:
                    raise InputError(
                        f"the element {shown(uid)} is on more than one line, but only a ROADM can "
                        "join lines; give each direction its own fibres and amplifiers"
                    )
                passed.add(uid)
                parts.append(uid)
                if not following[uid]:
                    dead_ends.append(uid)
                    break
                (uid,) = following[uid]
            else:
                fibres = [part for part in parts if _type(elements[part]).endswith("fiber")]
                yield _Chain(site, uid, fibres, parts)


def _attributes(element: Element) -> dict[str, Any]:
    """By short paths."""

    def title(path: nested.Path) -> str:
        *holders, last = map(yang.bare, nested.keys_of(path))
        return ".".join([*(key for key in holders if key not in _HOLDERS), last])

    leaves = (leaf for key, part in element.items() for leaf in nested.leaves(part, (key,)))
    return nested.gathered((title(path), value) for path, value in leaves if value is not None)


def _site(uid: str, element: Element) -> dict[str, Any]:
    site = _attributes(element)
    site["label"] = site.get("city") or site.get("label") or uid.removeprefix("roadm").strip(" _")
    return site | ({"transit": False} if _type(element) == "transceiver" else {})


def _line(chain: _Chain, elements: dict[str, Element]) -> dict[str, Any]:
    """With the attributes of all its parts. Those of an amplifier start with its type."""
    length = round(math.fsum(_length(uid, elements[uid]) for uid in chain.fibres), 9)
    fibres = set(chain.fibres)
    others = nested.gathered(
        (key if uid in fibres and key != "id" else f"{_type(elements[uid])}.{key}", value)
        for uid in chain.parts
        for key, value in _attributes(elements[uid]).items()
        if key not in ("uid", "type", "length", "length_units")
    )
    return {"length": length, "id": chain.fibres[0] if fibres else ""} | others


def _length(uid: str, fibre: Element) -> float:
    params, where = _part(fibre, "params"), f"the fibre {shown(uid)}"
    length = float(
        numerals.plain([str(params.get("length", ""))], "the length", lambda _: where)[0]
    )
    unit = _term(params.get("length_units", "km"))
    if unit not in _KM:
        raise InputError(f"{where}: length_units is {shown(unit)}, but must be km or m")
    if not 0 <= length < 1e12:
        raise InputError(f"{where}: the length is {length:g}, which no fibre can have")
    return length * _KM[unit]
