"""The compiled modules' functions, for readers and type checkers.

Vertices are int32 and labels are int64. A matrix has one of `COST_TYPES` and contiguous rows.
Loops over a graph release the interpreter's lock, so that the watchdog's thread can run.
"""

from collections.abc import Callable, Iterable
from typing import Any, Protocol

from ..arrays import Array

Routes = tuple[Array, Array, Array, Array]
"""Each path's length and cost, then the vertices and the edges of all paths, end to end."""


class DenseKernels(Protocol):
    def multiply(self, c: Array, a: Array, b: Array, /) -> bool:
        """c = min(c, a ⊗ b) in the (min, +) semiring. Returns whether c changed."""

    def close_tile(self, tile: Array, /) -> None:
        """Floyd-Warshall in place, on a small matrix whose diagonal is zero."""

    def convert(self, costs: Array, out: Array, /) -> None:
        """Copy to another cost type; what it cannot hold becomes "no edge"."""

    def relax(self, costs: Array, rows: Array, labels: Array, best: Array, /) -> None:
        """best[j] = min(best[j], labels[r] + costs[rows[r], j])."""

    def least_label(self, costs: Array, rows: Array, labels: Array, best: Array, /) -> None:
        """best[j] = min(best[j], labels[r]) where costs[rows[r], j] is an edge."""

    def tight_edges(
        self, costs: Array, start: Array, end: Array, rows: Array, columns: Array, limit: int, /
    ) -> tuple[Array, Array] | None:
        """Each (i, j) with start[i] + cost = end[j] and rows[i] = columns[j]; None above limit."""

    def mark_tight(
        self, costs: Array, start: Array, end: Array, rows: Array, columns: Array, out: Array, /
    ) -> None:
        """Write 1 at the same places in a uint16 matrix."""

    def first_tight(self, costs: Array, start: Array, end: Array, /, *among: Array) -> Array:
        """Per column j, the first row i with start[i] + cost = end[j], or -1.

        `among` is (key, low, high, but): key[i] must differ from but[j] and lie in low[j] to
        high[j], a range that may wrap around.
        """

    def auxiliary_columns(self, costs: Array, heads: Array, /, *tree_and_out: Array) -> None:
        """The columns of G′ for `heads`, from the same whole columns of G.

        The rest are the four columns of a `PathMatrix`, d, the spare costs, and the output.
        """

    def survey(
        self, values: Array, diagonal: int, marker: float | None, first: int, order: int, /
    ) -> tuple[int, int, int, float, int, int]:
        """Edges, zeros, bad values, the largest, decimal places and a digest of stored costs.

        `values` is int32, int64 or float64. Entry (i, j) is item first + i * order + j of the
        input, and is ignored if j = i + diagonal, or if it is `marker` or inf.
        """

    def quantize(
        self, values: Array, diagonal: int, marker: float | None, scale: float, out: Array, /
    ) -> None:
        """out = round(values * scale), with "no edge" for what `survey` ignores."""

    def largest_move(
        self, values: Array, diagonal: int, marker: float | None, scale: float, /
    ) -> float:
        """The largest relative change that `quantize` makes."""


class Workspace(Protocol):
    """Serves one thread at a time."""

    def mean_depth(self, source: int, /) -> float:
        """The mean number of arcs on the source's shortest paths."""

    def trees(self, sources: Array, out: object, sinks: Array, starts: Array, /) -> None:
        """Fill a `Trees` whose columns have room for all the sources, end to end.

        Source i's trees serve only sinks[starts[i]:starts[i + 1]], or all if that is empty.
        """

    def k_paths(
        self, original: Array, source: int, sinks: Array, k: int, shared: bool, budget: int, /
    ) -> tuple[Routes, Array]:
        """k paths per sink, and how often arcs are used again. Stops as `trace` does."""


class Router(Protocol):
    """Serves any number of threads at once."""

    def pair(
        self, source: int, sink: int, sites: Iterable[int], arcs: Iterable[tuple[int, int, int]], /
    ) -> tuple[Any, ...]:
        """The fields of a `Pair`, with plain tuples for cuts. All is in the graph's terms.

        The paths avoid the `sites`, and the `arcs`, each of which is (tail, head, edge).
        """


