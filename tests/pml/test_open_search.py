"""The fit that chooses its own levels, its clumping start, and the warning of too few levels."""

import math
import warnings
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import poisson

from blockperm.pml import (
    LevelsWarning,
    Profile,
    SupportWarning,
    check_levels,
    fit,
    log_pattern_probability,
    open_search,
)
from blockperm.pml.clumping import clumped
from blockperm.pml.mixture import likeliest_mixture

counts_lists = st.lists(st.integers(1, 4) | st.integers(1, 300), min_size=1, max_size=7)
ignore_cap = pytest.mark.filterwarnings("ignore::blockperm.pml.SupportWarning")


def sample(exponent, draws, support):
    """The profile of a seeded power law, and -Σ log p(draw) / N."""
    law = np.arange(1.0, support + 1) ** -exponent
    law /= law.sum()
    counts = np.random.default_rng(1).multinomial(draws, law)
    return Profile.from_counts(counts), -counts @ np.log(law) / draws


def start(profile, least, most):
    sizes, log_rates = clumped(profile, least, most)
    return np.exp(log_rates) / profile.length, sizes


def best_cut_by_trial(counts, supports):
    """The best bound over every cut of the sorted counts, even between equal ones."""
    counts, length, best = sorted(counts), sum(counts), -math.inf
    for support, cut in product(supports, product((0, 1), repeat=len(counts))):
        # A cut at 0 leaves the unseen symbols a level of their own, with no mass.
        edges = [0, *np.flatnonzero(cut).tolist(), len(counts)]
        bound = 0
        for place, (a, b) in enumerate(pairwise(edges)):
            size, draws = b - a + (0 if place else support - len(counts)), sum(counts[a:b])
            if draws:
                bound += math.log(math.perm(size, b - a)) + draws * math.log(draws / length / size)
        best = max(best, bound)
    return best


@given(counts_lists, st.integers(0, 4), st.integers(0, 5))
def test_the_start_is_the_best_cut(counts, unseen, room):
    supports = range(len(counts) + unseen, len(counts) + unseen + room + 1)
    levels, sizes = start(Profile.from_counts(counts), supports[0], supports[-1])
    named = levels.repeat(sizes)[: len(counts)]
    bound = sorted(counts, reverse=True) @ np.log(named) + sum(math.lgamma(k + 1) for k in sizes)
    bound -= math.lgamma(sizes.sum() - len(counts) + 1)
    assert sizes.sum() in supports
    assert bound == pytest.approx(best_cut_by_trial(counts, supports), abs=1e-9)


def test_the_mixture_recovers_a_law_from_its_expected_profile():
    sizes, rates = np.array([1e5, 3e5, 1e6]), np.array([9, 4, 0.8])
    profile = Profile({n: round(sizes @ poisson.pmf(n, rates)) for n in range(1, 40)})
    limits = profile.seen, 10**8
    found, log_rates = likeliest_mixture(profile, *clumped(profile, *limits), *limits)
    for power in range(4):
        assert found @ np.exp(power * log_rates) == pytest.approx(sizes @ rates**power, rel=2e-3)


@ignore_cap
@settings(max_examples=20)
@given(counts_lists, st.sampled_from([None, "bethe"]), st.sampled_from([0, 2, 500]), st.booleans())
def test_the_fit_is_what_it_says_and_no_worse_than_its_start(counts, objective, unseen, fixed):
    profile, most = Profile.from_counts(counts), len(counts) + unseen
    least, option = (most, "support") if fixed else (len(counts), "max_support")
    best = fit(profile, objective=objective, **{option: most})
    degree = {"exact": 1, "bethe": None}[best.objective]
    value = log_pattern_probability(profile, best.levels, best.sizes, degree)
    assert best.log_objective == pytest.approx(value, abs=1e-9)
    assert value >= log_pattern_probability(profile, *start(profile, least, most), degree) - 1e-9
    assert least <= best.support <= most and best.sizes.min() >= 1
    assert objective in (None, best.objective)


@pytest.mark.parametrize("objective", [None, "bethe"])
def test_a_misleading_mixture_cannot_take_the_fit_below_its_start(monkeypatch, objective):
    profile = Profile({10: 5, 1000: 3})
    monkeypatch.setattr(open_search, "likeliest_mixture", lambda *_: (np.array([8.0]), np.zeros(1)))
    assert fit(profile, objective=objective).sizes.tolist() == [3, 5]


@pytest.mark.parametrize(
    "counts, sizes, probability",
    [([2, 1, 1], [5], 0.096), ([3, 1], [2], 1 / 8), ([4, 1], [1, 1], 1 / 12), ([5], [1], 1)],
)
def test_small_samples_get_their_known_exact_optima(counts, sizes, probability):
    best = fit(Profile.from_counts(counts))
    assert (best.objective, best.sizes.tolist()) == ("exact", sizes)
    assert best.log_objective == pytest.approx(math.log(probability), abs=1e-12)


