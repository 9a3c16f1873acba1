"""Which (source, sink) rows a request asks of a graph."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, distinct, distinct_pairs, offsets_of
from ..errors import InputError, option
from ..formats.parsing.source import about
from ..graph import Graph
from ..graph.account import Entry, other_notes, unused_notes
from ..graph.avoidable import Avoidable, Avoided
from ..graph.details import DemandDetails, Service
from ..graph.measures import Limit
from ..inputs.accounts import joined_account, open_warnings
from ..paths.problem import Rows
from ..results.demands import NO_ROW, rows_of_demands
from ..results.own_columns import OwnColumns
from ..text import printable
from .request import Repeated, Request

_Cells = Mapping[str, Sequence[str]]
"""The user's own columns of the demands or routes, by title."""


class Demands(NamedTuple):
    """In the order in which they were given."""

    pairs: Array
    details: DemandDetails
    row: Array | None
    """Where there are limits: each one's row, which its ends alone may not tell."""


class Selection(NamedTuple):
    rows: Rows
    notes: Sequence[str] = ()
    demands: Demands | None = None
    hubs: tuple[int, ...] = ()
    services: Sequence[Service] = ()
    account: Sequence[Entry] = ()
    limits: Mapping[Limit, Array] = {}
    """Where demands have their own: each row's value, which is inf if it has none."""
    own_columns: OwnColumns | None = None


def select_rows(graph: Graph, request: Request, warnings: list[str]) -> Selection:
    try:
        hubs = None if request.hubs is None else _hubs(graph, request)
        if not _needs_reading(graph, request):
            if request.demands is True:
                return _own_demands(graph, request)
            return _crossed(graph, request) if hubs is None else _from_hubs(graph, request, hubs)
    except InputError as error:
        doubts = "".join(f"\nwarning: {printable(doubt)}" for doubt in graph.warnings)
        raise InputError(f"{error}{doubts}", file=graph.origin) from None  # they may explain it
    return _from_side_file(graph, request, hubs, warnings)


def account_and_notes(graph: Graph, selection: Selection) -> tuple[tuple[Entry, ...], list[str]]:
    """Of the graph and the rows together. A sheet that the graph left unused may have the rows."""
    if not selection.account:
        return graph.account, [*graph.notes, *selection.notes]
    own = (entry for entry in graph.account if entry.table != "demands")  # they are replaced
    account = joined_account(graph.origin, (*own, *selection.account))
    earlier = other_notes(graph.notes, graph.account)
    return account, [*unused_notes(account), *earlier, *selection.notes]


def all_limits(
    graph: Graph, asked: Sequence[Limit], of_rows: Mapping[Limit, Array]
) -> tuple[tuple[Limit, ...], Array | None]:
    """The question's limits, and each row's values if demands have their own. The lower holds."""
    if not asked and not of_rows:
        return (), None
    from ..inputs.limits import resolved

    with about(graph.origin):
        limits = {each.name: each for each in (*of_rows, *resolved(graph, asked))}
    if not of_rows:
        return tuple(limits.values()), None
    own = np.full((len(next(iter(of_rows.values()))), len(limits)), np.inf)
    own[:, : len(of_rows)] = np.column_stack(list(of_rows.values()))
    return tuple(limits.values()), np.minimum(own, [each.value for each in limits.values()])


def listed_rows(graph: Graph, warnings: list[str], **given: Any) -> Selection:
    """The demands or routes that some fields of `Request` give, for a command that solves none."""
    request = Request(**given)
    request.check()
    return select_rows(graph, request, warnings)


def avoided_by(graph: Graph, request: Request, links: list[object]) -> Avoided | None:
    try:
        sites = chosen(graph, request.avoid, "vertex to avoid", may_be_empty=True).tolist()
        return Avoidable(graph).find(sites, links, request.avoid_group)
    except InputError as error:
        raise InputError(f"{graph.origin}: {error}") from None


def _crossed(graph: Graph, request: Request) -> Selection:
    everything, notes = np.arange(graph.n, dtype=np.int32), []
    if request.all_pairs:
        sources = everything
    elif request.source is None:
        sources = np.array([graph.source or 0], np.int32)
    else:
        sources = chosen(graph, request.source, "source")
    if request.sinks is not None:
        sinks = chosen(graph, request.sinks, "sink")
    elif graph.sinks is None:
        sinks = everything
    elif request.all_pairs:
        sinks = everything
        notes.append("all pairs: every vertex is a sink, not only those that the file lists")
    else:
        sinks = distinct(graph.sinks)
        notes.append(f"the sinks are the {len(sinks):,} that the file lists")
    if len(sinks) == len(sources) == 1 and sinks[0] == sources[0] and request.sinks is not None:
        raise InputError(f"the sink {graph.vertices.display(int(sinks[0]))!r} is also the source")
    counts = len(sinks) - (np.searchsorted(sinks, sources + 1) - np.searchsorted(sinks, sources))
    rows = Rows(sources[counts > 0], offsets_of(counts[counts > 0]), sinks, listed=False)
    return Selection(rows, notes)


def chosen(graph: Graph, vertices: Any, role: str, may_be_empty: bool = False) -> Array:
    """Distinct indices, ascending."""
    lists = vertices if isinstance(vertices, Repeated) else [vertices]
    indices = [
        index for each in lists if each is not None for index in graph.vertices.indices(each, role)
    ]
    if not indices and not may_be_empty:
        raise InputError(f"the list of {role}s is empty")
    return distinct(np.array(indices, np.int32))


