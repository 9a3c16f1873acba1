"""A dense cost matrix that is read a rectangle at a time, so that nobody needs all of it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import pairwise, product

import numpy as np

from ..arrays import Array, spans
from ..errors import InputError

Rectangle = tuple[slice, slice]

_SLAB_ENTRIES = 2**20
_SLAB_WIDTH = 512  # at least, so that a slab's rows are worth a system call each
_SQUARE_SIDE, _SQUARE_CUTS = 4096, 4


class CostMatrix(ABC):
    """Row = tail, column = head. The diagonal is ignored; `inf` and `no_edge` mean no edge.

    The values are checked when a solve reads them, each rank checking its own part.
    """

    stamp: str | None = None
    """Equal stamps mean equal content, so that ranks need not read it all to compare it."""

    chunks: tuple[int, int] | None = None
    """The shape of the file's chunks, if it has any. To read part of one costs as much as all."""

    def __init__(self, shape: tuple[int, ...], dtype: np.dtype, no_edge: float | None) -> None:
        if len(shape) != 2 or shape[0] != shape[1]:
            raise InputError(f"the cost matrix must be square, but has shape {shape}")
        if dtype.kind not in "biuf":
            raise InputError(f"the cost matrix must hold real numbers, not values of type {dtype}")
        # A NumPy scalar would widen float32 entries before comparing, and so match none.
        no_edge = no_edge.item() if isinstance(no_edge, np.generic) else no_edge
        if not isinstance(no_edge, int | float | None):
            raise InputError(f"no_edge must be a number, not {no_edge!r}")
        self.n = shape[0]
        self.dtype = dtype
        self.no_edge = no_edge

    @abstractmethod
    def read(self, rows: slice, columns: slice) -> Array:
        """One rectangle, as stored. The caller does not write to it."""

    def slabs(self, rows: slice, columns: slice, entries: int = 0) -> Iterator[Rectangle]:
        """Cut a rectangle between chunks, or else rows, into parts of about that many entries."""
        height, width = self.chunks or (1, self.n)
        entries = entries or _SLAB_ENTRIES
        width = min(self.n, width * max(1, entries // (height * width), _SLAB_WIDTH // width))
        height *= max(1, entries // (height * width))
        return product(_aligned(rows, height), _aligned(columns, width))

    def squares(self, rows: slice, columns: slice) -> Iterator[Rectangle]:
        """Cut a rectangle into parts that are each read along with their mirror image.

        A long, thin chunk crosses the mirror image of every other, so no order reads each just
        once in little memory. The squares then grow until a chunk is cut only a few times.
        """
        height, width = self.chunks or (1, 1)
        longer = max(height, width)
        extent = max(rows.stop - rows.start, columns.stop - columns.start)
        most = max(_SQUARE_SIDE, -(-extent // _SQUARE_CUTS), math.isqrt(height * width))
        side = min(most, max(4 * longer, math.isqrt(_SLAB_ENTRIES)))
        side = side // longer * longer or side
        return product(_aligned(rows, side), _aligned(columns, side))

    def read_parts(
        self, rows: slice, columns: slice, shape: tuple[int, int] | None = None
    ) -> Iterator[tuple[Rectangle, Array]]:
        """A rectangle in tiles, by default of `tile_shape`. Each chunk is read once."""
        for slab in self.slabs(rows, columns) if self.chunks else [(rows, columns)]:
            read = self.hold(*slab)
            for tile in cut(*slab, shape or self.tile_shape(slab[1].stop - slab[1].start)):
                yield tile, read(*tile)
            del read  # before the next slab comes

    def hold(self, rows: slice, columns: slice) -> Callable[[slice, slice], Array]:
        """A `read` for the parts of one rectangle, which does not go back to the chunks."""
        if not self.chunks:
            return self.read
        values = self.read(rows, columns)
        return lambda these, those: values[within(these, rows), within(those, columns)].copy()

    def tile_shape(self, width: int, mirrored: bool = False) -> tuple[int, int]:
        """Rows and columns to read at once from a strip `width` wide: about a cache's worth.

        With `mirrored`, each tile's mirror image is read too, so a square serves best.
        """
        return (512, 512) if mirrored else (max(1, 2**17 // max(width, 1)), width)

    def place(self, tail: int, head: int) -> str:
        """Where an entry stands, for a message."""
        return f"row {tail}, column {head}"

    def has(self, tail: int, head: int) -> bool:
        """Whether one entry is an edge."""
        return bool(self.is_edge(self.read(slice(tail, tail + 1), slice(head, head + 1))).any())

    def is_edge(self, values: Array) -> Array:
        """Which of some stored values are costs, good or bad, rather than "no edge"."""
        present = values != np.inf
        if self.no_edge is not None:
            present &= values != self.no_edge if self.no_edge == self.no_edge else values == values
        return present


class ArrayMatrix(CostMatrix):
    """A matrix in memory."""

    def __init__(self, values: Array, no_edge: float | None = None) -> None:
        super().__init__(values.shape, values.dtype, no_edge)
        self.values = values

    def read(self, rows: slice, columns: slice) -> Array:
        return self.values[rows, columns]


def cut(rows: slice, columns: slice, shape: tuple[int, int]) -> Iterator[Rectangle]:
    """The tiles of that shape that cover a rectangle, row by row."""
    height, width = shape
    return product(spans(rows.start, rows.stop, height), spans(columns.start, columns.stop, width))


def within(part: slice, whole: slice) -> slice:
    return slice(part.start - whole.start, part.stop - whole.start)


def _aligned(span: slice, step: int) -> list[slice]:
    """A span that is longer than `step` is cut at its multiples."""
    inner = range((span.start // step + 1) * step, span.stop, step)
    ends = [span.start, *(inner if span.stop - span.start > step else ()), span.stop]
    return [slice(start, stop) for start, stop in pairwise(ends) if start < stop]
