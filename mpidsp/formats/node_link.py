"""Node-link JSON, as NetworkX, topohub, D3 and Cytoscape write it."""

from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from .building.names import is_whole_float
from .building.records import Demand, Records
from .parsing import headings
from .parsing.numerals import shown

_EDGE_KEYS = ("links", "edges")


def collect(document: Any) -> tuple[Records, list[str], bool | None]:
    """The nodes, edges and demands; notes; and whether the file says that it is directed."""
    top = {"edges": document} if isinstance(document, list) else document
    if not isinstance(top, dict):
        raise InputError("expected a JSON object with `nodes` and `links`")
    holders = (top, top.get("elements"), top.get("graph"))
    holder = next((h for h in holders if isinstance(h, dict) and _edge_key(h)), None)
    if holder is None:
        raise InputError(
            "expected `nodes` with `links` or `edges`, or GNPy's `elements` with `connections`, "
            f"but the keys are: {headings.listing(top)}"
        )
    edge_key = _edge_key(holder) or ""
    node_key = headings.first_of(["nodes"], holder) or "nodes"
    nodes = list(_nodes(holder.get(node_key, []), node_key))
    edges = list(_edges(holder[edge_key], edge_key))
    records = Records(str, declares_vertices=bool(nodes))
    for name, attributes, where in nodes:
        records.add_node(name, attributes, where)

    notes = []
    ends = [end for tail, head, _, _ in edges for end in (tail, head)]
    by_position = bool(nodes and ends) and all(
        type(end) is int and 0 <= end < len(nodes) and str(end) not in records.index for end in ends
    )
    if by_position and not any(name.isdigit() for name in records.index):
        notes.append("the links give their nodes by position, since no node has such an id")
        edges = [(nodes[u][0], nodes[v][0], attributes, at) for u, v, attributes, at in edges]
    for tail, head, attributes, where in edges:
        records.add_edge(name_of(tail, where), name_of(head, where), attributes, where)
    if nodes:
        records.demands = _demands(top.get("graph"), records)
    return records, notes, _directed(holder.get("directed", top.get("directed")))


def name_of(value: Any, where: str) -> str:
    """An id as text. A list is a tuple that NetworkX wrote."""
    if isinstance(value, list) and not any(isinstance(part, list | dict) for part in value):
        return str(tuple(value))
    if isinstance(value, dict) and not isinstance(value.get("id", {}), dict):
        return name_of(value["id"], where)  # D3 replaces ids by the nodes themselves
    if not isinstance(value, str | int) or not str(value).strip():
        raise InputError(f"{where}: {shown(value)} is not a node id")
    word = str(value).strip()
    return str(int(float(word))) if is_whole_float(word) else word


def _edge_key(holder: dict[str, Any]) -> str | None:
    return headings.first_of(_EDGE_KEYS, (key for key in holder if isinstance(holder[key], list)))


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    """Some writers keep the attributes one level down."""
    flat = dict(item)
    for key in ("data", "attributes", "metadata", "properties"):
        if isinstance(item.get(key), dict):
            flat = flat.pop(key) | flat
    return flat


def _nodes(nodes: Any, key: str) -> Iterator[tuple[str, dict[str, Any], str]]:
    if isinstance(nodes, dict):
        nodes = [
            {**(node if isinstance(node, dict) else {}), "id": id} for id, node in nodes.items()
        ]
    if not isinstance(nodes, list):
        raise InputError(f"`{key}` must be a list")
    items = [_flat(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    id_key = headings.first_of(("id", "key", "name"), items[0]) if items else None
    for position, node in enumerate(items):
        where = f"{key}[{position}]"
        if id_key is not None and id_key not in node:
            raise InputError(f"{where}: the node has no `{id_key}`")
        yield str(position) if id_key is None else name_of(node[id_key], where), node, where


def _edges(edges: list[Any], key: str) -> Iterator[tuple[Any, Any, dict[str, Any], str]]:
    end_keys: list[str] = []
    for position, edge in enumerate(edges):
        where = f"{key}[{position}]"
        if not isinstance(edge, dict):
            raise InputError(f"{where}: expected an object with `source` and `target`")
        edge = _flat(edge)
        if not end_keys or any(end not in edge for end in end_keys):
            keys = list(edge)
            end_keys = [keys[i] for i in headings.ends(keys) or ()]
            if not end_keys:
                raise InputError(f"{where}: the edge must have `source` and `target`")
        yield edge.pop(end_keys[0]), edge.pop(end_keys[1]), edge, where


def _demands(graph: Any, records: Records) -> list[Demand]:
    """topohub has {source: {sink: volume}}. Another program's `demands` are left alone."""
    table = graph.get("demands") if isinstance(graph, dict) else None
    if not isinstance(table, dict) or not all(isinstance(row, dict) for row in table.values()):
        return []
    pairs: list[Demand] = [
        Demand(source, sink, "graph.demands", volume=volume)
        for source, row in table.items()
        for sink, volume in row.items()
    ]
    return pairs if all(name in records.index for pair in pairs for name in pair[:2]) else []


def _directed(flag: Any) -> bool | None:
    if flag is None:
        return None
    if str(flag).lower() not in ("true", "false", "1", "0"):
        raise InputError(f"`directed` is {shown(flag)}, but must be true or false")
    return str(flag).lower() in ("true", "1")
