"""Routes in service, from a file, a frame or Python, followed hop by hop through the graph."""

import json
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import groupby, pairwise
from typing import Any, TypeVar

import numpy as np

from ..arrays import Array, offsets_of
from ..errors import InputError
from ..graph import Graph
from ..graph.details import Route, Service
from ..graph.measures import Limit
from . import frames, lists, route_columns, route_objects, route_tables
from .own_limits import read_limits
from .side_file import SideFile
from .words import LeftOut, LinkWords, SiteWords, advice_of
from .written_routes import Way, WrittenService

T = TypeVar("T")


def read_routes(given: Any, graph: Graph, side: SideFile | None = None) -> list[Service]:
    """In the order given. `side` has the reading options, and gets the remarks and the limits."""
    side = side or SideFile("routes")
    side.inherit_aliases(json.loads(graph.read_options).get("alias", ()))
    with side.reading(given) as source:
        reader = _RouteReader(graph, side)
        if source is None and not frames.is_frame(given):
            written = route_objects.services(given, reader.is_route, side)
        elif (document := side.document()) is not None:
            written = route_objects.services(document, reader.is_route, side)
        else:
            is_header = partial(route_columns.is_header, count=reader.count)
            columns = lists.ListColumns(side.ragged_table(given, is_header), side, reader.count)
            written = route_tables.services(columns, reader.count, side) if columns.rows else []
        return reader.services(written)


class _Fault(Exception):
    """What is wrong with a route, and the position of the item at which it shows."""

    def __init__(self, cause: str, position: int, advice: str = "") -> None:
        self.cause, self.position, self.advice = cause, position, advice


