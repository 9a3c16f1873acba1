"""Links' ids and drawn routes, from the columns that hold them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...graph.details import JOINED, Details, Lines
from ..parsing import headings
from . import drawing, names
from .rows import BLANKS, LINK_WORDS, LinkRows, gist

_IDS = ("id", "uid", "uuid", "ref", "reference", "code", "no", "nr", "number", "fid", "name", "")
_NO_IDS = {spelt for word in BLANKS[1:] for spelt in (word, word.upper(), word.title())}
_ROUTES = ("geometry", "geom", "thegeom", "wkt", "geometrywkt", "wktgeom", "shape", "route")
_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"


class Parts(NamedTuple):
    """Where a map's features are split, so that several rows have the attributes of one."""

    whole: Array
    """Each row's feature, ascending."""
    share: Array
    """Of its length."""

    @classmethod
    def of(cls, whole: Array, lengths: Array) -> "Parts | None":
        """None if nothing is split."""
        if np.diff(whole).all():
            return None
        weights = np.where(lengths > 0, lengths, 1e-12)
        return cls(whole, weights / np.bincount(whole, weights)[whole])

    def told_apart(self, names: Sequence[str], tail: Array, head: Array) -> list[str]:
        """Parts keep their id. Two with the same ends form a ring, so the second gets one more."""
        seen: Counter[tuple[int, ...]] = Counter()
        names = list(names)
        keys = np.column_stack([self.whole, np.minimum(tail, head), np.maximum(tail, head)])
        for row in np.flatnonzero(self.share < 1).tolist():
            seen[key := tuple(keys[row])] += 1
            if seen[key] > 1 and names[row]:
                names[row] += f"{JOINED}{names[row]} part {seen[key]}"
        return names


def read(rows: LinkRows, parts: Parts | None) -> Details:
    """By position in the file. What the format gives by definition comes first."""
    given, named = rows.found.details, rows.named("id")
    name = given.name
    if named is not None:
        name = _tidy(rows.listed_words(named[0])) if named else None
    elif name is None:
        name = _ids(rows, parts)
    if name is not None and (aliases := rows.options.aliases("link")):
        name = [aliases.get(word, word) for word in name]
    is_drawn = given.lines is not None and rows.named("line") is None
    return replace(given, name=name, lines=given.lines if is_drawn else _lines(rows))


def _tidy(words: Sequence[str]) -> Sequence[str]:
    if not re.search(r"[\s.]", "".join(words)) and _NO_IDS.isdisjoint(words):
        return words
    return ["" if word.casefold() in BLANKS else names.canonical(word) for word in words]


def _ids(rows: LinkRows, parts: Parts | None) -> Sequence[str] | None:
    """The first column named like an id in which a value stands for one pair of vertices."""
    tail, head = rows.listed_ends
    for title, is_vague in _like_ids(rows.unnamed):
        ids = own = _tidy(rows.listed_words(title))
        firsts: Array | slice = slice(None)
        if parts is not None:
            firsts = np.unique(parts.whole, return_index=True)[1]
            own = [ids[row] for row in firsts.tolist()]
        if _tell_links_apart(own, tail[firsts], head[firsts], is_vague):
            rows.use(title, "id")
            return ids
    return None


def _like_ids(titles: Sequence[str]) -> list[tuple[str, bool]]:
    """The likeliest first, each with whether it is as vague as "name"."""
    ranks = {}
    for title in titles:
        parts = headings.words(title)
        is_of_links = bool(LINK_WORDS & {*parts}) or headings.key(title)[:-2] in LINK_WORDS
        word = re.sub(rf"^({'|'.join(LINK_WORDS)})(?=id$)", "", gist(title))
        is_nested = len(parts) > 1 and parts[-2] not in LINK_WORDS and not parts[-2].isdigit()
        if word in _IDS and (word or is_of_links) and not (is_nested and word == parts[-1]):
            ranks[title] = word in ("name", ""), not is_of_links, _IDS.index(word)
    return [(title, ranks[title][0]) for title in sorted(ranks, key=ranks.__getitem__)]


def _tell_links_apart(ids: Sequence[str], tail: Array, head: Array, is_vague: bool) -> bool:
    distinct = set(ids)
    if len(distinct) == len(ids) and any(ids):
        return True
    if is_vague and "" in distinct:
        return False
    ends = np.minimum(tail, head).tolist(), np.maximum(tail, head).tolist()
    uses = len({link for link in zip(ids, *ends, strict=True) if link[0]})
    return uses > 0 and len(distinct - {""}) >= uses * (1 if is_vague else 0.75)


def _lines(rows: LinkRows) -> Lines | None:
    named = rows.named("line")
    for title in [t for t in rows.unnamed if gist(t) in _ROUTES] if named is None else named:
        cells = rows.listed_words(title)
        lines = list(map(_points, cells))
        unread = [i for i, cell in enumerate(cells) if not lines[i] and _is_drawn(cell)]
        if unread:
            rows.warnings.append(
                f"routes in {title!r} that are not one line are left out ({len(unread):,} of "
                f"them), such as at {rows.listed_place(unread[0])}"
            )
        if any(lines):
            rows.use(title, "line")
            return _oriented(rows, lines)
    if named:
        raise InputError(f"the column {named[0]!r} holds no LINESTRING in WKT or GeoJSON")
    return None


def _is_drawn(cell: str) -> bool:
    return "linestring" in cell.lower() and "empty" not in cell.lower()


def _points(cell: str) -> list[tuple[float, float]]:
    """Of a line in WKT or GeoJSON, without heights."""
    if not _is_drawn(cell) or re.search(r"\)\s*,|\]\s*\]\s*,\s*\[", cell):
        return []
    point = rf"\[\s*{_NUMBER}\s*,\s*{_NUMBER}" if "[" in cell else rf"[(,]\s*{_NUMBER}\s+{_NUMBER}"
    points = [(float(x), float(y)) for x, y in re.findall(point, cell)]
    is_whole = len(points) > 1 and cell.rstrip("'\" ").endswith((")", "}"))
    return points if is_whole and np.isfinite(points).all() else []


def _oriented(rows: LinkRows, lines: list[list[tuple[float, float]]]) -> Lines:
    """From tail to head."""
    ends = np.column_stack(rows.listed_ends)
    for edge in drawing.fitted(Lines.of(lines), ends, rows.found.vertices)[0].tolist():
        lines[edge].reverse()
    return Lines.of(lines)
