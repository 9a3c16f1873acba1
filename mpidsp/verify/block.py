"""Puts a block of rows through the checks. That needs no other rank."""

from collections.abc import Callable, Iterator

from ..results.batches import batches
from ..results.data import DamagedResult, ResultData
from ..text import printable
from .claims import check_claims
from .coverage import Coverage
from .findings import Findings, Report
from .integrity import Asked
from .limits import check_least, check_limits
from .network import Network
from .optimum import check_cuts, check_optimum
from .paths import check_paths
from .rows import StoredRows, check_columns, check_order, check_reach
from .services import ServiceChecks

CheckBound = Callable[[StoredRows, Findings], int]
"""Holds one source's rows to a certificate, and says how many have a cost that no pair can beat."""


def row_before(row: int, result: ResultData) -> StoredRows:
    return StoredRows(0, result.columns(slice(max(row - 1, 0), row)))


def check_block(
    block: slice,
    result: ResultData,
    network: Network,
    coverage: Coverage,
    asked: Asked | None,
    services: ServiceChecks | None,
    check_bound: CheckBound | None,
) -> tuple[Report, list[int]]:
    """Also returns the rows that are left for the integer program."""
    findings = Findings(block)
    rows = StoredRows(block.start, result.columns(block))
    before = row_before(block.start, result)
    if not check_order(rows, before, network, findings):
        return findings.report(), []
    check_columns(rows, network, findings)
    check_limits(rows, network, findings, has_own="asked/offsets" in result.datasets)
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
        check_least(own, network, findings)
        measured += len(own.numbers)
        if check_bound is not None:
            try:
                bounded += check_bound(own, findings)
            except DamagedResult as error:
                findings.add_one(of_source.start, printable(error.cause))
        for run in runs:
            for batch in _batches(result, run, findings):
                left += _check_fully(batch, network, services, findings)
                sampled += len(batch.numbers)
                proved += int(batch.proven.sum())
    if coverage.every_path and coverage.sample is not None:
        for batch in _batches(result, block, findings):
            check_paths(batch, network, findings)
            walked += len(batch.numbers)
    left = [row for row in left if not findings.is_faulty(row)]
    report = findings.report(measured, bounded, max(walked, sampled), proved - len(left))
    return report._replace(unproved=int((~rows.proven).sum())), left


def _check_fully(
    rows: StoredRows, network: Network, services: ServiceChecks | None, findings: Findings
) -> list[int]:
    """For some rows of one source. Returns those that are left for the integer program."""
    path_costs = check_paths(rows, network, findings)
    check_cuts(rows, network, findings)
    if not (network.may_be_unproved or network.existing):
        check_optimum(rows, path_costs, network, findings)
        return []
    left = check_claims(rows, path_costs, network, findings)
    if services is not None:
        try:
            services.check(rows, findings)
        except DamagedResult as error:
            findings.add_one(int(rows.numbers[0]), printable(error.cause))
    return left


def _batches(result: ResultData, run: slice, findings: Findings) -> Iterator[StoredRows]:
    """The rows with their paths, up to any that cannot be had."""
    first = run.start
    try:
        for rows, columns in batches(result, [range(run.start, run.stop)]):
            yield StoredRows(first, columns)
            first = rows.stop
    except DamagedResult as error:
        findings.add_one(first, f"here or soon after, {printable(error.cause)}")
