"""Finds the graph and reads it as it was solved, for the commands that draw RESULT on it."""

import argparse
import os

from ..errors import InputError
from ..graph import Graph
from ..inputs import read_graph
from ..results.data import ResultData
from ..results.inputs import graph_places
from ..results.matching import match, read_matching
from ..text import printable
from .input_options import check_order, input_options


def add_files(parser: argparse.ArgumentParser) -> None:
    """With nargs="?", argparse would refuse an option between GRAPH and RESULT."""
    about_graph = "the graph that was solved (default: the one that RESULT names)"
    parser.add_argument("graph", metavar="[GRAPH]", help=about_graph).required = False
    parser.add_argument("result", metavar="RESULT", help="a result file").required = False


def settle_files(args: argparse.Namespace) -> None:
    """A lone file is the result."""
    if args.graph is None:
        raise InputError("the following arguments are required: RESULT")
    if args.result is None:
        args.graph, args.result = None, args.graph
    else:
        check_order(args)


def solved_graph(args: argparse.Namespace, result: ResultData) -> Graph:
    if args.graph is not None:
        return _read(args.graph, args, result)
    faults = []
    for path in graph_places(result.attributes, args.result):
        try:
            return _read(path, args, result)
        except InputError as error:
            faults.append(str(error))
    recorded = printable(str(result.attributes.get("graph", "")))
    if faults:
        cause = faults[0]
    elif os.path.isabs(recorded):
        cause = f"{args.result}: its graph is neither at {recorded} nor beside the result"
    else:
        cause = f"{args.result}: its graph was not read from a file"
    raise InputError(f"{cause}; name the graph that was solved before the result, as GRAPH RESULT")


def _read(path: str, args: argparse.Namespace, result: ResultData) -> Graph:
    graph, difference = read_matching(
        lambda options: match(read_graph(path, **options), result),
        path,
        result,
        input_options(args),
    )
    if difference is not None:
        raise InputError(f"{args.result}: this is no result of {path}: {difference}")
    return graph
