"""slurm/solve.sbatch on a real Slurm of two nodes, with two CPUs each."""

import re
import shlex
import sys
import tempfile
from pathlib import Path

import pytest

import mpidsp
from scripts import local_slurm
from scripts.testbed.hosts import HEAD, MPICH_OVER_TCP, Hosts
from tests.cluster.jobs import CASE, SOLVE, Job, Slurm, eventually, holding, waiting, workplace
from tests.launching import ROOT, launcher
from tests.oracle import check_result

pytestmark = pytest.mark.testbed

RESUMED = "start 1.*start 2.*resumed from"


@pytest.fixture(scope="module")
def hosts():
    with tempfile.TemporaryDirectory() as name, Hosts(2) as hosts:  # short, for the sockets' sake
        local_slurm.start(Path(name), 2, hosts)
        hosts.slurm = Slurm(Path(name), hosts.on(HEAD))
        hosts.slurm.env |= MPICH_OVER_TCP
        yield hosts
        hosts.slurm.patch.undo()


@pytest.fixture
def submit(hosts, tmp_path):
    folder = workplace(tmp_path)
    yield lambda *words, **env: Job(hosts.slurm, folder, *words, **holding(folder), **env)
    hosts.slurm.run("scancel", "--partition=main")


def warn(job):
    job.slurm.run("scancel", "--batch", "--signal=USR1", job.name)


def check_finish(job, output, ranks):
    eventually(job.hurry, job.log)
    assert (job.status(), job.field("Restarts")) == (0, "1"), job.log()
    assert re.search(RESUMED, job.log(), re.S), job.log()
    with mpidsp.open_result(job.folder / output) as result:
        assert len(result) == CASE.n - 1 and result.attributes["ranks"] == ranks
        check_result(CASE, result)
        return {pair.source for pair in result}


def test_a_job_on_two_nodes_survives_a_requeue(submit):
    job = submit("--ntasks=4", SOLVE, "a graph.h5")
    job.wait_until_held(4)
    assert [host for _, host, _ in waiting(job.folder)] == ["host1", "host1", "host2", "host2"]
    warn(job)
    check_finish(job, "a graph.pairs.h5", 4)


def test_each_task_of_an_array_is_requeued_alone(submit):
    options = "--source", "%a", "-o", "from %a.h5"
    array = submit("--array=3,7", "--nodes=2", "--ntasks=2", SOLVE, "a graph.h5", *options)
    eventually(lambda: len(waiting(array.folder)) == 4, array.log)
    assert {host for _, host, _ in waiting(array.folder)} == {"host1", "host2"}
    first, last = array.task(3), array.task(7)
    assert last.id == array.id
    warn(last)
    assert check_finish(last, "from 7.h5", 2) == {7}
    assert (first.field("JobState"), first.field("Restarts")) == ("RUNNING", "0")
    warn(first)
    assert check_finish(first, "from 3.h5", 2) == {3}
    assert not list(array.folder.glob("*.checkpoint"))


@pytest.mark.parametrize("options", [("--source=%a",), ("-o", "%a.h5", "--checkpoint", "saved")])
def test_tasks_that_would_share_a_file_are_refused(submit, options):
    job = submit("--array=1", SOLVE, "a graph.h5", *options)
    assert job.status() == 2 and "every task of the array would write" in job.log()


def test_a_study_in_an_array_finds_its_checkout(hosts, tmp_path):
    study = ROOT / "slurm/scaling.sbatch", "absent.h5", "--ranks=1"
    array = Job(hosts.slurm, tmp_path, "--array=1,2", *study)
    eventually(array.log)
    assert array.task(2).status() == 2 and "absent.h5: no such file" in array.log(), array.log()


@pytest.mark.parametrize("name", ["mpich", "open_mpi"])
def test_mpirun_gets_all_of_a_nodes_cpus(submit, name):
    env = {
        "mpich": {"MPIDSP_LAUNCHER": shlex.join(launcher(1)[:-2])},
        "open_mpi": {
            "MPIDSP_LAUNCHER": "mpirun.openmpi --mca btl self,tcp --mca pml ob1 --bind-to none",
            "MPI4PY_LIBMPI": "libmpi.so.40",
        },
    }[name]
    job = submit("--ntasks=4", "--cpus-per-task=1", SOLVE, "a graph.h5", **env)
    job.wait_until_held(4)
    used = {(host, cpu) for _, host, cpus in waiting(job.folder) for cpu in cpus.split(",")}
    assert len(used) == 4, used


def test_srun_gets_the_cpus_of_each_task(submit):
    job = submit("--ntasks=2", "--cpus-per-task=2", SOLVE, "a graph.h5")
    job.wait_until_held(2)
    assert [len(cpus.split(",")) for *_, cpus in waiting(job.folder)] == [2, 2]


def test_each_task_learns_of_its_own_nodes_tasks_and_cpus(hosts):
    program = (
        "import os; from mpidsp.parallel.binding import launched_here; own = launched_here(); "
        "print(os.environ['SLURM_NODEID'], own.processes, len(own.cpus))"
    )
    options = "--nodes=2", "--ntasks=3", "--mpi=none", "--cpu-bind=threads"
    shown = hosts.slurm.run("srun", *options, sys.executable, "-c", program)
    assert sorted(shown.splitlines()) == ["0 2 2", "0 2 2", "1 1 1"]


def test_a_job_whose_node_falls_silent_resumes_on_the_other(hosts, submit):
    """The last test, since the node stays lost."""
    options = "a graph.h5", "--checkpoint-every=0"
    job = submit("--nodes=1-2", "--ntasks=2", SOLVE, *options)
    job.wait_until_held(2)
    assert [host for _, host, _ in waiting(job.folder)] == ["host1", "host2"]
    hosts.kill("host2", silently=True)
    (job.folder / "go").touch()
    check_finish(job, "a graph.pairs.h5", 2)
    assert job.field("NodeList") == "host1"
