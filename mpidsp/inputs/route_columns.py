"""What the columns of a table of routes mean, by their titles or else by their cells."""

import re
from collections.abc import Callable

from ..errors import InputError, option
from ..formats.parsing import headings
from ..formats.parsing.numerals import shown
from .lists import LONGEST_TITLE, MOST_TITLES, SITE_WORDS, ListColumns
from .steering import named_ends, naming
from .written_routes import END_ROLES, SLOTS, Slot, Way, WrittenService

Count = Callable[[str], int]
"""How many of the graph's sites or links a cell names."""

_FIRST = r"working|work|primary|main|active|current|existing"
_SECOND = r"backup|protection|protect|protecting|secondary|standby|spare|alternate|alternative"
# A circuit, a line or a road may as well be the route itself, and edges have numbers.
_LINK_WORDS = {*headings.LINK_WORDS, "section"} - {"circuit", "line", "road", "edge"}
_KINDS = {
    "links": f"({'|'.join(sorted(_LINK_WORDS))})s?",
    "edges": r"edges?",
    "sites": f"({SITE_WORDS}|roadm)s?|city|cities|v|n",
    "via": r"via",
}
_TITLE = re.compile(
    rf"(?:{_FIRST}|(?P<second>{_SECOND}))?(?:(?P<path>route|path|routing)s?(?P<which>[12ab])??)?"
    rf"(?:{_FIRST}|(?P<later>{_SECOND}))?(?P<hop>hops?)?"
    rf"(?:(?:{'|'.join(f'(?P<{kind}>{words})' for kind, words in _KINDS.items())})"
    r"(?:ids?|names?)?(?:list|sequence)?)?(?P<position>(?(path)(?<!path)(?<!route))\d{1,9})?"
)
_NAME = re.compile(
    r"(service|circuit|demand|lightpath|connection|lsp|tunnel|trail|route|path)?"
    r"(id|name|ref|no|nr|number|label)?"
)
_SEQUENCE = re.compile(r"(hop)?(seq|sequence|order|step|position|pos|index|idx)?(no|nr|number)?")
_ROLE = re.compile(r"(route|path)?(role|type|kind|leg)?")
HOP_NUMBER = re.compile(r"\d+(\.\d*)?")


def is_header(cells: list[str], count: Count) -> bool:
    """Sites may be called n1 and n2, as columns are. Counting is slow, so it comes last."""
    short = [cell for cell in cells[:MOST_TITLES] if len(cell) <= LONGEST_TITLE]
    if not _has_titles(short):
        return False
    titles = [cell for cell in short if not count(cell)]
    is_name = len(titles) == 1 < len(cells) and (titles[0][-1:].isdigit() or len(cells) > 2)
    return _has_titles(titles) and not is_name


def _has_titles(cells: list[str]) -> bool:
    keys = [key for key in map(headings.key, cells) if len(key) > 1 and not key.isdigit()]
    if any(_TITLE.fullmatch(key) or _NAME.fullmatch(key) for key in keys):
        return True
    return len(keys) > 1 and headings.ends(keys) is not None


