"""The user's own columns of the demands or routes, such as a customer, kept as text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array

# Earlier releases open, and pass over, what they do not know in /traffic.
_TITLES, _ROWS, _TEXTS = "traffic/own_title", "traffic/own_row", "traffic/own_text"


@dataclass(frozen=True, eq=False)
class OwnColumns:
    """Each column has a cell for each demand or route, in the order in which they were given."""

    cells: Mapping[str, Sequence[str]]
    """By title."""
    row: Array
    """The row that answers each demand or route, or -1."""

    @classmethod
    def stored_in(cls, datasets: Mapping[str, Any]) -> "OwnColumns":
        """Raises a LookupError, TypeError or ValueError if the datasets are damaged."""
        if _TITLES not in datasets:
            return cls({}, np.empty(0, np.int64))
        titles, row = datasets[_TITLES][:], datasets[_ROWS][:].astype(np.int64, casting="safe")
        texts = datasets[_TEXTS][:].reshape(len(titles), len(row))
        cells = {str(t): list(map(str, column)) for t, column in zip(titles, texts, strict=True)}
        return cls(cells, row.reshape(len(row)))

    def datasets(self) -> dict[str, Array]:
        texts = [text for column in self.cells.values() for text in column]
        return {_TITLES: _storable(list(self.cells)), _ROWS: self.row, _TEXTS: _storable(texts)}

    def text(self, title: str, row: int) -> str:
        """Where a row's demands differ, this lists the cell of each, as exports list their ids."""
        order, rows = self._by_row
        first, end = rows.searchsorted([row, row + 1])
        cells = [self.cells[title][position] for position in order[first:end].tolist()]
        return cells[0] if len(set(cells)) == 1 else "; ".join(cells)

    @cached_property
    def _by_row(self) -> tuple[Array, Array]:
        order = np.argsort(self.row, kind="stable")
        return order, self.row[order]


def _storable(texts: list[str]) -> Array:
    """An HDF5 string is valid UTF-8 without a null."""
    return np.array([t.encode(errors="replace").decode().replace("\0", "?") for t in texts], object)
