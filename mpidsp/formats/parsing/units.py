"""Numbers with a unit or a currency, such as 800 m and $1,910.00, brought to one unit."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from . import headings
from .numerals import is_number, shown


class Unit(NamedTuple):
    name: str
    kind: str
    """Only units of one kind convert. Each currency is a kind."""
    size: int = 1
    """In micrometres or nanoseconds, so that every size is an integer."""


_CURRENCIES = (
    "¥ ₹ ₩ ₽ ₺ R$ kr zł Kč 円 元 JPY CNY INR CAD AUD NZD BRL ZAR SEK NOK DKK PLN CZK HUF RUB MXN "
    "SGD HKD KRW AED IDR NGN KES"
)
_SPELLINGS = {
    Unit("km", "length", 10**9): "kms kilometer kilometre kilometers kilometres км 公里 千米",
    Unit("m", "length", 10**6): "meter metre meters metres м 米",
    Unit("cm", "length", 10**4): "centimeter centimetre centimeters centimetres",
    Unit("mi", "length", 1_609_344_000): "mile miles",
    Unit("nmi", "length", 1_852_000_000): "",
    Unit("yd", "length", 914_400): "yard yards",
    Unit("ft", "length", 304_800): "foot feet",
    Unit("kft", "length", 304_800_000): "",
    Unit("in", "length", 25_400): "inch inches",
    Unit("h", "time", 3600 * 10**9): "hr hrs hour hours",
    Unit("min", "time", 60 * 10**9): "mins minute minutes",
    Unit("s", "time", 10**9): "sec secs second seconds",
    Unit("ms", "time", 10**6): "msec millisecond milliseconds",
    Unit("µs", "time", 10**3): "us usec microsecond microseconds",
    Unit("ns", "time"): "nanosecond nanoseconds",
    Unit("$", "$"): "usd us$",
    Unit("€", "€"): "eur euro euros",
    Unit("£", "£"): "gbp",
    Unit("CHF", "CHF"): "fr sfr",
    **{Unit(name, name): "" for name in re.findall(r"\S+", _CURRENCIES)},
}
_UNITS = {
    word: unit
    for unit, others in _SPELLINGS.items()
    for word in (unit.name.casefold(), *others.split())
}
_NUMBER = r"\d{1,3}(?:[.,'\u2019\s]\d{3})+(?:[.,]\d*)?|(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
_CELL = rf"([-+\u2212]?)([^\d\s.,+-]*)\.??\s*(-?(?:{_NUMBER}))\s*([^\d\s.,][^\d\s]*)?"
_LEAST = re.compile(r"(?i)(?<![a-z])min(?=[-_. ]+(delay|latency|rtt))")  # not minutes
_BESIDE_LEAST = ("max", "avg", "mean")
_LONGEST = 400  # characters in a number
_PLAIN = Unit("", "")


class Quantities(NamedTuple):
    values: Array
    unit: Unit | None = None
    faults: Array | None = None
    """For each cell, why it could not be read, or an empty string."""


def named(word: str) -> Unit | None:
    return _UNITS.get(unicodedata.normalize("NFKC", word).strip().casefold().rstrip("."))


def in_title(title: str) -> Unit | None:
    """The unit in a heading such as "Length (km)", "length_m" or "Route Miles"."""
    spaced = _LEAST.sub("", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title))
    parts = re.findall(r"[^\W_]+\$?|[$€£¥₹]", spaced)
    if "/" in "".join(re.findall(r"[(\[].*", title)) or "per" in map(str.lower, parts):
        return None
    return next(filter(None, (named(part) for part in parts[::-1] if part.lower() != "in")), None)


def find(wanted: str, titles: Iterable[str]) -> str | None:
    """The title that a user means, who may leave out its unit or give another, if just one fits."""
    titles = list(titles)
    if wanted in titles:
        return wanted
    least = _least_of_a_range(titles)
    for spelling, fit in (headings.key, titles), (_without_unit, set(titles) - least):
        if alike := [title for title in fit if spelling(title) == spelling(wanted) != ""]:
            return alike[0] if len(alike) == 1 else None
    return headings.find(wanted, titles)


def _least_of_a_range(titles: list[str]) -> set[str]:
    """Such as delay_min beside delay_max, which is no delay in minutes."""
    by_words = {tuple(headings.words(title)): title for title in titles}
    twins = (
        tuple("min" if word in _BESIDE_LEAST else word for word in words)
        for words in by_words
        if "min" not in words
    )
    return {by_words[words] for words in twins if "min" in words and words in by_words}


def _without_unit(title: str) -> str:
    """Also without dB, or the rest of RFC 8795's te-delay-metric."""
    words = headings.words(re.sub(r"(?i)[\W_]db\W?$|^te-|-metric$", "", title))
    is_least = bool(_LEAST.search(" ".join(words)))
    return "".join(word for word in words if not named(word) or (is_least and word == "min"))


