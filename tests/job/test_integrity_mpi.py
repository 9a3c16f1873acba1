"""Ranks that disagree, and file systems that lose data, fail the job on every rank."""

import json
import os
import zlib
from contextlib import ExitStack

import h5py
import numpy as np
import pytest
from mpi4py import MPI

import mpidsp
from mpidsp import Graph, InputError, RunError
from mpidsp.formats import write_graph
from mpidsp.job.loading import load_graph
from mpidsp.parallel.team import Team
from mpidsp.results import writer
from tests.cases import ring
from tests.oracle import answer

pytestmark = pytest.mark.mpi

WORLD = MPI.COMM_WORLD
IS_ODD_ONE = WORLD.rank == WORLD.size - 1 > 0
RING = ring(12).graph()


def outcome(call, error=InputError):
    """The message, which must be the same everywhere. One rank alone cannot disagree."""
    if WORLD.size == 1:
        call()
        return None
    with pytest.raises(error) as caught:
        call()
    assert len(set(WORLD.allgather(str(caught.value)))) == 1
    return str(caught.value)


def refused(call, *words, error=InputError):
    message = outcome(call, error)
    return message is None or all(word in message for word in words)


def square(**changes):
    usual = {"tail": [0, 0, 1, 2], "head": [1, 2, 3, 3], "cost": [1, 2, 3, 4], "names": "abcd"}
    return Graph.from_edges(**usual | (changes if IS_ODD_ONE else {}))


@pytest.mark.parametrize(
    ("changes", "difference"),
    [
        ({"names": "abdc"}, "names"),
        ({"names": "abcde"}, "number of vertices"),
        ({"cost": [2, 1, 3, 4]}, "costs"),
        ({"head": [2, 1, 3, 3]}, "edges"),
        ({"directed": False}, "direction"),
        ({"transit": [1, 0, 1, 1]}, "transit"),
    ],
)
def test_different_graphs(changes, difference):
    assert refused(lambda: mpidsp.solve(square(**changes)), difference, "list(set(names))")
    result = mpidsp.solve(square())
    assert refused(lambda: mpidsp.verify_result(square(**changes), result), difference)


def test_different_measures_matter_only_to_their_limit():
    delay = [1, 1, 1, 1 + IS_ODD_ONE]
    graph = Graph.from_edges([0, 0, 1, 2], [1, 2, 3, 3], measures={"delay": delay})
    assert refused(lambda: mpidsp.solve(graph, limit="delay=5"), "the columns that the limits")
    assert mpidsp.solve(graph, limit="hops=5").cost[-1] == 4


def test_different_matrices():
    costs = np.ones((9, 9))
    costs[0, 1] += IS_ODD_ONE
    assert refused(lambda: mpidsp.solve(Graph.from_matrix(costs)), "costs")


@pytest.mark.parametrize(
    "options",
    [
        {"source": 1},
        {"sinks": [1, 2]},
        {"all_pairs": True},
        {"demands": [(0, 1)]},
        {"demands": "d.csv"},
        {"k": 3},
        {"engine": "sparse"},
        {"disjoint": "vertex"},
        {"allow_shared": True},
        {"paths": "compact"},
        {"checkpoint": "saved"},
        {"output": "r.h5"},
    ],
)
def test_different_options(options):
    assert refused(lambda: mpidsp.solve(RING, **options if IS_ODD_ONE else {}), "same options")


def test_the_order_of_the_sinks_is_no_difference():
    assert mpidsp.solve(RING, sinks=[5, 3] if IS_ODD_ONE else [3, 5]).sink.tolist() == [3, 5]


@pytest.fixture
def own_folder(mpi_tmp_path, monkeypatch):
    (folder := mpi_tmp_path / str(WORLD.rank)).mkdir()
    monkeypatch.chdir(folder)


