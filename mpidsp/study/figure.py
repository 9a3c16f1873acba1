"""A study's figure: six panels against the cores, then each engine's phases."""

from __future__ import annotations

import textwrap
from collections.abc import Callable
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter

from ..storage.atomic import replacing
from ..text import counted
from .points import Point, Spread

Series = dict[str, list[Point]]

_HUES = ("Blues", "Oranges", "Greens", "Purples")
_MARKERS = "os^Dv<>P"
_HATCHES = {"compute": "", "communication": "////", "I/O": "...."}
_GUIDE = "0.45"
_SETTINGS: Any = {
    "svg.fonttype": "none",  # text stays text, which can be searched and edited
    "pdf.fonttype": 42,
    "text.parse_math": False,
    "text.usetex": False,
}


class Curve(NamedTuple):
    """The points of one engine with one number of threads."""

    label: str
    points: list[Point]
    colour: Any
    marker: str


def draw(
    series: Series, serial: tuple[str, float] | None, remarks: list[str], paths: list[Path]
) -> None:
    with rc_context(_SETTINGS):
        figure = _figure(series, serial, remarks)
        figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
        figure.set_layout_engine(None)  # or each file would be laid out and drawn twice
        for path in paths:
            with replacing(path) as partial:
                figure.savefig(partial, format=path.suffix[1:], dpi=110)


def _figure(series: Series, serial: tuple[str, float] | None, remarks: list[str]) -> Figure:
    text = "\n".join(textwrap.fill(remark, 185) for remark in remarks)
    heights = 7.4, 3.8, 0.16 * (text.count("\n") + 2)
    figure = Figure(figsize=(13, sum(heights)), layout="constrained")
    top, bars, footer = figure.subfigures(3, squeeze=False, height_ratios=heights).flat
    (time, speed_up, efficiency), (imbalance, memory, sent) = top.subplots(2, 3)
    records = [point.record for points in series.values() for point in points]
    cores, weak = sorted({record.cores for record in records}), records[0].weak
    is_threaded = any(record.threads > 1 for record in records)
    curves = _curves(series, is_threaded)

    _panel(time, curves, "Time (s)", lambda p: p.seconds)
    _panel(speed_up, curves, "Scaled speed-up" if weak else "Speed-up", lambda p: p.speed_up)
    _panel(efficiency, curves, "Efficiency", lambda p: p.efficiency)
    _panel(imbalance, curves, "Load imbalance (largest / mean)", lambda p: p.imbalance)
    _panel(memory, curves, "Peak memory of a rank (MB)", lambda p: p.peak_memory / 1e6)
    _panel(sent, curves, "Sent by a rank (MB)", lambda p: p.bytes_sent / 1e6 or None)

    speed_up.plot(cores, cores, "--", color=_GUIDE, zorder=1)
    efficiency.yaxis.set_major_formatter(PercentFormatter(1))
    for axes in (efficiency, imbalance):
        axes.axhline(1, linestyle="--", color=_GUIDE, zorder=1)
    for engine, points in series.items():
        if first := next((point.record for point in points if point.speed_up), None):
            spent = first.cores * next(p.seconds.median for p in points if p.record is first)
            sized = (first._replace(size=weak and weak.size(engine, c)) for c in cores)
            ideal = [spent * r.work / first.work / c for r, c in zip(sized, cores, strict=True)]
            time.plot(cores, ideal, "--", color=_GUIDE, linewidth=1, zorder=1)
    if weak:
        serial = None  # it solved only the smallest problem
    if serial:
        time.axhline(serial[1], linestyle=":", color="black")
    for axes in (time, speed_up, sent):
        _logarithmic(axes)
    for axes in (efficiency, imbalance, memory):
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    for axes in top.axes:
        axes.set_xscale("log", base=2)
        axes.set_xlim(cores[0] / 1.2, cores[-1] * 1.2)
        axes.set_xticks(cores, list(map(str, cores)), rotation=90 * (len(cores) > 8))
        axes.set_xticks([], minor=True)
        axes.set_xlabel("cores (ranks × threads)" if is_threaded else "ranks")
    title = f"Weak scaling: constant {weak.constant} per core" if weak else "Strong scaling"
    top.legend(
        handles=_key(curves, serial),
        title=title,
        title_fontsize=14,
        loc="outside upper center",
        ncols=6,
        frameon=False,
    )

    met = dict.fromkeys(name for curve in curves for p in curve.points for name in p.phases)
    phases = sorted(met, key=lambda name: name == "write")  # the file is opened early
    colours = dict(zip(phases, map(colormaps["Set3"], range(len(phases))), strict=True))
    panels = bars.subplots(1, len(series), sharey=True, squeeze=False)[0]
    for axes, (engine, points) in zip(panels, series.items(), strict=True):
        _phases(axes, engine, points, colours, is_threaded)
    panels[0].set_ylabel("share of the time")
    key = [Patch(facecolor=colour, label=phase) for phase, colour in colours.items()][::-1]
    key.append(Patch(visible=False, label=" "))
    key += [Patch(fill=False, hatch=hatch, label=kind) for kind, hatch in _HATCHES.items()]
    bars.legend(handles=key, loc="outside right center", frameon=False)

    footer.text(0.01, 0.97, text, va="top", fontsize=9)
    return figure


