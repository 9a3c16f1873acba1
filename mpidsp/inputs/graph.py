"""The public `Graph`, which can be made from other libraries' objects without importing them."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

from .. import graph as plain
from ..errors import InputError
from ..formats import FORMATS
from ..formats.building.named import check_named
from ..formats.building.repeats import with_ids_once
from ..formats.parsing.options import ReadOptions
from ..formats.parsing.source import about
from ..graph.account import other_notes, unused_notes
from .limits import require_known

_LINKS_SHOWN = 5
_FOR_GROUPS = ("groups", "corridor", "column", "groups_options", "group_separator", "alias")


class Graph(plain.Graph):
    """A directed or undirected multigraph with non-negative costs.

    Make one with `read_graph`, or with one of the `from_*` methods.
    """

    @classmethod
    def of(cls, graph: plain.Graph, **changes: Any) -> Graph:
        return cls(**{field.name: getattr(graph, field.name) for field in fields(graph)} | changes)

    def _repr_html_(self) -> str:
        from ..markup import card, table

        name, links = self.vertices.display, self.links
        lines, first = [_some("Vertices", list(map(name, range(min(self.n, 10)))), self.n)], ""
        if groups := self.details.groups:
            lines.append(_some("Risk groups", list(groups.name[:10]), len(groups.name)))
        if isinstance(links, plain.Edges):
            columns = links.ids(), links.tail, links.head, links.cost
            shown = zip(*(column[:_LINKS_SHOWN].tolist() for column in columns), strict=True)
            rows = (
                [*self.link_table.called([edge]), name(tail), name(head), f"{cost:,.7g}"]
                for edge, tail, head, cost in shown
            )
            first = table(["link", "from", "to", "cost"], rows, "<<<>", len(links) - _LINKS_SHOWN)
        lines += [f"Note: {note}" for note in self.notes]
        return card(repr(self)[1:-1], lines, self.warnings, first)

    @classmethod
    def from_frame(cls, links: Any, **options: Any) -> Graph:
        """A graph from a pandas or Polars frame: a list of links, or a square table of costs.

        Its columns mean what they would in a CSV file, and the keywords are those of `read_graph`.
        """
        from .frames import graph_of

        chosen = ReadOptions.of(options)
        return cls.of(graph_of(links, chosen))._finished(chosen)

    @classmethod
    def from_edges(
        cls,
        tail: Any,
        head: Any,
        cost: Any = None,
        *,
        directed: bool = True,
        keep_both_ways: bool = False,
        groups: Any = None,
        corridor: float | None = None,
        **options: Any,
    ) -> Graph:
        """A graph from 0-based edge ends; without `cost`, every edge costs 1.

        `options` may be `names`, `labels`, `x`, `y` and `transit`, with one entry per vertex;
        `link_ids`, with one per edge; and `n`, which defaults to the number of vertices that those
        give, else to the highest index plus one. An undirected list that has every link both ways
        keeps each once, unless `keep_both_ways` is set; with `merge_opposites`, any two opposite
        edges are one link. `measures` maps titles such as "delay_ms" to columns that limits can add
        up, with a number or a pair (there, back) for each edge. For `groups`, see `with_groups`.
        """
        options |= {"directed": directed, "keep_both_ways": keep_both_ways}
        if options.pop("merge_opposites", False):
            if directed or keep_both_ways:
                raise InputError("merge_opposites needs directed=False, without keep_both_ways")
            options["directed"] = True
            arcs = super().from_edges(tail, head, cost, **options)
            graph = arcs.as_undirected(keep_both_ways=False, pair=True)
        else:
            graph = super().from_edges(tail, head, cost, **options)
        graph = cls.of(with_ids_once(graph, directed or keep_both_ways, only_warn=True))
        return graph.with_groups(groups).with_groups(corridor=corridor)

    def with_groups(
        self, groups: Any = None, *, corridor: float | None = None, **options: Any
    ) -> Graph:
        """The same graph with other risk groups.

        `groups` maps each name to its members: link ids, edge numbers, pairs of ends, or sites.
        It may also list each edge's groups, or be a file or a frame, or list several of those, with
        "own" for the groups that the graph has. `corridor` adds groups of the links that come
        within that many metres. `options` may be `column`, `groups_options`, `group_separator`
        and `alias`, as for `read_graph`.
        """
        chosen = ReadOptions.of({"groups": groups, "corridor": corridor, **options})
        chosen.allow(_FOR_GROUPS, "`with_groups`")
        listed = self.listed and self.listed._replace(titles=[])
        notes = other_notes(self.notes, self.account)
        return replace(self, listed=listed, notes=notes)._finished(chosen)

    def _finished(self, options: ReadOptions) -> Graph:
        """The last steps of every reading."""
        graph = self._grouped(options)
        check_named(options, graph.account, graph.origin)
        with about(graph.origin):
            require_known(graph, options.measure)
        return replace(graph, notes=(*unused_notes(graph.account), *graph.notes))

    def _grouped(self, options: ReadOptions) -> Graph:
        if not options.groups and options.corridor is None:
            return self
        from .groups import grouped

        return grouped(self, options)

    @classmethod
    def from_matrix(cls, cost: Any, **options: Any) -> Graph:
        """A graph from a square matrix, row = tail. `inf` and `no_edge` are no edge; 0 is one.

        A frame names the vertices, and its columns are matched to its rows by name. Masked entries
        are no edge. `options` may be `no_edge`, `directed`, the vertex columns of `from_edges`,
        and the arguments of `with_groups`.
        """
        groups, corridor = options.pop("groups", None), options.pop("corridor", None)
        if hasattr(cost, "columns"):
            from .frames import is_frame, matrix_of

            if is_frame(cost):
                cost, names = matrix_of(cost)
                options = {"names": names} | options
        return super().from_matrix(cost, **options).with_groups(groups, corridor=corridor)

    @classmethod
    def from_scipy(cls, matrix: Any, *, directed: bool = True, **options: Any) -> Graph:
        """A graph from a square SciPy sparse matrix. Every stored entry is an edge, even a 0.

        Entries that a COO matrix repeats stay parallel edges; they are not summed.
        `options` may be `keep_both_ways` and the vertex columns of `from_edges`.
        """
        if not hasattr(matrix, "tocoo"):
            kind = type(matrix).__name__
            raise InputError(f"expected a SciPy sparse matrix, not a {kind}; see Graph.from_matrix")
        if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"the cost matrix must be square, but has shape {matrix.shape}")
        entries = matrix.tocoo(copy=True)
        tail, head, cost = entries.row, entries.col, entries.data
        if matrix.format == "bsr":  # its blocks are padded with zeros that nobody stored
            tail, head, cost = (column[entries.data != 0] for column in (tail, head, cost))

        def place(i: int) -> str:
            return f"row {tail[i]}, column {head[i]}"

        return cls.from_edges(
            tail, head, cost, n=matrix.shape[0], directed=directed, place=place, **options
        )

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        cost: str | None = None,
        *,
        directed: bool | None = None,
        keep_both_ways: bool = False,
        **options: Any,
    ) -> Graph:
        """A graph from any NetworkX graph, with the edges in the order of `graph.edges`.

        A vertex is called `str(node)`, and attributes mean what they would in a GraphML file.
        `cost` is an edge attribute, "hops" or "geo"; without it, the cost is chosen as for a file
        and named in `cost_name`. The other keywords are those of `read_graph`, and `groups` may
        also be as for `with_groups`.
        """
        from ..formats.building.records import Records

        if not all(hasattr(graph, name) for name in ("is_directed", "nodes", "edges")):
            raise InputError(f"expected a NetworkX graph, not a {type(graph).__name__}")
        given = {"cost": cost, "directed": directed, "keep_both_ways": keep_both_ways}
        chosen = ReadOptions.of(given | options)
        FORMATS["sndlib"]._replace(what="a NetworkX graph").check(chosen)
        records = Records(lambda item: f"{item[0]} {item[1]!r}")
        names = {}
        for node, attributes in graph.nodes(data=True):
            names[node] = str(node)
            records.add_node(names[node], attributes, ("node", node))
        for tail, head, attributes in graph.edges(data=True):
            own = dict(attributes)  # measures are read later, when the caller may have changed it
            records.add_edge(names[tail], names[head], own, ("edge", (tail, head)))
        return cls.of(records.graph(chosen, directed=graph.is_directed()))._finished(chosen)


def _some(title: str, words: list[str], count: int) -> str:
    more = f" and {count - len(words):,} more" if count > len(words) else ""
    return f"{title}: {', '.join(words)}{more}"
