"""The warning of pairs whose paths are drawn over the same points."""

from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pytest

from mpidsp import InputWarning, Router, open_result, read_graph, solve
from mpidsp.formats import write_graph
from mpidsp.job.doubts import overlapping_links
from tests.checkpoint.test_checkpoint import stop_after
from tests.formats.helpers import put, read
from tests.formats.test_gis import collection, feature
from tests.launching import python

FILES = Path(__file__).parent.parent / "files"
ENDS = {"source": "oak", "sinks": ["elm"]}


def overlaps(result):
    return [text for text in result.warnings if "over the same points" in text]


@pytest.mark.parametrize(
    ("name", "disjoint", "links", "apart"),
    [
        ("overlap.geojson", "edge", "#0 (oak - ash) and #2 (oak - elm)", np.inf),
        ("same-towers.csv", "edge", "w7_1 (oak - elm) and w7_2 (oak - elm)", 210.2),
        ("crossing.geojson", "vertex", "#0 (oak - elm) and #1 (oak - elm)", np.inf),
    ],
)
def test_the_warning_and_its_advice(name, disjoint, links, apart):
    graph = read_graph(FILES / name, directed=False)
    for paths in "full", "compact":
        (warning,) = overlaps(solve(graph, disjoint=disjoint, paths=paths, **ENDS))
        assert warning.startswith("1 of the 1 pairs") and links in warning
        assert "corridor=1 with srlg=True" in warning
    assert links in next(overlapping_links(graph, disjoint))
    with pytest.warns(InputWarning, match="the paths run over the same points"):
        Router(graph, disjoint).pair("oak", "elm")
    graph = read_graph(FILES / name, directed=False, corridor=1)
    result = solve(graph, disjoint=disjoint, srlg=True, **ENDS)
    assert (result.pair(sink="elm").cost, overlaps(result)) == (pytest.approx(apart), [])


def test_pairs_that_are_apart_are_quiet():
    assert not solve(read_graph(FILES / "crossing.geojson"), **ENDS).warnings
    graph = read_graph(FILES / "same-towers.csv", directed=False)
    for paths in "full", "compact":
        assert not solve(graph, "oak", sinks=["ash"], paths=paths).warnings


@pytest.mark.parametrize(("k", "allow_shared"), [(2, False), (3, False), (2, True)])
@pytest.mark.parametrize("disjoint", ["edge", "vertex"])
def test_the_count_is_that_of_comparing_the_lines(tmp_path, disjoint, k, allow_shared):
    chance = np.random.default_rng(1)
    ends = [chance.choice(12, 2, replace=False).tolist() for _ in range(22)]
    lines = [[(u, 0), *((int(x), 1) for x in chance.choice(14, 2)), (v, 0)] for u, v in ends]
    features = [feature(line, u=u, v=v) for line, (u, v) in zip(lines, ends, strict=True)]
    graph = read(tmp_path, collection(*features))

    def spots(edge):
        steps = {frozenset(step) for step in pairwise(lines[edge]) if step[0] != step[1]}
        return steps | set(lines[edge][1:-1] if disjoint == "vertex" else ())

    def overlap(paths):
        own = [[e for e in path if sum(e in other for other in paths) == 1] for path in paths]
        return any(spots(a) & spots(b) for p, q in combinations(own, 2) for a in p for b in q)

    result = solve(graph, all_pairs=True, disjoint=disjoint, k=k, allow_shared=allow_shared)
    count = sum(overlap(pair.edges) for pair in result)
    assert count and overlaps(result)[0].startswith(f"{count} of the ")


def test_routes_in_service(tmp_path):
    graph = read_graph(FILES / "same-towers.csv", directed=False)
    routes = put(tmp_path, "name,route,backup\nS1,w7_1,w7_2\n", "routes.csv")
    new, present = overlaps(solve(graph, existing=routes))
    assert new.startswith("1 of the 1 pairs") and "their present backups" in present


@pytest.mark.parametrize("paths", ["full", "compact"])
def test_a_resumed_run_counts_the_earlier_rows(tmp_path, paths):
    graph = read_graph(FILES / "same-towers.csv", directed=False)
    options = {"all_pairs": True, "engine": "sparse", "paths": paths}
    stop_after(1, graph, tmp_path, **options)
    resumed = solve(graph, checkpoint=tmp_path, **options)
    assert "resumed from" in resumed.attributes["notes"]
    assert overlaps(resumed) == overlaps(solve(graph, **options)) != []


def test_ranks_agree_on_a_stored_graph(tmp_path):
    graph = read_graph(FILES / "same-towers.csv", directed=False)
    write_graph(graph, tmp_path / "g.h5")
    options = "--all-pairs", "--checkpoint", tmp_path / "saved"
    run = python("-m", "mpidsp", tmp_path / "g.h5", *options, ranks=2)
    assert run.returncode == 0, run.stderr
    with open_result(tmp_path / "g.pairs.h5") as result:
        (warning,) = overlaps(result)
    assert warning.split(";")[0] == overlaps(solve(graph, all_pairs=True))[0].split(";")[0]
