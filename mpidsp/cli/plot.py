"""Draw the network with one sink's paths, or with its unprotected sinks and its bridges.

GRAPH is read with the options that the result records, and any that are given here. This needs
matplotlib, which is in the extra `plot`.
"""

import argparse
import os

from ..report.plot import check_plot, plot
from ..result import open_quietly
from ..text import printable
from .answers import add_row_options, print_warnings
from .input_options import add_graph_and_result, add_input_options, check_order
from .solved_graph import solved_graph


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_graph_and_result(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", help="a .png, .svg or .pdf (default: RESULT, as .png)")
    add_row_options(parser, "draw the paths to this sink, or an overview of these")
    add("--route", metavar="NAME", help="only the route in service or demand of this name")
    add("--crop", action="store_true", help="fit the picture to the chosen rows' routes")
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    check_order(args)
    output = os.path.splitext(args.result)[0] + ".png" if args.output is None else args.output
    with open_quietly(args.result) as result:
        check_plot(output, args.graph, args.result, args.nodes, *(args.groups or ()))
        runs = result.select(args.source, args.sink, args.route)
        graph = solved_graph(args, result)
        print_warnings([*result.warnings, *plot(graph, result, output, runs, args.crop)])
    print(f"wrote {printable(output)}")
    return 0
