"""Limits as the user writes them, matched to the graph's columns and brought to their units."""

import math
import re
from collections.abc import Iterable, Mapping

from ..errors import InputError, option
from ..formats.parsing import headings, units
from ..formats.parsing.numerals import shown
from ..graph import Graph
from ..graph.measures import Limit

_NUMERAL = r"\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?"


def parsed(given: object) -> tuple[Limit, ...]:
    """From NAME=VALUE, several of those, or a mapping. A value may have a unit."""
    if given is None:
        return ()
    if isinstance(given, Mapping):
        return tuple(_limit(str(name), str(value)) for name, value in given.items())
    texts = given if isinstance(given, list | tuple) else [given]
    return tuple(_limit(*str(text).rpartition("=")[::2]) for text in texts)


def _limit(name: str, value: str) -> Limit:
    name = name.removesuffix("<").strip()
    numeral, unit = units.split(value.strip()) or ("", "")
    if not name or not re.fullmatch(_NUMERAL, numeral) or float(numeral) == math.inf:
        raise InputError(
            f"{option('limit')} needs NAME=VALUE, with a number of 0 or more such as 12.5 or "
            f"12.5ms, not {shown(f'{name}={value}' if name else value)}"
        )
    return Limit(name, float(numeral), unit)


def resolved(graph: Graph, limits: Iterable[Limit]) -> tuple[Limit, ...]:
    """Under the graph's own names and units. Of two limits on one sum, the lower holds."""
    lowest: dict[str, Limit] = {}
    for limit in limits:
        if (own := unlimited(graph, limit.name)) is None:
            choices = headings.listing([*graph.details.measures, "cost", "hops"], 30)
            raise InputError(
                f"the links have no numbers called {limit.name!r}; {option('limit')} can name "
                + choices
            )
        named = units.in_title(limit.name)
        value = converted(limit.value, limit.unit or (named.name if named else ""), own)
        lowest[own.name] = own._replace(value=min(value, lowest.get(own.name, own).value))
    return tuple(lowest.values())


def unlimited(graph: Graph, name: str) -> Limit | None:
    """A limit of inf on the sum that a name stands for. A title's unit may be left out."""
    measures, cost = graph.details.measures, graph.cost_name
    in_cost = units.named("km") if cost == "geo" else units.in_title(cost)
    cost_unit = in_cost.name if in_cost else ""
    choices = {title: Limit(title, unit=measure.unit) for title, measure in measures.items()}
    choices.setdefault("hops", Limit("hops", unit="hops"))
    choices.setdefault(cost, Limit(cost, unit=cost_unit))
    choices.setdefault("cost", choices[cost] if cost != "given" else Limit("cost"))
    alike = [title for title in choices if _stem(title) and _stem(title) == _stem(name)]
    title = headings.find(name, choices) or (alike[0] if len(alike) == 1 else None)
    if title is None:
        return None
    if title in measures and measures[title].fault:
        raise InputError(f"{measures[title].fault}, so a limit cannot add up {title!r}")
    return choices[title]


def converted(value: float, unit: str, limit: Limit) -> float:
    """In the unit of that limit."""
    own, wanted = units.named(unit), units.named(limit.unit)
    if not unit or unit.casefold() == limit.unit.casefold() or (own and own == wanted):
        return value
    if own is None or wanted is None or own.kind != wanted.kind:
        has = f"is in {limit.unit}" if limit.unit else "has no known unit"
        raise InputError(
            f"a limit is given in {unit}, but {limit.name!r} {has}; give a plain number, which is "
            "compared with its sums as they are"
        )
    from fractions import Fraction

    return float(Fraction(repr(value)) * own.size / wanted.size)


def _stem(title: str) -> str:
    return "".join(word for word in headings.words(title) if not units.named(word))
