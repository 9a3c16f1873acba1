"""Formats whose links are one-way by definition, so that a two-way link is listed twice."""

from collections import defaultdict, deque
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from ..errors import option
from ..graph import Edges, Graph
from ..graph.details import Details, Groups
from ..graph.pairing import codes_of, find_twins
from .building.records import Records
from .parsing.options import ReadOptions


class Link(NamedTuple):
    id: str
    tail: str
    head: str
    attributes: Mapping[str, Any]
    where: Any
    groups: Sequence[str]
    couple: Hashable
    """What it has in common with its other direction, and with no parallel link."""


def graph(
    records: Records,
    links: list[Link],
    options: ReadOptions,
    site_groups: Sequence[tuple[str, int]] = (),
    **facts: Any,
) -> Graph:
    """Undirected if every link has an opposite one. `records` holds the nodes."""
    links = _in_couples(links)
    for link in links:
        records.add_edge(link.tail, link.head, link.attributes, link.where)
    members = [(group, edge) for edge, link in enumerate(links) for group in link.groups]
    details = Details(
        name=[link.id for link in links],
        groups=Groups.of(members, site_groups),
        link=None if options.keep_both_ways else codes_of(link.couple for link in links),
    )
    arcs = records.graph(options, directed=True, details=details, **facts)
    if options.directed is not None:
        return arcs
    assert isinstance(arcs.links, Edges)
    lone = find_twins(arcs.links, arcs.details, pair=True).single(arcs.links)
    if not lone and options.keep_both_ways:
        return replace(arcs, directed=False, details=replace(arcs.details, link=None))
    if not lone:
        return arcs.with_direction(False, pair=True)
    note = (
        f"{lone:,} of the {len(arcs.links):,} links have no opposite link, so all are one-way "
        f"({option('directed', False)} makes them two-way)"
    )
    return replace(arcs, notes=(*arcs.notes, note))


def _in_couples(links: list[Link]) -> list[Link]:
    """Parallel links change places to follow their couples. Stored results use these numbers."""
    couples: dict[Hashable, list[Link]] = {}
    for position, link in enumerate(links):
        couples.setdefault(link.couple or position, []).append(link)
    parallel: dict[tuple[str, str], deque[Link]] = defaultdict(deque)
    for link in chain.from_iterable(couples.values()):
        parallel[link.tail, link.head].append(link)
    return [parallel[link.tail, link.head].popleft() for link in links]
