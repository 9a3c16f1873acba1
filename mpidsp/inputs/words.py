"""A graph's sites and links, as the files of demands, routes and groups spell them."""

import re
from functools import cached_property

from ..errors import InputError, option
from ..formats.building import names
from ..formats.parsing.numerals import shown
from ..formats.parsing.options import ReadOptions
from ..graph import Graph, Vertices
from ..graph.details import JOINED
from ..graph.link_finder import LinkFinder

_LONGEST = 80  # characters of a word that advice repeats


class LeftOut(Exception):
    """A word names a site or link that the graph's file has, but the reading options took out."""


class Unknown(InputError):
    """A word names no site or link."""

    advice = ""

    @classmethod
    def of(cls, cause: str, kind: str, word: str) -> "Unknown":
        error = cls(cause)
        error.advice = f"{option('alias', f'{kind}:{word}=NAME')} reads it as another"
        return error


def advice_of(error: Exception) -> str:
    return error.advice if isinstance(error, Unknown) else ""


class SiteWords:
    """Asking is cheap; failing is not."""

    def __init__(self, vertices: Vertices, options: ReadOptions) -> None:
        self._vertices, self._aliases = vertices, options.aliases("site")
        self._suggests = not options.skip_bad_rows

    def matches(self, word: str) -> list[int]:
        """The sites that go by this word, which may be as `Vertices.display` writes it."""
        vertices, word = self._vertices, self._aliased(word)
        found = vertices._matches(word) or vertices._matches(names.canonical(word))
        if not found and word.endswith(")"):
            ids = (word[mark.end() : -1] for mark in re.finditer(r" \(", word))
            found = [v for id in ids for v in vertices._matches(id) if vertices.display(v) == word]
        return found

    def has(self, word: str) -> bool:
        """Whether it is a site, in the graph or left out."""
        return bool(self.matches(word)) or self._is_left_out(word)

    def find(self, word: str, role: str = "vertex") -> int:
        found = self.matches(word)
        if len(found) == 1:
            return found[0]
        if not word:
            raise InputError(f"the {role} is empty")
        if not found and self._is_left_out(word):
            raise LeftOut
        if not self._suggests or len(word) > _LONGEST:
            raise Unknown(f"{'ambiguous' if found else 'unknown'} {role} {shown(word)}")
        try:
            return self._vertices.index(self._aliased(word), role)
        except InputError as error:
            raise Unknown.of(str(error), "site", word) from None

    def _aliased(self, word: str) -> str:
        return self._aliases.get(names.tidy(word), word) if self._aliases else word

    def _is_left_out(self, word: str) -> bool:
        if not word or not (self._aliases or self._vertices.former):
            return False
        meant = self._aliased(word)
        return not meant or self._vertices.is_left_out(names.canonical(meant))


class LinkWords:
    def __init__(self, graph: Graph, options: ReadOptions) -> None:
        self._graph, self._aliases = graph, options.aliases("link")
        self._finder, self._suggests = LinkFinder(graph), not options.skip_bad_rows
        self.numbered = self._finder.numbered

    def has(self, word: str, bare_numbers: bool = False) -> bool:
        """Whether it is an id, in the graph or left out, or # and a number."""
        if word in self._aliases or self._spelt(word) in self._ids:
            return True
        number = r"#?\d+" if bare_numbers and not self._ids else r"#\d+"
        return bool(re.fullmatch(number, names.canonical(word)))

    def find(self, word: str) -> list[int]:
        """The edges of a link."""
        meant = self._spelt(word)
        if not meant or self._is_left_out(meant):
            raise LeftOut
        is_possible = self.has(word, bare_numbers=True) or ">" in word
        if not is_possible and (not self._suggests or len(word) > _LONGEST):
            raise Unknown(f"unknown link {shown(word)}")
        try:
            return self._finder.find(meant)
        except InputError as error:
            raise Unknown.of(str(error), "link", word) from None

    def _spelt(self, word: str) -> str:
        word = self._aliases.get(word, word)
        return word if word in self._ids else names.canonical(word)

    def _is_left_out(self, word: str) -> bool:
        if word in self._ids:
            return not self._finder.has_id(word)
        listed, digits = self._graph.listed, word.removeprefix("#")
        if not listed or len(digits) > 18 or not self.has(word, bare_numbers=True):
            return False
        is_listed = digits.isdecimal() and int(digits) < len(listed.tail)
        return is_listed and self.numbered(digits) is None

    @cached_property
    def _ids(self) -> set[str]:
        ids = self._graph.details.name or ()
        return {*ids, *(part for each in ids for part in each.split(JOINED))} - {""}
