"""What the columns of sites say: labels, places, transit, risk groups, and which sites to keep."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...graph import Vertices
from ...graph.details import distinct_rows
from ...graph.vertices import renumbering
from ..parsing import headings, roles
from ..parsing.numerals import shown
from ..parsing.options import ReadOptions
from . import direction, doubts, names, risk_groups, where
from .found import Found
from .rows import BLANKS, Attributes, Rows, title_in

_LABELS = (*headings.LABEL, "sitename", "nodename")
_FLAGS = dict.fromkeys(direction.NO.split(), False) | dict.fromkeys(
    (*direction.YES.split(), *BLANKS), True
)


def describe(found: Found, attributes: Attributes, options: ReadOptions) -> str | None:
    """Add a table that has a row for each vertex. Gives the title of x, if it has coordinates.

    A graph may have two such tables, so each takes the options that name its own columns.
    """
    rows = rows_of(attributes, options, found.notes, found.warnings)
    vertices = found.vertices
    if title := rows.find("site-name", _LABELS):
        label = list(map(names.tidy, rows.listed_words(rows.use(title, "site-name"))))
        if any(label) and label != vertices.name:
            vertices = replace(vertices, label=label)
    axes, points = coordinates(rows)
    if points is not None and not np.isnan(points).all():
        vertices = replace(vertices, x=points[0], y=points[1])
    if title := rows.find("site-transit", ["transit"]):
        transit = _transit(rows, rows.use(title, "site-transit"), vertices)
        earlier = True if vertices.transit is None else vertices.transit
        vertices = replace(vertices, transit=transit & earlier)
    found.vertices = vertices
    where.apply(rows, rows.options.site_where)
    if rows.kept is not None:
        is_kept = np.isin(np.arange(vertices.count), rows.kept)
        found.kept_sites = is_kept if found.kept_sites is None else is_kept & found.kept_sites
    found.site_groups += risk_groups.of_sites(rows)
    found.warnings += doubts.unused_status(rows)
    found.account += rows.account()
    return axes[0] if axes else None


def rows_of(
    attributes: Attributes, options: ReadOptions, notes: list[str], warnings: list[str]
) -> Rows:
    own = tuple(
        f"{role}={name}"
        for role, name in roles.columns(options.column)
        if not name or (role != "site-id" and title_in(attributes, name))
    )
    conditions = tuple(
        text
        for text in options.site_where
        if headings.find(where.condition(text, "site_where").title, attributes.words)
    )
    return Rows(attributes, replace(options, column=own, site_where=conditions), notes, warnings)


def coordinates(rows: Rows) -> tuple[list[str], Array | None]:
    """The titles of x and y; and a row for each of the two, with NaN where they are unknown."""
    x, y = rows.find("site-x", headings.X), rows.find("site-y", headings.Y)
    if x is None or y is None:
        if rows.named("site-x") or rows.named("site-y"):
            other = option("column", "site-y=NAME" if x else "site-x=NAME")
            raise InputError(f"the sites have only one coordinate; name the other with {other}")
        return [], None
    titles = [rows.use(x, "site-x"), rows.use(y, "site-y")]
    points = np.array([_numbers(rows, rows.listed_words(title)) for title in titles])
    return titles, np.where(np.isfinite(points).all(axis=0), points, np.nan)


def chosen(found: Found, options: ReadOptions) -> Array | None:
    """Take out the sites that a filter or an alias does away with. Gives each one's new index."""
    vertices = found.vertices
    aliases = {old: new for old, new in options.aliases("site").items() if old not in found.respelt}
    if not aliases and found.kept_sites is None:
        return None
    becomes = np.arange(vertices.count)
    for old, new in aliases.items():
        role = f"site for {option('alias')}"
        other = becomes[vertices.index(new, role)] if new else -1
        if (one := becomes[vertices.index(old, role)]) >= 0:
            becomes[becomes == one] = other
    if found.kept_sites is not None:  # an alias stays or goes with the site that it stands for
        becomes[~found.kept_sites[becomes]] = -1
    if not (becomes >= 0).any():
        raise InputError(f"{option('site_where')} and {option('alias')} leave no site")
    found.vertices, new_index = vertices.take(becomes), renumbering(becomes)
    _renumber(found, new_index)
    return new_index


