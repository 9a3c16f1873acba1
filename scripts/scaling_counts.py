#!/usr/bin/env python3
"""Check the model's bytes and messages against the counters in /timings.

On a dense graph, the engines' phases must have exactly the model's messages, and its bytes to
within 2%. Reading and writing send only pickled objects, and must be within a third in both.

`stepping` solves a grid and a Kronecker graph. Its trees must have exactly the model's messages,
and its bytes to within 5%. The model guesses the rounds of the searches and the pricings of G′, so
those phases must be within a factor of two.
"""

from __future__ import annotations

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from scaling import command, launching, workloads

from mpidsp.engines import ENGINES
from mpidsp.engines.matrix.apsp.cannon import SLAB
from mpidsp.errors import InputError, RunError
from mpidsp.estimate.cost import Cost, Machine
from mpidsp.formats import write_graph
from mpidsp.graph.generators import generate


class Group(NamedTuple):
    """Some phases, and how far their two counts may differ, as a share of the larger."""

    name: str
    phases: tuple[str, ...]
    slack_in_bytes: float
    slack_in_messages: float


class Solve(NamedTuple):
    engine: str
    kind: str
    n: int

    @property
    def name(self) -> str:
        return self.engine if self.kind == "dense" else f"{self.engine}, {self.kind}"


OTHER = Group("other", ("read", "trees", "paths", "write"), 1 / 3, 1 / 3)
DENSE_GROUPS = (
    Group("APSP", ("apsp", "second_apsp"), 0.02, 0),
    Group("trees, G′", ("tree", "auxiliary", "second_tree"), 0.02, 0),
    OTHER,
)
STEPPING_GROUPS = (
    Group("searches", ("search", "second_search"), 1 / 2, 1 / 2),
    Group("G′", ("auxiliary",), 1 / 2, 1 / 2),
    Group("trees", ("tree", "second_tree"), 0.05, 0),
    OTHER,
)
HEADINGS = "engine", "ranks", "phases", "bytes", "model", "messages", "model", "bytes × √p / n²"


def modelled(solve: Solve, ranks: int, reports: list[int]) -> dict[str, Cost]:
    """How often cannon squares and the frontier steps depends on the costs, so the run tells."""
    engine, kind, n = solve
    if kind != "dense":
        return ENGINES[engine].predict(workloads.listed(kind, n), ranks, Machine())
    per_round = math.ceil(n / math.isqrt(ranks) / SLAB) if engine == "cannon" else 1
    rounds = (reports[0] // per_round, reports[1] // per_round) if reports else None
    return ENGINES[engine].predict(workloads.dense(n)._replace(rounds=rounds), ranks, Machine())


def compare(solve: Solve, ranks: int, counted: dict[str, Any]) -> Iterator[tuple[bool, list]]:
    """For each group of phases, whether the model holds, and a row of the table."""
    phases = modelled(solve, ranks, counted["reports"])
    for group in DENSE_GROUPS if solve.kind == "dense" else STEPPING_GROUPS:
        if not (names := [name for name in group.phases if name in phases]):
            continue
        model = Cost.total(phases[name] for name in names)
        sent, messages = (sum(counted[c][name] for name in names) for c in ("bytes", "messages"))
        holds = math.isclose(sent, model.bytes, rel_tol=group.slack_in_bytes)
        holds &= math.isclose(messages, model.messages, rel_tol=group.slack_in_messages)
        is_closure = group.name == "APSP" and solve.engine != "frontier"
        scaled = f"{sent * math.sqrt(ranks) / solve.n**2:.2f}" if is_closure else ""
        figures = f"{sent:,}", f"{model.bytes:,.0f}", messages, model.messages, scaled
        yield holds, [solve.name, ranks, group.name, *figures]


def count(solves: list[Solve], rank_counts: list[int]) -> dict[int, list[dict[str, Any]]]:
    """For each number of ranks, the counters of each solve."""
    with tempfile.TemporaryDirectory(dir=".") as folder:
        words: list[object] = []
        for engine, kind, n in solves:
            if not (graph := Path(folder, f"{kind}.h5")).exists():
                write_graph(generate(kind, n), graph)
            words += engine, graph, "auto" if kind == "dense" else "compact"
        return {
            ranks: launching.ask_ranks(ranks, "count_messages.py", *words)["solves"]
            for ranks in rank_counts
        }


def main() -> None:
    parser = command.new_parser(__doc__)
    add = parser.add_argument
    add("--vertices", type=command.positive, default=2048, help="default: 2048")
    add("--listed", type=command.positive, default=16384, help="for stepping (default: 16384)")
    add("--ranks", type=command.counts, default="4,16,64", help="default: %(default)s")
    add("--engines", type=command.engines, default=command.ENGINES, help="default: all")
    args = parser.parse_args()
    if args.vertices < 256:
        raise InputError("--vertices must be at least 256, or the pickles outweigh the vectors")

    solves = [Solve(name, "dense", args.vertices) for name in args.engines if name != "stepping"]
    if "stepping" in args.engines:
        solves += [Solve("stepping", kind, args.listed) for kind in workloads.LISTED_KINDS]
    counted = count(solves, args.ranks)
    rows = [
        row
        for index, solve in enumerate(solves)
        for ranks in args.ranks
        for row in compare(solve, ranks, counted[ranks][index])
    ]
    print(command.table(HEADINGS, [row for _, row in rows]))
    if wrong := ["{} on {} ranks ({})".format(*row) for holds, row in rows if not holds]:
        raise RunError(f"the model does not match the counters: {'; '.join(wrong)}")


if __name__ == "__main__":
    command.run(main)
