"""Builds the C++ programs, each once in a run. The variable CXX names the compiler."""

from __future__ import annotations

import os
import shlex
import shutil
import zlib
from pathlib import Path

from .bench import Bench, Unavailable
from .processes import execute


def command() -> list[str]:
    return shlex.split(os.environ.get("CXX") or "c++")


def require() -> list[str]:
    if not shutil.which(command()[0]):
        raise Unavailable(f"there is no C++ compiler {command()[0]!r}")
    return command()


def build(bench: Bench, source: Path, *flags: str) -> Path:
    program = bench.scratch / f"{source.stem}-{zlib.crc32(' '.join(flags).encode()):08x}"
    if not program.exists():
        execute(*require(), "-std=c++17", "-DNDEBUG", *flags, source, "-o", program)
    return program
