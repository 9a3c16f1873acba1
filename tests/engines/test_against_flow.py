"""Every engine and variant against an independent min-cost flow, on one rank."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mpidsp
from mpidsp.engines.matrix import shortest_tree as tree
from mpidsp.paths import narrowing
from tests.cases import cases, ladder, ring, scattered, variants
from tests.oracle import Case, answer, check_result

ENGINES = ["summa", "cannon", "frontier", "sparse", "stepping"]

CORRECTIONS = {
    "head above tail": ([(0, 1, 1), (1, 2, 1), (2, 1, 1)], {1: [[0, 1]], 2: [[0, 1, 2]]}),
    "marks follow the second tree": (
        [(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 2, 3), (1, 3, 4)],
        {3: [[0, 2, 3], [0, 1, 3]]},
    ),
    "fewest edges": ([(0, 1, 1), (0, 2, 3), (1, 2, 2), (2, 1, 1)], {1: [[0, 1], [0, 2, 1]]}),
    "columns of other vertices": (
        [(0, 1, 1), (1, 2, 1), (0, 1, 2), (1, 2, 5)],
        {2: [[0, 1, 2], [0, 1, 2]]},
    ),
    "free cycle": (
        [(0, 3, 1), (3, 2, 0), (2, 1, 0), (1, 2, 0), (0, 1, 5)],
        {2: [[0, 3, 2], [0, 1, 2]]},
    ),
    "parallel edges": ([(0, 1, 2), (0, 1, 1)], {1: [[0, 1], [0, 1]]}),
}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", CORRECTIONS)
def test_corrections_to_the_paper(name, engine):
    edges, paths = CORRECTIONS[name]
    case = Case(1 + max(max(edge[:2]) for edge in edges), edges)
    result = mpidsp.solve(case.graph(), sinks=list(paths), engine=engine)
    assert {pair.sink: pair.paths for pair in result} == paths
    check_result(case, result)


@pytest.mark.parametrize("engine", ENGINES)
@settings(max_examples=200)
@given(data=st.data())
def test_small_awkward_graphs(engine, data):
    case, options = data.draw(cases()), data.draw(variants(engine))
    result = mpidsp.solve(case.graph(), **options)
    assert len(result) == (case.n - 1) * (case.n if options["all_pairs"] else 1)
    check_result(case, result, **options)


@settings(max_examples=200)
@given(case=cases(), options=variants("sparse"))
def test_small_awkward_graphs_in_narrow_networks(case, options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(narrowing, "WIDTHS", (1, 2, 3))
        patch.setattr(narrowing, "LEAST_GAIN", 0)
        check_result(case, mpidsp.solve(case.graph(), **options), **options)


LARGER = {
    "ring": ring(150),
    "ring beyond 16 bits": ring(150, 500),
    "ring beyond 32 bits": ring(150, 2**24),
    "ladder": ladder(140, (0, 1, 2)),
    "bridges": scattered(130, 170, range(1, 9), directed=False),
    "ties": scattered(120, 500, (1, 2)),
    "free links": scattered(100, 220, (0, 0, 1), directed=False),
    "matrix": scattered(130, 1500, range(10**6), as_matrix=True),
    "hub with spokes": Case(
        145,
        [(v - 1 if v % 2 == 0 else 0, v, 1) for v in range(1, 145)]
        + [(0, v, 3) for v in range(2, 145, 2)],
        directed=False,
    ),
    "star": Case(90, [(0, v, 1) for v in range(1, 90)] + [(v, v + 1, 1) for v in range(1, 89, 2)]),
}


@pytest.mark.parametrize("disjoint", ["edge", "vertex"])
@pytest.mark.parametrize("name", LARGER)
@pytest.mark.slow
def test_larger_graphs(name, disjoint):
    case, options = LARGER[name], {"disjoint": disjoint, "allow_shared": disjoint == "vertex"}
    sinks = range(1, case.n, 4)
    for engine in ENGINES:
        check_result(
            case, mpidsp.solve(case.graph(), 0, sinks, engine=engine, **options), **options
        )
    options["k"] = 3
    check_result(case, mpidsp.solve(case.graph(), 0, sinks, **options), **options)


@pytest.mark.parametrize("engine", ["summa", "frontier"])
@pytest.mark.parametrize("shallow_steps", [0, 32])
@settings(max_examples=60)
@given(case=cases())
def test_every_way_to_break_ties_gives_one_tree(engine, shallow_steps, case):
    options = {"engine": engine, "paths": "compact"}
    gathered = mpidsp.solve(case.graph(), **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tree, "GATHERED_PER_VERTEX", 0)
        patch.setattr(tree, "GATHERED_ANYWAY", 0)
        patch.setattr(tree, "SHALLOW_STEPS", shallow_steps)
        assert answer(mpidsp.solve(case.graph(), **options)) == answer(gathered)


@pytest.mark.parametrize("engine", ["summa", "sparse"])
@settings(max_examples=60)
@given(case=cases(), disjoint=st.sampled_from(["edge", "vertex"]))
def test_compact_and_shared_change_nothing_else(engine, case, disjoint):
    def rows(**options):
        return list(mpidsp.solve(case.graph(), engine=engine, disjoint=disjoint, **options))

    full = rows(paths="full")
    assert rows(paths="compact") == full
    for plain, shared in zip(full, rows(allow_shared=True), strict=True):
        assert (shared == plain) == (plain.found != 1)
        assert shared.cuts == plain.cuts and shared.shared == len(plain.cuts)
