"""Draw the network with one sink's paths, or with its unprotected sinks and its bridges.

Without GRAPH, the graph that the result names is used. It is read with the options that the result
records, and any that are given here. This needs matplotlib, which is in the extra `plot`.
"""

import argparse
import os

from ..report.plot import check_plot, plot
from ..result import open_quietly
from ..text import printable
from .answers import add_row_options, chosen_rows, print_warnings
from .input_options import add_input_options
from .solved_graph import add_files, settle_files, solved_graph


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", help="a .png, .svg or .pdf (default: RESULT, as .png)")
    add_row_options(parser)
    add("--crop", action="store_true", help="fit the picture to the chosen rows' routes")
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    settle_files(args)
    output = os.path.splitext(args.result)[0] + ".png" if args.output is None else args.output
    with open_quietly(args.result) as result:
        check_plot(output, args.graph, args.result, args.nodes, *(args.groups or ()))
        runs = chosen_rows(args, result)
        graph = solved_graph(args, result)
        doubts = plot(graph, result, output, runs, crop=args.crop, unprotected=args.unprotected)
        print_warnings([*result.warnings, *doubts])
    print(f"wrote {printable(output)}")
    return 0
