"""Where the ranks put a result: one HDF5 file that all write, or arrays that all end up with."""

import math
import os
from contextlib import ExitStack
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..parallel.agreement import require_shared
from ..parallel.memory import allowance, describe_bytes
from ..parallel.team import Team
from ..storage import checksums
from ..storage.raw import Extent, RawWriter
from ..storage.read_back import read_back
from ..storage.staged import StagedFile, abandon
from .schema import Shapes

_ALWAYS_FITS = 2**24  # bytes


class FileTarget:
    """Rank 0 lays the file out, every rank writes its own rows, and another rank checks them."""

    def __init__(self, team: Team, path: str, cleanup: ExitStack) -> None:
        self._team, self._path, self._cleanup = team, path, cleanup
        self._extents: dict[str, Extent] = {}
        self._writers: list[RawWriter] = []
        self._staged, self._staging = StagedFile(path), ExitStack()
        cleanup.push(self._staging)
        self._partial = team.on_root(lambda: self._staging.enter_context(self._staged).partial)
        self.scratch_folder: str | None = os.path.dirname(self._partial)
        require_shared(team, self._partial, path)

    def reserve(self, shapes: Shapes) -> None:
        """The file grows, which a node is only sure to learn by opening it afresh."""

        def lay_out() -> dict[str, Extent]:
            extents = {name: self._staged.reserve(name, *shape) for name, shape in shapes.items()}
            self._staged.make_room()
            return extents

        self._extents |= self._team.on_root(lay_out)
        with self._team.together():
            self._writers.append(RawWriter(self._partial, self._path))
            self._cleanup.callback(abandon, self._writers[-1])

    def write(self, name: str, first: int, values: Array) -> None:
        with self._team.meter.timing("io"):
            extent = self._extents[name]
            if values.ndim == 1:
                extent = extent._replace(shape=(math.prod(extent.shape),))
            self._writers[-1].write(extent, first, values)

    def flush(self) -> None:
        """Called by every rank after its last write."""
        with self._team.together(), self._team.meter.timing("io"):
            for writer in self._writers:
                writer.close()

    def finish(self, attributes: dict[str, Any], extras: dict[str, Array]) -> None:
        """Add rank 0's attributes and small datasets, check all, and give the file its name."""
        team, staged = self._team, self._staged
        terms = team.gather(checksums.merge(w.terms for w in self._writers))
        with team.together(), team.meter.timing("io"):
            if team.rank == 0:
                staged.h5.attrs.update(attributes)
                for name, values in extras.items():
                    staged.store(name, values)
                staged.record_checksums(*terms)
                staged.seal()
        mine = [run for writer in self._writers for run in writer.written]
        writer, theirs = team.pass_across_nodes((team.whereabouts, mine))
        with team.together(), team.meter.timing("io"):
            read_back(self._partial, self._path, theirs, writer)
        with team.together(), team.meter.timing("io"):
            self._staging.close()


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
        dataset = self.datasets[name].reshape(-1) if values.ndim == 1 else self.datasets[name]
        dataset[first : first + len(values)] = values

    def flush(self) -> None:
        for dataset in self.datasets.values():
            self._team.allreduce(dataset.reshape(-1).view(np.uint8), "bor")

    def finish(self, attributes: dict[str, Any], extras: dict[str, Array]) -> None:
        self.attributes, extras = self._team.bcast((attributes, extras))
        self.datasets |= extras


Target = FileTarget | MemoryTarget
