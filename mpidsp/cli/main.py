"""Picks the command, and turns errors into one message and an exit status."""

import argparse
import os
import shlex
import sys
from contextlib import suppress
from importlib import import_module
from typing import IO, Any, NoReturn

from ..checkpoint import signals
from ..errors import InputError, MpidspError, Stopped, on_command_line
from ..parallel import launch
from ..text import printable
from ..version import __version__

COMMANDS = {
    "solve": "find the disjoint paths (the default command)",
    "check": "say how a file is read, without solving",
    "convert": "write any input format as a graph file",
    "generate": "write a random graph file",
    "show": "print a result's table, or one sink's routes",
    "export": "write a result as CSV, JSON, GeoJSON or a workbook",
    "plot": "draw the network and a result",
    "report": "write a result as a map to explore in a browser",
    "verify": "check a result against its graph",
    "study": "time a solve on more and more cores",
}
"""Each is a module here, with `add_arguments(parser)` and `run(args)`. Only one is imported.

One that sets `PASSES_OPTIONS_ON` finds what follows `--` in `args.options`.
"""

_PARALLEL = ("solve", "verify")


class Parser(argparse.ArgumentParser):
    """Of the ranks that share a job, only the first speaks."""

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
    spelling = on_command_line.set(True)
    try:
        status = _run(arguments)
        if sys.stdout is not None:
            sys.stdout.flush()
        return status
    except MpidspError as error:
        if is_first():
            kind = "" if isinstance(error, Stopped) else "error: "
            message = "\n".join(map(printable, str(error).split("\n")))
            _say(f"{kind}{message}")
        return error.status
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or exiting would try to print it again
        if isinstance(error, BrokenPipeError):  # the reader, such as `head`, has had enough
            return 0
        _say(f"error: {error}")
        return _abort(1)
    except KeyboardInterrupt:
        return _abort(130)
    except MemoryError as error:
        _say(f"error: out of memory: {error}")
        return _abort(1)
    except Exception:
        from traceback import print_exc

        print_exc()
        return _abort(1)
    finally:
        on_command_line.reset(spelling)


def is_first() -> bool:
    """Only MPI shows that processes share a job. A launcher's tasks may each have their own."""
    world = _started_world()
    return world is None or world.rank == 0


def _say(message: str) -> None:
    """In one write, so that the lines of several tasks do not mix."""
    print(f"mpidsp: {message}\n", end="", file=sys.stderr, flush=True)


def _run(arguments: list[str]) -> int:
    is_named = bool(arguments) and arguments[0] in COMMANDS
    name = arguments[0] if is_named else "solve"
    command = import_module(f".{name}", __package__)
    if is_shared := name in _PARALLEL and launch.launched()[0] > 1:
        _refuse_different_commands(arguments)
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
    has_more = hasattr(command, "PASSES_OPTIONS_ON") and "--" in arguments
    end = arguments.index("--") if has_more else len(arguments)
    try:
        args = parser.parse_args(arguments[is_named:end])
    except InputError:
        if arguments and not is_named:
            _refuse_mistyped_command(arguments[0])
        raise
    args.arguments, args.options = arguments, arguments[end + 1 :]
    if not is_shared:
        return command.run(args)
    from ..parallel.watchdog import watchdog

    with watchdog(launch.start(), _give_up):
        return command.run(args)


def _refuse_different_commands(arguments: list[str]) -> None:
    """Ranks share one job, so the work that only some were given would be left undone."""
    lines = launch.start().allgather(shlex.join(arguments))
    for rank, line in enumerate(lines):
        if line != lines[0]:
            raise InputError(
                f"the ranks share one job, but rank 0 was given `{lines[0]}` and rank {rank} "
                f"`{line}`. {launch.ALONE}"
            )


def _refuse_mistyped_command(word: str) -> None:
    from difflib import get_close_matches

    if not os.path.exists(word) and (near := get_close_matches(word.lower(), COMMANDS, 1, 0.7)):
        raise InputError(f"{word!r} is no command or file; did you mean `mpidsp {near[0]}`?")


def _started_world() -> Any:
    """MPI's world, if MPI is running and has other ranks in it."""
    mpi = sys.modules.get("mpi4py.MPI")
    is_running = mpi is not None and mpi.Is_initialized() and not mpi.Is_finalized()
    return mpi.COMM_WORLD if mpi and is_running and mpi.COMM_WORLD.size > 1 else None


def _give_up(cause: str) -> None:
    _say(f"error: {cause}")
    _abort(1)


def _abort(status: int) -> int:
    """The other ranks know nothing of this error, and would wait for this one for ever."""
    sys.stderr.flush()
    if (world := _started_world()) is not None:
        import time

        time.sleep(0.2)  # the launcher drops output that it has not yet passed on
        world.Abort(status)
    return status
