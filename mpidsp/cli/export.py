"""Write a result's rows, with their paths by name, as CSV, JSON, GeoJSON or a workbook."""

import argparse

from ..report.export import export
from ..result import open_quietly
from ..text import counted, printable
from .answers import add_row_options, chosen_rows, print_warnings
from .progress import ProgressDisplay


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("result", metavar="RESULT", help="a result file")
    add("output", metavar="OUT", help="the file to write: .csv, .json, .geojson or .xlsx")
    add_row_options(parser)


def run(args: argparse.Namespace) -> int:
    with open_quietly(args.result) as result, ProgressDisplay() as progress:
        runs = chosen_rows(args, result)
        tally, written = export(result, args.output, runs, progress, args.unprotected)
    print_warnings(result.warnings)
    if result.question.existing:
        print(f"{counted(tally.rows, 'route')}: {printable(tally.describe())}")
    rows = counted(written, "unprotected row" if args.unprotected else "row")
    print(f"wrote {rows} to {printable(args.output)}")
    return 0
