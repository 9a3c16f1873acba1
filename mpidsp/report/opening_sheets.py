"""The sheets with which a workbook opens: what a manager reads and prints.

They hold a bounded number of lines, and say where the sheets for programs have the rest.
"""

import math
import os
from collections.abc import Iterator, Sequence

from ..results.status import Status
from ..results.wording import cost_unit, name, volume_text
from ..text import counted, few, printable
from . import plain_words
from .failures import Failure, Failures
from .fields import finite
from .labels import shortened
from .overview import Overview
from .printed_sheet import Cells, Column, Line, PrintedSheet
from .rows import Row, sentence
from .spreadsheet import Book
from .sums import heading

MOST_LISTED, MOST_FAILURES, MOST_OWN_COLUMNS = 1000, 20, 4
_LONGEST_NAME, _LONGEST_ROUTE = 200, 1000  # characters, since a line's height is limited


class OpeningSheets:
    """`answer` has the rows that were chosen, and `listed` those of them that are written."""

    def __init__(self, book: Book, answer: Overview, listed: Overview) -> None:
        self._answer, self._listed, self._result = answer, listed, answer.result
        self._verdict = PrintedSheet(book, "Verdict")
        self._exposed = PrintedSheet(book, "Exposed")
        self._failures = PrintedSheet(book, "Worst failures")
        self._routes = PrintedSheet(book, "Route list")
        self._noun = plain_words.noun(answer)
        self._own_titles = list(self._result.own_columns.cells)[:MOST_OWN_COLUMNS]
        self._route_lines: list[Line] = []
        self._worst: list[tuple[tuple[int, float, int], Line]] = []
        self._rows = self._exposed_rows = 0

    def add(self, row: Row) -> None:
        self._rows += 1
        if self._rows <= MOST_LISTED:
            self._route_lines += self._lines_of_routes(row)
        if row.status is self._result.grading.best:
            return
        self._exposed_rows += 1
        rank = (-row.status, -(row.volume or 0), row.number)
        if len(self._worst) < MOST_LISTED or rank < self._worst[MOST_LISTED - 1][0]:
            why = " ".join(plain_words.why_exposed(row))
            self._worst.append((rank, Line([*self._about(row), why])))
            if len(self._worst) % MOST_LISTED == 0:
                self._worst = sorted(self._worst)[:MOST_LISTED]

    def finish(self, failures: Failures, shown: Sequence[int]) -> None:
        """`shown` has the positions of the failures that the workbook lists."""
        headline = ["Verdict", plain_words.verdict(self._answer)]
        self._verdict.fill_items(headline, list(self._items(failures)))

        about = self._about_columns()
        self._exposed.fill_table(
            [*about, Column("Why", is_prose=True)],
            [line for _, line in sorted(self._worst)[:MOST_LISTED]],
            self._note_on(self._exposed_rows),
        )

        harm = [Column(f"{self._noun.capitalize()}s cut off"), Column(self._volume("cut off"))]
        self._failures.fill_table(
            [Column("If this fails", is_prose=True), *harm, Column("Note", is_prose=True)],
            [self._failure_line(failures, position) for position in shown[:MOST_FAILURES]],
            _rest(len(shown), MOST_FAILURES, "Failures") if shown else "None was found.",
            *self._caveats_on_failures(),
        )

        cost = Column(f"Cost ({cost_unit(self._result.attributes)})")
        sums = Column(", ".join(map(heading, self._result.question.limit)))
        route = [Column("Route"), Column("Sites on the way", is_prose=True), cost]
        self._routes.fill_table(
            [*about, *route, sums, Column("Note")],
            self._route_lines,
            self._note_on(self._rows),
        )

    def _note_on(self, count: int) -> str:
        if count:
            return _rest(count, MOST_LISTED, "Routes")
        return f"Nothing to list: {plain_words.verdict(self._answer)}."

    def _caveats_on_failures(self) -> Iterator[str]:
        """What the counts leave out or assume."""
        question = self._result.question
        kinds = ["links"]
        if question.disjoint == "vertex":
            kinds.append("sites")
        elif question.hubs:
            kinds.append("hubs")
        if question.srlg:
            kinds.append("risk groups")
        yield f"Only single failures of {' or '.join(kinds)} are counted."
        if self._result.grading.best is Status.CAN_BE_PROTECTED:
            yield "The counts assume that the proposed backups are in place."
        if caveat := self._listed.failure_caveat:
            yield caveat

    def _items(self, failures: Failures) -> Iterator[Line]:
        result, tally, noun = self._result, self._answer.tally, self._noun
        for status in filter(tally.__getitem__, result.grading.statuses):
            label = sentence(plain_words.status_word(status, result))
            yield Line([label, counted(tally[status], noun)], continues=True)
        for failure in failures.worst(1):
            harm = counted(failure.harm.rows, noun)
            if failure.harm.volume:
                harm += f" ({self._answer.volume_name}: {volume_text(failure.harm.volume)})"
            verb = "cuts off at least" if failures.is_lower_bound(failure) else "cuts off"
            said = [f"{self._called(failure)} {verb} {harm}.", *self._caveats_on_failures()]
            yield Line(["Worst failure", " ".join(said)])
        yield Line(["Question", plain_words.meaning_of_protected(self._answer)])
        yield from (Line(["Left out", said]) for said in plain_words.left_out(result))
        if tally.rows < len(result):
            chosen = f"This workbook covers {tally.rows:,} of the result's {len(result):,} rows."
            yield Line(["Left out", chosen])
        if self._listed.tally.rows < tally.rows:
            word = plain_words.status_word(result.grading.best, result)
            best = f"{noun}s with the status “{word}”"
            yield Line(["Left out", f"The other sheets do not list the {best}."])
        yield from (Line(["Warning", warning], is_alert=True) for warning in result.warnings)
        graph = printable(os.path.basename(str(result.attributes.get("graph", ""))))
        yield Line(["Network", f"{graph}, with {counted(result.vertices.count, 'site')}"])
        if rows_file := os.path.basename(str(result.attributes.get("demands", ""))):
            yield Line([f"{noun.capitalize()}s", printable(rows_file)])
        yield Line(["Cost of a route", cost_unit(result.attributes)])
        yield Line(["Other sheets", _OTHER_SHEETS])

    def _about_columns(self) -> list[Column]:
        first = "Circuit" if self._result.question.existing else "Demand"
        last = ["From", "Site" if self._noun == "site" else "To", self._volume(), "Status"]
        taken = {each.casefold() for each in (first, *last, "Why", "Route", "Note")}
        own = [f"Own {each}" if each.casefold() in taken else each for each in self._own_titles]
        return [Column(printable(each)) for each in (first, *own, *last)]

    def _about(self, row: Row) -> Cells:
        result, pair = self._result, row.pair
        names = [
            row.protection.name or "; ".join(each.id for each in row.demands if each.id),
            *(result.own_columns.text(title, row.number) for title in self._own_titles),
            "" if self._noun == "site" else plain_words.origin_name(result, row.starts),
            name(result.vertices, pair.sink),
        ]
        names = [shortened(each, _LONGEST_NAME) for each in names]
        status = plain_words.status_word(row.status, result)
        return [*names, row.volume and finite(row.volume), status]

    def _lines_of_routes(self, row: Row) -> Iterator[Line]:
        """A line for each route. Only the first says whose they are."""
        about, notes = self._about(row), "; ".join(_notes(row))
        is_alert = row.status is not self._result.grading.best
        first, *others = list(_routes(row)) or [[None] * 4]
        yield Line([*about, *first, notes], is_alert)
        for route in others:
            yield Line([*[None] * len(about), *route, None], is_alert, continues=True)

    def _failure_line(self, failures: Failures, position: int) -> Line:
        failure = failures[position]
        harm, note = failure.harm, ""
        if not harm.rows:
            hit = counted(failure.hit.rows, self._noun)
            note = f"It lies on all the routes shown for {hit}. Other routes may avoid it."
            return Line([self._called(failure), None, None, note])
        if failures.is_lower_bound(failure):
            note = "It may cut off more."
        volume = finite(harm.volume) if self._answer.volume_name else None
        return Line([self._called(failure), harm.rows, volume, note])

    def _called(self, failure: Failure) -> str:
        if failure.cut is None:
            return sentence(shortened(f"risk group {failure.group}", _LONGEST_NAME))
        return sentence(shortened(plain_words.cut_name(self._result, failure.cut), _LONGEST_NAME))

    def _volume(self, ending: str = "") -> str:
        """A heading with the title of the user's column, which may have the unit."""
        title = self._answer.volume_name or "volume"
        return f"{'Volume' if title == 'volume' else title} {ending}".rstrip()


