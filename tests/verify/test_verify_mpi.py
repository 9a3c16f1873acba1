"""The report does not depend on the number of ranks."""

import pytest
from mpi4py import MPI

import mpidsp
from mpidsp.verify import verify_result
from tests.cases import scattered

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
