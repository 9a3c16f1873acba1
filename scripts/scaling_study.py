#!/usr/bin/env python3
"""Time one graph over rank counts and engines, and check that all the answers agree.

    scaling_study.py GRAPH --ranks 1,2,4 --engines summa,frontier -o DIR [-- OPTIONS OF THE SOLVE]
    scaling_study.py GRAPH --ranks 1,64,1024 -o DIR --slurm="--account=A --time=1:00:00"

Running it again with the same DIR adds to the study. MPIDSP_LAUNCHER replaces mpirun or srun.
"""

from __future__ import annotations

import argparse
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import zlib
from pathlib import Path
from time import perf_counter
from typing import Any

from scaling import command, launching, records
from scaling.records import Record
from scaling_report import report

from mpidsp.errors import InputError, RunError

CHECKOUT = Path(__file__).resolve().parent.parent
SERIAL_CANDIDATES = ("frontier", "sparse")
_NOT_FOR_A_STUDY = ("--engine", "-o", "--output", "--checkpoint", "--dry-run", "--ranks")


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = command.new_parser(__doc__)
    add = parser.add_argument
    add("graph", metavar="GRAPH")
    add("-o", "--output", type=Path, default="scaling", metavar="DIR", help="default: scaling")
    add("--ranks", type=command.counts, required=True, metavar="N[,N...]")
    add("--engines", type=command.engines, default="summa", help="default: summa")
    add("--repeats", type=command.positive, default=5, help="default: 5")
    add("--warm-ups", type=command.whole, default=1, help="runs that are not timed (default: 1)")
    add("--no-serial", action="store_true", help="on one rank, try no further engines")
    add("--report", action="store_true", help="then run scaling_report.py")
    add("--slurm", nargs="?", const="", metavar="OPTIONS", help="submit a job per rank count")
    cut = arguments.index("--") if "--" in arguments else len(arguments)
    args = parser.parse_args(arguments[:cut])
    args.options = arguments[cut + 1 :]
    for option in args.options:
        if option.split("=")[0] in _NOT_FOR_A_STUDY:
            raise InputError(f"{option} cannot be among the options of the solve in a study")
    if not os.path.exists(args.graph):
        raise InputError(f"{args.graph}: no such file")
    return args


def measure(args: argparse.Namespace, record: Record) -> None:
    """Add runs to the record, save it, and compare it with the rest of the study."""
    earlier = records.load(args.output)
    with tempfile.TemporaryDirectory(dir=args.output) as scratch:
        result = Path(scratch, "result.h5")
        solve = "solve", args.graph, "--engine", record.engine, "-o", result, *args.options
        for repeat in range(-args.warm_ups, args.repeats):
            started = perf_counter()
            launching.python(record.ranks, "-m", "mpidsp", *solve, "--quiet")
            timing: dict[str, Any] = {"wall": perf_counter() - started}
            if repeat >= 0:
                record.runs.append(timing | records.read_run(result))
                records.check_one_study(args.output, [*earlier, record])
            result.unlink()
    record.save(args.output)
    times = " ".join(f"{max(map(sum, run['seconds'])):.2f}" for run in record.runs)
    mark = " (more ranks than cores)" * record.placement["oversubscribed"]
    print(f"{record.name}: {times} s{mark}", flush=True)
    records.check_agreement(args.output, records.load(args.output))


def study(args: argparse.Namespace) -> None:
    program, *words = launching.launcher()
    launcher = shlex.join([os.path.basename(program), *words])
    for ranks in args.ranks:
        placement = launching.ask_ranks(ranks, "placement.py")
        candidates = SERIAL_CANDIDATES if ranks == 1 and not args.no_serial else ()
        for engine in dict.fromkeys([*args.engines, *candidates]):
            is_reference = engine not in args.engines
            setting = args.options, launcher, placement, args.warm_ups
            try:
                measure(args, Record(engine, ranks, is_reference, *setting, []))
            except launching.Refused as refusal:
                if not is_reference:
                    raise
                print(f"{engine} is no serial reference: {refusal}", flush=True)
    print(f"all answers in {args.output} agree", flush=True)


def submit(args: argparse.Namespace) -> None:
    """The jobs of a study share a name and run one at a time, so none disturbs another."""
    if shutil.which("sbatch") is None:
        raise InputError("--slurm needs sbatch, which is not on the path")
    try:
        given = shlex.split(args.slurm)
    except ValueError as error:
        raise InputError(f"--slurm is not a list of shell words: {error}") from None
    folder = args.output.resolve()
    name = f"mpidsp-scaling-{zlib.crc32(os.fsencode(folder)):08x}"
    log = f"{str(folder).replace('%', '%%')}/slurm-%j.log"
    defaults = {"MPIDSP_PYTHON": sys.executable, "MPIDSP_CHECKOUT": str(CHECKOUT)}
    for ranks in args.ranks:
        job = [
            *("sbatch", f"--job-name={name}", "--dependency=singleton", f"--output={log}", *given),
            *(f"--ntasks={ranks}", str(CHECKOUT / "slurm/scaling.sbatch")),
            *(os.path.abspath(args.graph), f"--output={folder}", f"--ranks={ranks}"),
            *(f"--engines={','.join(args.engines)}", f"--repeats={args.repeats}"),
            *(f"--warm-ups={args.warm_ups}", *["--no-serial"] * args.no_serial),
            *("--", *args.options),
        ]
        if status := subprocess.run(job, env=defaults | dict(os.environ)).returncode:
            raise RunError(f"sbatch ended with status {status} for {ranks} ranks; logs: {folder}")
    print(f"each job checks the answers so far, and brings the report in {folder} up to date")


def main() -> None:
    args = parse(sys.argv[1:])
    try:
        args.output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{args.output}: cannot hold a study: {error.strerror}") from None
    if args.slurm is not None:
        submit(args)
        return
    study(args)
    if args.report:
        report(args.output)


if __name__ == "__main__":
    command.run(main)
