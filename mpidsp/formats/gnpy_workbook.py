"""GNPy's workbooks, where a row of Links is a span both ways: east from A to Z, west back."""

from collections.abc import Iterator
from dataclasses import replace

from ..errors import InputError, option
from ..graph import Graph
from ..graph.details import JOINED
from .building.records import Demand, Records
from .parsing import headings
from .parsing.book import Book, Sheet
from .parsing.heading_row import HeadedTable, ragged
from .parsing.options import ReadOptions
from .parsing.workbook_sheets import ERROR

_DEFAULT_KM = "80"  # what GNPy takes for an empty distance
_ENDS = ("nodea", "nodez")
_WEST_KM = "Reverse distance (km)"
_SERVICE = ("source", "destination", "routeid", "pathbandwidth")


def is_links(sheet: Sheet, book: Book) -> bool:
    """Node A and Node Z alone are common, so something else of GNPy's must come with them."""
    at = _header(sheet, *_ENDS, "distancekm")
    if at is None:
        return False
    above = [headings.words(word)[:1] for row in sheet.top[:at] for word in row]
    return (
        (["east"] in above and ["west"] in above)
        or _header(sheet, "fibertype", "lineicatt") is not None
        or any(_header(s, "city", "state", "region", "type") is not None for s in book.unused)
    )


def read(links: Sheet, book: Book, options: ReadOptions) -> Graph:
    options.refuse(
        ["head_column", "header", "delimiter", "no_edge", "transpose"], "GNPy's workbook"
    )
    spans = _below(links, *_ENDS)
    nodes = _sheet_of_nodes(book, spans, options)
    records = Records(str, declares_vertices=nodes is not None)
    notes = ["this is GNPy's workbook, so each row is a link both ways"]
    warnings = [*book.warnings, *spans.about_marked("where", options.where)]
    if nodes is not None:
        sites = _below(nodes, "city")
        notes += _add_nodes(records, sites)
        warnings += sites.about_marked("site_where", options.site_where)
    rows, distances = list(_rows(spans)), _titles(spans, "distancekm")
    is_uneven = bool(options.directed) or any(
        row[distances[-1]] not in ("", row[distances[0]]) for _, row in rows
    )
    warnings += _add_links(records, spans, is_uneven, options)
    for sheet in book.unused if nodes else ():
        if sheet.name == "Service" and _header(sheet, "source", "destination") is not None:
            warnings += _add_services(records, sheet)
    roles = {_titles(spans, key)[0]: end for key, end in zip(_ENDS, ("tail", "head"), strict=True)}
    roles |= dict.fromkeys(distances[1:], "reverse-cost")
    roles |= dict.fromkeys(_titles(spans, "cableid")[1:], "id")
    return records.graph(
        replace(options, directed=bool(options.directed)),
        directed=is_uneven,
        notes=notes,
        warnings=warnings,
        header=spans.attributes("links").header,
        roles=roles,
        parse=spans.table.parse,
        account=book.own_account(),
    )


def _sheet_of_nodes(book: Book, spans: HeadedTable, options: ReadOptions) -> Sheet | None:
    if options.site_sheet is not None and options.nodes is None:
        sheets = book.named(options.site_sheet, "site_sheet")
        if _header(sheets[0], "city") is None:
            raise InputError(
                f"GNPy's nodes are under City, but {sheets[0].name!r} has no such column"
            )
    else:
        sheets = [s for s in book.unused if not s.hidden and _header(s, "city") is not None]
        ends = _words(spans, *_ENDS)
        sheets = [
            s for s in sheets if s.is_called("sites") or _words(_below(s, "city"), "city") >= ends
        ]
        sheets.sort(key=lambda sheet: not sheet.is_called("sites"))
    for sheet in sheets:
        sheet.roles.append("sites")
        return sheet
    return None


def _add_nodes(records: Records, sites: HeadedTable) -> list[str]:
    """Returns notes."""
    city, kinds, in_line = _titles(sites, "city")[0], _titles(sites, "type"), []
    records.node_roles[city] = "site-id"
    for where, row in _rows(sites):
        if row[city]:
            records.add_node(row[city], row, where)
            if any(row[kind].lower() in ("ila", "fused") for kind in kinds):
                in_line.append(row[city])
    listed = headings.listing(in_line)
    return [f"amplifier and fused sites are vertices too: {listed}"] if in_line else []


def _add_links(
    records: Records, spans: HeadedTable, is_uneven: bool, options: ReadOptions
) -> list[str]:
    """Returns warnings about the rows."""
    ends = [_titles(spans, key)[0] for key in _ENDS]
    (east, *wests), cables = _titles(spans, "distancekm"), _titles(spans, "cableid")
    defaulted, skipped = [], []
    for where, row in _rows(spans):
        a, z = map(row.pop, ends)
        if not all(end and not ERROR.fullmatch(end) for end in (a, z)):
            if not options.skip_bad_rows:
                skip = option("skip_bad_rows", True)
                raise InputError(f"Node A or Node Z is missing; {skip} leaves such rows out", where)
            skipped.append(where)
            continue
        if not row[east]:
            row[east] = _DEFAULT_KM
            defaulted.append(where)
        back = [row[east], *filter(None, map(row.pop, wests))][-1]
        if is_uneven:
            row[_WEST_KM] = back
        if cables:
            row[cables[0]] = JOINED.join(dict.fromkeys(filter(None, [*map(row.pop, cables)])))
        records.add_edge(a, z, row, where)
    faults = {
        f"the distance is empty, and is {_DEFAULT_KM} km as in GNPy": defaulted,
        "an end is missing, so the row is skipped": skipped,
    }
    return [f"{rows[0]}: {fault} ({len(rows):,} in all)" for fault, rows in faults.items() if rows]


def _add_services(records: Records, sheet: Sheet) -> list[str]:
    """They are the file's demands. A bad one must not keep the network from being read."""
    services, demands = _below(sheet, "source", "destination"), []
    titles = {key: "".join(_titles(services, key)[:1]) for key in _SERVICE}
    for where, row in _rows(services):
        source, sink, name, volume = (row.get(title, "") for title in titles.values())
        if source not in records.index or sink not in records.index:
            return [f"{where}: an end is no city of the nodes, so the services are left out"]
        others = {title: word for title, word in row.items() if title not in titles.values()}
        demands.append(Demand(source, sink, where, name, volume, others))
    records.demands += demands
    sheet.roles.append("demands")
    return []


def _header(sheet: Sheet, *keys: str) -> int | None:
    rows = enumerate(sheet.top)
    return next((r for r, row in rows if set(keys) <= set(map(headings.key, row))), None)


def _below(sheet: Sheet, *keys: str) -> HeadedTable:
    """The rows under the header that has these keys."""
    number, _ = sheet.table.row(_header(sheet, *keys) or 0)
    return ragged(sheet.table.part(number), True, lambda _: True)


def _titles(found: HeadedTable, key: str) -> list[str]:
    """East, and then west if the heading comes twice."""
    return [title for title, c in found.titles().items() if headings.key(found.header[c]) == key]


def _words(found: HeadedTable, *keys: str) -> set[str]:
    columns = found.attributes("").words
    return {word for key in keys for word in columns[_titles(found, key)[0]]()} - {""}


def _rows(found: HeadedTable) -> Iterator[tuple[str, dict[str, str]]]:
    attributes = found.attributes("")
    columns = (words() for words in attributes.words.values())
    for position, cells in enumerate(zip(*columns, strict=True)):
        yield attributes.place(position), dict(zip(attributes.words, cells, strict=True))
