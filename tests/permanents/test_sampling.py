"""Sampled ratios against exact ones, their seeds, and what is refused."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from strategies import matrices

import blockperm as bp
from blockperm import BlockMatrix, sampled_log_ratio
from blockperm.permanents.logs import Excess
from blockperm.permanents.sampling import Sample


@settings(max_examples=10)
@given(matrices(7, 7))
def test_both_ratios_agree_with_the_exact_ones(A):
    for degree in (None, 2):
        value, error = sampled_log_ratio(A, degree)
        assert abs(value - bp.log_ratio(A, degree)) < 5 * error < 0.03


@pytest.mark.slow
def test_the_standard_errors_are_neither_too_small_nor_too_large():
    rng, found = np.random.default_rng(1), []
    for seed in range(100):
        if seed % 5:
            A = BlockMatrix.from_dense(rng.lognormal(0, rng.uniform(0.5, 2.5), (9, 9)))
        else:
            A = BlockMatrix(rng.lognormal(size=(2, 2)) + 20 * np.eye(2), [12, 18], [12, 18])
        sample = Sample(A, seed)
        ratios = {None: sample.bethe_ratio(Excess(A, None)()), 2: sample.degree_two_ratio()}
        found.append([(x - bp.log_ratio(A, M)) / error for M, (x, error) in ratios.items()])
    assert ((np.abs(found) < 2.5).sum(axis=0) >= 95).all()
    assert (np.std(found, axis=0) > 0.7).all()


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


def test_the_seed_decides_the_result_and_the_cores_do_not(monkeypatch):
    A, results = np.random.default_rng(0).random((12, 12)), []
    for threads in (1, 3):
        monkeypatch.setattr("blockperm.permanents.work.thread_count", lambda t=threads: t)
        results.append([sampled_log_ratio(A, degree, seed=7) for degree in (None, 2)])
    assert results[0] == results[1]
    assert sampled_log_ratio(A, seed=8).value != results[0][0].value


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
