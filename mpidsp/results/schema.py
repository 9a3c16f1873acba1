"""The datasets of a result (docs/result-file.md), and the batches of rows that fill them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..graph.edges import number_type
from ..paths.answers import Answers
from ..paths.question import Question
from ..paths.trees import STORED_COLUMNS, Trees
from .columns import COLUMNS

FORMAT = "mpidsp-result"
VERSION = 5
"""The newest. `version_of` says which a result gets."""
LONG_NUMBERS = 4
"""The version of a result whose trees have edge numbers beyond 32 bits."""

RAGGED: dict[str, dict[str, type]] = {
    "paths": {"vertices": np.int32, "edges": np.int64},
    "cuts": {"tail": np.int32, "head": np.int32, "edge": np.int64},
    "risks": {"group": np.int32, "unavoidable": np.bool_},
}
"""Groups in which `offsets` cuts these datasets into lists of any length."""

Columns = dict[str, Array]
Shapes = dict[str, tuple[tuple[int, ...], np.dtype]]


def version_of(question: Question, has_long_numbers: bool = False) -> int:
    """The lowest version whose readers would not mistake the rows."""
    if question.has_limits:
        return 5
    if has_long_numbers:
        return LONG_NUMBERS
    if question.existing:
        return 3
    return 2 if question.srlg or question.hubs else 1


def lists_per_row(question: Question) -> dict[str, int]:
    """The ragged groups of a result with full paths, and how many lists a row has in each."""
    return {"paths": question.k, "cuts": 1} | ({"risks": 1} if question.srlg else {})


def columns_of(**groups: NamedTuple | None) -> Columns:
    """Each field that is there, under the name of its dataset."""
    fields = ((g, *field) for g, part in groups.items() if part for field in part._asdict().items())
    return {f"{group}/{name}": values for group, name, values in fields if values is not None}


class Batch(NamedTuple):
    """Consecutive rows. A ragged group has `lengths` here where the result has `offsets`."""

    first_row: int
    first_tree: int
    columns: Columns

    @classmethod
    def of(cls, answers: Answers) -> Batch:
        columns = columns_of(**{group: getattr(answers, group) for group in ("pairs", *RAGGED)})
        columns |= {f"pairs/{name}": values for name, values in answers.further.items()}
        if answers.trees is not None:
            columns |= {f"trees/{name}": getattr(answers.trees, name) for name in STORED_COLUMNS}
        return cls(answers.first_row, answers.first_tree, columns)

    @property
    def rows(self) -> int:
        return len(self.columns["pairs/found"])

    @property
    def span(self) -> slice:
        return slice(self.first_row, self.first_row + self.rows)

    @property
    def nbytes(self) -> int:
        return sum(column.nbytes for column in self.columns.values())


class Schema(NamedTuple):
    rows: int
    sources: int
    network_size: int
    question: Question
    compact: bool
    longest: int = 0
    """A bound on a path's integer cost, which lets the trees use a narrow type."""
    highest_edge: int = 0
    version: int = VERSION

    def fixed(self) -> Shapes:
        """The datasets whose size is known before the solve."""
        stored = (c for c in COLUMNS if c.is_stored(self.question) and c.since <= self.version)
        shapes: Shapes = {
            c.dataset: ((self.rows, *c.shape(self.question)), np.dtype(c.dtype)) for c in stored
        }
        if self.question.k >= 2**7:
            shapes["pairs/found"] = (self.rows,), np.dtype(np.int32)
        if not self.compact:
            return shapes | {"paths/cost": ((self.question.k * self.rows,), np.dtype(np.float64))}
        for name in STORED_COLUMNS:
            dtype = Trees.dtype(name, number_type(self.highest_edge))
            if name.endswith("distance") and 2 * self.longest < 2**31 - 1:
                dtype = np.int32
            shapes[f"trees/{name}"] = (self.sources, self.network_size), np.dtype(dtype)
        return shapes

    def lists_per_row(self) -> dict[str, int]:
        """The ragged groups that this result has."""
        return {} if self.compact else lists_per_row(self.question)

    def ragged(self, totals: dict[str, int]) -> Shapes:
        """The ragged datasets, once the total length of each group's lists is known."""
        shapes: Shapes = {}
        for group, lists in self.lists_per_row().items():
            shapes[f"{group}/offsets"] = (lists * self.rows + 1,), np.dtype(np.int64)
            for name, dtype in RAGGED[group].items():
                shapes[f"{group}/{name}"] = (totals[group],), np.dtype(dtype)
        return shapes
