"""A graph and its converted copy give the same answers, whatever is asked."""

import random

import pytest

import mpidsp
from mpidsp.formats import write_graph
from tests.brute_force import RiskCase, random_routes
from tests.engines.test_risks import question
from tests.limited import LimitedCase
from tests.oracle import answer


@pytest.mark.parametrize("seeds", [range(first, first + 15) for first in (0, 15)], ids=str)
def test_every_question(seeds, tmp_path):
    for seed in seeds:
        risky, rng = LimitedCase.random(seed, tables=0.8), random.Random(seed)
        graph = risky.graph()
        write_graph(graph, tmp_path / "copy.h5")
        write_graph(mpidsp.read_graph(tmp_path / "copy.h5"), tmp_path / "again.h5")
        copy = mpidsp.read_graph(tmp_path / "again.h5")
        options, _ = question(risky, seed, srlg=rng.random() < 0.5)
        if not options["srlg"] and seed % 4:  # which is far quicker on so many sources
            options["engine"] = "sparse"
        questions = [options]
        if routes := random_routes(risky, rng):
            kept = {
                name: options[name] for name in options.keys() - {"hubs", "all_pairs", "engine"}
            }
            questions.append(kept | {"existing": [route.given for route in routes]})
        limited = {"limit": risky.random_limits(rng), "allow_shared": False, "engine": "auto"}
        questions.append(rng.choice(questions) | limited)
        for asked in questions:
            result, of_copy = mpidsp.solve(graph, **asked), mpidsp.solve(copy, **asked)
            assert answer(of_copy) == answer(result), (seed, asked)
            assert list(of_copy.explained()) == list(result.explained()), (seed, asked)
            assert of_copy.status.tolist() == result.status.tolist(), (seed, asked)
            assert mpidsp.verify_result(copy, result, sample=4).faults == (), (seed, asked)


def test_a_directed_copy_is_made_undirected_as_its_original_is(tmp_path):
    for seed in range(15):
        risky = RiskCase.random(seed, tables=1)
        options, costs = risky.case.table.write(tmp_path, risky.case), []
        directed = mpidsp.read_graph(
            tmp_path / "links.csv", **options | {"directed": None, "merge_opposites": None}
        )
        write_graph(directed, tmp_path / "g.h5")
        for path, more in ((tmp_path / "links.csv", options), (tmp_path / "g.h5", {})):
            graph = mpidsp.read_graph(path, **more | {"directed": False})
            result = mpidsp.solve(graph, all_pairs=True, engine="sparse")
            costs.append((len(graph.links), result.cost.tolist(), result.shortest.tolist()))
        assert costs[0] == costs[1], seed
