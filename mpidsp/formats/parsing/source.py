"""An input file's bytes and text: the one place that opens, decompresses and decodes."""

import io
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from importlib import import_module
from typing import BinaryIO

from ... import limits
from ...errors import InputError
from ...storage.atomic import PathLike
from ...storage.checksums import stamp

_HEAD = 2**13
_LONG_WORD = re.compile(r"(\S{200})\S+")
_COMPRESSED = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ\x00": "lzma"}


@contextmanager
def about(path: PathLike) -> Iterator[None]:
    """Put the file's path before the message of any failure to read it."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    file = os.fspath(path)
    try:
        yield
    except InputError as error:
        if error.file == file:
            raise
        cause, place = (str(error), "") if error.file else (error.cause, error.place)
        raise InputError(_LONG_WORD.sub(r"\1...", cause), place, file) from None
    except FileNotFoundError:
        raise InputError("no such file", file=file) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", file=file) from None
    except MemoryError:
        raise InputError("there is not enough memory to read it", file=file) from None


class Source:
    """A file, or a pipe. One that is not `is_plain` is read whole at once."""

    def __init__(
        self, path: PathLike, encoding: str | None = None, in_pieces: bool = False
    ) -> None:
        self.path = os.fspath(path)
        self.encoding = encoding
        self.warnings: list[str] = []
        if os.path.isdir(path):
            raise InputError("this is a folder; name the file in it that lists the links")
        with open(path, "rb") as file:
            self._head = file.read(_HEAD)
            is_regular = stat.S_ISREG(os.fstat(file.fileno()).st_mode)
            self.stamp = stamp(file.fileno()) if is_regular else None
            self._piped = None if is_regular else self._head + _read(file, limits.TEXT_BYTES)
        self._compression = next(
            (module for magic, module in _COMPRESSED.items() if re.match(magic, self._head)), None
        )
        self.is_plain = is_regular and self._compression is None
        self.in_pieces = in_pieces and self.is_plain
        """Whether a long list of edges may stay in the file."""

    @property
    def suffix(self) -> str:
        """The name's ending in lower case, without that of the compression."""
        return os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", self.path.lower()))[1]

    @property
    def head(self) -> bytes:
        """The first few thousand bytes of the content."""
        return self._head if self.is_plain else self.content[:_HEAD]

    @cached_property
    def content(self) -> bytes:
        """All bytes, decompressed."""
        stored = self._piped
        if stored is None:
            _check_size(os.path.getsize(self.path))
            with open(self.path, "rb") as file:
                stored = file.read()
        content = stored if self._compression is None else _expand(stored, self._compression)
        _check_size(len(content))
        return content

    @cached_property
    def text(self) -> str:
        """The content, decoded, with every line ending in a line feed."""
        from .encodings import decode

        text, warnings = decode(self.content, self.encoding)
        del self.content
        self.warnings += warnings
        if not text or text.isspace():
            raise InputError("the file is empty")
        return text


def _check_size(size: int) -> None:
    if size > limits.TEXT_BYTES:
        raise InputError(
            f"the content is larger than {limits.TEXT_BYTES / 2**30:g} GiB, the limit for text and "
            "compressed files; store the graph as plain HDF5"
        )
    limits.check_memory(4 * size, "parsing it")


def _read(file: BinaryIO, limit: int) -> bytes:
    """Read to the end, or to just past the limit."""
    content = io.BytesIO()
    while content.tell() <= limit and (block := file.read(2**22)):
        content.write(block)
    return content.getvalue()


def _expand(stored: bytes, compression: str) -> bytes:
    import lzma
    import zlib

    limit = limits.expanded(len(stored))
    try:
        with import_module(compression).open(io.BytesIO(stored)) as file:
            content = _read(file, min(limit, limits.TEXT_BYTES))
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the compressed data is damaged or cut short ({error})") from None
    if len(content) > limit:
        raise InputError(
            f"it expands to more than {limits.EXPANSION} times its size, which is the limit; "
            "if it is a real graph, decompress it first"
        )
    return content
