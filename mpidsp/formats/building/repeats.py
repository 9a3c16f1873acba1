"""Rows that list one link twice, so that it could pass as its own backup."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...errors import option
from ...graph import Edges, Graph
from ...graph.checks import Place
from ...graph.doubts import Repeats
from ...graph.measures import changed
from ...graph.pairing import codes_of
from ..parsing import headings
from .rows import LinkRows

_NEAR_ROWS = 20_000  # a line is found by reading up to it, so later rows go by their number


def with_ids_once(graph: Graph, is_oriented: bool, only_warn: bool = False) -> Graph:
    """Of the edges with one id and the same ends, the cheapest stays, and gets all their groups.

    One that is listed both ways goes first, as only it has a cost for each direction.
    """
    edges, names = graph.links, graph.details.name
    if not isinstance(edges, Edges) or names is None or len(set(names)) == len(names):
        return graph
    ends = np.array([edges.tail, edges.head])
    numbers, keys = edges.ids(), _keys(*(ends if is_oriented else np.sort(ends, axis=0)))
    is_single = np.ones(len(edges)) if edges.reverse_index is None else edges.reverse_index < 0
    rows = np.lexsort((edges.cost, is_single, codes_of(names)[numbers], keys))
    rows = rows[edges.tail[rows] != edges.head[rows]]
    rank, kind = _repeats(np.arange(len(rows)), keys[rows], codes_of(names)[numbers[rows]])
    if not len(rank):
        return graph
    rows = rows[rank]
    firsts = rows[kind.searchsorted(kind)]
    kept, dropped = firsts[firsts != rows], rows[firsts != rows]
    ids = dict.fromkeys(repr(names[number]) for number in numbers[kept].tolist())
    subject = (
        f"rows with one id and the same ends ({headings.listing(ids, 3)}; {len(ids):,} in all)"
    )
    if only_warn:
        return graph.with_remarks((), [f"{subject} can be each other's backup"])
    details = graph.details.merged(numbers[kept], numbers[dropped])
    edges = edges.only(~np.isin(np.arange(len(edges)), dropped))
    measures = changed(details.measures, lambda each: each.without_dropped(edges))
    details = replace(details, link=graph.details.link, measures=measures)
    graph = replace(graph, links=edges, details=details)
    warning = (
        f"{subject} are one link; if they are separate links, name "
        f"another id with {option('column', 'id=NAME')}, or none with {option('column', 'id=')}"
    )
    return graph.with_direction(graph.directed).with_remarks((), [warning])


def _keys(tail: Array, head: Array) -> Array:
    return tail.astype(np.int64) << 32 | head


def identical(
    rows: LinkRows, cost: Array, cost_title: str, ids: Sequence[str] | None
) -> tuple[Array, Array]:
    """The rows that equal another, side by side, and a number for each kind.

    Those with an id are left to `with_ids_once`, unless the user has repeats merged.
    """
    ordered = _keys(rows.tail, rows.head)
    ordered.sort()
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    if not len(repeated):
        return repeated, repeated
    is_suspect = np.zeros(rows.found.vertices.count, bool)
    is_suspect[repeated >> 32] = True
    alike = np.flatnonzero(is_suspect[rows.tail])
    alike = alike[(rows.tail[alike] != rows.head[alike]) & (cost[alike] != np.inf)]
    alike, kind = _repeats(alike, _keys(rows.tail[alike], rows.head[alike]), cost[alike])
    counter = _row_counter(rows, ids) if len(alike) else None
    for title in rows.titles:
        if len(alike) and title not in (cost_title, counter) and title in rows.columns:
            alike, kind = _repeats(alike, kind, rows.coded(title)[0][alike])
    if ids is None or counter is not None:
        return alike, kind
    if rows.options.merge_repeats:
        return _repeats(alike, kind, codes_of(ids)[rows.positions(alike)])
    has_none = np.array([not ids[row] for row in rows.positions(alike).tolist()], bool)
    return _repeats(alike[has_none], kind[has_none], kind[has_none])


def _row_counter(rows: LinkRows, ids: Sequence[str] | None) -> str | None:
    """The column of ids, if it only numbers the rows: a row entered twice gets a new one."""
    if rows.named("id") or list(ids or ()) != list(map(str, range(1, rows.attributes.count + 1))):
        return None
    titles = (title for title in rows.titles if "id" in rows.roles(title))
    return next((title for title in titles if "id" not in headings.key(title)), None)


def about_repeats(repeats: Repeats, place: Place) -> Iterator[str]:
    if not repeats.total:
        return
    is_near = repeats.examples[-1][0] < _NEAR_ROWS
    examples = "; ".join(
        " repeats ".join(place(row) if is_near else f"row {row + 1:,}" for row in example)
        for example in repeats.examples
    )
    yield (
        f"identical rows count as parallel links, so one can be the other's backup "
        f"({repeats.total:,} in all): {examples}; {option('merge_repeats', True)} keeps one of each"
    )


def _repeats(rows: Array, kind: Array, value: Array) -> tuple[Array, Array]:
    """The rows that share both kind and value with another, side by side, and their new kinds."""
    order = np.lexsort((rows, value, kind))
    rows, kind, value = rows[order], kind[order], value[order]
    is_first = np.ones(len(rows), bool)
    is_first[1:] = (kind[1:] != kind[:-1]) | (value[1:] != value[:-1])
    is_shared = ~(is_first & np.roll(is_first, -1))
    return rows[is_shared], np.cumsum(is_first)[is_shared]
