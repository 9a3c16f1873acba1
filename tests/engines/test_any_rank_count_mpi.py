"""The same result as one rank gives, and a right one, on whatever ranks this runs."""

import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpi4py import MPI

import mpidsp
from mpidsp.engines.matrix import auxiliary, blocks
from mpidsp.engines.matrix import shortest_tree as tree
from mpidsp.engines.matrix.apsp import cannon
from mpidsp.parallel import team
from mpidsp.paths import tracing as paths
from mpidsp.results import writer
from tests.cases import cases, ladder, scattered, variants
from tests.oracle import answer, check_result

pytestmark = pytest.mark.mpi

WORLD = MPI.COMM_WORLD
ENGINES = ["summa", "cannon", "frontier", "sparse", "stepping"]
# Collectives are slow where ranks outnumber cores.
EXAMPLES = 40 if WORLD.size <= 2 else 36 // WORLD.size


def solve_and_check(case, output=None, **options):
    result = mpidsp.solve(case.graph(), output=output, **options)
    if WORLD.rank == WORLD.size - 1:
        assert answer(result) == answer(mpidsp.solve(case.graph(), comm=MPI.COMM_SELF, **options))
        check_result(case, result, **options)
    result.close()


def test_the_launcher_gave_one_world():
    assert WORLD.size == int(os.environ.get("EXPECTED_RANKS", WORLD.size))


@pytest.mark.parametrize("engine", ENGINES)
@settings(max_examples=EXAMPLES)
@given(data=st.data())
def test_small_awkward_graphs(engine, data):
    # Hypothesis also draws constants from the imported modules, which differ between the ranks.
    case, options = WORLD.bcast((data.draw(cases()), data.draw(variants(engine))))
    if options.pop("all_pairs"):
        options["source"] = [0, case.n - 1]
    solve_and_check(case, **options)


@pytest.mark.parametrize(
    ("engine", "case", "options"),
    [
        ("summa", scattered(71, 900, range(10**6), as_matrix=True), {}),
        ("summa", ladder(46, (0, 1, 9000)), {"disjoint": "vertex"}),
        ("cannon", scattered(53, 90, (0, 1, 2), directed=False), {"allow_shared": True}),
        ("frontier", scattered(41, 400, (0, 1), as_matrix=True, directed=False), {}),
        ("summa", scattered(23, 90, (1, 2), as_matrix=True, closed={3, 4}), {"source": [3, 9]}),
        ("stepping", scattered(60, 500, (0, 1, 2), directed=False), {"disjoint": "vertex"}),
        ("stepping", scattered(47, 400, range(99), as_matrix=True), {"paths": "compact"}),
        ("stepping", ladder(70, (0, 1, 2**40)), {"source": [0, 33], "paths": "compact"}),
        ("sparse", scattered(19, 50, range(9)), {"all_pairs": True, "paths": "compact"}),
        ("sparse", scattered(19, 70, range(9)), {"source": [1, 5], "k": 3}),
        ("sparse", scattered(19, 70, range(9)), {"demands": [(7, 2), (1, 3), (7, 0), (18, 1)]}),
    ],
)
def test_with_tiny_tiles_messages_and_spools(engine, case, options, monkeypatch, mpi_tmp_path):
    monkeypatch.setattr(blocks, "CYCLIC_TILE", 11)
    monkeypatch.setattr(cannon, "SLAB", 16)
    monkeypatch.setattr(auxiliary, "heads_per_round", lambda n: 7)
    monkeypatch.setattr(team, "MESSAGE_LIMIT", 1000)
    monkeypatch.setattr(paths, "PATH_BUDGET", 20)
    monkeypatch.setattr("mpidsp.paths.search.PATH_BUDGET", 20)  # its own copy, for k paths
    monkeypatch.setattr(writer, "SPOOL_IN_MEMORY", 500)
    monkeypatch.setattr("mpidsp.storage.raw.WRITE_LIMIT", 24)
    solve_and_check(case, mpi_tmp_path / "result.h5", engine=engine, **options)


@pytest.mark.parametrize("shallow_steps", [0, 32])
def test_with_too_many_ties_to_gather(shallow_steps, monkeypatch):
    monkeypatch.setattr(tree, "GATHERED_PER_VERTEX", 0)
    monkeypatch.setattr(tree, "GATHERED_ANYWAY", 0)
    monkeypatch.setattr(tree, "SHALLOW_STEPS", shallow_steps)
    solve_and_check(scattered(25, 90, (0, 1)), engine="summa", paths="compact")


def test_on_sub_communicators():
    half = WORLD.Split(WORLD.rank % 2)
    case = scattered(12, 50, range(9), seed=WORLD.rank % 2)
    result = mpidsp.solve(case.graph(), comm=half)
    assert result.attributes["ranks"] == half.size
    check_result(case, result)
    half.Free()
