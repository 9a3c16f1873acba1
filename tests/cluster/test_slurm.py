"""The job scripts, on a real one-node Slurm. With MPIDSP_REQUIRE_SLURM=1, none may be skipped."""

import csv
import ipaddress
import os
import re
import shlex
import shutil
import tempfile
from pathlib import Path

import pytest

import mpidsp
from mpidsp.parallel.threads import allotment
from tests.cluster import guide
from tests.cluster.jobs import (
    CASE,
    PLUGIN,
    SOLVE,
    Job,
    Slurm,
    environment_of,
    eventually,
    held_job,
    workplace,
)
from tests.cluster.scripts import script
from tests.launching import ROOT, launcher, python
from tests.oracle import check_result

pytestmark = pytest.mark.slow


def unavailable(reason):
    (pytest.fail if os.environ.get("MPIDSP_REQUIRE_SLURM") == "1" else pytest.skip)(reason)


@pytest.fixture(scope="module")
def slurm():
    with tempfile.TemporaryDirectory(prefix="slurm ") as name:  # short, for the socket's sake
        folder = Path(name)
        started = script("local_slurm", "start", folder, "--cpus", 16)
        if started.returncode:
            unavailable(started.stderr.strip())
        daemons = [path.read_text().split()[0] for path in folder.glob("*.process")]
        slurm = Slurm(folder)
        try:
            if not slurm.run("srun", f"--mpi={PLUGIN}", "echo", "works", check=False):
                unavailable(f"`srun --mpi={PLUGIN}`, which this MPI library needs, does not work")
            yield slurm
        finally:
            slurm.patch.undo()
            stopped = script("local_slurm", "stop", folder)
    assert stopped.returncode == 0 and len(daemons) == 3
    assert not any(map(environment_of, daemons))


@pytest.fixture(scope="module")
def short_of_time(slurm, tmp_path_factory):
    """Slurm looks at time limits every 30 s, so other tests run while this job waits for that."""
    job = held_job(slurm, tmp_path_factory.mktemp("limit"))
    sockets = slurm.run("ss", "-Hltnp") if shutil.which("ss") else None
    ours = {pid for pid in os.listdir("/proc") if str(slurm.folder) in environment_of(pid)}
    slurm.run("scontrol", "update", f"JobId={job.id}", "TimeLimit=5")
    return job, sockets, ours


def test_slurm_listens_on_loopback_only(short_of_time):
    _, sockets, ours = short_of_time
    if sockets is None:
        unavailable("ss is not installed: install iproute2")
    listening = [
        (program, line.split()[3].rpartition(":")[0].strip("[]"))
        for line in sockets.splitlines()
        for program, pid in re.findall(r'"(slurm\w+|srun)",pid=(\d+)', line)
        if pid in ours
    ]
    assert {"slurmctld", "slurmd", "srun"} <= {program for program, _ in listening}
    assert [each for each in listening if not ipaddress.ip_address(each[1]).is_loopback] == []


def test_a_wrong_srun_plugin_is_refused_with_the_fix(slurm, tmp_path):
    folder = workplace(tmp_path)
    job = Job(slurm, folder, "--ntasks=2", SOLVE, "a graph.h5", MPIDSP_LAUNCHER="srun --mpi=none")
    assert job.status() != 0 and job.field("Restarts") == "0"
    if PLUGIN == "pmi2":  # Open MPI 4 aborts by itself, with its own advice
        assert job.log().count("`srun --mpi=pmi2`") == 1, job.log()
    assert {path.name for path in folder.iterdir()} == {"a graph.h5", f"mpidsp-{job.id}.log"}


def test_modules_and_the_launcher_come_from_the_environment(slurm, tmp_path):
    folder = workplace(tmp_path)
    module = {"BASH_FUNC_module%%": '() { echo "module: $*"; }', "MPIDSP_MODULES": "gcc mpi/4"}
    mpirun = shlex.join(launcher(1)[:-2])
    arguments = "--ntasks=2", SOLVE, "a graph.h5", "-o", "the result.h5"
    job = Job(slurm, folder, *arguments, MPIDSP_LAUNCHER=mpirun, **module)
    assert job.status() == 0, job.log()
    assert "module: load gcc mpi/4" in job.log()
    with mpidsp.open_result(folder / "the result.h5") as result:
        assert result.attributes["ranks"] == 2


def test_a_job_out_of_requeues_keeps_its_checkpoint(slurm, tmp_path):
    mpirun = shlex.join(launcher(1)[:-2])
    options = "--checkpoint", "saved here"
    job = held_job(slurm, tmp_path, *options, MPIDSP_REQUEUES="0", MPIDSP_LAUNCHER=mpirun)
    slurm.run("scancel", "--batch", "--signal=USR1", job.id)
    assert job.status() == 75 and "not requeued" in job.log(), job.log()
    assert (job.folder / "saved here/checkpoint.json").exists()


