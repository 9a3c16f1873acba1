"""Keeps the rows that match the option `where` or `site_where`."""

import operator
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ..parsing import headings, units
from ..parsing.numerals import shown
from .rows import BLANKS, Rows

_ORDERS = {">=": operator.ge, "<=": operator.le}
_DATE = r"\d{4}-\d\d-\d\d"


class Condition(NamedTuple):
    title: str
    sign: str
    value: str


def condition(text: str, asker: str) -> Condition:
    """With the column's name as the user wrote it."""
    parts = re.fullmatch(r"(?s)(.+?)([!<>]=|==?)(.*)", text)
    if parts is None:
        raise InputError(
            f"{option(asker)} needs NAME=VALUE, or !=, >= or <= between them, not {shown(text)}"
        )
    name, sign, value = map(str.strip, parts.groups())
    return Condition(name, sign.replace("==", "="), value.strip("'\""))


def apply(rows: Rows, texts: Sequence[str]) -> None:
    """Every condition must hold, but of several = for one column, any may."""
    asker = rows.filter_option
    wanted = [
        Condition(rows.use(rows.title(name, option(asker)), "filter"), sign, value)
        for name, sign, value in (condition(text, asker) for text in texts)
    ]
    listed = len(rows)
    for title, sign, value in sorted(wanted, key=lambda condition: condition.sign in _ORDERS):
        codes, words = rows.coded(title)
        if sign in _ORDERS:
            mask = _ordered(rows, Condition(title, sign, value), codes, words)
        else:
            either = [c.value for c in wanted if c[:2] == (title, "=")] if sign == "=" else [value]
            values = set(map(_folded, either))
            mask = np.array([not values.isdisjoint(_items(word)) for word in words], bool)[codes]
            mask = mask if sign == "=" else ~mask
        there = f"{title!r} has {headings.listing(map(repr, words))}"
        if not mask.any():
            among = " that the other conditions keep" if len(rows) < listed else ""
            given = option(asker, f"{title}{sign}{value}")
            raise InputError(f"{given} matches none of the {rows.table}{among}; {there}")
        listed_items = (item for word in {*rows.listed_words(title)} for item in _items(word))
        if sign not in _ORDERS and _folded(value) not in listed_items:
            rows.warnings.append(f"no {rows.table[:-1]} has the {title} {value!r}; {there}")
        rows.keep(mask)
    if wanted:
        noun = "sites" if rows.table == "sites" else "rows"
        rows.notes.append(f"{option(asker)} keeps {len(rows):,} of the {listed:,} {noun}")


def _items(cell: str) -> set[str]:
    """A cell that lists several values matches each of them."""
    return {_folded(item) for item in (cell, *cell.split(";"))}


def _folded(word: str) -> str:
    """Without case or spaces, and with 100.0 as 100."""
    word = unicodedata.normalize("NFKC", word).casefold()
    word = re.sub(r"(?<=[^\W\d])[-_](?=[^\W\d])|\s", "", word)
    return re.sub(r"^(-?\d+)(?:\.0*|(\.\d*[1-9])0*)$", r"\1\2", word)


def _ordered(rows: Rows, condition: Condition, codes: Array, words: list[str]) -> Array:
    """An empty cell is neither above nor below anything."""
    title, sign, value = condition
    compare = _ORDERS[sign]
    is_filled = np.array([word.casefold() not in BLANKS for word in words], bool)[codes]
    if re.fullmatch(_DATE, value):
        bad = is_filled & ~np.array([bool(re.match(_DATE, word)) for word in words], bool)[codes]
        mask = np.array([compare(word[:10], value) for word in words], bool)[codes]
    else:
        numbers, unit, faults = rows.quantities(title, any_unit=True)
        bad = is_filled & (False if faults is None else faults != "")
        mask = compare(numbers, _bound(condition, unit, rows.filter_option))
    if bad.any() and not rows.options.skip_bad_rows:
        row = int(bad.argmax())
        raise InputError(
            f"{title!r} is {shown(words[codes[row]])}, which "
            f"{option(rows.filter_option)} cannot compare with {value}",
            rows.place(row),
        )
    if bad.any():
        rows.warnings.append(
            f"rows whose {title!r} cannot be compared with {value} are left out "
            f"({bad.sum():,} of them), such as {rows.place(int(bad.argmax()))}"
        )
    return mask & is_filled & ~bad


def _bound(condition: Condition, unit: units.Unit | None, asker: str) -> float:
    """The condition's number, in the column's unit."""
    numeral, word = units.split(condition.value) or ("", "")
    own = units.named(word) or units.Unit(word, word.casefold())
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|inf", numeral):
        if not word:
            return float(numeral)
        if unit is not None and own.kind == unit.kind:
            return round(float(numeral) * own.size / unit.size, 12)
    raise InputError(
        f"{option(asker, ''.join(condition))} needs a plain number such as 2.5, "
        f"or a date such as 2024-12-31, after {condition.sign}"
    )
