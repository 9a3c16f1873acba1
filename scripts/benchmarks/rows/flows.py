"""All sinks by the general min-cost flow solvers that Python users reach for."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from .. import inputs
from ..bench import Bench, Unavailable, one_core
from ..lines import Line, not_run, speed_up
from ..peers import flows
from ..peers.network import Network
from ..peers.sampling import Sampled
from ..processes import Job, whole

_SOLVERS = {"OR-Tools": flows.ortools, "NetworkX": flows.networkx}


def all_sinks(bench: Bench) -> Iterator[Line]:
    """All sinks against OR-Tools and NetworkX.

    The grid, and NetworkX's complete graph, are smaller than LEMON's: one sink would take too long.
    """
    jobs: dict[str, tuple[Callable[[], inputs.Input], dict[str, int]]] = {
        "backbone": (lambda: inputs.backbone(bench, "world"), {"OR-Tools": 40, "NetworkX": 2}),
        "Philadelphia": (lambda: inputs.philadelphia(bench), {"OR-Tools": 10, "NetworkX": 1}),
        "grid": (
            lambda: inputs.sparse(bench, "grid", bench.size(10**4, 100)),
            {"OR-Tools": 10, "NetworkX": 1},
        ),
        "small complete graph": (
            lambda: inputs.complete(bench, bench.size(256, 24)),
            {"OR-Tools": 20, "NetworkX": 1},
        ),
        "complete graph": (lambda: inputs.complete(bench, bench.size(2048, 48)), {"OR-Tools": 1}),
    }
    for name, (make, sinks_per_turn) in jobs.items():
        try:
            yield from _compare(bench, make(), sinks_per_turn)
        except Unavailable as reason:
            yield not_run(name, reason)


def _compare(bench: Bench, given: inputs.Input, sinks_per_turn: dict[str, int]) -> Iterator[Line]:
    network, job, peers = Network.of(given), Job(bench, given.path), []
    work = f"whole process, {given.name}, all sinks"
    for name, per_turn in sinks_per_turn.items():
        try:
            peers.append(Sampled(name, network, _SOLVERS[name](network), per_turn))
        except Unavailable as reason:
            yield not_run(work, reason)
    if not peers:
        return
    with one_core():
        runs, *theirs = bench.interleave(job, *peers, warm=1)
    for peer, seconds in zip(peers, theirs, strict=True):
        peer.check(bench, job.column())
        note = f"on `{job.attribute('engine')}`; {peer.note}; only its solves are counted"
        yield speed_up(work, whole(runs), peer.name, seconds, note=note)
