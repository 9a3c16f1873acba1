"""Which way round each line was drawn, and where the vertices lie that only lines locate."""

import numpy as np

from ..arrays import Array, distinct_pairs
from .nearness import Ground


def oriented(ends: Array, tips: Array, places: Array, ground: Ground) -> tuple[Array, Array]:
    """Whether each line runs from its head to its tail, and the places with their gaps filled.

    A line has two vertices in `ends` and two points in `tips`. An unknown place is NaN.
    """
    places = _where_lines_meet(ends, tips, places, ground)
    turned = np.where(_is_backward(tips, places[ends], ground)[:, None, None], tips[:, ::-1], tips)
    vertices, first = np.unique(ends, return_index=True)
    is_unknown = np.isnan(places[vertices, 0])
    places[vertices[is_unknown]] = turned.reshape(-1, 2)[first[is_unknown]]
    return _is_backward(tips, places[ends], ground), places


def _is_backward(tips: Array, places: Array, ground: Ground) -> Array:
    ahead, back = (np.nansum(ground.distance(t, places), axis=1) for t in (tips, tips[:, ::-1]))
    return back < ahead


def _where_lines_meet(ends: Array, tips: Array, places: Array, ground: Ground) -> Array:
    """Of the tips of a vertex's first and last line, the one that its lines come nearest to.

    Lines that all lead to one neighbour meet at both tips, so such a vertex stays unknown.
    """
    places, n = places.copy(), len(places)
    neighbours = np.bincount(distinct_pairs(ends.ravel(), ends[:, ::-1].ravel())[0], minlength=n)
    slots = np.flatnonzero((np.isnan(places[:, 0]) & (neighbours > 1))[ends.ravel()])
    vertices, first, vertex = np.unique(ends.ravel()[slots], return_index=True, return_inverse=True)
    own, last = tips[slots // 2], np.zeros_like(first)
    np.maximum.at(last, vertex, np.arange(len(vertex)))
    candidates = np.concatenate([own[first], own[last]], axis=1)
    gaps = [ground.distance(own, candidates[vertex, i, None]).min(axis=1) for i in range(4)]
    best = np.argmin([np.bincount(vertex, gap) for gap in gaps], axis=0)
    places[vertices] = candidates[np.arange(len(vertices)), best]
    return places
