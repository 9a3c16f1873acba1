"""A `Case` as a planner's table: one-way and two-way links, reverse costs, ids, rows left out."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import mpidsp


@dataclass
class Table:
    text: str
    options: dict
    first_arc: list
    """For each of the case's arcs, the position of the first arc of its link."""
    row: list
    """For each arc, the row that gives it."""
    has_ids: bool
    ids: list | None = None
    """Of the graph's edges, once it has been read."""

    def graph(self, case):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "links.csv").write_text(self.text)
            graph = mpidsp.read_graph(Path(folder, "links.csv"), **self.options)
        assert list(map(graph.vertices.id, range(graph.n))) == list(map(str, range(case.n)))
        self.ids = graph.details.name
        transit = np.array([v not in case.closed for v in range(case.n)]) if case.closed else None
        return replace(graph, vertices=replace(graph.vertices, transit=transit))

    def arc(self, case, edge, a, b):
        """The position of the arc from a to b of the link that a result calls `edge`."""
        (arc,) = (
            arc
            for arc, (tail, head, _) in enumerate(case.edges)
            if (tail, head) == (a, b)
            and (not self.has_ids or self.ids[edge] == f"L{self.first_arc[arc]}")
        )
        return arc


def as_table(case, rng):
    """A directed case in which some of these edges have a way back. It is read from a table."""
    has_ids, all_two_way = rng.random() < 0.8, rng.random() < 0.3
    style = rng.choice(["flag", "reverse", "arcs"] if has_ids else ["flag", "reverse"])
    links = [edge for edge in case.edges if edge[0] != edge[1]] or [(0, 1, 1)]
    if not has_ids:  # only its ends can then tell a link
        links = list({frozenset(link[:2]): link for link in links}.values())
    costs, always_twice = [cost for *_, cost in links], rng.random() < 0.5
    arcs, first_arc, lines = [], [], []
    for a, b, cost in links:
        there, back = len(arcs), None
        may_repeat = style != "reverse" and (has_ids or always_twice)
        if all_two_way or rng.random() < 0.5:
            back = (
                rng.choice([cost, rng.choice(costs)]) if may_repeat or style == "reverse" else cost
            )
            if (a < b) != (a + b) % 2:  # two-way rows that run opposite ways may be one link
                a, b = b, a
        own = [(a, b, cost)] if back is None else [(a, b, cost), (b, a, back)]
        arcs, first_arc = arcs + own, first_arc + [there] * len(own)
        is_twice = may_repeat and (style == "arcs" or always_twice or back != cost)
        lines += _lines(style, there, own, is_twice and back is not None, rng)
    # These rows also name every vertex.
    lines += [([], f"X{v}", v, (v + 1) % case.n, 0, "no", 0, "planned") for v in range(case.n)]
    rng.shuffle(lines)

    kept = {"id": has_ids, "oneway": style == "flag", "reverse_cost": style == "reverse"}
    titles = "id", "from", "to", "cost", "oneway", "reverse_cost", "status"
    text = "".join(
        ",".join(str(c) for title, c in zip(titles, cells, strict=True) if kept.get(title, 1))
        + "\n"
        for cells in (titles, *(line[1:] for line in lines))
    )
    row = {arc: number for number, line in enumerate(lines) for arc in line[0]}
    options = {"where": "status=live", "cost": "cost"}
    if all_two_way and rng.random() < 0.7:
        options["directed"] = False
    table = Table(text, options, first_arc, [row[arc] for arc in range(len(arcs))], has_ids)
    return replace(case, edges=arcs, directed=True, as_matrix=False, table=table)


def _lines(style, first, arcs, is_twice, rng):
    """Each has the arcs that it gives, and then its cells."""
    (a, b, cost), name = arcs[0], f"L{first}"
    if is_twice:
        return [([first + i], name, *arc, "no", "", "live") for i, arc in enumerate(arcs)]
    if len(arcs) == 2:
        return [([first, first + 1], name, a, b, cost, "no", arcs[1][2], "live")]
    if style == "arcs" or rng.random() < 0.7:
        return [([first], name, a, b, cost, "yes", -1, "live")]
    return [([first], name, b, a, cost if style == "flag" else -1, -1, cost, "live")]
