"""The rows by name. A row yields its lines, each only after the answers behind it are checked."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Iterator
from time import perf_counter

from mpidsp import MpidspError

from ..bench import Bench, Failure, Unavailable
from ..lines import Line, Outcome, not_run
from . import (
    auto,
    convert,
    dense,
    flows,
    k_paths,
    limits,
    losses,
    many_sources,
    overlap,
    product,
    ranks,
    risks,
    router,
    sparse,
    stepping,
    threads,
)

ROWS: dict[str, Callable[[Bench], Iterator[Line]]] = {
    "product": product.against_limit,
    "tropical-gemm": product.against_tropical_gemm,
    "apsp": dense.against_limit,
    "scipy": dense.against_scipy,
    "complete": dense.against_lemon,
    "vertex": dense.vertex_disjoint,
    "dense-sources": many_sources.few,
    "dense-all-pairs": many_sources.all_pairs,
    "chunks": dense.chunked,
    "two-ranks": ranks.complete_graph,
    "overlap": overlap.throttled,
    "grid": sparse.grid,
    "growth": sparse.growth,
    "kronecker": stepping.kronecker,
    "kronecker-cores": stepping.kronecker_cores,
    "kronecker-growth": stepping.kronecker_growth,
    "stepping-grid": stepping.grid,
    "philadelphia": sparse.philadelphia,
    "philadelphia-files": sparse.philadelphia_files,
    "convert": convert.against_loadtxt,
    "k-paths": k_paths.philadelphia,
    "threads": threads.complete_graph,
    "threads-all-pairs": threads.all_pairs,
    "all-pairs": ranks.all_pairs,
    "read-back": ranks.read_back,
    "europe": ranks.europe,
    "world": ranks.world,
    "start-up": losses.start_up,
    "flows": flows.all_sinks,
    "risks": risks.all_sinks,
    "limits": limits.all_sinks,
    "limit-proofs": limits.proofs,
    "router": router.against_networkx,
    "router-grid": router.grid,
    "router-philadelphia": router.philadelphia,
    "one-sink": losses.one_sink,
    "tiny": losses.tiny,
    "auto": auto.switch_over,
}


def run_row(bench: Bench, show: Callable[[str, Line], None]) -> Outcome:
    outcome, started = Outcome(bench.row), perf_counter()

    def add(line: Line) -> None:
        outcome.lines.append(line)
        show(bench.row, line)

    row = ROWS[bench.row]
    work = (row.__doc__ or "").splitlines()[0].rstrip(".")
    bench.folder.mkdir()
    try:
        for line in row(bench):
            add(line)
    except Unavailable as reason:
        add(not_run(work, reason))
    except (Failure, MpidspError) as failure:
        outcome.failure = str(failure)
        add(Line(work, note=f"**failed**: {failure}"))
    finally:
        shutil.rmtree(bench.folder)
    outcome.compared, outcome.seconds = bench.compared, perf_counter() - started
    return outcome
