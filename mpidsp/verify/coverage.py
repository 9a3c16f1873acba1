"""Which rows get which checks. It follows from sizes and a seed, never from the rank count."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Array, spans
from ..results.data import ResultData

# In arcs visited. A row is charged k whole searches, though most need a small part of one.
_ALL_ROWS_WITHIN, _SAMPLE_WITHIN, _SOURCES_WITHIN = 2**32, 2**30, 2**27
_SEARCHES_PER_ROUTE = 512  # each route in service has a network of its own built
_LEAST_SAMPLE, _LARGEST_SAMPLE = 32, 2000
_ALL_PATHS_WITHIN = 2**27  # stored path vertices
_BLOCKS, _LEAST_BLOCK, _LARGEST_BLOCK = 256, 64, 2**18


class Coverage(NamedTuple):
    sample: Array | None
    """The rows that get every check, ascending; None for all."""
    every_source: bool
    """Whether sources with no row in the sample are searched too."""
    every_path: bool
    """Whether the paths of rows outside the sample are followed too."""

    @classmethod
    def of(cls, result: ResultData, work: int, sample: int | None, seed: int) -> Coverage:
        """For a graph that takes `work` to search. Without `sample`, what is quick."""
        rows, row_work = (
            len(result),
            work * (_SEARCHES_PER_ROUTE if result.question.existing else result.k),
        )
        every_source = _count_sources(result) * work <= max(_SOURCES_WITHIN, work)
        if sample is None and rows * row_work > _ALL_ROWS_WITHIN:
            sample = min(_SAMPLE_WITHIN // row_work, _LARGEST_SAMPLE)
            sample = max(
                _LEAST_SAMPLE, sample if every_source else min(sample, _SOURCES_WITHIN // work)
            )
        if sample is None or sample >= rows:
            return cls(None, True, True)
        stored = result.datasets.get("paths/vertices")
        every_path = stored is not None and len(stored) <= _ALL_PATHS_WITHIN
        chosen = np.random.default_rng(seed).choice(rows, sample, replace=False, shuffle=False)
        return cls(np.sort(chosen), every_source, every_path)

    def runs(self, rows: slice) -> list[slice]:
        """Those of some rows that get every check."""
        if self.sample is None:
            return [rows]
        first, last = self.sample.searchsorted([rows.start, rows.stop])
        chosen = self.sample[first:last]
        runs = np.split(chosen, np.flatnonzero(np.diff(chosen) > 1) + 1) if len(chosen) else []
        return [slice(int(run[0]), int(run[-1]) + 1) for run in runs]


def blocks(rows: slice) -> list[slice]:
    """The parts that are assigned to the ranks."""
    size = min(max(-(-(rows.stop - rows.start) // _BLOCKS), _LEAST_BLOCK), _LARGEST_BLOCK)
    return list(spans(rows.start, rows.stop, size))


def _count_sources(result: ResultData) -> int:
    if result.is_compact:
        return len(result.datasets["trees/source"])
    sources = result.datasets["pairs/source"]
    parts = (sources[part.start - 1 : part.stop] for part in spans(1, len(sources), 2**22))
    return 1 + sum(int(np.count_nonzero(np.diff(part))) for part in parts)
