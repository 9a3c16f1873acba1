"""All that an engine needs to know: the graph, the question, and the rows to answer it for."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..graph import Graph
from ..graph.network import Splitting
from .audit import Audit
from .question import Question
from .risks import GroupFinder
from .search import SparseSearch
from .tracing import Tracing


class Rows(NamedTuple):
    """The (source, sink) rows. They are produced on demand, never all held at once."""

    sources: Array
    """Ascending. Each has at least one row."""
    starts: Array
    """Each source's first row, and then the number of rows."""
    sinks: Array
    listed: bool
    """Whether `sinks` has one entry per row, or serves every source, less that source itself."""

    @property
    def total(self) -> int:
        return int(self.starts[-1])

    def of_source(self, index: int) -> slice:
        return slice(int(self.starts[index]), int(self.starts[index + 1]))

    def sources_in(self, rows: slice) -> range:
        """The positions in `sources` of those with a row in a non-empty range."""
        first, last = np.searchsorted(self.starts, [rows.start, rows.stop - 1], "right")
        return range(first - 1, last)

    def sinks_of(self, index: int, rows: slice) -> Array:
        """The sinks of those of `rows` that belong to one source."""
        own = self.of_source(index)
        start, stop = max(rows.start, own.start), min(rows.stop, own.stop)
        if self.listed:
            return self.sinks[start:stop]
        start, stop = start - own.start, stop - own.start
        if own.stop - own.start == len(self.sinks):
            return self.sinks[start:stop]
        gap = min(max(int(self.sinks.searchsorted(self.sources[index])), start), stop)
        return np.concatenate([self.sinks[start:gap], self.sinks[gap + 1 : stop + 1]])


@dataclass(frozen=True, eq=False)
class Problem:
    graph: Graph
    question: Question
    rows: Rows
    audit: Audit | None = None
    """Has the routes in service, one for each row, if the question is about those."""
    own_limits: Array | None = None
    """If demands have limits: for each row, its value of each of the question's."""

    def limits_of(self, rows: slice) -> Array:
        if self.own_limits is not None:
            return self.own_limits[rows]
        return np.tile([each.value for each in self.question.limit], (rows.stop - rows.start, 1))

    @cached_property
    def groups(self) -> GroupFinder:
        return GroupFinder(self.graph.link_table, self.question)

    @property
    def tracing(self) -> Tracing:
        """For the trees of `search`."""
        scale = self.search.survey.scale
        return Tracing(self.splitting, scale, self.question, self.graph.is_matrix)

    @cached_property
    def splitting(self) -> Splitting:
        return self.question.splitting(self.graph.vertices)

    @cached_property
    def search(self) -> SparseSearch:
        """The whole network as lists of arcs, made when it is first needed."""
        return SparseSearch(self.graph, self.splitting)
