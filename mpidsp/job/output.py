"""Where a rank's answers go: into the checkpoint, the result, and the counts for the summary."""

import numpy as np

from ..checkpoint.journal import Journal
from ..paths.answers import Answers
from ..paths.problem import Problem
from ..results.batches import paths_of
from ..results.schema import Batch
from ..results.status import Excess, Grading, Status, Tally
from ..results.writer import ResultWriter
from . import doubts
from .sharing import Sharing


class Output:
    def __init__(self, writer: ResultWriter, journal: Journal, problem: Problem) -> None:
        self._writer, self._journal, self._problem = writer, journal, problem
        is_protected_today = problem.audit.is_protected if problem.audit else None
        self._grading = Grading(problem.question, is_protected_today, problem.own_limits)
        self._statuses = np.zeros(len(Status), np.int64)
        self._unproven = 0
        self._excesses = np.zeros(len(Excess._fields), np.int64)
        self.added = 0
        """The rows that this run has solved on this rank."""
        with journal.team.together():
            self._sharing = Sharing(problem)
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
            if self._problem.question.existing:
                self._excesses += np.count_nonzero(Excess.of(batch.columns), axis=1)
            if self._sharing.is_possible and "paths/edges" in batch.columns:
                self._sharing.add(paths_of(batch.columns))

    def tally(self) -> Tally:
        """This and the warnings are of the rows of all ranks, which call them together."""
        return Tally(self._grading, self._journal.team.allreduce(self._statuses.copy(), "sum"))

    def warnings(self, compact: bool) -> tuple[str, ...]:
        team, problem, found = self._journal.team, self._problem, []
        if problem.question.may_be_unproved:
            (unproven,) = team.allreduce(np.array([self._unproven]), "sum")
            if unproven:
                found.append(doubts.unproved(f"{unproven:,} of the rows are", problem.question))
        if problem.question.existing and problem.question.limit:
            found += doubts.beyond_limits(*team.allreduce(self._excesses.copy(), "sum").tolist())
        return (*found, *self._sharing.warnings(team, compact))
