"""What a solve sends, and about how long it takes, on any number of ranks (docs/scaling.md).

Each phase is described for its busiest rank, and its messages are counted as `Team` counts them.
The counts are for a graph where every sink has a pair.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from .workload import Workload

_LIST_ARC, _PATH_VERTEX, _ROW = 100e-9, 30e-9, 100e-9  # seconds on one 2 GHz core
_UNPICKLE = 10e-6  # seconds on one 2 GHz core


class Machine(NamedTuple):
    """By default, 100 Gb/s for each node of 32 cores, and a rank on each core."""

    updates: float = 30e9
    """(min, +) updates per second on one core, in the type of the distances."""
    latency: float = 2e-6
    bandwidth: float = 100e9 / 8 / 32
    """Bytes per second of one rank's share of its node's link."""
    rank_io: float = 1e9
    total_io: float = 20e9
    """Bytes per second of the file system, for one rank and for all."""
    ranks_per_node: int = 32
    copying: float = 3e9
    """Bytes per second at which a core passes a message on, within its node or to the link."""

    def for_job(self, ranks: int, threads: int) -> Machine:
        """The same nodes, with so many cores for each rank. One node needs no link."""
        per_node = max(1, self.ranks_per_node // threads)
        share = self.bandwidth * self.ranks_per_node / per_node
        return self._replace(
            ranks_per_node=per_node, bandwidth=share if ranks > per_node else self.copying
        )


class Sends(NamedTuple):
    """Messages of `bytes` in all, each among `group` ranks: 2 from point to point."""

    messages: int
    bytes: float
    group: int
    leaving: float = 1.0
    """The share of the traffic that crosses a link. The rest stays within a node."""
    overlapped: bool = False
    """Whether they travel behind arithmetic, so that only `Cost.exposed` has their time."""
    only_gathers: bool = False
    """Whether each rank has its part of the buffer already, which saves half of a collective."""

    def seconds(self, machine: Machine) -> float:
        """A collective is a scatter or reduction and then a gather, each of log(group) stages."""
        halves = 1 if self.only_gathers else 2
        stages, passes = halves * math.ceil(math.log2(self.group)), halves * (1 - 1 / self.group)
        per_byte = self.leaving / machine.bandwidth + (1 - self.leaving) / machine.copying
        return self.messages * stages * machine.latency + passes * self.bytes * per_byte

    def times(self, count: int) -> Sends:
        return self._replace(messages=count * self.messages, bytes=count * self.bytes)


class Cost(NamedTuple):
    sends: tuple[Sends, ...] = ()
    shared: float = 0.0
    """Seconds of work that the ranks divide among them."""
    serial: float = 0.0
    """Seconds of work that every rank repeats, or that others wait for."""
    io: float = 0.0
    exposed: float = 0.0
    """Seconds that overlapped messages add all the same."""

    @classmethod
    def total(cls, costs: Iterable[Cost]) -> Cost:
        sends, *seconds = zip(cls(), *costs, strict=True)
        return cls(tuple(each for part in sends for each in part), *map(sum, seconds))

    def times(self, count: int) -> Cost:
        sends = tuple(each.times(count) for each in self.sends)
        return Cost(sends, *(count * seconds for seconds in self[1:]))

    @property
    def messages(self) -> int:
        return sum(each.messages for each in self.sends if each.group > 1)

    @property
    def bytes(self) -> float:
        return sum(each.bytes for each in self.sends if each.group > 1)

    def communication(self, machine: Machine) -> float:
        return self.exposed + sum(s.seconds(machine) for s in self.sends if not s.overlapped)

    def seconds(self, machine: Machine) -> float:
        return self.shared + self.serial + self.io + self.communication(machine)


def small_collectives(
    ranks: int, messages: int, size: float, per_rank: float = 0, lists: int = 0
) -> Cost:
    """Collectives that agree on errors and sizes. Some gather a list with an item for each rank."""
    sends = Sends(messages, size + per_rank * ranks, ranks)
    return Cost((sends,), serial=lists * ranks * _UNPICKLE)


def with_input_and_output(
    engine: dict[str, Cost], work: Workload, ranks: int, machine: Machine, reads_whole: bool
) -> dict[str, Cost]:
    rate = min(machine.rank_io, machine.total_io / ranks)
    reading = Cost(io=work.input_bytes / ranks / rate)
    if reads_whole:  # a node's ranks share its cache
        nodes = -(-ranks // machine.ranks_per_node)
        seconds = work.input_bytes / min(machine.rank_io, machine.total_io / nodes)
        reading = Cost(io=seconds, serial=work.arcs * _LIST_ARC)
    sample = 0 if work.listed else 8 * work.input_bytes / work.n  # rows, to choose the engine by
    question = small_collectives(ranks, 19, 1200 + sample, 110, lists=1)
    per_row = _ROW + (not work.compact) * work.k * work.depth * _PATH_VERTEX
    writing = small_collectives(ranks, 17, 900, 145, lists=2)
    return engine | {
        "read": Cost.total([engine["read"], reading, question]),
        "paths": Cost.total([engine["paths"], Cost(shared=work.rows * per_row / ranks)]),
        "write": writing._replace(io=work.output_bytes / ranks / rate),
    }
