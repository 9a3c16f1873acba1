"""What test_nfs.py runs in the guest: every case in one MPI job, as Python starts slowly there.

Nothing is judged here. A case leaves what each rank got, and a copy of what the server then held.
"""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np

import mpidsp
from mpidsp.cli.main import main
from mpidsp.formats import write_graph
from mpidsp.graph.generators import generate
from mpidsp.storage.staged import StagedFile

MOUNTS = ("nfs3", "nfs4.2")
# Ranks of the job, of which the first acts as rank 0. Ranks 0 and 3 are on one node.
TEAMS = {"2-nodes": (0, 1), "3-nodes": (2, 0, 1), "4-ranks": (0, 1, 2, 3)}
QUESTIONS = {
    "summa-full": {"engine": "summa", "paths": "full"},
    "summa-compact": {"engine": "summa", "paths": "compact", "source": [3, 20]},
    "sparse-full": {"engine": "sparse", "paths": "full", "all_pairs": True},
    "sparse-compact": {"engine": "sparse", "paths": "compact", "all_pairs": True},
}
PLAIN = [*product(("2-nodes", "3-nodes"), QUESTIONS), ("4-ranks", "sparse-full")]
QUESTIONS["stepping-compact"] = {"engine": "stepping", "paths": "compact"}  # trees in parts
PLAIN.append(("3-nodes", "stepping-compact"))
RESUMED = ("summa-full", "sparse-compact")
EARLIER = ("absent", "closed", "open")
NEW_GRAPHS = [("g.h5", True), ("g.h5", False), ("g.txt", False)]
GRAPH = generate("grid", 49)
MATRIX = np.random.default_rng(0).integers(1, 99, (20, 20)) * (1 - np.eye(20, dtype=int))


@contextmanager
def team(name):
    """The communicator, or None on the other ranks, which then sleep until the team is done."""
    from mpi4py import MPI

    world, ranks = MPI.COMM_WORLD, TEAMS[name]
    inside = world.rank in ranks
    comm = world.Split(inside, ranks.index(world.rank) if inside else 0)
    yield comm if inside else None
    done = world.Ibarrier()
    while not done.Test():
        time.sleep(0.1)
    comm.Free()


def solve(name, question, **more):
    """This rank's datasets or error; None if it is not in the team."""
    with team(name) as comm:
        try:
            if comm is None:
                return None
            with mpidsp.solve(GRAPH, comm=comm, **QUESTIONS[question], **more) as result:
                return {name: dataset[:] for name, dataset in result.datasets.items()}
        except mpidsp.MpidspError as error:
            return error


def command(*arguments):
    """The exit status and the message, which is also printed in case the job is aborted."""
    with team("4-ranks"), patch("sys.stderr.write", wraps=sys.stderr.write) as write:
        status = main([*map(str, arguments), "-q"])
    return status, "".join(call.args[0] for call in write.call_args_list)


def stop_at(report):
    """A progress callback that asks for a stop when it is called that often."""
    calls = []

    def progress(*_):
        calls.append(None)
        if len(calls) == report:
            os.kill(os.getpid(), signal.SIGUSR1)

    return progress


def plain(folder, name, question):
    return solve(name, question, output=folder / "r.h5")


def spooled(folder):
    with patch("mpidsp.results.writer.SPOOL_IN_MEMORY", 0):
        return plain(folder, "2-nodes", "sparse-full")


def resumed(folder, question):
    """Rank 0 moves to another node and back, where its cache knows an older checkpoint."""
    places = {"output": folder / "r.h5", "checkpoint": folder / "saved"}
    stops = [solve(n, question, progress=stop_at(2), **places) for n in ("2-nodes", "3-nodes")]
    return stops, solve("2-nodes", question, **places)


def new_checkpoint_folder(folder):
    """Every node has just been told that there is no such folder."""
    with team("4-ranks"):
        assert not (folder / "saved").exists()
    places = {"output": folder / "r.h5", "checkpoint": folder / "saved", "checkpoint_every": 1e-9}
    return solve("3-nodes", "sparse-compact", **places)


def watched(folder, earlier):
    """Every node keeps looking at the output's name, so that its cache holds what was there."""
    output = folder / "r.h5"
    with ExitStack() as stack:
        with team("3-nodes") as comm:
            if comm is not None and earlier != "absent":
                result = mpidsp.solve(GRAPH, engine="sparse", output=output, comm=comm)
                stack.enter_context(result)
        if earlier == "closed":
            stack.close()
        return solve("3-nodes", "summa-compact", output=output, progress=lambda *_: output.exists())


def new_graph(folder, name, replacing):
    """One node writes a graph, of which the others have just seen none, or another."""
    path = folder / name

    def write(matrix):
        with team("4-ranks") as comm:
            if comm.rank == 0 and path.suffix == ".h5":
                write_graph(mpidsp.Graph.from_matrix(matrix), path)
            elif comm.rank == 0:
                np.savetxt(path, matrix, "%d")

    if replacing:
        write(MATRIX[:9, :9])
    with team("4-ranks"):
        assert path.exists() == replacing
    write(MATRIX)
    return command(path, "-o", folder / "r.h5", "--engine", "sparse")


def second_result(folder):
    return command("grid.h5", "-o", folder / "r.h5", "--all-pairs", "--paths", "full")


def without_room(folder):
    plain(folder, "2-nodes", "sparse-compact")
    with patch.object(StagedFile, "make_room", lambda *_: None):
        return second_result(folder)


def full_server(folder):
    def resize(size):
        with team("4-ranks") as comm:
            if comm.rank == 0:
                subprocess.run(["mount", "-o", f"remount,size={size}", "/run/server"], check=True)

    plain(folder, "2-nodes", "sparse-compact")
    resize(shutil.disk_usage("/run/server").used + 2**16)
    outcome = second_result(folder)
    resize("50%")
    return outcome


CASES = [
    *((plain, *choice) for choice in PLAIN),
    *((resumed, question) for question in RESUMED),
    *((watched, earlier) for earlier in EARLIER),
    *((new_graph, *choice) for choice in NEW_GRAPHS),
    (spooled,),
    (new_checkpoint_folder,),
    (without_room,),
    (full_server,),
]
NOCTO_CASES = [(plain, "3-nodes", "sparse-full"), (watched, "absent")]


def label(*parts):
    return "_".join(getattr(part, "__name__", str(part)) for part in parts)


def run():
    from mpi4py import MPI

    world = MPI.COMM_WORLD
    chosen = [*product(MOUNTS, CASES), *product(["nfs3-nocto"], NOCTO_CASES)]
    cases = {(mount, label(mount, *case)): case for mount, case in chosen}
    if world.rank == 0:
        write_graph(GRAPH, "grid.h5")
        for place in cases:
            Path("/run/server", *place).mkdir()
    world.Barrier()
    for place, (case, *arguments) in cases.items():
        outcomes = world.gather(case(Path("/run/shared", *place), *arguments))
        if world.rank == 0:
            Path(f"{place[1]}.pickle").write_bytes(pickle.dumps(outcomes))
    if world.rank == 0:
        for place in cases:
            shutil.copytree(Path("/run/server", *place), place[1])


if __name__ == "__main__":
    run()
