"""The compiled inner loops, and the cost types that they work in. No MPI and no I/O."""

import os
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError, RunError
from .protocols import DenseKernels, GraphKernels, RiskKernels

if TYPE_CHECKING:
    from .stepping_protocols import SteppingKernels

COST_TYPES = (np.dtype(np.uint16), np.dtype(np.int32), np.dtype(np.int64))
UNREACHED = 2**62 - 1
SPLIT_ARC = -1
"""The edge number of the arc from a split vertex's entry to its exit."""

_NO_EDGE = dict(zip(COST_TYPES, (2**15 - 1, 2**30 - 1, UNREACHED), strict=True))


def no_edge(dtype: np.dtype) -> int:
    """Half of the type's range, so that any two values can be added. All below it are exact."""
    return _NO_EDGE[dtype]


def narrowest(largest: float) -> np.dtype:
    """The narrowest cost type that holds values up to `largest`."""
    return next((dtype for dtype in COST_TYPES if largest < no_edge(dtype)), COST_TYPES[-1])


def load(module: str) -> Any:
    """One of the compiled modules."""
    try:
        return import_module(f"_mpidsp_kernels.{module}")
    except ModuleNotFoundError:
        raise RunError("the compiled kernels are not installed: run `pip install .`") from None


graphs: GraphKernels = load("graphs")


@cache
def instruction_set() -> str:
    """The widest that this CPU has, unless the variable MPIDSP_KERNEL names another."""
    available = graphs.instruction_sets()
    wanted = os.environ.get("MPIDSP_KERNEL") or available[0]
    if wanted not in available:
        raise InputError(f"MPIDSP_KERNEL is {wanted!r}, but this CPU has {', '.join(available)}")
    return wanted


@cache
def dense(variant: str | None = None) -> DenseKernels:
    """The loops over matrix blocks, built for one instruction set."""
    return load(f"dense_{variant or instruction_set()}")


@cache
def risks() -> RiskKernels:
    return load("risks")


@cache
def stepping() -> "SteppingKernels":
    return load("stepping")
