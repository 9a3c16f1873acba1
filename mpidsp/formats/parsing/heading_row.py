"""Where a table's rows begin: below any titles, and below its header if it has one."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import compress, islice, zip_longest

from ... import limits
from ...errors import InputError, option
from . import headings, units
from .attributes import Attributes
from .cells import RaggedTable
from .dialect import IsHeader
from .numerals import is_number, shown
from .table import SAMPLE_ROWS, Row, Table, field_at, shown_row, trimmed
from .text_table import fields_of

_VALUE = re.compile(
    r"(?!\d+[-./]\d+[-./]\d)\W*\d|[A-Z]{3} \d"  # but no date
    r"|(?i:[oli]\d|([-–\u2014?.*/]+|n/?a|tb[dc]|none|null|unknown)$)"
)
YEAR = re.compile(r"20\d\d")
_GUARD = re.compile(r"^'(?=\s*[-+=@\uff0d\uff0b\uff1d\uff20])")  # against a spreadsheet's formulas
_MARKS = {"hidden": "hidden or filtered", "struck": "struck-through"}
_NO_UNITS = ("id", "dir", "srg", *headings.X, *headings.Y)  # though they are as short
_TITLE_ROWS = 10  # above the header of a ragged table
_SEARCHED_ROWS = 2**16  # for values under no title


@dataclass(frozen=True)
class HeadedTable:
    """A table of data rows only, and what stood above them."""

    table: Table
    width: int
    header: list[str]
    """Empty if there is none, and else as long as the table is wide."""
    sample: list[Row]
    """The first rows."""
    guessed: int | None = None
    """The header's number, if that could also be a row with a word for a number."""
    warnings: list[str] = field(default_factory=list)

    @property
    def filled(self) -> list[int]:
        """The columns that the first rows use."""
        return [c for c in range(self.width) if any(self.column(c))]

    def column(self, c: int) -> list[str]:
        """A column's fields in the first rows."""
        return [field_at(row, c) for _, row in self.sample]

    def rows(self) -> Iterator[tuple[str, list[str]]]:
        """Each row's place, and a field for every column."""
        for number, fields in self.table.rows():
            yield self.table.at(number), fields[: self.width] + [""] * (self.width - len(fields))

    def titles(self) -> dict[str, int]:
        """What options call each column that has a heading or a value."""
        titles: dict[str, int] = {}
        for c, heading in enumerate(self.header or [""] * self.width):
            if title := " ".join(heading.split()):
                titles[f"{title} (column {c + 1})" if title in titles else title] = c
            elif c in self._untitled:
                titles[f"column {c + 1}"] = c
        return titles

    def attributes(self, subject: str, file: str = "") -> Attributes:
        """The columns. Where rows are hidden or struck through, a further one says which."""
        table, titles = self.table, self.titles()
        words = {title: partial(table.words, c) for title, c in titles.items()}
        words |= {
            mark: partial(self._is_marked, mark) for mark in self.marked() if mark not in words
        }
        header = [*headings.by_position(titles), *list(words)[len(titles) :]]
        return Attributes(
            subject, len(table), words, table.place, parse=table.parse, header=header, file=file
        )

    def marked(self) -> dict[str, list[int]]:
        """As the table's, but only of its own rows."""
        marks = {mark: set(numbers) for mark, numbers in self.table.marked.items()}
        own = {mark: [n for n, _ in self.table.rows() if n in marks[mark]] for mark in marks}
        return {mark: numbers for mark, numbers in own.items() if numbers}

    def about_marked(self, asker: str, conditions: Sequence[str]) -> Iterator[str]:
        """Rows that the author may think deleted, unless the filter `asker` deals with them."""
        for mark, numbers in self.marked().items():
            if not any(text.strip().lower().startswith(mark) for text in conditions):
                yield (
                    f"{self.table.at(*numbers)}: {_MARKS[mark]} rows are read like any other "
                    f"({len(numbers):,} in all); {option(asker, f'{mark}=no')} leaves them out"
                )

    def doubt(self, fault: str, advice: str, place: str = "") -> InputError:
        """A refusal that shows how the first rows were split."""
        places = self.table.places
        rows = [("header", self.header)] if self.header else []
        rows += [(places._replace(sheet="").at(n), fields) for n, fields in self.sample[:3]]
        listed = "".join(f"\n  {at}: {shown_row(row)}" for at, row in rows)
        cause = f"{fault}; {advice}. The first rows were understood as:{listed}"
        return InputError(cause, place or places.sheet)

    @cached_property
    def _untitled(self) -> set[int]:
        """The columns that have a value but no heading."""
        untitled = {c for c in range(self.width) if not field_at(self.header, c).strip()}
        empty = untitled.difference(self.filled)
        for _, fields in islice(self.table.all_rows(), _SEARCHED_ROWS if empty else 0):
            empty.difference_update(compress(range(len(fields)), fields))
        return untitled - empty

    def _is_marked(self, mark: str) -> list[str]:
        numbers = set(self.table.marked[mark])
        return ["yes" if number in numbers else "no" for number, _ in self.table.rows()]


