"""The `stepping` engine: all sinks of one source of a large sparse graph, with compact paths.

Memory-bound work swings twofold on a shared machine, so these ratios are of each side's best run.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np

from mpidsp import read_graph

from .. import inputs, internals
from ..bench import Bench, Unavailable, cores, one_core
from ..lines import Line, Samples, Target, memory, not_run
from ..peers import graph500, lemon
from ..peers.network import Network
from ..processes import Job, Run, execute, python, whole
from .sparse import Dijkstra

_COMPACT = "--paths", "compact"
_STEPPING = "--engine", "stepping", *_COMPACT
_BEST = "best run against best"
_SEARCHES = "search", "auxiliary", "second_search"


def kronecker(bench: Bench) -> Iterator[Line]:
    """All sinks of Graph500's scale 20 against LEMON's Dijkstra, GAP and Graph500's reference."""
    lemon.version()
    path, scale = _kronecker(bench, 20)
    graph = read_graph(path)
    degree = np.bincount(np.concatenate(internals.edges(graph)[:2]))
    sources = {"its largest hub": degree.argmax(), "a vertex of degree 2": np.argmax(degree == 2)}
    peaks, of_hub = list[int](), list[float]()
    for called, source in sources.items():
        given = inputs.Input(f"Kronecker {scale}", replace(graph, source=int(source)), path)
        network = Network.of(given)
        program = lemon.Lemon(bench, network)
        job, dijkstra = Job(bench, path, "--source", source, *_STEPPING), Dijkstra(program, network)
        with one_core():
            runs, trees = bench.interleave(job, dijkstra, warm=0)
        dijkstra.check(bench, job.column("shortest"))
        (pairs := program.sampled(2, "costs", whole_process=False))()
        pairs.check(bench, job.column())
        work = f"whole process, {given.name}, from {called}"
        yield _as_long(work, whole(runs), "LEMON's Dijkstra", trees, at_most=4)
        peaks += [run.peak_memory for run in runs]
        of_hub = of_hub or whole(runs)
    yield memory("the same, peak memory", peaks, 1000)
    peers = {
        "GAP's `sssp`": lambda: graph500.gap(bench.gap, scale),
        "Graph500's reference": lambda: graph500.reference(bench.graph500, scale),
    }
    for name, peer in peers.items():
        try:
            with one_core():
                line = _as_long("whole process, from the hub", of_hub, name, peer())
            yield replace(line, note=f"{line.note}; {graph500.NOTE}")
        except Unavailable as reason:
            yield not_run(f"against {name}", reason)


def kronecker_cores(bench: Bench) -> Iterator[Line]:
    """The same on 2 ranks and 2 threads against two separate jobs, and its memory on 16 ranks."""
    path, scale = _kronecker(bench, 20)
    alone = yield from _on_two_cores(bench, f"Kronecker {scale}", path, of_searches=90)
    ranks = bench.size(16, 3)
    (many,) = bench.interleave(Job(bench, path, *_STEPPING, ranks=ranks), repeats=1, warm=0)
    limit = alone[0].peak_memory / 8e6 + 150
    yield memory(f"the largest of {ranks} ranks", [many[0].peak_memory], round(limit))


def kronecker_growth(bench: Bench) -> Iterator[Line]:
    """Time and memory from Graph500's scale 20 to scale 23."""
    (small, scale), (large, _) = _kronecker(bench, 20), _kronecker(bench, 23)
    with one_core():
        jobs = (Job(bench, path, *_STEPPING) for path in (small, large))
        eighth, full = bench.interleave(*jobs, repeats=bench.few_repeats, warm=0)
    work, against = f"Kronecker {scale + 3}", f"Kronecker {scale}"
    yield _as_long(f"whole process, {work}", whole(full), against, whole(eighth), at_most=12)
    ours, theirs = (Samples([r.peak_memory / 1e6 for r in runs], "MB") for runs in (full, eighth))
    ratio = ours.median / theirs.median
    yield Line("the same, peak memory", ours, against, theirs, ratio, "× as much", Target("≤", 9))


def grid(bench: Bench) -> Iterator[Line]:
    """A 1,000 × 1,000 grid on `stepping`, against `sparse` and on two cores."""
    given = inputs.sparse(bench, "grid", bench.size(10**6, 400))
    jobs = Job(bench, given.path, *_STEPPING), Job(bench, given.path, "--engine=sparse", *_COMPACT)
    with one_core():
        ours, theirs = bench.interleave(*jobs, warm=0)
    bench.agree("the two engines", jobs[0].column(), jobs[1].column())
    yield _as_long(f"whole process, {given.name}", whole(ours), "`sparse`", whole(theirs), 4)
    yield from _on_two_cores(bench, given.name, given.path)


def _on_two_cores(
    bench: Bench, name: str, path: Path, of_searches: float | None = None
) -> Generator[Line, None, list[Run]]:
    """Returns the runs on one core."""
    if cores() < 2 and not bench.quick:
        raise Unavailable("it needs two cores")
    one, other = (Job(bench, path, *_STEPPING) for _ in range(2))
    shared = {
        "2 ranks": Job(bench, path, *_STEPPING, ranks=2),
        "2 threads": Job(bench, path, *_STEPPING, threads=2),
    }

    def side_by_side() -> float:
        with ThreadPoolExecutor(2) as pool:
            return max(whole(list(pool.map(lambda job: job(), (one, other)))))

    alone, both, *together = bench.interleave(one, side_by_side, *shared.values(), warm=0)
    ceiling = min(2, 2 * min(whole(alone)) / min(both))
    for (how, job), runs in zip(shared.items(), together, strict=True):
        bench.agree(f"{how} and 1", job.column(), one.column())
        for what, seconds, least in (
            ("whole process", whole, 75),
            ("searches", _searches, of_searches),
        ):
            gain = min(seconds(alone)) / min(seconds(runs))
            yield Line(
                work=f"{what}, {name}, {how}",
                ours=Samples(seconds(runs)),
                against="one core",
                theirs=Samples(seconds(alone)),
                figure=gain,
                figure_unit="× as fast",
                target=None if least is None else Target("≥", round(ceiling * least / 100, 2)),
                note=f"{_BEST}; two separate jobs gained {ceiling:.2f} ×",
            )
    return alone


def _kronecker(bench: Bench, scale: int) -> tuple[Path, int]:
    scale -= bench.size(0, 12)
    path = bench.folder / f"kronecker-{scale}.h5"
    execute(
        *python(None), "-m", "mpidsp", "generate", "kronecker", 2**scale, path, "--max-cost=255"
    )
    return path, scale


def _searches(runs: list[Run]) -> list[float]:
    return [sum(run.phases[phase] for phase in _SEARCHES) for run in runs]


def _as_long(
    work: str, ours: list[float], against: str, theirs: list[float], at_most: float | None = None
) -> Line:
    target = None if at_most is None else Target("≤", at_most)
    ratio = min(ours) / min(theirs)
    return Line(work, Samples(ours), against, Samples(theirs), ratio, "× as long", target, _BEST)
