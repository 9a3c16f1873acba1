"""Say how a graph file is read, and solve nothing.

It prints the role of every column, sheet and layer, the rows that are left out, the sites that no
path may pass, the risk groups, what a limit can add up, the connected parts, and every note and
warning.
"""

import argparse
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ..formats.parsing.roles import ROLES
from ..graph import Graph, account
from ..graph.components import components
from ..graph.exact import survey_graph
from ..inputs import read_graph
from ..inputs.limits import choices, in_account
from ..job.doubts import overlapping_links
from ..job.selection import account_and_notes, listed_rows
from ..text import counted, printable
from .convert import describe
from .input_options import add_input_options, input_options, with_measures
from .layout import aligned, listed
from .row_options import add_row_file, row_options

_MOST_NAMED = 50  # rows, groups or parts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("graph", metavar="GRAPH", help="a network in any supported format")
    add_row_file(parser, "demands", "also account for this file of demands")
    add_row_file(parser, "existing", "or for this file of routes in service")
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    return with_measures(partial(_check, args), input_options(args))


def _check(args: argparse.Namespace, reading: dict[str, Any]) -> int:
    graph = read_graph(args.graph, **reading).whole()
    facts, warnings = survey_graph(graph), list(graph.warnings)
    rows = listed_rows(graph, warnings, **row_options(args))
    entries, notes = account_and_notes(in_account(graph, rows.limits), rows)
    warnings += (*facts.warnings, *overlapping_links(graph))
    sections: tuple[Iterable[str], ...] = (
        [printable(f"{graph.origin}: {describe(graph, facts.edges)}")],
        *(_roles(*table) for table in account.by_heading(entries).items()),
        _left_out(graph),
        _closed(graph),
        _groups(graph),
        _sums(graph),
        _parts(graph),
        [f"note: {printable(note)}" for note in account.other_notes(notes, entries)],
        [f"warning: {printable(warning)}" for warning in warnings] or ["No doubts were raised."],
    )
    print("\n\n".join(filter(None, map("\n".join, sections))))
    return 0


def _roles(heading: str, entries: list[account.Entry]) -> Iterator[str]:
    def cells(entry: account.Entry) -> list[str]:
        remark = f"{entry.tally} ({entry.advice})" if entry.advice and entry.values else ""
        return list(map(printable, (entry.name, entry.role, remark or entry.tally or entry.advice)))

    first, *others = map(cells, entries)
    yield printable(f"{heading[0].upper()}{heading[1:]}:")
    yield from (f"  {line}" for line in aligned(first, others, "<<<"))
    if entries[0].table in ROLES and any(entry.advice for entry in entries):
        yield from listed("  A ROLE is one of", list(ROLES[entries[0].table]))


def _left_out(graph: Graph) -> Iterator[str]:
    if graph.listed is None or graph.listed.kept is None:
        return
    tail, head, kept = graph.listed.tail, graph.listed.head, graph.listed.kept
    ids, site = graph.details.name, graph.vertices.display

    def name(row: int) -> str:
        ends = " - ".join(site(v) if v >= 0 else "a site left out" for v in (tail[row], head[row]))
        return f"{(ids and ids[row]) or f'#{row}'} ({ends})"

    rows = np.setdiff1d(np.arange(len(tail)), kept)
    names = list(map(name, rows[:_MOST_NAMED].tolist()))
    yield from _some(f"Rows left out, {len(rows):,} of {len(tail):,}:", names, len(rows))


def _closed(graph: Graph) -> Iterator[str]:
    if graph.vertices.transit is not None:
        sites = np.flatnonzero(~graph.vertices.transit)
        names = list(map(graph.vertices.display, sites[:_MOST_NAMED].tolist()))
        yield from _some(f"Sites not for transit, {len(sites):,}:", names or ["none"], len(sites))


def _groups(graph: Graph) -> Iterator[str]:
    if (groups := graph.details.groups) is None:
        yield "Risk groups: none"
    else:
        count = len(groups.name)
        yield from _some(f"Risk groups, {count:,}:", list(groups.name[:_MOST_NAMED]), count)


def _sums(graph: Graph) -> Iterator[str]:
    if measures := graph.details.measures:
        good = [name for name in choices(graph) if name not in measures or not measures[name].fault]
        yield from listed("A limit can add up:", good)
        faulty = (f"  not {title}: {each.fault}" for title, each in measures.items() if each.fault)
        yield from map(printable, faulty)


def _some(title: str, names: list[str], count: int) -> Iterator[str]:
    more = [f"and {count - len(names):,} more"] if count > len(names) else []
    return listed(title, names + more)


def _parts(graph: Graph) -> Iterator[str]:
    parts = components(graph)
    yield f"Connected parts: {len(parts):,}"
    for part in parts[:_MOST_NAMED] if len(parts) > 1 else ():
        names = printable(", ".join(map(graph.vertices.display, part[:5].tolist())))
        yield f"  {counted(len(part), 'site')}: {names}{', ...' if len(part) > 5 else ''}"
    if rest := parts[_MOST_NAMED:]:
        yield f"  and {len(rest):,} more, with {counted(sum(map(len, rest)), 'site')}"
