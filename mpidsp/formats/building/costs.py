"""Which cost a graph gets: the one asked for, a cost-like column, great-circle km, or hops."""

import re
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...geometry.earth import great_circle_km, why_not_geographic
from ...graph import CostMatrix, Vertices
from ...storage.checksums import of_array
from ..parsing import units
from ..parsing.headings import find, key, listing, words
from .found import Columns
from .rows import BLANKS, LinkRows

_COST_WORDS = (  # best first
    *("given", "cost", "costs", "weight", "weights", "length", "distance", "dist", "len", "km"),
    *("miles", "metric", "impedance", "latency", "delay", "time", "fftt", "duration", "minutes"),
    *("price", "value", "w", "kosten", "coût", "cout", "coste", "costo", "custo", "gewicht"),
    *("länge", "laenge", "entfernung", "distanz", "longueur", "distancia", "distância", "lengte"),
    *("lunghezza", "distanza", "comprimento", "afstand", "długość", "длина", "расстояние"),
    *("距離", "距离", "长度", "leng", "mileage", "kilometers", "kilometres", "kilometer", "meters"),
    *("metres", "rtt", "latenz", "dauer", "preis", "prix", "longitud", "extensão", "odległość"),
    *("längd", "lengde", "længde", "avstånd", "délka", "precio", "prezzo", "koszt", "стоимость"),
)
_ONLY_ALONE = ("given", "value", "w", "time")  # "start_time" is no cost
_ACCOUNTS = r"cent(re|er)|ctr|codes?|gl|account|acct|kostenstelle|element|category|class"
_NOT_COSTS = rf"{_ACCOUNTS}|id|units?|uom|currency|type|name|label|speed|per|h|limit|max|stamp"
_PER_LENGTH = r"(?i)(db|cost|price|[mµu]s|[$€£]|eur|usd|chf)\W*/\s*(k?m|mi|mile|ft)\b"
_OTHER_NUMBERS = (
    rf"{_ACCOUNTS}|\w*ids?|nr|no|num|number|key|index|unnamed|ref|type|name|label|note|comment|"
    r"status|state|cap\w*|kapazität|bandw\w*|bw|\w*speed|rate|[kmgt]b(ps|it|s)?|lanes|count|"
    r"fib(re|er)s|cores|strands|channels|wavelengths|ports?|vlan|mtu|asn?|voltage|kv|year|date|"
    r"(time)?stamp|lat\w*|lon|lng|longitude|x|y|[xy]\d|width|height|depth|diameter|elevation|grade|"
    r"bearing|layer|level|colou?r|zip|srlgs?|srlgnum|srg|risk|duct|conduit|trench|group|"
    r"dir|direction|oneway|way|flow|volume|load|traffic|utili[sz]ation|priority|version"
)
_SAMPLE = 200  # cells that show what a column holds


class Choice(NamedTuple):
    """A cost's name, and its column unless it is hops or geo."""

    name: str
    values: Array | None


def advice() -> str:
    """What to do about a cost that is no number."""
    return (
        f"; leave such rows out with {option('skip_bad_rows', True)}, or choose "
        f"another cost with {option('cost')} (hops makes every edge cost 1)"
    )


def cost_like(names: Iterable[str]) -> list[str]:
    """The names that sound like a cost, best first: "length", then "Length (km)"."""

    def rank(name: str) -> tuple[int, bool] | None:
        spaced = re.sub(r"(?i)(travel|flow)[ _]?time", " duration ", name)
        parts = words(re.sub(r"(?i)(länge|laenge|kosten)\b", r" \1", spaced))
        is_time = re.match(r"((ab|ft|fwd|forward) )?time\b", " ".join(parts))
        is_other = _has(_NOT_COSTS, name) or re.search(_PER_LENGTH, name)
        for position, word in enumerate(_COST_WORDS):
            if key(name) == word:
                return position, False
            may_be_part = word not in _ONLY_ALONE or (word == "time" and is_time)
            if word in parts and may_be_part and not is_other:
                return position, True
        is_compound = re.search(r"(?<!wave)(length|distance|cost)$", key(name)) and not is_other
        return (len(_COST_WORDS), True) if is_compound else None

    ranks = {name: found for name in names if (found := rank(name)) is not None}
    return sorted(ranks, key=ranks.__getitem__)


def is_known(title: str) -> bool:
    """Whether a word is a usual heading for numbers, be they costs or not."""
    return bool(cost_like([title]) or units.in_title(title)) or _has(_OTHER_NUMBERS, title)


def choose(wanted: str, columns: Columns, vertices: Vertices) -> Choice:
    """The cost of that name, among columns that hold plain numbers."""
    name = named(wanted, columns, vertices)
    return Choice(name, columns[name]() if name in columns else None)


