"""Find, for every sink, the disjoint paths from the source that cost least in total.

Run it under `mpirun -n RANKS`, or on its own. A vertex V is its id in the file, or its label.
Options that take a list add up when repeated.
"""

import argparse
import os
import shlex
from contextlib import ExitStack
from functools import partial
from typing import Any

from ..checkpoint import signals
from ..errors import InputError
from ..inputs.limits import parsed
from ..job import request as options
from ..job.agreement import require_same_options
from ..job.loading import load_graph
from ..job.plan import Plan, make_plan
from ..job.request import Repeated, Request
from ..job.run import run as run_plan
from ..parallel import launch
from ..parallel.team import Team
from ..paths.question import DISJOINT, MAX_K, Question
from .input_options import add_input_options, input_options, with_measures
from .progress import ProgressDisplay
from .row_options import add_row_file, row_options
from .summary import print_summary

_COMPRESSED = (".gz", ".bz2", ".xz")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graph", metavar="GRAPH", help="a graph file, or a network in any supported format")
    add("-o", "--output", metavar="FILE", help="the result (default: GRAPH, ending in .pairs.h5)")

    question = parser.add_argument_group("the question")
    add = question.add_argument
    several: dict[str, Any] = {"action": "append", "metavar": "V[,V...]"}
    add(
        "--source", **several, help="where paths start (default: the file's, else the first vertex)"
    )
    add(
        "--sinks",
        "--sink",
        **several,
        help="where they end (default: the file's, else all other vertices)",
    )
    add(
        "--all-pairs",
        action="store_true",
        help="every vertex is a source and, without --sinks, a sink",
    )
    add_row_file(question, "demands")
    add(
        "--disjoint",
        choices=DISJOINT,
        default="edge",
        help="what the paths may not share (default: edge)",
    )
    add("-k", type=int, default=2, help=f"paths per sink, up to {MAX_K:,} (default: 2)")
    add(
        "--allow-shared",
        action="store_true",
        help="where too few disjoint paths exist, take those that share least",
    )
    add("--srlg", action="store_true", help="the paths may not share a risk group")
    add(
        "--limit",
        action="append",
        metavar="NAME=VALUE",
        help="the most that a column, cost or hops may add up to on each path; may be repeated",
    )
    add(
        "--shortest-first",
        action="store_true",
        help="the cheapest working path that has a backup, and then its cheapest backup",
    )
    add(
        "--effort",
        type=float,
        default=1.0,
        metavar="X",
        help="allow X times the work before a row is left not proved (default: 1)",
    )
    add("--hubs", **several, help="the paths start at different hubs, and pass through none")
    add_row_file(question, "existing")
    add("--avoid", **several, help="solve without these vertices")
    add("--avoid-edge", action="append", metavar="ID[,ID...]", help="solve without these links")
    add(
        "--avoid-group",
        action="append",
        metavar="G[,G...]",
        help="solve without the links and sites of these risk groups",
    )

    add = parser.add_argument_group("the run").add_argument
    add(
        "--engine",
        choices=("auto", *options.ENGINES),
        default="auto",
        help="the method (default: chosen for the job; on resuming, the checkpoint's)",
    )
    add(
        "--paths",
        choices=options.PATH_FORMS,
        default="auto",
        help="store full paths, or only the trees (default: full unless very large)",
    )
    add(
        "--threads",
        type=int,
        metavar="N",
        help="threads in each rank (default: its share of the CPUs)",
    )
    add("--checkpoint", metavar="DIR", help="save progress there, also on USR1, and resume from it")
    add(
        "--checkpoint-every",
        type=float,
        default=options.CHECKPOINT_SECONDS,
        metavar="SECONDS",
        help="the time between saves (default: %(default)g)",
    )
    add("--dry-run", action="store_true", help="only print the engine, memory, output and time")
    add("--ranks", type=int, metavar="N", help="for --dry-run (default: as many as were started)")
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    for name in ("source", "sinks", "hubs", "avoid"):
        setattr(args, name, getattr(args, name) and Repeated(getattr(args, name)))
    known = {"hubs": (), "existing": args.existing is not None, "limit": parsed(args.limit)}
    if names := [limit.name for limit in parsed(args.limit)]:
        args.measure = [*(args.measure or ()), *names]
    args.question = Question.of(vars(args) | known)
    request = Request(**{name: getattr(args, name) for name in Request._fields} | row_options(args))
    request.check()
    if request.checkpoint is None and request.checkpoint_every != options.CHECKPOINT_SECONDS:
        raise InputError("--checkpoint-every saves nothing without --checkpoint DIR")
    if args.ranks is not None and not args.dry_run:
        raise InputError(f"--ranks is only for --dry-run; to solve, use `mpirun -n {args.ranks}`")
    if args.ranks is not None and not 1 <= args.ranks < 2**31:
        raise InputError(f"--ranks is {args.ranks}, but must be from 1 to {2**31 - 1:,}")
    world = launch.world()
    if request.checkpoint is not None:
        signals.listen()  # starting MPI may have replaced the handler

    team, reading = Team(world), input_options(args)
    if request.demands is None and request.existing is None:  # which may have limits of their own
        reading["other_measures"] = False
    output = default_output(args.graph) if args.output is None else args.output
    require_same_options(team, request, output)
    if args.dry_run:
        from .dry_run import dry_run

        ranks = args.ranks or team.size
        predict = partial(dry_run, args.graph, request=request, ranks=ranks, output=output)
        team.on_root(lambda: with_measures(predict, reading))
        return 0
    with ExitStack() as cleanup:
        with team.together():
            if team.rank == 0 and os.path.exists(args.graph):  # else reading it says so
                request.check_output(output, args.graph, args.nodes, *(args.groups or ()))

        def planned(reading: dict[str, Any]) -> Plan:
            graph = load_graph(args.graph, reading, team, os.path.dirname(output), cleanup)
            return make_plan(graph, request, team)

        plan = with_measures(planned, reading)
        is_shown = team.rank == 0 and not args.quiet
        progress = cleanup.enter_context(ProgressDisplay()) if is_shown else None
        outcome = run_plan(plan, team, output, shlex.join(["mpidsp", *args.arguments]), progress)
    if team.rank == 0:
        print_summary(outcome, team, output, args.quiet)
    return 0


def default_output(graph: str) -> str:
    stem, ending = os.path.splitext(graph)
    return (os.path.splitext(stem)[0] if ending.lower() in _COMPRESSED else stem) + ".pairs.h5"
