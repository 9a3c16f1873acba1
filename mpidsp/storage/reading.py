"""Opening an HDF5 file that somebody else wrote.

Left to itself, the library follows links into other files, and reads data that was never written
as zeros, which in a graph are free edges. Both are refused here.
"""

from __future__ import annotations

import errno
import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

import h5py

from ..errors import InputError

PathLike = str | os.PathLike[str]

_SOFT_LINKS = 16  # followed for one name, as in the library
_CHUNK_CACHE = 2**26  # bytes; keeps a band of compressed chunks from being expanded per slab


def open_hdf5(path: PathLike, image: BinaryIO | None = None, advice: str = "") -> h5py.File:
    """Open a file for reading, or its `image` in memory. A read takes only the bytes asked for.

    `advice` ends the message about a file of another kind.
    """
    try:
        if image is not None:
            return h5py.File(image, "r")
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(f"{path}: this is a folder or device, not an HDF5 file")
        return h5py.File(_open_unbuffered(os.fsencode(path)))
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, OverflowError) as error:
        raise InputError(f"{path}: {_why_not_opened(error, advice)}") from None


@contextmanager
def reading(path: PathLike, place: str = "") -> Iterator[None]:
    """Report whatever h5py raises on damaged content, or a failing disk, as an InputError."""
    try:
        yield
    except InputError:
        raise
    except (OSError, RuntimeError, KeyError, ValueError, TypeError, OverflowError) as error:
        where = f"{path}: {place}" if place else f"{path}: the file"
        raise InputError(f"{where} is damaged or cannot be read ({error})") from None


def checked_object(file: h5py.File, name: str) -> h5py.Group | h5py.Dataset | None:
    """What has this name, if anything, reached without leaving the file."""
    pending, followed = name.split("/"), 0
    with reading(file.filename, name):
        here = file["/"]
        while pending:
            part = pending.pop(0)
            if part in ("", "."):
                continue
            link = here.get(part, getlink=True) if isinstance(here, h5py.Group) else None
            if link is None:
                if followed:
                    raise _fault(file, name, "is a link to nothing")
                return None
            if isinstance(link, h5py.HardLink):
                here = here[part]
                continue
            if not isinstance(link, h5py.SoftLink):
                raise _fault(file, name, "is a link to another file; copy the data into this one")
            followed += 1
            if followed > _SOFT_LINKS:
                raise _fault(file, name, "is a circle of links")
            pending[:0] = link.path.split("/")
            here = file["/"] if link.path.startswith("/") else here
    return here


def checked_dataset(file: h5py.File, name: str) -> h5py.Dataset | None:
    """The dataset of this name, if there is one. All of its data is stored in this file."""
    dataset = checked_object(file, name)
    if dataset is None:
        return None
    if not isinstance(dataset, h5py.Dataset):
        raise _fault(file, name, "must be a dataset, but is not")
    with reading(file.filename, name):
        if dataset.is_virtual or dataset.id.get_create_plist().get_external_count():
            raise _fault(file, name, "keeps its data in other files; copy the data into this one")
        if dataset.shape is None:
            raise _fault(file, name, "has no shape and no data")
        if not _is_written(dataset):
            raise _fault(
                file, name, "was created, but some or all of it was never written; write all of it"
            )
    return dataset


def _fault(file: h5py.File, name: str, cause: str) -> InputError:
    return InputError(f"{file.filename}: /{name.lstrip('/')} {cause}")


def _is_written(dataset: h5py.Dataset) -> bool:
    if dataset.chunks is None:
        needed = math.prod(dataset.shape) * dataset.id.get_type().get_size()
        return bool(dataset.id.get_storage_size() >= needed)
    along = (-(-size // chunk) for size, chunk in zip(dataset.shape, dataset.chunks, strict=True))
    return bool(dataset.id.get_num_chunks() >= math.prod(along))


def _open_unbuffered(name: bytes) -> h5py.h5f.FileID:
    access = h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    access.set_sieve_buf_size(0)
    access.set_cache(0, 10007, _CHUNK_CACHE, 0.75)
    access.set_file_locking(True, ignore_when_disabled=True)  # h5py's "best-effort"
    return h5py.h5f.open(name, h5py.h5f.ACC_RDONLY, access)


def _why_not_opened(error: Exception, advice: str) -> str:
    code, message = getattr(error, "errno", None), str(error)
    if code == errno.ENOENT:
        return "no such file"
    if code == errno.EAGAIN or "already open for write" in message:
        return "another program is writing this file; close it there first"
    if code:
        return f"cannot be read: {os.strerror(code)}"
    if "signature not found" in message:
        return f"this is not an HDF5 file{advice}"
    if sizes := re.search(r"truncated file: eof = (\d+).*stored_eof = (\d+)", message):
        found, whole = map(int, sizes.groups())
        return f"the file is cut short ({found:,} of {whole:,} bytes); copy or write it again"
    return f"the file is damaged or cannot be read ({message})"
