"""Exact arithmetic: what the costs are like, and the integers that stand for them.

An APSP adds the same costs in different orders. In floating point, tight edges would then stop
being tight and the answer would change with the rank count, so everything is done in integers.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from .. import kernels
from ..arrays import Array
from ..errors import InputError, option
from .edges import PIECE, Edges
from .graph import Graph
from .matrix import CostMatrix
from .stored_edges import StoredEdges
from .tiles import BadEntry, Tile, read_tiles

_PATH_LIMIT_BITS = 60.99  # two paths, and a reduced cost, must stay below kernels.UNREACHED
_MAX_DECIMALS = 22
_WARN_ABOVE_MOVE = 1e-9
_WARN_ABOVE_ZEROS = 0.25


class Scale(NamedTuple):
    """Integer cost = round(user's cost × factor)."""

    factor: float
    rounds: bool = False

    def to_integers(self, tile: Tile, out: Array) -> float:
        """Write a tile's integer costs. Returns the largest part of itself by which one moved."""
        arguments = tile.values, tile.diagonal, tile.marker, self.factor
        kernels.dense().quantize(*arguments, out)
        return kernels.dense().largest_move(*arguments) if self.rounds else 0.0

    def to_user(self, integers: Array, known: Array | None = None) -> Array:
        """Costs in the user's units; inf where they are not `known`."""
        known = integers != kernels.UNREACHED if known is None else known
        return np.where(known, integers / self.factor, np.inf)


class Survey(NamedTuple):
    """What a pass over some costs tells. Parts merge to the same whole however they were split."""

    edges: int = 0
    zeros: int = 0
    largest: float = 0.0
    decimals: int = 0
    digest: int = 0
    bad_entry: BadEntry | None = None
    sums: tuple[tuple[float, float], ...] = ()
    """For each piece of a list, its largest cost and how many times that all its costs make."""
    # The rest is known once the whole graph has been seen.
    path_edges: float = 1.0
    """No simple path costs more than this many times the largest cost."""
    fingerprint: str = ""
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, tile: Tile) -> Survey:
        edges, zeros, bad, largest, decimals, digest = kernels.dense().survey(
            tile.values, tile.diagonal, tile.marker, tile.first, tile.order
        )
        entry = tile.find_bad_entry() if bad else tile.bad_entry
        return cls(bad_entry=entry) if entry else cls(edges, zeros, largest, decimals, digest)

    @classmethod
    def merge(cls, parts: Iterable[Survey]) -> Survey:
        edges, zeros, largest, decimals, digests, bad, sums, *_ = zip(cls(), *parts, strict=True)
        digest, first_bad = sum(digests) % 2**64, min(filter(None, bad), default=None)
        return cls(
            edges=sum(edges),
            zeros=sum(zeros),
            largest=max(largest),
            decimals=max(decimals),
            digest=digest,
            bad_entry=first_bad,
            sums=tuple(chain.from_iterable(sums)),
        )

    def completed(self, graph: Graph) -> Survey:
        """Conclude from all of a graph's costs, or raise at the first bad one."""
        if self.bad_entry:
            raise InputError(f"{graph.origin}: {self.bad_entry.message}")
        whole = self._replace(path_edges=graph.n, fingerprint=_fingerprint(graph, self))
        if isinstance(graph.links, Edges):
            if self.largest:  # one huge cost among small ones leaves room for more digits
                shares = (largest / self.largest * times for largest, times in self.sums)
                bound = math.ceil(math.fsum(shares))
                whole = whole._replace(path_edges=min(graph.n, bound))
            return whole._replace(edges=len(graph.links))
        if self.zeros > _WARN_ABOVE_ZEROS * graph.n * (graph.n - 1):
            warning = (
                f"{self.zeros:,} entries of the matrix are 0, and each is a free edge; "
                f"if 0 means no edge, pass {option('no_edge', 0)}"
            )
            whole = whole._replace(warnings=(warning,))
        return whole._replace(edges=self.edges // (1 if graph.directed else 2))

    @property
    def scale(self) -> Scale:
        """A power of ten that is exact, else the largest power of two that cannot overflow."""
        if self.largest == 0:
            return Scale(1.0)
        room = _PATH_LIMIT_BITS - math.log2(self.largest) - math.log2(self.path_edges)
        if self.decimals <= _MAX_DECIMALS:
            factor = float(10**self.decimals)
            # Above 2**51, multiplying a double by the factor may miss the intended integer.
            if math.log2(factor) <= room and (factor == 1 or self.largest * factor < 2**51):
                return Scale(factor)
        return Scale(2.0 ** min(math.floor(room), 1023), rounds=True)

    @property
    def largest_integer(self) -> int:
        return round(self.largest * self.scale.factor)

    @property
    def longest(self) -> int:
        """No simple path has a larger integer cost."""
        return math.ceil(self.largest_integer * float(self.path_edges))

    def after_rounding(self, moved: float) -> Survey:
        if moved <= _WARN_ABOVE_MOVE:
            return self
        warning = (
            f"the costs span too wide a range for 64 bits: rounding them to multiples of "
            f"{1 / self.scale.factor:.3g} moved one by {moved:.2g} of its value"
        )
        return self._replace(warnings=(*self.warnings, warning))


def survey_graph(graph: Graph) -> Survey:
    """Check all of a graph's costs in this process, a piece or a tile at a time."""
    if isinstance(graph.links, Edges):
        if isinstance(graph.links, StoredEdges) and not graph.links.is_settled:
            graph = graph.whole()
        parts = (survey_piece(graph, piece) for piece in range(piece_count(graph)))
    else:
        everything = slice(0, graph.n)
        tiles = read_tiles(graph.links, graph.directed, everything, everything)
        parts = (Survey.of(tile) for tile in tiles)
    return Survey.merge(parts).completed(graph)


def piece_count(graph: Graph) -> int:
    """A piece is a run of a list's edges, or a band of a matrix's rows."""
    links = graph.links
    return links.piece_count if isinstance(links, Edges) else -(-graph.n // _band_height(links))


def tiles_of_piece(matrix: CostMatrix, directed: bool, piece: int) -> Iterator[Tile]:
    height = _band_height(matrix)
    rows = slice(piece * height, min((piece + 1) * height, matrix.n))
    return read_tiles(matrix, directed, rows, slice(0, matrix.n))


def survey_piece(graph: Graph, piece: int) -> Survey:
    if not isinstance(graph.links, Edges):
        return Survey.merge(map(Survey.of, tiles_of_piece(graph.links, graph.directed, piece)))
    edges, first = graph.links.piece(piece), graph.links.start_of(piece)

    def of(column: Array, position: int) -> Survey:
        return Survey.of(Tile.of_list(column, first=(position << 40) + first))

    parts = (
        [of(edges.cost, 0)] if edges.reverse is None else [of(edges.cost, 0), of(edges.reverse, 4)]
    )
    ends = [edges.tail, edges.head, *([edges.ids()] if graph.links.is_numbered else [])]
    parts += (Survey(digest=of(column, position).digest) for position, column in enumerate(ends, 1))
    survey = Survey.merge(parts)
    if not survey.largest:
        return survey
    costs = edges.dearer_cost
    if costs.dtype == np.int64:
        times = costs.sum(dtype=float) / survey.largest
    else:  # their sum might overflow
        times = (costs / survey.largest).sum(where=costs != np.inf)
    return survey._replace(sums=((survey.largest, float(times)),))


def _band_height(matrix: CostMatrix) -> int:
    return max(1, PIECE // matrix.n)


def _fingerprint(graph: Graph, survey: Survey) -> str:
    """Tells graphs apart by all that affects a solve. It guards against mistakes, not forgery."""
    transit = graph.vertices.transit
    closed = b"" if transit is None else np.flatnonzero(~transit).astype("<i8").tobytes()
    shape = f"{graph.n} {graph.directed:d} {not graph.is_matrix:d} ".encode()
    return f"{survey.digest:016x}{zlib.crc32(shape + closed):08x}"
