"""Node-link JSON, as NetworkX, topohub, D3 and Cytoscape write it."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from .. import limits
from ..errors import InputError, option
from .building.names import is_whole_float
from .building.records import Demand, Records
from .parsing import headings, layers, nested
from .parsing.numerals import shown
from .parsing.options import ReadOptions

_EDGE_KEYS = ("links", "edges")
_HOLDERS = ("data", "attributes", "metadata", "properties")

Item = dict[str, Any]


def collect(
    document: Any, options: ReadOptions | None = None
) -> tuple[Records, list[str], bool | None]:
    """The nodes, edges and demands; notes; and whether the file says that it is directed."""
    options = options or ReadOptions()
    top = {"edges": document} if isinstance(document, list) else document
    if not isinstance(top, dict):
        raise InputError("expected a JSON object with `nodes` and `links`")
    holder, edge_key = _list_of_edges(top, options.layer)
    node_key = _key_of_nodes(holder, options.site_layer)
    nodes = _nodes(holder.get(node_key, []), node_key)
    records = Records(str, declares_vertices=bool(nodes))
    _add_nodes(records, nodes, node_key, options)
    notes: list[str] = []
    _add_edges(records, holder[edge_key], edge_key, options, notes)
    if nodes:
        records.demands = _demands(top, records)
    read = (edge_key, node_key)
    records.layers = [
        entry._replace(advice=option("layer", entry.name))
        for entry in layers.passed_over(key for key in _lists(holder) if key not in read)
    ]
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


def _lists(holder: Item) -> list[str]:
    """The keys of its lists of objects."""
    return [
        key for key, part in holder.items() if isinstance(part, list) and nested.is_nested(part)
    ]


def _list_of_edges(top: Item, wanted: str | None) -> tuple[Item, str]:
    """The object that has it, and its key there."""
    holders = [h for h in (top, top.get("elements"), top.get("graph")) if isinstance(h, dict)]
    for holder in holders:
        keys = [key for key in holder if isinstance(holder[key], list)]
        key = headings.first_of(_EDGE_KEYS, keys) if wanted is None else headings.find(wanted, keys)
        if key is not None:
            return holder, key
    lists = headings.listing(key for holder in holders for key in _lists(holder))
    advice = f"; {option('layer')} can name the list of links: {lists}" if lists else ""
    if wanted is not None:
        raise InputError(f"no list is called {wanted!r}{advice}")
    raise InputError(
        "expected `nodes` with `links` or `edges`, or GNPy's `elements` with `connections`, "
        f"but the keys are: {headings.listing(top)}{advice}"
    )


def _key_of_nodes(holder: Item, wanted: str | None) -> str:
    if wanted is None:
        return headings.first_of(["nodes"], holder) or "nodes"
    if (key := headings.find(wanted, holder)) is None:
        lists = headings.listing(_lists(holder))
        raise InputError(f"no list is called {wanted!r}; {option('site_layer')} can be {lists}")
    return key


def _unwrapped(item: Item) -> Item:
    """Some writers keep the attributes one level down."""
    flat = dict(item)
    for key in _HOLDERS:
        if isinstance(item.get(key), dict):
            inner = flat.pop(key)
            hidden = {
                name: inner[name] for name in inner if flat.get(name, inner[name]) != inner[name]
            }
            flat = inner | flat | {f"{key}.{name}": value for name, value in hidden.items()}
    return flat


def _nodes(nodes: Any, key: str) -> list[Item]:
    if isinstance(nodes, dict):
        nodes = [
            {**(node if isinstance(node, dict) else {}), "id": id} for id, node in nodes.items()
        ]
    if not isinstance(nodes, list):
        raise InputError(f"`{key}` must be a list")
    return [_unwrapped(node) if isinstance(node, dict) else {"id": node} for node in nodes]


def _add_nodes(records: Records, nodes: list[Item], key: str, options: ReadOptions) -> None:
    """Without an id, a node is called by its position."""
    first = nodes[0] if nodes else {}
    named = (headings.find(name, first) for name in options.named("site-id") or ())
    id_key = next(named, None) or headings.first_of(("id", "key", "name"), first)
    records.node_roles = {id_key: "site-id"} if id_key else {}
    for position, node in enumerate(nodes):
        where = f"{key}[{position}]"
        if id_key is not None and id_key not in node:
            raise InputError(f"{where}: the node has no `{id_key}`")
        name = str(position) if id_key is None else name_of(node[id_key], where)
        records.add_node(name, node, where)


def _add_edges(
    records: Records, listed: list[Any], key: str, options: ReadOptions, notes: list[str]
) -> None:
    edges = list(_with_ends(records, listed, key, options, notes))
    names = list(records.index)
    by_position = bool(names and edges) and all(
        type(end) is int and 0 <= end < len(names) and str(end) not in records.index
        for ends, _ in edges
        for end in ends
    )
    if by_position and not any(name.isdigit() for name in names):
        notes.append("the links give their nodes by position, since no node has such an id")
        edges = [([names[end] for end in ends], edge) for ends, edge in edges]
    elif (
        names
        and edges
        and not any(name_of(end, f"{key}[0]") in records.index for end in edges[0][0])
    ):
        raise InputError(
            f"{key}[0]: the edge ends at {shown(edges[0][0][0])}, but no node has that id; "
            f"{option('column', 'site-id=NAME')} names the nodes' ids, and {_how_to_name_ends()}"
        )
    for position, ((tail, head), edge) in enumerate(edges):
        where = f"{key}[{position}]"
        records.add_edge(name_of(tail, where), name_of(head, where), edge, where)


def _with_ends(
    records: Records, listed: list[Any], key: str, options: ReadOptions, notes: list[str]
) -> Iterator[tuple[list[Any], Item]]:
    paths: list[nested.Path] = []
    for position, edge in enumerate(listed):
        if not isinstance(edge, dict):
            raise InputError(f"{key}[{position}]: expected an object with `source` and `target`")
        edge = _unwrapped(edge)
        ends = [nested.at(edge, path) for path in paths]
        if not ends or None in ends:
            try:
                paths = _paths_to_ends(edge, records, options, notes)
            except InputError as error:
                raise InputError(f"{key}[{position}]: {error}") from None
            tail, head = map(nested.title, paths)
            records.roles |= (
                {tail: "tail and head"} if tail == head else {tail: "tail", head: "head"}
            )
            ends = [nested.at(edge, path) for path in paths]
        yield ends, edge


def _paths_to_ends(
    edge: Item, records: Records, options: ReadOptions, notes: list[str]
) -> list[nested.Path]:
    """Those that the user named, else those named like ends, else a list that holds two nodes."""
    wanted = [name for name in (options.tail_column, options.head_column) if name is not None]
    keys = list(edge)
    if not wanted and (usual := headings.ends(keys)):
        return [(keys[position],) for position in usual]
    values = _plain_values(edge)
    paths = {".".join(map(str, path)): path for path in values}
    if len(wanted) == 1:
        raise InputError(f"give both {option('tail_column')} and {option('head_column')}")
    if wanted:
        return _named_paths(wanted, paths | {key: (key,) for key in keys})
    sites = [path for path in values if str(values[path]) in records.index]
    if len(sites) == 2 and nested.title(sites[0]) == nested.title(sites[1]):
        notes.append(f"a link leads from the first to the second of its {nested.title(sites[0])!r}")
        return sites
    likely = [".".join(map(str, path)) for path in sites] if len(sites) == 2 else ["NAME", "NAME"]
    raise InputError(
        f"the edge has no `source` and `target`, but {headings.listing(paths, 20) or 'nothing'}; "
        + _how_to_name_ends(*likely)
    )


def _plain_values(edge: Item) -> dict[nested.Path, Any]:
    """The first few, with each item of a list on its own."""

    def items(path: nested.Path, value: Any) -> Iterator[tuple[nested.Path, Any]]:
        if isinstance(value, list):
            yield from (((*path, position), item) for position, item in enumerate(value))
        else:
            yield path, value

    found = (item for leaf in nested.leaves(edge) for item in items(*leaf))
    return dict(islice(found, limits.ATTRIBUTES))


def _named_paths(wanted: list[str], paths: dict[str, nested.Path]) -> list[nested.Path]:
    """One list may be named for both ends."""
    both = [path for path in paths.values() if nested.title(path) == wanted[0] and len(path) > 1]
    if wanted[0] == wanted[1] and len(both) == 2:
        return both
    titles = list(paths)
    return [paths[titles[headings.column(name, titles, len(titles))]] for name in wanted]


def _how_to_name_ends(tail: str = "NAME", head: str = "NAME") -> str:
    return (
        f"{option('column', f'tail={tail}')} with {option('column', f'head={head}')} names the ends"
    )


def _demands(top: Item, records: Records) -> list[Demand]:
    """topohub has {source: {sink: volume}}. `demands` that name other nodes are left alone."""
    graph = top.get("graph")
    table = graph.get("demands") if isinstance(graph, dict) else None
    if not isinstance(table, dict) or not all(isinstance(row, dict) for row in table.values()):
        return []
    pairs = [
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
