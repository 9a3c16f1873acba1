"""A study's figure: six panels against the rank count, then each engine's phases."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable
from pathlib import Path

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .points import Point, Spread

Series = dict[str, list[Point]]

_ENGINES = {
    "summa": ("#0072b2", "o"),
    "cannon": ("#d55e00", "s"),
    "frontier": ("#009e73", "^"),
    "sparse": ("#cc79a7", "D"),
}
_HATCHES = {"compute": "", "communication": "////", "I/O": "...."}
_GUIDE = "0.45"


def draw(series: Series, serial: tuple[str, float] | None, remarks: list[str], path: Path) -> None:
    figure = Figure(figsize=(13, 13), layout="constrained")
    curves, bars, footer = figure.subfigures(3, squeeze=False, height_ratios=(7, 3.8, 1.7)).flat
    (time, speed_up, efficiency), (imbalance, memory, sent) = curves.subplots(2, 3)
    ranks = sorted({point.record.ranks for points in series.values() for point in points})

    _panel(time, series, "Time (s)", lambda p: p.seconds)
    _panel(speed_up, series, "Speed-up", lambda p: p.speed_up)
    _panel(efficiency, series, "Efficiency", lambda p: p.efficiency)
    _panel(imbalance, series, "Load imbalance (largest / mean)", lambda p: p.imbalance)
    _panel(memory, series, "Peak memory of a rank (MB)", lambda p: p.peak_memory / 1e6)
    _panel(sent, series, "Sent by a rank (MB)", lambda p: p.bytes_sent / 1e6 or None)

    speed_up.plot(ranks, ranks, "--", color=_GUIDE, zorder=1)
    for axes in (efficiency, imbalance):
        axes.axhline(1, linestyle="--", color=_GUIDE, zorder=1)
    for points in series.values():
        if first := next((point for point in points if point.speed_up), None):
            work = first.record.ranks * first.seconds.median
            time.plot(ranks, [work / p for p in ranks], "--", color=_GUIDE, linewidth=1, zorder=1)
    if serial:
        time.axhline(serial[1], linestyle=":", color="black")
    for axes in (time, speed_up, sent):
        _logarithmic(axes)
    for axes in (efficiency, imbalance, memory):
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    for axes in curves.axes:
        axes.set_xscale("log", base=2)
        axes.set_xlim(ranks[0] / 1.2, ranks[-1] * 1.2)
        axes.set_xticks(ranks, list(map(str, ranks)))
        axes.set_xticks([], minor=True)
    curves.legend(handles=_key(series, serial), loc="outside upper center", ncols=7, frameon=False)

    phases = list(dict.fromkeys(n for ps in series.values() for p in ps for n in p.phases))
    colours = dict(zip(phases, map(colormaps["Set3"], range(len(phases))), strict=True))
    panels = bars.subplots(1, len(series), sharey=True, squeeze=False)[0]
    for axes, (engine, points) in zip(panels, series.items(), strict=True):
        _phases(axes, engine, points, colours)
    panels[0].set_ylabel("share of the time")
    key = [Patch(facecolor=colour, label=phase) for phase, colour in colours.items()]
    key += [Patch(fill=False, hatch=hatch, label=kind) for kind, hatch in _HATCHES.items()]
    bars.legend(handles=key, loc="outside right center", frameon=False)

    text = "\n".join(textwrap.fill(remark, 185) for remark in remarks)
    footer.text(0.01, 0.97, text, va="top", fontsize=9, parse_math=False)
    figure.savefig(path, dpi=110)


def _panel(
    axes: Axes, series: Series, title: str, value: Callable[[Point], Spread | float | None]
) -> None:
    """Points with more ranks than cores are hollow, and no line leads to them."""
    for engine, points in series.items():
        colour, marker = _ENGINES[engine]
        for hollow in (False, True):
            shown = [
                (p.record.ranks, *(y if isinstance(y, Spread) else (y, y, y)))
                for p in points
                if p.oversubscribed == hollow and (y := value(p)) is not None
            ]
            if shown:
                x, middle, *_ = zip(*shown, strict=True)
                errors = [[m - low for _, m, low, _ in shown], [top - m for _, m, _, top in shown]]
                style, face = (marker, "white") if hollow else (f"{marker}-", colour)
                axes.errorbar(x, middle, errors, fmt=style, color=colour, mfc=face, capsize=3)
    axes.set(title=title, xlabel="ranks")
    axes.grid(alpha=0.25)


def _logarithmic(axes: Axes) -> None:
    if not axes.has_data():
        return
    axes.set_yscale("log")
    low, high = axes.get_ylim()
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{y:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())


def _key(series: Series, serial: tuple[str, float] | None) -> Iterable[Line2D]:
    key = [Line2D([], [], color=_ENGINES[e][0], marker=_ENGINES[e][1], label=e) for e in series]
    key.append(Line2D([], [], linestyle="--", color=_GUIDE, label="ideal"))
    if serial:
        key.append(Line2D([], [], linestyle=":", color="black", label=f"best serial: {serial[0]}"))
    if any(point.oversubscribed for points in series.values() for point in points):
        label = "more ranks than cores"
        key.append(Line2D([], [], linestyle="", marker="o", color="k", mfc="white", label=label))
    return key


def _phases(axes: Axes, engine: str, points: list[Point], colours: dict) -> None:
    for place, point in enumerate(points):
        total, bottom = sum(map(sum, point.phases.values())), 0.0
        for phase, parts in point.phases.items():
            for seconds, hatch in zip(parts, _HATCHES.values(), strict=True):
                style = {"facecolor": colours[phase], "edgecolor": "0.3", "linewidth": 0}
                axes.bar(place, seconds / total, bottom=bottom, hatch=hatch, **style)
                bottom += seconds / total
        axes.text(place, 1.01, f"{point.seconds.median:.3g} s", ha="center", fontsize=8)
    labels = [f"{point.record.ranks}{'*' * point.oversubscribed}" for point in points]
    axes.set_xticks(range(len(points)), labels)
    axes.set(title=f"Phases of {engine}", xlabel="ranks", ylim=(0, 1.08))
