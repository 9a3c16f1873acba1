"""The one description of a row, from which every output takes its status and its words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..graph.details import Route
from ..results.batches import batches
from ..results.data import ResultData
from ..results.demands import Demand, total
from ..results.records import Pair, Protection
from ..results.status import Status
from ..results.unpacking import explained_in
from ..results.wording import Amounts, name, starts
from ..text import counted, few, printable

_STATUSES = list(Status)


def described(
    result: ResultData, runs: Iterable[range], amount: Amounts | None = None
) -> Iterator[Row]:
    """In bounded memory."""
    amount = amount or Amounts(result)
    for rows, columns in batches(result, runs):
        codes = result.grading.of(columns, rows).tolist()
        for place, (pair, protection) in enumerate(explained_in(result, rows, columns)):
            yield Row(
                result=result,
                number=rows.start + place,
                status=_STATUSES[codes[place]],
                pair=pair,
                protection=protection,
                amount=amount,
                batch=columns,
                place=place,
            )


@dataclass(eq=False, kw_only=True)
class Row:
    """Its phrases are safe for a terminal, and never claim more than was proved."""

    result: ResultData
    number: int
    status: Status
    pair: Pair
    protection: Protection
    amount: Amounts
    batch: Mapping[str, Any]
    place: int
    """In the batch."""

    def value(self, column: str) -> Any:
        """Of one of the result's `COLUMNS`."""
        return self.batch[f"pairs/{column}"][self.place].item()

    @property
    def starts(self) -> tuple[int, ...]:
        return starts(self.result, self.pair.source)

    @property
    def ends(self) -> str:
        vertices = self.result.vertices
        origin = ", ".join(name(vertices, start) for start in self.starts)
        return f"{origin} to {name(vertices, self.pair.sink)}"

    @cached_property
    def demands(self) -> list[Demand]:
        demands = self.result.demands
        return demands.between(self.pair.source, self.pair.sink) if demands else []

    @property
    def volume(self) -> float | None:
        return total(self.demands)

    def path_cost(self, path: int) -> float:
        return self.pair.costs[path] if path < self.pair.found else math.inf

    @property
    def present_cost(self) -> float:
        """Of the route in service and its present backup together."""
        present = self.protection.present
        return self.path_cost(0) + present.cost if present else math.inf

    def broken_by(self, path: str) -> list[str]:
        """The sites and links of the "route" or its "backup" that an outage has taken out."""
        route: Route | None = None
        if self.result.question.existing:
            route = getattr(self.result.audit.services[self.number], path)
        if route is None:
            return []
        sites, edges = self.result.audit.breaks(route)
        return [*map(self.result.vertices.display, sites), *self.result.link_table.called(edges)]

    @property
    def verdict(self) -> str:
        """What the row has, in one phrase."""
        if self.status is Status.BROKEN:
            return "; ".join(self._outage())
        if self.result.question.existing:
            return f"{self.status.word}; {self._what_was_found()}"
        return self._what_was_found()

    @property
    def remarks(self) -> list[str]:
        """What a table's line says beside the status."""
        pair, protection, existing = self.pair, self.protection, self.result.question.existing
        said = list(self._outage())
        if not pair.found:
            if not existing:
                said.append("avoided" if self._is_avoided else "unreachable")
        elif self._lacks_paths and not protection.proven:
            said.append("no pair found, but one may exist")
        elif self._lacks_paths:
            said.append("no backup" if existing else f"only {counted(pair.found, 'path')}")
            if protection.unavoidable:
                said.append(f"cannot avoid {few(protection.unavoidable)}")
            if protection.conflicting:
                said.append(f"cannot keep apart {few(protection.conflicting)}")
        if pair.shared:
            said.append(f"shares {pair.shared:,}")
        if protection.shared_groups:
            said.append(f"shares risk {few(protection.shared_groups)}")
        if protection.present and protection.present.shared_groups:
            said.append(f"its present backup shares risk {few(protection.present.shared_groups)}")
        if not protection.proven:
            said.append(f"not proved, lower bound {self.amount(protection.bound)}")
        return said

    @property
    def findings(self) -> Iterator[str]:
        """Sentences that follow the row's paths."""
        pair, question = self.pair, self.result.question
        if (
            self._lacks_paths
            and pair.found
            and not (pair.cuts or question.srlg or question.existing)
        ):
            parts = "edges" if question.disjoint == "edge" else "edges or vertices"
            yield f"No single failure cuts it off, but some {pair.found} {parts} together do."
        if self.status is not Status.BROKEN:
            yield from (f"{sentence(phrase)}." for phrase in self._outage())
        if self.protection.best_cost == math.inf:
            yield "With both paths free, no pair was found."
        elif self.protection.best_cost is not None:
            cost = self.amount(self.protection.best_cost)
            yield f"With both paths free, the best pair found costs {cost}."

    @property
    def _lacks_paths(self) -> bool:
        return self.pair.found < self.result.k

    @property
    def _is_avoided(self) -> bool:
        exclusions = self.result.exclusions
        return exclusions is not None and self.pair.sink in exclusions.vertices

    def _what_was_found(self) -> str:
        pair, protection, question = self.pair, self.protection, self.result.question
        if not pair.found:
            return "it is avoided" if self._is_avoided else "no path leads there"
        if self._lacks_paths and not protection.proven:
            return f"no pair found, but one may exist, at {self.amount(protection.bound)} or more"
        if self._lacks_paths and question.existing:
            return f"no backup makes {question} with this route"
        if self._lacks_paths:
            return f"only {counted(pair.found, 'path')}, not {question}"
        kind = str(question)
        if pair.shared or (question.srlg and protection.shared_groups):
            kind = "the paths that share least" if protection.proven else "paths that share"
        found = f"{kind}, {self.amount(pair.cost)} in all"
        if protection.proven:
            return found
        return f"{found}, not proved best (lower bound {self.amount(protection.bound)})"

    def _outage(self) -> Iterator[str]:
        route, backup = self.broken_by("route"), self.broken_by("backup")
        if route:
            yield f"the outage breaks the route at {few(route)}"
        if backup:
            yield f"the outage breaks its present backup at {few(backup)}"
        elif route and self.protection.present:
            yield "its present backup still works"


def sentence(phrase: str) -> str:
    return printable(phrase[0].upper() + phrase[1:])
