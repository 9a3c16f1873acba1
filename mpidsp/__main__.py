"""`python -m mpidsp`, and the `mpidsp` script."""

import gc
import os
import sys
import threading
from typing import NoReturn


def main() -> NoReturn:
    # Importing NumPy would start a BLAS thread pool on every rank, and nothing here uses BLAS.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Starting up makes many objects and next to no cycles.
    gc.set_threshold(200_000)
    from .cli.main import main as run

    status = run(sys.argv[1:])
    # An error that is kept to be raised later forms a cycle with its frames, which hold the
    # kernels' objects. After a success, exiting need not look for any.
    if status == 0:
        gc.freeze()
    elif any(thread.name == "HiGHS" for thread in threading.enumerate()):
        _exit_now(status)
    sys.exit(status)


def _exit_now(status: int) -> NoReturn:
    """Python would wait for an integer program that the run has abandoned."""
    from mpi4py import MPI

    for stream in (sys.stdout, sys.stderr):
        if stream is not None:
            stream.flush()
    MPI.Finalize()
    os._exit(status)


if __name__ == "__main__":
    main()
