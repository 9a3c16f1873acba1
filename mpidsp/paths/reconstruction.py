"""Step 6: from the trees of some sources to their rows, a batch at a time."""

from collections.abc import Iterator

import numpy as np

from ..arrays import spans
from .answers import Answers, Pairs, Task
from .problem import Rows
from .tracing import Tracing
from .trees import Trees

ROWS_PER_BATCH = 2**17


def reconstruct(trees: Trees, tracing: Tracing, rows: Rows, task: Task) -> Iterator[Answers]:
    """`trees` are those of the task's sources, end to end."""
    trees = Trees(*(column.reshape(len(task.sources), -1) for column in trees))
    for part in task.parts:
        for batch in spans(part.start, part.stop, ROWS_PER_BATCH):
            indices = rows.sources_in(batch)
            own = trees.part(slice(*(i - task.sources[0] for i in (indices.start, indices.stop))))
            yield from (_compact if task.compact else _full)(own, tracing, rows, batch)


def _full(trees: Trees, tracing: Tracing, rows: Rows, batch: slice) -> Iterator[Answers]:
    row = batch.start
    for place, index in enumerate(rows.sources_in(batch)):
        source, sinks = int(rows.sources[index]), rows.sinks_of(index, batch)
        while len(sinks):
            pairs, paths = tracing.routes(trees.part(place), source, sinks)
            yield Answers(row, pairs, paths, tracing.cuts(trees.part(place), source, pairs.sink))
            row, sinks = row + len(pairs.sink), sinks[len(pairs.sink) :]


def _compact(trees: Trees, tracing: Tracing, rows: Rows, batch: slice) -> Iterator[Answers]:
    """A source's trees travel with its first row."""
    indices = rows.sources_in(batch)
    parts = [
        tracing.pairs(trees.part(place), rows.sources[index], rows.sinks_of(index, batch))
        for place, index in enumerate(indices)
    ]
    columns = zip(*parts, strict=True)
    pairs = Pairs._make(None if column[0] is None else np.concatenate(column) for column in columns)
    sent = int(rows.of_source(indices.start).start < batch.start)
    yield Answers(
        batch.start, pairs, first_tree=indices.start + sent, trees=trees.part(slice(sent, None))
    )
