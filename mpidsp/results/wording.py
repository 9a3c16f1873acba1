"""Words for what a result holds. Names are made safe for a terminal."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..graph import Vertices
from ..text import printable
from .data import ResultData


def name(vertices: Vertices, vertex: int) -> str:
    return printable(vertices.display(vertex))


def cut_name(
    vertices: Vertices, cut: tuple[int, int, int], directed: bool, link: str | None = None
) -> str:
    """A single point of failure, given as (tail, head, edge), and by its own id if it has one."""
    tail, head, edge = cut
    if edge < 0:
        return f"vertex {name(vertices, tail)}"
    ends = f"{name(vertices, tail)} {'->' if directed else '-'} {name(vertices, head)}"
    return f"edge {printable(link)} ({ends})" if link else f"edge {ends}"


def failure_name(result: ResultData, cut: tuple[int, int, int]) -> str:
    """The same for one of a result's, which may be on a two-way link of a directed graph."""
    links, edge = result.link_table, cut[2]
    return cut_name(result.vertices, cut, not links.is_two_way(edge), links.link_id(edge))


class Amounts:
    """Words costs for people, all with the decimals that give a large one about five digits."""

    def __init__(self, result: ResultData) -> None:
        examples, scale = result.datasets["pairs/shortest"][:1000], result.attributes["cost_scale"]
        large = float(examples.max(initial=0, where=np.isfinite(examples))) or 1.0
        resolved = math.ceil(math.log10(scale) - 1e-9)
        self._decimals = max(0, min(resolved, 4 - math.floor(math.log10(large))))

    def __call__(self, cost: float) -> str:
        if not math.isfinite(cost):
            return "-"
        is_tiny = 0 < cost < 10.0**-self._decimals
        if is_tiny or cost >= 1e15 or self._decimals > 9:
            return f"{cost:.5g}"
        return f"{cost:,.{self._decimals}f}"


def volume_text(volume: float | None) -> str:
    return "-" if volume is None else f"{volume:,.12g}"


def role(path: int, result: ResultData) -> str:
    first = "route" if result.question.existing else "primary"
    return (first, "backup")[path] if result.k == 2 else f"path {path + 1}"


def starts(result: ResultData, source: int) -> tuple[int, ...]:
    """Where the paths of a row with this source may start."""
    return result.question.hubs or (source,)


def cost_unit(attributes: Mapping[str, Any]) -> str:
    cost = printable(str(attributes.get("cost_name", "given")))
    return {"geo": "great-circle km", "given": "as given"}.get(cost, cost)
