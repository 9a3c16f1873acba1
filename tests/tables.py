"""A `Case` as a planner's table: one-way and two-way links, reverse costs, ids, rows left out.

Its columns may have unknown titles, and its sites a table of their own.
"""

import random
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import mpidsp

ROLES = {"id": "id", "from": "tail", "to": "head", "reverse_cost": "reverse-cost"}


@dataclass
class Table:
    rows: list
    """Each maps titles to cells."""
    options: dict
    first_arc: list
    """For each of the case's arcs, the position of the first arc of its link."""
    row: list
    """For each arc, the row that gives it."""
    has_ids: bool
    ids: list | None = None
    """Of the graph's edges, once it has been read."""

    def write(self, folder, case, groups=None):
        """Writes links.csv in one of many guises, and gives the options that read it."""
        rng, rows = random.Random(str(self.rows)), [dict(row) for row in self.rows]
        options = self.options | {"column": [], "alias": []}
        if groups is not None:
            self._add_groups(rows, groups, options, rng)
        if groups is not None or rng.random() < 0.5:
            _add_sites(folder, case, groups or {}, rows, options, rng)
        if rng.random() < 0.3:  # one site under two names
            row, end = rng.choice(rows), rng.choice(["from", "to"])
            options["alias"].append(f"site:{case.n + 1}={row[end]}")
            row[end] = case.n + 1
        if rng.random() < 0.3:  # a row that is listed twice
            rows.append(rng.choice(rows))
            ids = [row.get("id") for row in rows]
            is_told_by_id = self.has_ids and ids.count(ids[-1]) == 2
            options["merge_repeats"] = not is_told_by_id or rng.random() < 0.5
        if self.options.get("directed") is False and not self.has_ids:  # no links are parallel
            options["merge_opposites"] = rng.random() < 0.5
        titles = {title: title for title in rows[0]}
        for title in sorted(titles.keys() & ROLES) if rng.random() < 0.4 else ():
            titles[title] = f"q{ROLES[title][::-1]}"
            by_number = list(titles).index(title) + 1
            options["column"].append(f"{ROLES[title]}={rng.choice([titles[title], by_number])}")
        _write(Path(folder, "links.csv"), titles.values(), (row.values() for row in rows))
        return options

    def _add_groups(self, rows, groups, options, rng):
        held = [[] for _ in rows]
        for name, (arcs, _) in groups.items():
            for arc in arcs:
                held[self.row[arc]].append(name)
        mark, title = rng.choice([";", " / "]), rng.choice(["srlg", "Trasse"])
        options["group_separator"] = "/" if "/" in mark else None
        options["column"] += [f"groups={title}"] if title != "srlg" else []
        for row, names in zip(rows, held, strict=True):
            row[title] = mark.join(names)

    def graph(self, case, groups=None):
        with tempfile.TemporaryDirectory() as folder:
            options = self.write(folder, case, groups)
            graph = mpidsp.read_graph(Path(folder, "links.csv"), **options)
        assert list(map(graph.vertices.id, range(graph.n))) == list(map(str, range(case.n)))
        self.ids = graph.details.name
        if "nodes" in options or not case.closed:
            return graph
        transit = np.array([v not in case.closed for v in range(case.n)])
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
    rows = [
        {title: c for title, c in zip(titles, line[1:], strict=True) if kept.get(title, True)}
        for line in lines
    ]
    row = {arc: number for number, line in enumerate(lines) for arc in line[0]}
    options = {"where": "status=live", "cost": "cost"}
    if all_two_way and rng.random() < 0.7:
        options["directed"] = False
    table = Table(rows, options, first_arc, [row[arc] for arc in range(len(arcs))], has_ids)
    return replace(case, edges=arcs, directed=True, as_matrix=False, table=table)


def _add_sites(folder, case, groups, rows, options, rng):
    """With their transit flags and groups, and with a planned site whose links would be free."""
    titles = ["id", "transit", "srlg", "phase"]
    if rng.random() < 0.5:
        titles[:3] = "Standort", "Durchgang", "Haus"
        options["column"] += "site-id=Standort", "site-transit=Durchgang", "site-groups=Haus"
    held = (";".join(g for g, (_, sites) in groups.items() if v in sites) for v in range(case.n))
    sites = [(v, v not in case.closed, names, "built") for v, names in enumerate(held)]
    _write(Path(folder, "sites.csv"), titles, [*sites, (case.n, True, "", "planned")])
    options |= {"nodes": Path(folder, "sites.csv"), "site_where": "phase=built"}
    for v in range(case.n):
        cells = {"id": f"Y{v}", "from": v, "to": case.n, "cost": 0, "status": "live"}
        rows.append({title: cells.get(title, cell) for title, cell in rows[0].items()})


def _write(path, titles, rows):
    path.write_text("".join(",".join(map(str, cells)) + "\n" for cells in (titles, *rows)))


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
