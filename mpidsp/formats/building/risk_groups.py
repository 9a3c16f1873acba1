"""The risk groups of links and sites, from the columns that hold them."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from ...arrays import Array
from ...errors import option
from ...graph.details import Groups
from ..parsing import headings
from ..parsing.options import ReadOptions, is_file
from . import names, spelling
from .found import Member
from .rows import BLANKS, LinkRows, Rows, gist, title_words

_RISKS = r"(shared)?(srlg|srg|risk|duct|conduit|trench)s?"
_FILLERS = ("id", "ids", "name", "names", "list", "group", "groups", "no", "nr", "ref")
_MEASURES = {"num", "count", "length", "km", "m", "cost", "score", "probability", "diameter"}
_RATINGS = r"(very )?(low|high)|medium|moderate|critical|yes|no|true|false|\d*\.\d*[1-9]\d*|.*%"


def means_own(word: str) -> bool:
    """Whether an entry of `groups` that names no column stands for the graph's own groups."""
    return bool(re.fullmatch(r"own|groups|srl?gs?", word.casefold()))


def is_risk_like(title: str) -> bool:
    words = [word.rstrip("0123456789") for each in _readings(title) for word in title_words(each)]
    return any(re.fullmatch(_RISKS, word) for word in words) and _MEASURES.isdisjoint(words)


def group_names(cell: str, separator: str | None = None) -> list[str]:
    """From 0|3, a;b, "a, b", 1 2 3, or a list as JSON or Python writes it."""
    if cell[:1] + cell[-1:] in ("[]", "()", "{}"):
        cell = cell[1:-1]
    if separator and cell.casefold() not in BLANKS:
        cell = cell.replace(separator, ";")
    parts = cell.split() if re.fullmatch(r"[\d\s]+", cell) else re.split(r"[|;,\n]", cell)
    found = (names.canonical(part.strip().strip("'\"")) for part in parts)
    return [name for name in found if name.casefold() not in BLANKS]


def of_links(rows: LinkRows) -> tuple[Groups | None, list[Member]]:
    """The format's own groups if they are kept, and those in columns."""
    asked = [w for w in rows.options.groups if isinstance(w, str) and not is_file(w)]
    found = {word: headings.find(word, rows.titles) for word in asked}
    by_role = rows.named("groups")
    named = [*filter(None, found.values()), *(by_role or ())]
    has_own = any(means_own(word) for word in asked if not found[word])
    has_own = has_own or (not named and by_role is None)
    given = rows.found.details.groups
    if given and not has_own:
        rows.warnings.append(replaced(given))
    kept = given if has_own else None
    return kept, _in_columns(rows, "groups", named, guess=has_own)


def of_sites(rows: Rows) -> list[Member]:
    named = rows.named("site-groups")
    return _in_columns(rows, "site-groups", named or [], guess=named is None)


def replaced(own: Groups) -> str:
    return (
        f"the graph's own risk groups ({headings.listing(own.name, 3)}) are replaced; "
        f"add {option('groups', 'own')} to keep them"
    )


def members_of(groups: Groups | None) -> tuple[list[Member], list[Member]]:
    """The edges, and the sites."""
    if groups is None:
        return [], []
    edges, sites = (
        [Member(groups.name[group], number) for group, number in table.tolist()]
        for table in (groups.edges, groups.vertices)
    )
    return edges, sites


def settled(
    edges: list[Member], sites: list[Member], options: ReadOptions, warnings: list[str]
) -> tuple[list[tuple[str, int]], list[tuple[str, int]]]:
    """Each (group, member) under the aliases, with the doubts about the names."""
    aliases = options.aliases("group")
    columns: dict[str, dict[str, None]] = {}
    called: dict[tuple[str, str], list[str]] = {}
    for name, column in dict.fromkeys((each.name, each.column) for each in (*edges, *sites)):
        if column and (full := f"{column} {name}") in aliases:
            called[name, column] = group_names(aliases[full])
            continue
        own = group_names(aliases[name]) if name in aliases else [name]
        called[name, column] = [f"{column} {each}" if column else each for each in own]
        for each in own:
            columns.setdefault(each, {})[column] = None
    warnings += spelling.doubts("group", columns)
    apart = [  # numbers in two columns of one table agree by chance
        name
        for name, own in columns.items()
        if len(own) > 1 and ("" in own or not name.isdecimal())
    ]
    if apart:
        one, other, *_ = (
            f"{column} {apart[0]}".strip() for column in sorted(columns[apart[0]], key=bool)
        )
        warnings.append(
            f"a name that stands in two columns is two groups ({len(apart):,} in all), such as "
            f"{one!r} and {other!r}; if they are one, use {option('alias', f'group:{other}={one}')}"
        )

    def pairs(members: Iterable[Member]) -> list[tuple[str, int]]:
        return [(full, number) for name, number, column in members for full in called[name, column]]

    return pairs(edges), pairs(sites)


def _in_columns(rows: Rows, role: str, named: list[str], guess: bool) -> list[Member]:
    """Columns whose titles differ only by a number, such as Duct 1 and Duct 2, share names."""
    unread = [t for t in rows.unnamed if t not in named and role not in rows.roles(t)]
    usual = [
        title for title in unread if guess and _is_usual(title) and not _is_rating(rows, title)
    ]
    titles = list(dict.fromkeys(usual + named))
    if rows.options.named(role) != []:
        for title in (t for t in unread if t not in usual and is_risk_like(t)):
            rows.warnings += _not_read(rows, title, role)
    stems = {title: re.sub(r"[\W_]*\d+$", "", title) or title for title in titles}
    is_prefixed = len(set(stems.values())) > 1
    spellings: dict[str, str] = {}
    members: list[Member] = []
    for title in titles:
        codes, lists = _lists(rows, rows.use(title, role))
        numbers = rows.positions(np.arange(len(rows))).tolist()
        column = stems[title] if is_prefixed else ""
        members += (
            Member(spellings.setdefault(name.casefold(), name), number, column)
            for number, code in zip(numbers, codes.tolist(), strict=True)
            for name in lists[code]
        )
    return members


def _lists(rows: Rows, title: str) -> tuple[Array, list[list[str]]]:
    """As `Rows.coded`, with the names in each cell."""
    codes, cells = rows.coded(title)
    return codes, [group_names(cell, rows.options.group_separator) for cell in cells]


def _is_usual(title: str) -> bool:
    fillers = (*_FILLERS, "site", "node")
    return any(re.fullmatch(_RISKS, gist(each, fillers)) for each in _readings(title))


def _readings(title: str) -> tuple[str, str]:
    """In a path such as srlgs.id, the last step alone may say too little."""
    return title, " ".join(title.split(".")[-2:])


def _is_rating(rows: Rows, title: str) -> bool:
    words = [name.casefold() for each in _lists(rows, title)[1] for name in each]
    return bool(words) and all(re.fullmatch(_RATINGS, word) for word in words)


def _not_read(rows: Rows, title: str, role: str) -> Iterator[str]:
    if any(_lists(rows, title)[1]):
        how = option("groups", title) if role == "groups" else option("column", f"{role}={title}")
        yield f"the column {title!r} is not read as risk groups; if it holds some, add {how}"
