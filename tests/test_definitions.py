"""The literal routes against each other, against known values and against the fast routes."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import REFERENCE, matrices, matrix_of, with_zeros

import blockperm as bp
from blockperm import definitions as slow
from blockperm.asymptotics.spectrum import transition_matrix
from blockperm.definitions.sums import long_cycles


@given(matrices(6, 4, with_zeros))
def test_permutation_sum_is_the_lattice_permanent(A):
    assert slow.permutation_sum(A) == bp.exact_permanent(A)


@pytest.mark.parametrize(("n", "degree"), [(1, 4), (2, 1), (2, 2), (2, 3), (3, 2)])
def test_average_over_all_covers(n, degree):
    a = np.random.default_rng(n).integers(1, 9, (n, n))
    assert slow.cover_average(a, degree) == bp.exact_bethe_power(a, degree)


@pytest.mark.parametrize(("n", "degree"), [(2, 4), (2, 5), (3, 3), (4, 2)])
def test_average_over_covers_up_to_relabelling(n, degree):
    a = np.random.default_rng(n).integers(1, 9, (n, n))
    assert slow.cover_average(a, degree, up_to_relabelling=True) == bp.exact_bethe_power(a, degree)


@settings(max_examples=15)
@given(matrices(4, 4, with_zeros))
def test_partition_sums(A):
    permanent, square = bp.exact_permanent(A), bp.exact_bethe_power(A, 2)
    for graph, value in {
        "permanent": permanent,
        "squared": permanent**2,
        "double_cover": square,
    }.items():
        assert slow.partition_sum(A, graph) == pytest.approx(float(value), rel=1e-13)


@given(matrices(5, 5))
def test_cycle_penalty(A):
    assert slow.cycle_penalty(A) == bp.exact_bethe_power(A, 2) / bp.exact_permanent(A) ** 2


def test_the_papers_example_of_a_cycle_count():
    assert long_cycles([1, 2, 0, 4, 3, 5]) == 2


@given(matrices(7, 3, with_zeros), st.sampled_from(["trace", "determinant"]))
def test_coefficients(A, form):
    assert slow.squared_by_coefficient(A, 1, form) == bp.exact_permanent(A) ** 2
    assert slow.squared_by_coefficient(A, 2, form) == bp.exact_bethe_power(A, 2)


@pytest.mark.parametrize("length", [1, 2, 6])
def test_closed_walks(length):
    base, t, u = [[9, 1, 3], [2, 7, 1]], [Fraction(1, 4), 2], [Fraction(1, 9), 1, 4]
    s = transition_matrix(base, np.array(t, float), np.array(u, float))
    walks = slow.trellis_sum(slow.walk_kernel(base, t, u), length)
    assert float(walks) == pytest.approx(np.linalg.matrix_power(s, length).trace(), rel=1e-13)


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case["name"])
def test_plain_solvers(case):
    A = matrix_of(case)
    x, y = slow.sinkhorn_factors(A)
    value = -A.n - A.row_sizes @ np.log(x) - A.col_sizes @ np.log(y)
    assert value == pytest.approx(case["log_scaled_sinkhorn"], rel=1e-13, abs=1e-11)
    if A.n <= 40:
        expected = case["log_perm"] - case["log_ratio_bethe"]
        assert slow.log_bethe_maximum(A) == pytest.approx(expected, abs=1e-8)


@given(matrices(8, 4) | matrices(30, 8, st.floats(-40, 40).map(np.exp)))
def test_the_bethe_permanent_is_the_plain_maximum(A):
    assert bp.log_bethe_permanent(A) == pytest.approx(slow.log_bethe_maximum(A), abs=1e-8)


def test_the_empty_matrix():
    empty = np.zeros((0, 0))
    assert slow.permutation_sum(empty) == slow.coefficient(empty, 2) == 1
    assert slow.partition_sum(empty, "squared") == slow.cover_average(empty, 2) == 1


@pytest.mark.parametrize(
    "route",
    [
        slow.permutation_sum,
        slow.cycle_penalty,
        slow.log_bethe_maximum,
        lambda A: slow.cover_average(A, 2),
        lambda A: slow.coefficient(A, 1),
        lambda A: slow.partition_sum(A, "permanent"),
        lambda A: slow.trellis_sum(A.base, A.n),
    ],
)
def test_large_matrices_are_refused(route):
    with pytest.raises(bp.LimitError):
        route(bp.BlockMatrix([[1, 2], [3, math.pi]], [500, 500], [500, 500]))
