"""Writing an HDF5 file from any number of processes, without the HDF5 library touching the disk.

h5py's wheels have no parallel driver, and the library can crash when the disk is full. So it lays
the file out in memory, with room reserved for each large dataset, and the bytes reach the disk by
plain positioned writes, which any process can make and whose errors are ordinary exceptions.
"""

from __future__ import annotations

import io
import math
import os
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

import h5py
import numpy as np
from numpy.typing import DTypeLike

from ..arrays import Array
from .atomic import PathLike, check_output, replacing, writing
from .write_back import WriteBack

__all__ = ["Extent", "RawWriter", "StagedFile", "check_output"]

WRITE_LIMIT = 2**30  # bytes in one system call; Linux and macOS both stop short of 2 GiB
_PADDING = 2**24  # bytes that strings of one length may waste, beyond three times the text


class Extent(NamedTuple):
    """Where a contiguous dataset lies in its file."""

    offset: int
    shape: tuple[int, ...]
    dtype: np.dtype


class RawWriter:
    """Fills extents of the partial file that stands in for `path`."""

    def __init__(self, partial: str, path: PathLike) -> None:
        self.path = path
        with writing(path):
            # Write-only, so that an NFS client sends just our bytes of a page that ranks share.
            self._descriptor = os.open(partial, os.O_WRONLY)
        self._write_back = WriteBack(self._descriptor)

    def write(self, extent: Extent, first_row: int, values: Array) -> None:
        """Store `values` from `first_row` on, cast to the extent's type."""
        rows = np.ascontiguousarray(values, extent.dtype)
        if rows.shape[1:] != extent.shape[1:] or first_row + len(rows) > extent.shape[0]:
            raise ValueError(f"shape {rows.shape} at row {first_row} is outside {extent.shape}")
        row_bytes = math.prod(extent.shape[1:]) * extent.dtype.itemsize
        self.write_bytes(extent.offset + first_row * row_bytes, rows.reshape(-1).view("u1").data)

    def write_bytes(self, offset: int, content: bytes | memoryview) -> None:
        view, done = memoryview(content), 0
        with writing(self.path):
            while done < len(view):
                done += os.pwrite(self._descriptor, view[done : done + WRITE_LIMIT], offset + done)
        self._write_back.wrote(done)

    def set_size(self, size: int) -> None:
        with writing(self.path):
            os.ftruncate(self._descriptor, size)

    def close(self) -> None:
        """On a network file system, this is when the bytes leave the node and errors show."""
        with writing(self.path):
            try:
                self._write_back.finish()
            finally:
                os.close(self._descriptor)


class StagedFile:
    """A new HDF5 file, as a context manager. It appears under its name on a clean exit.

    Attributes and small datasets go through `h5`. Large datasets are reserved and then written,
    by this process or through a `RawWriter` on `partial` in another.
    """

    def __init__(self, path: PathLike) -> None:
        self.path = path

    def __enter__(self) -> StagedFile:
        with ExitStack() as stack:
            self.partial = stack.enter_context(replacing(self.path))
            self._raw = RawWriter(self.partial, self.path)
            stack.callback(self._raw.close)
            self._image = _SparseImage()
            stack.push(self._store_image)
            self.h5 = stack.enter_context(h5py.File(self._image, "w"))
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *error: Any) -> None:
        self._cleanup.__exit__(*error)

    def reserve(self, name: str, shape: tuple[int, ...], dtype: DTypeLike) -> Extent:
        """Create a dataset whose every row the caller will write."""
        properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        properties.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
        dataset = self.h5.create_dataset(name, shape, dtype, dcpl=properties, fill_time="never")
        return Extent(dataset.id.get_offset() or 0, shape, np.dtype(dtype))

    def write(self, extent: Extent, first_row: int, values: Array) -> None:
        """Store some rows of a reserved dataset."""
        self._raw.write(extent, first_row, values)

    def store(self, name: str, values: Array) -> None:
        """Create a dataset and write all of it. An array of objects holds text."""
        if values.dtype == object:
            self.store_text(name, values.tolist())
        else:
            self.write(self.reserve(name, values.shape, values.dtype), 0, values)

    def store_text(self, name: str, words: Sequence[str]) -> None:
        """Strings of one length are several times quicker, unless a few are very long."""
        encoded = [word.encode(errors="replace").replace(b"\0", b"?") for word in words]
        longest = max(1, max(map(len, encoded), default=0))
        if longest * len(encoded) <= 4 * sum(map(len, encoded)) + _PADDING:
            self.store(name, np.array(encoded, h5py.string_dtype(length=longest)))
        else:
            self.h5.create_dataset(name, data=encoded, dtype=h5py.string_dtype())

    def _store_image(self, error_type: object, *_: object) -> None:
        if error_type is None:
            for offset, content in self._image.writes:
                self._raw.write_bytes(offset, content)
            self._raw.set_size(self._image.size)


class _SparseImage(io.RawIOBase):
    """A file in memory that holds only what was written to it."""

    def __init__(self) -> None:
        self.writes: list[tuple[int, bytes]] = []
        self.size = 0
        self._position = 0

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self.size)[whence]
        return self._position

    def truncate(self, size: int | None = None) -> int:
        self.size = self._position if size is None else size
        return self.size

    def write(self, buffer: Any) -> int:
        content = bytes(buffer)
        self.writes.append((self._position, content))
        self._position += len(content)
        self.size = max(self.size, self._position)
        return len(content)

    def readinto(self, buffer: Any) -> int:
        start, wanted = self._position, len(buffer)
        found = bytearray(wanted)
        for offset, content in self.writes:
            low, high = max(offset, start), min(offset + len(content), start + wanted)
            if low < high:
                found[low - start : high - start] = content[low - offset : high - offset]
        memoryview(buffer).cast("B")[:] = found
        self._position += wanted
        return wanted
