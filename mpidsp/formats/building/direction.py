"""Which way each row runs, by what its columns say, and the arcs or links that follow."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...graph import Edges, Graph
from ..parsing import headings
from ..parsing.numerals import shown
from . import costs
from .rows import BLANKS, LinkRows, gist, title_words

FORWARD, BACKWARD, BOTH = 1, 2, 3


def _ways(**spellings: str) -> dict[str, int]:
    ways = {"forward": FORWARD, "backward": BACKWARD, "both": BOTH}
    return {word: ways[way] for way, words in spellings.items() for word in words.split()}


YES, NO = "1 true t yes y x ja j wahr oui vrai si sí", "0 false f no n nein falsch non faux"
_KINDS = _ways(
    forward="directed oneway 1way unidirectional unidirektional unidirectionnel unidireccional "
    "unidirezionale sensunique einseitig",
    both="undirected mutual twoway 2way bidirectional bidirektional bidi duplex fullduplex "
    "bidirectionnel bidireccional bidirecional bidirezionale doublesens beidseitig",
)
_WORDS = _KINDS | _ways(
    forward="forward forwards fwd ft ab az atob atoz fromto uni simplex single > -> => → -->",
    backward="-1 backward backwards reverse reversed rev tf ba za btoa ztoa tofrom < <- ← <--",
    both="both b bothways bothdirections bi bidir beide either alternating halfduplex full half "
    "beiderichtungen ambos ambas doble entrambi lesdeux <> <-> <=> ↔ <-->",
)
_ONE_WAY = _WORDS | _ways(forward=YES, both=NO)
_LETTERS = _WORDS | _ways(forward="f", backward="t")
_TITLES = {  # what a column's values mean, an empty one included
    "directed": _ONE_WAY | {"": FORWARD},
    "oneway|unidirectional|einbahn(strasse)?|sensunique": _ONE_WAY | {"": BOTH},
    "undirected|twoway|2way|bothways|bidi(r|re[ckz]+t?ionn?[ae]le?)?|duplex|symmetric": (
        _WORDS | _ways(forward=NO, both=YES) | {"": FORWARD}
    ),
    "dir|direction(ality|s)?|(fahrt)?richtung|sens|sentido|direzione|richting": _LETTERS
    | {"0": BOTH, "1": FORWARD},
    "type|kind|mode": _KINDS,
}
_FILLERS = ("travel", "traffic", "traf", "flow", "code", "allowed", "transmission")
_COMPASS = r"([nsew]|[ns][ew]|north|south|east|west|(north|south)(east|west))(b|bound)?|"
_REVERSE = (
    r"\b(rev|reversed?|back|backwards?|bwd|return|inbound|retour|rück|tf|[bz] ?(to )?a)\b"
    r"|^r ?(?=cost)"
)
_FORWARD = r"\b(fwd|forwards?|outbound|aller|hin|ft|a ?(to )?[bz])\b"


class Ways(NamedTuple):
    """What the columns say of each row's direction."""

    ways: Array
    """FORWARD, BACKWARD, both or neither."""
    by_declaration: bool = False
    """Whether two-way rows are declared undirected, rather than described as two-way."""


def is_oriented(rows: LinkRows) -> bool:
    """In an undirected file the order of an edge's ends means nothing, unless it is drawn."""
    return rows.found.directed is not False or rows.found.details.lines is not None


def by_stem(titles: Iterable[str]) -> tuple[dict[str, str], dict[str, str]]:
    """The titles for the way ahead and for the way back, by their words without the direction."""
    forward: dict[str, str] = {}
    backward: dict[str, str] = {}
    for title in titles:
        spaced = " ".join(headings.words(title) if "(" in title else title_words(title))
        stem, marks = re.subn(_REVERSE, "", spaced)
        parts = re.sub(_FORWARD, "", stem).split()
        stem = " ".join(part for part in parts if part in title_words(title) or part == "cost")
        (backward if marks else forward).setdefault(stem, title)
    return forward, backward


def reverse_columns(titles: Iterable[str], cost: str | None) -> dict[str, str]:
    """For each column of costs that has one, the column with the costs from head to tail."""
    forward, backward = by_stem(titles)
    usable = [*costs.cost_like(forward.values()), cost and headings.find(cost, forward.values())]
    pairs = {forward[s]: backward[s] for s in backward if s in forward and forward[s] in usable}
    for stem in ("cost", "weight", "length", "distance"):  # as in km, reverse_cost
        is_plain = re.match(f"(reverse|rev|r){stem}", headings.key(backward.get(stem, "")))
        if is_plain and stem not in forward and usable[0]:
            pairs.setdefault(usable[0], backward[stem])
    return pairs


