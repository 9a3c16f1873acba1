"""The arguments that name a graph file and steer its reading, for every command that reads one."""

import argparse
import gc
from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

from ..errors import InputError, NotKept
from ..formats import FORMATS, ReadOptions
from ..formats.parsing.roles import ALIASES, ROLES, is_of_rows

T = TypeVar("T")


def add_input_options(parser: argparse.ArgumentParser) -> None:
    """Add one option for each keyword of `read_graph`."""
    group = parser.add_argument_group("reading the graph")
    group.add_argument(
        "--format",
        choices=FORMATS,
        metavar="NAME",
        help=f"{', '.join(FORMATS)} (default: by content and name)",
    )
    group.add_argument(
        "--cost",
        metavar="NAME",
        help="the cost column or attribute; hops; or geo for great-circle km (default: chosen)",
    )
    group.add_argument(
        "--measure",
        action="append",
        metavar="NAME",
        help="keep this column for limits, however large the table; may be repeated",
    )
    _add_switch(
        group,
        ("--directed", "edges are one-way (default: the file's, else directed)"),
        ("--undirected", "edges are links that serve both ways"),
    )
    _add_switch(
        group,
        ("--keep-both-ways", "an undirected link that is listed both ways is two parallel links"),
    )
    group.add_argument(
        "--where",
        action="append",
        metavar="NAME=VALUE",
        help="keep only the links that match; also !=, >= and <=; may be repeated",
    )
    group.add_argument(
        "--site-where",
        action="append",
        metavar="NAME=VALUE",
        help="keep only the sites that match, and the links between them",
    )
    group.add_argument(
        "--column",
        action="append",
        metavar="ROLE=NAME",
        help="which column plays a role, by name or number; ROLE= says that none does; may be "
        "repeated. The roles are " + ", ".join(role for roles in ROLES.values() for role in roles),
    )
    group.add_argument(
        "--alias",
        action="append",
        metavar="KIND:OLD=NEW",
        help=f"read one name or word as another, or as none; the kinds are {', '.join(ALIASES)}",
    )
    _add_switch(group, ("--merge-repeats", "identical rows are one link, not parallel links"))
    _add_switch(group, ("--merge-opposites", "two undirected rows that run opposite ways are one"))
    group.add_argument("--id-column", metavar="NAME", help="the column or attribute with link ids")
    group.add_argument(
        "--groups",
        action="append",
        metavar="NAME|FILE",
        help="a column or a file with risk groups; may be repeated (default: own, the graph's)",
    )
    group.add_argument(
        "--groups-option",
        action="append",
        dest="groups_options",
        metavar="[FILE:]NAME=VALUE",
        help="a reading option for the files of groups, such as sheet=Ducts or header=yes",
    )
    group.add_argument(
        "--group-separator", metavar="TEXT", help="what else stands between the groups in a cell"
    )
    group.add_argument(
        "--corridor",
        type=number,
        metavar="METRES",
        help="also group the links whose drawn routes come this close",
    )
    group.add_argument(
        "--sheet", metavar="NAME", help="a workbook's sheet, or one of several tables"
    )
    group.add_argument("--layer", metavar="NAME", help="the layer of a GIS file or layered design")
    group.add_argument("--site-sheet", metavar="NAME", help="the sheet that describes the sites")
    group.add_argument("--site-layer", metavar="NAME", help="the layer that describes the sites")
    group.add_argument(
        "--snap",
        type=number,
        metavar="METRES",
        help="on a map, join a line's end to a site, an end or a line that is this near",
    )
    _add_switch(group, ("--skip-bad-rows", "leave out rows that cannot be read, with a warning"))
    group.add_argument("--nodes", metavar="FILE", help="a table that describes the sites")
    group.add_argument("--encoding", metavar="NAME", help="of text that is not UTF-8, as in cp1250")

    group = parser.add_argument_group("reading a matrix or HDF5")
    group.add_argument(
        "--no-edge", type=number, metavar="VALUE", help="the entry that means no edge, besides inf"
    )
    _add_switch(
        group,
        ("--transpose", "row = head and column = tail, as Fortran and Julia store a matrix"),
        ("--no-transpose", "row = tail as stored, even in a MATLAB file"),
    )
    _add_switch(
        group,
        ("--one-based", "vertex ids start at 1"),
        ("--zero-based", "vertex ids start at 0, even in a MATLAB file"),
    )
    group.add_argument("--dataset", metavar="NAME", help="the matrix, or the group with the edges")

    group = parser.add_argument_group("reading CSV and other tables")
    group.add_argument(
        "--tail-column", metavar="C", help="where edges start: name, or number from 1"
    )
    group.add_argument("--head-column", metavar="C", help="where edges end")
    _add_switch(
        group,
        ("--header", "the table starts with a row of column names"),
        ("--no-header", "it does not"),
    )
    _add_switch(
        group,
        ("--comments", "lines that start with # or %% are comments (default)"),
        ("--no-comments", "they are rows"),
    )
    group.add_argument("--delimiter", metavar="CHAR", help="one character, tab or space")
    group.add_argument("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    _add_switch(
        group, ("--match-case", "names that differ only in letter case are different vertices")
    )


def input_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `read_graph` that the user gave."""
    values = {field.name: getattr(args, field.name, None) for field in fields(ReadOptions)}
    values["column"] = [text for text in args.column or () if not is_of_rows(text)] or None
    return {name: value for name, value in values.items() if value is not None}


def number(text: str) -> float:
    """An integer where possible, since a marker such as 2**63 - 1 is not a float."""
    try:
        return int(text)
    except ValueError:
        return float(text)


def _add_switch(group: argparse._ArgumentGroup, *flags: tuple[str, str]) -> None:
    """A flag that sets a keyword to True, and perhaps a second that sets it to False."""
    either = group.add_mutually_exclusive_group()
    name = flags[0][0].removeprefix("--").replace("-", "_")
    for (flag, meaning), value in zip(flags, (True, False), strict=False):
        either.add_argument(flag, dest=name, action="store_const", const=value, help=meaning)


def add_graph_and_result(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("graph", metavar="GRAPH", help="the graph that was solved")
    parser.add_argument("result", metavar="RESULT", help="its result file")


def check_order(args: argparse.Namespace) -> None:
    if args.graph.endswith(".pairs.h5") and not args.result.endswith(".pairs.h5"):
        raise InputError(f"{args.graph}: this is named like a result, but the graph comes first")


def with_measures(work: Callable[[dict[str, Any]], T], reading: dict[str, Any]) -> T:
    """Do something with the reading options, and again if demands limit a column that it left."""
    try:
        return work(reading)
    except NotKept as error:
        named = reading.get("measure") or ()
        if error.title in named:
            raise
        reading = reading | {"measure": [*named, error.title]}
    gc.collect()  # the error's traceback is in a cycle, and holds the graph and the callers' frames
    return with_measures(work, reading)
