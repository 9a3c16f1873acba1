"""The command does not wait for an integer program that it has abandoned."""

import pytest

from tests import launching

ENDLESS_PROGRAM = """
import os, signal, sys, threading
from mpidsp.__main__ import main
from mpidsp.engines.risks import search
from mpidsp.parallel import highs

def milp(*arguments, **options):
    os.kill(os.getpid(), number)
    threading.Event().wait()

number = getattr(signal, sys.argv.pop())
signal.signal(signal.SIGINT, signal.default_int_handler)
search._ARC_SCANS = search._SCANS_PER_ARC = 0
highs.milp = milp
main()
"""


@pytest.mark.parametrize(
    ("name", "ranks", "status"), [("SIGINT", None, 130), ("SIGUSR1", None, 75), ("SIGUSR1", 2, 75)]
)
def test_a_signal_ends_the_command(name, ranks, status, tmp_path):
    (tmp_path / "g.csv").write_text("from,to,cost,srlg\na,b,1,duct\na,b,2,duct\na,b,3,\n")
    arguments = "g.csv", "--undirected", "--srlg", "--checkpoint", "saved", name
    run = launching.python("-c", ENDLESS_PROGRAM, *arguments, ranks=ranks, cwd=tmp_path, timeout=60)
    assert run.returncode == status, run.stderr
