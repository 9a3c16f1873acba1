"""The usual names of columns and attributes, whatever their case and punctuation."""

import re
from collections.abc import Iterable, Mapping, Sequence

from ...errors import InputError

_TAILS = (
    *("from", "source", "src", "tail", "origin", "orig", "start", "init", "begin", "ingress"),
    *("von", "quelle", "origine", "origen", "origem"),
)
_HEADS = (
    *("to", "target", "tgt", "destination", "dest", "dst", "head", "sink", "end", "term", "egress"),
    *("nach", "ziel", "destino", "destinazione"),
)
_PAIRS = (  # these count only alone, or with words for a vertex
    *("uv", "ij", "od", "st", "ab", "az", "12", "01"),
    *(("near", "far"), ("local", "remote"), ("local", "peer"), ("local", "neighbor")),
    *(("originating", "terminating"), ("upstream", "downstream"), ("first", "second")),
    *(("van", "naar"), ("de", "vers"), ("desde", "hasta"), ("von", "bis"), ("da", "a")),
    *(("de", "a"), ("de", "à"), ("de", "para"), ("od", "do"), ("från", "till"), ("fra", "til")),
    *(("départ", "arrivée"), ("origine", "extrémité"), ("partenza", "arrivo"), ("откуда", "куда")),
    *(("始点", "終点"), ("起点", "終点"), ("起点", "终点")),
    *(("", other) for other in ("remote", "peer", "neighbor", "neighbour")),
)
_KINDS = [(_TAILS, _HEADS), *(((pair[0],), (pair[1],)) for pair in _PAIRS)]
_VERTEX = re.compile(r"(node|vertex|site|city|zone|station|router|end|endpoint|point|n|v)?(id|no)?")
_PLACE = re.compile(
    r"(node|vertex|site|city|station|router|end|point|side|loc|location|bus|pop|office|device|host"
    r"|switch|ne|roadm|terminal|facility|building|town|system|object|knoten|standort|ort){0,3}"
    r"(id|no|name|code|clli)?"
)
_NOT_VERTICES = re.compile(r"lat|lon|lng|time|date|coord|^port|^[xy]$")

X = ("longitude", "lon", "lng", "long", "x", "xcoord", "coordx")
Y = ("latitude", "lat", "y", "ycoord", "coordy")
LABEL = ("label", "name")
LINK_WORDS = frozenset(
    ("link", "edge", "arc", "span", "circuit", "cable", "segment", "line", "fibre", "fiber", "road")
)


def words(name: str) -> list[str]:
    """The words in a name, in lower case: "FromNode_ID" has three."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def key(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return "".join(words(name))


def find(wanted: str, names: Iterable[str]) -> str | None:
    """The name that the user means, who may leave out a unit in brackets, or give only that."""
    names = list(names)
    for spelling in (str, key, _before_brackets, lambda name: key(name.rpartition("(")[2])):
        for name in names:
            if spelling(name) in (wanted, key(wanted) or wanted):
                return name
    return None


def _before_brackets(name: str) -> str:
    return key(re.split(r"[(\[]", name)[0])


def first_of(keys: Iterable[str], names: Iterable[str]) -> str | None:
    """The name that has the earliest of some keys."""
    by_key = {key(name): name for name in reversed(list(names))}
    return next((by_key[wanted] for wanted in keys if wanted in by_key), None)


def listing(names: Iterable[str], most: int = 12) -> str:
    """Some names, for a message."""
    shown = [name if len(name) <= 40 else name[:37] + "..." for name in names]
    return ", ".join(shown[:most]) + (", ..." if len(shown) > most else "")


def column(wanted: str, header: Sequence[str], width: int) -> int:
    """The position of the column with this name, or with this number from 1."""
    if (name := find(wanted, header)) is not None:
        return header.index(name)
    if re.fullmatch(r"[0-9]{1,6}", wanted) and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    named = f"{listing(header)}, or " if header else ""
    raise InputError(f"there is no column {wanted!r}; the columns are {named}numbers 1 to {width}")


def by_position(titles: Mapping[str, int]) -> list[str]:
    """With an empty string for each column that has no title."""
    header = [""] * (max(titles.values(), default=-1) + 1)
    for title, position in titles.items():
        header[position] = title
    return header


def ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns named like an edge's two ends: from and to, src_id and dst_id, u and v."""
    parted = [words(name) for name in header[:200]]
    pairs = []
    for order, (tails, heads) in enumerate(_KINDS):
        for rest, tail in _remainders(parted, tails):
            doubt = 0 if _VERTEX.fullmatch(rest) else 1 if _PLACE.fullmatch(rest) else 2
            if doubt == 2 and (order or _NOT_VERTICES.search(rest)):
                continue
            if tails == ("",) and rest in ("", "id", "no"):  # a peer's id may be that of a link
                continue
            matching = (head for other, head in _remainders(parted, heads) if other == rest)
            pairs += [
                (tails == ("",), doubt, order, tail, head) for head in matching if head != tail
            ]
    return min(pairs)[3:] if pairs else None


def lone_end(header: Sequence[str], side: int, other: int | None) -> int | None:
    """The column named like a tail (side 0) or a head (side 1), given that of the other end."""
    if (both := ends(header)) is not None:
        return None if both[side] == other else both[side]
    parted = [words(name) for name in header[:200]]
    named = (each for kind in _KINDS for each in _remainders(parted, set(kind[side]) - {""}))
    return next((c for rest, c in named if c != other and _PLACE.fullmatch(rest)), None)


def _remainders(parted: list[list[str]], parts: Iterable[str]) -> list[tuple[str, int]]:
    """What is left of each name without a part that starts or ends it or is one of its words."""
    found = []
    for position, parts_of in enumerate(parted):
        name = "".join(parts_of)
        for part in filter(name.__contains__, parts):
            inner = "".join(word for word in parts_of if word != part)
            rests = {name.removeprefix(part), name.removesuffix(part), inner}
            found += [(rest, position) for rest in rests if rest != name or not part]
    return found
