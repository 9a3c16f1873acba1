"""The tables of a text or a workbook: which of them is meant, and what became of the others."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from ...errors import InputError, option
from ...graph.account import Entry
from . import headings
from .cells import CellTable, word
from .dialect import IsHeader, table_of
from .heading_row import YEAR
from .numerals import is_number
from .options import ReadOptions
from .sections import sections_of
from .source import Source
from .table import Places, Table
from .text_table import TextTable

SUBJECTS = {
    "links": {*headings.LINK_WORDS, "connection", "interface"} - {"circuit", "line", "road"},
    "sites": {"node", "site", "vertex", "vertice", "location", "citie", "station", "pop"},
    "demands": {"demand", "service", "request", "traffic", "trip", "od"},
    "routes": {"route", "service", "circuit", "path", "existing", "hop"},
    "groups": {"group", "srlg", "srg", "risk", "duct", "conduit"},
}
"""What sheets are called, by their subject. Circuits and lines may as well be what links carry."""

_LOOKALIKES = {"links": ("sites", "demands"), "demands": ("sites", "links")}
_GIVEN_AS = {"demands": "demands", "routes": "existing", "groups": "groups"}
_TOP_ROWS = 30  # in which a header is looked for
_LONGEST = 2**20  # characters; a longer text is one table, unless an option asks for more
_DEEPEST = 50_000  # rows; a longer sheet is one table
_MOST_TABLES = 200  # in a text or a sheet


@dataclass(eq=False)
class Sheet:
    """A sheet of a workbook, or one of the tables in a text."""

    name: str
    table: Table
    hidden: bool = False
    start: str = ""
    """Where it begins, if it is one of several tables in a text or in a sheet."""
    within: str = ""
    """The name of that sheet."""
    roles: list[str] = field(default_factory=list)

    @cached_property
    def top(self) -> list[list[str]]:
        return [fields for _, fields in islice(self.table.all_rows(), _TOP_ROWS)]

    @cached_property
    def is_empty(self) -> bool:
        return bool(self.name) and not self.table.last_rows()

    @property
    def remark(self) -> str:
        """What follows its name, to help the user find it."""
        return " (hidden)" if self.hidden else f" ({self.start})" if self.start else ""

    @property
    def caption(self) -> str:
        """What tells its subject: a table's own title if that does, and else its sheet's name."""
        title = self.name.removeprefix(f"{self.within}: ")
        is_telling = any(is_named_for(title, subject) for subject in SUBJECTS)
        return title if is_telling else self.within or title

    def is_called(self, *subjects: str) -> bool:
        return any(is_named_for(self.caption, subject) for subject in subjects)


@dataclass
class Book:
    sheets: list[Sheet]
    noun: str = "sheet"
    """A text has tables."""
    path: str = ""
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, table: Table) -> "Book":
        """A file or a frame that is one table."""
        return cls([Sheet("", table)], "table")

    @property
    def unused(self) -> list[Sheet]:
        """Those that hold something."""
        return [sheet for sheet in self.sheets if not sheet.roles and not sheet.is_empty]

    def choose(self, subject: str, wanted: str | None, is_header: IsHeader) -> Table:
        return self.sheet_for(subject, wanted, is_header).table

    def sheet_for(
        self, subject: str, wanted: str | None, is_header: IsHeader, asker: str = "sheet"
    ) -> Sheet:
        """The one that the option `asker` names, or else the only one that can be meant."""
        sheets = self.unused if wanted is None else self.named(wanted, asker)
        sheet = self._guess(sheets, subject, is_header, asker)
        sheet.roles.append(subject)
        return sheet

    def named(self, wanted: str, asker: str) -> list[Sheet]:
        """By name, or by number from 1. A sheet's name stands for all tables in it."""
        if not self.sheets[0].name:
            raise InputError(f"{option(asker)} does not apply to one table; leave it out")
        name = headings.find(wanted, (n for s in self.sheets for n in (s.within, s.name) if n))
        sheets = [sheet for sheet in self.sheets if name in (sheet.name, sheet.within)]
        sheets = sheets or [s for n, s in enumerate(self.sheets, 1) if wanted == str(n)]
        if not sheets:
            raise InputError(
                f"no {self.noun} is called {wanted!r}; the {self.noun}s are {self._listed()}"
            )
        if all(sheet.is_empty for sheet in sheets):
            raise InputError(f"{self.noun} {sheets[0].name!r} is empty")
        return [sheet for sheet in sheets if not sheet.is_empty]

    def account(self, file: str = "", asker: str = "sheet") -> list[Entry]:
        """Of a file other than the graph's own, for which the option `asker` names a sheet."""
        return self._entries(file, lambda sheet: option(asker, sheet.name))

    def own_account(self) -> list[Entry]:
        """Of the graph's file, whose other sheets may serve for anything."""

        def as_side_file(sheet: Sheet, name: str) -> str:
            steering = option(f"{name}_option", f"sheet={sheet.name}")
            return f"{option(name, self.path)} with {steering}"

        def advice(sheet: Sheet) -> str:
            for subject, name in _GIVEN_AS.items():
                if sheet.is_called(subject):
                    return as_side_file(sheet, name)
            own = f"{option('sheet', sheet.name)} or {option('site_sheet', sheet.name)}"
            return f"{own}, or {as_side_file(sheet, 'demands')}"

        return self._entries("", advice)

    def _entries(self, file: str, advice: Callable[[Sheet], str]) -> list[Entry]:
        entries = []
        for sheet in (sheet for sheet in self.sheets if sheet.name):
            roles = ("empty",) if sheet.is_empty else tuple(sheet.roles)
            entry = Entry("sheets", sheet.name + sheet.remark, roles, file=file)
            entries.append(entry if roles else entry._replace(advice=advice(sheet)))
        return entries

    def _guess(self, sheets: list[Sheet], subject: str, is_header: IsHeader, asker: str) -> Sheet:
        lookalikes = _LOOKALIKES.get(subject, ())

        def is_apt(sheet: Sheet) -> bool:
            return sheet.is_called(subject) and not sheet.is_called(*lookalikes)

        def is_headed(sheet: Sheet) -> bool:
            return any(is_header(row) for row in sheet.top if not any(map(_is_amount, row)))

        likely = _narrowed(
            sheets,
            lambda sheet: not sheet.hidden,
            lambda sheet: sheet.is_called(subject) or not sheet.is_called(*lookalikes),
            lambda sheet: is_apt(sheet) or is_headed(sheet),
            lambda sheet: headings.key(sheet.caption).removesuffix("s") in SUBJECTS[subject],
            is_headed,
            lambda sheet: is_apt(sheet) or not sheet.is_called(*SUBJECTS),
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
    return any(word.removesuffix("s") in SUBJECTS[subject] for word in headings.words(name))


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
    table = _text_table(source.text, options, is_header, is_ragged)
    return replace(of_text(table, options, is_header, is_ragged), path=source.path)


def of_workbook(
    source: Source, options: ReadOptions, is_header: IsHeader, is_ragged: bool = False
) -> Book:
    from .workbook_sheets import StoredSheet, stored_sheets

    def table(sheet: StoredSheet) -> Table:
        places, columns = Places("row", f"sheet {sheet.name!r}"), sheet.columns()
        if len(columns) != 1 or is_ragged:
            return CellTable.of(columns, options.decimal, places=places, marked=sheet.marked)
        lines = (word(cell).replace("\n", " ") for cell in columns[0])  # pasted in, and never split
        pasted = table_of("\n".join(lines) + "\n", options, is_header)
        return replace(pasted, places=places, marked=sheet.marked)

    options.refuse(["encoding"], "a workbook")
    sheets = []
    for stored in stored_sheets(source):
        sheet = Sheet(stored.name, table(stored), stored.hidden)
        is_searched = isinstance(sheet.table, CellTable) and len(sheet.table) <= _DEEPEST
        sheets += _tables_in(sheet, is_header, is_ragged) if is_searched else [sheet]
    return Book(sheets, path=source.path)


def of_text(
    table: TextTable, options: ReadOptions, is_header: IsHeader, is_ragged: bool = False
) -> Book:
    is_asked = options.sheet is not None or options.site_sheet is not None
    whole = Book.of(table)
    if not is_asked and len(table.text) > _LONGEST:
        return whole
    return Book(_tables_in(whole.sheets[0], is_header, is_ragged, is_asked), "table")


def _tables_in(
    whole: Sheet, is_header: IsHeader, is_ragged: bool, is_asked: bool = False
) -> list[Sheet]:
    """Tables that stand one below the other go by their titles, or else by their numbers."""
    table = whole.table
    sections = sections_of(table, is_header)
    if is_ragged:
        sections = [s for i, s in enumerate(sections) if not i or is_header(s.header)]
    if len(sections) < 2 or not (is_asked or any(is_header(s.header) for s in sections)):
        return [whole]
    if len(sections) > _MOST_TABLES:
        fault = f"there are {len(sections):,} tables, but at most {_MOST_TABLES} are read"
        raise InputError(fault, table.places.sheet)
    stops = [*(section.line for section in sections[1:]), None]
    sheets = []
    for number, ((line, title, _), stop) in enumerate(zip(sections, stops, strict=True), 1):
        part = replace(table.part(line + 1 if title else line, stop), notes=[])
        name = ": ".join(filter(None, (whole.name, title or str(number))))
        sheets.append(Sheet(name, part, whole.hidden, f"{table.places.unit} {line}", whole.name))
    return sheets


def _text_table(text: str, options: ReadOptions, is_header: IsHeader, is_ragged: bool) -> TextTable:
    table = table_of(text, options, is_header)
    if not is_ragged:
        return table
    if options.comments is not False:
        table = replace(table, comment=r"%|#(?!\d)")  # for #4 is a link
    if table.is_spaced and options.delimiter is None and (rows := list(table.rows())):
        is_aligned = len({len(fields) for _, fields in rows}) == 1
        if not (is_aligned and (options.header or is_header(rows[0][1]))):
            return replace(table, delimiter="\x1f")  # each line is one cell
    return table
