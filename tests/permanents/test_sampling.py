"""Sampled ratios against exact ones, their seeds, and what is refused."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from scipy.linalg import block_diag
from strategies import matrices, with_zeros

import blockperm as bp
from blockperm import BlockMatrix, sampled_log_ratio
from blockperm.permanents import population
from blockperm.permanents.logs import Excess
from blockperm.permanents.sampling import Sample


def both_ratios(A, seed=0):
    """Each sampled ratio by its degree, from one sample."""
    sample = Sample(A, seed)
    return {None: sample.bethe_ratio(Excess(A, None)()), 2: sample.degree_two_ratio()}


@settings(max_examples=12)
@given(matrices(7, 7) | matrices(7, 7, with_zeros))
def test_both_ratios_agree_with_the_exact_ones(A):
    assume(A.parts is not None)
    for degree, (value, error) in both_ratios(A).items():
        assert abs(value - bp.log_ratio(A, degree)) < 5 * error < 0.04


def positive(rng, seed):
    if seed % 10:
        return BlockMatrix.from_dense(rng.lognormal(0, rng.uniform(0.5, 2.5), (6, 6)))
    return BlockMatrix(rng.lognormal(size=(2, 2)) + 20 * np.eye(2), [8, 12], [8, 12])


def torus(width, length):
    """The black squares of a board whose edges are joined, against the white ones."""
    across, along = (np.roll(np.eye(size), 1, axis=0) for size in (width, length))
    edges = np.kron(across, np.eye(length)) + np.kron(np.eye(width), along)
    is_black = np.add.outer(np.arange(width), np.arange(length)).ravel() % 2 == 0
    return (edges + edges.T)[np.ix_(is_black, ~is_black)]


def with_some_zeros(rng, seed):
    """In turn sparse, a lattice, barely matchable, and reducible."""
    nearly_triangular = np.triu(rng.random((8, 8)) < 0.5) + np.eye(8) + np.eye(8, k=1)
    nearly_triangular[-1, 0] = 1
    pattern = [
        sum(rng.permutation(np.eye(9)) for _ in range(4)),
        torus(4, 4),
        nearly_triangular,
        block_diag(np.ones((3, 3)), 1, 1 - np.eye(4)) + np.eye(8, k=3),
    ][seed % 4]
    return BlockMatrix.from_dense(pattern * rng.lognormal(0, seed % 3 / 2, pattern.shape))


@pytest.mark.slow
@pytest.mark.parametrize("draw", [positive, with_some_zeros])
def test_the_standard_errors_are_neither_too_small_nor_too_large(draw):
    rng, found = np.random.default_rng(1), []
    for seed in range(40):
        A = draw(rng, seed)
        ratios = both_ratios(A, seed)
        found.append([(x - bp.log_ratio(A, M)) / error for M, (x, error) in ratios.items()])
    assert ((np.abs(found) < 2.5).mean(axis=0) >= 0.95).all()
    assert (np.std(found, axis=0) > 0.7).all()


@pytest.mark.slow
def test_dimers_on_a_torus_against_kasteleyns_formula():
    side, count = 12, 0.0
    for shifts in [(0, 1), (1, 0), (1, 1)]:  # The term for (0, 0) is 0.
        x, y = (4 * np.sin(np.pi * (2 * np.arange(side) + s) / side) ** 2 for s in shifts)
        count += np.prod((x[:, None] + y) ** 0.25) / 2
    A = torus(side, side)
    value, error = sampled_log_ratio(A)
    assert abs(value + bp.log_bethe_permanent(A) - math.log(count)) < 4 * error < 0.12


@pytest.mark.slow
def test_populations_that_agree_but_each_lose_half_the_permutations_give_no_value(monkeypatch):
    """A permutation takes all the links round this ring or none, and the two classes weigh alike.

    One class dies out along the lone entries, and the other along the blocks.
    """
    monkeypatch.setattr("blockperm.permanents.sampling.MOST_STANDARD_ERROR", 0.15)
    for module in ("population", "sampling"):  # Small populations lose a class on a short ring.
        monkeypatch.setattr(f"blockperm.permanents.{module}.MEMBERS", 200)
    sizes = np.array([1] * 100 + [3] * 60)
    A, ends = block_diag(*(np.ones((size, size)) for size in sizes)), np.cumsum(sizes)
    A[ends - 1, ends % ends[-1]] = sizes
    with pytest.raises(bp.ConvergenceError, match="populations lose some of them"):
        sampled_log_ratio(A)
    monkeypatch.setattr(population.Losses, "lost_share", lambda _: 0.0)
    value, error = sampled_log_ratio(A)
    assert bp.log_ratio(A) - value > 4 * error


def test_a_matrix_with_one_perfect_matching_has_the_ratio_one():
    for value, error in both_ratios(BlockMatrix.from_dense(np.tri(30))).values():
        assert abs(value) < 1e-12 < error < 1e-4


@pytest.mark.parametrize("degree", [None, 2])
def test_more_populations_buy_a_smaller_standard_error(degree):
    A = np.random.default_rng(0).lognormal(size=(6, 6))
    usual = np.mean([sampled_log_ratio(A, degree, seed=seed).standard_error for seed in range(5)])
    value, error = sampled_log_ratio(A, degree, populations=150)  # The last batch is not full.
    assert abs(value - bp.log_ratio(A, degree)) < 4 * error
    assert error / usual == pytest.approx(math.sqrt(16 / 150), rel=0.25)


@pytest.mark.slow
def test_a_matrix_far_past_the_exact_reach():
    # Borchardt: the permanent of a Cauchy matrix C is det(C ∘ C) / det C.
    from flint import fmpq, fmpq_mat

    n = 60
    cauchy, squared = (
        fmpq_mat([[fmpq(1, i + j + 3) ** power for j in range(n)] for i in range(n)])
        for power in (1, 2)
    )
    permanent = squared.det() / cauchy.det()
    A = 1 / np.add.outer(np.arange(n), np.arange(n) + 3)
    truth = math.log(int(permanent.p)) - math.log(int(permanent.q)) - bp.log_bethe_permanent(A)
    value, error = sampled_log_ratio(A)
    assert abs(value - truth) < 4 * error < 0.01


@pytest.mark.parametrize("zeros", [False, True])
def test_the_seed_decides_the_result_and_the_cores_do_not(monkeypatch, zeros):
    A, results = np.random.default_rng(0).random((6, 6)) * (1 - zeros * np.eye(6)), []
    for threads in (1, 3):
        monkeypatch.setattr("blockperm.permanents.work.thread_count", lambda t=threads: t)
        results.append(both_ratios(BlockMatrix.from_dense(A), seed=7))
    assert results[0] == results[1]
    assert sampled_log_ratio(A, seed=7) == results[0][None] != sampled_log_ratio(A, seed=8)


def test_the_default_seed_still_gives_the_values_that_users_have_stored():
    """These come from release 1.4.0."""
    found = both_ratios(BlockMatrix.from_dense(1 / np.add.outer(range(10), range(1, 30, 3))))
    assert found[None] == pytest.approx((1.557907704185118, 0.00023769532266225865), rel=1e-10)
    assert found[2] == pytest.approx((0.6032352164262899, 0.0005234964262261115), rel=1e-10)


def test_what_is_too_rare_to_be_drawn_is_within_the_standard_error():
    A = 1 + 1e4 * np.eye(4)
    value, error = sampled_log_ratio(A, 2)
    assert value == 0 < bp.log_ratio(A, 2) < error


@pytest.mark.slow
def test_a_large_standard_error_gives_no_value():
    with pytest.raises(bp.ConvergenceError, match=r"no value.*standard error is 0\.\d"):
        sampled_log_ratio(1 + 59 * np.eye(60))


@pytest.mark.parametrize(
    ("A", "options", "error", "cause"),
    [
        (BlockMatrix([[1]], [1001], [1001]), {}, bp.LimitError, "1,001"),
        ([[1, 1], [0, 0]], {}, ValueError, "no perfect matching"),
        (np.ones((3, 3)), {"populations": 15}, ValueError, "from 16 to 4,096, not 15"),
        (np.ones((3, 3)), {"populations": 4097}, ValueError, "not 4097"),
        (np.ones((3, 3)), {"populations": 32.0}, ValueError, "whole number"),
        (np.ones((3, 3)), {"degree": 3}, ValueError, "not of 3"),
        (np.ones((3, 3)), {"seed": -1}, ValueError, "seed"),
        (np.ones((3, 3)), {"seed": None}, ValueError, "seed"),
    ],
)
def test_refusals_name_their_cause(A, options, error, cause):
    with pytest.raises(error, match=cause):
        sampled_log_ratio(A, **options)
