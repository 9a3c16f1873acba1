#!/usr/bin/env python3
"""Check that on a dense graph no rank's peak memory exceeds four of its blocks plus 200 MB.

A block is a rank's share of the cost matrix, in the integer type that the solve holds it in.
"""

from __future__ import annotations

import math
import tempfile
from pathlib import Path

from scaling import command, launching

import mpidsp
from mpidsp.errors import RunError
from mpidsp.formats import write_graph
from mpidsp.graph.generators import generate
from mpidsp.kernels import narrowest

BLOCKS, SLACK = 4, 200e6


def measure(graph: Path, engine: str, ranks: int) -> tuple[int, float, float]:
    """The entries of the largest block, and the peak bytes of rank 0 and of the largest rank."""
    output = graph.with_suffix(".pairs.h5")
    launching.python(ranks, "-m", "mpidsp", graph, "--engine", engine, "-o", output)
    with mpidsp.open_result(output) as result:
        n, grid = result.attributes["vertices"], result.attributes["grid"]
        peaks = result.datasets["timings/peak_memory"][:]
    return math.prod(-(-n // int(parts)) for parts in grid.split(" x ")), peaks[0], peaks.max()


def estimate(graph: Path, engine: str, ranks: int) -> str:
    """What the memory check expects the solve to add."""
    said = launching.python(
        1, "-m", "mpidsp", graph, "--engine", engine, "--dry-run", "--ranks", ranks
    )
    return " ".join(next(s for s in said.splitlines() if s.startswith("memory")).split()[1:3])


def main() -> None:
    parser = command.new_parser(__doc__)
    add = parser.add_argument
    add("--vertices", type=command.positive, default=8192, help="default: 8192")
    add("--max-costs", type=command.counts, default="9999,999999", help="default: %(default)s")
    add("--ranks", type=command.counts, default="1,4,16", help="default: %(default)s")
    add("--engine", choices=command.MATRIX_ENGINES, default="summa", help="default: summa")
    args = parser.parse_args()

    rows, over = [], []
    with tempfile.TemporaryDirectory(dir=".") as folder:
        graph = Path(folder, "dense.h5")
        for largest in args.max_costs:
            write_graph(generate("dense", args.vertices, 0, largest), graph)
            for ranks in args.ranks:
                entries, first, most = measure(graph, args.engine, ranks)
                block = entries * narrowest(largest).itemsize
                limit = BLOCKS * block + SLACK
                sizes = (f"{size / 1e6:,.0f} MB" for size in (block, limit, first, most))
                rows.append([f"{largest:,}", ranks, *sizes, estimate(graph, args.engine, ranks)])
                over += [f"{ranks} ranks with costs up to {largest}"] * bool(most > limit)
    headings = "costs up to", "ranks", "block", "limit", "rank 0", "largest rank", "--dry-run"
    print(command.table(headings, rows))
    if over:
        raise RunError(f"above the limit: {'; '.join(over)}")


if __name__ == "__main__":
    command.run(main)
