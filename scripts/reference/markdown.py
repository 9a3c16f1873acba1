"""Pages, tables and text in Markdown."""

import re
from collections.abc import Iterable, Sequence

RENEW = "python -m scripts.reference"


def document(title: str, blocks: Iterable[str]) -> str:
    notice = f"<!-- Made from the code by `{RENEW}`. Do not edit it here. -->"
    return "\n\n".join([f"# {title}", notice, *filter(None, blocks)]) + "\n"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Without rows there is no table."""
    body = [_line(row) for row in rows]
    if not body:
        return ""
    return "\n".join([_line(headings), "|---" * len(headings) + "|", *body])


def _line(cells: Sequence[str]) -> str:
    return "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in cells) + " |"


def with_flags_as_code(text: str) -> str:
    return re.sub(
        r"`[^`]*`|(?<![\w-])(--[a-z][\w-]*)", lambda m: f"`{m[1]}`" if m[1] else m[0], text
    )
