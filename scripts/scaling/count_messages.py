"""For the ranks to run: solves each ENGINE GRAPH PATHS, and prints what the busiest rank sent."""

from __future__ import annotations

import json
import sys
from collections import Counter
from typing import Any

import mpidsp
from mpidsp.job.plan import make_plan
from mpidsp.job.request import Request
from mpidsp.job.run import run
from mpidsp.parallel import launch
from mpidsp.parallel.team import Team


def solve(engine: str, path: str, paths: str) -> dict[str, Any]:
    """The progress reports tell the number of steps, independently of the counters."""
    team, output, reports = Team(launch.world()), f"{path}.pairs.h5", Counter[str]()
    plan = make_plan(mpidsp.read_graph(path), Request(engine=engine, paths=paths, threads=1), team)
    run(plan, team, output, "", lambda activity, _: reports.update([activity]))
    if team.rank != 0:
        return {}
    with mpidsp.open_result(output) as result:
        phases, sent, messages = (
            result.datasets[f"timings/{name}"][:] for name in ("phase", "bytes_sent", "messages")
        )
    return {
        "reports": [count for name, count in reports.items() if name.startswith("distances")],
        "bytes": dict(zip(phases, sent.max(axis=0).tolist(), strict=True)),
        "messages": dict(zip(phases, messages.max(axis=0).tolist(), strict=True)),
    }


if __name__ == "__main__":
    counted = [solve(*sys.argv[i : i + 3]) for i in range(1, len(sys.argv), 3)]
    if launch.world().rank == 0:
        print(json.dumps({"solves": counted}))
