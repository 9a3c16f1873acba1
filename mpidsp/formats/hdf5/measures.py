"""/measures, where a graph file keeps the columns that limits may add up.

A dataset that is malformed becomes a measure with a fault, since a solve may have no use for it.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import h5py
import numpy as np

from ...errors import InputError
from ...graph.measures import Measure
from ...storage.reading import checked_dataset, checked_object, reading
from ...storage.staged import StagedFile
from ...text import printable
from ..building.found import Found
from ..building.measures import UNASKED_ROWS, asked_for
from ..parsing import units
from ..parsing.options import ReadOptions
from . import values

GROUP = "measures"


def paths_in(file: h5py.File) -> dict[str, str]:
    """Each dataset's path, by its title."""
    paths = {}
    with suppress(InputError):
        group = checked_object(file, f"/{GROUP}")
        for name in group if isinstance(group, h5py.Group) else ():
            path, title = f"/{GROUP}/{name}", None
            with suppress(InputError):
                dataset = checked_dataset(file, path)
                title = None if dataset is None else values.attribute(dataset, "title")
            paths[str(title or name)] = path
    return paths


def add(found: Found, file: h5py.File, count: int, options: ReadOptions) -> None:
    """For a list of `count` edges. Of a long one, only those that are named are read."""
    paths = paths_in(file)
    is_all = count <= UNASKED_ROWS if options.other_measures is None else options.other_measures
    titles = list(paths) if is_all else asked_for(list(paths), options)
    read = {title: _read(file, title, paths[title], count, options) for title in titles}
    found.details = replace(
        found.details, measures=read, unread=[title for title in paths if title not in read]
    )
    found.datasets = {**found.datasets, **paths}


def _read(file: h5py.File, title: str, path: str, count: int, options: ReadOptions) -> Measure:
    try:
        with reading(file.filename, path):
            numbers = values.numbers(file, path)
        if numbers is None:
            raise InputError(f"{path} has a name that is not UTF-8")
        unit, fault, columns, notes = (
            str(values.attribute(file[path], name) or "")
            for name in ("unit", "fault", "columns", "notes")
        )
    except InputError as error:
        return Measure(np.full((count, 2), np.nan), fault=error.cause)
    if numbers.shape == (2, count) and (count != 2 or options.one_based):
        numbers = numbers.T
    elif numbers.shape in ((count,), (count, 1), (1, count)):
        numbers = np.repeat(numbers.reshape(-1, 1), 2, axis=1)
    if numbers.shape != (count, 2):
        fault = f"{path} has shape {numbers.shape}, not ({count},) or ({count}, 2)"
        return Measure(np.full((count, 2), np.nan), fault=fault)
    known = units.named(unit)
    return Measure(
        numbers.astype(np.float64),
        known.name if known else unit,
        fault,
        columns=tuple(columns.splitlines()) or (title,),
        notes=tuple(notes.splitlines()),
    )


def write(out: StagedFile, measures: Mapping[str, Measure], origin: str) -> None:
    """`origin` is the file that their faults are in."""
    for title, measure in measures.items():
        if title == "geo" and not measure.columns:  # the coordinates give it again
            continue
        name = re.sub(r"/|^\.?$", "_", printable(title))
        while f"{GROUP}/{name}" in out.h5:
            name += "_"
        ahead, back = measure.values.T
        is_even = np.array_equal(ahead, back, equal_nan=True)
        out.store(f"{GROUP}/{name}", np.ascontiguousarray(ahead if is_even else measure.values))
        lines = {
            "title": [title] if name != title else [],
            "unit": [measure.unit],
            "fault": [f"in {origin}, {measure.fault}"] if measure.fault else [],
            "columns": measure.columns if len(measure.columns) > 1 else [],
            "notes": measure.notes,
        }
        texts = {key: "\n".join(map(printable, each)) for key, each in lines.items()}
        out.h5[f"{GROUP}/{name}"].attrs.update({key: text for key, text in texts.items() if text})
