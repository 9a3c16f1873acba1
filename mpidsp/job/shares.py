"""What the ranks find out together about a stored list, each from its own share of the pieces."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..graph import Edges, Graph, pairing
from ..graph.stored_edges import StoredEdges
from ..parallel.team import Team


def paired(graph: Graph, team: Team) -> Graph:
    """Applies the rule of `pairing.py` to an undirected list that is still in its file.

    Mostly no rows are one link, or every link is listed both ways at one cost. Only a list that is
    paired in part has to be read whole.
    """
    edges = graph.links
    if not isinstance(edges, StoredEdges) or not edges.is_unpaired:
        return graph
    stored = edges.paired()
    up, down, (balance, loops) = _keys_of_rank(stored, team)
    if not balance and loops < len(stored):
        links = (len(stored) - loops) // 2
        note = pairing.merging_note(entries=len(stored), merged=links, single=0, uneven=0)
        kept = stored.where(_is_not_down)
        return counted(replace(graph, links=kept, notes=(*graph.notes, note)), team)
    with team.together():
        mine = pairing.Opposites.among(up, down)
    opposites = pairing.Opposites(*team.allreduce(np.array(mine), "sum").tolist())
    is_most = pairing.is_most(opposites.up + opposites.down, opposites.rows)
    if opposites.up and (edges.pair or (edges.pair is None and is_most)):
        return whole(graph, team)
    warnings = pairing.Twins(doubtful=opposites.up).warnings()
    return replace(graph, links=stored, warnings=(*graph.warnings, *warnings))


def counted(graph: Graph, team: Team) -> Graph:
    """Once some of a stored list's rows are left out."""
    edges = graph.links
    if not isinstance(edges, StoredEdges) or edges.is_counted:
        return graph
    lengths, mine = np.zeros(edges.piece_count, np.int64), team.share(edges.piece_count)
    with team.together():
        lengths[mine] = team.threads.map(lambda piece: len(edges.piece(piece)), mine)
    return replace(graph, links=edges.counted(team.allreduce(lengths, "sum")))


def whole(graph: Graph, team: Team) -> Graph:
    if not isinstance(graph.links, StoredEdges):
        return graph
    with team.together(), team.meter.timing("io"):
        return graph.whole()


def _is_not_down(edges: Edges) -> Array:
    return edges.tail <= edges.head


def _keys_of_rank(edges: StoredEdges, team: Team) -> tuple[Array, Array, list[int]]:
    """The ends of the rows that run up, and down, such that opposite rows meet on one rank.

    Also the whole list's `pairing.balance`, and its number of loops.
    """

    def look_at(piece: int) -> tuple[Array, Array, int, int]:
        rows = edges.piece(piece)
        up, down = pairing.ends_by_direction(rows.tail, rows.head)
        return up, down, pairing.balance(rows), len(rows) - len(up) - len(down)

    with team.together():
        parts = team.threads.map(look_at, team.share(edges.piece_count))
        sums = [sum(part[column] for part in parts) % 2**64 for column in (2, 3)]
        up, down = (
            np.concatenate([np.empty(0, np.int64), *(p[side] for p in parts)]) for side in (0, 1)
        )
        del parts
    totals = team.allreduce(np.array(sums, np.uint64), "sum").tolist()
    return _scattered(up, team), _scattered(down, team), totals


def _scattered(keys: Array, team: Team) -> Array:
    """Equal keys go to one rank."""
    if team.size == 1:
        return keys
    with team.together():
        ranks = (pairing.mixed(keys) % np.uint64(team.size)).astype(np.min_scalar_type(team.size))
        keys = keys[np.argsort(ranks, kind="stable")]
        outgoing = np.split(keys, np.bincount(ranks, minlength=team.size).cumsum()[:-1])
    incoming = team.exchange(outgoing)
    with team.together():
        return np.concatenate(incoming)
