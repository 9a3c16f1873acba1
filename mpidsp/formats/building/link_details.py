"""Links' ids, drawn routes and risk groups, from the columns that hold them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...errors import option
from ...graph.details import Details, Groups, Lines
from ..parsing import headings
from ..parsing.options import is_file
from . import names, where
from .rows import BLANKS, LINK_WORDS, Rows, gist, title_words

_IDS = ("id", "uid", "uuid", "ref", "reference", "code", "no", "nr", "number", "fid", "name", "")
_NO_IDS = {spelt for word in BLANKS[1:] for spelt in (word, word.upper(), word.title())}
_ROUTES = ("geometry", "geom", "thegeom", "wkt", "geometrywkt", "wktgeom", "shape", "route")
_RISKS = r"(shared)?(srlg|srg|risk|duct|conduit|trench)s?"
_RISK_FILLERS = ("id", "ids", "name", "names", "list", "group", "groups", "no", "nr", "ref")
_MEASURES = {"num", "count", "length", "km", "m", "cost", "score", "probability", "diameter"}
_RATINGS = r"(very )?(low|high)|medium|moderate|critical|yes|no|true|false|\d*\.\d*[1-9]\d*|.*%"
_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"


def read(rows: Rows) -> Details:
    """By position in the file. What the format gives by definition comes first."""
    given, wanted = rows.found.details, rows.options.id_column
    name = given.name
    if wanted is not None:
        name = _tidy(rows.listed_words(where.column(wanted, rows.titles, "id_column")))
    return replace(
        given,
        name=_ids(rows) if name is None else name,
        lines=_lines(rows) if given.lines is None else given.lines,
        groups=_groups(rows),
    )


def _tidy(words: Sequence[str]) -> Sequence[str]:
    if not re.search(r"[\s.]", "".join(words)) and _NO_IDS.isdisjoint(words):
        return words
    return ["" if word.casefold() in BLANKS else names.canonical(word) for word in words]


def _ids(rows: Rows) -> Sequence[str] | None:
    """The first column named like an id in which a value stands for one pair of vertices."""
    ranks = {}
    for title in rows.titles:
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
            return ids
        is_vague, tail, head = ranks[title][0], *rows.listed_ends
        ends = np.minimum(tail, head).tolist(), np.maximum(tail, head).tolist()
        uses = len({link for link in zip(ids, *ends, strict=True) if link[0]})
        if is_vague and "" in distinct:
            continue
        if uses and len(distinct - {""}) >= uses * (1 if is_vague else 0.75):
            return ids
    return None


def _lines(rows: Rows) -> Lines | None:
    for title in (title for title in rows.titles if gist(title) in _ROUTES):
        cells = rows.listed_words(title)
        lines = list(map(_points, cells))
        unread = [i for i, cell in enumerate(cells) if not lines[i] and _is_drawn(cell)]
        if unread:
            rows.found.warnings.append(
                f"routes in {title!r} that are not one line are left out ({len(unread):,} of "
                f"them), such as at {rows.listed_place(unread[0])}"
            )
        if any(lines):
            return Lines.of(_oriented(rows, lines))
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
    rows: Rows, lines: list[list[tuple[float, float]]]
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


def means_own(word: str) -> bool:
    """Whether an entry of `groups` that names no column stands for the graph's own groups."""
    return bool(re.fullmatch(r"own|groups|srl?gs?", word.casefold()))


def is_risk_like(title: str) -> bool:
    words = [word.rstrip("0123456789") for word in title_words(title)]
    return any(re.fullmatch(_RISKS, word) for word in words) and _MEASURES.isdisjoint(words)


def _groups(rows: Rows) -> Groups | None:
    """Those of the columns that `groups` names. If it names none, they are the file's own."""
    asked = [w for w in rows.options.groups if isinstance(w, str) and not is_file(w)]
    found = {word: headings.find(word, rows.titles) for word in asked}
    named = [title for title in found.values() if title]
    has_own = not named or any(means_own(word) for word in asked if not found[word])
    given = rows.found.details.groups if has_own else None
    usual = [t for t in rows.titles if re.fullmatch(_RISKS, gist(t, _RISK_FILLERS))]
    titles = list(dict.fromkeys(usual + named if has_own and not given else named))
    edges = range(len(rows)) if rows.kept is None else rows.kept
    spellings: dict[str, str] = {}
    members, unread = [], []
    for title in dict.fromkeys([*titles, *filter(is_risk_like, rows.titles)]):
        codes, cells = rows.coded(title)
        lists = list(map(group_names, cells))
        is_rating = all(re.fullmatch(_RATINGS, name.casefold()) for each in lists for name in each)
        if title not in titles or (is_rating and title not in named):
            if any(lists) and not (given and title in usual):
                unread.append(title)
            continue
        for edge, code in zip(edges, codes.tolist(), strict=True):
            for name in lists[code]:
                full = f"{title} {name}" if len(titles) > 1 else name
                members.append((spellings.setdefault(full.casefold(), full), int(edge)))
    rows.found.warnings += (
        f"the column {title!r} is not read as risk groups; if it holds some, add "
        f"{option('groups', title)}"
        for title in unread
    )
    if not given or not members:
        return given or Groups.of(members)
    own = ([(given.name[g], m) for g, m in each.tolist()] for each in (given.edges, given.vertices))
    return Groups.of(next(own) + members, next(own))


def group_names(cell: str) -> list[str]:
    """From 0|3, a;b, "a, b", 1 2 3, or a list as JSON or Python writes it."""
    if cell[:1] + cell[-1:] in ("[]", "()", "{}"):
        cell = cell[1:-1]
    parts = cell.split() if re.fullmatch(r"[\d\s]+", cell) else re.split(r"[|;,\n]", cell)
    found = (names.canonical(part.strip().strip("'\"")) for part in parts)
    return [name for name in found if name.casefold() not in BLANKS]
