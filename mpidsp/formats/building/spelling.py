"""One rule for the names of sites, links and risk groups: which may not mean what they seem to.

If one thing goes by two names, a path and its backup can share it unseen.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from ...errors import option

_PLACEHOLDERS = {
    spelling(word)
    for word in (
        *("?", "??", "???", "-", "n/a", "#n/a", "#ref!", "nan", "null", "none", "tba", "tbc"),
        *(
            "tbd",
            "unknown",
            "unbekannt",
            "n.n.",
            "k.a.",
            "k.A.",
            "inconnu",
            "desconocido",
            "sconosciuto",
        ),
        *("onbekend", "desconhecido"),
    )
    for spelling in (str, str.upper, str.title)
} | {"NaN"}
_SEPARATOR = r"\s*[/+&,;|\\\u3001\uff0b\uff0c\uff0f\uff1b\u060c]\s*"
_SEVERAL_GROUPS = r"\s*[^\w\s.:#'-]\s*|\s+"
_INNER_MARK = r"([-_.:])"  # these also stand within one name
_LOOKALIKES = str.maketrans(
    "\u0430\u0432\u0435\u043a\u043c\u043d\u043e\u0440\u0441\u0442\u0443\u0445", "abekmhopctyx"
)  # Cyrillic letters whose capitals look like Latin ones
_MOST_PARTS = 12  # of one name
_EXAMPLES = 3


def doubts(kind: str, names: Iterable[str]) -> Iterator[str]:
    """`kind` is site, link or group, as in the option `alias`. The names are distinct."""
    names = list(names)
    for name in sorted(_PLACEHOLDERS.intersection(names)):
        yield (
            f"{name!r} is read as one {kind}, which joins all rows that have it; if it stands for "
            f"an unknown {kind}, use {option('alias', f'{kind}:{name}=')}"
        )
    if pairs := _near_equal(names, kind):
        listed = "; ".join(f"{one!r} and {other!r}" for one, other in pairs[:_EXAMPLES])
        yield (
            f"names that differ only in punctuation, spacing, accents or the like are different "
            f"{kind}s ({len(pairs):,} in all): {listed}; if two are one, use "
            + " or ".join(option("alias", f"{kind}:{b}={a}") for a, b in pairs[:_EXAMPLES])
        )
    if held := [*_held(names, kind), *(_joined(names) if kind == "group" else ())]:
        name, part, separator = held[0]
        advice = f"if it is that {kind}, use {option('alias', f'{kind}:{name}={part}')}"
        if kind == "group":
            advice = (
                f"if it lists several, use {option('group_separator', separator)}, and {advice}"
            )
        yield (
            f"{name!r} is a {kind} of its own, though it holds the name {part!r} "
            f"({len(held):,} such in all); {advice}"
        )


def _near_equal(names: list[str], kind: str) -> list[tuple[str, str]]:
    """Names that differ only in punctuation, spacing, accents, width, case or leading zeros."""
    text = "\0".join(names)
    if not re.search(r"[^\d\0]|(?<![^\0])0\d", text):
        return []
    text = unicodedata.normalize("NFKD", text.casefold())
    if not text.isascii():
        text = text.translate(_LOOKALIKES)
    if kind == "group":  # Tunel for Tunnel; but Hale and Halle are two towns
        text = re.sub(r"(?<=[^\W\d]{2})([^\W\d])\1(?=[^\W\d]{2})", r"\1", text)
    pairs: dict[tuple[str, str], None] = {}
    for spelt in dict.fromkeys((text, text.replace("\u0308", "e"))):  # Koln and Koeln for Köln
        folded = _without_marks(spelt).split("\0")
        if len(folded) == len(names) > len(set(folded)):
            first: dict[str, str] = {}
            alike = zip(names, folded, strict=True)
            pairs |= {(first.setdefault(word, name), name): None for name, word in alike if word}
    spelling = str.casefold if kind == "site" else str
    return [(a, b) for a, b in pairs if spelling(a) != spelling(b)]


def _without_marks(text: str) -> str:
    marks = "".join(
        re.escape(mark)
        for mark in set(text) - {"\0"}
        if unicodedata.category(mark)[0] in "PZC" or "\u0300" <= mark <= "\u036f"
    )
    if marks:  # 1-11 is not 11-1, and -1 is not 1
        text = re.sub(rf"[{marks}](?<=\d.)[{marks}]*(?=\d)|-(?<![^\0]-)(?=\d)", "\uffff", text)
        text = re.sub(f"[{marks}]+", "", text)
    return re.sub(r"0(?<![\d\uffff]0)0*(?=\d)", "", text)


def _joined(names: list[str]) -> Iterator[tuple[str, str, str]]:
    """As `_held`, for a name such as D1-D2, all of whose parts are known."""
    known = {name.casefold() for name in names}
    for name in names:
        parts = re.split(_INNER_MARK, name)
        words = [part.casefold() for part in parts[::2]]
        if len(words) > 1 and known.issuperset(words) and not any(map(str.isdecimal, words)):
            yield name, parts[0], parts[1]


def _held(names: list[str], kind: str) -> Iterator[tuple[str, str, str]]:
    """Each name that has a known one in it, with that one and what stands beside it.

    A cell of groups may list several, so there words count as parts, and so does a part that two
    names have between spaced marks.
    """
    between = re.compile(f"({_SEVERAL_GROUPS if kind == 'group' else _SEPARATOR})")
    if not between.search("\0".join(names)):
        return
    holders = {name.casefold(): name for name in names}
    for name in names if kind == "group" else ():
        for part in re.split(r"\s[/+&\\]\s", name, maxsplit=_MOST_PARTS):
            holders.setdefault(part.casefold(), name)
    for name in names:
        parts = between.split(name, _MOST_PARTS)
        spans = ((i, j) for i in range(0, len(parts), 2) for j in range(i + 1, len(parts) + 1, 2))
        for start, end in spans if len(parts) > 1 else ():
            part = "".join(parts[start:end])
            mark = parts[end if end < len(parts) else start - 1].strip()
            if holders.get(part.casefold(), name) != name and (mark or not part.isdecimal()):
                yield name, part, mark or " "
                break
