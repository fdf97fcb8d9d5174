"""The fit: known optima, its promises, its objectives and its refusals."""

import math
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import read_profile
from scipy.optimize import minimize_scalar

from blockperm import BlockMatrix, LimitError, log_ratio
from blockperm.asymptotics.laws import Prediction
from blockperm.pml import Profile, SupportWarning, fit, log_pattern_probability, pattern_matrix
from blockperm.pml.objective import log_correction

CORBET = Profile(read_profile(Path(__file__).parents[2] / "data/inputs/corbet.csv", "profile"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "counts, levels, sizes, probability",
    [
        ([2, 1, 1], [1 / 5], [5], 0.096),
        ([2, 1, 1, 1], [1 / 8], [8], 8 * 7 * 6 * 5 / 8**5),
        ([3, 1], [1 / 2], [2], 1 / 8),
        ([4, 1], [(1 + 3**-0.5) / 2, (1 - 3**-0.5) / 2], [1, 1], 1 / 12),
        ([5], [1], [1], 1),
    ],
)
def test_known_optima(counts, levels, sizes, probability):
    best = fit(Profile.from_counts(counts), 2)
    assert best.sizes.tolist() == sizes
    assert best.levels == pytest.approx(levels, abs=1e-6)
    assert best.log_objective == pytest.approx(math.log(probability), abs=1e-12)
    assert best.entropy == pytest.approx(-np.dot(sizes, levels * np.log(levels)), abs=1e-6)
    assert (best.support, best.objective, best.at_cap) == (sum(sizes), "exact", False)


def test_corbet_at_a_given_distribution():
    assert (CORBET.seen, CORBET.length) == (501, 3306)
    point = CORBET, np.array([5, 44]) / 10_800, [400, 200]
    exact, second, bethe = (log_pattern_probability(*point, degree) for degree in (1, 2, None))
    assert math.exp(exact - second) == pytest.approx(7.69068, abs=5e-6)
    assert math.exp(exact - bethe) == pytest.approx(83.679, abs=5e-4)
    assert Prediction(pattern_matrix(*point)).rho_2 == pytest.approx(0.9213, abs=5e-5)


@pytest.mark.parametrize("objective", ["exact", "bethe", "corrected"])
def test_no_neighbour_beats_the_fit_to_corbet(objective):
    def best_for(sizes):
        def loss(mass):
            point = CORBET, np.array([mass, 1 - mass]) / sizes, sizes
            law = Prediction(pattern_matrix(*point)).log_ratio() if objective == "corrected" else 0
            return -log_pattern_probability(*point, 1 if objective == "exact" else None) - law

        return -minimize_scalar(loss, bounds=(0.5, 0.99), options={"xatol": 1e-8}).fun

    best = fit(CORBET, 2, objective=objective)
    values = {
        (i, j): best_for(best.sizes + np.array([i, j])) for i in (-1, 0, 1) for j in (-1, 0, 1)
    }
    assert max(values, key=values.get) == (0, 0)
    assert best.log_objective == pytest.approx(values[0, 0], abs=1e-8)


@pytest.mark.slow
@settings(max_examples=6)
@given(st.lists(st.integers(1, 40), min_size=2, max_size=6), st.sampled_from(["exact", "bethe"]))
@pytest.mark.filterwarnings("ignore::blockperm.pml.SupportWarning")
def test_more_levels_never_fit_worse(counts, objective):
    profile, degree = Profile.from_counts(counts), 1 if objective == "exact" else None
    fits = [fit(profile, levels, objective=objective, max_support=50) for levels in (1, 2, 3)]
    assert all(a.log_objective <= b.log_objective for a, b in pairwise(fits))
    for best in fits:
        value = log_pattern_probability(profile, best.levels, best.sizes, degree)
        assert best.log_objective == pytest.approx(value, abs=1e-10)
        assert (np.diff(best.levels) < 0).all() and best.sizes.min() >= 1


@pytest.mark.slow
def test_well_separated_levels_are_all_found():
    counts = [100 * i**2 for i in range(10, 0, -1)]
    best = fit(Profile.from_counts(counts * 3), 10, objective="bethe")
    assert best.sizes.tolist() == [3] * 10
    assert best.levels == pytest.approx(np.array(counts) / (3 * sum(counts)), rel=1e-6)


def test_the_fit_is_deterministic():
    first, second = (fit(CORBET, 3) for _ in range(2))
    assert first.levels.tolist() == second.levels.tolist()
    assert first.sizes.tolist() == second.sizes.tolist()


@pytest.mark.parametrize(
    "seen, options, cap",
    [(1, {}, 10**4), (5, {}, 10**4), (10**6, {}, 10**8), (2, {"max_support": 10**9}, 10**9)],
)
def test_singletons_run_into_the_cap(seen, options, cap):
    with pytest.warns(SupportWarning, match=f"cap of {cap:,}"):
        best = fit(Profile({1: seen}), 2, **options)
    assert best.at_cap and best.sizes.tolist() == [cap]


def test_singletons_beside_a_common_symbol_run_into_the_cap():
    with pytest.warns(SupportWarning):
        best = fit(Profile.from_counts([9, 1, 1, 1]), 2)
    assert best.sizes.tolist() == [1, 9999]
    assert best.levels[0] == pytest.approx(0.75, abs=1e-6)


def test_bethe_stops_short_on_singletons_and_says_so():
    def value(k):  # perm_B of the all-one matrix is (k - 1)^{k (k - 1)} / k^{k (k - 2)}.
        return k * (k - 1) * math.log1p(-1 / k) + (k - 5) * math.log(k) - math.lgamma(k - 4)

    with pytest.warns(SupportWarning, match="artefact"):
        best = fit(Profile({1: 5}), 1, objective="bethe")
    assert not best.at_cap and best.support == max(range(5, 1000), key=value)


def test_a_given_support_is_kept_by_a_level_of_almost_no_mass():
    best = fit(Profile({3: 2}), 2, support=1000)
    assert best.sizes.tolist() == [2, 998] and not best.at_cap
    assert best.log_objective == pytest.approx(math.log(2 / 2**6), abs=1e-9)


@pytest.mark.parametrize("log_diagonal", [0, 1, 3, 5, 7, 10, 30, 1000])
def test_the_correction_stays_near_the_true_ratio_as_the_levels_part(log_diagonal):
    matrix = BlockMatrix.from_log(log_diagonal * np.eye(2), [100, 200], [100, 200])
    assert log_correction(matrix) == pytest.approx(log_ratio(matrix), abs=0.3)
    if log_diagonal <= 3:
        assert log_correction(matrix) == Prediction(matrix).log_ratio()
    if log_diagonal >= 10:
        apart = math.log(2 * math.pi / math.e * math.sqrt(100 * 200))
        assert log_correction(matrix) == pytest.approx(apart, abs=1e-12)


@pytest.mark.parametrize(
    "levels, options, error, message",
    [
        (0, {}, ValueError, "number of levels"),
        (2.5, {}, ValueError, "number of levels"),
        (5, {}, LimitError, "limit of 4 .*'bethe' goes up to 20"),
        (21, {"objective": "bethe"}, LimitError, "limit of 20"),
        (3, {"objective": "corrected"}, LimitError, "limit of 2 "),
        (2, {"objective": "sinkhorn"}, ValueError, "unknown objective"),
        (2, {"support": 500}, ValueError, "smaller than the 501 symbols seen"),
        (2, {"max_support": 500}, ValueError, "smaller than the 501 symbols seen"),
        (2, {"support": 600, "max_support": 700}, ValueError, "not both"),
        (2, {"support": 10**10}, LimitError, "past the limit"),
    ],
)
def test_refusals(levels, options, error, message):
    with pytest.raises(error, match=message):
        fit(CORBET, levels, **options)