@pytest.mark.parametrize("name", ["g.h5", "g.npy", "g.csv"])
@pytest.mark.parametrize("is_copy", [True, False])
def test_a_file_on_each_node(own_folder, name, is_copy):
    costs = np.ones((4, 4)) + np.eye(4, k=1) * (IS_ODD_ONE and not is_copy)
    write_graph(Graph.from_matrix(costs), "g.h5")
    np.save("g.npy", costs)
    with open("g.csv", "w") as file:
        file.write(f"from,to,km\n0,1,{costs[0, 1]}\n0,2,1\n2,1,1\n")

    def solve():
        return mpidsp.solve(load_graph(name, {}, Team(WORLD), ".", None), sinks=1)

    assert solve().cost.tolist() == [3] if is_copy else refused(solve, name, "a different file")


def test_a_parsed_matrix_needs_a_shared_folder(own_folder, mpi_tmp_path):
    with open("g.csv", "w") as file:
        file.write(",a,b,c\na,0,1,5\nb,1,0,2\nc,5,2,0\n")

    def solve(folder):
        with ExitStack() as cleanup:
            graph = load_graph("g.csv", {}, Team(WORLD), folder, cleanup)
            assert graph.is_matrix
            return mpidsp.solve(graph, sinks="c")

    assert refused(lambda: solve(""), ".: rank 1 on", "all nodes share", error=RunError)
    assert os.listdir() == ["g.csv"]
    assert solve(str(mpi_tmp_path)).cost.tolist() == [8]


def test_a_demands_file_on_each_node(own_folder):
    with open("d.csv", "w") as file:
        file.write(f"source,sink\n0,{1 + IS_ODD_ONE}\n")
    assert refused(lambda: mpidsp.solve(RING, demands="d.csv"), "d.csv", "a different file")


@pytest.mark.parametrize("option", ["output", "checkpoint"])
def test_a_place_that_is_not_shared(mpi_tmp_path, monkeypatch, option):
    exists = os.path.exists
    if IS_ODD_ONE:
        monkeypatch.setattr(os.path, "exists", lambda p: ".partial" not in str(p) and exists(p))
    place = {option: mpi_tmp_path / "r.h5"}
    assert refused(lambda: mpidsp.solve(RING, **place), "all nodes share", error=RunError)


@pytest.mark.parametrize("paths", ["full", "compact"])
def test_the_checksums_are_zlibs_on_any_rank_count(mpi_tmp_path, paths, monkeypatch):
    monkeypatch.setattr(writer, "SPOOL_IN_MEMORY", 100)
    path = mpi_tmp_path / "r.h5"
    with mpidsp.solve(RING, all_pairs=True, paths=paths, engine="sparse", output=path) as result:
        assert mpidsp.verify_result(RING, result).ok
        with h5py.File(path) as file:
            plain = {name: zlib.crc32(file[name][:].tobytes()) for name in result.datasets}
            assert json.loads(file.attrs["checksums"]) == plain


@pytest.mark.parametrize("lost", [0, 6])
def test_a_lost_write_fails_the_job_and_keeps_the_earlier_result(mpi_tmp_path, monkeypatch, lost):
    path, pwrite, count = mpi_tmp_path / "r.h5", os.pwrite, iter(range(10**6))
    with mpidsp.solve(RING, sinks=1, output=path) as result:
        earlier = answer(result)

    def lose(descriptor, content, offset):
        return pwrite(
            descriptor, b"\xfe" * len(content) if next(count) == lost else content, offset
        )

    if WORLD.rank == WORLD.size - 1:
        monkeypatch.setattr(os, "pwrite", lose)
    with pytest.raises(RunError, match=f"read back .* rank {WORLD.size - 1} on"):
        mpidsp.solve(RING, [0, 1], engine="summa", output=path)
    WORLD.Barrier()
    with mpidsp.open_result(path) as result:
        assert answer(result) == earlier and os.listdir(mpi_tmp_path) == ["r.h5"]
