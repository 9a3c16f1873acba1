"""The one description of a row, from which every output takes its status and its words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..graph.details import Route
from ..paths.question import Question
from ..results.batches import batches
from ..results.data import ResultData
from ..results.demands import Demand, total
from ..results.records import Pair, Protection
from ..results.status import Status
from ..results.unpacking import explained_in
from ..results.wording import Amounts, name, starts
from ..text import counted, few, printable
from .sums import SumWords

_STATUSES = list(Status)
_GAVE_UP = "the search for its cheapest backup gave up"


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
        return demands.of_row(self.number) if demands else []

    @property
    def volume(self) -> float | None:
        return total(self.demands)

    @cached_property
    def sums(self) -> SumWords:
        return SumWords(self.result.question.limit, self.protection)

    def path_sums(self, path: int) -> Mapping[str, float]:
        return self.protection.sums[path] if path < len(self.protection.sums) else {}

    @property
    def present_sums(self) -> Mapping[str, float]:
        return self.protection.present.sums if self.protection.present else {}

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
    def excesses(self) -> list[str]:
        """Only a route in service and its present backup can be beyond a limit."""
        if not self.protection.limits:
            return []
        return [
            *self.sums.excesses("the route", self.path_sums(0)),
            *self.sums.excesses("its present backup", self.present_sums),
        ]

    @property
    def limit_reason(self) -> str | None:
        """Why it has no pair or no path, where that is proved and no cut or group is the cause."""
        pair, protection, question = self.pair, self.protection, self.result.question
        if self.status is Status.BEYOND_LIMITS:
            return self.sums.beyond_reach() or "no path meets all limits together"
        is_proved = self.status in (Status.TOO_FEW_PATHS, Status.CANNOT_BE_PROTECTED)
        has_other_cause = pair.cuts or protection.unavoidable or protection.conflicting
        if not is_proved or has_other_cause or not protection.limits:
            return None
        apart = " in no common group" if question.srlg else ""
        if question.existing and self.value("unlimited_backup_cost") == math.inf:
            return None
        if question.existing:
            return self.sums.beyond_reach() or f"no backup{apart} is within {self.sums.limits}"
        return f"no two disjoint paths{apart} are within {self.sums.limits}"

    @property
    def verdict(self) -> str:
        """What the row has, in one phrase."""
        if self.status is Status.BROKEN:
            return "; ".join(self.outage())
        if self.result.question.existing:
            return f"{self.status.word}; {self._what_was_found()}"
        return self._what_was_found()

    @property
    def remarks(self) -> list[str]:
        """What a table's line says beside the status."""
        pair, protection = self.pair, self.protection
        said = [*self.outage(), *self._lacks(), *self.excesses]
        if pair.shared:
            said.append(f"shares {pair.shared:,}")
        if protection.shared_groups:
            said.append(f"shares risk {few(protection.shared_groups)}")
        if protection.present and protection.present.shared_groups:
            said.append(f"its present backup shares risk {few(protection.present.shared_groups)}")
        if not protection.proven:
            said.append(f"not proved, {self._bound}" if self._bound else "not proved")
        return said

    @property
    def conflict(self) -> str:
        """The words before the groups that allow no pair, though each can be avoided."""
        existing = self.result.question.existing
        words = "any backup shares" if existing else "any two paths share"
        return words if len(self.protection.conflicting) == 1 else f"{words} one of"

    @property
    def terms(self) -> Iterator[str]:
        """A sentence on the row's limits, if the question has any."""
        question = self.result.question
        if self.protection.limits:
            subject = "A backup" if question.existing else "Each path"
            yield f"{subject} must be{self._within}."
        elif question.limit:
            yield "This row has no limit."

    @property
    def findings(self) -> Iterator[str]:
        """Sentences that follow the row's paths."""
        pair, question = self.pair, self.result.question
        has_other_cause = pair.cuts or question.may_be_unproved or question.existing
        if self._lacks_paths and pair.found and not has_other_cause:
            parts = "edges" if question.disjoint == "edge" else "edges or vertices"
            yield f"No single failure cuts it off, but some {pair.found} {parts} together do."
        if self.status is not Status.BROKEN:
            yield from (f"{sentence(phrase)}." for phrase in self.outage())
        yield from (f"{sentence(phrase)}." for phrase in self.excesses)
        free = "free within the limits" if self.protection.limits else "free"
        if self.protection.best_cost == math.inf:
            yield f"With both paths {free}, no pair was found."
        elif self.protection.best_cost is not None:
            cost = self.amount(self.protection.best_cost)
            yield f"With both paths {free}, the best pair found costs {cost}."

    @property
    def _lacks_paths(self) -> bool:
        return self.pair.found < self.result.k

    @property
    def _is_avoided(self) -> bool:
        exclusions = self.result.exclusions
        return exclusions is not None and self.pair.sink in exclusions.vertices

    def _what_was_found(self) -> str:
        pair, protection, question = self.pair, self.protection, self.result.question
        if self._lacks_paths:
            return self._what_it_lacks()
        kind = f"{self._plain_question}{self._within}"
        if question.existing and self._within:
            kind = f"{self._plain_question} with a backup{self._within}"
        if pair.shared or (question.srlg and protection.shared_groups):
            kind = "the paths that share least" if protection.proven else "paths that share"
        if question.shortest_first and protection.proven:
            kind += ", shortest first"
        found = f"{kind}, {self.amount(pair.cost)} in all"
        if protection.proven:
            return found
        best = "shortest first" if question.shortest_first else "best"
        return f"{found}, not proved {best} ({self._bound})"

    def _what_it_lacks(self) -> str:
        question = self.result.question
        if self.status is Status.UNREACHABLE:
            return "it is avoided" if self._is_avoided else "no path leads there"
        if self.status is Status.PROTECTED_TODAY:
            return _GAVE_UP
        if self.status is Status.UNDECIDED:
            if not self._bound:
                return self._undecided
            if question.shortest_first:
                return f"{self._undecided} ({self._bound})"
            return f"{self._undecided}, at {self.amount(self.protection.bound)} or more"
        if reason := self.limit_reason:
            return reason
        if question.existing:
            return f"no backup makes {self._plain_question} with this route"
        return f"only {counted(self.pair.found, 'path')}, not {self._plain_question}"

    def _lacks(self) -> Iterator[str]:
        """The same for a table."""
        protection, existing = self.protection, self.result.question.existing
        if self.status is Status.UNREACHABLE:
            yield "avoided" if self._is_avoided else "unreachable"
        elif self.status is Status.PROTECTED_TODAY and self._lacks_paths:
            yield _GAVE_UP
        elif self.status is Status.UNDECIDED:
            yield self._undecided
        elif reason := self.limit_reason:
            yield reason
        elif self._lacks_paths and self.pair.found:
            yield "no backup" if existing else f"only {counted(self.pair.found, 'path')}"
            if protection.unavoidable:
                yield f"cannot avoid {few(protection.unavoidable)}"
            if protection.conflicting:
                yield f"{self.conflict} {few(protection.conflicting)}"

    @property
    def _plain_question(self) -> Question:
        """The kind of pair, whatever its sums and its order."""
        return self.result.question._replace(limit=(), shortest_first=False)

    @property
    def _within(self) -> str:
        return f" within {self.sums.limits}" if self.protection.limits else ""

    @property
    def _undecided(self) -> str:
        sought = "pair" if self.pair.found else "path"
        if self.result.question.existing and self._within:
            sought = "backup"
        return f"no {sought} found{self._within}, but one may exist"

    @property
    def _bound(self) -> str | None:
        """With shortest first it binds only the true answer, and other pairs may cost less."""
        if not self.pair.found:
            return None
        amount = self.amount(self.protection.bound)
        if self.result.question.shortest_first:
            return f"the true answer totals {amount} or more"
        return f"lower bound {amount}"

    def outage(self, route_name: str = "the route") -> Iterator[str]:
        route, backup = self.broken_by("route"), self.broken_by("backup")
        if route:
            yield f"the outage breaks {route_name} at {few(route)}"
        if backup:
            yield f"the outage breaks its present backup at {few(backup)}"
        elif route and self.protection.present and not self.sums.exceeded(self.present_sums):
            yield "its present backup still works"


def sentence(phrase: str) -> str:
    return printable(phrase[0].upper() + phrase[1:])
