"""Numbers as people write them: with either decimal mark, and perhaps grouped digits."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...graph.checks import Place

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
"""In its shortest spelling, and small enough for 64 bits."""

_GROUP_GAP = re.compile(r"(?<=\d)[ '\u2019\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_LOOSE = re.compile(
    r"[-+\u2212]?(?:(?:\d|[.,]\d)[\d.,]*(?:[eE][-+]?\d+)?|inf|infinity|∞|nan)", re.I
)
_BLOCK = 2**22  # characters split at a time


def shown(value: object) -> str:
    """A value from the file, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def is_number(word: str) -> bool:
    """Whether a word is a number in some notation."""
    return bool(_LOOSE.fullmatch(_GROUP_GAP.sub("", word)))


def whole_number(word: str, what: str) -> int:
    """A count in a header. `what` includes its place."""
    if not re.fullmatch(r"\+?[0-9]{1,18}", word.strip()):
        raise InputError(f"{what} must be a whole number, not {shown(word.strip())}")
    return int(word)


def plain(words: Sequence[str], what: str, place: Place, advice: str = "") -> Array:
    """Numbers with a decimal point, as int64 if they are all integers and else as float64."""
    if "_" not in "".join(words):  # which Python would take for a group separator
        for convert, dtype in ((int, np.int64), (float, np.float64)):
            try:
                values = np.fromiter(map(convert, words), dtype, len(words))
            except (ValueError, OverflowError):
                continue
            infinite = np.flatnonzero(np.isinf(values)).tolist()
            if all(words[i].strip()[-1].isalpha() for i in infinite):
                return values
    position, fault = next((i, fault) for i, word in enumerate(words) if (fault := _fault(word)))
    raise InputError(f"{what} {fault}{advice}", place(position))


def _fault(word: str) -> str | None:
    word = word.strip()
    if not word:
        return "is missing"
    try:
        too_large = abs(float(word.replace("_", "?"))) == np.inf and not word[-1].isalpha()
    except ValueError:
        return f"is {shown(word)}, which is not a number"
    return f"is {shown(word)}, which is too large" if too_large else None


def wrapped(text: str, start: int, stop: int, what: str) -> tuple[Array, Place]:
    """The numbers in part of a text, with line breaks anywhere; and where each one stands."""

    def place(position: int) -> str:
        found = next(islice(re.compile(r"\S+").finditer(text, start, stop), position, None))
        return line_at(text, found.start())

    parts: list[Array] = [np.empty(0, np.int64)]
    for block in blocks(text, start, stop):
        parts.append(plain(block.split(), what, _shifted(place, sum(map(len, parts)))))
    return np.concatenate(parts), place


def _shifted(place: Place, by: int) -> Place:
    return lambda position: place(by + position)


def line_at(text: str, offset: int) -> str:
    """The place of a character, for a message."""
    number = text.count("\n", 0, offset) + 1
    return f"line {number}"


def blocks(text: str, start: int, stop: int) -> Iterator[str]:
    """Runs of whole lines, without the line feeds between runs."""
    size = 2**12  # the first is short, since many callers want only the first lines
    while start < stop:
        end = text.find("\n", start + min(size, _BLOCK), stop)
        size = _BLOCK
        end = stop if end < 0 else end
        yield text[start:end]
        start = end + 1


def local(
    words: Sequence[str],
    what: str,
    place: Place,
    decimal: str | None,
    delimiter: str | None,
    note: Callable[[str], None],
    advice: str = "",
) -> Array:
    """Numbers from a spreadsheet. Unless given, the decimal mark is worked out from them all."""
    joined = "\n".join(words)
    if not words or joined.count("\n") >= len(words):
        return plain(words, what, place, advice)
    if not joined.isascii() or " " in joined or "'" in joined:
        joined = _GROUP_GAP.sub("", joined.replace("\u2212", "-").replace("∞", "inf"))

    def example(found: re.Match[str]) -> tuple[str, str]:
        position = joined.count("\n", 0, found.start())
        return f"{what} is {shown(words[position])}", place(position)

    mark = decimal or _decimal_mark(joined, delimiter, example, note)
    group = "." if mark == "," else ","
    if group in joined:
        grouped = rf"[-+]?[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+(?:[{mark}]\d*)?$"
        if stray := re.search(rf"(?m)^(?!{grouped})[-+]?\d*[{mark}]?\d*[{group}][\d.,]*$", joined):
            cell, where = example(stray)
            raise InputError(f"{cell}, but the decimal mark here is {mark!r}", where)
        joined = re.sub(rf"(?m)^{grouped}", lambda found: found[0].replace(group, ""), joined)
        joined = joined.replace(".", "?") if mark == "," else joined
    if mark == "," and not decimal:
        note(f"{what} is read with a decimal comma")
    try:
        return plain(joined.replace(mark, ".").split("\n"), what, place, advice)
    except InputError:
        for position, word in enumerate(words):  # quote the word as the user wrote it
            if not is_number(word):
                plain([word], what, _shifted(place, position), advice)
        raise


def _decimal_mark(
    joined: str,
    delimiter: str | None,
    example: Callable[[re.Match[str]], tuple[str, str]],
    note: Callable[[str], None],
) -> str:
    """Only in a number like 1,234 can a mark be either. Semicolons imply the decimal comma."""
    if "," not in joined and ("." not in joined or delimiter != ";"):
        return "."
    either = r"[-+]?[1-9]\d{0,2}[.,]\d{3}$"
    if telling := re.search(rf"(?m)^(?!{either})[-+]?(\d*[.,][\d.,]*)(?:[eE][-+]?\d+)?$", joined):
        marks = re.sub(r"\d", "", telling[1])
        is_repeated = marks.count(marks[-1]) > 1
        return {".": ",", ",": "."}[marks[-1]] if is_repeated else marks[-1]
    doubtful = re.search(rf"(?m)^{either}", joined)
    if doubtful is None:
        return "."
    if delimiter == ";" and "," in joined:
        return ","
    cell, where = example(doubtful)
    if "," not in joined and not re.search(r"(?m)^[1-9]\d*$", joined):
        note(f"{where}: {cell}; the point is read as the decimal mark (see {option('decimal')})")
        return "."
    raise InputError(
        f"{cell}, where the mark may be decimal or separate thousands; "
        f"give the decimal mark with {option('decimal', '.')} or {option('decimal', ',')}",
        where,
    )
