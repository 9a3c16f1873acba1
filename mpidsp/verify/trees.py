"""A compact result's trees: they give the costs that its rows have, and are a certificate.

Their d′, once checked against every edge, bounds the cost of all of a source's pairs from below.
"""

from ..results.data import ResultData
from .findings import Findings
from .network import Network
from .rows import StoredRows


def check_trees(result: ResultData, network: Network, rows: StoredRows, findings: Findings) -> int:
    """For one source. Returns how many of the rows have a cost that no pair can beat."""
    check_stored_costs(result, network, rows, findings)
    source = int(rows.source[0])
    extra = result.trees_of(source).second_distance.take(result.splitting.entry)
    if not network.referee.certify(source, extra):
        cause = "/trees/second_distance is not least, for this sink or another of the source"
        findings.add_one(int(rows.numbers[0]), cause)
        return 0
    return rows.disjoint_pairs


def check_stored_costs(
    result: ResultData, network: Network, rows: StoredRows, findings: Findings
) -> None:
    source, entry = int(rows.source[0]), result.splitting.entry
    trees, at, to_user = result.trees_of(source), entry[rows.sink], network.resolution.to_user
    distance = trees.distance[at]
    shortest = to_user(distance, trees.parent[at] >= 0)
    cost = to_user(2 * distance + trees.second_distance[at], rows.found == 2)
    findings.add(
        rows.numbers,
        (shortest != rows.shortest) | (cost != rows.cost),
        lambda i: (
            f"shortest and cost are {rows.shortest[i]} and {rows.cost[i]}, but /trees gives "
            f"{shortest[i]} and {cost[i]}"
        ),
    )
