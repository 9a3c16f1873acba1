"""The most updates a second that one core can do, from the program in limit.cpp."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np

from .. import compiler
from ..bench import Bench
from ..processes import execute

UNIT = "billion/s"

_FLAGS = {
    "avx512": ("-mavx512f", "-mavx512bw", "-mavx512dq", "-mavx512vl"),
    "avx2": ("-mavx2",),
    "portable": (),
}


def limit(bench: Bench, variant: str, lanes: np.dtype) -> Callable[[], float]:
    """A side that gives billions of updates a second."""
    program = compiler.build(bench, Path(__file__).with_suffix(".cpp"), "-O2", *_FLAGS[variant])
    return lambda: float(execute(program, lanes.name, bench.size(0.1, 0.002))[1]) / 1e9
