"""What a plan needs on each rank, and the refusal of one that will not fit."""

from __future__ import annotations

from ..errors import InputError
from ..graph import Edges
from ..parallel.memory import allowance, describe_bytes
from ..parallel.team import Team
from .plan import SPARSE_DENSITY, Plan

_BUFFERS = 48 * 2**20  # panels, batches and the spool
_SPARSE_PER_ARC, _SPARSE_PER_VERTEX = 72, 160
_LISTED_PER_ARC, _MATRIX_PER_VERTEX = 48, 300


def bytes_per_rank(plan: Plan, ranks: int) -> int:
    """What a solve adds to a rank that has read its input."""
    profile, size = plan.profile, plan.splitting.size
    if plan.engine == "sparse":
        return _BUFFERS + _SPARSE_PER_ARC * profile.arcs + _SPARSE_PER_VERTEX * size
    rows, columns = plan.grid_shape(ranks)
    # Beside G stand G′, its closure, and with several sources the closure of G.
    others = 1 if plan.engine == "frontier" else 2 + (len(plan.rows.sources) > 1)
    per_entry = profile.cost_bytes + others * profile.distance_bytes
    listed = _LISTED_PER_ARC * profile.arcs if isinstance(plan.graph.links, Edges) else 0
    blocks = -(-size // rows) * -(-size // columns) * per_entry
    return _BUFFERS + blocks + listed + _MATRIX_PER_VERTEX * size


def check_memory(plan: Plan, team: Team) -> None:
    """Raise on every rank if some node cannot hold its ranks."""
    needed = bytes_per_rank(plan, team.size)
    busy = plan.workers(team.size) if plan.engine == "sparse" else team.size
    neighbours = team.neighbours(busy)
    with team.together():
        if team.rank < busy and needed - _BUFFERS > (limit := allowance(neighbours)).bytes:
            raise InputError(
                f"{plan.graph.origin}: the graph will not fit in memory: the {plan.engine} engine "
                f"needs {describe_bytes(needed)} on each of {busy} ranks, but {limit.set_by} "
                f"leaves {describe_bytes(limit.bytes)} each for the {neighbours} on one "
                f"node; {_remedy(plan)}"
            )


def _remedy(plan: Plan) -> str:
    is_sparse = plan.profile.arcs <= SPARSE_DENSITY * plan.splitting.size**2
    if plan.engine == "sparse":
        spread = "" if is_sparse else ", or --engine frontier, which spreads the graph over ranks"
        return f"use fewer ranks per node or more memory{spread}"
    if is_sparse:
        return "use --engine sparse, which needs no matrix, or more nodes"
    return "use more nodes" + ("" if plan.engine == "frontier" else ", or --engine frontier")
