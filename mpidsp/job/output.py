"""Where a rank's answers go: into the checkpoint, the result, and the counts for the summary."""

import numpy as np

from ..arrays import distinct
from ..checkpoint.journal import Journal
from ..paths.answers import Answers, Paths
from ..paths.problem import Problem
from ..results.batches import paths_of
from ..results.schema import Batch
from ..results.status import Grading, Status, Tally
from ..results.writer import ResultWriter
from . import doubts

_SAMPLED_SOURCES, _SAMPLED_SINKS = 64, 1024


class Output:
    def __init__(self, writer: ResultWriter, journal: Journal, problem: Problem) -> None:
        self._writer, self._journal, self._problem = writer, journal, problem
        is_protected_today = problem.audit.is_protected if problem.audit else None
        self._grading = Grading(problem.question, is_protected_today)
        self._ignores_groups = bool(problem.graph.details.groups) and not problem.question.srlg
        self._statuses, self._risky = np.zeros(len(Status), np.int64), np.zeros(2, np.int64)
        self._unproven = 0
        self.added = 0
        """The rows that this run has solved on this rank."""
        with journal.team.together():
            for batch in journal.earlier_batches():
                self._write(batch)

    def add(self, answers: Answers) -> None:
        batch = Batch.of(answers)
        self._journal.add(batch)
        self._write(batch)
        self.added += batch.rows

    def _write(self, batch: Batch) -> None:
        with self._journal.team.meter.interlude("write"):
            self._writer.add(batch)
            self._statuses += self._grading.count(batch.columns, batch.span)
            if self._problem.question.may_be_unproved:
                self._unproven += int(np.count_nonzero(~batch.columns["pairs/proven"]))
            if self._ignores_groups and "paths/edges" in batch.columns:
                self._risky += _count_risky(self._problem, paths_of(batch.columns))

    def tally(self) -> Tally:
        """This and the warnings are of the rows of all ranks, which call them together."""
        return Tally(self._grading, self._journal.team.allreduce(self._statuses.copy(), "sum"))

    def warnings(self, compact: bool) -> tuple[str, ...]:
        team, problem, found = self._journal.team, self._problem, []
        if problem.question.may_be_unproved:
            (unproven,) = team.allreduce(np.array([self._unproven]), "sum")
            if unproven:
                found.append(doubts.unproved(f"{unproven:,} of the rows are", problem.question))
        if self._ignores_groups:
            (risky, pairs), is_whole = team.allreduce(self._risky, "sum"), True
            if compact:
                (risky, pairs), is_whole = team.on_root(lambda: _count_in_sample(problem))
            among = f"the {pairs:,} pairs" if is_whole else f"a sample of {pairs:,} pairs"
            which = f"{risky:,} of {among}" if pairs else "the pairs were not traced, and may"
            if risky or not is_whole:
                found.append(doubts.sharing_a_group(which))
        return tuple(found)


def _count_risky(problem: Problem, paths: Paths) -> np.ndarray:
    """How many rows have several paths that share a group, and how many have several paths."""
    rows, _ = problem.groups.shared(paths)
    several = np.count_nonzero(paths.lengths.reshape(-1, problem.question.k)[:, 1:2])
    return np.array([len(distinct(rows)), several])


def _count_in_sample(problem: Problem) -> tuple[np.ndarray, bool]:
    """For a result that stores no paths. Also returns whether the sample had every row."""
    if problem.graph.is_matrix:  # one rank would need all of it
        return np.zeros(2, np.int64), False
    rows, counts, seen = problem.rows, np.zeros(2, np.int64), 0
    for index in range(0, len(rows.sources), max(1, -(-len(rows.sources) // _SAMPLED_SOURCES))):
        sinks = rows.sinks_of(index, rows.of_source(index))
        sinks = sinks[:: -(-len(sinks) // _SAMPLED_SINKS)]
        trees = problem.search.trees(rows.sources[[index]])
        paths = problem.tracing.paths(trees, rows.sources[index], sinks)
        counts, seen = counts + _count_risky(problem, paths), seen + len(paths.cost) // 2
    return counts, seen == rows.total
