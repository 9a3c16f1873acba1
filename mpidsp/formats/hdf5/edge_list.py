"""A list of edges in a graph file: read whole, or left in the file if it is long and plain."""

import posixpath
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import h5py
import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...graph import Graph, checks
from ...graph.details import Details
from ...graph.measures import Measure
from ...graph.stored_edges import StoredEdges
from ..building import costs
from ..building.assemble import Found, edge_graph
from ..building.found import Columns
from ..building.rows import Attributes, Rows
from ..parsing import headings
from ..parsing.options import ReadOptions
from ..parsing.source import Source
from . import columns, links, measures, values
from .edge_file import Hdf5Edges, TableDoubts, plain_layout
from .vertices import declared_count, found_in, stored_details

_SPARSE = ("ir", "jc", "data")
_BESIDE_A_LIST = (
    "vertices",
    "links",
    "groups",
    "traffic",
    "sinks",
    "demands",
    "#refs#",
    measures.GROUP,
)


class _List(NamedTuple):
    tail: Array
    head: Array
    cost: Array | None
    cost_path: str
    vertices: int | None
    ends: tuple[str, str] = ("tail", "head")
    """The names of their datasets."""


def whole(file: h5py.File, group: str, options: ReadOptions, notes: list[str]) -> Graph:
    options.refuse(["transpose", "no_edge"], "a list of edges")
    is_sparse = "MATLAB_sparse" in file[group].attrs
    listed = _matlab_sparse(file, group) if is_sparse else _list(file, group, options)
    tail, head, count = listed.tail, listed.head, listed.vertices
    if count is None:
        count = int(max(tail.max(initial=-1), head.max(initial=-1))) + 1
    found = found_in(file, count, options, notes)
    is_unsure = options.one_based is None and listed.vertices is None
    if is_unsure and len(tail) and tail.min() and head.min():
        found.warnings.append(_no_vertex_0())

    cost_name = "hops" if listed.cost is None else _cost_name(file)
    wanted = cost_name if options.cost is None or options.cost == "cost" else options.cost
    further = _further_titles(file, group, listed.ends)
    numbers = _add_columns(file, group, listed, further, found, options)
    numbers = _with_gaps_kept(numbers, listed, wanted, found) if wanted != cost_name else numbers
    title = headings.find(wanted, numbers)
    cost_path = posixpath.join(group, title) if title in further else listed.cost_path
    keep = options.keep_both_ways or bool(values.flag_attribute(file, "keep_both_ways"))
    options = replace(options, cost=wanted, keep_both_ways=keep)

    def place(edge: int) -> str:
        return f"{cost_path}[{edge}]"

    if group not in ("/edges", "/"):  # the details are those of the file's main list
        return edge_graph(found, tail, head, numbers, place, options)

    extra = stored_details(file, options.one_based)
    found.details = extra.details(count, len(tail))
    measures.add(found, file, len(tail), options)
    links.check_first_arcs(found.details.link, tail, head)
    if (reverse := links.reverse_costs(extra, len(tail))) is not None:
        if found.directed:
            raise InputError(f"/{links.REVERSE} is for links, but the attribute 'directed' is true")
        found.directed, options = False, replace(options, keep_both_ways=True)
        if listed.cost is not None and title != cost_name:
            _add_unchosen_cost(found, cost_name, np.column_stack([listed.cost, reverse]))
    graph = edge_graph(found, tail, head, numbers, place, options)
    if reverse is not None and not graph.directed and cost_name in (wanted, graph.cost_name):
        graph = links.with_reverse(graph, reverse)
    return links.numbered_as_stored(graph, extra, len(tail))


def in_pieces(
    source: Source, file: h5py.File, options: ReadOptions, notes: list[str]
) -> Graph | None:
    """A plain list stays in the file. All else is as it would be for a list without rows."""
    cost_name = _cost_name(file) if "cost" in file["/edges"] else "hops"
    further = _further_titles(file, "/edges")
    unread = [*further, *measures.paths_in(file)]
    if not (options.other_measures and unread):
        options = replace(options, other_measures=None)
    layout = plain_layout(file, options, cost_name, further)
    if layout is None:
        return None
    edges = Hdf5Edges(source, layout, declared_count(file), 1 if options.one_based else 0, file)
    lowest = 0
    if edges.vertices is None:
        lowest, highest = edges.range_of_vertices()
        edges.vertices = highest + 1
    found = found_in(file, edges.vertices, options, list(notes))
    if found.site_groups:
        return None
    found.is_stored = True
    found.details = Details(
        unread=[t for t in (cost_name, *unread) if t not in (layout.cost_name, "hops")]
    )
    if options.one_based is None and lowest:
        found.warnings.append(_no_vertex_0())
    is_table = layout.others is not None
    is_silent = is_table and found.directed is None and options.directed is None
    if is_silent:  # its doubts will remark on that
        found.directed = True
    none, cost_name = np.empty(0, np.int32), layout.cost_name
    if layout.others is not None:
        own = _cost_name(file)
        titles = {own if path == "/edges/cost" else path[7:]: path for path in layout.others}
        words = {title: partial(values.as_text, file, path) for title, path in titles.items()}
        roles = {"tail": "tail", "head": "head"}
        roles |= {cost_name: "cost"} if "cost" in layout.paths else {}
        table = Attributes("links", edges.count, words, str, roles=roles)
        found.account[:0] = Rows(table, options, [], []).account()
    chosen = replace(options, cost=cost_name)
    graph = edge_graph(found, none, none, {cost_name: lambda: none}, str, chosen)
    is_paired = graph.directed or options.keep_both_ways or links.REVERSE in file
    is_paired = is_paired or bool(values.flag_attribute(file, "keep_both_ways"))
    doubts = TableDoubts(edges, graph.vertices, is_silent) if is_table else None
    return replace(graph, links=StoredEdges(edges, not is_paired, found.directed, doubts))


