"""The one rule for when two rows of a list are the two directions of one link.

Left as they are, the two directions of one fibre would pass as a route and its backup. Two rows are
one link if they run opposite ways between the same two vertices, and

1. the format says that they belong together, which a reader hands over in `Details.link`; or
2. they have the same id; or
3. the list is one that has its links both ways, and their costs are the most alike.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array, spans
from ..errors import option
from ..text import counted
from .details import Details
from .edges import PIECE, Edges

_NO_ROWS = np.empty(0, np.int64)


class Twins(NamedTuple):
    """Positions in a list, such that rows `up[i]` and `down[i]` are one link."""

    up: Array = _NO_ROWS
    """These have tail < head."""
    down: Array = _NO_ROWS
    doubtful: int = 0
    """How many other rows with tail < head have an opposite, and were not paired with it."""

    def single(self, edges: Edges) -> int:
        """How many rows have no twin, loops aside."""
        return int(np.count_nonzero(edges.tail != edges.head)) - 2 * len(self.up)

    def warnings(self) -> tuple[str, ...]:
        """For rows that each serve both ways."""
        if not self.doubtful:
            return ()
        return (
            f"links listed in both directions ({self.doubtful:,} of them) count as two parallel "
            "links, since not every link is listed both ways at one cost; if they are one link, "
            f"use {option('merge_opposites', True)}, and if each entry is one way, use "
            + option("directed", True),
        )


class Opposites(NamedTuple):
    """How many rows have another that runs the other way. Loops are not counted."""

    up: int
    """Of those with tail < head."""
    down: int
    rows: int

    @classmethod
    def of(cls, tail: Array, head: Array) -> "Opposites":
        return cls.among(direction_keys(tail, head))

    @classmethod
    def among(cls, keys: Array) -> "Opposites":
        """From `direction_keys`, which it sorts."""
        keys.sort()
        up = down = 0
        for part in spans(0, len(keys), PIECE):
            run = keys[part.start : part.stop + 1]
            turns = part.start + 1 + np.flatnonzero(run[:-1] ^ run[1:] == 1)  # from up to down
            up += int((turns - keys.searchsorted(keys[turns - 1])).sum())
            down += int((keys.searchsorted(keys[turns], "right") - turns).sum())
        return cls(up, down, rows=len(keys))


def codes_of(keys: Iterable[Hashable]) -> Array:
    """Numbers that are equal where the keys are. An empty key equals no other."""
    first: dict[Hashable, int] = {}
    return np.array([first.setdefault(key, i) if key else i for i, key in enumerate(keys)], int)


def is_most(count: int, rows: int) -> bool:
    """Whether so many rows with an opposite make a list one that has its links both ways."""
    return 2 * count > rows


def stated_twins(edges: Edges, details: Details) -> Twins:
    """By the first two rules."""
    found = Twins()
    for keys in _stated_keys(edges, details):
        up, down = _unpaired(edges, found)
        these, those = _equal(up, down, (_ends(edges.tail, edges.head), *keys))
        found = Twins(np.append(found.up, up[these]), np.append(found.down, down[those]))
    return found


def find_twins(
    edges: Edges, details: Details, pair: bool | None, among: Array | None = None
) -> Twins:
    """By all three rules. The third is for the rows that `among` marks, or else for all.

    `pair` says whether the list has its links both ways. None decides by whether most rows have
    an opposite. Otherwise the rule holds only if every row has an opposite of the same cost.
    """
    stated = stated_twins(edges, details)
    up, down = _unpaired(edges, stated, among)
    if not len(up) or not len(down):
        return stated
    ends = _ends(edges.tail, edges.head)
    opposites = Opposites.among(np.append(ends[up] << 1, ends[down] << 1 | 1))
    if not opposites.up:
        return stated
    if pair is None:
        rows = len(stated.up) + len(stated.down)
        pair = is_most(rows + opposites.up + opposites.down, rows + opposites.rows)
    if pair or opposites.up + opposites.down == opposites.rows:
        these, those = _most_alike(up, down, ends, edges.cost)
        is_even = (edges.cost[these] == edges.cost[those]).all()
        if pair or (is_even and 2 * len(these) == opposites.rows):
            return Twins(np.append(stated.up, these), np.append(stated.down, those))
    return stated._replace(doubtful=opposites.up)


def joined(edges: Edges, details: Details, twins: Twins) -> Details:
    """For a directed graph, in which twins stay two arcs."""
    if not len(twins.up):
        return replace(details, link=None)
    numbers = edges.ids()
    link, (up, down) = np.arange(numbers[-1] + 1), (numbers[twins.up], numbers[twins.down])
    link[np.maximum(up, down)] = np.minimum(up, down)
    return replace(details, link=link)


class Merged(NamedTuple):
    edges: Edges
    details: Details
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def merged(edges: Edges, details: Details, twins: Twins) -> Merged:
    """For an undirected graph, in which twins become one edge: the one with tail < head."""
    kept, dropped, _ = twins
    if not len(kept) and edges.reverse is None:
        return Merged(edges, replace(details, link=None), warnings=twins.warnings())
    reverse = np.copy(edges.cost if edges.reverse is None else edges.reverse)
    reverse[kept] = edges.cost[dropped]
    keep = np.ones(len(edges), bool)
    keep[dropped] = False
    uneven = int(np.count_nonzero((reverse != edges.cost) & keep))
    links = replace(edges, reverse=reverse if uneven else None)
    if not len(kept):
        return Merged(links, replace(details, link=None), warnings=twins.warnings())
    numbers = edges.ids()
    reverse_index = np.full_like(numbers, -1)
    reverse_index[kept] = numbers[dropped]
    links = replace(links, reverse_index=reverse_index).only(keep)

    note = merging_note(len(edges), len(kept), twins.single(edges), uneven)
    return Merged(links, details.paired(numbers[kept], numbers[dropped]), (note,), twins.warnings())


def differing_ids(edges: Edges, details: Details, twins: Twins) -> Iterator[str]:
    """A warning for a list that does not say whether its rows are links or their directions."""
    if (names := details.name) is None:
        return
    numbers = np.sort(edges.ids()[np.column_stack([twins.up, twins.down])]).tolist()
    ids = [(names[one], names[other]) for one, other in numbers]
    if ids := [(one, other) for one, other in ids if one and other and one != other]:
        yield (
            f"opposite rows with different ids count as one link ({len(ids):,} in all), such as "
            f"{ids[0][0]!r} and {ids[0][1]!r}; if each is a link of its own, add "
            f"{option('keep_both_ways', True)}"
        )


def merging_note(entries: int, merged: int, single: int, uneven: int) -> str:
    which = counted(merged, "link is", "links are") if single else "every link is"
    links = counted(entries - merged, "link")
    note = (
        f"{which} listed both ways, so the {entries:,} entries count as {links} "
        f"({option('keep_both_ways', True)} makes them parallel links)"
    )
    if single:
        note += f"; the {single:,} listed one way serve both"
    if uneven:
        note += f"; {uneven:,} keep a different cost for each direction"
    return note


def direction_keys(tail: Array, head: Array) -> Array:
    """For the rows that are no loops. Opposite rows differ in the last bit, which is 1 for down."""
    keys = _ends(tail, head)
    keys <<= 1
    keys |= tail > head
    return keys[tail != head]


def balance(edges: Edges) -> int:
    """Over any pieces of a list, this adds up to 0 modulo 2⁶⁴ if each row has a twin of its cost.

    It is a sum of hashes, so otherwise it is 0 only by a chance of about 2⁻⁶⁴.
    """
    hashes = mixed(mixed(_ends(edges.tail, edges.head)) + (edges.cost + 0).view(np.uint64))
    return int((hashes.view(np.int64) * np.sign(edges.head - edges.tail)).sum())


def mixed(keys: Array) -> Array:
    """A hash of each 64-bit key, by the last steps of SplitMix64."""
    hashes = keys.view(np.uint64) ^ keys.view(np.uint64) >> np.uint64(30)
    for factor, shift in (0xBF58476D1CE4E5B9, 27), (0x94D049BB133111EB, 31):
        hashes *= np.uint64(factor)
        hashes ^= hashes >> np.uint64(shift)
    return hashes


def _stated_keys(edges: Edges, details: Details) -> Iterator[tuple[Array, ...]]:
    """What twins have in common, the surest first. Of rows with one id, equal costs go together."""
    if details.link is not None:
        yield (details.links(edges.ids()),)
    if (names := details.name) is not None and len(set(names)) < len(names):
        ids = codes_of(names)[edges.ids()]
        yield ids, edges.cost
        yield (ids,)


def _unpaired(edges: Edges, twins: Twins, among: Array | None = None) -> tuple[Array, Array]:
    """The other rows with tail < head, and those with tail > head."""
    is_up, is_down = edges.tail < edges.head, edges.tail > edges.head
    is_up[twins.up] = is_down[twins.down] = False
    if among is not None:
        is_up &= among
        is_down &= among
    return np.flatnonzero(is_up), np.flatnonzero(is_down)


def _ends(tail: Array, head: Array) -> Array:
    """A key for each row that is the same for both directions."""
    ends = np.minimum(tail, head).astype(np.int64) << 32
    ends |= np.maximum(tail, head)
    return ends


def _most_alike(up: Array, down: Array, ends: Array, cost: Array) -> tuple[Array, Array]:
    """Among parallel entries, those of one cost go together first, and then the nearest."""
    these, those = _equal(up, down, (ends, cost))
    left = [np.delete(up, these), np.delete(down, those)]
    left = [rows[cost[rows] != np.inf] for rows in left]  # what is no edge has no other opposite
    near_up, near_down = _nearest(left[0], left[1], ends, cost)
    return np.append(up[these], near_up), np.append(down[those], near_down)


def _equal(up: Array, down: Array, keys: tuple[Array, ...]) -> tuple[Array, Array]:
    """Positions in the two lists: the i-th with some keys in one, and the i-th in the other."""
    both = np.concatenate([up, down])
    order = np.lexsort([key[both] for key in reversed(keys)])
    is_first = np.arange(len(both)) == 0
    for key in keys:
        ordered = key[both[order]]
        is_first[1:] |= ordered[1:] != ordered[:-1]
    run, is_up = np.cumsum(is_first) - 1, order < len(up)
    ups = np.bincount(run[is_up], minlength=len(both))[run]
    partner = np.arange(len(both)) + ups
    has_one = is_up & (np.append(run, -1)[partner.clip(max=len(both))] == run)
    return order[has_one], order[partner[has_one]] - len(up)


def _nearest(up: Array, down: Array, ends: Array, cost: Array) -> tuple[Array, Array]:
    """In order of cost. Where one direction has more entries, its least alike are left over."""
    up, down = (side[np.lexsort((cost[side], ends[side]))] for side in (up, down))
    keep = []
    for mine, other in ((up, down), (down, up)):
        first, end = np.searchsorted(ends[other], [ends[mine], ends[mine] + 1])
        costs, gap = np.append(cost[other], 0), np.full(len(mine), np.inf)
        # Sorting both sides together tells each entry which of the other's lie next to it.
        merged = np.lexsort([np.concatenate([key[mine], key[other]]) for key in (cost, ends)])
        above = np.cumsum(merged >= len(mine))[merged < len(mine)]
        for near in (above - 1, above):
            is_there = (first <= near) & (near < end)
            gap = np.where(is_there, np.minimum(gap, abs(costs[near] - cost[mine])), gap)
        order = np.lexsort((gap, ends[mine]))
        place = np.arange(len(mine)) - np.searchsorted(ends[mine], ends[mine])
        keep.append(mine[np.sort(order[place < end - first])])
    return keep[0], keep[1]
