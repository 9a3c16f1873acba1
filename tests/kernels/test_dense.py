"""Every instruction set that this CPU has, against NumPy."""

import ctypes
import ctypes.util
import platform
import struct

import numpy as np
import pytest

from mpidsp import InputError, kernels
from mpidsp.kernels import COST_TYPES, UNREACHED, no_edge

each_type = pytest.mark.parametrize("dtype", COST_TYPES, ids=str)


@pytest.fixture(params=kernels.graphs.instruction_sets())
def dense(request):
    return kernels.dense(request.param)


def random_costs(shape, dtype, seed, absent=0.3):
    """Small costs, and costs so large that their sums pass "no edge"."""
    rng, none = np.random.default_rng(seed), no_edge(dtype)
    costs = np.where(
        rng.random(shape) < 0.1, rng.integers(0, 50, shape), rng.integers(0, none, shape)
    )
    return np.where(rng.random(shape) < absent, none, costs).astype(dtype)


def product(c, a, b):
    best = c.astype(np.int64)
    for k in range(a.shape[1]):
        np.minimum(best, a[:, k, None].astype(np.int64) + b[k], out=best)
    return best


@each_type
@pytest.mark.parametrize(
    ("m", "k", "n"),
    [(1, 1, 1), (6, 7, 128), (13, 513, 131), (7, 3, 1700), (2115, 2, 9), (0, 4, 4), (4, 0, 4)],
)
def test_product_at_every_edge_of_the_blocking(dense, dtype, m, k, n):
    a, b, c = (random_costs(s, dtype, i) for i, s in enumerate([(m, k), (k, n), (m, n)]))
    before, expected = c.copy(), product(c, a, b)
    assert dense.multiply(c, a, b) == (expected != before).any()
    assert (c == expected).all()
    assert not dense.multiply(c, a, b)


@each_type
def test_product_of_views_with_empty_slivers(dense, dtype):
    whole = random_costs((300, 700), dtype, 1)
    c, a, b = whole[3:50, 5:400], whole[60:107, 401:470], whole[200:269, 11:406]
    a[6:30], b[:, :256] = no_edge(dtype), no_edge(dtype)
    a[13, 68], b[68, 127] = 1, 2
    expected = whole.copy()
    expected[3:50, 5:400] = product(c, a, b)
    dense.multiply(c, a, b)
    assert (whole == expected).all() and c[13, 127] <= 3


@pytest.mark.skipif(
    (platform.machine(), platform.libc_ver()[0]) != ("x86_64", "glibc"),
    reason="only x86 takes minima through doubles, and this sets the CPU's mode through glibc",
)
def test_64_bit_product_when_subnormals_read_as_zero(dense):
    a, b, c = (random_costs((40, 40), COST_TYPES[2], seed) for seed in range(3))
    expected = product(c, a, b)
    libm, saved = ctypes.CDLL(ctypes.util.find_library("m")), ctypes.create_string_buffer(32)
    libm.fegetenv(saved)
    (mode,) = struct.unpack_from("I", saved.raw, 28)
    libm.fesetenv(saved.raw[:28] + struct.pack("I", mode | 0x8040))
    try:
        dense.multiply(c, a, b)
    finally:
        libm.fesetenv(saved)
    assert (c == expected).all()


@each_type
def test_close_tile(dense, dtype):
    tile = random_costs((37, 37), dtype, 2, absent=0.8)
    np.fill_diagonal(tile, 0)
    expected = tile
    for _ in range(6):
        expected = product(expected, expected, expected)
    dense.close_tile(tile)
    assert (tile == expected).all()


@each_type
@pytest.mark.parametrize("to", COST_TYPES, ids=str)
def test_convert(dense, dtype, to):
    costs, out = random_costs((9, 77), dtype, 3), np.empty((9, 77), to)
    dense.convert(costs, out)
    wide = costs.astype(np.int64)
    assert (out == np.where(wide < min(no_edge(dtype), no_edge(to)), wide, no_edge(to))).all()


@each_type
def test_relax_and_least_label(dense, dtype):
    costs = random_costs((9, 77), dtype, 4, absent=0.7)
    rows, labels = np.array([7, 0, 3]), np.array([5, 2**40, 0])
    for kernel, added in ((dense.relax, costs[rows].astype(np.int64)), (dense.least_label, 0)):
        best = np.full(77, UNREACHED)
        kernel(costs, rows, labels, best)
        offers = np.where(costs[rows] == no_edge(dtype), UNREACHED, labels[:, None] + added)
        assert (best == offers.min(axis=0).clip(max=UNREACHED)).all()


