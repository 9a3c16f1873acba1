"""The benchmark's quick mode: its structure and its agreement, never its times."""

import importlib
import json
import os
import sys

import numpy as np
import pytest

from tests.launching import ROOT, python

SCRIPT = ROOT / "scripts" / "benchmark.py"
MAY_BE_ABSENT = ("LEMON", "tropical-gemm", "compiler")

# A ring with a chord. Vertex 1 is a zone, which would otherwise be a short cut, and 6001 a spur.
LINKS = [(6000, 2, 1.5), (2, 3, 2.25), (3, 4, 0), (4, 6000, 4), (2, 4, 7), (3, 6001, 1)]
LINKS += [(6000, 1, 0.1), (1, 3, 0.1)]


def benchmark(tmp_path, *arguments, **more):
    record = tmp_path / "record.json"
    done = python(SCRIPT, "--quick", "--json", record, *arguments, **more)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout, json.loads(record.read_text())["rows"]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.setattr(os, "environ", os.environ.copy())
    monkeypatch.setattr(sys, "path", [str(SCRIPT.parent), *sys.path])
    return importlib.import_module("benchmark")


@pytest.mark.slow
def test_rows_are_measured_and_agree(tmp_path):
    roads = tmp_path / "roads_net.tntp"
    arcs = [f"{u} {v} {c} ;" for a, b, c in LINKS for u, v in ((a, b), (b, a))]
    heading = ["<NUMBER OF NODES> 6001", "<FIRST THRU NODE> 2", "<END OF METADATA>"]
    roads.write_text("\n".join([*heading, "~ init_node term_node length ;", *arcs, ""]))
    kdl = tmp_path / "star.csv"  # the two cheapest ways from 408 to 1 share a group
    links = ["408,1,1,7", "408,2,1,7", "2,1,1,", "408,3,2,", "3,1,2,", "3,2,5,"]
    kdl.write_text("\n".join(["source,target,cost,srlgs,Delay", *(f"{row},1" for row in links)]))
    names = ["product", "tropical-gemm", "scipy", "complete", "philadelphia", "world", "risks"]
    names.append("limits")
    out, rows = benchmark(
        tmp_path, "--only", ",".join(names), "--philadelphia", roads, "--kdl", kdl
    )

    assert list(rows) == names
    table = [line for line in out.splitlines() if line.startswith("|")]
    assert len(table) == 2 + sum(len(row["lines"]) for row in rows.values())
    assert len({line.count("|") for line in table}) == 1
    for row in rows.values():
        first = row["lines"][0]
        if first["note"].startswith("not run"):
            assert any(name in first["note"] for name in MAY_BE_ABSENT)
        else:
            assert row["compared"] > 0
            assert first["ours"]["values"]
            assert bool(first["theirs"]) == bool(first["against"])
            assert (first["met"] is None) == (first["target"] is None)


def test_rows_say_what_they_lack(tmp_path):
    (tmp_path / "tropical_gemm.py").write_text("raise ImportError")
    env = {"CXX": "false", "PYTHONPATH": str(tmp_path)}  # a compiler that finds no header
    _, rows = benchmark(tmp_path, "--only", "tropical-gemm,grid,philadelphia", env=env)
    reasons = ["tropical-gemm is not", "LEMON is not", "TransportationNetworks"]
    for row, reason in zip(rows.values(), reasons, strict=True):
        (line,) = row["lines"]
        assert line["note"].startswith("not run") and reason in line["note"]
        assert line["met"] is None


def test_one_wrong_distance_fails_the_run(script, monkeypatch, capsys):
    internals = importlib.import_module("benchmarks.internals")
    right = internals.apsp

    def wrong(costs):
        distances = right(costs)()
        distances[-1, 0] += 1
        return lambda: distances

    monkeypatch.setattr(internals, "apsp", wrong)
    assert script.main(["--quick", "--only", "scipy"]) == 1
    assert "1 of 9,216 answers disagree" in capsys.readouterr().out


def test_a_sample_is_scaled_to_all_sinks_and_checked(script, tmp_path):
    from benchmarks.bench import Bench, Failure
    from benchmarks.peers.network import Network
    from benchmarks.peers.sampling import Sampled, Solved

    sinks = np.arange(1, 11)
    network = Network(11, 0 * sinks, sinks, sinks, 1, 0, sinks)
    peer = Sampled("a peer", network, lambda some: Solved(3.0, 2.0 * len(some), some), 5)
    assert [peer(), peer()] == [23.0, 23.0]
    bench = Bench(tmp_path, "row", 1, True, None)
    peer.check(bench, sinks)
    assert bench.compared == 10
    with pytest.raises(Failure, match="1 of 10"):
        peer.check(bench, np.where(sinks == 7, np.inf, sinks))


def test_an_unknown_row_is_refused(script, capsys):
    with pytest.raises(SystemExit, match="2"):
        script.main(["--only", "fastest"])
    assert "unknown row 'fastest'" in capsys.readouterr().err


def test_a_job_fails_on_threads_that_it_did_not_ask_for(script, tmp_path):
    from benchmarks import inputs
    from benchmarks.bench import Bench, Failure
    from benchmarks.processes import Job

    bench = Bench(tmp_path, "", 1, True, None)
    with pytest.raises(Failure, match="2 threads instead of 1"):
        Job(bench, inputs.tiny(bench).path, "--threads", 2)()
