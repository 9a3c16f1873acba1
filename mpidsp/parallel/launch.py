"""Starting MPI, and catching a launcher that does not belong to the library."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from ..errors import InputError

if TYPE_CHECKING:
    from mpi4py import MPI

# What each launcher tells its processes. SLURM_NTASKS is no sign: a batch script's serial commands
# see it too. The innermost launcher comes first, since mpirun may itself start through srun.
_LAUNCHERS = (
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"),
    ("PMI_SIZE", "PMI_RANK"),
    ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID"),
)


def launched() -> tuple[int, int]:
    """How many processes a launcher started, and which of them this is. Needs no MPI."""
    for size, rank in _LAUNCHERS:
        if os.environ.get(size, "").isdigit():
            place = os.environ.get(rank, "")
            return int(os.environ[size]), int(place) if place.isdigit() else 0
    return 1, 0


def world() -> MPI.Intracomm:
    """All the ranks that were started together."""
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise InputError(
            "no MPI library was found: load your cluster's MPI module, or run "
            f"`pip install mpich` ({str(error).splitlines()[0]})"
        ) from None
    processes, _ = launched()
    if MPI.COMM_WORLD.size == 1 and processes > 1:
        plugin = "pmix" if MPI.get_vendor()[0] == "Open MPI" else "pmi2"
        raise InputError(
            f"the launcher started {processes} processes, but each is alone in its MPI world: the "
            f"launcher does not match the library, {library()}. Use that library's own mpirun, or "
            f"`srun --mpi={plugin}`. An MPI wheel hides a cluster's MPI: `pip uninstall mpich`"
        )
    return MPI.COMM_WORLD


def library() -> str:
    """The MPI library's name and version."""
    from mpi4py import MPI

    name, version = MPI.get_vendor()
    return f"{name} {'.'.join(map(str, version))}"
