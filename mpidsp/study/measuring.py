"""Times the points of a study, and checks that all the answers agree."""

from __future__ import annotations

import os
import shlex
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from ..estimate.workload import SPARSE_DENSITY
from ..storage.atomic import refresh
from . import launching, placement, records
from .problems import Problems
from .records import Record

SERIAL_CANDIDATES = ("frontier", "sparse", "stepping")
_LARGE = 2**13  # vertices, from which a sparse graph's matrix is not worth a try


class Study(NamedTuple):
    folder: Path
    problems: Problems
    engines: list[str]
    options: list[str]
    """Of the solve."""
    repeats: int
    warm_ups: int
    tries_serial: bool

    def layouts(self, ranks: list[int], threads: list[int]) -> list[tuple[int, int]]:
        """Each (ranks, threads) to run. The baseline has one thread, so it is added if absent."""
        based = {
            r.engine for r in records.load(self.folder) if r.threads == 1 and not r.is_reference
        }
        baseline = [] if based.issuperset(self.engines) else [(min(ranks), 1)]
        return sorted({*baseline, *product(ranks, threads)})

    def measure(self, ranks: int, threads: int) -> Iterator[str]:
        """Run each engine on this layout, and yield a line about each."""
        program, *words = launching.launcher()
        launcher = shlex.join([os.path.basename(program), *words])
        setting = self.options, launcher, placement.ask(ranks, threads, self.folder), self.warm_ups
        candidates = SERIAL_CANDIDATES if ranks * threads == 1 and self.tries_serial else ()
        for engine in dict.fromkeys([*self.engines, *candidates]):
            is_reference = engine not in self.engines
            if is_reference and engine == "frontier" and self._is_large_and_sparse():
                continue
            problem = self.problems.weak, self.problems.size(engine, ranks * threads)
            record = Record(engine, ranks, is_reference, *setting, [], threads, *problem)
            try:
                self._add_runs(record)
            except launching.Refused as refusal:
                if not is_reference:
                    raise
                yield f"{engine} is no serial reference: {refusal}"
                continue
            record.save(self.folder)
            times = " ".join(f"{records.slowest(run):.2f}" for run in record.runs)
            size = f", {record.size:,} {record.weak.grows}" if record.weak else ""
            mark = " (too few cores)" if record.oversubscribed else ""
            yield f"{record.name}{size}: {times} s{mark}"
            records.check_agreement(self.folder, records.load(self.folder))

    def _is_large_and_sparse(self) -> bool:
        """The graph that one core has solved."""
        runs = (record.runs[0] for record in records.load(self.folder) if record.cores == 1)
        sizes = ((run["vertices"], run["edges"]) for run in runs)
        return any(n >= _LARGE and edges <= SPARSE_DENSITY * n**2 for n, edges in sizes)

    def _add_runs(self, record: Record) -> None:
        earlier = records.load(self.folder)
        records.check_one_study(self.folder, [*earlier, record])
        with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
            result = Path(scratch, "result.h5")
            solve = (
                *("-m", "mpidsp", "solve", *self.problems.arguments(record.size, Path(scratch))),
                *("--engine", record.engine, "--threads", record.threads, "-o", result),
                *(*self.options, "--quiet"),
            )
            for repeat in range(-self.warm_ups, self.repeats):
                started = perf_counter()
                launching.python(record.ranks, *solve, threads=record.threads)
                timing: dict[str, Any] = {"wall": perf_counter() - started}
                refresh(result)
                if repeat >= 0:
                    record.runs.append(timing | records.read_run(result))
                    records.check_one_study(self.folder, [*earlier, record])
                result.unlink()
