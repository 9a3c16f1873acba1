"""The options of a solve, checked against each other. Needs no MPI."""

import math
import os
from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

from ..checkpoint import INDEX
from ..engines import ENGINES, Engine
from ..errors import InputError, option
from ..formats.detect import check_hdf5_name
from ..formats.parsing import roles
from ..formats.parsing.options import ReadOptions, texts_of
from ..paths.question import Question, require_one_of
from ..storage.atomic import check_output

PATH_FORMS = ("auto", "full", "compact")
CHECKPOINT_SECONDS = 600.0
_MOST_THREADS = 1024


class Repeated(list[str]):
    """The values of a repeated flag, each of which may list several vertices."""


class Request(NamedTuple):
    """`mpidsp.solve` documents the fields."""

    source: Any = None
    sinks: Any = None
    all_pairs: bool = False
    demands: Any = None
    demands_options: Any = None
    engine: str = "auto"
    question: Question = Question()
    paths: str = "auto"
    checkpoint: str | os.PathLike[str] | None = None
    checkpoint_every: float = CHECKPOINT_SECONDS
    hubs: Any = None
    existing: Any = None
    avoid: Any = None
    avoid_edge: Any = None
    avoid_group: Any = None
    threads: int | None = None
    existing_options: Any = None
    column: Any = None

    @property
    def rows_file(self) -> str | None:
        """The file that lists the rows, if one does."""
        return _file(self.demands) or _file(self.existing)

    @property
    def rows_options(self) -> ReadOptions:
        """How the demands or the routes are to be read."""
        given = self.demands_options or self.existing_options or {}
        if not isinstance(given, Mapping):
            raise InputError(f"reading options must be a mapping, not a {type(given).__name__}")
        column = [*texts_of("column", given.get("column")), *texts_of("column", self.column)]
        return ReadOptions.of({**given, "column": column})

    def check_output(self, output: str, *inputs: str | None) -> None:
        """Refuse, before the work, an output that cannot be written or that something else is."""
        check_output(output, self.rows_file, *inputs)
        if self.checkpoint is not None:
            folder, target = os.path.realpath(self.checkpoint), os.path.realpath(output)
            is_index = target == os.path.join(folder, INDEX)
            if is_index or f"{folder}/".startswith(f"{target}/"):
                raise InputError(f"{output}: the checkpoint needs this name; choose another output")
        check_hdf5_name(output, ", and then use `mpidsp export` or `mpidsp plot`")

    def candidate_engines(self) -> list[Engine]:
        return self.able_engines() if self.engine == "auto" else [ENGINES[self.engine]]

    def able_engines(self) -> list[Engine]:
        return [engine for engine in ENGINES.values() if engine.can_serve(self.question)]

    def beyond_trees(self) -> dict[str, str]:
        """The question's, but limits that no option gave are called what they are."""
        beyond = self.question.beyond_trees()
        if self._has_only_own_limits:
            beyond["limit"] = f"a {'route' if self.question.existing else 'demand'}'s own limit"
        return beyond

    def check(self, has_read_rows: bool = False) -> None:
        """Demands and routes may bring limits, so it is checked again once they are read."""
        has_rows = self.demands is not None or self.existing is not None
        may_get_limits = has_rows and not has_read_rows
        require_one_of("engine", self.engine, ("auto", *ENGINES))
        require_one_of("paths", self.paths, PATH_FORMS)
        if not isinstance(every := self.checkpoint_every, Real) or not every >= 0:
            raise InputError(f"{option('checkpoint_every')} is {every!r}, but must be >= 0")
        if (threads := self.threads) is not None and threads not in range(1, _MOST_THREADS + 1):
            raise InputError(
                f"{option('threads')} is {threads!r}, but must be from 1 to {_MOST_THREADS}"
            )
        self._check_engine(may_get_limits)
        self._refuse_beside("hubs", ("source", "all_pairs"))
        self._refuse_beside("existing", ("source", "all_pairs", "demands", "hubs", "sinks"))
        if self.question.effort != 1 and not self.question.may_be_unproved and not may_get_limits:
            hard = f"{option('srlg', True)}, {option('limit')} and {option('shortest_first', True)}"
            raise InputError(f"{option('effort')} applies only to {hard}")
        demands, source, all_pairs = map(option, ("demands", "source", "all_pairs"))
        chooses = self.source is not None, self.sinks is not None, self.all_pairs
        if self.demands is not None and any(chooses):
            others = f"{source}, {option('sinks')} and {all_pairs}"
            raise InputError(f"{demands} lists its own rows; drop {others}")
        self._check_reading()
        if self.all_pairs and self.source is not None:
            raise InputError(f"{all_pairs} makes every vertex a source; drop it or {source}")

    def _check_reading(self) -> None:
        named = roles.columns(texts_of("column", self.column))
        tables = {roles.table_of(role): role for role, _ in named}
        if others := tables.keys() - {"demands", "routes"}:
            table = min(others)
            raise InputError(f"the role {tables[table]} is of the {table}; give it to `read_graph`")
        for name, table in (("demands", "demands"), ("existing", "routes")):
            is_steered = getattr(self, f"{name}_options") or table in tables
            if is_steered and getattr(self, name) is None:
                raise InputError(
                    f"options for reading {table} need a file; name it with {option(name)}"
                )

    def _refuse_beside(self, name: str, others: tuple[str, ...]) -> None:
        if getattr(self, name) is None:
            return
        for other in others:
            if getattr(self, other) is not None and getattr(self, other) is not False:
                raise InputError(f"{option(name)} says where paths start; drop {option(other)}")

    @property
    def _has_only_own_limits(self) -> bool:
        limits = self.question.limit
        return bool(limits) and all(limit.value == math.inf for limit in limits)

    def _check_engine(self, may_get_limits: bool) -> None:
        if fault := self._engine_fault(may_get_limits):
            if self._has_only_own_limits:
                fault += f"; or else {self._without_own_limits()}"
            raise InputError(fault)

    def _engine_fault(self, may_get_limits: bool) -> str | None:
        beyond, able = self.beyond_trees(), self.able_engines()
        asked = " with ".join(beyond.values()) or "a plain pair"
        if self.question.allow_shared and beyond.keys() & {"limit", "shortest_first"}:
            sharing = option("allow_shared", True)
            return f"no engine serves {asked} with {sharing}; drop {sharing}"
        if not able:
            odd = "k" if "k" in beyond else "shortest_first"
            return f"no engine serves {asked}; drop {beyond[odd]}"
        is_open = may_get_limits and self.engine == "risks" and self.demands is not None
        if self.engine != "auto" and ENGINES[self.engine] not in able and not is_open:
            needed = option("engine", able[0].name)
            return f"the {self.engine} engine cannot do this; {asked} needs {needed}"
        if self.paths == "compact" and beyond:
            return (
                f"{option('paths', 'compact')} stores the trees of plain pairs; "
                f"{asked} needs {option('paths', 'full')}"
            )
        return None

    def _without_own_limits(self) -> str:
        role = roles.LIMIT_ROLES["routes" if self.question.existing else "demands"]
        advice = f"leave those limits unused with {option('column', f'{role}=')}"
        named = [name for name in self.rows_options.named(role) or () if not name.endswith(":")]
        return f"{advice} in place of {option('column', f'{role}={named[0]}')}" if named else advice


def _file(given: object) -> str | None:
    return os.fspath(given) if isinstance(given, str | os.PathLike) else None
