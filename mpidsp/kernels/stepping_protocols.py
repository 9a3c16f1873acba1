"""The compiled module `stepping`, for readers and type checkers.

Vertices go by their places. A label is two uint64 words, and `labels` has one for every vertex of
G, or for every node of G′. An object serves one thread at a time, but all may share a `Tree`.
A shift is the number of low bits that rough bounds on distances leave out.
"""

from collections.abc import Callable
from typing import Protocol

from ..arrays import Array


class Placement(Protocol):
    vertices: int
    width: int
    """The places of one part."""
    buckets: int

    def place(self, vertex: int, /) -> int: ...

    def count(self, tail: Array, head: Array, by_part: Array, by_bucket: Array, /) -> None:
        """Adds arcs to the counts for each part, and for each bucket of each part."""

    def route(
        self, tail: Array, head: Array, cost: Array, edge: Array, next: Array, out: Array, /
    ) -> None:
        """Writes each arc as four words, in the row of `out` that is `next` for its head's part."""

    def by_vertex(self, by_place: Array, out: Array, /) -> None: ...


class InArcs(Protocol):
    """The arcs into one part."""

    def __len__(self) -> int: ...

    def add(self, routed: Array, /) -> None: ...

    def sort(self) -> None:
        """After the last arc has been added, and before any use."""

    def tails(self) -> Array:
        """A bit for each vertex."""


class Search(Protocol):
    def extend(self, arcs: InArcs, wanted: Array, /) -> None:
        """Adds arcs. `wanted` has a bit for each vertex that is a tail of another part's."""

    def advance(
        self, news: Array, bridges: int, cost: int, budget: int, /
    ) -> tuple[Array, int, int, bool, int, int, int, int]:
        """One round, up to a label or until about `budget` arcs are scanned.

        Returns the part's news; how many vertices it expanded, and how many of those not for the
        first time; whether the budget ran out; and the bridges and cost of the least open label,
        and of the last expanded.
        """

    def origins(self, tail: Array, edge: Array, /) -> None:
        """Fills in the arc that gave each of the part's vertices its label."""


class Tree(Protocol):
    total_depth: int

    def centroid(self) -> int: ...

    def least_towards(self, centre: int, labels: Array, least: Array, /) -> tuple[int, int]:
        """Fills in, for each reached vertex, the least label in G′ on the tree path to `centre`.

        Returns the bridges and cost of the lowest entry that it changed.
        """

    def cutting_off(self, count: int, centre: int, least: Array, /) -> tuple[int, int]:
        """The bridges and cost of the lowest label that is `least` for more than so many."""


class Choice(Protocol):
    """The non-tree arcs into one part that G′ is made of."""

    def take_cheapest(self, arcs: InArcs, /) -> bool:
        """A few for each head. Returns whether any other is left."""

    def take_below(
        self, arcs: InArcs, labels: Array, least: Array, centre: int, bridges: int, cost: int, /
    ) -> None:
        """For each head, the few that would lower its label most, to below that cap."""

    def take_improving(
        self, arcs: InArcs, labels: Array, least: Array, centre: int, bridges: int, cost: int, /
    ) -> None:
        """The same without a cap. It keeps a shortlist, which counts on that floor to `least`."""

    def drop_shortlist(self) -> None: ...

    def take_possible(self, arcs: InArcs, labels: Array, /) -> None:
        """All that could ever lower a label."""

    def auxiliary_arcs(self) -> InArcs:
        """What those that were taken last add to G′."""

    def store(
        self, placement: Placement, labels: Array, origin: Array, by: Array, out: object, /
    ) -> None:
        """Fills the part's slice of a `Trees`, from the labels and origins of the search in G′."""


class SteppingKernels(Protocol):
    Placement: Callable[[int, int], Placement]
    """From the counts of vertices and parts."""
    NarrowArcs: Callable[[int, Array], InArcs]
    """From the count of places, and each bucket's size. Costs and edge numbers have 32 bits."""
    WideArcs: Callable[[int, Array], InArcs]
    Search: Callable[[Array, int, int, int, int], Search]
    """From the labels, the part's first vertex and how many it has, the source, and a shift."""
    Choice: Callable[[Tree, int, Array, int, int], Choice]
    """From the part's first vertex, its vertices' tree edges, a shift, and how many are a few."""
    Tree: Callable[[int, Array, Array], Tree]
    """From the source, and every vertex's label and parent."""
