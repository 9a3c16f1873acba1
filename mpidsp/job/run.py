"""Runs a plan. Data moves one way: problem, engine, answers, result."""

from contextlib import ExitStack
from typing import NamedTuple

from ..checkpoint import signals
from ..checkpoint.journal import Journal, Progress
from ..graph.exact import Survey
from ..parallel.team import Team
from ..results.schema import Schema
from ..results.status import Tally
from ..results.targets import FileTarget, MemoryTarget, Target
from ..results.writer import ResultWriter
from . import description
from .output import Output
from .plan import Plan, check_memory, choose_path_form
from .request import Request
from .schedule import Independently, InStep
from .tasks import remaining


class Outcome(NamedTuple):
    plan: Plan
    survey: Survey
    tally: Tally
    target: Target


def run(
    plan: Plan, team: Team, path: str | None, command: str, progress: Progress | None = None
) -> Outcome:
    """Solve into the file `path`, or into memory. Every rank calls this, and all fail alike."""
    problem, engine, meter = plan.problem, plan.engine, team.meter
    check_memory(plan, team)
    with ExitStack() as cleanup:
        cleanup.callback(team.threads.close)
        journal = _journal(plan.request, team, progress, cleanup)
        schedule = (InStep if engine.in_step else Independently)(plan, journal, cleanup)
        if engine.spreads_lists:
            solver = schedule.solver
            survey, (work, notes) = solver.survey, choose_path_form(plan, gauge=solver.gauge)
        else:
            survey, (work, notes) = team.on_root(
                lambda: (schedule.solver.survey, choose_path_form(plan))
            )
        if (workers := engine.workers(plan.work, team.size)) < team.size:
            busy = " x ".join(map(str, engine.grid(team.size) or [workers]))
            notes += (f"{engine.why_idle}, so {busy} of the {team.size} ranks have work",)
        plan = plan._replace(work=work)
        if journal.resume(*description.identity(plan, survey)):
            notes += (f"resumed from {plan.request.checkpoint}",)
        plan = plan._replace(notes=plan.notes + notes, warnings=plan.warnings + survey.warnings)

        meter.start("write")
        target = MemoryTarget(team) if path is None else FileTarget(team, path, cleanup)
        schema = Schema(
            rows=work.rows,
            sources=work.sources,
            network_size=work.n,
            question=problem.question,
            compact=work.compact,
            longest=survey.longest,
            highest_edge=problem.graph.highest_number,
        )
        writer = ResultWriter(team, schema, target, cleanup)
        output = Output(writer, journal, problem)
        schedule.run(remaining(work.rows, journal.done), work, output)

        meter.start("write")
        writer.flush()
        plan = plan._replace(warnings=plan.warnings + output.warnings(work.compact))
        is_root = team.rank == 0  # only its attributes are kept
        attributes = description.attributes(plan, survey, team.size, command) if is_root else {}
        target.finish(attributes, description.datasets(plan, team))
        journal.discard()
    return Outcome(plan, survey, output.tally(), target)


def _journal(
    request: Request, team: Team, progress: Progress | None, cleanup: ExitStack
) -> Journal:
    if request.checkpoint is None:
        return Journal(team, progress)
    from ..checkpoint.saving import Checkpoint

    cleanup.enter_context(signals.listening())
    return Checkpoint(team, progress, request.checkpoint, request.checkpoint_every)
