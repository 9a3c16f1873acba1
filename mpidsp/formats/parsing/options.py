"""How a user may steer the reading of a graph file."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

import numpy as np

from ...errors import InputError, option
from . import roles

LINK_OPTIONS = (
    "where",
    "id_column",
    "skip_bad_rows",
    "site_where",
    "merge_repeats",
    "merge_opposites",
)
"""Those that need a list of links."""

_OF_SIDE_FILES = (
    *("sheet", "header", "comments", "delimiter", "decimal", "encoding", "format"),
    *("column", "where", "alias", "skip_bad_rows"),
)
SIDE_OPTIONS = {
    "demands": (*_OF_SIDE_FILES, "tail_column", "head_column", "id_column", "one_based", "layer"),
    "routes": (*_OF_SIDE_FILES, "separator"),
    "groups": (*_OF_SIDE_FILES, "separator", "group_separator"),
}
"""Those that steer a file beside the graph."""

FRAME = ""
"""In `groups`, a frame becomes a mapping from this, which is no group's name, to its columns."""

_OWN_FIELDS = {"tail": "tail_column", "head": "head_column", "id": "id_column", "cost": "cost"}
_FLAGS = {"yes": True, "true": True, "no": False, "false": False}


@dataclass(frozen=True)
class ReadOptions:
    """The keywords of `read_graph`. `mpidsp solve --help` explains each. All fit in JSON."""

    format: str | None = None
    cost: str | None = None
    directed: bool | None = None
    keep_both_ways: bool = False
    no_edge: float | None = None
    transpose: bool | None = None
    one_based: bool | None = None
    dataset: str | None = None
    tail_column: str | None = None
    head_column: str | None = None
    header: bool | None = None
    comments: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    match_case: bool = False
    encoding: str | None = None
    nodes: str | None = None
    where: tuple[str, ...] = ()
    skip_bad_rows: bool = False
    sheet: str | None = None
    layer: str | None = None
    id_column: str | None = None
    groups: tuple[Any, ...] = ()
    """Columns, files and mappings; or each edge's groups."""
    groups_options: tuple[str, ...] = ()
    """NAME=VALUE for every file of groups, or FILE:NAME=VALUE for one."""
    corridor: float | None = None
    measure: tuple[str, ...] = ()
    """The names of columns that limits will add up."""
    other_measures: bool | None = None
    """Whether to keep the others too; by default, as many as are cheap. It is not recorded."""
    column: tuple[str, ...] = ()
    """ROLE=NAME, but for the roles that have a field of their own."""
    site_where: tuple[str, ...] = ()
    alias: tuple[str, ...] = ()
    group_separator: str | None = None
    merge_repeats: bool = False
    merge_opposites: bool = False
    site_sheet: str | None = None
    site_layer: str | None = None
    snap: float | None = None
    separator: str | None = None
    """Between the sites or links in one cell. Only files of routes and groups have it."""

    @classmethod
    def of(cls, keywords: dict[str, Any]) -> ReadOptions:
        """Check a caller's keywords. None stands for the default."""
        for name in keywords:
            if name not in _KINDS:
                raise InputError(f"unknown option {name!r}; the options are {', '.join(_KINDS)}")
        given = {name: value for name, value in keywords.items() if value is not None}
        plain = {name: _plain(name, value, _KINDS[name]) for name, value in given.items()}
        roles.aliases(plain.get("alias", ()))
        others: list[str] = []
        for role, name in roles.columns(plain.get("column", ())):
            if role not in _OWN_FIELDS:
                others.append(f"{role}={name}")
            elif plain.setdefault(_OWN_FIELDS[role], name) != name:
                raise InputError(
                    f"{option('column')} and {option(_OWN_FIELDS[role])} name different columns "
                    f"as the {role}"
                )
        plain["column"] = tuple(others)
        return cls(**plain)

    def named(self, role: str) -> list[str] | None:
        """What the user calls the columns of a role, which may be none. None if it is left open."""
        names = [name for each, name in roles.columns(self.column) if each == role]
        if role == "id" and self.id_column is not None:
            names = [self.id_column]
        return list(filter(None, names)) if names else None

    def aliases(self, kind: str) -> dict[str, str]:
        """What to read in place of some names or words."""
        return {old: new for each, old, new in roles.aliases(self.alias) if each == kind}

    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in values if value is not field.default}

    def refuse(self, names: Collection[str], what: str) -> None:
        """Fail if any of the named options is given, since it would have no effect on `what`."""
        for name, value in self.given().items():
            if name in names:
                given = option(name, value if isinstance(value, bool) else None)
                raise InputError(f"{given} does not apply to {what}; leave it out")

    def allow(self, names: Collection[str], what: str) -> None:
        """Fail if any but the named options is given."""
        self.refuse(self.given().keys() - set(names), what)