class GraphKernels(Protocol):
    Network: Callable[..., object]
    """From a vertex count, and the tails, heads, costs and edge numbers of one list of arcs after
    another. Never changes."""
    Workspace: Callable[[object], Workspace]
    """For searches in a `Network`."""
    Router: Callable[[object, object, int, bool, float, bool, Callable[[int], str]], Router]
    """From a `Network`, its `Splitting`, k, whether paths may share, the factor of the costs,
    whether the graph is a matrix, and what gives a vertex's name."""

    def cheapest_arcs(self, network: object, width: int, /) -> tuple[object, Array]:
        """A `Network` with up to `width` arcs into each head, and a bound for each head.

        It has just the arcs that cost less than the bound, which is UNREACHED if that is all.
        """

    def trace(
        self,
        trees: object,
        original: Array,
        source: int,
        sinks: Array,
        shared: bool,
        budget: int,
        /,
    ) -> Routes:
        """Two paths per sink, stopping after the sink that brings them to `budget` vertices."""

    def bridges(
        self, trees: object, size: int, source: int, sinks: Array, /
    ) -> tuple[Array, Array]:
        """How many tree edges every path to each sink must use; then their heads, in order."""

    def breadth_first(self, n: int, tail: Array, head: Array, roots: Array, /) -> Array:
        """Parents by fewest edges from the roots, then by lowest index; -1 for none."""

    def preorder(self, parent: Array, root: int, /) -> tuple[Array, Array, Array]:
        """`order`, `enter` and `leave`: the subtree of v is order[enter[v]:leave[v]]."""

    def sum_to_root(self, parent: Array, value: Array, /) -> Array:
        """Each vertex's value plus those of its ancestors."""

    def instruction_sets(self) -> list[str]:
        """The dense modules that this CPU can run, widest first."""


class RiskWorkspace(Protocol):
    """Serves one thread at a time. A path is a list of arcs, and empty if there is none."""

    def solve(
        self,
        source: int,
        sink: int,
        exempt: Array,
        shared: bool,
        limit: int,
        any_pair: bool,
        beat: Callable[[], None],
        /,
    ) -> tuple[tuple[Array, Array], tuple[int, int], tuple[int, int], Array, Array]:
        """The best pair; its value and a bound, each as (groups, cost); the unavoidable groups,
        which are not counted; and the groups that the search branched on.

        Both paths may use `exempt` resources. The value equals the bound once the search is done.
        A long search calls `beat` now and then, and ends with whatever that raises.
        """

    def corridor(self) -> Array:
        """After `solve`: the arcs of all pairs that cost no more than the one it found."""

    def path(self, source: int, sink: int, lost: Array, dear: Array, /) -> Array:
        """The cheapest of the paths that use no `lost` resource, and the fewest `dear` links."""


class LimitWorkspace(Protocol):
    """The same where each path has `caps` on its sums. `limit` and `beat` are as above."""

    def least(self, source: int, sum: int, /) -> Array:
        """The least value of one sum to each vertex, or the largest integer if there is no path."""

    def path(
        self,
        source: int,
        sink: int,
        caps: Array,
        lost: Array,
        limit: int,
        beat: Callable[[], None],
        /,
    ) -> Array | None:
        """The cheapest that uses no `lost` resource. None if the work ran out."""

    def solve(
        self,
        source: int,
        sink: int,
        caps: Array,
        shortest_first: bool,
        first: Array,
        second: Array,
        floor: int,
        limit: int,
        beat: Callable[[], None],
        /,
    ) -> tuple[tuple[Array, Array], bool, int]:
        """The best pair found, whether the search is done, and else a bound on the best's total.

        `first` and `second` are a disjoint pair or empty, and no pair costs less than `floor`.
        """


class RiskKernels(Protocol):
    Network: Callable[[int, int, int, Array, Array, Array, Array, Array], object]
    """From the counts of vertices, groups and resources; tails, heads and costs; and the sorted
    (arc, resource) pairs, as two columns."""
    Workspace: Callable[[object], RiskWorkspace]
    Weights: Callable[[int, int, Array], object]
    """From the counts of sums and of arcs, and what the arcs add, one sum after another."""
    LimitWorkspace: Callable[[object, object], LimitWorkspace]
