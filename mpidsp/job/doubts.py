"""The warnings about risk groups, which a solve and a `Router` both give."""

from collections.abc import Iterator

from ..errors import option
from ..graph import Graph
from ..paths.question import Question


def no_groups(graph: Graph, question: Question) -> Iterator[str]:
    if question.srlg and graph.details.groups is None:
        yield (
            "the graph has no risk groups, so none are kept apart; name them with "
            f"{option('groups')}, or derive them with {option('corridor')}"
        )


def unproved(subject: str, question: Question) -> str:
    return (
        f"{subject} not proved within the limit on work: a better pair, or one where none was "
        f"found, may exist; try {option('effort', round(10 * question.effort, 9))}"
    )


def sharing_a_group(subject: str) -> str:
    return (
        f"{subject} share a risk group, so that one event takes out both paths; "
        f"{option('srlg', True)} keeps the groups apart"
    )
