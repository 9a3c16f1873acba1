"""Write a random graph of N vertices. A dense or Kronecker graph may be larger than memory."""

import argparse

from ..errors import InputError
from ..formats import write_graph
from ..formats.detect import check_hdf5_name
from ..graph import Edges
from ..graph.checks import MAX_VERTICES
from ..graph.generators import KINDS, generate
from ..parallel.memory import allowance, describe_bytes
from ..storage.atomic import check_output

_BYTES_PER_VERTEX = {"dense": 16, "geometric": 600, "grid": 150, "kronecker": 4, "ladder": 150}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("n", type=int, metavar="N", help="vertices; 1000000 is a 1000 x 1000 grid")
    parser.add_argument("output", metavar="OUT.h5", help="the graph file to write")
    parser.add_argument("--seed", type=int, default=0, help="picks the graph (default: 0)")
    parser.add_argument(
        "--max-cost", type=int, default=9999, metavar="C", help="costs are 1 to C (default: 9999)"
    )


def run(args: argparse.Namespace) -> int:
    check_output(args.output)
    check_hdf5_name(args.output)
    needed, limit = args.n * _BYTES_PER_VERTEX[args.kind], allowance(1)
    if args.n <= MAX_VERTICES and needed > limit.bytes:
        raise InputError(
            f"a {args.kind} graph of {args.n:,} vertices needs {describe_bytes(needed)} of memory, "
            f"but {limit.set_by} leaves {describe_bytes(limit.bytes)}; choose a smaller N"
        )
    graph = generate(args.kind, args.n, args.seed, args.max_cost)
    write_graph(graph, args.output, largest_cost=args.max_cost)
    edges = len(graph.links) if isinstance(graph.links, Edges) else graph.n * (graph.n - 1)
    kind = "directed" if graph.directed else "undirected"
    print(f"{args.output}: {graph.n:,} vertices, {edges:,} edges, {kind}")
    return 0
