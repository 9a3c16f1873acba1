"""The graph file (docs/graph-file.md), also as MATLAB, Julia and Fortran write it."""

import io
import posixpath
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from typing import Any

import h5py
import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, option
from ...graph import Graph, Vertices, account, checks
from ...graph.details import DemandDetails
from ...graph.stored_edges import StoredEdges
from ...storage.reading import checked_dataset, checked_object, open_hdf5, reading
from ..building import costs
from ..building.assemble import Found, edge_graph, matrix_graph, numbered
from ..building.rows import Attributes, Rows
from ..building.stored_matrix import StoredMatrix
from ..parsing import headings
from ..parsing.options import ReadOptions
from ..parsing.source import Source
from . import links, values
from .details import Stored
from .edge_file import Hdf5Edges, Layout, TableDoubts, plain_layout

FORMAT = "mpidsp-graph"
VERSION = 3

_MATLAB = b"MATLAB 7.3"
_BYTES_PER_VERTEX = 64  # the least that any engine keeps on every rank


def read(source: Source, options: ReadOptions) -> Graph:
    with ExitStack() as stack, reading(source.path):
        file = stack.enter_context(_open(source))
        _check_kind(file)
        notes: list[str] = []
        name = _locate(file, options.dataset, notes)
        holder: Any = checked_object(file, name)
        if source.head.startswith(_MATLAB) or "MATLAB_class" in holder.attrs:
            options = _as_matlab(holder, options, notes)
        if isinstance(holder, h5py.Group):
            if name == "/edges" and source.in_pieces and (layout := _layout(file, options)):
                graph = _with_history(_stored_graph(source, file, layout, options, notes), file)
                stack.pop_all()  # the file now closes with the edges
                return graph
            return _with_history(_edge_graph(file, name, options, notes), file)
        matrix = Hdf5Matrix(source, name, options, file)
        found = _found(file, _vertices(file, matrix.n, options), options, notes)
        if name == "/cost":
            found.details = _stored(file, options.one_based).details(matrix.n, matrix.n**2)
            if found.details.link is not None:
                raise InputError("/links/first_arc is for a list of edges, but this is a matrix")
        graph = matrix_graph(found, matrix, options, _text(file, "cost_name") or "given")
        graph = _with_history(graph, file)
        stack.pop_all()  # the file now closes with the matrix
        return graph


def stored_demands(
    source: Source, one_based: bool | None
) -> tuple[Array | None, list[str] | None, DemandDetails]:
    """A graph file's demands: indices into its names, or without names the ids as stored."""
    with reading(source.path), _open(source) as file:
        _check_kind(file)
        names = values.words(file, "/vertices/name")
        is_matlab = source.head.startswith(_MATLAB)
        first = int(is_matlab if one_based is None else one_based)
        pairs = _demands(file, None if names is None else len(names), first, bool(first))
        if pairs is None:
            return None, names, DemandDetails()
        details = _stored(file, bool(first)).demand_details(len(pairs))
        return (pairs + first if names is None else pairs), names, details


def original_options(path: str) -> str | None:
    """The keywords, as JSON, with which the original of a converted file was read."""
    with reading(path), open_hdf5(path) as file:
        return _text(file, "read_options")


class Hdf5Matrix(StoredMatrix):
    """A square dataset. It keeps its file open, and a pickled copy opens it again."""

    def __init__(
        self, source: Source, name: str, options: ReadOptions, file: h5py.File | None = None
    ) -> None:
        self._source, self._name, self._options = source, name, options
        self.stamp = source.stamp
        dataset = checked_dataset(file or _open(source), name)
        if dataset is None:
            raise InputError(f"{source.path}: {name} is gone; the file was replaced")
        self._dataset = dataset
        no_edge = options.no_edge
        if no_edge is None:
            no_edge = _no_edge(self._dataset)
        shape, dtype = self._dataset.shape, self._dataset.dtype
        try:
            super().__init__(shape, dtype, no_edge, bool(options.transpose), options.one_based)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if dataset.chunks:
            self.chunks = dataset.chunks[::-1] if self.transposed else dataset.chunks

    def __reduce__(self) -> tuple[Any, ...]:
        return Hdf5Matrix, (self._source, self._name, self._options)

    def read_stored(self, rows: range, columns: range) -> Array:
        with reading(self._source.path, self._name):
            return self._dataset[rows.start : rows.stop, columns.start : columns.stop]

    def place(self, tail: int, head: int) -> str:
        if self.transposed:  # as the language that wrote it would index it
            return f"{self._name}({tail + self.first}, {head + self.first})"
        return f"{self._name}, {super().place(tail, head)}"


