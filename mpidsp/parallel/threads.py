"""How many threads a rank may use, and a pool of that many."""

import math
import os
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from .binding import Launched, launched_here, usable_cpus

T = TypeVar("T")


class Allotment(NamedTuple):
    """What one rank knows of the CPUs that it may use."""

    node: str
    cpus: frozenset[int]
    limit: int
    launched: Launched
    quota: float


def allotment(node: str) -> Allotment:
    cpus = usable_cpus()
    limits = [_number(os.environ.get(name)) for name in ("OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK")]
    limit = min(filter(None, limits), default=len(cpus))
    return Allotment(node=node, cpus=cpus, limit=limit, launched=launched_here(), quota=_quota())


def shares(facts: list[Allotment]) -> list[int]:
    """Each rank's threads: its share of the CPUs that it may run on, within all its limits."""
    users = Counter((rank.node, cpu) for rank in facts for cpu in rank.cpus)
    ranks_on = Counter(rank.node for rank in facts)
    counts = []
    for rank in facts:
        share = sum(1 / users[rank.node, cpu] for cpu in rank.cpus)
        processes = max(rank.launched.processes, ranks_on[rank.node])
        if processes > ranks_on[rank.node]:
            # Some work apart from these ranks. Take it that the launcher spread all evenly.
            part = len(rank.cpus) / len(rank.cpus | rank.launched.cpus)
            share = min(share, len(rank.cpus) / math.ceil(processes * part - 1e-9))
        share = min(share, rank.limit, rank.quota / processes)
        counts.append(max(1, int(share + 1e-9)))
    return counts


def _number(text: str | None) -> int | None:
    """The first of a list such as `4,2`."""
    first = (text or "").split(",")[0].strip()
    return int(first) if first.isdecimal() else None


def _quota() -> float:
    """The CPUs' worth of time that a container may use."""
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            words: list[str] = []
            for name in files:
                with open(f"/sys/fs/cgroup/{name}") as file:
                    words += file.read().split()
            if (cpus := int(words[0]) / int(words[1])) > 0:
                return cpus
    return float("inf")


class Threads:
    """They call kernels, which release the interpreter's lock. Only the main thread calls MPI."""

    def __init__(self, count: int = 1) -> None:
        self.count = count

    @cached_property
    def pool(self) -> Any:
        from concurrent.futures import ThreadPoolExecutor

        return ThreadPoolExecutor(self.count)

    def map(self, work: Callable[[Any], T], items: Iterable[Any]) -> list[T]:
        items = list(items)
        return list((self.pool.map if min(self.count, len(items)) > 1 else map)(work, items))

    def close(self) -> None:
        if "pool" in vars(self):
            self.pool.shutdown(cancel_futures=True)