def test_a_warning_before_the_launch_still_requeues(slurm, tmp_path):
    module = {"BASH_FUNC_module%%": "() { kill -USR1 $$; }", "MPIDSP_MODULES": "slow"}
    job = Job(slurm, workplace(tmp_path), "--ntasks=2", SOLVE, "a graph.h5", **module)
    eventually(lambda: job.has_ended() or job.field("Restarts") != "0", job.log)
    assert job.field("Restarts") != "0", job.log()
    slurm.run("scancel", job.id)


def test_mpirun_leaves_a_rank_a_thread_for_each_of_its_cpus(slurm, tmp_path):
    folder, mpirun = workplace(tmp_path), shlex.join(launcher(1)[:-2])
    options = "--ntasks=1", "--cpus-per-task=2", SOLVE, "a graph.h5"
    job = Job(slurm, folder, *options, MPIDSP_LAUNCHER=mpirun, OMP_NUM_THREADS="")
    assert job.status() == 0, job.log()
    own = allotment("")
    with mpidsp.open_result(folder / "a graph.pairs.h5") as result:
        assert result.attributes["threads"] == max(1, int(min(2, len(own.cpus), own.quota)))


def test_a_study_runs_through_slurm_without_a_checkout(slurm, tmp_path):
    folder = workplace(tmp_path)
    shutil.copytree(ROOT / "mpidsp", tmp_path / "site/mpidsp")
    without_plot = "import sys; sys.modules['matplotlib'] = None"
    (tmp_path / "site/sitecustomize.py").write_text(without_plot)
    many = min(len(os.sched_getaffinity(0)) + 1, 5)  # the node declares 16, whatever it has
    run = python(
        *("-m", "mpidsp", "study", "a graph.h5", "--ranks=1", f"--threads={many}", "-o", "a study"),
        *("--repeats=1", "--warm-ups=0", "--no-serial", "--slurm=--partition main --time=9"),
        *("--figure=svg", "--", "--disjoint", "vertex"),
        env=slurm.env | {"PYTHONPATH": str(tmp_path / "site")},
        cwd=folder,
    )
    assert run.returncode == 0, run.stderr
    jobs = ",".join(re.findall(r"Submitted batch job (\d+)", run.stdout))
    eventually(lambda: not slurm.run("squeue", "-h", "-j", jobs))
    study = folder / "a study"
    logs = "".join(path.read_text() for path in study.glob("*.log"))
    ended = slurm.run("squeue", "-htall", "-Si", "-j", jobs, "-o%T %C %o").splitlines()
    job = tmp_path / "site/mpidsp/study/job.sbatch"
    for line, cpus in zip(ended, (1, many), strict=True):
        assert line.startswith(f"COMPLETED {cpus} {job} ") and "--figure=svg" in line, logs
    rows = list(csv.DictReader((study / "scaling.csv").read_text().splitlines()))
    assert [int(row["threads"]) for row in rows] == [1, many] and float(rows[0]["speed_up"]) == 1
    assert many == 5 or (rows[1]["oversubscribed"], rows[1]["speed_up"]) == ("1", "")
    assert re.search("--disjoint vertex.*Launcher: srun", (study / "scaling.md").read_text(), re.S)
    assert "pip install matplotlib" in logs


def test_the_checkouts_job_runs_a_study(slurm, tmp_path):
    job = Job(slurm, tmp_path, ROOT / "slurm/scaling.sbatch", "absent.h5", "--ranks=1")
    assert job.status() == 2 and "error: absent.h5: no such file" in job.log()


def test_the_hpc_guides_jobs(slurm, tmp_path):
    generate = guide.steps(with_slurm=False)[0]
    guide.follow([generate, *guide.steps(with_slurm=True)], tmp_path, slurm.env)
    rows = csv.DictReader((tmp_path / "cluster-study/scaling.csv").read_text().splitlines())
    assert [int(row["ranks"]) for row in rows] == [1, 2, 4]
    assert (tmp_path / "cluster-study/scaling.png").exists()


def test_a_job_near_its_time_limit_saves_requeues_and_finishes(short_of_time):
    job, *_ = short_of_time
    eventually(job.hurry, job.log)
    assert job.status() == 0 and int(job.field("Restarts")) > 0, job.log()
    story = "start 1.*stopped on request.*requeueing.*start 2.*resumed from"
    assert re.search(story, job.log(), re.S), job.log()
    assert not list(job.folder.glob("*.checkpoint"))
    with mpidsp.open_result(job.folder / "a graph.pairs.h5") as result:
        assert len(result) == CASE.n - 1 and result.attributes["ranks"] == 2
        check_result(CASE, result)


def test_without_slurm_the_script_says_what_to_install(tmp_path):
    run = script("local_slurm", "start", tmp_path / "slurm", env={"PATH": str(tmp_path)})
    assert run.returncode == 1 and "install slurmctld slurmd slurm-client munge" in run.stderr
    assert not (tmp_path / "slurm").exists()
