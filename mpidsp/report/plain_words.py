"""A result in a planner's language, for the page and the workbook's opening sheets.

They speak of sites, links, routes, demands and circuits. No sentence claims more than was proved,
and what came from a file is made printable.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from ..formats.building.where import Condition, condition
from ..results.data import ResultData
from ..results.inputs import recorded_filters
from ..results.records import Cut
from ..results.status import Status
from ..results.wording import name
from ..text import counted, few, printable
from .overview import Overview
from .rows import Row, sentence

_SIGNS = {"=": "is", "!=": "is not", ">=": "is at least", "<=": "is at most"}
_STATUSES = {
    Status.SHARING: "routes overlap",
    Status.TOO_FEW_PATHS: "no separate backup",
    Status.UNREACHABLE: "no route",
    Status.BROKEN: "broken by the outage",
}


def noun(overview: Overview) -> str:
    """What to call a row: a circuit, a demand, a site or a connection."""
    result = overview.result
    if result.question.existing:
        return "circuit"
    if "asked/offsets" in result.datasets:
        is_one_each = result.demands is None or (result.demands.row >= 0).sum() == len(result)
        return "demand" if is_one_each else "connection"
    return "connection" if overview.has_sources else "site"


def status_word(status: Status, result: ResultData) -> str:
    if status is Status.TOO_FEW_PATHS and result.k > 2:
        return "too few routes"
    if status is Status.PROTECTED and result.k == 1:
        return "reached"
    return _STATUSES.get(status, status.word)


def route_name(position: int, result: ResultData) -> str:
    """What to call one of a row's paths."""
    if result.k == 2:
        return ("working route", "backup")[position]
    return "route" if result.k == 1 else f"route {position + 1}"


def verdict(overview: Overview) -> str:
    """Such as: 23 of 39 sites are protected, and 16 are exposed"""
    result, tally = overview.result, overview.tally
    best, undecided = result.grading.best, tally[Status.UNDECIDED]
    whole = f"{tally[best]:,} of {counted(tally.rows, noun(overview))}"
    if best is Status.CAN_BE_PROTECTED:
        said = [f"{whole} can be protected"]
    elif result.k == 1:
        said = [f"{whole} can be reached"]
    else:
        said = [f"{whole} {_is(tally[best] or tally.rows)} {best.word}"]
    if result.question.existing:
        if best is Status.PROTECTED_TODAY and (possible := tally[Status.CAN_BE_PROTECTED]):
            said.append(f"{possible:,} can be protected")
        if impossible := tally[Status.CANNOT_BE_PROTECTED]:
            said.append(f"{impossible:,} cannot be")
        if broken := tally[Status.BROKEN]:
            said.append(f"{broken:,} {_is(broken)} broken by the outage")
    elif exposed := tally.rows - tally[best] - undecided:
        said.append(
            f"{exposed:,} cannot" if result.k == 1 else f"{exposed:,} {_is(exposed)} exposed"
        )
    if undecided:
        said.append(f"{undecided:,} {_is(undecided)} undecided")
    return _joined(said, ", and ")


def meaning_of_protected(overview: Overview) -> str:
    """The question that was asked, in a few sentences."""
    result, question = overview.result, overview.result.question
    parts = ["link"]
    if question.disjoint == "vertex":
        parts.append("site")
    if question.srlg:
        parts.append("risk group")
    apart = f"share no {_joined(parts, ' or ')}"
    origin = f" from {origin_name(result, overview.origin)}" if overview.origin else ""
    if question.hubs:
        origin = f" from different hubs ({few([name(result.vertices, h) for h in question.hubs])})"
    if question.existing:
        said = [f"A circuit is protected if its working route and a backup {apart}."]
    elif result.k == 1:
        said = [f"Only one route{origin} was sought, and no backup."]
    else:
        routes = "two routes" if result.k == 2 else f"{result.k:,} routes"
        said = [f"A {noun(overview)} is protected if it has {routes}{origin} that {apart}."]
    if result.k > 1:
        said += _not_examined(result)
    return " ".join([*said, *_terms(overview)])


def left_out(result: ResultData) -> list[str]:
    """A sentence for each filter and exclusion, without which the answer might be another."""
    kinds = {"where": "links", "site_where": "sites"}
    kinds["rows_where"] = "circuits" if result.question.existing else "demands"
    said = [
        f"Only {kinds[keyword]} where {_conditions(texts, keyword)} are included."
        for keyword, texts in recorded_filters(result.attributes).items()
    ]
    if "avoided" in result.attributes:
        said.append(f"Taken out of service for this study: {result.attributes['avoided']}.")
    return list(map(printable, said))


def why_exposed(row: Row) -> list[str]:
    """Sentences on why a row is not protected, or is undecided. A protected row has none."""
    if row.status is row.result.grading.best:
        return []
    said = [*row.outage("its working route"), *_present_backup(row), *_obstacles(row)]
    return [f"{sentence(phrase)}." for phrase in said]


def origin_name(result: ResultData, starts: Sequence[int]) -> str:
    return " or ".join(name(result.vertices, start) for start in starts)


def cut_name(result: ResultData, cut: Cut) -> str:
    """Such as: site Ulm, or link L7 (Ulm – Bonn)"""
    tail, head, links = name(result.vertices, cut.tail), cut.head, result.link_table
    if cut.edge < 0:
        return f"site {tail}"
    ends = f"{tail} {'–' if links.is_two_way(cut.edge) else '→'} {name(result.vertices, head)}"
    own = links.link_id(cut.edge)
    return f"link {printable(own)} ({ends})" if own else f"link {ends}"


