"""The contour method beyond degree 2: other routes, invariances, its reach and its refusals."""

import json
import math
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from strategies import (
    matrices,
    matrix_of,
    moderate_range,
    wide_range,
    with_the_same_ratios,
    with_zeros,
)

import blockperm as bp
from blockperm import BlockMatrix, definitions
from blockperm.permanents.contour import grid, integral, series
from blockperm.permanents.logs import Excess

# log(perm / perm_{B,M}) to 1e-12, from separate code that takes the series' terms on circles.
VALUES = json.loads((Path(__file__).parents[1] / "fixtures/degree-values.json").read_text())
MIXED = [[9, 1], [2, 7]]
THREE = [[9, 1, 2], [1, 7, 3], [2, 2, 8]]
COUPLINGS = [1e-2, 1e-5, 1e-9, 1e-40]
slow = pytest.mark.slow


def near(value, tolerance=1e-12):
    return pytest.approx(value, abs=tolerance, rel=0)


def even(base, n):
    return BlockMatrix(base, *(np.diff(np.arange(m + 1) * n // m) for m in np.shape(base)))


def barely_mixing(sizes, coupling):
    return BlockMatrix(np.eye(len(sizes)) + coupling, sizes, sizes)


@pytest.mark.parametrize("case", VALUES, ids=lambda case: str(case["row_sizes"]))
def test_known_values(case):
    for degree, expected in case["log_ratio"].items():
        assert bp.log_ratio(matrix_of(case), int(degree)) == near(expected)


@pytest.mark.slow
@pytest.mark.parametrize("entries", [moderate_range, with_zeros, wide_range])
@pytest.mark.parametrize(
    ("degree", "most_n", "types"),
    [(3, 8, 2), (3, 16, 2), (4, 8, 2), (5, 5, 2), (6, 4, 2), (3, 8, 3)],
)
@settings(max_examples=8)
@given(data=st.data())
def test_against_the_lattice(degree, most_n, types, entries, data):
    A = data.draw(matrices(most_n, types, entries, least_n=most_n // 2))
    assume(A.parts is not None)
    assert Excess(A, degree, "contour")() == near(Excess(A, degree, "lattice")())


@slow
@pytest.mark.parametrize(
    ("A", "degree"),
    [
        (even(MIXED, 40), 3),
        (BlockMatrix([[1, 0], [5, 2], [1, 9]], [14, 7, 4], [22, 3]), 3),
        (barely_mixing([2, 10], 1e-3), 4),
        (barely_mixing([3, 4], 1e-2), 5),
        (BlockMatrix(THREE, [4, 3, 4], [3, 4, 4]), 3),
    ],
)
def test_against_the_lattice_at_larger_sizes(A, degree):
    assert Excess(A, degree, "contour")() == near(Excess(A, degree, "lattice")())


def by_bundles(A, degree):
    return float(definitions.log_table_sum(A, 1) - definitions.log_bundle_sum(A, degree))


@slow
@settings(max_examples=20)
@given(
    matrices(10**9, 2, moderate_range, least_n=100, least_types=2)
    | matrices(300, 2, moderate_range, least_n=2, least_types=2),
    st.data(),
)
def test_against_the_sum_over_bundles(A, data):
    degree = data.draw(st.integers(3, 4 if A.n < 1000 else 6))
    assert bp.log_ratio(A, degree) == near(by_bundles(A, degree))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sizes", "degree", "coupling"),
    [
        *product([[5 * 10**8] * 2], [6], COUPLINGS),
        *product([[1, 10**9 - 1]], [5], COUPLINGS),
        *product([[30, 31]], [3], COUPLINGS),
        ([9, 22], 4, 1e-2),
        ([9, 22], 4, 1e-9),
        ([3, 997], 6, 1e-5),
    ],
)
def test_lopsided_types_that_barely_mix(sizes, degree, coupling):
    A = barely_mixing(sizes, coupling)
    assert bp.log_ratio(A, degree) == near(by_bundles(A, degree))


@pytest.mark.parametrize("degree", [3, 6])
def test_a_zero_is_the_limit_of_small_entries(degree):
    sizes = [10**6, 10**6], [2 * 10**6 - 9, 9]
    expected = by_bundles(BlockMatrix([[1, 1e-60], [5, 2]], *sizes), degree)
    assert bp.log_ratio(BlockMatrix([[1, 0], [5, 2]], *sizes), degree) == near(expected)


@slow
@pytest.mark.parametrize(("types", "degrees"), [(2, [3, 4, 5, 6]), (3, [3])])
@settings(max_examples=12)
@given(data=st.data(), seed=st.integers(0, 99))
def test_scaling_transposing_and_splitting(types, degrees, data, seed):
    A = data.draw(matrices(10**9, types, moderate_range, 1000))
    degree = data.draw(st.sampled_from(degrees))
    expected = near(bp.log_ratio(A, degree), 1e-11)
    for same in with_the_same_ratios(A, seed):
        assert bp.log_ratio(same, degree) == expected


def test_splitting_two_types_into_three_a_side():
    split = BlockMatrix(np.array(MIXED)[np.ix_([0, 0, 1], [0, 1, 1])], [7, 493, 500], [500, 2, 498])
    assert bp.log_ratio(split, 3) == near(by_bundles(even(MIXED, 1000), 3))


@pytest.mark.parametrize(
    ("base", "degree"),
    [*((MIXED, degree) for degree in (3, 4, 5, 6, 12)), (THREE, 3), ([[9, 1], [2, 7], [3, 3]], 4)],
)
def test_the_second_order_law_leaves_a_remainder_of_order_one_over_n_squared(base, degree):
    def remainder(n):
        A = even(base, n)
        return bp.log_ratio(A, degree) - bp.predicted_log_ratio(A, degree, law="second_order")

    limit = remainder(60_000) * 60_000**2
    assert abs(limit) > 0.01
    assert remainder(6_000) * 6_000**2 == pytest.approx(limit, rel=0.02)
    assert abs(remainder(10**9)) < 1e-13


@pytest.mark.parametrize(
    ("types", "degree", "least_n"), [(2, 3, 2), (2, 4, 2), (2, 5, 2), (2, 6, 100), (3, 3, 3)]
)
@pytest.mark.parametrize("coupling", [1, 1e-3])
@slow
def test_the_stated_reach_has_no_gap(types, degree, least_n, coupling):
    for n in [*range(least_n, least_n + 70), 300, 1000, 10**4, 10**6, 10**9]:
        for height in (types, min(n, 200)):
            base = np.eye(types)[np.arange(height) % types] + coupling
            assert Excess(even(base, n), degree).method


def test_one_column_type_needs_one_node():
    """Scaling the rows makes all entries equal, so one row type does as well as many."""
    many = BlockMatrix(np.arange(1, 301)[:, None], [10] * 300, [3000])
    assert bp.log_ratio(many, 6) == near(by_bundles(even([[1, 1], [1, 1]], 3000), 6))


def test_threads_do_not_change_a_bit(monkeypatch):
    values = set()
    for threads in "12":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        values.add(bp.log_ratio(even(THREE, 10**6), 3))
    assert len(values) == 1


def test_the_cheaper_method_is_chosen():
    assert [Excess(even(MIXED, n), 3).method for n in (6, 60)] == ["lattice", "contour"]


def test_the_cost_does_not_grow_with_n():
    costs = [integral.plan(even(MIXED, 10**power).parts[0], 4).cost for power in (2, 4, 9)]
    assert costs == sorted(costs, reverse=True)


@pytest.mark.parametrize(
    ("base", "n", "degree"),
    [(MIXED, 60, 20), (THREE, 100, 8), (np.eye(9) + 1, 10**9, 3), (MIXED, 10**9, 41)],
)
def test_too_much_work_is_refused_before_it_starts(base, n, degree):
    with pytest.raises(bp.LimitError, match="work or memory limit"):
        Excess(even(base, n), degree)


def cut_short(monkeypatch, grades):
    whole = series.outline
    monkeypatch.setattr(series, "outline", lambda *given: whole(*given[:-1], given[-1] - grades))


def test_a_series_that_is_too_short_is_lengthened(monkeypatch):
    cut_short(monkeypatch, 16)
    case = VALUES[0]
    assert bp.log_ratio(matrix_of(case), 3) == near(case["log_ratio"]["3"], 1e-11)


def test_a_series_that_stays_too_short_is_refused(monkeypatch):
    cut_short(monkeypatch, 28)
    with pytest.raises(bp.LimitError, match="more terms than the work limit"):
        bp.log_ratio(even(MIXED, 200), 3)


@slow
@pytest.mark.parametrize(
    "A",
    [
        BlockMatrix(THREE, [1, 40, 959], [500, 2, 498]),
        barely_mixing([1, 2, 997], 1e-4),
        BlockMatrix([[1, 0, 4], [5, 2, 0], [0, 1, 1]], [400, 595, 5], [600, 10, 390]),
    ],
)
def test_more_nodes_and_more_terms_change_nothing(A, monkeypatch):
    value = Excess(A, 3)()
    monkeypatch.setattr(grid, "CUTOFF", 50.0)
    monkeypatch.setattr(integral, "CUTOFF", 44.0)
    assert math.isfinite(value)
    assert Excess(A, 3)() == near(value)
