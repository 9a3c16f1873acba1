"""Rows that are no links: comments, totals, footnotes, and those of the wrong shape."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

from ...errors import InputError, option
from ..parsing import units
from ..parsing.heading_row import HeadedTable, is_value
from ..parsing.numerals import is_number, shown
from ..parsing.options import ReadOptions
from ..parsing.table import BadRow, Row, field_at

_WORDS = (
    r"(?:(?:grand|sub)[ -]?)?totaa?(?:ls?|le)|sum(?:m[ae]|a)?|(?:ins)?gesamt(?:summe)?|"
    r"razem|celkem|итого|всего|[合小総总][計计]|average|mean|Σ"
)
_TOTAL = re.compile(rf"(?i)\b(?:{_WORDS})\b")
_COUNT = re.compile(r"\d+ \w|\W*$")  # such as "8 links"
_ENOUGH_ROWS = 20  # to show that a text without a header is a table


def without_strays(found: HeadedTable, ends: tuple[int, int], options: ReadOptions) -> HeadedTable:
    """The table without such rows. Those that remain keep their numbers."""
    table, survey = found.table, _Survey(found, ends)
    found.warnings.extend(islice(_commented_rows(found), 1))
    if not options.skip_bad_rows and not survey.has_odd_foot():
        return found
    survey.read()
    left_out = survey.totals()
    left_out |= survey.footnotes(left_out)
    if options.skip_bad_rows:
        left_out |= survey.bad_rows(left_out)
    sample = [row for row in found.sample if row[0] not in left_out] or found.sample
    return replace(found, table=table.without(left_out), sample=sample)


class _Survey:
    """The rows that are unlike a link. Each method that picks some of them also reports them."""

    def __init__(self, found: HeadedTable, ends: tuple[int, int]) -> None:
        self.found, self.table, self.ends = found, found.table, ends
        others = (c for c in range(min(found.width, 20)) if c not in ends)
        self.numeric = [
            c for c in others if 2 * sum(map(is_value, found.column(c))) >= len(found.sample) > 0
        ]
        self.count = self.last = self.last_link = 0
        self.uses: Counter[str] = Counter()
        """How many whole rows each vertex is in."""
        self.labelled: list[tuple[int, str, tuple[str, ...]]] = []
        """Rows that start with a word such as Total: number, label, and ends if they have both."""
        self.broken: list[int] = []
        self.foot: list[Row] = []
        """The rows below the last link."""

    def has_odd_foot(self) -> bool:
        """Only then is it worth reading every row."""
        last = self.table.last_rows()
        if any(_TOTAL.search(" ".join(fields)) for fields in last):
            return True
        return bool(last) and not (self._is_whole(last[-1]) and self._has_values(last[-1]))

    def read(self) -> None:
        for number, fields in self.table.all_rows():
            self.count, self.last = self.count + 1, number
            tail, head = self._ends(fields)
            label = tail if _TOTAL.match(tail) else next(filter(None, fields), "").casefold()
            is_whole = self._is_whole(fields)
            if _TOTAL.match(label):
                is_count = _COUNT.match(head) and not self.uses[head]
                is_whole = is_whole and head != label and not is_count
                self.labelled.append((number, label, (tail, head) if is_whole else ()))
            elif not is_whole:
                self.broken.append(number)
            if is_whole:
                self.uses.update({tail, head})
            if is_whole and self._has_values(fields):
                self.last_link, self.foot = number, []
            else:
                self.foot.append((number, fields))

    def totals(self) -> set[int]:
        totals = []
        for number, label, link in self.labelled:
            is_plain = _TOTAL.fullmatch(label.rstrip(": ")) and self.uses[label] <= len(link[:1])
            is_last, place = is_plain and number >= self.last_link, self.table.at(number)
            if not link or (is_last and all(self.uses[end] == 1 for end in link)):
                totals.append(number)
                is_plain = is_plain or self._is_last_sum(number)
                if not is_plain or not all(map(is_number, link)):
                    doubt = f"{place} is skipped as a row of totals, though it may be a link"
                    self.found.warnings.append(doubt)
            elif is_last:
                self.found.warnings.append(
                    f"{place} is read as a link; if it is a row of totals, use "
                    + option("alias", f"site:{link[0]}=")
                )
        if totals:
            self.table.notes.append(f"a row of totals is skipped: {self.table.at(*totals)}")
        return set(totals)

    def footnotes(self, skipped: set[int]) -> set[int]:
        """Rows below the last link that name none of the links' vertices, in whatever words."""
        foot = [row for row in self.foot if row[0] not in skipped]
        if not foot or not self.last_link or self.table.has_header is not None:
            return set()
        is_apart = foot[0][0] > self.last_link + 1
        whole = [self._ends(fields) for _, fields in foot if self._is_whole(fields)]
        below = Counter(end for ends in whole for end in set(ends))
        if any(self.uses[end] > below[end] for _, fields in foot for end in self._ends(fields)):
            return set()
        if not is_apart and (whole or not self.found.header or 2 * len(foot) > self.count):
            return set()
        numbers, words = [number for number, _ in foot], list(filter(None, foot[0][1]))
        is_plain = is_apart or len(words) == 1 or not any(self._ends(foot[0][1]))
        is_plain = is_plain or self._is_last_sum(numbers[0])
        (self.table.notes if is_plain else self.found.warnings).append(
            f"what stands below the table is skipped, at {self.table.at(*numbers)}: "
            + shown(" ".join(words))
        )
        return set(numbers)

    def bad_rows(self, skipped: set[int]) -> set[int]:
        bad = [number for number in self.broken if number not in skipped]
        if len(bad) > self.count / 2:
            fault = f"{len(bad):,} of the {self.count:,} rows have a missing end or the wrong shape"
            raise self.found.doubt(fault, "that is too many to skip")
        if bad:
            count = "1 row is" if len(bad) == 1 else f"{len(bad):,} rows are"
            self.found.warnings.append(
                f"{count} skipped for a missing end or the wrong shape: {self.table.at(*bad)}"
            )
        return set(bad)

    def _is_last_sum(self, number: int) -> bool:
        """Whether this row is the first below the links, and adds up one of their columns."""
        rows = [row for row in self.foot[:1] if row[0] == number]
        return any(self._is_sum(row, c) for row in rows for c in self.numeric)

    def _is_sum(self, row: Row, column: int) -> bool:
        """Whether a field adds up those above it, but for rounding."""
        above = replace(self.table.part(self.found.sample[0][0], row[0]), width=None, notes=[])
        words = [*filter(None, above.words(column)), field_at(row[1], column)]
        numerals = [(units.split(word) or [word])[0] for word in words]
        try:
            *parts, total = above.parse(numerals, "", str).tolist()
        except InputError:
            return False
        return len(parts) > 1 and math.isclose(sum(parts), total, rel_tol=1e-3)

    def _ends(self, fields: list[str]) -> list[str]:
        return [field_at(fields, c).casefold() for c in self.ends]

    def _is_whole(self, fields: list[str]) -> bool:
        ends = [field_at(fields, c) for c in self.ends]
        return all(end and end not in self.table.errors for end in ends) and self.table.fits(fields)

    def _has_values(self, fields: list[str]) -> bool:
        return not self.numeric or any(is_value(field_at(fields, c)) for c in self.numeric)


@contextmanager
def explained(found: HeadedTable) -> Iterator[None]:
    """Add to a refusal of a row's ends or shape what settles it."""
    try:
        yield
    except BadRow as error:
        advice = f"if this is no list of links, name its {option('format')}"
        if found.header or len(found.sample) >= _ENOUGH_ROWS:
            advice = f"{option('skip_bad_rows', True)} leaves such rows out"
        raise found.doubt(error.cause, advice, error.place) from None


def _commented_rows(found: HeadedTable) -> Iterator[str]:
    """A name may begin with the comment sign, and its row must not vanish unremarked."""
    table = found.table
    first = found.sample[0][0] if found.sample else 0
    named = (comment for comment in table.comments() if re.match(r".\w", comment[1]))
    for line, text in islice(named, 100):
        fields = text.strip().split(table.mark)
        if len(fields) == table.width and (line > first or is_number(fields[-1])):
            yield (
                f"{table.at(line)} and any like it start with {text[0]!r} and are skipped as "
                f"comments; {option('comments', False)} reads them as rows"
            )
