"""Writes a result that one process holds, or has open, to a file."""

import math

from ..arrays import spans
from ..formats.detect import check_hdf5_name
from ..storage.atomic import PathLike, check_output
from ..storage.staged import StagedFile
from .data import ResultData
from .inputs import input_files

_VALUES_AT_ONCE = 2**22


def save(result: ResultData, path: PathLike) -> None:
    check_output(path, *input_files(result.attributes, result.path))
    check_hdf5_name(path)
    with StagedFile(path) as out:
        out.h5.attrs.update(result.attributes)
        for name, dataset in result.datasets.items():
            if dataset.dtype == object:
                out.store(name, dataset[:])
                continue
            extent = out.reserve(name, dataset.shape, dataset.dtype)
            width = max(1, math.prod(dataset.shape[1:]))
            for rows in spans(0, len(dataset), _VALUES_AT_ONCE // width):
                out.write(extent, rows.start, dataset[rows])
        out.record_checksums(kept=result.checksums)
