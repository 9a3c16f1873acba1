"""Vertices for a file that only mentions them in its edges.

Integer ids are put in numerical order, and other names in order of first appearance.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from unicodedata import normalize

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .table import Table

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_AS_FLOAT = re.compile(r"-?[0-9]{1,15}(\.0+|\.[0-9]+[eE]\+[0-9]{1,2})")  # as numpy.savetxt writes
_SHORT = 2  # names of up to this length, such as a and A, are often meant to differ


def from_integers(ids: Array) -> tuple[Array, Array]:
    """Indices in the shape of `ids`, and the distinct ids in order."""
    if ids.size and ids.min() >= 0 and ids.max() < 8 * ids.size:
        used = np.zeros(int(ids.max()) + 1, bool)
        used[ids] = True
        return (np.cumsum(used, dtype=np.int32) - np.int32(1))[ids], np.flatnonzero(used)
    distinct, indices = np.unique(ids, return_inverse=True)
    return indices.reshape(ids.shape), distinct


def from_columns(
    table: Table, columns: Sequence[int], match_case: bool, warnings: list[str]
) -> tuple[Array, list[str]]:
    """The vertices in some columns: their indices side by side, and their names."""
    if (ids := table.integers(columns)) is not None:
        indices, distinct = from_integers(ids)
        return indices, list(map(str, distinct.tolist()))
    codes, words = table.coded(columns)
    for position, word in enumerate(words):
        if not word or "\n" in word:
            row, end = np.argwhere(codes == position)[0]
            fault = "runs over several lines; is a quote left open?" if word else "is empty"
            raise InputError(f"{table.place(row)}: the vertex in column {columns[end] + 1} {fault}")
    return from_words(codes, words, match_case, warnings)


def from_words(
    codes: Array, words: list[str], match_case: bool, warnings: list[str]
) -> tuple[Array, list[str]]:
    """As `from_columns`, where `codes` are positions in `words`."""
    words = [tidy(word) for word in words]
    if all(_INTEGER.fullmatch(word) or is_whole_float(word) for word in words):
        ids = [int(float(word)) if "." in word else int(word) for word in words]
        indices, distinct = from_integers(np.array(ids, np.int64))
        return indices[codes], list(map(str, distinct.tolist()))
    first_use = np.full(len(words), codes.size)
    first_use[codes.ravel()[::-1]] = np.arange(codes.size)[::-1]
    index: dict[str, int] = {}
    names: list[str] = []
    indices = np.empty(len(words), np.int32)
    for position in np.argsort(first_use).tolist():
        word = words[position]
        identity = word if match_case or len(word) <= _SHORT else word.casefold()
        indices[position] = vertex = index.setdefault(identity, len(names))
        if vertex == len(names):
            names.append(word)
    if not match_case:
        warnings += _case_warnings(words, [names[vertex] for vertex in indices.tolist()])
    return indices[codes], names


def tidy(word: str) -> str:
    """A name with single plain spaces and composed accents."""
    word = " ".join(word.split())
    return word if word.isascii() else normalize("NFC", word)


def canonical(word: str) -> str:
    """The name of the vertex that a word stands for."""
    return str(int(float(word))) if is_whole_float(word) else tidy(word)


def is_whole_float(word: str) -> bool:
    """Whether an id is an integer that passed through floating point, such as 7.0."""
    return bool(_AS_FLOAT.fullmatch(word)) and float(word).is_integer() and abs(float(word)) < 2**53


def _case_warnings(words: list[str], names: list[str]) -> list[str]:
    warnings = []
    merged = [(name, word) for word, name in zip(words, names, strict=True) if word != name]
    if merged:
        warnings.append(
            f"names that differ only in case are one vertex, such as {merged[0][0]!r} and "
            f"{merged[0][1]!r} ({len(merged):,} in all); --match-case keeps them apart"
        )
    short: dict[str, str] = {}
    for word in words:
        if len(word) <= _SHORT and (other := short.setdefault(word.casefold(), word)) != word:
            return [
                *warnings,
                f"{other!r} and {word!r} are two vertices; if they are one, spell them alike",
            ]
    return warnings
