"""A file that appears whole or not at all: written under a temporary name, then renamed."""

from __future__ import annotations

import fcntl
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..errors import InputError, RunError

PathLike = str | os.PathLike[str]


def check_output(path: PathLike, *inputs: PathLike | None) -> None:
    """Refuse, before any work is done, an output that is an input or cannot be written."""
    for other in inputs:
        with suppress(OSError):
            if other is not None and os.path.samefile(path, other):
                raise InputError(f"{path}: the output is also an input; choose another name")
    if not os.path.basename(path) or (os.path.exists(path) and not os.path.isfile(path)):
        raise InputError(f"{path}: the output must be an ordinary file, not a folder or device")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise InputError(f"{path}: cannot be written: the file is read-only")
    try:
        descriptor, partial = _create_partial(os.path.realpath(path))
    except OSError as error:
        missing = isinstance(error, FileNotFoundError)
        cause = "its folder does not exist" if missing else error.strerror
        raise InputError(f"{path}: cannot be written: {cause}") from None
    os.unlink(partial)
    os.close(descriptor)


@contextmanager
def writing(path: PathLike) -> Iterator[None]:
    """Report a failed write, such as one to a full disk, as a RunError."""
    try:
        yield
    except OSError as error:
        raise RunError(f"{path}: writing failed: {error.strerror or error}") from None


@contextmanager
def replacing(path: PathLike) -> Iterator[str]:
    """Give the name of an empty file, which takes the place of `path` if no error occurs."""
    target = os.path.realpath(path)
    with writing(path):
        _remove_abandoned(target)
        descriptor, partial = _create_partial(target)
    try:
        yield partial
        with writing(path):
            os.fsync(descriptor)
            with suppress(FileNotFoundError, PermissionError):
                os.fchmod(descriptor, os.stat(target).st_mode & 0o777)
            os.replace(partial, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(partial)
        raise
    finally:
        os.close(descriptor)


def _prefix(target: str) -> tuple[str, str]:
    folder, name = os.path.split(target)
    return folder, f".{name[:50]}."


def _create_partial(target: str) -> tuple[int, str]:
    """The file is locked for as long as its writer lives."""
    folder, prefix = _prefix(target)
    partial = os.path.join(folder, f"{prefix}{os.urandom(6).hex()}.partial")
    descriptor = os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
    with suppress(OSError):  # some cluster file systems have no locks
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    return descriptor, partial


def _remove_abandoned(target: str) -> None:
    """Free the space of partial files whose writers were killed."""
    folder, prefix = _prefix(target)
    pattern = re.compile(re.escape(prefix) + r"[0-9a-f]{12}\.partial")
    for name in filter(pattern.fullmatch, os.listdir(folder)):
        with suppress(OSError), open(os.path.join(folder, name), "r+b") as file:
            # An empty one may belong to a writer that is just about to lock it.
            if os.fstat(file.fileno()).st_size:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                os.unlink(file.name)
