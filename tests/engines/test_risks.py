"""Risk groups, hubs, exclusions and routes in service, combined, against brute force."""

import random
from itertools import combinations_with_replacement

import pytest

import mpidsp
from mpidsp import InputError
from mpidsp.engines.risks import search
from tests.brute_force import RiskCase, check_rows
from tests.oracle import Case

SEEDS = 100


def question(risky, seed, **fixed):
    """Random options, and the sites and links that they leave out."""
    rng, n = random.Random(seed), risky.case.n
    options = {"disjoint": rng.choice(["edge", "vertex"]), "allow_shared": rng.random() < 0.5}
    options |= {"hubs": rng.sample(range(n), rng.choice([2, 2, 3]))} if rng.random() < 0.3 else {}
    options |= {} if "hubs" in options else {"all_pairs": True}
    sites, links = [], []
    if rng.random() < (0.6 if risky.case.table else 0.3) and "hubs" not in options:
        group = rng.choice([*risky.groups])
        usable = [e for e, (a, b, _) in enumerate(risky.case.edges) if a != b]
        site, link = rng.randrange(n), rng.sample(usable, min(1, len(usable)))
        options |= {"avoid": site, "avoid_edge": [*map(risky.number, link)], "avoid_group": group}
        sites, links = [site, *risky.groups[group][1]], [*link, *risky.groups[group][0]]
    return options | fixed, (sites, links)


def solve_and_check(seed, most=7, **fixed):
    risky = RiskCase.random(seed, most)
    options, without = question(risky, seed, **fixed)
    result = mpidsp.solve(risky.graph(), **options)
    check_rows(risky, result, without, **options)
    return result


def test_risk_disjoint_pairs():
    results = [solve_and_check(seed, srlg=True) for seed in range(SEEDS)]
    assert all(result.proven.all() for result in results)
    assert sum(len(result.datasets["risks/group"]) > 0 for result in results) > SEEDS / 2


def test_highs_closes_what_the_search_leaves_open(monkeypatch):
    monkeypatch.setattr(search, "_ARC_SCANS", 0)
    monkeypatch.setattr(search, "_SCANS_PER_ARC", 0)
    assert all(solve_and_check(seed, 6, srlg=True).proven.all() for seed in range(SEEDS // 5))


def test_rows_beyond_the_limit_are_marked():
    results = [solve_and_check(seed, srlg=True, effort=1e-6) for seed in range(SEEDS // 2)]
    unproved = [result for result in results if not result.proven.all()]
    assert len(unproved) > 3 and all("not proved" in result.warnings[-1] for result in unproved)


@pytest.mark.parametrize("engine", ["summa", "cannon", "frontier", "sparse", "stepping"])
def test_hubs_and_exclusions_on_every_engine(engine):
    for seed in range(SEEDS // 4):
        solve_and_check(seed, engine=engine, paths=("full", "compact")[seed % 2])


@pytest.mark.parametrize("nodes", [2000, 1])
def test_routes_in_service(nodes, monkeypatch):
    monkeypatch.setattr(search, "_BACKUP_NODES", nodes)
    for seed in range(SEEDS // (2 if nodes > 1 else 6)):
        risky, rng = RiskCase.random(seed), random.Random(seed)
        options = {"disjoint": rng.choice(["edge", "vertex"]), "srlg": rng.random() < 0.7}
        options["allow_shared"] = rng.random() < 0.6
        paths = [p for sink in range(1, risky.case.n) for p in risky.paths([0], sink)]
        chosen = [list(p[0]) for p in rng.sample(paths, min(4, len(paths)))]
        if not chosen:
            continue
        result = mpidsp.solve(risky.graph(), existing=chosen, **options)
        assert sorted(pair.paths[0] for pair in result) == sorted(chosen)
        for row, (pair, why) in enumerate(result.explained(result.select())):
            routes, others = risky.routes(pair), list(risky.paths([0], pair.sink))
            best = risky.best([(routes[0], other) for other in others], **options)
            assert (risky.best([routes], **options) if pair.found == 2 else None) == best
            assert (pair.shared, pair.cost) == (best or (0, 0, float("inf")))[::2]
            blocking = why.unavoidable + why.conflicting
            if best is None and risky.best(
                [(routes[0], o) for o in others], **options | {"srlg": False}
            ):
                pairs = [(routes[0], other) for other in others]
                assert blocking and risky.best(pairs, kept=blocking, **options) is None
            free = risky.best(combinations_with_replacement(others, 2), **options)
            assert result.best_cost[row] == (free or [float("inf")])[-1]


def test_a_link_serves_one_path_even_where_groups_make_them_cross(tmp_path):
    """The groups force one path over s-a and b-t, and the other over s-b and a-t."""
    rows = ["s,a,1,x,no", "b,t,1,x,no", "s,b,1,y,no", "a,t,1,y,yes", "a,b,1,,no"]
    (tmp_path / "g.csv").write_text("from,to,km,srlg,oneway\n" + "\n".join(rows))
    for directed in (None, False):
        graph = mpidsp.read_graph(tmp_path / "g.csv", directed=directed)
        assert mpidsp.solve(graph, "s", "t", srlg=True).found.tolist() == [1]


@pytest.mark.parametrize("paths", ["full", "compact"])
def test_pairs_that_share_a_group_are_counted(paths):
    case = Case(4, [(0, 1, 10), (0, 1, 11), (0, 2, 30), (2, 1, 35), (1, 3, 1)], directed=False)
    result = mpidsp.solve(RiskCase(case, {"duct": ([0, 1], [])}).graph(), paths=paths)
    assert result.cost.tolist() == [21, 75, float("inf")]
    assert result.warnings[0].startswith("1 of the 2 pairs share a risk group")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"srlg": True, "k": 3}, "no engine serves k=3 with srlg=True; drop k=3"),
        ({"srlg": True, "engine": "summa"}, "srlg=True needs engine='risks'"),
        ({"srlg": True, "paths": "compact"}, "needs paths='full'"),
        ({"existing": [[0, 1]], "hubs": [0, 1]}, "drop `hubs`"),
        ({"hubs": [0, 1], "source": 2}, "drop `source`"),
        ({"hubs": [0, 0]}, "needs two or more"),
        ({"hubs": [0, 1], "sinks": 1}, "the sink '1' is also a hub"),
        ({"avoid": 0}, "the source is to be avoided"),
        ({"avoid_edge": "9"}, "unknown link '9'"),
        ({"avoid_group": "x"}, "unknown group 'x'; the groups are 'duct'"),
        ({"effort": 5}, "applies only to srlg=True"),
    ],
)
def test_refusals(options, message):
    graph = RiskCase(Case(3, [(0, 1, 1), (1, 2, 1)]), {"duct": ([0], [])}).graph()
    with pytest.raises(InputError, match=message):
        mpidsp.solve(graph, **options)
