"""Limits and shortest first, combined with every other question, against brute force."""

import random
from decimal import Decimal
from itertools import permutations
from math import inf

import pytest

import mpidsp
from tests.brute_force import random_routes
from tests.engines.test_risks import question
from tests.limited import (
    LimitedCase,
    check_backups,
    check_limited_rows,
    check_pair,
    lower,
    row_limits,
)
from tests.oracle import answer

SEEDS = 60


def limited_question(limited, seed, **fixed):
    """Random options with limits, shortest first or both; and what they leave out."""
    rng = random.Random(f"limits {seed}")
    options, without = question(limited, seed, allow_shared=False)
    options |= {"srlg": rng.random() < 0.5, "shortest_first": rng.random() < 0.4} | fixed
    if not options["shortest_first"] or rng.random() < 0.6:
        options["limit"] = limited.random_limits(rng)
    return options, without


def solve_and_check(seed, most=7, **fixed):
    limited = LimitedCase.random(seed, most)
    options, without = limited_question(limited, seed, **fixed)
    spelt = dict(options.get("limit", {}))
    if "delay_ms" in spelt and seed % 3 == 0:
        spelt["delay"] = f"{Decimal(repr(spelt.pop('delay_ms'))).scaleb(-3):f} s"
    result = mpidsp.solve(graph := limited.graph(), **options | {"limit": spelt})
    check_limited_rows(limited, result, without, **options)
    return graph, result


def solve_demands(seed, folder):
    """Several demands have the same ends, and some cells are empty."""
    limited, rng = LimitedCase.random(seed), random.Random(seed)
    options, without = limited_question(limited, seed)
    options.pop("all_pairs", None)
    hubs, ends = options.get("hubs", []), [*permutations(range(limited.case.n), 2)]
    if hubs:
        ends = [(source, sink) for source, sink in ends if source == min(hubs) and sink not in hubs]
    if not ends:
        return None
    ends = rng.choices(ends, k=4)
    demands = [(each, limited.random_limits(rng, each)) for each in rng.choices(ends, k=10)]
    names = sorted({name for _, own in demands for name in own})
    lines = [["source", "sink", *(f"max_{name}" for name in names)]]
    lines += [[*each, *(own.get(name, "") for name in names)] for each, own in demands]
    options["demands"] = folder / "demands.csv"
    options["demands"].write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    if {source for (source, _), _ in demands} <= {*without[0]}:
        return None
    result = mpidsp.solve(graph := limited.graph(), **options)

    common, order = options.get("limit", {}), row_limits(result, 0)
    assert {*order} == {*names, *common}
    asked = {
        (*each, *lower(dict.fromkeys(order, inf), own, common).values()) for each, own in demands
    }
    rows = [(*pair[:2], *row_limits(result, row).values()) for row, pair in enumerate(result)]
    assert rows == sorted(asked), (rows, options)
    check_limited_rows(limited, result, without, **options)
    return graph, result


def solve_routes(seed, **fixed):
    limited, rng = LimitedCase.random(seed), random.Random(seed)
    options, without = limited_question(limited, seed, shortest_first=False, **fixed)
    options.pop("all_pairs", None)
    options.pop("hubs", None)
    graph, services = limited.graph(), random_routes(limited, rng)
    if not services:
        return None
    for each in services if seed % 3 == 0 else ():
        own = limited.random_limits(rng, (each.route[0][0], each.route[0][-1]))
        each.given.update({f"max_{name}": value for name, value in own.items()})
    result = mpidsp.solve(graph, existing=[each.given for each in services], **options)
    check_backups(limited, result, services, without, **options)
    return graph, result


def ask_router(seed, **fixed):
    """Each call may have limits of its own, and then the lower hold."""
    limited, rng = LimitedCase.random(seed), random.Random(seed)
    options, without = limited_question(limited, seed, **fixed)
    options.pop("all_pairs", None)
    outage = {name: options.pop(name) for name in [*options] if "avoid" in name and seed % 3}
    router, hubs = mpidsp.Router(limited.graph(), **options), options.get("hubs", [])
    for source, sink in rng.choices([*permutations(range(limited.case.n), 2)], k=12):
        if sink in hubs or source in without[0]:
            continue
        own = limited.random_limits(rng, (source, sink)) if rng.random() < 0.5 else {}
        limits = lower(own, options.get("limit", {}))
        call = {"source": None if hubs else source, "sink": sink, "limit": own or None, **outage}
        pair, why = router.explained(**call)
        check_pair(limited, pair, why, limits, without, **options)
        assert why.proven or "effort" in options
        assert router.pair(**call) == pair


def test_limits_and_shortest_first():
    results = [solve_and_check(seed)[1] for seed in range(SEEDS)]
    assert all(result.proven.all() for result in results)
    too_far = sum(((result.found == 0) & (result.shortest < inf)).any() for result in results)
    assert too_far > SEEDS / 4


def test_rows_beyond_the_effort_are_marked():
    results = [solve_and_check(seed, effort=1e-6)[1] for seed in range(SEEDS // 2)]
    unproved = [result for result in results if not result.proven.all()]
    assert len(unproved) > 3 and all("not proved" in str(result.warnings) for result in unproved)


def test_demands_with_their_own_limits(tmp_path):
    solved = [solve_demands(seed, tmp_path) for seed in range(SEEDS // 3)]
    assert solved.count(None) < 3


@pytest.mark.parametrize("effort", [1, 1e-6])
def test_routes_in_service(effort):
    solved = [solve_routes(seed, effort=effort) for seed in range(SEEDS // 3)]
    assert solved.count(None) < 3


@pytest.mark.filterwarnings("ignore::mpidsp.InputWarning")
@pytest.mark.parametrize("fixed", [{}, {"effort": 1e-6}])
def test_router(fixed):
    for seed in range(SEEDS // 3):
        ask_router(seed, **fixed)


def test_any_thread_count(monkeypatch):
    monkeypatch.setattr("mpidsp.engines.risks.pairs._ROWS_PER_BATCH", 2)
    for seed in range(1, 12, 2):
        one, three = (answer(solve_and_check(seed, threads=count)[1]) for count in (1, 3))
        assert one == three
