"""Tables streamed into an Excel workbook. What exceeds Excel's limits goes on in further sheets."""

from __future__ import annotations

import io
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

from ..errors import InputError, RunError
from ..storage.atomic import PathLike, replacing, writing

MOST_ROWS, LONGEST_CELL = 2**20, 2**15 - 1
"""Excel's limits. It counts a text in UTF-16, where some characters are two."""

_MEASURED_ROWS, _WIDEST, _NUMBER_WIDTH = 1000, 60, 11


@contextmanager
def new_book(path: PathLike) -> Iterator[Book]:
    """The file appears when the block ends without an error."""
    try:
        import xlsxwriter
    except ImportError:
        advice = "run pip install 'mpidsp[workbooks]', or export a .csv"
        raise InputError(f"{path}: writing a workbook needs XlsxWriter; {advice}") from None
    with replacing(path) as partial, writing(path):
        with io.BufferedWriter(file := _FileThatDefersErrors(partial, "w")) as buffered:
            try:
                with TemporaryDirectory(prefix="mpidsp-") as folder:
                    options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
                    book = Book(xlsxwriter.Workbook(buffered, options))
                    try:
                        yield book
                        book.finish()
                    finally:
                        book.release()
            except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
                cause = error if isinstance(error, OSError) else error.args[0]
                traceback.clear_frames(cause.__traceback__)  # ends the archive while it is open
                raise RunError(
                    f"{path}: writing its sheets in {gettempdir()} failed: "
                    f"{cause.strerror or cause}; TMPDIR chooses another folder"
                ) from None
        if file.error is not None:
            raise file.error


class _FileThatDefersErrors(io.FileIO):
    """Keeps an error for later. A ZipFile that met it would meet it again when collected."""

    error: OSError | None = None

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            self.error = error
            self.seek(len(data), io.SEEK_CUR)
            return len(data)


class Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self.bold = workbook.add_format({"bold": True, "bg_color": "#E4E8EE", "bottom": 1})
        self._formats: dict[tuple[Any, ...], Any] = {}
        self._tables: list[Table] = []
        self._long_texts: Table | None = None

    def add_sheet(self, title: str) -> Any:
        """An XlsxWriter worksheet whose first row stays in view."""
        sheet = self.workbook.add_worksheet(title)
        sheet.freeze_panes(1, 0)
        # Else Excel offers to turn an id such as 007 into a number.
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def format(self, style: dict[str, Any]) -> Any:
        if (key := tuple(style.items())) not in self._formats:
            self._formats[key] = self.workbook.add_format(style)
        return self._formats[key]

    def table(self, title: str, headings: Sequence[str], is_prose: bool = False) -> Table:
        """Tables may be filled in any order. Prose is wrapped, and has no filter."""
        self._tables.append(Table(self, title, headings, is_prose))
        return self._tables[-1]

    def fitted(self, text: str, sheet: str, row: int, heading: str) -> str:
        """The text; or its start, with a pointer to the whole of it in several parts."""
        if text.isascii() and len(text) <= LONGEST_CELL:
            return text
        text = text.encode(errors="replace").decode()
        if len(text.encode("utf-16-le")) <= 2 * LONGEST_CELL:
            return text
        if self._long_texts is None:
            self._long_texts = self.table("Long texts", ["sheet", "row", "column", "part", "text"])
        step = LONGEST_CELL // 2
        for part, start in enumerate(range(0, len(text), step), 1):
            self._long_texts.add([sheet, row, heading, part, text[start : start + step]])
        return f"[too long for a cell: see the sheet Long texts] {text[:200]}…"

    def finish(self) -> None:
        for table in self._tables:
            table.finish_sheet()
        self.workbook.close()

    def release(self) -> None:
        """XlsxWriter closes its temporary files only if all went well."""
        for sheet in self.workbook.worksheets():
            with suppress(OSError):
                sheet.row_data_fh.close()


class Table:
    """Text is always written as text, so nothing in it becomes a formula, a number or a link."""

    def __init__(self, book: Book, title: str, headings: Sequence[str], is_prose: bool) -> None:
        self._book, self._title, self._headings, self._sheets = book, title, headings, 0
        wrapped = {"text_wrap": True, "align": "left", "valign": "top"}
        self._format = book.format(wrapped) if is_prose else None
        self._widths = [len(heading) + 2 for heading in headings]  # the filter's button takes room
        self._start_sheet()

    def add(self, cells: Sequence[Any]) -> None:
        if self._row + 1 == MOST_ROWS:
            self.finish_sheet()
            self._start_sheet()
        self._row += 1
        sheet, row = self._sheet, self._row
        for column, cell in enumerate(cells):
            if cell is None or cell == "":
                continue
            if isinstance(cell, str):
                text = self._book.fitted(cell, sheet.name, row + 1, self._headings[column])
                sheet.write_string(row, column, text, self._format)
            elif isinstance(cell, bool):
                sheet.write_boolean(row, column, cell, self._format)
            else:
                sheet.write_number(row, column, cell, self._format)
            if row <= _MEASURED_ROWS:
                width = len(cell) if isinstance(cell, str) else min(len(str(cell)), _NUMBER_WIDTH)
                self._widths[column] = max(self._widths[column], width)

    def finish_sheet(self) -> None:
        widest = _WIDEST * (2 if self._format else 1)
        for column, width in enumerate(self._widths):
            self._sheet.set_column(column, column, min(width + 2, widest))
        if not self._format:
            self._sheet.autofilter(0, 0, self._row, len(self._headings) - 1)

    def _start_sheet(self) -> None:
        self._sheets += 1
        title = f"{self._title} {self._sheets}" if self._sheets > 1 else self._title
        self._sheet, self._row = self._book.add_sheet(title), 0
        # Its only printed cell is empty, so that printing the whole book passes over it.
        self._sheet.print_area(0, len(self._headings), 0, len(self._headings))
        for column, heading in enumerate(self._headings):
            self._sheet.write_string(0, column, heading, self._book.bold)
