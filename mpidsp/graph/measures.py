"""What adds up along a path besides its cost, such as delay, and the limits on such sums."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from . import checks
from .edges import Edges


class Measure(NamedTuple):
    """A column of numbers of the links."""

    values: Array
    """By edge number, a row of two floats: from tail to head, and back. NaN where it has none."""
    unit: str = ""
    fault: str = ""
    """Why no limit can use it: the place and the cause of its first empty or negative cell."""
    columns: tuple[str, ...] = ()
    """The titles of those that it was read from: its own, its way back's and its unit's."""
    notes: tuple[str, ...] = ()
    """What was decided while reading it, which matters only once a limit uses it."""

    @property
    def is_patchy(self) -> bool:
        """Whether some edges do have values, so that leaving out the others would help."""
        return not np.isnan(self.values).any(axis=1).all()

    def without_dropped(self, edges: Edges) -> "Measure":
        """Without its fault, if that was in an edge that is no longer among these."""
        is_faulty = lacks_value(self.values[edges.ids()], edges).any()
        return self if is_faulty else self._replace(fault="")


class Deferred(Mapping[str, Measure]):
    """Measures by title, each of which is made when it is first asked for."""

    def __init__(self, titles: Iterable[str], make: Callable[[str], Measure]) -> None:
        self._titles, self._make = dict.fromkeys(titles), cache(make)

    def __getitem__(self, title: str) -> Measure:
        if title not in self:
            raise KeyError(title)
        return self._make(title)

    def __contains__(self, title: object) -> bool:
        return title in self._titles

    def __iter__(self) -> Iterator[str]:
        return iter(self._titles)

    def __len__(self) -> int:
        return len(self._titles)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def changed(
    measures: Mapping[str, Measure], change: Callable[[Measure], Measure]
) -> Mapping[str, Measure]:
    """With the same change to each, which waits until that one is asked for."""
    return Deferred(measures, lambda title: change(measures[title])) if measures else {}


def usable(numbers: Array) -> Array:
    """With NaN for those that are negative or infinite."""
    return np.where((numbers >= 0) & (numbers < np.inf), numbers, np.nan)


def lacks_value(values: Array, edges: Edges) -> Array:
    """Given a row of values for each edge. Loops, and edges that cost inf, need none."""
    is_open = edges.cost < np.inf
    if edges.reverse is not None:
        is_open |= edges.reverse < np.inf
    return np.isnan(values).any(axis=1) & is_open & (edges.tail != edges.head)


def first_fault(numbers: Array, edges: Edges) -> tuple[int, int, str] | None:
    """The row and the direction of the first number that is needed and not usable, and why not."""
    values = usable(numbers)
    if not (bad := lacks_value(values, edges)).any():
        return None
    row = int(bad.argmax())
    way = int(np.isnan(values[row]).argmax())
    if np.isnan(number := numbers[row, way]):
        return row, way, "is missing"
    return row, way, f"is {number:g}, which is {'negative' if number < 0 else 'not finite'}"


def given_measures(columns: Any, edges: Edges, place: checks.Place) -> dict[str, Measure]:
    """From a mapping or a frame. Each column has a number or a pair of them for each edge."""
    if columns is None:
        return {}
    if not hasattr(columns, "items"):
        raise InputError(f"measures must map titles to columns, but is a {type(columns).__name__}")
    measures = {}
    for title, column in columns.items():
        what = f"the measure {title!r}"
        try:
            listed = np.ma.filled(np.ma.asarray(column, np.float64), np.nan)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{what} must hold numbers") from None
        if listed.shape not in ((len(edges),), (len(edges), 2)):
            raise InputError(
                f"{what} has shape {listed.shape}, but there are {len(edges):,} edges, "
                "and each needs one number or two"
            )
        listed = np.column_stack([listed, listed]) if listed.ndim == 1 else listed
        found = first_fault(listed, edges)
        fault = f"{place(found[0])}: {title!r} {found[2]}" if found else ""
        measures[str(title)] = Measure(usable(listed), fault=fault)
    return measures


def shared(values: Array, share: Array) -> Array:
    """For the parts of split lines. With six decimals like a length, or more if all are small."""
    largest = values[values < np.inf].max(initial=0) or 1
    decimals = 6 - min(0, int(np.floor(np.log10(largest))))
    return np.where(share < 1, (values * share).round(decimals), values)


class Limit(NamedTuple):
    """The most that a path's sum may be."""

    name: str
    """A measure's title; or else hops; or else it is the cost."""
    value: float = math.inf
    """It is inf where only some demands have this limit."""
    unit: str = ""

    def amount(self, value: float) -> str:
        """Such as 12 ms or 5 hops."""
        return f"{value:,.12g} {self.unit}".rstrip()

    def __str__(self) -> str:
        name = {"geo": "", "given": "cost"}.get(self.name, self.name)
        name = name.removesuffix(f" ({self.unit})")
        if name in (self.unit, ""):
            return self.amount(self.value)
        return f"{self.amount(self.value)} of {name}"
