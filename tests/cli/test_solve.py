"""The command as users run it, under mpirun where ranks matter."""

import io
import os
import re
import resource
import signal
import time

import h5py
import numpy as np
import pytest

import mpidsp
from mpidsp.cli.main import main
from mpidsp.cli.progress import ProgressDisplay
from mpidsp.cli.solve import default_output
from tests import launching
from tests.oracle import answer


@pytest.fixture
def graph(tmp_path):
    path = tmp_path / "my graph.h5"
    assert main(["generate", "dense", "40", str(path)]) == 0
    return path


def assert_one_error(run, status, *words):
    messages = re.findall("mpidsp: .*", run.stderr)
    assert (run.returncode, len(messages), run.stdout) == (status, 1, ""), run.stderr
    assert all(str(word) in messages[0] for word in words), messages
    assert "Traceback" not in run.stderr


def test_summary_and_layout_of_a_hand_written_file(tmp_path):
    with h5py.File(tmp_path / "g.h5", "w") as file:
        file["cost"] = [[0, 1, 4, np.inf], [np.inf, 0, 2, np.inf], [1, np.inf, 0, np.inf], [0] * 4]
    run = launching.mpidsp("g.h5", "--engine", "cannon", ranks=5, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    for line in (
        "g.h5: 4 vertices, 7 edges, directed",
        r"cannon \(as asked\), 5 ranks, grid 2 x 2, kernel",
        r"1 with an edge-disjoint pair, 2 without \(1 unreachable\)",
        "2 x 2 of the 5 ranks",
        r"second_apsp \d",
        "result  g.pairs.h5",
    ):
        assert len(re.findall(line, run.stdout)) == 1, run.stdout
    with h5py.File(tmp_path / "g.pairs.h5") as file:
        assert file["pairs/found"][:].tolist() == [1, 2, 0]
        assert file["pairs/cost"][:].tolist() == [np.inf, 7, np.inf]
        assert file["pairs/shortest"][:].tolist() == [1, 3, np.inf]
        assert file["paths/offsets"][:].tolist() == [0, 2, 2, 5, 7, 7, 7]
        assert file["paths/vertices"][:].tolist() == [0, 1, 0, 1, 2, 0, 2]
        assert file["paths/edges"][:].tolist() == [-1, 1, -1, 1, 6, -1, 2]
        assert (file.attrs["format"], file.attrs["ranks"]) == ("mpidsp-result", 5)
        assert len(file["timings/seconds"]) == 5 and file["timings/bytes_sent"][:].any()


def test_a_parsed_matrix_reaches_the_ranks_and_leaves_nothing_behind(tmp_path):
    (tmp_path / "t.csv").write_text(",a,b,c\na,0,1,5\nb,1,0,2\nc,5,2,0\n")
    assert launching.mpidsp("t.csv", "-q", ranks=2, cwd=tmp_path).returncode == 0
    assert sorted(os.listdir(tmp_path)) == ["t.csv", "t.pairs.h5"]
    with mpidsp.open_result(tmp_path / "t.pairs.h5") as result:
        assert result.pair("c").names == [["a", "b", "c"], ["a", "c"]]


def test_a_demands_file_has_reading_options_and_warnings_of_its_own(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.csv").write_text("from,to\nMünchen,Köln\nKöln,Bonn\n", "utf-8")
    (tmp_path / "d.csv").write_text("id,a,b\n1,München,Bonn\n", "cp1252")
    command = ["g.csv", "--demands", "d.csv", "--demands-option", "tail-column=a"]
    assert main([*command, "--demands-option", "head-column=b"]) == 0
    assert "use --demands-option encoding=" in capsys.readouterr().err
    with mpidsp.open_result("g.pairs.h5") as result:
        assert [pair.names for pair in result] == [[["München", "Köln", "Bonn"]]]


def test_control_codes_in_names_do_not_reach_the_terminal(tmp_path, capsys):
    with h5py.File(tmp_path / "g.h5", "w") as file:
        file["cost"], file["vertices/name"] = np.ones((2, 2)), ["a\x1b[2J", "b\x07"]
        file["vertices/label"] = ["same", "same"]
    assert main([str(tmp_path / "g.h5")]) == 0
    assert main([str(tmp_path / "g.h5"), "--source", "same"]) == 2
    shown = capsys.readouterr()
    assert all(r"a\x1b[2J" in text and "\x1b" not in text for text in shown)


def test_a_bad_cost_that_only_the_last_rank_reads(graph):
    with h5py.File(graph, "r+") as file:
        file["cost"][39, 38] = -5
    assert_one_error(launching.mpidsp(graph, ranks=4), 2, graph, "row 39, column 38", "negative")
    assert os.listdir(graph.parent) == [graph.name]


@pytest.mark.parametrize(
    ("options", "cause"),
    [(["--sinks", "3,40"], "unknown sink '40'"), (["--engin", "summa"], "unrecognized")],
)
def test_bad_usage_is_reported_once(graph, options, cause):
    assert_one_error(launching.mpidsp(graph, *options, ranks=3), 2, cause)


def test_a_truncated_file_is_reported_once(graph):
    os.truncate(graph, 3000)
    assert_one_error(launching.mpidsp(graph, ranks=3), 2, graph, "cut short")


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("my graph.h5", "also an input"),
        ("link.h5", "also an input"),
        ("nowhere/out.h5", "folder does not exist"),
        (".", "ordinary file"),
        ("pipe", "ordinary file"),
    ],
)
def test_a_bad_output_is_found_before_the_graph_is_read(graph, output, cause, capsys):
    graph.write_bytes(b"not even a graph")
    (graph.parent / "link.h5").symlink_to(graph)
    os.mkfifo(graph.parent / "pipe")
    assert main([str(graph), "-o", str(graph.parent / output)]) == 2
    assert cause in capsys.readouterr().err and graph.read_bytes() == b"not even a graph"


