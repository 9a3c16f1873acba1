"""How a user's word for a link becomes its edge number."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property

from ..errors import InputError
from .details import JOINED
from .edges import Edges
from .graph import Graph


class LinkFinder:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.links = graph, graph.link_table

    def find(self, link: object) -> list[int]:
        """The edges of a link that is given by its id, by `#` and its number, or as `TAIL>HEAD`.

        In a graph without ids, a number needs no `#`. In Python, the ends may also be a tuple.
        """
        word = str(link).strip()
        if found := self._by_id.get(word):
            return found
        if word.startswith("#") or not self.links.has_ids:
            edge = self.numbered(word.removeprefix("#"))
            if edge is not None:
                return [edge]
        if (ends := self._ends(link)) and (found := self.links.between(*ends)):
            return found
        raise InputError(f"unknown link {word!r}; {self._advice(word)}")

    def mentioned(self, links: Iterable[object]) -> tuple[list[int], list[int]]:
        """The edge numbers and the vertices by which `find` may look for these links."""
        numbers, vertices = [], []
        for link in links:
            if _is_number(digits := str(link).strip().removeprefix("#")):
                numbers.append(int(digits))
            with suppress(InputError):  # `find` will say so
                vertices += self._ends(link)
        return numbers, vertices

    def has_id(self, word: str) -> bool:
        return word.strip() in self._by_id

    def numbered(self, digits: str) -> int | None:
        """The edge with this number, or the one that the input's row of this number was made."""
        if not _is_number(digits):
            return None
        number, edges = int(digits), self.graph.links
        if isinstance(edges, Edges):
            return number if edges.has(number) else edges.merged_into(number)
        tail, head = divmod(number, self.graph.n)
        return number if tail < self.graph.n and self.links.between(tail, head) else None

    def _ends(self, link: object) -> list[int]:
        """The tail and the head, if it is given by those."""
        ends = link if isinstance(link, tuple) else str(link).split(">")
        return [self.graph.vertices.index(str(end).strip()) for end in ends if len(ends) == 2]

    @cached_property
    def _by_id(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        ids, edges = self.graph.details.name, self.graph.links
        if ids is not None and isinstance(edges, Edges):
            for edge in edges.ids().tolist():
                for word in {ids[edge], *ids[edge].split(JOINED)} - {""}:
                    found.setdefault(word, []).append(edge)
        return found

    def _advice(self, word: str) -> str:
        from difflib import get_close_matches

        if not self._by_id:
            return (
                "the links have no ids, so give an edge's number from 0, or its ends as TAIL>HEAD"
            )
        near = get_close_matches(word, list(self._by_id)[:200_000]) or list(self._by_id)[:3]
        return f"give an id such as {', '.join(map(repr, near))}, or the ends as TAIL>HEAD"


def _is_number(digits: str) -> bool:
    return digits.isdecimal() and len(digits) <= 18
