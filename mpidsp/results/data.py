"""A result's datasets, in a file or in memory, and what they say of the graph and the question."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..formats.hdf5.details import Stored
from ..graph import Vertices
from ..graph.account import Entry, from_json
from ..graph.details import Details, Route, Service
from ..graph.exact import Scale
from ..graph.exclusions import Exclusions
from ..graph.links import LinkTable
from ..graph.network import Splitting
from ..paths.audit import Audit
from ..paths.question import Question
from ..paths.risks import GroupFinder
from ..paths.tracing import Tracing
from ..paths.trees import STORED_COLUMNS, Trees
from . import services
from .demands import NO_ROW, Demands, rows_of_demands
from .own_columns import OwnColumns
from .schema import LONG_NUMBERS, Columns
from .status import Grading

if TYPE_CHECKING:
    from typing_extensions import Self


class DamagedResult(InputError):
    """The file can be read and is a result, but what it holds does not fit together."""


class ResultData:
    """`datasets` and `attributes` hold what docs/result-file.md lists.

    A dataset from a file is read only as far as it is sliced.
    """

    datasets: Mapping[str, Any]
    """Every dataset of the result file, by its path."""
    attributes: Mapping[str, Any]
    """Its root attributes, such as `engine`, `ranks` and `threads`."""
    question: Question
    """What was asked: `disjoint`, `k`, `limit` and so on, with the `hubs` as indices."""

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

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the file, if there is one."""
        if self.path is not None:
            self.datasets["pairs/sink"].close_file()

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
    def link_table(self) -> LinkTable:
        """Says which edges are one link, and gives a link's id and groups."""
        return LinkTable(
            n=int(self.attributes["vertices"]),
            directed=bool(self.attributes["directed"]),
            is_matrix=bool(self.attributes["from_matrix"]),
            details=self.details,
            edges=None,
        )

    @cached_property
    def members(self) -> GroupFinder:
        """The risk groups of any path or cut."""
        return GroupFinder(self.link_table, self.question)

    @cached_property
    def demands(self) -> Demands | None:
        """The demands that were solved, if they have ids or volumes."""
        with self._stored() as stored:
            if (pairs := stored.rows("traffic/pairs")) is None:
                return None
            n = int(self.attributes["vertices"])
            ends = [stored.positions(end, "traffic/pairs", "vertex", n) for end in pairs.T]
            pairs, about = np.column_stack(ends), stored.demand_details(len(pairs))
            if (row := stored.vector("traffic/row")) is None:
                row = rows_of_demands(pairs)
            elif len(row) != len(pairs) or not np.isin(row, np.arange(NO_ROW, len(self))).all():
                raise InputError("/traffic/row must have a row's number, or -1, for each demand")
            return Demands(
                pairs=pairs,
                row=row.astype(np.int64),
                name=about.name,
                volume=about.volume,
                volume_name=about.volume_name,
            )

    @cached_property
    def own_columns(self) -> OwnColumns:
        """The columns of the demands or routes that the solve did not need, such as a customer."""
        try:
            return OwnColumns.stored_in(self.datasets)
        except InputError:  # the file could not be read
            raise
        except (LookupError, TypeError, ValueError):
            raise self.damage("/traffic/own_text does not fit its titles and rows") from None

    @cached_property
    def exclusions(self) -> Exclusions | None:
        """The sites and links that were left out of the graph."""
        if "avoided" not in self.attributes:
            return None
        vertices = self._positions("avoided/vertices", "vertex", int(self.attributes["vertices"]))
        return Exclusions(vertices, edges=self._positions("avoided/edges", "edge", 2**62))

    @property
    def avoided_groups(self) -> Array:
        """The groups that were left out by name, as positions in `details.groups.name`."""
        return self._positions("avoided/groups", "group", len(self.members.names))

    @cached_property
    def audit(self) -> Audit:
        """The routes in service as they are today. There are none without `existing`."""
        names = services.DATASETS if self.question.existing else ()
        whole = {name: self.datasets[name][:] for name in names if name in self.datasets}
        rows = range(len(self) if self.question.existing else 0)
        return Audit([self._service(whole, row) for row in rows], self.members, self.exclusions)

    @cached_property
    def grading(self) -> Grading:
        """Gives rows their status."""
        has_backups = self.question.existing and services.BACKUP_OFFSETS in self.datasets
        may_have_own = self.question.limit and "asked/offsets" in self.datasets
        return Grading(
            self.question,
            is_protected_today=self.audit.is_protected if has_backups else None,
            own_limits=self.datasets["pairs/limit"][:] if may_have_own else None,
        )

    @property
    def warnings(self) -> list[str]:
        """Doubts about the input, which could make an answer wrong."""
        return str(self.attributes.get("warnings", "")).splitlines()

    @property
    def notes(self) -> list[str]:
        """What was decided while the input was read and solved."""
        return str(self.attributes.get("notes", "")).splitlines()

    @cached_property
    def account(self) -> tuple[Entry, ...]:
        """Each column, sheet and layer of the input, with its roles or as unused."""
        try:
            return from_json(str(self.attributes.get("account", "[]")))
        except ValueError:
            raise self.damage("the attribute 'account' is damaged") from None

    @property
    def is_compact(self) -> bool:
        """Whether paths are rebuilt from trees instead of stored."""
        return self.attributes["paths"] == "compact"

    def service(self, row: int) -> tuple[str, Route | None]:
        """The name of a row's route in service, and the backup that it has now, if one is known."""
        name, _, backup = self.stored_service(row)
        return name, backup

    def stored_service(self, row: int) -> Service:
        """The same with the route itself."""
        return self._service(self.datasets, row)

    def columns(self, rows: slice) -> Columns:
        """A part of every `pairs/` dataset."""
        names = (name for name in self.datasets if name.startswith("pairs/"))
        return {name: self.datasets[name][rows] for name in names}

    def trees_of(self, source: int) -> Trees:
        """A compact result's trees for a source's index. Their `bridges` column is empty."""
        if self._trees is None or self._trees[0] != source:
            index = np.flatnonzero(self._tree_sources == source)
            if len(index) != 1:
                raise self.damage(f"/trees/source lists source {source} {len(index)} times")
            edges = np.int64 if self.attributes["version"] >= LONG_NUMBERS else np.int32
            columns = {
                name: self.datasets[f"trees/{name}"][int(index[0])].astype(Trees.dtype(name, edges))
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

    @cached_property
    def tracing(self) -> Tracing:
        """Rebuilds a compact result's paths."""
        scale = Scale(float(self.attributes["cost_scale"]))
        return Tracing(self.splitting, scale, self.question, bool(self.attributes["from_matrix"]))

    def group_names(self, groups: Array) -> list[str]:
        """For values of /risks/group."""
        self.require_groups(groups)
        return [self.members.names[group] for group in groups.tolist()]

    def require_groups(self, groups: Array) -> None:
        if ((groups < 0) | (groups >= len(self.members.names))).any():
            raise self.damage("/risks/group is damaged: it names a group that does not exist")

    def require_vertices(self, columns: Columns, *names: str) -> None:
        """Fail unless the named columns hold only indices of vertices."""
        for name in names:
            if ((columns[name] < 0) | (columns[name] >= self.vertices.count)).any():
                raise self.damage(f"/{name} is damaged: it names a vertex that does not exist")

    def damage(self, cause: str) -> DamagedResult:
        """The error to raise for content that no solve could have written."""
        return DamagedResult(cause, file=self.path or "the result")

    def refusal(self, cause: str) -> InputError:
        """The error to raise when the result is asked for what it does not have."""
        return InputError(cause, file=self.path or "the result")

    def _service(self, datasets: Mapping[str, Any], row: int) -> Service:
        try:
            return services.service_of(datasets, row, self.vertices.count)
        except (LookupError, TypeError, ValueError):
            raise self.damage(f"/existing is damaged at row {row}") from None

    def _positions(self, name: str, what: str, count: int) -> Array:
        with self._stored() as stored:
            values = stored.vector(name)
            return stored.positions(np.empty(0) if values is None else values, name, what, count)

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
            if error.file:  # the file could not be read
                raise
            raise self.damage(str(error)) from None

    @cached_property
    def _tree_sources(self) -> Array:
        return self.datasets["trees/source"][:]
