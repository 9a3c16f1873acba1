"""The guides' commands run, and print what they quote."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from tests.launching import ROOT
from tests.report.commands import command

GUIDE, WORKBOOK = (ROOT / "docs/guide.md").read_text(), ROOT / "docs/examples/valley.xlsx"


@pytest.mark.parametrize("page", ["guide.md", "checking.md", "limits.md", "links.md", "tables.md"])
def test_the_commands_print_what_is_quoted(page, tmp_path, monkeypatch):
    """A page shows a small input with `cat`, and the file is made from what it quotes."""
    monkeypatch.chdir(shutil.copytree(ROOT / "docs/examples", tmp_path / "examples"))
    text = (ROOT / "docs" / page).read_text()
    steps = re.findall(r"^\$ (mpidsp|cat) ([^\n]*)\n(.*?)(?=^\$ |^```)", text, re.M | re.S)
    assert len(steps) == text.count("$ ") > 0
    for program, arguments, quoted in steps:
        if program == "cat":
            Path(arguments).write_text(quoted, "utf-8")
            continue
        status, printed = command(*shlex.split(arguments))
        pattern = ".*".join(map(re.escape, re.split("…\n?", quoted)))
        assert re.fullmatch(pattern, printed, re.S), printed
        assert status == (2 if quoted.startswith("mpidsp: error:") else 0)


def test_the_quoted_rows_are_the_workbooks_first():
    rows = CalamineWorkbook.from_path(WORKBOOK).get_sheet_by_name("Links").to_python()
    for row in rows[:4]:
        line = " | ".join(str(cell).removesuffix(".0") for cell in row)
        assert f"| {line.strip()} |\n" in GUIDE
