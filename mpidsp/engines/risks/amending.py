"""Puts what a search found in the place of a row's plain pair."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array, offsets_of
from ...paths.answers import Answers, Paths, Risks
from .network import RiskNetwork
from .search import Outcome, RiskSearch


class Amendment(NamedTuple):
    """A row's new answer, with costs in the user's units."""

    paths: list[Array]
    """The arcs of a pair, or of the one path that a row without a pair keeps, or none."""
    costs: list[float]
    cost: float
    bound: float
    outcome: Outcome

    @classmethod
    def of(
        cls, network: RiskNetwork, outcome: Outcome, paths: list[Array], floor: float
    ) -> Amendment:
        """The best pair is known to cost at least `floor`."""
        integers, factor = [int(network.cost[path].sum()) for path in paths], network.scale.factor
        cost = sum(integers) / factor if len(paths) == 2 else math.inf
        bound = cost if outcome.is_proven else min(max(floor, outcome.bound / factor), cost)
        return cls(paths, [each / factor for each in integers], cost, bound, outcome)

    @classmethod
    def plain(
        cls, network: RiskNetwork, routes: Iterable[tuple[ArrayLike, ArrayLike]]
    ) -> Amendment:
        """A row as it is, from the vertices and the edges of each of its paths."""
        paths = [network.arcs(np.asarray(v)[:-1], np.asarray(edges)) for v, edges in routes]
        return cls.of(network, Outcome(paths, is_proven=True), paths, floor=0)


def best_pair(
    network: RiskNetwork,
    search: RiskSearch,
    *,
    ends: tuple[int, int],
    cuts: Iterable[tuple[int, int]],
    plain_cost: float,
) -> Amendment:
    """For a row that has a plain pair. Each of its cuts is given by its tail and its edge."""
    outcome = search.pair(*ends, [network.arc(tail, edge) for tail, edge in cuts])
    paths = sorted(outcome.paths, key=lambda path: network.cost[path].sum())
    return Amendment.of(network, outcome, paths or [search.shortest(*ends)], floor=plain_cost)


def amended(plain: Answers, amendments: dict[int, Amendment], network: RiskNetwork) -> Answers:
    assert plain.paths is not None
    found, cost = plain.pairs.found.copy(), plain.pairs.cost.copy()
    proven, bound = np.ones(len(found), bool), cost.copy()
    for row, amendment in amendments.items():
        found[row], cost[row] = len(amendment.paths), amendment.cost
        proven[row], bound[row] = amendment.outcome.is_proven, amendment.bound
    paths, question = _with_paths(plain.paths, amendments, network), network.finder.question
    further: dict[str, Array] = {}
    risks = None
    if question.may_be_unproved:
        further |= {"proven": proven, "bound": bound}
    if question.srlg:
        rows, groups = network.finder.shared(paths)
        risks = _risks(zip(rows.tolist(), groups.tolist(), strict=True), amendments, len(found))
        if question.allow_shared:
            further["shared_groups"] = np.bincount(rows, minlength=len(found))
    pairs = plain.pairs._replace(found=found, cost=cost)
    return plain._replace(pairs=pairs, paths=paths, risks=risks, further=further)


def _with_paths(paths: Paths, amendments: dict[int, Amendment], network: RiskNetwork) -> Paths:
    if not amendments:
        return paths
    offsets, costs = offsets_of(paths.lengths), paths.cost.copy()
    routes = [(paths.vertices[a:b], paths.edges[a:b]) for a, b in pairwise(offsets.tolist())]
    missing = paths.vertices[:0], paths.edges[:0]
    for row, amendment in amendments.items():
        for j in range(2):
            is_there = j < len(amendment.paths)
            routes[2 * row + j] = network.route(amendment.paths[j]) if is_there else missing
            costs[2 * row + j] = amendment.costs[j] if is_there else math.inf
    vertices, edges = zip(*routes, strict=True)
    return Paths(
        lengths=np.array(list(map(len, vertices))),
        cost=costs,
        vertices=np.concatenate(vertices),
        edges=np.concatenate(edges),
    )


def _risks(shared: Iterable[tuple[int, int]], amendments: dict[int, Amendment], rows: int) -> Risks:
    """The (row, group) that are shared, and those that are the reason for no pair."""
    outcomes = {row: amendment.outcome for row, amendment in amendments.items()}
    reasons = ((row, group) for row, outcome in outcomes.items() for group in outcome.reason)
    listed = sorted([*shared, *reasons])
    return Risks(
        lengths=np.bincount([row for row, _ in listed], minlength=rows),
        group=np.array([group for _, group in listed], np.int32),
        unavoidable=np.array([group in outcomes[row].unavoidable for row, group in listed], bool),
    )
