"""What a converted list of edges keeps of its original: edge numbers, and costs the other way."""

from dataclasses import replace

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...graph import Edges, Graph, checks
from ...graph.graph import Listed
from .details import Stored

NUMBER, REVERSE, REVERSE_NUMBER = "links/number", "links/reverse_cost", "links/reverse_number"


def check_first_arcs(first: Array | None, tail: Array, head: Array) -> None:
    """The edges of a link are two at most, and run opposite ways."""
    if first is None:
        return
    is_second = first != np.arange(len(first))
    is_astray = (tail != head[first]) | (head != tail[first]) | (np.bincount(first)[first] > 2)
    if (bad := is_second & is_astray).any():
        raise InputError(
            f"/links/first_arc[{bad.argmax()}] makes that edge one link with another, but a link "
            "has at most two arcs, which run opposite ways between the same vertices"
        )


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
    details = graph.details
    last, bytes_each = int(number[-1]), 16 * len(details.measures)
    if any(each is not None for each in (details.name, details.lines, details.link, graph.listed)):
        bytes_each += 40
    limits.check_memory(bytes_each * (last + 1), f"/{NUMBER}, which goes up to {last:,},")
    reverse_index = _reverse_numbers(edges, number, stored, count)
    edges = replace(
        edges,
        index=number[edges.ids()].astype(np.int32),
        reverse_index=None if graph.directed else reverse_index,
    )
    listed = graph.listed and _spread(graph.listed, number[:count])
    return replace(graph, links=edges, details=details.renumbered(number), listed=listed)


def _spread(listed: Listed, number: Array) -> Listed:
    """By number. One that the file skips stands for a loop, and counts as kept."""
    ends = np.zeros((2, number[-1] + 1), np.int32)
    ends[:, number] = listed.tail, listed.head
    kept = None
    if listed.kept is not None:
        kept = np.delete(np.arange(number[-1] + 1), np.delete(number, listed.kept))
    return listed._replace(tail=ends[0], head=ends[1], kept=kept)


def _reverse_numbers(edges: Edges, number: Array, stored: Stored, count: int) -> Array | None:
    """Of the entries that were merged in this reading, or else in the one that wrote the file."""
    if edges.reverse_index is not None:
        return np.where(edges.reverse_index < 0, -1, number[edges.reverse_index]).astype(np.int32)
    if (others := stored.vector(REVERSE_NUMBER)) is None:
        return None
    checks.same_length(count, "edges", **{f"/{REVERSE_NUMBER}": others})
    is_merged = others >= stored.first
    others = np.where(is_merged, others, stored.first)
    others = stored.positions(others, REVERSE_NUMBER, "number", checks.MAX_EDGES)
    return np.where(is_merged, others, -1).take(edges.ids(), mode="clip").astype(np.int32)
