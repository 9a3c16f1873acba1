"""Turn a graph in any input format into a graph file (HDF5), which every rank can read in parts."""

import argparse
import sys
from dataclasses import replace

from ..formats import write_graph
from ..formats.detect import check_hdf5_name
from ..graph import Graph
from ..graph.exact import survey_graph
from ..inputs import read_graph
from ..job.selection import account_and_notes, listed_rows
from ..storage.atomic import check_output
from ..text import printable
from .input_options import add_input_options, input_options
from .row_options import add_row_file, row_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="the graph, in any input format")
    parser.add_argument("output", metavar="OUT.h5", help="the graph file to write")
    add_row_file(parser, "demands", "keep these demands in the graph file")
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    check_output(args.output, args.input, args.nodes, *(args.groups or ()), args.demands)
    check_hdf5_name(args.output)
    graph = read_graph(args.input, **input_options(args), other_measures=True)
    warnings = list(graph.warnings)
    rows = listed_rows(graph, warnings, **row_options(args))
    if rows.demands is not None:
        account, notes = account_and_notes(graph, rows)
        graph = replace(
            graph,
            demands=rows.demands[0],
            demand_details=rows.demands[1],
            account=account,
            notes=tuple(notes),
            warnings=tuple(warnings),
        )
    facts = survey_graph(graph)
    write_graph(graph, args.output)
    print(printable(f"{args.output}: {describe(graph, facts.edges)}"))
    for note in graph.notes:
        print(f"note: {printable(note)}")
    for warning in (*graph.warnings, *facts.warnings):
        print(f"warning: {printable(warning)}", file=sys.stderr)
    return 0


def describe(graph: Graph, edges: int) -> str:
    parts = [
        f"{graph.n:,} vertices",
        f"{edges:,} edges" + (" in a matrix" if graph.is_matrix else ""),
        "directed" if graph.directed else "undirected",
        "cost: " + ("geo (great-circle km)" if graph.cost_name == "geo" else graph.cost_name),
    ]
    if graph.demands is not None:
        parts.append(f"{len(graph.demands):,} demands")
    return ", ".join(parts)
