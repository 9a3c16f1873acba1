"""Streams each rank's batches into one result. No rank sees another's rows."""

import pickle
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from typing import IO

import numpy as np

from ..arrays import offsets_of
from ..errors import RunError
from ..parallel.team import Team
from ..storage.atomic import writing
from ..storage.checksums import crc32
from .schema import RAGGED, Batch, Schema
from .targets import Target

SPOOL_IN_MEMORY = 2**25  # bytes of paths that a rank holds before it sets them aside on disk


class ResultWriter:
    """Datasets of a known size are written at once.

    Where a batch's paths go depends on the length of all paths before them, so they wait in a
    spool until the last rank is done.
    """

    def __init__(self, team: Team, schema: Schema, target: Target, cleanup: ExitStack) -> None:
        self._team, self._schema, self._target, self._cleanup = team, schema, target, cleanup
        self._fixed, self._groups = schema.fixed(), schema.lists_per_row()
        self._held: list[Batch] = []
        self._held_bytes = 0
        self._spool: IO[bytes] | None = None
        self._spooled: list[tuple[int, int]] = []  # the length and checksum of each part
        self._sizes: list[list[int]] = []  # per batch: its first row, then each group's total
        target.reserve(self._fixed)

    def add(self, batch: Batch) -> None:
        firsts = {"pairs": batch.first_row, "paths": self._schema.question.k * batch.first_row}
        # Rows from an earlier version's checkpoint lack the newer columns, which are then 0.
        lacking = (name for name in self._fixed.keys() - batch.columns.keys() if "pairs/" in name)
        zeros = {name: np.zeros(batch.rows, self._fixed[name][1]) for name in lacking}
        waiting = {}
        for name, values in (batch.columns | zeros).items():
            if name in self._fixed:
                self._target.write(name, firsts.get(name.split("/")[0], batch.first_tree), values)
            else:
                waiting[name] = values
        if waiting:
            totals = (int(waiting[f"{group}/lengths"].sum()) for group in self._groups)
            self._sizes.append([batch.first_row, *totals])
            self._hold(batch._replace(columns=waiting))

    def flush(self) -> None:
        """Called by every rank after its last batch."""
        if self._groups:
            mine = np.array(self._sizes, np.int64).reshape(-1, 1 + len(self._groups))
            sizes = np.concatenate(self._team.allgather(mine))
            first_rows, *totals = sizes[np.argsort(sizes[:, 0])].T
            starts = dict(zip(self._groups, map(offsets_of, totals), strict=True))
            self._target.reserve(self._schema.ragged({g: int(s[-1]) for g, s in starts.items()}))
            with self._team.together():
                for group in self._groups if self._team.rank == 0 else ():
                    self._target.write(f"{group}/offsets", 0, np.zeros(1, np.int64))
                for batch in self._waiting():
                    place = np.searchsorted(first_rows, batch.first_row)
                    for group in self._groups:
                        self._write_lists(batch, group, int(starts[group][place]))
        self._target.flush()

    def _write_lists(self, batch: Batch, group: str, start: int) -> None:
        ends = start + offsets_of(batch.columns[f"{group}/lengths"])[1:]
        self._target.write(f"{group}/offsets", self._groups[group] * batch.first_row + 1, ends)
        for name in RAGGED[group]:
            self._target.write(f"{group}/{name}", start, batch.columns[f"{group}/{name}"])

    def _hold(self, batch: Batch) -> None:
        self._held.append(batch)
        self._held_bytes += batch.nbytes
        folder = self._target.scratch_folder
        if self._held_bytes > SPOOL_IN_MEMORY and folder is not None:
            from tempfile import TemporaryFile

            with writing(folder), self._team.meter.timing("io"):
                if self._spool is None:
                    self._spool = TemporaryFile(dir=folder)  # noqa: SIM115
                    self._cleanup.callback(self._drop_spool)
                content = pickle.dumps(self._held, pickle.HIGHEST_PROTOCOL)
                self._spool.write(content)
                self._spool.flush()
            self._spooled.append((len(content), crc32(content)))
            self._held, self._held_bytes = [], 0

    def _waiting(self) -> Iterator[Batch]:
        yield from self._held
        if self._spool is not None:
            self._spool.seek(0)
            for length, crc in self._spooled:
                if crc32(content := self._spool.read(length)) != crc:
                    raise RunError(
                        f"{self._target.scratch_folder}: the file system lost or changed paths "
                        f"that {self._team.whereabouts} had set aside; write to another one"
                    )
                yield from pickle.loads(content)

    def _drop_spool(self) -> None:
        with suppress(OSError):  # on a full disk, closing tries the failed write again
            if self._spool is not None:
                self._spool.close()
