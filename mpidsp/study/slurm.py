"""Submits a study to Slurm, as one job for each number of ranks and threads."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

from ..errors import InputError, RunError
from .launching import shell_words

JOB = Path(__file__).with_name("job.sbatch")


def submit(folder: Path, ranks: int, threads: int, options: str, arguments: list[str]) -> str:
    """Returns what sbatch said. `options` are sbatch's, and `arguments` the study's.

    The jobs of a study share a name and run one at a time, so none disturbs another.
    """
    if shutil.which("sbatch") is None:
        raise InputError("--slurm needs sbatch, which is not on the path")
    folder = folder.resolve()
    name = f"mpidsp-scaling-{zlib.crc32(os.fsencode(folder)):08x}"
    log = f"{str(folder).replace('%', '%%')}/slurm-%j.log"
    size = [f"--ntasks={ranks}"]
    if threads > 1:
        size.append(f"--cpus-per-task={threads}")
    job = [
        *("sbatch", f"--job-name={name}", "--dependency=singleton", f"--output={log}"),
        *shell_words(options, "--slurm"),
        *size,
        *(str(JOB), *arguments),
    ]
    environment = {"MPIDSP_PYTHON": sys.executable} | dict(os.environ)
    run = subprocess.run(job, env=environment, stdout=subprocess.PIPE, errors="replace")
    if run.returncode:
        raise RunError(
            f"sbatch ended with status {run.returncode} for {ranks} ranks; logs: {folder}"
        )
    return run.stdout.rstrip()
