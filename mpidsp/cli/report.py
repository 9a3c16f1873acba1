"""Write one HTML file in which to explore a result: the answer, a map, routes and failures.

It works offline. Without GRAPH, the graph that the result names is used. It is read with the
options that the result records, and any that are given here.
This needs Bokeh, which is in the extra `report`.
"""

import argparse
import os

from ..report.page.document import check_page, write_page
from ..result import open_quietly
from ..text import printable
from .answers import add_row_options, chosen_rows, print_warnings
from .input_options import add_input_options
from .solved_graph import add_files, settle_files, solved_graph


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", help="an .html file (default: RESULT, as .html)")
    add_row_options(parser)
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    settle_files(args)
    output = os.path.splitext(args.result)[0] + ".html" if args.output is None else args.output
    with open_quietly(args.result) as result:
        check_page(output, result, args.graph, args.nodes, *(args.groups or ()))
        runs = chosen_rows(args, result)
        graph = solved_graph(args, result)
        left_out = write_page(graph, result, output, runs, args.unprotected)
        print_warnings([*result.warnings, *left_out])
    print(f"wrote {printable(output)}")
    return 0
