"""Warnings about whatever, in a file that was read, could make a backup false."""

import re
import unicodedata
from collections.abc import Collection, Iterator

import numpy as np

from ...arrays import Array
from ...errors import option
from ...graph import Vertices
from ...graph.checks import Place
from ...graph.doubts import Repeats
from ..parsing import headings
from .rows import BLANKS, Rows, gist

_STATUS = r"(oper\w*|admin\w*|service|build)?(status|state)|lifecycle|zustand|statut|état|estado"
_IN_USE = r"active|enabled|inservice|inuse|operational|up|available|built"
_GOOD = rf"{_IN_USE}|live|lit|ok|existing|connected|installed|inoperation|aktiv|inbetrieb|actif"
_BAD = (
    r"plan|propos|decom|retir|inact|disab|down|outof|notin|fail|fault|cut|construct|future|"
    r"abandon|remov|clos|offline|maint|pending|order|cancel|broken|ausser|stillgelegt"
)
_NEAR_ROWS = 20_000  # a line is found by reading up to it, so later rows go by their number


def _keys(tail: Array, head: Array) -> Array:
    return tail.astype(np.int64) << 32 | head


def undeclared_note() -> str:
    undirected = option("directed", False)
    return f"the file does not say, so edges are one-way ({undirected} makes them links)"


def one_way_warning() -> str:
    """In place of that note, for a table in which no row has an opposite."""
    return (
        "the file does not say which way its links run, and no row has a reverse, so each is "
        f"read as one-way; use {option('directed', False)} if they serve both ways, or "
        f"{option('directed', True)} if not"
    )


def identical_rows(rows: Rows, cost: Array, cost_title: str) -> Iterator[str]:
    ordered = _keys(rows.tail, rows.head)
    ordered.sort()
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    if not len(repeated):
        return
    is_suspect = np.zeros(rows.found.vertices.count, bool)
    is_suspect[repeated >> 32] = True
    alike = np.flatnonzero(is_suspect[rows.tail])
    alike = alike[(rows.tail[alike] != rows.head[alike]) & (cost[alike] != np.inf)]
    alike, kind = _repeats(alike, _keys(rows.tail[alike], rows.head[alike]), cost[alike])
    for title in rows.titles:
        if len(alike) and title != cost_title and title in rows.columns:  # the ends are known
            alike, kind = _repeats(alike, kind, rows.coded(title)[0][alike])
    listed = alike if rows.kept is None else rows.kept[alike]
    yield from about_repeats(Repeats.of(listed, kind), rows.listed_place)


def about_repeats(repeats: Repeats, place: Place) -> Iterator[str]:
    if not repeats.total:
        return
    is_near = repeats.examples[-1][0] < _NEAR_ROWS
    examples = "; ".join(
        " repeats ".join(place(row) if is_near else f"row {row + 1:,}" for row in example)
        for example in repeats.examples
    )
    yield (
        f"identical rows count as parallel links, so one can be the other's backup "
        f"({repeats.total:,} in all): {examples}"
    )


def _repeats(rows: Array, kind: Array, value: Array) -> tuple[Array, Array]:
    """The rows that share both kind and value with another, side by side, and their new kinds."""
    order = np.lexsort((rows, value, kind))
    rows, kind, value = rows[order], kind[order], value[order]
    is_first = np.ones(len(rows), bool)
    is_first[1:] = (kind[1:] != kind[:-1]) | (value[1:] != value[:-1])
    is_shared = ~(is_first & np.roll(is_first, -1))
    return rows[is_shared], np.cumsum(is_first)[is_shared]


def similar_names(vertices: Vertices) -> Iterator[str]:
    """Names that differ only in punctuation, spacing, accents or width."""
    names = vertices.name or ()
    text = "".join(names)
    if text.isascii() and (text.isalnum() or not text):
        return
    text = unicodedata.normalize("NFKD", "\0".join(names).casefold())
    marks = "".join(
        re.escape(mark)
        for mark in set(text) - {"\0"}
        if unicodedata.category(mark)[0] in "PZC" or "\u0300" <= mark <= "\u036f"
    )
    if marks:  # 1-11 is not 11-1, and -1 is not 1
        text = re.sub(rf"[{marks}](?<=\d.)[{marks}]*(?=\d)|-(?<![^\0]-)(?=\d)", "\uffff", text)
        text = re.sub(f"[{marks}]+", "", text)
    folded = text.split("\0")
    if len(folded) != len(names) or len(set(folded)) == len(names):
        return
    first: dict[str, str] = {}
    pairs = [
        f"{other!r} and {name!r}"
        for name, word in zip(names, folded, strict=True)
        if word and (other := first.setdefault(word, name)).casefold() != name.casefold()
    ]
    if pairs:
        yield (
            f"names that differ only in punctuation, spacing, accents or width are different "
            f"vertices ({len(pairs):,} in all): {'; '.join(pairs[:3])}; if they are one, spell "
            "them alike"
        )


def unused_status(rows: Rows, filtered: Collection[str]) -> Iterator[str]:
    for title in rows.titles:
        word = gist(title)
        is_flag = re.fullmatch(_IN_USE, word)
        if title in filtered or not (is_flag or re.fullmatch(_STATUS, word)):
            continue
        values = {headings.key(cell): cell for cell in rows.coded(title)[1]}
        good = [cell for key, cell in values.items() if re.fullmatch(f"{_GOOD}|true|yes|y|1", key)]
        bad = [key for key in values if re.search(f"{_BAD}|^(false|no|n|0|off)$", key)]
        if word == "state" and not good and not bad:  # as in Texas
            continue
        if bad or (len(values) > 1 and {*values} - {*BLANKS}):
            example = option("where", f"{title}={good[0] if good else 'VALUE'}")
            yield (
                f"every link is used, whatever its {title!r} "
                f"({headings.listing(map(repr, values.values()), 6)}); choose with {example}"
            )
