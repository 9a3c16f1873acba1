"""What a graph file says besides its edges: the vertices, the source, the sinks and the demands."""

from dataclasses import replace

import h5py
import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError
from ...graph import Vertices, checks
from ...graph.details import DemandDetails
from ...storage.reading import checked_dataset
from ..building import sites
from ..building.assemble import Found, numbered
from ..building.rows import Attributes
from ..parsing import headings
from ..parsing.options import ReadOptions
from . import columns, values
from .details import Stored

_BYTES_PER_VERTEX = 64  # the least that any engine keeps on every rank
_ROLES = {
    "name": "site-id",
    "label": "site-name",
    "x": "site-x",
    "y": "site-y",
    "transit": "site-transit",
}


def stored_details(file: h5py.File, one_based: bool | None) -> Stored:
    return Stored(
        lambda name: values.words(file, f"/{name}"),
        lambda name: values.numbers(file, f"/{name}"),
        int(bool(one_based)),
    )


def found_in(file: h5py.File, count: int, options: ReadOptions, notes: list[str]) -> Found:
    vertices, first = _vertices(file, count, options), 1 if options.one_based else 0
    source = values.integer_attribute(file, "source", first, count - 1 + first)
    sinks = values.vector(file, "/sinks")
    demands = demands_in(file, count, first, by_column=bool(options.transpose or first))
    stored = stored_details(file, options.one_based)
    found = Found(
        vertices,
        on_earth=values.flag_attribute(file, "on_earth") is not False,
        directed=values.flag_attribute(file, "directed"),
        source=None if source is None else source - first,
        sinks=None if sinks is None else values.vertex_ids(sinks, "/sinks", count, first),
        demands=demands,
        demand_details=DemandDetails() if demands is None else stored.demand_details(len(demands)),
        notes=notes,
    )
    _describe(file, found, options)
    return found


def demands_in(
    file: h5py.File, count: int | None, first: int, by_column: bool = False
) -> Array | None:
    dataset = checked_dataset(file, "/demands")
    if dataset is None:
        return None
    if dataset.ndim != 2 or 2 not in dataset.shape or dataset.dtype.kind not in "iuf":
        raise InputError(f"/demands must be numbers in shape (d, 2), but has shape {dataset.shape}")
    pairs = values.whole(dataset, "/demands")
    if pairs.shape[1] != 2 or (by_column and pairs.shape[0] == 2):
        pairs = pairs.T
    return np.column_stack([values.vertex_ids(ends, "/demands", count, first) for ends in pairs.T])


def declared_count(file: h5py.File) -> int | None:
    count = values.integer_attribute(file, "vertices", 1, checks.MAX_VERTICES)
    for column in _ROLES if count is None else ():
        if (dataset := checked_dataset(file, f"/vertices/{column}")) is not None:
            return int(dataset.size)
    return count


def _vertices(file: h5py.File, count: int, options: ReadOptions) -> Vertices:
    if not count:
        raise InputError("the graph has no vertices")
    declared = values.integer_attribute(file, "vertices", 1, checks.MAX_VERTICES)
    if declared not in (None, count):
        raise InputError(f"the attribute 'vertices' is {declared:,}, but the matrix has {count:,}")
    advice = "number the vertices without gaps, or use a machine with more memory"
    limits.check_memory(count * _BYTES_PER_VERTEX, f"{count:,} vertices", advice)
    ids = _id_title(file, options)
    name, label = (values.words(file, f"/vertices/{column}") for column in (ids, "label"))
    x, y, transit = (values.vector(file, f"/vertices/{column}") for column in ("x", "y", "transit"))
    read = {ids: name, "label": label, "x": x, "y": y, "transit": transit}
    checks.same_length(count, "vertices", **{f"/vertices/{k}": v for k, v in read.items()})
    if (x is None) != (y is None):
        raise InputError("/vertices has only one of the coordinates x and y")
    if name is not None and len(set(name)) < count:
        first = {word: position for position, word in reversed(list(enumerate(name)))}
        again = next(position for position, word in enumerate(name) if first[word] != position)
        raise InputError(
            f"/vertices/{ids}[{again}] repeats {name[again]!r}; names must differ, but "
            "/vertices/label may repeat"
        )
    if transit is not None and not np.isin(transit, (0, 1)).all():
        raise InputError("/vertices/transit must hold only true and false (1 and 0)")
    return Vertices(
        count,
        numbered(count) if name is None and options.one_based else name,
        label,
        None if x is None else x.astype(np.float64),
        None if y is None else y.astype(np.float64),
        None if transit is None else transit.astype(bool),
    )


def _id_title(file: h5py.File, options: ReadOptions) -> str:
    titles = columns.titles(file, "/vertices")
    named = (headings.find(name, titles) for name in options.named("site-id") or ())
    return next(named, None) or "name"


def _describe(file: h5py.File, found: Found, options: ReadOptions) -> None:
    """Further datasets are columns of the sites. The usual ones keep their roles unless told."""
    titles, count = columns.titles(file, "/vertices"), found.vertices.count
    is_asked = options.site_where or any(text.startswith("site-") for text in options.column)
    if not is_asked and _ROLES.keys() >= set(titles):
        return
    words, others = columns.words(file, "/vertices", titles, count)
    found.account += others
    roles = {t: role for t, role in _ROLES.items() if t in words and options.named(role) is None}
    if (ids := _id_title(file, options)) in words:
        roles[ids] = "site-id"
    settled = (f"{role}=" for role in roles.values() if role != "site-id")
    attributes = Attributes("sites", count, words, "/vertices[{}]".format, roles=roles)
    sites.describe(found, attributes, replace(options, column=(*options.column, *settled)))
