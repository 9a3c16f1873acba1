"""The report does not depend on the number of ranks."""

import pytest
from mpi4py import MPI

import mpidsp
from mpidsp.errors import InputError
from mpidsp.verify import verify_result
from mpidsp.verify.subgraph import Subgraph
from tests.cases import scattered
from tests.verify.stored import in_pieces, never_whole, write_list

pytestmark = pytest.mark.mpi


@pytest.mark.parametrize("sample", [None, 20])
def test_the_same_report_as_on_one_rank(sample):
    graph = scattered(25, 50, range(1, 9), directed=False).graph()
    result = mpidsp.solve(graph, all_pairs=True, engine="sparse", comm=MPI.COMM_SELF)
    assert verify_result(graph, result, sample=sample).ok
    result.datasets["paths/cost"][::82] = -1
    report = verify_result(graph, result, sample=sample)
    assert report == verify_result(graph, result, sample=sample, comm=MPI.COMM_SELF)
    assert report.faulty_rows == 15 and report.proved == (sample or 600)


@pytest.fixture
def list_file(tmp_path):
    path = MPI.COMM_WORLD.bcast(tmp_path / "list.h5")
    if MPI.COMM_WORLD.rank == 0:
        write_list(path, scattered(150, 260, range(4), directed=False).graph())
    MPI.COMM_WORLD.Barrier()
    return path


@pytest.mark.parametrize("paths", ["full", "compact"])
def test_the_same_report_for_a_list_in_its_file(list_file, paths):
    graph = in_pieces(list_file, 100)
    options = {"paths": paths, "avoid": [9], "allow_shared": True, "comm": MPI.COMM_SELF}
    result = mpidsp.solve(mpidsp.read_graph(list_file), [0, 5], engine="sparse", **options)
    with never_whole():
        assert verify_result(graph, result).proved == len(result)
        assert verify_result(graph, result, sample=20).ok
        result.datasets["pairs/shortest"][::30] = 77
        report = verify_result(graph, result, sample=20)
        assert report == verify_result(graph, result, sample=20, comm=MPI.COMM_SELF)
    assert report.faulty_rows == 10


def test_an_error_in_one_share_reaches_all_ranks(list_file, monkeypatch):
    def fail(*_):
        raise InputError("the disk is gone")

    result = mpidsp.solve(mpidsp.read_graph(list_file), 0, paths="compact", comm=MPI.COMM_SELF)
    if MPI.COMM_WORLD.rank == MPI.COMM_WORLD.size - 1:
        monkeypatch.setattr(Subgraph, "admits", fail)
    with pytest.raises(InputError, match="the disk is gone"):
        verify_result(in_pieces(list_file, 100), result)
