"""What a converted list of edges keeps of its original: edge numbers, and costs the other way."""

from dataclasses import replace

import numpy as np

from ... import limits
from ...arrays import Array, offsets_of
from ...errors import InputError
from ...graph import Edges, Graph, checks
from ...graph.details import Details, Lines
from .details import Stored

NUMBER, REVERSE = "links/number", "links/reverse_cost"


def reverse_costs(stored: Stored, count: int) -> Array | None:
    reverse = stored.vector(REVERSE)
    checks.same_length(count, "edges", **{f"/{REVERSE}": reverse})
    return None if reverse is None else checks.costs(reverse, f"/{REVERSE}[{{}}]".format)


def with_reverse(graph: Graph, reverse: Array) -> Graph:
    edges = graph.links
    assert isinstance(edges, Edges)
    kind = np.result_type(edges.cost, reverse)
    cost, back = edges.cost.astype(kind), reverse[edges.ids()].astype(kind)
    return replace(graph, links=replace(edges, cost=cost, reverse=back))


def numbered_as_stored(graph: Graph, stored: Stored, count: int) -> Graph:
    """The same graph, whose `count` edges and their details go by the stored numbers."""
    edges, number = graph.links, stored.vector(NUMBER)
    assert isinstance(edges, Edges)
    checks.same_length(count, "edges", **{f"/{NUMBER}": number})
    if number is None or not len(edges):
        return graph
    number = stored.positions(number, NUMBER, "number", checks.MAX_EDGES)
    if (np.diff(number) <= 0).any():
        raise InputError(f"/{NUMBER} must ascend")
    added = np.arange(count, edges.ids()[-1] + 1)  # the reverses of two-way edges
    number = np.append(number, added - count + number[-1] + 1)
    edges = replace(edges, index=number[edges.ids()].astype(np.int32))
    return replace(graph, links=edges, details=_spread(graph.details, number))


def _spread(details: Details, number: Array) -> Details:
    name, lines, groups, size = details.name, details.lines, details.groups, int(number[-1]) + 1
    if name is not None or lines is not None:
        limits.check_memory(32 * size, f"/{NUMBER}, which goes up to {size - 1:,},")
    if name is not None:
        words = np.full(size, "", object)
        words[number[: len(name)]] = name
        name = words.tolist()
    if lines is not None:
        lengths = np.zeros(size, np.int64)
        lengths[number[: len(lines.offsets) - 1]] = np.diff(lines.offsets)
        lines = Lines(offsets_of(lengths), lines.points)
    if groups is not None:
        group, member = groups.edges.T
        groups = groups._replace(edges=np.column_stack([group, number[member]]))
    return Details(name, lines, groups)
