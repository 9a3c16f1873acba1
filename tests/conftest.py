"""Settings for all tests.

Tests marked `mpi` need a launcher. A plain `pytest` leaves them to tests/test_ranks.py, which runs
them on several rank counts, so none is ever skipped.

Tests marked `testbed` make hosts of their own, as root. They are skipped unless MPIDSP_TESTBEDS=1,
and then a missing tool fails them. Those marked `slow` run only then too.
"""

import os
import time
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings

from mpidsp.parallel.launch import launched
from tests.launching import ENVIRONMENT

for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MPIR_CVAR_CH4_NETMOD", "FI_PROVIDER"):
    os.environ.setdefault(name, ENVIRONMENT[name])

# All ranks must draw the same examples, and shrinking would take each its own way.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.explicit, Phase.generate] if launched()[0] > 1 else list(Phase),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if not config.getoption("--with-mpi"):
        elsewhere = [item for item in items if item.get_closest_marker("mpi")]
        config.hook.pytest_deselected(items=elsewhere)
        items[:] = [item for item in items if item not in elsewhere]
    if os.environ.get("MPIDSP_TESTBEDS") != "1":
        reasons = {"testbed": "makes hosts of its own, as root", "slow": "takes long"}
        for item in items:
            for reason in (why for name, why in reasons.items() if item.get_closest_marker(name)):
                item.add_marker(pytest.mark.skip(reason=f"{reason}: set MPIDSP_TESTBEDS=1"))


def pytest_runtest_setup():
    """A killed rank leaves the region of libfabric's `shm` provider, named by its process id.

    MPI_Init crashes in a later job that gets that id, so the regions of dead processes are removed.
    """
    for region in Path("/dev/shm").glob(f"[0-9]*:{os.getuid()}:[0-9]*"):
        with suppress(OSError):
            is_dead = not Path("/proc", region.name.partition(":")[0]).exists()
            if is_dead and region.stat().st_mtime < time.time() - 60:
                region.unlink()
