"""Runs the tests marked `mpi` under mpirun, and makes sure that they really ran."""

import re

import pytest

import mpidsp
from mpidsp.formats import write_graph
from tests.cases import scattered
from tests.launching import ROOT, python
from tests.oracle import answer

FILES = sorted(str(path) for path in (ROOT / "tests").rglob("test_*_mpi.py"))


@pytest.mark.parametrize(
    "ranks", [2, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 3, 4, 6, 9))]
)
def test_on_ranks(ranks):
    # Under `-m mpi4py`, a failure on one rank ends the others instead of leaving them waiting.
    pytest_mpi = "-m", "mpi4py", "-m", "pytest", "-x", "-q", "--with-mpi", "-p", "no:cacheprovider"
    # Only some tests depend on the grid, and collectives are slow where ranks outnumber cores.
    wanted = (
        "" if ranks <= 3 else "engines|checkpoint|parallel|formats" if ranks == 4 else "engines"
    )
    files = [file for file in FILES if re.search(f"tests/({wanted})", file)]
    run = python(*pytest_mpi, *files, ranks=ranks, cwd=ROOT, env={"EXPECTED_RANKS": str(ranks)})
    assert run.returncode == 0, run.stdout + run.stderr
    assert len(re.findall(r"\d+ passed", run.stdout)) == ranks
    assert not re.search(r"\d+ (skipped|deselected)", run.stdout)


def test_every_mpi_test_is_in_a_file_that_gets_launched():
    marker = "mark." + "mpi"
    marked = {str(path) for path in (ROOT / "tests").rglob("*.py") if marker in path.read_text()}
    assert marked == set(FILES)


@pytest.mark.slow
def test_stepping_on_16_ranks(tmp_path):
    """The list stays in its file, and has fewer pieces than there are ranks."""
    case = scattered(3000, 70_000, range(1, 256), directed=False)
    write_graph(case.graph(), tmp_path / "g.h5")
    options = "--engine", "stepping", "--paths", "compact"
    run = python("-m", "mpidsp", tmp_path / "g.h5", *options, ranks=16, cwd=ROOT)
    assert run.returncode == 0, run.stderr
    with mpidsp.open_result(tmp_path / "g.pairs.h5") as result:
        assert answer(result) == answer(
            mpidsp.solve(case.graph(), engine="stepping", paths="compact")
        )