def _hubs(graph: Graph, request: Request) -> Array:
    hubs = chosen(graph, request.hubs, "hub")
    if len(hubs) < 2:
        raise InputError(f"{option('hubs')} needs two or more; for one, use {option('source')}")
    return hubs


def _from_hubs(graph: Graph, request: Request, hubs: Array) -> Selection:
    """The first hub stands for all of them as the rows' source."""
    is_sink = np.full(graph.n, request.sinks is None)
    is_sink[chosen(graph, request.sinks, "sink", request.sinks is None)] = True
    if request.sinks is not None and is_sink[hubs].any():
        name = graph.vertices.display(int(hubs[is_sink[hubs]][0]))
        raise InputError(f"the sink {name!r} is also a hub")
    is_sink[hubs] = False
    sinks = np.flatnonzero(is_sink).astype(np.int32)
    counts = np.full(int(len(sinks) > 0), len(sinks))
    return Selection(
        Rows(hubs[: len(counts)], offsets_of(counts), sinks, listed=False), hubs=(*hubs.tolist(),)
    )


def _needs_reading(graph: Graph, request: Request) -> bool:
    """A graph's own demands are read like any others if they must be matched to hubs or sums."""
    if request.demands is not True:
        return request.demands is not None or request.existing is not None
    if graph.demands is None:
        raise InputError("the graph has no demands of its own")
    return request.hubs is not None or bool(graph.demand_details.limits)


def _from_side_file(
    graph: Graph, request: Request, hubs: Array | None, warnings: list[str]
) -> Selection:
    from ..inputs.side_file import SideFile

    if request.existing is None:
        from ..inputs.demands import read_demands

        side = SideFile("demands", request.rows_options, graph)
        pairs, details = read_demands(request.demands, graph.vertices, side, hubs)
        selection = _listed(graph, request, pairs, details, side.own_columns)
    else:
        from ..inputs.routes import read_routes

        side = SideFile("routes", request.rows_options, graph)
        selection = _in_service(
            read_routes(request.existing, graph, side), side.limits, side.own_columns
        )
    account = joined_account(graph.origin, (*graph.account, *side.account))
    warnings[:] = open_warnings((*warnings, *side.warnings), account)
    return selection._replace(
        notes=[*side.notes, *selection.notes],
        account=side.account,
        hubs=() if hubs is None else (*hubs.tolist(),),
    )


def _in_service(services: list[Service], limits: Mapping[Limit, Array], cells: _Cells) -> Selection:
    """A row for each route, even where several have the same ends."""
    ends = np.array([(s.route.vertices[0], s.route.vertices[-1]) for s in services])
    order = np.lexsort((ends[:, 1], ends[:, 0]))
    return Selection(
        _rows_with(*ends[order].T),
        services=[services[position] for position in order.tolist()],
        limits={limit: values[order] for limit, values in limits.items()},
        own_columns=OwnColumns(cells, row=np.argsort(order)) if cells else None,
    )


def _own_demands(graph: Graph, request: Request) -> Selection:
    assert graph.demands is not None
    if request.rows_options.given():
        raise InputError(
            f"options for reading demands need a file; name it with {option('demands')}"
        )
    return _listed(graph, request, graph.demands, graph.demand_details, cells={})


def _listed(
    graph: Graph, request: Request, pairs: Array, details: DemandDetails, cells: _Cells
) -> Selection:
    """Demands share a row if they have the same ends, and the same limits after the question's."""
    has_row = pairs[:, 0] != pairs[:, 1]
    own = {limit: each for limit, each in details.limits.items() if (each[has_row] < np.inf).any()}
    if own or request.question.limit:
        row = rows_of_demands(pairs, all_limits(graph, request.question.limit, own)[1])
        answered = np.empty(row.max(initial=NO_ROW) + 1, np.int64)  # one demand of each row
        answered[row[has_row]] = np.flatnonzero(has_row)
        rows = _rows_with(*pairs[answered].T)
        own = {limit: values[answered] for limit, values in own.items()}
    else:
        row, rows = None, _rows_with(*distinct_pairs(pairs[:, 0][has_row], pairs[:, 1][has_row]))
    loops, notes = np.count_nonzero(~has_row), []
    repeats = len(pairs) - loops - rows.total
    if loops:
        start = "the source" if request.hubs is None else "a hub"
        notes.append(f"left out {loops:,} of the demands: the sink is {start}")
    if repeats and details.name is None and details.volume is None and not cells:
        notes.append(f"left out {repeats:,} of the demands: they repeat another")
    elif repeats:
        notes.append(f"{rows.total + repeats:,} demands fall on {rows.total:,} rows")
    columns = OwnColumns(cells, rows_of_demands(pairs) if row is None else row) if cells else None
    return Selection(rows, notes, Demands(pairs, details, row), limits=own, own_columns=columns)


def _rows_with(source: Array, sink: Array) -> Rows:
    """From each row's ends, which ascend."""
    firsts = np.flatnonzero(np.diff(source, prepend=-1))
    sources, sinks = source[firsts].astype(np.int32), sink.astype(np.int32)
    return Rows(sources, np.append(firsts, len(sink)), sinks, listed=True)
