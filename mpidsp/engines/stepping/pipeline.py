"""The paper's steps for one source, on arcs that are spread over the parts by their heads."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from ... import kernels
from ...arrays import Array
from ...checkpoint.journal import Journal
from ...kernels.stepping_protocols import Choice, Tree
from ...paths.trees import Trees
from .network import Network
from .parts import Parts
from .search import Search

PRICINGS = 8  # after so many, G′ takes every arc that could ever matter


class FirstTree(NamedTuple):
    source: int
    """Its place."""
    tree: Tree
    edges: list[Array]
    """For each of this rank's parts, the edges into its vertices."""
    mean_depth: float


class Pipeline:
    def __init__(self, network: Network, parts: Parts, journal: Journal) -> None:
        self._network, self._parts, self._journal = network, parts, journal
        self._meter = parts.team.meter

    def first_tree(self, source: int) -> FirstTree:
        """Steps 1 and 2: the distances in G, and T, which every rank gets."""
        parts, place = self._parts, self._parts.placement.place(source)
        self._meter.start("search")
        search = Search(parts, parts.places, place, self._progress("distances in G"))
        search.run(self._network.arcs)
        self._meter.start("tree")
        parts.broadcast(search.labels)
        parent, edges = search.origins()
        with parts.team.together():
            tree = kernels.stepping().Tree(place, search.labels, parent)
        return FirstTree(place, tree, edges, tree.total_depth / parts.placement.vertices)

    def trees(self, first: FirstTree, edge_type: type[np.integer]) -> Trees:
        """Steps 3 to 5: G′ from the arcs that matter, the distances in it, and T′."""
        parts, columns = self._parts, list(self._own_trees(first))
        for position, name in enumerate(Trees._fields):  # one at a time, to save memory
            with parts.team.together():
                columns[position] = columns[position].astype(
                    Trees.dtype(name, edge_type), copy=False
                )
            parts.broadcast(columns[position])
            columns[position] = parts.by_vertex(columns[position])
        return Trees(*columns)

    def _own_trees(self, first: FirstTree) -> Trees:
        """By place, and with only this rank's entries filled in."""
        parts, own = self._parts, self._parts.slices(self._parts.places)
        self._meter.start("auxiliary")
        choose = kernels.stepping().Choice
        choices = parts.each(
            lambda at, edges: choose(first.tree, at.start, edges), own, first.edges
        )
        search = self._search_auxiliary(first, choices)
        self._meter.start("second_tree")
        (origins, edges), labels = search.origins(), search.labels
        del search
        trees = Trees(*(parts.new(parts.places, Trees.dtype(c, np.int64)) for c in Trees._fields))

        def store(choice: Choice, by: Array, places: slice) -> None:
            choice.store(parts.placement, labels, origins, by, trees.part(places))

        parts.each(store, choices, edges, own)
        return trees

    def _search_auxiliary(self, first: FirstTree, choices: list[Choice]) -> Search:
        parts, team, arcs = self._parts, self._parts.team, self._network.arcs
        report = self._progress("distances in G′")
        search = Search(parts, 2 * parts.places, 2 * first.source, report)
        are_left = parts.each(lambda choice, own: choice.take_cheapest(own), choices, arcs)
        (is_any_left,) = team.any(any(are_left))
        centre = first.tree.centroid() if is_any_left else first.source
        for pricing in count():
            added = parts.each(lambda choice: choice.auxiliary_arcs(), choices)
            if not team.any(pricing == 0 or any(map(len, added)))[0]:
                break
            with self._meter.interlude("second_search"):
                search.run(added)
            if not is_any_left:
                break
            parts.broadcast(search.labels)
            if pricing < PRICINGS:
                self._take_improving(first.tree, centre, search.labels, choices)
            else:
                parts.each(lambda c, own: c.take_possible(own, search.labels), choices, arcs)
                is_any_left = False
        return search

    def _take_improving(
        self, tree: Tree, centre: int, labels: Array, choices: list[Choice]
    ) -> None:
        least = self._parts.new(len(labels) // 2, np.uint64)
        tree.least_towards(centre, labels, least)
        self._parts.each(
            lambda choice, arcs: choice.take_improving(arcs, labels, least, centre),
            choices,
            self._network.arcs,
        )

    def _progress(self, activity: str) -> Callable[[float], None]:
        return lambda fraction: self._journal.report(activity, fraction)
