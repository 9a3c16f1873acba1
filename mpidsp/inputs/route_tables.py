"""The routes in a table that has a row for each route, or for each hop."""

from collections.abc import Iterator
from itertools import pairwise

from ..errors import InputError
from ..formats.parsing import headings
from .lists import ListColumns, filled_down
from .route_columns import HOP_NUMBER, Count, RouteColumns
from .side_file import SideFile
from .steering import naming
from .written_routes import EXPORTED_AUDIT, Way, WrittenService, no_routes


def services(columns: ListColumns, count: Count, side: SideFile) -> list[WrittenService]:
    layout, rows = RouteColumns(columns, count), columns.rows
    listed = list(map(layout.service, range(len(rows))))
    if layout.are_hops(listed):
        return list(_from_hops(listed, layout, side))
    if not layout.slots:
        raise no_routes(rows, filter(columns.names_any, columns.free()))
    listed = [listed[row] for row in side.filtered(rows)]
    if headings.first_of(["bestcost"], rows.titles):
        side.warnings.append(EXPORTED_AUDIT)
    if headings.first_of(["found"], rows.titles):  # an export, in which a row may have no path
        return [service for service in listed if any(service.ways[0])]
    return listed


def _from_hops(
    hops: list[WrittenService], layout: RouteColumns, side: SideFile
) -> Iterator[WrittenService]:
    for title, role in ((layout.order, "route-order"), (layout.role, "route-role")):
        if title is not None:
            layout.rows.use(title, role)
    names = filled_down([hop.name for hop in hops])
    continues = [False, *(above == own for above, own in pairwise(names))]
    by_name: dict[str, list[tuple[int, bool]]] = {}
    for row in side.filtered(layout.rows, continues):
        by_name.setdefault(names[row], []).append((row, layout.is_backup(row)))
    for name, rows in by_name.items():
        try:
            working, backup = _in_order(name, rows, hops, layout)
            first = (working or backup)[0]
            is_constant = len({tuple(hop.ends) for hop in working if any(hop.ends)}) == 1
            ways = [_joined(each, is_constant) for each in (working, backup)]
        except InputError as error:
            side.bad_row(error.cause, error.place)
        else:
            ends = first.ends if is_constant else ()
            yield first._replace(rows=[row for row, _ in rows], name=name, ways=ways, ends=ends)


def _in_order(
    name: str, rows: list[tuple[int, bool]], hops: list[WrittenService], layout: RouteColumns
) -> list[list[WrittenService]]:
    """The hops of a route, and those of its backup. A row may have one of each."""
    both: list[dict[float, WrittenService]] = [{}, {}]
    for row, is_backup in rows:
        hop, number = hops[row], layout.cell(layout.order, row) if layout.order else str(row)
        if not HOP_NUMBER.fullmatch(number):
            in_order = naming(("route-order", ""))
            raise InputError(f"the hop has no number; {in_order} takes the rows' order", hop.place)
        parts = [(both[is_backup], hop)] if any(hop.ways[0]) or not any(hop.ways[1]) else []
        if any(hop.ways[1]):
            parts.append((both[1], hop._replace(ways=hop.ways[1:])))
        for own, part in parts:
            if (earlier := own.setdefault(float(number), part)) is not part:
                raise InputError(
                    f"{name!r} has a hop {float(number):g} already, at {earlier.place}; if a "
                    f"column says working or backup, use {naming(('route-role', 'NAME'))}",
                    hop.place,
                )
    return [[own[number] for number in sorted(own)] for own in both]


def _joined(hops: list[WrittenService], ends_are_the_routes: bool) -> Way:
    """One way from its hops, whose ends may be their own."""
    parts = [[word for hop in hops for word in hop.ways[0][i]] for i in range(len(Way._fields))]
    way = Way(*parts)._replace(places=[hop.place for hop in hops])
    is_own = not ends_are_the_routes or (len(hops) == 1 and not way.sites)
    if not (hops and is_own and all(hops[0].ends) and hops[0].ends):
        return way
    sites = list(hops[0].ends)
    if len(hops) > 1 and sites[1] not in hops[1].ends and way.links:
        sites.reverse()  # these are the links' ends, in any order
    for hop in hops[1:]:
        if sites[-1] not in hop.ends[: 2 if way.links else 1]:
            raise InputError(
                f"the hop {' > '.join(hop.ends)} does not start at {sites[-1]}, "
                "where the one before ends",
                hop.place,
            )
        sites.append(hop.ends[hop.ends[0] == sites[-1]])
    return way._replace(sites=sites, places=[hops[0].place, *way.places])