_KINDS = {field.name: str(field.type).split()[0] for field in fields(ReadOptions)}


def keywords_of(texts: Iterable[str], table: str) -> dict[str, Any]:
    """What some NAME=VALUE for a file of demands, routes or groups stand for. Lists add up."""
    keywords: dict[str, Any] = {}
    for text in texts:
        name, equals, value = text.partition("=")
        name = name.replace("-", "_")
        if not equals or name not in SIDE_OPTIONS[table]:
            known = ", ".join(SIDE_OPTIONS[table]).replace("_", "-")
            raise InputError(
                f"an option for the {table} needs NAME=VALUE, not {text!r}; the names are {known}"
            )
        if _KINDS[name].startswith("tuple"):
            keywords.setdefault(name, []).append(value)
        elif _KINDS[name] != "bool":
            keywords[name] = value
        elif value.lower() in _FLAGS:
            keywords[name] = _FLAGS[value.lower()]
        else:
            raise InputError(f"the option {text!r} for the {table} needs yes or no")
    return keywords


def texts_of(name: str, value: object) -> tuple[str, ...]:
    """The value of an option that may be repeated, which Python may give as a mapping."""
    return () if value is None else _plain(name, value, "tuple")


def is_file(source: object) -> bool:
    """Whether an entry of `groups` is a file, and not the name of a column."""
    return isinstance(source, str) and os.path.exists(source) and not os.path.isdir(source)


def _as_json(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if hasattr(value, "columns"):
        is_indexed = any(getattr(getattr(value, "index", None), "names", ()))
        frame = value.reset_index() if is_indexed else value
        return {FRAME: {str(title): _as_json(frame[title].to_list()) for title in frame.columns}}
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, Mapping):
        return {str(key): _as_json(each) for key, each in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        items = list(map(_as_json, value))
        return sorted(items, key=str) if isinstance(value, set | frozenset) else items
    return value if value is None or isinstance(value, int | float) else str(value)


def _plain(name: str, value: object, kind: str) -> Any:
    """An option's value as a built-in type."""
    is_flag = isinstance(value, bool | np.bool_)
    if name == "groups":
        if not isinstance(value, Iterable | os.PathLike):
            wanted = "a mapping, a list, a frame, a column's name or a file"
            raise InputError(f"the option groups must be {wanted}, not a {type(value).__name__}")
        plain = _as_json(value)
        return tuple(plain) if isinstance(plain, list) else (plain,)
    if kind == "bool" and is_flag:
        return bool(value)
    if kind == "float" and isinstance(value, Real) and not is_flag:
        return int(value) if isinstance(value, Integral) else float(value)
    if kind == "str" and isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if kind.startswith("tuple"):
        if isinstance(value, Mapping):
            value = [
                f"{key}={'' if each is None else each}"
                for key, held in value.items()
                for each in (held if isinstance(held, list | tuple) else [held])
            ]
        values = value if isinstance(value, list | tuple) else [value]
        return tuple(_plain(name, each, "str") for each in values)
    if name in ("cost", "tail_column", "head_column", "id_column", "sheet") and type(value) is int:
        return str(value)
    wanted = {"bool": "True or False", "float": "a number", "str": "a string"}[kind]
    raise InputError(f"the option {name} must be {wanted}, not {value!r}")
