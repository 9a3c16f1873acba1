"""Counts the pairs whose paths share what the question lets them: a risk group, or drawn points."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import distinct, owners_of
from ..parallel.team import Team
from ..paths.answers import Paths
from ..paths.problem import Problem
from . import doubts

_SAMPLED_SOURCES, _SAMPLED_SINKS = 64, 1024


class _Counts(NamedTuple):
    pairs: int = 0
    """The rows that have several paths."""
    in_one_group: int = 0
    overlapping: int = 0
    example: tuple[int, ...] = ()
    """The lowest two links on which a pair overlaps."""

    def plus(self, other: "_Counts") -> "_Counts":
        return _Counts(
            pairs=self.pairs + other.pairs,
            in_one_group=self.in_one_group + other.in_one_group,
            overlapping=self.overlapping + other.overlapping,
            example=min(filter(None, (self.example, other.example)), default=()),
        )


class Sharing:
    def __init__(self, problem: Problem) -> None:
        graph, question = problem.graph, problem.question
        self._problem, self._counts = problem, _Counts()
        self._ignores_groups = bool(graph.details.groups) and not question.srlg
        self._overlaps = doubts.overlaps_of(graph, question.disjoint) if question.k > 1 else None
        self.is_possible = self._ignores_groups or self._overlaps is not None

    def add(self, paths: Paths) -> None:
        self._counts = self._counts.plus(self._count(paths))

    def warnings(self, team: Team, compact: bool) -> Iterator[str]:
        """Of the rows of all ranks, which call this together."""
        if not self.is_possible:
            return
        counts, is_whole = _Counts(), True
        if compact:
            counts, is_whole = team.on_root(self._count_in_sample)
        else:
            for own in team.allgather(self._counts):
                counts = counts.plus(own)

        def subject(count: int) -> str:
            among = f"the {counts.pairs:,}" if is_whole else f"a sample of {counts.pairs:,}"
            if not counts.pairs:
                return "the pairs were not traced, and may"
            return f"{count:,} of {among} pairs"

        if self._ignores_groups and (counts.in_one_group or not is_whole):
            yield doubts.sharing_a_group(subject(counts.in_one_group))
        if (overlaps := self._overlaps) is None:
            return
        if counts.overlapping:
            links = overlaps.called(np.array(counts.example))
            yield doubts.overlapping(subject(counts.overlapping), links)
        elif not is_whole:
            others = f"the pairs outside a sample of {counts.pairs:,} may"
            yield doubts.overlapping(others, overlaps.called(overlaps.pairs()[0]))
        yield from self._about_present_backups()

    def _about_present_backups(self) -> Iterator[str]:
        overlaps, audit = self._overlaps, self._problem.audit
        if overlaps is None or audit is None:
            return
        routes = [(each.route.edges, each.backup.edges) for each in audit.services if each.backup]
        found = [links[0] for paths in routes if len(links := overlaps.in_paths(list(paths)))]
        if found:
            subject = f"{len(found):,} of the routes in service and their present backups"
            yield doubts.overlapping(subject, overlaps.called(found[0]))

    def _count(self, paths: Paths) -> _Counts:
        k = self._problem.question.k
        counts = _Counts(pairs=int(np.count_nonzero(paths.lengths.reshape(-1, k)[:, 1:2])))
        if self._ignores_groups:
            rows, _ = self._problem.groups.shared(paths)
            counts = counts._replace(in_one_group=len(distinct(rows)))
        if self._overlaps:
            rows, links = self._overlaps.in_rows(paths.edges, owners_of(paths.lengths), k)
            counts = counts._replace(overlapping=len(rows), example=tuple(links[:1].flat))
        return counts

    def _count_in_sample(self) -> tuple[_Counts, bool]:
        """For a result that stores no paths. Also returns whether the sample had every row."""
        problem, counts, seen = self._problem, _Counts(), 0
        if problem.graph.is_matrix:  # one rank would need all of it
            return counts, False
        rows = problem.rows
        most = _SAMPLED_SOURCES * max(1, _SAMPLED_SINKS // problem.graph.n)
        for index in range(0, len(rows.sources), max(1, -(-len(rows.sources) // most))):
            sinks = rows.sinks_of(index, rows.of_source(index))
            sinks = sinks[:: -(-len(sinks) // _SAMPLED_SINKS)]
            trees = problem.search.trees(rows.sources[[index]])
            paths = problem.tracing.paths(trees, rows.sources[index], sinks)
            counts, seen = counts.plus(self._count(paths)), seen + len(sinks)
        return counts, seen == rows.total
