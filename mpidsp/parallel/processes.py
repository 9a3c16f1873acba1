"""What Linux's /proc says of other processes. Where it says nothing, these raise OSError."""

import os
from collections.abc import Iterator


def lineage() -> Iterator[str]:
    """The id of this process, then that of its parent, and so on."""
    process = str(os.getpid())
    while process != "0":
        yield process
        process = status(process)["PPid"].strip()


def status(process: str) -> dict[str, str]:
    return _fields(f"/proc/{process}/status", "\n", ":")


def environment(process: str) -> dict[str, str]:
    """The variables with which it was started."""
    return _fields(f"/proc/{process}/environ", "\0", "=")


def _fields(path: str, between: str, equals: str) -> dict[str, str]:
    with open(path, errors="replace") as file:
        return dict(field.partition(equals)[::2] for field in file.read().split(between))
