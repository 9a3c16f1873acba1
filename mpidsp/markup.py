"""The HTML that a notebook shows. Whatever is passed in is text, and is escaped."""

from collections.abc import Iterable, Sequence

from .text import printable

_LONGEST = 2000  # characters of a cell


def card(title: str, lines: Iterable[str], warnings: Iterable[str], *tables: str) -> str:
    """The tables are from `table`. The classes keep MathJax from names that have dollar signs."""
    said = [f"<p><b>Warning:</b> {_text(warning)}</p>" for warning in warnings]
    said += [f"<p>{_text(line)}</p>" for line in lines]
    body = f"<p><b>{_text(title)}</b></p>{''.join(said)}{''.join(tables)}"
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def table(heading: Sequence[str], rows: Iterable[Sequence[str]], sides: str, more: int = 0) -> str:
    """`sides` has < or > for each column, and `more` counts the rows that were left out."""

    def line(tag: str, cells: Sequence[str]) -> str:
        aligned = zip(cells, ("left" if side == "<" else "right" for side in sides), strict=True)
        tagged = (
            f'<{tag} style="text-align:{side}">{_text(cell, _LONGEST)}</{tag}>'
            for cell, side in aligned
        )
        return f"<tr>{''.join(tagged)}</tr>"

    if not (body := "".join(line("td", row) for row in rows)):
        return ""
    rest = f"<p>… and {more:,} more</p>" if more > 0 else ""
    return f"<table><thead>{line('th', heading)}</thead><tbody>{body}</tbody></table>{rest}"


def _text(text: str, most: int | None = None) -> str:
    from html import escape

    if most is not None and len(text) > most:
        text = f"{text[: most // 2]} … {text[-most // 2 :]}"
    return escape(printable(text))
