"""Where `auto` should move a sparse graph from `summa` to `sparse`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from statistics import median
from typing import NamedTuple

from .. import inputs
from ..bench import Bench, Unavailable, one_core
from ..lines import Line, Samples, Target, not_run
from ..peers import lemon
from ..peers.network import Network
from ..processes import Job, whole

_SIZES = (500, 1000, 1400, 2000, 4000)
_HOPELESS = 3.0  # seconds of `summa`, foreseen from the size before, at which it is left out
_LEMON_SINKS = 100


class _Case(NamedTuple):
    name: str
    chosen: str
    seconds: dict[str, Samples]
    """Of the whole process: `auto`, the engines that ran, and LEMON if it is there."""
    apsp_seconds: float | None

    @property
    def best(self) -> str:
        engines = self.seconds.keys() & {"summa", "sparse"}
        return min(engines, key=lambda engine: self.seconds[engine].median)

    @property
    def loss(self) -> float:
        return self.seconds["auto"].median - self.seconds[self.best].median

    @property
    def is_beaten(self) -> bool:
        return self.seconds["auto"].median > max(1.0, self.seconds["LEMON"].median)

    def line(self) -> Line:
        times = (f"{side} {samples.median:.2f} s" for side, samples in self.seconds.items())
        note = f"`auto` takes `{self.chosen}`; {', '.join(times)}"
        if "summa" not in self.seconds:
            note += f"; summa is left out, as it would take over {_HOPELESS:g} s"
        sides = self.seconds["auto"], f"`{self.best}`", self.seconds[self.best]
        return Line(f"whole process, {self.name}", *sides, self.loss, "s lost", note=note)


def switch_over(bench: Bench) -> Iterator[Line]:
    """`auto` against the best engine, and against LEMON, on sparse graphs of moderate size."""
    series = list(product(("grid", "geometric"), (False, True), ("edge", "vertex")))
    cases = []
    for kind, floats, disjoint in bench.size(series, [series[0], series[-1]]):
        seconds_per_update = 0.0
        for n in bench.size(_SIZES, (60,)):
            given = inputs.sparse(bench, kind, n, floats)
            case = _measure(bench, given, disjoint, seconds_per_update * n**3 <= _HOPELESS)
            if case.apsp_seconds is not None:
                seconds_per_update = case.apsp_seconds / n**3
            cases.append(case)
            yield case.line()

    worst = max(cases, key=lambda case: case.loss)
    work = "the worst loss of `auto` to the best engine"
    yield Line(work, figure=worst.loss, figure_unit="s", target=Target("≤", 1), note=worst.name)
    work = "jobs of over a second on `auto` where LEMON, the fastest peer, is ahead"
    try:
        lemon.version()
    except Unavailable as reason:
        yield not_run(work, reason)
        return
    beaten = [case.name for case in cases if case.is_beaten]
    sample = f"LEMON is estimated from {_LEMON_SINKS} sinks, new ones at each repeat"
    note = "; ".join([*beaten, sample, lemon.WHOLE_PROCESS])
    yield Line(work, figure=len(beaten), figure_unit="jobs", target=Target("≤", 0), note=note)


def _measure(bench: Bench, given: inputs.Input, disjoint: str, with_summa: bool) -> _Case:
    engines = ("auto", "sparse", "summa") if with_summa else ("auto", "sparse")
    jobs = {e: Job(bench, given.path, "--engine", e, "--disjoint", disjoint) for e in engines}
    try:
        peers = [lemon.Lemon(bench, Network.of(given, disjoint)).sampled(_LEMON_SINKS)]
    except Unavailable:
        peers = []
    warm = 0 if bench.compared else 1  # each case warms up the next
    with one_core():
        results = bench.interleave(*jobs.values(), *peers, repeats=bench.few_repeats, warm=warm)
    runs = dict(zip((*engines, "LEMON"), results, strict=False))
    seconds = {engine: Samples(whole(runs[engine])) for engine in engines}
    for engine in engines[1:]:
        bench.agree(f"`auto` and `{engine}`", jobs["auto"].column(), jobs[engine].column())
    for peer in peers:
        peer.check(bench, jobs["auto"].column())
        seconds["LEMON"] = Samples(runs["LEMON"])
    name = f"{given.name}, {disjoint}-disjoint"
    apsp_seconds = None
    if with_summa:
        apsp_seconds = median(
            run.phases["apsp"] + run.phases["second_apsp"] for run in runs["summa"]
        )
    return _Case(name, jobs["auto"].attribute("engine"), seconds, apsp_seconds)
