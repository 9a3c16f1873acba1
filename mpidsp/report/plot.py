"""A picture of the network with one row's paths, or with an overview of many rows."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib.util import find_spec
from itertools import cycle, islice
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..graph import Edges, Graph
from ..graph.links import LinkTable
from ..results.batches import pair_columns
from ..results.data import ResultData
from ..results.matching import as_solved
from ..results.selection import not_protected
from ..results.wording import cost_unit, name, role, volume_text
from ..storage.atomic import PathLike, check_output, replacing, writing
from ..text import counted, printable
from .backdrop import Backdrop, links_used
from .courses import Courses
from .failures import Failures
from .harm import Harm
from .labels import shortened
from .marks import INK, MARKS, PURPLE
from .overview import Overview
from .positions import Places, place
from .rows import Row, described, sentence

if TYPE_CHECKING:
    from .canvas import Canvas
    from .figure import CaptionedFigure

FORMATS = ("png", "svg", "pdf")

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
_PATHS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9")
_EDGE, _VERTEX = "#c8cdd4", "#9aa2ad"
_MARKERS = {"circle": "o", "plus": "P", "triangle": "^", "diamond": "D", "x": "X"}
_MARKERS["inverted_triangle"] = "v"
_ALL_NAMED_UP_TO, _MOST_NAMES = 70, 40
_DOTTED_UP_TO, _DRAWN_UP_TO = 20_000, 200_000  # vertices; edges
_PATHS_READ = 2**22  # vertices along the paths that stand in for a graph


def check_plot(path: PathLike, *inputs: PathLike | None) -> str:
    """Refuse a picture that cannot be made, before any work is done. Returns its format."""
    kind = os.path.splitext(path)[1].lower().lstrip(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: the name must end in .png, .svg or .pdf")
    _require_matplotlib()
    check_output(path, *inputs)
    return kind


def plot(
    graph: Graph,
    result: ResultData,
    path: PathLike,
    runs: Sequence[range],
    crop: bool = False,
    unprotected: bool = False,
) -> list[str]:
    """Write the `figure` to a file. Returns warnings on the picture."""
    kind = check_plot(path, result.path, graph.origin)
    drawn = figure(graph, result, runs, crop, unprotected)
    with replacing(path) as partial, writing(path):
        return drawn.write(partial, kind)


def figure(
    graph: Graph | None,
    result: ResultData,
    runs: Sequence[range],
    crop: bool = False,
    unprotected: bool = False,
) -> CaptionedFigure:
    """Some rows of a result, on the graph that was solved or else on the result's own paths.

    `crop` fits the picture to those rows' routes. With `unprotected`, the others are counted but
    not drawn. This writes no file and leaves pyplot alone.
    """
    _require_matplotlib()
    from .canvas import Canvas
    from .figure import settings

    if graph is None:
        used, is_whole = links_used(result, [*runs, range(len(result))], _PATHS_READ)
        note = f"Only the links of {'the' if is_whole else 'some of the'} result's paths are drawn."
        links = replace(result.link_table, edges=used)
        backdrop = Backdrop(used.tail, used.head, note)
    else:
        graph = as_solved(graph, result)
        links = replace(result.link_table, edges=graph.links)
        backdrop = Backdrop.of(graph, int(result.attributes["edges"]))
    vertices = result.vertices if graph is None or graph.vertices.x is None else graph.vertices
    places = place(vertices, backdrop.tail, backdrop.head)
    courses = Courses(places, (result if graph is None else graph).details.lines)
    shown = not_protected(result, runs) if unprotected else runs
    frame = np.vstack([places.xy, courses.bends])
    if crop and shown:
        frame = _along(result, shown, places, courses)
    with settings():
        canvas = Canvas(places, frame)
        picture = _Picture(canvas, links, result, courses)
        notes = picture.network(backdrop, places)
        if shown and sum(map(len, runs)) == 1:
            title, subtitle = picture.paths(next(described(result, runs)))
        else:
            title, subtitle = picture.overview(overview := Overview(result, runs), unprotected)
            notes += filter(None, [overview.failure_caveat])
        if "avoided" in result.attributes:
            notes.append(f"Solved without {shortened(str(result.attributes['avoided']), 70)}.")
        canvas.caption(title, subtitle, list(map(printable, result.warnings)), notes)
    return canvas.figure


def _require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError(
            "plotting needs matplotlib, the extra `plot`: run `pip install matplotlib`"
        )


def _along(result: ResultData, runs: Sequence[range], places: Places, courses: Courses) -> Array:
    """The points that a cropped picture must hold: the rows' ends, and all that joins them."""
    used = links_used(result, runs)[0]
    points = [places.xy[[*result.question.hubs]], *courses.pieces(used.tail, used.head, used.ids())]
    for _, columns in pair_columns(result, runs):
        result.require_vertices(columns, "pairs/source", "pairs/sink")
        points.append(places.xy[np.union1d(columns["pairs/source"], columns["pairs/sink"])])
    if sum(map(len, runs)) == 1 and (now := next(described(result, runs)).protection.present):
        path = np.array(now.path)
        points += courses.pieces(path[:-1], path[1:], np.array(now.edges))
    return np.vstack(points) if any(map(len, points)) else places.xy


