"""The edges and sites that one file, frame or mapping puts in risk groups."""

import re
from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from typing import Any

import numpy as np

from ..errors import InputError, option
from ..formats.building import risk_groups
from ..formats.building.found import Member
from ..formats.parsing.cells import of_records, word
from ..formats.parsing.heading_row import ragged
from ..formats.parsing.numerals import shown
from ..formats.parsing.options import FRAME
from ..graph import Edges, Graph
from ..graph.account import Entry
from . import group_tables, lists
from .group_tables import Mention, Mentions
from .side_file import SideFile
from .steering import naming
from .words import LeftOut, LinkWords, SiteWords, advice_of

_BETWEEN = re.compile(r"\s*(?:<?[-=]*>|[→↔,/]|[-–—]+)\s*")
_LONGEST_ENDS = 400  # characters of a word that may be two sites with a mark between them


def read(given: Any, graph: Graph, side: SideFile) -> tuple[list[Member], list[Member]]:
    """The edges, and the sites. `side` has the reading options, and gets the remarks."""
    with side.reading(given) as source:
        finder = _Finder(graph, side)
        mentions = _from_file(finder, side) if source else _from_object(given, finder, side)
        if source and not mentions.listed:
            raise InputError("the file puts nothing in a group")
        return finder.members(mentions)


def listed_count(graph: Graph) -> int:
    """How many edges the input had."""
    if graph.listed:
        return len(graph.listed.tail)
    if not isinstance(edges := graph.links, Edges):
        return 0
    numbers = (column for column in (edges.ids(), edges.reverse_index) if column is not None)
    return max(int(column.max(initial=-1)) for column in numbers) + 1


def _from_file(finder: "_Finder", side: SideFile) -> Mentions:
    if (document := side.document()) is None:
        found = side.ragged_table(None, finder.is_header)
        return group_tables.mentions(found, finder.kinds, finder.names_any, side)
    if not isinstance(document, dict):
        raise InputError('expected an object such as {"duct 1": ["L1", "L2"]}')
    inner = document.get("groups")
    if isinstance(inner, dict) and (
        len(document) == 1 or not any(map(group_tables.kind_of, inner))
    ):
        side.account += (Entry("groups", k, file=side.origin) for k in document if k != "groups")
        document = inner
    return _from_mapping(document, side)


def _from_object(given: Any, finder: "_Finder", side: SideFile) -> Mentions:
    if not isinstance(given, Mapping):
        return Mentions(list(_of_each_edge(given, listed_count(finder.graph), side)))
    columns = given.get(FRAME)
    values = list(columns.values()) if isinstance(columns, Mapping) else []
    if not values or not all(isinstance(v, list) and len(v) == len(values[0]) for v in values):
        return _from_mapping(given, side)
    table = of_records(list(given[FRAME]), values, range(len(values[0])), side.options)
    found = ragged(table, side.options.header, finder.is_header)
    return group_tables.mentions(found, finder.kinds, finder.names_any, side)


def _from_mapping(given: Mapping[str, Any], side: SideFile) -> Mentions:
    """Each group has its members, or a mapping in which some keys have them."""
    records = [held if isinstance(held, Mapping) else {"members": held} for held in given.values()]
    keys = list(given)
    rows = side.record_rows(records, lambda row: f"group {shown(keys[row])}", set().union(*records))
    titles = group_tables.named(rows, "group-id")
    names = rows.listed_words(titles[0]) if titles else keys
    kinds = group_tables.titled_members(rows, {title: title for title in rows.unnamed})
    if rows.titles and not kinds:
        raise group_tables.no_members(rows)
    for title in rows.titles:
        is_listing = any(isinstance(record.get(title), list) for record in records)
        if is_listing and not rows.roles(title) and rows.named("group-members") is None:
            how = naming(
                *(("group-members", each) for each in (*kinds, title) if not kinds.get(each))
            )
            side.warnings.append(f"{title!r} is not read as members; if it has some, use {how}")
    listed = [
        Mention(rows.listed_place(row), names[row] or keys[row], item, kind)
        for row in side.filtered(rows)
        for title, kind in kinds.items()
        if (held := records[row].get(title)) is not None
        for item in (held if isinstance(held, list) else [held])
    ]
    return Mentions(listed, [title for title, kind in kinds.items() if not kind])


def _of_each_edge(given: list[Any], edges: int, side: SideFile) -> Iterator[Mention]:
    if len(given) != edges:
        raise InputError(
            f"this lists the groups of {len(given):,} edges, but there are {edges:,}; a mapping "
            "from each group to its members needs no entry for the others"
        )
    separator = side.options.group_separator
    for edge, held in enumerate(given):
        names = held if isinstance(held, list) else risk_groups.group_names(word(held), separator)
        yield from (Mention(f"edge {edge}", str(name), f"#{edge}", "link") for name in names)


class _Ambiguous(InputError):
    """A word is both a link and a site."""


