"""The communication model against the counters, and what it predicts."""

import math

import pytest

from mpidsp.engines import ENGINES
from mpidsp.estimate.cost import Cost, Machine, Sends
from mpidsp.estimate.workload import Workload
from tests.cluster.scripts import script, table_rows


def predict(engine, ranks, n=2**14, sources=1):
    work = Workload(n, n * n, False, 2, 2, sources, rows=n - 1, depth=8, input_bytes=4 * n * n)
    return ENGINES[engine].predict(work, ranks, Machine())


def test_the_model_matches_the_counters(tmp_path):
    run = script("scaling_counts", "--vertices", 600, "--ranks", "4,6", cwd=tmp_path)
    assert run.returncode == 0, run.stdout + run.stderr
    rows = table_rows(run.stdout)
    assert len({(engine, ranks) for engine, ranks, *_ in rows}) == 12
    apsp = [row[3:7] for row in rows if row[2] == "APSP"]
    assert len(apsp) == 6 and all(row[0::2] == row[1::2] for row in apsp)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("engine", ["summa", "cannon"])
def test_apsp_bytes_fall_as_the_root_of_the_rank_count(engine):
    scaled = [predict(engine, p)["apsp"].bytes * p**0.5 for p in (4, 64, 4096)]
    assert scaled == pytest.approx([scaled[0]] * 3, rel=0.02)


@pytest.mark.parametrize("engine", ["summa", "cannon", "frontier", "sparse", "stepping"])
@pytest.mark.parametrize("n", [1, 5, 1000])
def test_any_size_and_rank_count(engine, n):
    for ranks in (1, 2, 7, 4096):
        cost = Cost.total(predict(engine, ranks, n).values())
        assert 0 < cost.seconds(Machine()) < math.inf
        assert (cost.messages > 0) == (cost.bytes > 0) == (ranks > 1)


def test_further_sources_reuse_the_closure_of_g():
    one, three = (predict("summa", 16, sources=s) for s in (1, 3))
    assert three["apsp"].messages == one["apsp"].messages + 2
    assert three["second_apsp"].bytes == 3 * one["second_apsp"].bytes


def test_stepping_divides_the_arcs_but_not_the_trees():
    n, engine = 2**20, ENGINES["stepping"]
    work = Workload(n, 32 * n, True, 2, 4, 1, rows=n - 1, depth=8)
    one, many, very_many = (engine.memory(work, ranks) for ranks in (1, 16, 4096))
    assert 12 * work.arcs < one < 10**9
    assert 40 * n < very_many < many < one / 4
    few, more = (engine.predict(work, ranks, Machine()) for ranks in (4, 16))
    assert more["read"].bytes < few["read"].bytes / 3
    assert more["tree"].bytes == pytest.approx(few["tree"].bytes, rel=0.01)


def test_the_time_of_a_message():
    network = Machine(latency=1, bandwidth=10)
    assert Sends(3, 100, 1).seconds(network) == 0
    assert Sends(3, 100, 4).seconds(network) == 3 * 4 + 15
    assert Sends(3, 100, 4, only_gathers=True).seconds(network) == 3 * 2 + 7.5


def test_the_prediction_is_labelled_and_follows_the_network():
    def efficiency(bandwidth):
        run = script("predict_scaling", "--engines=summa", "--ranks=4096", "--bandwidth", bandwidth)
        assert run.stdout.startswith("A prediction") and f"{bandwidth / 1e9:g} GB/s" in run.stdout
        return int(table_rows(run.stdout)[0][3].rstrip("%"))

    assert 0 < efficiency(1e8) < efficiency(1e10) < 100
