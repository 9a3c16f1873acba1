"""Chooses the rows, the engine and the form of the paths, and refuses what will not fit.

No choice depends on the number of ranks or threads.
"""

from typing import NamedTuple

import numpy as np

from .. import kernels
from ..engines import ENGINES, Engine
from ..errors import InputError, option
from ..estimate.workload import BYTES_PER_TREE_VERTEX, Gauge, Workload, measure_depth
from ..graph import Graph
from ..graph.account import Entry
from ..graph.avoidable import Avoidable, Avoided
from ..inputs.limits import in_account
from ..parallel.agreement import require_same, require_same_file
from ..parallel.memory import allowance, describe_bytes
from ..parallel.team import Team
from ..paths.audit import Audit
from ..paths.problem import Problem
from ..paths.risks import GroupFinder
from ..results.own_columns import OwnColumns
from ..storage.checksums import crc32
from . import doubts, shares
from .agreement import SAME_CALL, digest, require_same_graph, require_same_measures
from .request import Request
from .resuming import as_saved
from .selection import Demands, Selection, account_and_notes, all_limits, avoided_by, select_rows

BUFFERS = 48 * 2**20  # panels, batches and the spool, beside what the engine needs
HUGE_PATHS = 2**28  # bytes


class Plan(NamedTuple):
    request: Request
    problem: Problem
    work: Workload
    engine: Engine
    reason: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    demands: Demands | None
    own_columns: OwnColumns | None
    avoided: Avoided | None
    account: tuple[Entry, ...]
    """Of the graph, and of the demands or routes."""


def make_plan(graph: Graph, request: Request, team: Team, in_file: bool = False) -> Plan:
    """With `in_file`, a stored list stays there even for engines that would hold it whole."""
    require_same_graph(team, graph)
    asked, request = request, as_saved(request, team)
    threads = team.choose_threads(request.threads and int(request.threads))
    graph = shares.examined(graph, team)
    graph = _held(graph, request, team, in_file)
    with team.together():
        kernels.instruction_set()  # a rank whose CPU lacks the one asked for says so now
        links = Avoidable(graph).listed(request.avoid_edge)
    excerpt = shares.excerpt(graph, links, team)
    with team.together():
        avoided = avoided_by(excerpt, request, links)
        outage = avoided.exclusions if avoided else None
    selection, warnings = _select(graph, request, avoided, team)
    with team.together():
        limits, own_limits = all_limits(graph, request.question.limit, selection.limits)
        question = request.question._replace(hubs=selection.hubs, limit=limits)
        asked, request = (each._replace(question=question) for each in (asked, request))
        asked.check(has_read_rows=True)
    if selection.limits:  # they may rule out engines that the options alone did not
        request = as_saved(asked, team)
        graph = _held(graph, request, team, in_file)
    with team.together():
        remaining = outage.applied(graph) if outage else graph
    require_same_measures(team, graph, limits)
    audit, starts = None, question.hubs or selection.rows.sources
    if question.existing:
        audit = Audit(selection.services, GroupFinder(graph.link_table, question), outage)
        origin = request.rows_file or option("existing")
        warnings += (f"{origin}: {warning}" for warning in audit.warnings())
    elif outage and selection.rows.total and np.isin(starts, outage.vertices).all():
        raise InputError(f"{graph.origin}: the source is to be avoided; choose another")
    warnings += doubts.no_groups(graph, question)

    problem = Problem(shares.counted(remaining, team), question, selection.rows, audit, own_limits)
    work = Workload.of(problem, request.paths, team)._replace(threads=threads)
    engine, reason = choose_engine(request, work)
    if request.engine != asked.engine:
        reason = "it wrote the checkpoint"
    account, notes = account_and_notes(in_account(graph, limits), selection)
    if request.engine == "auto":
        notes += engine.advice(work)
    if avoided:
        notes.append(f"solved without {avoided.words}")
        notes += audit.notes() if audit else ()
        warnings += avoided.warnings
    return Plan(
        request=request,
        problem=problem,
        work=work,
        engine=engine,
        reason=reason,
        notes=tuple(notes),
        warnings=tuple(warnings),
        demands=selection.demands,
        own_columns=selection.own_columns,
        avoided=avoided,
        account=account,
    )