def alike(titles: Sequence[str], ahead: Quantities, back: Quantities) -> Array:
    """The values for the way back, in the unit of those for the way ahead. `titles` are theirs."""
    unit, other = ahead.unit, back.unit
    if not unit or not other or unit == other:
        return back.values
    if unit.kind != other.kind:
        raise InputError(f"{titles[0]!r} is in {unit.name}, but {titles[1]!r} in {other.name}")
    return np.round(back.values * float(other.size) / unit.size, 12)


def split(cell: str) -> tuple[str, str] | None:
    """A cell's numeral and what stands beside it, if it has a numeral."""
    if cell.lower().lstrip("+") in ("inf", "infinity", "∞"):
        return "inf", ""
    cell = re.sub(r"(?<=\d)[.,][-–]{1,2}(?!\S)", "", cell)  # a price with no cents
    found = re.fullmatch(_CELL, cell) if len(cell) < _LONGEST else None
    if found is None or (found[2] and found[4]) or (found[1] and found[3][0] == "-"):
        return None
    return found[1] + found[3], found[2] or found[4] or ""


def is_amount(cell: str) -> bool:
    """Whether a cell is a number, bare or with a known unit."""
    return is_number(cell) or bool((parts := split(cell)) and named(parts[1]))


def read(
    cells: Sequence[tuple[str, str]],
    heading: Unit | None,
    parse: Callable[[list[str], bool], Array],
    mismatch: Callable[[int, str], InputError],
    any_unit: bool = False,
) -> Quantities:
    """Cells, each with its entry in a column of units, in the heading's unit or one of their own.

    `parse` reads the numerals, and is told whether a currency shows that the decimal mark is a
    point. `mismatch` makes the refusal of a cell whose unit is of another kind than the others'.
    With `any_unit`, a word that is no known unit counts as one that does not convert.
    """
    numerals, units, faults = map(list, zip(*(_cell(*c, any_unit) for c in cells), strict=True))
    used = Counter(unit for unit in units if unit is not _PLAIN)
    target = heading if heading and (not used or heading.kind in {u.kind for u in used}) else None
    is_mixed = target is None and len(used) > 1
    if target is None and used:
        target = _UNITS["km"] if _UNITS["km"] in used else used.most_common(1)[0][0]
    values = parse(numerals, any(unit.name in ("$", "£") for unit in used))
    for i, unit in enumerate(units if target else ()):
        assert target is not None
        if unit is _PLAIN and is_mixed and 0 < values[i] < np.inf:
            faults[i] = f"is {shown(cells[i][0])}, with no unit, among values in several units"
        elif unit is not _PLAIN and unit.kind != target.kind:
            cell = shown(" ".join(cells[i]).strip())
            raise mismatch(i, f"is {cell}, which cannot be converted to {target.name}")
    if target is not None and used.keys() - {target}:
        sizes = np.array([(target if unit is _PLAIN else unit).size for unit in units], float)
        values = np.where(sizes == target.size, values, np.round(values * sizes / target.size, 12))
    return Quantities(values, target, np.array(faults, object) if any(faults) else None)


def _cell(cell: str, unit_cell: str, any_unit: bool) -> tuple[str, Unit, str]:
    """The numeral, the unit and the fault."""
    parts = split(cell)
    if parts is not None:
        word = parts[1] or unit_cell
        is_millions = word == "M" and cell[-2:-1].isdigit()
        unit = (None if is_millions else named(word)) if word else _PLAIN
        if unit is None and (any_unit or not parts[1]):
            unit = Unit(word.casefold(), word.casefold())
        if unit is not None:
            return parts[0], unit, ""
    return "0", _PLAIN, f"is {shown(cell)}, which is not a number" if cell else "is missing"
