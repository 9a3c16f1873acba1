"""The trees of a dense network, found among each head's cheapest arcs.

An arc into y that costs at least d(y) + d′(y) cannot shorten y's path, and its reduced cost is at
least d′(y), so it cannot improve y's label in G′ either. If that holds for every arc that was left
out, the narrow network's trees are those of the whole one. A head that is unreached, or behind a
bridge, could gain by an arc of any cost, so it must have lost none.

Whether the proof succeeds depends only on the network and the source.
"""

from __future__ import annotations

from collections.abc import Iterator
from threading import Lock
from typing import NamedTuple

import numpy as np

from .. import kernels
from ..arrays import Array
from ..kernels.protocols import Workspace
from .trees import Trees

WIDTHS = 48, 192  # arcs for each head; with random costs, the first serves nearly every source
LEAST_GAIN = 8  # a width is tried only if the network has so many times its arcs


class NarrowNetwork(NamedTuple):
    network: object
    bounds: Array
    """For each head, the cost of its cheapest arc that was left out, or UNREACHED."""

    def proves(self, trees: Trees) -> bool:
        """Whether one source's trees in this network hold for the whole one."""
        is_paired = (trees.distance != kernels.UNREACHED) & (trees.bridges == 0)
        is_enough = is_paired & (trees.distance + trees.second_distance <= self.bounds)
        return bool((is_enough | (self.bounds == kernels.UNREACHED)).all())


class NarrowNetworks:
    """Those that are worth trying. Each is made when it is first needed, and threads share it."""

    def __init__(self, whole: object, size: int, arcs: int) -> None:
        self.widths = [width for width in WIDTHS if LEAST_GAIN * width * size <= arcs]
        self._whole, self._lock = whole, Lock()
        self._made: dict[int, NarrowNetwork] = {}

    def __iter__(self) -> Iterator[NarrowNetwork]:
        for width in self.widths:
            with self._lock:
                if width not in self._made:
                    made = kernels.graphs.cheapest_arcs(self._whole, width)
                    self._made[width] = NarrowNetwork(*made)
            yield self._made[width]


class NarrowSearch:
    """Serves one thread at a time."""

    def __init__(self, networks: NarrowNetworks) -> None:
        self._networks = networks
        self._workspaces: dict[int, Workspace] = {}

    def solve(self, source: int, trees: Trees) -> bool:
        """Fill the trees for all sinks. Returns False if only the whole network can do that."""
        all_sinks = np.empty(0, np.int32), np.zeros(2, np.int64)
        for level, narrow in enumerate(self._networks):
            if level not in self._workspaces:
                self._workspaces[level] = kernels.graphs.Workspace(narrow.network)
            self._workspaces[level].trees(np.array([source], np.int32), trees, *all_sinks)
            if narrow.proves(trees):
                return True
        return False
