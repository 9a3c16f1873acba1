"""Checked vectors, words and attributes from an HDF5 file, as any language may have stored them."""

from typing import Any

import h5py
import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, option
from ...graph import checks
from ...storage.reading import checked_dataset

_BYTES_PER_ENTRY = 16  # as read, and once more as converted
_FLAGS = {None: None, 0: False, 1: True, "false": False, "true": True, "no": False, "yes": True}


def whole(dataset: h5py.Dataset, name: str) -> Array:
    """All of a dataset, if it fits in memory."""
    if "MATLAB_empty" in dataset.attrs:  # its data is then its shape
        return np.empty(0)
    needed = dataset.size * max(dataset.dtype.itemsize, _BYTES_PER_ENTRY)
    limits.check_memory(needed, f"{name}, of shape {dataset.shape},")
    return np.asarray(dataset[()])


def vector(file: h5py.File, name: str) -> Array | None:
    """Numbers in shape (m), or (1, m) or (m, 1) as MATLAB has them."""
    _one_dimensional(file, name)
    found = numbers(file, name)
    return None if found is None else found.reshape(-1)


def numbers(file: h5py.File, name: str) -> Array | None:
    """Numbers in any shape."""
    dataset = checked_dataset(file, name)
    if dataset is None:
        return None
    if dataset.dtype.kind not in "biuf":
        found = "text" if h5py.check_string_dtype(dataset.dtype) else f"type {dataset.dtype}"
        raise InputError(f"{name} must hold numbers, not {found}")
    return whole(dataset, name)


def as_text(file: h5py.File, name: str) -> list[str]:
    """A column of strings or numbers, as a table would spell it. It may turn out to be unused."""
    if h5py.check_string_dtype(file[name].dtype):
        return words(file, name, errors="backslashreplace") or []
    column = vector(file, name)
    assert column is not None
    return [word.removesuffix(".0") for word in column.astype(str).tolist()]


def vertex_ids(values: Array, name: str, count: int | None, first: int, start: int = 0) -> Array:
    """0-based indices, with a hint where the file seems to count from the other origin."""
    try:
        return checks.vertex_ids(
            values, count, "the vertex", lambda i: f"{name}[{start + i}]", first
        )
    except InputError as error:
        hint = ""
        if first == 1 and values.min() == 0:
            hint = f"; if ids start at 0, use {option('one_based', False)}"
        elif first == 0 and values.min() >= 1 and values.max() == count:
            hint = f"; if ids start at 1, use {option('one_based', True)}"
        elif count is None and values.max() >= checks.MAX_VERTICES:
            hint = "; number the vertices from 0, and keep their ids in /vertices/name"
        raise InputError(f"{error}{hint}") from None


def words(file: h5py.File, name: str, errors: str = "strict") -> list[str] | None:
    """Strings of fixed or variable length, or whole numbers that serve as names."""
    dataset = _one_dimensional(file, name)
    if dataset is None:
        return None
    if h5py.check_string_dtype(dataset.dtype):
        stored = whole(dataset, name).reshape(-1).tolist()
        try:
            decoded = [word.decode("utf-8", errors) for word in stored]
        except UnicodeDecodeError as error:
            position = stored.index(error.object)
            raise InputError(f"{name}[{position}] is not UTF-8; store the text as UTF-8") from None
        is_padded = dataset.id.get_type().get_strpad() == h5py.h5t.STR_SPACEPAD
        return [word.rstrip(" ") for word in decoded] if is_padded else decoded
    if dataset.dtype.kind in "iuf":
        values = whole(dataset, name).reshape(-1)
        if np.isfinite(values).all() and (values == np.floor(values)).all():
            return [str(int(value)) for value in values.tolist()]
    raise InputError(
        f"{name} must hold strings or whole numbers, not values of type {dataset.dtype}"
    )


def attribute(holder: h5py.HLObject, name: str) -> Any:
    """A single string or number as a built-in value; None if absent."""
    if name not in holder.attrs:
        return None
    stored = np.asarray(holder.attrs[name])
    value = stored.item() if stored.size == 1 else None
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    if not isinstance(value, str | int | float):
        raise InputError(f"the attribute {name!r} must be a single number or string")
    return value.strip() if isinstance(value, str) else value


def text_attribute(file: h5py.File, name: str) -> str | None:
    text = attribute(file, name)
    if text is not None and not isinstance(text, str):
        raise InputError(f"the attribute {name!r} is {text!r}, but must be a string")
    return text


def integer_attribute(holder: h5py.HLObject, name: str, least: int, most: int) -> int | None:
    value = attribute(holder, name)
    if value is None:
        return None
    if isinstance(value, str) or not least <= value <= most or value != int(value):
        raise InputError(
            f"the attribute {name!r} is {value!r}, not a whole number from {least} to {most}"
        )
    return int(value)


def flag_attribute(holder: h5py.HLObject, name: str) -> bool | None:
    value = attribute(holder, name)
    word = value.lower() if isinstance(value, str) else value
    if word not in _FLAGS:
        raise InputError(f"the attribute {name!r} is {value!r}, but must be true or false (1 or 0)")
    return _FLAGS[word]


def _one_dimensional(file: h5py.File, name: str) -> h5py.Dataset | None:
    dataset = checked_dataset(file, name)
    if dataset is not None and sum(size != 1 for size in dataset.shape) > 1:
        raise InputError(f"{name} must have one dimension, but has shape {dataset.shape}")
    return dataset
