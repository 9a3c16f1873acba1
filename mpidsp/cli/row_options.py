"""The arguments that name a file of demands or of routes in service, and steer its reading."""

import argparse
from typing import Any

from ..formats.parsing.options import keywords_of
from ..formats.parsing.roles import is_of_rows

_FILES = {
    "demands": "solve the (source, sink) rows that this file lists",
    "existing": "routes in service: find each one's backup",
}


def add_row_file(parser: argparse._ActionsContainer, name: str, meaning: str = "") -> None:
    """`name` is demands or existing."""
    parser.add_argument(f"--{name}", metavar="FILE", help=meaning or _FILES[name])
    parser.add_argument(
        f"--{name}-option",
        action="append",
        dest=f"{name}_options",
        metavar="NAME=VALUE",
        help="a reading option for that file, such as sheet=May, header=no or where=Phase=Live",
    )


def row_options(args: argparse.Namespace) -> dict[str, Any]:
    """The fields of `Request` that these arguments and `--column` give."""
    found: dict[str, Any] = {"column": tuple(filter(is_of_rows, args.column or ()))}
    for name, table in (("demands", "demands"), ("existing", "routes")):
        texts = getattr(args, f"{name}_options", None) or ()
        found[name] = getattr(args, name, None)
        found[f"{name}_options"] = keywords_of(texts, table)
    return found
