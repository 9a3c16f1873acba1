"""The findings as Markdown."""

from __future__ import annotations

import math

from .lines import Line, Outcome, Samples

_COLUMNS = ("row", "work", "mpidsp", "against", "its figure", "ratio", "target", "met", "notes")
_TIME_UNITS = ((172800, 86400, "days"), (7200, 3600, "h"), (0.1, 1, "s"), (0, 1e-3, "ms"))


def heading(setting: dict[str, str], quick: bool) -> str:
    facts = [f"- {name}: {value}" for name, value in setting.items()]
    legend = "Figures are medians, with (least–most); ratios are of the medians."
    if quick:
        legend += " **Quick run: with tiny sizes and LEMON at -O0, the figures mean nothing.**"
    else:
        legend += " LEMON is built with -O3. Rows that name no ranks are pinned to one core."
    return "\n".join([*facts, "", legend, "", _cells(*_COLUMNS), "|---" * len(_COLUMNS) + "|"])


def print_line(row: str, line: Line) -> None:
    unit = line.figure_unit if line.figure_unit == "%" else f" {line.figure_unit}"
    figure = "" if line.figure is None else number(line.figure) + unit
    target = "" if line.target is None else f"{line.target.relation} {line.target.bound:,g}{unit}"
    met = {True: "yes", False: "**no**", None: ""}[line.met]
    measured = _spread(line.ours), line.against, _spread(line.theirs)
    print(_cells(row, line.work, *measured, figure, target.rstrip(), met, line.note), flush=True)


def summary(outcomes: list[Outcome]) -> str:
    judged = [line.met for each in outcomes for line in each.lines if line.met is not None]
    failed = [each.row for each in outcomes if each.failure]
    compared = sum(each.compared for each in outcomes)
    verdict = f"{compared:,} answers were compared, and none disagrees."
    if failed:
        verdict = f"**Failed: {', '.join(failed)}.**"
    times = ", ".join(f"{each.row} {each.seconds:.0f}" for each in outcomes)
    return f"\n{verdict} {sum(judged)} of {len(judged)} targets are met. Seconds per row: {times}."


def number(value: float) -> str:
    """Three significant digits or more, and no exponent."""
    if value == int(value):
        return f"{value:,.0f}"
    return f"{value:,.{max(0, 2 - math.floor(math.log10(abs(value))))}f}"


def _spread(samples: Samples | None) -> str:
    if samples is None:
        return ""
    size, unit = 1.0, samples.unit
    if unit == "s":
        _, size, unit = next(each for each in _TIME_UNITS if samples.median >= each[0])
    least, middle, most = (
        number(value / size) for value in (min(samples.values), samples.median, max(samples.values))
    )
    return f"{middle} {unit} " + (f"({least}–{most})" if len(samples.values) > 1 else "(once)")


def _cells(*cells: str) -> str:
    return "| " + " | ".join(" ".join(cell.replace("|", "\\|").split()) for cell in cells) + " |"
