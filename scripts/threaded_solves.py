"""Every kind of work that threads share, for check_threads to watch on two ranks.

The interpreter's lock orders two kernel calls unless they overlap in time, and the sanitizer
respects that order. So each solve is large enough for many calls to overlap.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from mpi4py import MPI

import mpidsp
from mpidsp import kernels

THREADS = 3
_random = np.random.default_rng(0)


def grid(side: int, folder: Path, groups: bool = False) -> mpidsp.Graph:
    """With `groups`, each link is in one risk group with a few others."""
    lines, n = ["from,to,cost" + ",srlgs" * groups], side * side
    for v in range(n):
        for w in [v + 1] * (v % side < side - 1) + [v + side] * (v + side < n):
            group = f",g{_random.integers(n // 2)}" * groups
            lines.append(f"v{v},v{w},{_random.integers(1, 20)}{group}")
    (path := folder / "grid.csv").write_text("\n".join(lines))
    return mpidsp.read_graph(path, directed=False)


def complete(n: int, largest: int) -> mpidsp.Graph:
    return mpidsp.Graph.from_matrix(_random.integers(largest // 2, largest, (n, n)))


def solve(name: str, graph: mpidsp.Graph, comm: MPI.Intracomm, **options: Any) -> None:
    rows = len(mpidsp.solve(graph, threads=THREADS, comm=comm, **options))
    if comm.rank == 0:
        print(f"{name}, {comm.size} × {THREADS} threads: {rows} rows", flush=True)


def searches(folder: Path) -> None:
    large, small = grid(30, folder), grid(10, folder, groups=True)
    demands = [(f"v{s}", f"v{t}") for s in range(0, 450, 15) for t in range(450, 900, 120)]
    questions: list[dict[str, Any]] = [{}, {"k": 3}, {"k": 3, "allow_shared": True}]
    for question in questions:
        solve(
            f"sparse {question}", large, MPI.COMM_SELF, demands=demands, engine="sparse", **question
        )
        route(large, demands[::3], **question)
    solve("risk groups", small, MPI.COMM_SELF, source="v44", srlg=True)
    route(small, [(f"v{s}", f"v{99 - s}") for s in range(50)], srlg=True)
    limited: dict[str, Any] = {"limit": "hops=12", "shortest_first": True}
    solve("limits", small, MPI.COMM_SELF, source="v44", **limited)
    route(small, [(f"v{s}", f"v{99 - s}") for s in range(50)], **limited)


def route(graph: mpidsp.Graph, demands: list[tuple[str, str]], **options: Any) -> None:
    router = mpidsp.Router(graph, **options)

    def ask(ends: tuple[str, str]) -> None:
        router.pair(*ends)
        router.pair(*ends, avoid="v1" if "v1" not in ends else "v2")

    with ThreadPoolExecutor(THREADS) as pool:
        print(f"Router {options}: {len(list(pool.map(ask, demands)))} demands", flush=True)


def products(comm: MPI.Intracomm, largest_costs: list[int]) -> None:
    """The costs decide the width of the integers."""
    for largest in largest_costs:
        solve(f"summa below {largest:,}", complete(300, largest), comm, source=0, engine="summa")
    if comm.size == 1:
        solve("cannon", complete(200, 100), comm, source=0, engine="cannon")


def parts(comm: MPI.Intracomm) -> None:
    """With enough arcs for several pieces, and for pricing."""
    tail, head, cost = _random.integers(0, 4000, (3, 140_000))
    graph = mpidsp.Graph.from_edges(tail, head, cost)
    solve("stepping", graph, comm, source=0, engine="stepping", paths="compact")


def main(folder: Path) -> None:
    for module in (kernels.graphs, kernels.risks(), kernels.stepping(), kernels.dense()):
        if folder not in Path(vars(module)["__file__"]).parents:
            sys.exit(f"{module} is not the sanitizer's build")
    products(MPI.COMM_WORLD, [100])
    if MPI.COMM_WORLD.rank == 0:
        searches(folder)
    else:
        products(MPI.COMM_SELF, [100, 10**12])
        parts(MPI.COMM_SELF)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
