"""What the commands that show an answer have in common: the choice of rows, and warnings."""

import argparse
import sys
from collections.abc import Iterable

from ..text import printable


def add_row_options(parser: argparse.ArgumentParser, about_sink: str) -> None:
    for flags, meaning in (
        (["--source"], "only these sources' rows"),
        (["--sink", "--sinks"], about_sink),
    ):
        parser.add_argument(
            *flags, action="append", metavar="V[,V...]", help=f"{meaning}; may be repeated"
        )


def add_unprotected(parser: argparse.ArgumentParser) -> None:
    meaning = "only the rows that are not protected; routes with backups are judged as they are"
    parser.add_argument("--unprotected", action="store_true", help=meaning)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"mpidsp: warning: {printable(warning)}", file=sys.stderr, flush=True)
