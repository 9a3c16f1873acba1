"""What each point solves. In weak scaling, that grows with the point's cores."""

from __future__ import annotations

import random
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from ..formats import write_graph
from ..graph.generators import generate
from ..inputs import read_graph

_CUBIC = ("summa", "cannon")  # the other engines' work on a dense graph goes as its n² edges
_NAMES_PER_FLAG = 1000  # Linux limits one argument to 128 KiB


class Weak(NamedTuple):
    constant: str
    """What stays the same for each core: "work" or "memory"."""
    grows: str
    """The "vertices" of a generated dense graph, or the "sources" in a given graph."""
    on_one_core: int

    def power(self, engine: str) -> int:
        """The work goes as this power of the size."""
        return 1 if self.grows == "sources" else 3 if engine in _CUBIC else 2

    def size(self, engine: str, cores: int) -> int:
        power = 2 if self.constant == "memory" else self.power(engine)
        return round(self.on_one_core * cores ** (1 / power))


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
            assert size is not None
            write_graph(generate("dense", size), scratch / "dense.h5")
            return [str(scratch / "dense.h5")]
        names = self.sources[:size]
        step = 1 if any("," in name for name in names) else _NAMES_PER_FLAG
        lists = (",".join(names[i : i + step]) for i in range(0, len(names), step))
        return [self.graph, *(f"--source={each}" for each in lists)]


def draw_sources(path: str, reading: dict[str, Any], count: int) -> tuple[str, ...]:
    """Random vertices, in an order that does not depend on `count`."""
    graph = read_graph(path, **reading)
    if count > graph.n:
        raise InputError(
            f"{path}: the largest point needs {count:,} sources, but there are {graph.n:,} vertices"
        )
    order = list(range(graph.n))
    random.Random(0).shuffle(order)
    return tuple(map(graph.vertices.id, order[:count]))
