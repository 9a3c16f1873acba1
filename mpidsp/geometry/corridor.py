"""Risk groups of the links whose drawn routes come close to each other.

On the earth, points are on a sphere in space, so that no latitude or meridian is special.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array, offsets_of, spans
from ..errors import InputError, option
from ..graph import Edges, Graph
from ..graph.details import distinct_rows
from ..graph.links import matrix_edge
from .earth import EARTH_RADIUS_KM, are_degrees, in_space

STRETCH = 5
"""Times the corridor's width: how far from a site the links that end there may stay close."""

_RADIUS = 1000 * EARTH_RADIUS_KM
_LONGEST = 20_000.0  # metres in a piece, so that the earth is flat around two of them
_SAG = _LONGEST**2 / (8 * _RADIUS)  # how far the ground lies above such a piece's chord
_PROJECTED = 10_000  # coordinates of sites that are all smaller are those of a drawing
_MOST = 1_000_000  # entries of a matrix, and pairs of close links
_BATCH = 2048


class _Pieces(NamedTuple):
    """Straight parts of the routes."""

    link: Array
    points: Array
    """The start and the end of each, in space."""
    along: Array
    """Metres from its middle to its link's tail, and to its head."""


def corridor_groups(graph: Graph, metres: float, warnings: list[str]) -> list[tuple[str, int]]:
    """(group's name, edge) pairs. Any two links of a group are close."""
    if not 0 <= metres < np.inf:
        raise InputError(f"{option('corridor')} must be a distance in metres, not {metres}")
    edges, ends = _links(graph)
    if len(edges) < 2:
        return []
    routes, on_earth = _routes(graph, edges, ends, warnings)
    width = max(metres, 0.001)  # lines that touch must not be parted by rounding
    pieces = _pieces(routes, on_earth, STRETCH * width)

    def called(link: int) -> str:
        return graph.link_table.id(edges[link]) or "-".join(
            map(graph.vertices.display, ends[link].tolist())
        )

    members = []
    for number, links in enumerate(_cliques(_close(pieces, ends, width, on_earth)), 1):
        more = f" + {len(links) - 3} more" if len(links) > 3 else ""
        name = f"corridor {number} ({' + '.join(map(called, links[:3]))}{more})"
        members += [(name, int(edges[link])) for link in links]
    return members


