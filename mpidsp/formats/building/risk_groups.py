"""The risk groups of links and sites, from the columns that hold them."""

import re
from collections.abc import Iterable

import numpy as np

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
    words = [word.rstrip("0123456789") for word in title_words(title)]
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
    return kept, _in_columns(rows, "groups", named, guess=has_own, is_given=bool(kept))


def of_sites(rows: Rows) -> list[Member]:
    named = rows.named("site-groups")
    return _in_columns(rows, "site-groups", named or [], guess=named is None, is_given=False)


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
    apart = [name for name in columns if len(columns[name]) > 1 and not name.isdecimal()]
    if apart:
        one, other, *_ = (f"{column} {apart[0]}".strip() for column in columns[apart[0]])
        warnings.append(
            f"a name that stands in two columns is two groups ({len(apart):,} in all), such as "
            f"{one!r} and {other!r}; if they are one, use {option('alias', f'group:{other}={one}')}"
        )

    def pairs(members: Iterable[Member]) -> list[tuple[str, int]]:
        return [(full, number) for name, number, column in members for full in called[name, column]]

    return pairs(edges), pairs(sites)


def _in_columns(
    rows: Rows, role: str, named: list[str], guess: bool, is_given: bool
) -> list[Member]:
    """Columns whose titles differ only by a number, such as Duct 1 and Duct 2, share names."""
    fillers = (*_FILLERS, "site", "node")
    usual = [title for title in rows.unnamed if re.fullmatch(_RISKS, gist(title, fillers))]
    titles = list(dict.fromkeys(usual + named if guess and not is_given else named))
    stems = {title: re.sub(r"[\W_]*\d+$", "", title) or title for title in titles}
    is_prefixed = len(set(stems.values())) > 1
    positions = rows.positions(np.arange(len(rows) if rows.titles else 0)).tolist
    spellings: dict[str, str] = {}
    members: list[Member] = []
    for title in dict.fromkeys([*titles, *filter(is_risk_like, rows.unnamed)]):
        codes, cells = rows.coded(title)
        lists = [group_names(cell, rows.options.group_separator) for cell in cells]
        is_rating = all(re.fullmatch(_RATINGS, name.casefold()) for each in lists for name in each)
        if title in named or (title in titles and not (is_rating and any(lists))):
            column = stems[rows.use(title, role)] * is_prefixed
            members += (
                Member(spellings.setdefault(name.casefold(), name), number, column)
                for number, code in zip(positions(), codes.tolist(), strict=True)
                for name in lists[code]
            )
        elif is_given and title in usual:
            rows.use(title, role)
        elif any(lists) and rows.options.named(role) != []:
            how = (
                option("groups", title) if role == "groups" else option("column", f"{role}={title}")
            )
            rows.warnings.append(
                f"the column {title!r} is not read as risk groups; if it holds some, add {how}"
            )
    return members
