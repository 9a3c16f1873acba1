"""`--dry-run`."""

import re

import h5py
import numpy as np
import pytest

from mpidsp.cli import dry_run
from mpidsp.cli.main import main
from mpidsp.formats import write_graph
from mpidsp.graph.generators import generate
from tests.launching import mpidsp


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        assert main(list(map(str, arguments))) == status
        out, err = capsys.readouterr()
        fields = {}
        for line in out.splitlines():
            fields[line[:8].strip()] = fields.get(line[:8].strip(), "") + line[8:]
        return err if status else fields

    return run


def size(text):
    number, unit = re.search(r"([\d,.]+) ([kMGT])B", text).groups()
    return float(number.replace(",", "")) * 1000 ** (1 + "kMGT".index(unit))


@pytest.mark.parametrize(
    ("kind", "n", "options"),
    [
        ("dense", 700, ""),
        ("ladder", 900, "--engine sparse"),
        ("grid", 2500, "--paths compact --source 0,9,99 --engine sparse"),
        ("grid", 2500, "--engine stepping"),
        ("grid", 100, "--all-pairs --disjoint vertex"),
        ("geometric", 900, "-k 3"),
    ],
)
def test_it_foretells_the_run_and_writes_nothing(command, tmp_path, kind, n, options):
    write_graph(generate(kind, n), "g.h5")
    told = command("g.h5", *options.split(), "--dry-run", "--checkpoint", "saved")
    assert [path.name for path in tmp_path.iterdir()] == ["g.h5"]
    assert told["time"].startswith("roughly")
    done = command("g.h5", *options.split())
    assert (told["graph"], told["engine"]) == (done["graph"], done["engine"])
    assert 0.5 < size(told["output"]) / (tmp_path / "g.pairs.h5").stat().st_size < 2


@pytest.mark.parametrize("option", ["--engine=auto", "--engine=stepping", "-k3", "--srlg"])
def test_a_long_list_is_not_read(command, monkeypatch, option):
    """Only the last row is bad, and the list does not say which of its rows are one link."""
    monkeypatch.setattr(dry_run, "_LONG_LIST", 2**17)
    tail, head = np.random.default_rng(0).integers(0, 4096, (2, 2**17), np.int32)
    with h5py.File("g.h5", "w") as file:
        file.attrs.update(directed=False, vertices=4096)
        file["edges/tail"], file["edges/head"] = tail, head
        file["edges/cost"] = np.append(np.ones(2**17 - 1, np.int32), -1)
    told = command("g.h5", option, "--dry-run")
    assert "131,072 edges" in told["graph"] and "counted twice" in told["note"]
    assert "negative" in command("g.h5", option, status=2)


def test_paths_are_measured_for_stepping_too(command):
    with h5py.File("chain.h5", "w") as file:
        file.attrs["directed"] = False
        file["edges/tail"], file["edges/head"] = np.arange(3000), np.arange(1, 3001)
    ours, theirs = (command("chain.h5", "--dry-run", "--engine", e) for e in ("stepping", "sparse"))
    assert size(ours["output"]) == size(theirs["output"]) > 3000**2 / 2 * 4


def test_a_matrix_far_larger_than_this_machine(command):
    n = 400_000  # a file with holes, of which only a few rows are read
    np.lib.format.open_memmap("huge.npy", "w+", np.int16, (n, n))
    few, many = (command("huge.npy", "--dry-run", "--ranks", ranks) for ranks in (4, 4096))
    assert "4096 ranks, grid 64 x 64" in many["engine"]
    assert size(few["memory"]) == pytest.approx(3 * 2 * n * n / 4, rel=0.01)
    assert size(many["memory"]) < size(few["memory"]) / 500


@pytest.mark.parametrize(
    ("options", "note"),
    [("--ranks 31", "of 25 ranks"), ("--ranks 8 --engine cannon", "4 ranks would do as well")],
)
def test_an_awkward_rank_count_is_pointed_out(command, options, note):
    write_graph(generate("grid", 100), "g.h5")
    assert note in command("g.h5", "--dry-run", *options.split())["note"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--ranks 4", "use `mpirun -n 4`"),
        ("--dry-run --ranks 0", "--ranks is 0"),
        ("--dry-run", "absent.h5"),
    ],
)
def test_refusals(command, options, cause):
    message = command("absent.h5", *options.split(), status=2)
    assert cause in message and message.count("\n") == 1


def test_under_a_launcher_it_speaks_once_for_those_ranks(tmp_path):
    (tmp_path / "g.csv").write_text("tail,head,cost\na,b,1\nb,c,2\n")
    run = mpidsp("g.csv", "--dry-run", ranks=2, cwd=tmp_path)
    assert run.returncode == 0 and run.stdout.count("2 ranks, grid 1 x 2") == 1
    assert len(list(tmp_path.iterdir())) == 1
