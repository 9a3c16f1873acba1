"""GNPy's workbooks, where a row of Links is a span both ways: east from A to Z, west back."""

from collections.abc import Iterator
from dataclasses import replace

from ..errors import InputError
from ..graph import Graph
from ..graph.details import JOINED
from .building.records import Demand, Records
from .parsing import cells, headings
from .parsing.options import ReadOptions
from .parsing.workbook_sheets import ERROR, Sheet

_DEFAULT_KM = "80"  # what GNPy takes for an empty distance
_ENDS = ("nodea", "nodez")
_READ = ("distancekm", "cableid")

Row = dict[str, list[str]]
"""The cells under each heading's key: east, then west if the heading comes twice."""


def is_links(sheet: Sheet, nodes: Sheet | None) -> bool:
    """Node A and Node Z alone are common, so something else of GNPy's must come with them."""
    at = _header(sheet, *_ENDS, "distancekm")
    if at is None:
        return False
    above = [headings.words(word)[:1] for row in sheet.top[:at] for word in row]
    return (
        (["east"] in above and ["west"] in above)
        or _header(sheet, "fibertype", "lineicatt") is not None
        or (nodes is not None and _header(nodes, "city", "state", "region", "type") is not None)
    )


def read(links: Sheet, nodes: Sheet | None, others: list[Sheet], options: ReadOptions) -> Graph:
    options.refuse(
        ["head_column", "header", "delimiter", "no_edge", "transpose"], "GNPy's workbook"
    )
    if nodes is not None and _header(nodes, "city") is None:
        nodes = None
    records = Records(str, declares_vertices=nodes is not None)
    notes = ["this is GNPy's workbook, so each row is a link both ways"]
    in_line = []
    for where, row in _rows(nodes, "city") if nodes else ():
        site = {key: words[0] for key, words in row.items()}
        if not site["city"]:
            continue
        records.add_node(site["city"], {k: site.get(k) for k in ("longitude", "latitude")}, where)
        if site.get("type", "").lower() in ("ila", "fused"):
            in_line.append(site["city"])
    if in_line:
        notes.append(f"amplifier and fused sites are vertices too: {headings.listing(in_line)}")
    distances = (row["distancekm"] for _, row in _rows(links, *_ENDS))
    is_uneven = bool(options.directed) or any(km[-1] not in ("", km[0]) for km in distances)
    warnings = _add_links(records, links, is_uneven, options)
    for sheet in others if nodes else ():
        if sheet.name == "Service":
            warnings += _add_services(records, sheet)
    options = replace(options, directed=bool(options.directed))
    return records.graph(options, directed=is_uneven, notes=notes, warnings=warnings)


def _add_links(records: Records, sheet: Sheet, is_uneven: bool, options: ReadOptions) -> list[str]:
    """Returns warnings about the rows."""
    titles = {headings.key(title): title for title in sheet.top[_header(sheet, *_ENDS) or 0]}
    defaulted, skipped = [], []
    for where, row in _rows(sheet, *_ENDS):
        a, z = (row.pop(end)[0] for end in _ENDS)
        if not all(end and not ERROR.fullmatch(end) for end in (a, z)):
            if not options.skip_bad_rows:
                raise InputError(f"{where}: Node A or Node Z is missing")
            skipped.append(where)
            continue
        if not row["distancekm"][0]:
            row["distancekm"][0] = _DEFAULT_KM
            defaulted.append(where)
        attributes = {titles[key]: words[0] for key, words in row.items() if key not in _READ}
        east, west = row["distancekm"][0], row["distancekm"][-1]
        ids = dict.fromkeys(filter(None, row.get("cableid", ())))
        attributes |= {"Distance (km)": east, "id": JOINED.join(ids)}
        if is_uneven:
            attributes["Reverse distance (km)"] = west or east
        records.add_edge(a, z, attributes, where)
    faults = {
        f"the distance is empty, and is {_DEFAULT_KM} km as in GNPy": defaulted,
        "an end is missing, so the row is skipped": skipped,
    }
    return [f"{rows[0]}: {fault} ({len(rows):,} in all)" for fault, rows in faults.items() if rows]


def _add_services(records: Records, sheet: Sheet) -> list[str]:
    """They are the file's demands. A bad one must not keep the network from being read."""
    demands = []
    for where, row in _rows(sheet, "source", "destination"):
        source, sink, name, volume = (
            row.get(key, [""])[0] for key in ("source", "destination", "routeid", "pathbandwidth")
        )
        if source not in records.index or sink not in records.index:
            return [f"{where}: an end is no city of the nodes, so the services are left out"]
        demands.append(Demand(source, sink, where, name, volume))
    records.demands += demands
    return []


def _header(sheet: Sheet, *keys: str) -> int | None:
    rows = enumerate(sheet.top)
    return next((r for r, row in rows if set(keys) <= set(map(headings.key, row))), None)


def _rows(sheet: Sheet, *keys: str) -> Iterator[tuple[str, Row]]:
    """The rows below the header that has these keys, each after its place."""
    at = _header(sheet, *keys)
    if at is None:
        return
    header = list(map(headings.key, sheet.top[at]))
    for number, values in enumerate(sheet.rows[at + 1 :], at + 2):
        row: Row = {}
        for key, value in zip(header, values, strict=True):
            if key:
                row.setdefault(key, []).append(cells.word(value))
        if any(map(any, row.values())):
            yield f"sheet {sheet.name!r}, row {number}", row
