"""Check a result against its graph, with none of the solver's code.

The paths must be real, simple, disjoint and optimal, and the costs and cuts true. GRAPH is read
with the options that the result records, and any that are given here. Run it under `mpirun -n
RANKS`, or on its own. The exit status is 0 if all is well, and 1 if there is a fault.
"""

import argparse
import os
from contextlib import ExitStack
from typing import Any

from ..job.loading import load_graph
from ..parallel import launch
from ..parallel.agreement import require_same_file
from ..parallel.team import Team
from ..paths.question import Question
from ..result import open_quietly
from ..results.data import DamagedResult
from ..results.matching import Match, read_matching
from ..text import counted, printable
from ..verify import Fault, Report
from ..verify.matching import match_together
from ..verify.run import check_options, verify
from .input_options import add_graph_and_result, add_input_options, check_order, input_options
from .progress import ProgressDisplay

_WITHOUT_CHECKSUMS = (
    "the result has no checksums, as mpidsp 0.1.0 wrote none; if several nodes wrote it, only "
    "--all finds every fault"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_graph_and_result(parser)
    add = parser.add_argument
    add("--all", action="store_true", help="give every row every check, however long it takes")
    add("--sample", type=int, metavar="N", help="give N rows every check (default: all if quick)")
    add("--seed", type=int, default=0, help="chooses the sample (default: 0)")
    add("-q", "--quiet", action="store_true", help="print only faults and errors")
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    check_order(args)
    check_options(args.all, args.sample, args.seed)
    team = Team(launch.world())
    folder = os.path.dirname(args.result)
    scratch = folder if os.access(folder or ".", os.W_OK) else ""

    def attempt(options: dict[str, Any]) -> Match:
        graph = load_graph(args.graph, options, team, scratch, cleanup)
        return match_together(graph, result, team)

    notes = []
    with ExitStack() as cleanup:
        try:
            require_same_file(team, args.result)
            with team.together():
                result = cleanup.enter_context(open_quietly(args.result))
            notes = [] if result.checksums else [("note", _WITHOUT_CHECKSUMS)]
            matched = read_matching(attempt, args.graph, result, input_options(args))
            is_shown = team.rank == 0 and not args.quiet
            progress = cleanup.enter_context(ProgressDisplay()) if is_shown else None
            sample = len(result) if args.all else args.sample
            report = verify(matched, result, team, sample, args.seed, progress)
        except DamagedResult as error:
            report = Report(0, (Fault(None, printable(error.cause)),))
    if team.rank == 0 and not (report.ok and args.quiet):
        lines = [
            *notes,
            *(_passed(report, args, result.question) if report.ok else _failed(report, args)),
        ]
        print("\n".join(f"{title:8}{printable(text)}" for title, text in lines), flush=True)
    team.any(False)  # a launcher may end rank 0 as soon as another has left with status 1
    return 0 if report.ok else 1


def _passed(report: Report, args: argparse.Namespace, question: Question) -> list[tuple[str, str]]:
    def share(rows: int) -> str:
        return f"all {counted(rows, 'row')}" if rows == report.rows > 1 else counted(rows, "row")

    claims = ["costs", "cuts"]
    if question.srlg:
        claims.append("groups")
    if question.limit:
        claims.append("sums")
    facts = f"{', '.join(claims[:-1])} and {claims[-1]}"
    everything = f"paths real, simple, disjoint and optimal; {facts} true"
    program = []
    if question.may_be_unproved:
        text = (
            f"the integer program confirmed {counted(report.confirmed, 'row')}, could not decide "
            f"{report.undecided:,} and was not run on {report.unsampled:,}; the result marks "
            f"{report.unproved:,} as unproved"
        )
        program = [("groups" if question.srlg else "program", text)]
    if report.proved == report.rows:
        verdict = f"{args.result} is a correct result of {args.graph}"
        return [("checked", f"{share(report.rows)}: {everything}"), *program, ("OK", verdict)]
    checked = [
        f"{share(report.rows)}: in order, with columns that agree",
        f"{share(report.measured)}: shortest costs, and whether there is a pair",
    ]
    if report.bounded:
        checked.append(f"{share(report.bounded)} with a disjoint pair: no pair costs less")
    if report.walked > report.proved:
        checked.append(f"{share(report.walked)}: paths real, simple and disjoint")
    verdict, proved = f"no fault was found in {args.result}", share(report.proved)
    if report.proved + report.undecided + report.unproved < report.rows:
        verdict += "; --all gives every row every check"
        proved = f"a sample of {proved} (seed {args.seed})"
    checked.append(f"{proved}: {everything}")
    return [*(("checked", text) for text in checked), *program, ("OK", verdict)]


def _failed(report: Report, args: argparse.Namespace) -> list[tuple[str, str]]:
    faults = [
        ("fault", cause if row is None else f"row {row}, {cause}") for row, cause in report.faults
    ]
    verdict = f"{args.result} is not a correct result of {args.graph}"
    if report.faulty_rows:
        verdict += f": faults were found in {report.faulty_rows:,} of {counted(report.rows, 'row')}"
    return [*faults, ("FAILED", verdict)]