def from_flags(rows: LinkRows) -> tuple[str, Ways | None]:
    """By the first column that is named for direction and holds it. Also gives its title."""
    for pattern, meanings in _TITLES.items():
        for title in rows.unnamed:
            if not re.fullmatch(pattern, gist(title, _FILLERS)):
                continue
            words = set(_words(rows, title)[1])
            is_compass = "n" not in meanings and all(re.fullmatch(_COMPASS, w) for w in words)
            if words <= {""} or is_compass or (meanings is _KINDS and not words <= {*_KINDS}):
                continue
            try:
                said = _decoded(rows, title, meanings)
            except InputError as error:
                if rows.found.directed is None and rows.options.directed is None:
                    unused = option("column", "direction=")
                    cause = f"{error.cause}, or pass over the column with {unused}"
                    raise InputError(cause, error.place) from None
                rows.warnings.append(f"{error}; the column is not used now")
                continue
            rows.notes.append(f"the direction of each link is in {rows.use(title, 'direction')!r}")
            return title, said
    return "", None


def from_named(rows: LinkRows, title: str) -> Ways:
    """Yes and no mean something only under a title that is known."""
    known = (
        _TITLES[pattern] for pattern in _TITLES if re.fullmatch(pattern, gist(title, _FILLERS))
    )
    return _decoded(rows, title, _WORDS | next(known, {}))


def _words(rows: LinkRows, title: str) -> tuple[Array, list[str]]:
    codes, cells = rows.coded(title)
    aliases = {_folded(old): _folded(new) for old, new in rows.options.aliases("direction").items()}
    return codes, [aliases.get(word, word) for word in map(_folded, cells)]


def _decoded(rows: LinkRows, title: str, meanings: dict[str, int]) -> Ways:
    codes, words = _words(rows, title)
    if {"ft", "tf"} & {*words}:  # here N may mean "not one-way" or "no travel"
        meanings = _LETTERS | {"": BOTH}
    elif "b" in words:
        meanings = meanings | _LETTERS
    for code, word in enumerate(words):
        if word not in meanings:
            cell = rows.coded(title)[1][code]
            raise InputError(
                f"{title!r} is {shown(cell)}, which "
                "is no known direction; say whether it means both, forward or backward, as in "
                + option("alias", f"direction:{cell[:60]}=both"),
                rows.place(int(np.argmax(codes == code))),
            )
    ways = np.array([meanings[word] for word in words], int)[codes]
    return Ways(ways, gist(title) in ("directed", "type"))


def _folded(cell: str) -> str:
    word = unicodedata.normalize("NFKC", cell).casefold()
    if word in BLANKS:
        return ""
    return re.sub(r"\s|(?<=\w)[-_<=]*[-_>](?=\w)(?<!<-)(?<!<->)|\.0*$", "", word)


def turned(graph: Graph, ways: Array, listed: int) -> Graph:
    """With the edges that only run from head to tail turned round."""
    edges, back = _edges(graph), ways == BACKWARD
    if not back.any():
        return graph
    tail, head = np.where(back, edges.head, edges.tail), np.where(back, edges.tail, edges.head)
    cost = edges.cost if edges.reverse is None else np.where(back, edges.reverse, edges.cost)
    is_turned = np.zeros(listed, bool)
    is_turned[edges.ids()[back]] = True
    details = graph.details.take(np.arange(listed), is_turned)
    return replace(graph, links=replace(edges, tail=tail, head=head, cost=cost), details=details)


def as_arcs(graph: Graph, two_way: Array, listed: int) -> Graph:
    """Each two-way edge gets a reverse arc, numbered after the `listed` edges of the file."""
    edges = _edges(graph)
    copied = edges.ids()[two_way]
    numbers = np.arange(listed + len(copied), dtype=np.int32)
    back = edges.cost if edges.reverse is None else edges.reverse
    index = None if edges.index is None else np.append(edges.index, numbers[listed:])
    arcs = Edges(
        tail=np.concatenate([edges.tail, edges.head[two_way]]),
        head=np.concatenate([edges.head, edges.tail[two_way]]),
        cost=np.concatenate([edges.cost, back[two_way]]),
        index=index,
    )
    details = graph.details.take(np.concatenate([numbers[:listed], copied]), numbers >= listed)
    note = (
        f"{len(copied):,} of the {len(edges):,} edges are two-way; the graph is directed, "
        "with the reverse of each two-way edge added after the file's edges"
    )
    return replace(graph, links=arcs, details=details, notes=(*graph.notes, note))


def _edges(graph: Graph) -> Edges:
    assert isinstance(graph.links, Edges)
    return graph.links
