"""Hypothesis strategies for small awkward graphs, and seeded larger ones."""

import random
from fractions import Fraction

from hypothesis import strategies as st

from tests.oracle import Case
from tests.tables import as_table

# (integer costs, their unit). Some ranges straddle the limits of the 16- and 32-bit lanes.
COSTS = [
    (st.sampled_from([0, 1]), 1),
    (st.sampled_from([1, 2]), 1),
    (st.just(0), 1),
    (st.integers(0, 20), 1),
    (st.sampled_from([0, 1, 16383, 16384, 32766, 32767, 32768]), 1),
    (st.sampled_from([1, 2**29, 2**30 - 2, 2**30 - 1, 2**30, 2**31]), 1),
    (st.sampled_from([0, 1, 2, 10**15 - 1, 10**15]), 1),
    (st.integers(0, 99999), Fraction(1, 100)),
    (st.integers(1, 30), Fraction(1, 10**9)),
    (st.integers(0, 12), Fraction(1, 3)),
    (st.sampled_from([1, 10**9, 10**20, 10**24]), Fraction(1, 10**9)),
]


@st.composite
def cases(draw, most=9):
    """Ties, free cycles, parallel edges, loops, unreachable parts, bridges, deep trees, tables."""
    n = draw(st.integers(1, most))
    cost, unit = draw(st.sampled_from(COSTS))
    vertex = st.integers(0, n - 1)
    spine = [(v, v + 1) for v in range(draw(st.integers(0, n - 1)))]
    extra = draw(st.integers(0, 3 * n))
    ends = spine + draw(st.lists(st.tuples(vertex, vertex), min_size=extra, max_size=extra))
    directed, as_matrix = draw(st.booleans()), draw(st.booleans())
    if as_matrix:
        ends = list({(e if directed else frozenset(e)): e for e in ends}.values())
    closed = (
        draw(st.frozensets(vertex, max_size=2)) if draw(st.integers(0, 3)) == 3 else frozenset()
    )
    case = Case(n, [(*e, draw(cost)) for e in ends], directed, closed, Fraction(unit), as_matrix)
    if n > 1 and unit == 1 and draw(st.integers(0, 2)) == 2:
        return as_table(case, random.Random(draw(st.integers(0, 10**6))))
    return case


def variants(engine):
    """Options that an engine serves."""
    pairs = st.fixed_dictionaries({"paths": st.sampled_from(["full", "compact"])})
    counts = st.fixed_dictionaries({"k": st.sampled_from([1, 3, 4])})
    common = st.fixed_dictionaries(
        {
            "engine": st.just(engine),
            "disjoint": st.sampled_from(["edge", "vertex"]),
            "allow_shared": st.booleans(),
            "all_pairs": st.sampled_from([False, False, True]),
        }
    )
    return st.builds(dict.__or__, common, pairs | counts if engine == "sparse" else pairs)


def scattered(n, m, costs, seed=0, **more):
    """m edges between random vertices, no two between the same ones."""
    rng = random.Random(seed)
    ends = {frozenset(e): tuple(e) for e in (rng.sample(range(n), 2) for _ in range(m))}
    return Case(n, [(a, b, rng.choice(costs)) for a, b in ends.values()], **more)


def ring(n, cost=1):
    return Case(n, [(v, (v + 1) % n, cost) for v in range(n)], directed=False)


def ladder(n, costs=(1,), seed=0):
    rng = random.Random(seed)
    ends = [(v, v + 2) for v in range(n - 2)] + [(v, v + 1) for v in range(0, n - 1, 2)]
    return Case(n, [(*e, rng.choice(costs)) for e in ends], directed=False)
