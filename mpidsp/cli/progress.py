"""Progress of a long run: a bar on a terminal, and an occasional line in a log."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import TextIO

_BAR_AFTER, _BAR_EVERY, _BAR_WIDTH = 1.0, 0.2, 24
_LINE_AFTER, _LINE_AT_LEAST_EVERY = 10.0, 600.0
_LAUNCHERS = ("mpirun", "mpiexec", "srun", "hydra", "prte", "orte")


class ProgressDisplay:
    """Silent at first, so that a quick run prints nothing."""

    def __init__(
        self, stream: TextIO | None = None, clock: Callable[[], float] = monotonic
    ) -> None:
        self._stream, self._clock = stream or sys.stderr, clock
        self._is_bar = self._stream.isatty() or (stream is None and _launcher_has_terminal())
        self._started = clock()
        self._next = self._started + (_BAR_AFTER if self._is_bar else _LINE_AFTER)
        self._activity, self._first = "", (0.0, 0.0)
        self._is_drawn = False

    def __enter__(self) -> ProgressDisplay:
        return self

    def __exit__(self, *error: object) -> None:
        if self._is_drawn:
            self._write("\r\x1b[K")

    def __call__(self, activity: str, fraction: float) -> None:
        now = self._clock()
        if activity != self._activity:
            self._activity, self._first = activity, (now, fraction)
        if now < self._next:
            return
        since, before = self._first
        text = f"{fraction:4.0%} {activity}"
        if before < fraction < 1:
            text += f", {duration((now - since) * (1 - fraction) / (fraction - before))} left"
        if self._is_bar:
            self._write(f"\r[{'#' * round(fraction * _BAR_WIDTH):{_BAR_WIDTH}}] {text}\x1b[K")
            self._is_drawn, self._next = True, now + _BAR_EVERY
        else:
            elapsed = now - self._started
            self._write(f"mpidsp: after {duration(elapsed)}: {text.strip()}\n")
            self._next = now + min(max(elapsed / 2, _LINE_AFTER), _LINE_AT_LEAST_EVERY)

    def _write(self, text: str) -> None:
        with suppress(OSError):  # a log that cannot be written must not end the run
            self._stream.write(text)
            self._stream.flush()


def duration(seconds: float) -> str:
    if seconds < 10:
        return f"{seconds:.2f} s"
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"


def _launcher_has_terminal() -> bool:
    """A rank writes to a pipe, which mpirun copies to its standard error. Ask where that goes."""
    found, process = False, os.getppid()
    with suppress(OSError):
        while True:
            with open(f"/proc/{process}/stat") as file:
                name, _, rest = file.read().partition("(")[2].rpartition(")")
            if not name.startswith(_LAUNCHERS):
                break
            found = os.readlink(f"/proc/{process}/fd/2").startswith(("/dev/pts/", "/dev/tty"))
            process = int(rest.split()[1])
    return found
