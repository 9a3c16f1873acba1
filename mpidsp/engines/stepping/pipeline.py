"""The paper's steps for one source, on arcs that are spread over the parts by their heads."""

from collections.abc import Callable

import numpy as np

from ... import kernels
from ...arrays import Array
from ...checkpoint.journal import Journal
from ...kernels.stepping_protocols import Choice
from ...paths.trees import Trees
from .auxiliary import Auxiliary, FirstTree
from .network import Network
from .parts import Parts
from .search import Search


class Pipeline:
    def __init__(self, network: Network, parts: Parts, journal: Journal) -> None:
        self._network, self._parts, self._journal = network, parts, journal
        self._meter = parts.team.meter

    def first_tree(self, source: int) -> FirstTree:
        """Steps 1 and 2: the distances in G, and T, which every rank gets."""
        parts, place = self._parts, self._parts.placement.place(source)
        self._meter.start("search")
        search = Search(
            parts, parts.places, place, self._network.shift, self._progress("distances in G")
        )
        search.extend(self._network.arcs)
        search.run()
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
        auxiliary = Auxiliary(first, self._network, parts, self._progress("distances in G′"))
        choices, search = auxiliary.choices, auxiliary.solve()
        del auxiliary
        self._meter.start("second_tree")
        (origins, edges), labels = search.origins(), search.labels
        del search
        trees = Trees(*(parts.new(parts.places, Trees.dtype(c, np.int64)) for c in Trees._fields))

        def store(choice: Choice, by: Array, places: slice) -> None:
            choice.store(parts.placement, labels, origins, by, trees.part(places))

        parts.each(store, choices, edges, own)
        return trees

    def _progress(self, activity: str) -> Callable[[float], None]:
        return lambda fraction: self._journal.report(activity, fraction)
