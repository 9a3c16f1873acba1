"""What each point solves. In weak scaling, that grows with the point's cores."""

from __future__ import annotations

import random
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from ..formats import write_graph
from ..graph.generators import generate
from ..inputs import read

_CUBIC = ("summa", "cannon")  # the other engines' work goes as the entries or edges they hold
_WITH_LISTS = ("sparse", "stepping")
_NAMES_PER_FLAG = 1000  # Linux limits one argument to 128 KiB


class Weak(NamedTuple):
    constant: str
    """What stays the same for each core: "work" or "memory"."""
    grows: str
    """The "vertices" of a generated graph, or the "sources" in a given graph."""
    on_one_core: int
    kind: str = "dense"
    """Of the generated graphs. All others have a few edges for each vertex."""

    def power(self, engine: str) -> int:
        """The work goes as this power of the size."""
        if self.grows == "sources":
            return 1
        return 3 if engine in _CUBIC else self._memory_power(engine)

    def size(self, engine: str, cores: int) -> int:
        power = self._memory_power(engine) if self.constant == "memory" else self.power(engine)
        return round(self.on_one_core * cores ** (1 / power))

    def stored(self) -> tuple[object, ...]:
        """Without the usual kind, so that releases which know no other can read the study."""
        return self[:-1] if self.kind == "dense" else self

    def _memory_power(self, engine: str) -> int:
        return 1 if self.kind != "dense" and engine in _WITH_LISTS else 2


class Problems(NamedTuple):
    graph: str | None
    weak: Weak | None = None
    sources: tuple[str, ...] = ()
    """A point takes as many as it needs from the start of these."""

    def size(self, engine: str, cores: int) -> int | None:
        return self.weak.size(engine, cores) if self.weak else None

    def arguments(self, size: int | None, scratch: Path) -> list[str]:
        """The solve's graph and sources. A generated graph is written into `scratch`."""
        if self.graph is None:
            assert self.weak is not None and size is not None
            path = scratch / f"{self.weak.kind}.h5"
            write_graph(generate(self.weak.kind, size), path)
            return [str(path)]
        names = self.sources[:size]
        step = 1 if any("," in name for name in names) else _NAMES_PER_FLAG
        lists = (",".join(names[i : i + step]) for i in range(0, len(names), step))
        return [self.graph, *(f"--source={each}" for each in lists)]


def draw_sources(path: str, reading: dict[str, Any], count: int) -> tuple[str, ...]:
    """Random vertices, in an order that does not depend on `count`."""
    graph = read(path, reading, in_pieces=True)
    if count > graph.n:
        raise InputError(
            f"{path}: the largest point needs {count:,} sources, but there are {graph.n:,} vertices"
        )
    order = list(range(graph.n))
    random.Random(0).shuffle(order)
    return tuple(map(graph.vertices.id, order[:count]))