def sample_of(table: Table) -> list[Row]:
    """The first rows, each without the empty fields at its end."""
    rows = [(line, trimmed(fields)) for line, fields in islice(table.rows(), SAMPLE_ROWS)]
    if not rows:
        fault = "there are no rows, only comments or blank lines"
        if any(table.comments()):
            fault += f"; {option('comments', False)} reads comments as rows"
        raise InputError(fault, table.places.sheet)
    return rows


def is_value(word: str) -> bool:
    """Whether a field is meant for a number, be it mistyped, with a unit, or still to come."""
    return is_number(word) or bool(_VALUE.match(word))


def may_be_names(fields: list[str]) -> bool:
    """Whether headings are such as Site A and node1, which vertices are called too."""
    return all(re.search(r"(\d|(\b|_)\w)$", word) for word in _leading(fields))


def ragged(table: Table, has_header: bool | None, is_header: IsHeader) -> HeadedTable:
    """For rows of any length and without numbers, where only its words show a header."""
    rows = [(n, [_GUARD.sub("", word) for word in fields]) for n, fields in table.all_rows()]
    at = _worded_header([fields for _, fields in rows[:_TITLE_ROWS]], table, has_header, is_header)
    width = max((len(trimmed(fields)) for _, fields in rows[at:]), default=0)
    limits.check_memory(8 * width * len(rows), f"{len(rows):,} rows of up to {width:,} cells")
    table.notes.extend(_skipped_title(table, row) for row in rows[: at or 0])
    header = [] if at is None else (rows[at][1] + [""] * width)[:width]
    data = rows if at is None else rows[at + 1 :]
    body = RaggedTable(
        data, decimal=table.decimal, places=table.places, marked=table.marked, notes=table.notes
    )
    return HeadedTable(body, width, header, data)


def _worded_header(
    rows: list[list[str]], table: Table, has_header: bool | None, is_header: IsHeader
) -> int | None:
    """Above it may stand only titles, of one cell each."""
    if has_header is None and table.has_header is not None:
        return 0 if table.has_header else None
    if has_header is False or not rows:
        return None
    widest = next((i for i, row in enumerate(rows) if len(_leading(row)) > 1), None)
    candidates = rows if widest is None else rows[: widest + 1]
    known = next((i for i, row in enumerate(candidates) if is_header(row)), None)
    return (widest or 0) if known is None and has_header else known


def headed(
    table: Table, has_header: bool | None, is_header: IsHeader, skips_bad_rows: bool = False
) -> HeadedTable:
    """Split off what comes before the data. Every row that is left out is reported."""
    has_header = table.has_header if has_header is None else has_header
    sample = sample_of(table)
    if (widest := max(len(fields) for _, fields in sample)) > limits.ATTRIBUTES:
        fault = f"the table has {widest:,} columns, but at most {limits.ATTRIBUTES:,} are read"
        raise InputError(fault, table.places.sheet)
    top = _Top([fields for _, fields in sample], table.is_spaced, is_header)
    at = None if has_header is False else top.known_header()
    is_sure = has_header or (at is not None and not top.may_be_link(at))
    if at is None and has_header is not False:
        at = top.unknown_header(top.first_link if has_header else None)
    if at is None:
        first = next((i for i in range(len(sample)) if not top.is_title(i, table)), 0)
        found = _without_header(table, sample[first:], is_header if has_header is None else None)
    else:
        first, start, header = top.titles(at)
        guessed = None if is_sure or start > first + 1 else sample[at][0]
        found = replace(_with_header(table, header, sample, at, start), guessed=guessed)
        if start > first + 1:
            table.notes.append(f"{table.at(sample[first][0], sample[first + 1][0])} are the header")
    for i, row in enumerate(sample[:first]):
        if at is not None and i == at - 1 and top.is_merged_with_next(i):
            table.notes.append(f"{table.at(row[0], sample[at][0])} are the header")
            continue
        if at is not None and top.is_whole_link(i) and not skips_bad_rows:
            fault = f"the row is like a link, but stands above the header: {shown_row(row[1])}"
            advice = f"{option('skip_bad_rows', True)} leaves it out"
            raise found.doubt(fault, advice, table.at(row[0]))
        is_plain = at is not None and not top.may_have_ends(i, found.header)
        (table.notes if is_plain else found.warnings).append(_skipped_title(table, row))
    return found


