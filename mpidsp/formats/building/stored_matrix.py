"""Cost matrices as files hold them: left in a binary file, or parsed from text and checked."""

from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...graph import ArrayMatrix, CostMatrix, Vertices, checks
from ..parsing.options import ReadOptions


class StoredMatrix(CostMatrix):
    """Subclasses read rectangles as the file has them; this turns them to row = tail."""

    def __init__(
        self,
        shape: tuple[int, ...],
        dtype: np.dtype,
        no_edge: float | None,
        transposed: bool,
        one_based: bool | None,
    ) -> None:
        super().__init__(shape, dtype, no_edge)
        if self.n < 1:
            raise InputError("the cost matrix is empty")
        self.dtype = np.dtype(dtype.str).newbyteorder("=")
        self.transposed = transposed
        self.first = 1 if one_based else 0

    @abstractmethod
    def read_stored(self, rows: range, columns: range) -> Array:
        """A rectangle that is not empty, by the file's rows and columns."""

    def read(self, rows: slice, columns: slice) -> Array:
        tails, heads = range(self.n)[rows], range(self.n)[columns]
        if not tails or not heads:
            return np.empty((len(tails), len(heads)), self.dtype)
        if self.transposed:
            return np.ascontiguousarray(self.read_stored(heads, tails).T, self.dtype)
        return np.ascontiguousarray(self.read_stored(tails, heads), self.dtype)

    def tile_shape(self, width: int, mirrored: bool = False) -> tuple[int, int]:
        """Long runs of the file, whichever way it lies."""
        if self.transposed and not mirrored:
            return super().tile_shape(min(self.n, 2**11))[::-1]
        return super().tile_shape(width, mirrored)

    def place(self, tail: int, head: int) -> str:
        row, column = (head, tail) if self.transposed else (tail, head)
        return f"row {row + self.first}, column {column + self.first}"


class NamedMatrix(ArrayMatrix):
    """Its messages call rows and columns as the file does."""

    def __init__(
        self, stored: Array, vertices: Vertices, no_edge: float | None, transposed: bool
    ) -> None:
        super().__init__(np.ascontiguousarray(stored.T if transposed else stored), no_edge)
        self.vertices, self.transposed = vertices, transposed

    def place(self, tail: int, head: int) -> str:
        row, column = (head, tail) if self.transposed else (tail, head)
        return f"row {self.vertices.id(row)}, column {self.vertices.id(column)}"


def text_matrix(
    stored: Array, vertices: Vertices, place: Callable[[int, int], str], options: ReadOptions
) -> NamedMatrix:
    """`place` says where an entry of `stored` stands in the file."""
    matrix = NamedMatrix(stored, vertices, options.no_edge, bool(options.transpose))
    bad = ~(stored >= 0) & matrix.is_edge(stored)
    if options.cost in ("hops", "geo"):
        bad &= stored != stored
    np.fill_diagonal(bad, False)
    if bad.any():
        row, column = divmod(int(bad.argmax()), len(stored))
        value = float(stored[row, column])
        error = checks.bad_cost(value, place(row, column))
        advice = f"if it stands for no edge, use {option('no_edge')}={value:g}"
        raise InputError(f"{error.cause}; {advice}", error.place)
    return matrix


def from_triangle(values: Array, n: int, lower: bool, diagonal: bool) -> Array:
    """A symmetric matrix from one triangle, given row by row."""
    matrix = np.zeros((n, n), values.dtype)
    inside = _triangle(n, lower, diagonal)
    matrix[inside] = values
    matrix.T[inside] = values
    return matrix


def triangle_position(row: int, column: int, n: int, lower: bool, diagonal: bool) -> int:
    """Where `from_triangle` took an entry from."""
    row, column = sorted((row, column), reverse=lower)
    return int(_triangle(n, lower, diagonal).ravel()[: row * n + column].sum())


def _triangle(n: int, lower: bool, diagonal: bool) -> Array:
    inside = np.tri(n, k=0 if diagonal else -1, dtype=bool)
    return inside if lower else inside.T
