"""Warnings about a direction that nobody gave, and about a status that nothing acts on."""

import re
from collections.abc import Iterator

from ...errors import option
from ..parsing import headings
from .rows import BLANKS, Rows, gist

_STATUS = r"(oper\w*|admin\w*|service|build)?(status|state)|lifecycle|zustand|statut|état|estado"
_IN_USE = r"active|enabled|inservice|inuse|operational|up|available|built"
_GOOD = rf"{_IN_USE}|live|lit|ok|existing|connected|installed|inoperation|aktiv|inbetrieb|actif"
_BAD = (
    r"plan|propos|decom|retir|inact|disab|down|outof|notin|fail|fault|cut|construct|future|"
    r"abandon|remov|clos|offline|maint|pending|order|cancel|broken|ausser|stillgelegt"
)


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


def unused_status(rows: Rows) -> Iterator[str]:
    for title in rows.titles:
        word = gist(title, ("site", "node"))
        is_flag = re.fullmatch(_IN_USE, word)
        if rows.roles(title) or not (is_flag or re.fullmatch(_STATUS, word)):
            continue
        values = {headings.key(cell): cell for cell in rows.coded(title)[1]}
        good = [cell for key, cell in values.items() if re.fullmatch(f"{_GOOD}|true|yes|y|1", key)]
        bad = [key for key, cell in values.items() if _is_bad(cell)]
        if word == "state" and not good and not bad:  # as in Texas
            continue
        if bad or (len(values) > 1 and {*values} - {*BLANKS}):
            worst = values[bad[0]] if bad else "VALUE"
            is_optional = "" in values  # as where only a node that is down has the attribute
            wanted = f"={good[0]}" if good and not (bad and is_optional) else f"!={worst}"
            example = option(rows.filter_option, title + (wanted if good or bad else "=VALUE"))
            yield (
                f"every {rows.table[:-1]} is used, whatever its {title!r} "
                f"({headings.listing(map(repr, values.values()), 6)}); choose with {example}"
            )


def _is_bad(status: str) -> bool:
    """Going by the starts of its words, since Connecticut is not cut."""
    words = headings.words(status)
    is_no = re.fullmatch("false|no|n|0|off", "".join(words))
    return bool(is_no) or any(re.match(_BAD, "".join(words[i:])) for i in range(len(words)))