class _Finder:
    def __init__(self, graph: Graph, side: SideFile) -> None:
        self.graph, self._side = graph, side
        self._sites = SiteWords(graph.vertices, side.options)
        self._links = LinkWords(graph, side.options)
        self.kinds, self.names_any = cache(self._kinds), cache(self._names_any)

    def is_header(self, cells: list[str]) -> bool:
        return group_tables.is_header(cells, self.kinds)

    def members(self, mentions: Mentions) -> tuple[list[Member], list[Member]]:
        """The groups' edges, and their sites."""
        edges, sites, left_out = list[Member](), list[Member](), 0
        for mention in mentions.listed:
            for item in self._items(mention):
                try:
                    is_site, numbers = self._member(item, mention.kind)
                except LeftOut:
                    left_out += 1
                except InputError as error:
                    advice = self._advice(error, item, mentions, is_first=not (edges or sites))
                    self._side.bad_row(str(error), mention.place, advice)
                else:
                    members = (Member(mention.group, n, mention.prefix) for n in numbers)
                    (sites if is_site else edges).extend(members)
        if self._side.skipped and not (edges or sites or left_out):
            raise InputError("none of its members is a link or a site of the graph")
        self._side.note_left_out(left_out, "members")
        return edges, sites

    def _advice(self, error: InputError, item: Any, mentions: Mentions, is_first: bool) -> str:
        if isinstance(error, _Ambiguous):
            links, sites = (
                naming(*((role, title) for title in mentions.columns))
                for role in ("group-links", "group-sites")
            )
            return f"say which with {links}, or else {sites}"
        about_columns = mentions.advice if is_first else ""
        return lists.separator_advice(str(item), self.kinds) or about_columns or advice_of(error)

    def _items(self, mention: Mention) -> list[Any]:
        if not isinstance(mention.given, str):
            return [mention.given]
        try:
            return self._split(mention.given)
        except InputError as error:
            self._side.bad_row(str(error), mention.place)
            return []

    def _split(self, cell: str) -> list[str]:
        return lists.split(cell, self.kinds, self._side.options.separator, arrows=False)

    def _names_any(self, cell: str) -> bool:
        try:
            return any(map(self.kinds, self._split(cell)))
        except InputError:  # which is raised again when its row is read
            return True

    def _kinds(self, text: str) -> list[str]:
        """What a word can stand for."""
        if re.match("(site|link):(?! *(site|link):)", text) and text[:4] in self.kinds(
            text[5:].strip()
        ):
            return ["marked"]
        kinds = []
        if self._links.has(text, bare_numbers=True):
            kinds.append("link")
        if self._sites.has(text):
            kinds.append("site")
        if not kinds and self._ends(text):
            kinds.append("ends")
        return kinds

    def _ends(self, text: str) -> list[list[str]]:
        if len(text) > _LONGEST_ENDS:
            return []
        inner = text[1:-1] if text[:1] + text[-1:] == "()" else text
        marks = (mark for mark in _BETWEEN.finditer(inner) if "," not in mark[0] or inner != text)
        halves = ([inner[: m.start()].strip("'\""), inner[m.end() :].strip("'\"")] for m in marks)
        return [ends for ends in halves if all(map(self._sites.has, ends))]

    def _member(self, item: Any, kind: str) -> tuple[bool, list[int]]:
        """Whether it is a site; and its vertex or its edges."""
        text = _spelt(item)
        if isinstance(item, list) and not self._sites.has(text):
            if len(item) != 2:
                raise InputError(f"a link has two ends, but {shown(item)} has {len(item)}")
            return False, self._between(*map(_spelt, item))
        kinds = self.kinds(text)
        if kinds == ["marked"]:
            return self._member(text[5:].strip(), text[:4])
        if kind == "site" or (kinds == ["site"] and not kind):
            return True, [self._sites.find(text)]
        if kinds == ["ends"]:
            first, *others = self._ends(text)
            if others:
                meant = option("alias", f"link:{text}={'>'.join(first)}")
                raise InputError(
                    f"{text!r} can be two ends in several ways; say which, as in {meant}"
                )
            return False, self._between(*first)
        if len(kinds) > 1 and not kind and not isinstance(item, int):
            raise _Ambiguous(f"{text!r} is both a link and a site")
        return False, self._links.find(text)

    def _between(self, one: str, other: str) -> list[int]:
        tail, head, links = self._sites.find(one), self._sites.find(other), self.graph.link_table
        if edges := links.between(tail, head) + links.between(head, tail):
            return edges
        if {(tail, head), (head, tail)} & self._listed_ends:
            raise LeftOut
        raise InputError(f"there is no link between {one!r} and {other!r}")

    @cached_property
    def _listed_ends(self) -> set[tuple[int, int]]:
        ends = self.graph.listed or self.graph.links
        if not hasattr(ends, "tail") or not hasattr(ends, "head"):
            return set()
        return set(map(tuple, np.column_stack([ends.tail, ends.head]).tolist()))


def _spelt(item: Any) -> str:
    """A vertex of NetworkX may be a tuple, which has become a list."""
    return str(tuple(item)) if isinstance(item, list) else word(item)
