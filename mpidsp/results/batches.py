"""A result's rows as columns, a few at a time, whether its paths are stored or must be rebuilt."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..paths.answers import Paths
from .data import ResultData
from .runs import windows
from .schema import RAGGED, Columns, columns_of, lists_per_row

_ROWS_AT_ONCE, _STEPS_AT_ONCE = 2**12, 2**22


def pair_columns(result: ResultData, runs: Iterable[range]) -> Iterator[tuple[Array, Columns]]:
    """The rows' numbers, and only their `pairs/` columns. Short runs share a read."""
    for window, places in windows(runs):
        columns = result.columns(window)
        if len(places) < window.stop - window.start:
            columns = {name: column[places] for name, column in columns.items()}
        yield window.start + places, columns


def batches(result: ResultData, runs: Iterable[range]) -> Iterator[tuple[slice, Columns]]:
    """Consecutive rows and all their datasets, with `lengths` in place of `offsets`."""
    read_lists = _rebuilt_lists if result.is_compact else _stored_lists
    for run in runs:
        start = run.start
        while start < run.stop:
            lists = read_lists(result, slice(start, min(start + _ROWS_AT_ONCE, run.stop)))
            rows = slice(start, start + len(lists["cuts/lengths"]))
            yield rows, result.columns(rows) | lists
            start = rows.stop


def paths_of(columns: Columns) -> Paths:
    return Paths._make(columns[f"paths/{name}"] for name in Paths._fields)


def list_offsets(result: ResultData, group: str, rows: slice) -> Array:
    """Where each of these rows' lists in a ragged group starts, and where the last one ends."""
    lists = lists_per_row(result.question)[group]
    offsets = result.datasets[f"{group}/offsets"][lists * rows.start : lists * rows.stop + 1]
    size = min(len(result.datasets[f"{group}/{name}"]) for name in RAGGED[group])
    if offsets[0] < 0 or np.diff(offsets).min() < 0 or offsets[-1] > size:
        raise result.damage(f"/{group}/offsets is damaged near row {rows.start}")
    return offsets


def stored_group(result: ResultData, group: str, rows: slice) -> Columns:
    offsets = list_offsets(result, group, rows)
    names = (f"{group}/{name}" for name in RAGGED[group])
    columns = {name: result.datasets[name][offsets[0] : offsets[-1]] for name in names}
    return {f"{group}/lengths": np.diff(offsets)} | columns


def _stored_lists(result: ResultData, rows: slice) -> Columns:
    """Of as many of the rows as fit."""
    k = result.k
    ends = result.datasets["paths/offsets"][k * rows.start : k * rows.stop + 1 : k]
    fitting = max(1, int(np.searchsorted(ends, ends[0] + _STEPS_AT_ONCE)) - 1)
    rows = slice(rows.start, rows.start + fitting)
    columns = {"paths/cost": result.datasets["paths/cost"][k * rows.start : k * rows.stop]}
    for group in lists_per_row(result.question):
        columns |= stored_group(result, group, rows)
    return columns


def _rebuilt_lists(result: ResultData, rows: slice) -> Columns:
    """Of as many of the first source's rows as fit."""
    sources = result.datasets["pairs/source"][rows]
    source = int(sources[0])
    count = int(np.argmax(np.append(sources, -1) != source))
    sinks = result.datasets["pairs/sink"][rows][:count]
    try:
        trees = result.trees_of(source)
        paths = result.tracing.paths(trees, source, sinks)
        cuts = result.tracing.cuts(trees, source, sinks[: len(paths.cost) // 2])
    except InputError:
        raise
    except (ValueError, IndexError) as error:
        raise result.damage(f"/trees is damaged for source {source}: {error}") from None
    return columns_of(paths=paths, cuts=cuts)
