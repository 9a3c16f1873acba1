"""Assigns blocks of rows to the ranks, and puts each block through the checks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..checkpoint.journal import Progress
from ..errors import InputError
from ..graph import Graph
from ..job.agreement import require_same_graph
from ..parallel import launch
from ..parallel.agreement import require_same
from ..parallel.team import Team
from ..results.batches import batches
from ..results.data import DamagedResult, ResultData
from ..results.matching import Match, match
from ..results.wording import name
from ..text import printable
from .confirmation import confirm
from .coverage import Coverage, blocks
from .exclusions import without_avoided
from .findings import Fault, Findings, Report
from .integrity import Asked, check_checksums
from .memory import check_memory
from .network import Network
from .optimum import check_cuts, check_optimum
from .paths import check_paths
from .resolution import BadResolution
from .risks import check_claims
from .rows import StoredRows, check_columns, check_order, check_reach
from .services import ServiceChecks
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
            with team.together():
                matched = match(graph, result, without_avoided)
        except DamagedResult as error:
            return _refusal(result, cause_of(error, result.path))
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
    """The whole job, once the graph has been compared with the result's."""
    require_same_graph(team, matched.graph)
    question = {"the result": (len(result), matched.difference), "the sample": (sample, seed)}
    require_same(team, lambda: question, "the ranks check one result together")
    if matched.difference is not None:
        return _refusal(result, f"the result is of another graph: {matched.difference}")
    scale, resolution = result.attributes["cost_scale"], result.attributes.get("cost_resolution")
    if not isinstance(resolution, float) or not math.isclose(resolution, 1 / scale):
        return _refusal(result, f"cost_resolution is {resolution!r}, but cost_scale is {scale:g}")
    check_memory(matched.graph, result.question, team)
    changes = check_checksums(result, team)
    report, refusal = Report(0), None
    still_open: list[int] = []
    with team.together():
        try:
            network = Network.of(without_avoided(matched.graph, result), result.attributes)
        except BadResolution as error:
            refusal = _refusal(result, str(error))
        else:
            asked = Asked(result) if "asked/sources" in result.datasets else None
            lacking = asked.check_end(_row_before(len(result), result)) if asked else ()
            services = ServiceChecks(matched.graph, result, network) if network.existing else None
            misfit = services.faults if services else ()
            coverage = Coverage.of(result, network.work, sample, seed)
            mine = blocks(len(result))[team.rank :: team.size]
            for done, block in enumerate(mine, 1):
                checked, left = _check_block(block, result, network, coverage, asked, services)
                still_open += left
                report = Report.merge([report, checked])
                if progress is not None:
                    progress("rows", done / len(mine))
    if refusal is not None:
        return refusal
    if network.srlg:
        judged = confirm(still_open, result, network, team, sample, seed, progress)
        report = Report.merge([report, judged])
    report = Report.merge(team.allgather(report))
    faults = *(_with_names(fault, result) for fault in report.faults), *lacking, *misfit, *changes
    return report._replace(faults=faults)


def _row_before(row: int, result: ResultData) -> StoredRows:
    return StoredRows(0, result.columns(slice(max(row - 1, 0), row)))


def _check_block(
    block: slice,
    result: ResultData,
    network: Network,
    coverage: Coverage,
    asked: Asked | None,
    services: ServiceChecks | None,
) -> tuple[Report, list[int]]:
    """Also returns the rows that are left for the integer program."""
    findings = Findings(block)
    rows = StoredRows(block.start, result.columns(block))
    before = _row_before(block.start, result)
    if not check_order(rows, before, network, findings):
        return findings.report(), []
    check_columns(rows, network, findings)
    if asked is not None:
        asked.check(rows, before, findings)

    measured = bounded = walked = sampled = proved = 0
    left: list[int] = []
    for of_source in rows.by_source():
        runs = coverage.runs(of_source)
        if not runs and not coverage.every_source:
            continue
        own = rows.part(of_source)
        check_reach(own, network, findings)
        measured += len(own.numbers)
        if result.is_compact:
            try:
                bounded += check_trees(own, result, network, findings)
            except DamagedResult as error:
                findings.add_one(of_source.start, cause_of(error, result.path))
        for run in runs:
            for batch in _batches(result, run, findings):
                path_costs = check_paths(batch, network, findings)
                check_cuts(batch, network, findings)
                if network.srlg or network.existing:
                    left += check_claims(batch, path_costs, network, findings)
                else:
                    check_optimum(batch, path_costs, network, findings)
                if services is not None:
                    try:
                        services.check(batch, findings)
                    except DamagedResult as error:
                        findings.add_one(int(batch.numbers[0]), cause_of(error, result.path))
                sampled += len(batch.numbers)
                proved += int(batch.proven.sum())
    if coverage.every_path and coverage.sample is not None:
        for batch in _batches(result, block, findings):
            check_paths(batch, network, findings)
            walked += len(batch.numbers)
    left = [row for row in left if not findings.is_faulty(row)]
    report = findings.report(measured, bounded, max(walked, sampled), proved - len(left))
    return report._replace(unproved=int((~rows.proven).sum())), left


def _batches(result: ResultData, run: slice, findings: Findings) -> Iterator[StoredRows]:
    """The rows with their paths, up to any that cannot be had."""
    first = run.start
    try:
        for rows, columns in batches(result, [range(run.start, run.stop)]):
            yield StoredRows(first, columns)
            first = rows.stop
    except DamagedResult as error:
        findings.add_one(first, f"here or soon after, {cause_of(error, result.path)}")


def cause_of(error: DamagedResult, path: str | None) -> str:
    return printable(str(error).removeprefix(f"{path or 'the result'}: "))


def _refusal(result: ResultData, cause: str) -> Report:
    return Report(len(result), (Fault(None, printable(cause)),))


def _with_names(fault: Fault, result: ResultData) -> Fault:
    ends = [int(result.datasets[f"pairs/{end}"][fault.row]) for end in ("source", "sink")]
    if not all(0 <= vertex < result.vertices.count for vertex in ends):
        return fault
    source, sink = (name(result.vertices, vertex) for vertex in ends)
    return fault._replace(cause=f"{source} to {sink}: {fault.cause}")