def _links(graph: Graph) -> tuple[Array, Array]:
    """An edge of each link, and its two ends."""
    links = graph.links
    if isinstance(links, Edges):
        least = links.cost if links.reverse is None else np.minimum(links.cost, links.reverse)
        rows = np.flatnonzero((links.tail != links.head) & (least != np.inf))
        rows = rows[np.unique(graph.link_table.link(links.ids()[rows]), return_index=True)[1]]
        return links.ids()[rows], np.column_stack([links.tail, links.head])[rows]
    found = []
    for block in spans(0, links.n, max(1, _MOST // links.n)):
        entries = np.argwhere(links.is_edge(links.read(block, slice(0, links.n))))
        entries[:, 0] += block.start
        found.append(entries[entries[:, 0] != entries[:, 1]])
        if sum(map(len, found)) > _MOST:
            raise InputError(f"{option('corridor')} takes a matrix of up to {_MOST:,} edges")
    ends = np.concatenate(found)
    ends = ends if graph.directed else distinct_rows(np.sort(ends))
    return matrix_edge(ends[:, 0], ends[:, 1], links.n), ends


def _routes(
    graph: Graph, edges: Array, ends: Array, warnings: list[str]
) -> tuple[list[Array], bool]:
    """Each link's points from tail to head, and whether they are longitude and latitude."""
    vertices, lines, asked = graph.vertices, graph.details.lines, option("corridor")
    routes = [lines.line(edge) if lines else np.empty((0, 2)) for edge in edges.tolist()]
    plain = [link for link, route in enumerate(routes) if len(route) < 2]
    is_drawn = len(plain) < len(routes)
    places = np.full((graph.n, 2), np.nan)
    if vertices.x is not None and vertices.y is not None:
        places[:] = np.column_stack([vertices.x, vertices.y])
    points = np.concatenate(routes) if is_drawn else places[~np.isnan(places).any(axis=1)]
    on_earth = are_degrees(points)
    is_map = vertices.on_earth and (on_earth or is_drawn or np.abs(points).max() >= _PROJECTED)
    if len(points) and not is_map and not (is_drawn and (vertices.x is None or not on_earth)):
        raise InputError(
            f"{asked} needs longitudes and latitudes, or projected coordinates in metres, but "
            f"these are the coordinates of a drawing; give real ones with {option('nodes', 'FILE')}"
        )
    if on_earth != are_degrees(places[~np.isnan(places).any(axis=1)]):
        places[:] = np.nan  # they are in another system than the routes
    for link in np.flatnonzero(np.isnan(places[ends]).any(axis=(1, 2))).tolist():
        if len(routes[link]) > 1:
            places[ends[link]] = routes[link][[0, -1]]
    for link in plain:
        routes[link] = places[ends[link]]
        if np.isnan(routes[link]).any():
            raise InputError(
                f"{asked} needs each link's route or the coordinates of its sites, but "
                f"{' > '.join(map(vertices.display, ends[link].tolist()))} has neither; give "
                f"coordinates with {option('nodes', 'FILE')}"
            )
    if plain:
        warnings.append(
            f"{len(plain):,} of the {len(routes):,} links have no drawn route, so {asked} takes "
            "them as straight lines between their sites"
        )
    if not on_earth:
        warnings.append(f"the coordinates are not degrees, so {asked} takes them as metres")
    return routes, on_earth


def _pieces(routes: list[Array], on_earth: bool, stretch: float) -> _Pieces:
    """Cut at every bend, at each route's middle, where its stretches end, and to be short."""
    offsets = offsets_of(np.array([len(route) for route in routes]))
    flat = np.concatenate(routes)
    points = in_space(flat) if on_earth else np.column_stack([flat, np.zeros(len(flat))])
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    if on_earth:
        steps = 2 * _RADIUS * np.arcsin((steps / (2 * _RADIUS)).clip(max=1))
    steps = steps.clip(min=1e-4)
    steps[offsets[1:-1] - 1] = 1
    at = np.append(0, np.cumsum(steps))  # all routes lie on one axis, a metre apart
    first, last = at[offsets[:-1]], at[offsets[1:] - 1]
    cuts = [at, np.minimum(first + stretch, last), np.maximum(last - stretch, first)]
    cuts.append((first + last) / 2)
    if on_earth:
        cuts.append(np.arange(0, at[-1], _LONGEST))
    cut = np.unique(np.concatenate(cuts))
    step = (np.searchsorted(at, cut, "right") - 1).clip(max=len(steps) - 1)
    shares = np.array([at[step + 1] - cut, cut - at[step]]) / steps[step]
    if on_earth:  # along the great circle
        angle = steps[step] / _RADIUS
        shares = np.sin(shares * angle) / np.sin(angle)
    places = shares[0, :, None] * points[step] + shares[1, :, None] * points[step + 1]
    link = np.searchsorted(first, cut[:-1], "right") - 1
    keep = cut[1:] <= last[link]
    link, middle = link[keep], ((cut[:-1] + cut[1:]) / 2)[keep]
    along = np.column_stack([middle - first[link], last[link] - middle])
    return _Pieces(link, np.stack([places[:-1][keep], places[1:][keep]], axis=1), along)


def _close(pieces: _Pieces, ends: Array, width: float, on_earth: bool) -> Array:
    """The pairs of links that come within `width`, other than beside a site of both."""
    try:
        import shapely
    except ImportError:
        raise InputError(
            f"{option('corridor')} needs shapely; install it with pip install 'mpidsp[gis]'"
        ) from None
    link, points, along = pieces
    # A shadow on a plane makes no distance longer, so the tree misses no pair.
    flat = points @ np.linalg.eigh(np.cov(points[:, 0].T))[1][:, 1:]
    margin = width / 2 + on_earth * _SAG
    boxes = shapely.box(*(flat.min(axis=1) - margin).T, *(flat.max(axis=1) + margin).T)
    tree, sites = shapely.STRtree(boxes), np.sort(ends)
    is_beside, is_nearer = along < STRETCH * width, along <= along[:, ::-1]
    found = []
    for batch in spans(0, len(link), _BATCH):
        a, b = tree.query(boxes[batch])
        a += batch.start
        a, b = np.array([a, b])[:, link[a] < link[b]]
        # Of parallel links the middles always count, however short they are.
        differ = (sites[link[a]] != sites[link[b]]).any(axis=1, keepdims=True)
        near_a, near_b = (is_beside[each] & (differ | is_nearer[each]) for each in (a, b))
        same_site = ends[link[a], :, None] == ends[link[b], None, :]
        counts = ~(same_site & near_a[:, :, None] & near_b[:, None, :]).any(axis=(1, 2))
        both = np.stack([a[counts], b[counts]])
        one, other = _on_ground(points[both]) if on_earth else points[both][..., :2]
        gaps = shapely.distance(shapely.linestrings(one), shapely.linestrings(other))
        if on_earth:  # the shadows of the earth's two sides overlap
            gaps[(points[both[0], 0] * points[both[1], 0]).sum(axis=1) <= 0] = np.inf
        found.append(distinct_rows(link[both.T[gaps <= width]]))
        if sum(map(len, found)) > _MOST:
            raise InputError(
                f"more than {_MOST:,} pairs of links cross or come within {option('corridor')}; "
                "choose a smaller distance, or fewer links"
            )
    return distinct_rows(np.concatenate(found))


def _on_ground(pairs: Array) -> Array:
    """Two lists of pieces, each pair seen from the earth's centre on a plane that touches there."""
    up = pairs[0, :, 0] / _RADIUS
    east = np.cross(up, np.eye(3)[np.abs(up).argmin(axis=1)])
    east /= np.linalg.norm(east, axis=1, keepdims=True)
    local = pairs @ np.stack([east, np.cross(up, east), up], axis=2)
    return _RADIUS * local[..., :2] / local[..., 2:].clip(min=1)


def _cliques(pairs: Array) -> Iterator[list[int]]:
    """Sets in which every two are a pair, and which hold all pairs: one for a duct of many."""
    near: dict[int, set[int]] = {}
    for a, b in pairs.tolist():
        near.setdefault(a, set()).add(b)
        near.setdefault(b, set()).add(a)
    left = {link: set(others) for link, others in near.items()}
    for a, b in pairs.tolist():
        if b in left[a]:
            clique, others = {a, b}, near[a] & near[b]
            while others:
                clique.add(link := min(others))
                others &= near[link]
            for link in clique:
                left[link] -= clique
            yield sorted(clique)
