"""From what a reader found to a Graph, by the same steps for every format."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...graph import CostMatrix, Edges, Graph, Vertices, checks, pairing
from ...graph.details import Details, Groups
from ...graph.doubts import Repeats
from ...graph.graph import Listed
from ...graph.measures import shared
from ..parsing.options import LINK_OPTIONS, ReadOptions
from . import (
    costs,
    direction,
    doubts,
    drawing,
    link_details,
    repeats,
    risk_groups,
    row_costs,
    sites,
    spelling,
    where,
)
from .direction import BOTH
from .found import Columns, Found, Member
from .link_details import Parts
from .measures import Measures
from .rows import LinkRows

_ZEROS_SAMPLE = 256  # rows and columns


def edge_graph(
    found: Found,
    tail: Array,
    head: Array,
    columns: Columns,
    place: checks.Place,
    options: ReadOptions,
    two_way: Array | None = None,
    parts: Parts | None = None,
) -> Graph:
    """A graph from 0-based ends. `two_way` marks the undirected edges, where the format does."""
    rows = _chosen_rows(found, tail, head, columns, place, options)
    title, edges, said = row_costs.edges_of(rows, two_way)
    cost_name, measures = costs.name_with_unit(rows, title), Measures(rows, title)
    if options.skip_bad_rows and not (usable := measures.usable(edges, said)).all():
        edges, said = _only(rows, usable, edges, said)
    if parts is not None and title in rows.columns:
        edges = _with_shares(edges, rows.of(parts.share))
    if found.is_stored:
        edges, said = _revise_stored(rows, title, edges, said)
    else:
        found.details = link_details.read(rows, parts)
        edges, said = _without_repeats(rows, title, edges, said)
        found.warnings += drawing.doubts(rows, edges, title)
        _examine(rows, is_told=said is not None)
    found.details = measures.added(edges, said, None if parts is None else parts.share)
    if parts is not None and (names := found.details.name) is not None:
        found.details = replace(found.details, name=parts.told_apart(names, *rows.listed_ends))
    graph = _with_listed(_graph(found, edges, cost_name), rows)
    graph = _as_declared(graph, found, options) if said is None else _as_told(graph, said, rows)
    is_oriented = graph.directed or options.keep_both_ways
    only_warn = found.is_stored and not options.merge_repeats
    return repeats.with_ids_once(graph, is_oriented, only_warn)


def _chosen_rows(
    found: Found,
    tail: Array,
    head: Array,
    columns: Columns,
    place: checks.Place,
    options: ReadOptions,
) -> LinkRows:
    """The rows that the filters on sites and on links keep."""
    if not found.vertices.count:
        raise InputError("the graph has no vertices")
    ends = Graph.from_edges(tail, head, n=found.vertices.count, place=place).links
    assert isinstance(ends, Edges)
    tail, head = ends.tail, ends.head
    del ends
    _add_node_file(found, options)
    if (index := sites.chosen(found, options)) is not None:
        tail, head = index[tail], index[head]
    rows = LinkRows(found, tail, head, columns, place, options)
    if index is not None:
        rows.keep((tail >= 0) & (head >= 0))
        if lost := len(tail) - len(rows):
            found.notes.append(f"{lost:,} of the {len(tail):,} rows are left out with their sites")
    where.apply(rows, options.where)
    return rows


def _with_shares(edges: Edges, share: Array) -> Edges:
    reverse = None if edges.reverse is None else shared(edges.reverse, share)
    return replace(edges, cost=shared(edges.cost, share), reverse=reverse)


def _only(
    rows: LinkRows, keep: Array, edges: Edges, said: direction.Ways | None
) -> tuple[Edges, direction.Ways | None]:
    rows.keep(keep)
    return edges.only(keep), said and said._replace(ways=said.ways[keep])


def _revise_stored(
    rows: LinkRows, cost_title: str, edges: Edges, said: direction.Ways | None
) -> tuple[Edges, direction.Ways | None]:
    """A graph file was examined when it was written, so only what the options ask is done."""
    found, options = rows.found, rows.options
    if options.merge_repeats:
        edges, said = _without_repeats(rows, cost_title, edges, said)
    if found.site_groups or options.alias:
        _set_groups(found, found.details.groups, [], options)
    return edges, said


def _with_listed(graph: Graph, rows: LinkRows) -> Graph:
    if not rows.options.groups and rows.kept is None:
        return graph
    titles = [] if rows.found.is_stored else rows.titles
    return replace(graph, listed=Listed(*rows.listed_ends, rows.kept, titles))


def _without_repeats(
    rows: LinkRows, cost_title: str, edges: Edges, said: direction.Ways | None
) -> tuple[Edges, direction.Ways | None]:
    """Identical rows are parallel links, with a warning, unless the user has them merged."""
    alike, kind = repeats.identical(rows, edges.cost, cost_title, rows.found.details.name)
    if not rows.options.merge_repeats:
        found = Repeats.of(rows.positions(alike), kind)
        rows.warnings += repeats.about_repeats(found, rows.listed_place)
        return edges, said
    keep = np.ones(len(rows), bool)
    keep[alike[1:][kind[1:] == kind[:-1]]] = False
    if keep.all():
        rows.notes.append(f"{option('merge_repeats', True)} finds no rows that are identical")
    else:
        rows.notes.append(f"rows that repeat another are left out ({(~keep).sum():,} in all)")
    return _only(rows, keep, edges, said)


def _examine(rows: LinkRows, is_told: bool) -> None:
    """Read the groups, and say what is doubtful or unused."""
    found, options = rows.found, rows.options
    own, members = risk_groups.of_links(rows)
    _set_groups(found, own, members, options)
    found.warnings += (
        *spelling.doubts("site", _spelt_names(found)),
        *spelling.doubts("link", filter(None, dict.fromkeys(found.details.name or ()))),
        *doubts.unused_status(rows),
    )
    is_silent = not is_told and found.directed is None and options.directed is None
    if is_silent and len(rows) and not pairing.Opposites.of(rows.tail, rows.head).up:
        found.warnings.append(doubts.one_way_warning())
        found.directed = True
    found.account[:0] = rows.account()


def _spelt_names(found: Found) -> Sequence[str]:
    """Without those that a map's vertices get from their coordinates."""
    names = found.vertices.name or ()
    if found.details.lines is None:
        return names
    return [name for name in names if not re.fullmatch(r"\([-+.e\d]+ [-+.e\d]+\)", name)]


