"""Stands in for `python -m mpidsp`. On a job's first start, the solve waits halfway for USR1."""

import os
import runpy
import sys
import time
from pathlib import Path

from mpidsp.job import signals
from mpidsp.job.checkpoint import Checkpoint

tick = Checkpoint.tick


def held_tick(self, activity, fraction):
    if fraction >= 0.5 and "SLURM_RESTART_COUNT" not in os.environ:
        Path(f"waiting-{self.team.rank}").touch()
        while not signals.stop_requested():
            time.sleep(0.05)
    tick(self, activity, fraction)


Checkpoint.tick = held_tick
del sys.argv[1:3]  # -m mpidsp
runpy.run_module("mpidsp", run_name="__main__")
