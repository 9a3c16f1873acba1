"""The `sparse` engine on one core, for all sinks of one source."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from statistics import median

import numpy as np

from .. import inputs
from ..bench import Array, Bench, Timed, one_core
from ..internals import SparseSolve
from ..lines import Line, Samples, memory, slow_down, speed_up
from ..peers import lemon
from ..peers.network import Network
from ..peers.sampling import FLOAT_TOLERANCE
from ..processes import Job, inside, whole

_CHECKED_DISTANCES = 1000
_SOLVE = "both trees and every sink's cost"


class _Fresh(Timed):
    """A solve that finds no tree left over from the last."""

    def __init__(self, solve: SparseSolve, work: Callable[[], dict[str, Array]]) -> None:
        super().__init__(work)
        self._solve = solve

    def __call__(self) -> float:
        self._solve.forget()
        return super().__call__()


class Dijkstra:
    """A side that grows LEMON's whole tree, and keeps some of its distances."""

    def __init__(self, program: lemon.Lemon, network: Network) -> None:
        self._program, self._network = program, network
        self._rows = np.linspace(0, len(network.sinks) - 1, _CHECKED_DISTANCES).astype(int)

    def __call__(self) -> float:
        solved = self._program.solve("dijkstra", self._network.sinks[self._rows])
        self._distances = solved.costs / self._network.scale
        return solved.once

    def check(self, bench: Bench, shortest: Array) -> None:
        bench.agree("mpidsp and LEMON's Dijkstra", shortest[self._rows], self._distances)


def grid(bench: Bench) -> Iterator[Line]:
    """All sinks of a 1,000 × 1,000 grid against LEMON."""
    lemon.version()
    given = inputs.sparse(bench, "grid", bench.size(10**6, 400))
    network, solve = Network.of(given), SparseSolve(given.graph, given.source)
    program = lemon.Lemon(bench, network)
    fresh, job = _Fresh(solve, solve.costs), Job(bench, given.path, "--engine", "sparse")
    dijkstra, suurballe = Dijkstra(program, network), program.sampled(4, "costs", False)
    with one_core():
        solves, trees, runs, pairs = bench.interleave(fresh, dijkstra, job, suurballe, warm=3)
    dijkstra.check(bench, fresh.answer["pairs/shortest"])
    suurballe.check(bench, fresh.answer["pairs/cost"])
    bench.agree("the command and the solve", job.column(), fresh.answer["pairs/cost"])

    work, note = f"`sparse` solve, {given.name}, all sinks", f"{_SOLVE}; {lemon.IN_MEMORY}"
    yield slow_down(work, solves, "LEMON's Dijkstra", trees, 4, note)
    yield speed_up("the same solve", solves, "LEMON's Suurballe", pairs, note=suurballe.note)
    note = f"{job.attribute('paths')} paths; LEMON's reading is not counted"
    yield slow_down("the same as a whole process", whole(runs), "LEMON's Dijkstra", trees, 8, note)
    yield speed_up("the same process", whole(runs), "LEMON's Suurballe", pairs, note=suurballe.note)


def philadelphia(bench: Bench) -> Iterator[Line]:
    """All sinks of Philadelphia's roads against LEMON."""
    given = inputs.philadelphia(bench)
    network, solve = Network.of(given), SparseSolve(given.graph, given.source)
    program, per_turn = lemon.Lemon(bench, network), bench.size(200, 8)
    costs, paths = _Fresh(solve, solve.costs), _Fresh(solve, solve.paths)
    their_costs, their_paths = (program.sampled(per_turn, m, False) for m in ("costs", "paths"))
    dijkstra = Dijkstra(program, network)
    with one_core():
        solves, trees, flows, traces, routes = bench.interleave(
            costs, dijkstra, their_costs, paths, their_paths, repeats=bench.many_repeats, warm=2
        )
    dijkstra.check(bench, costs.answer["pairs/shortest"])
    their_costs.check(bench, costs.answer["pairs/cost"])
    their_paths.check(bench, paths.answer["pairs/cost"], FLOAT_TOLERANCE)  # we add two floats

    work = f"`sparse` solve, {given.name}, all sinks"
    note = f"{_SOLVE}, and no paths on either side; {lemon.IN_MEMORY}; {their_costs.note}"
    yield speed_up(work, solves, "LEMON's Suurballe", flows, 3000, note)
    yield slow_down("the same solve", solves, "LEMON's Dijkstra", trees)
    work = "the same solve with all paths traced"
    yield speed_up(work, traces, "LEMON's Suurballe, with paths", routes, note=their_paths.note)


def philadelphia_files(bench: Bench) -> Iterator[Line]:
    """The same as whole processes, from the TNTP text and from a converted file."""
    given = inputs.philadelphia(bench)
    assert bench.philadelphia
    jobs = {
        "its TNTP text": Job(bench, bench.philadelphia.resolve(), *inputs.PHILADELPHIA_OPTIONS),
        "a graph file": Job(bench, given.path),
    }
    peer = lemon.Lemon(bench, Network.of(given)).sampled(bench.size(300, 8))
    with one_core():
        *ours, theirs = bench.interleave(*jobs.values(), peer, warm=2)
    for (read, job), runs in zip(jobs.items(), ours, strict=True):
        peer.check(bench, job.column())
        work = f"whole process, {given.name}, all sinks, reading {read}"
        note = f"{job.attribute('paths')} paths; {peer.note}; LEMON reads a binary file"
        yield speed_up(work, whole(runs), "LEMON's Suurballe", theirs, note=note)


def growth(bench: Bench) -> Iterator[Line]:
    """Time and memory from a grid of 100,000 vertices to one of 1,000,000."""
    sizes = bench.size((10**5, 10**6), (100, 1000))
    small, large = (inputs.sparse(bench, "grid", n) for n in sizes)
    jobs = [Job(bench, given.path) for given in (small, large)]
    with one_core():
        tenth, full = bench.interleave(*jobs)
    forms = " and ".join(
        f"`{j.attribute('engine')}` with {j.attribute('paths')} paths" for j in jobs
    )
    note = f"linear growth is 10 ×; the smaller and the larger run on {forms}"
    yield slow_down(
        f"whole process, {large.name}", whole(full), small.name, whole(tenth), note=note
    )
    yield slow_down("the same, inside /timings", inside(full), small.name, inside(tenth))
    less, more = ([run.peak_memory / 1e6 for run in runs] for runs in (tenth, full))
    sides = Samples(more, "MB"), small.name, Samples(less, "MB")
    yield Line("the same, peak memory", *sides, median(more) / median(less), "× as much")
    yield memory(f"peak memory, {large.name}", [run.peak_memory for run in full], 1000)
