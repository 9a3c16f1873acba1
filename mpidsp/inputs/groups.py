"""Gives a graph the risk groups that the options `groups` and `corridor` ask for."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError, option
from ..formats.building import names, risk_groups
from ..formats.building.found import Member as Held
from ..formats.parsing import headings
from ..formats.parsing.options import ReadOptions, is_file
from ..formats.parsing.source import Source, about
from ..graph import Edges, Graph
from ..graph.details import JOINED, Groups
from . import group_tables, lists
from .group_tables import Member

G = TypeVar("G", bound=Graph)
Members = list[tuple[str, int]]

_SHEETS = r"group|srlg|srg|risk|duct|conduit"
_BETWEEN = re.compile(r"\s*(?:<?[-=]*>|[→↔,/]|[-–—]+)\s*")


def grouped(graph: G, options: ReadOptions) -> G:
    """Columns that `groups` names have been read already, in place of the file's own groups."""
    finder, warnings, notes = _Finder(graph), [], []
    titles = graph.listed.titles if graph.listed else []
    sources: list[Any] = list(options.groups)
    named = [each for each in sources if isinstance(each, str) and not is_file(each)]
    own = graph.details.groups
    kept = [w for w in named if headings.find(w, titles) or (own and risk_groups.means_own(w))]
    is_flat = len(named) == len(sources) == finder.count > 1 and not kept
    if is_flat or not all(isinstance(each, str | dict) for each in sources):
        sources, named = [sources], []
    for word in (word for word in named if word not in kept):
        there = f"; the columns are {headings.listing(titles, 30)}" if titles else ""
        raise InputError(f"{option('groups', word)} is neither a column nor a file{there}")
    parts = []
    is_named = options.named("groups") or options.named("site-groups")
    if own and (kept or is_named or not sources):
        tables = own.edges.tolist(), own.vertices.tolist()
        parts.append([[(own.name[group], member) for group, member in rows] for rows in tables])
    elif own:
        warnings.append(risk_groups.replaced(own))
    for source in sources:
        if not isinstance(source, str):
            parts.append(finder.find(_listed(source, finder.count)))
        elif source not in named:
            parts.append(_from_file(source, finder, warnings))
    seen: dict[str, int] = {}
    for number, (edges, sites) in enumerate(parts):
        if again := [name for name, _ in edges + sites if seen.setdefault(name, number) != number]:
            warnings.append(
                f"groups of one name are one group, though they come from several places: "
                f"{headings.listing(dict.fromkeys(again), 3)}"
            )
    if len(sources) > len(kept):
        links, sites_ = ([Held(*m) for part in parts for m in part[i]] for i in (0, 1))
        parts = [list(risk_groups.settled(links, sites_, options, warnings))]
    if options.corridor is not None:
        from ..geometry.corridor import corridor_groups

        close = corridor_groups(graph, options.corridor, warnings)
        parts.append([close, []])
        notes.append(
            f"{option('corridor', options.corridor)} puts {len({edge for _, edge in close}):,} "
            f"edges in {len(dict(close)):,} risk groups"
        )
    members = [pair for edges, _ in parts for pair in edges]
    groups = Groups.of(finder.with_both_arcs(members), (p for _, sites in parts for p in sites))
    changes: dict[str, Any] = {
        "details": replace(graph.details, groups=groups),
        "notes": (*graph.notes, *notes),
        "warnings": tuple(dict.fromkeys((*graph.warnings, *warnings))),
    }
    return replace(graph, **changes)


def _from_file(path: str, finder: "_Finder", warnings: list[str]) -> list[Members]:
    with about(path):
        source = Source(path)
        found = lists.read(source, _SHEETS, lambda row: group_tables.is_header(row, finder.kinds))
        if isinstance(found, lists.Listing):
            members = list(group_tables.members(found, finder.kinds, source.warnings))
        elif isinstance(found, dict):
            inner = found.get("groups") if len(found) == 1 else None
            members = list(_listed(inner if isinstance(inner, dict) else found, 0))
        else:
            raise InputError('expected an object such as {"duct 1": ["L1", "L2"]}')
        if not members:
            raise InputError("the file puts nothing in a group")
        warnings += (f"{path}: {warning}" for warning in source.warnings)
        return finder.find(members)


def _listed(given: Any, edges: int) -> Iterator[Member]:
    """From each group's members, or from each edge's groups."""
    if isinstance(given, Mapping):
        for name, held in given.items():
            for title, part in held.items() if isinstance(held, Mapping) else [("members", held)]:
                if (kind := group_tables.kind_of(title)) is None:
                    raise InputError(f"group {name!r}: expected links or sites, not {title!r}")
                if part is not None:
                    items = part if isinstance(part, list) else [part]
                    yield from (Member(f"group {name!r}", name, item, kind) for item in items)
        return
    if len(given) != edges:
        raise InputError(
            f"{option('groups')} lists the groups of {len(given):,} edges, but there are "
            f"{edges:,}; a mapping from each group to its members needs no entry for the others"
        )
    for edge, held in enumerate(given):
        words = held if isinstance(held, list) else risk_groups.group_names(lists.word(held))
        yield from (Member(f"edge {edge}", str(word), f"#{edge}", "link") for word in words)


