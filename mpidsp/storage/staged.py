"""Writing an HDF5 file from any number of processes, without the HDF5 library touching the disk.

h5py's wheels have no parallel driver, and the library can crash when the disk is full. So it lays
the file out in memory, with room reserved for each large dataset, and the bytes reach the disk by
plain positioned writes, which any process can make and whose errors are ordinary exceptions.
"""

from __future__ import annotations

import io
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from typing import Any

import h5py
import numpy as np
from numpy.typing import DTypeLike

from ..arrays import Array
from ..errors import RunError
from . import checksums
from .atomic import PathLike, replacing
from .raw import Extent, RawWriter
from .read_back import read_back

_PADDING = 2**24  # bytes that strings of one length may waste, beyond three times the text
_LARGEST_PAGE = 2**16


class StagedFile:
    """A new HDF5 file, as a context manager. On a clean exit it is read back, and gets its name.

    Attributes and small datasets go through `h5`. Large datasets are reserved and then written,
    by this process or through a `RawWriter` on `partial` in another.
    """

    def __init__(self, path: PathLike) -> None:
        self.path = path
        self._extents: list[Extent] = []

    def __enter__(self) -> StagedFile:
        with ExitStack() as stack:
            self.partial = stack.enter_context(replacing(self.path))
            self._raw = RawWriter(self.partial, self.path)
            stack.callback(abandon, self._raw)
            self._image: _SparseImage | None = _SparseImage()
            stack.push(self._finish)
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
        self._extents.append(Extent(name, dataset.id.get_offset() or 0, shape, np.dtype(dtype)))
        return self._extents[-1]

    def make_room(self) -> None:
        """Call this after reserving, and before other nodes open the file to write in it.

        An NFS client takes a page at or beyond the end of the file, as it knew that end on opening,
        to hold zeros. It then sends the whole page, and so erases what other nodes wrote there.
        """
        self._raw.set_size(max(extent.end for extent in self._extents) + _LARGEST_PAGE)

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
        encoded = "\0".join(words).encode(errors="replace").split(b"\0")
        if len(encoded) != len(words):  # a word holds a zero, or there are no words
            encoded = [word.encode(errors="replace").replace(b"\0", b"?") for word in words]
        longest = max(1, max(map(len, encoded), default=0))
        if longest * len(encoded) <= 4 * sum(map(len, encoded)) + _PADDING:
            self.store(name, np.array(encoded, h5py.string_dtype(length=longest)))
        else:
            self.h5.create_dataset(name, data=encoded, dtype=h5py.string_dtype())

    def record_checksums(self, *others: Mapping[str, int], kept: Mapping[str, int] = {}) -> None:
        """After the last write, with the `terms` of other writers. A copy has its original's."""
        found = checksums.merge([self._raw.terms, *others]) | dict(kept)
        self.h5.attrs[checksums.ATTRIBUTE] = json.dumps(found, sort_keys=True)

    def seal(self) -> None:
        """Write the last bytes. Other writers' bytes are to be read back after this."""
        image, self._image = self._image, None
        if image is not None:
            self.h5.close()
            for offset, content in image.runs():
                self._raw.write_bytes(offset, content)
            self._raw.set_size(image.size)
            self._raw.close()

    def _finish(self, error_type: object, *_: object) -> None:
        if error_type is None:
            self.seal()
            read_back(self.partial, self.path, self._raw.written)


def abandon(writer: RawWriter) -> None:
    """Close a writer, if an error has left it open. That error says more than any other."""
    with suppress(RunError):
        writer.close(sync=False)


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

    def runs(self) -> Iterator[tuple[int, bytearray]]:
        """The final content of each stretch that was written, some of it more than once."""
        stretches: list[list[int]] = []
        for start, stop in sorted((at, at + len(content)) for at, content in self.writes):
            if stretches and start <= stretches[-1][1]:
                stretches[-1][1] = max(stretches[-1][1], stop)
            else:
                stretches.append([start, stop])
        for start, stop in stretches:
            self.seek(start)
            self.readinto(content := bytearray(stop - start))
            yield start, content
