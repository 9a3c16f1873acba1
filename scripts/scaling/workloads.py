"""The graphs that `mpidsp generate` makes, as the model sees them."""

from __future__ import annotations

import math

from mpidsp.estimate.workload import BYTES_PER_TREE_VERTEX, Workload, likely_depth

LISTED_KINDS = {"grid": 4, "kronecker": 32}  # arcs for each vertex
_ROW_BYTES = 65  # of a pair, beside its paths


def dense(n: int) -> Workload:
    """Costs below 10^4, stored in 4 bytes and held in 2; one source. A path has ln n edges."""
    work = Workload(n, n * (n - 1), False, 2, 2, 1, n - 1, 1 + math.log(n), input_bytes=4 * n * n)
    return _with_output(work)


def demands(n: int, sources: int, sinks: int) -> Workload:
    """A square lattice on the `sparse` engine, with the same few sinks for many sources."""
    rows, depth = sources * sinks, math.sqrt(n)
    return _with_output(Workload(n, 4 * n, True, 2, 4, sources, rows, depth, input_bytes=48 * n))


def listed(kind: str, n: int) -> Workload:
    """A "grid" or a "kronecker" graph, with one source and a compact result."""
    arcs = LISTED_KINDS[kind] * n
    return Workload(
        *(n, arcs, True, 2, 4, 1, n - 1, likely_depth(n, arcs)),
        paths="compact",
        input_bytes=6 * arcs,
        output_bytes=n * (_ROW_BYTES + BYTES_PER_TREE_VERTEX),
    )


def _with_output(work: Workload) -> Workload:
    return work._replace(output_bytes=work.rows * _ROW_BYTES + work.path_bytes)
