"""The hardware and the software versions that a run's figures belong to."""

from __future__ import annotations

import os
import platform
import re
import subprocess
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import mpidsp

from . import compiler, internals
from .bench import Unavailable, cores
from .peers import lemon
from .processes import ROOT


def describe() -> dict[str, str]:
    gigabytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9
    try:
        lemon_version = lemon.version()
    except Unavailable:
        lemon_version = "absent"
    commit = _first_line("git", "-C", str(ROOT), "describe", "--always", "--dirty")
    return {
        "hardware": f"{_processor()}, {cores()} cores, {gigabytes:.0f} GB",
        "system": f"{platform.system()} {platform.machine()}, load {os.getloadavg()[0]:.1f}",
        "mpidsp": f"{mpidsp.__version__} {commit}".strip() + f", {internals.instruction_set()}",
        "Python": f"{platform.python_version()}, {_versions('numpy', 'h5py', 'mpi4py')}",
        "MPI": internals.mpi_library(),
        "compiler": _first_line(*compiler.command(), "--version") or "absent",
        "peers": f"LEMON {lemon_version}, "
        + _versions("ortools", "networkx", "scipy", "tropical-gemm", "topohub"),
    }


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()


def _versions(*packages: str) -> str:
    versions = dict.fromkeys(packages, "absent")
    for package in packages:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return ", ".join(map(" ".join, versions.items()))


def _first_line(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True).stdout.partition("\n")[0]
    except OSError:
        return ""
