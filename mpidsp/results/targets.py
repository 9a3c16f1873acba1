"""Where the ranks put a result: one HDF5 file that all write, or arrays that all end up with."""

from __future__ import annotations

import math
import os
from contextlib import ExitStack, suppress
from typing import Any

import numpy as np
from mpi4py import MPI

from ..arrays import Array
from ..errors import InputError, RunError
from ..parallel.memory import allowance, describe_bytes
from ..parallel.team import Team
from ..storage.staged import Extent, RawWriter, StagedFile
from .layout import Shapes

_ALWAYS_FITS = 2**24  # bytes


class FileTarget:
    """Rank 0 lays the file out, and every rank writes its own rows into it."""

    def __init__(self, team: Team, path: str, cleanup: ExitStack) -> None:
        self._team = team
        self.scratch_folder: str | None = os.path.dirname(os.path.realpath(path))
        self._extents: dict[str, Extent] = {}
        self._staged, self._staging, self._writing = StagedFile(path), ExitStack(), ExitStack()
        cleanup.push(self._staging)
        cleanup.callback(self._abandon)
        partial = team.on_root(lambda: self._staging.enter_context(self._staged).partial)
        with team.together():
            if not os.path.exists(partial):
                raise RunError(
                    f"{path}: rank {team.rank} does not see the file that rank 0 made; "
                    "write the result to a file system that all nodes share"
                )
            self._raw = RawWriter(partial, path)
            self._writing.callback(self._raw.close)

    def reserve(self, shapes: Shapes) -> None:
        self._extents |= self._team.on_root(
            lambda: {name: self._staged.reserve(name, *shape) for name, shape in shapes.items()}
        )

    def write(self, name: str, first: int, values: Array) -> None:
        with self._team.meter.timing("io"):
            self._raw.write(self._extents[name], first, values)

    def flush(self) -> None:
        """Called by every rank after its last write."""
        with self._team.together(), self._team.meter.timing("io"):
            self._writing.close()

    def finish(self, attributes: dict[str, Any], extras: dict[str, Array]) -> None:
        """Add rank 0's attributes and small datasets, and give the file its name."""
        with self._team.together(), self._team.meter.timing("io"), self._staging:
            if self._team.rank == 0:
                self._staged.h5.attrs.update(attributes)
                for name, values in extras.items():
                    self._staged.store(name, values)

    def _abandon(self) -> None:
        with suppress(RunError):  # the error that brought us here says more
            self._writing.close()


class MemoryTarget:
    """Each rank fills its own rows of zeroed arrays, and a bitwise or merges them."""

    scratch_folder: str | None = None

    def __init__(self, team: Team) -> None:
        self._team, self._neighbours = team, team.neighbours(team.size)
        self.datasets: dict[str, Array] = {}
        self.attributes: dict[str, Any] = {}

    def reserve(self, shapes: Shapes) -> None:
        needed = sum(math.prod(shape) * dtype.itemsize for shape, dtype in shapes.values())
        with self._team.together():
            if needed > _ALWAYS_FITS and needed > (limit := allowance(self._neighbours)).bytes:
                raise InputError(
                    f"the result needs {describe_bytes(needed)} on every rank, but {limit.set_by} "
                    f"leaves {describe_bytes(limit.bytes)}; pass `output` to stream it to a file"
                )
            self.datasets |= {name: np.zeros(*shape) for name, shape in shapes.items()}

    def write(self, name: str, first: int, values: Array) -> None:
        self.datasets[name][first : first + len(values)] = values

    def flush(self) -> None:
        for dataset in self.datasets.values():
            self._team.reduce(dataset.reshape(-1).view(np.uint8), MPI.BOR)

    def finish(self, attributes: dict[str, Any], extras: dict[str, Array]) -> None:
        self.attributes, extras = self._team.share((attributes, extras))
        self.datasets |= extras


Target = FileTarget | MemoryTarget
