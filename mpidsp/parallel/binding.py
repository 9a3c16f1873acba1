"""How many processes the launcher has put on this node, and on which CPUs.

A process that works alone cannot ask the others, so it learns this from the launcher.
"""

import os
import re
from contextlib import suppress
from typing import NamedTuple

from . import processes

# Each mpirun's count. They come before Slurm's, since mpirun may itself start through srun.
_MPIRUN_COUNTS = ("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS")


class Launched(NamedTuple):
    processes: int
    """On this node, whichever communicators they work in."""
    cpus: frozenset[int]
    """Those over which they are spread. Empty if that is not known."""


def launched_here() -> Launched:
    for name in _MPIRUN_COUNTS:
        if os.environ.get(name, "").isdecimal():
            return Launched(processes=int(os.environ[name]), cpus=_mpirun_cpus(name))
    return Launched(processes=_srun_tasks(), cpus=_srun_cpus())


def usable_cpus(process: int = 0) -> frozenset[int]:
    """The CPUs on which a process may run; by default, this one."""
    if hasattr(os, "sched_getaffinity"):
        return frozenset(os.sched_getaffinity(process))
    return frozenset(range(os.cpu_count() or 1))


def _mpirun_cpus(variable: str) -> frozenset[int]:
    """Those of mpirun's process on this node, which is the first above us without the variable."""
    with suppress(OSError):
        for process in processes.lineage():
            if variable not in processes.environment(process):
                return usable_cpus(int(process))
    return frozenset()


def _srun_tasks() -> int:
    """Slurm lists the tasks of all the step's nodes, with `8(x2),4` for 8, 8 and 4."""
    runs = re.findall(r"(\d+)(?:\(x(\d+)\))?", os.environ.get("SLURM_STEP_TASKS_PER_NODE", ""))
    by_node = [int(tasks) for tasks, nodes in runs for _ in range(int(nodes or 1))]
    node = os.environ.get("SLURM_NODEID", "")
    if node.isdecimal() and int(node) < len(by_node):
        return by_node[int(node)]
    return max(by_node, default=1)


def _srun_cpus() -> frozenset[int]:
    """Slurm lists a mask for each task of this node, or one for all if it has not bound them."""
    cpus: set[int] = set()
    if os.environ.get("SLURM_CPU_BIND_TYPE", "").endswith("mask_cpu:"):
        with suppress(ValueError):
            for text in os.environ.get("SLURM_CPU_BIND_LIST", "").split(","):
                mask = int(text, 16)
                cpus.update(cpu for cpu in range(mask.bit_length()) if mask >> cpu & 1)
    return frozenset(cpus)