@pytest.mark.parametrize("exponent, draws", [(0, 3000), (0, 10**5), (1, 3000), (1, 10**5)])
def test_the_entropy_of_seeded_samples(exponent, draws):
    profile, truth = sample(exponent, draws, draws // 10)
    assert fit(profile).entropy == pytest.approx(truth, abs=0.02)


def test_the_climb_mends_the_start_where_most_symbols_are_rare():
    profile, truth = sample(1, 30_000, 15_000)
    levels, sizes = start(profile, profile.seen, 10**6)
    assert abs(fit(profile).entropy - truth) < 0.02 < abs(-sizes * levels @ np.log(levels) - truth)


def test_a_given_support_near_the_fitted_one_costs_next_to_nothing():
    law = 1 / np.arange(1, 10_001)
    profile = Profile.from_counts(np.random.default_rng(0).multinomial(10**5, law / law.sum()))
    free, given = fit(profile), fit(profile, support=10_000)
    assert abs(free.support - 10_000) < 100
    assert given.log_objective == pytest.approx(free.log_objective, abs=1)


def test_a_heavy_tail_gets_over_a_hundred_levels():
    best = fit(Profile.from_counts([10**6 // rank for rank in range(1, 301)]))
    assert (best.objective, best.support) == ("bethe", 300) and len(best.levels) > 100
    assert best.entropy == pytest.approx(4.417, abs=5e-4)
    assert best.log_objective >= -27_748_637


def test_levels_that_do_not_mix_have_the_bethe_value_of_all_one_blocks():
    counts = np.array([100 * i**2 for i in range(30, 0, -1)])
    best = fit(Profile(dict.fromkeys(counts.tolist(), 4)))
    block = 12 * math.log(3) - 8 * math.log(4)  # (k - 1)^{k (k - 1)} / k^{k (k - 2)} at k = 4.
    assert (best.objective, best.sizes.tolist()) == ("bethe", [4] * 30)
    expected = 4 * counts @ np.log(counts / 4 / counts.sum()) + 30 * block
    assert best.log_objective == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("levels", [None, 1])
def test_rare_repeats_raise_the_default_cap(levels):
    profile = Profile({1: 20_000, 2: 20})
    best = fit(profile, levels)
    assert best.support == pytest.approx(10_032_859, rel=1e-5) and not best.at_cap
    with pytest.warns(SupportWarning, match="cap of 2,000,000.*--max-support"):
        assert fit(profile, levels, max_support=2_000_000).at_cap


@pytest.mark.slow
def test_a_fit_that_stops_just_under_its_cap_is_flagged():
    profile = Profile({1: 1_000_000, 2: 10_000, 3: 2700, 4: 700, 5: 1000})
    with pytest.warns(SupportWarning, match="cap of 200,000,000.*entropy depends on the cap"):
        best = fit(profile)
    assert best.at_cap and 1.9e8 < best.support <= 2e8


def test_a_higher_cap_tells_a_fit_that_is_held_back_from_one_that_is_merely_near(monkeypatch):
    profile = Profile.from_counts([2, 1, 1, 1])  # The best support is 8.
    assert not fit(profile, max_support=9).at_cap
    search = open_search.search

    def stops_short(profile, least, most, **options):
        return search(profile, least, most - 1, **options)

    monkeypatch.setattr(open_search, "search", stops_short)
    with pytest.warns(SupportWarning, match="cap of 7"):
        best = fit(profile, max_support=7)
    assert (best.support, best.at_cap) == (6, True)


@pytest.mark.parametrize("cap, other_cap", [(1000, 10_000), (10**9, 10**8)])
def test_the_warning_gives_the_entropy_under_another_cap(cap, other_cap):
    """Singletons alone are fitted by the uniform law on as many symbols as the cap allows."""
    with pytest.warns(SupportWarning) as caught:
        fit(Profile({1: 5}), 1, max_support=cap)
    entropies = f"{math.log(cap):.2f} nats, but {math.log(other_cap):.2f}"
    assert f"{entropies} with a cap of {other_cap:,}" in str(caught[0].message)


def test_an_entropy_that_the_cap_hardly_moves_is_not_doubted():
    """The three singletons hold 3e-5 of the mass, so a tenfold cap adds 7e-5 nats."""
    with pytest.warns(SupportWarning) as caught:
        best = fit(Profile.from_counts([100_000, 1, 1, 1]), 2)
    assert best.at_cap and not best.entropy_doubt
    assert "entropy" not in str(caught[0].message)


def test_singletons_run_into_the_cap():
    with pytest.warns(SupportWarning, match="cap of 10,000"):
        assert fit(Profile.from_counts([9, 1, 1, 1])).sizes.tolist() == [1, 9999]


@pytest.mark.parametrize("exponent, levels", [(1, 2), (0.25, 1)], ids=["clumps", "mixture"])
def test_too_few_levels_are_found_out_by_a_true_bound(exponent, levels):
    profile = sample(exponent, 3000, 1000)[0]
    few = fit(profile, levels, objective="bethe")  # The library warns only when asked.
    with pytest.warns(LevelsWarning) as caught:
        check_levels(profile, few)
    claimed = int(str(caught[0].message).split("at least ")[1].split()[0].replace(",", ""))
    assert 10 < claimed <= fit(profile, objective="bethe").log_objective - few.log_objective


def test_enough_levels_pass():
    profile = sample(0, 3000, 300)[0]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        check_levels(profile, fit(profile, 2, objective="bethe"))
    assert not caught


def test_an_objective_that_limits_the_levels_says_when_that_hurts():
    with pytest.warns(LevelsWarning, match="6 levels gain at least"):
        best = fit(Profile.from_counts([10, 100, 300, 600, 1000, 2000]), objective="corrected")
    assert len(best.levels) == 2
