"""Limits and shortest first on any number of ranks, and after a checkpoint."""

import signal
from dataclasses import replace

import pytest
from mpi4py import MPI

import mpidsp
from tests.engines.test_limits import limited_question
from tests.limited import LimitedCase, check_limited_rows
from tests.oracle import answer

pytestmark = pytest.mark.mpi


@pytest.mark.parametrize("seed", range(6))
def test_any_rank_count(seed):
    limited = LimitedCase.random(seed + 20)
    options, without = limited_question(limited, seed, **{} if seed % 3 else {"effort": 1e-6})
    result = mpidsp.solve(limited.graph(), **options)
    check_limited_rows(limited, result, without, **options)
    assert answer(result) == answer(mpidsp.solve(limited.graph(), comm=MPI.COMM_SELF, **options))


def test_a_checkpoint_follows_the_limits(mpi_tmp_path, monkeypatch):
    monkeypatch.setattr("mpidsp.engines.risks.pairs._ROWS_PER_BATCH", 1)
    limited = LimitedCase.random(1, tables=0)
    graph, asked = limited.graph(), {"all_pairs": True, "limit": {"delay_ms": 9, "hops": 3}}
    options = asked | {"checkpoint": mpi_tmp_path}
    with pytest.raises(mpidsp.Stopped):
        mpidsp.solve(graph, progress=lambda *_: signal.raise_signal(signal.SIGUSR1), **options)

    slower = replace(limited, columns={"delay_ms": [(7, 7)] * len(limited.case.edges)})
    with pytest.raises(mpidsp.InputError, match="the column 'delay_ms'"):
        mpidsp.solve(slower.graph(), **options)
    for other in {"limit": {"delay_ms": 8, "hops": 3}}, {"shortest_first": True}:
        with pytest.raises(mpidsp.InputError, match=f"differs in: .*{next(iter(other))[:5]}"):
            mpidsp.solve(graph, **options | other)
    result = mpidsp.solve(graph, **options)
    check_limited_rows(limited, result, **options)
    assert answer(result) == answer(mpidsp.solve(graph, **asked))
