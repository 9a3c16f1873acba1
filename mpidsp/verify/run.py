"""Assigns blocks of rows to the ranks, and puts each block through the checks."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

from ..checkpoint.journal import Progress
from ..errors import InputError
from ..graph import Graph
from ..graph.stored_edges import StoredEdges
from ..job import shares
from ..parallel import launch
from ..parallel.agreement import require_same
from ..parallel.team import Team
from ..results.data import DamagedResult, ResultData
from ..results.matching import Match
from ..results.wording import name
from ..text import printable
from .block import check_block, row_before
from .confirmation import confirm
from .coverage import Coverage, blocks
from .exclusions import without_avoided
from .findings import Fault, Report
from .given import GivenRows
from .integrity import Asked, check_checksums, check_demand_rows
from .matching import match_together
from .memory import check_memory
from .network import Network
from .resolution import BadResolution
from .services import ServiceChecks
from .spread import OtherResolution, check_spread
from .sums import lacking_column
from .trees import check_trees

if TYPE_CHECKING:
    from mpi4py import MPI


def verify_result(
    graph: Graph,
    result: ResultData,
    *,
    all_rows: bool = False,
    sample: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    comm: MPI.Intracomm | None = None,
) -> Report:
    """Check a result against its graph. A fault is no exception: see the report's `ok`.

    Every rank of `comm` makes the same call, and every rank gets the report.

    Args:
        graph: The graph that was solved.
        result: From `solve` or `open_result`.
        all_rows: Give every row every check, however many there are.
        sample: Give that many rows every check. By default all, or a sample if that is slow.
        seed: Chooses the sample.
        progress: Is called now and then with an activity and the fraction of it that is done.
        comm: By default `MPI.COMM_WORLD`, which without `mpirun` is this process alone.
    """
    check_options(all_rows, sample, seed)
    if not isinstance(graph, Graph) or not isinstance(result, ResultData):
        raise InputError("verify_result takes a Graph and a Result; see read_graph and open_result")
    with launch.private_team(comm) as team:
        try:
            matched = match_together(graph, result, team)
        except DamagedResult as error:
            return _refusal(result, printable(error.cause))
        return verify(matched, result, team, len(result) if all_rows else sample, seed, progress)


def check_options(all_rows: bool, sample: int | None, seed: int) -> None:
    if all_rows and sample is not None:
        raise InputError("check either all rows or a sample, not both")
    if sample is not None and sample < 1:
        raise InputError(f"the sample must have at least 1 row, not {sample}")
    if seed < 0:
        raise InputError(f"the seed must be 0 or more, not {seed}")


def verify(
    matched: Match,
    result: ResultData,
    team: Team,
    sample: int | None,
    seed: int,
    progress: Progress | None = None,
) -> Report:
    """The whole job, after `match_together`."""
    question = {"the result": (len(result), matched.difference), "the sample": (sample, seed)}
    require_same(team, lambda: question, "the ranks check one result together")
    if difference := matched.difference or lacking_column(matched.graph, result.question.limit):
        return _refusal(result, f"the result is of another graph: {difference}")
    scale, resolution = result.attributes["cost_scale"], result.attributes.get("cost_resolution")
    if not isinstance(resolution, float) or not math.isclose(resolution, 1 / scale):
        return _refusal(result, f"cost_resolution is {resolution!r}, but cost_scale is {scale:g}")
    check_memory(matched.graph, result, team)
    changes = check_checksums(result, team)
    with team.together():
        asked = Asked(result) if "asked/sources" in result.datasets else None
        lacking = asked.check_end(row_before(len(result), result)) if asked else ()
        lacking += check_demand_rows(result)
    try:
        report, others = _check_rows(matched.graph, result, asked, team, sample, seed, progress)
    except BadResolution as error:
        return _refusal(result, str(error))
    report = Report.merge(team.allgather(report))
    faults = *(_with_names(fault, result) for fault in report.faults), *lacking, *others, *changes
    return report._replace(faults=faults)


def _check_rows(
    graph: Graph,
    result: ResultData,
    asked: Asked | None,
    team: Team,
    sample: int | None,
    seed: int,
    progress: Progress | None,
) -> tuple[Report, tuple[Fault, ...]]:
    """Returns this rank's report, and the faults of no row."""
    if isinstance(graph.links, StoredEdges):
        try:
            return check_spread(graph, result, asked, team, sample, seed, progress)
        except OtherResolution:
            graph = shares.whole(graph, team)
    report = Report(0)
    still_open: list[int] = []
    with team.together():
        network = Network.of(without_avoided(graph, result), result.attributes)
        given = GivenRows(graph, result)
        services = ServiceChecks(graph, result, network, given) if network.existing else None
        check_bound = partial(check_trees, result, network) if result.is_compact else None
        coverage = Coverage.of(result, network.work, sample, seed)
        mine = blocks(slice(0, len(result)))[team.rank :: team.size]
        for done, block in enumerate(mine, 1):
            checked, left = check_block(
                block, result, network, coverage, asked, services, check_bound
            )
            still_open += left
            report = Report.merge([report, checked])
            if progress is not None:
                progress("rows", done / len(mine))
    if network.may_be_unproved:
        judged = confirm(still_open, result, network, team, sample, seed, progress)
        report = Report.merge([report, judged])
    return report, given.faults


def _refusal(result: ResultData, cause: str) -> Report:
    return Report(len(result), (Fault(None, printable(cause)),))


def _with_names(fault: Fault, result: ResultData) -> Fault:
    ends = [int(result.datasets[f"pairs/{end}"][fault.row]) for end in ("source", "sink")]
    if not all(0 <= vertex < result.vertices.count for vertex in ends):
        return fault
    source, sink = (name(result.vertices, vertex) for vertex in ends)
    return fault._replace(cause=f"{source} to {sink}: {fault.cause}")