def _held(graph: Graph, request: Request, team: Team, in_file: bool) -> Graph:
    """A stored list stays in its file as long as an engine that spreads it may be chosen."""
    if in_file or any(engine.spreads_lists for engine in request.candidate_engines()):
        return shares.paired(graph, team)
    return shares.whole(graph, team)


def _select(
    graph: Graph, request: Request, avoided: Avoided | None, team: Team
) -> tuple[Selection, list[str]]:
    """Rank 0 reads a file of rows. Otherwise every rank must come to the same ones."""
    warnings = list(graph.warnings)
    if request.rows_file is not None:
        require_same_file(team, request.rows_file)
        selection, warnings = team.on_root(
            lambda: (select_rows(graph, request, warnings), warnings)
        )
    else:
        with team.together():
            selection = select_rows(graph, request, warnings)
    require_same(
        team,
        lambda: {
            "the sources and sinks": (digest(*selection.rows[:3]), selection.hubs),
            "the routes in service": crc32(repr(selection.services).encode()),
            "the demands' limits": ([*selection.limits], digest(*selection.limits.values())),
            "what is avoided": avoided and digest(*avoided.exclusions),
        },
        SAME_CALL,
    )
    return selection, warnings


def choose_engine(request: Request, work: Workload) -> tuple[Engine, str]:
    """The engine, and why."""
    if request.engine != "auto":
        return ENGINES[request.engine], "as asked"
    able = request.able_engines()
    if len(able) == 1:
        return able[0], f"only it serves {' with '.join(request.beyond_trees().values())}"
    return next((engine, why) for engine in reversed(able) if (why := engine.claim(work)))


def choose_path_form(
    plan: Plan, measure: bool | None = None, gauge: Gauge | None = None
) -> tuple[Workload, tuple[str, ...]]:
    """Compact, unless asked otherwise, where full paths would be huge and the trees smaller.

    By default, the paths' lengths are measured only where they could be huge. A graph that the
    engine spreads over the ranks is measured only by that engine's own `gauge`.
    """
    problem, work, notes = plan.problem, plan.work, []
    limit = max(HUGE_PATHS, work.sources * work.n * BYTES_PER_TREE_VERTEX)
    if measure is None:
        measure = work._replace(depth=problem.graph.n).path_bytes > HUGE_PATHS
    if measure and work.rows and (gauge or plan.engine.holds_whole(work)):
        work = measure_depth(problem, gauge or problem.search, work, limit)
    if work.paths == "auto" and not problem.question.beyond_trees() and work.path_bytes > limit:
        work = work._replace(paths="compact")
        notes.append(
            f"full paths would take about {work.path_bytes / 1e9:,.1f} GB, so only the trees are "
            f"stored and a pair is rebuilt when asked for ({option('paths', 'full')} stores "
            "them all)"
        )
    return work._replace(paths="compact" if work.compact else "full"), (*notes,)


def check_memory(plan: Plan, team: Team) -> None:
    """Raise on every rank if some node cannot hold its ranks."""
    engine, work = plan.engine, plan.work
    needed, busy = engine.memory(work, team.size), engine.workers(work, team.size)
    neighbours = team.neighbours(busy)
    with team.together():
        if team.rank < busy and needed > (limit := allowance(neighbours)).bytes:
            raise InputError(
                f"{plan.problem.graph.origin}: the graph will not fit in memory: the {engine.name} "
                f"engine needs {describe_bytes(BUFFERS + needed)} on each of {busy} ranks, but "
                f"{limit.set_by} leaves {describe_bytes(limit.bytes)} each for the {neighbours} "
                f"on one node; {_remedy(plan, team.size)}"
            )


def _remedy(plan: Plan, ranks: int) -> str:
    room = "more nodes" if plan.engine.in_step else "fewer ranks per node or more memory"
    least = min(plan.request.able_engines(), key=lambda engine: engine.memory(plan.work, ranks))
    if least is plan.engine:
        return f"use {room}"
    needs = describe_bytes(BUFFERS + least.memory(plan.work, ranks))
    return f"use {option('engine', least.name)}, which needs {needs}, or {room}"
