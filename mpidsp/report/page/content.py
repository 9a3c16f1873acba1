"""The data of a page: words and small lists for JSON, and arrays for what is long."""

import os
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import option
from ...graph import Graph
from ...graph.account import other_notes
from ...results.data import ResultData
from ...results.selection import not_protected
from ...results.status import Status
from ...results.wording import cost_unit
from ...text import counted, printable
from .. import plain_words
from ..failures import Failures
from ..overview import Overview
from ..parts import Parts
from ..rows import Row, described
from .naming import PartNames
from .network import Network
from .rows import PageRows

_MOST_ROWS, _MOST_STEPS, _MOST_LINKS = 50_000, 8_000_000, 100_000  # of the paths on the page
_MOST_FOLLOWED = 12_000_000  # steps of paths that are searched for the parts that hit them
_MOST_FAILURES = 5_000


def content(
    graph: Graph, result: ResultData, runs: Sequence[range], unprotected: bool = False
) -> tuple[dict, dict[str, Array]]:
    overview, failures = Overview(result, runs), Failures(result, runs, path_steps=_MOST_FOLLOWED)
    parts, listed = failures.parts, failures.part[failures.listed()]
    page_rows, naming = PageRows(overview, parts), PartNames(graph, result, parts)
    network = Network(graph, result, parts)
    rows, used = _read(overview, page_rows, unprotected)

    named = (part for row in rows for _, risks in row["risks"] for part in risks)
    ends = (site for row in rows for site in (row["sink"], *row["starts"]))
    wanted = np.fromiter(chain(used, named, ends, listed[:_MOST_FAILURES], [0]), np.int64)
    wanted = np.union1d(wanted, network.links)
    tail, head, edge = naming.ends(wanted[parts.is_link(wanted)])
    wanted = np.union1d(wanted, np.append(tail, head))
    group, member = _memberships(result, parts, wanted)
    kept = np.union1d(wanted, group)
    number = dict(zip(kept.tolist(), range(len(kept)), strict=True))
    first_group, first_link = kept.searchsorted([parts.first_group, parts.first_link]).tolist()

    harm, hit = np.zeros((2, len(kept), 2))
    is_kept = np.isin(failures.part, kept)
    places = kept.searchsorted(failures.part[is_kept])
    harm[places], hit[places] = failures.harm[is_kept], failures.hit[is_kept]
    more = np.maximum(hit - harm, 0)
    is_settled = parts.is_examined(kept) & (parts.is_link(kept) | parts.is_site(kept))
    arrays = network.geometry(kept[:first_group], tail, head, edge) | {
        "tail": kept.searchsorted(tail),
        "head": kept.searchsorted(head),
        "group": kept.searchsorted(group),
        "member": kept.searchsorted(member),
        "steps": kept.searchsorted(_renumber(rows, number)),
        "ranked": kept.searchsorted(listed[:_MOST_FAILURES]),
        "cutOff": harm[:, 0],
        "mayCutOffMore": np.where(is_settled, 0, more[:, 0]),
        "volume": harm[:, 1],
        "unlessRerouted": more[:, 0],
        "volumeUnlessRerouted": more[:, 1],
    }
    tally = overview.tally
    exposed = tally.rows - tally[result.grading.best]
    notes = list(_shortened(overview, len(rows), exposed if unprotected else tally.rows, failures))
    if len(listed) > _MOST_FAILURES:
        notes.append(f"Of {len(listed):,} failures, the worst {_MOST_FAILURES:,} are listed.")
    return _opening(overview, unprotected) | _reading(result) | {
        "shortened": notes,
        "exposed": exposed,
        "exposedTitle": _exposed_title(overview),
        "mapNotes": network.notes,
        "noun": plain_words.noun(overview),
        "volumeName": overview.volume_name,
        "hasHubs": bool(result.question.hubs),
        "hasLimits": bool(result.question.limit),
        "failureCaveat": overview.failure_caveat_for(plain_words.noun(overview), "route"),
        "statuses": [status.word for status in sorted(result.grading.statuses)],
        "names": naming.names(kept),
        "firstGroup": first_group,
        "firstLink": first_link,
        "headings": [column.title for column in page_rows.columns],
        "rows": rows,
    }, arrays


