"""Write one HTML file in which to explore a result: the answer, a map, routes and failures.

It works offline. GRAPH is read with the options that the result records, and any that are given
here. This needs Bokeh, which is in the extra `report`.
"""

import argparse
import os

from ..report.page.document import check_page, write_page
from ..result import open_quietly
from ..text import printable
from .answers import add_row_options, print_warnings
from .input_options import add_graph_and_result, add_input_options, check_order
from .solved_graph import solved_graph


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_graph_and_result(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", help="an .html file (default: RESULT, as .html)")
    add_row_options(parser, "only these sinks' rows")
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    check_order(args)
    output = os.path.splitext(args.result)[0] + ".html" if args.output is None else args.output
    with open_quietly(args.result) as result:
        check_page(output, result, args.graph, args.nodes, *(args.groups or ()))
        runs = result.select(args.source, args.sink)
        graph = solved_graph(args, result)
        print_warnings([*result.warnings, *write_page(graph, result, output, runs)])
    print(f"wrote {printable(output)}")
    return 0
