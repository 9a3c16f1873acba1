"""The few lines that rank 0 prints after a solve."""

from .. import kernels
from ..job.plan import Plan
from ..job.run import Outcome
from ..parallel.team import Team
from ..text import printable
from .answers import print_warnings


def print_summary(outcome: Outcome, team: Team, output: str, quiet: bool) -> None:
    plan = outcome.plan
    print_warnings(plan.warnings)
    if quiet:
        return
    phases = {name: counters["seconds"] for name, counters in team.meter.reading().items()}
    times = ", ".join(f"{name} {seconds:.2f}" for name, seconds in phases.items())
    noun = "sinks" if plan.work.sources == 1 and plan.problem.own_limits is None else "rows"
    print_fields(
        *plan_fields(plan, team.size, outcome.survey.edges),
        ("routes" if plan.problem.question.existing else noun, outcome.tally.describe()),
        ("time", f"{sum(phases.values()):.2f} s: {times}"),
        *(("note", note) for note in plan.notes),
        ("result", output),
    )


def print_fields(*fields: tuple[str, str]) -> None:
    print("\n".join(f"{name:8}{printable(text)}" for name, text in fields))


def plan_fields(plan: Plan, ranks: int, edges: int) -> list[tuple[str, str]]:
    """The graph, the engine and the sources."""
    graph, sources = plan.problem.graph, plan.problem.rows.sources
    kind = "directed" if graph.directed else "undirected"
    where = f"{ranks} ranks" if ranks > 1 else "1 rank"
    if grid := plan.engine.grid(ranks):
        where += f", grid {grid[0]} x {grid[1]}, kernel {kernels.instruction_set()}"
    if (threads := plan.work.threads) > 1:
        where += f", {threads} threads each" if ranks > 1 else f", {threads} threads"
    size = f"{graph.n:,} vertices, {edges:,} edges"
    starts = plan.problem.question.hubs or sources.tolist()
    names = ", ".join(map(graph.vertices.display, starts if len(sources) == 1 else ()))
    return [
        ("graph", f"{graph.origin}: {size}, {kind}, cost: {graph.cost_name}"),
        ("engine", f"{plan.engine.name} ({plan.reason}), {where}"),
        ("hubs" if len(starts) > 1 else "source", names)
        if len(sources) == 1
        else ("sources", f"{len(sources):,}"),
    ]
