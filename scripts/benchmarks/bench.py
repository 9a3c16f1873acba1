"""What a row is given: its settings, a scratch folder, and the means to time and to compare."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from time import perf_counter
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")
Array = NDArray[Any]


class Unavailable(Exception):
    """A peer or an input is absent, so something cannot be measured."""


class Failure(Exception):
    """Answers disagree, or a program failed."""


@dataclass
class Bench:
    scratch: Path
    row: str
    repeats: int
    quick: bool
    philadelphia: Path | None
    kdl: Path | None = None
    gap: Path | None = None
    graph500: Path | None = None
    compared: int = 0
    """How many answers have been found to agree."""

    @property
    def folder(self) -> Path:
        """For graphs and results. It is removed after the row."""
        return self.scratch / self.row

    @property
    def many_repeats(self) -> int:
        """For brief work, which is noisier."""
        return self.repeats if self.quick else 3 * self.repeats

    @property
    def few_repeats(self) -> int:
        """For slow work whose verdict does not hang on a few per cent."""
        return max(1, self.repeats - 1)

    def size(self, full: T, quick: T) -> T:
        return quick if self.quick else full

    def interleave(
        self, *sides: Callable[[], Any], repeats: int | None = None, warm: int | None = None
    ) -> list[list[Any]]:
        """Each side's results. Sides take turns, so that a slow spell of the machine hits all.

        The first `warm` sides, by default all, have an uncounted turn before that.
        """
        for side in () if self.quick else sides[:warm]:
            side()
        turns = [[side() for side in sides] for _ in range(repeats or self.repeats)]
        return [list(results) for results in zip(*turns, strict=True)]

    def agree(self, what: str, ours: Array, theirs: Array, tolerance: float = 0.0) -> None:
        """Raise unless all answers are equal, or within a relative tolerance."""
        if ours.shape != theirs.shape or not ours.size:
            raise Failure(f"{what}: {ours.shape} answers against {theirs.shape}")
        same = np.isclose(ours, theirs, tolerance, 0) if tolerance else ours == theirs
        if not same.all():
            first = int(same.argmin())
            raise Failure(
                f"{what}: {ours.size - same.sum():,} of {ours.size:,} answers disagree, "
                f"the first being {ours.flat[first]} against {theirs.flat[first]}"
            )
        self.compared += ours.size


class Timed:
    """A side that calls a function in this process. It gives the seconds, and keeps the answer."""

    def __init__(self, function: Callable[..., Any], *arguments: object) -> None:
        self._function, self._arguments = function, arguments
        self.answer: Any = None

    def __call__(self) -> float:
        self.answer = None  # freeing it is not part of the work
        started = perf_counter()
        self.answer = self._function(*self._arguments)
        return perf_counter() - started


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def one_core() -> Iterator[None]:
    """Pin this process, and those that it starts, where the system allows that."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(allowed)})  # the first core tends to serve interrupts
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def require(module: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0].replace("_", "-")
        raise Unavailable(f"{package} is not installed") from None
