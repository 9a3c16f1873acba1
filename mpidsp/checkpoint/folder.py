"""The files in a checkpoint folder (docs/checkpoints.md). Each appears whole or not at all."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import h5py
import numpy as np

from ..arrays import Array, spans
from ..errors import InputError
from ..results.schema import Batch
from ..storage import checksums
from ..storage.atomic import check_output, replacing, writing
from ..storage.reading import Unreadable, checked_dataset, open_hdf5, reading
from ..storage.staged import StagedFile
from . import INDEX
from .journal import Piece

FORMAT = "mpidsp-checkpoint"
VERSION = 1

_DATA = re.compile(r"(rows|state)-[0-9a-f]{12}-\d+\.h5")
_PARTIAL = re.compile(r"\.(probe|checkpoint\.json|(rows|state)-[0-9a-f]{12}-\d+\.h5)\.\w+\.partial")
_ROWS_AT_ONCE = 256


class Folder:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.fspath(path)

    def read_index(self) -> dict[str, Any] | None:
        """None if there is no checkpoint yet. Makes sure that one can be written."""
        try:
            os.makedirs(self.path, exist_ok=True)
        except OSError as error:
            raise InputError(f"{self.path}: cannot hold checkpoints: {error.strerror}") from None
        path = self._join(INDEX)
        check_output(path)
        if not os.path.exists(path):
            return None
        with reading(path), open(path, "rb") as file:
            index = dict(json.load(file))
            if index["format"] != FORMAT:
                raise InputError(f"{path}: this is not a checkpoint of mpidsp; use another folder")
            if index["version"] != VERSION:
                raise InputError(
                    f"{path}: the checkpoint has version {index['version']}, but this mpidsp reads "
                    f"version {VERSION}; upgrade mpidsp"
                )
            return {"job": dict(index["job"]), "state": _checked_state(index["state"])}

    def saved_job(self) -> dict[str, Any]:
        """Changes nothing. Empty if no index can be read, for which `read_index` has the reason."""
        if not os.path.isfile(self._join(INDEX)):
            return {}
        try:
            with open(self._join(INDEX), "rb") as file:
                return dict(json.load(file)["job"])
        except (OSError, ValueError, TypeError, KeyError, RecursionError):
            return {}

    def write_index(self, job: dict[str, Any], state: dict[str, Any]) -> None:
        """Commit, and then delete the state that the index no longer names."""
        path = self._join(INDEX)
        with replacing(path) as partial, writing(path), open(partial, "w") as file:
            json.dump({"format": FORMAT, "version": VERSION, "job": job, "state": state}, file)
        kept = {name for entry in state.values() for name in entry["files"]}
        self._remove([name for name in self.names("state") if name not in kept])

    def names(self, kind: str) -> list[str]:
        matches = map(_DATA.fullmatch, sorted(os.listdir(self.path)))
        return [match[0] for match in matches if match and match[1] == kind]

    def remove_partial(self) -> None:
        self._remove(list(filter(_PARTIAL.fullmatch, os.listdir(self.path))))

    def clear(self) -> None:
        """Delete our own files only. Data without an index is never read."""
        self._remove([INDEX, *self.names("rows"), *self.names("state")])

    def write_piece(self, name: str, piece: Piece) -> None:
        with StagedFile(self._join(name)) as out:
            for dataset in ("rows", "columns", "values"):
                out.store(dataset, getattr(piece, dataset))
            out.record_checksums()

    def read_piece(self, name: str, piece: Piece) -> int:
        """Copy into `piece` whatever part of it the file holds. Returns how many entries."""
        with self._open(name) as file:
            (rows, stored_rows), (columns, stored_columns) = (
                np.intersect1d(wanted, self._dataset(file, axis)[:], True, True)[1:]
                for wanted, axis in ((piece.rows, "rows"), (piece.columns, "columns"))
            )
            values = self._dataset(file, "values")
            for part in spans(0, len(rows) if len(columns) else 0, _ROWS_AT_ONCE):
                slab = values[stored_rows[part]].take(stored_columns, axis=1)
                piece.values[np.ix_(rows[part], columns)] = slab
        return len(rows) * len(columns)

    def write_batches(self, name: str, batches: list[Batch]) -> None:
        """Each column's parts stand end to end, and `lengths/` says how long they are."""
        with StagedFile(self._join(name)) as out:
            out.store("batches", np.array([(b.first_row, b.rows, b.first_tree) for b in batches]))
            for column in batches[0].columns:
                parts = [batch.columns[column] for batch in batches]
                out.store(f"lengths/{column}", np.array(list(map(len, parts))))
                out.store(f"columns/{column}", np.concatenate(parts))
            out.record_checksums()

    def check(self, name: str) -> None:
        """Raise unless the file holds what was written to it."""
        with self._open(name) as file:
            for dataset, crc in checksums.recorded(file.attrs).items():
                if checksums.of_dataset(self._dataset(file, dataset)) != crc:
                    raise InputError(f"{file.filename}: the checksum is wrong for /{dataset}")

    def read_ranges(self, name: str) -> list[tuple[int, int]]:
        with self._open(name) as file:
            return [
                (row, row + count) for row, count, _ in self._dataset(file, "batches")[:].tolist()
            ]

    def read_batches(self, name: str) -> list[Batch]:
        with self._open(name) as file:
            heads = self._dataset(file, "batches")[:].tolist()
            batches = [Batch(first_row, first_tree, {}) for first_row, _, first_tree in heads]
            for column in (f"{g}/{c}" for g in file["columns"] for c in file["columns"][g]):
                ends: Array = np.cumsum(self._dataset(file, f"lengths/{column}")[:])
                parts = np.split(self._dataset(file, f"columns/{column}")[:], ends[:-1])
                for batch, part in zip(batches, parts, strict=True):
                    batch.columns[column] = part
        return batches

    def damaged(self, cause: str) -> InputError:
        return InputError(
            f"{self.path}: the checkpoint is damaged: {cause}; delete it to start again"
        )

    @contextmanager
    def _open(self, name: str) -> Iterator[h5py.File]:
        try:
            with open_hdf5(self._join(name)) as file, reading(file.filename):
                yield file
        except Unreadable:
            raise
        except InputError as error:
            raise self.damaged(str(error)) from None

    def _dataset(self, file: h5py.File, name: str) -> h5py.Dataset:
        dataset = checked_dataset(file, name)
        if dataset is None:
            raise InputError(f"{file.filename}: /{name} is missing")
        return dataset

    def _join(self, name: str) -> str:
        return os.path.join(self.path, name)

    def _remove(self, names: list[str]) -> None:
        for name in names:
            with suppress(OSError):
                os.unlink(self._join(name))


def _checked_state(state: Any) -> dict[str, Any]:
    for entry in dict(state).values():
        int(entry["step"]), np.dtype(entry["dtype"])
        if not all(_DATA.fullmatch(name) and len(box) == 4 for name, box in entry["files"].items()):
            raise ValueError("it names a file that is no part of a checkpoint")
    return dict(state)
