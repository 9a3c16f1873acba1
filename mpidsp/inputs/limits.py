"""Limits as the user writes them, matched to the graph's columns and brought to their units."""

import json
import math
import re
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from ..errors import InputError, option
from ..formats.parsing import headings, numerals, units
from ..formats.parsing.numerals import shown
from ..graph import Graph
from ..graph.account import other_notes, unused_notes
from ..graph.measures import Limit


def parsed(given: object) -> tuple[Limit, ...]:
    """From NAME=VALUE, several of those, or a mapping. A value may have a unit."""
    if given is None:
        return ()
    if isinstance(given, Mapping):
        return tuple(_limit(str(name).strip(), str(value)) for name, value in given.items())
    if isinstance(given, str | Limit) or not isinstance(given, Iterable):
        return (_from_text(given),)
    return tuple(map(_from_text, sorted(given, key=str) if isinstance(given, set) else given))


def _from_text(given: object) -> Limit:
    if isinstance(given, Limit):
        return given
    name, _, value = str(given).replace("<=", "=").rpartition("=")
    if not name.strip() or name.endswith((">", "!")) or "=" in name:
        raise InputError(
            f"{option('limit')} needs one NAME=VALUE for each limit, with the most that a path may "
            f"add up to, such as delay=12ms; not {shown(given)}"
        )
    return _limit(name.strip(), value)


def _limit(name: str, value: str) -> Limit:
    numeral, unit = units.split(value.strip()) or ("", "")
    number = math.nan
    with suppress(InputError):  # also where a comma may be decimal or separate thousands
        [number] = numerals.local([numeral], name, str, None, None, lambda note: None).tolist()
    if not 0 <= number < math.inf or unit == "M":  # which may be millions or metres
        raise InputError(
            f"{option('limit')} needs a number of 0 or more for {name!r}, such as 1200, 12.5 or "
            f"12.5ms, not {shown(value)}"
        )
    return Limit(name, abs(float(number)), unit)


def resolved(graph: Graph, limits: Iterable[Limit]) -> tuple[Limit, ...]:
    """Under the graph's own names and units. Of two limits on one sum, the lower holds."""
    lowest: dict[str, Limit] = {}
    for limit in limits:
        if (own := unlimited(graph, limit.name)) is None:
            raise _unknown(graph, limit.name)
        named = "" if limit.name == own.name else _unit_in(limit.name)
        value = converted(limit.value, limit.unit or named, own)
        lowest[own.name] = own._replace(value=min(value, lowest.get(own.name, own).value))
    return tuple(lowest.values())


def require_known(graph: Graph, names: Iterable[str]) -> None:
    for name in names:
        if title_of(graph, name) is None:
            raise _unknown(graph, name)


def choices(graph: Graph) -> list[str]:
    """The names of the sums that the graph has ready."""
    cost = [] if graph.cost_name == "given" else [graph.cost_name]
    return list(dict.fromkeys((*graph.details.measures, *cost, "cost", "hops")))


def title_of(graph: Graph, name: str) -> str | None:
    """Of the sum or the unread column that a name stands for."""
    return units.find(
        name, dict.fromkeys((*choices(graph), *graph.details.unread, graph.cost_name))
    )


def _unknown(graph: Graph, name: str) -> InputError:
    listed = headings.listing([*choices(graph), *graph.details.unread], 30)
    return InputError(f"no one column of the links is called {name!r}; a limit can name {listed}")


def unlimited(graph: Graph, name: str) -> Limit | None:
    """A limit of inf on the sum that a name stands for. A title's unit may be left out."""
    measures, title = graph.details.measures, title_of(graph, name)
    if title in graph.details.unread:
        why = "does not start with numbers" if title in graph.details.texts else "was not kept"
        raise InputError(
            f"the column {title!r} {why}; for a limit to add it up, read the graph with "
            + option("measure", title)
        )
    if title == "cost" and title not in measures and graph.cost_name not in ("given", "hops"):
        title = graph.cost_name
    if title is None:
        return None
    if title in measures:
        return _of_measure(graph, title)
    return Limit("cost" if title == "given" else title, unit=_unit_in(title))


def _unit_in(title: str) -> str:
    unit = units.in_title(title)
    return unit.name if unit else {"hops": "hops", "geo": "km"}.get(title, "")


def _of_measure(graph: Graph, title: str) -> Limit:
    measure = graph.details.measures[title]
    if not measure.fault:
        return Limit(title, unit=measure.unit or _unit_in(title))
    remedy = ""
    if measure.columns and measure.is_patchy:
        remedy = f"; {option('skip_bad_rows', True)} leaves such rows out"
        named = json.loads(graph.read_options).get("measure", ())
        if all(title_of(graph, name) != title for name in named):
            remedy += f", with {option('measure', title)}"
    raise InputError(f"{measure.fault}, so a limit cannot add up {title!r}{remedy}")


def converted(value: float, unit: str, limit: Limit) -> float:
    """In the unit of that limit. One that is not known, such as dB, may stand in its title."""
    own, wanted = units.named(unit), units.named(limit.unit)
    spellings = re.findall(r"[^\W_]+|%", (limit.unit or limit.name).casefold())
    if not unit or value == math.inf or unit.casefold() in spellings or (own and own == wanted):
        return value
    if own is None or wanted is None or own.kind != wanted.kind:
        has = f"is in {limit.unit}" if limit.unit else "has no known unit"
        raise InputError(
            f"a limit is given in {unit}, but {limit.name!r} {has}; without a unit, it is compared "
            "with the sums as they are"
        )
    from fractions import Fraction

    exact = Fraction(repr(float(value))) * own.size / wanted.size
    return float(exact) if exact < sys.float_info.max else sys.float_info.max


def in_account(graph: Graph, limits: Iterable[Limit]) -> Graph:
    """With the role `limit` for the columns that these add up, and the notes on reading them."""
    measures = graph.details.measures
    used = {limit.name: measures[limit.name] for limit in limits if limit.name in measures}
    if not used:
        return graph
    titles = {title for name, measure in used.items() for title in (name, *measure.columns)}
    account = tuple(
        entry._replace(roles=(*entry.roles, "limit"), values=(), advice="")
        if entry.table == "links" and entry.name in titles
        else entry
        for entry in graph.account
    )
    own_notes = dict.fromkeys(note for measure in used.values() for note in measure.notes)
    notes = (*unused_notes(account), *other_notes(graph.notes, graph.account), *own_notes)
    return replace(graph, account=account, notes=notes)
