"""The checks that every graph passes, whatever it was read from. Values are checked, then cast."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import InputError

Place = Callable[[int], str]
"""Says where item i stands in the user's input, such as "line 12"."""

MAX_VERTICES = 2**29  # split vertices and paired arcs must still fit 32-bit indices
MAX_EDGES = 2**29


def numbers(values: ArrayLike, what: str) -> Array:
    """A one-dimensional array of real numbers."""
    try:
        array = np.asarray(values)
        if array.dtype == object:
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must hold numbers") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{what} must hold numbers, not values of type {array.dtype}")
    if array.ndim != 1:
        raise InputError(f"{what} must have one dimension, but has shape {array.shape}")
    return array


def vertex_ids(
    values: ArrayLike, count: int | None, what: str, place: Place, first: int = 0
) -> Array:
    """Whole numbers from `first` on that stand for `count` vertices, as 0-based int32."""
    ids = numbers(values, what)
    if ids.dtype.kind == "f":
        bad = ~np.isfinite(ids) | (ids != np.floor(ids))
        if bad.any():
            i = int(bad.argmax())
            raise InputError(f"{place(i)}: {what} is {ids[i]}, which is not a whole number")
    last = (MAX_VERTICES if count is None else count) - 1 + first
    if ids.size and (int(ids.min()) < first or int(ids.max()) > last):
        wide = ids.astype(np.float64)
        i = int(((wide < first) | (wide > last)).argmax())
        raise InputError(f"{place(i)}: {what} is {int(ids[i])}, outside {first} to {last}")
    ids = np.ascontiguousarray(ids, np.int32)
    return ids - np.int32(first) if first else ids


def bad_cost(value: float, place: str) -> InputError:
    """The error for a negative or NaN cost."""
    cause = "NaN; write inf for no edge" if value != value else f"{value:g}, which is negative"
    return InputError(f"the cost is {cause}", place)


def unmasked(costs: ArrayLike) -> ArrayLike:
    """A masked cost is no edge."""
    if isinstance(costs, np.ndarray) and hasattr(costs, "mask"):
        return np.ma.filled(costs.astype(np.float64), np.inf)
    return costs


def costs(values: ArrayLike, place: Place) -> Array:
    """Non-negative costs: int64 where they are integers, else float64 with inf for no edge."""
    array = numbers(unmasked(values), "the costs")
    if array.size and not array.min() >= 0:
        i = int((~(array >= 0)).argmax())
        raise bad_cost(float(array[i]), place(i))
    is_integer = array.dtype.kind != "f" and int(array.max(initial=0)) < 2**63
    return np.ascontiguousarray(array, np.int64 if is_integer else np.float64)


def same_length(length: int, of: str, **columns: Array | list[str] | None) -> None:
    """Each column that is given has one entry for each of `length` things."""
    for what, column in columns.items():
        if column is not None and len(column) != length:
            raise InputError(f"{what} has {len(column):,} entries, but there are {length:,} {of}")