def _curves(series: Series, is_threaded: bool) -> list[Curve]:
    """An engine has one hue, which is paler for more threads."""
    curves, markers = [], cycle(_MARKERS)
    for (engine, points), hue in zip(series.items(), cycle(_HUES)):
        counts = sorted({point.record.threads for point in points})
        for place, count in enumerate(counts):
            label = f"{engine}, {counted(count, 'thread')} a rank" if is_threaded else engine
            own = [point for point in points if point.record.threads == count]
            colour = colormaps[hue](0.85 - 0.45 * place / max(len(counts) - 1, 1))
            curves.append(Curve(label, own, colour, next(markers)))
    return curves


def _panel(
    axes: Axes, curves: list[Curve], title: str, value: Callable[[Point], Spread | float | None]
) -> None:
    """Points with too few cores are hollow, and no line leads to them."""
    for _, points, colour, marker in curves:
        for hollow in (False, True):
            shown = [
                (p.record.cores, *(y if isinstance(y, Spread) else (y, y, y)))
                for p in points
                if p.record.oversubscribed == hollow and (y := value(p)) is not None
            ]
            if shown:
                x, middle, *_ = zip(*shown, strict=True)
                errors = [[m - low for _, m, low, _ in shown], [top - m for _, m, _, top in shown]]
                style, face = (marker, "white") if hollow else (f"{marker}-", colour)
                axes.errorbar(x, middle, errors, fmt=style, color=colour, mfc=face, capsize=3)
    axes.set_title(title)
    axes.grid(alpha=0.25)


def _logarithmic(axes: Axes) -> None:
    if not axes.has_data():
        return
    axes.set_yscale("log")
    low, high = axes.get_ylim()
    if high < 2.5 * low:  # or there might be no tick
        low, high = axes.set_ylim(low / 1.5, high * 1.5)
    subs = range(1, 10) if high < 5 * low else (1, 2, 5) if high < 1000 * low else (1,)
    axes.yaxis.set_major_locator(LogLocator(subs=subs))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{y:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())


def _key(curves: list[Curve], serial: tuple[str, float] | None) -> list[Line2D]:
    key = [Line2D([], [], color=c.colour, marker=c.marker, label=c.label) for c in curves]
    key.append(Line2D([], [], linestyle="--", color=_GUIDE, label="ideal"))
    if serial:
        key.append(Line2D([], [], linestyle=":", color="black", label=f"best serial: {serial[0]}"))
    if any(point.record.oversubscribed for curve in curves for point in curve.points):
        label = "too few cores (*)"
        key.append(Line2D([], [], linestyle="", marker="o", color="k", mfc="white", label=label))
    return key


def _phases(axes: Axes, engine: str, points: list[Point], colours: dict, is_threaded: bool) -> None:
    points = sorted(points, key=lambda point: point.record.cores)
    turn = 90 * (len(points) > 8)
    for place, point in enumerate(points):
        total, bottom = sum(map(sum, point.phases.values())), 0.0
        for phase in filter(point.phases.__contains__, colours):
            for seconds, hatch in zip(point.phases[phase], _HATCHES.values(), strict=True):
                if share := seconds / total:
                    style = {"facecolor": colours[phase], "edgecolor": "0.3", "linewidth": 0}
                    axes.bar(place, share, bottom=bottom, hatch=hatch, **style)
                    bottom += share
        label = f"{point.seconds.median:.3g} s"
        axes.text(place, 1.01, label, ha="center", va="bottom", fontsize=8, rotation=turn)
    labels = [
        f"{r.ranks}{f'×{r.threads}' * is_threaded}{'*' * r.oversubscribed}"
        + (f"\n{r.size:,}" if r.weak else "")
        for r in (point.record for point in points)
    ]
    axes.set_xticks(range(len(points)), labels, rotation=turn)
    axes.set_yticks([0, 0.25, 0.5, 0.75, 1], ["0%", "25%", "50%", "75%", "100%"])
    axes.set(title=f"Phases of {engine}", ylim=(0, 1.22 if turn else 1.08))
    grown = f", and {weak.grows}" if (weak := points[0].record.weak) else ""
    axes.set_xlabel(("ranks × threads" if is_threaded else "ranks") + grown)
