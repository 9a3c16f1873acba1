"""A square dataset of costs, which stays in its file."""

from typing import Any

import h5py

from ...arrays import Array
from ...errors import InputError
from ...storage.reading import checked_dataset, reading
from ..building.stored_matrix import StoredMatrix
from ..parsing.options import ReadOptions
from ..parsing.source import Source
from . import values
from .opening import open_source


class Hdf5Matrix(StoredMatrix):
    """A square dataset. It keeps its file open, and a pickled copy opens it again."""

    def __init__(
        self, source: Source, name: str, options: ReadOptions, file: h5py.File | None = None
    ) -> None:
        self._source, self._name, self._options = source, name, options
        self.stamp = source.stamp
        dataset = checked_dataset(file or open_source(source), name)
        if dataset is None:
            raise InputError(f"{source.path}: {name} is gone; the file was replaced")
        self._dataset = dataset
        no_edge = options.no_edge
        if no_edge is None:
            no_edge = _no_edge(self._dataset)
        shape, dtype = self._dataset.shape, self._dataset.dtype
        try:
            super().__init__(shape, dtype, no_edge, bool(options.transpose), options.one_based)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if dataset.chunks:
            self.chunks = dataset.chunks[::-1] if self.transposed else dataset.chunks

    def __reduce__(self) -> tuple[Any, ...]:
        return Hdf5Matrix, (self._source, self._name, self._options)

    def read_stored(self, rows: range, columns: range) -> Array:
        with reading(self._source.path, self._name):
            return self._dataset[rows.start : rows.stop, columns.start : columns.stop]

    def place(self, tail: int, head: int) -> str:
        if self.transposed:  # as the language that wrote it would index it
            return f"{self._name}({tail + self.first}, {head + self.first})"
        return f"{self._name}, {super().place(tail, head)}"


def _no_edge(dataset: h5py.Dataset) -> float | None:
    """The marker is an attribute of the matrix, or else of the file."""
    marker = values.attribute(dataset if "no_edge" in dataset.attrs else dataset.file, "no_edge")
    if isinstance(marker, str):
        raise InputError(f"the attribute 'no_edge' is {marker!r}, but must be a number")
    return marker
