"""The columns of a table by their titles, whatever kind of file has them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ...arrays import Array
from ...graph.checks import Place


@dataclass
class Attributes:
    """The columns of a table of links, sites, demands or routes, as its file has them."""

    table: str
    """Which of those it is."""
    count: int
    words: Mapping[str, Callable[[], Sequence[str]]]
    """Each column's text, by its title."""
    place: Place
    numbers: Mapping[str, Callable[[], Array]] = field(default_factory=dict)
    parse: Callable[[Sequence[str], str, Place], Array] | None = None
    header: Sequence[str] = ()
    """The titles by position, where those of `words` are not all or are in another order."""
    roles: Mapping[str, str] = field(default_factory=dict)
    """By title, those that the reader has settled."""
    file: str = ""
    """Empty for the graph's own."""
