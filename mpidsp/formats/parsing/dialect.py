"""How a table's fields are separated and quoted, judged from its first lines."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import islice, pairwise

from ... import limits
from ...errors import InputError
from . import units
from .numerals import is_number
from .options import ReadOptions
from .table import SAMPLE_ROWS
from .text_table import NO_COMMENT, TextTable, fields_of

_DELIMITERS = ("\t", ";", "|", ",")  # a comma is the likeliest to be part of a name or a number
_NAMED = {"tab": "\t", "\\t": "\t", "space": None, " ": None, "comma": ",", "semicolon": ";"}
_TRAILING_COMMENT = re.compile(r"#(?<=[ \t]#)[ \t].*")
_RULING = re.compile(r"(?m)^([-+]{3,}|\(\d+ rows?\))$")  # as SQL shells print a table

_OPTIONAL_FIELDS = 30
BRACKETED = re.compile(r"[ \t]*\[([^\]\n]+)\][ \t]*(?:[;#].*)?$")
"""The title of a part, as in an INI file."""

IsHeader = Callable[[list[str]], bool]


def table_of(text: str, options: ReadOptions, is_header: IsHeader) -> TextTable:
    """The whole text as a table, title and header included."""
    has_named_parts = options.sheet is not None and _opens_with_brackets(text)
    if has_named_parts and options.delimiter is None and _is_like_ini(text, is_header):
        return TextTable(_tabbed(text), "\t", decimal=options.decimal or ".", has_named_parts=True)
    if "-+-" in text[: 2**12]:
        text = _RULING.sub("", text)
    declared = re.match(r'"?sep=([^\w\n"])"?\W*?\n', text, re.IGNORECASE)  # as Excel reads it
    given = options.delimiter if options.delimiter is not None else declared and declared[1]
    if given is None:
        delimiter = _sniff(text, is_header, options.comments is not False)
    else:
        delimiter = _NAMED.get(given.lower(), given)
    if delimiter is None and options.comments is not False:
        text = _TRAILING_COMMENT.sub("", text)
    elif delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"the delimiter must be one character, tab or space: {delimiter!r}")
    text = _double_quoted(text, re.escape(delimiter or " \t"))
    table = TextTable(text, delimiter, 2 if declared else 1, decimal=options.decimal)
    comment = NO_COMMENT if options.comments is False else table.comment
    return replace(table, comment=comment, has_named_parts=has_named_parts)


def _opens_with_brackets(text: str) -> bool:
    opening = re.sub(r"(?m)^[ \t]*;.*", "", text[: 2**16]).lstrip()
    return bool(BRACKETED.match(opening.partition("\n")[0]))


def _is_like_ini(text: str, is_header: IsHeader) -> bool:
    """Whether a semicolon begins its comments, or white space separates its fields."""
    mark = _sniff(text, is_header)
    return mark is None or bool(re.search(r"(?m)^[ \t]*;+ ?\w|[ \t];[ \t]*$", text))


def _tabbed(text: str) -> str:
    """With tabs between the fields, and those that a row leaves out at its end as empty ones."""
    parts: list[list[str]] = [[]]
    for line in text.split("\n"):
        row, sign, comment = line.partition(";")
        if BRACKETED.match(row):
            parts += [[row], []]
        elif sign and not row.strip():
            parts[-1].append("# " + " ".join(comment.lstrip(";").split()))
        else:
            parts[-1].append("\t".join(fields_of(row, None)))
    lines: list[str] = []
    for part in parts:
        tabs = min(max((line.count("\t") for line in part), default=0), _OPTIONAL_FIELDS)
        lines += (
            line + "\t" * (tabs - line.count("\t")) if "\t" in line else line for line in part
        )
    return "\n".join(lines)


def _double_quoted(text: str, gap: str) -> str:
    """The text with double quotes round the fields that have single ones."""
    field = rf"""(?<![^{gap}\n])( *)'((?:[^'"\n]|''|\b'\b)*)'(?= *(?![^{gap}\n]))"""
    quoted = re.compile(rf'"[^"]*"|{field}')
    if "'" not in text[: 2**16] or not any(found[2] for found in quoted.finditer(text, 0, 2**16)):
        return text
    return quoted.sub(
        lambda m: m[0] if m[2] is None else f'{m[1]}"{m[2]}"'.replace("''", "'"), text
    )


def _sniff(text: str, is_header: IsHeader, has_comments: bool = True) -> str | None:
    """The mark that shows a known header, or else splits rows evenly and frees most numbers."""
    every = (found[0] for found in re.finditer(r".+", text))
    filled = (line for line in every if not re.match(r'[\s,;|"]*$', line))
    if has_comments:
        filled = (line for line in filled if not re.match(r"\s*[#%]", line))
        filled = (_TRAILING_COMMENT.sub("", line) or line for line in filled)
    lines = list(islice(filled, SAMPLE_ROWS))
    if any(len(x) > 2**24 or max(map(x.count, _DELIMITERS)) > limits.COLUMNS for x in lines):
        raise InputError(f"a line is too long: the limit is {limits.COLUMNS:,} columns")
    merits = {}
    for mark in _DELIMITERS:
        rows = [fields_of(line, mark) for line in lines]
        is_headed = any(
            len(below) > 1 and is_header([word for word in row if not is_number(word)])
            for row, below in pairwise(rows)
        )
        start = next((i for i, row in enumerate(rows) if len(row) > 1), len(rows))  # below titles
        is_usual = 4 * sum(len(row) > 1 for row in rows) >= 3 * (len(rows) - start) > 0
        is_delimiter = is_headed or (is_usual and start <= max(3, len(rows) / 2))
        if is_delimiter and not _is_spaced(mark, rows[start:], lines[start:], is_headed):
            later = rows[len(rows) // 2 :]
            numbers = sum(units.is_amount(word) for row in later for word in row[:20])
            widths = len(set(map(len, rows[start:])))
            merits[mark] = is_headed, widths == 1 and not start, numbers, -widths
    return max(merits, key=merits.__getitem__, default=None)


def _is_spaced(mark: str, rows: list[list[str]], lines: list[str], is_headed: bool) -> bool:
    """Whether white space separates the fields, though the lines hold `mark`."""
    spaced = [fields_of(line, None) for line in lines]
    words = [word for row in spaced for word in row]
    if len(set(map(len, spaced))) > 1 or len(spaced[0]) < 2:
        return False
    if mark == "\t":  # as many as it takes to align the columns, or mixed with spaces
        is_mixed = any(" " in field for row in rows for field in row)
        return len(set(map(len, rows))) > 1 or (is_mixed and all(map(is_number, words)))
    if is_headed or any(word.strip(mark) != word for word in words):
        return False
    is_decimal = len(spaced[0]) > 2 and all(is_number(word) for word in words if mark in word)
    has_costs = all(is_number(row[-1]) for row in rows)
    return is_decimal or (_is_joined(spaced) and not _is_joined(rows) and not has_costs)


def _is_joined(rows: Iterable[list[str]]) -> bool:
    """Whether some row starts where another ends, as links do."""
    ends = [row[:2] for row in rows if len(row) > 1]
    return bool({tail for tail, _ in ends} & {head for _, head in ends})
