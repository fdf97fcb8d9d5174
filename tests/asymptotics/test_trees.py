"""The spanning-tree law: known values, Laplace's method taken literally, its range and refusals."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from scipy.linalg import block_diag, circulant, hilbert
from scipy.special import logsumexp
from strategies import matrices, moderate_range, wide_range, with_zeros

import blockperm as bp
from blockperm import BlockMatrix
from blockperm.asymptotics import tree_network, tree_term
from blockperm.asymptotics.laws import Prediction
from blockperm.audit.laplace import laplace
from blockperm.audit.recompute import _Instance
from blockperm.audit.routes import attempt
from blockperm.matrix.block import as_matrix

PLACES = np.arange(1, 13)
RESIDUES = 1.0 + (7 * np.outer(PLACES, PLACES) + 3 * PLACES[:, None]) % 13
SMALL = [[3, 1, 2], [1, 2, 2], [2, 1, 1.5]]


def ring(length):
    """I + S, for the cyclic shift S."""
    return np.eye(length) + np.roll(np.eye(length), 1, axis=1)


def torus(side):
    """The matrix whose permanent counts the dimer coverings of a torus."""
    cycle = np.roll(np.eye(side), 1, axis=1) + np.roll(np.eye(side), -1, axis=1)
    graph = np.kron(cycle, np.eye(side)) + np.kron(np.eye(side), cycle)
    black = np.add.outer(range(side), range(side)).ravel() % 2 == 0
    return graph[np.ix_(black, ~black)]


def predict(A):
    return Prediction(as_matrix(A))


def law(A):
    """log R and c."""
    prediction = predict(A)
    c = prediction.trees_next_term()
    return prediction.log_ratio(law="trees") - c, c


@pytest.mark.parametrize(
    ("A", "log_r", "c"),
    [  # From a separate implementation.
        (np.ones((10, 10)), 1.57241824, -0.01261574),
        (BlockMatrix([[3, 1], [1, 2]], [3, 5], [4, 4]), 1.46359010, -0.02422002),
        (RESIDUES**-2, 1.41676202, 0.00271898),
        (SMALL, 0.99142451, 0.03690569),
        (np.kron(ring(8), np.ones((3, 3))), 2.97586432, -0.19670139),
        (np.kron(ring(3), ring(20)), 5.92242389, 0.03815916),
    ],
)
def test_known_values(A, log_r, c):
    assert law(A) == approx((log_r, c), abs=1e-8)


def test_the_permanent_of_hilberts_matrix_comes_out_to_six_digits():
    by_borchardts_identity = 3.06801152
    assert bp.predicted_log_ratio(hilbert(200), law="trees") == approx(
        by_borchardts_identity, abs=3e-6
    )


@pytest.mark.parametrize(
    "A",
    [
        torus(16),
        torus(16) + 1e-9,
        BlockMatrix(ring(200), [5] * 200, [5] * 200),
        np.kron(ring(3), ring(20)),
    ],
    ids=["torus", "torus without zeros", "ring", "tube"],
)
def test_lattices_rings_and_tubes_are_out_of_range(A):
    assert "likely error" in predict(A).doubt_about("trees")
    assert predict(A).sharpest_law() is None


@pytest.mark.parametrize("law", ["second_order", "trees"])
@pytest.mark.parametrize("factor", [1, 1000])
def test_a_ring_of_blocks_is_within_the_likely_error_or_out_of_range(law, factor):
    in_range = []
    for size in (20, 26, 30, 40, 60):
        # The first block may be far larger than the others, so that n says nothing of the ring.
        sizes, base = [factor * size] + [size] * 39, ring(40)
        base[0, 0] = factor
        A = BlockMatrix(base, sizes, sizes)
        # The same number t of each block's rows is matched to the next block.
        logs = [
            (sizes[0] - t) * math.log(factor) + sum(math.log(math.comb(s, t)) for s in sizes)
            for t in range(size + 1)
        ]
        log_perm = logsumexp(logs) + sum(math.lgamma(s + 1) for s in sizes)
        error = predict(A).log_ratio(law=law) - (log_perm - bp.log_bethe_permanent(A))
        likely = predict(A).likely_error(law)
        assert abs(error) < likely
        in_range.append(likely < math.inf)
    assert in_range[-1] and not in_range[0]


def test_a_band_with_a_heavy_entry_in_every_row_is_within_its_likely_error():
    logs = [-1.161, -0.594, 0.013, -0.086, -4.948, 0.704, 0.176]  # The worst that a search found.
    A = circulant(np.pad(np.exp(logs), (0, 11)))
    error = predict(A).log_ratio(law="trees") - bp.log_ratio(A)
    assert 1.2 * abs(error) < predict(A).stated_error("trees")


def test_a_large_block_does_not_hide_a_thin_tube():
    # The tube's two ends are joined to the block. Here c, I and the slowness are all small.
    base = block_diag(np.kron(np.eye(16) + np.eye(16, k=1), ring(3)), 1)
    base[-4:-1, -1] = base[-1, :3] = 0.008
    sizes = [1] * 48 + [10_000]
    prediction = Prediction(BlockMatrix(base, sizes, sizes))
    by_transfer_matrices = 8.2480583
    error = prediction.log_ratio(law="trees") - by_transfer_matrices
    assert 0.5 < error < prediction.stated_error("trees")


def test_verify_has_the_same_likely_error_on_a_ring():
    A = BlockMatrix(ring(6) + 0.001, [3] * 6, [3] * 6)
    expected = _Instance(A).column("trees_likely_error").value
    assert predict(A).stated_error("trees") == approx(expected, rel=1e-8)


def test_the_next_term_measures_the_failure_on_a_torus():
    A = torus(16)
    truth = math.log(630665326543010382995142219988992) - bp.log_bethe_permanent(A)  # OEIS A335586
    log_r, c = law(A)
    assert (truth - log_r, c) == approx((1.172, 1.088), abs=1e-3)


@pytest.mark.parametrize("n", [3, 4, 50, 10**9])
def test_the_all_one_matrix_has_cayleys_count_of_trees(n):
    # γ = 1/n, and the complete bipartite graph has n^(2n - 2) spanning trees.
    log_edge = math.log1p(1 / (n * (n - 2)))  # log((1 - γ)² / (1 - 2γ))
    log_trees = (2 * n - 1) * math.log1p(1 / (n - 2)) - math.log(n)
    expected = (math.log(2 * math.pi) - log_trees + n * n * log_edge) / 2
    assert law(BlockMatrix([[1]], [n], [n]))[0] == approx(expected, abs=1e-12)


@pytest.mark.parametrize("degree", [None, 2])
@pytest.mark.parametrize("n", [10**3, 10**5, 10**7, 10**9])
def test_the_error_falls_like_one_over_n_squared_down_to_rounding(n, degree):
    A = BlockMatrix([[3, 1], [1, 2]], [4 * n // 10, 6 * n // 10], [n // 2] * 2)
    error = bp.predicted_log_ratio(A, degree, law="trees") - bp.log_ratio(A, degree)
    assert abs(error) < 0.13 / n**2 + 1e-13
    assert law(A)[1] * n == approx(-0.095, abs=0.001)


def test_it_is_the_limit_for_a_large_degree():
    bethe = bp.log_bethe_permanent(SMALL)
    log_r, c = law(SMALL)
    # What is left of M log(perm_{B,M} / perm_B) should be c / M + O(1 / M²).
    left = {
        M: M * (bp.log_bethe_permanent(SMALL, M) - bethe) - math.log(M) / 2 - log_r
        for M in (24, 32)
    }
    assert (32**2 * left[32] - 24**2 * left[24]) / (32 - 24) == approx(c, abs=0.002)


@given(matrices(10, 10, st.floats(-3, 3).map(np.exp), least_n=3, least_types=2))
def test_it_is_laplaces_method_on_the_full_matrix(A):
    expected = attempt(lambda: laplace(A))
    assume(expected is not None)
    assert law(A) == approx(expected[:2], rel=1e-8, abs=1e-8 + expected.rounding)


@pytest.mark.parametrize(
    "A", [RESIDUES**-3, BlockMatrix(RESIDUES[:4, :3] ** 3, [1, 2, 4, 3], [5, 1, 4])]
)
def test_the_cubes_can_be_summed_by_matrix_products(A, monkeypatch):
    monkeypatch.setattr(tree_term, "_FEW_EDGES", 0)
    monkeypatch.setattr(tree_term, "_MOST_EDGES", 0)
    expected = laplace(as_matrix(A))
    assert law(A) == approx(expected[:2], abs=1e-8)


def test_an_entry_of_exactly_one_half_is_no_singularity():
    # γ(1 - γ) is a matrix whose Bethe maximum is at γ.
    gamma = np.array([[3, 1, 1, 1], *[[1, 5 / 3, 5 / 3, 5 / 3]] * 3]) / 6
    A = BlockMatrix.from_dense(gamma * (1 - gamma))
    assert law(A) == approx(laplace(A)[:2], rel=1e-9)


@pytest.mark.parametrize("entry", [1e10, 1e20, 1e200])
def test_an_entry_near_one_leaves_the_law_of_its_minor(entry):
    A = RESIDUES.copy()
    A[0, 0] = entry
    assert law(A) == approx(law(A[1:, 1:]), abs=1e-8)


def test_certain_entries_that_form_cycles_put_the_law_out_of_range():
    # Bethe's maximum gives the corner to its diagonal, and misses that the rest of it adds 22 %.
    corner = 1 + 3 * np.eye(3)
    base = np.pad(corner, (0, 1), constant_values=1e-8)
    base[-1, -1] = 1
    A = BlockMatrix(base, [1, 1, 1, 10**8], [1, 1, 1, 10**8])
    assert predict(A).doubt_about("trees")


def test_zeros_are_the_limit_of_small_entries_and_parts_add_up():
    sparse = RESIDUES * (RESIDUES % 3 > 0)
    assert law(sparse) == approx(law(sparse + 1e-12), abs=1e-9)
    both = np.block([[sparse, RESIDUES], [0 * sparse, RESIDUES]])
    assert law(both) == approx(np.add(law(sparse), law(RESIDUES)))


@given(st.integers(0, 10**6), st.floats(0.2, 2), st.sampled_from([None, 2, 3]))
def test_the_error_is_within_the_likely_error(seed, sigma, degree):
    n = {None: 15, 2: 8, 3: 6}[degree]
    A = BlockMatrix.from_dense(np.random.default_rng(seed).lognormal(0, sigma, (n, n)))
    assume("no value" not in Prediction(A).doubt_about("trees"))
    error = predict(A).log_ratio(degree, "trees") - bp.log_ratio(A, degree)
    assert abs(error) < predict(A).stated_error("trees")


def test_it_warns_where_its_likely_error_passes_the_limit():
    found = {n: laplace(BlockMatrix([[1]], [n], [n])) for n in (7, 8)}
    likely = {n: abs(one.c) / 2 + one.indicator**2 / 2 for n, one in found.items()}
    assert likely[8] < 0.05 < likely[7]
    bp.predicted_log_ratio(np.ones((8, 8)), law="trees")
    words = f"the spanning-tree law is out of its range: .* likely error is {likely[7]:.2g}"
    with pytest.warns(bp.OutOfRangeWarning, match=words):
        bp.predicted_log_ratio(np.ones((7, 7)), law="trees")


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
    monkeypatch.setattr(tree_network, "MAX_UNKNOWNS", 23)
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
