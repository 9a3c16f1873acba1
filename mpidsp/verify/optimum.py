"""Holds one source's rows to the referee: their cuts are the graph's, and nothing is better."""

import numpy as np

from ..arrays import Array
from ..results.wording import cut_name
from ..text import counted
from .findings import Findings
from .network import Network
from .rows import StoredRows, check_shared


def check_cuts(rows: StoredRows, network: Network, findings: Findings) -> None:
    _, counts = network.referee.reach(*rows.ends())
    lengths = rows.columns["cuts/lengths"]
    findings.add(
        rows.numbers,
        lengths != counts,
        lambda i: f"it lists {counted(lengths[i], 'cut')}, but the graph has {counts[i]}",
    )
    comparable = lengths == counts
    tail, head, edge = network.referee.cuts(*rows.ends())
    true = np.stack([tail, head, network.edge_numbers(tail, head, edge)], axis=1)
    listed = np.stack([rows.columns[f"cuts/{name}"] for name in ("tail", "head", "edge")], axis=1)
    true, listed = true[comparable.repeat(counts)], listed[comparable.repeat(lengths)]
    findings.add(
        rows.numbers.repeat(counts * comparable),
        (true != listed).any(axis=1),
        lambda j: (
            f"it lists the cut {tuple(listed[j].tolist())} in place of {tuple(true[j].tolist())}, "
            f"{cut_name(network.vertices, true[j].tolist(), network.directed)}"
        ),
    )


def check_optimum(
    rows: StoredRows, path_costs: Array, network: Network, findings: Findings
) -> None:
    """Most paths first, then fewest repeats, then least cost."""
    found, repeats, excess = network.optimum(*rows.ends(), path_costs)
    findings.add(
        rows.numbers,
        rows.found != found,
        lambda i: f"found is {rows.found[i]}, but the graph has {counted(found[i], 'such path')}",
    )
    check_shared(rows, repeats, findings)
    findings.add(
        rows.numbers,
        excess != 0,
        lambda i: f"the paths cost {excess[i] / network.resolution.scale:g} more than the best",
    )