def _open(source: Source) -> h5py.File:
    return open_hdf5(source.path, None if source.is_plain else _Image(source))


class _Image(io.BytesIO):
    """Decompressed content. h5py takes the name of a file object from its `repr`."""

    def __init__(self, source: Source) -> None:
        super().__init__(source.content)
        self._path = source.path

    def __repr__(self) -> str:
        return self._path


def _check_kind(file: h5py.File) -> None:
    kind = values.attribute(file, "format")
    if kind == "mpidsp-result":
        raise InputError("this is a result, not a graph; `mpidsp show` reads it")
    if isinstance(kind, str) and kind.startswith("mpidsp-") and kind != FORMAT:
        raise InputError(f"this is a file of the kind {kind!r}, not a graph")
    if kind == FORMAT or (kind is None and not isinstance(values.attribute(file, "version"), str)):
        version = values.integer_attribute(file, "version", 1, 2**31)
        if version is not None and version > VERSION:
            raise InputError(
                f"the graph file has version {version}, but this mpidsp reads up to version "
                f"{VERSION}; upgrade mpidsp"
            )


def _locate(file: h5py.File, wanted: str | None, notes: list[str]) -> str:
    """The name of the matrix, or of the group with the edges."""
    if wanted is not None:
        if checked_object(file, wanted) is not None:
            return "/" + wanted.strip("/")
        missing = f"there is no dataset or group {wanted!r}"
    else:
        cost, edges = checked_object(file, "/cost"), checked_object(file, "/edges")
        if cost is not None and edges is not None:
            raise InputError(
                f"the file has both /cost and /edges; choose one with {option('dataset')}"
            )
        if edges is None and checked_object(file, "/tail") is not None:
            notes.append("the edges are /tail and /head")
            return "/"
        if cost is not None or edges is not None:
            return "/edges" if cost is None else "/cost"
        missing = "there is neither /cost nor /edges/tail and /edges/head"
    held = (
        headings.listing(f"/{name}" for name in file if not str(name).startswith("#")) or "nothing"
    )
    raise InputError(
        f"{missing}; the file holds {held}; name the matrix or group with {option('dataset')}"
    )


def _as_matlab(holder: h5py.HLObject, options: ReadOptions, notes: list[str]) -> ReadOptions:
    """MATLAB stores columns first and counts from 1."""
    if options.transpose is None and isinstance(holder, h5py.Dataset):
        options = replace(options, transpose=True)
        undo = option("transpose", False)
        notes.append(f"a MATLAB file: A(i, j) is the edge from i to j ({undo} reverses it)")
    if options.one_based is None:
        options = replace(options, one_based=True)
        undo = option("one_based", False)
        notes.append(f"a MATLAB file: vertices count from 1 ({undo} counts from 0)")
    return options


