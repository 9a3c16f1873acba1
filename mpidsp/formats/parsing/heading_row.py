"""Where a table's rows begin: below any titles, and below its header if it has one."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest

from ...errors import InputError
from . import headings
from .dialect import IsHeader
from .numerals import is_number, shown
from .table import SAMPLE_ROWS, Row, Table, split

_VALUE = re.compile(
    r"(?!\d+[-./]\d+[-./]\d)\W*\d|[A-Z]{3} \d"  # but no date
    r"|(?i:[oli]\d|([-–\u2014?.*/]+|n/?a|tb[dc]|none|null|unknown)$)"
)
_YEAR = re.compile(r"20\d\d")


@dataclass(frozen=True)
class Sheet:
    """A table of data rows only."""

    table: Table
    width: int
    header: list[str]
    """Empty if there is none."""
    sample: list[Row]
    """The first rows."""
    guessed: int | None = None
    """The header's line, if that could also be a row with a word for a number."""
    warnings: list[str] = field(default_factory=list)

    @property
    def filled(self) -> list[int]:
        """The columns that are in use."""
        return [c for c in range(self.width) if any(self.column(c))]

    def titles(self) -> dict[str, int]:
        """What options call each column that has a heading or a value."""
        titles: dict[str, int] = {}
        for c, heading in enumerate(self.header or [""] * self.width):
            if title := " ".join(heading.split()):
                titles[f"{title} (column {c + 1})" if title in titles else title] = c
            elif any(self.column(c)):
                titles[f"column {c + 1}"] = c
        return titles

    def column(self, c: int) -> list[str]:
        """A column's fields in the first rows."""
        return ["".join(row[c : c + 1]) for _, row in self.sample]

    def doubt(self, fault: str, advice: str) -> InputError:
        """A refusal that shows how the first rows were split."""
        rows = [("header", self.header)] if self.header else []
        rows += [(f"line {line}", fields) for line, fields in self.sample[:3]]
        listed = "".join(f"\n  {at}: {headings.listing(map(repr, row), 8)}" for at, row in rows)
        return InputError(f"{fault}; {advice}. The first rows were understood as:{listed}")


def sample_of(table: Table) -> list[Row]:
    """The first rows, each without the empty fields at its end."""
    rows = [(line, trimmed(fields)) for line, fields in islice(table.rows(), SAMPLE_ROWS)]
    if not rows:
        raise InputError("the file has no rows, only comments or blank lines")
    return rows


def trimmed(fields: list[str]) -> list[str]:
    return fields[: next((i + 1 for i in reversed(range(len(fields))) if fields[i]), 0)]


def is_value(word: str) -> bool:
    """Whether a field is meant for a number, be it mistyped, with a unit, or still to come."""
    return is_number(word) or bool(_VALUE.match(word))


def may_be_names(fields: list[str]) -> bool:
    """Whether headings are such as Site A and node1, which vertices are called too."""
    return all(re.search(r"(\d|(\b|_)\w)$", word) for word in _leading(fields))


