"""The fast routes: known values, agreement between methods, invariances and limits."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from strategies import (
    REFERENCE,
    SECTION_IV,
    matrices,
    matrix_of,
    moderate_range,
    wide_range,
    with_the_same_ratios,
    with_zeros,
)

import blockperm as bp
from blockperm import BlockMatrix
from blockperm.matrix import scaling
from blockperm.permanents.logs import Excess


def log_of(value):
    return math.log(value.numerator) - math.log(value.denominator)


def near(value, tolerance=1e-11):
    return pytest.approx(value, abs=tolerance, rel=1e-15)


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case["name"])
def test_reference_values(case):
    A = matrix_of(case)
    assert bp.log_permanent(A) == near(case["log_perm"])
    assert bp.log_scaled_sinkhorn_permanent(A) == near(case["log_scaled_sinkhorn"])
    assert bp.log_ratio(A) == near(case["log_ratio_bethe"])
    for degree in (2, 3):
        if (expected := case.get(f"log_ratio_degree{degree}")) is not None:
            assert bp.log_ratio(A, degree) == near(expected)


def test_the_reference_values_cover_degrees_two_and_three():
    """Otherwise the test above would pass over a degree in silence."""
    for degree in (2, 3):
        assert any(case.get(f"log_ratio_degree{degree}") for case in REFERENCE)


def test_oeis_a000681():
    for n, value in enumerate([1, 1, 3, 21, 282, 6210, 202410, 9135630, 545007960]):
        assert bp.exact_bethe_power(np.ones((n, n), int), 2) == value
        assert 2 * bp.log_bethe_permanent(np.ones((n, n)), 2) == near(math.log(value))


def test_oeis_a001850():
    for k, value in enumerate([1, 3, 13, 63, 321, 1683, 8989, 48639]):
        A = BlockMatrix([[2, 1], [1, 1]], [k, k], [k, k])
        assert bp.exact_permanent(A) == value * math.factorial(k) ** 2


def test_oeis_a059074():
    for m, value in enumerate([0, 1, 346, 748521, 3993445276], 1):
        A = BlockMatrix(1 - np.eye(m, dtype=int), [4] * m, [4] * m)
        assert bp.exact_permanent(A) == value * 24**m
        assert math.exp(bp.log_permanent(A)) == pytest.approx(value * 24**m, rel=1e-12)


@pytest.mark.parametrize("method", ["lattice", "contour", "dense", "sparse"])
def test_two_huge_entries(method):
    a = np.ones((8, 8), int)
    a[0, 1] = a[1, 0] = 10**6
    assert bp.exact_permanent(a) == 720008640030960
    assert bp.log_permanent(a, method=method) == near(math.log(720008640030960))


@pytest.mark.parametrize("entries", [None, with_zeros, wide_range], ids=["mild", "zeros", "wide"])
@settings(max_examples=20)
@given(data=st.data())
def test_every_method_agrees_with_rationals(entries, data):
    A = data.draw(matrices(9, 3, entries))
    permanent = bp.exact_permanent(A)
    if not permanent:
        assert bp.log_permanent(A) == bp.log_bethe_permanent(A) == -math.inf
        return
    for degree, methods in {1: "lattice contour dense", 2: "lattice contour", 3: "lattice"}.items():
        power = bp.exact_bethe_power(A, degree, method="lattice")
        if degree * A.n <= 9:
            assert bp.exact_bethe_power(A, degree, method="sparse") == power
            methods += " sparse"
        for method in methods.split():
            value = bp.log_bethe_permanent(A, degree, method=method)
            assert value == pytest.approx(log_of(power) / degree, abs=1e-11, rel=1e-14)
        assert bp.log_ratio(A, degree) == near(math.log(permanent**degree / power) / degree)


@given(matrices(120, 3, moderate_range), st.sampled_from([1, 2]))
def test_contour_agrees_with_lattice(A, degree):
    assume(degree == 1 or A.n <= 60 or min(A.log_base.shape) <= 2)
    by_lattice, by_contour = (Excess(A, degree, method)() for method in ("lattice", "contour"))
    assert by_contour == near(by_lattice)


@given(matrices(10**9, 3, moderate_range), st.sampled_from([None, 2]), st.integers(0, 99))
def test_ratios_survive_scaling_transposition_and_splitting(A, degree, seed):
    expected = near(bp.log_ratio(A, degree), 1e-10)
    for same in with_the_same_ratios(A, seed):
        assert bp.log_ratio(same, degree) == expected


@pytest.mark.parametrize(
    ("base", "rows", "cols"),
    [
        ([[3, 1], [1, 2]], [1, 10**6], [1, 10**6]),
        ([[10**9, 1], [1, 1]], [7, 10**9 - 7], [30, 10**9 - 30]),
        ([[1, 0], [5, 2]], [10**6, 10**6], [2 * 10**6 - 9, 9]),
        ([[10**7, 1], [1, 10**7]], [5 * 10**8] * 2, [5 * 10**8] * 2),
        ([[10**7, 1], [1, 10**7]], [10**5, 10**5], [10**5 - 3, 10**5 + 3]),
    ],
)
def test_large_two_type_permanents_against_fifty_digits(base, rows, cols):
    """The hypergeometric sum over the entries matched in block (1, 2), and a quadratic."""
    with mpmath.workdps(50):
        (a, b), (c, d) = mpmath.matrix(base).tolist()
        (k1, k2), (l1, l2) = rows, cols

        def blocks(s):
            return zip((a, b, c, d), (k1 - s, s, l1 - k1 + s, l2 - s), strict=True)

        least = max(0, k1 - l1)
        span = range(least, min(k1, l2, least + 400) + 1)
        terms = [math.prod(x**t / mpmath.factorial(t) for x, t in blocks(s)) for s in span]
        assert span[-1] == min(k1, l2) or terms[-1] < 1e-30 * max(terms)
        log_perm = mpmath.log(sum(terms)) + sum(mpmath.loggamma(s + 1) for s in rows + cols)
        # Sinkhorn's T has the cross ratio of the base.
        linear, square = a * d * (l1 - k1) + b * c * (k1 + l2), a * d - b * c
        s = (mpmath.sqrt(linear**2 + 4 * square * b * c * k1 * l2) - linear) / (2 * square)
        entropy = sum(t * mpmath.log(x / t) for x, t in blocks(s) if t)
        log_sinkhorn = entropy + sum(size * mpmath.log(size) for size in rows + cols) - k1 - k2
        assert Excess(BlockMatrix(base, rows, cols), 1)() == near(float(log_perm - log_sinkhorn))


@pytest.mark.parametrize("n", [10**3, 10**6, 10**9])
def test_rank_one_has_the_ratios_of_the_all_one_matrix(n):
    A = BlockMatrix(np.outer([1, 5, 9], [2, 3, 7]), [1, n // 2, n // 2 - 1], [n - 30, 20, 10])
    with mpmath.workdps(50):
        bethe = mpmath.loggamma(n + 1) - n * (
            mpmath.log(n) + (n - 1) * mpmath.log1p(-mpmath.mpf(1) / n)
        )
        # [x^n] e^{x/2} / √(1 - x), whose terms fall like 1 / (2^s s!).
        square = sum(
            mpmath.binomial(n - s - 0.5, n - s) / 2**s / mpmath.factorial(s) for s in range(40)
        )
        assert bp.log_ratio(A) == near(float(bethe))
        assert bp.log_ratio(A, 2) == near(float(-mpmath.log(square) / 2))


def test_a_dense_cauchy_matrix_against_borchardts_identity():
    n = 24
    with mpmath.workdps(120):
        cauchy = mpmath.matrix([[mpmath.mpf(1) / (i + j + 1) for j in range(n)] for i in range(n)])
        expected = mpmath.log(mpmath.det(cauchy.apply(lambda x: x * x)) / mpmath.det(cauchy))
    a = 1 / (np.add.outer(np.arange(n), np.arange(n)) + 1)
    assert bp.log_permanent(a, method="dense") == near(float(expected))


@pytest.mark.parametrize("entries", [moderate_range, with_zeros, wide_range])
@settings(max_examples=20)
@given(data=st.data())
def test_small_plain_arrays_agree_with_rationals(entries, data):
    A = data.draw(matrices(12, 4, entries))
    permanent = bp.exact_permanent(A)
    expected = log_of(permanent) if permanent else -math.inf
    assert bp.log_permanent(A.to_dense().T) == pytest.approx(expected, abs=1e-12, rel=1e-14)


@pytest.mark.parametrize("entry", [1e-300, 1e-27, 1e-24, 1e24, 1e26, 1e300])
def test_small_plain_arrays_neither_overflow_nor_underflow(entry):
    expected = math.log(math.factorial(12)) + 12 * math.log(entry)
    assert bp.log_permanent(np.full((12, 12), entry)) == near(expected, 1e-12)


def test_threads_do_not_change_a_bit(monkeypatch):
    a, values = np.random.default_rng(0).random((23, 23)), set()
    for threads in "12":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        values.add(bp.log_permanent(a))
    assert len(values) == 1


@pytest.mark.parametrize(
    ("degree", "n", "height", "width"),
    [
        (1, 10**9, 200, 6),
        (1, 32, 32, 32),
        (2, 10**9, 200, 5),
        (2, 10**9, 200, 6),
        (2, 16, 16, 16),
        (3, 60, 2, 2),
        (3, 12, 12, 12),
        (4, 30, 2, 2),
        (4, 11, 11, 11),
    ],
)
def test_the_stated_reach_is_planned(degree, n, height, width):
    base = np.random.default_rng(0).random((height, width))
    rows, cols = ([n // m + (i < n % m) for i in range(m)] for m in (height, width))
    assert Excess(BlockMatrix(base, rows, cols), degree).method


@pytest.mark.parametrize(("degree", "size"), [(1, 1), (2, 1), (3, 10**6), (1, 10**6), (1000, 1)])
def test_refusals_say_what_can_be_done(degree, size):
    A = BlockMatrix(np.random.default_rng(0).random((40, 40)), [size] * 40, [size] * 40)
    with pytest.raises(bp.LimitError, match="Try "):
        bp.log_ratio(A, degree)
    with pytest.raises(bp.LimitError, match="floats reach much further"):
        bp.exact_bethe_power(A, degree)


def test_unknown_methods_and_degrees_are_named():
    for call, message in [
        (lambda: bp.log_permanent([[1]], method="ryser"), "unknown method 'ryser'"),
        (lambda: bp.log_bethe_permanent([[1]], method="dense"), "unknown method 'dense'"),
        (lambda: bp.log_bethe_permanent([[1]], 3, method="dense"), "up to degree 1"),
        (lambda: bp.exact_permanent([[1]], method="dense"), "unknown method 'dense'"),
        (lambda: bp.log_ratio([[1]], 0), "positive integer"),
        (lambda: bp.log_ratio([[1]], 2.5), "positive integer"),
        (lambda: bp.log_ratio([[1, 1], [0, 0]]), "no perfect matching"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


@pytest.mark.parametrize("degree", [None, 1, 2, 5])
def test_empty_and_single_entries(degree):
    assert bp.log_bethe_permanent(np.zeros((0, 0)), degree) == 0
    assert bp.log_ratio(np.zeros((0, 0)), degree) == 0
    assert bp.log_bethe_permanent([[7]], degree) == near(math.log(7))
    assert bp.exact_bethe_power([[7]], degree or 1) == Fraction(7) ** (degree or 1)


def test_a_scaling_that_has_not_converged_raises(monkeypatch):
    monkeypatch.setattr(scaling, "MAX_STEPS", 1)
    with pytest.raises(bp.ConvergenceError, match="Sinkhorn"):
        bp.log_permanent(BlockMatrix(SECTION_IV, [9, 1], [2, 8]))


HUGE_LOGS = st.sampled_from([0, 2**11, -(2**20), 10**9, -(10**9), 4 * 10**11, -4 * 10**11])


@pytest.mark.filterwarnings("ignore::blockperm.OutOfRangeWarning")
@pytest.mark.parametrize("zero", [False, True])
@settings(max_examples=20)
@given(st.lists(HUGE_LOGS, min_size=3, max_size=3), st.lists(HUGE_LOGS, min_size=3, max_size=3))
def test_huge_logs_in_rows_and_columns_change_no_ratio(zero, of_rows, of_cols):
    """Sixteenths stay exact beside 1e12, so the shifted matrix is the plain one, scaled."""
    logs, sizes = np.array([[0, 2, 14], [0, 19, -21], [0, -11, 3]]) / 16, [20] * 3
    logs[0, 0] = -math.inf if zero else 0
    plain = BlockMatrix.from_log(logs, sizes, sizes)
    shifted = BlockMatrix.from_log(logs + np.add.outer(of_rows, of_cols), sizes, sizes)
    for degree in (None, 2):
        assert bp.log_ratio(shifted, degree) == near(bp.log_ratio(plain, degree), 1e-12)
        for law in ("leading", "second_order"):
            expected = bp.predicted_log_ratio(plain, degree, law=law)
            assert bp.predicted_log_ratio(shifted, degree, law=law) == near(expected, 1e-12)
    assert bp.log_permanent(shifted) == near(bp.log_permanent(plain) + 20 * sum(of_rows + of_cols))


@pytest.mark.parametrize("huge", [1e6, 1e9, 1e12, -1e12])
@pytest.mark.parametrize("transpose", [False, True])
def test_a_huge_line_does_not_round_the_other_entries(huge, transpose):
    def ratio(c):
        logs = np.array([[c, 0.1, 0.9], [c, 1.2, -1.3], [c, -0.7, 0.2]])
        return bp.log_ratio(
            BlockMatrix.from_log(logs.T if transpose else logs, [20] * 3, [20] * 3), 2
        )

    assert ratio(huge) == near(ratio(0), 1e-13)
