"""A list that stays in its file gives what it gives in memory, and no rank reads all of it."""

import random
import warnings

import h5py
import numpy as np
import pytest
from mpi4py import MPI

import mpidsp
from mpidsp.formats import write_graph
from mpidsp.formats.hdf5.edge_file import Hdf5Edges
from mpidsp.graph.stored_edges import StoredEdges
from mpidsp.inputs import read
from mpidsp.job.plan import make_plan
from mpidsp.job.request import Request
from mpidsp.parallel.team import Team
from tests.oracle import answer
from tests.verify.stored import never_whole

pytestmark = pytest.mark.mpi

WORLD = MPI.COMM_WORLD


@pytest.fixture(autouse=True)
def tiny_pieces(monkeypatch):
    monkeypatch.setattr("mpidsp.graph.edges.PIECE", 7)


def write(path, datasets, attributes, **layout):
    if WORLD.rank == 0:
        with h5py.File(path, "w") as file:
            file.attrs.update(attributes)
            for name, values in datasets.items():
                file.create_dataset(name, data=values, **layout)
    WORLD.barrier()
    return path


def random_file(seed, path):
    """Returns the options to read it with, and to solve it with."""
    rng, n = random.Random(seed), 12
    costs = rng.choice([(0, 1, 2), (0.5, 0.1, np.inf, 7), (1 / 3, 2), (1, 2**40)])
    rows = [(rng.randrange(n), rng.randrange(n), rng.choice(costs)) for _ in range(40)]
    listing = ("once", "even", "uneven")[seed % 3]
    if listing != "once":
        rows += [
            (b, a, c if listing == "even" else rng.choice(costs)) for a, b, c in rows if a != b
        ]
    rng.shuffle(rows)
    tail, head, cost = map(np.array, zip(*rows, strict=True))
    first, declared = int(rng.random() < 0.2), rng.choice([False, False, True, None])
    datasets = {"edges/tail": tail + first, "edges/head": head + first}
    datasets |= {"edges/cost": cost} if rng.random() < 0.9 else {}
    numbers = np.arange(len(rows)) * rng.choice([1, 3])
    datasets |= {"links/number": numbers + first} if numbers[1] > 1 else {}
    if declared is False and "edges/cost" in datasets and rng.random() < 0.2:
        datasets["links/reverse_cost"] = cost[::-1]
    attributes = {} if declared is None else {"directed": declared}
    attributes |= {"vertices": n} if rng.random() < 0.6 else {}
    write(path, datasets, attributes, **rng.choice([{}, {"chunks": (5,), "compression": "gzip"}]))

    reading = {"one_based": bool(first) or None, "directed": rng.choice([None, None, False])}
    solving = {"disjoint": rng.choice(["edge", "vertex"]), "paths": rng.choice(["full", "compact"])}
    solving |= {"engine": rng.choice(["stepping", "stepping", "auto", "sparse"]), "source": first}
    a, b, _ = rows[row := rng.randrange(len(rows))]
    if a != b and cost[row] != np.inf and rng.random() < 0.6:
        link = rng.choice([f"#{numbers[row]}", (a + first, b + first)])
        solving |= {"avoid_edge": [link], "avoid": 5}
    return reading, solving


