"""The rows of a table that are in use, with their columns as text or as numbers."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import count

import numpy as np

from ... import limits
from ...arrays import Array
from ...errors import InputError, option
from ...graph.account import Entry
from ...graph.checks import Place
from ..parsing import headings, numerals, units
from ..parsing.attributes import Attributes
from ..parsing.headings import LINK_WORDS
from ..parsing.options import ReadOptions
from ..parsing.roles import ROLES
from ..parsing.table import SHORT_ROWS
from ..parsing.units import Quantities
from .found import Columns, Found

BLANKS = ("", "-", "–", "nan", "none", "null", "na", "n/a", "#n/a", "<na>")
_UNIT_WORDS = {"unit", "units", "uom", "einheit", "unité", "currency", "währung"}
_MEASURES = {
    "length": r"len(gth)?|dist\w*|\w*länge|longueur|entfernung|span",
    "time": r"time|latency|delay|duration|dauer|rtt",
    "money": r"costs?|price|kosten|preis|coût",
}
_FEW_VALUES = 8


@lru_cache(maxsize=2 * limits.ATTRIBUTES)
def title_words(title: str) -> tuple[str, ...]:
    """The words of a title, without a remark in brackets or a path such as "spans/0/" before it."""
    path = re.split(r"[/.:](?=[^\W\d]\w)", re.sub(r"[(\[].*", "", title))
    return tuple(headings.words(path[-1]))


def gist(title: str, fillers: Iterable[str] = ()) -> str:
    """What a title says once the words that any title might have are left out."""
    left_out = {*LINK_WORDS, "is", "of", "flag", *fillers}
    return "".join(word for word in title_words(title) if word not in left_out)


def measures(title: str) -> set[str]:
    """Which of length, time and money a title speaks of."""
    text = " ".join(title_words(title))
    return {kind for kind, word in _MEASURES.items() if re.search(word, text)}


class Rows:
    """Positions count the rows in use. `kept` has their positions in the file.

    Whoever acts on a column says so with `use`, and the `account` lists all others as unused.
    """

    def __init__(
        self, attributes: Attributes, options: ReadOptions, notes: list[str], warnings: list[str]
    ) -> None:
        self.attributes, self.options = attributes, options
        self.notes, self.warnings = notes, warnings
        self.table, self.columns = attributes.table, attributes.numbers
        self.listed_place = attributes.place
        self.filter_option = "site_where" if self.table == "sites" else "where"
        self.counts_values = attributes.count <= SHORT_ROWS
        self.kept: Array | None = None
        self.titles = list(attributes.words)
        self._roles = defaultdict(list, {title: [role] for title, role in attributes.roles.items()})
        self._words: dict[str, Sequence[str]] = {}
        self._quantities: dict[tuple[str, bool], Quantities] = {}
        self._kinds: dict[str, set[str]] = {}
        named = {title for role in ROLES[self.table] for title in self.named(role) or ()}
        self.unnamed = [title for title in self.titles if title not in named]
        """The titles that a role may be guessed from."""

    def __len__(self) -> int:
        return self.attributes.count if self.kept is None else len(self.kept)

    def keep(self, mask: Array) -> None:
        """Leave out the other rows."""
        if not mask.all():
            self.kept = np.flatnonzero(mask) if self.kept is None else self.kept[mask]
            self._quantities.clear()
            self._kinds.clear()

    def title(self, name: str, asker: str) -> str:
        """The column that an option names, by its title or by its number from 1."""
        title = title_in(self.attributes, name)
        if title is None:
            there = f"it can name {headings.listing(self.titles, 30)}"
            there = there if self.titles else f"the {self.table} have none"
            raise InputError(f"there is no column {name!r} for {asker}; {there}")
        return title

    def named(self, role: str) -> list[str] | None:
        """The columns that the user gave this role, which may be none. None if it is left open."""
        names = self.options.named(role)
        asker = option("id_column") if role == "id" else option("column", f"{role}=NAME")
        return None if names is None else [self.use(self.title(n, asker), role) for n in names]

    def find(self, role: str, usual: Iterable[str]) -> str | None:
        """The column that the user gave this role, else the first with one of the usual keys."""
        titles = self.named(role)
        return (
            headings.first_of(usual, self.unnamed) if titles is None else next(iter(titles), None)
        )

    def use(self, title: str, role: str) -> str:
        if role not in self._roles[title]:
            self._roles[title].append(role)
        return title

    def roles(self, title: str) -> tuple[str, ...]:
        return tuple(self._roles.get(title, ()))

    def account(self) -> list[Entry]:
        titles = dict.fromkeys((*filter(None, self.attributes.header), *self._roles, *self.titles))
        order = {title: i for i, title in enumerate(self.attributes.header or self.titles)}
        return [self._entry(title) for title in sorted(titles, key=lambda t: order.get(t, -1))]

    def _entry(self, title: str) -> Entry:
        entry = Entry(self.table, title, self.roles(title), file=self.attributes.file)
        if entry.roles:
            return entry
        values: Counter[str] = Counter()
        if self.counts_values and title in self.titles:
            codes, words = self.coded(title)
            for word, rows in zip(words, np.bincount(codes).tolist(), strict=True):
                values[word] += rows
        few = values.most_common() if len(values) <= _FEW_VALUES else []
        advice = option("column", f"ROLE={title}")
        if len(few) > 1:
            condition = f"{title}={few[0][0]}" if few[0][0] else f"{title}!={few[-1][0]}"
            advice = f"{option(self.filter_option, condition)} or {advice}"
        return entry._replace(values=tuple(few), advice=advice)

    def of(self, listed: Array) -> Array:
        """The entries for the rows in use, from those for all rows."""
        return listed if self.kept is None else listed[self.kept]

    def positions(self, rows: Array) -> Array:
        """Where some of the rows in use stand in the file."""
        return rows if self.kept is None else self.kept[rows]

    def place(self, row: int) -> str:
        return self.listed_place(int(row if self.kept is None else self.kept[row]))

    def listed_words(self, title: str) -> Sequence[str]:
        """A column's text for all rows of the file."""
        if title not in self._words:
            self._words[title] = self.attributes.words[title]()
        return self._words[title]

    def coded(self, title: str) -> tuple[Array, list[str]]:
        """Each row's position in a list of the column's values, in order of first appearance."""
        words = self.listed_words(title)
        if self.kept is not None:
            words = [words[row] for row in self.kept.tolist()]
        codes: dict[str, int] = defaultdict(count().__next__)
        coded = np.fromiter(map(codes.__getitem__, words), np.int64, len(words))
        return coded, [word.strip() for word in codes]

    def quantities(self, title: str, any_unit: bool = False) -> Quantities:
        """A column's numbers in one unit. A cell that cannot be read is 0, and has a fault."""
        if (title, any_unit) not in self._quantities:
            self._quantities[title, any_unit] = self._read(title, any_unit)
        return self._quantities[title, any_unit]

    def amounts(self, title: str, any_unit: bool = False) -> Quantities:
        """`quantities` of a column that is not the cost. Empty cells do not slow it down."""
        parse = self.attributes.parse
        if title not in self.titles or parse is None or not self.counts_values:
            return self._read(title, any_unit, repr(title))
        words = self.listed_words(title)
        if self.unit_column(title) is None:
            is_empty = np.array([not word for word in words]) if "" in words else None
            with suppress(InputError):
                values = parse([word or "0" for word in words], repr(title), self.listed_place)
                faults = None if is_empty is None else np.where(self.of(is_empty), "is missing", "")
                return Quantities(self.of(values), units.in_title(title), faults)
        return self._read(title, any_unit, repr(title))

    def _read(self, title: str, any_unit: bool, what: str = "") -> Quantities:
        heading = units.in_title(title)
        if title not in self.attributes.words:
            return Quantities(self.of(self.columns[title]()), heading)
        unit_title = self.unit_column(title)
        if not len(self) or (unit_title is None and title in self.columns):
            with suppress(InputError):
                return Quantities(self.of(self.columns[title]()), heading)
        codes, words = self.coded(title)
        unit_codes, unit_words = self.coded(unit_title) if unit_title else (0, [""])
        width = len(unit_words)
        distinct, first, codes = np.unique(codes * width + unit_codes, True, True)
        cells = [(words[c // width], unit_words[c % width]) for c in distinct.tolist()]
        what = what or (repr(title) if any_unit else f"the cost ({title})")

        def place(cell: int) -> str:
            return self.place(first[cell])

        def parse(words: list[str], has_point: bool) -> Array:
            mark = self.options.decimal
            if has_point and not mark and not re.search(r"(?m),\d\d?$", "\n".join(words)):
                mark = "."
            elif self.attributes.parse is not None:
                return self.attributes.parse(words, what, place)
            note = self.notes.append
            return numerals.local(words, what, place, mark, self.options.delimiter, note)

        def mismatch(cell: int, fault: str) -> InputError:
            return InputError(f"{what} {fault}", place(cell))

        values, unit, faults = units.read(cells, heading, parse, mismatch, any_unit)
        return Quantities(values[codes], unit, None if faults is None else faults[codes])

    def unit_column(self, title: str) -> str | None:
        """The column "length_unit" for "length", or a plain "Unit" whose values suit the title."""
        is_cost = "cost" in self.roles(title) or "reverse-cost" in self.roles(title)
        if is_cost and (named := self.named("cost-unit")) is not None:
            return next(iter(named), None)
        own, kinds = set(title_words(title)), measures(title) if self._unit_stems else set()
        for other, stem in self._unit_stems:
            if other != title and (stem <= own if stem else self._unit_kinds(other) & kinds):
                return other
        return None

    @cached_property
    def _unit_stems(self) -> list[tuple[str, set[str]]]:
        """Each column of units with the other words of its title, the most specific first."""
        parts = {title: title_words(title) for title in self.titles}
        stems = [(t, {*p} - _UNIT_WORDS) for t, p in parts.items() if p and p[-1] in _UNIT_WORDS]
        return sorted(stems, key=lambda each: -len(each[1]))

    def _unit_kinds(self, title: str) -> set[str]:
        """Which of length, time and money a column has units of."""
        if title not in self._kinds:
            known = filter(None, map(units.named, self.coded(title)[1]))
            self._kinds[title] = {u.kind if u.kind in _MEASURES else "money" for u in known}
        return self._kinds[title]


def title_in(attributes: Attributes, name: str) -> str | None:
    """The title that a user's name or number stands for."""
    numbered = {str(number): t for number, t in enumerate(attributes.header or attributes.words, 1)}
    title = headings.find(name, attributes.words) or numbered.get(name)
    return title if title in attributes.words else None


class LinkRows(Rows):
    """`tail` and `head` are those of the rows in use."""

    def __init__(
        self,
        found: Found,
        tail: Array,
        head: Array,
        columns: Columns,
        place: Place,
        options: ReadOptions,
    ) -> None:
        attributes = Attributes(
            "links", len(tail), found.words, place, columns, found.parse, found.header, found.roles
        )
        super().__init__(attributes, options, found.notes, found.warnings)
        self.counts_values &= found.counts_values
        self.found, self.listed_ends = found, (tail, head)
        self.tail, self.head = tail, head

    def keep(self, mask: Array) -> None:
        super().keep(mask)
        if len(self.tail) > len(self):
            self.tail, self.head = self.tail[mask], self.head[mask]
