"""The datasets of a group, as the columns of a table."""

import posixpath
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial

import h5py

from ... import limits
from ...errors import InputError
from ...graph.account import Entry
from ...storage.reading import checked_dataset, checked_object
from ..parsing import layers
from . import values

Words = dict[str, Callable[[], list[str]]]


def titles(file: h5py.File, group: str, known: Collection[str] = ()) -> list[str]:
    """Of all that is in the group, but for the `known`."""
    holder = checked_object(file, group)
    if not isinstance(holder, h5py.Group):
        return []
    limits.check_attributes(len(holder), f"datasets in {group}")
    return [name for name in holder if isinstance(name, str) and name not in known]


def words(file: h5py.File, group: str, names: list[str], rows: int) -> tuple[Words, list[Entry]]:
    """Those that have a string or a number for each row; and the account of the others."""
    found: Words = {}
    for name in names:
        path = posixpath.join(group, name)
        with suppress(InputError):  # such as a link to another file, which only matters if chosen
            dataset = checked_dataset(file, path)
            assert dataset is not None
            is_plain = dataset.dtype.kind in "biuf" or h5py.check_string_dtype(dataset.dtype)
            if is_plain and dataset.size == rows and rows in dataset.shape:
                found[name] = partial(values.as_text, file, path)
    others = (posixpath.join(group, name) for name in names if name not in found)
    return found, layers.passed_over(others)
