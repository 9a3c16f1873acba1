"""A row's description as the page holds it. A part of the network stands in it as its number."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...graph.details import Route
from ...results.wording import name, role, volume_text
from ...text import counted, printable
from ..fields import finite
from ..overview import Overview
from ..parts import Parts
from ..rows import Row, sentence
from ..table import TableColumn, brief_columns


class PageRows:
    def __init__(self, overview: Overview, parts: Parts) -> None:
        self._overview, self._result, self._parts = overview, overview.result, parts
        self.columns = brief_columns(overview)

    def origin(self, starts: tuple[int, ...]) -> str:
        return " or ".join(name(self._result.vertices, start) for start in starts)

    def entry(self, row: Row) -> dict[str, Any]:
        result, pair, protection = self._result, row.pair, row.protection
        title = f"{self.origin(row.starts)} to {name(result.vertices, pair.sink)}"
        routes = list(map(Route, pair.paths, pair.edges))
        held = routes
        if result.audit.has_backups:
            is_beyond = bool(row.sums.exceeded(row.present_sums))
            held = result.audit.working(result.audit.services[row.number], is_beyond)
        paths = [
            self._path(
                label=_label(row, role(j, result), pair.costs[j], route, row.path_sums(j)),
                layer=f"path{min(j, 2)}",
                route=route,
            )
            for j, route in enumerate(routes)
        ]
        if now := protection.present:
            routes = [*routes, Route(now.path, now.edges)]
            label = _label(row, "present backup", now.cost, routes[-1], now.sums)
            paths.append(self._path(label, "present", routes[-1]))
        ids = result.vertices.id(pair.sink), *(demand.id for demand in row.demands)
        return {
            "title": f"{printable(protection.name)}: {title}" if protection.name else title,
            "status": row.status.word,
            "cells": [_cell(column, row) for column in self.columns],
            "sink": pair.sink,
            "starts": list(row.starts),
            "found": pair.found,
            "paths": paths,
            "held": list(map(routes.index, held)),
            "volume": row.volume,
            "ids": [printable(word) for word in ids if word],
            "facts": list(self._facts(row)),
            "risks": [(title, parts) for title, parts in self._risks(row) if parts],
            "harmedBy": self._harmed_by(row, held),
        }

    def _path(self, label: str, layer: str, route: Route) -> dict[str, Any]:
        return {
            "label": label,
            "layer": layer,
            "start": route.vertices[0],
            "links": self._parts.links(route.edges).tolist(),
        }

    def _facts(self, row: Row) -> Iterator[str]:
        yield f"{sentence(row.verdict)}."
        if row.pair.shortest < math.inf:
            yield f"A shortest path costs {row.amount(row.pair.shortest)}."
        yield from row.terms
        yield from row.findings
        for id, volume in row.demands:
            size = "" if volume is None else f", {self._overview.volume_name} {volume_text(volume)}"
            yield f"Demand {printable(id or 'without id')}{size}."

    def _risks(self, row: Row) -> Iterator[tuple[str, list[int]]]:
        pair, protection, parts = row.pair, row.protection, self._parts
        yield "Every path must cross", self._cuts(row)
        yield "No path avoids", parts.groups(protection.unavoidable)
        yield "No two paths keep all of these apart", parts.groups(protection.conflicting)
        yield "The paths share", self._on_several(list(map(Route, pair.paths, pair.edges)), 2)
        if protection.present:
            _, route, backup = self._result.audit.services[row.number]
            assert backup is not None
            yield "The present backup shares with the route", self._on_several([route, backup], 2)

    def _harmed_by(self, row: Row, held: list[Route]) -> list[int]:
        """The parts in whose harm the row is counted."""
        if not held:
            return []
        if not self._result.question.existing:
            return self._cuts(row) + self._parts.groups(row.protection.unavoidable)
        hits = np.array(self._on_several(held, len(held)), np.int64)
        return hits[self._parts.is_examined(hits)].tolist()

    def _cuts(self, row: Row) -> list[int]:
        tail, _, edge = np.array(row.pair.cuts, np.int64).reshape(-1, 3).T
        return self._parts.cuts(tail, edge).tolist()

    def _on_several(self, routes: list[Route], least: int) -> list[int]:
        """The parts that at least so many of these paths touch."""
        if len(routes) < least:
            return []
        uses: Counter[int] = Counter()
        for vertices, edges in routes:
            uses.update(self._parts.links(edges).tolist())
            uses.update(vertices[:-1] if self._result.question.hubs else vertices[1:-1])
            uses.update(self._parts.groups(self._result.members.along(vertices, edges)))
        return sorted(part for part, paths in uses.items() if paths >= least)


def _label(row: Row, called: str, cost: float, route: Route, sums: Mapping[str, float]) -> str:
    state = f"cost {row.amount(cost)}" if cost < math.inf else "broken"
    said = state, counted(len(route.edges), "link"), row.sums.of(sums)
    return f"{called}: {', '.join(filter(None, said))}"


def _cell(column: TableColumn, row: Row) -> tuple[str, float | None] | str:
    """A number has its text, and the value by which it sorts."""
    if column.number is None:
        return column.text(row)
    number = column.number(row)
    return column.text(row), None if number is None else finite(number)