class _Picture:
    def __init__(
        self, canvas: Canvas, links: LinkTable, result: ResultData, courses: Courses
    ) -> None:
        self._links, self._courses = links, courses
        self._canvas, self._vertices, self._result = canvas, result.vertices, result
        self._dot = float(np.clip(70 / np.sqrt(max(canvas.in_view.sum(), 1)), 1.2, 7))
        self._harm = Harm(canvas, links, courses, self._dot)

    def network(self, backdrop: Backdrop, places: Places) -> list[str]:
        """Returns notes on what was left out or guessed."""
        n, (tail, head, note) = self._vertices.count, backdrop
        edge = np.full(len(tail), -1)
        if len(self._courses.bends) and isinstance(edges := self._links.edges, Edges):
            usable = (edges.tail != edges.head) & (edges.cost != np.inf)
            note = note if usable.sum() == len(tail) else None
            tail, head, edge = edges.tail[usable], edges.head[usable], edges.ids()[usable]
        notes, in_view = [note] if note else [], self._canvas.in_view
        if len(tail) > _DRAWN_UP_TO:
            tail, head, edge = np.stack([tail, head, edge])[:, in_view[tail] | in_view[head]]
        if len(tail) > _DRAWN_UP_TO:
            drawn = np.sort(np.random.default_rng(0).choice(len(tail), _DRAWN_UP_TO, replace=False))
            tail, head, edge = tail[drawn], head[drawn], edge[drawn]
            notes.append(f"A sample of {_DRAWN_UP_TO:,} edges is drawn.")
        self._canvas.lines(*self._courses.pieces(tail, head, edge), _EDGE, max(self._dot / 6, 0.4))
        if in_view.sum() <= _DOTTED_UP_TO:
            self._canvas.dots(np.flatnonzero(in_view), _VERTEX, 0.75 * self._dot)
        if places.guessed == n:
            notes.append("There are no coordinates, so this is a layout.")
        elif places.guessed:
            unplaced = counted(places.guessed, "vertex has", "vertices have")
            notes.append(f"{unplaced} no coordinates, and a guessed place.")
        return notes

    def paths(self, row: Row) -> tuple[str, str]:
        """Returns a title and a subtitle."""
        canvas, result, width = self._canvas, self._result, max(self._dot / 2.4, 1.8)
        pair, protection, amount = row.pair, row.protection, row.amount
        for j, (path, colour) in enumerate(zip(map(np.array, pair.paths), cycle(_PATHS))):
            label = self._path_label(row, j) if j < len(_PATHS) else None
            own = width * (0.75 if j else 1.45)  # so that shared and parallel edges show both
            pieces = self._courses.pieces(path[:-1], path[1:], np.array(pair.edges[j]))
            canvas.lines(*pieces, colour, own, label=label)
            if len(path) <= _MOST_NAMES:
                canvas.dots(path, colour, max(self._dot, 4), zorder=3)
        if now := protection.present:
            path, label = np.array(now.path), f"present backup: {amount(now.cost)}"
            if sums := row.sums.of(now.sums):
                label += f" ({sums})"
            pieces = self._courses.pieces(path[:-1], path[1:], np.array(now.edges))
            canvas.lines(*pieces, INK, width * 0.4, label=label, linestyle=":")
        self._harm.of_row(row)
        origin = self._origin([pair.source])
        canvas.dots(
            np.array([pair.sink]), INK, 16, "*", label="sink", zorder=4, markeredgewidth=0.6
        )
        on_paths = [v for path in pair.paths if len(path) <= _MOST_NAMES for v in path]
        self._name([*origin, pair.sink, *(cut.head for cut in pair.cuts[:5]), *on_paths])

        said = f"{sentence(row.verdict)} (cost: {cost_unit(result.attributes)})"
        title = f"{self._called(origin)} to {self._short(pair.sink)}"
        if called := protection.name or ", ".join(filter(None, (d.id for d in row.demands))):
            title += f": {shortened(called)}"
        if result.demands and row.volume is not None:
            said += f"; {printable(result.demands.volume_name)}: {volume_text(row.volume)}"
        if shared := protection.shared_groups:
            said += f"; they share {shortened(', '.join(shared))}"
        return title, "; ".join([said, *row.excesses])

    def _path_label(self, row: Row, path: int) -> str:
        label = f"{role(path, self._result)}: {row.amount(row.pair.costs[path])}"
        if sums := row.sums.of(row.path_sums(path)):
            label += f" ({sums})"
        if self._result.question.hubs:
            label += f" from {self._short(row.pair.paths[path][0])}"
        if self._links.has_ids:
            label += f" via {shortened(', '.join(self._links.called(row.pair.edges[path])))}"
        return label

    def overview(self, overview: Overview, unprotected: bool) -> tuple[str, str]:
        """A sink of several rows is drawn as the worst of them."""
        canvas, result, n = self._canvas, self._result, self._vertices.count
        worst, is_source, is_open = np.full(n, -1, np.int8), np.zeros(n, bool), np.zeros(n, bool)
        for rows, columns in pair_columns(result, overview.runs):
            result.require_vertices(columns, "pairs/source", "pairs/sink")
            sinks = columns["pairs/sink"]
            np.maximum.at(worst, sinks, result.grading.of(columns, rows))
            is_source[columns["pairs/source"]] = True
            if result.question.may_be_unproved:
                is_open[sinks[~columns["pairs/proven"]]] = True
        at_worst = " at worst" if overview.tally.rows > np.count_nonzero(worst >= 0) else ""
        if unprotected:
            is_protected = worst == result.grading.best
            worst[is_protected], is_open[is_protected] = -1, False
        for status in sorted(result.grading.statuses):
            sinks, (colour, shape) = np.flatnonzero(worst == status), MARKS[status]
            size = self._dot if shape == "circle" else max(1.3 * self._dot, 3)
            label, drawn = (
                f"{status.word}{at_worst}: {len(sinks):,}",
                sinks[:: len(sinks) // _DRAWN_UP_TO + 1],
            )
            canvas.dots(drawn, colour, 0.85 * size, _MARKERS[shape], label=label, zorder=3)
        ring = {"markerfacecolor": "none", "markeredgecolor": PURPLE}
        label = f"not proved: {np.count_nonzero(is_open):,}"
        canvas.dots(np.flatnonzero(is_open), INK, 2 * self._dot + 3, "o", label=label, **ring)
        failures = Failures(result, overview.runs)
        self._harm.of_rows(overview, failures)

        sources, exposed = np.flatnonzero(is_source), np.flatnonzero(worst > result.grading.best)
        few = self._origin(sources.tolist() if len(sources) <= 10 else [])
        weak_spots = [failure.cut.tail for failure in failures.worst(3) if failure.cut]
        self._name([*few, *weak_spots, *(exposed.tolist() if len(exposed) <= _MOST_NAMES else [])])
        origin = self._called(few) if len(sources) == 1 else f"{len(sources):,} sources"
        tally = overview.tally
        return f"From {origin}", f"{counted(tally.rows, overview.noun)}: {tally.describe()}"

    def _origin(self, sources: list[int]) -> list[int]:
        """Marks and returns the hubs, or else these sources."""
        hubs = list(self._result.question.hubs)
        marked, label = np.array(hubs or sources, int), "hub" if hubs else "source"
        self._canvas.dots(marked, INK, 10, "s", label=label, zorder=4)
        return hubs or sources

    def _called(self, origin: list[int]) -> str:
        return " or ".join(map(self._short, origin)) if len(origin) < 3 else f"{len(origin):,} hubs"

    def _name(self, stressed: Iterable[int]) -> None:
        in_view = self._canvas.in_view
        first = list(islice((v for v in dict.fromkeys(stressed) if in_view[v]), _MOST_NAMES))
        others = np.flatnonzero(in_view).tolist() if in_view.sum() <= _ALL_NAMED_UP_TO else []
        self._canvas.names((v, self._short(v), v in first) for v in dict.fromkeys(first + others))

    def _short(self, vertex: int) -> str:
        return shortened(name(self._vertices, vertex))
