"""G on the parts: each rank reads its pieces of the graph, and sends each arc to its head."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ... import kernels
from ...arrays import Array, offsets_of
from ...graph import Graph
from ...graph.edges import number_type
from ...graph.exact import Survey, piece_count, survey_piece
from ...graph.network import Arcs, Splitting, arcs_of_piece
from ...kernels.stepping_protocols import InArcs
from ...paths.problem import Problem
from .parts import Parts

_ROUGH_BITS = 11  # for the largest cost, of the 16 that a rough bound has


class Network:
    """The pieces are read three times: for the scale of the costs, to count, and to send."""

    def __init__(self, problem: Problem, parts: Parts) -> None:
        self._graph: Graph = problem.graph
        self._splitting: Splitting = problem.splitting
        self._parts, team = parts, parts.team
        self._pieces = team.share(piece_count(self._graph))
        surveys = parts.each(lambda piece: survey_piece(self._graph, piece), self._pieces)
        self.survey = Survey.merge(team.allgather(Survey.merge(surveys))).completed(self._graph)
        largest = max(self.survey.largest_integer, self._graph.highest_number)
        self.shift = max(0, self.survey.largest_integer.bit_length() - _ROUGH_BITS)
        """How many low bits of a distance the kernels' rough bounds leave out."""
        self._word = number_type(largest)
        counts = np.zeros((len(self._pieces), parts.count), np.int64)
        self.arcs = self._empty_lists(counts)
        """Those into each of this rank's parts."""
        threads = team.threads.count
        for first in range(0, max(team.allgather(len(self._pieces))), threads):
            stage = slice(first, first + threads)
            self._send(self._pieces[stage], counts[stage])
        parts.each(lambda arcs: arcs.sort(), self.arcs)

    def _read(self, piece: int) -> tuple[list[Arcs], float]:
        return arcs_of_piece(self._graph, piece, self._splitting, self.survey)

    def _empty_lists(self, counts: Array) -> list[InArcs]:
        """Fills in `counts`: how many arcs each of this rank's pieces has for each part."""
        parts, placement, team = self._parts, self._parts.placement, self._parts.team

        def count(own: slice) -> tuple[Array, float]:
            by_bucket, moved = np.zeros(parts.count * placement.buckets, np.int64), 0.0
            for piece, by_part in zip(self._pieces[own], counts[own], strict=True):
                lists, moved_here = self._read(piece)
                moved = max(moved, moved_here)
                for arcs in lists:
                    placement.count(arcs.tail, arcs.head, by_part, by_bucket)
            return by_bucket, moved

        threads = team.threads.count
        in_turn = [slice(thread, None, threads) for thread in range(threads)]
        by_bucket, moves = zip(*parts.each(count, in_turn), strict=True)
        self.survey = self.survey.after_rounding(
            float(team.allreduce(np.array([max(moves)]), "max")[0])
        )
        sizes = team.allreduce(np.sum(by_bucket, axis=0), "sum").reshape(parts.count, -1)
        module = kernels.stepping()
        kind = module.NarrowArcs if self._word is np.int32 else module.WideArcs
        return parts.each(lambda part: kind(parts.places, sizes[part]), parts.mine)

    def _send(self, pieces: range, counts: Array) -> None:
        """One piece for each thread, or fewer where this rank has run out."""
        parts, team = self._parts, self._parts.team
        routed, sizes = self._routed(pieces, counts), 4 * counts.sum(axis=0)
        by_rank = list(map(slice, parts.firsts[:-1], parts.firsts[1:]))
        starts = offsets_of(sizes)
        lengths = team.exchange([sizes[own] for own in by_rank], [len(parts.mine)] * team.size)
        outgoing = [routed[starts[own.start] : starts[own.stop]] for own in by_rank]
        incoming = team.exchange(outgoing, [int(each.sum()) for each in lengths])
        runs = [list(_cut(words, each)) for words, each in zip(incoming, lengths, strict=True)]

        def add(arcs: InArcs, of_part: tuple[Array, ...]) -> None:
            for words in of_part:
                arcs.add(words)

        parts.each(add, self.arcs, zip(*runs, strict=True))

    def _routed(self, pieces: range, counts: Array) -> Array:
        """The pieces' arcs in the order of their parts, as four words each."""
        parts, starts = self._parts, offsets_of(counts.T.ravel())
        routed = parts.new(4 * int(starts[-1]), self._word)

        def route(piece: int, rows: Array) -> None:
            for tail, head, cost, edge in self._read(piece)[0]:
                if self._graph.is_matrix:  # the arcs into one head need numbers that differ
                    edge = np.where(edge < 0, edge, self._splitting.original[tail])
                edge = edge.astype(self._word, copy=False)
                parts.placement.route(tail, head, cost, edge, rows, routed)

        parts.each(route, pieces, starts[:-1].reshape(counts.T.shape).T.copy())
        return routed


def _cut(words: Array, lengths: Array) -> Iterator[Array]:
    return (words[start:end] for start, end in pairwise(offsets_of(lengths)))