def sheet_of(table: Table, has_header: bool | None, is_header: IsHeader) -> Sheet:
    """Split off what comes before the data. Every row that is left out is reported."""
    sample = sample_of(table)
    top = _Top([fields for _, fields in sample], table.delimiter is None, is_header)
    at = None if has_header is False else top.known_header()
    is_sure = has_header or (at is not None and not top.may_be_link(at))
    if at is None and has_header is not False:
        at = top.unknown_header(top.first_link if has_header else None)
    if at is None:
        first = start = next((i for i in range(len(sample)) if not top.is_title(i, table)), 0)
        header: list[str] = []
    else:
        first, start, header = top.titles(at)
    data = sample[start:]
    first_line = data[0][0] if data else table.text.count("\n") + 2
    width = len(header) or _usual_width([fields for _, fields in data])
    if not header and table.delimiter is not None:  # a cell may be empty in most rows
        whole = islice(replace(table, first_line=first_line).rows(), len(data))
        width = min(_usual_width([row for _, row in whole]), max(len(row) for _, row in data))
    if at is None and has_header is None:
        header = _commented_header(table, first_line, width, is_header)
    comment = table.comment
    if at is not None:  # it comes again where files were joined
        line = next(islice(re.finditer(r"(?m)^.*", table.text), sample[at][0] - 1, None))[0]
        comment += "|" + re.escape(line.strip()) + r"[^\S\n]*(?![^\n])"
    body = replace(table, first_line=first_line, width=width, comment=comment)
    guessed = None if is_sure or at is None or start > first + 1 else sample[at][0]
    sheet = Sheet(body, width, header, data, guessed)
    if start - first > 1:
        table.notes.append(f"lines {sample[first][0]} and {sample[first + 1][0]} are the header")
    for i, (number, fields) in enumerate(sample[:first]):
        words = shown(" ".join(filter(None, fields)))
        if at is not None and top.is_whole_link(i):
            fault = f"line {number} is like a link, but stands above the header: {words}"
            raise sheet.doubt(fault, "move it down, or put # before it if it is a title")
        is_plain = at is not None and (len(_leading(fields)) < 2 or not top.fits(i))
        report = table.notes if is_plain else sheet.warnings
        report.append(f"line {number} is skipped as a title: {words}")
    return sheet


