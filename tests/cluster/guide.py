"""Following docs/hpc-guide.md in a shell, at small sizes. Any number may stand for a quoted one."""

import os
import re
import shlex
import subprocess
import sys

from tests.launching import ENVIRONMENT, ROOT, launcher

GUIDE = (ROOT / "docs/hpc-guide.md").read_text()
SMALLER = {"4096": "2048", "1048576": "2048", "--repeats 3": "--repeats 1 --warm-ups 0"}


def steps(with_slurm):
    """The command and quoted output of each step, from the sections that need Slurm or the rest."""
    sections = [text for text in GUIDE.split("\n## ") if ("$ sbatch" in text) == with_slurm]
    text = "\n".join(sections)
    found = re.findall(r"^\$ ([^\n]*)\n(.*?)(?=^\$ |^```)", text, re.M | re.S)
    assert len(found) == text.count("$ ") > 0
    return found


def outline(text):
    """The text without what depends on the graph's size and the machine."""
    return re.sub(r"kernel \w+|\d[\d,.]*( [kMG]B)?", "#", text)


def follow(steps, folder, env=ENVIRONMENT):
    for name in ("docs", "slurm"):
        (folder / name).symlink_to(ROOT / name)
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    mpirun = f'mpirun() {{ command {shlex.join(launcher(1)[:-2])} "$@"; }}'
    for command, quoted in steps:
        for large, small in SMALLER.items():
            command = command.replace(large, small)
        run = subprocess.run(
            ["bash", "-c", f"{mpirun}; {command}"],
            cwd=folder,
            env=os.environ | env | {"PATH": path},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=240,
        )
        assert run.returncode == 0, f"{command}\n{run.stderr}"
        pattern = ".*".join(map(re.escape, re.split("…\n?", outline(quoted))))
        assert re.fullmatch(pattern, outline(run.stdout), re.S), f"{command}\n{run.stdout}"
