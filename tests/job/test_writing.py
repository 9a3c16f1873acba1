"""Rows reach the result whole, from any thread and through the spool."""

import io
import tempfile
import threading

import pytest

import mpidsp
from mpidsp.job import schedule
from mpidsp.job.output import Output
from mpidsp.results import writer
from tests.cases import ladder

EVERY_PAIR = {"all_pairs": True, "engine": "sparse", "paths": "full"}


def test_threads_write_one_at_a_time(monkeypatch):
    lock, add, was_locked = threading.RLock(), Output.add, []

    def checked(*arguments):
        was_locked.append(lock._is_owned())
        add(*arguments)

    locks = iter([lock])  # a lock for each thread would be of no use
    monkeypatch.setattr(schedule, "Lock", lambda: next(locks))
    monkeypatch.setattr(Output, "add", checked)
    mpidsp.solve(ladder(20).graph(), threads=2, **EVERY_PAIR)
    assert was_locked and all(was_locked)


def test_paths_that_change_in_the_spool_fail_the_solve(tmp_path, monkeypatch):
    class Faulty(io.BytesIO):
        """Gives vertex 18 back in place of 19, which leaves the batch readable."""

        def read(self, size=-1):
            return super().read(size).replace(b"\x13\0\0\0", b"\x12\0\0\0")

    monkeypatch.setattr(writer, "SPOOL_IN_MEMORY", 0)
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: Faulty())
    with pytest.raises(mpidsp.RunError, match="lost or changed paths"):
        mpidsp.solve(ladder(20).graph(), output=tmp_path / "r.h5", **EVERY_PAIR)
    assert not list(tmp_path.iterdir())
