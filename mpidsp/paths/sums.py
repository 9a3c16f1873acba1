"""The sums that limits bound. Like costs, they are added as integers, so they are exact."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import option
from ..graph import Edges, Graph
from ..graph.exact import Scale, Survey
from ..graph.measures import Limit
from ..graph.tiles import Tile
from ..kernels import UNREACHED

_WARN_ABOVE_MOVE = 1e-6


class Weights(NamedTuple):
    """What each of some arcs adds to each limited sum."""

    integers: Array
    """A row for each arc, and a column for each limit."""
    factors: Array
    """By limit: the integer that stands for 1."""
    warnings: tuple[str, ...]

    @classmethod
    def of(
        cls,
        graph: Graph,
        limits: tuple[Limit, ...],
        tail: Array,
        edge: Array,
        cost: Array,
        scale: Scale,
    ) -> "Weights":
        """An arc is given by the graph's vertex that it leaves, its edge or -1, and its cost."""
        integers, factors = np.zeros((len(edge), len(limits)), np.int64), np.ones(len(limits))
        is_link, warnings = edge >= 0, []
        for j, limit in enumerate(limits):
            if limit.name in graph.details.measures:
                measured = _measured(graph, limit, tail[is_link], edge[is_link])
                integers[is_link, j], factors[j], moved = measured
                if moved > _WARN_ABOVE_MOVE:
                    warnings.append(
                        f"the values of {limit.name!r} span too wide a range for 64 bits: rounding "
                        f"them to multiples of {1 / factors[j]:.3g} moved one by {moved:.2g} of "
                        "its value, so a path may exceed its limit; if a huge value marks a link "
                        f"that must not be used, leave it out with {option('avoid_edge')}"
                    )
            elif limit.name == "hops":
                integers[:, j] = is_link
            else:
                integers[:, j], factors[j] = cost, scale.factor
        return cls(integers, factors, tuple(warnings))

    def sums(self, arcs: Array | None) -> Array:
        """In the user's units. They are inf where there is no path."""
        if arcs is None:
            return np.full(len(self.factors), np.inf)
        return self.integers[arcs].sum(axis=0) / self.factors

    def allow(self, paths: Iterable[Array], limits: Array) -> bool:
        return all((self.sums(path) <= limits).all() for path in paths)

    def caps(self, values: Array) -> Array:
        """The largest integer sums that are within these limits, once in the user's units."""
        return np.array(list(map(_cap, values.tolist(), self.factors.tolist())), np.int64)


def _measured(graph: Graph, limit: Limit, tail: Array, edge: Array) -> tuple[Array, float, float]:
    """The integers, their factor, and the largest part of itself by which a value moved."""
    assert isinstance(graph.links, Edges)
    is_back = graph.link_table.ends(edge)[0] != tail
    tile = Tile.of_list(graph.details.measures[limit.name].values[edge, is_back.astype(int)])
    scale = Survey.of(tile)._replace(path_edges=graph.n).scale
    integers = np.empty(len(edge), np.int64)
    moved = scale.to_integers(tile, integers[None, :])
    return integers, scale.factor, moved


def _cap(value: float, factor: float) -> int:
    if value * factor >= UNREACHED // 2:
        return UNREACHED // 2
    guess = math.floor(value * factor)
    near = range(guess - (guess >> 50) - 2, guess + (guess >> 50) + 3)
    return near[bisect_right(near, value, key=lambda integer: integer / factor) - 1]
