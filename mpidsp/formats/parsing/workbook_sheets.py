"""The sheets of an Excel or OpenDocument workbook, and which of them is meant."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from typing import Any

from ... import limits
from ...errors import InputError, option
from . import cells, headings, workbook_cells
from .options import ReadOptions
from .source import Source

ERROR = re.compile(r"#(?:N/A|NAME\?|DIV/0!|[A-Z_]+!)|Err:\d{3}")

_NAMES = {
    "links": {"link", "edge", "arc", "span", "fibre", "fiber", "cable", "segment", "connection"},
    "nodes": {"node", "site", "vertex", "vertice", "location", "citie", "station", "pop"},
    "demands": {"demand", "service", "request", "traffic", "trip", "od"},
}
_TOP_ROWS = 30  # in which a header is looked for


@dataclass
class Sheet:
    name: str
    hidden: bool
    rows: list[list[Any]]
    """From cell A1 on, all of one length."""
    merged: list[list[list[int]]]
    """The first and the last (row, column) of each merged range."""

    @cached_property
    def top(self) -> list[list[str]]:
        """The first rows, as text."""
        return [list(map(cells.word, row)) for row in self.rows[:_TOP_ROWS]]

    @property
    def columns(self) -> list[tuple[Any, ...]]:
        return list(zip(*self.rows, strict=True))

    def text(self, decimal: str | None = None) -> str:
        """As CSV, whose line numbers are the sheet's row numbers."""
        return cells.text_of(self.columns, decimal)[0]

    def reword(self, message: str) -> str:
        """A message about the sheet's text, as one about the sheet."""
        message = cells.in_rows(message)
        return f"sheet {self.name!r}{',' if re.match(r'rows? [0-9]', message) else ':'} {message}"

    def errors(self) -> list[tuple[int, int]]:
        """The row and column of each cell such as #REF!."""
        return [
            (r, c)
            for r, row in enumerate(self.rows)
            for c, cell in enumerate(row)
            if type(cell) is str and ERROR.fullmatch(cell)
        ]

    def fill_merged(self) -> None:
        """A cell that is merged down several rows holds for each, unless it is a heading."""
        for (first, column), (last, _) in self.merged:
            rows = self.rows[first : last + 1]
            if len(rows) > 1 and column < len(rows[0]):
                words = list(map(cells.word, rows[0]))
                if any(isinstance(cell, float) for cell in rows[0]) or not headings.ends(words):
                    for row in rows[1:]:
                        row[column] = rows[0][column]


def sheets_of(source: Source) -> list[Sheet]:
    """The sheets that are not empty."""
    if find_spec("python_calamine") is None:
        raise InputError(
            "reading a workbook needs python-calamine; install it with "
            "pip install 'mpidsp[workbooks]', or save the sheet as CSV"
        )
    content = source.content
    stored = min(len(content), os.path.getsize(source.path) or len(content))
    expansion = min(limits.expanded(stored), limits.TEXT_BYTES)
    memory = min(limits.WORKBOOK_MEMORY * expansion, limits.memory())
    bounds = (memory, expansion, expansion // limits.CELL_BYTES)
    done = subprocess.run(
        [sys.executable, workbook_cells.__file__, *map(str, bounds)],
        input=content,
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )
    if done.returncode:
        raise InputError(
            f"the workbook cannot be read in {memory / 2**30:.1f} GiB of memory; it is damaged, "
            "or a sheet has a stray cell far from the rest; delete that, or save the sheet as CSV"
        )
    answer = json.loads(done.stdout)
    if isinstance(answer, str):
        raise InputError(answer)
    sheets = [Sheet(**sheet) for sheet in answer]
    sheets = [sheet for sheet in sheets if any(any(map(cells.word, row)) for row in sheet.rows)]
    if not sheets:
        raise InputError("every sheet of the workbook is empty")
    for sheet in sheets:
        sheet.fill_merged()
    return sheets


def chosen(sheets: list[Sheet], options: ReadOptions, what: str) -> Sheet:
    """The sheet that was asked for, or else the only one that can be meant."""
    names = _NAMES[what]
    other_names = set().union(*_NAMES.values()) - names
    listed = headings.listing(
        (repr(s.name) + (" (hidden)" if s.hidden else "") for s in sheets), 40
    )
    if (wanted := options.sheet) is not None:
        by_name = {sheet.name: sheet for sheet in sheets}
        if name := wanted if wanted in by_name else headings.find(wanted, by_name):
            return by_name[name]
        raise InputError(f"no sheet with cells is called {wanted!r}; the sheets are {listed}")

    def is_named(sheet: Sheet) -> bool:
        return _is_called(sheet, names) and not _is_called(sheet, other_names)

    def has_ends(sheet: Sheet) -> bool:
        if options.tail_column and not options.tail_column.isdigit():
            return any(headings.find(options.tail_column, row) for row in sheet.top)
        return any(map(headings.ends, sheet.top))

    tests: list[Callable[[Sheet], bool]] = [
        lambda sheet: not sheet.hidden,
        lambda sheet: not _is_called(sheet, other_names) or _is_called(sheet, names),
        lambda sheet: is_named(sheet) or has_ends(sheet),
        lambda sheet: headings.key(sheet.name).removesuffix("s") in names,
    ]
    for test in tests:
        sheets = list(filter(test, sheets)) or sheets
    if len(sheets) > 1:
        raise InputError(
            f"cannot tell which sheet has the {what}; choose one of {listed} with {option('sheet')}"
        )
    return sheets[0]


def _is_called(sheet: Sheet, names: set[str]) -> bool:
    return any(word.removesuffix("s") in names for word in headings.words(sheet.name))


def nodes_among(sheets: list[Sheet]) -> Sheet | None:
    sheets = [sheet for sheet in sheets if _is_called(sheet, _NAMES["nodes"]) and not sheet.hidden]
    return sheets[0] if len(sheets) == 1 else None
