"""What the columns of a table of demands mean: a row for each demand, or a square of volumes."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError, option
from ..formats.building.rows import Rows
from ..formats.detect import COLUMNS
from ..formats.parsing import headings
from ..formats.parsing.attributes import Attributes
from ..formats.parsing.heading_row import HeadedTable, headed, is_value
from ..formats.parsing.options import ReadOptions
from ..formats.parsing.table import Table, field_at
from ..formats.tables import cost_table
from ..formats.tables.edge_list import header_test, rows_of
from ..formats.tables.stray_rows import explained
from ..graph.checks import Place
from ..graph.details import DemandDetails
from ..graph.measures import Limit
from . import hub_demands
from .own_limits import is_limit
from .side_file import SideFile
from .steering import naming
from .words import SiteWords

ENDS = "demand-source", "demand-sink"

_ID = re.compile(r"(demand|service|request|route|circuit|order)?(id|name|ref|no|nr|number)?")
_VOLUME = re.compile(
    r"(?i)volume|demand|traffic|bandwidth|capacity|flow|trips|rate|amount|value|erlang|\bbw\b"
    r"|[kmgt](bps|bit|b/s)"
)


class Listed(NamedTuple):
    """Demands as they are written."""

    rows: Rows
    codes: Array
    """(source, sink) rows of positions in `words`."""
    words: Sequence[str]
    id: str | None = None
    volumes: Sequence[str] = ()
    """The titles that may be the volume's, of which the first that can be read is."""
    limits: Sequence[str] = ()
    """The titles that may be those of limits."""
    advice: Callable[[int], str] = lambda row: ""
    """What may be wrong with the reading, if a row names an unknown site."""
    has_header: bool = True
    has_columns: bool = True
    """Whether options can say which are the ends."""


def read(given: Any, side: SideFile, sites: SiteWords, has_hubs: bool) -> Listed:
    """From a text, a workbook or a frame."""
    options = side.options
    is_header = hub_demands.header_test(options, sites) if has_hubs else header_test(options)
    table = side.chosen_table(given, is_header)
    if options.tail_column is None and (square := _square(table, side)):
        return square
    found, ends = (hub_demands.headed_table if has_hubs else _headed)(table, side, sites)
    with explained(found):
        codes, words = coded(map(found.table.words, ends)) if has_hubs else found.table.coded(ends)
    titles = {c: title for title, c in found.titles().items()}
    rows = side.table_rows(found)
    for c, role in zip(ends, ENDS[-len(ends) :], strict=True):
        rows.use(titles.get(c, f"column {c + 1}"), role)
    name, volumes = id_and_volumes(rows, {title: found.column(c) for c, title in titles.items()})
    if not found.header and options.tail_column is None and len(ends) == 2:
        _check_first_column(found, side, sites)
    if not found.header and len(found.filled) == len(ends) + 1:
        last = [title for c, title in titles.items() if c > max(ends) and not rows.roles(title)]
        volumes = last if rows.named("demand-volume") is None else volumes
    return Listed(
        rows=rows,
        codes=codes,
        words=words,
        id=name,
        volumes=volumes,
        limits=rows.titles,
        advice=partial(_advice, found, ends, sites),
        has_header=bool(found.header),
    )


def coded(ends: Iterable[Sequence[str]]) -> tuple[Array, list[str]]:
    """`codes` and `words`, from the cells of both ends. With those of one, sources are empty."""
    columns = list(ends)
    if len(columns) == 1:
        columns.insert(0, [""] * len(columns[0]))
    words = list(dict.fromkeys((*columns[0], *columns[1])))
    code = {word: position for position, word in enumerate(words)}
    return np.array([[code[word] for word in column] for column in columns], np.int64).T, words


def id_and_volumes(
    rows: Rows, samples: Mapping[str, Sequence[str]]
) -> tuple[str | None, list[str]]:
    """The titles that the user named, else the usual ones. `samples` has some cells of each."""
    titles = [title for title in samples if not rows.roles(title)]
    numeric = [title for title in titles if any(map(is_value, samples[title]))]
    ids, volumes = rows.named("demand-id"), rows.named("demand-volume")
    if ids is None:
        ids = [title for title in titles if _ID.fullmatch(headings.key(title) or "-")]
        ids = [title for title in ids if title not in numeric or headings.key(title) != "demand"]
    if volumes is None:
        volumes = [title for title in numeric if title not in ids and _VOLUME.search(title)]
        volumes = [title for title in volumes if not is_limit(title)]
    return next(iter(ids), None), volumes


