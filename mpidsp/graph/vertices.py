"""What is known about the vertices, and how a user's word for one becomes its index."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np

from ..arrays import Array
from ..errors import InputError

_SUGGESTIONS_FROM = 200_000  # names compared with a misspelt one; more would take seconds


@dataclass(frozen=True, eq=False)
class Vertices:
    """`count` vertices, with optional columns of that length."""

    count: int
    name: Sequence[str] | None = None
    """The id in the original file. Without names, a vertex is called by its index."""
    label: Sequence[str] | None = None
    """A display name, which may be empty or repeated."""
    x: Array | None = None
    """Longitude, or any horizontal coordinate; NaN where unknown."""
    y: Array | None = None
    transit: Array | None = None
    """False for a vertex that may start or end a path but is never passed."""
    on_earth: bool = True
    """False where x and y are known not to be longitude and latitude."""
    former: Mapping[str, int] = field(default_factory=dict)
    """By folded name or label, what became of sites that the file has: a vertex, or -1."""

    def take(self, becomes: Array) -> "Vertices":
        """Each vertex stays, or becomes another one that stays, or goes if its entry is -1."""
        stays = becomes == np.arange(self.count)
        kept, new = np.flatnonzero(stays).tolist(), renumbering(becomes)
        label = None if self.label is None else [self.label[v] for v in kept]
        x, y, transit = (c if c is None else c[stays] for c in (self.x, self.y, self.transit))
        if self.transit is not None and transit is not None:
            transit[new[~self.transit & (new >= 0)]] = False
        former = {
            _fold(word): int(new[v])
            for v in np.flatnonzero(~stays).tolist()
            for word in filter(None, (self.label[v] if self.label else "", self.id(v)))
        }
        names = list(map(self.id, kept))
        return Vertices(len(kept), names, label, x, y, transit, self.on_earth, former)

    def is_left_out(self, word: str) -> bool:
        """Whether the file has this site, but the reading options took it out."""
        return not self._matches(word) and _fold(word) in self.former

    def id(self, vertex: int) -> str:
        """The vertex's id in the input file."""
        return str(vertex) if self.name is None else self.name[vertex]

    def display(self, vertex: int) -> str:
        """The most readable word that still identifies the vertex."""
        label = self.label[vertex] if self.label is not None else ""
        if not label or label == self.id(vertex):
            return self.id(vertex)
        return label if self._matches(label) == [vertex] else f"{label} ({self.id(vertex)})"

    def index(self, vertex: object, role: str = "vertex") -> int:
        """Find a vertex by its id or its unique label; case and outer spaces may differ."""
        word = str(vertex)
        found = self._matches(word)
        if len(found) == 1:
            return found[0]
        if found:
            ids = ", ".join(self.id(v) for v in found[:8])
            raise InputError(
                f"the {role} {word!r} could be any of {len(found)} vertices; give its id: {ids}"
            )
        if self.is_left_out(word):
            raise InputError(f"the {role} {word!r} is left out by the reading options")
        raise InputError(f"unknown {role} {word!r}; {self._advice(word)}")

    def indices(self, vertices: object, role: str = "vertex") -> list[int]:
        """Find one vertex, a collection of them, or a comma-separated list."""
        if isinstance(vertices, str):
            return [self.index(word, role) for word in self._split(vertices)]
        is_one = isinstance(vertices, tuple) and self._matches(str(vertices))
        if is_one or getattr(vertices, "ndim", 1) == 0 or not isinstance(vertices, Iterable):
            return [self.index(vertices, role)]
        return [self.index(vertex, role) for vertex in vertices]

    def _split(self, text: str) -> list[str]:
        """Split at commas, except those inside a name such as "Washington, DC"."""
        if self._matches(text):
            return [text]
        parts, words = text.split(","), []
        start = 0
        while start < len(parts):
            joined = (",".join(parts[start : start + size]) for size in (4, 3, 2))
            word = next((word for word in joined if self._matches(word)), parts[start])
            words.append(word)
            start += word.count(",") + 1
        return [word for word in words if word.strip()]

    def _matches(self, word: str) -> list[int]:
        if self.name is None:
            digits = word.strip()
            if digits.isdecimal() and len(digits) < 19 and int(digits) < self.count:
                return [int(digits)]
        return (
            self._by_name.get(word)
            or self._by_label.get(word)
            or self._by_folded.get(_fold(word), [])
        )

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        return _group(enumerate(self.name or ()))

    @cached_property
    def _by_label(self) -> dict[str, list[int]]:
        return _group(enumerate(self.label or ()))

    @cached_property
    def _by_folded(self) -> dict[str, list[int]]:
        labels, names = (
            _group(enumerate(map(_fold, words or ()))) for words in (self.label, self.name)
        )
        return {word: [v] for word, v in self.former.items() if v >= 0} | labels | names

    def _advice(self, word: str) -> str:
        from difflib import get_close_matches

        known = list(islice(self._by_folded, _SUGGESTIONS_FROM))
        near = get_close_matches(_fold(word), known, n=3, cutoff=0.6)
        if near:
            shown = dict.fromkeys(self.display(self._by_folded[key][0]) for key in near)
            return "the nearest are " + ", ".join(map(repr, shown))
        if self.name is None:
            return f"the vertices are numbered 0 to {self.count - 1}"
        return "the vertices have names like " + ", ".join(map(repr, self.name[:3]))


def renumbering(becomes: Array) -> Array:
    """Each vertex's index after `Vertices.take`, or -1."""
    stays = becomes == np.arange(len(becomes))
    return np.where(becomes < 0, -1, np.cumsum(stays)[becomes] - 1).astype(np.int32)


def _fold(word: str) -> str:
    from unicodedata import normalize

    return normalize("NFC", " ".join(word.split())).casefold()


def _group(words: Iterable[tuple[int, str]]) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    for vertex, word in words:
        if word:
            groups.setdefault(word, []).append(vertex)
    return groups
