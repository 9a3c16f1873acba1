"""The datasets in which a result keeps its routes in service (docs/result-file.md).

A route that works is the first path of its row. Present backups and broken routes stand apart, laid
out as paths are, with one for each row that may be empty.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..arrays import Array, offsets_of
from ..graph.details import Route, Service
from ..paths.answers import Paths
from ..paths.audit import Audit

_NAMES, _ROWS, _BACKUPS, _BROKEN = "existing/name", "paths/", "existing/", "existing/broken_"
_PARTS = "offsets", "vertices", "edges"

BACKUP_OFFSETS = f"{_BACKUPS}offsets"
DATASETS = (_NAMES, *(stem + part for stem in (_ROWS, _BACKUPS, _BROKEN) for part in _PARTS))
"""All that `service_of` may read."""


def datasets_of_services(audit: Audit) -> dict[str, Array]:
    services = audit.services
    broken = [each.route if audit.is_broken(each.route) else None for each in services]
    return {
        _NAMES: np.array([each.name for each in services], object),
        **_laid_out(_BACKUPS, [each.backup for each in services]),
        **_laid_out(_BROKEN, broken),
    }


def service_of(datasets: Mapping[str, Any], row: int, n: int) -> Service:
    """Raises a LookupError, TypeError or ValueError if the datasets are damaged."""
    route = _route(datasets, _ROWS, 2 * row, n) or _route(datasets, _BROKEN, row, n)
    if route is None:
        raise ValueError("the row has no route")
    return Service(str(datasets[_NAMES][row]), route, backup=_route(datasets, _BACKUPS, row, n))


def _laid_out(stem: str, routes: Sequence[Route | None]) -> dict[str, Array]:
    if not any(routes):
        return {}
    paths = Paths.of(routes, cost=np.empty(0))
    columns = offsets_of(paths.lengths), paths.vertices, paths.edges
    return {stem + part: column for part, column in zip(_PARTS, columns, strict=True)}


def _route(datasets: Mapping[str, Any], stem: str, index: int, n: int) -> Route | None:
    if f"{stem}offsets" not in datasets:
        return None
    start, end = datasets[f"{stem}offsets"][index : index + 2].tolist()
    vertices = datasets[f"{stem}vertices"][start:end].astype(int).tolist()
    edges = datasets[f"{stem}edges"][start:end].astype(int).tolist()
    if len(vertices) != len(edges) or len(edges) == 1 or not all(0 <= v < n for v in vertices):
        raise ValueError("this is no path")
    return Route(vertices, edges[1:]) if vertices else None
