"""Several sources of a complete graph, as whole processes on one core."""

from __future__ import annotations

from collections.abc import Iterator

from .. import inputs
from ..bench import Bench, one_core
from ..lines import Line, slow_down
from ..peers import lemon
from ..peers.network import Network
from ..processes import Job, whole

_FEW_SOURCES = 8
_COMPACT = "--paths", "compact"


def few(bench: Bench) -> Iterator[Line]:
    """`auto` against each engine, for 8 sources of a complete graph."""
    given = inputs.complete(bench, bench.size(4096, 48))
    sources = ",".join(map(str, range(_FEW_SOURCES)))
    engines = "frontier", "sparse"
    auto, *others = (
        Job(bench, given.path, "--source", sources, "--engine", e) for e in ("auto", *engines)
    )
    with one_core():
        ours, *theirs = bench.interleave(auto, *others, warm=1)
    work = f"whole process, `auto`, {given.name}, {_FEW_SOURCES} sources"
    note = f"`auto` takes `{auto.attribute('engine')}`"
    for engine, job, runs in zip(engines, others, theirs, strict=True):
        bench.agree(f"`auto` and `{engine}`", auto.column(), job.column())
        yield slow_down(work, whole(ours), f"`{engine}`", whole(runs), 1.25, note)


def all_pairs(bench: Bench) -> Iterator[Line]:
    """All pairs of a complete graph against a run of LEMON's Dijkstra for each source."""
    lemon.version()
    n = bench.size(1024, 64)
    given = inputs.complete(bench, n)
    network = Network.of(given)
    program, job = lemon.Lemon(bench, network), Job(bench, given.path, "--all-pairs", *_COMPACT)
    with one_core():
        runs, trees = bench.interleave(
            job, lambda: program.solve("dijkstra", network.sinks), warm=0
        )
    first = slice(n - 1)  # the rows of the source that LEMON solves
    bench.agree("mpidsp and LEMON's Dijkstra", job.column("shortest")[first], trees[0].costs)
    pairs = program.sampled(4, "costs", False)
    pairs()
    pairs.check(bench, job.column()[first])

    work = f"whole process, `{job.attribute('engine')}`, {given.name}, all pairs"
    theirs = [n * tree.once for tree in trees]
    note = "compact paths; LEMON's time is n times that of one source, without reading"
    yield slow_down(work, whole(runs), "LEMON's Dijkstra for each source", theirs, 1.5, note)