def _set_groups(
    found: Found, own: Groups | None, members: list[Member], options: ReadOptions
) -> None:
    edges, sites = risk_groups.members_of(own)
    pairs = risk_groups.settled(edges + members, sites + found.site_groups, options, found.warnings)
    found.details, found.site_groups = replace(found.details, groups=Groups.of(*pairs)), []


def gives_meaning(titles: Collection[str], cost: str) -> bool:
    """Whether a table's titles suggest more than costs, such as ids, groups or directions.

    Its rules ask for the text of any such column, so they are tried on a row that has no text.
    """

    class Asked(Exception):
        pass

    def words() -> NoReturn:
        raise Asked

    found, row = Found(Vertices(1), words=dict.fromkeys(titles, words)), np.zeros(1, np.int32)
    found.counts_values = False
    try:
        edge_graph(found, row, row, dict.fromkeys(titles, lambda: row), str, ReadOptions(cost=cost))
    except Asked:
        return True
    return False


def _as_told(graph: Graph, said: direction.Ways, rows: LinkRows) -> Graph:
    """For a file whose columns say which way each row runs."""
    graph = direction.turned(graph, said.ways, len(rows.listed_ends[0]))
    found, options, edges = rows.found, rows.options, graph.links
    assert isinstance(edges, Edges)
    is_two_way = said.ways == BOTH
    if options.keep_both_ways:
        twins = pairing.stated_twins(edges, Details(link=graph.details.link))
    elif said.by_declaration and not options.merge_opposites:
        twins = pairing.stated_twins(edges, graph.details)
    else:
        pair = options.merge_opposites or found.directed or None
        twins = pairing.find_twins(edges, graph.details, pair, among=is_two_way)
    graph = replace(graph, details=pairing.joined(edges, graph.details, twins))
    is_whole = is_two_way.copy()  # the rows that stand for both directions of their link
    is_whole[twins.up] = is_whole[twins.down] = False

    # OSMnx marks a street as two-way, and also lists both of its arcs.
    lists_every_arc = found.directed and not said.by_declaration and is_two_way[twins.up].any()
    if lists_every_arc or not is_two_way.any():
        return _as_declared(graph, replace(found, directed=True), options)
    is_undirected = is_two_way.all() and edges.reverse is None
    if is_undirected and is_whole.all():
        return _as_declared(graph, replace(found, directed=False), options)
    found.warnings += twins.warnings()
    graph = _with_remarks(graph, found)
    if options.directed is False or (is_undirected and not options.directed):
        return graph.as_undirected(options.keep_both_ways, pair=True, among=~is_two_way)
    if is_whole.any():
        return direction.as_arcs(graph, is_whole, len(rows.listed_ends[0]))
    return graph.with_direction(True)


