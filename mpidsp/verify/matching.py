"""Compares a graph with a result's on all ranks, and leaves a long list in its file if it can."""

from ..graph import Graph
from ..graph.exact import Survey, piece_count, survey_piece
from ..graph.stored_edges import StoredEdges
from ..job import shares
from ..job.agreement import require_same_graph
from ..parallel.agreement import require_same
from ..parallel.team import Team
from ..results.data import ResultData
from ..results.matching import Match, match, match_surveyed, other_shape
from .exclusions import without_avoided

SPREAD_FROM = 2**21  # edges; fewer are quicker to check in memory, above all for many sources


def match_together(graph: Graph, result: ResultData, team: Team) -> Match:
    require_same_graph(team, graph)
    difference = other_shape(graph, result)
    facts = {"the result": (difference, result.question, result.attributes.get("avoided"))}
    require_same(team, lambda: facts, "the ranks check one result together")
    if difference:
        return Match(graph, difference)
    is_short = isinstance(graph.links, StoredEdges) and graph.links.highest_number < SPREAD_FROM
    if is_short or result.question.beyond_trees():
        graph = shares.whole(graph, team)
    else:
        graph = shares.paired(graph, team)
    if not isinstance(graph.links, StoredEdges):
        with team.together():
            return match(graph, result, without_avoided)
    solved = remaining(graph, result, team)
    with team.together():
        mine = Survey.merge(survey_piece(solved, p) for p in team.share(piece_count(solved)))
    surveys = team.allgather(mine)
    with team.together():
        return match_surveyed(graph, solved, Survey.merge(surveys).completed(solved), result)


def remaining(graph: Graph, result: ResultData, team: Team) -> Graph:
    """A stored list without what was avoided, and with its edges counted."""
    with team.together():
        solved = without_avoided(graph, result)
    return shares.counted(solved, team)
