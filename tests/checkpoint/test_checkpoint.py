"""What a checkpoint keeps, refuses and survives."""

import errno
import json
import os
import shutil
import signal
from contextlib import suppress

import h5py
import pytest

import mpidsp
from mpidsp import InputError, RunError, Stopped
from mpidsp.checkpoint.saving import Checkpoint
from mpidsp.engines.matrix.apsp import summa
from mpidsp.paths.search import SparseSearch
from tests.cases import ladder, ring, scattered
from tests.oracle import answer

GRAPH = ladder(600, (1, 2, 3)).graph()
SMALL = ladder(12, (1, 2, 3)).graph()


def stop_after(reports, graph, folder, **options):
    seen = []

    def progress(*report):
        seen.append(report)
        if len(seen) == reports:
            os.kill(os.getpid(), signal.SIGUSR1)

    with pytest.raises(Stopped, match="run again to resume"):
        mpidsp.solve(graph, checkpoint=folder, progress=progress, **options)


def test_resuming_repeats_no_pivots(tmp_path, monkeypatch):
    stop_after(4, GRAPH, tmp_path, engine="summa")
    pivots, eliminate = [], summa._eliminate
    monkeypatch.setattr(summa, "_eliminate", lambda m, p: pivots.append(p.start) or eliminate(m, p))
    result = mpidsp.solve(GRAPH, engine="summa", checkpoint=tmp_path)
    assert pivots == [256, 512] and "resumed from" in result.attributes["notes"]


def test_resuming_repeats_no_sources(tmp_path, monkeypatch):
    stop_after(5, SMALL, tmp_path, all_pairs=True, engine="sparse")
    solved, trees = [], SparseSearch.trees
    monkeypatch.setattr(
        SparseSearch, "trees", lambda e, s, sinks=None: solved.extend(s) or trees(e, s, sinks)
    )
    assert len(mpidsp.solve(SMALL, all_pairs=True, engine="sparse", checkpoint=tmp_path)) == 132
    assert solved == list(range(6, 12))


@pytest.mark.parametrize(
    ("graph", "options", "difference"),
    [
        (ring(12).graph(), {}, "the graph"),
        (SMALL, {"source": 1}, "the sources and sinks"),
        (SMALL, {"disjoint": "vertex"}, "`disjoint`"),
        (SMALL, {"engine": "cannon"}, "`engine`"),
        (SMALL, {"allow_shared": True, "paths": "compact"}, "`allow_shared`, `paths`"),
    ],
)
def test_another_job_is_refused_and_loses_nothing(tmp_path, graph, options, difference):
    stop_after(1, SMALL, tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match=f"differs in: {difference};"):
        mpidsp.solve(graph, checkpoint=tmp_path, **options)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("engine", ["frontier", "sparse"])
def test_auto_resumes_as_the_checkpoint_was_written(tmp_path, engine):
    options = {"engine": engine, "paths": "compact", "all_pairs": True}
    stop_after(3, SMALL, tmp_path, **options)
    with pytest.raises(InputError, match="another job"):
        mpidsp.solve(SMALL, all_pairs=True, k=3, checkpoint=tmp_path)
    resumed = mpidsp.solve(SMALL, all_pairs=True, checkpoint=tmp_path)
    assert resumed.attributes["engine"] == engine and resumed.is_compact
    assert answer(resumed) == answer(mpidsp.solve(SMALL, **options))


def test_damaged_and_newer_checkpoints_are_refused(tmp_path):
    stop_after(1, SMALL, tmp_path)
    (state,), index = tmp_path.glob("state-*"), tmp_path / "checkpoint.json"
    for damage, message in (
        (lambda: os.truncate(state, 900), "damaged: .*cut short"),
        (state.unlink, "damaged: .*no such file"),
        (
            lambda: index.write_text(json.dumps(json.loads(index.read_text()) | {"version": 2})),
            "upgrade",
        ),
        (lambda: index.write_text("{"), "damaged"),
    ):
        damage()
        with pytest.raises(InputError, match=message):
            mpidsp.solve(SMALL, checkpoint=tmp_path)


@pytest.mark.parametrize(("engine", "dataset"), [("summa", "values"), ("sparse", "batches")])
def test_a_changed_value_is_noticed(tmp_path, engine, dataset):
    stop_after(1, SMALL, tmp_path, engine=engine, all_pairs=True)
    with h5py.File(next(tmp_path.glob("*.h5")), "r+") as file:
        file[dataset][0, 1] += 1
    with pytest.raises(InputError, match=f"damaged: .*the checksum is wrong for /{dataset}"):
        mpidsp.solve(SMALL, checkpoint=tmp_path, engine=engine, all_pairs=True)


