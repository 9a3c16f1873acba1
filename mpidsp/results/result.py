"""A result, in a file or in memory: NumPy columns, and any row's paths."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar
from warnings import warn

import numpy as np

from ..arrays import Array, spans
from ..errors import InputError, InputWarning
from ..formats.detect import check_hdf5_name
from ..formats.hdf5.details import Stored
from ..graph import Vertices
from ..graph.details import Details, Route
from ..graph.exact import Scale
from ..graph.exclusions import Exclusions
from ..graph.network import Splitting
from ..paths.question import Question
from ..paths.tracing import Tracing
from ..paths.trees import STORED_COLUMNS, Trees
from ..storage.atomic import PathLike, check_output
from ..storage.staged import StagedFile
from ..text import printable
from .demands import Demands
from .inputs import input_files
from .protection import Members, Protection, in_several
from .runs import Filtered
from .schema import RAGGED, Columns, Schema, columns_of
from .tally import is_protected

if TYPE_CHECKING:
    from typing_extensions import Self

_ROWS_AT_ONCE = 2**12
_COPIED_AT_ONCE = 2**22  # values


class DamagedResult(InputError):
    """The file can be read and is a result, but what it holds does not fit together."""


class Cut(NamedTuple):
    """An edge that every path must cross; or such a vertex, with tail = head and edge = -1."""

    tail: int
    head: int
    edge: int


class Pair(NamedTuple):
    """One row of a result. Its lists have an entry for each path found, cheapest first.

    A route in service comes before its backup, whatever it costs. With hubs, `source` is the first
    hub, and each path starts at its own.
    """

    source: int
    sink: int
    found: int
    cost: float
    """Of all k paths together; inf if fewer were found."""
    shortest: float
    shared: int
    paths: list[list[int]]
    """Vertex indices, from the source to the sink."""
    names: list[list[str]]
    """The same vertices, as `Vertices.display` calls them."""
    edges: list[list[int]]
    """The input edges along each path: one fewer than it has vertices."""
    costs: list[float]
    cuts: list[Cut]
    """The single points of failure, in order from the source."""

    def _repr_html_(self) -> str:
        return self._card(None, ())

    def _card(self, title: str | None, warnings: Iterable[str]) -> str:
        from ..markup import card, table

        if title is None and self.found:
            total = "too few found" if self.cost == np.inf else f"{self.cost:,.7g} in all"
            title = f"{self.found} path{'s' * (self.found > 1)} to {self.names[0][-1]}: {total}"
        name = dict(zip(self.paths[0], self.names[0], strict=True)) if self.found else {}
        ends = (cut[:1] if cut.edge < 0 else cut[:2] for cut in self.cuts)
        cuts = [" - ".join(name.get(vertex, "?") for vertex in cut) for cut in ends]
        lines = [f"Every path must cross: {'; '.join(cuts)}"] * bool(cuts)
        lines += [f"Links or sites that the paths share: {self.shared:,}"] * bool(self.shared)
        rows = (
            [str(j), f"{cost:,.7g}", f"{len(names) - 1:,}", " > ".join(names)]
            for j, (cost, names) in enumerate(zip(self.costs, self.names, strict=True), 1)
        )
        paths = table(["path", "cost", "links", "route"], rows, ">>><")
        return card(title or "No path leads to this sink", lines, warnings, paths)


def _column(name: str, meaning: str) -> cached_property[Array]:
    column = cached_property(lambda result: result.datasets[f"pairs/{name}"][:])
    column.__doc__ = meaning
    return column


class Result:
    """One row per (source, sink), ordered by source and then by sink.

    `datasets` and `attributes` hold what docs/result-file.md lists. A dataset from a file is read
    only as far as it is sliced, whereas the column properties read a whole column.
    Users get the subclass in `report/objects.py`, which also makes frames and pictures.
    """

    def __init__(
        self,
        datasets: Mapping[str, Any],
        attributes: Mapping[str, Any],
        path: str | None = None,
        checksums: Mapping[str, int] | None = None,
    ) -> None:
        self.datasets, self.attributes, self.path = datasets, attributes, path
        self.checksums = checksums or {}
        """The CRC-32 that each dataset had when the file was written."""
        self.question = Question.of(attributes)
        self.k = self.question.k
        self._trees: tuple[int, Trees] | None = None

    def __len__(self) -> int:
        return len(self.datasets["pairs/sink"])

    def __repr__(self) -> str:
        return f"<Result: {len(self)} rows, k = {self.k}, {self.question.disjoint}-disjoint>"

    def __iter__(self) -> Iterator[Pair]:
        return self.rows()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the file, if there is one."""
        if self.path is not None:
            self.datasets["pairs/sink"].close_file()

    source = _column("source", "Each row's source, as an index.")
    sink = _column("sink", "Each row's sink, as an index.")
    found = _column("found", "How many paths each row has, from 0 to k.")
    cost = _column("cost", "The total cost of each row's k paths; inf where there are fewer.")
    shortest = _column("shortest", "The cost of a shortest path, which need not be one of the k.")
    proven = _column("proven", "With `srlg`: whether a row is proved optimal, or to have no pair.")
    bound = _column("bound", "With `srlg`: a lower bound on `cost`, equal to it where proved.")
    shared_groups = _column(
        "shared_groups", "With `srlg` and `allow_shared`: groups on both paths."
    )
    best_cost = _column("best_cost", "With `existing`: what a pair would cost if both were free.")

    @cached_property
    def shared(self) -> Array:
        """How many edges and vertices each row's paths share; 0 without `allow_shared`."""
        column = self.datasets.get("pairs/shared")
        return np.zeros(len(self), np.int32) if column is None else column[:]

    @cached_property
    def vertices(self) -> Vertices:
        """The graph's vertices, with their names and coordinates."""
        name, label, x, y, transit = (
            self.datasets[path][:] if (path := f"vertices/{column}") in self.datasets else None
            for column in ("name", "label", "x", "y", "transit")
        )
        name, label = (None if words is None else words.tolist() for words in (name, label))
        transit = None if transit is None else transit.astype(bool)
        on_earth = self.attributes.get("on_earth") is not False
        return Vertices(int(self.attributes["vertices"]), name, label, x, y, transit, on_earth)

    @cached_property
    def details(self) -> Details:
        """The links' ids, drawn routes and risk groups by edge number, each None if unknown."""
        with self._stored() as stored:
            return stored.details(int(self.attributes["vertices"]), None)

    @cached_property
    def demands(self) -> Demands | None:
        """The demands that were solved, if they have ids or volumes."""
        with self._stored() as stored:
            if (pairs := stored.rows("traffic/pairs")) is None:
                return None
            n = int(self.attributes["vertices"])
            ends = [stored.positions(end, "traffic/pairs", "vertex", n) for end in pairs.T]
            return Demands(np.column_stack(ends), *stored.demand_details(len(pairs)))

    @cached_property
    def exclusions(self) -> Exclusions | None:
        """The sites and links that were left out of the graph."""
        with self._stored() as stored:
            n, found = int(self.attributes["vertices"]), []
            for name, what, count in (("vertices", "vertex", n), ("edges", "edge", 2**62)):
                values = stored.vector(f"avoided/{name}")
                values = np.empty(0) if values is None else values
                found.append(stored.positions(values, f"avoided/{name}", what, count))
            return Exclusions(*found) if "avoided" in self.attributes else None

    @property
    def warnings(self) -> list[str]:
        """Doubts about the input, which could make an answer wrong."""
        return str(self.attributes.get("warnings", "")).splitlines()

    @property
    def is_compact(self) -> bool:
        """Whether paths are rebuilt from trees instead of stored."""
        return self.attributes["paths"] == "compact"

    def pair(self, sink: object = None, source: object = None, route: str | None = None) -> Pair:
        """The row of a sink, given by id or label. A result with several sources needs `source`.

        A route in service may be given by its name instead, and must be if another has its ends.
        """
        row = self.row_of(sink, source, route)
        return next(self.rows(row, row + 1))

    def protection(
        self, sink: object = None, source: object = None, route: str | None = None
    ) -> Protection:
        """What that row says beyond its `Pair`: proof, risk groups, and the route in service."""
        row = self.row_of(sink, source, route)
        return next(self.explained([range(row, row + 1)]))[1]

    def explained(self, runs: Iterable[range] | None = None) -> Iterator[tuple[Pair, Protection]]:
        """Both records of the rows that `select` gave, or of all rows, in bounded memory."""
        for run in self.select() if runs is None else runs:
            first = run.start
            for columns in self.batches(run.start, run.stop):
                yield from self._explained(first, columns)
                first += len(columns["pairs/found"])

    def service(self, row: int) -> tuple[str, Route | None]:
        """The name of a row's route in service, and the backup that it has now, if one is known."""
        datasets = self.datasets
        try:
            name = str(datasets["existing/name"][row])
            if "existing/offsets" not in datasets:
                return name, None
            own = slice(*datasets["existing/offsets"][row : row + 2].tolist())
            columns = {n: datasets[n][own] for n in ("existing/vertices", "existing/edges")}
            vertices, edges = (column.astype(int).tolist() for column in columns.values())
            if len(vertices) != len(edges) or len(edges) == 1:
                raise ValueError
        except (LookupError, TypeError, ValueError):
            raise self.damage(f"/existing is damaged at row {row}") from None
        self.require_vertices(columns, "existing/vertices")
        return name, Route(vertices, edges[1:]) if vertices else None

    def index_of(self, vertex: object, role: str = "vertex") -> int:
        """The index of a vertex that is given by id or label."""
        vertices = self.vertices
        try:
            return vertices.index(vertex, role)
        except InputError as error:
            raise self._error(printable(str(error))) from None

    def rows_of(self, source: object = None) -> range:
        """The rows of a source, or of the only source."""
        sources = self.datasets["pairs/source"]
        if source is None:
            if len(self) and sources[0] != sources[len(self) - 1]:
                raise self._error("there are several sources; say which one")
            return range(len(self))
        return self._rows_from(self.index_of(source, "source"))

    def _rows_from(self, index: int) -> range:
        sources = self.datasets["pairs/source"]
        index = self.question.hubs[0] if index in self.question.hubs else index
        rows = range(bisect_left(sources, index), bisect_left(sources, index + 1))
        if not rows:
            raise self._error(f"{self.vertices.display(index)!r} was not one of the sources")
        return rows

    def row_of(self, sink: object, source: object = None, route: str | None = None) -> int:
        """The number of a (source, sink) row, or of a route in service."""
        if route is not None:
            found = [run.start for run in self.select(source, sink, route)]
        else:
            rows, index = self.rows_of(source), self.index_of(sink, "sink")
            within = self.datasets["pairs/sink"], index, rows.start, rows.stop
            if not (found := list(range(bisect_left(*within), bisect_right(*within)))):
                name = self.vertices.display(index)
                raise self._error(f"{name!r} was not one of the source's sinks")
        if len(found) > 1:
            names = ", ".join(repr(self.service(row)[0]) for row in found[:5])
            advice = "choose one by name with `route`, or take all from `explained(select(...))`"
            raise self._error(f"{len(found)} routes fit, such as {names}; {advice}")
        return found[0]

    def select(
        self,
        source: object = None,
        sink: object = None,
        route: str | None = None,
        *,
        unprotected: bool = False,
    ) -> Sequence[range]:
        """The runs of rows with these sources and sinks. Either may be left open, or be a list.

        `route` keeps only the routes in service that have this name. `unprotected` keeps only the
        rows that lack k paths, or have paths that share what they should not; there may be none.
        """
        if unprotected:
            runs = self.select(source, sink, route)
            return Filtered(runs, lambda rows: ~is_protected(self.columns(rows), self.k))
        if route is not None:
            runs, names = self.select(source, sink), self.datasets.get("existing/name", np.empty(0))
            named = [row for row, name in enumerate(names[:].tolist()) if name == str(route)]
            if not (named := [row for row in named if any(row in run for run in runs)]):
                raise self._error(f"none of these rows is a route in service called {route!r}")
            return [range(row, row + 1) for row in named]
        runs = [range(len(self))]
        if source is not None:
            runs = list(dict.fromkeys(map(self._rows_from, self._indices(source, "source"))))
        if sink is None:
            return runs
        wanted, rows, seen = self._indices(sink, "sink"), [], set()
        for part in (part for run in runs for part in spans(run.start, run.stop, _COPIED_AT_ONCE)):
            sinks = self.datasets["pairs/sink"][part]
            chosen = np.flatnonzero(np.isin(sinks, wanted))
            rows += (part.start + chosen).tolist()
            seen.update(sinks[chosen].tolist())
        if lacking := [index for index in wanted if index not in seen]:
            raise self._error(f"{self.vertices.display(lacking[0])!r} was not one of the sinks")
        return [range(row, row + 1) for row in rows]

    def _indices(self, chosen: object, role: str) -> list[int]:
        """Ascending. Each item of a list may itself be names with commas between them."""
        vertices, items = self.vertices, chosen if isinstance(chosen, list) else [chosen]
        try:
            indices = {index for item in items for index in vertices.indices(item, role)}
        except InputError as error:
            raise self._error(printable(str(error))) from None
        if not indices:
            raise self._error(f"the list of {role}s is empty")
        return sorted(indices)

    def columns(self, rows: slice) -> Columns:
        """A part of every `pairs/` dataset."""
        names = (name for name in self.datasets if name.startswith("pairs/"))
        return {name: self.datasets[name][rows] for name in names}

    def rows(self, start: int = 0, stop: int | None = None) -> Iterator[Pair]:
        """Some consecutive rows with their paths, in bounded memory."""
        for columns in self.batches(start, stop):
            yield from self._pairs(columns)

    def batches(self, start: int = 0, stop: int | None = None) -> Iterator[Columns]:
        """The same as columns, a few rows at a time, whether the result is full or compact.

        Each batch has every `pairs/`, `paths/` and `cuts/` dataset, with `lengths` for `offsets`.
        """
        stop = len(self) if stop is None else min(stop, len(self))
        while start < stop:
            rows = slice(start, min(start + _ROWS_AT_ONCE, stop))
            lists = self._rebuilt_lists(rows) if self.is_compact else self._stored_lists(rows)
            rows = slice(start, start + len(lists["cuts/lengths"]))
            yield self.columns(rows) | lists
            start = rows.stop

    def trees_of(self, source: int) -> Trees:
        """A compact result's trees for a source's index. Their `bridges` column is empty."""
        if self._trees is None or self._trees[0] != source:
            index = np.flatnonzero(self._tree_sources == source)
            if len(index) != 1:
                raise self.damage(f"/trees/source lists source {source} {len(index)} times")
            columns = {
                name: self.datasets[f"trees/{name}"][int(index[0])].astype(Trees.dtype(name))
                for name in STORED_COLUMNS
            }
            self._trees = source, Trees(**columns, bridges=np.empty(0, np.int32))
        return self._trees[1]

    @cached_property
    def splitting(self) -> Splitting:
        """How the trees number the vertices."""
        splitting = self.question.splitting(self.vertices)
        if self.is_compact and (size := self.datasets["trees/parent"].shape[1]) != splitting.size:
            raise self.damage(f"/trees has {size} vertices, but should have {splitting.size}")
        return splitting

    def require_vertices(self, columns: Columns, *names: str) -> None:
        """Fail unless the named columns hold only indices of vertices."""
        for name in names:
            if ((columns[name] < 0) | (columns[name] >= self.vertices.count)).any():
                raise self.damage(f"/{name} is damaged: it names a vertex that does not exist")

    def damage(self, cause: str) -> DamagedResult:
        """The error to raise for content that no solve could have written."""
        return DamagedResult(f"{self.path or 'the result'}: {cause}")

    def save(self, path: PathLike) -> None:
        """Write the result file. This is no collective: any rank may call it, or all."""
        check_output(path, *input_files(self.attributes, self.path))
        check_hdf5_name(path)
        with StagedFile(path) as out:
            out.h5.attrs.update(self.attributes)
            for name, dataset in self.datasets.items():
                if dataset.dtype == object:
                    out.store(name, dataset[:])
                    continue
                extent = out.reserve(name, dataset.shape, dataset.dtype)
                for rows in spans(
                    0, len(dataset), _COPIED_AT_ONCE // max(1, *dataset.shape[1:], 1)
                ):
                    out.write(extent, rows.start, dataset[rows])
            out.record_checksums(kept=self.checksums)

    @contextmanager
    def _stored(self) -> Iterator[Stored]:
        def read(name: str) -> Array | None:
            return self.datasets[name][:] if name in self.datasets else None

        def words(name: str) -> list[str] | None:
            found = read(name)
            return None if found is None else list(map(str, found.tolist()))

        try:
            yield Stored(words, read)
        except InputError as error:
            if str(error).startswith(f"{self.path}: "):  # the file could not be read
                raise
            raise self.damage(str(error)) from None

    def _stored_lists(self, rows: slice) -> Columns:
        ends = self.datasets["paths/offsets"][self.k * rows.start : self.k * rows.stop + 1 : self.k]
        fitting = max(1, int(np.searchsorted(ends, ends[0] + _COPIED_AT_ONCE)) - 1)
        first, last = rows.start, rows.start + fitting
        columns = {"paths/cost": self.datasets["paths/cost"][self.k * first : self.k * last]}
        for group, lists in Schema(0, 0, 0, self.question, False).lists_per_row().items():
            offsets = self.datasets[f"{group}/offsets"][lists * first : lists * last + 1]
            lengths = columns[f"{group}/lengths"] = np.diff(offsets)
            for name in RAGGED[group]:
                dataset = self.datasets[f"{group}/{name}"]
                if offsets[0] < 0 or lengths.min() < 0 or offsets[-1] > len(dataset):
                    raise self.damage(f"/{group}/offsets is damaged near row {first}")
                columns[f"{group}/{name}"] = dataset[offsets[0] : offsets[-1]]
        return columns

    def _rebuilt_lists(self, rows: slice) -> Columns:
        sources = self.datasets["pairs/source"][rows]
        source = int(sources[0])
        sinks = self.datasets["pairs/sink"][rows][
            : int(np.argmax(np.append(sources, -1) != source))
        ]
        try:
            trees = self.trees_of(source)
            paths = self._tracing.paths(trees, source, sinks)
            cuts = self._tracing.cuts(trees, source, sinks[: len(paths.cost) // 2])
            return columns_of(paths=paths, cuts=cuts)
        except InputError:
            raise
        except (ValueError, IndexError) as error:
            raise self.damage(f"/trees is damaged for source {source}: {error}") from None

    @cached_property
    def _tree_sources(self) -> Array:
        return self.datasets["trees/source"][:]

    @cached_property
    def _tracing(self) -> Tracing:
        scale = Scale(float(self.attributes["cost_scale"]))
        return Tracing(self.splitting, scale, self.question, bool(self.attributes["from_matrix"]))

    def _pairs(self, columns: Columns) -> Iterator[Pair]:
        def lists(group: str, name: str) -> list[list[Any]]:
            ends = np.cumsum(columns[f"{group}/lengths"]).tolist()
            values = columns[f"{group}/{name}"].tolist()
            return [values[start:end] for start, end in zip([0, *ends], ends, strict=False)]

        self.require_vertices(
            columns, "pairs/source", "pairs/sink", "paths/vertices", "cuts/tail", "cuts/head"
        )
        is_there = columns["paths/lengths"].reshape(-1, self.k) > 0
        if (is_there != (np.arange(self.k) < columns["pairs/found"][:, None])).any():
            raise self.damage("/pairs/found is damaged: it does not count the paths that there are")
        names = {v: self.vertices.display(v) for v in np.unique(columns["paths/vertices"]).tolist()}
        paths, edges = lists("paths", "vertices"), lists("paths", "edges")
        costs = columns["paths/cost"].tolist()
        cuts = zip(*(lists("cuts", name) for name in Cut._fields), strict=True)
        columns.setdefault("pairs/shared", np.zeros_like(columns["pairs/found"]))
        scalars = zip(*(columns[f"pairs/{f}"].tolist() for f in Pair._fields[:6]), strict=True)
        for row, (values, cut) in enumerate(zip(scalars, cuts, strict=True)):
            own = slice(self.k * row, self.k * row + values[2])
            yield Pair._make(
                [
                    *values,
                    paths[own],
                    [[names[vertex] for vertex in path] for path in paths[own]],
                    [path[1:] for path in edges[own]],
                    costs[own],
                    list(map(Cut, *cut)),
                ]
            )

    @cached_property
    def members(self) -> Members:
        """The risk groups of any path or cut."""
        is_mirrored = self.attributes["from_matrix"] and not self.attributes["directed"]
        mirror = int(self.attributes["vertices"]) if is_mirrored else 0
        return Members(self.details, mirror, bool(self.question.hubs))

    def group_names(self, groups: Array) -> list[str]:
        """For values of /risks/group."""
        names = self.details.groups.name if self.details.groups else ()
        if ((groups < 0) | (groups >= len(names))).any():
            raise self.damage("/risks/group is damaged: it names a group that does not exist")
        return [names[group] for group in groups.tolist()]

    def _explained(self, first: int, columns: Columns) -> Iterator[tuple[Pair, Protection]]:
        members, question = self.members, self.question
        if question.srlg:
            names = self.group_names(columns["risks/group"])
            listed = zip(names, columns["risks/unavoidable"].tolist(), strict=True)
        for row, pair in enumerate(self._pairs(columns)):
            groups = list(map(members.along, pair.paths, pair.edges))
            found = Protection(True, pair.cost, groups, in_several(groups), [], [])
            if question.srlg:
                own = list(islice(listed, int(columns["risks/lengths"][row])))
                unavoidable = [name for name, is_so in own if is_so] + members.of_cuts(pair.cuts)
                found = found._replace(
                    proven=bool(columns["pairs/proven"][row]),
                    bound=float(columns["pairs/bound"][row]),
                    unavoidable=list(dict.fromkeys(unavoidable)),
                    conflicting=[name for name, is_so in own if not is_so and pair.found < 2],
                )
            if question.existing:
                name, backup = self.service(first + row)
                found = found._replace(name=name, best_cost=float(columns["pairs/best_cost"][row]))
                if backup and pair.found:
                    sites = list(map(self.vertices.display, backup.vertices))
                    cost = float(columns["pairs/given_backup_cost"][row])
                    route = Route(pair.paths[0], pair.edges[0])
                    found = found._replace(present=members.present(route, backup, sites, cost))
            yield pair, found

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self.path or 'the result'}: {cause}")


_AnyResult = TypeVar("_AnyResult", bound=Result)


def with_warnings_issued(result: _AnyResult) -> _AnyResult:
    """For a public function to return. The warnings point at the line that called it."""
    try:
        for warning in result.warnings:
            warn(printable(warning), InputWarning, stacklevel=3)
    except InputWarning:  # a filter has made it an error
        result.close()
        raise
    return result