def _listed_count(graph: Graph) -> int:
    """How many edges the input had."""
    if graph.listed:
        return len(graph.listed.tail)
    if not isinstance(edges := graph.links, Edges):
        return 0
    numbers = (column for column in (edges.ids(), edges.reverse_index) if column is not None)
    return max(int(column.max(initial=-1)) for column in numbers) + 1


class _Finder:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.words = graph, lists.Words(graph)
        self.count = _listed_count(graph)
        self.kinds = cache(self._kinds)

    def find(self, members: Iterable[Member]) -> list[Members]:
        """The groups' edges, and their sites."""
        found: dict[bool, Members] = {False: [], True: []}
        for place, group, given, kind in members:
            try:
                items = lists.split(given, self.kinds, False) if isinstance(given, str) else [given]
                for item in items:
                    is_site, numbers = self._member(item, kind)
                    found[is_site] += ((group, number) for number in numbers)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
        return list(found.values())

    def with_both_arcs(self, members: Members) -> Members:
        if self.graph.details.link is None:
            return members
        twins = self.words.links.twin([edge for _, edge in members]).tolist()
        return [*members, *zip((name for name, _ in members), twins, strict=True)]

    def _kinds(self, word: str) -> list[str]:
        """What a word can stand for."""
        if re.match("(site|link):", word) and word[:4] in self.kinds(word[5:].strip()):
            return ["marked"]
        is_number = re.fullmatch(r"#\d+" if self._ids else r"#?\d+", names.canonical(word))
        kinds = []
        if is_number or self._ids & {word, names.canonical(word)}:
            kinds.append("link")
        if self.words.sites(word):
            kinds.append("site")
        if not kinds and self._ends(word):
            kinds.append("ends")
        return kinds

    def _ends(self, word: str) -> list[list[str]]:
        inner = word[1:-1] if word[:1] + word[-1:] == "()" else word
        marks = (mark for mark in _BETWEEN.finditer(inner) if "," not in mark[0] or inner != word)
        halves = ([inner[: m.start()].strip("'\""), inner[m.end() :].strip("'\"")] for m in marks)
        return [ends for ends in halves if all(map(self.words.sites, ends))]

    def _member(self, item: Any, kind: str) -> tuple[bool, list[int]]:
        """Whether it is a site; and its vertex or its edges."""
        if isinstance(item, list) and not self.words.sites(_spelt(item)):
            if len(item) != 2:
                raise InputError(f"a link has two ends, but {item!r} has {len(item)}")
            return False, self._between(*map(_spelt, item))
        word = _spelt(item)
        kinds = self.kinds(word)
        if kinds == ["marked"]:
            return self._member(word[5:].strip(), word[:4])
        if kind == "site" or (kinds == ["site"] and not kind):
            return True, [self.words.site(word)]
        if kinds == ["ends"] and len(ways := self._ends(word)) == 1:
            return False, self._between(*ways[0])
        if kinds == ["ends"]:
            raise InputError(f"{word!r} can be two ends in several ways; put > between them")
        if len(kinds) > 1 and not kind and not isinstance(item, int):
            raise InputError(
                f"{word!r} is both a link and a site; write link:{word} or site:{word}, or call "
                "the column links or sites"
            )
        return False, self._edges(word if word in self._ids else names.canonical(word))

    def _edges(self, word: str) -> list[int]:
        """There are none for a link that was left out in reading."""
        listed, digits = self.graph.listed, word.removeprefix("#")
        if word in self._ids and not self.words.has_id(word):
            return []
        is_number = "link" in self.kinds(word) and word not in self._ids and len(digits) < 19
        is_listed = listed and is_number and int(digits) < self.count
        if is_listed and self.words.numbered(digits) is None:
            return []
        return self.words.find(word)

    def _between(self, one: str, other: str) -> list[int]:
        tail, head = self.words.site(one), self.words.site(other)
        edges = self.words.links.between(tail, head) + self.words.links.between(head, tail)
        if not edges and not {(tail, head), (head, tail)} & self._listed_ends:
            raise InputError(f"there is no link between {one!r} and {other!r}")
        return edges

    @cached_property
    def _ids(self) -> set[str]:
        ids = self.graph.details.name or ()
        return {*ids, *(part for each in ids for part in each.split(JOINED))} - {""}

    @cached_property
    def _listed_ends(self) -> set[tuple[int, int]]:
        ends = self.graph.listed or self.graph.links
        if not hasattr(ends, "tail") or not hasattr(ends, "head"):
            return set()
        return set(map(tuple, np.column_stack([ends.tail, ends.head]).tolist()))


def _spelt(item: Any) -> str:
    """A vertex of NetworkX may be a tuple, which has become a list."""
    return str(tuple(item)) if isinstance(item, list) else lists.word(item)
