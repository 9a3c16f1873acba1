"""Words for one row's limits, and for what its paths add up to."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..formats.parsing import units
from ..graph.measures import Limit
from ..results.records import Protection
from ..text import printable

_DIGITS = 5
_LEAST = {"time": "the quickest takes", "length": "the shortest is"}


@dataclass(frozen=True, eq=False)
class SumWords:
    """All are safe for a terminal."""

    asked: tuple[Limit, ...]
    """The question's. A row may lack some of them, or have lower ones."""
    protection: Protection

    @property
    def own(self) -> list[Limit]:
        values = self.protection.limits
        return [
            each._replace(value=values[each.name]) for each in self.asked if each.name in values
        ]

    @property
    def limits(self) -> str:
        """Such as 12 ms and 5 hops. It is empty if the row has none."""
        return " and ".join(map(self._limit, self.own))

    def of(self, sums: Mapping[str, float]) -> str:
        """One path's, such as 9.5 ms, 4 hops. It is empty if the path has none, or is broken."""
        return ", ".join(
            self._quantity(each, self.numeral(each, sums[each.name]))
            for each in self.asked
            if sums.get(each.name, math.inf) < math.inf
        )

    def numeral(self, limit: Limit, value: float) -> str:
        """Rounded for reading, but never onto the other side of the row's limit."""
        if not math.isfinite(value):
            return "-"
        most = self.protection.limits.get(limit.name, math.inf)
        whole_digits = math.floor(math.log10(value)) + 1 if value > 0 else 1
        for digits in range(_DIGITS, 16):
            rounded = round(value, max(0, digits - whole_digits))
            if (rounded > most) == (value > most):
                return f"{rounded:,.15g}"
        return f"{value:,}"

    def exceeded(self, sums: Mapping[str, float]) -> list[Limit]:
        """The row's limits that a path with these sums is beyond."""
        return [each for each in self.own if each.value < sums.get(each.name, 0) < math.inf]

    def excesses(self, path: str, sums: Mapping[str, float]) -> Iterator[str]:
        for each in self.exceeded(sums):
            amount = self.numeral(each, sums[each.name])
            yield f"{path} exceeds {self._limit(each)} with {amount}"

    def beyond_reach(self, path: str = "path") -> str:
        """Of each limit that no path meets even by itself. It is empty if there is none."""
        least, said = self.protection.least, []
        for each in self.exceeded(least):
            unit = units.named(each.unit)
            best = _LEAST.get(unit.kind if unit else "", "the least is")
            amount = self.numeral(each, least[each.name])
            said.append(f"no {path} is within {self._limit(each)}; {best} {amount}")
        return "; ".join(said)

    def _limit(self, limit: Limit) -> str:
        return self._quantity(limit, limit_numeral(limit.value))

    def _quantity(self, limit: Limit, numeral: str) -> str:
        """The sum is named unless its unit tells which it is."""
        unit = "hop" if (numeral, limit.unit) == ("1", "hops") else limit.unit
        is_clear = unit and [each.unit for each in self.asked].count(limit.unit) == 1
        amount = f"{numeral} {unit}".rstrip()
        return printable(amount if is_clear else f"{amount} of {limit.name}")


def limit_numeral(value: float | None) -> str:
    return "-" if value is None else f"{value:,.15g}"


def heading(limit: Limit) -> str:
    """The sum's name, with its unit unless the name has that."""
    if not limit.unit or limit.unit == limit.name or units.in_title(limit.name):
        return printable(limit.name)
    return printable(f"{limit.name} ({limit.unit})")
