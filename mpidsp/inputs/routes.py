"""Routes in service, from a file, a frame or Python, followed hop by hop through the graph."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from ..errors import InputError, option
from ..formats.building import names
from ..formats.parsing.source import Source, about
from ..graph import Graph
from ..graph.details import Route, Service
from . import frames, lists, route_tables
from .lists import Listing, Row, Words
from .route_tables import Entry, Way

_SHEETS = r"route|service|circuit|path|existing|hop"


def read_routes(given: Any, graph: Graph, warnings: list[str]) -> list[Service]:
    """In the order given. Doubts are added to `warnings`."""
    reader = _RouteReader(graph)
    if isinstance(given, str | os.PathLike):
        with about(given):
            source = Source(given)
            services = reader.services(lists.read(source, _SHEETS, reader.is_header))
        origin, reader.warnings[:0] = source.path, source.warnings
    else:
        origin = option("existing")
        try:
            services = reader.services(_table(given, reader) if frames.is_frame(given) else given)
        except InputError as error:
            raise InputError(f"{origin}: {error}") from None
    warnings += (f"{origin}: {text}" for text in reader.warnings)
    return services


def _table(frame: Any, reader: "_RouteReader") -> Listing:
    columns, has_header, reword = frames._table(frame)

    def cell(value: Any) -> str:
        return " > ".join(map(lists.word, value)) if _is_list(value) else lists.word(value)

    rows = (
        Row(reword(f"line {number}"), list(map(cell, row)))
        for number, row in enumerate(zip(*columns, strict=True), 1)
    )
    top = list(map(cell, next(zip(*columns, strict=True))))
    return lists.listing(rows, lambda cells: has_header and cells == top)


def _is_list(thing: Any) -> bool:
    return isinstance(thing, Iterable) and not isinstance(thing, str | bytes | Mapping)


class _Fault(Exception):
    """What is wrong with a route, and the position of the item at which it shows."""


class _RouteReader:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.links, self.words = graph, graph.link_table, Words(graph)
        self.warnings: list[str] = []
        self._doubts: dict[str, list[str]] = {}
        self._place = ""
        self._between, self._is_site = cache(self.links.between), cache(self.words.sites)
        self._items = cache(self._read)

    def is_header(self, cells: list[str]) -> bool:
        """Sites may be called n1 and n2, as columns are."""
        titles = [cell for cell in cells if not self._count(cell)]
        return route_tables.is_header(titles) and not (
            len(titles) == 1 < len(cells) and (titles[0][-1].isdigit() or len(cells) > 2)
        )

    def services(self, given: Any) -> list[Service]:
        if isinstance(given, Listing):
            entries = given.rows and route_tables.entries(given, self._count, self.warnings)
        else:
            entries = list(self._objects(given))
        if not entries:
            raise InputError("there are no routes")
        services = list(map(self._service, entries))
        for doubt, places in self._doubts.items():
            self.warnings.append(f"{doubt} ({len(places):,} in all), as at {places[0]}")
        return services

    def _objects(self, given: Any) -> Iterator[Entry]:
        """From Python or JSON: routes, pairs of them, or the rows of a result or its export."""
        if isinstance(given, Mapping) and _is_list(given.get("pairs")):
            if given.get("existing") is True:
                self.warnings.append(route_tables.EXPORTED_AUDIT)
            given = given["pairs"]
        if not isinstance(given, Iterable) or hasattr(given, "paths"):
            raise InputError(f"expected a file or a list of routes, not a {type(given).__name__}")
        for key, item in given.items() if isinstance(given, Mapping) else enumerate(given):
            name = str(key) if isinstance(given, Mapping) else ""
            yield from self._object(item, f"item {key!r}", name)

    def _object(self, item: Any, place: str, name: str) -> Iterator[Entry]:
        paths: Any = None
        if hasattr(item, "paths"):
            paths = [{"ids": v, "edges": e} for v, e in zip(item.names, item.edges, strict=True)]
        elif isinstance(item, Mapping):
            name, paths = lists.word(item.get("name", name)), item.get("paths")
            if not _is_list(paths):
                paths = [item.get("route", item.get("path")), item.get("backup")]
        elif _is_list(item):
            item = list(item)
            first = item[0] if len(item) in (1, 2) else None
            is_route = self._count(first) > 1 if isinstance(first, str) else _is_list(first)
            paths = item if is_route and not self._is_site(str(first)) else None
        if ways := [self._way(path, place) for path in ([item] if paths is None else paths)][:2]:
            yield Entry(place, name, ways)

    def _way(self, path: Any, place: str) -> Way:
        def words(items: Any) -> list[str]:
            if items is None or isinstance(items, str):
                return [items] if items else []
            if not _is_list(items):
                raise InputError(f"{place}: a route is a list of vertices, not {items!r}")
            return list(map(lists.word, items))

        if not isinstance(path, Mapping):
            return Way(words(path))
        sites = words(path.get("ids", path.get("vertices")))
        return Way((), sites, words(path.get("links")), words(path.get("edges")))

    def _is_link(self, word: str) -> bool:
        return self.words.has_id(names.canonical(word)) or bool(re.fullmatch(r"#\d+", word))

    def _read(self, cell: str) -> tuple[list[str], list[str]]:
        """A cell as sites and as links. A link's id may look like two sites."""
        if self._is_link(cell) and not self._is_site(cell):
            return [cell], [cell]
        sites = lists.split(cell, self._is_site)
        return sites, sites if all(map(self._is_site, sites)) else lists.split(cell, self._is_link)

    def _count(self, cell: str) -> int:
        try:
            sites, links = self._items(cell)
        except InputError:  # which is raised again when its row is read
            return 2
        return max(sum(bool(self._is_site(w)) for w in sites), sum(map(self._is_link, links)))

    def _service(self, entry: Entry) -> Service:
        routes: list[Route] = []
        for way, what in zip(entry.ways, ("route", "backup"), strict=False):
            if routes and not any(way):
                break
            self._place = entry.place
            try:
                ends = [self.words.site(word) for word in entry.ends] if all(entry.ends) else []
                if routes:
                    ends = [routes[0].vertices[0], routes[0].vertices[-1]]
                routes.append(self._route(way, ends))
            except (_Fault, InputError) as fault:
                at = fault.args[1] if isinstance(fault, _Fault) else 0
                place = way.places[at] if at < len(way.places) else entry.place
                called = f" of {entry.name!r}" if entry.name else ""
                raise InputError(f"{place}: the {what}{called}: {fault.args[0]}") from None
        return Service(entry.name, *routes)

    def _route(self, way: Way, ends: list[int]) -> Route:
        sites = [word for cell in (*way.sites, *way.via) for word in self._items(cell)[0]]
        links = [word for cell in way.links for word in lists.split(cell, self._is_link)]
        numbers = [word for cell in way.edges for word in lists.split(cell, self._is_link)]
        as_sites, as_links = (
            [w for cell in way.items for w in self._items(cell)[i]] for i in (0, 1)
        )
        unknown = sum(not self._is_site(word) for word in as_sites)
        if not links and sum(not self._is_link(word) for word in as_links) < unknown:
            links = as_links
        else:
            sites = sites or as_sites
        if not (sites and all(map(str.isdecimal, numbers))):  # only beside sites are they numbers
            links, numbers = links or numbers, []
        found = self._each(self.words.site, sites)
        if way.via and ends:
            found = [ends[0], *(v for v in found if v not in ends), ends[1]]
        pins = self._each(lambda word: self.words.find(self._spelt(word)), links)
        if pins and not found:
            found = self._walked(pins, links, ends)
        if len(found) < 2:
            raise _Fault("it has no hop; a route has at least two vertices, or one link", 0)
        if ends == [found[-1], found[0]] and not self.graph.directed:
            found, pins, links, numbers = found[::-1], pins[::-1], links[::-1], numbers[::-1]
        if len(links or numbers or found[1:]) != len(found) - 1:
            raise _Fault(f"it has {len(found)} vertices but {len(links or numbers)} links", 0)
        edges = [
            self._edge(i, hop, pins[i] if pins else None, (links or numbers or [""] * (i + 1))[i])
            for i, hop in enumerate(pairwise(found))
        ]
        self._check(found, ends)
        return Route(found, edges)

    def _spelt(self, word: str) -> str:
        return word if self.words.has_id(word) else names.canonical(word)

    def _each(self, find: Any, words: Sequence[str]) -> list[Any]:
        found = []
        for position, word in enumerate(words):
            try:
                found.append(find(word))
            except InputError as error:
                raise _Fault(f"item {position + 1}: {error}", position) from None
        return found

    def _walked(self, pins: list[list[int]], links: list[str], ends: list[int]) -> list[int]:
        """The vertices along some links."""
        steps = [[(tail, head) for tail, head, _ in self.links.arcs(edges)] for edges in pins]
        walks = []
        for start, _ in steps[0]:
            walk = [start]
            for arcs in steps:
                heads = {head for tail, head in arcs if tail == walk[-1]}
                heads = heads - set(walk) or heads
                if len(heads) != 1:
                    break
                walk += heads
            walks.append(walk)
        walk = max(walks, key=lambda walk: (len(walk), walk[:1] == ends[:1]))
        if (at := len(walk) - 1) < len(pins):
            raise _Fault(
                f"hop {at + 1}: the link {links[at]!r} ({self._shown(steps[at][0])}) does not lead "
                f"on from {self._shown(walk[-1:])}",
                at,
            )
        return walk

    def _edge(self, i: int, hop: tuple[int, int], pin: list[int] | None, word: str) -> int:
        """`pin` has the edges that `word` names. Without it, `word` is a number or empty."""
        edges = self._between(*hop)
        about = f"hop {i + 1}, {self._shown(hop)}"
        if not edges:
            back = ", only the other way" if self._between(*hop[::-1]) else ""
            raise _Fault(f"{about}: the graph has no such link{back}", i + 1)
        if pin is None and word:
            edge = self.words.numbered(word)
            pin = [] if edge is None else [edge]
            if pin and {*np.ravel(self.links.ends(pin)).tolist()} != {*hop}:
                pin = None
                self._doubt("edge numbers that are not this graph's are passed over", about)
        if pin is not None:
            named = self.links.with_twins(pin).tolist()
            edges = [edge for edge in edges if edge in named]
            if not edges:
                raise _Fault(f"{about}: the link {word!r} does not make this hop", i + 1)
        if len(edges) > 1:
            self._doubt("a hop that could take several parallel links takes the cheapest", about)
        return edges[0]

    def _check(self, vertices: list[int], ends: list[int]) -> None:
        transit, seen = self.graph.vertices.transit, set()
        for i, vertex in enumerate(vertices):
            if vertex in seen:
                raise _Fault(f"hop {i} comes back to {self._shown([vertex])}", i)
            if transit is not None and 0 < i < len(vertices) - 1 and not transit[vertex]:
                raise _Fault(f"hop {i + 1} passes {self._shown([vertex])}, not for transit", i)
            seen.add(vertex)
        if ends and ends != (own := [vertices[0], vertices[-1]]):
            raise _Fault(f"its ends are {self._shown(own)}, but must be {self._shown(ends)}", 0)

    def _doubt(self, doubt: str, hop: str) -> None:
        self._doubts.setdefault(doubt, []).append(f"{self._place}, {hop}")

    def _shown(self, vertices: Iterable[int]) -> str:
        return " > ".join(map(self.graph.vertices.display, vertices))