@each_type
def test_tight_edges_compare_whole_labels(dense, dtype):
    rng = np.random.default_rng(5)
    costs = rng.choice([0, 1, 2, no_edge(dtype)], (20, 300)).astype(dtype)
    labels = [0, 1, 2, 2**16 + 1, 2**32 + 1, no_edge(dtype), UNREACHED]
    start, end, rows, columns = (rng.choice(v, n) for v in (labels, [0, 1]) for n in (20, 300))
    tight = (start[:, None] + costs == end) & (costs != no_edge(dtype)) & (end != UNREACHED)
    grouped = tight & (rows[:, None] == columns)

    found = dense.tight_edges(costs, start, end, rows, columns, int(grouped.sum()))
    assert np.array_equal(found, np.nonzero(grouped))
    assert dense.tight_edges(costs, start, end, rows, columns, int(grouped.sum()) - 1) is None
    marks = np.zeros(costs.shape, np.uint16)
    dense.mark_tight(costs, start, end, rows, columns, marks)
    assert (marks == grouped).all()

    key = np.arange(20, dtype=np.int32)
    low, high, but = (np.full(300, value, np.int32) for value in (15, 4, 2))
    tight[[2, *range(4, 15)]] = False
    first = dense.first_tight(costs, start, end, key, low, high, but)
    assert (first == np.where(tight.any(axis=0), tight.argmax(axis=0), -1)).all()


@each_type
def test_auxiliary_columns_match_the_definition(dense, dtype):
    rng, n = np.random.default_rng(6), 70
    parent = np.array(
        [-1, *(rng.integers(max(0, v - 4), v) for v in range(1, n - 1)), -1], np.int32
    )
    order, enter, leave = kernels.graphs.preorder(parent, 0)
    distance = np.append(np.arange(n - 1), UNREACHED)
    costs = np.where(rng.random((n, n)) < 0.1, rng.integers(n, 999, (n, n)), no_edge(dtype))
    costs[:, -1] = costs[range(n), range(n)] = no_edge(dtype)
    spare = np.where(rng.random(n) < 0.5, 7, UNREACHED)

    def root_path(v):
        return [v, *root_path(parent[v])] if v >= 0 else []

    expected = np.full((n, n), no_edge(dtype))
    for a in range(n - 1):
        for b in range(n - 1):
            if costs[a, b] != no_edge(dtype) or a == parent[b]:
                reduced = spare[b] if a == parent[b] else costs[a, b] + distance[a] - distance[b]
                lca = next(v for v in root_path(a) if v in root_path(b))
                for v in (set(root_path(a)) ^ set(root_path(b)) | {lca}) - {b}:
                    expected[v, b] = min(expected[v, b], reduced)

    heads = rng.permutation(n)[:67]
    out, columns = np.empty((n, 67), dtype), np.ascontiguousarray(costs[:, heads], dtype)
    dense.auxiliary_columns(columns, heads, parent, enter, leave, order, distance, spare, out)
    assert (out == expected[:, heads]).all()


@pytest.mark.parametrize("stored", [np.int32, np.int64, np.float64])
@pytest.mark.parametrize("diagonal", [-80, -3, 0, 70, 74, 75, 200])
def test_survey_and_quantize(dense, stored, diagonal):
    whole = np.random.default_rng(7).integers(-1, 40, (6, 75))
    factor = 100.0 if stored is np.float64 else 1.0
    values = np.where(whole < 0, -1, whole / factor).astype(stored)
    is_edge = (whole >= 0) & ~np.eye(6, 75, diagonal, dtype=bool)
    *counts, digest = dense.survey(values, diagonal, -1, 9, 100)
    zeros, decimals = (whole[is_edge] == 0).sum(), 2 if stored is np.float64 else 0
    assert counts == [is_edge.sum(), zeros, 0, values[is_edge].max(), decimals]
    assert digest == kernels.dense("portable").survey(values, diagonal, -1, 9, 100)[-1]
    assert (
        dense.survey(values, diagonal, None, 9, 100)[2]
        == ((whole < 0) & ~np.eye(6, 75, diagonal, dtype=bool)).sum()
    )
    for dtype in COST_TYPES:
        out = np.empty(values.shape, dtype)
        dense.quantize(values, diagonal, -1, factor, out)
        assert (out == np.where(is_edge, whole, no_edge(dtype))).all()


def test_arguments_that_do_not_fit_are_refused(dense):
    square = np.zeros((4, 4), np.int32)
    for a in (np.zeros((4, 5), np.int32), square.astype(np.int64), square.T):
        with pytest.raises(ValueError, match=r"shapes|type|contiguous"):
            dense.multiply(square, a, square)


def test_an_instruction_set_that_the_cpu_lacks_is_refused(monkeypatch):
    monkeypatch.setenv("MPIDSP_KERNEL", "avx1024")
    with pytest.raises(InputError, match=r"this CPU has .*portable"):
        kernels.instruction_set.__wrapped__()
