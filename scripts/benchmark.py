"""Measure mpidsp beside its peers, check that all answers agree, and print a Markdown table.

Needs the `bench` extra, a C++ compiler and LEMON's headers (Debian: liblemon-dev). A row that
lacks one of them says so. The exit status is 1 if answers disagree or a program fails; a missed
target is only reported.
"""

from __future__ import annotations

import argparse
import json
import os
import sys
import tempfile
from pathlib import Path

# The checkout is what is measured. It and every library get one thread, unless a row asks for more.
sys.path.insert(1, str(Path(__file__).resolve().parent.parent))
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", RAYON_NUM_THREADS="1")

from benchmarks import figures, machine, table
from benchmarks.bench import Bench
from benchmarks.rows import ROWS, run_row


def parse_arguments(arguments: list[str]) -> argparse.Namespace:
    rows = (f"  {name:21}{(row.__doc__ or '').splitlines()[0]}" for name, row in ROWS.items())
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(["rows:", *rows]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("--only", metavar="ROW,...", default=",".join(ROWS), help="default: all rows")
    add(
        "--repeats", metavar="N", type=int, help="default: 3; brief work gets 3 N, slow peers N - 1"
    )
    add("--quick", action="store_true", help="tiny sizes, once: checks answers, measures nothing")
    add("--philadelphia", metavar="FILE", type=Path, help="the road network Philadelphia_net.tntp")
    add("--kdl", metavar="FILE", type=Path, help="the network with risk groups Kdl-star.csv")
    add("--gap", metavar="FILE", type=Path, help="the program sssp of the GAP benchmark suite")
    add("--graph500", metavar="FILE", type=Path, help="the program graph500_reference_bfs_sssp")
    add("--json", metavar="FILE", type=Path, help="also write every measurement there")
    add("--save", action="store_true", help="replace these rows' figures in docs/figures.json")
    args = parser.parse_args(arguments)
    if args.save and args.quick:
        parser.error("--quick measures nothing, so there is nothing to --save")
    args.only = list(dict.fromkeys(args.only.split(",")))
    if unknown := [name for name in args.only if name not in ROWS]:
        parser.error(f"unknown row {unknown[0]!r}; the rows are {', '.join(ROWS)}")
    if args.repeats is None:
        args.repeats = 1 if args.quick else 3
    if args.repeats < 1:
        parser.error("--repeats must be at least 1")
    for path in (args.philadelphia, args.kdl, args.gap, args.graph500):
        if path and not path.is_file():
            parser.error(f"{path} is not a file")
    if args.json and (args.json.is_dir() or not os.access(args.json.parent, os.W_OK)):
        parser.error(f"{args.json} cannot be written")
    return args


def main(arguments: list[str]) -> int:
    args = parse_arguments(arguments)
    setting = machine.describe()
    print(table.heading(setting, args.quick), flush=True)
    outcomes = []
    with tempfile.TemporaryDirectory(prefix="mpidsp-benchmark-") as scratch:
        for name in args.only:
            bench = Bench(
                scratch=Path(scratch),
                row=name,
                repeats=args.repeats,
                quick=args.quick,
                philadelphia=args.philadelphia,
                kdl=args.kdl,
                gap=args.gap and args.gap.resolve(),
                graph500=args.graph500 and args.graph500.resolve(),
            )
            outcomes.append(run_row(bench, table.print_line))
            if args.save and not figures.save(outcomes[-1], setting["hardware"]):
                print(f"{name} did not run in full, so it is not saved", file=sys.stderr)
            if args.json:
                rows = {outcome.row: outcome.as_json() for outcome in outcomes}
                record = {"setting": setting, "quick": args.quick, "rows": rows}
                args.json.write_text(json.dumps(record, indent=1) + "\n")
    print(table.summary(outcomes))
    return 1 if any(outcome.failure for outcome in outcomes) else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