_OTHER_SHEETS = (
    "Exposed says what is not protected, and why. Worst failures ranks what would do most harm. "
    "Route list has the routes. Summary, Routes and Failures hold every row and column for "
    "programs and filters, and are not printed."
)


def _routes(row: Row) -> Iterator[Cells]:
    """The name, sites, cost and sums of each. A backup that serves today needs no proposal."""
    result, pair, present = row.result, row.pair, row.protection.present
    routes = [
        (plain_words.route_name(j, result), pair.names[j], pair.costs[j], row.path_sums(j))
        for j in range(pair.found)
    ]
    if result.question.existing:
        proposed = [("proposed backup", *route[1:]) for route in routes[1:]]
        del routes[1:]
        if row.status is Status.BROKEN:
            broken = result.audit.services[row.number].route.vertices
            routes.append(("broken route", [*map(result.vertices.display, broken)], math.inf, {}))
        if present:
            routes.append(("present backup", present.names, present.cost, present.sums))
        if row.status is not Status.PROTECTED_TODAY:
            routes += proposed
    for role, sites, cost, sums in routes:
        along = shortened(" > ".join(sites), _LONGEST_ROUTE)
        yield [role, along, finite(cost), row.sums.of(sums)]


def _notes(row: Row) -> Iterator[str]:
    """What the status does not tell of the routes that are shown."""
    protection = row.protection
    is_served = protection.present and row.status is Status.PROTECTED_TODAY
    groups = (protection.present if protection.present and is_served else protection).shared_groups
    if groups:
        yield f"shared risk: {few(groups)}"
    yield from row.sums.excesses("the working route", row.path_sums(0))
    if not protection.proven and row.pair.found == row.result.k and not is_served:
        yield "not proved to be the best"


def _rest(count: int, most: int, sheet: str) -> str:
    if count <= most:
        return ""
    return f"These are the first {most:,} of {count:,}. The sheet {sheet} has them all."