@pytest.mark.parametrize("words", ["{} -o", "generate dense 9", "convert {}"])
def test_hdf5_never_replaces_a_file_of_another_format(graph, words, capsys):
    mine = graph.with_name("routes.CSV")
    mine.write_text("mine")
    assert main([*(word.format(graph) for word in words.split()), str(mine)]) == 2
    assert "ends in .h5" in capsys.readouterr().err and mine.read_text() == "mine"


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("shwo g.pairs.h5", "did you mean `mpidsp show`"),
        ("verify g.pairs.h5 g.csv", "the graph comes first"),
        ("plot g.pairs.h5 g.csv", "the graph comes first"),
        ("show g.csv", "solving GRAPH writes GRAPH.pairs.h5"),
        ("g.csv --checkpoint-every 4", "without --checkpoint"),
    ],
)
def test_usual_mistakes(tmp_path, monkeypatch, capsys, words, advice):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.csv").write_text("from,to\na,b\n")
    assert main(["g.csv", "--sink", "b"]) == 0
    assert main(words.split()) == 2 and advice in capsys.readouterr().err


def test_a_graph_that_will_not_fit(tmp_path):
    with h5py.File(tmp_path / "g.h5", "w") as file:
        file["edges/tail"], file["edges/head"] = [0], [2_000_000]
    run = launching.mpidsp(tmp_path / "g.h5", "--engine", "summa", ranks=2)
    assert_one_error(run, 2, "will not fit", "TB on each of 2 ranks", "--engine sparse")


