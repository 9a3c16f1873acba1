"""A search that runs into a limit proves nothing, and its bound is still true."""

import random

import pytest

import mpidsp
from mpidsp.engines.risks import search
from mpidsp.engines.risks.search import RiskSearch
from mpidsp.parallel import highs
from tests.brute_force import RiskCase
from tests.oracle import Case

SHARING = {"srlg": True, "allow_shared": True}
ROUTE = [0, 1, 2, 3]
# Every backup for the route shares a link. The best also shares only x, and brings the total to 7.
# The best pair that shares no link costs 103.
DUCTS = RiskCase(
    Case(4, [(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 2, 100), (1, 3, 1), (1, 3, 5), (1, 3, 3)]),
    {"x": ([1, 4, 6], []), "y": ([1, 4, 5], []), "p": ([1, 3], []), "q": ([1, 3], [])}
    | {"r": ([1], []), "s": ([1], [])},
)


def record(monkeypatch, method):
    """The outcomes of that method's calls, by their arguments."""
    outcomes, original = {}, getattr(RiskSearch, method)

    def recorded(self, *arguments):
        outcomes[arguments[:2] if method == "pair" else ()] = outcome = original(self, *arguments)
        return outcome

    monkeypatch.setattr(RiskSearch, method, recorded)
    return outcomes


@pytest.mark.parametrize("has_paths", [True, False])
@pytest.mark.parametrize("status", [1, 4])  # SciPy has reported the limit as either
def test_highs_at_its_limit_on_nodes_proves_nothing(status, has_paths, monkeypatch):
    links = [(0, 1, 1), (0, 1, 2), (0, 1, 3)]
    graph, minimise = RiskCase(Case(2, links), {"duct": ([0, 1], [])}).graph(), highs.minimise
    monkeypatch.setattr(search, "_ARC_SCANS", 0)
    monkeypatch.setattr(search, "_SCANS_PER_ARC", 0)
    assert mpidsp.solve(graph, srlg=True).proven.tolist() == [True]

    def cut_short(*arguments):
        found = minimise(*arguments)
        found.update(status=status, x=found.x if has_paths else None)
        return found

    monkeypatch.setattr(highs, "minimise", cut_short)
    result = mpidsp.solve(graph, srlg=True)
    assert result.proven.tolist() == [False] and result.found.tolist() == [2 if has_paths else 1]


def test_a_backup_search_that_runs_out_proves_nothing(monkeypatch):
    best = mpidsp.solve(DUCTS.graph(), existing=[ROUTE], **SHARING)
    assert best.proven.tolist() == [True] and best.cost.tolist() == [7]
    outcomes = record(monkeypatch, "backup")
    hasty = mpidsp.solve(DUCTS.graph(), existing=[ROUTE], effort=0.001, **SHARING)
    assert hasty.proven.tolist() == [False] and outcomes[()].bound == 5


@pytest.mark.parametrize("effort", [1e-6, 1e-4, 1e-3])
def test_no_bound_exceeds_the_cost_of_the_best_answer(effort, monkeypatch):
    pairs, backups = record(monkeypatch, "pair"), record(monkeypatch, "backup")
    open_pairs = open_backups = 0
    for seed in range(60):
        risky, rng = RiskCase.random(seed), random.Random(seed)
        options = {"srlg": True, "allow_shared": seed % 3 > 0}
        sink = risky.case.n - 1
        if not (paths := list(risky.paths([0], sink))):
            continue
        pairs.clear()
        route = list(rng.choice(paths)[0])
        result = mpidsp.solve(risky.graph(), existing=[route], effort=effort, **options)
        route = risky.routes(next(iter(result)))[0]
        if best := risky.best([(route, other) for other in paths], **options):
            assert backups[()].bound <= best[-1], seed
            open_backups += not backups[()].is_proven
        if pairs and (best := risky.best([(a, b) for a in paths for b in paths], **options)):
            assert pairs[0, sink].bound <= best[-1], seed
            open_pairs += not pairs[0, sink].is_proven
    assert open_pairs + open_backups > 0
