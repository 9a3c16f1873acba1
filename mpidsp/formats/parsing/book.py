"""The tables of a text or a workbook: which of them is meant, and what became of the others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice

from ...errors import InputError, option
from ...graph.account import Entry
from . import headings
from .base_table import BaseTable, Places
from .cells import CellTable, word
from .dialect import IsHeader, table_of
from .heading_row import YEAR
from .numerals import is_number
from .options import ReadOptions
from .sections import sections_of
from .source import Source
from .table import Table

_NAMES = {
    "links": {*headings.LINK_WORDS, "connection", "interface"} - {"circuit", "line", "road"},
    "sites": {"node", "site", "vertex", "vertice", "location", "citie", "station", "pop"},
    "demands": {"demand", "service", "request", "traffic", "trip", "od"},
    "routes": {"route", "service", "circuit", "path", "existing", "hop"},
    "groups": {"group", "srlg", "srg", "risk", "duct", "conduit"},
}
"""What sheets are called, by their subject. Circuits and lines may as well be what links carry."""

_LOOKALIKES = {"links": ("sites", "demands"), "demands": ("sites", "links")}
_TOP_ROWS = 30  # in which a header is looked for
_LONGEST = 2**20  # characters; a longer text is one table, unless an option asks for more


@dataclass(eq=False)
class Sheet:
    """A sheet of a workbook, or one of the tables in a text."""

    name: str
    make: Callable[[], BaseTable]
    hidden: bool = False
    is_empty: bool = False
    line: int | None = None
    """Where it begins in a text."""
    roles: list[str] = field(default_factory=list)

    @cached_property
    def table(self) -> BaseTable:
        return self.make()

    @cached_property
    def top(self) -> list[list[str]]:
        return [fields for _, fields in islice(self.table.all_rows(), _TOP_ROWS)]

    @property
    def remark(self) -> str:
        """What follows its name, to help the user find it."""
        return " (hidden)" if self.hidden else f" (line {self.line})" if self.line else ""

    def is_called(self, *subjects: str) -> bool:
        return any(is_named_for(self.name, subject) for subject in subjects)


@dataclass
class Book:
    sheets: list[Sheet]
    noun: str = "sheet"
    """A text has tables."""
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, table: BaseTable) -> "Book":
        """A file or a frame that is one table."""
        return cls([Sheet("", lambda: table)], "table")

    @property
    def unused(self) -> list[Sheet]:
        """Those that hold something."""
        return [sheet for sheet in self.sheets if not sheet.roles and not sheet.is_empty]

    def choose(self, subject: str, wanted: str | None, is_header: IsHeader) -> BaseTable:
        return self.sheet_for(subject, wanted, is_header).table

    def sheet_for(
        self, subject: str, wanted: str | None, is_header: IsHeader, asker: str = "sheet"
    ) -> Sheet:
        """The one that the option `asker` names, or else the only one that can be meant."""
        sheet = (
            self._guess(subject, is_header, asker) if wanted is None else self.named(wanted, asker)
        )
        sheet.roles.append(subject)
        return sheet

    def named(self, wanted: str, asker: str) -> Sheet:
        """By its name, or by its number from 1."""
        if not self.sheets[0].name:
            raise InputError(f"{option(asker)} does not apply to one table; leave it out")
        names = [sheet.name for sheet in self.sheets]
        name = headings.find(wanted, names)
        if name is not None and names.count(name) == 1:
            sheet = self.sheets[names.index(name)]
        elif wanted in map(str, range(1, len(names) + 1)):
            sheet = self.sheets[int(wanted) - 1]
        else:
            raise InputError(
                f"no single {self.noun} is called {wanted!r}; the {self.noun}s are "
                f"{self._listed()}, and {option(asker)} also takes a number from 1"
            )
        if sheet.is_empty:
            raise InputError(f"{self.noun} {sheet.name!r} is empty")
        return sheet

    def account(self, file: str = "", askers: Sequence[str] = ("sheet",)) -> list[Entry]:
        """`askers` are the options that could name an unused sheet."""

        def entry(sheet: Sheet) -> Entry:
            roles = ("empty",) if sheet.is_empty else tuple(sheet.roles)
            advice = "" if roles else " or ".join(option(each, sheet.name) for each in askers)
            return Entry("sheets", sheet.name + sheet.remark, roles, advice=advice, file=file)

        return [entry(sheet) for sheet in self.sheets if sheet.name]

    def _guess(self, subject: str, is_header: IsHeader, asker: str) -> Sheet:
        lookalikes = _LOOKALIKES.get(subject, ())

        def is_apt(sheet: Sheet) -> bool:
            return sheet.is_called(subject) and not sheet.is_called(*lookalikes)

        def is_headed(sheet: Sheet) -> bool:
            return any(is_header(row) for row in sheet.top if not any(map(_is_amount, row)))

        likely = _narrowed(
            self.unused,
            lambda sheet: not sheet.hidden,
            lambda sheet: sheet.is_called(subject) or not sheet.is_called(*lookalikes),
            lambda sheet: is_apt(sheet) or is_headed(sheet),
            lambda sheet: headings.key(sheet.name).removesuffix("s") in _NAMES[subject],
            is_headed,
            lambda sheet: is_apt(sheet) or not sheet.is_called(*_NAMES),
        )
        sheet, *rivals = _narrowed(likely, is_apt)
        if rivals:
            raise InputError(
                f"cannot tell which {self.noun} has the {subject}; "
                f"choose one of {self._listed()} with {option(asker)}"
            )
        self.warnings += (
            f"the {subject} are those of {self.noun} {sheet.name!r}, for its name, but "
            f"{other.name!r} may have some too; {option(asker)} chooses one"
            for other in [each for each in likely if each is not sheet][:1]
        )
        return sheet

    def _listed(self) -> str:
        filled = (sheet for sheet in self.sheets if not sheet.is_empty)
        return headings.listing((f"{sheet.name!r}{sheet.remark}" for sheet in filled), 40)


def is_named_for(name: str, subject: str) -> bool:
    return any(word.removesuffix("s") in _NAMES[subject] for word in headings.words(name))


def _is_amount(word: str) -> bool:
    """A year may be a heading."""
    return is_number(word) and not YEAR.fullmatch(word)


def _narrowed(sheets: list[Sheet], *tests: Callable[[Sheet], bool]) -> list[Sheet]:
    """A test that would leave no sheet is passed over."""
    for test in tests:
        if len(sheets) > 1:
            sheets = list(filter(test, sheets)) or sheets
    return sheets


def is_workbook(source: Source) -> bool:
    return source.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def book_of(
    source: Source, options: ReadOptions, is_header: IsHeader, is_ragged: bool = False
) -> Book:
    """A workbook or a text. The rows of a ragged table may be lists of any length, in any words."""
    if is_workbook(source):
        return of_workbook(source, options, is_header, is_ragged)
    return of_text(
        _text_table(source.text, options, is_header, is_ragged), options, is_header, is_ragged
    )


def of_workbook(
    source: Source, options: ReadOptions, is_header: IsHeader, is_ragged: bool = False
) -> Book:
    from .workbook_sheets import StoredSheet, stored_sheets

    def table(sheet: StoredSheet) -> BaseTable:
        places, columns = Places("row", f"sheet {sheet.name!r}"), sheet.columns()
        if len(columns) > 1 or is_ragged:
            return CellTable.of(columns, options.decimal, places=places, marked=sheet.marked)
        lines = (word(cell).replace("\n", " ") for cell in columns[0])  # pasted in, and never split
        pasted = table_of("\n".join(lines) + "\n", options, is_header)
        return replace(pasted, places=places, marked=sheet.marked)

    options.refuse(["encoding"], "a workbook")
    stored = stored_sheets(source)
    return Book([Sheet(s.name, partial(table, s), s.hidden, s.is_empty) for s in stored])


def of_text(
    table: Table, options: ReadOptions, is_header: IsHeader, is_ragged: bool = False
) -> Book:
    """Its tables go by their titles, or else by their numbers."""
    is_asked = options.sheet is not None or options.site_sheet is not None
    sections = sections_of(table, is_header) if is_asked or len(table.text) <= _LONGEST else []
    if is_ragged:
        sections = [s for i, s in enumerate(sections) if not i or is_header(s.header)]
    if len(sections) < 2 or not (is_asked or any(is_header(s.header) for s in sections)):
        return Book.of(table)
    stops = [*(section.line for section in sections[1:]), None]
    sheets = []
    for number, ((line, title, _), stop) in enumerate(zip(sections, stops, strict=True), 1):
        first = line + 1 if title else line
        sheets.append(Sheet(title or str(number), partial(table.part, first, stop), line=line))
    return Book(sheets, "table")


def _text_table(text: str, options: ReadOptions, is_header: IsHeader, is_ragged: bool) -> Table:
    table = table_of(text, options, is_header)
    if not is_ragged:
        return table
    table = replace(table, comment=r"%|#(?!\d)")  # for #4 is a link
    if table.is_spaced and options.delimiter is None and (rows := list(table.rows())):
        is_aligned = len({len(fields) for _, fields in rows}) == 1
        if not (is_aligned and (options.header or is_header(rows[0][1]))):
            return replace(table, delimiter="\x1f")  # each line is one cell
    return table
