"""Writes docs/commands.md and docs/api.md."""

from pathlib import Path

from . import api, commands

DOCS = Path(__file__).parents[2] / "docs"
PAGES = {"commands.md": commands.page, "api.md": api.page}

if __name__ == "__main__":
    for name, make in PAGES.items():
        (DOCS / name).write_text(make(), "utf-8")
