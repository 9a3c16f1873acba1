"""The figure that a picture is drawn on, and the text above and below the map."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text

from .fonts import families, lacking

_SETTINGS: Any = {
    "text.parse_math": False,  # a name such as $x_1$ is plain text
    "text.usetex": False,
    "font.size": 9,
    "savefig.bbox": None,
    "savefig.dpi": "figure",
    "agg.path.chunksize": 10_000,
    "svg.fonttype": "none",  # text, not outlines
}
_MARGIN, _SPACE = 0.24, 0.09  # inches
_LETTER = 0.58 / 72  # a wide average, in inches for each point of the font's size


@contextmanager
def settings() -> Iterator[None]:
    """Holds our settings, and keeps matplotlib from warning once for each missing letter."""
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


class CaptionedFigure(Figure):
    """A figure that is saved with our settings, and that a notebook shows without pyplot."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(_SETTINGS):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(file := io.BytesIO(), format="png")
        return file.getvalue()

    def write(self, path: str, kind: str) -> list[str]:
        """Saves it, and returns warnings. An SVG holds letters, which its viewer draws."""
        with settings():
            self.savefig(path, format=kind)
            missing = "".join(sorted(set().union(*map(lacking, self.findobj(Text)))))
        if not missing:
            return []
        lack = f"no installed font has the letters {missing[:10]}, so"
        if kind == "svg":
            return [f"{lack} only a viewer that has such a font will show them"]
        advice = "install one, such as Noto, and delete matplotlib's cached list of fonts"
        return [f"{lack} they are drawn as boxes; {advice}"]

    def paragraph(self, words: str, size: float, most: int | None = None, **style: Any) -> Text:
        """Wrapped to the page, in at most so many lines."""
        letters = int((self.get_figwidth() - 2 * _MARGIN) / (size * _LETTER))
        words = textwrap.fill(words, letters, max_lines=most, break_on_hyphens=False)
        text = self.text(0, 0, words, size=size, family=families(words), va="bottom", **style)
        if lacking(text):  # a bold face may have fewer letters
            text.set_fontweight("normal")
        return text

    def key(self, handles: Sequence[Any], labels: Sequence[str], **style: Any) -> Legend:
        """In as many columns as fit."""
        style |= {"loc": "lower left", "frameon": False, "borderaxespad": 0}
        style["prop"] = {"family": families("".join(labels)), "size": 8.5}
        for columns in range(min(len(labels), 5), 0, -1):
            legend = self.legend(handles, labels, ncols=columns, **style)
            width = legend.get_window_extent().width / self.dpi
            if columns == 1 or width < self.get_figwidth() - 2 * _MARGIN:
                break
            legend.remove()
        return legend

    def stack(self, blocks: Sequence[Text | Legend | Axes]) -> None:
        """Sets them one below the other, and makes the page as tall as that takes."""
        heights = [block.get_window_extent().height / self.dpi for block in blocks]
        page = sum(heights) + _SPACE * (len(blocks) - 1) + 2 * _MARGIN
        self.set_figheight(page)
        left, top = _MARGIN / self.get_figwidth(), page - _MARGIN
        for block, height in zip(blocks, heights, strict=True):
            bottom, top = (top - height) / page, top - height - _SPACE
            if isinstance(block, Axes):
                block.set_position((0, bottom, 1, height / page))
            elif isinstance(block, Legend):
                block.set_bbox_to_anchor((left, bottom))
            else:
                block.set_position((left, bottom))