@pytest.mark.parametrize("seed", range(60 if WORLD.size == 1 else 48 // WORLD.size**2 + 2))
def test_it_gives_the_same_result(seed, mpi_tmp_path):
    seed += 100 * WORLD.size
    reading, solving = random_file(seed, path := mpi_tmp_path / "g.h5")
    stored = read(path, reading, in_pieces=True)
    assert isinstance(stored.links, StoredEdges)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mpidsp.InputWarning)
        result = mpidsp.solve(stored, **solving)
        expected = mpidsp.solve(read(path, reading, False), comm=MPI.COMM_SELF, **solving)
    assert answer(result) == answer(expected)
    for name in "fingerprint", "edges", "directed", "cost_name", "cost_scale", "warnings":
        assert result.attributes[name] == expected.attributes[name]
    assert expected.attributes["notes"] in result.attributes["notes"]


def outcome(graph, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mpidsp.InputWarning)
        result = mpidsp.solve(graph, engine="stepping", **options)
    names = "fingerprint", "cost_name", "notes", "warnings"
    return answer(result), [result.attributes[name] for name in names]


@pytest.mark.parametrize(
    ("attributes", "has_opposites", "reading", "remark"),
    [
        ({"directed": False}, True, {}, "(3 in all): /edges/cost[31] repeats /edges/cost[0]; "),
        ({"directed": False, "back": 1}, False, {"cost": "Delay"}, "/edges/delay (ms)[33] repeats"),
        ({}, False, {"cost": "delay"}, "no row has a reverse"),
        ({}, True, {}, "'a-1' and 'a1'"),
    ],
)
def test_further_columns(attributes, has_opposites, reading, remark, mpi_tmp_path):
    """Rows 30 to 35 copy others, but one has another delay or owner, and one is a loop."""
    rows = np.r_[0:30, 5, 0, 9, 0, 20, 29]
    tail, head, delay = rows % 12, (rows + 1 + rows // 12) % 12, np.float32(rows % 7 / 10)
    head[[29, 35]] = tail[29]
    delay[30] = 9
    if has_opposites:
        tail[1], head[1] = head[0], tail[0]
    columns = {"tail": tail, "head": head, "cost": rows % 3, "delay (ms)": delay, "lit": rows > 3}
    columns["owner"] = [b"them" if row == 32 else b"us" for row in range(len(rows))]
    datasets = {f"edges/{title}": column for title, column in columns.items()}
    datasets["vertices/name"] = ["a-1", "a1", *"cdefghijkl"]
    datasets |= {"links/reverse_cost": rows} if "back" in attributes else {}
    path = write(mpi_tmp_path / "g.h5", datasets, attributes)

    stored, whole = read(path, reading, in_pieces=True), read(path, reading, in_pieces=False)
    assert isinstance(stored.links, StoredEdges) and remark in " ".join(whole.warnings)
    with never_whole():
        assert outcome(stored) == outcome(whole)
    assert (stored.whole().notes, stored.whole().warnings) == (whole.notes, whole.warnings)


@pytest.mark.parametrize("title", ["id", "srlg", "oneway", "reverse_cost", "status", "geometry"])
def test_a_column_with_a_meaning_is_read_whole(title, mpi_tmp_path):
    columns = {"tail": range(9), "head": range(1, 10), "cost": [1] * 9, title: [1] * 9}
    datasets = {f"edges/{name}": list(column) for name, column in columns.items()}
    path = write(mpi_tmp_path / "g.h5", datasets, {"cost_name": "cost"})
    assert not isinstance(read(path, {}, in_pieces=True).links, StoredEdges)


def ring_file(path, n=90, **changes):
    columns = {"tail": np.arange(n), "head": (np.arange(n) + 1) % n, "cost": np.ones(n)}
    for name, (row, value) in changes.items():
        columns[name][row] = value
    datasets = {f"edges/{name}": values for name, values in columns.items()}
    return write(path, datasets, {"directed": False, "vertices": n})


@pytest.mark.parametrize("is_converted", [False, True])
def test_links_to_avoid_are_found_together(is_converted, mpi_tmp_path, monkeypatch):
    """Rows 0 to 29 are a ring, 30 to 59 are their ways back, and 60 and 61 are a parallel link."""
    tail, head = np.r_[0:30, 1:30, 0, 3, 4], np.r_[1:30, 0, 0:30, 4, 3]
    columns = {"edges/tail": tail, "edges/head": head, "edges/cost": 1 + np.arange(62) // 60}
    path = write(mpi_tmp_path / "g.h5", columns, {"directed": False, "vertices": 30})
    if is_converted:
        Team(WORLD).on_root(lambda: write_graph(read(path, {}, False), mpi_tmp_path / "c.h5"))
        path = mpi_tmp_path / "c.h5"
    graph, reads, original = read(path, {}, in_pieces=True), [], Hdf5Edges.read
    monkeypatch.setattr(Hdf5Edges, "read", lambda f, r: reads.append(r.start) or original(f, r))

    def avoided(links):
        reads.clear()
        with never_whole():
            plan = make_plan(graph, Request(avoid_edge=links, engine="stepping"), Team(WORLD))
        return plan.avoided.exclusions.edges.tolist(), len(reads)

    found, passes = avoided("#61")
    assert found == [60]
    assert avoided(iter(["#61", "7,#40", "21>20", (14, 15)])) == ([7, 10, 14, 20, 60], passes)
    for link in "#62", "2>9", "nowhere":
        with pytest.raises(mpidsp.InputError, match=f"h5: unknown link '{link}'"):
            avoided(link)
    if WORLD.size > 1:
        with pytest.raises(mpidsp.InputError, match="differ in what is avoided"):
            avoided("7" if WORLD.rank else None)


def test_each_rank_reads_only_its_share(mpi_tmp_path, monkeypatch):
    seen, original = set(), Hdf5Edges.read
    monkeypatch.setattr(Hdf5Edges, "read", lambda f, r: seen.add(r.start) or original(f, r))
    monkeypatch.setattr("mpidsp.estimate.workload._SAMPLED_EDGES", 1)
    result = mpidsp.solve(mpidsp.read_graph(ring_file(mpi_tmp_path / "g.h5")), engine="stepping")
    assert (result.cost == 90).all()
    everything = sorted(start for share in WORLD.allgather(seen - {0}) for start in share)
    assert everything == (list(range(7, 90, 7)) if WORLD.size > 1 else [])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cost": (88, -2)}, r"g.h5: /edges/cost\[88\]: the cost is -2, which is negative"),
        ({"cost": (40, np.nan)}, r"g.h5: /edges/cost\[40\]: the cost is NaN"),
        ({"head": (77, 500)}, r"g.h5: /edges/head\[77\]: the vertex is 500, outside 0 to 89"),
    ],
)
def test_a_bad_edge_in_one_share_ends_all_ranks(change, message, mpi_tmp_path):
    path = ring_file(mpi_tmp_path / "g.h5", **change)
    for directed in True, False:
        with pytest.raises(mpidsp.InputError, match=message):
            mpidsp.solve(read(path, {"directed": directed}, in_pieces=True), engine="stepping")
