"""The page of commands, from their parsers.

It reads the parsers' arguments and not argparse's own help, whose layout changes with the version
of Python and the width of the terminal.
"""

import argparse
import inspect
from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from typing import NamedTuple

from mpidsp.cli.main import COMMANDS

from .markdown import document, table, with_flags_as_code

_OPENING = """\
This page lists every command and option. `mpidsp COMMAND --help` prints the same, and
`mpidsp --version` the version. `mpidsp` is short for `python -m mpidsp`, and the word `solve` may
be left out. [Solving](solving.md) has examples and the exit statuses."""


class Group(NamedTuple):
    title: str
    """Empty for a command's own arguments."""
    rows: tuple[tuple[str, str], ...]

    def table(self) -> str:
        return table(("argument", "meaning"), self.rows)


def page() -> str:
    parsers = {name: parser_of(name) for name in COMMANDS}
    uses = Counter(group for parser in parsers.values() for group in _groups(parser))
    shared = [group for group, count in uses.items() if group.title and count > 1]

    listing = [(f"[`{name}`](#{name})", summary) for name, summary in COMMANDS.items()]
    blocks = [_OPENING, table(("command", "what it does"), listing)]
    for name, parser in parsers.items():
        blocks += _command(name, parser, shared)
    blocks.append("## Options of several commands")
    for group in shared:
        blocks += [f"### {group.title}", group.table()]
    return document("Commands", blocks)


def parser_of(name: str) -> argparse.ArgumentParser:
    module = import_module(f"mpidsp.cli.{name}")
    parser = argparse.ArgumentParser(description=inspect.getdoc(module), add_help=False)
    module.add_arguments(parser)
    return parser


def _command(name: str, parser: argparse.ArgumentParser, shared: list[Group]) -> Iterator[str]:
    operands = [_value(action) for action in parser._actions if not action.option_strings]
    yield f"## {name}"
    yield "\n".join(["```text", " ".join(["mpidsp", name, *operands, "[options]"]), "```"])
    yield parser.description or ""
    links = []
    for group in _groups(parser):
        if group in shared:
            anchor = group.title.lower().replace(" ", "-")
            links.append(f"[{group.title[0].lower()}{group.title[1:]}](#{anchor})")
            continue
        if group.title:
            yield f"### {group.title}"
        yield group.table()
    if links:
        yield f"It also takes these options: {'; '.join(links)}."


def _groups(parser: argparse.ArgumentParser) -> Iterator[Group]:
    operands, options, *titled = parser._action_groups
    yield Group("", _rows([*operands._group_actions, *options._group_actions]))
    for group in titled:
        title = group.title or ""
        yield Group(title[:1].upper() + title[1:], _rows(group._group_actions))


def _rows(actions: list[argparse.Action]) -> tuple[tuple[str, str], ...]:
    shown = [action for action in actions if action.help != argparse.SUPPRESS]
    return tuple((_spelling(action), _meaning(action)) for action in shown)


def _spelling(action: argparse.Action) -> str:
    words = [", ".join(action.option_strings), _value(action)]
    return f"`{' '.join(words).strip()}`"


def _value(action: argparse.Action) -> str:
    if action.nargs == 0:
        return ""
    word = str(action.metavar or "|".join(map(str, action.choices or ())) or action.dest.upper())
    return f"[{word}]" if action.nargs == "?" else word


def _meaning(action: argparse.Action) -> str:
    text = action.help or ""
    if isinstance(action, argparse.BooleanOptionalAction):
        text = text.removesuffix(" (default: %(default)s)")  # which Python 3.10 adds
    return with_flags_as_code(text % vars(action))
