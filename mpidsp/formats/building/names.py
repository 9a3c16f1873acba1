"""Vertices for a file that only mentions them in its edges.

Integer ids are put in numerical order, and other names in order of first appearance.
"""

import re
from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ..parsing.numerals import INTEGER
from ..parsing.table import BadRow, Table, shown_row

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
        is_missing = not word or word in table.errors
        if is_missing or ("\n" in word and table.mark):
            row, end = np.argwhere(codes == position)[0].tolist()
            number, fields = table.row(row)
            vertex, place = f"the vertex in column {columns[end] + 1}", table.at(number)
            if not is_missing:
                raise InputError(f"{vertex} runs over several lines; is a quote left open?", place)
            raise BadRow(
                f"{vertex} is {'unreadable' if word else 'empty'}: {shown_row(fields)}", place
            )
    return from_words(codes, words, match_case, warnings)


def from_words(
    codes: Array, words: list[str], match_case: bool, warnings: list[str]
) -> tuple[Array, list[str]]:
    """As `from_columns`, where `codes` are positions in `words`."""
    if re.search(r"\s", "".join(words)):
        words = list(map(tidy, words))
    if all(INTEGER.fullmatch(word) or is_whole_float(word) for word in words):
        ids = [int(float(word)) if "." in word else int(word) for word in words]
        indices, distinct = from_integers(np.array(ids, np.int64))
        return indices[codes], list(map(str, distinct.tolist()))
    first_use = np.full(len(words), codes.size)
    np.minimum.at(first_use, codes.ravel(), np.arange(codes.size))
    index: dict[str, int] = {}
    names: list[str] = []
    indices = np.empty(len(words), np.int32)
    for position in np.argsort(first_use).tolist():
        word = words[position]
        identity = word if match_case or len(word) <= _SHORT else word.casefold()
        indices[position] = vertex = index.setdefault(identity, len(names))
        if vertex == len(names):
            names.append(word)
    if not match_case and len(names) < len(words):
        warnings += _merged_warning(words, [names[vertex] for vertex in indices.tolist()])
    if not match_case:
        warnings += _short_warning([name for name in names if len(name) <= _SHORT])
    return indices[codes], names


def tidy(word: str) -> str:
    """A name with single plain spaces."""
    return " ".join(word.split())


def canonical(word: str) -> str:
    """The name of the vertex that a word stands for."""
    return str(int(float(word))) if is_whole_float(word) else tidy(word)


def is_whole_float(word: str) -> bool:
    """Whether an id is an integer that passed through floating point, such as 7.0."""
    return bool(_AS_FLOAT.fullmatch(word)) and float(word).is_integer() and abs(float(word)) < 2**53


def _merged_warning(words: list[str], names: list[str]) -> list[str]:
    merged = [(name, word) for word, name in zip(words, names, strict=True) if word != name]
    if not merged:
        return []
    return [
        f"names that differ only in case are one vertex, such as {merged[0][0]!r} and "
        f"{merged[0][1]!r} ({len(merged):,} in all); {option('match_case', True)} keeps them apart"
    ]


def _short_warning(names: list[str]) -> list[str]:
    first: dict[str, str] = {}
    for name in names:
        if (other := first.setdefault(name.casefold(), name)) != name:
            alias = option("alias", f"site:{name}={other}")
            return [f"{other!r} and {name!r} are two vertices; if they are one, use {alias}"]
    return []
