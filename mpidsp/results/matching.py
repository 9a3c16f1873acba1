"""Whether a graph is the one that a result was solved on, and how to read it so that it is."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, option
from ..graph import Edges, Graph
from ..graph.details import Groups
from ..graph.exact import Survey, survey_graph
from ..graph.links import LinkTable
from ..graph.stored_edges import StoredEdges
from ..text import counted, printable
from .data import ResultData
from .inputs import original_options, recorded_options


class Match(NamedTuple):
    graph: Graph
    """With what was avoided, and with its edges numbered as in the result."""
    difference: str | None
    """What shows that the result is of another graph."""


def read_matching(
    attempt: Callable[[dict[str, Any]], Match],
    path: str,
    result: ResultData,
    options: dict[str, Any],
) -> Match:
    """Read the graph at `path` with the result's options, except where the user's `options` differ.

    Failing that it is read with the user's alone: a converted file has had the others applied.
    Last, it is taken for the original of a converted file that was solved, and read as it was then.
    `attempt` reads it with some options, and passes it to `match`.
    """
    recorded = recorded_options(result.attributes, path)
    if recorded is None:
        raise result.damage("the attribute 'read_options' is damaged")
    recorded |= options

    def as_original() -> Match | None:
        if original := original_options(result.attributes, path):
            with suppress(InputError):
                if (found := attempt(original | recorded)).difference is None:
                    return found
        return None

    try:
        found = _as_solved(attempt, recorded, options)
    except InputError:
        if (other := as_original()) is None:
            raise
        return other
    return (found.difference and as_original()) or found


def _as_solved(
    attempt: Callable[[dict[str, Any]], Match], recorded: dict[str, Any], options: dict[str, Any]
) -> Match:
    if recorded == options:
        return attempt(options)
    try:
        first = attempt(recorded)
    except InputError as error:
        try:
            graph, difference = attempt(options)
        except InputError:
            raise error from None
        if difference and "nodes" in recorded and not os.path.exists(str(recorded["nodes"])):
            raise InputError(
                f"{error}; say with {option('nodes')} where the solve's file is now"
            ) from None
        why = f" (it cannot be read with the result's input options: {printable(str(error))})"
        return Match(graph, difference and difference + why)
    if first.difference is None:
        return first
    try:
        second = attempt(options)
    except InputError:
        return first
    return first if second.difference else second


def as_solved(graph: Graph, result: ResultData) -> Graph:
    """Without what was avoided."""
    return graph if result.exclusions is None else result.exclusions.applied(graph)


def match(
    graph: Graph, result: ResultData, reduce: Callable[[Graph, ResultData], Graph] = as_solved
) -> Match:
    """Compare all that affects a solve, and the vertices' ids.

    `reduce` takes out what was avoided, for which `verify` has code of its own. A list that is
    still in its file is read whole.
    """
    if difference := other_shape(graph, result):
        return Match(graph, difference)
    graph = graph.whole()
    solved = reduce(graph, result)
    return match_surveyed(graph, solved, survey_graph(solved), result)


def other_shape(graph: Graph, result: ResultData) -> str | None:
    """The differences that show without a look at any edge."""
    claimed = result.attributes
    for own, theirs in (
        [counted(n, "vertex", "vertices") for n in (graph.n, claimed["vertices"])],
        [f"{'' if d else 'un'}directed edges" for d in (graph.directed, claimed["directed"])],
        [
            "a cost matrix" if is_matrix else "a list of edges"
            for is_matrix in (graph.is_matrix, claimed["from_matrix"])
        ],
    ):
        if own != theirs:
            return f"the graph has {own}, but the result's had {theirs}"
    return None


def match_surveyed(graph: Graph, solved: Graph, facts: Survey, result: ResultData) -> Match:
    """The rest of `match`, given the graph without what was avoided, and the survey of that."""
    claimed, links = result.attributes, solved.links
    fingerprint, less = str(claimed.get("fingerprint")), ""
    if result.exclusions is not None:
        less = "without what the result avoids, "
    if str(facts.edges) != str(claimed.get("edges")):
        theirs = printable(str(claimed.get("edges")))
        return Match(
            graph, f"{less}the graph has {facts.edges} edges, but the result's had {theirs}"
        )
    if facts.fingerprint == fingerprint:
        difference = _other_vertices(graph, result) or _other_links(solved, result)
        return Match(graph, difference or _other_groups(graph, result))
    if isinstance(links, Edges) and links.is_numbered and result.exclusions is None:
        # A file from `convert` that lacks /links/number has its edges numbered afresh.
        links = links.whole.edges if isinstance(links, StoredEdges) else links
        afresh = replace(links, index=None, reverse_index=None)
        renumbered = replace(graph, links=afresh, details=graph.details.take(links.ids()))
        if survey_graph(renumbered).fingerprint == fingerprint:
            difference = _other_vertices(graph, result) or _other_groups(renumbered, result)
            return Match(renumbered, difference)
    return Match(graph, less + _other_edges(graph, result))


def _other_edges(graph: Graph, result: ResultData) -> str:
    text = "the fingerprints differ, so some edge, cost or transit flag is not the same"
    cost = str(result.attributes.get("cost_name"))
    if cost != graph.cost_name:
        return f"{text} (the cost is {graph.cost_name!r}, and the result's was {cost!r})"
    solved = os.path.basename(str(result.attributes.get("graph")))
    is_copy = os.path.basename(graph.origin) != solved
    is_unnumbered = isinstance(graph.links, Edges) and not graph.links.is_numbered
    if is_copy and is_unnumbered and not graph.directed:
        return f"{text} (if this is a converted copy without /links/number, convert it again)"
    return text


def _other_vertices(graph: Graph, result: ResultData) -> str | None:
    own, theirs = graph.vertices, result.vertices
    closed: list[Any] = [
        [] if v.transit is None else np.flatnonzero(~v.transit) for v in (own, theirs)
    ]
    if not np.array_equal(closed[0], closed[1]):
        return "the result's /vertices/transit is not the graph's"
    for mine, other in ((own.name, theirs.name), (own.label, theirs.label)):
        if mine is not None and other is not None and list(mine) != other:
            for vertex, words in enumerate(zip(mine, other, strict=True)):
                if _as_stored(words[0]) != _as_stored(words[1]):
                    return f"vertex {vertex} is {words[0]!r}, but {words[1]!r} in the result"
    return None


def _other_links(graph: Graph, result: ResultData) -> str | None:
    own, theirs = graph.details.name, result.details.name
    if own is not None and theirs is not None and isinstance(graph.links, Edges):
        for edge in graph.links.ids().tolist():
            other = theirs[edge] if edge < len(theirs) else ""
            if own[edge] != other and _as_stored(own[edge]) != _as_stored(other):
                return f"edge {edge} is {own[edge]!r}, but {other!r} in the result"
    return None


def _other_groups(graph: Graph, result: ResultData) -> str | None:
    """They matter where they were kept apart or avoided. Results number them, so order counts."""
    if not result.question.srlg and not len(result.avoided_groups):
        return None
    own, theirs = (_members(each.details.groups, graph.link_table) for each in (graph, result))
    if len(own) != len(theirs):
        return (
            f"the graph has {counted(len(own), 'risk group')}, but the result's had {len(theirs)}"
        )
    for (name, members), (other, others) in zip(own, theirs, strict=True):
        if _as_stored(name) != _as_stored(other):
            return f"the risk group {name!r} is {other!r} in the result"
        if members != others:
            return f"the risk group {name!r} has other members in the result"
    return None


def _members(groups: Groups | None, links: LinkTable) -> list[tuple[str, set[tuple[str, int]]]]:
    if groups is None:
        return []
    found: list[tuple[str, set[tuple[str, int]]]] = [(name, set()) for name in groups.name]
    in_group, edges = groups.edges.T
    for group, link in zip(in_group.tolist(), links.link(edges).tolist(), strict=True):
        found[group][1].add(("link", link))
    for group, site in groups.vertices.tolist():
        found[group][1].add(("site", site))
    return found


def _as_stored(word: str) -> bytes:
    return word.encode(errors="replace").replace(b"\0", b"?")
