"""Links' ids and drawn routes, from the columns that hold them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...graph.details import Details, Lines
from ..parsing import headings
from . import names
from .rows import BLANKS, LINK_WORDS, LinkRows, gist

_IDS = ("id", "uid", "uuid", "ref", "reference", "code", "no", "nr", "number", "fid", "name", "")
_NO_IDS = {spelt for word in BLANKS[1:] for spelt in (word, word.upper(), word.title())}
_ROUTES = ("geometry", "geom", "thegeom", "wkt", "geometrywkt", "wktgeom", "shape", "route")
_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"


def read(rows: LinkRows) -> Details:
    """By position in the file. What the format gives by definition comes first."""
    given, named = rows.found.details, rows.named("id")
    name = given.name
    if named is not None:
        name = _tidy(rows.listed_words(named[0])) if named else None
    elif name is None:
        name = _ids(rows)
    if name is not None and (aliases := rows.options.aliases("link")):
        name = [aliases.get(word, word) for word in name]
    is_drawn = given.lines is not None and rows.named("line") is None
    return replace(given, name=name, lines=given.lines if is_drawn else _lines(rows))


def _tidy(words: Sequence[str]) -> Sequence[str]:
    if not re.search(r"[\s.]", "".join(words)) and _NO_IDS.isdisjoint(words):
        return words
    return ["" if word.casefold() in BLANKS else names.canonical(word) for word in words]


def _ids(rows: LinkRows) -> Sequence[str] | None:
    """The first column named like an id in which a value stands for one pair of vertices."""
    ranks = {}
    for title in rows.unnamed:
        parts = headings.words(title)
        is_of_links = bool(LINK_WORDS & {*parts}) or headings.key(title)[:-2] in LINK_WORDS
        word = re.sub(rf"^({'|'.join(LINK_WORDS)})(?=id$)", "", gist(title))
        is_nested = len(parts) > 1 and parts[-2] not in LINK_WORDS and not parts[-2].isdigit()
        if word in _IDS and (word or is_of_links) and not (is_nested and word == parts[-1]):
            ranks[title] = word in ("name", ""), not is_of_links, _IDS.index(word)
    for title in sorted(ranks, key=ranks.__getitem__):
        ids = _tidy(rows.listed_words(title))
        distinct = set(ids)
        if len(distinct) == len(ids) and any(ids):
            rows.use(title, "id")
            return ids
        is_vague, tail, head = ranks[title][0], *rows.listed_ends
        ends = np.minimum(tail, head).tolist(), np.maximum(tail, head).tolist()
        uses = len({link for link in zip(ids, *ends, strict=True) if link[0]})
        if is_vague and "" in distinct:
            continue
        if uses and len(distinct - {""}) >= uses * (1 if is_vague else 0.75):
            rows.use(title, "id")
            return ids
    return None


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
            return Lines.of(_oriented(rows, lines))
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


def _oriented(
    rows: LinkRows, lines: list[list[tuple[float, float]]]
) -> Iterator[list[tuple[float, float]]]:
    """From tail to head. A vertex without coordinates lies where most of its lines end."""
    x, y = rows.found.vertices.x, rows.found.vertices.y
    edges = list(zip(*(end.tolist() for end in rows.listed_ends), lines, strict=True))
    meets = Counter((v, p) for *ends, line in edges for v in ends for p in line[:1] + line[-1:])

    def misfit(vertex: int, point: tuple[float, float]) -> float:
        if x is None or y is None:
            return -meets[vertex, point]
        return float(np.nan_to_num(np.hypot(x[vertex] - point[0], y[vertex] - point[1])))

    for tail, head, line in edges:
        if line:
            ahead, back = (misfit(tail, line[i]) + misfit(head, line[~i]) for i in (0, -1))
        yield line[::-1] if line and back < ahead else line
