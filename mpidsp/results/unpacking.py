"""From a batch of columns to each row's `Pair` and `Protection`."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ..arrays import offsets_of
from .data import ResultData
from .records import Cut, Pair, PresentBackup, Protection, by_limit
from .schema import Columns


def pairs_in(result: ResultData, columns: Columns) -> Iterator[Pair]:
    k, counts = result.k, columns["pairs/found"]
    result.require_vertices(
        columns, "pairs/source", "pairs/sink", "paths/vertices", "cuts/tail", "cuts/head"
    )
    is_there = columns["paths/lengths"].reshape(-1, k) > 0
    if (is_there != (np.arange(k) < counts[:, None])).any():
        raise result.damage("/pairs/found is damaged: it does not count the paths that there are")
    name = {v: result.vertices.display(v) for v in np.unique(columns["paths/vertices"]).tolist()}
    paths, edges = _lists(columns, "paths", "vertices"), _lists(columns, "paths", "edges")
    tails, heads, cut_edges = (_lists(columns, "cuts", field) for field in Cut._fields)
    source, sink, cost, shortest = (
        columns[f"pairs/{field}"].tolist() for field in ("source", "sink", "cost", "shortest")
    )
    shared = columns.get("pairs/shared", np.zeros_like(counts)).tolist()
    costs = columns["paths/cost"].tolist()
    for row, found in enumerate(counts.tolist()):
        own = slice(k * row, k * row + found)
        yield Pair(
            source=source[row],
            sink=sink[row],
            found=found,
            cost=cost[row],
            shortest=shortest[row],
            shared=shared[row],
            paths=paths[own],
            names=[[name[vertex] for vertex in path] for path in paths[own]],
            edges=[path[1:] for path in edges[own]],
            costs=costs[own],
            cuts=list(map(Cut, tails[row], heads[row], cut_edges[row])),
        )


def explained_in(
    result: ResultData, rows: slice, columns: Columns
) -> Iterator[tuple[Pair, Protection]]:
    question = result.question
    if question.srlg:
        result.require_groups(columns["risks/group"])
        groups, flags = _lists(columns, "risks", "group"), _lists(columns, "risks", "unavoidable")
    for row, pair in enumerate(pairs_in(result, columns)):
        protection = Protection.of(pair, result.members)
        if question.may_be_unproved:
            proven, bound = columns["pairs/proven"][row], columns["pairs/bound"][row]
            protection = protection._replace(proven=bool(proven), bound=float(bound))
        if question.srlg:
            listed = [result.members.names[group] for group in groups[row]]
            unavoidable = [name for name, is_so in zip(listed, flags[row], strict=True) if is_so]
            protection = protection.with_reasons(unavoidable, listed if pair.found < 2 else [])
        if question.existing:
            protection = protection._replace(
                name=result.audit.services[rows.start + row].name,
                present=_present(result, rows.start + row, columns, row),
                best_cost=float(columns["pairs/best_cost"][row]),
            )
        if question.limit:
            protection = protection.with_sums(
                question,
                limits=columns["pairs/limit"][row],
                sums=columns["pairs/sums"][row, : pair.found],
                least=columns["pairs/least"][row],
            )
        yield pair, protection


def _present(result: ResultData, number: int, columns: Columns, row: int) -> PresentBackup | None:
    """Of the result's row with this number, which is that row of the columns."""
    _, route, backup = result.audit.services[number]
    if backup is None:
        return None
    overlap, name = result.audit.overlap(route, backup), result.vertices.display
    present = PresentBackup(
        path=list(backup.vertices),
        names=list(map(name, backup.vertices)),
        edges=list(backup.edges),
        cost=float(columns["pairs/given_backup_cost"][row]),
        shared_edges=overlap.edges,
        shared_sites=list(map(name, overlap.sites)),
        shared_groups=overlap.groups,
    )
    if result.question.limit:
        present.sums = by_limit(result.question, columns["pairs/given_backup_sums"][row])
    return present


def _lists(columns: Columns, group: str, name: str) -> list[list[Any]]:
    values, offsets = columns[f"{group}/{name}"].tolist(), offsets_of(columns[f"{group}/lengths"])
    return [values[start:end] for start, end in pairwise(offsets.tolist())]
