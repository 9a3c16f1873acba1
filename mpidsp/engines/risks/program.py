"""An integer program for a row that the search has left open, solved by HiGHS through SciPy.

Each path is a unit flow. A variable for each resource says which path owns it, and another that
it is shared. Only the arcs that could still be in the best pair take part.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint
from scipy.sparse import coo_array

from ...arrays import Array
from ...parallel import highs
from .network import RiskNetwork


class Solution(NamedTuple):
    paths: list[Array]
    """Empty if none were found."""
    is_proven: bool


def solve_program(
    network: RiskNetwork,
    ends: tuple[int, int],
    arcs: Array,
    exempt: Collection[int],
    levels: list[Collection[int]],
    nodes: int,
    route: Array | None = None,
) -> Solution:
    """Share as few resources as can be of each of the `levels` in turn, and then cost least.

    The `exempt` may be shared for nothing, and no other. `route` fixes the first path.
    """
    m, size = len(arcs), len(network.original)
    place = np.full(len(network.tail), -1)
    place[arcs] = np.arange(m)
    is_counted = (place[network.user] >= 0) & ~np.isin(network.used, list(exempt))
    user = place[network.user[is_counted]]
    resources, used = np.unique(network.used[is_counted], return_inverse=True)
    uses = np.arange(len(user))
    # The columns are each path's arcs, then each resource's owner, then whether it is shared.
    width = 2 * m + 2 * len(resources)
    sharing = slice(2 * m + len(resources), width)
    owner, shared = 2 * m + used, sharing.start + used

    def rows(
        height: int, low: Array | float, high: Array | float, *terms: tuple
    ) -> LinearConstraint:
        """Each term is the rows, the columns and the sign of some entries."""
        row, column, sign = map(
            np.concatenate, zip(*(np.broadcast_arrays(*t) for t in terms), strict=True)
        )
        places = row.astype(np.int32), column.astype(np.int32)
        return LinearConstraint(coo_array((sign, places), (height, width)), low, high)

    supply = np.zeros(size)
    supply[list(ends)] = 1, -1
    flows = [
        rows(size, supply, supply, (network.tail[arcs], own, 1), (network.head[arcs], own, -1))
        for own in (np.arange(m), m + np.arange(m))
    ]
    first = rows(len(user), -1, 0, (uses, user, 1), (uses, owner, -1))
    second = rows(len(user), -1, 1, (uses, m + user, 1), (uses, owner, 1), (uses, shared, -1))
    constraints = [*flows, first, second]

    objectives = np.zeros((len(levels) + 1, width))
    for objective, level in zip(objectives, levels, strict=False):
        objective[sharing] = np.isin(resources, list(level))
    # HiGHS works in doubles, and its tolerances suit costs up to about a million.
    objectives[-1, : 2 * m] = np.tile(network.cost[arcs], 2)
    objectives[-1] /= max(1, objectives[-1].max() / 2**20)
    low, high = np.zeros(width), np.ones(width)
    high[sharing] = objectives[:-1, sharing].any(axis=0)
    if route is not None:
        low[:m] = high[:m] = np.isin(arcs, route)

    paths: list[Array] = []
    for objective in objectives:
        found = highs.minimise(objective, Bounds(low, high), constraints, nodes)
        if found.x is not None:
            paths = [_path(network, ends, arcs[x > 0.5]) for x in found.x[: 2 * m].reshape(2, m)]
        if found.status != highs.OPTIMAL:
            return Solution(paths, is_proven=found.status == highs.INFEASIBLE and not paths)
        constraints.append(LinearConstraint(objective, -np.inf, found.fun + 0.5))
    return Solution(paths, is_proven=True)


def _path(network: RiskNetwork, ends: tuple[int, int], arcs: Array) -> Array:
    """A unit flow may also hold cycles, which the simple path within it does without."""
    vertex, sink = ends
    via = {vertex: -1}
    leaving: dict[int, list[int]] = {}
    for arc in arcs.tolist():
        leaving.setdefault(int(network.tail[arc]), []).append(arc)
    while vertex != sink:
        arc = leaving[vertex].pop()
        vertex = int(network.head[arc])
        via.setdefault(vertex, arc)
    path = [via[sink]]
    while (arc := via[int(network.tail[path[-1]])]) >= 0:
        path.append(arc)
    return np.array(path[::-1])
