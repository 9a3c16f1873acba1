"""Checks a result against its graph, with no code of the engines.

It has its own integer costs (resolution.py, network.py) and its own loops (kernels/checks):
Dijkstra's algorithm for `shortest`, dominators for the cuts, and for the optimum a certificate or
else a least-cost flow. Limited sums have integers of their own too (sums.py). Rows with risk
groups, limits or shortest first also have an integer program (program.py).

A list that stays in its file is checked piece by piece (spread.py). There an engine may suggest
trees (witness.py), but nothing is taken from them unproved.
"""

from .findings import Fault, Report
from .run import verify_result

__all__ = ["Fault", "Report", "verify_result"]
