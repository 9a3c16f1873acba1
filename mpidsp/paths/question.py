"""What is asked for each (source, sink)."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple

from ..errors import InputError, option
from ..graph import Vertices
from ..graph.measures import Limit
from ..graph.network import Splitting

DISJOINT = ("edge", "vertex")
MAX_K, MAX_EFFORT = 1000, 10**6


class Question(NamedTuple):
    """The fields are named as the options are, and as a result's attributes."""

    disjoint: str = "edge"
    k: int = 2
    allow_shared: bool = False
    srlg: bool = False
    effort: float = 1.0
    hubs: tuple[int, ...] = ()
    """Indices, ascending."""
    existing: bool = False
    limit: tuple[Limit, ...] = ()
    """On each path. A demand may have lower ones."""
    shortest_first: bool = False

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Question:
        """Check a user's options, or take the attributes of a result."""
        disjoint, k, effort = given["disjoint"], given["k"], given.get("effort", 1.0)
        require_one_of("disjoint", disjoint, DISJOINT)
        if not isinstance(k, Integral) or not 1 <= int(k) <= MAX_K:
            raise InputError(
                f"{option('k')} is {k!r}, but must be a whole number from 1 to {MAX_K}"
            )
        if not isinstance(effort, Real) or not 0 < float(effort) <= MAX_EFFORT:
            raise InputError(f"{option('effort')} is {effort!r}, but must be above 0, up to 10^6")
        return cls(
            disjoint=disjoint,
            k=int(k),
            allow_shared=bool(given.get("allow_shared")),
            srlg=bool(given.get("srlg")),
            effort=float(effort),
            hubs=tuple(map(int, given.get("hubs", ()))),
            existing=bool(given.get("existing")),
            limit=_limits(given.get("limit", ())),
            shortest_first=bool(given.get("shortest_first")),
        )

    @property
    def may_be_unproved(self) -> bool:
        """Whether it is NP-hard, so that work is limited and each row says if it is proved."""
        return self.srlg or self.has_limits

    @property
    def has_limits(self) -> bool:
        """Whether each path is bound by itself: by limits, or by having to go first."""
        return bool(self.limit) or self.shortest_first

    def options(self) -> dict[str, Any]:
        """The three that every result has, and any other that is in use."""
        usual = self._field_defaults
        given = {name: value for name, value in self._asdict().items() if value != usual[name]}
        if self.hubs:
            given["hubs"] = list(self.hubs)
        if self.limit:
            given["limit"] = json.dumps(
                [each._asdict() | {"value": _finite(each.value)} for each in self.limit]
            )
        return {"disjoint": self.disjoint, "k": self.k, "allow_shared": self.allow_shared} | given

    def beyond_trees(self) -> dict[str, str]:
        """What is asked that a source's two trees cannot answer, and the options that ask it."""
        asked = {}
        if self.k != 2:
            asked["k"] = option("k", self.k)
        if self.srlg:
            asked["srlg"] = option("srlg", True)
        if self.existing:
            asked["existing"] = option("existing")
        if self.limit:
            asked["limit"] = option("limit")
        if self.shortest_first:
            asked["shortest_first"] = option("shortest_first", True)
        return asked

    def splitting(self, vertices: Vertices) -> Splitting:
        return Splitting.of(vertices.count, vertices.transit, self.disjoint, self.hubs)

    def __str__(self) -> str:
        pair = f"{'an' if self.disjoint == 'edge' else 'a'} {self.disjoint}-disjoint pair"
        paths = {1: "a path", 2: pair}.get(self.k, f"{self.k} {self.disjoint}-disjoint paths")
        if self.hubs:
            paths += " from different hubs"
        if self.srlg:
            paths += " in no common group"
        limits = [str(each) for each in self.limit if each.value < math.inf]
        if len(limits) < len(self.limit):
            limits.append("its demand's limits")
        if limits:
            within = "with a backup within" if self.existing else "within"
            paths += f" {within} {' and '.join(limits)}"
        return f"{paths}, shortest first" if self.shortest_first else paths


def _limits(given: str | tuple[Limit, ...]) -> tuple[Limit, ...]:
    """A result has them as JSON. If that is damaged, this raises a ValueError or a TypeError."""
    if not isinstance(given, str):
        return tuple(given)
    stored = (Limit(**each) for each in json.loads(given))
    return tuple(
        Limit(str(name), math.inf if value is None else float(value), str(unit))
        for name, value, unit in stored
    )


def _finite(value: float) -> float | None:
    return value if value < math.inf else None


def require_one_of(name: str, given: object, choices: tuple[str, ...]) -> None:
    if given not in choices:
        raise InputError(f"{option(name)} is {given!r}, but must be one of {', '.join(choices)}")