def _not_examined(result: ResultData) -> Iterator[str]:
    if result.question.disjoint == "edge":
        yield "They may pass through the same site."
    if result.details.groups and not result.question.srlg:
        yield "Risk groups were not kept apart."


def _terms(overview: Overview) -> Iterator[str]:
    question = overview.result.question
    limits = [printable(str(each)) for each in question.limit if each.value < math.inf]
    if len(limits) < len(question.limit) or overview.has_own_limits:
        limits.append(f"the {noun(overview)}'s own limits")
    if limits:
        subject = "The backup" if question.existing else "Each route"
        yield f"{subject} must be within {_joined(limits, ' and ')}."
    if question.shortest_first:
        yield "The working route is the shortest that has such a backup."
    if overview.result.grading.best is Status.CAN_BE_PROTECTED:
        yield "No present backups were given, so this says what is possible, not what is in place."


def _conditions(texts: Sequence[str], keyword: str) -> str:
    """Of several = for one column, any may hold."""

    def kind(each: Condition) -> tuple[str, str]:
        return each.title.casefold(), each.sign

    said = []
    parsed = [condition(text, keyword) for text in texts]
    order = list(map(kind, parsed))
    parsed.sort(key=lambda each: order.index(kind(each)))
    for (_, sign), group in groupby(parsed, kind):
        alike = list(group)
        values = [f"“{each.value}”" if each.value else "empty" for each in alike]
        between = " or " if sign in ("=", "!=") else " and "
        said.append(f"{alike[0].title} {_SIGNS[sign]} {between.join(values)}")
    return " and ".join(said)


def _present_backup(row: Row) -> Iterator[str]:
    result, now = row.result, row.protection.present
    if now is None:
        if result.audit.has_backups:
            yield "it has no backup today"
        return
    shared = _named("link", result.link_table.called(now.shared_edges))
    if result.question.disjoint == "vertex":
        shared += _named("site", now.shared_sites)
    if result.question.srlg:
        shared += _named("risk group", now.shared_groups)
    if shared:
        yield f"its present backup shares {_joined(shared, ' and ')} with the working route"
    yield from row.sums.excesses("its present backup", row.present_sums)


def _obstacles(row: Row) -> Iterator[str]:
    status, exclusions = row.status, row.result.exclusions
    if status is Status.UNREACHABLE:
        is_out = exclusions is not None and row.pair.sink in exclusions.vertices
        yield "the site itself is out of service" if is_out else "no route leads there"
    elif status is Status.CAN_BE_PROTECTED:
        yield "a separate backup is available"
    elif status is Status.UNDECIDED:
        sought = "separate backup" if row.pair.found else "route within the limits"
        yield f"the search stopped before it found a {sought}, but one may exist"
    elif status is Status.BEYOND_LIMITS:
        yield row.sums.beyond_reach("route") or "no route meets all limits together"
    elif status is not Status.BROKEN:
        yield from list(_common_parts(row)) or [_other_cause(row)]
        has_free_pair = row.protection.best_cost not in (None, math.inf)
        if has_free_pair and not row.result.question.allow_shared:  # or that pair may overlap
            yield "with another working route it could be protected"


def _common_parts(row: Row) -> Iterator[str]:
    result, pair, protection = row.result, row.pair, row.protection
    needed = [cut_name(result, cut) for cut in pair.cuts]
    if len(needed) > 3:
        kinds = "links" if result.question.disjoint == "edge" else "links or sites"
        needed[2:] = [f"{len(needed) - 2:,} more {kinds}"]
    needed += _named("risk group", protection.unavoidable)
    if needed:
        yield f"every route depends on {_joined(needed, ' and ')}"
    if groups := protection.conflicting:
        which = f"risk group {few(groups)}"
        if len(groups) > 1:
            which = f"at least one of the risk groups {few(groups)}"
        within = " within the limits" if protection.limits else ""
        if result.question.existing:
            yield f"any backup{within} would share {which} with the working route"
        else:
            yield f"any two separate routes{within} would share {which}"
    if row.status is Status.SHARING:
        shared = _named("risk group", protection.shared_groups if result.question.srlg else [])
        if pair.shared and result.question.disjoint == "edge":
            shared.insert(0, counted(pair.shared, "link"))
        elif pair.shared:
            shared.insert(0, counted(pair.shared, "link or site", "links or sites"))
        yield f"its routes share {_joined(shared, ' and ')}"


def _other_cause(row: Row) -> str:
    """No link, site or group is to blame by itself."""
    question, found = row.result.question, row.pair.found
    if row.limit_reason and question.existing:
        return row.sums.beyond_reach("route") or f"no separate backup is within {row.sums.limits}"
    if row.limit_reason:
        return f"no two separate routes are within {row.sums.limits}"
    if question.existing:
        return "its working route blocks every way for a separate backup"
    return f"the network has only {counted(found, 'separate route')} to it"


def _named(kind: str, names: list[str]) -> list[str]:
    """One phrase, such as: risk groups duct, river. There is none without names."""
    if not names:
        return []
    return [f"{kind if len(names) == 1 else kind + 's'} {few(names)}"]


def _joined(phrases: list[str], last: str) -> str:
    *first, final = phrases
    return f"{', '.join(first)}{last}{final}" if first else final


def _is(count: int) -> str:
    return "is" if count == 1 else "are"
