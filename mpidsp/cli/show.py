"""Print a result's sinks, worst cases and single points of failure, or one sink's routes.

A vertex V is its id in the graph's file, or its label.
"""

import argparse
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..errors import InputError
from ..report.failures import Failures
from ..report.overview import Overview, worst_rows
from ..report.rows import Row, described
from ..report.table import detour, failure_table, table_columns
from ..result import open_quietly
from ..results.selection import not_protected
from ..results.status import Status
from ..results.wording import cost_unit, failure_name, role, volume_text
from ..text import counted, printable
from .answers import add_row_options, chosen_rows
from .layout import aligned, listed, wrapped

_ROWS, _FAILURES = 50, 20
_TREE_BUDGET = 2**24  # tree vertices searched for failures, unless --all is given


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("result", metavar="RESULT", help="a result file")
    add_row_options(parser)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--limit", type=int, metavar="N", help=f"lines in a table (default: {_ROWS} sinks)")
    add("--all", action="store_true", help="leave nothing out")


def run(args: argparse.Namespace) -> int:
    if args.limit is not None and args.limit < 0:
        raise InputError(f"--limit must be 0 or more, not {args.limit}")
    with open_quietly(args.result) as result:
        runs = chosen_rows(args, result)
        sources, sinks = (result.datasets[f"pairs/{end}"] for end in ("source", "sink"))
        ends = {(sources[run.start], sinks[run.start]) for run in runs if args.sink is not None}
        shown = not_protected(result, runs) if args.unprotected else runs
        if shown and (args.route is not None or 0 < len(ends) == len({sink for _, sink in ends})):
            lines = _in_detail(Overview(result, runs), shown)
        else:
            lines = _Tables(Overview(result, runs), shown, args.limit, args.all).lines()
        for line in lines:
            print(line)
    return 0


def _in_detail(overview: Overview, shown: Sequence[range]) -> Iterator[str]:
    result = overview.result
    if result.question.existing and overview.tally.rows > 1:
        yield f"{counted(overview.tally.rows, 'route')}: {printable(overview.tally.describe())}\n"
    for position, row in enumerate(described(result, shown)):
        if position:
            yield "\n"
        yield from _paths(row)
        yield from _reasons(row)
        yield from _present_backup(row)
        yield from (f"\n{finding}" for finding in row.findings)
        yield from _demands(row, overview.volume_name)
    if "avoided" in result.attributes:
        yield f"\nSolved without {printable(str(result.attributes['avoided']))}."
    if result.warnings:
        yield ""
        yield from (f"warning: {printable(warning)}" for warning in result.warnings)


def _paths(row: Row) -> Iterator[str]:
    result, pair, has_hubs = row.result, row.pair, row.result.question.hubs
    title = f"hubs {row.ends}" if has_hubs else row.ends
    if row.protection.name:
        title = f"{printable(row.protection.name)}, {title}"
    yield f"{title}: {row.verdict}"
    if pair.shortest < math.inf:
        cost = f"{row.amount(pair.shortest)} (cost: {cost_unit(result.attributes)})"
        yield f"A shortest path costs {cost}."
    yield from row.terms
    for j, (names, groups) in enumerate(zip(pair.names, row.protection.groups, strict=True)):
        called = (
            f"{role(j, result)} from hub {printable(names[0])}" if has_hubs else role(j, result)
        )
        hops, longer = counted(len(names) - 1, "edge"), detour(pair.costs[j], pair.shortest)
        yield f"\n{called}: cost {row.amount(pair.costs[j])}, {hops}, detour {longer}"
        yield from wrapped(names)
        yield from _sums(row, row.path_sums(j))
        if result.link_table.has_ids:
            yield from listed("  links:", result.link_table.called(pair.edges[j]))
        if groups:
            yield from listed("  risk groups:", groups)
    if row.status is Status.BROKEN:
        yield f"\n{role(0, result)}: broken"
        route = result.audit.services[row.number].route
        yield from wrapped(list(map(result.vertices.display, route.vertices)))


def _sums(row: Row, sums: Mapping[str, float]) -> Iterator[str]:
    if words := row.sums.of(sums):
        yield f"  sums: {words}"


def _reasons(row: Row) -> Iterator[str]:
    for title, groups in (
        ("The paths share these risk groups:", row.protection.shared_groups),
        ("No path avoids these risk groups:", row.protection.unavoidable),
        ("No two paths keep all of these risk groups apart:", row.protection.conflicting),
    ):
        if groups:
            yield ""
            yield from listed(title, groups)
    if row.pair.cuts:
        yield "\nEvery path must cross:"
        yield from (f"  {failure_name(row.result, cut)}" for cut in row.pair.cuts)


