"""TNTP road networks and trip tables (Bar-Gera; Transportation Networks for Research)."""

import re
from functools import partial

import numpy as np

from .. import limits
from ..arrays import Array
from ..errors import InputError, option
from ..graph import Graph
from .building import costs, names
from .building.assemble import Found, check_count, edge_graph, vertices_of
from .building.records import Demand
from .parsing import headings
from .parsing.heading_row import sample_of
from .parsing.numerals import is_number, line_at, plain, shown, whole_number
from .parsing.options import ReadOptions
from .parsing.source import Source
from .parsing.text_table import TextTable

_COLUMNS = (
    *("init_node", "term_node", "capacity", "length", "free_flow_time"),
    *("b", "power", "speed", "toll", "link_type"),
)
_ORIGIN = re.compile(r"(?im)^[ \t]*origin[ \t]+(\S+)")


def read(source: Source, options: ReadOptions) -> Graph:
    text = source.text
    if is_trips(text[: 2**16]):
        raise InputError(
            f"this is a table of trips; give it to {option('demands')}, with the _net file as graph"
        )
    table, titles = _links(text)
    ids = np.column_stack([_ids(table, 0, "the tail"), _ids(table, 1, "the head")])
    warnings = []
    if (declared := _metadata(text, "NUMBER OF LINKS")) is not None:
        warnings = check_count(declared, len(ids), "links", "<NUMBER OF LINKS>")
    n = _metadata(text, "NUMBER OF NODES")
    if n is not None and ids.min() >= 1 and ids.max() <= n:
        limits.check_declared(n, len(ids))
        ends, distinct = ids - 1, np.arange(1, n + 1)
    else:
        ends, distinct = names.from_integers(ids)
    transit, notes = None, []
    if (through := _metadata(text, "FIRST THRU NODE") or 0) > max(distinct[0], 1):
        transit = distinct >= through
        notes.append(f"vertices below {through} (<FIRST THRU NODE>) are zones, and never passed")
    vertices = vertices_of(list(map(str, distinct.tolist())), transit=transit)
    columns = {
        title: partial(table.numbers, c, f"the cost ({title})")
        for c, title in enumerate(titles)
        if c > 1 and title
    }
    words = {title: partial(table.words, c) for c, title in enumerate(titles) if title in columns}
    found = Found(vertices, True, words=words, parse=plain, notes=notes, warnings=warnings)
    found.header, found.roles = titles, {titles[0]: "tail", titles[1]: "head"}
    found.cost_names = costs.cost_like(columns)
    return edge_graph(found, ends[:, 0], ends[:, 1], columns, table.place, options)


def is_trips(text: str) -> bool:
    """Whether the text is a trip table."""
    return bool(re.search(r"(?im)^[ \t]*origin[ \t]+\d+[ \t]*(?:$|\d+[ \t]*:)", text))


def trips(text: str) -> list[Demand]:
    """Each flow above 0 between two different zones, placed by its offset."""
    text = re.sub(r"[~<].*", lambda comment: " " * len(comment[0]), text)
    origins = list(_ORIGIN.finditer(text))
    entry = re.compile(r"([^\s:;]+)\s*:\s*([^\s:;]+)|[^\s;]+")
    pairs: list[Demand] = []
    for origin, end in zip(origins, [*(o.start() for o in origins[1:]), len(text)], strict=True):
        found = list(entry.finditer(text, origin.end(), end))

        def place(i: int, found: list[re.Match[str]] = found) -> str:
            return line_at(text, found[i].start())

        for i, match in enumerate(found):
            if match[1] is None:
                raise InputError(
                    f"{place(i)}: expected `destination : flow;`, not {shown(match[0])}"
                )
        flows = plain([match[2] for match in found], "the flow", place)
        pairs += [
            Demand(origin[1], match[1], match.start(), volume=flow)
            for match, flow in zip(found, flows.tolist(), strict=True)
            if flow > 0 and match[1] != origin[1]
        ]
    return pairs


def _metadata(text: str, name: str) -> int | None:
    found = re.search(rf"(?im)^[ \t]*<{name}>[ \t]*([^\s~]+)", text[: 2**16])
    if found is None or found[1] == "-1":
        return None
    return whole_number(found[1], f"{line_at(text, found.start())}: <{name}>")


def _links(text: str) -> tuple[TextTable, list[str]]:
    """The rows, and the columns' names: the file's where it has them, else the standard ones."""
    text = re.sub(r"\n[ \t]+", "\n", text.lstrip(" \t").replace(";", " "))
    spaced = TextTable(text, comment="[~<]")
    rows = sample_of(spaced)
    lines = text[: 2**20].split("\n")
    above = [line[1:] for line in lines[: rows[0][0] - 1] if line.startswith("~")]
    if not is_number(rows[0][1][0] if rows[0][1] else "") and len(rows) > 1:  # a header without ~
        above = lines[rows[0][0] - 1 : rows[0][0]]
        if headings.ends(rows[0][1]) is None and headings.key(rows[0][1][0]) == "node":
            raise InputError(
                f"this is a table of nodes; give it to {option('nodes')}, with the _net file"
            )
        rows = rows[1:]
    # Only tabs can show an empty field, but some files also use them to align the columns.
    tabbed = TextTable(text, "\t", rows[0][0], "[~<]")
    sample = [fields for _, fields in sample_of(tabbed)]
    is_tabbed = all(len(row) > 1 and row[1] and " " not in "".join(row) for row in sample)
    is_aligned = len({len(row) for _, row in rows}) == 1 and len(set(map(len, sample))) > 1
    table = tabbed if is_tabbed and not is_aligned else TextTable(text, None, rows[0][0], "[~<]")
    width = max(len(fields) for _, fields in sample_of(table))
    for line in reversed(above):
        for gap in (r"\t", r"\s\s+", r"\s+"):
            header = [title.strip() for title in re.split(gap, line.strip())]
            if len(header) >= width and headings.ends(header) == (0, 1):
                return table, header
    further = (f"column {number}" for number in range(len(_COLUMNS) + 1, width + 1))
    return table, [*_COLUMNS[: max(width, 2)], *further]


def _ids(table: TextTable, column: int, what: str) -> Array:
    ids = table.numbers(column, what)
    if ids.dtype.kind == "f":
        bad = ~(np.abs(ids) < 2**53) | (ids != np.floor(ids))
        if bad.any():
            i = int(bad.argmax())
            raise InputError(f"{table.place(i)}: {what} is {ids[i]:g}, which is no vertex number")
    return ids.astype(np.int64)
