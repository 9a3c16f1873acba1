"""The sheets of an Excel or OpenDocument workbook, as they are stored."""

import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

from ... import limits
from ...errors import InputError
from . import cells, headings, workbook_cells
from .marked_rows import marked_rows
from .source import Source

ERROR = re.compile(r"#(?:N/A|NAME\?|DIV/0!|[A-Z_]+!)|Err:\d{3}")


@dataclass
class StoredSheet:
    name: str
    hidden: bool
    rows: list[list[Any]]
    """From cell A1 on, all of one length."""
    merged: list[list[list[int]]]
    """The first and the last (row, column) of each merged range."""
    marked: dict[str, list[int]]
    """The numbers of the rows that are hidden, and of those that are struck through."""

    @property
    def is_empty(self) -> bool:
        return not any(any(map(cells.word, row)) for row in self.rows)

    def columns(self) -> list[tuple[Any, ...]]:
        """A cell that is merged down several rows holds for each, unless it is a heading."""
        for (first, column), (last, _) in self.merged:
            rows = self.rows[first : last + 1]
            if len(rows) > 1 and column < len(rows[0]):
                words = list(map(cells.word, rows[0]))
                if any(isinstance(cell, float) for cell in rows[0]) or not headings.ends(words):
                    for row in rows[1:]:
                        row[column] = rows[0][column]
        return list(zip(*self.rows, strict=True))


def stored_sheets(source: Source) -> list[StoredSheet]:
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
    marked = marked_rows(content)
    sheets = [StoredSheet(**sheet, marked=marked[sheet["name"]]) for sheet in answer]
    if all(sheet.is_empty for sheet in sheets):
        raise InputError("every sheet of the workbook is empty")
    return sheets