def _read(
    overview: Overview, page_rows: PageRows, unprotected: bool
) -> tuple[list[dict[str, Any]], set[int]]:
    """The rows that fit, and their links. The exposed have the first claim to the room."""
    result, rows = overview.result, dict[int, dict[str, Any]]()
    used: set[int] = set()
    steps = 0
    wanted: Iterator[Row] = described(result, not_protected(result, overview.runs))
    if not unprotected:
        others = (row for row in described(result, overview.runs) if row.number not in rows)
        wanted = chain(wanted, others)
    for row in wanted:
        if len(rows) >= _MOST_ROWS or steps >= _MOST_STEPS or len(used) >= _MOST_LINKS:
            break
        rows[row.number] = entry = page_rows.entry(row)
        used.update(*(path["links"] for path in entry["paths"]))
        steps += sum(map(len, row.pair.edges))
    return [rows[number] for number in sorted(rows)], used


def _memberships(result: ResultData, parts: Parts, wanted: Array) -> tuple[Array, Array]:
    """Each (group, part) such that the group has that site or link, among the wanted parts."""
    edges = np.where(parts.is_link(wanted), wanted - parts.first_link, -1)
    places, groups = result.members.at(edges, np.where(parts.is_site(wanted), wanted, -1))
    return parts.first_group + groups, wanted[places]


def _renumber(rows: list[dict[str, Any]], number: dict[int, int]) -> Array:
    """Gives parts their numbers on the page. Returns all paths' links, and leaves their spans."""

    def anew(parts: list[int]) -> list[int]:
        return [number[part] for part in parts]

    steps: list[int] = []
    for row in rows:
        row["sink"], row["starts"] = number[row["sink"]], anew(row["starts"])
        row["risks"] = [(title, anew(parts)) for title, parts in row["risks"]]
        row["harmedBy"] = [number[part] for part in row["harmedBy"] if part in number]
        for path in row["paths"]:
            path["start"], path["from"] = number[path["start"]], len(steps)
            steps += path.pop("links")
            path["to"] = len(steps)
    return np.array(steps, np.int64)


def _opening(overview: Overview, unprotected: bool) -> dict[str, Any]:
    result, noun, chosen = overview.result, plain_words.noun(overview), overview.tally.rows
    title = printable(os.path.basename(str(result.attributes.get("graph"))))
    if overview.origin:
        title += f", from {plain_words.origin_name(result, overview.origin)}"
    left_out = plain_words.left_out(result)
    if chosen < len(result):
        left_out.append(f"This report covers {chosen:,} of the {len(result):,} that were studied.")
    if unprotected:
        left_out.append(f"All {noun}s are counted, but only the exposed are listed and drawn.")
    return {
        "title": title,
        "answer": plain_words.verdict(overview),
        "question": plain_words.meaning_of_protected(overview),
        "leftOut": left_out,
        "costs": f"Cost of a route: {cost_unit(result.attributes)}.",
        "warnings": list(map(printable, result.warnings)),
    }


def _exposed_title(overview: Overview) -> str:
    undecided = " or undecided" if overview.tally[Status.UNDECIDED] else ""
    return f"Exposed{undecided} {plain_words.noun(overview)}s"


def _reading(result: ResultData) -> dict[str, Any]:
    """How the input was read."""
    return {
        "notes": list(map(printable, other_notes(result.notes, result.account))),
        "unused": [printable(entry.name) for entry in result.account if not entry.roles],
        "account": [
            list(map(printable, (entry.heading, entry.name, entry.role, entry.tally)))
            for entry in result.account
        ],
    }


def _shortened(overview: Overview, shown: int, wanted: int, failures: Failures) -> Iterator[str]:
    noun = plain_words.noun(overview)
    if shown < wanted:
        yield (
            f"The map and the lists have only {shown:,} of {counted(wanted, noun)}, the exposed "
            f"first, though the counts are of all. Choose others with {option('source')} or "
            f"{option('sink')}."
        )
    if failures.followed < overview.tally.rows:
        yield (
            f"After the first {counted(failures.followed, noun)}, the routes were not followed, so "
            "a failure may hit more than is shown. What it cuts off is counted for all."
        )