def _edge_graph(file: h5py.File, group: str, options: ReadOptions, notes: list[str]) -> Graph:
    options.refuse(["transpose", "no_edge"], "a list of edges")
    first = 1 if options.one_based else 0
    count = _declared_count(file)
    stored: Array | None
    if "MATLAB_sparse" in file[group].attrs:
        tail, head, stored, count = _matlab_sparse(file, group)
        cost_path = posixpath.join(group, "data")
    else:
        tail, head = (
            _ends(file, posixpath.join(group, end), count, first) for end in ("tail", "head")
        )
        cost_path = posixpath.join(group, "cost")
        stored = values.vector(file, cost_path)
    heads = posixpath.join(group, "head")
    checks.same_length(len(tail), "tails", **{heads: head, cost_path: stored})
    is_counted = count is not None
    if count is None:
        count = int(max(tail.max(initial=-1), head.max(initial=-1))) + 1
    found = _found(file, _vertices(file, count, options), options, notes)
    if options.one_based is None and not is_counted and len(tail) and tail.min() and head.min():
        found.warnings.append(_no_vertex_0())

    cost_name = "hops" if stored is None else _text(file, "cost_name") or "given"
    columns = further = _other_columns(file, group, len(tail))
    found.words = _words(file, group, columns, len(tail))
    found.is_stored = not found.words and options.id_column is None  # else it is a table
    if stored is not None:
        own: Array = stored
        titles = [cost_name, "cost"] if options.where else [cost_name]
        as_text = partial(values.as_text, file, cost_path)
        found.words = {**dict.fromkeys(titles, as_text), **found.words}
        found.roles = dict.fromkeys(titles[1:], "cost")
        columns = {cost_name: lambda: own} | columns
    wanted = cost_name if options.cost in (None, "cost") else options.cost
    assert wanted is not None
    if stored is not None and wanted != cost_name and np.isposinf(stored).any():
        choice = costs.choose(wanted, columns, found.vertices)
        if choice.values is None:  # what is no edge stays so under hops and geo
            kept = np.where(
                stored == np.inf, np.inf, costs.derived(wanted, found.vertices, tail, head)
            )
            columns = {choice.name: lambda: kept}
    title = headings.find(wanted, columns)
    if title is not None and title in further:
        cost_path = posixpath.join(group, title)
    keep = options.keep_both_ways or bool(values.flag_attribute(file, "keep_both_ways"))
    options = replace(options, cost=wanted, keep_both_ways=keep)

    def place(edge: int) -> str:
        return f"{cost_path}[{edge}]"

    if group not in ("/edges", "/"):  # the details are those of the file's main list
        return edge_graph(found, tail, head, columns, place, options)

    extra = _stored(file, options.one_based)
    found.details = extra.details(count, len(tail))
    links.check_first_arcs(found.details.link, tail, head)
    if (reverse := links.reverse_costs(extra, len(tail))) is not None:
        if found.directed:
            raise InputError(f"/{links.REVERSE} is for links, but the attribute 'directed' is true")
        found.directed, options = False, replace(options, keep_both_ways=True)
    graph = edge_graph(found, tail, head, columns, place, options)
    if reverse is not None and not graph.directed and cost_name in (wanted, graph.cost_name):
        graph = links.with_reverse(graph, reverse)
    return links.numbered_as_stored(graph, extra, len(tail))


def _layout(file: h5py.File, options: ReadOptions) -> Layout | None:
    cost_name = (_text(file, "cost_name") or "given") if "cost" in file["/edges"] else "hops"
    return plain_layout(file, options, cost_name, _further_titles(file, "/edges"))


