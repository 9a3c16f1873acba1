"""The ends and the names of the parts that a page has."""

from collections import Counter

import numpy as np

from ...arrays import Array
from ...graph import Graph
from ...results.data import ResultData
from ...results.wording import name
from ...text import printable
from ..parts import Parts


class PartNames:
    def __init__(self, graph: Graph, result: ResultData, parts: Parts) -> None:
        self._links, self._result, self._parts = graph.link_table, result, parts

    def ends(self, links: Array) -> tuple[Array, Array, Array]:
        """The tail, head and edge number of each."""
        edges = links - self._parts.first_link
        tail, head = self._links.ends(edges)
        if (tail < 0).any():
            raise self._result.damage(
                "it is damaged: it names an edge that the graph does not have"
            )
        return tail, head, edges

    def names(self, parts: Array) -> list[str]:
        """For ascending parts, among which are the ends of every link."""
        first_group, table = self._parts.first_group, self._result.link_table
        sites, groups, links = np.split(
            parts, parts.searchsorted([first_group, self._parts.first_link])
        )
        site = {vertex: name(self._result.vertices, vertex) for vertex in sites.tolist()}
        tails, heads, edges = (column.tolist() for column in self.ends(links))
        called = []
        for tail, head, edge in zip(tails, heads, edges, strict=True):
            ends = f"{site[tail]} {'–' if table.is_two_way(edge) else '→'} {site[head]}"
            called.append(f"{printable(own)} ({ends})" if (own := table.link_id(edge)) else ends)
        uses = Counter(called)
        return [
            *site.values(),
            *(printable(self._parts.group_names[group - first_group]) for group in groups.tolist()),
            *(w if uses[w] == 1 else f"{w} #{edge}" for w, edge in zip(called, edges, strict=True)),
        ]