class _Top:
    """A table's first rows. The later half of them shows what its links are like."""

    def __init__(self, rows: list[list[str]], is_spaced: bool, is_header: IsHeader) -> None:
        self.rows, self.is_spaced, self.is_header = rows, is_spaced, is_header
        last = rows[len(rows) // 2 :]
        self.width = _usual_width(last)
        votes = Counter(c for row in last for c, word in enumerate(row[:20]) if is_value(word))
        self.numeric = [c for c in votes if 2 * votes[c] > len(last)]
        self.first_link = next(filter(self.is_link, range(len(rows))), 0)

    def fits(self, i: int) -> bool:
        return not self.is_spaced or len(self.rows[i]) == self.width or self.has_row_names(i)

    def has_row_names(self, i: int) -> bool:
        """R numbers the rows, and gives that column no heading."""
        shapes = [(len(row) - 1, row[:1]) for row in self.rows[i + 1 :]]
        return all(x == (len(self.rows[i]), [str(n)]) for n, x in enumerate(shapes, 1))

    def above_numbers(self, i: int) -> list[str]:
        return [word for c, word in enumerate(self.rows[i][:20]) if word and c in self.numeric]

    def names_vertex(self, i: int, least: int = 1) -> bool:
        """Whether a row begins with words that begin other rows too."""
        others = (row for row in self.rows[i + 1 :] if row != self.rows[i])
        used = {word.casefold() for row in others for word in _leading(row)}
        return sum(word.casefold() in used for word in _leading(self.rows[i])) >= least

    def may_be_link(self, i: int) -> bool:
        """Whether a row that names the two ends could be a link with a word for its cost."""
        return self.names_vertex(i) or (may_be_names(self.rows[i]) and any(self.above_numbers(i)))

    def is_link(self, i: int) -> bool:
        has_values = any(map(is_value, self.above_numbers(i))) or not self.numeric
        return len(_leading(self.rows[i])) == 2 and (
            (has_values and self.fits(i)) or self.names_vertex(i)
        )

    def is_whole_link(self, i: int) -> bool:
        """Stricter than `is_link`, since a title may have a year or a number in it."""
        values = [w for w in self.above_numbers(i) if is_value(w) and not _YEAR.fullmatch(w)]
        is_full = self.fits(i) and sum(map(bool, self.rows[i])) >= self.width
        is_link = len(values) == len(self.numeric) > 0 or self.names_vertex(i)
        return (is_full and is_link) or self.names_vertex(i, 2)

    def is_title(self, i: int, table: Table) -> bool:
        """Without a header: one cell, a line of prose, or a line that counts the rows below."""
        words = " ".join(self.rows[i]).split()
        is_row = self.fits(i) if self.is_spaced else len(_leading(self.rows[i])) > 1
        if is_row or i > 3 or not words or (self.is_spaced and not words[0][0].isalnum()):
            return False
        if all(map(is_number, words)):
            return len(words) == 1 or words[-1] == str(len(table) - i - 1)
        may_be_row = self.is_spaced or len(words) == self.width
        return not self.names_vertex(i) and not (may_be_row and any(map(is_value, words[2:])))

    def known_header(self) -> int | None:
        for i, row in enumerate(self.rows):
            values = list(map(is_value, self.above_numbers(i)))
            has_numbers = any(map(is_number, row)) and all(values)  # a heading may be a year
            if has_numbers or not self.is_header(row) or not self.fits(i):
                continue
            has_value = any(values)
            if (has_value or len(row) == 2) and self.names_vertex(i):
                return None
            is_worded = sum(len(word) > 1 for word in row) > 1 or row[:2] in ([*"uv"], [*"ij"])
            if is_worded and not (may_be_names(row) and (has_value or i > self.first_link)):
                return i
        return None

    def unknown_header(self, default: int | None) -> int | None:
        """The row just above the links, if it has words where they have numbers."""
        at = self.first_link - 1
        is_one = at >= 0 and len(_leading(self.rows[at])) == 2 and self.fits(at)
        return at if is_one and self.above_numbers(at) else default

    def titles(self, at: int) -> tuple[int, int, list[str]]:
        """The header's first row, the row after its last, and the titles of the columns."""
        row = self.rows[at]
        for i in (at, at - 1):
            if 0 <= i < len(self.rows) - 2 and (joined := self.joined(i, row)):
                return i, i + 2, joined
        is_short = at + 1 < len(self.rows) and self.has_row_names(at)
        return at, at + 1, [""] * is_short + row

    def joined(self, i: int, header: list[str]) -> list[str] | None:
        """Two rows as one header, if they are: units under titles, or titles under merged cells."""
        upper, lower = ([word.strip("()[]-– ") for word in row] for row in self.rows[i : i + 2])
        upper = self.rows[i] if any(upper) else []
        if not self.fits(i) or not self.fits(i + 1) or not any(upper[1:]):
            return None
        if any(map(is_value, upper + lower)) or self.names_vertex(i, 2):
            return None
        is_complete = self.is_header(lower) and not self.names_vertex(i + 1, 2)
        ends = headings.ends(lower if is_complete else upper) or ()
        if is_complete and len({"".join(upper[c : c + 1]) for c in ends} - {""}) == 2:
            return None  # a merged cell would span both ends, so this may be a link
        titles, merged = [], ""
        for c, (over, under) in enumerate(zip_longest(upper, lower, fillvalue="")):
            merged = over or merged
            is_unit = over and len(under) <= 3 and c not in ends
            stands = is_complete and lower.count(under) == 1 and not is_unit
            is_alone = not under or stands or merged in ("", under)
            titles.append((under or over) if is_alone else f"{merged} ({under})")
        if header is self.rows[i + 1]:
            return titles if titles != lower and self.is_header(titles) else None
        is_sub = self.above_numbers(i + 1) or "" in upper
        is_unnamed = len({"".join(lower[c : c + 1]) for c in ends or (0, 1)}) == 1
        return titles if is_sub and is_unnamed else None


def _leading(fields: list[str]) -> list[str]:
    return list(islice(filter(None, fields), 2))


def _usual_width(rows: list[list[str]]) -> int:
    widths = Counter(map(len, rows))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _commented_header(table: Table, first_line: int, width: int, is_header: IsHeader) -> list[str]:
    """SNAP and NumPy put the column names in a comment."""
    above = islice(re.finditer(r"(?m)^.*", table.text), first_line - 1)
    comments = [line[0] for line in above if re.match(r"\s*[#%]", line[0])]
    for comment in reversed(comments[-3:]):
        for delimiter in (table.delimiter, None):
            fields = next(split([(0, comment.lstrip("#% \t").replace('"', ""))], delimiter))[1]
            if len(fields) == width and is_header(fields) and not any(map(is_number, fields)):
                return fields
    return []
