"""Counts the rows, and their volume, that each part of the network takes out by failing.

There are two counts. A part *cuts off* a row if the result shows that no path in the whole network
avoids it, and the row has a path to lose. It *hits* a row if it lies on every path
that the row has.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .. import kernels
from ..arrays import Array, distinct_pairs, offsets_of, owners_of, spans
from ..paths.answers import Paths
from ..paths.risks import passed_sites
from ..results.batches import batches, list_offsets, pair_columns, paths_of, stored_group
from ..results.data import ResultData
from ..results.records import Cut
from ..results.runs import windows
from ..results.status import Excess, is_disjoint
from .parts import Parts

_CUTS_AT_ONCE = 2**20


class Losses(NamedTuple):
    part: Array
    cut: Array
    """The (tail, head, edge) by which a site or link was met, or -1s for a group."""
    rows: Array
    volume: Array

    @classmethod
    def none(cls) -> Losses:
        return cls(np.empty(0, np.int64), np.empty((0, 3), np.int64), np.empty(0), np.empty(0))

    @classmethod
    def total(cls, batches: Iterable[Losses]) -> Losses:
        """With each part once, ascending."""
        held, unmerged = [cls.none()], 0
        for losses in batches:
            held.append(losses)
            unmerged += len(losses.part)
            if unmerged > max(_CUTS_AT_ONCE, len(held[0].part)):
                held, unmerged = [cls._merged(held)], 0
        return cls._merged(held)

    @classmethod
    def _merged(cls, held: list[Losses]) -> Losses:
        part, cut, rows, volume = map(np.concatenate, zip(*held, strict=True))
        parts, first, same = np.unique(part, return_index=True, return_inverse=True)
        return cls(parts, cut[first], np.bincount(same, rows), np.bincount(same, volume))


class LossCounter:
    def __init__(self, result: ResultData, parts: Parts) -> None:
        self._result, self._parts = result, parts
        self.stopped_at: int | None = None
        """The first row whose cuts were not counted, if the budget ran out."""
        self.followed = 0
        """How many rows' hits were counted."""

    def cut_off(self, runs: Sequence[range], tree_vertices: float) -> Losses:
        """`tree_vertices` limits how much of a compact result is read."""
        if self._result.is_compact:
            return Losses.total(self._from_trees(runs, tree_vertices))
        return Losses.total(self._from_lists(runs))

    def hit(self, runs: Sequence[range], steps: float) -> Losses:
        """`steps` limits how much of the paths is read."""
        return Losses.total(self._from_paths(runs, steps))

    def _from_lists(self, runs: Sequence[range]) -> Iterator[Losses]:
        result = self._result
        for window, places in windows(runs):
            offsets = list_offsets(result, "cuts", window)
            volumes = self._volumes(np.arange(window.start, window.stop))
            is_chosen = np.zeros(len(volumes), bool)
            is_chosen[places] = True
            if not result.question.existing:  # the cuts are those of the graph without limits
                is_chosen &= result.datasets["pairs/found"][window] > 0
            for piece in spans(int(offsets[0]), int(offsets[-1]), _CUTS_AT_ONCE):
                cuts = {f"cuts/{n}": result.datasets[f"cuts/{n}"][piece] for n in Cut._fields}
                result.require_vertices(cuts, "cuts/tail", "cuts/head")
                rows = owners_of(np.diff(offsets.clip(piece.start, piece.stop)))
                cut = np.column_stack(list(cuts.values()))[is_chosen[rows]]
                yield self._at_cuts(cut, np.ones(len(cut)), volumes[rows[is_chosen[rows]]])
            if result.question.srlg:
                rows, groups = self._unavoidable_groups(window)
                yield self._at_groups(groups[is_chosen[rows]], volumes[rows[is_chosen[rows]]])

    def _unavoidable_groups(self, window: slice) -> tuple[Array, Array]:
        """Each (row, group) that is known: those that a search found, and those of a row's cuts."""
        result = self._result
        risks, cuts = stored_group(result, "risks", window), stored_group(result, "cuts", window)
        result.require_groups(risks["risks/group"])
        edges, is_listed = cuts["cuts/edge"], risks["risks/unavoidable"]
        places, groups = result.members.at(edges, np.where(edges < 0, cuts["cuts/tail"], -1))
        rows = owners_of(cuts["cuts/lengths"])[places], owners_of(risks["risks/lengths"])[is_listed]
        return distinct_pairs(np.append(*rows), np.append(groups, risks["risks/group"][is_listed]))

    def _from_trees(self, runs: Sequence[range], budget: float) -> Iterator[Losses]:
        result, latest = self._result, None
        for numbers, columns in pair_columns(result, runs):
            result.require_vertices(columns, "pairs/source", "pairs/sink")
            exposed = np.flatnonzero((columns["pairs/found"] > 0) & ~is_disjoint(columns, 2))
            changes = np.flatnonzero(np.diff(columns["pairs/source"][exposed])) + 1
            volumes = self._volumes(numbers)
            for rows in np.split(exposed, changes) if len(exposed) else ():
                source = int(columns["pairs/source"][rows[0]])
                if source != latest:
                    if budget <= 0:
                        self.stopped_at = int(numbers[rows[0]])
                        return
                    budget, latest = budget - result.splitting.size, source
                yield self._at_bridges(source, columns["pairs/sink"][rows], volumes[rows])

    def _at_bridges(self, source: int, sinks: Array, volumes: Array) -> Losses:
        """A bridge into v cuts off v's subtree of T′. Listing each sink's could take n² steps."""
        result = self._result
        trees, (entry, _, original, start, _) = result.trees_of(source), result.splitting
        root, size = int(start[source]), len(original)
        above = np.where(trees.parent < 0, -1, trees.second_parent)
        if max(above.max(), trees.parent.max()) >= size or above[root] >= 0:
            raise result.damage(f"/trees is damaged for source {source}")
        _, enter, leave = kernels.graphs.preorder(above, root)
        places = enter[entry[sinks]]
        if (places == size).any():
            raise result.damage(f"/trees is damaged for source {source}: a sink is not in T′")
        is_bridge = (trees.second_tail == trees.parent) & (trees.second_edge == trees.edge)
        heads = np.flatnonzero(is_bridge & (trees.parent >= 0))
        before = offsets_of(np.bincount(places, minlength=size))
        heads = heads[before[leave[heads]] > before[enter[heads]]]
        rows, volume = before[leave[heads]] - before[enter[heads]], np.zeros(len(heads))
        if volumes.any():
            subtrees = np.column_stack([enter[heads], leave[heads]]).ravel()
            volume = np.add.reduceat(np.bincount(places, volumes, size + 1), subtrees)[::2]
        return self._at_cuts(np.column_stack(result.tracing.bridges(trees, heads)), rows, volume)

    def _from_paths(self, runs: Sequence[range], budget: float) -> Iterator[Losses]:
        result = self._result
        for rows, columns in batches(result, runs):
            if budget <= 0:
                return
            result.require_vertices(columns, "paths/vertices")
            paths = paths_of(columns)
            if result.audit.has_backups:
                paths = self._paths_today(rows, Excess.of(columns).backup)
            yield from self._on_every_path(paths, self._volumes(np.arange(rows.start, rows.stop)))
            budget -= len(paths.vertices)
            self.followed += rows.stop - rows.start

    def _paths_today(self, rows: slice, is_backup_beyond_limits: Array) -> Paths:
        audit = self._result.audit
        working = map(audit.working, audit.services[rows], is_backup_beyond_limits.tolist())
        both = ([*paths, None, None][:2] for paths in working)
        return Paths.of([path for paths in both for path in paths], cost=np.empty(0))

    def _on_every_path(self, paths: Paths, volumes: Array) -> Iterator[Losses]:
        """A path is simple, so it meets each of its links and sites once."""
        result, k = self._result, self._result.k
        held = np.count_nonzero(paths.lengths.reshape(-1, k), axis=1)

        def on_all(rows: Array, parts: Array) -> Array:
            keys = rows * (parts.max(initial=0) + 1) + parts
            _, first, uses = np.unique(keys, return_index=True, return_counts=True)
            return first[uses == held[rows[first]]]

        row, vertex = owners_of(paths.lengths) // k, paths.vertices
        steps = np.flatnonzero(paths.edges >= 0)
        sites = np.flatnonzero(passed_sites(paths, result.question) >= 0)
        for places, tails, edges in (
            (steps, vertex[steps - 1], paths.edges[steps]),
            (sites, vertex[sites], np.full(len(sites), -1)),
        ):
            hits = on_all(row[places], self._parts.cuts(tails, edges))
            cut = np.column_stack([tails[hits], vertex[places[hits]], edges[hits]])
            yield self._at_cuts(cut, np.ones(len(cut)), volumes[row[places[hits]]])
        path, groups = result.members.touched(paths)
        hits = on_all(path // k, groups)
        yield self._at_groups(groups[hits], volumes[path[hits] // k])

    def _at_cuts(self, cut: Array, rows: Array, volume: Array) -> Losses:
        return Losses(self._parts.cuts(cut[:, 0], cut[:, 2]), cut, rows, volume)

    def _at_groups(self, groups: Array, volume: Array) -> Losses:
        cut = np.full((len(groups), 3), -1)
        return Losses(self._parts.first_group + groups, cut, np.ones(len(groups)), volume)

    def _volumes(self, rows: Array) -> Array:
        demands = self._result.demands
        return demands.volumes_of(rows) if demands else np.zeros(len(rows))
