"""Ways to write a small file, read it back and compare the graph."""

import numpy as np
import pytest

from mpidsp import read_graph
from mpidsp.errors import InputError
from mpidsp.graph import Edges


def put(folder, content, name="graph.txt"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(folder, content, name="graph.txt", **options):
    return read_graph(put(folder, content, name), **options)


def refusal(path, **options):
    """The message, after the path with which it must begin."""
    with pytest.raises(InputError) as caught:
        read_graph(path, **options)
    message = str(caught.value)
    assert message.startswith(f"{path}: ")
    assert message.count(f"{path}: ") == 1
    return message.removeprefix(f"{path}: ")


def refused(folder, content, name="graph.txt", **options):
    return refusal(put(folder, content, name), **options)


def whole(graph):
    return graph.links.read(slice(0, graph.n), slice(0, graph.n))


def edges(graph):
    """(tail, head, cost) by name, in the order of the file or of the matrix's rows."""
    links = graph.links
    if isinstance(links, Edges):
        tail, head, cost = links.tail, links.head, links.cost
    else:
        values = whole(graph)
        tail, head = np.nonzero(links.is_edge(values) & ~np.eye(graph.n, dtype=bool))
        cost = values[tail, head]
    name = graph.vertices.id
    return [(name(u), name(v), c) for u, v, c in zip(tail, head, cost.tolist(), strict=True)]


def said(graph):
    return "\n".join((*graph.notes, *graph.warnings))
