"""The tables of README.md and docs/performance.md, made from the saved figures.

A page marks a table's place with `<!-- figures: NAME -->` and `<!-- end of figures -->`.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from . import table
from .figures import FILE, Saved
from .lines import Line

PAGES = FILE.parents[1] / "README.md", FILE.with_name("performance.md")
_PLACE = re.compile(r"(<!-- figures: (\S+) -->\n).*?(<!-- end of figures -->)", re.S)
_ESTIMATED = "is estimated"  # in a line's note


class Shown(NamedTuple):
    work: str
    against: str
    row: str
    pattern: str
    """Picks one of the row's lines, by "WORK against PEER" in the benchmark's own words."""

    def line(self, saved: Saved) -> Line:
        found = [x for x in saved.lines if re.search(self.pattern, f"{x.work} against {x.against}")]
        if len(found) != 1:
            raise LookupError(f"{len(found)} lines of the row {self.row} match {self.pattern!r}")
        return found[0]


_DENSE, _FLOATS = "Complete graph, 2,048 vertices", "The same with floating-point costs"
_ROADS, _GRID = "Philadelphia's roads, 13,389 vertices", "Grid, 1,000,000 vertices"
_KRONECKER = "Graph500's Kronecker graph of scale 20, 16.8 million links: trees and costs"
_ONE_TREE = "one Dijkstra run of LEMON"

_TABLES = {
    "headlines": [
        Shown(f"{_DENSE}, 16-bit distances", "LEMON", "complete", "summa.*below"),
        Shown(_FLOATS, "LEMON", "complete", "summa.*float"),
        Shown(f"{_ROADS}, from a converted file", "LEMON", "philadelphia-files", "graph file"),
        Shown("The same from its TNTP text", "LEMON", "philadelphia-files", "TNTP text"),
        Shown(f"{_GRID}: trees and costs, no paths", "LEMON", "grid", "same process"),
        Shown("The same", _ONE_TREE, "grid", "whole process"),
        Shown("Only one sink of that grid, with its paths", "LEMON", "one-sink", "grid"),
        Shown(f"{_KRONECKER}, from its largest hub", _ONE_TREE, "kronecker", "largest hub"),
        Shown("The same from a vertex of degree 2", _ONE_TREE, "kronecker", "degree 2"),
    ],
    "many-sources": [
        Shown("8 sources of 4,096 vertices, `auto`", "`frontier`", "dense-sources", "`frontier`"),
        Shown("The same", "`sparse`", "dense-sources", "`sparse`"),
        Shown("All pairs of 1,024 vertices", f"{_ONE_TREE} for each source", "dense-all-pairs", ""),
    ],
    "limits": [
        Shown("`backbone/north_america`, 250 sites", "HiGHS", "limits", "north_america"),
        Shown("`Kdl-star.csv`, 754 sites, with `--srlg`", "HiGHS", "limits", "Kdl"),
        Shown("`backbone/europe`, 852 sites", "HiGHS", "limits", "europe"),
        Shown("`backbone/world`, 3,815 sites", "HiGHS", "limits", "world"),
    ],
    "limit-proofs": [
        Shown(
            f"`backbone/{region}`, {sites} sites, `{flag}`",
            "",
            "limit-proofs",
            f"{region}`.*{flag}",
        )
        for region, sites, flag in (
            ("north_america", 250, "--limit"),
            ("africa", 403, "--limit"),
            ("europe_nosc", 554, "--limit"),
            ("emea_nosc", 778, "--limit"),
            ("europe", 852, "--limit"),
            ("eurasia_nosc", 968, "--limit"),
            ("atlantica", "1,196", "--limit"),
            ("eastern", "2,559", "--limit"),
            ("world", "3,815", "--limit"),
            ("eurasia_nosc", 968, "--shortest-first"),
            ("world", "3,815", "--shortest-first"),
        )
    ],
    "dense": [
        Shown("Whole costs below 10⁴, `summa`", "LEMON", "complete", "summa.*below"),
        Shown("Whole costs below 10⁴, `frontier`", "LEMON", "complete", "frontier.*below"),
        Shown("Floating-point costs, `summa`", "LEMON", "complete", "summa.*float"),
        Shown("Floating-point costs, `frontier`", "LEMON", "complete", "frontier.*float"),
        Shown("3,072 vertices, `--disjoint vertex`, `summa`", "`edge`", "vertex", "whole"),
    ],
    "sparse": [
        Shown("Philadelphia, from its TNTP text", "LEMON", "philadelphia-files", "TNTP text"),
        Shown("Philadelphia, from a graph file", "LEMON", "philadelphia-files", "graph file"),
        Shown("Philadelphia in memory, all paths", "LEMON", "philadelphia", "traced"),
        Shown("Philadelphia in memory, costs only", "LEMON", "philadelphia", "all sinks"),
        Shown("Grid, from a graph file", "LEMON", "grid", "same process"),
        Shown("Grid, from a graph file", _ONE_TREE, "grid", "whole process"),
        Shown("Grid in memory, costs only", _ONE_TREE, "grid", "all sinks"),
        Shown("Grid, the process's peak memory", "a grid a tenth the size", "growth", "same, peak"),
    ],
    "stepping": [
        Shown("Scale 20, from its largest hub", _ONE_TREE, "kronecker", "largest hub"),
        Shown("The same", "one search of GAP", "kronecker", "GAP"),
        Shown("The same", "one search of Graph500's reference", "kronecker", "reference"),
        Shown("Scale 20, from a vertex of degree 2", _ONE_TREE, "kronecker", "degree 2"),
        Shown("Peak memory of those runs", "", "kronecker", "peak memory"),
        *(
            Shown(f"{name}, 2 {cores}", "one core", row, f"whole process.*2 {cores}")
            for name, row in (("Scale 20", "kronecker-cores"), ("The grid", "stepping-grid"))
            for cores in ("ranks", "threads")
        ),
        Shown("Scale 20, the largest of 16 ranks", "", "kronecker-cores", "largest of"),
        Shown("Scale 23", "scale 20", "kronecker-growth", "whole process"),
        Shown("Its peak memory", "scale 20", "kronecker-growth", "peak memory"),
        Shown("The grid, one core", "`sparse`", "stepping-grid", "against `sparse`"),
        Shown("`convert` of 8 million rows of text", "`numpy.loadtxt`", "convert", ""),
    ],
    "k-paths": [
        Shown(
            "From vertex 6000, which has three paths to no sink", "LEMON", "k-paths", "6000.*LEM"
        ),
        Shown("From vertex 11001, which has three to most", "LEMON", "k-paths", "11001.*LEM"),
    ],
    "router": [
        Shown("germany50", "NetworkX's `bidirectional_dijkstra`", "router", "germany50"),
        Shown("Philadelphia", "LEMON", "router-philadelphia", "LEMON"),
        Shown("The grid", "LEMON", "router-grid", "LEMON"),
    ],
    "losses": [
        Shown("All sinks of 16 vertices", "LEMON", "tiny", "LEMON"),
        Shown("16 vertices", "importing mpi4py, NumPy and h5py", "start-up", "importing"),
        Shown("One sink, at the centre of the grid", "LEMON", "one-sink", "grid"),
        Shown("One sink of the complete graph, `summa`", "LEMON", "one-sink", "auto.*complete"),
        Shown("The same, `frontier`", "LEMON", "one-sink", "frontier"),
    ],
    "threads": [
        Shown("`summa`, 5,120 vertices, 32 bits, 2 threads", "1 thread", "threads", "whole"),
        Shown("All pairs of `backbone/world`, 2 threads", "1 thread", "threads-all-pairs", "whole"),
    ],
    "kernel": [
        *(
            Shown(f"Product, {bits} bits, {name}", "the limit", "product", f"int{bits}, {variant}")
            for variant, name in (("avx512", "AVX-512"), ("avx2", "AVX2"))
            for bits in (16, 32, 64)
        ),
        Shown("`summa`'s APSP, 16 bits", "the limit", "apsp", "uint16 limit"),
        Shown("`summa`'s APSP, 32 bits", "the limit", "apsp", "int32 limit"),
    ],
}


def filled(page: str, rows: dict[str, Saved]) -> str:
    return _PLACE.sub(lambda place: place[1] + _table(_TABLES[place[2]], rows) + place[3], page)


def _table(shown: list[Shown], rows: dict[str, Saved]) -> str:
    has_peer = any(each.against for each in shown)
    text = ["| work | mpidsp | against | its figure | ratio |", "|---|--:|---|--:|--:|"]
    if not has_peer:
        text = ["| work | mpidsp | share |", "|---|--:|--:|"]
    machines: dict[str, dict[str, None]] = {}
    for each in shown:
        line = each.line(rows[each.row])
        ours, theirs = table.spread(line.ours), "≈ " * (_ESTIMATED in line.note)
        theirs += table.spread(line.theirs)
        peer = [each.against, theirs] if has_peer else []
        text.append(table.cells(each.work, ours, *peer, table.figure(line)))
        machines.setdefault(rows[each.row].hardware, {})[each.row] = None
    sources = (f"`--only {','.join(names)}` on {machine}." for machine, names in machines.items())
    return "\n".join([*text, "", *(f"Measured by the benchmark's {each}" for each in sources), ""])
