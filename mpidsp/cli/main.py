"""Picks the command, and turns errors into one message and an exit status."""

from __future__ import annotations

import argparse
import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import IO, Any, NoReturn

from .. import __version__
from ..errors import InputError, MpidspError, Stopped
from ..job import signals
from ..parallel import launch
from ..text import printable

COMMANDS = {
    "solve": "find the disjoint paths (the default command)",
    "convert": "write any input format as a graph file",
    "generate": "write a random graph file",
    "show": "print a result's table, or one sink's routes",
    "export": "write a result as CSV, JSON or GeoJSON",
    "plot": "draw the network and a result",
    "verify": "check a result against its graph",
}
"""Each is a module here, with `add_arguments(parser)` and `run(args)`. Only one is imported."""

_PARALLEL = ("solve", "verify")


class Parser(argparse.ArgumentParser):
    """Of several ranks with the same command line, only the first speaks."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")

    def _print_message(self, message: str, file: IO[str] | Any = None) -> None:
        if is_first():
            super()._print_message(message, file)


def main(arguments: list[str]) -> int:
    if any(argument.split("=")[0] == "--checkpoint" for argument in arguments):
        signals.listen()  # before the slow imports, during which USR1 would kill
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):  # a name that the terminal cannot show is no error
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        status = _run(arguments)
        if sys.stdout is not None:
            sys.stdout.flush()
        return status
    except MpidspError as error:
        if is_first():
            kind = "" if isinstance(error, Stopped) else "error: "
            message = "\n".join(map(printable, str(error).split("\n")))
            print(f"mpidsp: {kind}{message}", file=sys.stderr, flush=True)
        _wait_for_first()
        return error.status
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or exiting would try to print it again
        if isinstance(error, BrokenPipeError):  # the reader, such as `head`, has had enough
            return 0
        print(f"mpidsp: error: {error}", file=sys.stderr)
        return _abort(1)
    except KeyboardInterrupt:
        return _abort(130)
    except MemoryError as error:
        print(f"mpidsp: error: out of memory: {error}", file=sys.stderr)
        return _abort(1)
    except Exception:
        from traceback import print_exc

        print_exc()
        return _abort(1)


def is_first() -> bool:
    world = _started_world()
    return (world.rank if world is not None else launch.launched()[1]) == 0


def _run(arguments: list[str]) -> int:
    is_named = bool(arguments) and arguments[0] in COMMANDS
    name = arguments[0] if is_named else "solve"
    if name not in _PARALLEL and not is_first():
        return 0
    command = import_module(f".{name}", __package__)
    listing = "".join(f"\n  {other:10}{summary}" for other, summary in COMMANDS.items())
    parser = Parser(
        prog=f"mpidsp {name}" if is_named else "mpidsp",
        description=command.__doc__,
        epilog=None if is_named else f"commands (each has its own --help):{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"mpidsp {__version__}")
    command.add_arguments(parser)
    try:
        args = parser.parse_args(arguments[is_named:])
    except InputError:
        if arguments and not is_named:
            _refuse_mistyped_command(arguments[0])
        raise
    args.arguments = arguments
    return command.run(args)


def _refuse_mistyped_command(word: str) -> None:
    from difflib import get_close_matches

    if not os.path.exists(word) and (near := get_close_matches(word.lower(), COMMANDS, 1, 0.7)):
        raise InputError(f"{word!r} is no command or file; did you mean `mpidsp {near[0]}`?")


def _started_world() -> Any:
    """MPI's world, if MPI is running and has other ranks in it."""
    mpi = sys.modules.get("mpi4py.MPI")
    is_running = mpi is not None and mpi.Is_initialized() and not mpi.Is_finalized()
    return mpi.COMM_WORLD if mpi and is_running and mpi.COMM_WORLD.size > 1 else None


def _wait_for_first() -> None:
    """A launcher may kill every rank once one has failed, and the message must be out by then.

    Where MPI is running, its finalisation waits. Elsewhere, the others give the first a moment.
    """
    if _started_world() is None and not is_first():
        import time

        time.sleep(2)


def _abort(status: int) -> int:
    """The other ranks know nothing of this error, and would wait for this one for ever."""
    sys.stderr.flush()
    if (world := _started_world()) is not None:
        import time

        time.sleep(0.2)  # the launcher drops output that it has not yet passed on
        world.Abort(status)
    return status
