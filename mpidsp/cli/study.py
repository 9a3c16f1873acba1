"""Time a solve on more and more cores, check that all the answers agree, and write a report.

    mpidsp study GRAPH --ranks 1,4,16 -o FOLDER [-- OPTIONS OF THE SOLVE]
    mpidsp study GRAPH --ranks 1,64,1024 -o FOLDER --slurm="--account=A --time=1:00:00"
    mpidsp study --weak work --vertices 4096 --ranks 1,8,64 --threads 1,4 -o FOLDER
    mpidsp study --weak work --kind kronecker --vertices 1048576 --ranks 1,8,64 -o FOLDER
    mpidsp study --report-only FOLDER --figure svg,pdf

Run it without a launcher: it starts mpirun or srun itself, or else MPIDSP_LAUNCHER. Running it
again with the same FOLDER adds to the study.
"""

import argparse
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from .. import engines as registry
from ..errors import InputError, flag
from ..graph.generators import KINDS
from ..parallel import launch
from ..study import slurm
from ..study.measuring import Study
from ..study.problems import Problems, Weak, draw_sources
from ..study.report import FIGURES, write_report
from ..text import printable
from . import solve
from .input_options import input_options
from .main import Parser

PASSES_OPTIONS_ON = True
ENGINES = tuple(name for name, engine in registry.ENGINES.items() if not engine.needs)

_NOT_FOR_A_STUDY = (
    *("--engine", "-o", "--output", "--checkpoint", "--dry-run", "--ranks", "--threads"),
)
_CHOOSE_SOURCES = ("source", "all_pairs", "demands", "hubs", "existing")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("graph", nargs="?", metavar="GRAPH", help="a graph file, or a network in any format")
    add("-o", "--output", type=Path, default="scaling", metavar="FOLDER", help="default: scaling")
    add("--ranks", type=counts, metavar="N[,N...]", help="the numbers of ranks to time")
    add("--threads", type=counts, default="1", metavar="N[,N...]", help="in each rank (default: 1)")
    add(
        "--engines",
        type=engines,
        metavar="E[,E...]",
        help="default: summa; sparse for --sources; stepping for a sparse --kind",
    )
    add("--repeats", type=positive, default=5, metavar="N", help="default: 5")
    add("--warm-ups", type=whole, default=1, metavar="N", help="runs not timed (default: 1)")
    add("--no-serial", action="store_true", help="on one core, try no further engines")
    add(
        "--slurm", nargs="?", const="", metavar="OPTIONS", help="submit jobs, with these for sbatch"
    )
    add("--job", type=positive, nargs=2, help=argparse.SUPPRESS)  # the ranks and threads of one

    add = parser.add_argument_group("weak scaling").add_argument
    add("--weak", choices=("work", "memory"), help="grow the problem, to keep this per core")
    add("--vertices", type=positive, metavar="N", help="generate graphs, of N on one core")
    add("--kind", choices=tuple(KINDS), help="of those graphs (default: dense)")
    add("--sources", type=positive, metavar="N", help="solve N sources of GRAPH for each core")

    add = parser.add_argument_group("the report").add_argument
    add(
        "--figure", type=_some_of(FIGURES), default="png", help="png (default), svg, pdf, or a list"
    )
    add("--report", action=argparse.BooleanOptionalAction, default=True, help="write it (default)")
    add("--report-only", type=Path, metavar="FOLDER", help="measure nothing; report on this study")


def run(args: argparse.Namespace) -> int:
    if launch.launched()[0] > 1:
        raise InputError("a study starts its own ranks; run it without mpirun or srun")
    if args.report_only is not None:
        if args.graph or args.ranks or args.weak or args.slurm is not None:
            raise InputError("--report-only measures nothing; give it only a folder and --figure")
        _report(args.report_only, args.figure)
        return 0
    study = _study(args)
    layouts = [args.job] if args.job else study.layouts(args.ranks, args.threads)
    if args.slurm is not None:
        for ranks, threads in layouts:
            job = ["--job", str(ranks), str(threads), *_job_arguments(args, study)]
            print(slurm.submit(study.folder, ranks, threads, args.slurm, job), flush=True)
        _say(f"each job checks the answers so far, and updates the report in {study.folder}")
        return 0
    for layout in layouts:
        for line in study.measure(*layout):
            _say(line)
    _say(f"all answers in {study.folder} agree")
    if args.report:
        _report(study.folder, args.figure)
    return 0


