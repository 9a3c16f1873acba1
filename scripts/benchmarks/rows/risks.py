"""All sinks with risk groups kept apart."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from .. import inputs
from ..bench import Bench, Unavailable, one_core
from ..lines import Line, not_run, speed_up
from ..peers.network import Network
from ..peers.program import highs
from ..peers.sampling import Sampled
from ..processes import Job


def all_sinks(bench: Bench) -> Iterator[Line]:
    """All sinks with --srlg against the integer program."""
    jobs = {
        "Kdl-star": (partial(inputs.kdl, bench), 10),
        "backbone/europe": (partial(inputs.ducts, bench, "europe", 347), 10),
        "backbone/world": (partial(inputs.ducts, bench, "world", 2341), 5),
    }
    for name, (make, sinks_per_turn) in [*jobs.items()][: bench.size(3, 2)]:
        try:
            yield _compare(bench, make(), sinks_per_turn)
        except Unavailable as reason:
            yield not_run(name, reason)


def _compare(bench: Bench, given: inputs.Input, sinks_per_turn: int) -> Line:
    network, job = Network.of(given), Job(bench, given.path, "--srlg")
    peer = Sampled("HiGHS", network, highs(given, network), bench.size(sinks_per_turn, 3))
    with one_core():
        ours, theirs = bench.interleave(job.cpu_seconds, peer, warm=1)
    peer.check(bench, job.column())
    unproved = int((job.column("proven") == 0).sum())
    note = f"CPU time; {unproved} rows unproved; {peer.note}"
    work = f"whole process, {given.name}, all sinks, `--srlg`"
    return speed_up(work, ours, peer.name, theirs, 200, note)
