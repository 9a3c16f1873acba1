"""Compares ways in which ranks can fill one file: are the bytes right, and how long does it take?

Run it under mpirun and name some folders. Ranks own the pieces in turn, which are as unaligned as
a result's and from 300 bytes to 200 kB long. On the NFS test bed, after nfs_tools.sh:

    scripts/testbed/nfs.sh . mpirun -n 3 nfs_node.sh python $PWD/scripts/testbed/nfs_writes.py \\
        /run/shared/{nfs3,nfs3-nolock,nfs4.2,nfs4.2-local}

For Debian's Open MPI, set MPI4PY_LIBMPI=libmpi.so.40 and use `mpirun.openmpi --oversubscribe`.
"""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from mpi4py import MPI

WORLD = MPI.COMM_WORLD

Pieces = list[tuple[int, bytes]]


def positioned(path: str, pieces: Pieces, flags: int = 0) -> None:
    descriptor = os.open(path, os.O_WRONLY | flags)
    for offset, content in pieces:
        os.pwrite(descriptor, content, offset)
    WORLD.Barrier()  # as in a solve, no rank is done before all have begun
    os.fsync(descriptor)
    os.close(descriptor)


def mpi_io(path: str, pieces: Pieces) -> None:
    file = MPI.File.Open(WORLD, path, MPI.MODE_WRONLY)
    try:
        for offset, content in pieces:
            file.Write_at(offset, content)
        WORLD.Barrier()
        file.Sync()
    finally:
        file.Close()


# For each, how it writes and whether the file is given its size first.
METHODS: dict[str, tuple[Callable[[str, Pieces], None], bool]] = {
    "pwrite, sized": (positioned, True),
    "pwrite": (positioned, False),
    "pwrite, O_DSYNC": (partial(positioned, flags=os.O_DSYNC), False),
    "MPI-IO": (mpi_io, False),
    "MPI-IO, sized": (mpi_io, True),
}


def trial(folder: str, method: str, pieces: Pieces, whole: bytes) -> tuple[float, bool]:
    """The seconds from opening to closing, and on rank 0 whether the file is wrong."""
    write, is_sized = METHODS[method]
    path = WORLD.bcast(os.path.join(folder, f"writes-{os.urandom(6).hex()}"))
    if WORLD.rank == 0:
        with open(path, "xb") as file:
            file.truncate(len(whole) + 2**16 if is_sized else 0)
    WORLD.Barrier()
    start = MPI.Wtime()
    write(path, pieces)
    WORLD.Barrier()
    seconds, is_wrong = MPI.Wtime() - start, False
    if WORLD.rank == 0:
        stored = Path(path.replace("/run/shared/", "/run/server/"))  # in the guest, past all caches
        is_wrong = stored.read_bytes()[: len(whole)] != whole
        os.unlink(path)
    return seconds, is_wrong


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", metavar="FOLDER")
    parser.add_argument("--pieces", type=int, default=300, help="default: %(default)s")
    parser.add_argument("--repeats", type=int, default=5, help="default: %(default)s")
    args = parser.parse_args()

    random = np.random.default_rng(0)
    ends = np.cumsum(random.permutation(np.geomspace(300, 200_000, args.pieces, dtype=int)))
    whole = random.integers(1, 256, ends[-1], np.uint8).tobytes()
    bounds = list(zip([0, *ends[:-1]], ends, strict=True))[WORLD.rank :: WORLD.size]
    pieces = [(int(start), whole[start:end]) for start, end in bounds]
    if WORLD.rank == 0:
        print(f"{MPI.get_vendor()}, {WORLD.size} ranks, {len(whole):,} bytes")
    for folder in args.folders:
        rounds = [[trial(folder, m, pieces, whole) for m in METHODS] for _ in range(args.repeats)]
        for method, trials in zip(METHODS, zip(*rounds, strict=True), strict=True):
            seconds, wrong = zip(*trials, strict=True)
            ratio = median(own / first[0][0] for own, first in zip(seconds, rounds, strict=True))
            if WORLD.rank == 0:
                print(
                    f"{folder:26}{method:17}{sum(wrong)} of {len(wrong)} wrong"
                    f"{median(seconds):8.3f} s{ratio:6.2f} x",
                    flush=True,
                )


if __name__ == "__main__":
    main()