def test_a_failing_disk_is_not_called_damage(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ESTALE, os.strerror(errno.ESTALE))

    stop_after(1, SMALL, tmp_path)
    monkeypatch.setattr(h5py.h5f, "open", fail)
    with pytest.raises(InputError, match=r"cannot be read: Stale file handle$"):
        mpidsp.solve(SMALL, checkpoint=tmp_path)


def test_rows_that_were_saved_twice_count_once(tmp_path):
    options = {"engine": "sparse", "all_pairs": True}
    stop_after(3, SMALL, tmp_path, **options)
    shutil.copy(next(tmp_path.glob("rows-*")), tmp_path / f"rows-{'0' * 12}-1.h5")
    resumed = mpidsp.solve(SMALL, checkpoint=tmp_path, **options)
    assert answer(resumed) == answer(mpidsp.solve(SMALL, **options))


def test_other_files_in_the_folder_are_left_alone(tmp_path):
    (tmp_path / "notes.h5").write_text("mine")
    mpidsp.solve(SMALL, checkpoint=tmp_path, checkpoint_every=0, output=tmp_path / "out.h5").close()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["notes.h5", "out.h5"]


@pytest.mark.parametrize("engine", ["summa", "sparse"])
@pytest.mark.parametrize("fault", ["kill", "full disk"])
def test_a_fault_at_any_moment_leaves_everything_whole(tmp_path, monkeypatch, engine, fault):
    """A kill is a copy of the folder as it stands just before or after some change to it."""
    live, changes = tmp_path / "live", ("fsync", "replace", "unlink", "ftruncate")
    options = {"engine": engine, "source": [0, 5], "checkpoint_every": 0}

    def solve(folder):
        with mpidsp.solve(SMALL, checkpoint=folder / "c", output=folder / "r.h5", **options) as r:
            return answer(r)

    def run_with_fault(act):
        shutil.rmtree(live, ignore_errors=True)
        live.mkdir()
        mpidsp.solve(SMALL, sinks=3, output=live / "r.h5").close()
        with monkeypatch.context() as patch:
            for name in changes if fault == "kill" else ("pwrite", "fsync"):
                real = getattr(os, name)
                patch.setattr(os, name, lambda *args, real=real: act() or real(*args))
            return solve(live)

    def check(folder):
        with mpidsp.open_result(folder / "r.h5") as left:
            assert len(left) == 1 or answer(left) == expected
        assert solve(folder) == expected
        assert [
            path.name for path in folder.rglob("*") if path.stat().st_size and path.is_file()
        ] == ["r.h5"]

    moments = []
    expected = run_with_fault(lambda: moments.append(0))
    if fault == "kill":
        moments.clear()
        run_with_fault(lambda: moments.append(shutil.copytree(live, tmp_path / str(len(moments)))))
        for copy in moments:
            check(copy)
        return
    for full_from in range(0, len(moments), len(moments) // 12):
        writes = iter(range(len(moments) * 2))

        def fill(writes=writes, full_from=full_from):
            if next(writes) >= full_from:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        with pytest.raises(RunError, match="No space left"):
            run_with_fault(fill)
        check(live)


@pytest.mark.parametrize("engine", ["summa", "cannon", "frontier"])
def test_runs_of_a_single_step_each_still_finish(tmp_path, monkeypatch, engine):
    monkeypatch.setattr("mpidsp.engines.matrix.apsp.cannon.SLAB", 70)
    graph, result = scattered(140, 9000, range(1, 999), as_matrix=True).graph(), None
    options = {"engine": engine, "checkpoint": tmp_path, "sinks": 9}
    for _ in range(60):
        with suppress(Stopped):
            result = mpidsp.solve(
                graph, progress=lambda *_: signal.raise_signal(signal.SIGUSR1), **options
            )
            break
    assert result is not None and answer(result) == answer(mpidsp.solve(graph, **options))


def test_tracing_stops_too_and_repeats_no_apsp(tmp_path, monkeypatch):
    monkeypatch.setattr("mpidsp.paths.tracing.PATH_BUDGET", 30)
    expected, add = answer(mpidsp.solve(SMALL)), Checkpoint.add
    with monkeypatch.context() as patch, pytest.raises(Stopped):
        patch.setattr(Checkpoint, "add", lambda *a: add(*a) or signal.raise_signal(signal.SIGUSR1))
        mpidsp.solve(SMALL, checkpoint=tmp_path)
    monkeypatch.delattr(summa, "_eliminate")
    assert answer(mpidsp.solve(SMALL, checkpoint=tmp_path)) == expected


@pytest.mark.parametrize(("folder", "output"), [("a", "a"), ("a/b", "a"), (".", "checkpoint.json")])
def test_an_output_in_the_checkpoints_place_is_refused(tmp_path, folder, output):
    with pytest.raises(InputError, match="the checkpoint needs this name"):
        mpidsp.solve(SMALL, checkpoint=tmp_path / folder, output=tmp_path / output)
