"""From records with free-form attributes to columns of text."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from itertools import chain
from numbers import Integral, Real
from typing import Any

import numpy as np

from ... import limits
from ..parsing import nested
from ..parsing.numerals import is_number

Record = Mapping[Any, Any]

_MOST_PATHS = 100  # an attribute with more maps ids to values, and stays one column


def words_of(
    records: Sequence[Record], holders: str, whole: Collection[str] = ()
) -> dict[str, Callable[[], list[str]]]:
    """Each attribute's text, by its name. Nested ones go by their paths, but for the `whole`."""
    names = dict.fromkeys(chain.from_iterable(records))
    limits.check_attributes(len(names), holders, len(records))
    inner = _inner(records, whole)
    words: dict[str, Callable[[], list[str]]] = {}
    sparse = _by_row(records) if len(names) > limits.ALWAYS_ATTRIBUTES else {}
    for name in names:
        if name not in inner:
            words[str(name)] = (
                partial(_spread, sparse[name], len(records))
                if sparse
                else partial(_words, records, name)
            )
        for title, cells in inner.get(name, {}).items():
            words.setdefault(title, partial(_spread, cells, len(records)))
    limits.check_attributes(len(words), holders, len(records))
    return words


def _by_row(records: Sequence[Record]) -> dict[Any, dict[int, Any]]:
    """Where there are many names, as with OpenStreetMap's tags, most records lack most of them."""
    cells: dict[Any, dict[int, Any]] = defaultdict(dict)
    for row, record in enumerate(records):
        for name, value in record.items():
            cells[name][row] = value
    return cells


def _inner(records: Sequence[Record], whole: Collection[str]) -> dict[Any, dict[str, Any]]:
    """For each nested attribute, and each path in it, the values by row."""
    names = {
        name
        for record in records
        for name, value in record.items()
        if type(value) is not str and nested.is_nested(value)
    }
    inner: dict[Any, dict[str, Any]] = {name: defaultdict(dict) for name in names - {*whole}}
    for row, record in enumerate(records if inner else ()):
        for name in filter(inner.__contains__, record):
            for title, value in nested.flat({str(name): record[name]}).items():
                if title != name or text(value):
                    inner[name][title][row] = value
            if len(inner[name]) > _MOST_PATHS:
                del inner[name]
    return inner


def _words(records: Sequence[Record], name: Any) -> list[str]:
    return [text(record.get(name)) for record in records]


def _spread(cells: Mapping[int, Any], count: int) -> list[str]:
    words = [""] * count
    for row, value in cells.items():
        words[row] = text(value)
    return words


def text(value: object) -> str:
    """A value as text that gives the same number back, if it is one. A list is `a;b`."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, list) and not any(isinstance(item, list | dict) for item in value):
        items = list(filter(None, map(text, value)))
        return ";".join(items if all(map(is_number, items)) else dict.fromkeys(items))
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(value) if abs(int(value)) < 10**400 else "1e999"
    if isinstance(value, float) or (
        isinstance(value, Real) and not isinstance(value, bool | np.floating)
    ):
        return repr(float(value))
    return str(value)
