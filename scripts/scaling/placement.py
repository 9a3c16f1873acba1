"""For the ranks to run: prints the hardware that the launcher really gave them."""

from __future__ import annotations

import json
import math
import os
import platform
import sys
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from mpidsp.errors import InputError
from mpidsp.parallel import launch


def cores() -> set[str]:
    """The cores that this process may use. The hardware threads of one core count once."""
    if not hasattr(os, "sched_getaffinity"):
        return set(map(str, range(os.cpu_count() or 1)))
    found = set()
    for cpu in os.sched_getaffinity(0):
        threads = Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list")
        found.add(threads.read_text() if threads.exists() else str(cpu))
    return found


def quota() -> float:
    """How many cores' worth of time a container is allowed, in either kind of control group."""
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            words = " ".join(Path("/sys/fs/cgroup", name).read_text() for name in names).split()
            allowed, period = map(int, words)
            if allowed > 0:
                return allowed / period
    return math.inf


def processor() -> str:
    with suppress(OSError, StopIteration), open("/proc/cpuinfo") as lines:
        return next(line for line in lines if line.startswith("model name")).split(":")[1].strip()
    return platform.machine()


def main() -> None:
    world = launch.world()
    everyone = world.gather((platform.node(), cores(), quota(), processor()))
    if everyone is None:
        return
    nodes = defaultdict(list)
    for node, *rest in everyone:
        nodes[node].append(rest)
    usable = {
        node: int(min(len(set().union(*(own for own, _, _ in ranks))), max(ranks[0][1], 1)))
        for node, ranks in nodes.items()
    }
    described = {
        "nodes": len(nodes),
        "cores": sum(usable.values()),
        "oversubscribed": any(len(nodes[node]) > usable[node] for node in nodes),
        "processor": ", ".join(sorted({name for *_, name in everyone})),
        "system": f"{platform.system()} {platform.release()}",
        "python": platform.python_version(),
    }
    print(json.dumps(described))


if __name__ == "__main__":
    try:
        main()
    except InputError as error:  # no MPI library, or not the launcher's
        print(f"mpidsp: error: {error}", file=sys.stderr)
        sys.exit(error.status)