class RouteColumns:
    """Which columns hold the routes, their names and ends, and the order and role of hops."""

    def __init__(self, columns: ListColumns, count: Count) -> None:
        self._columns, self._count, self.rows = columns, count, columns.rows
        self._role_words = {k.casefold(): v for k, v in self.rows.options.aliases("role").items()}
        named = {
            slot: titles
            for role, slot in SLOTS.items()
            if (titles := self.rows.named(role)) is not None
        }
        if columns.has_header:
            slots = self._by_titles(named) | named
            self._use(slots)
            self._name = self._single("route-id", _NAME, bool)
        else:
            self._name = self._first_as_names()
            slots = named if any(named.values()) else self._by_cells(named)
            self._use(slots)
        free = columns.free() if columns.has_header else []
        self._ends = named_ends(self.rows, END_ROLES, [free[c] for c in headings.ends(free) or ()])
        self.order = self._single("route-order", _SEQUENCE, HOP_NUMBER.fullmatch, use=False)
        self.role = self._single("route-role", _ROLE, self._is_role, use=False)
        self.slots = {slot: self._run_on(slot, titles) for slot, titles in slots.items() if titles}
        self._advice = self._header_advice() or ("" if any(named.values()) else self._doubt(slots))

    def service(self, row: int) -> WrittenService:
        ways: list[dict[str, list[str]]] = [{}, {}]
        for slot, titles in self.slots.items():
            cells = (self._columns.cells(title)[row] for title in titles)
            ways[slot.is_backup][slot.kind] = list(filter(None, cells))
        return WrittenService(
            place=self.rows.listed_place(row),
            rows=[row],
            name=self.cell(self._name, row),
            ways=[Way(**way) for way in ways],
            ends=[self.cell(title, row) for title in self._ends],
            advice=self._advice if row == 0 else "",
        )

    def cell(self, title: str | None, row: int) -> str:
        return "" if title is None else self.rows.listed_words(title)[row]

    def are_hops(self, listed: list[WrittenService]) -> bool:
        """Whether each row has one step of a route, and rows of one name belong together."""
        if self.rows.named("route-order") or self.rows.named("route-role"):
            if self._name is None:
                raise InputError(
                    f"hops need their route's name; use {naming(('route-id', 'NAME'))}"
                )
            return True
        if self._name is None or any(len(titles) > 1 for titles in self.slots.values()):
            return False
        words = (word for each in listed for way in each.ways for part in way for word in part)
        if any(self._count(word) > 1 for word in words):
            return False
        return self.order is not None or (bool(self.slots) and _repeat([e.name for e in listed]))

    def is_backup(self, row: int) -> bool:
        word = self.cell(self.role, row)
        if word and not self._is_role(word):
            raise InputError(
                f"the role {shown(word)} is neither working nor backup; say which, as in "
                + option("alias", f"role:{word[:60]}=backup"),
                self.rows.listed_place(row),
            )
        return bool(re.match(_SECOND, self._role_word(word)))

    def _header_advice(self) -> str:
        """Naming a title shows that the first row is a header."""
        columns = self._columns
        if not columns.may_have_header():
            return ""
        likely = next(filter(columns.names_any, columns.position), None)
        title = columns.cells(likely)[0] if likely and not self.rows.options.column else ""
        how = naming(("route-path", title)) if title else option("header", True)
        return f"if the first row is a header, use {how}"

    def _doubt(self, slots: dict[Slot, list[str]]) -> str:
        columns = self._columns
        for title in (title for titles in slots.values() for title in titles):
            if any(columns.cells(title)) and not columns.names_any(title):
                return f"if {title!r} is no part of a route, use {naming(('route-path', 'NAME'))}"
        return ""

    def _role_word(self, cell: str) -> str:
        return self._role_words.get(cell.casefold(), cell).casefold()

    def _is_role(self, cell: str) -> bool:
        return bool(re.match(f"{_FIRST}|{_SECOND}", self._role_word(cell)))

    def _use(self, slots: dict[Slot, list[str]]) -> None:
        for slot, titles in slots.items():
            for title in titles:
                self.rows.use(title, slot.role)

    def _run_on(self, slot: Slot, titles: list[str]) -> list[str]:
        if not self._columns.has_header and self._has_whole_routes(titles):
            return titles
        return self._columns.run_on(titles, slot.role)

    def _has_whole_routes(self, titles: list[str]) -> bool:
        return any(self._count(cell) > 1 for t in titles for cell in self._columns.cells(t) if cell)

    def _single(
        self, role: str, usual: re.Pattern[str], fits: Callable[[str], object], use: bool = True
    ) -> str | None:
        """The column that the user named, else the first with such a title whose cells all fit."""
        if (named := self.rows.named(role)) is not None:
            return next(iter(named), None)
        for title in self._columns.free():
            is_titled = usual.fullmatch(headings.key(title) or "-")
            if is_titled and all(map(fits, filter(None, self.rows.listed_words(title)))):
                return self.rows.use(title, role) if use else title
        return None

    def _by_titles(self, named: dict[Slot, list[str]]) -> dict[Slot, list[str]]:
        """A column that the user named as a whole route or backup leaves no part of it to guess."""
        keys = {t: headings.key(self._columns.heading(t)) for t in self._columns.free()}
        matches = {t: m for t, key in keys.items() if key and (m := _TITLE.fullmatch(key))}
        if len(matches) == 1:
            matches = {title: m for title, m in matches.items() if not keys[title].isdigit()}
        if {"path", "path1"} & {*keys.values()}:  # then `route` holds names, which may be like A-B
            matches = {title: m for title, m in matches.items() if keys[title] != "route"}
        for title, match in list(matches.items()):
            if self._is_misnomer(title, match, has_others=len(matches) > 1 or any(named.values())):
                del matches[title]
        slots: dict[Slot, list[str]] = {}
        for title, match in sorted(matches.items(), key=lambda item: int(item[1]["position"] or 0)):
            is_backup = bool(match["second"] or match["later"] or match["which"] in ("2", "b"))
            slot = Slot(is_backup, next((kind for kind in _KINDS if match[kind]), "items"))
            if not named.get(Slot(is_backup, "items")) and SLOTS[slot.role] not in named:
                slots.setdefault(slot, []).append(title)
        return slots

    def _is_misnomer(self, title: str, match: re.Match[str], has_others: bool) -> bool:
        """`route` may hold names, `hops` a count, and `protection` a word such as 1+1."""
        cells = list(filter(None, self._columns.cells(title)))
        is_plain = match[0] in ("route", "path", "hop", "hops")
        is_backup = match["second"] or match["later"]
        if not cells or len(self.rows.titles) == 1 or not (is_plain or is_backup):
            return False
        is_count = is_plain and all(map(str.isdecimal, cells))
        if not is_count and self._columns.names_any(title):
            return False
        if is_backup and self.rows.named("route-backup") is None:
            self.rows.warnings.append(
                f"the column {title!r} names no site or link, and is not used "
                f"({naming(('route-backup', ''))} confirms that)"
            )
        return has_others or bool(is_plain and headings.ends(self.rows.titles) and _repeat(cells))

    def _first_as_names(self) -> str | None:
        """Without a header, a first column that has no site or link."""
        if (named := self.rows.named("route-id")) is not None:
            return next(iter(named), None)
        first, *others = self._columns.position
        if not others or self.rows.roles(first) or self._columns.names_any(first):
            return None
        if not self._has_whole_routes(others) and not self.rows.options.column:
            self.rows.warnings.append(
                "the first column has no site or link, so it is taken as the routes' names "
                f"({naming(('route-id', self._columns.called(first)))} confirms that)"
            )
        return self.rows.use(first, "route-id")

    def _by_cells(self, named: dict[Slot, list[str]]) -> dict[Slot, list[str]]:
        """Without a header: one item in each cell, or a whole route in each of one or two."""
        free = self._columns.free()
        route, backup = SLOTS["route-path"], SLOTS["route-backup"]
        if not self._has_whole_routes(free):
            return {route: free}
        if len(free) > 2 and backup not in named:
            how = naming(("route-path", "NUMBER"), ("route-backup", "NUMBER"))
            advice = self._header_advice() or f"name them with {how}"
            raise InputError(f"cannot tell which columns hold the route and its backup; {advice}")
        return {route: free[:1], backup: free[1:]} | named


def _repeat(words: list[str]) -> bool:
    return len(set(words)) < len(words) and any(words)