def _study(args: argparse.Namespace) -> Study:
    if args.ranks is None:
        raise InputError("a study needs --ranks, such as --ranks 1,4,16")
    for option in args.options:
        if option.split("=")[0] in _NOT_FOR_A_STUDY:
            raise InputError(f"{option} cannot be among the options of the solve in a study")
    problems = _problems(args)
    try:
        args.output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{args.output}: cannot hold a study: {error.strerror}") from None
    names = args.engines or [_usual_engine(args)]
    runs = args.repeats, args.warm_ups, not args.no_serial
    return Study(args.output, problems, names, args.options, *runs)


def _usual_engine(args: argparse.Namespace) -> str:
    if args.sources:
        return "sparse"
    return "summa" if args.kind in (None, "dense") else "stepping"


def _problems(args: argparse.Namespace) -> Problems:
    """A mistake in the solve's options is found here, and not after a wait in Slurm's queue."""
    parser = Parser(prog="mpidsp solve", allow_abbrev=False)
    solve.add_arguments(parser)
    asked = parser.parse_args(["GRAPH", *args.options])
    if bool(args.vertices) + bool(args.sources) != bool(args.weak):
        raise InputError("weak scaling needs --weak, and either --vertices or --sources")
    if args.kind and not args.vertices:
        raise InputError("--kind is for generated graphs; add --weak and --vertices")
    if args.vertices:
        if args.graph is not None:
            raise InputError(f"--vertices generates the graphs; drop it or {args.graph}")
        return Problems(None, Weak(args.weak, "vertices", args.vertices, args.kind or "dense"))
    if args.graph is None:
        raise InputError("a study needs a GRAPH, or else --weak and --vertices")
    if not os.path.exists(args.graph):
        raise InputError(f"{args.graph}: no such file")
    graph = os.path.abspath(args.graph)
    if not args.sources:
        return Problems(graph)
    if args.weak != "work":
        raise InputError("--sources keeps the work per core constant; use --weak work")
    for name in _CHOOSE_SOURCES:
        if getattr(asked, name):
            raise InputError(f"--sources chooses the sources; drop the solve's {flag(name)}")
    most = args.sources * max(args.ranks) * max(args.threads)
    sources = draw_sources(args.graph, input_options(asked), most)
    return Problems(graph, Weak("work", "sources", args.sources), sources)


def _job_arguments(args: argparse.Namespace, study: Study) -> list[str]:
    """The same study, for a job that may start in another folder."""
    given: dict[str, Any] = dict(vars(args), engines=study.engines, output=study.folder.resolve())
    words = ["--no-serial"] * args.no_serial + list(filter(None, [study.problems.graph]))
    for name in ("ranks", "threads", "engines", "figure"):
        words.append(f"{flag(name)}={','.join(map(str, given[name]))}")
    for name in ("output", "repeats", "warm_ups", "weak", "vertices", "kind", "sources"):
        words += [f"{flag(name)}={given[name]}"] * (given[name] is not None)
    return [*words, "--", *args.options]


def _report(folder: Path, figures: list[str]) -> None:
    text, names = write_report(folder, figures)
    print(text)
    _say(f"wrote {', '.join(names[:-1])} and {names[-1]} in {folder}")
    if not names[-1].endswith(FIGURES):
        print("no figure was drawn: run `pip install matplotlib`", file=sys.stderr)


def _say(line: str) -> None:
    print(printable(line), flush=True)


def whole(text: str) -> int:
    if not text.strip().isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text)


def positive(text: str) -> int:
    if whole(text) == 0:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def counts(text: str) -> list[int]:
    return sorted(set(map(positive, text.split(","))))


def _some_of(choices: Sequence[str]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        names = list(dict.fromkeys(text.split(",")))
        for name in names:
            if name not in choices:
                raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(choices)}")
        return names

    return parse


engines = _some_of(ENGINES)
