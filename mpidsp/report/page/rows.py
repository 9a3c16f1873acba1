"""A row's description as the page holds it. A part of the network stands in it as its number."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...graph.details import Route
from ...results.wording import name, volume_text
from ...text import counted, few, printable
from .. import plain_words
from ..fields import finite
from ..overview import Overview
from ..parts import Parts
from ..rows import Row, sentence
from ..table import TableColumn, brief_columns


class PageRows:
    def __init__(self, overview: Overview, parts: Parts) -> None:
        self._overview, self._result, self._parts = overview, overview.result, parts
        self._noun = plain_words.noun(overview)
        self.columns = _columns(overview)

    def entry(self, row: Row) -> dict[str, Any]:
        result, pair, protection = self._result, row.pair, row.protection
        sink = name(result.vertices, pair.sink)
        title = f"{plain_words.origin_name(result, row.starts)} to {sink}"
        if called := protection.name or few([each.id for each in row.demands if each.id]):
            title = f"{printable(called)}: {title}"
        routes = list(map(Route, pair.paths, pair.edges))
        held = routes
        if result.audit.has_backups:
            is_beyond = bool(row.sums.exceeded(row.present_sums))
            held = result.audit.working(result.audit.services[row.number], is_beyond)
        paths = [
            self._path(
                label=_label(
                    row, plain_words.route_name(j, result), pair.costs[j], route, row.path_sums(j)
                ),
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
            "title": title,
            "called": sink if self._noun == "site" else title,
            "status": row.status.word,
            "statusWord": plain_words.status_word(row.status, result),
            "own": "; ".join(self._own(row)),
            "why": " ".join(plain_words.why_exposed(row)),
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

    def _own(self, row: Row) -> Iterator[str]:
        """The filled cells of the user's own columns, each with its title."""
        own = self._result.own_columns
        for title in own.cells:
            if text := own.text(title, row.number):
                yield printable(f"{title}: {text}")

    def _path(self, label: str, layer: str, route: Route) -> dict[str, Any]:
        return {
            "label": label,
            "layer": layer,
            "start": route.vertices[0],
            "links": self._parts.links(route.edges).tolist(),
        }

    def _facts(self, row: Row) -> Iterator[str]:
        """What follows the reason why it is exposed."""
        pair, protection, question = row.pair, row.protection, self._result.question
        if pair.found > 1 and pair.cost < math.inf:
            yield f"The routes cost {row.amount(pair.cost)} in all."
            if not protection.proven:
                yield "The search stopped before it could prove that these are the best."
        if pair.shortest < math.inf:
            yield f"The shortest single route costs {row.amount(pair.shortest)}."
        if protection.limits:
            subject = "A backup" if question.existing else "Each route"
            yield f"{subject} must be within {row.sums.limits}."
        for excess in row.sums.excesses("the working route", row.path_sums(0)):
            yield f"{sentence(excess)}."
        if protection.best_cost is not None and protection.best_cost < math.inf:
            cost = row.amount(protection.best_cost)
            yield f"If both routes were planned anew, the best pair found would cost {cost}."
        for id, volume in row.demands:
            size = "" if volume is None else f", {self._overview.volume_name} {volume_text(volume)}"
            yield f"Demand {printable(id or 'without id')}{size}."

    def _risks(self, row: Row) -> Iterator[tuple[str, list[int]]]:
        pair, protection, parts = row.pair, row.protection, self._parts
        yield "Every route passes", self._cuts(row)
        yield "No route avoids", parts.groups(protection.unavoidable)
        among = " one of" if len(protection.conflicting) > 1 else ""
        who = "Any backup" if self._result.question.existing else "Any two separate routes"
        yield f"{who} would share{among}", parts.groups(protection.conflicting)
        yield "The routes share", self._on_several(list(map(Route, pair.paths, pair.edges)), 2)
        if protection.present:
            _, route, backup = self._result.audit.services[row.number]
            assert backup is not None
            yield "The present backup shares", self._on_several([route, backup], 2)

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


def _columns(overview: Overview) -> list[TableColumn]:
    """Those of `show`, under a planner's headings. What names a row comes first."""
    result, noun = overview.result, plain_words.noun(overview)
    columns = brief_columns(overview, "demands")
    if not any(service.name for service in result.audit.services):
        columns.pop("name", None)
    titles = {
        "demands": "demand",
        "name": "circuit",
        "source": "from",
        "sink": "site" if noun == "site" else "to",
        "first path": plain_words.route_name(0, result),
        "last path": plain_words.route_name(result.k - 1, result),
    }
    columns["status"] = TableColumn(
        "status", lambda row: plain_words.status_word(row.status, result)
    )
    first = [key for key in ("demands", "name", "source", "sink") if key in columns]
    renamed = [
        columns[key]._replace(title=titles.get(key, columns[key].title))
        for key in dict.fromkeys([*first, *columns])
    ]
    return [*renamed, *(_own_column(overview, title) for title in result.own_columns.cells)]


def _own_column(overview: Overview, title: str) -> TableColumn:
    own = overview.result.own_columns
    return TableColumn(printable(title), lambda row: printable(own.text(title, row.number)))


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
