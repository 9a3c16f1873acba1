"""The scaling study on this machine, and the report's arithmetic on records with known times."""

import csv
import json
import os
import shlex

import pytest

from mpidsp.formats import write_graph
from mpidsp.graph.generators import generate
from tests.cluster.scripts import script, table_rows


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a study")
    write_graph(generate("dense", 100), folder / "g.h5")
    options = "--ranks=1,2", "--engines=frontier", "--repeats=1", "--warm-ups=1"
    run = script("scaling_study", "g.h5", *options, cwd=folder)
    assert run.returncode == 0 and "agree" in run.stdout, run.stderr
    return folder / "scaling"


def invent(study, folder, ranks, times, oversubscribed=False, engine="summa", **changes):
    """A record in which the last rank takes `times`, a quarter of it waiting, and others half."""
    record = json.loads((study / "frontier-1.run.json").read_text())
    runs = []
    for time in times:
        seconds = [[time / 2]] * (ranks - 1) + [[time]]
        zeros = {name: [[0]] * ranks for name in ("io", "messages")}
        tables = {"seconds": seconds, "communication": [[time / 4]] * ranks, "phase": ["apsp"]}
        sent = {"bytes_sent": [[1000 * rank] for rank in range(ranks)]}
        runs.append(record["runs"][0] | zeros | tables | sent | changes)
    record |= {"engine": engine, "ranks": ranks, "runs": runs}
    record["placement"]["oversubscribed"] = oversubscribed
    (folder / f"{engine}-{ranks}.run.json").write_text(json.dumps(record))


def test_a_study_keeps_its_timed_runs_and_the_serial_reference(study):
    records = {path.name: json.loads(path.read_text()) for path in study.iterdir()}
    assert set(records) == {f"{n}.run.json" for n in ("frontier-1", "frontier-2", "sparse-serial")}
    (run,) = records["frontier-2.run.json"]["runs"]
    assert len(run["seconds"]) == 2 and sum(run["bytes_sent"][1]) > 0


def test_the_report(study, tmp_path):
    invent(study, tmp_path, 1, [8, 7, 30])
    invent(study, tmp_path, 2, [5, 4, 8])
    invent(study, tmp_path, 4, [1, 1, 1], oversubscribed=True)
    invent(study, tmp_path, 1, [3], engine="sparse")
    invent(study, tmp_path, 2, [6], engine="cannon")
    invent(study, tmp_path, 4, [4], engine="cannon")
    run = script("scaling_report", tmp_path)
    assert run.returncode == 0, run.stderr

    lines = csv.DictReader((tmp_path / "scaling.csv").read_text().splitlines())
    rows = {(row["engine"], int(row["ranks"])): row for row in lines}
    expected = {"seconds": 5, "speed_up": 1.6, "speed_up_least": 1, "speed_up_most": 2}
    expected |= {"efficiency": 0.8, "imbalance": 1.5, "bytes_sent": 1000}
    expected |= {"apsp_compute": 2.5, "apsp_communication": 1.25, "apsp_io": 0}
    assert {name: float(rows["summa", 2][name]) for name in expected} == expected
    assert rows["summa", 4]["speed_up"] == rows["summa", 4]["efficiency"] == ""
    assert float(rows["cannon", 4]["speed_up"]) == 3

    assert table_rows(run.stdout)[-1][:5] == ["summa", "4*", "1 (1–1)", "", ""]
    assert "Best serial method: sparse, 3 s" in run.stdout and "summa on 1 rank, 8 s" in run.stdout
    assert "cannon on 2 ranks, 6 s, counted as a speed-up of 2" in run.stdout
    assert (tmp_path / "scaling.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("change", "status", "cause"),
    [
        ("costs", 1, "the costs of summa on 2 ranks differ from those of summa on 1 rank"),
        ("paths", 1, "the paths of summa on 2 ranks differ"),
        ("fingerprint", 2, "a study of another graph"),
    ],
)
def test_answers_that_disagree_get_no_report(study, tmp_path, change, status, cause):
    invent(study, tmp_path, 1, [2])
    invent(study, tmp_path, 2, [1], **{change: "other"})
    run = script("scaling_report", tmp_path)
    assert run.returncode == status and cause in run.stderr
    assert not (tmp_path / "scaling.csv").exists()


def test_a_study_notices_an_answer_that_differs(study, tmp_path):
    """This launcher swaps the question for another, in the same graph."""
    launcher = tmp_path / "my launcher"
    launcher.write_text('#!/bin/sh\nshift 2\n[ "$2" = -m ] && exec "$@" --source 7\nexec "$@"\n')
    launcher.chmod(0o755)
    invent(study, tmp_path, 2, [1])
    options = "--ranks=1", "--repeats=1", "--warm-ups=0", "-o", tmp_path
    env = {"MPIDSP_LAUNCHER": shlex.quote(str(launcher))}
    run = script("scaling_study", study.parent / "g.h5", *options, env=env)
    assert run.returncode == 1 and "costs of summa on 2 ranks differ" in run.stderr


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_cores_are_those_that_the_ranks_may_use():
    def confine():
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

    env = {"OMPI_MCA_hwloc_base_binding_policy": "none"}
    run = script("scaling/placement", ranks=2, preexec_fn=confine, env=env)
    placement = json.loads(run.stdout)
    assert (placement["nodes"], placement["cores"], placement["oversubscribed"]) == (1, 1, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("scaling_study g.h5 --ranks 1,x", "'x' is not a whole number"),
        ("scaling_study g.h5 --ranks 1 -- --engine sparse", "--engine cannot be among"),
        ("scaling_report .", "cut.run.json: this is not a record"),
    ],
)
def test_bad_input(tmp_path, arguments, cause):
    (tmp_path / "cut.run.json").write_text('{"format": ')
    run = script(*arguments.split(), cwd=tmp_path)
    assert run.returncode == 2 and cause in run.stderr and "Traceback" not in run.stderr
