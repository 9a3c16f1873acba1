"""All outputs give the same statuses and rank failures alike, and both are those of brute force."""

import csv
import json
import random
import re
from collections import Counter
from dataclasses import replace
from itertools import combinations, product
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import mpidsp
from mpidsp.report.page.content import content
from tests.brute_force import RiskCase, random_routes
from tests.engines.test_risks import question
from tests.report.commands import command
from tests.report.test_workbook import exported

STATUS = "protected today|cannot be protected|can be protected|protected|sharing|too few paths"
STATUS += "|unreachable|undecided|broken|beyond limits"


def limits_or_order(risky, rng, has_routes):
    """Limits on hops or cost that some paths break, or shortest first, or both."""
    costs = [cost for *_, cost in risky.case.edges]
    limits = {"hops": rng.randint(1, 3), "cost": rng.choice(costs) + rng.choice(costs)}
    shortest_first = not has_routes and rng.random() < 0.4
    names = rng.sample(sorted(limits), rng.randint(0 if shortest_first else 1, 2))
    limit = {name: limits[name] for name in names}
    return {"limit": limit, "shortest_first": shortest_first, "allow_shared": False}


def is_within(risky, path, limit):
    sums = {"hops": len(path[1]), "cost": risky.cost(path)}
    return all(sums[name] <= value for name, value in limit.items())


def solved(seed, folder, limited=False):
    """Routes with backups, routes without, demands with volumes, and hubs or all pairs in turn."""
    risky, rng = RiskCase.random(seed, tables=0.6), random.Random(seed)
    graph, n = risky.graph(), risky.case.n
    places = {"x": np.arange(n, dtype=float), "y": np.arange(n) ** 2 / 9}
    graph = replace(graph, vertices=replace(graph.vertices, **places))
    options, without = question(risky, seed, srlg=rng.random() < 0.6)
    if options["srlg"] and rng.random() < 0.3:
        options["effort"] = 1e-6
    routes = random_routes(risky, rng, with_backups=seed % 4 == 0) if seed % 4 < 2 else []
    if routes or seed % 4 == 2:
        options = {name: options[name] for name in options.keys() - {"hubs", "all_pairs"}}
    if limited:
        options |= limits_or_order(risky, rng, bool(routes))
    if routes:
        options["existing"] = [route.given for route in routes]
    elif seed % 4 == 2:
        rows = [(*rng.sample(range(n), 2), rng.randint(0, 9)) for _ in range(12)]
        options["demands"] = pd.DataFrame(rows, columns=["source", "sink", "volume"])
        if limited:
            options["demands"]["max_hops"] = [rng.choice([1, 2, None]) for _ in rows]
    if not routes and not options["srlg"] and not limited:
        options["paths"] = rng.choice(["full", "compact"])
    result = mpidsp.solve(graph, **options)
    result.save(folder / "r.h5")
    return risky, graph, result, options, without, routes


def written(folder, ending, *options):
    assert command("export", folder / "r.h5", folder / f"out.{ending}", *options)[0] == 0
    text = (folder / f"out.{ending}").read_text()
    return list(csv.DictReader(text.splitlines())) if ending == "csv" else json.loads(text)


def failure(kind, *words):
    """A site by its name, a group by its name, and a link by its ends."""
    return kind, frozenset(words)


def named(text):
    """As `show`, a notebook and a picture call it."""
    kind, name = text.split(" ", 1)
    if kind == "edge":
        return failure("link", *re.search(r"(\d+) ->? (\d+)", name).groups())
    return failure("site" if kind == "vertex" else kind, name)


def from_show(folder):
    lines = command("show", folder / "r.h5", "--all")[1].split("\n\n")
    statuses = [re.search(STATUS, line)[0] for line in lines[1].splitlines()[1:]]
    table = next((part for part in lines if part.startswith("Single")), "").splitlines()[2:]
    cells = [re.split(r"  +", line) for line in table]
    return statuses, [(named(name), int(rows.split()[-1])) for name, rows, *_ in cells]


def from_workbook(folder, result):
    book = exported(folder / "r.h5")
    harm = "rows_losing_every_path" if result.question.existing else "rows_cut_off"
    ranking = [
        (
            failure(
                row["kind"], *filter(None, [row["from"], row["to"]] if row["to"] else [row["name"]])
            ),
            row[harm],
        )
        for row in book["Failures"]
    ]
    return [row["status"] for row in book["Routes"]], ranking


def from_page(graph, result):
    words, arrays = content(graph, result, result.select())
    ranking = []
    for part in arrays["ranked"][arrays["cutOff"][arrays["ranked"]] > 0]:
        name = words["names"][part]
        if part >= words["firstLink"]:
            found = failure("link", *re.search(r"(\d+) [–→] (\d+)", name).groups())
        else:
            found = failure("site" if part < words["firstGroup"] else "group", name)
        ranking.append((found, arrays["cutOff"][part]))
        assert sum(part in row["harmedBy"] for row in words["rows"]) == arrays["cutOff"][part]
    return [row["status"] for row in words["rows"]], ranking


def from_notebook(result):
    rows, *failures = (
        [[cell.text for cell in line] for line in table.find("tbody")]
        for table in ElementTree.fromstring(result._repr_html_()).iter("table")
    )
    statuses = [next(cell for cell in row if re.fullmatch(STATUS, cell or "")) for row in rows]
    return statuses, [named(row[0]) for table in failures for row in table]


