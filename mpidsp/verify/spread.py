"""Checks pairs against a list that stays in its file, so that no rank holds all of its edges.

The ranks take one source at a time. Its trees name about two edges for each vertex. Every rank gets
those edges from the list, and they are proved to answer for all of it (subgraph.py). The source's
rows then get the same checks as with a whole graph.
"""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import partial

import numpy as np

from ..arrays import Array, spans
from ..checkpoint.journal import Progress
from ..errors import RunError
from ..graph import Edges, Graph
from ..parallel.team import Team
from ..paths.trees import Trees
from ..results.batches import batches
from ..results.data import DamagedResult, ResultData
from ..results.wording import name
from ..text import printable
from .block import CheckBound, check_block
from .coverage import Coverage, blocks
from .findings import LISTED, Fault, Findings, Report
from .integrity import Asked
from .matching import remaining
from .network import ListNetwork, Network
from .pieces import Pieces
from .rows import StoredRows
from .subgraph import Subgraph
from .trees import check_stored_costs
from .witness import Witness

_NONE = np.empty(0, np.int32)
_ONLY_COLUMNS = Coverage(sample=_NONE, every_source=False, every_path=False)


class OtherResolution(Exception):
    """The witness counts in another unit than the result, so its trees would prove nothing."""


def check_spread(
    graph: Graph,
    result: ResultData,
    asked: Asked | None,
    team: Team,
    sample: int | None,
    seed: int,
    progress: Progress | None,
) -> tuple[Report, tuple[Fault, ...]]:
    """Returns this rank's report, and the faults of no row."""
    graph = remaining(graph, result, team)
    assert isinstance(graph.links, Edges)
    pieces, scale = Pieces(graph.links, team), float(result.attributes["cost_scale"])
    pieces.judge_resolution(scale, graph.n)
    with team.together():
        arcs = len(graph.links) * (1 if graph.directed else 2)
        coverage = Coverage.of(result, graph.n + arcs, sample, seed)
        chosen = {
            source: rows
            for source, rows in _rows_of_sources(result)
            if coverage.every_source or coverage.runs(rows)
        }
    with ExitStack() as cleanup:
        witness = None
        if chosen and not result.is_compact:
            witness = Witness(graph, result.question, list(chosen), team, cleanup)
            if witness.scale != scale:
                raise OtherResolution
        checks = _Checks(graph, result, asked, team, pieces, coverage, witness)
        for done, (source, rows) in enumerate(chosen.items(), 1):
            checks.check_source(source, rows)
            if progress is not None:
                progress("sources", done / len(chosen))
    checks.check_other_rows()
    return checks.report, tuple(checks.faults[:LISTED])


class _Checks:
    def __init__(
        self,
        graph: Graph,
        result: ResultData,
        asked: Asked | None,
        team: Team,
        pieces: Pieces,
        coverage: Coverage,
        witness: Witness | None,
    ) -> None:
        self._graph, self._result, self._asked, self._team = graph, result, asked, team
        self._pieces, self._coverage, self._witness = pieces, coverage, witness
        self._done: list[slice] = []
        self.report = Report(0)
        self.faults: list[Fault] = []

    def check_source(self, source: int, rows: slice) -> None:
        try:
            subgraph = self._subgraph(source, rows)
        except DamagedResult as error:
            self.faults.append(Fault(None, printable(error.cause)))
            return
        if self._pieces.prove(subgraph, source):
            self._check(rows, subgraph, self._coverage, partial(self._check_bound, subgraph))
            self._done.append(rows)
            return
        whose = f"source {name(self._result.vertices, source)}"
        if self._witness is not None:
            raise RunError(f"cannot check {whose}: the stepping engine's trees for it are wrong")
        cause = f"/trees is wrong for {whose}: it misses a path or a pair, or the cheapest one"
        self.faults.append(Fault(None, cause))

    def check_other_rows(self) -> None:
        """They get the checks that need no edges."""
        with self._team.together():
            network = ListNetwork(self._graph, self._result.attributes, Edges(_NONE, _NONE, _NONE))
        starts = [0, *(rows.stop for rows in self._done)]
        stops = [*(rows.start for rows in self._done), len(self._result)]
        for rows in map(slice, starts, stops):
            self._check(rows, network, _ONLY_COLUMNS, None)

    def _subgraph(self, source: int, rows: slice) -> Subgraph:
        team, result = self._team, self._result
        if self._witness is None:
            walked = []  # the paths are made of the trees' edges
            with team.together():
                trees = result.trees_of(source)
        else:
            trees = self._witness.trees_of(source)
            with team.together():
                mine = self._edges_of_paths(rows)
            walked = team.allgather(mine)
        with team.together():
            numbers = _distinct([*_edges_of_trees(trees), *walked])
            extra = trees.second_distance.take(result.splitting.entry)
        edges = self._pieces.pick(numbers)
        with team.together():
            return Subgraph(self._graph, result.attributes, edges, extra)

    def _edges_of_paths(self, rows: slice) -> Array:
        """Of those that this rank will follow. Among equally cheap pairs they may be any."""
        coverage, found = self._coverage, _NONE
        for block in self._blocks(rows):
            parts = [found]
            for run in [*coverage.runs(block), *([block] if self._walks_others else [])]:
                with suppress(DamagedResult):  # the walk will say so
                    for _, columns in batches(self._result, [range(run.start, run.stop)]):
                        parts.append(_distinct([columns["paths/edges"]]))
            found = _distinct(parts)
        return found

    @property
    def _walks_others(self) -> bool:
        return self._coverage.every_path and self._coverage.sample is not None

    def _check(
        self, rows: slice, network: Network, coverage: Coverage, check_bound: CheckBound | None
    ) -> None:
        with self._team.together():
            for block in self._blocks(rows):
                checked, _ = check_block(
                    block, self._result, network, coverage, self._asked, None, check_bound
                )
                self.report = Report.merge([self.report, checked])

    def _check_bound(self, subgraph: Subgraph, rows: StoredRows, findings: Findings) -> int:
        if self._result.is_compact:
            check_stored_costs(self._result, subgraph, rows, findings)
        else:
            subgraph.check_costs(rows, findings)
        return rows.disjoint_pairs

    def _blocks(self, rows: slice) -> list[slice]:
        return blocks(rows)[self._team.rank :: self._team.size]


def _rows_of_sources(result: ResultData) -> Iterator[tuple[int, slice]]:
    """A source that is unknown, out of order or not the first hub is left to `check_order`."""
    column, hubs, latest = result.datasets["pairs/source"], result.question.hubs, -1
    starts, sources = [0], column[:1].tolist()
    for part in spans(1, len(column), 2**22):
        some = column[part.start - 1 : part.stop]
        changes = np.flatnonzero(np.diff(some))
        starts += (part.start + changes).tolist()
        sources += some[changes + 1].tolist()
    for source, start, stop in zip(sources, starts, [*starts[1:], len(column)], strict=False):
        if latest < source < result.vertices.count and (not hubs or source == hubs[0]):
            latest = source
            yield source, slice(start, stop)


def _edges_of_trees(trees: Trees) -> list[Array]:
    is_reached = trees.parent >= 0
    return [trees.edge[is_reached], trees.second_edge[is_reached]]


def _distinct(parts: list[Array]) -> Array:
    """Edges' numbers, ascending."""
    numbers = np.sort(np.concatenate(parts), kind="stable")
    numbers = numbers[numbers >= 0]
    return numbers[np.diff(numbers, prepend=-1) > 0]
