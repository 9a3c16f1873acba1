"""A short sheet for people: wrapped text, rounded numbers, and a layout for printing."""

import math
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from .spreadsheet import Book

Cells = Sequence[str | float | None]
Style = dict[str, Any]

_A4, _TALLEST_ROW = 9, 409  # Excel's code for the paper, and its limit in points
_DIGITS = 5
# Widths are in Excel's unit, which holds an average letter of the fitting size, in points.
_FITTING_SIZE = 11.5
_PAGE_WIDTH, _ITEM_WIDTH, _PADDING = 156, 105, 2
_NARROWEST, _WIDEST_NAME, _NARROWEST_PROSE = 8, 26, 50
_TEXT: Style = {"font_name": "Arial", "font_size": 9, "text_wrap": True}
_TEXT |= {"valign": "top", "align": "left", "indent": 1}
_HEADING = _TEXT | {"bold": True, "font_color": "#FFFFFF", "bg_color": "#2B3A4F"}
_RULE = {"top": 1, "top_color": "#C5CBD3"}


class Column(NamedTuple):
    heading: str
    is_prose: bool = False


class Line(NamedTuple):
    cells: Cells
    is_alert: bool = False
    continues: bool = False
    """Whether it belongs to the line above, so that no rule parts them."""


class PrintedSheet:
    """It takes its place in the book when it is made, and is filled once. Text stays text."""

    def __init__(self, book: Book, title: str) -> None:
        self._book, self._sheet = book, book.add_sheet(title)
        self._widths: Sequence[int] = ()
        self._sheet.hide_gridlines(2)
        self._sheet.set_landscape()
        self._sheet.set_paper(_A4)
        self._sheet.set_margins(left=0.4, right=0.4, top=0.7, bottom=0.6)
        self._sheet.fit_to_pages(1, 0)
        self._sheet.repeat_rows(0)
        self._sheet.set_header("&L&B&A")
        self._sheet.set_footer("&L&F&RPage &P of &N")

    def fill_items(self, headline: Cells, lines: Sequence[Line]) -> None:
        """Each line has a label and a text."""
        self._set_widths([_WIDEST_NAME, _ITEM_WIDTH])
        self._write_line(0, headline, [_HEADING | {"font_size": 16}] * 2)
        for row, line in enumerate(lines, 1):
            style = _style(line) | {"font_size": 11}
            self._write_line(row, line.cells, [style | {"bold": True}, style])

    def fill_table(
        self, columns: Sequence[Column], lines: Sequence[Line], *notes: str | None
    ) -> None:
        """A column without any value is left out. The notes stand under the table."""
        values = [[line.cells[c] for line in lines] for c in range(len(columns))]
        values = [[value for value in column if value not in (None, "")] for column in values]
        shown = [c for c in range(len(columns)) if values[c] or (columns[c].is_prose and not lines)]
        self._set_widths(_widths([columns[c] for c in shown], [values[c] for c in shown]))
        numbers = [_number_style(values[c]) for c in shown]
        headings = [columns[c].heading for c in shown]
        self._write_line(0, headings, [_HEADING | own for own in numbers])
        for row, line in enumerate(lines, 1):
            cells = [line.cells[c] for c in shown]
            self._write_line(row, cells, [_style(line) | own for own in numbers])
        for row, note in enumerate(filter(None, notes), len(lines) + 2):
            self._write(row, 0, note, _TEXT | {"italic": True, "text_wrap": False})

    def _set_widths(self, widths: Sequence[int]) -> None:
        self._widths = widths
        for column, width in enumerate(widths):
            self._sheet.set_column(column, column, width)

    def _write_line(self, row: int, cells: Cells, styles: Sequence[Style]) -> None:
        """Its height is set here, since not every program fits a row to its wrapped text."""
        size, count = styles[0]["font_size"], 1
        for column, (cell, style) in enumerate(zip(cells, styles, strict=True)):
            self._write(row, column, cell, style)
            if isinstance(cell, str) and cell:
                room = (self._widths[column] - _PADDING) * _FITTING_SIZE / size
                fitting = int(room * len(cell) / _length(cell))
                count = max(count, len(textwrap.wrap(cell, fitting, break_on_hyphens=False)))
        self._sheet.set_row(row, min(size * (1.2 * count + 0.3), _TALLEST_ROW))

    def _write(self, row: int, column: int, cell: Any, style: Style) -> None:
        look = self._book.format(style)
        if cell is None or cell == "":
            self._sheet.write_blank(row, column, None, look)
        elif isinstance(cell, str):
            text = self._book.fitted(cell, self._sheet.name, row + 1, f"column {column + 1}")
            self._sheet.write_string(row, column, text, look)
        else:
            self._sheet.write_number(row, column, cell, look)


def _style(line: Line) -> Style:
    style = _TEXT if line.continues else _TEXT | _RULE
    return style | {"bg_color": "#FCECEA"} if line.is_alert else style


def _widths(columns: Sequence[Column], values: Sequence[Sequence[Any]]) -> list[int]:
    """The columns of prose share what the others leave of the page."""
    widths = list(map(_needed_width, columns, values))
    prose = [c for c, column in enumerate(columns) if column.is_prose]
    others = sum(width for c, width in enumerate(widths) if c not in prose)
    for c in prose:
        widths[c] = min(widths[c], max((_PAGE_WIDTH - others) // len(prose), _NARROWEST_PROSE))
    return widths


def _needed_width(column: Column, values: Sequence[Any]) -> int:
    """Headings wrap between their words. A number that did not fit would be shown as ###."""
    lengths = [_NARROWEST, *(len(word) + 1 for word in column.heading.split())]
    lengths += (_length(v) if isinstance(v, str) else len(f"{v:,.2f}") for v in values)
    longest = max(lengths)
    return (longest if column.is_prose else min(longest, _WIDEST_NAME)) + _PADDING


def _length(text: str) -> int:
    """In average letters. Capitals are wider, and East Asian letters twice as wide."""
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide + sum(map(str.isupper, text)) // 2


def _number_style(values: Sequence[Any]) -> Style:
    """The decimals that give the largest about five digits, but none that are always zero."""
    if not values or any(isinstance(value, str) for value in values):
        return {}
    largest, least = max(values) or 1, min(filter(None, values), default=1)
    most = max(0, _DIGITS - 1 - math.floor(math.log10(largest)), -math.floor(math.log10(least)))
    if most > 5 or largest >= 1e15:
        return {"align": "right", "num_format": "0.00E+00"}
    decimals = next(
        d for d in range(most + 1) if all(round(v, d) == round(v, most) for v in values)
    )
    return {"align": "right", "num_format": f"#,##0.{'0' * decimals}".rstrip(".")}