def _skipped_title(table: Table, row: Row) -> str:
    return f"{table.at(row[0])} is skipped as a title: {shown(' '.join(filter(None, row[1])))}"


def _with_header(
    table: Table, header: list[str], sample: list[Row], at: int, start: int
) -> HeadedTable:
    """`sample[at]` is the header, which comes again where files were joined."""
    data = sample[start:]
    if data:
        body = table.without_copies(sample[at][0]).part(data[0][0])
    else:
        number, fields = sample[-1]
        body = table.part(number + "".join(fields).count("\n") + 1)
    width = _used_width(body, len(header), len(table.row(at)[1]))
    header = header + [""] * (width - len(header))
    return HeadedTable(replace(body, width=width), width, header, data)


def _without_header(table: Table, data: list[Row], is_header: IsHeader | None) -> HeadedTable:
    """With `is_header`, a comment may hold the titles, as in the files of SNAP and NumPy."""
    body = table.part(data[0][0])
    width = _usual_width([fields for _, fields in data])
    if not table.is_spaced:  # a cell may be empty in most rows
        whole = _usual_width([fields for _, fields in islice(body.rows(), len(data))])
        width = _used_width(body, min(whole, max(len(fields) for _, fields in data)), whole)
    header: list[str] = []
    for comment in table.comments_above(data[0][0])[-3:]:
        for mark in (None, table.mark):
            fields = fields_of(comment.replace('"', ""), mark)
            is_worded = len(fields) == width and not any(map(is_number, fields))
            if is_header and is_worded and is_header(fields):
                header = fields
    return HeadedTable(replace(body, width=width), width, header, data)


def _used_width(body: Table, titled: int, whole: int) -> int:
    """Past the last title, values are columns only if all rows are as long, as in a sheet."""
    width = titled
    for _, fields in islice(body.all_rows(), _SEARCHED_ROWS if whole > titled else 0):
        if len(fields) != whole:
            return titled
        if any(fields[width:]):
            width = len(trimmed(fields))
    return width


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
        values = [w for w in self.above_numbers(i) if is_value(w) and not YEAR.fullmatch(w)]
        is_full = self.fits(i) and sum(map(bool, self.rows[i])) >= self.width
        is_link = len(values) == len(self.numeric) > 0 or self.names_vertex(i)
        return (is_full and is_link) or self.names_vertex(i, 2)

    def is_merged_with_next(self, i: int) -> bool:
        """A cell that is merged down has given its text to both rows."""
        is_shared = any(a and a == b for a, b in zip(*self.rows[i : i + 2], strict=False))
        return is_shared and not any(map(is_value, self.rows[i]))

    def may_have_ends(self, i: int, header: list[str]) -> bool:
        row, ends = self.rows[i], headings.ends(header) or ()
        return len(_leading(row)) == 2 and self.fits(i) and all(field_at(row, c) for c in ends)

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
        return at, at + 1, ["", *row] if is_short else row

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
        if is_complete and len({field_at(upper, c) for c in ends} - {""}) == 2:
            return None  # a merged cell would span both ends, so this may be a link
        titles = _joined_titles(upper, lower, ends, is_complete)
        if header is self.rows[i + 1]:
            return titles if titles != lower and self.is_header(titles) else None
        is_sub = self.above_numbers(i + 1) or "" in upper
        is_unnamed = len({field_at(lower, c) for c in ends or (0, 1)}) == 1
        return titles if is_sub and is_unnamed else None


def _joined_titles(
    upper: list[str], lower: list[str], ends: Sequence[int], is_complete: bool
) -> list[str]:
    """If the lower row `is_complete`, each of its titles stands alone, unless it is a unit."""
    titles, merged = [], ""
    for c, (over, under) in enumerate(zip_longest(upper, lower, fillvalue="")):
        merged = over or merged
        spans = not field_at(upper, c + 1) and field_at(lower, c + 1)
        is_short = over and len(under) <= 3 and c not in ends and under.lower() not in _NO_UNITS
        is_unit = is_short and (units.named(under) or not spans)
        stands = is_complete and lower.count(under) == 1 and not is_unit
        is_alone = not under or stands or merged in ("", under)
        titles.append((under or over) if is_alone else f"{merged} ({under})")
    return titles


def _leading(fields: list[str]) -> list[str]:
    return list(islice(filter(None, fields), 2))


def _usual_width(rows: list[list[str]]) -> int:
    widths = Counter(map(len, rows))
    return max(widths, key=lambda width: (widths[width], width), default=0)
