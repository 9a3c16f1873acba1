#!/usr/bin/env python3
"""Predict strong scaling from the communication model, for a stated network. Nothing is run."""

from __future__ import annotations

import argparse
import math

from scaling import command, workloads

from mpidsp.engines import ENGINES
from mpidsp.estimate.cost import Cost, Machine
from mpidsp.estimate.workload import Workload

HEADINGS = "engine", "ranks", "seconds", "efficiency", "network", "files", "serial", "cores"


def rate(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError("must be a positive number")
    return float(text)


def rows(engine: str, work: Workload, counts: list[int], machine: Machine) -> list[list[object]]:
    """Network, files and serial are shares of the time. Efficiency is against one core."""
    predict = ENGINES[engine].predict
    alone = Cost.total(predict(work._replace(threads=1), 1, machine).values()).seconds(machine)
    found: list[list[object]] = []
    for ranks in counts:
        nodes, cores = machine.for_job(ranks, work.threads), ranks * work.threads
        cost = Cost.total(predict(work, ranks, nodes).values())
        seconds = cost.seconds(nodes)
        parts = alone / cores, cost.communication(nodes), cost.io, cost.serial
        shown = f"{float(f'{seconds:.3g}'):,.10g}"
        found.append([engine, ranks, shown, *(f"{part / seconds:.0%}" for part in parts), cores])
    return found


def main() -> None:
    parser, usual = command.new_parser(__doc__), Machine()
    add = parser.add_argument
    add("--ranks", type=command.counts, default="1,64,256,1024,4096", help="default: %(default)s")
    add("--engines", type=command.engines, default=command.ENGINES, help="default: all")
    add("--kind", choices=workloads.LISTED_KINDS, default="kronecker", help="for stepping")
    for option, default, what in (
        ("--vertices", 65536, "of the dense graph, for the matrix engines"),
        ("--lattice", 10**6, "vertices of the graph for the sparse engine"),
        ("--sources", 65536, "for the sparse engine"),
        ("--sinks", 4, "for each of those sources"),
        ("--listed", 2**26, "vertices of the graph for the stepping engine"),
        ("--threads", 1, "for each rank, which then has so many cores' share of the link"),
        ("--ranks-per-node", usual.ranks_per_node, "of one thread, which is the node's cores"),
    ):
        add(option, type=command.positive, default=default, help=f"{what} (default: {default})")
    for option, figure, what in (
        ("--updates", usual.updates, "(min, +) updates per second and core"),
        ("--latency", usual.latency, "seconds"),
        ("--bandwidth", usual.bandwidth, "bytes per second of the link, for each core"),
        ("--copying", usual.copying, "bytes per second at which a core passes a message on"),
        ("--rank-io", usual.rank_io, "bytes per second of the file system for one rank"),
        ("--total-io", usual.total_io, "and for all ranks"),
    ):
        add(option, type=rate, default=figure, help=f"{what} (default: {figure:.3g})")
    args = parser.parse_args()

    machine = Machine(*(getattr(args, name) for name in Machine._fields))
    lattice = workloads.demands(args.lattice, args.sources, args.sinks)
    dense = workloads.dense(args.vertices)
    graphs = {"sparse": lattice, "stepping": workloads.listed(args.kind, args.listed)}
    works = {e: graphs.get(e, dense)._replace(threads=args.threads) for e in args.engines}
    print(
        "A prediction, not a measurement.\n"
        f"Each core: {machine.updates / 1e9:g} billion updates/s, {machine.latency * 1e6:g} µs "
        f"latency, {machine.bandwidth / 1e9:.2g} GB/s of network.\n"
        f"Each rank: {args.threads} of a node's {machine.ranks_per_node} cores, and "
        f"{machine.rank_io / 1e9:g} GB/s of a {machine.total_io / 1e9:g} GB/s file system.\n"
        f"Matrix engines: a dense graph of {args.vertices:,} vertices, one source.\n"
        f"sparse: a lattice of {args.lattice:,} vertices, {args.sources:,} sources with "
        f"{args.sinks:,} sinks each.\n"
        f"stepping: a {args.kind} graph of {args.listed:,} vertices, one source, compact paths.\n"
    )
    table = [row for item in works.items() for row in rows(*item, args.ranks, machine)]
    print(command.table(HEADINGS, table))


if __name__ == "__main__":
    command.run(main)
