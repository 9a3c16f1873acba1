"""Tells what was typed in `srun --pty bash` from what srun runs on every task."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import takewhile

from . import processes

# Every mpirun sets one of these anew. MPICH's may repeat the PMI_ values of an srun around it.
_MPIRUN_SIGNS = ("OMPI_COMM_WORLD_SIZE", "MPI_LOCALNRANKS", "PMI_SIZE", "PMI_FD", "PMIX_NAMESPACE")


def started_at_prompt() -> bool:
    """Whether this was started, with no further launcher, at the prompt of `srun --pty`.

    Only task 0 has the terminal, so no other task runs what is typed there. A further srun
    inherits SLURM_PTY_PORT, but has tasks of its own. `srun --pty PROGRAM` has no prompt.
    """
    if "SLURM_PTY_PORT" not in os.environ:
        return False
    with suppress(KeyError, OSError):
        task = os.environ["SLURM_TASK_PID"]
        if not os.readlink(f"/proc/{task}/fd/0").startswith("/dev/pts/"):
            return False
        given = processes.environment(task)
        if any(given.get(name) != os.environ.get(name) for name in _MPIRUN_SIGNS):
            return False
        if task == str(os.getpid()) and hasattr(sys, "ps1"):  # Python's own prompt
            return True
        return _is_prompt(task) or any(map(_is_prompt, _below(task)))
    return False


def _is_prompt(process: str) -> bool:
    """An interactive shell ignores Ctrl-Z, and one that runs a script does not."""
    return bool(int(processes.status(process)["SigIgn"], 16) >> signal.SIGTSTP - 1 & 1)


def _below(task: str) -> Iterator[str]:
    """The processes from this one up to the task, which may be a script that starts the shell."""
    return takewhile(lambda process: process not in (task, "1"), processes.lineage())
