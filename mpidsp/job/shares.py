"""What the ranks find out together about a stored list, each from its own share of the pieces."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..graph import Edges, Graph, pairing
from ..graph.details import Details
from ..graph.doubts import Doubts, Repeats
from ..graph.edges import number_type
from ..graph.link_finder import LinkFinder
from ..graph.stored_edges import Filter, StoredEdges, joined
from ..parallel.team import Team


def examined(graph: Graph, team: Team) -> Graph:
    """With the notes and warnings that a table gets, if it is still in its file."""
    edges = graph.links
    if not isinstance(edges, StoredEdges) or (doubts := edges.doubts) is None:
        return graph
    has_opposites = doubts.is_silent and _opposites(edges, team).up > 0
    repeats = _repeats(edges, doubts, team)
    with team.together():
        graph = graph.with_remarks(*doubts.remarks(repeats, has_opposites))
    return replace(graph, links=edges.examined())


def paired(graph: Graph, team: Team) -> Graph:
    """Applies the rule of `pairing.py` to an undirected list that is still in its file.

    Mostly no rows are one link, or every link is listed both ways at one cost. Only a list that is
    paired in part has to be read whole.
    """
    edges = graph.links
    if not isinstance(edges, StoredEdges) or not edges.is_unpaired:
        return graph
    stored = edges.paired()
    opposites = _opposites(stored, team)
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


def excerpt(graph: Graph, links: list[object], team: Team) -> Graph:
    """A graph in memory in which a user's words for links mean what they do in this one."""
    edges = graph.links
    if not isinstance(edges, StoredEdges):
        return graph
    with team.together():
        mine = LinkFinder(graph).mentioned(links)
    # Ranks that were given different links still make the same passes, and are refused later.
    numbers, vertices = (
        np.array(sorted(set().union(*each)), np.int64)
        for each in zip(*team.allgather(mine), strict=True)
    )
    if not len(numbers) and not len(vertices):
        return graph
    listed = edges.as_listed()
    is_merged = len(edges) < len(listed)
    with team.together():
        is_end = np.zeros(graph.n, bool)
        is_end[vertices] = True

    def is_wanted(rows: Edges) -> Array:
        is_named = np.isin(rows.ids(), numbers)
        if rows.reverse_index is not None:
            is_named |= np.isin(rows.reverse_index, numbers)
        return is_named | (is_end[rows.tail] & is_end[rows.head])

    found = _picked(listed, is_wanted, team)
    if not is_merged:
        return replace(graph, links=found)
    if len(numbers):  # a row that was dropped stands for its twin, which has the same ends
        is_end[found.tail] = is_end[found.head] = True
        found = _picked(listed, is_wanted, team)
    with team.together():
        twins = pairing.find_twins(found, Details(), pair=True)
        return replace(graph, links=pairing.merged(found, Details(), twins).edges)


def whole(graph: Graph, team: Team) -> Graph:
    if not isinstance(graph.links, StoredEdges):
        return graph
    with team.together(), team.meter.timing("io"):
        return graph.whole()


def _picked(edges: StoredEdges, keeps: Filter, team: Team) -> Edges:
    with team.together():
        pieces = team.share(edges.piece_count)
        mine = team.threads.map(lambda piece: edges.piece(piece).where(keeps), pieces)
    return joined([piece for share in team.allgather(mine) for piece in share])


def _is_not_down(edges: Edges) -> Array:
    return edges.tail <= edges.head


def _is_even(edges: StoredEdges, team: Team) -> bool:
    """Whether every row has an opposite one of the same cost."""
    with team.together():
        mine = team.share(edges.piece_count)
        balance = sum(team.threads.map(lambda piece: pairing.balance(edges.piece(piece)), mine))
    return not team.allreduce(np.array([balance % 2**64], np.uint64), "sum")[0]


def _repeats(edges: StoredEdges, doubts: Doubts, team: Team) -> Repeats:
    """Rows with one digest meet on one rank."""

    def for_ranks(piece: int) -> list[tuple[Array, Array]]:
        rows, digests = doubts.digests(edges.rows_of_piece(piece))
        owner = ((digests >> 32) % team.size).astype(np.min_scalar_type(team.size))
        order = np.argsort(owner, kind="stable")
        parts = np.split(order, owner[order].searchsorted(range(1, team.size)))
        return [(rows[part], digests[part]) for part in parts]

    with team.together():
        nothing = [(np.empty(0, number_type(edges.file.count)), np.empty(0, np.int64))] * team.size
        pieces = [nothing, *team.threads.map(for_ranks, team.share(edges.piece_count))]
        rows, digests = (
            [np.concatenate([piece[rank][column] for piece in pieces]) for rank in range(team.size)]
            for column in (0, 1)
        )
        del pieces
    rows, digests = team.exchange(rows), team.exchange(digests)
    with team.together():
        rows, digests = [np.concatenate(rows)], [np.concatenate(digests)]  # frees the parts
        mine = Repeats.among(*rows, *digests)
    return Repeats.merge(team.allgather(mine))


def _opposites(edges: StoredEdges, team: Team) -> pairing.Opposites:
    keys = _keys_of_rank(edges, team)
    with team.together():
        mine = pairing.Opposites.among(keys)
    return pairing.Opposites(*team.allreduce(np.array(mine), "sum").tolist())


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
