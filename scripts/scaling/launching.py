"""Starts this Python on some ranks, here or within a Slurm job."""

from __future__ import annotations

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from mpidsp.errors import InputError, RunError

# Open MPI refuses more ranks than cores unless told otherwise. The report marks such points.
_DEFAULTS = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}
_REASON = re.compile(r"^mpidsp: error: (.*)", re.MULTILINE)


class Refused(InputError):
    """mpidsp declined the input, and said why."""


def launcher() -> list[str]:
    """MPIDSP_LAUNCHER; else srun in a job; else the mpirun beside Python, or on the path."""
    beside = os.path.dirname(sys.executable)
    try:
        words = shlex.split(os.environ.get("MPIDSP_LAUNCHER", ""))
    except ValueError as error:
        raise InputError(f"MPIDSP_LAUNCHER is not a list of shell words: {error}") from None
    if not words and "SLURM_JOB_ID" in os.environ:
        words = ["srun", "--kill-on-bad-exit"]
        if shutil.which("hydra_pmi_proxy", path=beside) and "SLURM_MPI_TYPE" not in os.environ:
            words.append("--mpi=pmi2")  # for the `mpich` wheel
        if cpus := os.environ.get("SLURM_CPUS_PER_TASK"):
            words.append(f"--cpus-per-task={cpus}")
    words = words or [shutil.which("mpirun", path=beside) or "mpirun"]
    if shutil.which(words[0]) is None:
        raise InputError(f"{words[0]}: no such launcher; load an MPI or set MPIDSP_LAUNCHER")
    return words


def python(ranks: int, *arguments: object) -> str:
    """Returns what the ranks printed."""
    command = [*launcher(), "-n", str(ranks), sys.executable, *map(str, arguments)]
    environment = _DEFAULTS | dict(os.environ)
    run = subprocess.run(
        command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, errors="replace"
    )
    if run.returncode:
        said = (run.stderr or run.stdout).rstrip()
        if run.returncode == InputError.status and (reason := _REASON.search(said)):
            raise Refused(reason[1])
        raise RunError(f"`{shlex.join(command)}` ended with status {run.returncode}:\n{said}")
    return run.stdout


def ask_ranks(ranks: int, program: str, *arguments: object) -> Any:
    """Run a program of this folder, which prints one line of JSON among whatever MPI says."""
    lines = python(ranks, Path(__file__).with_name(program), *arguments).splitlines()
    return json.loads(next(line for line in lines if line.startswith("{")))