def _present_backup(row: Row) -> Iterator[str]:
    if (now := row.protection.present) is None:
        return
    state = f"cost {row.amount(now.cost)}" if now.cost < math.inf else "broken"
    if row.present_cost < math.inf:
        state += f", {row.amount(row.present_cost)} with the route"
    yield f"\npresent backup: {state}"
    yield from wrapped(now.names)
    yield from _sums(row, now.sums)
    shared = {
        "links": row.result.link_table.called(now.shared_edges),
        "sites": now.shared_sites,
        "risk groups": now.shared_groups,
    }
    for kind, words in shared.items():
        if words:
            yield from listed(f"  shared {kind}:", words)
    if not any(shared.values()):
        yield "  It shares nothing with the route."


def _demands(row: Row, volume_name: str | None) -> Iterator[str]:
    if row.result.demands is None:
        return
    yield ""
    if volume_name is None:
        yield from ["demand", *(printable(demand.id or "-") for demand in row.demands)]
    else:
        cells = ([printable(id or "-"), volume_text(volume)] for id, volume in row.demands)
        yield from aligned(["demand", volume_name], cells, "<>")


class _Tables:
    def __init__(
        self, overview: Overview, shown: Sequence[range], limit: int | None, everything: bool
    ) -> None:
        """The heading counts all the overview's rows. `shown` are those, or the unprotected."""
        self._overview, self._result, self._shown = overview, overview.result, shown
        self._limit, self._everything = limit, everything

    def lines(self) -> Iterator[str]:
        overview, tally = self._overview, self._overview.tally
        yield from (f"{title:8}{printable(text)}" for title, text in self._heading())
        if not self._shown:
            yield f"\n{self._all_is_well()}"
            return
        if self._shown is not overview.runs:
            yield from self._sinks(tally.rows - tally[self._result.grading.best])
        else:
            yield from self._sinks(tally.rows)
            if worst := worst_rows(self._result, overview.runs):
                yield "\nWorst cases, by total cost relative to the shortest path:"
                yield from self._table([range(row, row + 1) for row in worst])
        yield from self._failures()
        if overview.failure_caveat:
            yield f"\n{overview.failure_caveat}"

    def _heading(self) -> Iterator[tuple[str, str]]:
        result, attributes, overview = self._result, self._result.attributes, self._overview
        size = counted(attributes["vertices"], "vertex", "vertices")
        kind = "directed" if attributes["directed"] else "undirected"
        yield "graph", f"{attributes.get('graph')}: {size}, {kind}, cost: {cost_unit(attributes)}"
        if overview.origin:
            title = "hubs" if result.question.hubs else "source"
            yield title, ", ".join(map(result.vertices.display, overview.origin))
        if "avoided" in attributes:
            yield "avoided", str(attributes["avoided"])
        yield f"{overview.noun}s", overview.tally.describe()
        yield from (("warning", line) for line in result.warnings)

    def _all_is_well(self) -> str:
        if self._result.grading.best is Status.CAN_BE_PROTECTED:
            return "Every route can be protected. No present backups were given."
        return f"No {self._overview.noun} is unprotected."

    def _sinks(self, rows: int) -> Iterator[str]:
        shown = min(rows, self._most(_ROWS, rows))
        if shown:
            yield ""
            yield from self._table(_first_rows(self._shown, shown))
        if shown < rows:
            narrow = "--source V, --sink V" if self._overview.has_sources else "--sink V"
            more = counted(rows - shown, f"more {self._overview.noun}")
            yield f"... and {more}; see {narrow}, --limit N, --all or `mpidsp export`"

    def _failures(self) -> Iterator[str]:
        result, tally = self._result, self._overview.tally
        budget = math.inf if self._everything else _TREE_BUDGET
        failures = Failures(result, self._overview.runs, tree_vertices=budget)
        if not failures.count:
            pathless = Status.BEYOND_LIMITS, Status.UNREACHABLE, Status.BROKEN
            if tally.rows > sum(tally[status] for status in pathless):
                part = "edge" if result.question.disjoint == "edge" else "edge or vertex"
                lost = "route and its backup" if result.question.existing else "sink"
                yield f"\nNo single {part} cuts off a {lost} by failing."
            return
        yield f"\nSingle points of failure: {failures.count:,}"
        if failures.stopped_at is not None:
            yield f"(in the first {failures.stopped_at:,} rows only; --all counts every row)"
        shown = self._most(_FAILURES, failures.count)
        yield from aligned(*failure_table(self._overview, failures, shown))
        if shown < failures.count:
            yield f"... and {failures.count - shown:,} more; see --limit N or --all"

    def _most(self, usual: int, count: int) -> int:
        if self._everything:
            return count
        return usual if self._limit is None else self._limit

    def _table(self, runs: Iterable[range]) -> Iterator[str]:
        columns = table_columns(self._overview).values()
        return aligned(
            heading=[column.title for column in columns],
            rows=(
                [column.text(row) for column in columns] for row in described(self._result, runs)
            ),
            sides="".join(column.side for column in columns),
        )


def _first_rows(runs: Iterable[range], count: int) -> Iterator[range]:
    for run in runs:
        yield run[:count]
        if (count := count - len(run)) <= 0:
            return
