"""A map's points: what the lines call them, and what their attributes say of the sites."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError, option
from ...graph import Vertices
from ..building import node_file, sites
from ..building.assemble import vertices_of
from ..building.attributes import words_of
from ..building.found import Found
from ..building.rows import title_in
from ..features.chart import Feature, Map, site
from ..node_link import name_of
from ..parsing import headings
from ..parsing.attributes import Attributes
from ..parsing.numerals import is_number, shown
from ..parsing.options import ReadOptions
from .ends import Point, name_at

_ID_WORDS = {"id", "code", "ref", "no", "nr", "name", "label"}


class Sites:
    """The points by their names. Those that have neither an id nor a place are left out."""

    def __init__(self, found: Map, keys: list[str], ends: set[str], options: ReadOptions) -> None:
        self._found, self._options, self._roles = found, options, dict(found.roles)
        listed = self._attributes(found.sites)
        points = self._located(found.sites, listed)
        title = _id_title(listed, ends, options)
        names = _names(listed.words[title]) if title else [""] * len(points)
        self.by_name: dict[str, Feature] = {}
        for name, point in zip(names, points, strict=True):
            if name in self.by_name:
                raise InputError(
                    f"{point.where}: a second point has the {title} {shown(name)}; name the "
                    f"attribute with the ids by {option('column', 'site-id=NAME')}"
                )
            if name or point.parts:
                self.by_name[name or name_at(point.parts[0][0])] = point
        self._roles[title or "id"] = "site-id"
        self._add_copies(keys, title or "id")
        if points and (unknown := sorted(ends - self.by_name.keys())):
            advice = f"; {option('column', 'site-id=NAME')} names the points' ids"
            found.warnings.append(
                f"{len(unknown):,} ends of lines name no point, such as {unknown[0]!r}"
                + (advice if len(unknown) == len(ends) else "")
            )

    def places(self) -> dict[str, Point]:
        return {name: tuple(each.parts[0][0]) for name, each in self.by_name.items() if each.parts}

    def describe(self, found: Found, names: list[str], places: dict[str, Point]) -> None:
        """Give `found` its vertices. The `names` begin with the sites. No filter drops others."""
        count, others = len(self.by_name), len(names) - len(self.by_name)
        found.vertices = Vertices(count, names[:count])
        if count:
            column = [c for c in self._options.column if not c.startswith(("site-x=", "site-y="))]
            options = replace(self._options, column=(*column, "site-x=", "site-y="))
            sites.describe(found, self._attributes(list(self.by_name.values())), options)
        label, transit = found.vertices.label or [""] * count, found.vertices.transit
        x, y = np.array([places.get(name, (np.nan, np.nan)) for name in names]).T.copy()
        if transit is not None:
            transit = np.append(transit, np.ones(others, bool))
        found.vertices = vertices_of(names, [*label, *[""] * others], x=x, y=y, transit=transit)
        if found.kept_sites is not None:
            found.kept_sites = np.append(found.kept_sites, np.ones(others, bool))

    def _attributes(self, points: list[Feature]) -> Attributes:
        words = words_of([point.properties for point in points], "sites", self._roles)
        return Attributes(
            table="sites",
            count=len(points),
            words=words,
            place=lambda row: points[row].where,
            roles={title: role for title, role in self._roles.items() if title in words},
            file=self._found.sites_file,
        )

    def _located(self, points: list[Feature], listed: Attributes) -> list[Feature]:
        """Attributes give the places if the user says so, or if there is no geometry."""
        is_asked = self._options.named("site-x") or self._options.named("site-y")
        has_places = any(point.parts for point in points)
        if "site-x" in self._roles.values() or (has_places and not is_asked):
            return points
        axes, places = sites.coordinates(sites.rows_of(listed, self._options, [], []))
        if places is None:
            return points
        self._roles |= zip(axes, ("site-x", "site-y"), strict=True)
        return [
            point._replace(parts=[place[None]] if np.isfinite(place).all() else [])
            for point, place in zip(points, places.T, strict=True)
        ]

    def _add_copies(self, keys: list[str], title: str) -> None:
        """OFDS's GeoJSON has a copy of the node in place of its id."""
        for line in self._found.lines:
            for end in map(line.properties.get, keys):
                if isinstance(end, dict) and (name := name_of(end, line.where)) not in self.by_name:
                    self.by_name[name] = site(line.where, end | {title: name})


def _names(words: Callable[[], Sequence[str]]) -> list[str]:
    return [name_of(word, "") if word.strip() else "" for word in words()]


def _id_title(listed: Attributes, ends: set[str], options: ReadOptions) -> str | None:
    """The attribute that the lines call the points by, or else one that tells them apart."""
    for name in options.named("site-id") or ():
        if title := title_in(listed, name):
            return title
    words: Mapping[str, Callable[[], Sequence[str]]] = listed.words
    usual = [t for key in (*node_file.IDS, "label") if (t := headings.first_of([key], words))]
    others = sorted(words, key=lambda title: _ID_WORDS.isdisjoint(headings.words(title)))

    def merit(title: str) -> tuple[int, int]:
        """How many ends it names, and how many points, if it tells those apart."""
        names = list(filter(None, _names(words[title])))
        is_id = title in usual or not _ID_WORDS.isdisjoint(headings.words(title))
        is_id = is_id or not (title in listed.roles or any(map(is_number, names)))
        is_id = is_id and len(set(names)) == len(names) > listed.count / 2
        return len(ends.intersection(names)), len(names) if is_id else 0

    best = max(dict.fromkeys([*usual, *others]), key=merit, default=None)
    return best if best is not None and any(merit(best)) else None
