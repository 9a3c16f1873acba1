"""The HPC guide's commands run, and print what it quotes. test_slurm.py runs those for Slurm."""

from tests.cluster.guide import follow, steps


def test_the_steps_on_one_machine(tmp_path):
    follow(steps(with_slurm=False), tmp_path)
    assert (tmp_path / "study/scaling.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "study/scaling.pdf").read_bytes().startswith(b"%PDF")
