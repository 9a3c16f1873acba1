"""Whole processes, timed from outside: mpidsp's command, and any other program."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
from itertools import count
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import h5py

from .bench import Array, Bench, Failure, Unavailable

ROOT = Path(__file__).resolve().parents[2]

_OPEN_MPI = {  # more ranks than cores, and containers in which the user is root
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}
_job_numbers = count()


def execute(*command: object, with_errors: bool = False) -> tuple[float, str]:
    """A program's wall time and output."""
    words, environment = list(map(str, command)), _OPEN_MPI | dict(os.environ)
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    started = perf_counter()
    done = subprocess.run(
        words, cwd=ROOT, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    seconds = perf_counter() - started
    if done.returncode:
        shown = shlex.join(words[:12])
        raise Failure(f"`{shown}` ended with status {done.returncode}: {done.stderr[-600:]}")
    return seconds, done.stdout + (done.stderr if with_errors else "")


def python(ranks: int | None) -> list[str]:
    """The command that starts Python, under mpirun if there is a number of ranks."""
    if ranks is None:
        return [sys.executable]
    mpirun = shutil.which("mpirun", path=os.path.dirname(sys.executable)) or shutil.which("mpirun")
    if mpirun is None:
        raise Unavailable("there is no mpirun")
    return [mpirun, "-n", str(ranks), sys.executable]


def bare_imports(ranks: int | None = None) -> float:
    """The time that no program built on these libraries can beat."""
    return execute(*python(ranks), "-c", "import mpi4py.MPI, numpy, h5py")[0]


class Run(NamedTuple):
    whole: float
    """The seconds of the process, or of mpirun."""
    inside: float
    """The slowest rank's seconds in /timings."""
    phases: dict[str, float]
    peak_memory: int
    """The largest rank's."""


class Job:
    """A side that runs mpidsp's command. The last result stays, for its answers.

    A run fails unless each rank had `threads` threads. OMP_NUM_THREADS makes 1 the default.
    """

    def __init__(
        self,
        bench: Bench,
        graph: Path,
        *options: object,
        ranks: int | None = None,
        threads: int = 1,
        program: tuple[str, str] = ("-m", "mpidsp"),
    ):
        self._result = bench.folder / f"{next(_job_numbers)}.pairs.h5"
        self._threads = threads
        if threads > 1:
            options = *options, "--threads", threads
        self._command = *python(ranks), *program, graph, "-o", self._result, *options

    def __call__(self) -> Run:
        self._result.unlink(missing_ok=True)
        whole, _ = execute(*self._command)
        with h5py.File(self._result) as file:
            if (threads := file.attrs.get("threads", 1)) != self._threads:
                raise Failure(f"a rank had {threads} threads instead of {self._threads}")
            seconds, names = file["timings/seconds"][:], file["timings/phase"].asstr()[:]
            peak = int(file["timings/peak_memory"][:].max())
        phases = dict(zip(names, seconds.max(axis=0).tolist(), strict=True))
        return Run(whole, float(seconds.sum(axis=1).max()), phases, peak)

    def cpu_seconds(self) -> float:
        """Runs it, and gives the user and system time that it took."""
        before = os.times()
        self()
        return sum(os.times()[2:4]) - sum(before[2:4])

    def column(self, name: str = "cost") -> Array:
        with h5py.File(self._result) as file:
            return file["pairs"][name][:]

    def attribute(self, name: str) -> str:
        with h5py.File(self._result) as file:
            return str(file.attrs[name])


def whole(runs: list[Run]) -> list[float]:
    return [run.whole for run in runs]


def inside(runs: list[Run]) -> list[float]:
    return [run.inside for run in runs]
