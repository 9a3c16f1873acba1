"""The connected parts of a graph, whichever way its edges run."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from .edges import Edges
from .graph import Graph


def components(graph: Graph) -> list[Array]:
    """The vertices of each part, the largest part first."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count, part = graph.n, np.arange(graph.n)
    for tail, head in _ends(graph):
        joins = coo_array((np.ones(len(tail), bool), (part[tail], part[head])), (count, count))
        count, merged = connected_components(joins, directed=False)
        part = merged[part]
        if count == 1:
            break
    parts = np.split(np.argsort(part, kind="stable"), np.cumsum(np.bincount(part))[:-1])
    return sorted(parts, key=len, reverse=True)


def _ends(graph: Graph) -> Iterator[tuple[Array, Array]]:
    links = graph.links
    if isinstance(links, Edges):
        is_open = links.cost < np.inf
        if links.reverse is not None:
            is_open |= links.reverse < np.inf
        yield links.tail[is_open], links.head[is_open]
        return
    for (rows, columns), values in links.read_parts(slice(0, graph.n), slice(0, graph.n)):
        tail, head = np.nonzero(links.is_edge(values))
        yield tail + rows.start, head + columns.start