def of_codes(
    codes: Array, words: Sequence[str], details: DemandDetails, place: Place, side: SideFile
) -> Listed:
    """For an input that has no columns of its own."""
    side.options.refuse(COLUMNS, "demands that have no columns")

    def ends(end: int) -> list[str]:
        return [words[code] for code in codes[:, end].tolist()]

    ids, volume, title = details.name, details.volume, details.volume_name
    columns: dict[str, Any] = {"source": partial(ends, 0), "sink": partial(ends, 1)}
    numbers = {}
    if ids is not None:
        columns["id"] = lambda: ids
    if volume is not None:
        columns[title], numbers[title] = lambda: list(map(str, volume.tolist())), lambda: volume
    limits = {
        f"max_{each.name}": partial(_amounts, each, own) for each, own in details.limits.items()
    }
    columns |= limits
    roles = {"source": "demand-source", "sink": "demand-sink"}
    rows = side.open_rows(Attributes("demands", len(codes), columns, place, numbers, roles=roles))
    name, volumes = rows.find("demand-id", ["id"]), rows.named("demand-volume")
    volumes = list(numbers) if volumes is None else volumes
    return Listed(
        rows, codes, words, id=name, volumes=volumes, limits=list(limits), has_columns=False
    )


def _amounts(limit: Limit, values: Array) -> list[str]:
    """Stored limits as cells, since they may now be meant for a graph with other units."""
    return [f"{value!r} {limit.unit}" if value < np.inf else "" for value in values.tolist()]


def _square(table: Table, side: SideFile) -> Listed | None:
    layout = cost_table.layout_of(table, side.options.header)
    if not layout.names_agree() or len(layout.top or ()) != len(layout.body):
        return None
    volumes, named = cost_table.entries(layout)
    np.fill_diagonal(volumes, 0)
    pairs = np.argwhere((volumes > 0) & (volumes < np.inf))
    details = DemandDetails(volume=volumes[tuple(pairs.T)])
    return of_codes(
        pairs, named.name or (), details, lambda i: layout.body.place(pairs[i, 0]), side
    )


def _headed(table: Table, side: SideFile, sites: SiteWords) -> tuple[HeadedTable, Sequence[int]]:
    """The graph's sites tell a first row that is a demand from a header of unknown words."""
    options = side.options
    try:
        found, ends = rows_of(table, options)
    except InputError:
        if options.tail_column is None and options.head_column is None:
            _advise_ends(table, options, sites)
        raise
    if options.header is not None:
        return found, ends
    if side.has_named_title(found.header or found.sample[0][1]):
        return (found, ends) if found.header else rows_of(table, replace(options, header=True))
    if not found.header:
        return found, ends
    known = [sites.has("".join(found.header[c : c + 1])) for c in ends]
    is_usual = header_test(options)(found.header)
    if all(known) if found.guessed is None else any(known):
        if len(found.header) == 2 or not is_usual:
            return rows_of(table, replace(options, header=False))
    elif found.guessed is not None and not is_usual:
        side.warn_of_header(found)
    return found, ends


def _advise_ends(table: Table, options: ReadOptions, sites: SiteWords) -> None:
    """Where the titles do not show the ends, but the graph's sites do."""
    found = headed(table, options.header, header_test(options), options.skip_bad_rows)
    columns = _with_sites(found, sites)
    if len(columns) == 2 < len(found.filled) and found.header and not headings.ends(found.header):
        one, other = (field_at(found.header, c) or str(c + 1) for c in columns)
        raise InputError(
            f"only {one!r} and {other!r} hold sites; if the demands go from the first to the "
            f"second, use {_naming(*columns)}",
            table.places.sheet,
        ) from None


def _with_sites(found: HeadedTable, sites: SiteWords) -> list[int]:
    return [c for c in found.filled[:200] if any(map(sites.has, found.column(c)))]


def _check_first_column(found: HeadedTable, side: SideFile, sites: SiteWords) -> None:
    """Without a header, ids that are numbers look like sources, and the sinks like volumes."""
    if len(found.filled) < 3 or side.options.named("demand-volume") is not None:
        return
    first, second, third = (found.column(c) for c in found.filled[:3])
    if len(set(first)) < len(first) or not all(map(sites.has, first + second + third)):
        return
    if any(source == sink for source, sink in zip(second, third, strict=True)):
        return
    a, b, c = found.filled[:3]
    fault = "there is no header, and the first three columns could all be vertices"
    advice = f"use {_naming(b, c)} if the first has ids, or {_naming(a, b)} if it has sources"
    numbers = [word.lstrip("0") or "0" for word in first]
    counts = list(map(str, range(len(first) + 1)))
    if len(first) > 1 and numbers in (counts[:-1], counts[1:]):
        raise found.doubt(fault, advice)
    side.warnings.append(f"{fault}, so rows go from the first to the second; {advice}")


def _advice(found: HeadedTable, ends: Sequence[int], sites: SiteWords, row: int) -> str:
    """The columns that do name sites, if those in use do not."""
    columns = _with_sites(found, sites)
    if len(columns) > 1 and not set(ends) <= set(columns):
        return f"if other columns hold the ends, use {_naming(*columns[:2])}"
    if not found.header and row == 0 and not any(sites.has(found.column(c)[0]) for c in ends):
        return f"if this is a header, use {option('header', True)}"
    return ""


def _naming(source: int, sink: int) -> str:
    return naming(("demand-source", str(source + 1)), ("demand-sink", str(sink + 1)))
