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
    keys = _keys_of_rank(stored, team)
    with team.together():
        mine = pairing.Opposites.among(keys)
    del keys
    opposites = pairing.Opposites(*team.allreduce(np.array(mine), "sum").tolist())
    if (
        opposites.up
        and 2 * opposites.up == 2 * opposites.down == opposites.rows
        and _is_even(stored, team)
    ):
        note = pairing.merging_note(entries=len(stored), merged=opposites.up, single=0, uneven=0)
        kept = stored.where(_is_not_down)
        return counted(replace(graph, links=kept, notes=(*graph.notes, note)), team)
    is_most = pairing.is_most(opposites.up + opposites.down, opposites.rows)
    if opposites.up and (edges.pair or (edges.pair is None and is_most)):
        return whole(graph, team)
    warnings = pairing.Twins(doubtful=opposites.up).warnings()
    return replace(graph, links=stored, warnings=(*graph.warnings, *warnings))


def counted(graph: Graph, team: Team) -> Graph:
    """Once some of a stored list's rows are left out."""
    edges = graph.links
    if not isinstance(edges, StoredEdges) or edges.is_settled:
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


def _is_even(edges: StoredEdges, team: Team) -> bool:
    """Whether every row has an opposite one of the same cost."""
    with team.together():
        mine = team.share(edges.piece_count)
        balance = sum(team.threads.map(lambda piece: pairing.balance(edges.piece(piece)), mine))
    return not team.allreduce(np.array([balance % 2**64], np.uint64), "sum")[0]


def _keys_of_rank(edges: StoredEdges, team: Team) -> Array:
    """Some of the list's `direction_keys`, such that opposite rows meet on one rank."""
    with team.together():
        mine = team.share(edges.piece_count)
        keys, count = np.empty(len(mine) * edges.file.piece_size, np.int64), 0
        for rows in map(edges.piece, mine):
            own = pairing.direction_keys(rows.tail, rows.head)
            keys[count : count + len(own)] = own
            count += len(own)
        keys = keys[:count]
    if team.size == 1:
        return keys
    with team.together():
        keys.sort()
    # The lower end decides. Each rank proposes bounds that would divide its own keys evenly.
    proposals = np.zeros(team.size + 1, np.int64)
    if count:
        proposals[:] = *keys[count * np.arange(team.size) // team.size] >> 33, 1
    *sums, voters = team.allreduce(proposals, "sum").tolist()
    bounds = np.array(sums[1:]) // max(voters, 1) << 33
    outgoing = np.split(keys, keys.searchsorted(bounds))
    incoming = team.exchange(outgoing)
    with team.together():
        return np.concatenate(incoming)
