"""The errors that mpidsp expects. Each carries a whole message and the command's exit status."""

from collections.abc import Callable
from contextvars import ContextVar
from shlex import quote

on_command_line = ContextVar("on_command_line", default=False)
rerouting: ContextVar[Callable[[str, object], tuple[str, object]] | None] = ContextVar(
    "rerouting", default=None
)
"""While a side file is read: for a reading option and its value, those that steer that file."""

_NEGATED = {"directed": "undirected", "one_based": "zero-based"}


def option(name: str, value: object = None) -> str:
    """An option, with or without a value, as whoever reads the message would write it."""
    if reroute := rerouting.get():
        name, value = reroute(name, value)
    if not on_command_line.get():
        return f"`{name}`" if value is None else f"{name}={value!r}"
    spelt = flag(_NEGATED.get(name, f"no-{name}") if value is False else name)
    return spelt if value is None or isinstance(value, bool) else f"{spelt} {quote(str(value))}"


def flag(name: str) -> str:
    return "-" * min(len(name), 2) + name.replace("_", "-")


class MpidspError(Exception):
    """Base of every expected error. In a parallel run, every rank raises the same one."""

    status = 1


class InputError(MpidspError, ValueError):
    """Bad input or usage. The message names the file, the place and the cause."""

    status = 2

    def __init__(self, cause: str, place: str = "", file: str = "") -> None:
        super().__init__(": ".join(filter(None, (file, place, cause))))
        self.cause, self.place, self.file = cause, place, file


class NotKept(InputError):
    """A limit needs the links' column `title`, and both files can be read again to get it."""

    title = ""


class InputWarning(UserWarning):
    """The input was read, but something in it could make an answer wrong."""


class RunError(MpidspError):
    """The input was good but the run failed, for instance on a full disk."""


class Stopped(MpidspError):
    """The run saved a checkpoint and stopped on request. The same call resumes it."""

    status = 75
