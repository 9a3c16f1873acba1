"""Getting a large text in."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import h5py
import numpy as np

from ..bench import Bench, Timed
from ..lines import Line, slow_down
from ..processes import execute, python


def against_loadtxt(bench: Bench) -> Iterator[Line]:
    """`convert` of a CSV file of integers, against `numpy.loadtxt`."""
    count = bench.size(8_000_000, 2000)
    text, converted = bench.folder / "edges.csv", bench.folder / "edges.h5"
    rows = np.random.default_rng(0).integers(0, (count // 8, count // 8, 10_000), (count, 3))
    np.savetxt(text, rows, "%d", ",", header="from,to,cost", comments="")

    def convert() -> float:
        return execute(*python(None), "-m", "mpidsp", "convert", text, converted)[0]

    loadtxt = Timed(partial(np.loadtxt, text, delimiter=",", skiprows=1))
    ours, theirs = bench.interleave(convert, loadtxt, warm=0)
    with h5py.File(converted) as file:
        names = file["vertices/name"][:].astype(np.int64)
        tail, head, cost = (file["edges"][column][:] for column in ("tail", "head", "cost"))
    bench.agree("the rows", np.column_stack([names[tail], names[head], cost]), loadtxt.answer)
    work = f"whole process, `convert` of {count:,} rows of text"
    yield slow_down(work, ours, "`numpy.loadtxt`", theirs, 3)