def from_picture(graph, result):
    text = " ".join(each.get_text() for each in result.plot(graph=graph).findobj(Text))
    text = " ".join(text.split())
    worst = re.findall(r"((?:edge|vertex|group) [^;:]*?) cuts off", text.partition("Worst:")[2])
    counts = re.findall(rf"({STATUS})(?: at worst)?: (\d+)", text)
    return {word: int(count) for word, count in counts}, list(map(named, worst))


@pytest.mark.parametrize(
    ("seed", "limited"), [*product(range(24), [False]), *product(range(8, 20), [True])]
)
def test_all_outputs_agree(seed, limited, tmp_path):
    _, graph, result, *_ = solved(seed, tmp_path, limited)
    statuses, ranking = from_show(tmp_path)
    assert statuses == result.status.tolist() == result.to_pandas().status.tolist()
    assert [row["status"] for row in written(tmp_path, "csv")] == statuses
    document, features = written(tmp_path, "json"), written(tmp_path, "geojson")
    assert [row["status"] for row in document["pairs"]] == statuses
    assert +Counter(document["counts"]) == Counter(statuses) == +Counter(features["counts"])
    best = next(iter(document["counts"]))
    exposed = [status for status in statuses if status != best]
    assert [row["status"] for row in written(tmp_path, "csv", "--unprotected")] == exposed

    assert from_page(graph, result) == (statuses, ranking)
    of_book, book_ranking = from_workbook(tmp_path, result)
    assert (of_book, book_ranking[: len(ranking)]) == (statuses, ranking)
    order = [part for part, _ in ranking]
    of_notebook, worst = from_notebook(result)
    assert (of_notebook[: len(exposed)], worst) == (exposed[:10], order[:5])
    harm = "rows_losing_every_path" if result.question.existing else "cuts_off"
    harms = [each["properties"].get(harm) for each in features["features"]]
    assert list(filter(None, harms)) == [rows for _, rows in ranking]
    if len(result) > 1 and seed < 12:
        counts, worst = from_picture(graph, result)
        assert worst == order[:3] and {*counts} <= {*statuses}
        assert sum(counts.values()) == len({*result.sink})


def test_rows_with_limits_are_judged_and_their_failures_counted_as_by_brute_force(tmp_path):
    seen = Counter()
    for seed in (seed for seed in range(52) if seed % 4 > 1):
        risky, _, result, options, without, _ = solved(seed, tmp_path, limited=True)
        if "effort" in options or not result.question.limit:
            continue
        cut_off = Counter()
        rows = zip(result.explained(), result.status, written(tmp_path, "csv"), strict=True)
        for (pair, protection), status, exported_row in rows:
            paths = list(risky.paths(options.get("hubs") or [pair.source], pair.sink, without))
            limit = {
                name if name == "hops" else "cost": value
                for name, value in protection.limits.items()
            }
            within = [path for path in paths if is_within(risky, path, limit)]
            if risky.best(combinations(within, 2), **options):
                expected = "protected"
            elif within:
                expected = "too few paths"
            else:
                expected = "beyond limits" if paths else "unreachable"
            assert status == expected, seed
            needs_limits = status == "too few paths" and risky.best(
                combinations(paths, 2), **options
            )
            assert bool(exported_row["reason"]) == bool(needs_limits or status == "beyond limits")
            seen[status] += 1
            if within:
                cut_off.update(set.intersection(*(risky.parts(path) for path in paths)))
        links = [rows for (kind, _), rows in from_show(tmp_path)[1] if kind == "link"]
        assert sorted(links) == sorted(cut_off.values()), seed
    assert len(seen) == 4 and min(seen.values()) > 1


@pytest.mark.parametrize("limited", [False, True])
def test_routes_are_judged_and_their_failures_counted_as_by_brute_force(limited, tmp_path):
    seen = Counter()
    for seed in range(0, 160, 4):
        risky, graph, result, options, without, routes = solved(seed, tmp_path, limited)
        if not any(route.backup for route in routes) or "effort" in options:
            continue
        by_name, hits = {route.given["name"]: route for route in routes}, Counter()
        strict = options | {"allow_shared": False}
        for (_, protection), status in zip(result.explained(), result.status, strict=True):
            route, backup, _ = by_name[protection.name]
            paths = list(risky.paths([route[0][0]], route[0][-1], without))
            backups = [path for path in paths if is_within(risky, path, options.get("limit", {}))]
            if route not in paths:
                expected = "broken"
            elif backup in backups and risky.best([(route, backup)], **strict):
                expected = "protected today"
            elif risky.best([(route, other) for other in backups], **strict):
                expected = "can be protected"
            else:
                expected = "cannot be protected"
            assert status == expected, seed
            seen[status] += 1
            usable = (route, paths), (backup, backups)
            working = [risky.parts(path, **options) for path, among in usable if path in among]
            hits.update(set.intersection(*working) if working else ())
        assert sorted(rows for _, rows in from_show(tmp_path)[1]) == sorted(hits.values()), seed
        assert mpidsp.verify_result(graph, result, sample=2).faults == (), seed
    assert len(seen) == 4 and min(seen.values()) > 1
