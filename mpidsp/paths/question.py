"""What is asked for each (source, sink)."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple

from ..errors import InputError, option
from ..graph import Vertices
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
        )

    @property
    def may_be_unproved(self) -> bool:
        """Whether it is NP-hard, so that work is limited and each row says if it is proved."""
        return self.srlg

    def options(self) -> dict[str, Any]:
        """The three that every result has, and any other that is in use."""
        usual = self._field_defaults
        given = {name: value for name, value in self._asdict().items() if value != usual[name]}
        if self.hubs:
            given["hubs"] = list(self.hubs)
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
        return asked

    def splitting(self, vertices: Vertices) -> Splitting:
        return Splitting.of(vertices.count, vertices.transit, self.disjoint, self.hubs)

    def __str__(self) -> str:
        pair = f"{'an' if self.disjoint == 'edge' else 'a'} {self.disjoint}-disjoint pair"
        paths = {1: "a path", 2: pair}.get(self.k, f"{self.k} {self.disjoint}-disjoint paths")
        if self.hubs:
            paths += " from different hubs"
        return f"{paths} in no common group" if self.srlg else paths


def require_one_of(name: str, given: object, choices: tuple[str, ...]) -> None:
    if given not in choices:
        raise InputError(f"{option(name)} is {given!r}, but must be one of {', '.join(choices)}")
