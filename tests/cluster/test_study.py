"""The scaling study on this machine, and the report's arithmetic on records with known times."""

import csv
import json
import os
import shlex
import shutil
from xml.etree import ElementTree

import pytest

from mpidsp.cli.main import main
from mpidsp.formats import write_graph
from mpidsp.graph.generators import generate
from mpidsp.study import launching, placement, report
from mpidsp.study.problems import Problems, Weak, draw_sources
from tests.cluster.scripts import script, table_rows
from tests.launching import ENVIRONMENT, ROOT, python

STORED = ROOT / "tests/stored"
ONCE = "--repeats=1", "--warm-ups=0", "--no-serial"


@pytest.fixture
def study(tmp_path, monkeypatch, capsys):
    """The command, beside g.h5. It draws no figure, since that takes seconds."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(report, "find_spec", lambda name: None)
    write_graph(generate("dense", 60), "g.h5")
    for name, value in ENVIRONMENT.items():
        monkeypatch.setenv(name, value)

    def run(*arguments, status=0):
        ended, (out, err) = main(["study", *map(str, arguments)]), capsys.readouterr()
        assert ended == status, err
        return err if status else out

    return run


def read_rows(folder):
    rows = csv.DictReader((folder / "scaling.csv").read_text().splitlines())
    return {(row["engine"], int(row["ranks"]), int(row["threads"])): row for row in rows}


def read_records(folder):
    return {p.name.split(".")[0]: json.loads(p.read_text()) for p in folder.glob("*.run.json")}


def imported(log):
    """The modules that PYTHONVERBOSE lists."""
    return {line.split("'")[1] for line in log.split("\n") if line.startswith("import '")}


def own_launcher(monkeypatch, folder, ending=""):
    """It adds `ending` to a solve, and notes the command in `launched` and its imports in `log`."""
    stored = read_records(STORED / "study-1")["summa-1"]["placement"]
    monkeypatch.setattr(placement, "ask", lambda *_: stored)
    launcher = folder / "my launcher"
    launcher.write_text(
        f'#!/bin/sh\nshift 2\necho "$@" >>launched\nPYTHONVERBOSE=1 exec "$@" {ending} 2>log\n'
    )
    launcher.chmod(0o755)
    monkeypatch.setenv("MPIDSP_LAUNCHER", shlex.quote(str(launcher)))


def invent(folder, ranks, times, oversubscribed=False, engine="summa", run=(), **fields):
    """A record in which the last rank takes `times`, a quarter of it waiting, and others half."""
    record = json.loads((STORED / "study-1/summa-1.run.json").read_text())
    runs = []
    for time in times:
        seconds = [[time / 2]] * (ranks - 1) + [[time]]
        zeros = {name: [[0]] * ranks for name in ("io", "messages")}
        tables = {"seconds": seconds, "communication": [[time / 4]] * ranks, "phase": ["apsp"]}
        sent = {"bytes_sent": [[1000 * rank] for rank in range(ranks)]}
        runs.append(record["runs"][0] | zeros | tables | sent | dict(run))
    record |= {"engine": engine, "ranks": ranks, "runs": runs} | fields
    record["placement"]["oversubscribed"] = oversubscribed
    (folder / f"{engine}-{ranks}x{fields.get('threads', 1)}.run.json").write_text(
        json.dumps(record)
    )


def test_the_released_script_keeps_its_timed_runs_and_the_serial_reference(study, tmp_path):
    options = "--ranks=1,2", "--engines=frontier", "--repeats=1", "--warm-ups=0"
    run = script("scaling_study", "g.h5", *options, env={"PYTHONVERBOSE": "1"})
    assert run.returncode == 0 and "agree" in run.stdout, run.stderr
    assert imported(run.stderr) & {"mpidsp.study", "mpi4py.MPI"} == {"mpidsp.study"}
    records = read_records(tmp_path / "scaling")
    assert set(records) == {"frontier-1", "frontier-2", "sparse-serial", "stepping-serial"}
    assert len(os.listdir("scaling")) == 4
    (run,) = records["frontier-2"]["runs"]
    assert len(run["seconds"]) == 2 and sum(run["bytes_sent"][1]) > 0


def test_a_study_with_threads_gets_a_baseline_with_one(study, tmp_path, monkeypatch):
    own_launcher(monkeypatch, tmp_path)
    study("--weak=memory", "--vertices=20", "--ranks=1", "--threads=4", *ONCE)
    records = read_records(tmp_path / "scaling")
    sizes = {name: record["runs"][0]["vertices"] for name, record in records.items()}
    assert sizes == {"summa-1": 20, "summa-1x4": 40}
    assert records["summa-1"]["weak"] == ["memory", "vertices", 20]  # as released
    solves = (tmp_path / "launched").read_text().splitlines()
    assert [line.split("--threads ")[1][0] for line in solves] == ["1", "4"]
    solving = imported((tmp_path / "log").read_text())
    assert solving & {"mpidsp.study", "mpi4py.MPI"} == {"mpi4py.MPI"}


def test_weak_scaling_on_sparse_graphs_tries_no_matrix(study, tmp_path):
    options = "--weak=work", "--vertices=8192", "--ranks=1,2", "--repeats=1", "--warm-ups=0"
    said = study(*options, "--kind=grid")
    assert "random grid graphs" in said and "work is n for stepping" in said
    records = read_records(tmp_path / "scaling")
    sizes = {name: record["runs"][0]["vertices"] for name, record in records.items()}
    assert sizes == {"stepping-1": 8192, "stepping-2": 16384, "sparse-serial": 8192}
    assert "in another way" in study(*options, "--kind=ladder", status=2)
    assert "add --weak" in study("g.h5", "--ranks=1", "--kind=grid", status=2)


def test_more_cores_get_more_sources(study, tmp_path, monkeypatch):
    own_launcher(monkeypatch, tmp_path)
    (tmp_path / "g.csv").write_text("a;b\nb;c, d\nc, d;e\ne;a\n")
    options = "g.csv", "--weak=work", "--sources=2", "--repeats=1", "--warm-ups=1", "--no-serial"
    reading = "--", "--no-header", "--delimiter=;"
    assert "sparse on 1 rank, 2 sources" in study(*options, "--ranks=1", *reading)
    assert (tmp_path / "launched").read_text().count("--source=") == 2 * 2
    assert len(read_records(tmp_path / "scaling")["sparse-1"]["runs"]) == 1
    assert "needs 6 sources, but there are 4" in study(*options, "--ranks=3", *reading, status=2)

    sources = draw_sources("g.csv", {"header": False, "delimiter": ";"}, 4)
    flags = Problems("g.csv", Weak("work", "sources", 2), sources).arguments(4, tmp_path)[1:]
    assert sorted(flags) == [f"--source={name}" for name in ("a", "b", "c, d", "e")]


@pytest.mark.parametrize(
    ("weak", "engine", "size"),
    [
        (("work", "vertices", 100), "summa", 400),
        (("work", "vertices", 100), "frontier", 800),
        (("memory", "vertices", 100), "summa", 800),
        (("work", "sources", 100), "sparse", 6400),
        (("work", "vertices", 100), "stepping", 800),
        (("work", "vertices", 100, "grid"), "summa", 400),
        (("work", "vertices", 100, "grid"), "stepping", 6400),
        (("memory", "vertices", 100, "kronecker"), "stepping", 6400),
    ],
)
def test_the_problem_of_64_cores(weak, engine, size):
    assert Weak(*weak).size(engine, 64) == size


def test_the_report(study, tmp_path):
    invent(tmp_path, 1, [8, 7, 30])
    invent(tmp_path, 2, [5, 4, 8])
    invent(tmp_path, 4, [1, 1, 1], oversubscribed=True)
    invent(tmp_path, 1, [3], engine="sparse")
    invent(tmp_path, 2, [6], engine="cannon")
    invent(tmp_path, 4, [4], engine="cannon")
    said = study("--report-only", tmp_path)

    rows = read_rows(tmp_path)
    expected = {"seconds": 5, "speed_up": 1.6, "speed_up_least": 1, "speed_up_most": 2}
    expected |= {"efficiency": 0.8, "imbalance": 1.5, "bytes_sent": 1000}
    expected |= {"apsp_compute": 2.5, "apsp_communication": 1.25, "apsp_io": 0}
    assert {name: float(rows["summa", 2, 1][name]) for name in expected} == expected
    assert rows["summa", 4, 1]["speed_up"] == rows["summa", 4, 1]["efficiency"] == ""
    assert float(rows["cannon", 4, 1]["speed_up"]) == 3

    assert table_rows(said)[-1][:5] == ["summa", "4*", "1 (1–1)", "", ""]
    assert "Best serial method: sparse, 3 s" in said and "summa on 1 rank, 8 s" in said
    assert "cannon on 2 ranks, 6 s, counted as a speed-up of 2" in said


def test_efficiency_is_by_cores_against_one_thread(study, tmp_path):
    invent(tmp_path, 1, [2], threads=8)
    invent(tmp_path, 2, [6])
    invent(tmp_path, 1, [20], engine="sparse")
    said = study("--report-only", tmp_path)
    row = read_rows(tmp_path)["summa", 1, 8]
    assert (float(row["speed_up"]), float(row["efficiency"])) == (6, 0.75)
    assert "Best serial method: sparse, 20 s" in said


def test_weak_efficiency_counts_the_work_and_figures_keep_their_text(study, tmp_path):
    """Four cores hold twice the vertices, which is twice the work for each."""
    weak = "memory", "vertices", 100
    other = dict.fromkeys(("fingerprint", "costs", "paths"), "other")
    invent(tmp_path, 1, [3], weak=weak, size=100, options=["--cost=$x_$<"])
    invent(tmp_path, 2, [8], threads=2, weak=weak, size=200, options=["--cost=$x_$<"], run=other)
    for kind in ("svg", "pdf"):
        (tmp_path / f"scaling.{kind}").write_text("of an earlier report")
    run = script("scaling_report", tmp_path)
    assert run.returncode == 0, run.stderr
    assert (tmp_path / "scaling.png").read_bytes().startswith(b"\x89PNG")
    row = read_rows(tmp_path)["summa", 2, 2]
    assert (row["vertices"], float(row["efficiency"]), float(row["speed_up"])) == ("200", 0.75, 3)
    text = "".join(ElementTree.parse(tmp_path / "scaling.svg").getroot().itertext())
    assert "summa, 2 threads a rank" in text and "--cost=$x_$<" in text
    assert b"/FontFile2" in (tmp_path / "scaling.pdf").read_bytes()  # a TrueType font

    assert "in another way" in study("g.h5", "--ranks=1", "-o", tmp_path, status=2)


@pytest.mark.parametrize(
    ("name", "cells"), [("study-1", ["summa", "2"]), ("study-2", ["summa", "1", "2", "2", "630"])]
)
def test_stored_studies_give_their_report(study, tmp_path, name, cells):
    said = study("--report-only", shutil.copytree(STORED / name, tmp_path / name))
    assert table_rows(said)[1][: len(cells)] == cells


@pytest.mark.parametrize(
    ("change", "status", "cause"),
    [
        ("costs", 1, "the costs of summa on 2 ranks differ from those of summa on 1 rank"),
        ("paths", 1, "the paths of summa on 2 ranks differ"),
        ("fingerprint", 2, "a study of another graph"),
    ],
)
def test_answers_that_disagree_get_no_report(study, tmp_path, change, status, cause):
    invent(tmp_path, 1, [2])
    invent(tmp_path, 2, [1], run={change: "other"})
    assert cause in study("--report-only", tmp_path, status=status)
    assert not (tmp_path / "scaling.csv").exists()


def test_a_study_notices_an_answer_that_differs(study, tmp_path, monkeypatch):
    own_launcher(monkeypatch, tmp_path, "--source 7")
    invent(tmp_path, 2, [1])
    said = study("g.h5", "--ranks=1", *ONCE, "-o", tmp_path, status=1)
    assert "costs of summa on 2 ranks differ" in said


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_cores_are_those_that_the_ranks_may_use(tmp_path):
    def confine():
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

    env, path = {"OMPI_MCA_hwloc_base_binding_policy": "none"}, tmp_path / "found"
    python("-m", placement.__name__, 1, path, ranks=2, preexec_fn=confine, env=env)
    found = json.loads(path.read_text())
    assert (found["nodes"], found["cores"], found["oversubscribed"]) == (1, 1, True)


@pytest.mark.parametrize(
    ("masks", "quota", "threads", "is_crowded"),
    [
        (["0123", "0123"], 9, 2, False),
        (["01", "23"], 9, 2, False),
        (["0123", "0123"], 9, 3, True),
        (["0123", "0123"], 3, 2, True),
        (["0", "12345"], 9, 2, True),
    ],
)
def test_every_thread_needs_a_core(masks, quota, threads, is_crowded):
    ranks = [placement.Rank("node", set(mask), quota, "") for mask in masks]
    assert placement.describe(ranks, threads)["oversubscribed"] == is_crowded


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="needs CPU affinity")
def test_the_launcher_leaves_a_rank_the_cpus_for_its_threads(study):
    program = "import os; print(len(os.sched_getaffinity(0)))"
    assert int(launching.python(1, "-c", program, threads=2)) == len(os.sched_getaffinity(0))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("g.h5", "needs --ranks"),
        ("--ranks 1", "needs a GRAPH"),
        ("g.h5 --ranks 1,x", "'x' is not a whole number"),
        ("g.h5 --ranks 1 --figure gif", "'gif' is not one of png, svg, pdf"),
        ("g.h5 --ranks 1 -- --engine sparse", "--engine cannot be among"),
        ("g.h5 --ranks 1 -- --threads=2", "--threads=2 cannot be among"),
        ("g.h5 --ranks 1 -- --disjoint node", "invalid choice: 'node'"),
        ("g.h5 --ranks 1 --weak work", "either --vertices or --sources"),
        ("g.h5 --ranks 1 --weak work --vertices 9", "drop it or g.h5"),
        ("g.h5 --ranks 1 --weak memory --sources 9", "use --weak work"),
        ("g.h5 --ranks 1 --weak work --sources 9 -- --all-pairs", "drop the solve's --all-pairs"),
        ("g.h5 --report-only .", "measures nothing"),
        ("--report-only absent", "no study is there"),
        ("--report-only .", "cut.run.json: this is not a record"),
    ],
)
def test_bad_input(study, tmp_path, arguments, cause):
    (tmp_path / "cut.run.json").write_text('{"format": ')
    assert cause in study(*arguments.split(), status=2)
    assert not (tmp_path / "scaling").exists()


def test_a_study_under_a_launcher_is_refused(study, monkeypatch):
    monkeypatch.setenv("PMI_SIZE", "2")
    assert "without mpirun" in study("g.h5", "--ranks=1", status=2)
