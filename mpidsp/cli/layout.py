"""Tables and lists for a terminal."""

import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ..text import printable

_ALIGNED_AT_ONCE, _LINE_WIDTH = 1000, 100


def aligned(heading: list[str], rows: Iterable[list[str]], sides: str) -> Iterator[str]:
    """Columns only ever widen, so a table of any length takes bounded memory."""
    lines, widths = chain([heading], rows), [0] * len(heading)
    while some := list(islice(lines, _ALIGNED_AT_ONCE)):
        widths = [max(old, *map(_width, cells)) for old, *cells in zip(widths, *some, strict=True)]
        for cells in some:
            gaps = (" " * (width - _width(cell)) for cell, width in zip(cells, widths, strict=True))
            padded = zip(cells, gaps, sides, strict=True)
            yield "  ".join(c + gap if side == "<" else gap + c for c, gap, side in padded).rstrip()


def _width(text: str) -> int:
    """In a terminal's cells."""
    if text.isascii():
        return len(text)
    visible = (char for char in text if not unicodedata.combining(char))
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in visible)


def listed(title: str, words: list[str]) -> Iterator[str]:
    """Broken only between words."""
    line = title
    for position, word in enumerate(map(printable, words), 1):
        if line != title and _width(f"{line} {word},") > _LINE_WIDTH:
            yield line
            line = "   "
        line += f" {word}," if position < len(words) else f" {word}"
    yield line


def wrapped(route: list[str]) -> Iterator[str]:
    """A route, broken only between names."""
    names = map(printable, route)
    line = f"  {next(names)}"
    for word in names:
        if _width(f"{line} > {word}") > _LINE_WIDTH:
            yield line
            line = " "
        line += f" > {word}"
    yield line
