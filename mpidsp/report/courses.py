"""The straight pieces in which edges are drawn: one, or those of the link's drawn course."""

import numpy as np

from ..arrays import Array, offsets_of
from ..graph.details import Lines
from .positions import Places


class Courses:
    def __init__(self, places: Places, lines: Lines | None) -> None:
        if lines is None or places.guessed == len(places.xy):  # a layout has a frame of its own
            lines = Lines.of([])
        self._xy, self._offsets, self.bends = places.xy, lines.offsets, lines.points.copy()
        if places.on_earth:  # on the same side of the map as the vertices
            middle = (places.xy[:, 0].min() + places.xy[:, 0].max()) / 2
            self.bends[:, 0] += 360 * np.round((middle - self.bends[:, 0]) / 360)

    def pieces(self, tail: Array, head: Array, edge: Array) -> tuple[Array, Array]:
        """The start and the end of each piece."""
        lengths = np.append(np.diff(self._offsets), 0)
        edge = np.where((edge >= 0) & (edge < len(lengths)), edge, len(lengths) - 1)
        counts = np.maximum(lengths[edge] - 1, 0)
        before = offsets_of(counts)
        at = np.repeat(self._offsets[edge] - before[:-1], counts) + np.arange(before[-1])
        return (
            np.vstack([self._xy[tail[counts == 0]], self.bends[at]]),
            np.vstack([self._xy[head[counts == 0]], self.bends[at + 1]]),
        )
