"""The page of the Python API, from the signatures and docstrings of what `mpidsp` exports."""

import ast
import inspect
import re
from collections.abc import Callable, Iterator
from dataclasses import fields
from functools import cached_property
from itertools import pairwise
from typing import Any

import mpidsp
from mpidsp.formats import ReadOptions
from mpidsp.verify import Fault, Report

from .commands import parser_of
from .markdown import document, table

_OPENING = """\
This page lists what `import mpidsp` gives, and the report of `verify_result`. Members that it
leaves out are internal. [Python](python.md) has examples."""

_INHERITED = {
    "Graph": (
        *("n", "directed", "vertices", "details", "source", "sinks", "demands", "cost_name"),
        *("notes", "warnings", "account"),
    ),
    "Result": (
        *("question", "vertices", "details", "demands", "exclusions", "warnings", "notes"),
        *("account", "datasets", "attributes", "is_compact", "close"),
    ),
}
"""These two build on classes of the lower layers, of whose members only some are for users."""

_INTERNAL = {
    "Graph": ("of",),
    "Result": ("rows_of", "row_of"),
    "Report": ("merge",),
    "Protection": ("of", "with_reasons", "with_sums"),
}
_WIDTH = 96


def page() -> str:
    exported = [getattr(mpidsp, name) for name in mpidsp.__all__]
    classes = [thing for thing in exported if inspect.isclass(thing)]
    errors = [kind for kind in classes if issubclass(kind, Exception)]
    classes = [kind for kind in [*classes, Report, Fault] if kind not in errors]
    functions = [thing for thing in exported if not inspect.isclass(thing)]

    names = [thing.__name__ for thing in [*functions, *classes]]
    blocks = [_OPENING, ", ".join(f"[`{name}`](#{name.lower()})" for name in names)]
    for function in functions:
        blocks += [f"## {function.__name__}", *_callable(function.__name__, function)]
        if function is mpidsp.read_graph:
            blocks += _reading_keywords()
    for kind in classes:
        blocks += _class(kind)
    rows = [
        (
            f"`{kind.__name__}`",
            ", ".join(f"`{base.__name__}`" for base in kind.__bases__),
            _doc(kind),
        )
        for kind in errors
    ]
    blocks += ["## Errors and warnings", table(("class", "derives from", "meaning"), rows)]
    return document("API reference", blocks)


def _reading_keywords() -> Iterator[str]:
    actions = parser_of("check")._actions
    keywords = sorted({field.name for field in fields(ReadOptions)} & {a.dest for a in actions})
    yield (
        "Each keyword means what [its option](commands.md#reading-the-graph) does. A flag is "
        "`True`, and its opposite `False`: `--undirected` is `directed=False`. The keywords are "
        + ", ".join(f"`{keyword}`" for keyword in keywords)
        + "."
    )


def _class(kind: type) -> Iterator[str]:
    name = kind.__name__
    yield f"## {name}"
    if name not in _INHERITED and "__init__" in vars(kind):
        yield _signature(name, kind)
    yield from _prose(_doc(kind))
    members = _members(kind)
    methods = [member for member in members if inspect.isroutine(_resolved(kind, member))]
    values = [(f"`{member}`", doc) for member, doc in members.items() if member not in methods]
    yield table(("attribute", "meaning"), values)
    for member in methods:
        yield f"### {name}.{member}"
        yield from _callable(member, getattr(kind, member))


def _resolved(kind: type, member: str) -> object:
    """None for a cached property, which `inspect` would take for a method."""
    value = getattr(kind, member, None)
    return None if isinstance(value, cached_property) else value


def _members(kind: type) -> dict[str, str]:
    """The docstring of each member that is for users."""
    found: dict[str, str] = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("mpidsp"):
            found |= _declared(base)
    if inherited := _INHERITED.get(kind.__name__):
        found = {name: found[name] for name in [*_declared(kind), *inherited]}
    internal = _INTERNAL.get(kind.__name__, ())
    return {name: doc for name, doc in found.items() if name[0] != "_" and name not in internal}


def _declared(kind: type) -> dict[str, str]:
    """A field's docstring is the string after it, which only the source has."""
    (definition,) = ast.parse(inspect.getsource(kind)).body
    assert isinstance(definition, ast.ClassDef)
    found = {}
    for statement, following in pairwise([*definition.body, None]):
        if isinstance(statement, ast.AnnAssign):
            doc = ast.literal_eval(following.value) if isinstance(following, ast.Expr) else ""
            found[ast.unparse(statement.target)] = doc
    for name in vars(kind):
        value = getattr(kind, name, None)
        if isinstance(value, property | cached_property) or inspect.isroutine(value):
            found.setdefault(name, _doc(value))
    return found


def _callable(name: str, function: Callable[..., Any]) -> Iterator[str]:
    yield _signature(name, function)
    yield from _prose(_doc(function))


def _signature(name: str, function: Callable[..., Any]) -> str:
    """Without the annotations, which each version of Python prints in its own way."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    lines = [name]
    for word in re.split(r"(?<=,)(?= )", str(inspect.Signature(parameters))):
        if len(lines[-1] + word) > _WIDTH:
            lines.append("   ")
        lines[-1] += word
    return "\n".join(["```text", *lines, "```"])


def _prose(doc: str) -> Iterator[str]:
    """Its paragraphs. One such as `Args:`, with indented entries, becomes a table."""
    for paragraph in doc.split("\n\n"):
        title, _, entries = paragraph.partition(":\n")
        if title not in ("Args", "Raises", "Warns"):
            yield paragraph
            continue
        rows = re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", entries, re.M)
        heading = "argument" if title == "Args" else title.lower()
        yield table((heading, "meaning"), [(f"`{name}`", meaning) for name, meaning in rows])


def _doc(thing: object) -> str:
    return inspect.cleandoc(thing.__doc__ or "")
