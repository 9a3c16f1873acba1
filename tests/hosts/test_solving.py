"""Solving on four hosts, under both MPI libraries, and losing one of the hosts."""

import json
import subprocess
from pathlib import Path

import pytest
from mpi4py import MPI

import mpidsp
from mpidsp.formats import write_graph
from scripts.testbed.hosts import Hosts
from tests import launching
from tests.cases import scattered
from tests.cluster.jobs import HELD_PYTHON, eventually, waiting
from tests.oracle import answer, check_result

pytestmark = pytest.mark.testbed

CASE = scattered(140, 700, range(1, 50))
LIBRARIES = {"mpich": "MPICH", "open_mpi": "Open MPI"}
SOURCES = [0, 5, 9, 30, 31, 77, 100, 139]
# So that Open MPI gives up a silent host after seconds.
KEEPALIVE = {f"OMPI_MCA_oob_tcp_keepalive_{name}": "2" for name in ("time", "intvl", "probes")}
SOLVERS = "grep -ls 'held_pytho[n]' /proc/[0-9]*/cmdline || true"


@pytest.fixture
def hosts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_graph(CASE.graph(), "graph.h5")
    with Hosts(4) as hosts:
        yield hosts


def start(hosts, library, *arguments, program=(), then='exec "$@"', timeout=""):
    """One rank on each host that is alive. `then` is the shell command that runs the rank."""
    under = [*getattr(hosts, library)(), "-n", str(len(hosts.names)), "sh", "-c", then, "rank"]
    words = *program, "-m", "mpidsp", "graph.h5", *arguments
    return launching.start_python(*words, under=under, env=KEEPALIVE | {"MPIDSP_TIMEOUT": timeout})


def solve(*arguments, **more):
    return launching.finish(start(*arguments, **more), timeout=90)


def check_against_one_host(path, ranks, **options):
    with mpidsp.open_result(path) as result:
        assert result.attributes["ranks"] == ranks
        assert answer(result) == answer(mpidsp.solve(CASE.graph(), comm=MPI.COMM_SELF, **options))
        check_result(CASE, result)
        return result.attributes


@pytest.mark.parametrize("engine", ["summa", "cannon", "frontier", "sparse", "stepping"])
@pytest.mark.parametrize("library", LIBRARIES)
def test_every_engine_gives_the_one_host_result(hosts, library, engine, tmp_path):
    sources = SOURCES[: 4 if engine == "sparse" else 1]  # so that every rank has work
    options = "--engine", engine, "--source", ",".join(map(str, sources))
    run = solve(hosts, library, *options, then='touch "on $(hostname)"; exec "$@"')
    assert run.returncode == 0, run.stderr
    assert sorted(path.name[3:] for path in tmp_path.glob("on *")) == hosts.names
    attributes = check_against_one_host("graph.pairs.h5", 4, engine=engine, source=sources)
    assert attributes["mpi_version"].startswith(LIBRARIES[library])


@pytest.mark.parametrize(
    ("library", "engine", "rank", "silently"),
    [
        ("mpich", "summa", 0, False),
        ("mpich", "sparse", 2, False),
        ("mpich", "frontier", 3, True),
        ("open_mpi", "sparse", 0, False),
        ("open_mpi", "cannon", 2, False),
        ("open_mpi", "summa", 0, True),
    ],
)
def test_a_run_that_loses_a_host_resumes_on_the_rest(hosts, library, engine, rank, silently):
    mpidsp.solve(CASE.graph(), source=1, output="graph.pairs.h5", comm=MPI.COMM_SELF).close()
    earlier = Path("graph.pairs.h5").read_bytes()
    sources = SOURCES if engine == "sparse" else [0]
    options = "--engine", engine, "--source", ",".join(map(str, sources)), "--checkpoint", "saved"
    is_unnoticed = silently and library == "mpich"
    held = {"program": [HELD_PYTHON], "timeout": "8" if is_unnoticed else ""}
    job = start(hosts, library, *options, "--checkpoint-every=0", **held)
    eventually(lambda: job.poll() is not None or len(waiting(Path())) == 4)
    assert job.poll() is None, job.communicate()

    if is_unnoticed:  # ranks that are merely slow are not given up
        with pytest.raises(subprocess.TimeoutExpired):
            job.wait(10)
    hosts.kill(waiting(Path())[rank][1], silently)
    Path("go").touch()
    run = launching.finish(job, timeout=60)
    assert run.returncode != 0 and ("has not answered for 8 s" in run.stderr) == is_unnoticed
    eventually(lambda: not any(hosts.run(name, SOLVERS) for name in hosts.names))
    assert Path("graph.pairs.h5").read_bytes() == earlier
    index = json.loads(Path("saved/checkpoint.json").read_text())
    assert list(Path("saved").glob("rows-*")) if engine == "sparse" else index["state"]

    run = solve(hosts, library, *options)
    assert run.returncode == 0, run.stderr
    attributes = check_against_one_host("graph.pairs.h5", 3, engine=engine, source=sources)
    assert "resumed from saved" in attributes["notes"]


def check_refusal(hosts, status, cause, *options):
    """The launcher sees no failure, so each rank has to end by itself."""
    run = solve(hosts, "mpich", *options, then='"$@"; echo $? >"status $(hostname)"')
    assert [int(Path(f"status {name}").read_text()) for name in hosts.names] == [status] * 4
    assert run.stderr.count("mpidsp: error:") == 1 and cause in run.stderr, run.stderr
    assert not list(Path().glob("*.pairs.h5*"))


@pytest.mark.parametrize("as_matrix", [False, True])
def test_a_graph_that_differs_between_hosts_is_refused(hosts, as_matrix):
    for name in hosts.names:
        case = scattered(140, 700, range(1, 50), seed=int(name == "host3"), as_matrix=as_matrix)
        write_graph(case.graph(), "graph.h5")
        hosts.run(name, "mv graph.h5 /dev/shm")
    Path("graph.h5").symlink_to("/dev/shm/graph.h5")
    check_refusal(hosts, 2, "a different file")


@pytest.mark.parametrize("option", ["--output", "--checkpoint"])
def test_a_folder_that_is_not_shared_is_refused(hosts, option):
    check_refusal(hosts, 1, "all nodes share", option, "/dev/shm/own")