def _stored_graph(
    source: Source, file: h5py.File, layout: Layout, options: ReadOptions, notes: list[str]
) -> Graph:
    """A plain list stays in the file. All else is as it would be for a list without rows."""
    edges = Hdf5Edges(source, layout, _declared_count(file), 1 if options.one_based else 0, file)
    lowest = 0
    if edges.vertices is None:
        lowest, highest = edges.range_of_vertices()
        edges.vertices = highest + 1
    found = _found(file, _vertices(file, edges.vertices, options), options, notes)
    found.is_stored = True
    if options.one_based is None and lowest:
        found.warnings.append(_no_vertex_0())
    is_table = layout.others is not None
    is_silent = is_table and found.directed is None and options.directed is None
    if is_silent:  # its doubts will remark on that
        found.directed = True
    none, cost_name = np.empty(0, np.int32), layout.cost_name
    if layout.others is not None:
        own = _text(file, "cost_name") or "given"
        titles = {own if path == "/edges/cost" else path[7:]: path for path in layout.others}
        words = {title: partial(values.as_text, file, path) for title, path in titles.items()}
        roles = {cost_name: "cost"} if "cost" in layout.paths else {}
        table = Attributes("links", edges.count, words, str, roles=roles)
        found.account = Rows(table, options, [], []).account()
    chosen = replace(options, cost=cost_name)
    graph = edge_graph(found, none, none, {cost_name: lambda: none}, str, chosen)
    is_paired = graph.directed or options.keep_both_ways or links.REVERSE in file
    is_paired = is_paired or bool(values.flag_attribute(file, "keep_both_ways"))
    doubts = TableDoubts(edges, graph.vertices, is_silent) if is_table else None
    return replace(graph, links=StoredEdges(edges, not is_paired, found.directed, doubts))


def _no_vertex_0() -> str:
    return f"vertex 0 has no edges; if the ids start at 1, use {option('one_based', True)}"


def _stored(file: h5py.File, one_based: bool | None) -> Stored:
    return Stored(
        lambda name: values.words(file, f"/{name}"),
        lambda name: values.numbers(file, f"/{name}"),
        int(bool(one_based)),
    )


def _with_history(graph: Graph, file: h5py.File) -> Graph:
    """With the warnings and the account of the reading that the file was converted from."""
    earlier = (_text(file, "warnings") or "").splitlines()
    if values.flag_attribute(file, "directed") is (not graph.directed):  # they may be out of date
        earlier = [f"when the file was converted: {warning}" for warning in earlier]
    warnings = *earlier, *graph.warnings
    try:
        stored = account.from_json(_text(file, "account") or "[]")
    except ValueError:
        raise InputError("the attribute 'account' is damaged") from None
    # No option can act on a column that was not converted.
    original = (each._replace(advice="", file=account.ORIGINAL) for each in stored)
    return replace(
        graph, warnings=tuple(dict.fromkeys(warnings)), account=(*graph.account, *original)
    )


def _words(file: h5py.File, group: str, names: Iterable[str], edges: int) -> dict[str, Any]:
    """Those of the named datasets that have a string or a number for each edge."""
    words = {}
    for name in names:
        path = posixpath.join(group, name)
        with suppress(InputError):  # such as a link to another file, which only matters if chosen
            dataset = checked_dataset(file, path)
            assert dataset is not None
            is_plain = dataset.dtype.kind in "biuf" or h5py.check_string_dtype(dataset.dtype)
            if is_plain and dataset.size == edges and edges in dataset.shape:
                words[name] = partial(values.as_text, file, path)
    return words


def _ends(file: h5py.File, name: str, count: int | None, first: int) -> Array:
    ids = values.vector(file, name)
    if ids is None:
        raise InputError(f"{name} is missing; a list of edges has both tail and head")
    return values.vertex_ids(ids, name, count, first)


def _other_columns(file: h5py.File, group: str, edges: int) -> dict[str, Any]:
    """Further datasets beside the edges, which may be chosen as the cost."""

    def column(name: str) -> Array:
        path = posixpath.join(group, name)
        found = values.vector(file, path)
        assert found is not None
        checks.same_length(edges, "tails", **{path: found})
        return found

    return {name: partial(column, name) for name in _further_titles(file, group)}


def _further_titles(file: h5py.File, group: str) -> list[str]:
    names = (name for name in file[group] if isinstance(name, str))
    return [name for name in names if name not in ("tail", "head", "cost", "ir", "jc", "data")]


def _matlab_sparse(file: h5py.File, group: str) -> tuple[Array, Array, Array, int]:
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
    return tail, head, data[: len(head)], count


def _declared_count(file: h5py.File) -> int | None:
    count = values.integer_attribute(file, "vertices", 1, checks.MAX_VERTICES)
    for column in ("name", "label", "x", "y", "transit") if count is None else ():
        if (dataset := checked_dataset(file, f"/vertices/{column}")) is not None:
            return int(dataset.size)
    return count


