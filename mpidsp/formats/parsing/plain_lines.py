"""Lines of nothing but unsigned numbers, read from a file a piece at a time."""

import warnings
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from ... import limits
from ...arrays import Array
from .long_table import WIDEST, NotPlain, narrowed

PIECE = 2**18  # bytes
_BYTES_PER_ROW = 80  # at the peak of making the graph


def columns_of(file: BinaryIO, delimiter: str | None, line: int) -> list[Array]:
    """From where the file stands, which is at the start of `line`, to its end."""
    parts: list[list[Array]] = []
    types: list[Any] = []
    for piece in _pieces(file):
        lines = piece.decode("latin-1").split("\n")
        loaded = None
        if _is_plain(piece, delimiter):
            loaded = _loaded(lines, types, delimiter) if types else None
            if loaded is None:
                types = _types(lines, len(types) or len(lines[0].split(delimiter)), delimiter)
                loaded = _loaded(lines, types, delimiter)
        if loaded is None:
            raise NotPlain(f"lines {line} to {line + len(lines) - 1} are not all plain numbers")
        parts.append(list(map(narrowed, loaded)))
        line += len(lines)
        limits.check_memory(_BYTES_PER_ROW * line, f"its first {line:,} lines")
    if not parts:
        raise NotPlain("it ends in blank lines")
    return [np.concatenate(column) for column in zip(*parts, strict=True)]


def _pieces(file: BinaryIO) -> Iterator[bytes]:
    """Whole lines, without the last line feed and without blank lines at the file's end."""
    piece = b""
    while following := file.read(PIECE) + file.readline(PIECE):
        if len(following) == 2 * PIECE:
            raise NotPlain("a line is very long")
        if piece and following.strip(b"\r\n"):
            yield piece.removesuffix(b"\n")
            piece = b""
        piece += following.replace(b"\r\n", b"\n") if b"\r" in following else following
    if piece := piece.rstrip(b"\n"):
        yield piece


def _is_plain(piece: bytes, delimiter: str | None) -> bool:
    """Whether it has only numbers and gaps. 07 is not plain, since as a name it differs from 7."""
    gaps = (delimiter or " \t").encode() + b"\n"
    unsigned = piece.replace(b"e-", b"").replace(b"e+", b"") if b"e" in piece else piece
    if unsigned.translate(None, b"0123456789." + gaps):
        return False
    codes = np.frombuffer(b"\n" + unsigned, np.uint8)
    is_digit = codes - np.uint8(ord("0")) < 10
    is_gap = ~is_digit & (codes != ord("."))
    return not (is_gap[:-2] & (codes[1:-1] == ord("0")) & is_digit[2:]).any()


def _types(lines: list[str], width: int, delimiter: str | None) -> list[Any]:
    if not 2 <= width <= WIDEST:
        raise NotPlain(f"it does not have 2 to {WIDEST} columns")
    floats = [np.float64] * width
    trials = ([*floats[:column], np.int64, *floats[column + 1 :]] for column in range(width))
    return [np.int64 if _loaded(lines, trial, delimiter) else np.float64 for trial in trials]


def _loaded(lines: list[str], types: list[Any], delimiter: str | None) -> list[Array] | None:
    """The columns, if every line is a row of finite numbers of these types."""
    row = np.dtype([("", kind) for kind in types])
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # older NumPy only warns as it cuts 1.5 to 1
            rows = np.loadtxt(lines, row, comments=None, delimiter=delimiter, ndmin=1)
    except (ValueError, Warning):
        return None
    columns = [rows[name] for name in row.names or ()]
    is_regular = len(rows) == len(lines) and all(np.isfinite(c).all() for c in columns)
    return columns if is_regular else None
