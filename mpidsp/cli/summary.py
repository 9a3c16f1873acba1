"""The few lines that rank 0 prints after a solve."""

from __future__ import annotations

import sys

from .. import kernels
from ..job.plan import Plan
from ..job.run import Outcome
from ..parallel.team import Team
from ..text import printable


def print_summary(plan: Plan, outcome: Outcome, team: Team, output: str, quiet: bool) -> None:
    for warning in outcome.warnings:
        print(f"mpidsp: warning: {printable(warning)}", file=sys.stderr, flush=True)
    if quiet:
        return
    phases = {name: counters["seconds"] for name, counters in team.meter.reading().items()}
    times = ", ".join(f"{name} {seconds:.2f}" for name, seconds in phases.items())
    print_fields(
        *plan_fields(plan, team.size, outcome.facts.edges),
        ("sinks" if len(plan.rows.sources) == 1 else "rows", _tally(plan, outcome)),
        ("time", f"{sum(phases.values()):.2f} s: {times}"),
        *(("note", note) for note in outcome.notes),
        ("result", output),
    )


def print_fields(*fields: tuple[str, str]) -> None:
    print("\n".join(f"{name:8}{printable(text)}" for name, text in fields))


def plan_fields(plan: Plan, ranks: int, edges: int) -> list[tuple[str, str]]:
    """The graph, the engine and the sources."""
    graph, sources = plan.graph, plan.rows.sources
    kind = "directed" if graph.directed else "undirected"
    where = f"{ranks} rank{'s' * (ranks > 1)}"
    if plan.engine != "sparse":
        rows, columns = plan.grid_shape(ranks)
        where += f", grid {rows} x {columns}, kernel {kernels.instruction_set()}"
    size = f"{graph.n:,} vertices, {edges:,} edges"
    return [
        ("graph", f"{graph.origin}: {size}, {kind}, cost: {graph.cost_name}"),
        ("engine", f"{plan.engine} ({plan.reason}), {where}"),
        ("source", graph.vertices.display(int(sources[0])))
        if len(sources) == 1
        else ("sources", f"{len(sources):,}"),
    ]


def _tally(plan: Plan, outcome: Outcome) -> str:
    tally, k, disjoint = outcome.tally, plan.request.k, plan.request.disjoint
    wanted = {1: "a path", 2: f"{'an' if disjoint == 'edge' else 'a'} {disjoint}-disjoint pair"}
    text = f"{tally.disjoint:,} with {wanted.get(k, f'{k} {disjoint}-disjoint paths')}"
    if plan.request.allow_shared:
        text += f", {tally.sharing:,} with paths that share"
    text += f", {tally.too_few + tally.unreachable:,} without"
    return text + (f" ({tally.unreachable:,} unreachable)" if tally.unreachable else "")