def _vertices(file: h5py.File, count: int, options: ReadOptions) -> Vertices:
    if not count:
        raise InputError("the graph has no vertices")
    declared = values.integer_attribute(file, "vertices", 1, checks.MAX_VERTICES)
    if declared not in (None, count):
        raise InputError(f"the attribute 'vertices' is {declared:,}, but the matrix has {count:,}")
    advice = "number the vertices without gaps, or use a machine with more memory"
    limits.check_memory(count * _BYTES_PER_VERTEX, f"{count:,} vertices", advice)
    name, label = (values.words(file, f"/vertices/{column}") for column in ("name", "label"))
    x, y, transit = (values.vector(file, f"/vertices/{column}") for column in ("x", "y", "transit"))
    columns = {"name": name, "label": label, "x": x, "y": y, "transit": transit}
    checks.same_length(count, "vertices", **{f"/vertices/{k}": v for k, v in columns.items()})
    if (x is None) != (y is None):
        raise InputError("/vertices has only one of the coordinates x and y")
    if name is not None and len(set(name)) < count:
        first = {word: position for position, word in reversed(list(enumerate(name)))}
        again = next(position for position, word in enumerate(name) if first[word] != position)
        raise InputError(
            f"/vertices/name[{again}] repeats {name[again]!r}; names must differ, but "
            "/vertices/label may repeat"
        )
    if transit is not None and not np.isin(transit, (0, 1)).all():
        raise InputError("/vertices/transit must hold only true and false (1 and 0)")
    return Vertices(
        count,
        numbered(count) if name is None and options.one_based else name,
        label,
        None if x is None else x.astype(np.float64),
        None if y is None else y.astype(np.float64),
        None if transit is None else transit.astype(bool),
    )


def _found(file: h5py.File, vertices: Vertices, options: ReadOptions, notes: list[str]) -> Found:
    count, first = vertices.count, 1 if options.one_based else 0
    source = values.integer_attribute(file, "source", first, count - 1 + first)
    sinks = values.vector(file, "/sinks")
    demands = _demands(file, count, first, by_column=bool(options.transpose or first))
    stored = _stored(file, options.one_based)
    return Found(
        vertices,
        on_earth=values.flag_attribute(file, "on_earth") is not False,
        directed=values.flag_attribute(file, "directed"),
        source=None if source is None else source - first,
        sinks=None if sinks is None else values.vertex_ids(sinks, "/sinks", count, first),
        demands=demands,
        demand_details=DemandDetails() if demands is None else stored.demand_details(len(demands)),
        notes=notes,
    )


def _demands(
    file: h5py.File, count: int | None, first: int, by_column: bool = False
) -> Array | None:
    dataset = checked_dataset(file, "/demands")
    if dataset is None:
        return None
    if dataset.ndim != 2 or 2 not in dataset.shape or dataset.dtype.kind not in "iuf":
        raise InputError(f"/demands must be numbers in shape (d, 2), but has shape {dataset.shape}")
    pairs = values.whole(dataset, "/demands")
    if pairs.shape[1] != 2 or (by_column and pairs.shape[0] == 2):
        pairs = pairs.T
    return np.column_stack([values.vertex_ids(ends, "/demands", count, first) for ends in pairs.T])


def _text(file: h5py.File, name: str) -> str | None:
    text = values.attribute(file, name)
    if text is not None and not isinstance(text, str):
        raise InputError(f"the attribute {name!r} is {text!r}, but must be a string")
    return text


def _no_edge(dataset: h5py.Dataset) -> float | None:
    """The marker is an attribute of the matrix, or else of the file."""
    marker = values.attribute(dataset if "no_edge" in dataset.attrs else dataset.file, "no_edge")
    if isinstance(marker, str):
        raise InputError(f"the attribute 'no_edge' is {marker!r}, but must be a number")
    return marker
