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
        self.arcs = self._empty_lists()
        """Those into each of this rank's parts."""
        threads = team.threads.count
        for stage in range(max(team.allgather(-(-len(self._pieces) // threads)))):
            self._send(self._pieces[stage * threads :][:threads])
        parts.each(lambda arcs: arcs.sort(), self.arcs)

    def _read(self, piece: int) -> tuple[list[Arcs], float]:
        return arcs_of_piece(self._graph, piece, self._splitting, self.survey)

    def _empty_lists(self) -> list[InArcs]:
        parts, placement, team = self._parts, self._parts.placement, self._parts.team

        def count(pieces: range) -> tuple[Array, float]:
            sizes, moved = np.zeros(parts.count * placement.buckets, np.int64), 0.0
            for lists, moved_here in map(self._read, pieces):
                moved = max(moved, moved_here)
                for arcs in lists:
                    placement.count(arcs.tail, arcs.head, sizes)
            return sizes, moved

        threads = team.threads.count
        counts, moves = zip(
            *parts.each(count, [self._pieces[t::threads] for t in range(threads)]), strict=True
        )
        self.survey = self.survey.after_rounding(
            float(team.allreduce(np.array([max(moves)]), "max")[0])
        )
        sizes = team.allreduce(np.sum(counts, axis=0), "sum").reshape(parts.count, -1)
        module = kernels.stepping()
        kind = module.NarrowArcs if self._word is np.int32 else module.WideArcs
        return parts.each(lambda part: kind(parts.places, sizes[part]), parts.mine)

    def _send(self, pieces: range) -> None:
        """One piece for each thread, or fewer where this rank has run out."""
        parts, team = self._parts, self._parts.team
        routed, sizes = self._routed(pieces)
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

    def _routed(self, pieces: range) -> tuple[Array, Array]:
        """The pieces' arcs in the order of their parts, and how many words each part gets."""
        parts, placement = self._parts, self._parts.placement

        def read(piece: int, counts: Array) -> list[Arcs]:
            lists, _ = self._read(piece)
            for arcs in lists:
                placement.count(arcs.tail, arcs.head, counts)
            return lists

        def route(lists: list[Arcs], places: Array) -> None:
            for tail, head, cost, edge in lists:
                if self._graph.is_matrix:  # the arcs into one head need numbers that differ
                    edge = np.where(edge < 0, edge, self._splitting.original[tail])
                placement.route(
                    tail, head, cost, edge.astype(self._word, copy=False), places, routed
                )

        counts = [np.zeros(parts.count, np.int64) for _ in pieces]
        read_lists = parts.each(read, pieces, counts)
        table = np.array(counts, np.int64).reshape(len(pieces), parts.count)
        starts = offsets_of(table.T.ravel())
        routed = parts.new(4 * int(starts[-1]), self._word)
        parts.each(route, read_lists, starts[:-1].reshape(parts.count, len(pieces)).T.copy())
        return routed, 4 * table.sum(axis=0)


def _cut(words: Array, lengths: Array) -> Iterator[Array]:
    return (words[start:end] for start, end in pairwise(offsets_of(lengths)))