def matrix_graph(
    found: Found, matrix: CostMatrix, options: ReadOptions, cost_name: str = "given"
) -> Graph:
    """A graph from a matrix, whose values are checked when they are read."""
    options.refuse(["keep_both_ways", *LINK_OPTIONS], "a matrix")
    Graph.from_matrix(matrix)  # checks the number of vertices
    if options.aliases("site"):
        raise InputError(f"{option('alias')} does not apply to the sites of a matrix")
    _add_node_file(found, options)
    if found.site_groups or options.alias:
        _set_groups(found, found.details.groups, [], options)
    name = costs.named(options.cost or cost_name, [cost_name], found.vertices)
    if name != cost_name:
        found.warnings += _hidden_zeros(matrix)
        matrix = costs.DerivedMatrix(matrix, name, found.vertices)
    return _as_declared(_graph(found, matrix, name), found, options)


def check_count(declared: int, listed: int, what: str, place: str) -> list[str]:
    """Fewer rows than a header declares is what a cut file looks like. More gives a warning."""
    counts = f"{place} declares {declared:,} {what}, but the file lists {listed:,}"
    if listed < declared:
        raise InputError(f"{counts}; it is cut short, or its count is wrong")
    return [f"{counts}; all are used"] if listed > declared else []


def numbered(count: int) -> list[str]:
    """The names of vertices that a file numbers from 1."""
    return list(map(str, range(1, count + 1)))


def vertices_of(names: Sequence[str], labels: Iterable[str] = (), **columns: Any) -> Vertices:
    """Named vertices, without labels that add nothing or coordinates that are all unknown."""
    label = list(labels)
    if columns.get("x") is not None and (np.isnan(columns["x"]) | np.isnan(columns["y"])).all():
        columns |= {"x": None, "y": None}
    return Vertices(len(names), names, label if any(label) and label != names else None, **columns)


def _graph(found: Found, links: Edges | CostMatrix, cost_name: str) -> Graph:
    return Graph(
        replace(found.vertices, on_earth=found.on_earth),
        links,
        source=found.source,
        sinks=found.sinks,
        demands=found.demands,
        demand_details=found.demand_details,
        details=found.details,
        cost_name=cost_name,
    )


def _with_remarks(graph: Graph, found: Found) -> Graph:
    notes, warnings = (tuple(dict.fromkeys(said)) for said in (found.notes, found.warnings))
    return replace(graph, notes=notes, warnings=warnings, account=tuple(found.account))


def _as_declared(graph: Graph, found: Found, options: ReadOptions) -> Graph:
    """For a file whose edges are all of one kind."""
    if options.directed is None and found.directed is None:
        found.notes.append(doubts.undeclared_note())
    if options.directed and found.directed is False:
        directed = option("directed", True)
        found.notes.append(
            f"the file is undirected; with {directed} each entry is one-way, as listed"
        )
    is_directed = found.directed is not False if options.directed is None else options.directed
    if options.merge_opposites and (is_directed or options.keep_both_ways):
        raise InputError(
            f"{option('merge_opposites', True)} needs {option('directed', False)}, and a file that "
            "does not keep both ways apart"
        )
    pair = options.merge_opposites or found.directed
    return _with_remarks(graph, found).with_direction(is_directed, options.keep_both_ways, pair)


def _add_node_file(found: Found, options: ReadOptions) -> None:
    if options.nodes is not None:
        from .node_file import add_file

        add_file(found, options.nodes, options)


def _hidden_zeros(matrix: CostMatrix) -> list[str]:
    """Once costs are replaced, nobody else can see that the matrix was full of zeros."""
    span = slice(0, min(matrix.n, _ZEROS_SAMPLE))
    corner = matrix.read(span, span)
    zeros = (corner == 0) & matrix.is_edge(corner) & ~np.eye(len(corner), dtype=bool)
    if 4 * zeros.sum() < corner.size:
        return []
    return [
        f"the matrix has many zeros, and each is an edge; {option('no_edge', 0)} makes them no edge"
    ]
