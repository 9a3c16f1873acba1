"""The warnings about risk groups, drawn lines, proofs and limits, of a solve or a `Router`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..errors import option
from ..graph import Graph
from ..paths.question import Question
from ..text import counted, few

if TYPE_CHECKING:
    from ..geometry.overlaps import Overlaps

_EXAMPLES = 3


def no_groups(graph: Graph, question: Question) -> Iterator[str]:
    if not question.srlg or graph.details.groups is not None:
        return
    advice = f"name them with {option('groups')}"
    if unused := [e.name for e in graph.account if e.table == "links" and e.advice]:
        advice += f", such as one of the unused columns ({few(unused, 8)})"
    if graph.details.lines is not None or graph.vertices.x is not None:
        advice += f", or derive them with {option('corridor')}"
    yield f"the graph has no risk groups, so none are kept apart; {advice}"


def unproved(subject: str, question: Question) -> str:
    return (
        f"{subject} not proved within the limit on work: a better pair, or one where none was "
        f"found, may exist; try {option('effort', round(10 * question.effort, 9))}"
    )


def beyond_limits(routes: int, backups: int) -> Iterator[str]:
    if routes:
        yield f"{counted(routes, 'route in service exceeds', 'routes in service exceed')} a limit"
    if backups:
        subject = counted(backups, "present backup exceeds", "present backups exceed")
        yield f"{subject} a limit, and such a backup does not count as protection"


def sharing_a_group(subject: str) -> str:
    return (
        f"{subject} share a risk group, so that one event takes out both paths; "
        f"{option('srlg', True)} keeps the groups apart"
    )


def overlaps_of(graph: Graph, disjoint: str) -> Overlaps | None:
    """The links to warn of. With a corridor, the user has said which are too close."""
    if graph.details.lines is None or "corridor" in json.loads(graph.read_options):
        return None
    from ..geometry.overlaps import Overlaps

    return Overlaps.of(graph, disjoint)


def overlapping(subject: str, links: str) -> str:
    return (
        f"{subject} run over the same points of the map, as on the links {links}, so that one "
        f"event can take out both; {option('corridor', 1)} with {option('srlg', True)} keeps "
        "such links apart"
    )


def overlapping_links(graph: Graph, disjoint: str = "edge") -> Iterator[str]:
    """The warning for a graph that is not solved, so that no pair is known to be affected."""
    if overlaps := overlaps_of(graph, disjoint):
        pairs = overlaps.pairs()
        links = "; ".join(map(overlaps.called, pairs[:_EXAMPLES]))
        yield overlapping(f"{len(set(pairs.flat)):,} links", links)