def named(wanted: str, titles: Iterable[str], vertices: Vertices) -> str:
    """The title that the user means, or hops or geo."""
    titles = list(titles)
    if wanted not in titles and key(wanted) in ("hops", "geo"):
        if key(wanted) == "geo" and (obstacle := why_not_geographic(vertices)):
            raise InputError(
                f"{option('cost', 'geo')} needs longitudes and latitudes, but {obstacle}"
            )
        return key(wanted)
    name = find(wanted, titles)
    if name is None:
        choices = listing([*titles[:30], "hops", "geo"], 32)
        raise InputError(f"there is no cost called {wanted!r}; {option('cost')} can be {choices}")
    return name


def default(rows: LinkRows, reverses: Iterable[str]) -> str:
    """The first cost-like column that is neither empty nor 0 throughout; else geo, or hops."""
    found, notes = rows.found, rows.notes
    candidates = cost_like(rows.columns) if found.cost_names is None else found.cost_names
    candidates = [
        title for title in candidates if title not in reverses and not _is_taken(rows, title)
    ]
    for position, title in enumerate(candidates):
        values, _, faults = rows.quantities(title)
        if faults is not None and (faults == "is missing").all():
            found.warnings.append(f"{title!r} is empty, so it is not the cost")
        elif title != "given" and faults is None and len(values) and not values.any():
            notes.append(f"{title!r} is 0 on every edge, so it is not the cost")
        else:
            if others := candidates[position + 1 :]:
                notes.append(
                    f"the cost is {title!r}; {option('cost')} can choose {listing(others)} instead"
                )
            return title
    obstacle = why_not_geographic(found.vertices)
    fallback = "geo" if obstacle is None and found.on_earth else "hops"
    if not found.cost_names and (measured := _measured(rows, fallback)):
        notes.append(f"the cost is {measured!r}, going by its unit")
        return measured
    if fallback == "geo":
        notes.append("no cost is given, so costs are great-circle km from the coordinates")
    else:
        why = f" ({obstacle or 'the coordinates are those of a drawing'})"
        notes.append(
            "no cost is given, so every edge costs 1" + why * (found.vertices.x is not None)
        )
    return fallback


def _measured(rows: LinkRows, fallback: str) -> str | None:
    """The one column of lengths, times or money. Other numbers that may be costs are a doubt."""
    numeric, measured = [], []
    for title in rows.titles:
        if title not in rows.columns or _has(_OTHER_NUMBERS, title) or _is_taken(rows, title):
            continue
        filled = (word for word in rows.listed_words(title) if word.casefold() not in BLANKS)
        cells = [units.split(word.strip()) for word in islice(filled, _SAMPLE)]
        numbers = [cell for cell in cells if cell and (not cell[1] or units.named(cell[1]))]
        has_unit = units.in_title(title) or any(unit for _, unit in numbers)
        is_flag = not has_unit and all(re.fullmatch(r"[01](\.0*)?", n) for n, _ in numbers)
        if numbers and 2 * len(numbers) >= len(cells) and not is_flag:
            numeric.append(title)
            if has_unit and not _has(_NOT_COSTS, title):
                measured.append(title)
    if numeric and len(measured) != 1:
        doubt = (
            f"no column is named like a cost, but there are numbers in "
            f"{listing(map(repr, numeric))}; use {option('cost', (measured or numeric)[0])} if "
            f"those are the costs, or else {option('cost', fallback)}"
        )
        if not rows.found.is_free_form:
            raise InputError(doubt)
        rows.warnings.append(f"{doubt}, as is done now")
    return measured[0] if len(measured) == 1 else None


def _is_taken(rows: LinkRows, title: str) -> bool:
    return title in rows.titles and title not in rows.unnamed


def _has(pattern: str, title: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words(title))


def name_with_unit(rows: LinkRows, title: str) -> str:
    """What results call the cost."""
    unit = rows.quantities(title).unit if title in rows.columns else None
    return title if unit in (None, units.in_title(title)) else f"{title} ({unit and unit.name})"


def derived(name: str, vertices: Vertices, tail: Array, head: Array) -> Array:
    """The costs called hops or geo. `tail` and `head` broadcast against each other."""
    if name == "geo":
        return great_circle_km(vertices, tail, head)
    return np.ones(np.broadcast_shapes(tail.shape, head.shape), np.int64)


class DerivedMatrix(CostMatrix):
    """The edges of another matrix, at hops or great-circle km."""

    def __init__(self, stored: CostMatrix, name: str, vertices: Vertices) -> None:
        super().__init__((stored.n, stored.n), np.dtype(np.float64), None)
        self.stored, self.name, self.vertices = stored, name, vertices
        places = [of_array(axis) for axis in (vertices.x, vertices.y) if axis is not None]
        self.chunks, self.stamp = stored.chunks, stored.stamp and f"{stored.stamp} {name} {places}"

    def read(self, rows: slice, columns: slice) -> Array:
        values = self.stored.read(rows, columns)
        tail, head = (np.arange(*span.indices(self.n)) for span in (rows, columns))
        cost = derived(self.name, self.vertices, tail[:, None], head[None, :])
        # A NaN may or may not be an edge, so it stays, to be refused with its place.
        return np.where(
            self.stored.is_edge(values), np.where(values == values, cost, np.nan), np.inf
        )

    def place(self, tail: int, head: int) -> str:
        return self.stored.place(tail, head)
