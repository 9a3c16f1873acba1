"""Words for counts and lists. Whatever came from a file is made safe to show on a terminal."""

import re

# Control codes, line separators, marks that reorder text, and halves of surrogate pairs.
_UNPRINTABLE = "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def few(words: list[str], most: int = 4) -> str:
    """The first of some names, and how many more there are."""
    more = f" and {len(words) - most:,} more" if len(words) > most else ""
    return printable(", ".join(words[:most])) + more


def printable(text: str) -> str:
    """The text, with each control character as its escape sequence."""
    if text.isprintable():
        return text
    return re.sub(_UNPRINTABLE, lambda match: ascii(match[0])[1:-1], text)
