"""The files and reading options that a result was made from, which may since have been moved."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError

Attributes = Mapping[str, Any]
_FILTERS = "where", "site_where"


def recorded_options(attributes: Attributes, graph: str) -> dict[str, Any] | None:
    """The keywords of `read_graph` for the graph that is now at this path, unless damaged."""
    return _with_moved_files(_stored_options(attributes), attributes, graph)


def original_options(attributes: Attributes, graph: str) -> dict[str, Any]:
    """Where a converted file was solved and can still be found, the keywords for its original."""
    solved = str(attributes.get("graph"))
    for path in (solved, *_moved(solved, attributes, graph)):
        with suppress(InputError):
            return _with_moved_files(_conversion_options(path), attributes, graph) or {}
    return {}


def _conversion_options(path: str) -> dict[str, Any] | None:
    """Raises an InputError unless this is an HDF5 file."""
    from ..formats.hdf5 import reader

    return _stored_options({"read_options": reader.original_options(path)})


def conversion_filters(graph: str) -> dict[str, Any]:
    """The conditions with which the file at this path was converted, if it was."""
    with suppress(InputError):
        if os.path.isfile(graph) and (options := _conversion_options(graph)):
            return {keyword: options[keyword] for keyword in _FILTERS if keyword in options}
    return {}


def recorded_filters(attributes: Attributes) -> dict[str, list[str]]:
    """The conditions of `where` and `site_where`, and as `rows_where` those on demands or routes.

    A converted graph adds those of its conversion. They are taken from the result, since the file
    may have been converted again with others.
    """
    original = _stored_options(attributes, "conversion_filters") or {}
    own = _stored_options(attributes) or {}
    of_rows = _stored_options(attributes, "demands_options") or {}

    def texts(keyword: str, *options: dict[str, Any]) -> list[str]:
        lists = (each[keyword] for each in options if isinstance(each.get(keyword), list))
        return list(dict.fromkeys(str(text) for listed in lists for text in listed))

    found = {keyword: texts(keyword, original, own) for keyword in _FILTERS}
    found["rows_where"] = texts("where", of_rows)
    return {keyword: listed for keyword, listed in found.items() if listed}


def _with_moved_files(
    options: dict[str, Any] | None, attributes: Attributes, graph: str
) -> dict[str, Any] | None:
    def found(path: str) -> str:
        return next(filter(os.path.exists, [path, *_moved(path, attributes, graph)]), path)

    if options and isinstance(options.get("nodes"), str):
        options["nodes"] = found(options["nodes"])
    if options and (files := _group_files(options)):
        options["groups"] = [found(each) if each in files else each for each in options["groups"]]
    return options


def _group_files(options: dict[str, Any]) -> list[str]:
    """Unlike the names of columns, they are recorded as absolute paths."""
    groups = options["groups"] if isinstance(options.get("groups"), list) else []
    return [each for each in groups if isinstance(each, str) and os.path.isabs(each)]


def input_files(attributes: Attributes, beside: str | None) -> list[str]:
    """Wherever the graph, its vertices, groups or demands may be, given the result's path."""
    options = _stored_options(attributes) or {}
    recorded = [attributes.get("graph"), options.get("nodes"), attributes.get("demands")]
    recorded += _group_files(options)
    paths = [path for path in recorded if isinstance(path, str) and path]
    lost = [path for path in paths if not os.path.exists(path)]
    return paths + [new for path in lost if beside for new in _moved(path, attributes, beside)]


def graph_places(attributes: Attributes, result: str) -> list[str]:
    """The files that may be the graph: where it was solved, and where it is if both have moved.

    The two need not have been in one folder, so ever longer tails of the graph's old path are tried
    from the result's folder and from the one above it.
    """
    solved, folder = Path(str(attributes.get("graph"))), Path(result).absolute().parent
    if not solved.is_absolute():
        return []
    tails = [solved.parts[first:] for first in range(len(solved.parts) - 1, 0, -1)]
    moved = [top.joinpath(*tail) for top in (folder, folder.parent) for tail in tails]
    places = dict.fromkeys(map(str, [solved, *moved]))
    return [place for place in places if os.path.isfile(place) or os.path.isdir(place)]


def _moved(path: str, attributes: Attributes, neighbour: str) -> list[str]:
    """Where a file is if the graph's folder became `neighbour`'s, whole or flattened."""
    old, new = os.path.dirname(str(attributes.get("graph"))), os.path.dirname(neighbour)
    places = os.path.relpath(path or ".", old or "."), os.path.basename(path)
    return [os.path.join(new, place) for place in places]


def _stored_options(attributes: Attributes, name: str = "read_options") -> dict[str, Any] | None:
    try:
        options = json.loads(str(attributes.get(name, "{}")))
    except (ValueError, RecursionError):
        return None
    return options if isinstance(options, dict) else None
