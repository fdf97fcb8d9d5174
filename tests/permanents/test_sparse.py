"""Sparse matrices, in any order: known counts, the range of floats, and the limits."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array

import blockperm as bp
from blockperm import BlockMatrix, definitions
from blockperm.permanents.lattice import modular, sparse
from blockperm.permanents.logs import Excess


def shuffled(a):
    rng = np.random.default_rng(0)
    return a[rng.permutation(len(a))][:, rng.permutation(len(a))]


def band(n, below, above):
    return np.tri(n, k=above, dtype=int) - np.tri(n, k=-below - 1, dtype=int)


def board(height, width):
    """The black squares of a board against the white ones, with 1 for neighbours."""
    squares = np.indices((height, width)).reshape(2, -1).T
    black, white = (squares[squares.sum(axis=1) % 2 == colour] for colour in (0, 1))
    return sum(abs(black[:, [axis]] - white[:, axis]) for axis in (0, 1)) == 1


def continuant(n, product):
    """The permanent of a tridiagonal matrix of ones, but for this product of opposite entries."""
    previous, value = 0, 1
    for _ in range(n):
        previous, value = value, value + product * previous
    return value


def near_log(value):
    return pytest.approx(math.log(value), abs=1e-11, rel=1e-15)


@pytest.mark.parametrize(("n", "fibonacci"), [(24, 75025), (40, 165580141)])
def test_fibonacci_numbers(n, fibonacci):
    a = csr_array(shuffled(band(n, 1, 1)))
    assert bp.exact_permanent(a) == continuant(n, 1) == fibonacci
    assert bp.log_permanent(a) == near_log(fibonacci)


@pytest.mark.parametrize(
    ("side", "tilings"),
    [(2, 2), (4, 36), (6, 6728), (8, 12988816), (10, 258584046368), (12, 53060477521960000)],
)
def test_oeis_a004003(side, tilings):
    a = shuffled(board(side, side))
    assert bp.exact_permanent(a, method="sparse") == tilings
    assert bp.log_permanent(a, method="sparse") == near_log(tilings)


def test_a_long_board_against_kasteleyns_product():
    height, width = 14, 40
    x, y = (4 * np.cos(np.pi * np.arange(1, s // 2 + 1) / (s + 1)) ** 2 for s in (height, width))
    a = shuffled(board(height, width))
    expected = pytest.approx(np.log(x[:, None] + y).sum(), abs=1e-11)
    assert bp.log_permanent(a) == expected
    assert math.log(bp.exact_permanent(a)) == expected


def test_a_binary_tree_has_a_narrow_order_but_no_narrow_band():
    """With ones on the diagonal too, the permanent counts the tree's matchings of any size."""
    a, children = np.eye(255, dtype=int), np.arange(1, 255)
    a[children, (children - 1) // 2] = a[(children - 1) // 2, children] = 1
    matchings = without_root = 1
    for _ in range(7):
        matchings, without_root = matchings * (matchings + 2 * without_root), matchings**2
    assert bp.exact_permanent(shuffled(a)) == matchings


@pytest.mark.parametrize("degree", [1, 2, 3, 7])
@pytest.mark.parametrize("weight", [1, Fraction(9, 7)])
def test_a_cycle_has_a_geometric_sum(degree, weight):
    """Each of the M sheets of a cover takes one of the two matchings."""
    eye = np.eye(40, dtype=int).astype(object)
    a = shuffled(eye + weight * np.roll(eye, 1, axis=1))
    power = sum(weight ** (40 * sheets) for sheets in range(degree + 1))
    assert bp.exact_bethe_power(a, degree) == power
    assert degree * bp.log_bethe_permanent(a, degree) == near_log(power)
    assert bp.log_bethe_permanent(a) == near_log(weight**40)


def test_degree_two_against_the_mean_over_covers():
    a = np.array([[1, 2, 0], [3, 4, 5], [0, 6, 7]])
    assert bp.exact_bethe_power(a, 2, method="sparse") == definitions.cover_average(a, 2)


@given(st.integers(2, 8), st.integers(1, 2), st.integers(0, 999))
def test_random_patterns_against_the_lattice(n, degree, seed):
    rng = np.random.default_rng(seed)
    a = shuffled(
        rng.integers(1, 2**62, (n, n)) * ((rng.random((n, n)) < 0.25) | np.eye(n, dtype=bool))
    )
    power = bp.exact_bethe_power(a, degree, method="lattice")
    assert bp.exact_bethe_power(a, degree, method="sparse") == power
    value = bp.log_bethe_permanent(a, degree, method="sparse")
    assert value == pytest.approx(math.log(power.numerator) / degree, abs=1e-11)


def test_a_dense_integer_matrix_in_several_batches_of_primes(monkeypatch):
    """perm(1 + x yᵀ) = Σ_k k! (n - k)! e_k(x) e_k(y), with the elementary symmetric sums e_k."""
    n = 18
    monkeypatch.setattr(modular, "_MOST_AT_ONCE", 3)
    x, y = np.arange(1, n + 1), np.arange(2, n + 2)
    sums = [np.ones(1, object), np.ones(1, object)]
    for pair in zip(x.tolist(), y.tolist(), strict=True):
        sums = [np.convolve(old, [1, entry]) for old, entry in zip(sums, pair, strict=True)]
    terms = enumerate(sums[0] * sums[1])
    expected = sum(math.factorial(k) * math.factorial(n - k) * term for k, term in terms)
    assert bp.exact_permanent(1 + np.outer(x, y)) == expected


def test_a_chain_whose_scaling_factors_and_permanent_are_far_beyond_floats():
    n, entry = 400, 2.0**300
    a = shuffled(band(n, 1, 0) + entry * np.eye(n, k=1))
    assert bp.log_permanent(a) == near_log(continuant(n, int(entry)))


def test_partial_sums_that_would_overflow_and_underflow():
    """Blocks of ones, each with 21 as its mean over double covers, chained by tiny entries."""
    a = np.kron(np.eye(100), np.ones((3, 3))) + 1e-250 * band(300, 1, 1)
    assert 2 * bp.log_bethe_permanent(shuffled(a), 2) == near_log(21**100)


@pytest.mark.parametrize(("name", "floor"), [("_LEAST_VALUE", 2.0**955), ("_LEAST_WEIGHT", 0.5)])
def test_an_underflow_that_matters_is_refused(monkeypatch, name, floor):
    monkeypatch.setattr(sparse, name, floor)
    with pytest.raises(bp.LimitError, match="range of floats"):
        bp.log_permanent(board(8, 8), method="sparse")


@pytest.mark.parametrize(
    ("degree", "make"),
    [(1, lambda: board(22, 60)), (1, lambda: band(2000, 11, 11)), (2, lambda: band(2000, 6, 7))],
)
def test_the_stated_reach_is_planned_in_any_order(degree, make):
    assert Excess(BlockMatrix.from_dense(shuffled(make())), degree).method == "sparse"


@pytest.mark.parametrize("entries", [4, 100])
def test_a_wide_pattern_is_refused_before_it_is_scaled(entries, monkeypatch):
    monkeypatch.setattr("blockperm.matrix.parts.scale", None)
    rng, eye = np.random.default_rng(0), np.eye(300, dtype=int)
    A = BlockMatrix.from_dense(sum(rng.permutation(eye) for _ in range(entries)))
    with pytest.raises(bp.LimitError, match="past the work"):
        bp.log_permanent(A)
    with pytest.raises(bp.LimitError, match="past the work"):
        bp.exact_permanent(A)
