"""Saves a job at intervals and on request, so that any number of ranks can take it up again.

Finished rows are files that each rank adds at its own pace. The engines' state is saved by all
ranks at once, under new names, and counts only when rank 0 has replaced the index. So a kill or a
full disk at any moment leaves the previous checkpoint whole.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from time import monotonic
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError, Stopped, flag, option
from ..parallel.agreement import require_shared
from ..parallel.team import Team
from ..results.schema import Batch
from ..storage.atomic import PathLike
from ..storage.partial import partial_file
from . import TWINS, signals
from .folder import Folder
from .journal import Journal, Piece, Progress

_UNSAVED_ROWS = 2**25  # bytes


class Checkpoint(Journal):
    def __init__(self, team: Team, progress: Progress | None, path: PathLike, every: float) -> None:
        super().__init__(team, progress)
        self._folder, self._interval = Folder(path), every

    def resume(self, inputs: Mapping[str, object], options: Mapping[str, object]) -> bool:
        team = self.team
        team.meter.start("checkpoint")
        self._job = {**inputs, **{flag(name): value for name, value in options.items()}}
        words = {flag(name): option(name) for name in options}
        resumed, self._state, row_files = team.on_root(lambda: self._open(words))
        self._require_shared()
        self._row_files = row_files[team.rank :: team.size]
        state_files = [name for entry in self._state.values() for name in entry["files"]]
        with team.together():
            for name in *self._row_files, *state_files[team.rank :: team.size]:
                self._folder.check(name)
            mine = [(*r, name) for name in self._row_files for r in self._folder.read_ranges(name)]
        kept = _disjoint(batch for part in team.allgather(mine) for batch in part)
        self.done, self._kept = [(start, stop) for start, stop, _ in kept], set(kept)
        self._unsaved_state: dict[str, Piece] = {}
        self._unsaved_rows: list[Batch] = []
        self._unsaved_bytes = 0
        self._rows_saved = self._state_saved = monotonic()
        return resumed

    def earlier_batches(self) -> Iterator[Batch]:
        for name in self._row_files:
            for batch in self._folder.read_batches(name):
                if (batch.first_row, batch.first_row + batch.rows, name) in self._kept:
                    yield batch

    def add(self, batch: Batch) -> None:
        self._unsaved_rows.append(batch)
        self._unsaved_bytes += batch.nbytes
        if self._unsaved_bytes > _UNSAVED_ROWS or monotonic() >= self._rows_saved + self._interval:
            with self.team.meter.interlude("checkpoint"):
                self._save_rows()

    def tick(self, activity: str, fraction: float) -> None:
        super().tick(activity, fraction)
        is_due = monotonic() >= self._state_saved + self._interval
        stop, save = self.team.any(self.stop_requested(), is_due)
        if stop:
            self._stop()
        if save:
            self._save()

    def stop_requested(self) -> bool:
        return signals.stop_requested()

    def stop_if(self, wanted: bool) -> None:
        if self.team.any(wanted)[0]:
            self._stop()

    def _stop(self) -> None:
        self._save()
        raise Stopped(f"stopped on request and saved in {self._folder.path}; run again to resume")

    def note(self, name: str, piece: Piece) -> None:
        self._unsaved_state[name] = piece

    def recall(self, name: str, rows: Array, columns: Array) -> Piece | None:
        if name not in self._state:
            return None
        entry, meter = self._state[name], self.team.meter
        with meter.interlude("checkpoint"), self.team.together(), meter.timing("io"):
            values = np.empty((len(rows), len(columns)), entry["dtype"])
            piece = Piece(entry["step"], rows, columns, values)
            files = [file for file, box in entry["files"].items() if _overlaps(box, piece)]
            if sum(self._folder.read_piece(file, piece) for file in files) != values.size:
                raise self._folder.damaged(f"part of {name!r} is missing")
        return piece

    def forget(self, name: str) -> None:
        for entries in (self._state, self._unsaved_state):
            for key in [key for key in entries if f"{key}/".startswith(f"{name}/")]:
                del entries[key]

    def discard(self) -> None:
        self.team.on_root(self._folder.clear)

    def _open(self, words: dict[str, str]) -> tuple[bool, dict[str, Any], list[str]]:
        folder = self._folder
        index = folder.read_index()
        if index is not None and self._may_use_a_link_twice(index["job"]):
            index = None
        if index is None:
            folder.clear()
            folder.write_index(self._job, {})
        elif (job := {TWINS: self._job[TWINS]} | index["job"]) != self._job:
            names = (name for name in self._job | job if job.get(name) != self._job.get(name))
            different = (words.get(name, name) for name in names)
            raise InputError(
                f"{folder.path}: the checkpoint is of another job, which differs in: "
                f"{', '.join(different)}; repeat that job's command, or use another folder"
            )
        folder.remove_partial()
        return index is not None, index["state"] if index else {}, folder.names("rows")

    def _may_use_a_link_twice(self, saved: dict[str, Any]) -> bool:
        """Whether it is this job, as mpidsp 0.2 saved it, and of a kind that it could get wrong."""
        is_ours = TWINS not in saved and saved | {TWINS: self._job[TWINS]} == self._job
        needs_twins = flag("srlg") in saved or flag("existing") in saved
        return is_ours and self._job[TWINS] != 0 and needs_twins

    def _require_shared(self) -> None:
        """In folders of their own, nodes would save what no later run could find."""
        probe = partial_file(os.path.join(os.path.abspath(self._folder.path), "probe"))
        with ExitStack() as stack:
            made = self.team.on_root(lambda: stack.enter_context(probe))
            require_shared(self.team, made, self._folder.path)

    def _save(self) -> None:
        team = self.team
        with team.meter.interlude("checkpoint"):
            with team.together():
                self._save_rows()
            for name, piece in self._unsaved_state.items():
                file = self._new_name("state") if piece.values.size else None
                with team.together(), team.meter.timing("io"):
                    if file:
                        self._folder.write_piece(file, piece)
                files = dict(filter(None, team.allgather((file, _box(piece)) if file else None)))
                dtype = piece.values.dtype.name
                self._state[name] = {"step": piece.step, "dtype": dtype, "files": files}
            team.on_root(lambda: self._folder.write_index(self._job, self._state))
        self._unsaved_state.clear()
        self._state_saved = monotonic()

    def _save_rows(self) -> None:
        if self._unsaved_rows:
            with self.team.meter.timing("io"):
                self._folder.write_batches(self._new_name("rows"), self._unsaved_rows)
        self._unsaved_rows, self._unsaved_bytes, self._rows_saved = [], 0, monotonic()

    def _new_name(self, kind: str) -> str:
        return f"{kind}-{os.urandom(6).hex()}-{self.team.rank}.h5"


def _disjoint(batches: Iterable[tuple[int, int, str]]) -> list[tuple[int, int, str]]:
    """A node that was cut off may go on saving rows which the next run then solves again."""
    kept: list[tuple[int, int, str]] = []
    for batch in sorted(batches):
        if not kept or batch[0] >= kept[-1][1]:
            kept.append(batch)
    return kept


def _box(piece: Piece) -> list[int]:
    """The first and last row and column, so that a rank opens only the files that it needs."""
    return [int(indices[end]) for indices in (piece.rows, piece.columns) for end in (0, -1)]


def _overlaps(box: list[int], piece: Piece) -> bool:
    if not piece.values.size:
        return False
    top, bottom, left, right = _box(piece)
    return box[0] <= bottom and top <= box[1] and box[2] <= right and left <= box[3]
