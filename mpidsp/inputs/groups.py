"""Gives a graph the risk groups that the options `groups` and `corridor` ask for."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ..errors import InputError, option
from ..formats.building import risk_groups
from ..formats.building.found import Member
from ..formats.building.named import is_used
from ..formats.parsing import headings, roles
from ..formats.parsing.options import ReadOptions, is_file, keywords_of
from ..graph import Graph
from ..graph.details import Groups
from . import group_members
from .accounts import joined_account, open_warnings
from .side_file import SideFile

G = TypeVar("G", bound=Graph)
Part = tuple[list[Member], list[Member]]
"""What one source puts in groups: edges, and sites."""


def grouped(graph: G, options: ReadOptions) -> G:
    """Columns that `groups` names have been read already, in place of the file's own groups."""
    sources, keeps_own = _sources(graph, options)
    own, warnings = graph.details.groups, list[str]()
    if own and not keeps_own:
        warnings.append(risk_groups.replaced(own))
    sides = list(_side_files(sources, graph, options))
    parts = [risk_groups.members_of(own if keeps_own else None)]
    parts += (
        group_members.read(each, graph, side) for each, side in zip(sources, sides, strict=True)
    )
    warnings += (warning for side in sides for warning in side.warnings)
    warnings += _same_names(parts)
    notes = [note for side in sides for note in side.notes]

    aliases = dict.fromkeys(alias for side in sides for alias in side.options.alias)
    edges, sites = ([member for part in parts for member in part[i]] for i in (0, 1))
    settled = risk_groups.settled(
        edges, sites, ReadOptions(alias=(*aliases,)), warnings if sides else []
    )
    if options.corridor is not None:
        settled[0].extend(_in_corridors(graph, options.corridor, notes, warnings))
    groups = Groups.of(_with_both_arcs(graph, settled[0]), settled[1])
    entries = [entry for entry in graph.account if keeps_own or entry.table != "groups"]
    entries += (entry for side in sides for entry in side.account)
    account = joined_account(graph.origin, entries)
    changes: dict[str, Any] = {
        "details": replace(graph.details, groups=groups),
        "notes": (*graph.notes, *notes),
        "warnings": tuple(open_warnings(dict.fromkeys((*graph.warnings, *warnings)), account)),
        "account": account,
    }
    return replace(graph, **changes)


def _sources(graph: Graph, options: ReadOptions) -> tuple[list[Any], bool]:
    """The files and objects that are yet to be read, and whether the graph's own groups stay."""
    titles = graph.listed.titles if graph.listed else []
    given: list[Any] = list(options.groups)
    words = [each for each in given if isinstance(each, str) and not is_file(each)]
    has_own = graph.details.groups is not None
    kept = [w for w in words if headings.find(w, titles) or (has_own and risk_groups.means_own(w))]
    is_by_role = bool(options.named("groups") or options.named("site-groups"))
    is_flat = len(words) == len(given) == group_members.listed_count(graph) > 1 and not kept
    if is_flat or not all(isinstance(each, str | dict) for each in given):  # each edge's groups
        return [given], bool(kept) or is_by_role
    for word in (word for word in words if word not in kept):
        there = f"; the columns are {headings.listing(titles, 30)}" if titles else ""
        raise InputError(f"{option('groups', word)} is neither a column nor a file{there}")
    return [each for each in given if each not in words], bool(kept) or is_by_role or not given


def _side_files(sources: Sequence[Any], graph: Graph, options: ReadOptions) -> Iterator[SideFile]:
    """Each has the options that are for all, and those that start with its file's name."""
    labels = [os.path.basename(each) if isinstance(each, str) else "" for each in sources]
    addressed = list(map(_addressed, options.groups_options))
    for label, text in addressed:
        if not sources or (label and label not in labels):
            raise InputError(f"there is no file of groups {label or 'at all'} for {text!r}")
    shared = [f"column={role}={name}" for role, name in _columns(graph, options)]
    if options.group_separator:
        shared.append(f"group_separator={options.group_separator}")
    for label in labels:
        own = [text for each, text in addressed if each in ("", label)]
        chosen = ReadOptions.of(keywords_of([*shared, *own], "groups"))
        side = SideFile("groups", chosen, graph, label if len(sources) > 1 else "")
        side.inherit_aliases(options.alias)
        side.may_lack = [t for t in options.column if len(sources) > 1 or t.startswith("site-")]
        yield side


def _addressed(text: str) -> tuple[str, str]:
    """The file's name in FILE:NAME=VALUE, which may be empty, and the rest."""
    name, equals, value = text.partition("=")
    file, _, name = name.rpartition(":")
    return os.path.basename(file), name + equals + value


def _columns(graph: Graph, options: ReadOptions) -> list[tuple[str, str]]:
    """The roles of sites count too, unless the graph's own tables have all that they name."""
    named = roles.columns(options.column)
    of_sites = [(role, name) for role, name in named if role in roles.SITE_IN_GROUP and name]
    own = [entry for entry in graph.account if entry.table == "sites"]
    if all(is_used(role, name, own) for role, name in of_sites):
        of_sites = []
    return [(role, name) for role, name in named if roles.table_of(role) == "groups"] + of_sites


def _same_names(parts: Sequence[Part]) -> Iterator[str]:
    seen: dict[tuple[str, str], int] = {}
    for number, (edges, sites) in enumerate(parts):
        names = dict.fromkeys((each.column, each.name) for each in (*edges, *sites))
        if again := [name[1] for name in names if seen.setdefault(name, number) != number]:
            yield (
                "groups of one name are one group, though they come from several places: "
                + headings.listing(again, 3)
            )


def _in_corridors(
    graph: Graph, metres: float, notes: list[str], warnings: list[str]
) -> list[tuple[str, int]]:
    from ..geometry.corridor import corridor_groups

    close = corridor_groups(graph, metres, warnings)
    notes.append(
        f"{option('corridor', metres)} puts {len({edge for _, edge in close}):,} "
        f"edges in {len(dict(close)):,} risk groups"
    )
    return close


def _with_both_arcs(graph: Graph, members: list[tuple[str, int]]) -> Iterable[tuple[str, int]]:
    if graph.details.link is None:
        return members
    twins = graph.link_table.twin([edge for _, edge in members]).tolist()
    return [*members, *zip((name for name, _ in members), twins, strict=True)]