def _add_unchosen_cost(found: Found, title: str, both_ways: Array) -> None:
    """A direction that is no edge by it has the other's value."""
    both_ways = np.where(both_ways == np.inf, both_ways[:, ::-1], both_ways).astype(np.float64)
    cost = Measure(both_ways, columns=(title,))
    found.details = replace(found.details, measures={title: cost, **found.details.measures})


def _no_vertex_0() -> str:
    return f"vertex 0 has no edges; if the ids start at 1, use {option('one_based', True)}"


def _cost_name(file: h5py.File) -> str:
    return values.text_attribute(file, "cost_name") or "given"


def _list(file: h5py.File, group: str, options: ReadOptions) -> _List:
    count, first = declared_count(file), 1 if options.one_based else 0
    ends = options.tail_column or "tail", options.head_column or "head"
    tails, heads, cost_path = (posixpath.join(group, name) for name in (*ends, "cost"))
    tail, head = (_ends(file, path, count, first) for path in (tails, heads))
    cost = values.vector(file, cost_path)
    checks.same_length(len(tail), "tails", **{heads: head, cost_path: cost})
    return _List(tail, head, cost, cost_path, count, ends)


def _ends(file: h5py.File, name: str, count: int | None, first: int) -> Array:
    ids = values.vector(file, name)
    if ids is None:
        raise InputError(
            f"{name} is missing; a list of edges has both tail and head, whose datasets "
            f"{option('tail_column')} and {option('head_column')} can name"
        )
    return values.vertex_ids(ids, name, count, first)


def _further_titles(
    file: h5py.File, group: str, ends: tuple[str, str] = ("tail", "head")
) -> list[str]:
    own = _SPARSE if "MATLAB_sparse" in file[group].attrs else (*ends, "cost")
    return columns.titles(file, group, (*own, *_BESIDE_A_LIST) if group == "/" else own)


def _add_columns(
    file: h5py.File,
    group: str,
    listed: _List,
    further: list[str],
    found: Found,
    options: ReadOptions,
) -> Columns:
    """Further datasets make the list a table. Gives those that may be chosen as the cost."""

    def column(name: str) -> Array:
        path = posixpath.join(group, name)
        numbers = values.vector(file, path)
        assert numbers is not None
        checks.same_length(len(listed.tail), "tails", **{path: numbers})
        return numbers

    found.words, others = columns.words(file, group, further, len(listed.tail))
    found.account += others
    found.datasets = {name: posixpath.join(group, name) for name in further}
    found.is_stored = not found.words and options.id_column is None
    found.roles = dict(zip(listed.ends, ("tail", "head"), strict=True))
    numbers: Columns = {name: partial(column, name) for name in further}
    if (cost := listed.cost) is None:
        return numbers
    titles = [_cost_name(file), "cost"] if options.where else [_cost_name(file)]
    as_text = partial(values.as_text, file, listed.cost_path)
    found.words = {**dict.fromkeys(titles, as_text), **found.words}
    found.roles |= dict.fromkeys(titles[1:], "cost")
    return {titles[0]: lambda: cost, **numbers}


def _with_gaps_kept(numbers: Columns, listed: _List, wanted: str, found: Found) -> Columns:
    """What is no edge by the stored cost stays so under hops and geo."""
    if listed.cost is None or not np.isposinf(listed.cost).any():
        return numbers
    choice = costs.choose(wanted, numbers, found.vertices)
    if choice.values is not None:
        return numbers
    derived = costs.derived(wanted, found.vertices, listed.tail, listed.head)
    kept = np.where(listed.cost == np.inf, np.inf, derived)
    return {**numbers, choice.name: lambda: kept}


def _matlab_sparse(file: h5py.File, group: str) -> _List:
    """Compressed sparse columns: `jc` has each column's start, and `ir` the rows."""
    count = values.integer_attribute(file[group], "MATLAB_sparse", 1, checks.MAX_VERTICES) or 0
    starts, rows, data = (values.vector(file, f"{group}/{name}") for name in ("jc", "ir", "data"))
    if starts is None or len(starts) != count + 1:
        raise InputError(f"{group}: the sparse matrix must be square")
    if rows is None or data is None:  # MATLAB leaves them out when there are no entries
        rows = data = np.empty(0)
    lengths: Array = np.diff(starts.astype(np.int64))
    if starts[0] != 0 or lengths.min() < 0 or starts[-1] > len(rows):
        raise InputError(f"{group}/jc does not match {group}/ir; save the matrix again")
    head = np.repeat(np.arange(count, dtype=np.int32), lengths)
    tail = values.vertex_ids(rows[: len(head)], f"{group}/ir", count, 0)
    return _List(tail, head, data[: len(head)], f"{group}/data", count)
