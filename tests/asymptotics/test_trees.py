"""The spanning-tree law: known values, Laplace's method taken literally, its range and refusals."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from strategies import matrices, moderate_range, wide_range, with_zeros

import blockperm as bp
from blockperm import BlockMatrix
from blockperm.asymptotics import trees
from blockperm.asymptotics.laws import Prediction
from blockperm.audit.laplace import laplace
from blockperm.audit.routes import attempt

PLACES = np.arange(1, 13)
RESIDUES = 1.0 + (7 * np.outer(PLACES, PLACES) + 3 * PLACES[:, None]) % 13
SMALL = [[3, 1, 2], [1, 2, 2], [2, 1, 1.5]]


def law(A, degree=None):
    """The law's value and its indicator I."""
    prediction = Prediction(A if isinstance(A, BlockMatrix) else BlockMatrix.from_dense(A))
    return prediction.log_ratio(degree, "trees"), 3 * prediction.stated_error("trees")


@pytest.mark.parametrize(
    ("A", "log_r", "indicator"),
    [  # From a separate implementation.
        (BlockMatrix([[3, 1], [1, 2]], [3, 5], [4, 4]), 1.46359010, 0.327604),
        (RESIDUES**-2, 1.41676202, 0.633530),
        (SMALL, 0.99142451, 9.78207),
    ],
)
def test_known_values(A, log_r, indicator):
    assert law(A) == (approx(log_r, abs=1e-8), approx(indicator, rel=2e-6))


@pytest.mark.parametrize("n", [3, 4, 50, 10**9])
def test_the_all_one_matrix_has_cayleys_count_of_trees(n):
    # γ = 1/n, and the complete bipartite graph has n^(2n - 2) spanning trees.
    log_edge = math.log1p(1 / (n * (n - 2)))  # log((1 - γ)² / (1 - 2γ))
    log_trees = (2 * n - 1) * math.log1p(1 / (n - 2)) - math.log(n)
    expected = (math.log(2 * math.pi) - log_trees + n * n * log_edge) / 2
    assert law(BlockMatrix([[1]], [n], [n]))[0] == approx(expected, abs=1e-12)


def test_a_billion_rows_keep_their_digits():
    A = BlockMatrix([[3, 1], [1, 2]], [4 * 10**8, 6 * 10**8], [5 * 10**8] * 2)
    value, indicator = law(A)
    assert (value - bp.log_ratio(A)) * A.n == approx(0.095, abs=0.002)
    assert indicator * A.n == approx(1.02, abs=0.005)


def test_it_is_the_limit_for_a_large_degree():
    bethe = bp.log_bethe_permanent(SMALL)
    at_16, at_32 = (
        M * (bp.log_bethe_permanent(SMALL, M) - bethe) - math.log(M) / 2 for M in (16, 32)
    )
    assert 2 * at_32 - at_16 == approx(law(SMALL)[0], abs=3e-4)  # Without the term in 1/M.


@given(matrices(10, 10, st.floats(-3, 3).map(np.exp), least_n=3, least_types=2))
def test_it_is_laplaces_method_on_the_full_matrix(A):
    expected = attempt(lambda: laplace(A))
    assume(expected is not None)
    assert law(A) == approx(expected, rel=1e-8, abs=1e-8)


def test_an_entry_of_exactly_one_half_is_no_singularity():
    # γ(1 - γ) is a matrix whose Bethe maximum is at γ.
    gamma = np.array([[3, 1, 1, 1], *[[1, 5 / 3, 5 / 3, 5 / 3]] * 3]) / 6
    A = BlockMatrix.from_dense(gamma * (1 - gamma))
    assert law(A) == approx(laplace(A), rel=1e-9)


@pytest.mark.parametrize("entry", [1e12, 1e20])
def test_an_entry_near_one_leaves_the_law_of_its_minor(entry):
    A = RESIDUES.copy()
    A[0, 0] = entry
    assert law(A) == approx(law(A[1:, 1:]), abs=1e-8)


def test_zeros_are_the_limit_of_small_entries_and_parts_add_up():
    sparse = RESIDUES * (RESIDUES % 3 > 0)
    assert law(sparse) == approx(law(sparse + 1e-12), abs=1e-9)
    both = np.block([[sparse, RESIDUES], [0 * sparse, RESIDUES]])
    assert law(both, 3) == approx(np.add(law(sparse, 3), law(RESIDUES, 3)))


@given(st.integers(0, 10**6), st.floats(0.2, 2), st.sampled_from([None, 2, 3]))
def test_the_error_is_within_the_likely_error(seed, sigma, degree):
    n = {None: 15, 2: 8, 3: 6}[degree]
    A = BlockMatrix.from_dense(np.random.default_rng(seed).lognormal(0, sigma, (n, n)))
    assume("no value" not in Prediction(A).doubt_about("trees"))
    value, indicator = law(A, degree)
    assert abs(value - bp.log_ratio(A, degree)) < indicator / 3


def test_it_warns_where_its_likely_error_passes_the_limit():
    likely = {n: laplace(BlockMatrix([[1]], [n], [n]))[1] / 3 for n in (10, 11)}
    assert likely[11] < 0.05 < likely[10]
    bp.predicted_log_ratio(np.ones((11, 11)), law="trees")
    with pytest.warns(bp.OutOfRangeWarning, match=f"likely error is {likely[10]:.2g}"):
        bp.predicted_log_ratio(np.ones((10, 10)), law="trees")


@pytest.mark.parametrize(
    ("A", "cause"),
    [
        (1 + 9 * np.eye(5), "single permutation"),
        ([[1, 2], [3, 4]], "single permutation"),
        (np.ones((2, 2)), "flat"),
        (1 - np.eye(3), "flat"),
        (BlockMatrix([[1, 1e-30], [1e-30, 1]], [50, 50], [50, 50]), "cut off"),
    ],
)
def test_it_says_why_it_has_no_value(A, cause):
    with pytest.raises(ValueError, match=f"no value.*{cause}"):
        bp.predicted_log_ratio(A, law="trees")


def test_too_many_types_are_refused(monkeypatch):
    monkeypatch.setattr(trees, "MAX_UNKNOWNS", 23)
    with pytest.raises(bp.LimitError, match="has 24"):
        law(RESIDUES)


@given(
    st.sampled_from([with_zeros, wide_range, moderate_range]).flatmap(
        lambda entries: matrices(8, 5, entries) | matrices(10**9, 3, entries)
    )
)
def test_it_gives_a_number_or_a_reason(A):
    assume(A.parts is not None)
    try:
        with warnings.catch_warnings(action="ignore", category=bp.OutOfRangeWarning):
            assert math.isfinite(bp.predicted_log_ratio(A, 2, law="trees"))
    except ValueError as error:
        assert "has no value" in str(error)


@pytest.mark.parametrize("seed", range(3))
def test_on_log_normal_entries_the_sharpest_law_errs_least(seed):
    A = BlockMatrix.from_dense(np.random.default_rng(seed).lognormal(size=(20, 20)))
    prediction, truth = Prediction(A), bp.log_ratio(A)
    errors = {
        x: abs(prediction.log_ratio(law=x) - truth) for x in ("leading", "second_order", "trees")
    }
    assert prediction.sharpest_law() == min(errors, key=errors.get) == "trees"
