"""The files and reading options that a result was made from, which may since have been moved."""

from __future__ import annotations

import json
import os
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .result import Result


def recorded_options(result: Result, graph: str) -> dict[str, Any]:
    """The keywords of `read_graph`, for the graph that is now at this path."""
    options = _stored_options(result)
    if options is None:
        raise result.damage("the attribute 'read_options' is damaged")
    if isinstance(nodes := options.get("nodes"), str) and not os.path.exists(nodes):
        options["nodes"] = next(filter(os.path.exists, _moved(nodes, result, graph)), nodes)
    return options


def input_files(result: Result) -> list[str]:
    """Every place where the graph, its table of vertices or the demands may be."""
    nodes = (_stored_options(result) or {}).get("nodes")
    recorded = result.attributes.get("graph"), nodes, result.attributes.get("demands")
    paths = [path for path in recorded if isinstance(path, str) and path]
    beside = result.path
    lost = [path for path in paths if not os.path.exists(path)]
    return paths + [new for path in lost if beside for new in _moved(path, result, beside)]


def _moved(path: str, result: Result, neighbour: str) -> list[str]:
    """Where a file is if the graph's folder became `neighbour`'s, whole or flattened."""
    old, new = os.path.dirname(str(result.attributes.get("graph"))), os.path.dirname(neighbour)
    places = os.path.relpath(path or ".", old or "."), os.path.basename(path)
    return [os.path.join(new, place) for place in places]


def _stored_options(result: Result) -> dict[str, Any] | None:
    try:
        options = json.loads(str(result.attributes.get("read_options", "{}")))
    except (ValueError, RecursionError):
        return None
    return options if isinstance(options, dict) else None
