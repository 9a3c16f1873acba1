"""Opening an HDF5 file that somebody else wrote.

Left to itself, the library follows links into other files, and reads data that was never written
as zeros, which in a graph are free edges. Both are refused here.
"""

import errno
import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

import h5py

from ..errors import InputError
from .atomic import PathLike

_SOFT_LINKS = 16  # followed for one name, as in the library
_CHUNK_CACHE = 2**26  # bytes; a dataset within this is decompressed once, however often it is read
_FILTERS = {  # common ones from the HDF Group's registry
    4: "SZIP",
    307: "BZip2",
    32001: "Blosc",
    32004: "LZ4",
    32008: "Bitshuffle",
    32013: "ZFP",
    32015: "Zstandard",
    32026: "Blosc2",
}


class Unreadable(InputError):
    """The file may well be sound. The cause is the system, a lock or a missing filter."""


def open_hdf5(path: PathLike, image: BinaryIO | None = None, advice: str = "") -> h5py.File:
    """Open a file for reading, or its `image` in memory. A read takes only the bytes asked for.

    `advice` ends the message about a file of another kind.
    """
    try:
        if image is not None:
            return h5py.File(image, "r")
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError("this is a folder or device, not an HDF5 file", file=os.fspath(path))
        return h5py.File(_open_unbuffered(os.fsencode(path)))
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, OverflowError) as error:
        _refuse_system_error(path, error)
        raise InputError(_why_not_opened(error, advice), file=os.fspath(path)) from None


@contextmanager
def reading(path: PathLike, place: str = "") -> Iterator[None]:
    """Report whatever h5py raises on damaged content, or a failing disk, as an InputError."""
    try:
        yield
    except InputError:
        raise
    except (OSError, RuntimeError, KeyError, ValueError, TypeError, OverflowError) as error:
        _refuse_system_error(path, error)
        cause = f"{place or 'the file'} is damaged or cannot be read ({error})"
        raise InputError(cause, file=os.fspath(path)) from None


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
        if missing := _missing_filter(dataset):
            raise Unreadable(
                f"/{name.lstrip('/')} needs the HDF5 filter {missing}, which is "
                "not installed; `pip install hdf5plugin` adds the common ones, or set "
                "HDF5_PLUGIN_PATH, or save the data with gzip",
                file=file.filename,
            )
    return dataset


def _fault(file: h5py.File, name: str, cause: str) -> InputError:
    return InputError(f"/{name.lstrip('/')} {cause}", file=file.filename)


def _is_written(dataset: h5py.Dataset) -> bool:
    if dataset.chunks is None:
        needed = math.prod(dataset.shape) * dataset.id.get_type().get_size()
        return bool(dataset.id.get_storage_size() >= needed)
    along = (-(-size // chunk) for size, chunk in zip(dataset.shape, dataset.chunks, strict=True))
    return bool(dataset.id.get_num_chunks() >= math.prod(along))


def _missing_filter(dataset: h5py.Dataset) -> str | None:
    """The number and name of a filter that some chunk went through, and that we cannot undo."""
    pipeline = dataset.id.get_create_plist()
    for position in range(pipeline.get_nfilters()):
        number, _, _, stored_name = pipeline.get_filter(position)
        if not h5py.h5z.filter_avail(number):
            with suppress(ImportError):
                import hdf5plugin  # noqa: F401 (importing it registers its filters)
        if not h5py.h5z.filter_avail(number) and _is_applied(dataset, position):
            name = _FILTERS.get(number) or stored_name.decode(errors="replace").split(";")[0]
            return f"{number} ({name})" if name and name.isprintable() else str(number)
    return None


def _is_applied(dataset: h5py.Dataset, position: int) -> bool:
    """A writer that lacks an optional filter skips it, and says so in each chunk's mask."""
    return bool(dataset.id.chunk_iter(lambda chunk: not chunk.filter_mask >> position & 1 or None))


def _open_unbuffered(name: bytes, locking: bool = True) -> h5py.h5f.FileID:
    """Locked against writers, if the file system has locks.

    The library forgives only ENOSYS from `flock`. It also wants every opening of a file in one
    process to agree about locking, so a file that is open without a lock is opened so again.
    """
    access = h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    access.set_sieve_buf_size(0)
    access.set_cache(0, 10007, _CHUNK_CACHE, 0.75)
    access.set_file_locking(locking, ignore_when_disabled=locking)
    try:
        return h5py.h5f.open(name, h5py.h5f.ACC_RDONLY, access)
    except OSError as error:
        if locking and (_has_no_locks(error) or "locking flag values don't match" in str(error)):
            return _open_unbuffered(name, locking=False)
        raise


def _errno(error: Exception) -> int | None:
    """h5py raises some system errors as KeyError or RuntimeError, with the number in the text."""
    quoted = re.search(r"errno = (\d+), error message", str(error))
    return int(quoted[1]) if quoted else getattr(error, "errno", None)


def _has_no_locks(error: Exception) -> bool:
    return "unable to lock file" in str(error) and _errno(error) != errno.EAGAIN


def _refuse_system_error(path: PathLike, error: Exception) -> None:
    code = _errno(error)
    if code == errno.EAGAIN or "already open for write" in str(error):
        cause = "another program is writing this file; close it there first"
    elif _has_no_locks(error):  # the variable overrides what a program asks for
        cause = "its file system has no locks; unset HDF5_USE_FILE_LOCKING, which demands them"
    elif code and code not in (errno.ENOENT, errno.EINVAL):  # EINVAL: a damaged address
        cause = f"cannot be read: {os.strerror(code)}"
    else:
        return
    raise Unreadable(cause, file=os.fspath(path)) from None


def _why_not_opened(error: Exception, advice: str) -> str:
    message = str(error)
    if _errno(error) == errno.ENOENT:
        return "no such file"
    if "signature not found" in message:
        return f"this is not an HDF5 file{advice}"
    if sizes := re.search(r"truncated file: eof = (\d+).*stored_eof = (\d+)", message):
        found, whole = map(int, sizes.groups())
        return f"the file is cut short ({found:,} of {whole:,} bytes); copy or write it again"
    return f"the file is damaged or cannot be read ({message})"
