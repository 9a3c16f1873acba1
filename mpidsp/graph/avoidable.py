"""From the words for what to avoid to the sites and links that they stand for."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import InputError, option
from .exclusions import Exclusions
from .graph import Graph
from .link_finder import LinkFinder

_GROUPS_SHOWN = 5


class Avoided(NamedTuple):
    exclusions: Exclusions
    groups: list[int]
    """Those that were named. Their members are among the exclusions."""
    words: str
    warnings: list[str]


class Avoidable:
    """Keeps its indices, so that only the first look-up takes time that grows with the graph."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._finder = graph, LinkFinder(graph)

    def find(self, sites: list[int], links: object, groups: object) -> Avoided | None:
        """Links and groups are as a user gives them."""
        listed = self.listed(links)
        names = [str(name).strip() for name in _items(groups, lambda n: n in self._groups)]
        said = {
            "sites": [self._graph.vertices.display(site) for site in sites],
            "links": [">".join(map(str, w)) if isinstance(w, tuple) else str(w) for w in listed],
            "groups": names,
        }
        if not any(said.values()):
            return None
        warnings: list[str] = []
        vertices, edges = {*sites}, {e for link in listed for e in self._edges(link, warnings)}
        named = list(map(self._group, names))
        for group in named:
            vertices.update(group.sites)
            edges.update(group.edges)
        return Avoided(
            Exclusions(np.array(sorted(vertices), np.int64), np.array(sorted(edges), np.int64)),
            groups=sorted({group.number for group in named}),
            words="; ".join(f"{kind} {', '.join(words)}" for kind, words in said.items() if words),
            warnings=warnings,
        )

    def listed(self, links: object) -> list[object]:
        """One item for each link."""
        return list(_items(links, self._finder.has_id))

    def _edges(self, link: object, warnings: list[str]) -> list[int]:
        """Where links have ids, a bare number is an id if one fits, and else an edge number."""
        word, links = str(link).strip(), self._graph.link_table
        edge = self._finder.numbered(word) if links.has_ids else None
        if edge is None:
            return self._finder.find(link)
        if not self._finder.has_id(word):
            if isinstance(link, str):  # it may be a mistyped id
                warnings.append(
                    f"no link has the id {word!r}, so edge number {word} is avoided, which is "
                    f"{links.called([edge])[0]!r}; write '#{word}' to say so"
                )
            return [edge]
        found = self._finder.find(word)
        if not isinstance(link, str) and edge not in links.with_twins(found):
            warnings.append(
                f"the number {word} is taken for the link whose id is {word!r}, and not for edge "
                f"number {word}; write '#{word}' for that edge, or {word!r} for the id"
            )
        return found

    def _group(self, name: str) -> "_Group":
        if name in self._groups:
            return self._groups[name]
        if not self._groups:
            raise InputError(f"unknown group {name!r}; give some with {option('groups')}")
        known = [repr(other) for other in list(self._groups)[:_GROUPS_SHOWN]]
        if len(self._groups) > _GROUPS_SHOWN:
            known.append("...")
        raise InputError(f"unknown group {name!r}; the groups are {', '.join(known)}")

    @cached_property
    def _groups(self) -> "dict[str, _Group]":
        if (groups := self._graph.details.groups) is None:
            return {}
        found = [_Group(number, sites=[], edges=[]) for number in range(len(groups.name))]
        for group, site in groups.vertices.tolist():
            found[group].sites.append(site)
        for group, edge in groups.edges.tolist():
            found[group].edges.append(edge)
        return dict(zip(groups.name, found, strict=True))


class _Group(NamedTuple):
    number: int
    sites: list[int]
    edges: list[int]


def _items(given: object, is_one: Callable[[str], bool]) -> Iterator[object]:
    """One item or several. Text is a list with commas, unless all of it is a name."""
    if isinstance(given, str):
        yield from [given] if is_one(given) else filter(str.strip, given.split(","))
    elif isinstance(given, Iterable):
        for item in given:
            yield from _items(item, is_one) if isinstance(item, str) else [item]
    elif given is not None:
        yield given