class _RouteReader:
    def __init__(self, graph: Graph, side: SideFile) -> None:
        self.graph, self.links, self._side = graph, graph.link_table, side
        self._sites = SiteWords(graph.vertices, side.options)
        self._links = LinkWords(graph, side.options)
        self._split = partial(lists.split, separator=side.options.separator)
        self._doubts: dict[str, list[str]] = {}
        self._place = ""
        self._between, self._is_site = cache(self.links.between), cache(self._sites.has)
        self._is_link, self._items = cache(self._links.has), cache(self._read)
        self.count = cache(self._count)

    def services(self, written: list[WrittenService]) -> list[Service]:
        found = [(each.rows, service) for each in written if (service := self._service(each))]
        if not found:
            raise InputError(
                "none of its routes is in the graph as it was read"
                if written
                else "there are no routes"
            )
        for doubt, places in self._doubts.items():
            self._side.warnings.append(f"{doubt} ({len(places):,} in all), as at {places[0]}")
        self._side.limits = self._limits([own for own, _ in found])
        for title, words in self._side.own_words().items():
            of_hops = (dict.fromkeys(words[row] for row in own if words[row]) for own, _ in found)
            self._side.own_columns[title] = list(map("; ".join, of_hops))
        return [service for _, service in found]

    def _limits(self, positions: list[Sequence[int]]) -> dict[Limit, Array]:
        """Given each route's rows in the file. Of the limits in its hops, the lowest holds."""
        rows = self._side.rows
        assert rows is not None
        every, kept = np.concatenate(positions), rows.kept
        rows.kept = np.sort(every)
        limits = read_limits(self._side, rows.titles)
        places, rows.kept = rows.kept.searchsorted(every), kept
        firsts = offsets_of(np.array(list(map(len, positions))))[:-1]
        return {limit: np.minimum.reduceat(own[places], firsts) for limit, own in limits.items()}

    def is_route(self, item: Any) -> bool:
        """Whether this is a whole route, and not one site or link. A site may be a tuple."""
        is_long = self.count(item) > 1 if isinstance(item, str) else lists.is_list(item)
        return is_long and not self._is_site(str(item))

    def _read(self, cell: str) -> tuple[list[str], list[str]]:
        """A cell as sites and as links. A link's id may look like two sites."""
        if self._is_link(cell) and not self._is_site(cell):
            return [cell], [cell]
        sites = self._split(cell, self._is_site)
        return sites, sites if all(map(self._is_site, sites)) else self._split(cell, self._is_link)

    def _count(self, cell: str) -> int:
        try:
            sites, links = self._items(cell)
        except InputError:  # which is raised again when its row is read
            return 2
        return max(sum(map(self._is_site, sites)), sum(map(self._is_link, links)))

    def _service(self, written: WrittenService) -> Service | None:
        """None if it is left out. A backup that is left out is as if there were none."""
        routes: list[Route] = []
        self._place = written.place
        for way in [written.ways[0], *filter(any, written.ways[1:])]:
            try:
                routes.append(self._route(way, self._ends(written, routes)))
            except LeftOut:
                what = "present backup" if routes else "route"
                doubt = f"a {what} over a site or link that was left out is not judged"
                self._doubt(doubt, written.name and repr(written.name))
                if not routes:
                    return None
            except InputError as error:
                self._refuse(written, way, _Fault(str(error), 0, advice_of(error)))
                return None
            except _Fault as fault:
                self._refuse(written, way, fault)
                return None
        return Service(written.name, *routes)

    def _ends(self, written: WrittenService, routes: list[Route]) -> list[int]:
        if routes:
            return [routes[0].vertices[0], routes[0].vertices[-1]]
        return list(map(self._sites.find, written.ends)) if all(written.ends) else []

    def _refuse(self, written: WrittenService, way: Way, fault: _Fault) -> None:
        what = "the route" if way is written.ways[0] else "the backup"
        what += f" of {written.name!r}" if written.name else ""
        place = way.places[fault.position] if fault.position < len(way.places) else written.place
        advice = "; ".join(filter(None, (fault.advice, written.advice)))
        self._side.bad_row(f"{what}: {fault.cause}", place, advice)

    def _words(self, way: Way) -> tuple[list[str], list[str], list[str]]:
        """Its sites, its links, and the edge numbers that stand beside sites."""
        sites = [word for cell in (*way.sites, *way.via) for word in self._items(cell)[0]]
        links = [word for cell in way.links for word in self._split(cell, self._is_link)]
        numbers = [word for cell in way.edges for word in self._split(cell, self._is_link)]
        as_sites = [word for cell in way.items for word in self._items(cell)[0]]
        as_links = [word for cell in way.items for word in self._items(cell)[1]]
        unknown = sum(not self._is_site(word) for word in as_sites)
        if not links and sum(not self._is_link(word) for word in as_links) < unknown:
            links = as_links
        else:
            sites = sites or as_sites
        if sites and all(map(str.isdecimal, numbers)):
            return sites, links, numbers
        return sites, links or numbers, []

    def _route(self, way: Way, ends: list[int]) -> Route:
        sites, links, numbers = self._words(way)
        found = self._each(self._sites.find, sites)
        if self.graph.vertices.former and not (links or numbers):  # an alias may make two sites one
            found = [vertex for vertex, _ in groupby(found)]
        if way.via and ends:
            found = [ends[0], *(v for v in found if v not in ends), ends[1]]
        pins = self._each(self._links.find, links)
        if pins and not found:
            found = self._walked(pins, links, ends)
        if len(found) < 2:
            raise _Fault("it has no hop; a route has at least two vertices, or one link", 0)
        words = links or numbers or [""] * (len(found) - 1)
        if ends == [found[-1], found[0]] and not self.graph.directed:
            found, pins, words = found[::-1], pins[::-1], words[::-1]
        if len(words) != len(found) - 1:
            raise _Fault(f"it has {len(found)} vertices but {len(words)} links", 0)
        edges = [
            self._edge(i, hop, pins[i] if pins else None, words[i])
            for i, hop in enumerate(pairwise(found))
        ]
        self._check(found, ends)
        return Route(found, edges)

    def _each(self, find: Callable[[str], T], words: Sequence[str]) -> list[T]:
        found = []
        for position, word in enumerate(words):
            try:
                found.append(find(word))
            except InputError as error:
                advice = lists.separator_advice(word, self.count)
                raise _Fault(
                    f"item {position + 1}: {error}", position, advice or advice_of(error)
                ) from None
        return found

    def _walked(self, pins: list[list[int]], links: list[str], ends: list[int]) -> list[int]:
        """The vertices along some links."""
        steps = [[(tail, head) for tail, head, _ in self.links.arcs(edges)] for edges in pins]
        walks = []
        for start, _ in steps[0]:
            walk, seen = [start], {start}
            for arcs in steps:
                heads = {head for tail, head in arcs if tail == walk[-1]}
                heads = heads - seen or heads
                if len(heads) != 1:
                    break
                walk += heads
                seen |= heads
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
            edge = self._links.numbered(word)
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

    def _doubt(self, doubt: str, about: str) -> None:
        place = f"{self._place}, {about}" if about else self._place
        self._doubts.setdefault(doubt, []).append(place)

    def _shown(self, vertices: Iterable[int]) -> str:
        return " > ".join(map(self.graph.vertices.display, vertices))
