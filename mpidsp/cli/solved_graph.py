"""Reads GRAPH as it was solved, for the commands that draw RESULT on it."""

import argparse

from ..errors import InputError
from ..graph import Graph
from ..inputs import read_graph
from ..results.data import ResultData
from ..results.matching import match, read_matching
from .input_options import input_options


def solved_graph(args: argparse.Namespace, result: ResultData) -> Graph:
    graph, difference = read_matching(
        lambda options: match(read_graph(args.graph, **options), result),
        args.graph,
        result,
        input_options(args),
    )
    if difference is not None:
        raise InputError(f"{args.result}: this is no result of {args.graph}: {difference}")
    return graph
