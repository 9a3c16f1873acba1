"""The peers solve one sink at a time, so their time for all sinks is estimated from a sample."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..bench import Array, Bench
from .network import Network

FLOAT_TOLERANCE = 1e-9


class Solved(NamedTuple):
    once: float
    """The seconds that do not depend on the number of sinks."""
    for_sinks: float
    costs: Array
    """In the network's units, inf where there is no pair, and NaN where it gave up."""


Solver = Callable[[Array], Solved]


class Sampled:
    """A side whose every turn solves further random sinks, and gives the seconds for all of them.

    The spread of its times therefore includes the error of sampling.
    """

    def __init__(self, name: str, network: Network, solver: Solver, per_turn: int) -> None:
        self.name, self._network, self._solver = name, network, solver
        self._waiting = np.random.default_rng(0).permutation(len(network.sinks))
        self._per_turn = min(per_turn, len(network.sinks))
        self._costs = np.full(len(network.sinks), np.nan)
        self._given_up = 0

    def __call__(self) -> float:
        rows = np.sort(self._waiting[: self._per_turn])
        self._waiting = np.roll(self._waiting, -len(rows))
        solved = self._solver(self._network.sinks[rows])
        self._given_up += int(np.isnan(solved.costs).sum())
        self._costs[rows] = solved.costs / self._network.scale
        return solved.once + solved.for_sinks * len(self._costs) / len(rows)

    def check(
        self, bench: Bench, ours: Array, tolerance: float = 0.0, among: Array | bool = True
    ) -> None:
        """Hold our costs for all sinks to those that the peer has found."""
        known = ~np.isnan(self._costs) & among
        if not known.any():  # the peer gave up on its whole sample
            return
        tolerance = tolerance if self._network.is_whole else FLOAT_TOLERANCE
        bench.agree(f"mpidsp and {self.name}", ours[known], self._costs[known], tolerance)

    @property
    def note(self) -> str:
        if self._per_turn == len(self._costs):
            return f"{self.name} solves every sink"
        sample = f"{self._per_turn:,} of {len(self._costs):,} sinks"
        stopped = f", and was stopped on {self._given_up}" if self._given_up else ""
        return f"{self.name} is estimated from {sample}, new ones at each repeat{stopped}"
