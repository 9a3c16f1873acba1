"""Each row's cost, from tail to head and back, and the directions in which it runs."""

import numpy as np

from ...arrays import Array
from ...errors import InputError, option
from ...graph import Edges, checks
from ..parsing import units
from . import costs, direction
from .direction import BACKWARD, BOTH, FORWARD, Ways
from .rows import LinkRows


def edges_of(rows: LinkRows, two_way: Array | None) -> tuple[str, Edges, Ways | None]:
    """The cost's title, an edge for each row that is usable, and which way it runs, if told."""
    found, options = rows.found, rows.options
    named = rows.named("reverse-cost")
    is_guessed = named is None and not found.is_stored
    reverses = direction.reverse_columns(rows.unnamed, options.cost) if is_guessed else {}
    reverses = {ahead: back for ahead, back in reverses.items() if any(rows.listed_words(back))}
    if options.cost is None:
        title = costs.default(rows, reverses.values())
    else:
        title = costs.named(options.cost, rows.columns, found.vertices)
    if title in rows.columns:
        _use(rows, title, "cost")
    if named and title not in rows.columns:
        raise InputError(f"a reverse cost needs a column of costs; name one with {option('cost')}")
    reverses = {title: named[0]} if named else reverses
    said = None if found.is_stored else _flags(rows, two_way)
    # Beside a column of reverse costs, a negative cost is no arc, whatever the cost in use.
    gate = title if title in reverses else next(iter(reverses), None)
    signed = [gate, reverses[gate]] if gate and title not in reverses.values() else []
    if signed and not named and not direction.is_oriented(rows):
        found.warnings.append(
            f"the file is undirected, so {signed[1]!r} is not used; if the order of its ends does "
            f"count, add {option('column', f'reverse-cost={signed[1]}')}"
        )
        signed = []
    for each, role in zip(signed, ("cost", "reverse-cost"), strict=False):
        _use(rows, each, role)
    optional = signed[1:] if said is not None or options.directed is False else []
    usable = _usable(rows, signed, [title] if title in rows.columns else [], optional)
    ways = None if said is None else said.ways[usable]
    rows.keep(usable)

    if title in rows.columns:
        cost = rows.quantities(title).values
    else:
        cost = costs.derived(title, found.vertices, rows.tail, rows.head)
    reverse = None
    if signed:
        ahead, back = _both_ways(rows, *signed)
        is_open = [(values >= 0) & (values < np.inf) for values in (ahead, back)]
        ways = (BOTH if ways is None else ways) & (FORWARD * is_open[0] + BACKWARD * is_open[1])
        cost, reverse = (ahead, back) if title == gate else (cost, cost)
        cost, reverse = np.where(ways & FORWARD, cost, reverse), np.where(ways > 1, reverse, cost)
        found.notes.append(f"{signed[1]!r} is for the way back, and a negative value is no arc")
        cost, reverse, is_used = cost[ways > 0], reverse[ways > 0], ways > 0
        ways = ways[is_used]
        rows.keep(is_used)
        reverse = None if (ways == FORWARD).all() else reverse
    index = None if rows.kept is None else rows.kept.astype(np.int32)
    edges = Edges(rows.tail, rows.head, checks.costs(cost, rows.place), index, reverse)
    checks.same_length(len(rows), "tails", cost=edges.cost)
    is_declared = bool(signed) or (said is not None and said.by_declaration)
    return title, edges, None if ways is None else Ways(ways, is_declared)


def _use(rows: LinkRows, title: str, role: str) -> None:
    if unit := rows.unit_column(rows.use(title, role)):
        rows.use(unit, "cost-unit")


def _flags(rows: LinkRows, two_way: Array | None) -> Ways | None:
    if (named := rows.named("direction")) is not None:
        return direction.from_named(rows, named[0]) if named else None
    if two_way is not None and len(two_way):
        return Ways(np.where(rows.of(two_way), BOTH, FORWARD), by_declaration=True)
    title, said = direction.from_flags(rows)
    if said is not None and not direction.is_oriented(rows):
        if count := np.count_nonzero(said.ways != BOTH):
            rows.warnings.append(
                f"the file is undirected, so the links that are marked as one-way ({count:,} of "
                "them) serve both ways; if the order of their ends does count, add "
                + option("column", f"direction={title}")
            )
        return None
    return said


def _both_ways(rows: LinkRows, title: str, reverse: str) -> tuple[Array, Array]:
    """Two columns in one unit and of one type. An empty reverse cost is the forward one."""
    forward, backward = rows.quantities(title), rows.quantities(reverse)
    ahead, faults = forward.values, backward.faults
    back = units.alike((title, reverse), forward, backward)
    back = back if faults is None else np.where(faults == "", back, ahead)
    common = np.result_type(ahead, back)
    return ahead.astype(common), back.astype(common)


def _usable(rows: LinkRows, signed: list[str], others: list[str], optional: list[str]) -> Array:
    """The rows whose costs can be read. Any other is refused, unless bad rows are skipped.

    The `signed` columns may be negative, and the `optional` ones may have empty cells.
    """
    bad, messages = np.zeros(len(rows), bool), {}
    for title in dict.fromkeys((*signed, *others)):
        values, _, faults = rows.quantities(title)
        wrong = values != values if title in signed else ~(values >= 0)
        if faults is not None:
            wrong |= (faults != "") & ~((faults == "is missing") & (title in optional))
        if wrong.any():
            row = int(wrong.argmax())
            if faults is not None and faults[row]:
                remedy = costs.advice()
                if title in signed[1:]:
                    remedy = (
                        f"; leave such rows out with {option('skip_bad_rows', True)}, or pass over "
                        f"the column with {option('column', 'reverse-cost=')}"
                    )
                error = InputError(f"the cost ({title}) {faults[row]}", rows.place(row))
                messages[row] = error, remedy
            else:
                messages[row] = checks.bad_cost(float(values[row]), rows.place(row)), ""
            bad |= wrong
    if not messages:
        return ~bad
    first, remedy = messages[min(messages)]
    if bad.all() and remedy == costs.advice():
        remedy = f"; choose another cost with {option('cost')} (hops makes every edge cost 1)"
    if bad.all() or not rows.options.skip_bad_rows:
        raise InputError(first.cause + remedy, first.place)
    rows.warnings.append(
        f"rows whose cost cannot be read are left out ({bad.sum():,} of them), such as {first}"
    )
    return ~bad
