"""What the commands that show an answer have in common: the choice of rows, and warnings."""

import argparse
import sys
from collections.abc import Iterable

from ..results.data import ResultData
from ..results.selection import select
from ..text import printable


def add_row_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("choosing rows").add_argument
    for flags, ends in ((["--source"], "sources"), (["--sink", "--sinks"], "sinks")):
        meaning = f"only these {ends}' rows; may be repeated"
        add(*flags, action="append", metavar="V[,V...]", help=meaning)
    add("--route", metavar="NAME", help="only the route in service or demand of this name")
    meaning = "only the rows that are not protected; routes with backups are judged as they are"
    add("--unprotected", action="store_true", help=meaning)


def chosen_rows(args: argparse.Namespace, result: ResultData) -> list[range]:
    """The rows that are counted. `--unprotected` then limits which of them are shown."""
    return select(result, args.source, args.sink, args.route)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"mpidsp: warning: {printable(warning)}", file=sys.stderr, flush=True)
