"""All sinks with a limit on each path's delay, and with the shortest path first."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np

import mpidsp

from .. import inputs
from ..bench import Bench, Unavailable, one_core
from ..lines import Line, Samples, not_run, speed_up
from ..peers.network import Network
from ..peers.program import highs
from ..peers.sampling import Sampled
from ..processes import Job

_NO_LIMIT = 1e12
_SOURCES = 8
_SMALL = "north_america", "africa", "europe_nosc", "emea_nosc", "europe", "eurasia_nosc"
_LARGE = "atlantica", "eastern", "world"


def all_sinks(bench: Bench) -> Iterator[Line]:
    """All sinks with --limit against the integer program."""
    jobs = {
        "north_america": (partial(inputs.delays, bench, "north_america"), 10),
        "Kdl-star": (partial(inputs.kdl, bench), 3),
        "europe": (partial(inputs.delays, bench, "europe"), 4),
        "world": (partial(inputs.delays, bench, "world"), 1),
    }
    for name, (make, sinks_per_turn) in [*jobs.items()][: bench.size(4, 2)]:
        try:
            yield _compare(bench, make(), sinks_per_turn)
        except Unavailable as reason:
            yield not_run(name, reason)


def proofs(bench: Bench) -> Iterator[Line]:
    """The share of rows that --limit and --shortest-first prove, from several sources."""
    for regions, sources in (_SMALL, _SOURCES), (_LARGE, 3):
        for region in regions[: bench.size(len(regions), 1)]:
            given = [inputs.delays(bench, region, seed) for seed in range(bench.size(sources, 1))]
            yield _proved(bench, given, "--limit")
            if region in (_SMALL[-1], _LARGE[-1]) or bench.quick:
                yield _proved(bench, given, "--shortest-first")


def _median_limit(given: inputs.Input) -> float:
    """Of the plain pairs' slower paths."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mpidsp.InputWarning)  # that they share groups
        plain = mpidsp.solve(given.graph, limit={"delay": _NO_LIMIT})
    return float(np.median(plain.sums[plain.found == 2].max(axis=(1, 2))))


def _compare(bench: Bench, given: inputs.Input, sinks_per_turn: int) -> Line:
    limit, srlg = _median_limit(given), ["--srlg"] if given.graph.details.groups else []
    network, job = Network.of(given), Job(bench, given.path, "--limit", f"delay={limit}", *srlg)
    peer = Sampled("HiGHS", network, highs(given, network, limit), bench.size(sinks_per_turn, 3))
    with one_core():
        ours, theirs = bench.interleave(job.cpu_seconds, peer, warm=1)
    is_proved = job.column("proven").astype(bool)
    peer.check(bench, job.column(), among=is_proved)
    note = f"CPU time; {(~is_proved).sum()} rows unproved; {peer.note}"
    work = f"whole process, {given.name}, all sinks, `{' '.join(['--limit', *srlg])}`"
    return speed_up(work, ours, peer.name, theirs, 100, note)


def _proved(bench: Bench, given: list[inputs.Input], flag: str) -> Line:
    seconds, shares = [], []
    for each in given:
        value = [f"delay={_median_limit(each)}"] if flag == "--limit" else []
        job = Job(bench, each.path, flag, *value)
        with one_core():
            seconds.append(job.cpu_seconds())
        shares.append(100 * float(job.column("proven").mean()))
    name = given[0].name.partition(" from ")[0]
    work = f"whole process, {name}, all sinks, `{flag}`"
    note = f"CPU time for each of {len(given)} sources; the lowest share of proved rows"
    return Line(work, Samples(seconds), figure=min(shares), figure_unit="%", note=note)
