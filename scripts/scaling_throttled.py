#!/usr/bin/env python3
"""Compare the model's time with solves on four hosts whose links are slow. It needs root.

The hosts are network namespaces on this machine, with one rank each. The links should be so slow
that they take nearly all of the time, since the ranks may have to share cores.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from scaling import command, workloads
from testbed.hosts import Hosts

from mpidsp.engines import ENGINES
from mpidsp.errors import RunError
from mpidsp.estimate.cost import Cost, Machine
from mpidsp.formats import write_graph
from mpidsp.graph.generators import generate
from mpidsp.study.records import read_run, slowest

HOSTS = 4
LATENCY = 50e-6  # seconds, of TCP between two namespaces
SOLVES = ("summa", "dense", 2048), ("stepping", "kronecker", 2**17), ("stepping", "grid", 2**17)
HEADINGS = "engine", "graph", "link", "measured", "model", "error"


def measured(hosts: Hosts, engine: str, graph: Path) -> float:
    result = graph.with_name("result.h5")
    launcher = *hosts.mpich(), "-n", str(HOSTS)
    options = "--engine", engine, "--threads=1", "--paths=compact", "--quiet", "-o", str(result)
    if subprocess.call([*launcher, sys.executable, "-m", "mpidsp", str(graph), *options]):
        raise RunError(f"{engine} did not solve {graph.name}")
    seconds = slowest(read_run(result))
    result.unlink()
    return seconds


def modelled(engine: str, kind: str, n: int, rate: float) -> float:
    work = workloads.dense(n) if kind == "dense" else workloads.listed(kind, n)
    machine = Machine(latency=LATENCY, bandwidth=rate, ranks_per_node=1)
    return Cost.total(ENGINES[engine].predict(work, HOSTS, machine).values()).seconds(machine)


def rows(hosts: Hosts, folder: Path, rates: list[int]) -> Iterator[list[str]]:
    for engine, kind, n in SOLVES:
        write_graph(generate(kind, n), graph := folder / f"{kind}.h5")
        for rate in rates:
            hosts.throttle(rate * 1e6)
            seconds, model = measured(hosts, engine, graph), modelled(engine, kind, n, rate * 1e6)
            figures = f"{seconds:.3g} s", f"{model:.3g} s", f"{model / seconds - 1:+.0%}"
            yield [engine, f"{kind} {n:,}", f"{rate} MB/s", *figures]


def main() -> None:
    parser = command.new_parser(__doc__)
    parser.add_argument("--rates", type=command.counts, default="1,2", help="MB/s (default: 1,2)")
    args = parser.parse_args()
    with Hosts(HOSTS) as hosts, tempfile.TemporaryDirectory(dir=".") as folder:
        print(command.table(HEADINGS, list(rows(hosts, Path(folder), args.rates))))


if __name__ == "__main__":
    command.run(main)
