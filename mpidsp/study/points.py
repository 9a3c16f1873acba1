"""From a study's records to the figures that are reported, and the words that qualify them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..text import counted
from .records import Record, slowest

KINDS = ("compute", "communication", "io")
_POWERS = {1: "n", 2: "n²", 3: "n³"}


class Spread(NamedTuple):
    median: float
    least: float
    most: float

    @classmethod
    def of(cls, values: Iterable[float]) -> Spread:
        ordered = sorted(values)
        return cls(float(np.median(ordered)), ordered[0], ordered[-1])


class Point(NamedTuple):
    record: Record
    seconds: Spread
    wall: float
    """With the launcher, the imports and the final sync."""
    speed_up: Spread | None
    efficiency: Spread | None
    phases: dict[str, tuple[float, ...]]
    """Seconds of each of `KINDS`."""
    imbalance: float
    peak_memory: int
    bytes_sent: int
    messages: int


def by_engine(records: Sequence[Record]) -> dict[str, list[Point]]:
    """Each engine's points, by threads and then ranks."""
    studied = [record for record in records if not record.is_reference]
    series = {r.engine: [other for other in studied if other.engine == r.engine] for r in studied}
    return {name: [_point(r, _baseline(own)) for r in own] for name, own in series.items()}


def best_serial(records: Sequence[Record]) -> tuple[str, float] | None:
    alone = [(r.engine, _seconds(r).median) for r in records if r.cores == 1]
    return min(alone, key=lambda pair: pair[1], default=None)


def remarks(records: Sequence[Record]) -> list[str]:
    """What was measured, on what, and how the numbers were combined."""

    def each(texts: Iterable[object]) -> str:
        return "; ".join(dict.fromkeys(map(str, texts)))

    places = [record.placement for record in records]
    largest = max(places, key=lambda place: place["cores"])
    software = (
        "mpidsp {program_version}, kernel {kernel}, {mpi_version}".format_map(r.runs[0])
        + ", Python {python}, {system}".format_map(r.placement)
        for r in records
    )
    baselines = [
        f"{record.name}, {_seconds(record).median:.3g} s"
        + (f", counted as a speed-up of {record.ranks}" if record.ranks > 1 else "")
        for points in by_engine(records).values()
        if (record := _baseline([point.record for point in points]))
    ]
    serial, tried = best_serial(records), each(r.engine for r in records if r.cores == 1)
    return [
        *_problem(records),
        f"Hardware: {each(place['processor'] for place in places)}; up to {largest['cores']} "
        f"cores on {counted(largest['nodes'], 'node')}.",
        f"Software: {each(software)}. Launcher: {each(r.launcher for r in records)}.",
        f"Baseline: {each(baselines) or 'none, as no point with one thread has enough cores'}.",
        "Best serial method: {}, {:.3g} s".format(*serial) + f" (tried: {tried})."
        if serial
        else "Best serial method: not measured, as no run had one rank of one thread.",
        "Time: the slowest rank's, from reading to writing, without start-up. Median and range of "
        f"the repeats ({each(len(r.runs) for r in records)}), without the warm-up runs "
        f"({each(r.warm_ups for r in records)}).",
        "Phases are means over ranks, and communication includes waiting. Imbalance is the largest "
        "compute time over the mean. Memory and bytes are the largest of any rank.",
        *["* More ranks × threads than cores: no speed-up is claimed."]
        * any(place["oversubscribed"] for place in places),
    ]


def _problem(records: Sequence[Record]) -> list[str]:
    first, weak = records[0], records[0].weak
    graph = "{graph}, {vertices:,} vertices, {edges:,} edges".format_map(first.runs[0])
    if weak is None:
        scaling = "Strong scaling: efficiency is the speed-up over the cores (ranks × threads)."
    else:
        engines = dict.fromkeys(record.engine for record in records if not record.is_reference)
        work = "the number of sources"
        if weak.grows == "vertices":
            graph = f"random {weak.kind} graphs"
            work = " and ".join(f"{_POWERS[weak.power(name)]} for {name}" for name in engines)
        scaling = (
            f"Weak scaling at constant {weak.constant} per core, from {weak.on_one_core:,} "
            f"{weak.grows} on one. Efficiency is the work per core and second, over the "
            f"baseline's, where work is {work}. Speed-up is efficiency × cores (ranks × threads)."
        )
    options = " ".join(first.options) or "none"
    among = " to the same problem" if weak else ""
    return [f"Input: {graph}, options: {options}. All answers{among} agree.", scaling]


def _baseline(own: Sequence[Record]) -> Record | None:
    return next((r for r in own if r.threads == 1 and not r.oversubscribed), None)


def _seconds(record: Record) -> Spread:
    return Spread.of(map(slowest, record.runs))


def _point(record: Record, baseline: Record | None) -> Point:
    runs, speed_up, efficiency = record.runs, None, None
    if baseline is not None and not record.oversubscribed:
        alone = baseline.cores * _seconds(baseline).median * (record.work / baseline.work)
        median, least, most = _seconds(record)
        speed_up = Spread(alone / median, alone / most, alone / least)
        efficiency = Spread(*(value / record.cores for value in speed_up))
    middle = sorted(runs, key=slowest)[(len(runs) - 1) // 2]
    total, communication, io = (np.array(middle[name]) for name in ("seconds", *KINDS[1:]))
    compute = np.maximum(total - communication - io, 0)
    means = np.array([compute, communication, io]).mean(axis=1).T.tolist()
    return Point(
        record,
        _seconds(record),
        Spread.of(run["wall"] for run in runs).median,
        speed_up,
        efficiency,
        dict(zip(middle["phase"], map(tuple, means), strict=True)),
        float(compute.sum(axis=1).max() / compute.sum(axis=1).mean()),
        max(max(run["peak_memory"]) for run in runs),
        max(map(sum, middle["bytes_sent"])),
        max(map(sum, middle["messages"])),
    )
