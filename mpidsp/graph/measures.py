"""What adds up along a path besides its cost, such as delay, and the limits on such sums."""

import math
from typing import NamedTuple

from ..arrays import Array


class Measure(NamedTuple):
    """A column of numbers of the links."""

    values: Array
    """By edge number, a row of two floats: from tail to head, and back. NaN where it has none."""
    unit: str = ""
    fault: str = ""
    """Why no limit can use it: the place and the cause of its first empty or negative cell."""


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
        if self.name == self.unit or not self.name:
            return self.amount(self.value)
        return f"{self.amount(self.value)} of {self.name}"
