"""Small helpers on NumPy arrays that every layer uses."""

from collections.abc import Iterator
from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]


def spans(start: int, stop: int, step: int) -> Iterator[slice]:
    """Cut a range into consecutive slices of at most `step` items."""
    step = max(step, 1)
    return (slice(first, min(first + step, stop)) for first in range(start, stop, step))


def offsets_of(lengths: Array) -> Array:
    """Where each of some consecutive runs starts, and where the last one ends."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def distinct(values: Array) -> Array:
    """Ascending. np.unique would import numpy.ma, which every rank would pay for."""
    ordered = np.sort(values)
    is_new = np.ones(len(ordered), bool)
    is_new[1:] = ordered[1:] != ordered[:-1]
    return ordered[is_new]


def distinct_pairs(first: Array, second: Array) -> tuple[Array, Array]:
    """The same for pairs of non-negative numbers, which are given and returned as two columns."""
    span = int(second.max(initial=0)) + 1
    return np.divmod(distinct(first.astype(np.int64) * span + second), span)


def owners_of(lengths: Array) -> Array:
    """For each item of some consecutive runs, the run that it is in."""
    return np.repeat(np.arange(len(lengths)), lengths)


def matches(values: Array, keys: Array, is_sorted: bool = False) -> tuple[Array, Array]:
    """Every pair of positions (i, j) with values[i] = keys[j], in the order of i."""
    order = None if is_sorted else np.argsort(keys, kind="stable")
    ordered = keys if order is None else keys[order]
    first = ordered.searchsorted(values)
    counts = ordered.searchsorted(values, "right") - first
    these = owners_of(counts)
    those = (first - offsets_of(counts)[:-1])[these] + np.arange(len(these))
    return these, those if order is None else order[those]
