"""What the study and the solve job hand to srun, for which a script stands in."""

import os
import subprocess

import pytest

from mpidsp.study import launching
from tests.cluster.jobs import SOLVE

CASES = pytest.mark.parametrize(
    ("given", "left"),
    [
        ("cpu=2", "unset"),
        ("cpu:2", "unset"),
        ("cpu=2,gres/gpu:a100=1", "gres/gpu:a100=1"),
        ("gres/gpu:1,cpu:2,license/cpu:3", "gres/gpu:1,license/cpu:3"),
        ("gres/gpu=1", "gres/gpu=1"),
    ],
)


@pytest.fixture
def job(tmp_path, monkeypatch):
    """The variables of a job with 4 CPUs for each task."""
    srun = tmp_path / "srun"
    shown = "$SLURM_CPUS_PER_TASK $SRUN_CPUS_PER_TASK ${SLURM_TRES_PER_TASK-unset}"
    srun.write_text(f'#!/bin/sh\necho "{shown}"\n')
    srun.chmod(0o755)
    for name in [name for name in os.environ if name.startswith(("SLURM_", "SRUN_", "MPIDSP_"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("MPIDSP_LAUNCHER", str(srun))
    monkeypatch.setenv("SLURM_JOB_ID", "1")
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "4")
    monkeypatch.chdir(tmp_path)


@CASES
@pytest.mark.parametrize(("threads", "cpus"), [(8, "8"), (1, "4")])
def test_a_study_gives_srun_one_count_of_cpus(job, given, left, threads, cpus, monkeypatch):
    monkeypatch.setenv("SLURM_TRES_PER_TASK", given)
    assert launching.python(1, threads=threads).split() == [cpus, cpus, left]


@CASES
def test_the_solve_job_gives_srun_one_count_of_cpus(job, given, left, monkeypatch):
    monkeypatch.setenv("SLURM_TRES_PER_TASK", given)
    run = subprocess.run(["bash", SOLVE, "g.h5"], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["4", "4", left]
