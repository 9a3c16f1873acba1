"""The options of a solve, checked against each other. Needs no MPI."""

from __future__ import annotations

import os
from numbers import Integral, Real
from typing import Any, NamedTuple

from ..errors import InputError
from ..formats.detect import check_hdf5_name
from ..storage.atomic import check_output

MATRIX_ENGINES = ("summa", "cannon", "frontier")
ENGINES = ("auto", *MATRIX_ENGINES, "sparse")
DISJOINT = ("edge", "vertex")
PATH_FORMS = ("auto", "full", "compact")
MAX_K = 1000
CHECKPOINT_SECONDS = 600.0
CHECKPOINT_INDEX = "checkpoint.json"


class Request(NamedTuple):
    """`mpidsp.solve` documents the fields."""

    source: Any = None
    sinks: Any = None
    all_pairs: bool = False
    demands: Any = None
    demands_options: Any = None
    engine: str = "auto"
    disjoint: str = "edge"
    k: int = 2
    allow_shared: bool = False
    paths: str = "auto"
    checkpoint: str | os.PathLike[str] | None = None
    checkpoint_every: float = CHECKPOINT_SECONDS

    @property
    def demands_file(self) -> str | None:
        return os.fspath(self.demands) if isinstance(self.demands, str | os.PathLike) else None

    def check_output(self, output: str, *inputs: str | None) -> None:
        """Refuse, before the work, an output that cannot be written or that something else is."""
        check_output(output, self.demands_file, *inputs)
        if self.checkpoint is not None:
            folder, target = os.path.realpath(self.checkpoint), os.path.realpath(output)
            is_index = target == os.path.join(folder, CHECKPOINT_INDEX)
            if is_index or f"{folder}/".startswith(f"{target}/"):
                raise InputError(f"{output}: the checkpoint needs this name; choose another output")
        check_hdf5_name(output, ", and then use `mpidsp export` or `mpidsp plot`")

    def check(self) -> None:
        for name, choices in (("engine", ENGINES), ("disjoint", DISJOINT), ("paths", PATH_FORMS)):
            if getattr(self, name) not in choices:
                given = getattr(self, name)
                raise InputError(f"--{name} is {given!r}, but must be one of {', '.join(choices)}")
        if not isinstance(self.k, Integral) or not 1 <= self.k <= MAX_K:
            raise InputError(f"-k is {self.k!r}, but must be a whole number from 1 to {MAX_K}")
        if not isinstance(self.checkpoint_every, Real) or not self.checkpoint_every >= 0:
            raise InputError(f"--checkpoint-every is {self.checkpoint_every!r}, but must be >= 0")
        if self.k != 2 and self.engine in MATRIX_ENGINES:
            raise InputError(
                f"the {self.engine} engine finds pairs only; -k {self.k} needs --engine sparse"
            )
        if self.k != 2 and self.paths == "compact":
            raise InputError(
                f"--paths compact stores the trees of pairs; -k {self.k} needs --paths full, "
                "on --engine sparse"
            )
        chooses = self.source is not None, self.sinks is not None, self.all_pairs
        if self.demands is not None and any(chooses):
            raise InputError("--demands lists its own rows; drop --source, --sinks and --all-pairs")
        if self.demands_options and self.demands_file is None:
            raise InputError("--demands-option says how to read a file; name it with --demands")
        if self.all_pairs and self.source is not None:
            raise InputError("--all-pairs makes every vertex a source; drop it or --source")