def _renumber(found: Found, index: Array) -> None:
    if found.source is not None:
        found.source = None if index[found.source] < 0 else int(index[found.source])
    if found.sinks is not None:
        found.sinks = index[found.sinks][index[found.sinks] >= 0]
    members = (each._replace(number=int(index[each.number])) for each in found.site_groups)
    found.site_groups = [each for each in members if each.number >= 0]
    if groups := found.details.groups:
        group, site = groups.vertices[:, 0], index[groups.vertices[:, 1]]
        kept = distinct_rows(np.column_stack([group, site])[site >= 0])
        found.details = replace(found.details, groups=groups._replace(vertices=kept))
    if found.demands is not None:
        rows = np.flatnonzero((index[found.demands] >= 0).all(axis=1)).tolist()
        if lost := len(found.demands) - len(rows):
            found.notes.append(f"{lost:,} of the file's demands are left out with their sites")
        found.demands = index[found.demands[rows]]
        found.demand_details = found.demand_details.take(rows)


def _numbers(rows: Rows, words: Sequence[str]) -> Array:
    """Free-form attributes serve mostly for plots, so there a word is an unknown coordinate."""
    if parse := rows.attributes.parse:
        return parse([word or "nan" for word in words], "a coordinate", rows.listed_place)

    def number(word: str) -> float:
        try:
            return float(word)
        except ValueError:
            return np.nan

    return np.array(list(map(number, words)))


def _transit(rows: Rows, title: str, vertices: Vertices) -> Array:
    codes, cells = rows.coded(title)
    aliases = {old.casefold(): new for old, new in rows.options.aliases("transit").items()}
    words = [names.canonical(aliases.get(cell.casefold(), cell)).casefold() for cell in cells]
    if unknown := [cell for cell, word in zip(cells, words, strict=True) if word not in _FLAGS]:
        rows.warnings.append(
            f"{title!r} is {shown(unknown[0])}, which is neither yes nor no, so paths may pass "
            f"those sites; if they may not, use {option('alias', f'transit:{unknown[0][:60]}=no')}"
        )
    transit = np.array([_FLAGS.get(word, True) for word in words], bool)[codes]
    if not transit.all():
        barred = headings.listing(map(vertices.id, np.flatnonzero(~transit)[:7].tolist()), 6)
        rows.notes.append(f"{(~transit).sum():,} vertices are marked as not for transit: {barred}")
    if not unknown and not aliases:
        rows.warnings += _upside_down(title, [cells[code] for code in codes.tolist()], transit)
    return transit


def _upside_down(title: str, cells: list[str], transit: Array) -> Iterator[str]:
    """A column such as "No transit" marks the sites that paths may not pass."""
    allowing = (cell for cell, may in zip(cells, transit.tolist(), strict=True) if may)
    mark = next((cell for cell in allowing if cell.casefold() not in BLANKS), None)
    if mark is None:
        return
    barring = option("alias", f"transit:{mark}=no")
    if transit.all() and "" in cells:
        yield (
            f"{title!r} bars no site, since {shown(mark)} and an empty cell both mean yes; "
            f"use {barring} if paths may not pass the marked sites, or "
            f"{option('alias', 'transit:=no')} if they may pass only those"
        )
    elif 2 * transit.sum() < len(transit) and headings.key(title) != "transit":
        no = cells[int(transit.argmin())]
        yield (
            f"{title!r} bars most sites from transit; if {shown(mark)} marks those that paths may "
            f"not pass, use {barring} and {option('alias', f'transit:{no}=yes')}, and if it is "
            f"right, {option('alias', f'transit:{no}=no')}"
        )