def test_lone_copies_from_the_wrong_launcher_are_refused(graph):
    run = launching.mpidsp(graph, env={"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "0"})
    assert_one_error(run, 2, "started 4 processes", "srun --mpi=")
    assert launching.mpidsp(graph, env={"SLURM_NTASKS": "4"}).returncode == 0


def test_without_an_mpi_library(graph):
    run = launching.mpidsp(graph, env={"MPI4PY_LIBMPI": "/no/such/libmpi.so", "MPI4PY_MPIABI": ""})
    assert_one_error(run, 2, "no MPI library", "pip install mpich")


@pytest.mark.parametrize(
    "call",
    ["sys.exit(main(sys.argv[1:]))", "mpidsp.solve(mpidsp.read_graph(sys.argv[1]))"],
    ids=["command", "API"],
)
def test_an_unexpected_error_on_one_rank_ends_the_job(graph, call):
    program = f"""
import sys, mpidsp, mpidsp.engines.matrix.pipeline as pipeline
from mpi4py import MPI
from mpidsp.cli.main import main
if MPI.COMM_WORLD.rank == 1:
    pipeline.auxiliary_graph = lambda *_: 1 / 0
{call}"""
    run = launching.python("-c", program, graph, ranks=3, timeout=60)
    assert run.returncode != 0 and "ZeroDivisionError" in run.stderr
    assert not graph.with_suffix(".pairs.h5").exists()


def test_a_real_size_limit_leaves_the_earlier_result(graph):
    assert main([str(graph), "--sinks", "1", "-q"]) == 0
    result = graph.with_suffix(".pairs.h5")
    before = result.read_bytes()
    program = f"""
import resource, sys
from mpi4py import MPI
from mpidsp.cli.main import main
resource.setrlimit({resource.RLIMIT_FSIZE}, (50_000, 50_000))
sys.exit(main(sys.argv[1:]))"""
    run = launching.python("-c", program, graph, "--all-pairs", ranks=2)
    assert_one_error(run, 1, result, "writing failed")
    assert result.read_bytes() == before and len(os.listdir(graph.parent)) == 2


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGUSR1, 75), (signal.SIGKILL, -9)])
def test_a_real_signal_and_a_resume_on_other_ranks(tmp_path, sent, status):
    main(["generate", "grid", "400", str(tmp_path / "g.h5")])
    job = ["g.h5", "--all-pairs", "--paths", "compact", "--checkpoint", "saved", "-q"]
    slowly = """
import sys, time
from mpidsp.cli.main import main
from mpidsp.checkpoint.saving import Checkpoint
add = Checkpoint.add
Checkpoint.add = lambda *arguments: add(*arguments) or time.sleep(0.5)
sys.exit(main(sys.argv[1:]))"""
    ranks = 2 if sent == signal.SIGUSR1 else None  # a launcher cannot pass KILL on
    process = launching.start_python(
        "-c", slowly, *job, "--checkpoint-every=0", ranks=ranks, cwd=tmp_path
    )
    while process.poll() is None and not list(tmp_path.glob("saved/rows-*")):
        time.sleep(0.02)
    process.send_signal(sent)
    assert launching.finish(process).returncode == status
    assert not (tmp_path / "g.pairs.h5").exists()

    assert launching.mpidsp(*job, ranks=3, cwd=tmp_path).returncode == 0
    direct = mpidsp.solve(mpidsp.read_graph(tmp_path / "g.h5"), all_pairs=True, paths="compact")
    with mpidsp.open_result(tmp_path / "g.pairs.h5") as resumed:
        assert "resumed from" in resumed.attributes["notes"] and answer(resumed) == answer(direct)


@pytest.mark.parametrize(
    ("graph_name", "result_name"),
    [("a/b.h5", "a/b.pairs.h5"), ("b.v2.csv.gz", "b.v2.pairs.h5"), ("a.d/b", "a.d/b.pairs.h5")],
)
def test_default_output(graph_name, result_name):
    assert default_output(graph_name) == result_name


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_is_a_bar_on_a_terminal_and_a_few_lines_in_a_log(is_terminal):
    stream, now = io.StringIO(), [0.0]
    stream.isatty = lambda: is_terminal
    with ProgressDisplay(stream, lambda: now[0]) as progress:
        progress("rows", 0)
        assert stream.getvalue() == ""
        for now[0] in range(1, 3601):
            progress("rows", now[0] / 3600)
    text = stream.getvalue()
    if is_terminal:
        assert "\r[############            ]  50% rows, 30 min left" in text and "\n" not in text
    else:
        assert 5 < text.count("\n") < 25 and "\r" not in text
        assert text.startswith("mpidsp: after 10 s: 0% rows, 60 min left\n")
