"""The vertices, divided among all threads of all ranks. Each thread's share is called a part."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ... import kernels
from ...arrays import Array, offsets_of
from ...parallel.team import Team

T = TypeVar("T")


class Parts:
    """The kernels know a vertex by its place, in an order that goes part by part."""

    def __init__(self, vertices: int, team: Team) -> None:
        self.team, self._vertices = team, vertices
        self.firsts = offsets_of(np.array(team.allgather(team.threads.count)))
        """Each rank's first part, and then the number of parts."""
        self.count = int(self.firsts[-1])
        self.mine = range(self.firsts[team.rank], self.firsts[team.rank + 1])
        self.placement = kernels.stepping().Placement(vertices, self.count)
        self.places = self.count * self.placement.width

    def each(self, work: Callable[..., T], *columns: Any) -> list[T]:
        """`map`, in this rank's threads. If it fails on one rank, it does on all."""
        with self.team.together():
            return self.team.threads.map(lambda items: work(*items), zip(*columns, strict=True))

    def slices(self, length: int) -> list[slice]:
        """What this rank's parts own of an array that has as many entries for every place."""
        width = length // self.count
        return [slice(part * width, (part + 1) * width) for part in self.mine]

    def new(self, length: int, dtype: type[np.generic]) -> Array:
        with self.team.together():
            return np.empty(length, dtype)

    def broadcast(self, array: Array) -> None:
        """Every rank has filled its own slices, and gets the others."""
        self.team.complete(array, self.firsts * (len(array) // self.count))

    def by_vertex(self, by_place: Array) -> Array:
        if self.count == 1:
            return by_place[: self._vertices]
        found = self.new(self._vertices, by_place.dtype.type)
        self.placement.by_vertex(by_place, found)
        return found
