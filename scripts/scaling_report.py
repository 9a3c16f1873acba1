#!/usr/bin/env python3
"""Turn a study's folder into scaling.csv, scaling.md and scaling.png, and print the table."""

from __future__ import annotations

import csv
import sys
from importlib.util import find_spec
from pathlib import Path

from scaling import command, points, records
from scaling.points import KINDS, Point, Spread

from mpidsp.errors import InputError

HEADINGS = (
    *("engine", "ranks", "seconds (range)", "speed-up", "efficiency"),
    *("compute", "comm.", "I/O", "imbalance", "peak MB", "sent MB"),
)


def report(folder: Path) -> None:
    found = records.load(folder)
    series = points.by_engine(found)
    if not series:
        raise InputError(f"{folder}: no study is there; scaling_study.py makes one")
    records.check_agreement(folder, found)
    everything, remarks = [p for own in series.values() for p in own], points.remarks(found)

    rows = list(map(csv_row, everything))
    with open(folder / "scaling.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)

    table = command.table(HEADINGS, list(map(table_row, everything)))
    notes = "".join(f"- {remark.replace('* ', '`*` ', remark[0] == '*')}\n" for remark in remarks)
    (folder / "scaling.md").write_text(f"{table}\n\n{notes}", encoding="utf-8")
    print(f"{table}\n\n{notes}", flush=True)

    if find_spec("matplotlib") is None:
        print("no figure was drawn: run `pip install matplotlib`", file=sys.stderr)
        return
    from scaling.figure import draw

    draw(series, points.best_serial(found), remarks, folder / "scaling.png")
    print(f"wrote scaling.csv, scaling.md and scaling.png in {folder}")


def csv_row(point: Point) -> dict[str, object]:
    record = point.record
    row: dict[str, object] = {
        "engine": record.engine,
        "ranks": record.ranks,
        "grid": record.runs[0]["grid"],
        "nodes": record.placement["nodes"],
        "cores": record.placement["cores"],
        "oversubscribed": int(point.oversubscribed),
        "repeats": len(record.runs),
    }
    for name in ("seconds", "speed_up", "efficiency"):
        values = getattr(point, name) or [""] * len(Spread._fields)
        row |= zip((name, f"{name}_least", f"{name}_most"), values, strict=True)
    for name in ("wall", "imbalance", "peak_memory", "bytes_sent", "messages"):
        row[name] = getattr(point, name)
    for phase, parts in point.phases.items():
        row |= zip((f"{phase}_{kind}" for kind in KINDS), parts, strict=True)
    return row


def table_row(point: Point) -> list[str]:
    kinds = list(map(sum, zip(*point.phases.values(), strict=True)))
    return [
        point.record.engine,
        f"{point.record.ranks}{'*' * point.oversubscribed}",
        "{} ({}–{})".format(*(f"{s:.3g}" if s < 100 else f"{s:,.0f}" for s in point.seconds)),
        f"{point.speed_up.median:.2f}" if point.speed_up else "",
        f"{point.efficiency.median:.0%}" if point.efficiency else "",
        *(f"{seconds / sum(kinds):.0%}" for seconds in kinds),
        f"{point.imbalance:.2f}",
        f"{point.peak_memory / 1e6:,.0f}",
        f"{point.bytes_sent / 1e6:,.2f}",
    ]


def main() -> None:
    parser = command.new_parser(__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR", help="as given to scaling_study.py")
    report(parser.parse_args().folder)


if __name__ == "__main__":
    command.run(main)
