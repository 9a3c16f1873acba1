"""Opening and saving a result, looking up its rows, and refusing a damaged one."""

import numpy as np
import pytest

import mpidsp
from mpidsp import InputError, open_result
from mpidsp.results import batches
from tests.oracle import answer
from tests.report.commands import EUROPE, change, solved

FORMS = pytest.mark.parametrize("paths", ["full", "compact"])


@FORMS
def test_a_saved_result_is_the_same(tmp_path, paths):
    held = mpidsp.solve(mpidsp.read_graph(EUROPE), ["Lisbon", "Rome"], paths=paths)
    held.save(tmp_path / "first.h5")
    with open_result(tmp_path / "first.h5") as first:
        first.save(tmp_path / "second.h5")
    with open_result(tmp_path / "second.h5") as second:
        assert answer(second) == answer(held) and list(second) == list(held)
        assert second.attributes == held.attributes
        assert second.cost.tolist() == [pair.cost for pair in held]
    with pytest.raises(InputError, match="has been closed"):
        second.pair("Oslo", "Rome")


def test_saving_never_overwrites_the_graph(tmp_path):
    (graph := tmp_path / "g.gml").write_text(EUROPE.read_text())
    with pytest.raises(InputError, match="also an input"):
        mpidsp.solve(mpidsp.read_graph(graph)).save(graph)


@FORMS
def test_looking_up_rows(tmp_path, paths):
    sinks = ["Palermo", "Helsinki", "Rome"]
    with open_result(solved(tmp_path, EUROPE, ["Lisbon", "Rome"], sinks, paths=paths)) as result:
        pair = result.pair("palermo", "16")
        assert pair.names == [["Rome", "Naples", "Palermo"]] and pair.edges == [[29, 30]]
        assert pair.cuts == [(16, 17, 29), (17, 18, 30)] and pair.cost == np.inf
        assert result.select() == [range(5)] and result.select("Rome") == [range(3, 5)]
        assert result.select(sink="Helsinki") == [range(2, 3), range(4, 5)]
        for arguments, words in [
            (("Helsinki",), "several sources"),
            (("Helsinki", "Oslo"), "'Oslo' was not one of the sources"),
            (("Rome", "Rome"), "'Rome' was not one of the source's sinks"),
            (("Helsinky", "Rome"), r"result\.h5: unknown sink .* nearest are 'Helsinki'"),
        ]:
            with pytest.raises(InputError, match=words):
                result.pair(*arguments)


@FORMS
def test_rows_do_not_depend_on_the_size_of_a_batch(paths, monkeypatch):
    result = mpidsp.solve(mpidsp.read_graph(EUROPE), [0, 1, 2], paths=paths)
    rows = list(result)
    monkeypatch.setattr(batches, "_ROWS_AT_ONCE", 7)
    monkeypatch.setattr(batches, "_STEPS_AT_ONCE", 20)
    assert list(result) == rows and list(result.rows(25, 40)) == rows[25:40]


@pytest.mark.parametrize(
    ("paths", "damage", "words"),
    [
        ("full", ("version", 6), "version 6, but this mpidsp reads version 5; upgrade"),
        ("full", ("format", "mpidsp-graph"), "not an mpidsp result"),
        ("full", ("k", 0), "'k' is missing or damaged"),
        ("full", ("k", 3), "/paths/cost holds"),
        ("full", ("disjoint", "arc"), "'disjoint' is missing or damaged"),
        ("full", ("pairs/found", None), "/pairs/found is missing"),
        ("full", ("pairs/sink", np.zeros(29)), "/pairs/sink holds float64"),
        ("full", ("pairs/shared", np.zeros(29)), "/pairs/shared does not fit"),
        ("full", ("vertices/name", np.zeros(30)), "wrong type"),
        ("full", ("vertices/y", None), "only one of the coordinates"),
        ("full", ("paths/offsets", 10**9, 5), "/paths/offsets is damaged"),
        ("full", ("paths/vertices", -1, 5), "/paths/vertices is damaged"),
        ("full", ("pairs/found", 1, 0), "/pairs/found is damaged"),
        ("compact", ("k", 3), "/trees does not fit"),
        ("compact", ("trees/parent", 99, (0, 5)), "/trees is damaged for source 0"),
        ("compact", ("pairs/sink", 99, 5), "damaged"),
    ],
)
def test_damaged_and_newer_files(tmp_path, paths, damage, words):
    path = solved(tmp_path, paths=paths)
    change(path, *damage)
    with pytest.raises(InputError, match=words) as raised, open_result(path) as result:
        list(result)
    assert str(raised.value).startswith(str(path))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (("limit", None), "'limit' is missing"),
        (("limit", "hops=9"), "'limit' is damaged"),
        (("limit", "[]"), "'limit' is damaged"),
        (("limit", np.arange(3)), "'limit' is damaged"),
        (("limit", '[{"value": 9}]'), "'limit' is damaged"),
        (("limit", '[{"name": "hops", "value": NaN}]'), "'limit' is damaged"),
        (("limit", '[{"name": "hops"}, {"name": "hops"}]'), "'limit' is damaged"),
        (("limit", '[{"name": "hops"}, {"name": "cost"}]'), "/pairs/limit holds"),
        (("shortest_first", "no"), "'shortest_first' is damaged"),
        (("pairs/sums", np.zeros((29, 2))), "/pairs/sums has the wrong shape"),
        (("pairs/least", None), "/pairs/least is missing"),
    ],
)
def test_damaged_limits(tmp_path, damage, words):
    path = solved(tmp_path, limit="hops=9")
    change(path, *damage)
    with pytest.raises(InputError, match=words):
        open_result(path)


def test_a_truncated_file(tmp_path):
    path = solved(tmp_path)
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(InputError, match=r"result\.h5"):
        open_result(path)


def test_a_dataset_that_a_user_added_is_ignored(tmp_path):
    path = solved(tmp_path)
    change(path, "pairs/remark", 7)
    with open_result(path) as result:
        assert len(list(result)) == 29
