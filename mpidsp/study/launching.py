"""Starts this Python on some ranks, here or within a Slurm job."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap

from ..errors import InputError, RunError

# Open MPI refuses more ranks than cores unless told otherwise. The report marks such points.
_DEFAULTS = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}
# Open MPI binds each of one or two ranks to a single core, on which its threads would take turns.
_UNBOUND = {
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
}
_REASON = re.compile(r"^mpidsp: error: (.*)", re.MULTILINE)


class Refused(InputError):
    """mpidsp declined the input, and said why."""


def shell_words(text: str, name: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise InputError(f"{name} is not a list of shell words: {error}") from None


def launcher() -> list[str]:
    """MPIDSP_LAUNCHER; else srun in a job; else the mpirun beside Python, or on the path."""
    beside = os.path.dirname(sys.executable)
    words = shell_words(os.environ.get("MPIDSP_LAUNCHER", ""), "MPIDSP_LAUNCHER")
    if not words and "SLURM_JOB_ID" in os.environ:
        words = ["srun", "--kill-on-bad-exit"]
        if shutil.which("hydra_pmi_proxy", path=beside) and "SLURM_MPI_TYPE" not in os.environ:
            words.append("--mpi=pmi2")  # for the `mpich` wheel
    words = words or [shutil.which("mpirun", path=beside) or "mpirun"]
    if shutil.which(words[0]) is None:
        raise InputError(f"{words[0]}: no such launcher; load an MPI or set MPIDSP_LAUNCHER")
    return words


def python(ranks: int, *arguments: object, threads: int = 1) -> str:
    """Returns what the ranks printed."""
    words = launcher()
    command = [*words, "-n", str(ranks), sys.executable, *map(str, arguments)]
    environment = _environment(words, threads)
    run = subprocess.run(
        command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, errors="replace"
    )
    if run.returncode:
        said = (run.stderr or run.stdout).rstrip()
        if run.returncode == InputError.status and (reason := _REASON.search(said)):
            raise Refused(reason[1])
        shown = textwrap.shorten(shlex.join(command), 1000)
        raise RunError(f"`{shown}` ended with status {run.returncode}:\n{said}")
    return run.stdout


def _environment(launcher: list[str], threads: int) -> dict[str, str]:
    """Gives each rank the CPUs for its threads. The launcher's own options come before this."""
    environment = _DEFAULTS | dict(os.environ) | {"OMP_NUM_THREADS": str(threads)}
    if "srun" in map(os.path.basename, launcher):
        cpus = str(max(threads, int(environment.get("SLURM_CPUS_PER_TASK") or 1)))
        if cpus != "1":  # srun reads the first name in Slurm 22.05 and 23.02, and else the second
            environment |= {"SRUN_CPUS_PER_TASK": cpus, "SLURM_CPUS_PER_TASK": cpus}
    elif threads > 1 and not any("-map-by" in word for word in launcher):
        environment = _UNBOUND | environment
    if "SLURM_CPUS_PER_TASK" in environment:
        _drop_cpus_from_tres(environment)
    return environment


def _drop_cpus_from_tres(environment: dict[str, str]) -> None:
    """Since Slurm 23.11 a job has its CPUs in two variables, and srun fails if they differ.

    The other resources stay, such as the GPU in `cpu=4,gres/gpu=1`. Slurm 23 writes `cpu:4`.
    """
    resources = environment.pop("SLURM_TRES_PER_TASK", "").split(",")
    if others := ",".join(each for each in resources if not re.match("(?i)cpu[:=]", each)):
        environment["SLURM_TRES_PER_TASK"] = others
