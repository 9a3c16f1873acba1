"""Lines, dots and names at the places of vertices."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D

from ..arrays import Array
from ..text import counted
from .figure import CaptionedFigure
from .fonts import families
from .labels import Labels
from .positions import Places

_INCHES, _DPI, _RASTER_ABOVE = 8.0, 130, 20_000
_INK, _FAINT, _WARNING = "#22272e", "#59616b", "#c1272d"
_LINES_PER_WARNING = 4
_AVOIDED_UP_TO = 1000  # lines that names try to keep clear of


class Canvas:
    """Use it within `sheet.settings`. Widths and sizes are in points."""

    def __init__(self, places: Places, frame: Array) -> None:
        """It shows the points in `frame`, with a margin."""
        self._places = places
        self._ink = np.empty((0, 3))  # points along the lines, as x, y and weight
        self._marked = np.zeros(len(places.xy))  # the size of each vertex's largest marker
        self._sizes: list[Any] = []
        self._unnamed = 0
        aspect = places._replace(xy=frame).aspect
        size = np.ptp(frame, axis=0) * (1, aspect)
        size = np.maximum(size, size.max() / 3 or 1) * 1.12
        size[0] = max(size[0], 1.3 * size[1])
        width = _INCHES * (1.4 if size[0] > 1.7 * size[1] else 1)
        self.figure = CaptionedFigure((width, width * size[1] / size[0]), _DPI, facecolor="white")
        FigureCanvasAgg(self.figure)
        self._axes = self.figure.add_axes((0, 0, 1, 1))
        middle, half = (frame.min(axis=0) + frame.max(axis=0)) / 2, size / (2, 2 * aspect)
        xlim, ylim = zip(middle - half, middle + half, strict=True)
        self._axes.set(xlim=xlim, ylim=ylim, xticks=[], yticks=[])
        self._axes.set_axis_off()
        self.in_view = (np.abs(places.xy - middle) <= half).all(axis=1)
        if not self.in_view.all():  # rules show where the network is cut
            for y in ylim:
                self._axes.axhline(y, color=_FAINT, linewidth=0.4, clip_on=False)

    def lines(self, start: Array, end: Array, colour: str, width: float, **style: Any) -> None:
        """Straight pieces, each between two places."""
        if self._places.on_earth:  # a link that leaves at one side comes back at the other
            turn = np.round((end - start) / 360) * (360, 0)
            wraps = turn.any(axis=1)
            start, end = (
                np.vstack([start, (start + turn)[wraps]]),
                np.vstack([end - turn, end[wraps]]),
            )
        if len(start) <= _AVOIDED_UP_TO:
            along = np.linspace(start, end, 40).reshape(-1, 2)
            self._ink = np.vstack([self._ink, np.insert(along, 2, width**2, axis=1)])
        x, y = np.stack([start, end, np.full_like(start, np.nan)], axis=1).reshape(-1, 2).T
        self._draw(x, y, color=colour, linewidth=width, solid_capstyle="round", **style)

    def dots(
        self, vertices: Array, colour: Any, size: float, marker: str = "o", **style: Any
    ) -> None:
        x, y = self._places.xy[vertices].T
        self._marked[vertices] = np.maximum(self._marked[vertices], size)
        outline = {"markeredgecolor": "white", "markeredgewidth": size / 9 * (size > 4)}
        self._draw(
            x, y, linestyle="", marker=marker, color=colour, markersize=size, **outline | style
        )

    def names(self, names: Iterable[tuple[int, str, bool]]) -> None:
        """(vertex, name, stressed), most wanted first. One that has no honest place is left out."""
        to_pixels = self._axes.transData.transform
        ink = np.column_stack([to_pixels(self._ink[:, :2]), self._ink[:, 2]])
        labels = Labels(to_pixels(self._places.xy), self._axes.bbox.padded(-4).get_points(), ink)
        for vertex, name, stressed in names:
            text = self._axes.annotate(
                name,
                tuple(self._places.xy[vertex]),
                (0, 0),
                textcoords="offset points",
                color=_INK if stressed else _FAINT,
                fontsize=9 if stressed else 8,
                # A halo would be a path effect, which turns an SVG's text into outlines.
                bbox={"boxstyle": "round,pad=0.08", "color": "white", "alpha": 0.7, "lw": 0},
                zorder=5,
                fontfamily=families(name),
            )
            radius = self._marked[vertex] / 2 * _DPI / 72
            if spot := labels.place(vertex, np.array(text.get_window_extent().size), radius):
                across, up = spot.side.astype(int)
                text.set_position(tuple(spot.offset * 72 / _DPI))
                text.set(ha=("center", "left", "right")[across], va=("center", "bottom", "top")[up])
            else:
                text.remove()
                self._unnamed += 1

    def sizes(self, title: str, samples: dict[str, list[dict[str, Any]]], remark: str) -> None:
        """Adds a key to sizes. Each sample has the styles of some lines or markers."""
        handles = [
            tuple(
                Line2D([], [], solid_capstyle="butt", ls="" if "marker" in style else "-", **style)
                for style in styles
            )
            for styles in samples.values()
        ]
        tallest = max(max(mark.get_markersize(), mark.get_linewidth()) for mark in handles[-1])
        room = max(tallest, 16) / 8.5  # in the font's size
        key = self.figure.key(
            handles,
            list(samples),
            handler_map={tuple: HandlerTuple(None, pad=1)},
            handlelength=(room + 1) * len(handles[0]) - 1,
            columnspacing=3,
            borderpad=(room - 1) / 2,
        )
        above, below = (self.figure.paragraph(words, 8.5, color=_INK) for words in (title, remark))
        self._sizes = [above, key, below]

    def caption(self, title: str, subtitle: str, cautions: Sequence[str], notes: list[str]) -> None:
        """Adds all that stands around the map."""
        write = self.figure.paragraph
        blocks: list[Any] = [
            write(title, 13, weight="bold", color=_INK),
            write(subtitle, 9, color=_FAINT),
            *(
                write(f"Warning: {each}", 8, _LINES_PER_WARNING, color=_WARNING)
                for each in cautions
            ),
            self._axes,
        ]
        handles, labels = self._axes.get_legend_handles_labels()
        if labels:
            blocks.append(legend := self.figure.key(handles, labels))
            marks: list[Any] = legend.legend_handles
            for mark in marks:  # however small they are in a large network
                mark.set(markersize=np.clip(mark.get_markersize(), 7, 11), linewidth=2.5)
        blocks += self._sizes
        if self._unnamed:
            notes = [
                *notes,
                f"{counted(self._unnamed, 'name is', 'names are')} left out for lack of room.",
            ]
        if notes:
            blocks.append(write(" ".join(notes), 7.5, color=_FAINT))
        self.figure.stack(blocks)

    def _draw(self, x: Array, y: Array, **style: Any) -> None:
        if len(x):
            self._axes.plot(x, y, rasterized=len(x) > _RASTER_ABOVE, **style)
